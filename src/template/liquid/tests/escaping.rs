//! Tests of how values are escaped.

use super::assert_renders_with;
use crate::template::liquid::Options;

/// Brackets show what was escaped, and how often.
#[track_caller]
fn assert_escapes(cases: &[(&str, &str)]) {
    let options = Options { escape: Some(|text| format!("«{text}»")), ..Options::default() };
    assert_renders_with(options, cases);
}

#[test]
fn every_output_is_escaped_once() {
    assert_escapes(&[
        (
            "*{{ name }}{% echo 1 %}{% cycle name %}{{ numbers }}{% raw %}*{% endraw %}",
            "*«Ada»«1»«Ada»«3»«1»«2»*",
        ),
        (
            "{% capture a %}*{{ name }}{% endcapture %}{% capture b %}_{{ a }}{% endcapture %}{{ b }}",
            "_*«Ada»",
        ),
        ("{% layout 'middle' %}{% block %}*{{ name }}{% endblock %}", "<M|*«Ada»>"),
        (
            "{% capture a %}*{{ name }}{% endcapture %}{% render 'show' with a, x: name %}",
            "[*«Ada»|«Ada»]",
        ),
        ("{% ifchanged %}*{{ name }}{% endifchanged %}", "*«Ada»"),
    ]);
}

#[test]
fn raw_frees_only_what_passed_through_it() {
    assert_escapes(&[
        ("{{ name | raw }}{{ numbers | raw }}{{ 1.5 | raw }}", "Ada3121.5"),
        ("{{ name | raw | truncate: 2, '.' }}", "A."),
        ("{{ '*' | raw | append: name | prepend: name }}", "«Ada»*«Ada»"),
        ("{{ '*' | raw | replace: '*', name }}", "«Ada»"),
        ("{{ '' | raw | default: name }}", "«Ada»"),
        ("{% assign star = '*' | raw %}{{ numbers | join: star }}", "«3»*«1»*«2»"),
    ]);
}

#[test]
fn filters_never_turn_a_captured_value_into_markup() {
    for (filters, expected) in [
        ("raw", " *«Ada» "),
        ("strip | upcase", "*«ADA»"),
        ("default: 1 | append: '*'", " *«Ada» «*»"),
        ("remove: ' '", "«*Ada»"),
        ("slice: 1, 2", "«*A»"),
        ("split: '*' | last", "«Ada »"),
        ("size", "«6»"),
    ] {
        assert_escapes(&[(
            &format!("{{% capture a %}} *{{{{ name }}}} {{% endcapture %}}{{{{ a | {filters} }}}}"),
            expected,
        )]);
    }
}
