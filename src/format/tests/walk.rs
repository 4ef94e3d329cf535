//! The walk over records, in each format that has them.

use std::ops::ControlFlow;

use super::*;

/// For each entry: its kind, its bytes, whether it matches, and its value of `field`.
fn walked(format: &str, condition: &str, field: &str, source: &[u8]) -> Vec<String> {
    let query = RecordQuery { conditions: vec![condition.parse().unwrap()], ..Default::default() };
    let parser = parser_for(format, source).with_options(|options| options.query = query.into());
    let mut entries = Vec::new();
    parser.walk_records(&Chunk::new(&Checkpoint::FIRST, None, source), &[field.into()], |entry| {
        let bytes = source[entry.range.clone()].escape_ascii();
        let value = entry.value(0).unwrap_or_default();
        entries.push(format!("{:?} {bytes} {} {value}", entry.kind, entry.matches()));
        ControlFlow::Continue(())
    });
    entries
}

#[test]
fn a_log_is_walked_by_line_whatever_its_bytes() {
    assert_eq!(
        walked("jsonl", "a.n>1", "a.n", b"ready \xff\n{\"a\":{\"n\":1}}\n{\"a\":{\"n\":2}}"),
        [
            r"Text ready \xff\n false ",
            r#"Record {\"a\":{\"n\":1}}\n false 1"#,
            r#"Record {\"a\":{\"n\":2}} true 2"#
        ]
    );
}

#[test]
fn a_table_is_walked_by_record() {
    assert_eq!(
        walked("csv", "n=2", "name", b"Boats\n\nn,name\n1,\"a\n\xffb\"\n\n2,c\n3,d\n"),
        [
            r"Text Boats\n\n false ",
            r"Header n,name\n false ",
            "Record 1,\\\"a\\n\\xffb\\\"\\n false a\n\u{fffd}b",
            r"Text \n false ",
            r"Record 2,c\n true c",
            r"Record 3,d\n false d"
        ]
    );
}

#[test]
fn roles_and_fields_are_found_under_any_name() {
    let log = r#"{"ts":"2026-03-14T09:30:00Z","severity":"warn","message":"hi","a":{"b":1}}"#;
    let table = "ts,severity,message,a.b\n2026-03-14T09:30:00Z,warn,hi,1\n";
    for (format, source) in [("jsonl", log), ("csv", table)] {
        let chunk = Chunk::new(&Checkpoint::FIRST, None, source.as_bytes());
        let mut seen = Vec::new();
        parser_for(format, chunk.bytes).walk_records(&chunk, &["message".into()], |entry| {
            seen.extend(entry.time().map(|time| time.in_nanoseconds().to_string()));
            seen.extend(entry.level().map(|level| level.rank.to_string()));
            seen.extend(entry.value(0).map(String::from));
            entry.for_each_field(|name, _| seen.push(name.into()));
            ControlFlow::Continue(())
        });
        assert_eq!(seen, ["1773480600000000000", "40", "hi", "ts", "severity", "message", "a.b"]);
    }
}

#[test]
fn a_text_log_s_times_are_those_of_its_records() {
    let lines = [
        "2026-03-14T09:30:05.120Z INFO ready",
        "2026-03-14 09:30:06,5 ERROR failed",
        "2026-03-14T09:30:07Z +01",
        "  2026-03-14T09:30:08Z at main.py:3",
        "[14/Mar/2026:09:30:09 +0000] \"GET / HTTP/1.1\" 200 5",
        r#"{"level":30,"time":1773480610123}"#,
        "time=2026-03-14T09:30:11Z level=warn",
        "Traceback (most recent call last):",
        "",
    ];
    crate::document::properties::for_seeds(200, |rng| {
        let usual = lines[rng.usize(..lines.len())];
        let mut text = String::new();
        for _ in 0..20 {
            text += if rng.bool() { usual } else { lines[rng.usize(..lines.len())] };
            text += "\n";
        }
        let parser = parser_for("textlog", text.as_bytes());
        let chunk = Chunk::new(&Checkpoint::FIRST, None, text.as_bytes());
        let mut expected = Vec::new();
        parser.walk_records(&chunk, &[], |entry| {
            expected.extend(entry.time().map(|time| (entry.range.start, time)));
            ControlFlow::Continue(())
        });
        let mut found = Vec::new();
        parser.walk_times(&chunk, &mut |offset, time| {
            found.push((offset, time));
            ControlFlow::Continue(())
        });
        assert_eq!(found, expected, "{text}");
    });
}
