//! The ways of moving among a document's rows.

use std::sync::Arc;

use crate::document::{Page, Pages, TextPos};
use crate::format::Container;

/// How many empty chunks one move may lay out before it leaves the rest to the count.
const MAX_PROBES: usize = 4;

/// A row of one layout. Unlike a row number, it can be named before the rows above it are counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct RowPos {
    pub chunk: u64,
    pub row: usize,
}

/// The result of looking for a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum RowLookup<T> {
    Found(T),
    /// It is not in what has arrived.
    PastEnd,
    /// The count has not got that far.
    Unknown,
}

impl Pages {
    /// The first chunk after `chunk` that has rows.
    fn chunk_after(&mut self, mut chunk: u64) -> RowLookup<u64> {
        for _ in 0..MAX_PROBES {
            let page = self.page(chunk);
            let Some(mut next) = page.cached.next else { return RowLookup::PastEnd };
            if let Some(fold) = page.cached.parsed.folds.last()
                && fold.end.is_none()
                && fold.container.start < next
            {
                next = next.max(self.chunk_with_member(Some(fold.container), u64::MAX));
                // Reading on from here would race the count through the fold.
                if next == self.document.frontier().offset && self.last_chunk().is_none() {
                    break;
                }
            }
            chunk =
                self.count.at(next).map_or(next, |at| self.count.with_row(at.rows_before).chunk);
            if self.page(chunk).rows.count() > 0 {
                return RowLookup::Found(chunk);
            }
        }
        RowLookup::Unknown
    }

    fn chunk_before(&mut self, mut chunk: u64) -> RowLookup<u64> {
        for _ in 0..MAX_PROBES {
            let before = match self.count.at(chunk).map(|total| total.rows_before) {
                Some(0) => return RowLookup::PastEnd,
                Some(rows_before) => Some(self.count.with_row(rows_before - 1).chunk),
                None => {
                    let fold = self.continued_fold(chunk);
                    self.chunk_around(fold.map_or(chunk - 1, |fold| fold.start))
                }
            };
            let Some(before) = before else { break };
            chunk = before;
            if self.page(chunk).rows.count() > 0 {
                return RowLookup::Found(chunk);
            }
        }
        RowLookup::Unknown
    }

    /// The folded container that `chunk` starts in.
    fn continued_fold(&mut self, chunk: u64) -> Option<Container> {
        if self.parser().options.folds.is_empty() {
            return None;
        }
        let page = self.page(chunk);
        page.cached.parsed.folds.first().filter(|fold| fold.is_continued).map(|fold| fold.container)
    }

    /// Up to `count` rows from `from` on, and whether they fall short because no more has arrived.
    pub fn rows_from(&mut self, from: RowPos, count: usize) -> (Vec<(Arc<Page>, usize)>, bool) {
        let (mut rows, mut at) = (Vec::with_capacity(count), from);
        loop {
            let page = self.page(at.chunk);
            let taken = (at.row..page.rows.count()).take(count - rows.len());
            rows.extend(taken.map(|row| (page.clone(), row)));
            if rows.len() == count {
                return (rows, false);
            }
            match self.chunk_after(at.chunk) {
                RowLookup::Found(chunk) => at = RowPos { chunk, row: 0 },
                lookup => return (rows, lookup == RowLookup::PastEnd),
            }
        }
    }

    /// As far as `count` rows on, or as far as can be got.
    pub fn forward(&mut self, from: RowPos, count: usize) -> RowPos {
        let (rows, _) = self.rows_from(from, count + 1);
        rows.last().map_or(from, |(page, row)| RowPos { chunk: page.chunk(), row: *row })
    }

    /// As far as `count` rows back, or as far as can be got.
    pub fn back(&mut self, mut from: RowPos, mut count: usize) -> RowPos {
        while count > from.row {
            let RowLookup::Found(chunk) = self.chunk_before(from.chunk) else {
                return RowPos { row: 0, ..from };
            };
            count -= from.row;
            from = RowPos { chunk, row: self.page(chunk).rows.count() };
        }
        RowPos { row: from.row - count, ..from }
    }

    /// The position just past the last row known to exist.
    pub fn known_end(&mut self) -> RowPos {
        let chunk = self.last_chunk().unwrap_or_else(|| self.document.frontier().offset);
        RowPos { chunk, row: self.page(chunk).rows.count() }
    }

    /// Whether the count can no longer move the rows of `chunk`.
    pub fn is_settled(&mut self, chunk: u64) -> bool {
        !self.page(chunk).cached.is_joined || self.count.at(chunk).is_some()
    }

    pub fn row_number(&self, position: RowPos) -> Option<u64> {
        Some(self.count.at(position.chunk)?.rows_before + position.row as u64)
    }

    /// The rows counted so far, and whether they are all that has arrived.
    pub fn row_total(&mut self) -> (u64, bool) {
        let total = self.count.frontier();
        if self.last_chunk() != Some(total.chunk) {
            return (total.rows_before, false);
        }
        (total.rows_before + self.page(total.chunk).rows.count() as u64, true)
    }

    pub fn row_at_number(&mut self, number: u64) -> RowLookup<RowPos> {
        // Asked first, since the count may get there at any moment.
        let frontier = self.count.frontier().chunk;
        let total = self.count.with_row(number);
        if total.chunk >= frontier && self.last_chunk() != Some(total.chunk) {
            return RowLookup::Unknown;
        }
        let row = usize::try_from(number - total.rows_before).unwrap_or(usize::MAX);
        if row < self.page(total.chunk).rows.count() {
            RowLookup::Found(RowPos { chunk: total.chunk, row })
        } else {
            RowLookup::PastEnd
        }
    }

    /// The highest source line, from 0, that is known to exist.
    pub fn known_line(&mut self) -> u64 {
        let frontier = self.document.frontier();
        let page = (self.last_chunk() == Some(frontier.offset)).then(|| self.page(frontier.offset));
        frontier.line.unwrap_or(0) + page.map_or(0, |page| page.cached.line_starts.len() as u64)
    }

    /// The row that shows the text at `pos`.
    pub fn row_at_text_pos(&mut self, TextPos { chunk, offset }: TextPos) -> RowPos {
        let page = self.page(chunk);
        let fold = page.cached.parsed.fold_hiding(offset);
        if offset < page.skip || fold.is_some_and(|fold| fold.is_continued) {
            self.back(RowPos { chunk, row: 0 }, 1)
        } else {
            RowPos { chunk, row: page.rows.showing(offset) }
        }
    }

    /// `pos` and its row, or if a filter hides it, the next row that is shown and its start.
    pub fn shown_from(&mut self, pos: TextPos) -> (RowPos, TextPos) {
        let page = self.page(pos.chunk);
        let next = self.filter().and_then(|_| page.rows.next_if_hidden(pos.offset));
        let Some(row) = next else {
            return (self.row_at_text_pos(pos), pos);
        };
        let position = RowPos { chunk: pos.chunk, row };
        let Some((page, row)) = self.rows_from(position, 1).0.pop() else {
            return (position, pos);
        };
        let next = RowPos { chunk: page.chunk(), row };
        (next, self.text_pos_of(next))
    }

    /// Where the text of `position`'s row starts.
    pub fn text_pos_of(&mut self, position: RowPos) -> TextPos {
        let row = self.page(position.chunk).rows.info(position.row);
        TextPos { chunk: position.chunk, offset: row.map_or(0, |row| row.start) }
    }
}
