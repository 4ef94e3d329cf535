//! Where filters meet records: the records that are context for a condition, and the records in
//! which a pattern is found.

use std::ops::{ControlFlow, Range};

use super::Filter;
use crate::format::{Chunk, Entry, EntryKind, Kind, ParsedChunk, Parser};
use crate::text::scan;

/// Finds the displayed text of a chunk's source, going forward only.
struct TextCursor<'a> {
    bytes: &'a [u8],
    /// An offset in the bytes, and its line.
    source: (usize, usize),
    block: usize,
    /// An offset in the text, and the source line that it shows.
    text: (usize, usize),
}

impl<'a> TextCursor<'a> {
    fn new(chunk: &Chunk<'a>) -> TextCursor<'a> {
        TextCursor { bytes: chunk.bytes, source: (0, 0), block: 0, text: (0, 0) }
    }

    /// Where the text starts that shows the line at `offset` of the bytes, or else a later line.
    fn seek(&mut self, parsed: &ParsedChunk, offset: usize) -> usize {
        let (from, line) = self.source;
        let wanted = line + scan::line_feeds(&self.bytes[from..offset]).count();
        self.source = (offset, wanted);
        let is_past_last_line = offset == self.bytes.len();
        while !is_past_last_line && let Some(block) = parsed.blocks.get(self.block) {
            if self.text.0 <= block.range.start {
                self.text = (block.range.start, block.line);
            }
            let (at, line) = self.text;
            if line >= wanted {
                return at;
            }
            let rest = &parsed.text.as_str().as_bytes()[at..block.range.end];
            let mut len = rest.len();
            if matches!(block.kind, Kind::Lines) {
                len = scan::find_any(rest, b"\n").map_or(len, |end| end + 1);
            }
            self.text = (at + len, line + 1);
            self.block += usize::from(len == rest.len());
        }
        parsed.text.len()
    }
}

/// What counts as one for context: where each starts in the chunk's bytes, and whether it passes
/// the conditions. In a log, a line that is no record is one too; in a table, it has no row.
pub(super) fn verdicts(parser: &Parser, chunk: &Chunk) -> Vec<(usize, bool)> {
    let is_table = !header_lines(parser).is_empty();
    let mut verdicts = Vec::new();
    let mut start = 0;
    parser.walk_records(chunk, &[], |entry| {
        let passes = match entry.kind {
            EntryKind::Text if is_table => return ControlFlow::Continue(()),
            EntryKind::TooLong => true,
            EntryKind::Continued => chunk.start.is_mid_line,
            _ => entry.matches(),
        };
        verdicts.push((start, passes));
        start = entry.range.end;
        ControlFlow::Continue(())
    });
    verdicts
}

/// The same with their ranges in `parsed`, which has every record, less their last line feeds.
pub(super) fn shown_verdicts(
    parser: &Parser,
    chunk: &Chunk,
    parsed: &ParsedChunk,
) -> Vec<(Range<usize>, bool)> {
    let verdicts = verdicts(parser, chunk);
    let ends = verdicts.iter().skip(1).map(|&(start, _)| start).chain([chunk.bytes.len()]);
    let mut cursor = TextCursor::new(chunk);
    let mut shown = Vec::new();
    let mut start = 0;
    for (&(_, passes), end) in verdicts.iter().zip(ends) {
        let end = cursor.seek(parsed, end);
        if start < end {
            let has_line_feed = parsed.text.as_str().as_bytes()[end - 1] == b'\n';
            shown.push((start..end - usize::from(has_line_feed), passes));
        }
        start = end;
    }
    shown
}

/// The source lines of a table's header, whether or not it is shown as a table.
pub(super) fn header_lines(parser: &Parser) -> Range<usize> {
    parser.with_options(|options| options.pretty = Some(true)).pinned_lines()
}

/// Tells of the records of one chunk, in order, whether a filter shows any of their lines.
pub struct PatternCheck<'a> {
    parsed: ParsedChunk,
    cursor: TextCursor<'a>,
}

impl<'a> PatternCheck<'a> {
    pub fn new(filter: &Filter, parser: &Parser, chunk: &Chunk<'a>) -> PatternCheck<'a> {
        let mut parsed = ParsedChunk::default();
        if !filter.rules_out(parser, chunk) {
            parsed = parser.parse(chunk);
        }
        let passes = |line: &Range<usize>| filter.is_met_by(filter.matched(&parsed, line.clone()));
        let shown = parsed.units().filter(passes).map(|line| line.start..line.end + 1).collect();
        parsed.shown = Some(shown);
        PatternCheck { parsed, cursor: TextCursor::new(chunk) }
    }

    pub fn passes(&mut self, entry: &Entry) -> bool {
        let start = self.cursor.seek(&self.parsed, entry.range.start);
        let end = self.cursor.seek(&self.parsed, entry.range.end);
        start < end && self.parsed.shows(start..end)
    }
}
