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

/// Checkpoints outlive a change to any field but `format`, `learned` and `highlighting`.
#[derive(Clone, Debug)]
pub struct Parser {
    pub format: FormatId,
    /// What the format has learned of the whole document.
    pub learned: FormatState,
    pub highlighting: Highlighting,
    /// Whether a rendering is asked for, or the source. With neither, prose is rendered and data is
    /// not. This and the selection have a say in the format.
    pub pretty: Option<bool>,
    pub selection: Arc<RecordQuery>,
    /// For the formats that leave this to the options.
    pub tabs: Tabs,
    pub patterns: bool,
    /// What the output can show. Markdown tells the rest by signs, and a link by its address.
    pub palette: Palette,
    /// Whether code among prose stays unwrapped, as a program that reads it needs.
    pub keeps_code_whole: bool,
    pub start_date: chrono::DateTime<chrono::Utc>,
}

impl Parser {
    pub fn new(format: FormatId) -> Parser {
        Parser {
            format,
            learned: FormatState::EMPTY,
            highlighting: Highlighting::Viewed,
            pretty: None,
            selection: Arc::default(),
            tabs: Tabs::Stops(DEFAULT_TAB_STOP),
            patterns: false,
            palette: Palette::Full,
            keeps_code_whole: false,
            start_date: chrono::Utc::now(),
        }
    }

    /// This parser's choices, for a document in `format`.
    pub fn fitted(&self, format: FormatId, sample: &mut dyn Sample) -> Parser {
        Parser { format, learned: format.syntax.learn(sample), ..self.clone() }
    }

    pub fn reads_like(&self, other: &Parser) -> bool {
        self.format == other.format && self.learned == other.learned
    }

    pub fn is_pretty(&self) -> bool {
        self.pretty == Some(true)
    }

    /// Takes over what a reader may have changed.
    pub fn choose_like(&mut self, other: &Parser) {
        (self.pretty, self.selection) = (other.pretty, other.selection.clone());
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
    pub fn objection(&self) -> Option<String> {
        self.format.syntax.objection(self)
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
        self.format.traits().chunking == Chunking::Seekable
            && self.highlighting != Highlighting::Printed
    }

    /// How long a chunk that starts at `start` should be: short enough to lay out between two keys.
    pub fn chunk_target(&self, start: &Checkpoint) -> usize {
        match self.format.traits().chunking {
            Chunking::Sequential(len) => len,
            _ if start.offset == 0
                && self.highlighting == Highlighting::Printed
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
        builder.passage.first_line = chunk.start.line;
        builder.passage.starts_mid_line = chunk.start.is_mid_line;
        builder.passage.fills_wrapped_rows = !self.format.traits().is_reflowed;
        if !chunk.lead.is_empty() {
            let mut writer = self.writer(chunk.lead.len());
            writer.write(&chunk::decode(chunk.lead));
            builder.passage.lead = writer.into_text().as_str().into();
        }
        self.format.syntax.parse(self, chunk, &mut builder);
        if chunk.end.is_none_or(|end| end.overlap == 0) {
            builder.passage.own_len = builder.offset();
        }
        builder.finish()
    }

    /// Parses like [`Parser::parse`], and ends the document as the viewer shows it: a final line
    /// feed yields one last empty row.
    pub fn parse_for_view(&self, chunk: &Chunk) -> ParsedChunk {
        let mut passage = self.parse(chunk);
        let ends_in_line_feed = chunk.bytes.last().is_none_or(|&byte| byte == b'\n');
        let is_wanted = !self.format.traits().is_reflowed || passage.blocks.is_empty();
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
        let traits = self.format.traits();
        let mut writer =
            Writer::new(capacity + 2, traits.tabs.unwrap_or(self.tabs), traits.controls);
        writer.reads_stand_ins = traits.reads_stand_ins;
        writer
    }

    pub(super) fn builder(&self, capacity: usize) -> Builder {
        Builder::new(self.writer(capacity))
    }

    /// Has all that is written highlighted as part of one source file.
    pub(super) fn color_as(&self, builder: &mut Builder, language: impl Fn() -> Option<Language>) {
        if self.highlighting != Highlighting::Off
            && let Some(language) = language()
        {
            let range = 0..builder.offset();
            builder.passage.code.push(CodeRange { range, language });
            builder.passage.is_all_code = true;
        }
    }
}
