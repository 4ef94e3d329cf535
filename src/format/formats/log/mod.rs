//! JSON logs: a record a line, among lines of any other text.

mod record;
mod roles;
mod row;

use crate::format::Parser;
use crate::format::data::Condition;
use crate::format::model::chunk::{self, Chunk};
use crate::format::model::parsed_chunk::{Builder, Kind, Margin};
use crate::format::record::cut::{self, MAX_RECORD_BYTES};
use crate::format::record::level;
use crate::format::registry::{Fidelity, Format, FormatInfo};
use crate::format::shared::lines;
use crate::text::{Controls, Style, scan};
use record::Record;
use roles::{Lead, Roles, sort_of};
use row::RowWriter;

/// A logger's record this near the start makes a log, whatever follows.
const BANNER_LINES: usize = 5;

pub struct Log;

impl Format for Log {
    fn info(&self) -> &FormatInfo {
        &FormatInfo {
            names: &["jsonl", "ndjson"],
            extensions: &["jsonl", "ndjson"],
            controls: Controls::Source,
            ..lines::TRAITS
        }
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        cut::parse(parser, chunk, builder, |builder, bytes, first_line| {
            let text = chunk::decode(bytes);
            let (mut record, mut rows) = (Record::default(), RowWriter::default());
            let conditions = &parser.options.query.conditions;
            for (line, number) in scan::lines(&text).zip(first_line..) {
                if line.len() > MAX_RECORD_BYTES {
                    cut::put_source(builder, line, number);
                    continue;
                }
                let roles = record.read(line).then(|| Roles::of(&record));
                if !conditions.iter().all(|c| roles.is_some_and(|roles| holds(c, &record, roles))) {
                    continue;
                }
                match roles {
                    _ if !parser.is_pretty() => cut::put_source(builder, line, number),
                    None => as_printed(builder, |b| cut::put_source(b, line, number)),
                    Some(roles) => {
                        as_printed(builder, |b| cut::put(b, record.prefix, Style::PLAIN));
                        // This settles a carriage return in the prefix.
                        builder.offset();
                        rows.write(builder, &record, roles, &parser.options.query.hidden);
                        builder.end_block(Kind::Record, number, Margin::default());
                    }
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
        let may_be_escaped = |word: &str| !word.is_ascii() || is_made_up(word);
        cut::fidelity(chunk, if has_escapes { may_be_escaped } else { is_made_up })
    }

    fn objection(&self, parser: &Parser) -> Option<String> {
        parser.options.query.conditions.iter().find_map(|c| c.objection(sort_of(&c.field)))
    }
}

/// Whether `word` may be part of a time, of an element's index or of a level's name.
fn is_made_up(word: &str) -> bool {
    word.len() <= 4 && word.bytes().all(|byte| byte.is_ascii_digit()) || level::is_in_a_name(word)
}

/// Whether the digits after a `\u` stand for what a search for ASCII letters or digits can match.
fn spells_plain_letter(digits: &[u8]) -> bool {
    let digit = |code: u32, byte: &u8| Some(code << 4 | char::from(*byte).to_digit(16)?);
    let letter = digits.iter().take(4).try_fold(0, digit).and_then(char::from_u32);
    letter.is_some_and(|c| c.is_ascii_alphanumeric() || matches!(c, '\u{17f}' | '\u{212a}'))
}

/// What is no record is what a program printed, and keeps its colours.
fn as_printed(builder: &mut Builder, write: impl FnOnce(&mut Builder)) {
    builder.writer.controls = Controls::Obeyed;
    write(builder);
    builder.writer.controls = Controls::Source;
}

fn holds(condition: &Condition, record: &Record, roles: Roles) -> bool {
    let value = roles.resolve(record, &condition.field).map(|at| record.fields[at].value.decoded());
    condition.holds(value.as_deref(), sort_of(&condition.field))
}

/// What the first lines of a document are.
#[derive(Default)]
pub struct LineCounts {
    /// Those that are not blank.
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
    pub fn of(head: &[u8]) -> LineCounts {
        let text = chunk::decode(head);
        let (mut census, mut record) = (LineCounts::default(), Record::default());
        for line in scan::lines(&text).filter(|line| !line.trim().is_empty()) {
            if record.read(line) {
                let lead = Lead::of(&record, Roles::of(&record));
                let is_logged = lead.has_level() || lead.time.is_some();
                census.has_level |= lead.has_level();
                census.records += 1;
                census.logged += usize::from(is_logged);
                census.is_logged_early |= is_logged && census.lines < BANNER_LINES;
                census.bare += usize::from(!is_logged && record.prefix.is_empty());
                census.starts_with_record |= census.lines == 0 && record.prefix.is_empty();
            }
            census.lines += 1;
        }
        census
    }

    /// A banner or a crash may outnumber the records, but a manual that quotes one is no log.
    pub fn is_of_a_log(&self) -> bool {
        self.is_logged_early
            || self.logged > 0 && self.logged * 20 >= self.lines
            || self.bare > 1 && self.bare * 2 >= self.lines
    }
}
