//! JSON: coloured, and indented unless it is so already. No token is changed.
//!
//! Minified JSON is cut before a token that starts a row, so its chunks hold whole rows although
//! they start in the middle of a line. Only a row too long for a chunk is cut as a long line is.

mod escapes;
mod folder;
mod headers;
mod members;
mod path;
mod rows;
mod source_map;
mod walk;

use std::ops::{ControlFlow, Range};

pub use escapes::{Unescaped, hides_plain_letters, unescape};
pub use members::{
    Located, Member, Members, count_before, member_at, members_in, string_text, value_len,
};
pub use path::{Path, Segment};
pub use walk::{MAX_DEPTH, is_scalar, word_len};

use crate::format::formats::records;
use crate::format::model::chunk::{self, Checkpoint, Chunk, Cut, MAX_LINE_BYTES, OVERLAP_BYTES};
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::{Builder, Diagnostic, DiagnosticKind};
use crate::format::model::sample::SAMPLE_BYTES;
use crate::format::parser::{Chunking, Format, FormatInfo, Highlighting};
use crate::format::shared::lines;
use crate::format::{FormatState, ParseOptions, Parser, Sample};
use crate::text::{Controls, Palette, scan};
use folder::Folder;
use headers::headers_len;
use rows::RowWriter;
use source_map::SourceMap;
use walk::{PackedWalker, Token, Visitor, Walker};

/// Its rows take several times as much. Twice this, and the allocator returns their memory
/// to the system after each.
const CHUNK_BYTES: usize = 32 << 10;

/// The JSON format.
pub struct Json;

/// What is learned from the start of a document.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Shape {
    /// Whether it is indented already, or is no array or object.
    keeps_lines: bool,
    /// The length of the HTTP headers before it.
    body_start: u64,
}

impl Shape {
    fn from_parser(parser: &Parser) -> Shape {
        parser.learned.get().copied().unwrap_or_default()
    }
}

/// Whether `parser` shows JSON on other lines than its source has.
pub fn is_reindented(parser: &Parser) -> bool {
    parser.has_paths() && !Shape::from_parser(parser).keeps_lines
}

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
    fn at(parser: &Parser, checkpoint: &Checkpoint) -> State {
        let resume = |saved: &Saved| State { walker: saved.walker.resume(), column: saved.column };
        let mut state = checkpoint.open.get().map(resume).unwrap_or_default();
        state.walker.move_to(checkpoint.offset, Shape::from_parser(parser).body_start);
        state
    }

    /// For the checkpoint after `bytes`, which its walker has been through.
    fn saved_after(mut self, bytes: &[u8]) -> FormatState {
        // The checkpoint has the offset, and the walker may have been stopped short of its own.
        self.walker.move_to(0, 0);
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
        let head = sample.head(SAMPLE_BYTES);
        let body_start = headers_len(head);
        let head = head[body_start..].trim_ascii_start();
        let is_indented =
            scan::line_feeds(head).any(|at| matches!(head[at + 1..], [b' ' | b'\t', ..]));
        let is_minified = matches!(head, [] | [b'{' | b'[', ..]) && !is_indented;
        FormatState::new(Shape { keeps_lines: !is_minified, body_start: body_start as u64 })
    }

    fn cut(
        &self,
        parser: &Parser,
        at: &mut Checkpoint,
        bytes: &[u8],
        target: usize,
    ) -> Option<Cut> {
        let mut state = State::at(parser, at);
        // The pieces are walked apart, as they are parsed.
        let head = at.overlap as usize;
        state.walker.walk(bytes.get(..head)?, false, &mut ());
        let cut = if !Shape::from_parser(parser).keeps_lines {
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
        let keeps_lines = Shape::from_parser(parser).keeps_lines;
        let mut state = State::at(parser, chunk.start);
        let is_cut = chunk.end.is_some_and(|end| end.overlap > 0);
        let folds = &*parser.options.folds;
        let continued = state.walker.containers().find(|&open| folds.is_folded(open));
        builder.parsed.starts_row = chunk.start.overlap == 0 || continued.is_some();
        // Printed output is filtered as it is written, as scripts expect.
        builder.parsed.has_escapes = parser.options.highlighting == Highlighting::Viewed;
        let omits_text = parser.options.omits_folded_text;
        if omits_text && let Some((container, end)) = continued.zip(chunk.end) {
            let after = State::at(parser, end).walker;
            let has_new_error = after.has_error != state.walker.has_error;
            if after.count_in(continued).is_some() && !has_new_error {
                return builder.parsed.folds.push(folder::continued_fold(container));
            }
        }
        builder.writer.is_input_clean = lines::is_clean(chunk.bytes, Controls::Source);
        let texts = chunk.pieces().map(chunk::decode);
        let source_map = SourceMap::new(chunk, &texts);
        let is_row_open = chunk.start.overlap > 0;
        let has_styles = parser.options.palette != Palette::Bare;
        let mut rows = RowWriter::new(builder, keeps_lines, has_styles, is_row_open);
        // Chunks that share an overlap must make the same text of it.
        let omits_text = omits_text && !is_cut && chunk.start.overlap == 0;
        let mut folder = Folder::new(&mut rows, folds, &source_map, continued, omits_text);
        for (index, text) in texts.iter().enumerate() {
            let is_closed = index == 1 && !is_cut;
            folder.rows().start_piece(text);
            if folds.is_empty() {
                state.walker.walk(text.as_bytes(), is_closed, folder.rows());
            } else {
                state.walker.walk(text.as_bytes(), is_closed, &mut folder);
            }
            folder.rows().flush();
        }
        let end_offset = chunk.start.offset + chunk.bytes.len() as u64;
        let found = folder.finish(chunk.end.is_none().then_some((&state.walker, end_offset)));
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
        if !is_cut {
            builder.parsed.own_len = builder.offset();
        }
        folder::attach(found, builder.writer.text().as_str(), &mut builder.parsed);
        if source_map.has_shifts() {
            for anchor in &mut builder.parsed.anchors {
                anchor.source = source_map.offset_in_chunk(anchor.source as usize) as u32;
            }
        }
    }

    fn fidelity(&self, _: &Parser, chunk: &Chunk) -> Fidelity {
        if hides_plain_letters(chunk.bytes) {
            return Fidelity::Unknown;
        }
        records::fidelity(chunk, |_| false)
    }

    fn has_paths(&self) -> bool {
        true
    }

    fn path_at(&self, parser: &Parser, chunk: &Chunk, offset: usize) -> Option<String> {
        let mut walker = State::at(parser, chunk.start).walker;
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

/// Whether a document starts with HTTP headers, as from `curl -i`, and goes on with one JSON value.
pub fn is_reply(head: &[u8]) -> bool {
    let body_start = headers_len(head);
    body_start > 0 && matches!(likelihood(&head[body_start..]), Likelihood::OneValue)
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
