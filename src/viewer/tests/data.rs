//! JSON logs, JSON and CSV in the viewer.

use super::*;

fn open_data(format: &str, text: &str) -> Reader {
    open_as(format.parse().unwrap(), text)
}

fn log(count: usize) -> String {
    let record = |n| match n % 1000 {
        0 => format!("{{\"level\":50,\"msg\":\"bad {n}\",\"stack\":\"Error\\nat here\"}}\n"),
        _ => format!("{{\"level\":30,\"msg\":\"ok {n}\",\"pid\":7}}\n"),
    };
    (1..=count).map(record).collect()
}

#[test]
fn x_keeps_the_place_in_a_log_and_in_prose() {
    let mut reader = open_data("jsonl", &log(5000));
    assert_eq!(reader.keys(":line 4321\n").top(), "INFO  ok 4321 pid=7");
    assert_eq!(reader.keys("x").top(), r#"{"level":30,"msg":"ok 4321","pid":7}"#);
    assert_eq!(reader.keys("dx").top(), "INFO  ok 4322 pid=7");

    let prose: String = (1..=50).map(|n| format!("**part {n}**\n\n")).collect();
    let mut reader = open_as(FormatId::MARKDOWN, &prose);
    assert_eq!(reader.keys(":line 41\nx").top(), "**part 21**");
    assert_eq!(reader.keys("x").top(), "part 21");
    assert_eq!(open("@{c.fg.red}@a").keys("x").top(), "@{c.fg.red}@a");
    assert!(open_as(FormatId::TEXT, "a").keys("x").status().starts_with("This document"));
}

#[test]
fn minified_json_has_a_path_and_keeps_its_place_in_the_source() {
    let items: Vec<String> =
        (0..12_000).map(|n| format!(r#"{{"id":{n}, "name":"n{n}"}}"#)).collect();
    let mut reader = open_data("json", &format!(r#"{{"items":[{}]}}"#, items.join(",")));
    assert_eq!(reader.resize(80, 9).keys("/n9041\n").top(), r#"      "name": "n9041""#);
    assert!(reader.status().contains(" .items[9041].name "), "{}", reader.status());
    assert!(reader.keys("x").top().contains(r#""name":"n9041""#), "{}", reader.top());
    assert_eq!(reader.keys("x").top(), r#"      "name": "n9041""#);
    assert!(reader.keys("d").status().starts_with(".items[9041] "));
    let source = reader.keys("xdddx").keys("x").top();
    assert_eq!(reader.keys("xx").top(), source);
}

#[test]
fn no_row_has_no_path() {
    let mut reader = open_data("json", r#"{"a":1}"#);
    let status = reader.resize(90, 9).keys("&absent\n").status();
    assert!(status.contains("&absent") && !status.contains("· ."), "{status}");
}

#[test]
fn a_fault_in_json_is_named() {
    let mut reader = open_data("json", "{\n  \"a\": [1 2]\n}\n");
    let status = reader.resize(90, 9).keys("").status();
    assert!(status.starts_with(". · 2:11: invalid JSON: expected , or ]"), "{status}");
}

#[test]
fn conditions_stack_and_records_stay_whole() {
    let mut reader = open_data("jsonl", &log(5000));
    let first = ["ERROR bad 1000", "    stack:", "        Error", "        at here"];
    assert_eq!(reader.keys(":where level>=warn\n").text()[..4], first);
    assert_eq!(reader.keys(":where msg=bad 3000\n").top(), "ERROR bad 3000");
    assert!(reader.resize(90, 9).keys(":where pid=7\n").status().contains("(no records)"));
    assert!(reader.keys(":where level>loud\n").status().starts_with("!bad condition"));
    assert_eq!(reader.keys(":where\ns").top(), "INFO  ok 1 pid=7");
    assert_eq!(reader.keys(":hide pid level\n").top(), "ok 1");
    assert_eq!(reader.keys(":hide\n&at here\n").text()[..4], first);
}

#[test]
fn source_is_coloured_past_chunks_that_a_condition_empties() {
    let mut reader = open_data("jsonl", &log(5000));
    let top = reader.keys(":where msg=ok 4900\n").keys("x").top();
    assert_eq!(top, r#"{"level":30,"msg":"ok 4900","pid":7}"#);
}

fn wide_table() -> String {
    let row = |n| format!("{n},first {n},second {n},third {n},fourth {n}\n");
    format!("id,alpha,beta,gamma,delta\n{}", (1..=99).map(row).collect::<String>())
}

#[test]
fn a_table_scrolls_by_column_beside_its_first() {
    let mut reader = open_data("csv", &wide_table());
    reader.resize(40, 9);
    let words = |reader: &mut Reader| reader.top().split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(words(&mut reader).starts_with("id alpha beta gamma"));
    assert_eq!(words(reader.press(Key::Right)), "id beta gamma delta");
    assert_eq!(words(reader.keys(">>>")), "id beta gamma delta");
    assert!(words(reader.keys("<")).starts_with("id alpha"));
    assert!(
        reader
            .keys("/fourth 50\n")
            .text()
            .iter()
            .any(|row| row.starts_with("50") && row.ends_with("fourth 50"))
    );
    assert_eq!(words(reader.keys("s:hide beta GAMMA\n")), "id alpha delta");
    assert!(
        reader.resize(90, 9).keys(":hide omega\n").status().starts_with("!no column \"omega\"")
    );
}

#[test]
fn a_value_wider_than_those_measured_is_shown_whole_or_marked() {
    let rows: String = (0..20_000).map(|_| "1,a\n").collect();
    let long = "word ".repeat(12) + "end";
    let mut reader = open_data("csv", &format!("n,text\n{rows}123456,{long}\n"));
    let text = reader.keys("we").text();
    assert!(text.iter().any(|row| row == "     1  a"), "{text:?}");
    assert!(text.iter().any(|row| row.starts_with("123456  word")), "{text:?}");
    assert!(text.iter().any(|row| row.ends_with("end")), "{text:?}");
    let text = reader.keys("we").text();
    assert!(text.iter().any(|row| row.starts_with("123456") && row.ends_with('…')), "{text:?}");
}

#[test]
fn a_header_stays_on_top_and_its_title_does_not() {
    let mut reader = open_data("csv", &format!("Stock\n\n{}", wide_table()));
    assert_eq!(reader.top(), "Stock");
    assert!(reader.keys("e").top().starts_with("id  alpha"), "{:?}", reader.text());
    let text = reader.keys("&second 7$\n").text();
    assert!(text[1].starts_with("id  alpha") && text[2].starts_with(" 7  first 7"), "{text:?}");
}

#[test]
fn what_is_saved_is_the_source_of_the_chosen_records() {
    for (format, source, keys, saved) in [
        ("jsonl", "up\n{\"n\":1}\n{\"n\":2}\n{\"n\":3}\n", ":where n>1\n&!3\n", "{\"n\":2}\n"),
        ("csv", "n,t\n1,\"a\nb\"\n2,\"c\nd\"\n3,e\n", ":where n=2\n", "n,t\n2,\"c\nd\"\n"),
    ] {
        let mut out = Vec::new();
        open_data(format, source)
            .keys(keys)
            .pane()
            .viewport()
            .pages()
            .export()
            .write(&mut out)
            .unwrap();
        assert_eq!(String::from_utf8(out).unwrap(), saved);
    }
}
