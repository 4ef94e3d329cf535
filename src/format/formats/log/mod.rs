//! Logs. A JSON log has a record on each line, among lines of any other text. [`text`] has the rest.

mod container;
mod detect;
mod elements;
mod object;
mod reader;
mod roles;
pub mod rotation;
mod row;
pub mod sample;
mod schema;
mod text;

use std::ops::ControlFlow;

use crate::format::formats::records::{self, MAX_RECORD_BYTES};
use crate::format::model::chunk::{self, Checkpoint, Chunk, Cut};
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::{Builder, Kind, Margin};
use crate::format::parser::{Format, FormatInfo};
use crate::format::record::level::{self, Level};
use crate::format::record::role::FieldRole;
use crate::format::record::walk::{EntryKind, Walk};
use crate::format::record::{Field, Schema};
use crate::format::shared::lines;
use crate::format::{FormatState, Heading, ParseOptions, Parser, Sample};
use crate::text::{Controls, Style, scan};
pub use detect::{LineCounts, is_text_log};
use reader::Reader;
use row::RowWriter;
use schema::{Context, LogRecord, LogSchema};
pub use text::TextLog;
use text::cut::OpenRecord;

/// The JSON log format, also known as JSON Lines.
pub struct JsonLog;

impl Format for JsonLog {
    fn info(&self) -> &FormatInfo {
        &FormatInfo {
            names: &["jsonl", "ndjson"],
            extensions: &["jsonl", "ndjson"],
            controls: Controls::Source,
            ..FormatInfo::LINES
        }
    }

    fn learn(&self, options: &ParseOptions, sample: &mut dyn Sample) -> FormatState {
        let layout = container::learn(sample::head(sample), &options.log_keys);
        layout.map_or(FormatState::EMPTY, FormatState::new)
    }

    fn cut(
        &self,
        parser: &Parser,
        state: &mut Checkpoint,
        bytes: &[u8],
        target: usize,
    ) -> Option<Cut> {
        match parser.learned.get() {
            Some(layout) => text::cut::cut(parser, state, bytes, target, |line| {
                !container::continues(layout, line)
            }),
            None => {
                lines::cut(state, bytes, target, self.info().controls, |len| parser.writer(len))
            }
        }
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        let query = &parser.options.query;
        let matcher = query.matcher(&LogSchema);
        let context = Context::new(&parser.options);
        // Each line of a wrapped stack trace has a message of its own.
        let is_message =
            |name: &str| name == "log" || FieldRole::from_alias(name) == Some(FieldRole::Message);
        let tests_message = query.conditions.iter().any(|condition| is_message(&condition.field));
        records::parse(parser, chunk, builder, |builder, bytes, first_line| {
            let text = chunk::decode(bytes);
            let mut reader = Reader::new(parser, &context);
            let mut rows = RowWriter::default();
            let first_above =
                OpenRecord::at_start(parser, chunk).and_then(|open| open.lines().next());
            let mut is_above_shown =
                first_above.and_then(|line| reader.read(line, |it| matcher.matches(it)));
            for (line, number) in scan::lines(&text).zip(first_line..) {
                if line.len() > MAX_RECORD_BYTES {
                    records::write_source(builder, line, number);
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
                        write_record(parser, builder, &mut rows, record, line, number);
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

    fn fidelity(&self, _: &Parser, chunk: &Chunk) -> Fidelity {
        let mut has_escapes = false;
        for at in memchr::memchr2_iter(b'\\', 0x1b, chunk.bytes) {
            match &chunk.bytes[at..] {
                // It may stand in the middle of a word.
                [0x1b, ..] => return Fidelity::Unknown,
                [_, b'u', digits @ ..] if spells_plain_letter(digits) => return Fidelity::Unknown,
                [_, b'u', ..] => has_escapes = true,
                _ => {}
            }
        }
        let may_be_escaped = |word: &str| !word.is_ascii() || may_be_added(word);
        records::fidelity(chunk, if has_escapes { may_be_escaped } else { may_be_added })
    }

    fn has_records(&self) -> bool {
        true
    }

    fn walk_records(&self, parser: &Parser, chunk: &Chunk, walk: Walk) {
        let context = Context::new(&parser.options);
        records::walk(parser, &LogSchema, chunk, walk, |walker, bytes| {
            let text = chunk::decode(bytes);
            let mut reader = Reader::new(parser, &context);
            let mut lines = scan::lines(&text).peekable();
            let mut rest = &*text;
            while let Some(line) = lines.next() {
                let mut len = line.len();
                while let Some(more) = lines.next_if(|line| reader.continues(line)) {
                    len += more.len();
                }
                let source = &rest[..len];
                if line.len() > MAX_RECORD_BYTES {
                    walker.lines(EntryKind::TooLong, source)?;
                } else if rest.len() == text.len()
                    && chunk.start.offset > 0
                    && reader.continues(line)
                {
                    walker.lines(EntryKind::Continued, source)?;
                } else {
                    let visited = reader.read(line, |record| walker.record(source, record));
                    visited.unwrap_or_else(|| walker.lines(EntryKind::Text, source))?;
                }
                rest = &rest[len..];
            }
            ControlFlow::Continue(())
        });
    }

    fn field(&self, _: &Parser, name: &str) -> Result<Field<()>, String> {
        Ok(LogSchema.field(name)?.without_key())
    }

    fn validate(&self, parser: &Parser) -> Result<(), String> {
        parser.options.query.validate(&LogSchema)
    }
}

/// Writes a record as a row or as its source `line`. An error is a heading.
#[inline]
fn write_record(
    parser: &Parser,
    builder: &mut Builder,
    rows: &mut RowWriter,
    record: &LogRecord,
    line: &str,
    number: usize,
) {
    let start = builder.offset();
    let level = if parser.is_pretty() {
        let prefix = record.wrapper.unwrap_or(record).object.prefix;
        if !prefix.is_empty() {
            with_colors(builder, |b| records::write_text(b, prefix, Style::PLAIN));
            // This resolves a carriage return in the prefix.
            builder.offset();
        }
        let level = rows.write(builder, record, &parser.options.query.hidden);
        builder.end_block(Kind::Record, number, Margin::default());
        level
    } else {
        records::write_source(builder, line, number);
        record.own_level()
    };
    if level.is_some_and(Level::is_error) {
        builder.parsed.headings.push(Heading { start, level: 1 });
    }
}

/// Whether `word` may be part of a time, of an element's index or of a level's name.
fn may_be_added(word: &str) -> bool {
    word.len() <= 4 && word.bytes().all(|byte| byte.is_ascii_digit()) || level::is_in_a_name(word)
}

/// Whether the digits after a `\u` stand for what a search for ASCII letters or digits can match.
fn spells_plain_letter(digits: &[u8]) -> bool {
    let digit = |code: u32, byte: &u8| Some(code << 4 | char::from(*byte).to_digit(16)?);
    let letter = digits.iter().take(4).try_fold(0, digit).and_then(char::from_u32);
    letter.is_some_and(|c| c.is_ascii_alphanumeric() || matches!(c, '\u{17f}' | '\u{212a}'))
}

/// Writes text that is not part of a record. A program printed it, so it keeps its ANSI colours.
fn with_colors(builder: &mut Builder, write: impl FnOnce(&mut Builder)) {
    builder.writer.controls = Controls::Obeyed;
    write(builder);
    builder.writer.controls = Controls::Source;
}
