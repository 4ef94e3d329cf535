//! JSON: coloured, and indented unless it is so already. No token is changed.
//!
//! Minified JSON is cut before a token that starts a row, so its chunks hold whole rows although
//! they start in the middle of a line. Only a row too long for a chunk is cut as a long line is.

mod rows;
mod walk;

use std::ops::{ControlFlow, Range};

pub use walk::{MAX_DEPTH, is_scalar, word_len};

use crate::format::formats::records;
use crate::format::model::chunk::{self, Checkpoint, Chunk, Cut, MAX_LINE_BYTES, OVERLAP_BYTES};
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::{Builder, Diagnostic, DiagnosticKind};
use crate::format::model::sample::SAMPLE_BYTES;
use crate::format::parser::{Chunking, Format, FormatInfo};
use crate::format::shared::lines;
use crate::format::{FormatState, ParseOptions, Parser, Sample};
use crate::text::{Controls, Palette, scan};
use rows::RowWriter;
use walk::{PackedWalker, Token, Visitor, Walker};

/// Its rows take several times as much. Twice this, and the allocator returns their memory
/// to the system after each.
const CHUNK_BYTES: usize = 32 << 10;

/// The JSON format.
pub struct Json;

/// What is learned of a document that is indented already, or is no array or object.
#[derive(Debug, PartialEq)]
struct KeepsLines;

/// A [`State`] as a checkpoint keeps it.
#[derive(Debug, PartialEq)]
struct Saved {
    walker: PackedWalker,
    column: usize,
}

/// Where in the document's structure the parser is.
#[derive(Default)]
struct State {
    walker: Walker,
    /// The characters since the last line feed.
    column: usize,
}

impl State {
    fn at(checkpoint: &Checkpoint) -> State {
        let resume = |saved: &Saved| State { walker: saved.walker.resume(), column: saved.column };
        checkpoint.open.get().map(resume).unwrap_or_default()
    }

    /// For the checkpoint after `bytes`, which its walker has been through.
    fn saved_after(self, bytes: &[u8]) -> FormatState {
        FormatState::new(Saved {
            column: self.column_after(bytes),
            walker: PackedWalker::new(self.walker),
        })
    }

    fn column_after(&self, bytes: &[u8]) -> usize {
        let start = scan::last_line_start(bytes);
        bytecount::num_chars(&bytes[start..]) + if start == 0 { self.column } else { 0 }
    }
}

/// Stops at the first row that starts at or after an offset.
struct RowFinder {
    from: usize,
    found: Option<usize>,
}

impl Visitor for RowFinder {
    #[inline(always)]
    fn row(&mut self, at: usize, _: usize) -> ControlFlow<()> {
        if at < self.from {
            return ControlFlow::Continue(());
        }
        self.found = Some(at);
        ControlFlow::Break(())
    }
}

/// Stops after the first token that ends past an offset.
struct TokenFinder(usize);

impl Visitor for TokenFinder {
    fn token(&mut self, token: Token, range: Range<usize>, _: bool) -> ControlFlow<()> {
        let is_found = range.end > self.0 && token != Token::Blank;
        if is_found { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl Format for Json {
    fn info(&self) -> &FormatInfo {
        &FormatInfo {
            names: &["json"],
            extensions: &["json", "geojson", "har"],
            chunking: Chunking::Sequential(CHUNK_BYTES),
            controls: Controls::Source,
            ..FormatInfo::LINES
        }
    }

    fn learn(&self, _: &ParseOptions, sample: &mut dyn Sample) -> FormatState {
        let head = sample.head(SAMPLE_BYTES).trim_ascii_start();
        let is_indented =
            scan::line_feeds(head).any(|at| matches!(head[at + 1..], [b' ' | b'\t', ..]));
        let is_minified = matches!(head, [] | [b'{' | b'[', ..]) && !is_indented;
        if is_minified { FormatState::EMPTY } else { FormatState::new(KeepsLines) }
    }

    fn cut(
        &self,
        parser: &Parser,
        at: &mut Checkpoint,
        bytes: &[u8],
        target: usize,
    ) -> Option<Cut> {
        let mut state = State::at(at);
        // The pieces are walked apart, as they are parsed.
        let head = at.overlap as usize;
        state.walker.walk(bytes.get(..head)?, false, &mut ());
        let cut = if parser.learned.is_empty() {
            let reach = target + MAX_LINE_BYTES + OVERLAP_BYTES;
            let mut finder = RowFinder { from: target - head, found: None };
            let mut walker = state.walker.clone();
            walker.walk(&bytes[head..reach.min(bytes.len())], false, &mut finder);
            if let Some(len) = finder.found.map(|at| head + at) {
                at.open = State { walker, ..state }.saved_after(&bytes[..len]);
                return Some(Cut { len, overlap: 0 });
            }
            let len = chunk::cut_in_line(&bytes.get(..reach)?[..reach - OVERLAP_BYTES]);
            Cut { len, overlap: chunk::cut_in_line(&bytes[..reach]) - len }
        } else {
            chunk::cut_at_line(bytes, target)?
        };
        state.walker.walk(&bytes[head..cut.len], cut.overlap == 0, &mut ());
        at.open = state.saved_after(&bytes[..cut.len]);
        Some(cut)
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        builder.writer.is_input_clean = lines::is_clean(chunk.bytes, Controls::Source);
        let keeps_lines = !parser.learned.is_empty();
        let mut state = State::at(chunk.start);
        builder.parsed.starts_row = chunk.start.overlap == 0;
        let is_cut = chunk.end.is_some_and(|end| end.overlap > 0);
        let texts = chunk.pieces().map(chunk::decode);
        let is_row_open = chunk.start.overlap > 0;
        let has_styles = parser.options.palette != Palette::Bare;
        let mut rows = RowWriter::new(builder, keeps_lines, has_styles, is_row_open);
        for (index, text) in texts.iter().enumerate() {
            rows.start_piece(text);
            state.walker.walk(text.as_bytes(), index == 1 && !is_cut, &mut rows);
            rows.flush();
        }
        if chunk.end.is_none() {
            state.walker.finish(0, &mut rows);
        }
        let lacks_line_feed =
            if keeps_lines { chunk.ends_unterminated() } else { rows.is_row_open() && !is_cut };
        if let Some((at, cause)) = rows.finish(lacks_line_feed) {
            let text = texts.concat();
            let before = &text.as_bytes()[..at];
            let before = if at == text.len() { before.trim_ascii_end() } else { before };
            let line = chunk::count_lines(before);
            let column = state.column_after(before);
            builder.parsed.diagnostics.push(Diagnostic {
                line,
                column,
                kind: DiagnosticKind::Json(cause),
            });
        }
    }

    fn fidelity(&self, _: &Parser, chunk: &Chunk) -> Fidelity {
        records::fidelity(chunk, |_| false)
    }

    fn has_paths(&self) -> bool {
        true
    }

    fn path_at(&self, chunk: &Chunk, offset: usize) -> Option<String> {
        let mut walker = State::at(chunk.start).walker;
        walker.walk(chunk.bytes, true, &mut TokenFinder(offset));
        Some(walker.path())
    }
}

/// How likely a document is to be JSON, judging by its start.
pub enum Likelihood {
    /// One array or object, valid as far as it goes.
    OneValue,
    /// It starts like JSON, but has several values or an error.
    Likely,
    Unlikely,
}

/// Judges the start of a document.
pub fn likelihood(head: &[u8]) -> Likelihood {
    #[derive(Default)]
    struct TopRows(usize);

    impl Visitor for TopRows {
        fn row(&mut self, _: usize, depth: usize) -> ControlFlow<()> {
            self.0 += usize::from(depth == 0);
            ControlFlow::Continue(())
        }
    }

    let first_bytes: Vec<u8> =
        head.iter().copied().filter(|b| !b.is_ascii_whitespace()).take(3).collect();
    if !matches!(first_bytes[..], [b'{' | b'[', ..]) {
        return Likelihood::Unlikely;
    }
    let mut walker = Walker::default();
    let mut rows = TopRows::default();
    walker.walk(head, false, &mut rows);
    match first_bytes[..] {
        // Its first row and its last.
        _ if !walker.has_error && rows.0 <= 2 => Likelihood::OneValue,
        [b'{', b'"', ..] | [b'[', b'{', b'"'] => Likelihood::Likely,
        _ => Likelihood::Unlikely,
    }
}
