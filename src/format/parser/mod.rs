//! The [`Parser`], through which the rest of the program uses a [`Format`].
//! This module knows none of the formats themselves.

mod id;
mod interface;
mod options;

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

pub use id::FormatId;
pub use interface::{Chunking, Format, FormatInfo};
pub use options::{DEFAULT_TAB_STOP, Highlighting, MAX_TAB_STOP, ParseOptions, TableOptions};

use super::highlight::{self, language::Language};
use super::model::chunk::{self, Checkpoint, Chunk};
use super::model::fidelity::Fidelity;
use super::model::parsed_chunk::{Builder, CodeRange, Heading, ParsedChunk};
use super::model::sample::Sample;
use super::model::state::FormatState;
use super::record::Field;
use super::record::merged_log::FILE_FIELD;
use super::record::walk::{Entry, VisitTime, Walk};
use super::shared::lines::CELL_BYTES;
use crate::text::{Style, Writer};

/// A format set up for one document: it cuts the source into chunks and parses them.
///
/// Its checkpoints stay valid when any option changes, except `highlighting`.
#[derive(Clone, Debug)]
pub struct Parser {
    pub format: FormatId,
    /// What the format has learned from a sample of the document, such as a table's delimiter.
    pub learned: FormatState,
    pub options: ParseOptions,
    /// The rule by which detection chose the format, for the debug log.
    pub reason: &'static str,
}

impl Parser {
    /// Returns a parser with the default options that has seen no document yet.
    pub fn new(format: FormatId) -> Parser {
        Parser {
            format,
            learned: FormatState::EMPTY,
            options: ParseOptions::default(),
            reason: "it was given",
        }
    }

    /// Returns a parser for the same document with other options.
    pub fn with_options(&self, change: impl FnOnce(&mut ParseOptions)) -> Parser {
        let mut parser = self.clone();
        change(&mut parser.options);
        parser
    }

    /// Returns a parser with the same options for the sampled document, which is in `format`.
    pub fn for_document(&self, format: FormatId, sample: &mut dyn Sample) -> Parser {
        Parser {
            format,
            learned: format.implementation.learn(&self.options, sample),
            ..self.clone()
        }
    }

    /// Writes the format and the reason for it to the debug log.
    pub fn log_choice(&self) {
        log::debug!("format {} ({:?}), because {}", self.format.name(), self.format, self.reason);
    }

    /// Whether both have the same format and have learned the same.
    pub fn parses_like(&self, other: &Parser) -> bool {
        self.format == other.format && self.learned == other.learned
    }

    pub fn is_pretty(&self) -> bool {
        self.options.is_pretty()
    }

    /// Copies the options that the user can change in the viewer.
    pub fn copy_choices_from(&mut self, other: &Parser) {
        self.options.pretty = other.options.pretty;
        self.options.query = other.options.query.clone();
    }

    /// Whether [`Parser::walk_records`] finds anything.
    pub fn has_records(&self) -> bool {
        self.format.has_records()
    }

    /// Gives `visit` each record of the chunk, and what lies between them, until it breaks.
    /// [`Entry::value`] takes an index into `names`.
    pub fn walk_records(
        &self,
        chunk: &Chunk,
        names: &[String],
        mut visit: impl FnMut(&Entry) -> ControlFlow<()>,
    ) {
        self.format.implementation.walk_records(self, chunk, Walk { names, visit: &mut visit });
    }

    /// Like [`Parser::walk_records`], for work that needs no order within the chunk.
    pub fn walk_records_unordered(
        &self,
        chunk: &Chunk,
        names: &[String],
        mut visit: impl FnMut(&Entry) -> ControlFlow<()>,
    ) {
        let walk = Walk { names, visit: &mut visit };
        self.format.implementation.walk_records_unordered(self, chunk, walk);
    }

    /// Gives `visit` the offset and the time of each record in a chunk of whole lines.
    pub fn walk_times(&self, chunk: &Chunk, visit: &mut VisitTime) {
        let text = simdutf8::basic::from_utf8(chunk.bytes);
        if !text.is_ok_and(|text| self.format.implementation.walk_times(self, text, visit)) {
            self.walk_records(chunk, &[], |entry| {
                entry
                    .time()
                    .map_or(ControlFlow::Continue(()), |time| visit(entry.range.start, time))
            });
        }
    }

    /// How the values of the field with this name are read. The error says why there is none.
    pub fn field(&self, name: &str) -> Result<Field<()>, String> {
        self.format.implementation.field(self, name)
    }

    /// Whether it shows fields that can be hidden.
    pub fn has_fields(&self) -> bool {
        self.is_pretty() && self.format.implementation.hides_fields()
    }

    /// Whether [`Parser::path_at`] has answers.
    pub fn has_paths(&self) -> bool {
        self.format.implementation.has_paths()
    }

    /// Checks the query against the document, as far as that has been sampled.
    pub fn validate(&self) -> Result<(), String> {
        self.format.implementation.validate(self)?;
        self.options.query.counted.as_ref().map_or(Ok(()), |name| self.field(name).map(drop))
    }

    /// Whether it has records that can be read from any offset, as a table's cannot.
    pub fn is_log(&self) -> bool {
        self.has_records() && self.format.info().chunking == Chunking::Seekable
    }

    /// What the user calls its headings.
    pub fn heading_noun(&self) -> &'static str {
        if self.is_log() { "error" } else { "heading" }
    }

    /// Checks that the fields which are to be hidden would be. In the viewer that may wait for `x`.
    pub fn validate_hidden(&self) -> Result<(), String> {
        let is_label = |name: &str| self.is_merged() && name == FILE_FIELD;
        match self.options.query.hidden.iter().find(|name| !is_label(name)) {
            Some(name) if !self.has_fields() => Err(format!(
                "cannot hide {name:?}; only a pretty-printed JSON log or table has fields to hide"
            )),
            _ => Ok(()),
        }
    }

    pub fn is_table(&self) -> bool {
        self.format.implementation.header_lines(self).is_some()
    }

    /// The path, such as `.items[2].name`, of the value at an offset in the chunk's bytes.
    pub fn path_at(&self, chunk: &Chunk, offset: usize) -> Option<String> {
        self.format.implementation.path_at(self, chunk, offset)
    }

    /// Whether [`Parser::seek`] works.
    pub fn is_seekable(&self) -> bool {
        self.format.info().chunking == Chunking::Seekable
            && self.options.highlighting != Highlighting::Printed
    }

    /// How long a chunk that starts at `start` should be: short enough to lay out between two key presses.
    pub fn chunk_target(&self, start: &Checkpoint) -> usize {
        match self.format.info().chunking {
            Chunking::Sequential(len) => len,
            _ if start.offset == 0
                && self.options.highlighting == Highlighting::Printed
                && !self.format.is_plain_text() =>
            {
                highlight::MAX_PRINTED_BYTES
            }
            Chunking::Seekable => CELL_BYTES - (start.offset % CELL_BYTES as u64) as usize,
        }
    }

    /// The end of the chunk of about `target` bytes that starts `bytes`. `None` while the answer
    /// depends on bytes yet to come; if none come, `bytes` is the last chunk.
    pub fn cut(&self, start: &Checkpoint, bytes: &[u8], target: usize) -> Option<Checkpoint> {
        let mut end = start.clone();
        let target = target.max(start.overlap as usize + 1);
        let cut = self.format.implementation.cut(self, &mut end, bytes, target)?;
        end.offset += cut.len as u64;
        end.line = start.line.map(|line| line + chunk::count_lines(&bytes[..cut.len]) as u64);
        end.overlap = cut.overlap as u32;
        end.is_mid_line = bytes[cut.len - 1] != b'\n';
        Some(end)
    }

    /// The first checkpoint at or after `cell`, a multiple of [`CELL_BYTES`] above 0, from `bytes`
    /// that start one byte before that. Its line is unknown, and its style a guess.
    pub fn seek(&self, cell: u64, bytes: &[u8]) -> Option<Checkpoint> {
        let before = Checkpoint { offset: cell - 1, line: None, ..Checkpoint::FIRST };
        Some(Checkpoint { style: Style::PLAIN, ..self.cut(&before, bytes, 1)? })
    }

    /// Parses one chunk. A line that the chunk's end cuts gets no line feed.
    pub fn parse(&self, chunk: &Chunk) -> ParsedChunk {
        if !self.options.keeps_all_records {
            return self.parse_matching(chunk);
        }
        let unconditional =
            self.with_options(|options| Arc::make_mut(&mut options.query).conditions.clear());
        let mut parsed = unconditional.parse_matching(chunk);
        // Only a parse with the conditions can warn of how they read a value.
        if chunk.start.offset == 0 {
            parsed.diagnostics = self.parse_matching(chunk).diagnostics;
        }
        parsed
    }

    fn parse_matching(&self, chunk: &Chunk) -> ParsedChunk {
        let mut builder = self.builder(chunk.bytes.len());
        builder.writer.pen.style = chunk.start.style;
        builder.parsed.first_line = chunk.start.line;
        builder.parsed.starts_mid_line = chunk.start.is_mid_line;
        builder.parsed.fills_wrapped_rows = !self.format.info().is_reflowed;
        if !chunk.lead.is_empty() {
            let mut writer = self.writer(chunk.lead.len());
            writer.write(&chunk::decode(chunk.lead));
            builder.parsed.lead = writer.into_text().as_str().into();
        }
        self.format.implementation.parse(self, chunk, &mut builder);
        if chunk.end.is_none_or(|end| end.overlap == 0) {
            builder.parsed.own_len = builder.offset();
        }
        builder.finish()
    }

    /// Parses like [`Parser::parse`], and ends the document as the viewer shows it: a final line
    /// feed yields one last empty row.
    pub fn parse_for_view(&self, chunk: &Chunk) -> ParsedChunk {
        let mut parsed = self.parse(chunk);
        let ends_in_line_feed = chunk.bytes.last().is_none_or(|&byte| byte == b'\n');
        let is_wanted = !self.format.info().is_reflowed || parsed.blocks.is_empty();
        if chunk.end.is_none() && ends_in_line_feed && is_wanted {
            parsed.push_empty_line(chunk::count_lines(chunk.bytes));
        }
        parsed
    }

    pub fn fidelity(&self, chunk: &Chunk) -> Fidelity {
        self.format.implementation.fidelity(self, chunk)
    }

    /// The chunk's headings, in order.
    pub fn headings(&self, parsed: &ParsedChunk) -> Vec<Heading> {
        self.format.implementation.headings(self, parsed)
    }

    /// Adds the colours that only a screen gets, and that parsing has left out.
    pub fn tint(&self, parsed: &mut ParsedChunk) {
        if self.options.is_on_screen
            && self.is_pretty()
            && self.options.highlighting != Highlighting::Off
        {
            let colors = self.format.implementation.colors(self, parsed);
            if !colors.is_empty() {
                parsed.text.tint(colors);
            }
        }
    }

    /// What the heading at `start` of the chunk's text is called.
    pub fn title(&self, parsed: &ParsedChunk, start: usize) -> String {
        self.format.implementation.title(&parsed.text.as_str()[start..])
    }

    pub fn has_sections(&self) -> bool {
        self.format.implementation.has_sections(self)
    }

    /// The source lines that stay on top unless the user says otherwise: a table's header.
    pub fn pinned_lines(&self) -> Range<usize> {
        self.format.implementation.header_lines(self).unwrap_or_default()
    }

    pub(super) fn writer(&self, capacity: usize) -> Writer {
        let info = self.format.info();
        let mut writer =
            Writer::new(capacity + 2, info.tabs.unwrap_or(self.options.tabs), info.controls);
        writer.reads_stand_ins = info.reads_stand_ins;
        writer
    }

    pub(super) fn builder(&self, capacity: usize) -> Builder {
        Builder::new(self.writer(capacity))
    }

    /// Marks all the text written so far for highlighting, as part of one source file.
    pub(super) fn highlight_as(
        &self,
        builder: &mut Builder,
        language: impl Fn() -> Option<Language>,
    ) {
        if self.options.highlighting != Highlighting::Off
            && let Some(language) = language()
        {
            let range = 0..builder.offset();
            builder.parsed.code.push(CodeRange { range, language });
            builder.parsed.is_all_code = true;
        }
    }
}
