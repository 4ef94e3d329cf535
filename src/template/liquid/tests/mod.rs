//! Tests of the Liquid engine, and the data and files that they share.

mod budgets;
mod escaping;
mod filters;
mod language;
mod properties;
mod refusals;

use serde_json::json;

use super::fill::fill_with;
use super::{Options, Result};

const FILES: &[(&str, &str)] = &[
    ("show", "[{{ show }}|{{ x }}]"),
    ("setter", "{% assign x = 'set' %}{% increment n %}"),
    ("outer", "{{ outer.x }}{{ self.x }}"),
    ("stop", "{% break %}"),
    ("frame", "<{% block head %}H{% endblock %}|{% block %}A{% endblock %}>"),
    ("middle", "{% layout 'frame' %}{% block head %}M{% endblock %}{% block %}m{% endblock %}"),
    ("card", "{% layout 'frame' %}{% block head %}{{ x }}{% endblock %}"),
    ("self", "{% include 'self' %}"),
    ("self-render", "{% render 'self-render' %}"),
    ("self-layout", "{% layout 'self-layout' %}"),
    (
        "fork",
        "{% if d > 0 %}{% assign e = d | minus: 1 %}{% render 'fork', d: e %}{% render 'fork', d: e %}{% endif %}",
    ),
    ("broken", "one\n{{ 1 | divided_by: 0 }}"),
];

fn render_with(source: &str, options: Options) -> Result<String> {
    let data = json!({
        "name": "Ada",
        "numbers": [3, 1, 2],
        "nested": [[1, 2], [3]],
        "hash": { "b": 1, "a": [null, "x"] },
        "people": [{ "name": "bo", "age": 30 }, { "name": "Al", "age": 4.5 }, { "name": "Cy" }],
        "nothing": null,
        "huge": u64::MAX,
    });
    let mut load = |name: &str| match FILES.iter().find(|(file, _)| *file == name) {
        Some((_, text)) => Ok((format!("{name}.liquid"), (*text).to_owned())),
        None => Err(format!("there is no file {name}")),
    };
    fill_with(source, "page", &data, options, &mut load)
}

#[track_caller]
fn assert_renders_with(options: Options, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let rendered = render_with(source, options).map_err(|error| error.to_string());
        assert_eq!(rendered.as_deref(), Ok(*expected), "{source}");
    }
}

#[track_caller]
fn assert_renders(cases: &[(&str, &str)]) {
    assert_renders_with(Options::default(), cases);
}

/// Each case gives a part of the message's first line.
#[track_caller]
fn assert_fails_with(options: Options, cases: &[(&str, &str)]) {
    for (source, expected) in cases {
        let message = render_with(source, options).expect_err(source).to_string();
        assert!(
            message.lines().next().is_some_and(|line| line.contains(expected)),
            "{source}: {message}"
        );
    }
}
