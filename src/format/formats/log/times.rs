//! The times of a JSON log's records. Merging reads every one, so a line is parsed only as far as
//! its time, where that comes early.

use super::reader::Reader;
use super::schema::Context;
use crate::format::Parser;
use crate::format::record::role::FieldRole;
use crate::format::record::time::{Calendar, Time};
use crate::format::record::walk::VisitTime;
use crate::text::scan;

/// Gives `visit` the offset and the time of each record in `text`, which is whole lines.
pub fn walk(parser: &Parser, text: &str, visit: &mut VisitTime) {
    let context = Context::new(&parser.options);
    let mut reader = Reader::new(parser, &context);
    let has_usual_key = context.keys.get(FieldRole::Time).is_none();
    let mut offset = 0;
    for line in scan::lines(text) {
        let early = if has_usual_key { early_time(line, &context.calendar) } else { None };
        if !reader.continues(line)
            && let Some(time) = early.or_else(|| reader.read(line, |record| record.own_time())?)
            && visit(offset, time).is_break()
        {
            return;
        }
        offset += line.len();
    }
}

/// The time of a record that has a usual key for it, and only plain values before that. A record
/// that is cut off after its time has it too.
fn early_time(line: &str, calendar: &Calendar) -> Option<Time> {
    let mut rest = line.strip_prefix('{')?;
    loop {
        let key = take_string(&mut rest)?;
        rest = rest.strip_prefix(':')?.trim_ascii_start();
        let value = match rest.as_bytes().first()? {
            b'"' => take_string(&mut rest)?,
            b'{' | b'[' => return None,
            _ => {
                let value;
                (value, rest) = rest.split_at(scan::find_any(rest.as_bytes(), b",}")?);
                value
            }
        };
        if FieldRole::from_key(key) == Some(FieldRole::Time) {
            return Time::parse_in(value, calendar).filter(|time| time.span <= Time::MINUTE);
        }
        // A container's record may wrap one that has a time of its own.
        if key == "log" {
            return None;
        }
        rest = rest.strip_prefix(',')?.trim_ascii_start();
    }
}

/// Takes a string that has no escapes from the start of `text`.
#[inline(always)]
fn take_string<'a>(text: &mut &'a str) -> Option<&'a str> {
    let inside = text.strip_prefix('"')?;
    let (string, rest) = inside.split_at(scan::find_any(inside.as_bytes(), b"\"\\")?);
    *text = rest.strip_prefix('"')?;
    Some(string)
}

#[test]
fn the_times_are_those_of_the_records() {
    use std::ops::ControlFlow;

    use crate::format::{Checkpoint, Chunk, FormatId};

    let members = [
        r#""time":1773480005123"#,
        r#""ts": 1773480006.5"#,
        r#""@timestamp":"2026-03-14T09:30:07+01:00""#,
        r#""time":"soon""#,
        r#""time":12"#,
        r#""date":"2026-03-14 09:30:08""#,
        r#""req":{"time":1773480009}"#,
        r#""msg":"a \",\"time\":1773480010,""#,
        r#""level":30"#,
        r#""note":"}, é""#,
    ];
    crate::document::properties::for_seeds(300, |rng| {
        let mut text = String::new();
        for _ in 0..4 {
            let chosen: Vec<&str> =
                (0..rng.usize(..4)).filter_map(|_| rng.choice(members)).collect();
            let prefix = rng.choice(["", "", "web | "]).unwrap();
            text += &format!("{prefix}{{{}}}\n", chosen.join(rng.choice([",", ", "]).unwrap()));
        }
        let parser = Parser::new(FormatId::JSON_LOG);
        let mut expected = Vec::new();
        parser.walk_records(&Chunk::new(&Checkpoint::FIRST, None, text.as_bytes()), &[], |entry| {
            expected.extend(entry.time().map(|time| (entry.range.start, time)));
            ControlFlow::Continue(())
        });
        let mut found = Vec::new();
        walk(&parser, &text, &mut |offset, time| {
            found.push((offset, time));
            ControlFlow::Continue(())
        });
        assert_eq!(found, expected, "{text}");
    });
}
