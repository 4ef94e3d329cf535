//! Tests of errors and of templates that exceed a limit.

use super::{assert_fails_with, assert_renders_with, render_with};
use crate::template::liquid::{Limits, Options};

#[test]
fn an_error_quotes_its_line() {
    let message = |source: &str| render_with(source, Options::default()).unwrap_err().to_string();
    assert_eq!(
        message("one\r\n\t日\x1b {{ a b }}\r\n"),
        "page:2:10: unexpected \"b\"\n  2 |  日^[ {{ a b }}\n    |            ^"
    );
    let long = message(&format!("{0}{{{{ ? }}}}{0}", "x".repeat(10_000)));
    assert!(long.starts_with("page:1:10004: ") && long.len() < 300, "{long}");
}

#[test]
fn names_the_place_and_the_cause() {
    assert_fails_with(
        Options::default(),
        &[
            ("a\n {% if x %}", "page:2:2: tag {% if x %} not closed"),
            ("{% if x %}{% endfor %}", "1:11: {% endfor %} does not belong to any open block"),
            ("a {{ b", "1:3: {{ is not closed by }}"),
            ("{% ? %}", "1:1: illegal tag syntax"),
            ("{% ghost %}", "Could not find tag with name: ghost"),
            ("{{ 'a }}", "1:4: a string is not closed"),
            ("{% for x in y step: 2 %}{% endfor %}", "1:15: unexpected \"step:\""),
            ("{% liquid if x %}{% endif %}", "1:11: tag if x not closed"),
            (
                "{% if x %}{% layout 'frame' %}{% endif %}",
                "1:11: layout takes the rest of the file",
            ),
            ("{{ 1 | plus }}", "1:8: plus takes 1 argument, not 0"),
            ("{{ 1 | slice: 'x' }}", "1:8: slice: expected an integer, found \"x\""),
            (
                "{% if false %}\n{% elsif 1 < '2' %}{% endif %}",
                "2:1: cannot compare a number with a text",
            ),
            ("{{ people | sort }}", "sort: cannot order an object and an object"),
            ("{{ '/w==' | base64_decode }}", "not UTF-8"),
            ("\n{% include 'gone' %}", "page:2:1: there is no file gone"),
            ("{% include nothing %}", "must be a string, not nil"),
            ("{% include 'broken' %}", "broken.liquid:2:8: divided_by: divided by 0"),
            ("{% render 'self' %}", "self.liquid:1:1: include is not allowed"),
        ],
    );
}

#[test]
fn strict_options_refuse_what_is_unknown() {
    let strict = Options { strict_filters: true, strict_variables: true, ..Options::default() };
    assert_fails_with(
        strict,
        &[
            ("{% if false %}{{ 1 | ghost }}{% endif %}", "1:22: undefined filter: ghost"),
            ("{% if hash.c %}{% endif %}", "1:7: Failed to lookup: hash.c"),
        ],
    );
    assert_renders_with(
        strict,
        &[("{{ nothing }}{% block b %}{% increment n %}{% endblock %}", "0")],
    );
}

#[test]
fn the_default_limits_stop_runaway_templates() {
    assert_fails_with(
        Options::default(),
        &[
            ("{% include 'self' %}", "includeDepth limit is 100"),
            ("{% render 'self-render' %}", "includeDepth"),
            ("{% layout 'self-layout' %}", "includeDepth"),
            ("{{ (1..10000000000) | join }}", "loopTurns"),
            ("{{ (1..10000000000) | json }}", "loopTurns"),
            ("{{ 1 | date: '%99999999999d' }}", "outputSize"),
            (&format!("{{{{ {} }}}}", "a[".repeat(100_000)), "brackets are nested"),
        ],
    );
}

#[test]
fn limits_can_be_set() {
    let limits = Limits {
        nesting: 20,
        include_depth: 10,
        loop_turns: 100,
        output_size: 50,
        ..Limits::default()
    };
    let options = Options { limits, ..Options::default() };
    let nested = |depth: usize, inside: &str| {
        "{% if 1 %}".repeat(depth) + inside + &"{% endif %}".repeat(depth)
    };
    assert_renders_with(
        options,
        &[
            (&nested(20, "x"), "x"),
            ("{% for i in (1..100) %}{% endfor %}{{ (1..25) | join: '' | size }}", "41"),
        ],
    );
    assert_fails_with(
        options,
        &[
            (&nested(21, "x"), "nesting limit is 20"),
            (&nested(19, "{% include 'frame' %}"), "nesting"),
            (&format!("{{% {} %}}", "liquid ".repeat(100_000)), "nesting"),
            (
                "{% for i in (1..10) %}{% for j in (1..10) %}{% endfor %}{% endfor %}",
                "loopTurns limit is 100",
            ),
            ("{% render 'fork', d: 7 %}", "loopTurns"),
            ("{% for i in (1..10000000000) %}{% endfor %}", "loopTurns"),
            ("{% render 'stop' for (1..10000000000) %}", "loopTurns"),
            (
                "{% for i in (1..9) %}{% assign numbers = numbers | concat: numbers %}{% endfor %}",
                "loopTurns",
            ),
            ("{% for i in (1..51) %}x{% endfor %}", "outputSize limit is 50"),
            (
                "{% for i in (1..9) %}{% assign name = name | append: name %}{% endfor %}",
                "outputSize",
            ),
            (
                "{% for i in (1..9) %}{% capture name %}{{ name }}{{ name }}{% endcapture %}{% endfor %}",
                "outputSize",
            ),
            ("{{ 'aaaaaaaa' | replace: 'a', 'aaaaaaaa' | size }}", "outputSize"),
        ],
    );
}
