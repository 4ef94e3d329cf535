//! Tests of a render's time and memory limits, and of its pauses.

use std::time::Duration;

use fastrand::Rng;

use super::{assert_fails_with, assert_renders_with, render_with};
use crate::template::liquid::budget::heap_balance;
use crate::template::liquid::{Limits, Options, filters};

/// Makes `s` 100,000 bytes long.
const LONG: &str = "{% assign s = 0 | date: '%100000Y' %}";
const BRACKETS: Option<fn(&str) -> String> = Some(|text| format!("«{text}»"));

fn with_limits(limits: Limits) -> Options {
    Options { limits, ..Options::default() }
}

#[test]
fn whatever_grows_meets_the_memory_limit() {
    let options = with_limits(Limits { memory: 1 << 20, ..Limits::default() });
    for source in [
        "{% for i in (1..20) %}{{ s }}{% endfor %}",
        "{% for i in (1..9) %}{% assign s = s | append: s %}{% endfor %}",
        "{% for i in (1..9) %}{% capture s %}{{ s }}{{ s }}{% endcapture %}{% endfor %}",
        "{% for i in (1..20) %}{% assign numbers = numbers | concat: numbers %}{% endfor %}",
        "{% for i in (1..20) %}{% assign n = s | append: i %}{% cycle n: '' %}{% endfor %}",
        "{% for i in (1..20) %}{% assign l = s | split: ',' | concat: numbers %}{% assign numbers = l %}{% endfor %}",
        "{% assign x = s | replace: '0', s %}",
        "{% assign x = s | split: '' %}",
        "{% assign x = (1..20) | join: s %}",
        "{% assign x = (1..1000000) | reverse %}",
        "{% assign x = (1..1000000) | sort %}",
        "{% assign x = (1..1000000) | uniq %}",
        "{% assign x = (1..1000000) | compact %}",
        "{% assign x = (1..1000000) | map: 0 %}",
        "{% assign x = (1..1000000) | where: 0 %}",
        "{% assign x = (1..1000000) | json %}",
        "{% assign x = 0 | date: '%9999999Y' %}",
        "{% assign x = s | replace: '0', '<<<' | escape %}",
    ] {
        assert_fails_with(options, &[(&format!("{LONG}{source}"), "memory limit is 1048576")]);
    }
}

#[test]
fn only_what_is_held_counts_as_memory() {
    let options = with_limits(Limits { memory: 1 << 20, ..Limits::default() });
    let copies = format!(
        "{LONG}{{% for i in (1..50) %}}{{% assign t = s | upcase %}}{{% endfor %}}{{{{ t.size }}}}"
    );
    assert_renders_with(options, &[(&copies, "100000"), ("{{ (1..100000) | sum }}", "5000050000")]);
}

#[test]
fn whatever_runs_long_meets_the_time_limit() {
    // The first look at the clock ends the render, so each passes only if it takes one.
    let options = with_limits(Limits { time: Duration::ZERO, ..Limits::default() });
    for source in [
        "{% for i in (1..999) %}{% endfor %}",
        "{% render 'stop' for (1..999) %}",
        "{% assign x = (1..999) | sum %}",
        "{% assign x = (1..999) | has: 99, 1 %}",
        "{% assign x = (1..999) | json %}",
        &"{% assign x = 1 %}".repeat(999),
        &format!("{{{{ 1 {} }}}}", "| abs".repeat(999)),
        &format!("{{% if {} nil %}}{{% endif %}}", "nil or ".repeat(999)),
        &format!("{{% case 1 %}}{{% when {} 2 %}}{{% endcase %}}", "2, ".repeat(999)),
        &format!("{{{{ 0 | date: '{}' | size }}}}", "%c".repeat(999)),
    ] {
        assert_fails_with(options, &[(source, "time limit is 0 ms")]);
    }
}

#[test]
fn a_render_frees_all_that_it_held() {
    let source = "{% assign s = self %}{% for i in (1..99) %}{% assign l = l | concat: people %}{% assign s = self %}\
        {% capture c %}{{ i }}{{ c }}, and {% endcapture %}{% render 'outer', outer: s %}{% endfor %}";
    let before = heap_balance();
    assert!(render_with(source, Options::default()).is_ok());
    assert_eq!(heap_balance(), before);
}

#[test]
fn texts_that_grow_from_each_other_stay_apart() {
    let mut rng = Rng::with_seed(5);
    for _ in 0..200 {
        // Each variable as a list of characters, and whether each is data.
        let mut model: [Vec<(char, bool)>; 3] = Default::default();
        let mut source = String::new();
        for _ in 0..12 {
            let (to, from) = (rng.usize(..3), rng.usize(..3));
            let text = rng.choice(["é", "b", "c"]).unwrap().repeat(rng.usize(1..400));
            let fresh = |is_data| text.chars().map(|c| (c, is_data)).collect::<Vec<_>>();
            let old = model[from].clone();
            let (step, parts) = match rng.u8(..5) {
                0 => (
                    format!("{{% assign v{to} = v{from} | append: '{text}' %}}"),
                    [old, fresh(true)],
                ),
                1 => (
                    format!("{{% assign v{to} = v{from} | prepend: '{text}' %}}"),
                    [fresh(true), old],
                ),
                2 => (
                    format!("{{% capture v{to} %}}{{{{ v{from} }}}}{text}{{% endcapture %}}"),
                    [old, fresh(false)],
                ),
                3 => (
                    format!("{{% capture v{to} %}}{text}{{{{ v{from} }}}}{{% endcapture %}}"),
                    [fresh(false), old],
                ),
                _ => (
                    format!("{{% assign v{to} = v{from} | append: v{to} %}}"),
                    [old, model[to].clone()],
                ),
            };
            model[to] = parts.concat();
            source += &format!("{step}{{% assign n = v{from}.size %}}");
        }
        let (mut plain, mut escaped) = (String::new(), String::new());
        for (index, characters) in model.iter().enumerate().filter(|(_, all)| !all.is_empty()) {
            source += &format!("{{{{ v{index} }}}}{{{{ v{index}.size | raw }}}}");
            for run in characters.chunk_by(|a, b| a.1 == b.1) {
                let text: String = run.iter().map(|(c, _)| c).collect();
                escaped += &if run[0].1 { format!("«{text}»") } else { text.clone() };
                plain += &text;
            }
            plain += &characters.len().to_string();
            escaped += &characters.len().to_string();
        }
        assert_renders_with(Options::default(), &[(&source, &plain)]);
        assert_renders_with(
            Options { escape: BRACKETS, ..Options::default() },
            &[(&source, &escaped)],
        );
    }
}

#[test]
fn lists_that_grow_from_each_other_stay_apart() {
    let grow = "{% for i in (1..40) %}{% assign a = a | concat: numbers %}{% endfor %}";
    let branch = "{% assign b = a | concat: nested %}{% assign c = 9 | concat: a %}{% assign d = a | concat: numbers %}";
    let show = "{{ a.size }} {{ b.size }}{{ b.last }} {{ c.first }} {{ d.last }} {{ b | concat: b | size }}";
    assert_renders_with(
        Options::default(),
        &[(&[grow, branch, show].concat(), "120 1223 9 2 245")],
    );
}

#[test]
fn a_filter_gives_the_same_after_one_that_may_pause() {
    // Without escaping, `raw` changes nothing but the way in which the rest is evaluated.
    for filter in filters::all() {
        for input in ["nil", "1.5", "name", "''", "nested", "hash", "(1..2)"] {
            for arguments in ["", ": 1", ": 'a', 'b'"] {
                let [brief, paced] = ["", "| raw"].map(|raw| {
                    let source =
                        format!("{{{{ {input} {raw} | {}{arguments} | json }}}}", filter.name);
                    render_with(&source, Options::default()).ok()
                });
                assert_eq!(brief, paced, "{input} | {}{arguments}", filter.name);
            }
        }
    }
}
