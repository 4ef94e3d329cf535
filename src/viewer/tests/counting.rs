//! Counts, context and warnings about conditions in the viewer.

use super::*;

/// A record each second from 09:00, of which every thousandth is an error with a stack.
fn log(records: std::ops::RangeInclusive<usize>) -> String {
    let record = |n: usize| {
        let time = format!("2026-03-14T{:02}:{:02}:{:02}", 9 + n / 3600, n / 60 % 60, n % 60);
        match n % 1000 {
            0 => format!(r#"{{"level":50,"time":"{time}","msg":"bad {n}","stack":"E\nat here"}}"#),
            _ => format!(r#"{{"level":30,"time":"{time}","msg":"ok {n}","ms":{}}}"#, n % 100),
        }
    };
    records.map(|n| record(n) + "\n").collect()
}

fn open_log(count: usize) -> Reader {
    let mut reader = open_as("jsonl".parse().unwrap(), &log(1..=count));
    reader.resize(110, 16).keys("");
    reader
}

/// The rows on screen without their bars, and with single spaces.
fn words(reader: &mut Reader) -> Vec<String> {
    let squeezed = |row: &String| {
        let words = row.split_whitespace().filter(|word| !word.starts_with(|c| c >= '█'));
        words.collect::<Vec<_>>().join(" ")
    };
    reader.text().iter().map(squeezed).collect()
}

#[track_caller]
fn assert_status_has(reader: &mut Reader, text: &str) {
    let status = reader.status();
    assert!(status.contains(text), "{status}");
}

#[test]
fn the_status_line_counts_records_and_matches() {
    let mut reader = open_log(5000);
    assert_status_has(&mut reader, "5,000 records");
    assert_status_has(
        reader.keys(":where level>=error\n"),
        "where level>=error · 5 of 5,000 records",
    );
    assert_status_has(reader.keys("&bad [12]\n"), "2 of 5,000 records");
    assert_status_has(reader.append(&log(1000..=1001)).settle(), "3 of 5,002 records");

    let mut table = open_as("csv".parse().unwrap(), "n,text\n1,\"a\nb\"\n2,c\n");
    assert_status_has(table.resize(110, 9).keys(":where n>1\n"), "1 of 2 records");
}

#[test]
fn a_misspelt_field_is_named_until_it_is_cleared_or_turns_up() {
    let mut reader = open_log(5000);
    assert_status_has(
        reader.keys(":where lvel>1\nd"),
        r#"!no record has a field "lvel"; did you mean level?"#,
    );
    assert_status_has(reader.append("{\"lvel\":2}\n").settle(), "1 of 5,001 records");
    assert_status_has(reader.keys(":where\n:count mgs\n"), "did you mean ms or msg?");
    assert_status_has(open("prose").resize(200, 9).keys(":count a\n"), "!no records");
}

#[test]
fn enter_narrows_to_a_value() {
    let mut reader = open_log(5000);
    assert_eq!(
        words(reader.keys(":count msg\n"))[..4],
        [
            "msg: 2 patterns in 5,000 records, on 2026-03-14",
            "count msg first last",
            "4,995 ok * 09:00:01 10:23:19",
            "5 bad * 09:16:40 10:23:20"
        ]
    );
    assert!(reader.keys("d\n").top().ends_with("ERROR bad 1000"), "{}", reader.top());
    assert_status_has(&mut reader, "where msg=bad * · 5 of 5,000 records");
    assert_eq!(words(reader.keys(":count level\n"))[2], "5 ERROR 09:16:40 10:23:20");
    assert!(reader.press(Key::Esc).top().ends_with("ERROR bad 1000"));

    assert_status_has(reader.keys(":where\n:count ms\ndd\n"), "ms>=20, ms<30 · 500 of 5,000");
    assert_status_has(reader.keys(":where\n:count ms\ne\n"), "no ms · 5 of 5,000");
}

#[test]
fn enter_goes_to_a_time_also_in_the_source() {
    let mut reader = open_log(5000);
    assert_eq!(words(reader.keys(":count time\n"))[3], "600 2026-03-14 09:10 1 0");
    assert!(reader.keys("ddd\n").top().starts_with("2026-03-14 09:30:00.000"), "{}", reader.top());
    assert!(reader.keys("x:count time\nd\n").top().contains("\"ok 600\""), "{}", reader.top());
}

#[test]
fn the_page_grows_and_keeps_its_selection() {
    let mut reader = open_log(3);
    reader.append(&log(1000..=1000)).keys(":count level\nd");
    reader.append(&log(2000..=2000).repeat(9)).settle();
    assert_eq!(
        words(&mut reader)[2..4],
        ["10 ERROR 09:16:40 09:33:20", "3 INFO 09:00:01 09:00:03"]
    );
    assert_status_has(reader.keys("\n"), "where level=ERROR");
}

#[test]
fn the_page_fits_any_screen() {
    for field in ["time", "msg", "ms"] {
        let mut reader = open_log(50);
        reader.keys(&format!(":count {field}\ne"));
        for (columns, rows) in [(1, 1), (2, 3), (9, 2), (20, 5), (45, 7), (300, 90)] {
            let frame = reader.resize(columns, rows).0.frame();
            assert!(
                frame.rows.len() <= rows && frame.rows.iter().all(|row| row.width() <= columns)
            );
        }
    }
}

#[test]
fn context_goes_by_record() {
    let mut reader = open_log(5000);
    let text = reader.keys(":where msg=ok 1001\n:context 1\n").text();
    assert!(text[0].ends_with("bad 1000") && text[3].ends_with("at here"), "{text:?}");
    assert!(
        text[4].contains("ok 1001") && text[5].contains("ok 1002") && text.len() == 6,
        "{text:?}"
    );
    assert_status_has(&mut reader, "where msg=ok 1001 ±1 · 1 of 5,000 records");
    assert!(reader.keys(":context 0\n").top().contains("ok 1001"));
}

#[test]
fn clearing_a_filter_keeps_the_top_row() {
    for (set, clear) in [(":where time>=10:11:40\n", ":where\n"), ("&ok 43.. \n", "&\n")] {
        let mut reader = open_log(5000);
        assert!(reader.keys(set).keys(clear).top().contains("ok 4300"), "{}", reader.top());
        assert!(reader.press(Key::Up).top().contains("ok 4299"), "{}", reader.top());
    }
    for keys in [":where msg=none\n:where\n", "&none\n&\n"] {
        assert!(open_log(5000).keys(":line 77\n").keys(keys).top().contains("ok 77"), "{keys}");
    }
    let rows: String = (1..=99).map(|n| format!("{n},x\n")).collect();
    let mut table = open_as("csv".parse().unwrap(), &format!("n,text\n{rows}"));
    assert_eq!(words(table.keys(":where n=50\n:where\n"))[..3], ["n text", "50 x", "51 x"]);
}

#[test]
fn typed_filters_carry_over_to_the_next_file() {
    let mut reader = open_log(3000);
    let other = origin("jsonl".parse().unwrap(), &log(3001..=6000));
    reader.0.tabs.add_file(Tab::new(other, Refresh::default(), None));
    reader.keys(":where level>=error\n&bad [25]\n").press(Key::Tab).settle();
    assert!(reader.top().ends_with("bad 5000"), "{}", reader.top());
    reader.keys(":where\n&\n").press(Key::Tab).settle();
    assert!(reader.status().starts_with("3,000 records"), "{}", reader.status());
}

/// A reader with the default theme's look, 100 columns wide, with 9 rows above the status line.
fn open_quiet(format: &str, text: &str) -> Reader {
    let mut reader = open_as(format.parse().unwrap(), text);
    reader.0.tabs.options_mut().has_quiet_look = true;
    reader.resize(100, 10).keys("");
    reader
}

#[test]
fn the_position_in_a_log_counts_records() {
    let mut reader = open_quiet("jsonl", &log(1..=5000));
    assert_eq!(reader.status(), "t · h help, q quit 0% ↔ records 1-9/5000");
    // The last record takes four rows, and an empty one follows.
    assert_status_has(reader.keys("G"), "100% ↔ records 4996-5000/5000");
    reader.keys(":where level>=error\ng");
    assert_status_has(&mut reader, "5 of 5,000 records");
    assert_status_has(&mut reader, "records 1000-3000/5000");
    assert_status_has(reader.append(&log(6000..=6000)).keys("G"), "-5001/5001");
    assert_status_has(reader.keys(":where level=fatal\n"), "records 0/5001");
}

#[test]
fn the_position_in_a_table_counts_records_and_on_a_records_page_columns() {
    let mut reader = open_quiet("csv", &format!("n,text\n{}", "1,\"a\nb\"\n".repeat(20_000)));
    assert_status_has(&mut reader, "records 1-8/20000");
    assert_status_has(reader.keys("G"), "records 19994-20000/20000");
    let status = reader.keys("\n").status();
    assert!(status.ends_with("columns 1-2/2") && !status.contains("records"), "{status}");
}

#[test]
fn a_long_name_is_shortened_before_any_other_note() {
    let format = "jsonl".parse().unwrap();
    let title = format!("/{}api.jsonl", "folder/".repeat(20));
    let origin = Origin::from_text(title, &log(1..=5), format, Parser::new(format));
    let mut reader = Reader::new(origin, Refresh::default());
    reader.0.tabs.options_mut().has_quiet_look = true;
    let status = reader.resize(80, 10).keys(":where ms>1\n").status();
    assert!(status.starts_with("where ms>1 · 4 of 5 records · /folder"), "{status}");
    assert!(status.ends_with("api.jsonl 100% ↔ records 2-5/5"), "{status}");
    assert_eq!(reader.resize(56, 10).status(), "where ms>1 · 4 of 5 records 100% ↔ records 2-5/5");
}
