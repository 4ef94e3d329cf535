//! The [`Format`] trait, and the [`Parser`] through which the rest of the program uses a format.
//! This module knows none of the formats themselves.

use std::fmt;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::highlight::{self, language::Language};
use super::model::chunk::{self, Checkpoint, Chunk, Cut};
use super::model::fidelity::Fidelity;
use super::model::folds::Folds;
use super::model::parsed_chunk::{Builder, CodeRange, Heading, ParsedChunk};
use super::model::sample::Sample;
use super::model::state::FormatState;
use super::model::streaming::Streaming;
use super::record::Field;
use super::record::merged_log::{FILE_FIELD, MergedLog};
use super::record::query::RecordQuery;
use super::record::role::LogKeys;
use super::record::walk::{Entry, VisitTime, Walk};
use super::shared::lines::{self, CELL_BYTES};
use super::shared::man_styles::ManStyles;
use crate::text::visible::defuse;
use crate::text::{Controls, Palette, Style, StyleSpan, Tabs, Writer};

pub const DEFAULT_TAB_STOP: usize = 8;
pub const MAX_TAB_STOP: usize = 32;
const RECORDS_ADVICE: &str =
    "it needs a log with times or levels, a JSON object on each line, or --format csv or tsv";

/// The facts that hold for every document in a format.
pub struct FormatInfo {
    /// The names that `--format` takes. Messages use the first.
    pub names: &'static [&'static str],
    /// File extensions, in lower case.
    pub extensions: &'static [&'static str],
    pub chunking: Chunking,
    /// Whether lines are joined into paragraphs, which need a width even without a terminal.
    pub is_reflowed: bool,
    /// What becomes of control characters and escape sequences.
    pub controls: Controls,
    /// How tabs expand. `None` leaves it to the options.
    pub tabs: Option<Tabs>,
    /// Whether the private characters that protect a template's values are turned back into text.
    pub reads_stand_ins: bool,
}

impl FormatInfo {
    /// The defaults for a format that shows each source line as a line.
    pub const LINES: FormatInfo = FormatInfo {
        names: &[],
        extensions: &[],
        chunking: Chunking::Seekable,
        is_reflowed: false,
        controls: Controls::Obeyed,
        tabs: None,
        reads_stand_ins: false,
    };
}

/// How a format's source is cut into chunks.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Chunking {
    /// By [`lines::cut`], which can start anywhere. A chunk's text and rows must not depend on its
    /// checkpoint's line or style, since those may be guesses.
    Seekable,
    /// Each cut needs the one before, and is about this many bytes after it.
    Sequential(usize),
}

/// A document format. It has no state: what it needs to know is in the parser and the checkpoints.
///
/// Only `info` and `parse` are required. The other defaults suit a format of plain lines.
pub trait Format: Sync {
    fn info(&self) -> &FormatInfo;

    /// Whether input that has no name is in this format.
    fn recognizes(&self, _: &mut dyn Sample) -> bool {
        false
    }

    /// Finds what all chunks need to know about the document. It becomes [`Parser::learned`].
    fn learn(&self, _: &ParseOptions, _: &mut dyn Sample) -> FormatState {
        FormatState::EMPTY
    }

    /// Finds the end of the chunk that starts `bytes`, at `target` bytes or soon after, and advances
    /// the style and the open block of `state` to there. Returns `None` while the answer depends on
    /// bytes yet to come. The parser's options must not affect the answer.
    fn cut(
        &self,
        parser: &Parser,
        state: &mut Checkpoint,
        bytes: &[u8],
        target: usize,
    ) -> Option<Cut> {
        lines::cut(state, bytes, target, self.info().controls, |len| parser.writer(len))
    }

    /// Writes the chunk's text and blocks. A line that the chunk's end cuts gets no line feed.
    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder);

    /// How closely the chunk's text will follow its bytes. This must be much faster than parsing.
    fn fidelity(&self, _: &Parser, _: &Chunk) -> Fidelity {
        Fidelity::Unknown
    }

    /// Whether it is never syntax highlighted unless a language comes with it.
    fn is_plain_text(&self) -> bool {
        false
    }

    /// The chunk's headings, in order.
    fn headings(&self, _: &Parser, parsed: &ParsedChunk) -> Vec<Heading> {
        parsed.headings.clone()
    }

    /// Colours to lay over a chunk's text, in order. Counting and searching do without them.
    fn colors(&self, _: &Parser, _: &ParsedChunk) -> Vec<StyleSpan> {
        Vec::new()
    }

    /// The name, in the outline and the status line, of the heading that starts `text`.
    fn title(&self, text: &str) -> String {
        text.lines().next().unwrap_or_default().trim().into()
    }

    /// Whether the status line names the current section.
    fn has_sections(&self, _: &Parser) -> bool {
        false
    }

    /// Whether documents consist of records with fields, to which a [`RecordQuery`] applies.
    fn has_records(&self) -> bool {
        false
    }

    /// Whether its rendering leaves out the query's hidden fields.
    fn hides_fields(&self) -> bool {
        self.has_records()
    }

    /// Walks the chunk's records without rendering them. A format that has records feeds a
    /// [`Walker`](super::record::walk::Walker).
    fn walk_records(&self, _: &Parser, _: &Chunk, _: Walk) {}

    /// The same in any order, for a format in which that is faster.
    fn walk_records_unordered(&self, parser: &Parser, chunk: &Chunk, walk: Walk) {
        self.walk_records(parser, chunk, walk);
    }

    /// Gives `visit` the offset and the time of each record in whole lines of UTF-8, and says
    /// whether it has done so. A format does where that is faster than walking its records.
    fn walk_times(&self, _: &Parser, _: &str, _: &mut VisitTime) -> bool {
        false
    }

    /// How the values of the field with this name are read. The error says why there is none.
    fn field(&self, _: &Parser, name: &str) -> Result<Field<()>, String> {
        Err(format!("no records to have a field {name:?}; {RECORDS_ADVICE}"))
    }

    /// Checks the parser's query against the document. A format that has records passes its schema
    /// to [`RecordQuery::validate`].
    fn validate(&self, parser: &Parser) -> Result<(), String> {
        let Some(condition) = parser.options.query.conditions.first() else { return Ok(()) };
        Err(format!("no records for {:?} to match; {RECORDS_ADVICE}", condition.source))
    }

    /// The source lines, from 0, of a table's header. `None` if the document is not a table.
    fn header_lines(&self, _: &Parser) -> Option<Range<usize>> {
        None
    }

    /// Whether [`Format::path_at`] has answers.
    fn has_paths(&self) -> bool {
        false
    }

    /// The path, such as `.items[2].name`, of the value at an offset in the chunk's bytes.
    fn path_at(&self, _: &Parser, _: &Chunk, _: usize) -> Option<String> {
        None
    }

    /// How unfinished text is shown while it arrives. Without this, it waits for its chunk's end.
    fn streaming(&self) -> Option<&dyn Streaming> {
        None
    }

    /// The function that makes a template's value safe to put anywhere in a document.
    fn value_escape(&self) -> fn(&str) -> String {
        |text| defuse(text).into_owned()
    }
}

/// A handle to a format, with the language that highlights it. The registry hands these out.
#[derive(Clone, Copy)]
pub struct FormatId {
    implementation: &'static dyn Format,
    language: Option<Language>,
    /// For the source of a data file: the format that renders it, if the user has named that.
    data_format: Option<&'static dyn Format>,
}

impl FormatId {
    pub(super) const fn new(implementation: &'static dyn Format) -> FormatId {
        FormatId { implementation, language: None, data_format: None }
    }

    pub(super) fn with_language(self, language: Option<Language>) -> FormatId {
        FormatId { language, ..self }
    }

    pub(super) fn with_data_format(self, format: Option<FormatId>) -> FormatId {
        FormatId { data_format: format.map(|format| format.implementation), ..self }
    }

    /// The name that `--format` takes for it.
    pub fn name(self) -> &'static str {
        self.info().names[0]
    }

    pub fn info(self) -> &'static FormatInfo {
        self.implementation.info()
    }

    pub fn streaming(self) -> Option<&'static dyn Streaming> {
        self.implementation.streaming()
    }

    pub(super) fn language(self) -> Option<Language> {
        self.language
    }

    pub(super) fn data_format(self) -> Option<FormatId> {
        self.data_format.map(FormatId::new)
    }

    pub(super) fn recognizes(self, sample: &mut dyn Sample) -> bool {
        self.implementation.recognizes(sample)
    }

    pub fn has_records(self) -> bool {
        self.implementation.has_records()
    }

    pub(super) fn value_escape(self) -> fn(&str) -> String {
        self.implementation.value_escape()
    }

    fn is_plain_text(self) -> bool {
        self.language.is_none() && self.implementation.is_plain_text()
    }
}

impl PartialEq for FormatId {
    fn eq(&self, other: &FormatId) -> bool {
        self.info().names == other.info().names && self.language == other.language
    }
}

impl fmt::Debug for FormatId {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.language.map_or(self.name(), Language::name))
    }
}

/// What syntax highlighting is wanted for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Highlighting {
    Off,
    /// Any chunk, some time after the viewer shows it.
    Viewed,
    /// The start of a printed document, which is one chunk so that the grammar reads it in one go.
    Printed,
}

/// What the user has said about a table, in place of a guess.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TableOptions {
    pub delimiter: Option<u8>,
    /// The source line of the header, from 1. With 0 there is no header.
    pub header_row: Option<usize>,
}

/// The user's and the output's choices for parsing, which are the same whatever the format.
#[derive(Clone, Debug)]
pub struct ParseOptions {
    pub highlighting: Highlighting,
    /// Whether to pretty-print (`Some(true)`) or to show the source (`Some(false)`). With `None`,
    /// prose is rendered and data is not. Detection goes by this and by the query.
    pub pretty: Option<bool>,
    /// Whether a person is reading. Only then is a table that has no name recognized unasked.
    pub is_on_screen: bool,
    /// Whether plain text is a file's content, in which no control character may hide anything.
    pub is_file_content: bool,
    pub man_styles: ManStyles,
    pub query: Arc<RecordQuery>,
    /// Whether the records that fail the conditions are parsed too, so that they can be context.
    pub keeps_all_records: bool,
    pub folds: Arc<Folds>,
    /// Whether only the rows are wanted, so that the text inside folds need not be written.
    pub omits_folded_text: bool,
    pub table: TableOptions,
    pub log_keys: Arc<LogKeys>,
    /// Set for each of the logs within a merged document.
    pub merged_log: Option<Arc<MergedLog>>,
    /// Whether chunks are parsed from the first on, so that no checkpoint is a guess.
    pub is_read_in_order: bool,
    /// How tabs expand, in the formats that do not fix that themselves.
    pub tabs: Tabs,
    /// Whether ASCII arrows and rules are shown as symbols.
    pub patterns: bool,
    /// The styles that the output can show. Markdown falls back on symbols for the others.
    pub palette: Palette,
    /// Whether code blocks stay unwrapped, so that a program can read them.
    pub keeps_code_whole: bool,
    /// Whether a list's rows must not depend on its later items, which may come after those rows
    /// have scrolled away. Numbers are then not aligned, and spacing follows the source.
    pub has_stable_lists: bool,
    /// The time that doky's date command shows.
    pub start_date: chrono::DateTime<chrono::Utc>,
}

impl Default for ParseOptions {
    fn default() -> ParseOptions {
        ParseOptions {
            highlighting: Highlighting::Viewed,
            pretty: None,
            is_on_screen: false,
            is_file_content: false,
            man_styles: ManStyles::default(),
            query: Arc::default(),
            keeps_all_records: false,
            folds: Arc::default(),
            omits_folded_text: false,
            table: TableOptions::default(),
            log_keys: Arc::default(),
            merged_log: None,
            is_read_in_order: false,
            tabs: Tabs::Stops(DEFAULT_TAB_STOP),
            patterns: false,
            palette: Palette::Full,
            keeps_code_whole: false,
            has_stable_lists: false,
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
