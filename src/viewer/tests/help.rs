//! The help page.

use super::*;

#[test]
fn the_first_screen_has_the_basics_and_then_the_keys_for_the_format() {
    for (format, text, heading) in [
        ("doky", "a", "In doky"),
        ("markdown", "# a", "In Markdown"),
        ("rust", "fn a() {}", "In text and code"),
        ("json", "[1]", "In JSON"),
        ("jsonl", "{\"level\":30,\"msg\":\"a\"}\n", "In a log"),
        ("csv", "a,b\n1,2\n", "In a table"),
    ] {
        for keymap in Keymap::ALL {
            let mut reader = open_as(format.parse().unwrap(), text);
            reader.0.input = Input::new(keymap);
            let screen = reader.resize(80, 24).keys("h").text().join("\n");
            let basics = ["one screen", "search forward", "wrap long lines", "quit"];
            let at =
                |words: &str| screen.find(words).unwrap_or_else(|| panic!("no {words}:\n{screen}"));
            assert!(basics.iter().all(|words| at(words) < at(heading)));
        }
    }
}

#[test]
fn no_description_wraps_into_the_key_column_at_any_width() {
    let mut reader = open("a");
    reader.keys("h");
    for columns in [44, 60, 80, 200] {
        let rows = reader.resize(columns, 400).text();
        let reference = rows.iter().position(|row| row == "Names in doky commands").unwrap();
        let start = rows.iter().position(|row| row == "Scrolling").unwrap();
        let unindented = |row: &&String| !row.is_empty() && !row.starts_with("  ");
        let headings: Vec<_> = rows[start..reference].iter().filter(unindented).collect();
        assert_eq!(headings.len(), 8, "{columns}: {headings:?}");
    }
}
