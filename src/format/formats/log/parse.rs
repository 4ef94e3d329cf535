//! Writes a chunk of a JSON log: the records that meet the conditions, as rows or as their source.

use super::reader::Reader;
use super::row::RowWriter;
use super::schema::{Context, LogRecord, LogSchema};
use super::shapes::Shapes;
use super::skip::{LevelTest, RequiredText};
use super::text::cut::OpenRecord;
use crate::format::formats::records::{self, MAX_RECORD_BYTES};
use crate::format::model::chunk::{self, Chunk};
use crate::format::model::parsed_chunk::{Builder, Kind, Margin};
use crate::format::record::level::Level;
use crate::format::record::role::FieldRole;
use crate::format::{Heading, Parser};
use crate::text::{Controls, Style, scan};

pub fn parse(parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
    let options = &parser.options;
    let query = &options.query;
    let matcher = query.matcher(&LogSchema);
    let context = Context::new(options);
    // A wrapped text log's lines depend on those above them.
    let are_lines_independent = parser.learned.is_empty();
    let mut required = None;
    let mut level_test = None;
    if are_lines_independent {
        required = RequiredText::new(&matcher, options);
        level_test = LevelTest::new(&matcher, options);
    }
    if required.as_ref().is_some_and(|required| required.rules_out(chunk)) {
        return;
    }
    let uses_shapes = parser.is_pretty()
        && are_lines_independent
        && query.conditions.is_empty()
        && query.hidden.is_empty()
        && options.log_keys.is_empty();
    // Each line of a wrapped stack trace has a message of its own.
    let is_message =
        |name: &str| name == "log" || FieldRole::from_alias(name) == Some(FieldRole::Message);
    let tests_message = query.conditions.iter().any(|condition| is_message(&condition.field));

    records::parse(parser, chunk, builder, |builder, bytes, first_line| {
        let text = chunk::decode(bytes);
        let mut level_test = level_test;
        let mut reader = Reader::new(parser, &context);
        let mut rows = RowWriter::default();
        let mut shapes = Shapes::default();
        let above = OpenRecord::at_start(parser, chunk).and_then(|open| open.lines().next());
        let mut is_above_shown = above.and_then(|line| reader.read(line, |it| matcher.matches(it)));
        for (line, number) in scan::lines(&text).zip(first_line..) {
            if line.len() > MAX_RECORD_BYTES {
                records::write_source(builder, line, number);
                continue;
            }
            if level_test.as_mut().is_some_and(|test| test.rules_out(line))
                || required.as_ref().is_some_and(|text| text.is_absent_from(line.as_bytes()))
            {
                continue;
            }
            let start = builder.offset();
            if uses_shapes
                && let Some(level) =
                    rows.write_shaped(builder, line, &mut shapes, &context.calendar)
            {
                builder.end_block(Kind::Record, number, Margin::default());
                mark_error(builder, start, Some(level));
                continue;
            }
            let continues = reader.continues(line);
            let write = |record: &LogRecord| {
                let is_shown = match is_above_shown {
                    Some(is_shown) if continues => {
                        is_shown || tests_message && matcher.matches(record)
                    }
                    _ => matcher.matches(record),
                };
                if !continues {
                    is_above_shown = Some(is_shown);
                }
                if is_shown {
                    let level = write_record(parser, builder, &mut rows, record, line, number);
                    mark_error(builder, start, level);
                }
                if uses_shapes && record.wrapper.is_none() {
                    shapes.learn(line, record.object, record.roles);
                }
            };
            if reader.read(line, write).is_some() || !query.conditions.is_empty() {
                continue;
            }
            if parser.is_pretty() {
                with_colors(builder, |b| records::write_source(b, line, number));
            } else {
                records::write_source(builder, line, number);
            }
        }
    });
}

/// Writes a record as a row or as its source `line`, and returns its level.
#[inline]
fn write_record(
    parser: &Parser,
    builder: &mut Builder,
    rows: &mut RowWriter,
    record: &LogRecord,
    line: &str,
    number: usize,
) -> Option<Level> {
    if !parser.is_pretty() {
        records::write_source(builder, line, number);
        return record.own_level();
    }
    let prefix = record.wrapper.unwrap_or(record).object.prefix;
    if !prefix.is_empty() {
        with_colors(builder, |b| records::write_text(b, prefix, Style::PLAIN));
        // This resolves a carriage return in the prefix.
        builder.offset();
    }
    let level = rows.write(builder, record, &parser.options.query.hidden);
    builder.end_block(Kind::Record, number, Margin::default());
    level
}

/// A log's errors are its headings.
#[inline]
fn mark_error(builder: &mut Builder, start: usize, level: Option<Level>) {
    if level.is_some_and(Level::is_error) {
        builder.parsed.headings.push(Heading { start, level: 1 });
    }
}

/// Writes text that is not part of a record. A program printed it, so it keeps its ANSI colours.
fn with_colors(builder: &mut Builder, write: impl FnOnce(&mut Builder)) {
    builder.writer.controls = Controls::Obeyed;
    write(builder);
    builder.writer.controls = Controls::Source;
}
