//! Tests of expressions and tags.

use super::{assert_renders, assert_renders_with};
use crate::template::liquid::Options;

#[test]
fn prints_values_as_ruby_does() {
    assert_renders(&[
        (
            "{{ nested }} {{ hash }} {{ (1..3) }}[{{ nothing }}{{ }}]",
            r#"123 {"b"=>1, "a"=>[nil, "x"]} 1..3[]"#,
        ),
        (
            "{{ 2.0 }} {{ 0.00001 }} {{ 1000000000000000.0 }} {{ 10000000000000000.0 }} {{ huge }}",
            "2.0 1.0e-05 1000000000000000.0 1.0e+16 18446744073709551615",
        ),
    ]);
}

#[test]
fn follows_paths() {
    assert_renders(&[
        ("{{ people[-1].name }} {{ people[numbers[1]]['name'] }} {{ ['name'] }}", "Cy Al Ada"),
        (
            "{{ numbers.size }}{{ numbers.length }}{{ numbers.first }}{{ numbers.last }}{{ hash.size }}",
            "33322",
        ),
        (
            "{{ 'x' | append: name.size }}{{ name.length }}[{{ numbers['size'] }}{{ a.b.c }}{{ numbers[9] }}]",
            "x33[]",
        ),
    ]);
}

#[test]
fn judges_conditions() {
    for (condition, expected) in [
        ("false and false or true", "F"),
        ("true or false and false", "T"),
        ("1 == 1.0 and 1 != '1' and 'a' < 'b' and 2 >= 1.5", "T"),
        ("9007199254740993 > 9007199254740992.0", "T"),
        ("nil < 1 or blank < 1", "F"),
        ("' ' == blank and ' ' != empty and nothing == blank and nothing != empty", "T"),
        (
            "numbers contains 2 and hash contains 'a' and name contains 'd' and (1..5) contains 2.5",
            "T",
        ),
        ("people[0] == people.first and people[0] != people[1] and (1..2) == (1..2)", "T"),
    ] {
        assert_renders(&[(
            &format!("{{% if {condition} %}}T{{% else %}}F{{% endif %}}"),
            expected,
        )]);
    }
    assert_renders(&[
        ("{% unless name %}1{% elsif name %}2{% else %}3{% endunless %}", "2"),
        ("{% case 2 %}x{% when 1 or 2, 2 %}a{% else %}b{% when 2 %}c{% endcase %}", "aac"),
    ]);
}

#[test]
fn the_last_of_a_repeated_attribute_wins() {
    let skip_one = "{% for n in (1..4) limit: 1 %}{% endfor %}";
    for (attributes, expected) in [
        ("offset: continue offset: 3", "4"),
        ("offset: 3 offset: continue", "234"),
        ("offset: continue, offset: nil", "1234"),
        ("offset: 3 offset: 2", "34"),
        ("limit: 1 limit: 3", "123"),
        ("limit: 1 limit: nil", "1234"),
        ("limit: 'bad' offset: 'bad' limit: 1 offset: 1", "2"),
        ("reversed reversed", "4321"),
    ] {
        let source =
            format!("{skip_one}{{% for n in (1..4) {attributes} %}}{{{{ n }}}}{{% endfor %}}");
        assert_renders(&[(&source, expected)]);
    }
    assert_renders(&[
        ("{% for n in (1..4) offset: continue offset: 3 %}{{ n }}{% endfor %}", "4"),
        (
            "{% tablerow n in (1..9) cols: 5 offset: 5 limit: 5 cols: 1 offset: 1 limit: 2 %}{{ n }}{% endtablerow %}",
            "<tr class=\"row1\">\n<td class=\"col1\">2</td></tr>\n<tr class=\"row2\"><td class=\"col1\">3</td></tr>\n",
        ),
        ("{% assign x = 0 %}{% include 'show', x: 1, x: x %}", "[|0]"),
        ("{% render 'show', x: (1..numbers), x: 2 %}", "[|2]"),
    ]);
}

#[test]
fn loops() {
    assert_renders(&[
        (
            "{% for n in (1..9) reversed limit: 3 offset: 1 %}{{ n }}:{{ forloop.rindex0 }} {% endfor %}",
            "4:2 3:1 2:0 ",
        ),
        (
            "{% for n in numbers limit: 1 %}{% endfor %}{% for n in numbers offset: continue %}{{ n }}{% endfor %}",
            "12",
        ),
        (
            "{% for a in nested %}{% for b in a %}{{ forloop.parentloop.index }}{% endfor %}{% endfor %}",
            "112",
        ),
        (
            "{% for pair in hash %}{{ pair[0] }}{% endfor %}{% for x in nothing %}{% else %}none{% endfor %}",
            "banone",
        ),
        (
            "{% for n in (1..5) %}{% if n == 2 %}{% continue %}{% elsif n == 4 %}{% break %}{% endif %}{{ n }}{% endfor %}",
            "13",
        ),
        ("{% for n in (1..10000000000) limit: 2 %}{{ n }}{% endfor %}", "12"),
        (
            "{% tablerow n in numbers cols: 2 %}{{ tablerowloop.col_last }}{% endtablerow %}",
            "<tr class=\"row1\">\n<td class=\"col1\">false</td><td class=\"col2\">true</td></tr>\n\
             <tr class=\"row2\"><td class=\"col1\">false</td></tr>\n",
        ),
    ]);
}

#[test]
fn keeps_state() {
    assert_renders(&[
        ("{% for n in numbers %}{% assign last = n %}{% endfor %}{{ last }}{{ n }}", "2"),
        ("{% increment i %}{% increment i %}{% decrement d %}{{ i }}", "01-12"),
        ("{% cycle 1, 2 %}{% cycle 1,2 %}{% cycle 'g': 1, 2 %}{% cycle 1, 2 %}", "1211"),
        (
            "{% for n in (1..4) %}{% ifchanged %}{{ n | divided_by: 2 }}{% endifchanged %}{% endfor %}",
            "012",
        ),
        (
            "{% assign a = 'x' %}{% assign b = a %}{% assign a = a | append: 'y' | append: a %}{{ a }} {{ b }}",
            "xyx x",
        ),
    ]);
}

#[test]
fn leaves_comments_and_raw_unparsed() {
    assert_renders(&[
        ("{% raw %}{{ {% x {% endraw %}", "{{ {% x "),
        (
            "a{% comment %}{% if %}{% comment %}{% endcomment %}{{{% endcomment %}b{% # c %}{% doc %}{%{% enddoc %}",
            "ab",
        ),
        ("{% liquid\n# a\ncomment\n? b\nendcomment\nif name\n echo name\nendif %}", "Ada"),
    ]);
}

#[test]
fn trims_whitespace() {
    assert_renders(&[(
        "a \n{{- 1 -}}\n b {%- if true %} {% assign x = 1 %} {% endif %} c",
        "a1b c",
    )]);
    let source = "a \n {% echo 1 %} \n\n {{ 2 }} \nb";
    let both = Options { trim_left: true, trim_right: true, ..Options::default() };
    assert_renders_with(both, &[(source, "a \n1\n 2 \nb")]);
    assert_renders_with(Options { greedy: true, ..both }, &[(source, "a12 \nb")]);
}

#[test]
fn include_shares_variables_and_render_does_not() {
    assert_renders(&[
        ("{% include 'setter' %}{% include 'setter' %}{{ x }}", "01set"),
        ("{% render 'setter' %}{% render 'setter' %}{{ x }}", "00"),
        (
            "{% assign x = 1 %}{% include 'show' with name %}{% render 'show' with name %}",
            "[Ada|1][Ada|]",
        ),
        (
            "{% render 'show' for (1..2) as x, show: 0 %}{% include 'show' for numbers %}",
            "[0|1][0|2][3|][1|][2|]",
        ),
        (
            "{% for n in numbers %}{{ n }}{% render 'stop' %}{{ n }}{% include 'stop' %}{% endfor %}",
            "33",
        ),
    ]);
}

#[test]
fn the_page_beats_its_layouts() {
    assert_renders(&[
        ("a{% layout 'frame' %}dropped{% block head %}P{% endblock %}", "a<P|A>"),
        ("{% layout 'middle' %}{% block %}P{% endblock %}", "<M|P>"),
        (
            "{% include 'card', x: 1 %}{% include 'card', x: 2 %}{% include 'middle' %}",
            "<1|A><2|A><M|m>",
        ),
        (
            "{% for n in numbers %}{% block b %}{{ n }}{% endblock %}{% endfor %}{% block b %}x{% endblock %}",
            "3123",
        ),
    ]);
}

#[test]
fn self_looks_variables_up() {
    assert_renders(&[
        ("{% assign key = 'name' %}{{ self[key] }} {{ self.hash.b }}[{{ self.size }}]", "Ada 1[]"),
        ("{% assign s = self %}{% for i in (1..2) %}{{ s.i }}{% endfor %}[{{ s.i }}]", "12[]"),
        ("{% for x in (7..7) %}{% render 'outer', outer: self, x: 8 %}{% endfor %}", "78"),
        ("{% assign s = self %}{% if s and s == self %}same{% endif %}", "same"),
        ("{% assign self = 'mine' %}{{ self }}", "mine"),
        ("{% for self in (1..2) %}{{ self }}{% endfor %}", "12"),
    ]);
}

#[test]
fn self_is_nil_to_filters_and_counts() {
    assert_renders(&[
        ("[{{ self }}{{ self | first }}]{{ self | size }}{{ self | default: 5 }}", "[]05"),
        ("{{ numbers | sort: self }} {{ self | concat: numbers | sort }}", "123 123"),
        ("{% for i in (self..1) limit: self %}{{ i }}{% endfor %}", "01"),
        ("{% if self contains 'name' or name contains self or self > 1 %}x{% endif %}", ""),
    ]);
}

#[test]
fn a_pair_may_follow_with() {
    assert_renders(&[
        ("{% include 'show' with x: 2 %}{% render 'show' with x: 3, y: 4 %}", "[|2][|3]"),
        ("{% render 'show' with name x: 2 %}", "[Ada|2]"),
    ]);
}

#[test]
fn half_written_delimiters() {
    assert_renders(&[
        ("a {{-}} b {{--}} c", "abc"),
        ("{% raw %}a{% endraw {% endraw %}b", "a{% endraw b"),
        ("{% raw %}a{% endraw {% x %}b{% endraw %}c", "a{% endraw {% x %}bc"),
        ("{% raw %}a{% endraw {% x %}b{% raw %}c{% endraw %}", "abc"),
        ("{% raw %}a{% endraw {% x %}b", "ab"),
    ]);
}

#[test]
fn only_the_turns_taken_count() {
    assert_renders(&[
        (
            "{% for i in (1..99999999) %}{{ i }}{% if i == 2 %}{% break %}{% endif %}{% endfor %}",
            "12",
        ),
        ("{% for i in (1..99999999) reversed %}{{ i }}{% break %}{% endfor %}", "99999999"),
        (
            "{% tablerow i in (-9223372036854775808..9223372036854775807) range: 1 %}{% break %}{% endtablerow %}",
            "<tr class=\"row1\">\n<td class=\"col1\"></td></tr>\n",
        ),
        ("{% include 'stop' for (1..99999999) %}", ""),
    ]);
}

#[test]
fn a_loop_that_has_ended_is_past_its_last_index() {
    assert_renders(&[(
        "{% for i in (1..2) %}{% assign kept = forloop %}{% endfor %}{{ kept.index0 }} {{ kept.rindex0 }}",
        "2 -1",
    )]);
}
