//! Tests of the built-in filters.

use super::assert_renders;

#[track_caller]
fn assert_outputs(cases: &[(&str, &str)]) {
    for (pipeline, expected) in cases {
        assert_renders(&[(&format!("{{{{ {pipeline} }}}}"), expected)]);
    }
}

#[test]
fn arithmetic_is_decimal() {
    assert_outputs(&[
        ("0.1 | plus: 0.2", "0.3"),
        ("1.1 | times: 1.1", "1.21"),
        ("0.3 | divided_by: 0.1", "3.0"),
        ("0.30000000000000004 | minus: '0.1'", "0.20000000000000004"),
        ("-7 | divided_by: 2", "-4"),
        ("-7 | modulo: 3", "2"),
        ("-7.5 | modulo: 2", "0.5"),
        ("9223372036854775807 | plus: 1", "9223372036854775808"),
        ("huge | times: -3 | abs | divided_by: 2", "27670116110564327422"),
        ("huge | times: 31 | modulo: 1000", "65"),
        ("huge | round: -3", "18446744073709552000"),
        ("huge | times: huge", "3.402823669209385e+38"),
        ("1.005 | round: 2", "1.01"),
        ("-2.5 | round", "-3"),
        ("1250 | round: -2", "1300"),
        ("'-1.5' | abs | ceil | at_most: 1.5 | at_least: 1 | floor", "1"),
        ("'12 monkeys' | plus: nothing", "12"),
    ]);
}

#[test]
fn text_is_measured_in_characters() {
    assert_outputs(&[
        ("'éCOLE' | capitalize | append: name | upcase", "ÉCOLEADA"),
        ("'日本語です' | slice: -3, 2 | prepend: 'É' | downcase", "é語で"),
        ("'日本語です' | truncate: 4, '…'", "日本語…"),
        ("' a  b c' | truncatewords: 2", "a b..."),
        ("' a \n b ' | squish", "a b"),
        ("'a,,b,,' | split: ',' | json", r#"["a","","b"]"#),
        ("'a.a.a' | replace_first: 'a', '$0' | remove_last: '.' | replace: '.', '--'", "$0--aa"),
        ("'a\r\nb' | newline_to_br | strip_newlines", "a<br />b"),
    ]);
}

#[test]
fn encodes() {
    assert_outputs(&[
        ("'<a & \"b\">' | escape", "&lt;a &amp; &quot;b&quot;&gt;"),
        ("'&lt; &#39; & &;' | escape_once", "&lt; &#39; &amp; &amp;;"),
        ("'&amp;lt; &#34;&quot;' | unescape", "&lt; \"\""),
        ("'<p a>x<style>y</style><!-- > -->z<' | strip_html", "xz<"),
        ("'é *~+' | url_encode", "%C3%A9+%2A~%2B"),
        ("'%C3%A9+%2B%' | url_decode", "é +%"),
        (
            "'???>' | base64_url_safe_encode | remove: '=' | base64_url_safe_decode | base64_encode",
            "Pz8/Pg==",
        ),
    ]);
}

#[test]
fn works_on_lists() {
    assert_outputs(&[
        ("people | sort: 'age' | map: 'name' | join", "Al bo Cy"),
        (
            "people | sort_natural: 'name' | reverse | compact: 'age' | map: 'name' | join: ','",
            "bo,Al",
        ),
        ("people | where: 'age' | reject: 'name', 'bo' | json", r#"[{"name":"Al","age":4.5}]"#),
        ("people | find: 'age', 30 | first | last", "bo"),
        ("people | find_index: 'name', 'Cy'", "2"),
        ("people | has: 'age', 31", "false"),
        ("people | sum: 'age'", "34.5"),
        ("nested | concat: numbers | uniq | slice: 1, 5", "23"),
        ("people | concat: people | uniq | size", "3"),
        ("false | default: 1, allow_false: true", "false"),
    ]);
}

#[test]
fn reads_dates() {
    for text in [
        "2016-03-04T17:05:00+01:00",
        "2016/3/4 17:05 +0100",
        "04.03.2016 17:05:00.0 CET",
        "Fri, 4 Mar 2016 17:05:00 +01",
        "March 4th, 2016 at 5:05 PM +01:00",
        "Fri Mar 04 2016 17:05:00 GMT+0100 (Central European Time)",
    ] {
        assert_outputs(&[(
            &format!("'{text}' | date: '%F %T %z %s'"),
            "2016-03-04 17:05:00 +0100 1457107500",
        )]);
    }
    assert_outputs(&[("'soon' | date: '%Y'", "soon"), ("'2016-13-01' | date: '%Y'", "2016-13-01")]);
    assert_renders(&[(
        "{% assign year = 'now' | date: '%Y' | plus: 0 %}{% if year > 2024 %}yes{% endif %}",
        "yes",
    )]);
}

#[test]
fn formats_dates() {
    for (format, expected) in [
        ("%a %^b %-d %e %5Y %_m %j", "Sun JAN 3  3 02016  1 003"),
        ("%l:%M%P %#p %L %6N %:z", " 5:06pm pm 120 120000 -08:00"),
        ("%U %W %V %G %u %w", "01 00 53 2015 7 0"),
        ("%c|%D|%Oy|%%|%q|%é|%", "Sun Jan  3 17:06:07 2016|01/03/16|16|%|%q|%é|%"),
    ] {
        assert_outputs(&[(&format!("'2016-01-03 17:06:07.12 PST' | date: '{format}'"), expected)]);
    }
}
