//! What an embedding program asks of the viewer.

use super::*;

#[test]
fn a_bound_key_outranks_ours_but_not_a_prompt() {
    let mut reader = open(&numbered(20));
    reader.0.bind_key(Key::Char('q'), "first".into());
    reader.0.bind_key(Key::Char('q'), "ask @{twice}@".into());
    assert_eq!(reader.0.press(Key::Char('q')), Some(Request::BoundKey(Key::Char('q'))));
    assert!(reader.keys("/q").status().contains("/q"));
    reader.keys("~").resize(80, 99);
    assert!(!reader.0.frame().rows[98].as_str().contains("q quit"));
    let help = reader.keys("h").text();
    let rows: Vec<_> = help.iter().filter(|row| row.contains("  q  ")).collect();
    assert!(rows.len() == 1 && rows[0].ends_with("  ask @{twice}@"), "{rows:?}");
}

#[test]
fn a_line_is_found_in_text_that_has_just_come() {
    let mut reader = open("");
    reader.append(&numbered(50)).0.go_to(Start::Line(30));
    assert_eq!((reader.settle().top(), reader.0.top_line()), ("line 30".into(), Some(29)));
    reader.0.replace(origin(FormatId::DOKY, &numbered(90)));
    reader.0.go_to(Start::Line(70));
    assert_eq!(reader.settle().top(), "line 70");
}

#[test]
fn the_line_and_the_header_are_the_document_s_while_help_covers_it() {
    let mut reader = open(&numbered(50));
    reader.keys("h").0.go_to(Start::Line(9));
    reader.0.set_header(Header::parse("Mine"));
    assert_eq!(reader.0.top_line(), None);
    assert!(reader.0.frame().rows[0].as_str().contains("▀Help▀"));
    assert_eq!(reader.keys("h").top(), "line 9");
    assert!(reader.0.frame().rows[0].as_str().contains("▀Mine▀"));
}

#[test]
fn a_late_start_clears_the_first_one_s_error_and_yields_to_the_user() {
    let mut reader = open("title\n");
    reader.0.go_to(Start::Match("line 30".into()));
    assert!(reader.settle().status().starts_with('!'));
    reader.append(&numbered(50)).0.go_to_unless_touched(Start::Match("line 30".into()));
    assert!(!reader.settle().status().starts_with('!'), "{}", reader.status());
    assert!(reader.text().contains(&"line 30".into()));
    reader.keys("s").0.go_to_unless_touched(Start::Line(20));
    assert_ne!(reader.settle().top(), "line 19");
}

#[test]
fn the_warning_of_an_unclosed_command_lasts_until_it_is_closed() {
    let mut reader = open("a @{c.bright");
    assert!(reader.append(", ").settle().status().starts_with("!Unclosed @{ on line 1"));
    assert!(!reader.append("c.dim}@b").settle().status().contains("Unclosed"));
    assert!(reader.append("\n@{").settle().status().starts_with("!Unclosed @{ on line 2"));
}
