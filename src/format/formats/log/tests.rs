//! The fast ways to read a log give what the plain way gives.

use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::document::properties::for_seeds;
use crate::format::record::query::RecordQuery;
use crate::format::{FormatId, ParsedChunk};

#[rustfmt::skip]
const KEYS: [&str; 12] = [
    "level", "time", "msg", "message", "ts", "severity", "level_name", "@l", "logger", "log", "id", "a b",
];
#[rustfmt::skip]
const VALUES: [&str; 25] = [
    "30", "50", "3", "400", "35", "1.50", "01", "-1e3", "null", "1773480485120", "1773480485.5",
    r#""error""#, r#""INFO""#, r#""high""#, r#""""#, r#""a b""#, r#""abc""#, r#""a\u0062c""#,
    r#""é\n""#, "\"a\tb\"", r#""2026-03-14T09:30:05Z""#, "[1, 2]", "{}", r#"{"level":"error","id":"abc"}"#,
    r#""{\"level\":50,\"id\":\"abc\"}""#,
];

/// Lines that have the same keys, and mostly values that suit them.
fn similar_lines(rng: &mut Rng) -> Vec<String> {
    let mut members = vec![("level", "30"), ("time", "1773480485120"), ("msg", r#""up""#)];
    for _ in 0..rng.usize(..4) {
        members.push((rng.choice(KEYS).unwrap(), rng.choice(VALUES).unwrap()));
    }
    rng.shuffle(&mut members);
    members.truncate(members.len() - usize::from(rng.u8(..4) == 0));
    let line = |_| {
        let member = |&(key, usual): &(&str, &str)| {
            let value = if rng.u8(..5) == 0 { rng.choice(VALUES).unwrap() } else { usual };
            format!("\"{key}\":{value}")
        };
        format!("{{{}}}\n", members.iter().map(member).collect::<Vec<_>>().join(","))
    };
    (0..12).map(line).collect()
}

fn parser(pretty: bool, conditions: &[&str]) -> Parser {
    let conditions = conditions.iter().map(|text| text.parse().unwrap()).collect();
    Parser::new(FormatId::JSON_LOG).with_options(|options| {
        options.pretty = Some(pretty);
        options.query = Arc::new(RecordQuery { conditions, ..RecordQuery::default() });
    })
}

fn parse(parser: &Parser, source: &str) -> ParsedChunk {
    parser.parse(&Chunk::new(&Checkpoint::FIRST, None, source.as_bytes()))
}

#[test]
fn a_record_is_shown_alike_after_others_of_its_shape() {
    let parser = parser(true, &[]);
    for_seeds(1500, |rng| {
        let lines = similar_lines(rng);
        let mut expected = crate::text::StyledText::default();
        let mut errors = Vec::new();
        for alone in lines.iter().map(|line| parse(&parser, line)) {
            errors.extend(alone.headings.iter().map(|error| expected.len() + error.start));
            expected.append(&alone.text, 0..alone.text.len());
        }
        let together = parse(&parser, &lines.concat());
        assert_eq!(together.text, expected, "{lines:?}");
        assert!(together.headings.iter().map(|error| error.start).eq(errors));
    });
}

#[test]
fn only_records_that_fail_are_skipped() {
    for_seeds(1500, |rng| {
        let source = similar_lines(rng).concat().replace('\t', " ");
        let conditions =
            ["level>=error", "level!=info", "level<=3", "level~inf", "id=abc", "msg=abc"];
        let parser = parser(false, &[rng.choice(conditions).unwrap()]);
        let mut expected = String::new();
        let chunk = Chunk::new(&Checkpoint::FIRST, None, source.as_bytes());
        parser.walk_records(&chunk, &[], |entry| {
            if entry.matches() {
                expected += &source[entry.range.clone()];
            }
            ControlFlow::Continue(())
        });
        assert_eq!(parse(&parser, &source).text.as_str(), expected, "{:?}", parser.options.query);
    });
}
