//! Lines of JSON with folds in them. A fold ends its row, and whatever follows it on its last line
//! starts another.

use std::ops::Range;

use super::Sink;
use super::blocks::RowWriter;

/// The cells that are kept free after a fold's opening bracket, for `…]`.
const BRACKET_WIDTH: usize = 2;

/// A part of a line that is laid out as a line of its own.
#[derive(Clone, Copy, Default)]
pub struct Segment {
    pub indent: usize,
    /// The index of the fold that it ends at.
    pub fold: Option<u32>,
}

impl<S: Sink> RowWriter<'_, S> {
    /// Lays out what no fold hides of the line at `range`.
    pub(super) fn folded_line(&mut self, range: Range<usize>, line: usize, width: usize) {
        let mut start = range.start;
        let mut indent = 0;
        while let Some(fold) = self.parsed.folds.get(self.next_fold)
            && fold.hidden.start <= range.end
        {
            if fold.hidden.start > start {
                let segment = Segment { indent, fold: Some(self.next_fold as u32) };
                let room = width.saturating_sub(indent + BRACKET_WIDTH).max(1);
                self.segment(start..fold.hidden.start, line, room, segment);
            }
            if fold.hidden.end > range.end {
                return;
            }
            self.end_fold();
            start = fold.hidden.end;
            indent = (2 * fold.container.level).min(width / 2);
            if start == range.end {
                return;
            }
        }
        self.segment(start..range.end, line, width - indent, Segment { indent, fold: None });
    }

    /// Ends the folds that no line has got past, as at the end of a document that is cut off.
    pub(super) fn end_folds(&mut self) {
        while self.next_fold < self.parsed.folds.len() {
            self.end_fold();
        }
    }

    fn end_fold(&mut self) {
        let fold = &self.parsed.folds[self.next_fold];
        self.next_fold += 1;
        if let Some(end) = fold.end {
            self.sink.end_fold(fold.container, end.size);
            // Its comma may lie in the overlap, which the next chunk must then skip.
            self.skip_to(fold.hidden.end);
        }
    }
}
