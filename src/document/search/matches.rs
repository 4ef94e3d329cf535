//! What a search's scans have found: which ranges they covered, and the chunks with matches.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::document::Direction;

/// The number of matches in each chunk that has been scanned. Chunks come in any order.
#[derive(Default)]
pub struct MatchCounts {
    /// The end of each range by its start. Both are chunk starts, and no two ranges touch.
    scanned: BTreeMap<u64, u64>,
    counts: BTreeMap<u64, u32>,
    total: u64,
}

impl MatchCounts {
    /// Takes in that a chunk has `count` matches.
    pub fn add(&mut self, chunk: Range<u64>, count: u32) {
        if self.range_around(chunk.start).is_some() {
            return;
        }
        let before = chunk.start.checked_sub(1).and_then(|last| self.range_around(last));
        let end = self.scanned.remove(&chunk.end).unwrap_or(chunk.end);
        self.scanned.insert(before.map_or(chunk.start, |before| before.start), end);
        if count > 0 {
            self.counts.insert(chunk.start, count);
            self.total += u64::from(count);
        }
    }

    fn range_around(&self, offset: u64) -> Option<Range<u64>> {
        let (&start, &end) = self.scanned.range(..=offset).next_back()?;
        (offset < end).then_some(start..end)
    }

    /// The first chunk from `chunk` on that is not scanned.
    pub fn scanned_from(&self, chunk: u64) -> u64 {
        self.range_around(chunk).map_or(chunk, |range| range.end)
    }

    /// The parts of `chunks` that are not scanned.
    pub fn gaps(&self, chunks: Range<u64>) -> Vec<Range<u64>> {
        let (mut gaps, mut start) = (Vec::new(), self.scanned_from(chunks.start));
        while start < chunks.end {
            let next = self.scanned.range(start..).next();
            gaps.push(start..next.map_or(chunks.end, |(&next, _)| next.min(chunks.end)));
            start = next.map_or(u64::MAX, |(_, &end)| end);
        }
        gaps
    }

    /// The nearest chunk with matches on one side of `edge`, a chunk's start. If the scans know of
    /// none, the error is how far they have covered that side.
    pub fn next(&self, edge: u64, direction: Direction) -> Result<u64, u64> {
        let (hit, reached) = match direction {
            Direction::Forward => {
                let end = self.scanned_from(edge);
                (self.counts.range(edge..end).next(), end)
            }
            Direction::Backward => {
                let range = edge.checked_sub(1).and_then(|last| self.range_around(last));
                let start = range.map_or(edge, |range| range.start);
                (self.counts.range(start..edge).next_back(), start)
            }
        };
        hit.map(|(&chunk, _)| chunk).ok_or(reached)
    }

    /// `None` until all before `chunk` is scanned.
    pub fn count_before(&self, chunk: u64) -> Option<u64> {
        let end = Some(self.scanned_from(0)).filter(|&end| end >= chunk)?;
        let sum = |chunks: Range<u64>| self.counts.range(chunks).map(|(_, &n)| u64::from(n)).sum();
        let before: u64 =
            if chunk < end / 2 { sum(0..chunk) } else { self.total - sum(chunk..u64::MAX) };
        Some(before)
    }

    /// The chunk of the match that has `index` others before it, and its index there. The error is
    /// the same for the first chunk that is not scanned, as if all later matches were in it.
    pub fn nth(&self, mut index: u64) -> Result<(u64, u64), (u64, u64)> {
        let end = self.scanned_from(0);
        for (&chunk, &count) in self.counts.range(..end) {
            let Some(rest) = index.checked_sub(count.into()) else { return Ok((chunk, index)) };
            index = rest;
        }
        Err((end, index))
    }
}
