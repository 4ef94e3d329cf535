//! Logs. A JSON log has a record on each line, among lines of any other text. [`text`] has the rest.

mod container;
mod detect;
mod elements;
mod object;
mod parse;
mod reader;
mod roles;
pub mod rotation;
mod row;
pub mod sample;
mod schema;
mod shapes;
mod skip;
#[cfg(test)]
mod tests;
mod text;
mod times;

use std::ops::ControlFlow;

use crate::format::formats::json::hides_plain_letters;
use crate::format::formats::records::{self, MAX_RECORD_BYTES};
use crate::format::model::chunk::{self, Checkpoint, Chunk, Cut};
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::Builder;
use crate::format::parser::{Format, FormatInfo};
use crate::format::record::level;
use crate::format::record::walk::{EntryKind, VisitTime, Walk};
use crate::format::record::{Field, Schema};
use crate::format::shared::lines;
use crate::format::{FormatState, ParseOptions, Parser, Sample};
use crate::text::{Controls, scan};
pub use detect::{LineCounts, is_text_log};
use reader::Reader;
use schema::{Context, LogSchema};
pub use text::TextLog;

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
        parse::parse(parser, chunk, builder);
    }

    fn fidelity(&self, _: &Parser, chunk: &Chunk) -> Fidelity {
        // An escape sequence may stand in the middle of a word.
        if memchr::memchr(0x1b, chunk.bytes).is_some() || hides_plain_letters(chunk.bytes) {
            return Fidelity::Unknown;
        }
        records::fidelity(chunk, may_be_added)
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

    fn walk_times(&self, parser: &Parser, text: &str, visit: &mut VisitTime) -> bool {
        times::walk(parser, text, visit);
        true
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
