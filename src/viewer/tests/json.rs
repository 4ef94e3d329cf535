//! Exploring JSON: folds, siblings, paths, strings and escapes.

use super::changing::Folder;
use super::*;
use crate::text::theme;

fn open_json(text: &str) -> Reader {
    let mut reader = open_as("json".parse().unwrap(), text);
    reader.resize(90, 12);
    reader
}

/// An array of several chunks between two short values.
fn stock() -> Reader {
    let items: Vec<String> =
        (0..5000).map(|n| format!(r#"{{"id":{n},"name":"boat {n}"}}"#)).collect();
    open_json(&format!(r#"{{"first":{{"a":1}},"items":[{}],"last":true}}"#, items.join(",")))
}

const FOLDED: [&str; 5] =
    ["{", r#"  "first": {…} 1 key"#, r#"  "items": […] 5,000 items"#, r#"  "last": true"#, "}"];

#[test]
fn enter_folds_from_any_row_of_a_value() {
    let mut reader = stock();
    assert_eq!(reader.keys("jj\nj\n").text(), FOLDED);
    assert_eq!(reader.keys("\n").cursor(), r#""items": ["#);
    assert_eq!(reader.keys("Gkk").cursor(), "],");
    assert_eq!(reader.keys("\n").text(), FOLDED);
    assert_eq!(reader.keys("xx").text(), FOLDED);
    assert_eq!(reader.keys(":depth\n").text()[2], r#"    "a": 1"#);
    assert!(reader.keys(":depth x\n").status().starts_with("!Expected a number"));
    assert!(
        open("text").resize(90, 9).keys(":depth 1\n").status().starts_with("!Only rendered JSON")
    );
}

#[test]
fn a_search_opens_the_folds_around_its_match_and_no_others() {
    let mut reader = stock();
    assert_eq!(reader.keys(":depth 1\n/boat 4~").text(), FOLDED);
    assert_eq!(reader.keys("/boat 4321\n").cursor(), r#""name": "boat 4321""#);
    assert_eq!(reader.text()[1..3], ["    },", "    {…} 2 keys"]);
    assert_eq!(reader.keys("g").text()[3], "    {…} 2 keys");
    assert!(reader.keys(":depth 1\n/boat 49\n").status().starts_with("1/111 "));
    assert_eq!(reader.keys("b").cursor(), r#""name": "boat 4999""#);
}

#[test]
fn a_filter_shows_lines_inside_folds() {
    let mut reader = stock();
    assert_eq!(reader.keys(":depth 1\n&boat 4321\n").text(), [r#"      "name": "boat 4321""#]);
    assert_eq!(reader.copied(), "boat 4321");
    assert!(reader.keys(":depth 2\n").status().starts_with("!Nothing folds"));
    assert_eq!(reader.keys("&\n").text(), FOLDED);
}

#[test]
fn brackets_and_the_outline_go_to_siblings() {
    let mut reader = stock();
    assert_eq!(reader.keys("j]]").cursor(), r#""last": true"#);
    assert!(reader.keys("]").status().starts_with("!No next sibling"));
    assert!(reader.keys("[[[").status().starts_with("!No previous sibling"));
    let listed = reader.keys("go").text();
    assert_eq!([&listed[0], &listed[2]], [r#"first: {"a":1}"#, "last: true"]);
    assert_eq!(reader.keys("j\nj]o").status(), ".items[1] Outline 2/5000");
    assert_eq!(reader.keys("Gk\nj").cursor(), r#""id": 4998,"#);
    let mut several = open_json("{\n \"a\": 1\n}\n[\n 2\n]\n");
    assert_eq!(several.keys("]:path [0]\n").cursor(), "2");
}

#[test]
fn a_path_leads_to_a_value_or_says_how_far_it_got() {
    let mut reader = stock();
    assert_eq!(reader.keys(":path .items[41].name\n").cursor(), r#""name": "boat 41""#);
    assert_eq!(reader.keys(":path items[-2].id\n").cursor(), r#""id": 4998,"#);
    assert_eq!(reader.keys("''").cursor(), r#""name": "boat 41""#);
    for (path, message, reached) in [
        (".items[7].nme", r#"!.items[7] has no key "nme""#, ".items[7]"),
        (".items[5000]", "!.items has 5,000 items", ".items"),
        (".first.a.b", "!.first.a is not an array or an object", ".first.a"),
        ("[0]", "!. is an object, not an array", "."),
    ] {
        let status = reader.keys(&format!(":path {path}\n")).status();
        assert!(status.starts_with(message), "{status}");
        assert_eq!(reader.pane().path().unwrap(), reached);
    }
}

#[test]
fn values_that_share_a_line_are_told_apart() {
    let mut reader =
        open_json("{\n\t\"a\": [1, 22], \"b\": [{\n\t\t\"c\": [ ]\n\t}, {\"d\": 4}]\n}");
    assert_eq!(reader.keys(":path .a[0]\n]").copied(), "22");
    let rows = reader.keys(":depth 2\n").text();
    let rows: Vec<&str> = rows.iter().map(|row| row.trim()).collect();
    assert_eq!(rows, ["{", r#""a": [1, 22], "b": [{…} 1 key"#, "{…} 1 key", "]", "}"]);
    assert_eq!(reader.keys("gjj").copied(), r#"{"d": 4}"#);
    assert!(reader.keys("k\n").text()[2].ends_with(r#""c": [ ]"#));
}

#[test]
fn a_value_that_is_cut_off_has_a_size_so_far() {
    let mut reader = open_json(r#"{"a":[1,2,"#);
    assert_eq!(reader.keys(":depth 1\n").text(), ["{", r#"  "a": [… 2 items so far"#]);
    assert_eq!(reader.append("3]}").settle().text()[1], r#"  "a": […] 3 items"#);
}

#[test]
fn invalid_utf8_moves_no_fold() {
    let folder = Folder::new();
    folder.write(
        "a.json",
        [r#"{"é界é界é界":""#.as_bytes(), b"\xff\xff", br#"","a":[1],"b":[2]}"#].concat(),
    );
    let mut reader = folder.view("a.json", Refresh::default());
    assert_eq!(reader.keys("jj\n").cursor(), r#""a": […] 1 item"#);
    assert_eq!(reader.keys("j").copied(), "[2]");
}

#[test]
fn searches_and_filters_read_through_escapes() {
    let filler = "0,".repeat(200_000);
    let mut reader = open_json(&format!(
        r#"[{filler}"Malm\u00f6","a\/b",{filler}"\u0041b","\\u00f6",{filler}0]"#
    ));
    assert_eq!(reader.keys("/malmö\n").marked(Attribute::Blink), [r"Malm\u00f6"]);
    assert_eq!(reader.keys("g/a/b\n").marked(Attribute::Blink), [r"a\/b"]);
    assert_eq!(reader.keys("g/Ab\n").marked(Attribute::Blink), [r"\u0041b"]);
    assert!(reader.keys("g/u00f6\n").status().starts_with("1/2 "));
    assert_eq!(reader.keys("&ö\n").text(), [r#"  "Malm\u00f6","#]);
}

#[test]
fn enter_shows_a_string_as_text() {
    let mut reader = open_json(r#"["Malm\u00f6\n\"\u001b[2J@{shrug}@\"","{\"a\":[1]}"]"#);
    assert_eq!(reader.keys("j\n").text()[..2], ["Malmö", "\"^[[2J@{shrug}@\""]);
    assert_eq!(reader.keys("~j\n").top(), r#"{"a":[1]}"#);
    assert_eq!(reader.keys("x:path .a\n").copied(), "[1]");
    assert!(reader.keys("~").cursor().starts_with(r#""{\"a"#));
}

#[test]
fn a_filter_on_minified_json_saves_its_rows() {
    let mut out = Vec::new();
    let export = stock().keys("&boat 432.\n").pane().viewport().pages().export();
    assert_eq!(export.write(&mut out).unwrap(), 11);
    let rows =
        [432].into_iter().chain(4320..4330).map(|n| format!("      \"name\": \"boat {n}\"\n"));
    assert_eq!(String::from_utf8(out).unwrap(), rows.collect::<String>());
}

#[test]
fn a_reply_is_indented_behind_its_headers() {
    let headers = "HTTP/1.1 100 Continue\r\n\r\nHTTP/2 200 \r\netag: \"[1\r\n\r\n";
    let folder = Folder::new();
    let mut reader =
        folder.write("reply", format!(r#"{headers}{{"a":[1]}}"#)).view("reply", Refresh::default());
    let rows = [
        "HTTP/1.1 100 Continue",
        "",
        "HTTP/2 200",
        "etag: \"[1",
        "",
        "{",
        r#"  "a": […] 1 item"#,
        "}",
    ];
    assert_eq!(reader.resize(90, 20).keys(":depth 1\n").text()[..8], rows);
    assert!(!reader.status().contains("invalid"));
    assert_eq!(reader.keys(":path .a[0]\n").cursor(), "1");
}

#[test]
fn colours_are_right_far_into_the_source() {
    let item = r#"{"key":"a \"b\\","n":12},"#;
    for (line_end, keys) in [("", "G"), ("", "xG"), ("\n ", "G"), ("\n ", "xG")] {
        // The shift moves the cuts into each kind of token.
        for shift in [0, 11] {
            let items = format!("{item}{line_end}").repeat(50_000);
            let mut reader = open_json(&format!("[\"{}\",{items}0]", "x".repeat(shift)));
            let frame = reader.keys(keys).0.frame();
            let colors_of = |needle: &str| -> Vec<Color> {
                let rows = frame.rows.iter();
                rows.filter_map(|row| Some(row.style_at(row.as_str().find(needle)?).fg))
                    .take(1)
                    .collect()
            };
            assert_eq!(colors_of("key"), [theme::KEY], "{keys} {shift}");
            assert_eq!(colors_of("b\\"), [theme::STRING], "{keys} {shift}");
            assert_eq!(colors_of("12"), [theme::CONSTANT], "{keys} {shift}");
        }
    }
}
