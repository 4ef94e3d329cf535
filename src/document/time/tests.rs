//! Bisection held to a plain scan, and the day that a time of day falls on.

use super::*;
use crate::document::ReadOptions;
use crate::document::properties::for_seeds;
use crate::format::{FormatHint, FormatId, Parser};
use crate::source::Source;

const START: i128 = 1_773_480_000;

fn document(format: &str, text: &str) -> Document {
    let hint = FormatHint::Given(format.parse().unwrap());
    let read_options = ReadOptions { hint, parser: Parser::new(FormatId::TEXT) };
    Document::new(Arc::new(Source::from_text(text)), &read_options)
}

fn find(document: &Document, time: i128) -> Option<u64> {
    let arrived = document.source.status().arrived;
    document.rendered().find_time(time, arrived, &AtomicBool::new(false)).unwrap()
}

#[test]
fn bisection_finds_what_a_scan_finds() {
    for_seeds(30, |rng| {
        let mut text = String::new();
        let mut stamps = Vec::new();
        let mut clock = START;
        let jitter = rng.choice([0, 3]).unwrap();
        for index in 0..rng.usize(1..3000) {
            clock += rng.i128(0..3);
            let is_wrong = index % 97 == 50;
            let seconds = if is_wrong { START / 2 } else { clock - rng.i128(0..=jitter) };
            stamps.push(Stamp { offset: text.len() as u64, time: seconds * SECOND });
            text +=
                &format!("{{\"time\":{seconds},\"msg\":\"{}\"}}\n", "x".repeat(rng.usize(..90)));
            match rng.usize(..600) {
                0 if jitter == 0 => text += &format!("{}\n", "y".repeat(rng.usize(..400_000))),
                1..60 => text += "  no time here\n",
                _ => {}
            }
        }
        stamps.push(Stamp { offset: text.len() as u64, time: clock * SECOND });
        text += &format!("{{\"time\":{clock}}}");
        let document = document("jsonl", &text);
        for _ in 0..20 {
            let time = rng.i128(START - 5..clock + 5) * SECOND;
            let expected = stamps.iter().find(|stamp| stamp.time >= time);
            assert_eq!(find(&document, time), expected.map(|stamp| stamp.offset));
        }
    });
}

#[test]
fn a_log_that_runs_backward_and_a_table_are_read_whole() {
    let record = |n: i128| format!("{{\"time\":{}}}\n", START + 10 * n);
    let backward = document("jsonl", &(0..1000).rev().map(record).collect::<String>());
    assert_eq!(find(&backward, (START + 15) * SECOND), Some(997 * record(0).len() as u64));
    let table = document("csv", "time,n\n2026-03-15,1\n2026-03-13,2\n2026-03-14,3\n");
    assert_eq!(find(&table, table.parse_time("2026-03-14", 0).unwrap()), Some(33));
}

#[test]
fn a_time_of_day_is_on_the_day_in_view_unless_the_log_lacks_it() {
    let times = ["2026-03-13 22:00:05", "2026-03-14 12:00", "2026-03-15 03:00"];
    let lines = times.map(|time| format!("{{\"time\":\"{time}\"}}\n"));
    let log = document("jsonl", &lines.concat());
    for (typed, line, meant) in [
        ("22:00", 0, "2026-03-13 22:00"),
        ("9:30", 0, "2026-03-14 09:30"),
        ("23:00", 1, "2026-03-14 23:00"),
        ("02:00", 2, "2026-03-15 02:00"),
        ("9:30 pm", 2, "2026-03-14 21:30"),
        ("2020-01-02 03:04+05:00", 0, "2020-01-01 22:04Z"),
    ] {
        let offset = lines[..line].concat().len() as u64;
        let meant = Time::parse(meant).unwrap().in_nanoseconds();
        assert_eq!(log.parse_time(typed, offset), Ok(meant), "{typed}");
    }
    assert!(log.parse_time("noon", 0).unwrap_err().starts_with("Expected a time"));
    assert!(document("text", "a\n").parse_time("9:30", 0).unwrap_err().starts_with("Only a log"));
}
