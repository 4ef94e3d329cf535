//! A format with the choices that shape its text: what cuts a source and parses its chunks.

use std::ops::Range;
use std::sync::Arc;

use super::data::Shape;
use super::model::chunk::{self, Checkpoint, Chunk};
use super::model::parsed_chunk::Builder;
use super::registry::{Chunking, Fidelity};
use super::shared::lines::CELL_BYTES;
use super::{
    CodeRange, FormatId, FormatState, Heading, Language, ParsedChunk, RecordQuery, Sample,
    highlight,
};
use crate::text::{Palette, Style, Tabs, Writer};

pub const DEFAULT_TAB_STOP: usize = 8;
pub const MAX_TAB_STOP: usize = 32;

/// What syntax colours are wanted for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Highlighting {
    Off,
    /// Any chunk, some time after it is shown.
    Viewed,
    /// The start of the document, which is one chunk so that its grammar reads it in one go.
    Printed,
}

/// The user's and the output's choices for parsing, which are the same whatever the format.
#[derive(Clone, Debug)]
pub struct ParseOptions {
    pub highlighting: Highlighting,
    /// Whether to pretty-print (`Some(true)`) or to show the source (`Some(false)`). With `None`,
    /// prose is rendered and data is not. Detection goes by this and by the query.
    pub pretty: Option<bool>,
    pub query: Arc<RecordQuery>,
    /// How tabs expand, in the formats that do not fix that themselves.
    pub tabs: Tabs,
    /// Whether ASCII arrows and rules are shown as symbols.
    pub patterns: bool,
    /// The styles that the output can show. Markdown falls back on symbols for the others.
    pub palette: Palette,
    /// Whether code blocks stay unwrapped, so that a program can read them.
    pub keeps_code_whole: bool,
    /// The time that doky's date command shows.
    pub start_date: chrono::DateTime<chrono::Utc>,
}

impl Default for ParseOptions {
    fn default() -> ParseOptions {
        ParseOptions {
            highlighting: Highlighting::Viewed,
            pretty: None,
            query: Arc::default(),
            tabs: Tabs::Stops(DEFAULT_TAB_STOP),
            patterns: false,
            palette: Palette::Full,
            keeps_code_whole: false,
            start_date: chrono::Utc::now(),
        }
    }
}

impl ParseOptions {
    pub fn is_pretty(&self) -> bool {
        self.pretty == Some(true)
    }
}

/// A format set up for one document: it cuts the source into chunks and parses them.
///
/// Its checkpoints stay valid when any option changes, except `highlighting`.
#[derive(Clone, Debug)]
pub struct Parser {
    pub format: FormatId,
    /// What the format has learned from a sample of the document, such as a table's delimiter.
    pub learned: FormatState,
    pub options: ParseOptions,
}

impl Parser {
    /// Returns a parser with the default options that has seen no document yet.
    pub fn new(format: FormatId) -> Parser {
        Parser { format, learned: FormatState::EMPTY, options: ParseOptions::default() }
    }

    /// Returns a parser for the same document with other options.
    pub fn with_options(&self, change: impl FnOnce(&mut ParseOptions)) -> Parser {
        let mut parser = self.clone();
        change(&mut parser.options);
        parser
    }

    /// Returns a parser with the same options for the sampled document, which is in `format`.
    pub fn for_document(&self, format: FormatId, sample: &mut dyn Sample) -> Parser {
        Parser { format, learned: format.syntax.learn(sample), options: self.options.clone() }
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

    /// Whether it shows fields that can be hidden.
    pub fn has_fields(&self) -> bool {
        self.is_pretty() && Shape::shown_by(self.format).is_some_and(|shape| shape != Shape::Json)
    }

    /// Whether [`Parser::path_at`] has answers.
    pub fn has_paths(&self) -> bool {
        Shape::shown_by(self.format) == Some(Shape::Json)
    }

    /// Why the selection does not fit the document, as far as it has been sampled.
    pub fn validate(&self) -> Result<(), String> {
        self.format.syntax.objection(self).map_or(Ok(()), Err)
    }

    pub fn is_table(&self) -> bool {
        self.format.syntax.header_lines(self).is_some()
    }

    /// Where in the document's structure an offset in the chunk's bytes lies.
    pub fn path_at(&self, chunk: &Chunk, offset: usize) -> Option<String> {
        self.format.syntax.path_at(chunk, offset)
    }

    /// Whether [`Parser::seek`] works.
    pub fn is_seekable(&self) -> bool {
        self.format.info().chunking == Chunking::Seekable
            && self.options.highlighting != Highlighting::Printed
    }

    /// How long a chunk that starts at `start` should be: short enough to lay out between two keys.
    pub fn chunk_target(&self, start: &Checkpoint) -> usize {
        match self.format.info().chunking {
            Chunking::Sequential(len) => len,
            _ if start.offset == 0
                && self.options.highlighting == Highlighting::Printed
                && self.format != FormatId::TEXT =>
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
        let cut = self.format.syntax.cut(self, &mut end, bytes, target)?;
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

    /// A line that the chunk's end cuts is left without its line feed.
    pub fn parse(&self, chunk: &Chunk) -> ParsedChunk {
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
        self.format.syntax.parse(self, chunk, &mut builder);
        if chunk.end.is_none_or(|end| end.overlap == 0) {
            builder.parsed.own_len = builder.offset();
        }
        builder.finish()
    }

    /// Parses like [`Parser::parse`], and ends the document as the viewer shows it: a final line
    /// feed yields one last empty row.
    pub fn parse_for_view(&self, chunk: &Chunk) -> ParsedChunk {
        let mut passage = self.parse(chunk);
        let ends_in_line_feed = chunk.bytes.last().is_none_or(|&byte| byte == b'\n');
        let is_wanted = !self.format.info().is_reflowed || passage.blocks.is_empty();
        if chunk.end.is_none() && ends_in_line_feed && is_wanted {
            passage.push_empty_line(chunk::count_lines(chunk.bytes));
        }
        passage
    }

    pub fn fidelity(&self, chunk: &Chunk) -> Fidelity {
        self.format.syntax.fidelity(self, chunk)
    }

    /// The passage's headings, in order.
    pub fn headings(&self, passage: &ParsedChunk) -> Vec<Heading> {
        self.format.syntax.headings(passage)
    }

    /// What the heading at `start` of the passage's text is called.
    pub fn title(&self, passage: &ParsedChunk, start: usize) -> String {
        self.format.syntax.title(&passage.text.as_str()[start..])
    }

    pub fn has_sections(&self) -> bool {
        self.format.syntax.has_sections(self)
    }

    /// The source lines that stay on top unless the reader says otherwise: a table's header.
    pub fn pinned_lines(&self) -> Range<usize> {
        self.format.syntax.header_lines(self).unwrap_or_default()
    }

    pub(super) fn writer(&self, capacity: usize) -> Writer {
        let traits = self.format.info();
        let mut writer =
            Writer::new(capacity + 2, traits.tabs.unwrap_or(self.options.tabs), traits.controls);
        writer.reads_stand_ins = traits.reads_stand_ins;
        writer
    }

    pub(super) fn builder(&self, capacity: usize) -> Builder {
        Builder::new(self.writer(capacity))
    }

    /// Has all that is written highlighted as part of one source file.
    pub(super) fn color_as(&self, builder: &mut Builder, language: impl Fn() -> Option<Language>) {
        if self.options.highlighting != Highlighting::Off
            && let Some(language) = language()
        {
            let range = 0..builder.offset();
            builder.parsed.code.push(CodeRange { range, language });
            builder.parsed.is_all_code = true;
        }
    }
}
