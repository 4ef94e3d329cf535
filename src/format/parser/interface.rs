//! The [`Format`] trait, which every format implements.

use std::ops::Range;

use super::{ParseOptions, Parser};
use crate::format::model::chunk::{Checkpoint, Chunk, Cut};
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::{Builder, Heading, ParsedChunk};
use crate::format::model::sample::Sample;
use crate::format::model::state::FormatState;
use crate::format::model::streaming::Streaming;
use crate::format::record::Field;
use crate::format::record::walk::{VisitTime, Walk};
use crate::format::shared::lines;
use crate::text::visible::defuse;
use crate::text::{Controls, StyleSpan, Tabs};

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
    /// [`Walker`](crate::format::record::walk::Walker).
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
