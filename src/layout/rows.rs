//! The sinks that count rows and keep them.

use std::ops::Range;

use super::{Part, RowInfo, Sink};

/// A sink that only counts rows.
#[derive(Default)]
pub struct Counter {
    pub rows: u64,
}

impl Sink for Counter {
    const DRAWS: bool = false;

    #[inline]
    fn part(&mut self, _: Part) {}

    #[inline]
    fn end_row(&mut self, _: RowInfo) {
        self.rows += 1;
    }
}

/// A sink that keeps the rows of one chunk.
#[derive(Debug, Default)]
pub struct Rows {
    parts: Vec<Part>,
    /// Each row, and where its parts end.
    rows: Vec<(RowInfo, usize)>,
}

impl Sink for Rows {
    fn part(&mut self, part: Part) {
        self.parts.push(part);
    }

    fn end_row(&mut self, row: RowInfo) {
        self.rows.push((row, self.parts.len()));
    }
}

impl Rows {
    pub fn count(&self) -> usize {
        self.rows.len()
    }

    pub fn info(&self, row: usize) -> Option<RowInfo> {
        self.rows.get(row).map(|(info, _)| *info)
    }

    pub fn parts(&self, row: usize) -> &[Part] {
        let start = row.checked_sub(1).map_or(0, |before| self.rows[before].1);
        &self.parts[start..self.rows[row].1]
    }

    pub fn is_blank(&self, row: usize) -> bool {
        self.parts(row).iter().all(|part| matches!(part, Part::Text(text) if text.is_empty()))
    }

    /// The first row of source line `line` or of a later one.
    pub fn first_from_line(&self, line: usize) -> Option<usize> {
        self.rows.iter().position(|(info, _)| info.line >= line)
    }

    /// The rows around `row` that start at its offset, as all those of one table row do.
    pub fn starting_like(&self, row: usize) -> Range<usize> {
        let start = self.info(row).map_or(usize::MAX, |info| info.start);
        self.rows.partition_point(|(info, _)| info.start < start)
            ..self.rows.partition_point(|(info, _)| info.start <= start)
    }

    /// The row that shows the text at `offset`, or else the last one that starts before it.
    pub fn showing(&self, offset: usize) -> usize {
        let last = self.rows.partition_point(|(info, _)| info.start <= offset).saturating_sub(1);
        self.starting_like(last).find(|&row| self.shows(row, offset)).unwrap_or(last)
    }

    /// If the text at `offset` is hidden, the first row after it (the row count if there is none).
    pub fn next_if_hidden(&self, offset: usize) -> Option<usize> {
        let is_shown = self.count() > 0 && self.shows(self.showing(offset), offset);
        (!is_shown).then(|| self.rows.partition_point(|(info, _)| info.start < offset))
    }

    fn shows(&self, row: usize, offset: usize) -> bool {
        let holds = |part: &Part| matches!(part, Part::Text(range) if range.contains(&offset));
        self.parts(row).iter().any(holds)
    }
}
