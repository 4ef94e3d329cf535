//! JSON logs: a record a line, among lines of any other text.

mod elements;
mod object;
mod roles;
mod row;
mod schema;

use std::ops::ControlFlow;

use crate::format::Parser;
use crate::format::formats::records::{self, MAX_RECORD_BYTES};
use crate::format::model::chunk::{self, Chunk};
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::{Builder, Kind, Margin};
use crate::format::parser::{Format, FormatInfo};
use crate::format::record::walk::{EntryKind, Walk};
use crate::format::record::{Field, Schema, level};
use crate::text::{Controls, Style, scan};
use object::JsonObject;
use roles::{Headline, Roles};
use row::RowWriter;
use schema::{LogRecord, LogSchema};

/// A logger's record this near the start makes a log, whatever follows.
const BANNER_LINES: usize = 5;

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

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        records::parse(parser, chunk, builder, |builder, bytes, first_line| {
            let text = chunk::decode(bytes);
            let mut object = JsonObject::default();
            let mut rows = RowWriter::default();
            let query = &parser.options.query;
            let matcher = query.matcher(&LogSchema);
            for (line, number) in scan::lines(&text).zip(first_line..) {
                if line.len() > MAX_RECORD_BYTES {
                    records::write_source(builder, line, number);
                    continue;
                }
                let roles = object.read(line).then(|| Roles::new(&object));
                let is_shown = match roles {
                    Some(roles) => matcher.matches(&LogRecord { object: &object, roles }),
                    None => query.conditions.is_empty(),
                };
                if !is_shown {
                    continue;
                }
                if !parser.is_pretty() {
                    records::write_source(builder, line, number);
                } else if let Some(roles) = roles {
                    with_colors(builder, |b| records::write_text(b, object.prefix, Style::PLAIN));
                    // This resolves a carriage return in the prefix.
                    builder.offset();
                    rows.write(builder, &object, roles, &query.hidden);
                    builder.end_block(Kind::Record, number, Margin::default());
                } else {
                    with_colors(builder, |b| records::write_source(b, line, number));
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
        records::walk(parser, &LogSchema, chunk, walk, |walker, bytes| {
            let text = chunk::decode(bytes);
            let mut object = JsonObject::default();
            for line in scan::lines(&text) {
                if line.len() > MAX_RECORD_BYTES {
                    walker.lines(EntryKind::TooLong, line)?;
                } else if object.read(line) {
                    let record = LogRecord { object: &object, roles: Roles::new(&object) };
                    walker.record(line, &record)?;
                } else {
                    walker.lines(EntryKind::Text, line)?;
                }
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

/// Counts of the kinds of line at the start of a document, from which a log is detected.
#[derive(Default)]
pub struct LineCounts {
    /// The lines that are not blank.
    lines: usize,
    pub records: usize,
    /// The records that have a logger's keys.
    logged: usize,
    /// The other records that are all of their lines.
    bare: usize,
    pub starts_with_record: bool,
    pub has_level: bool,
    is_logged_early: bool,
}

impl LineCounts {
    pub fn new(head: &[u8]) -> LineCounts {
        let text = chunk::decode(head);
        let mut counts = LineCounts::default();
        let mut record = JsonObject::default();
        for line in scan::lines(&text).filter(|line| !line.trim().is_empty()) {
            if record.read(line) {
                let headline = Headline::new(&record, Roles::new(&record));
                let is_logged = headline.has_level() || headline.time.is_some();
                counts.has_level |= headline.has_level();
                counts.records += 1;
                counts.logged += usize::from(is_logged);
                counts.is_logged_early |= is_logged && counts.lines < BANNER_LINES;
                counts.bare += usize::from(!is_logged && record.prefix.is_empty());
                counts.starts_with_record |= counts.lines == 0 && record.prefix.is_empty();
            }
            counts.lines += 1;
        }
        counts
    }

    /// A banner or a crash may outnumber the records, but a manual that quotes one is no log.
    pub fn suggest_a_log(&self) -> bool {
        self.is_logged_early
            || self.logged > 0 && self.logged * 20 >= self.lines
            || self.bare > 1 && self.bare * 2 >= self.lines
    }
}
