//! The order of merged records, and how to find a place in it without reading what comes before.
//!
//! The order is that of a plain merge: of each log's next record the earliest goes first, and at
//! equal times that of the log named first. Lines with no time stay with the record above them. So
//! a record counts as being no earlier than those before it in its log.
//!
//! Such a merge passes through a series of *cuts*, each an offset in every log. [`Span::cut_at`]
//! finds one from a record, by bisecting the other logs for its time. Halving a [`Span`] again and
//! again thus leads to any offset. Whatever the times are, every byte is on one side of a cut and
//! every log keeps its order; they only decide whether the cut is the plain merge's.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use super::log::Log;
use crate::document::time::timeline::{DISORDER_BYTES, Stamp};
use crate::format::Run;

/// A span of this size is merged in one go.
const LEAF_BYTES: u64 = if cfg!(test) { 32 << 10 } else { 384 << 10 };
/// With many logs it is larger, since each adds to the cost of a cut.
const LEAF_BYTES_PER_LOG: u64 = LEAF_BYTES / 8;

/// Whole lines of one log.
#[derive(Clone, Debug)]
pub struct Part {
    /// The log's index.
    pub log: usize,
    pub range: Range<u64>,
}

impl Part {
    fn len(&self) -> u64 {
        self.range.end - self.range.start
    }
}

/// What lies between two cuts: a part of each log, in the order that decides between equal times.
#[derive(Debug, Default)]
pub struct Span(Vec<Part>);

impl Span {
    pub fn new(parts: impl IntoIterator<Item = Part>) -> Span {
        let mut parts: Vec<Part> = parts.into_iter().filter(|part| part.len() > 0).collect();
        parts.shrink_to_fit();
        Span(parts)
    }

    pub fn parts(&self) -> &[Part] {
        &self.0
    }

    pub fn len(&self) -> u64 {
        self.0.iter().map(Part::len).sum()
    }

    /// Cuts it near the middle of its longest part. `None` if it is short, or has few records.
    pub(super) fn halve(&self, logs: &[Arc<Log>]) -> io::Result<Option<[Span; 2]>> {
        let count = self.0.len() as u64;
        let leaf_len = LEAF_BYTES.max(count * LEAF_BYTES_PER_LOG);
        if self.len() <= leaf_len {
            return Ok(None);
        }
        let mut long: Vec<usize> = (0..self.0.len()).collect();
        long.retain(|&index| self.0[index].len() > leaf_len / count);
        long.sort_by_key(|&index| Reverse(self.0[index].len()));
        for index in long {
            let Part { log, range } = &self.0[index];
            let timeline = logs[*log].timeline(range.end);
            let middle = range.start.midpoint(range.end);
            let record = match timeline.first(middle..range.end)? {
                Some(record) => Some(record),
                None => timeline.last(range.start + 1..middle)?,
            };
            if let Some(record) = record {
                let record = self.as_ordered(logs, index, record)?;
                return Ok(Some(self.split(&self.cut_at(logs, index, record)?)));
            }
        }
        Ok(None)
    }

    /// The start of it that is in order whatever the `unfinished` logs bring next. The last record
    /// of each is left out, since more of its lines may come.
    pub(super) fn settled(&self, logs: &[Arc<Log>], unfinished: &[usize]) -> io::Result<Span> {
        let mut lasts = Vec::new();
        for &log in unfinished {
            let Some(index) = self.0.iter().position(|part| part.log == log) else {
                return Ok(Span::default());
            };
            let range = self.0[index].range.clone();
            let Some(last) = logs[log].timeline(range.end).last(range)? else {
                return Ok(Span::default());
            };
            lasts.push((index, self.as_ordered(logs, index, last)?));
        }
        let earliest = lasts.iter().min_by_key(|(index, last)| (last.time, *index));
        let Some(&(index, record)) = earliest else { return Ok(Span(self.0.clone())) };
        let mut cut = self.cut_at(logs, index, record)?;
        for (index, last) in lasts {
            cut[index] = cut[index].min(last.offset);
        }
        let [settled, _] = self.split(&cut);
        Ok(settled)
    }

    /// A record of the part at `index`, with the time that it is ordered by.
    fn as_ordered(&self, logs: &[Arc<Log>], index: usize, record: Stamp) -> io::Result<Stamp> {
        let Part { log, range } = &self.0[index];
        let from = record.offset.saturating_sub(DISORDER_BYTES).max(range.start);
        let before = logs[*log].timeline(range.end).stamps(from..record.offset)?;
        let time = before.iter().map(|stamp| stamp.time).fold(record.time, i128::max);
        Ok(Stamp { time, ..record })
    }

    /// The cut just before `record`, which is in the part at `index`: an offset for each part.
    fn cut_at(&self, logs: &[Arc<Log>], index: usize, record: Stamp) -> io::Result<Vec<u64>> {
        let offset_in = |(other, Part { log, range }): (usize, &Part)| {
            if other == index {
                return Ok(record.offset);
            }
            let time = record.time + i128::from(other < index);
            let next = logs[*log].timeline(range.end).first_from(range.clone(), time)?;
            Ok(next.map_or(range.end, |next| next.offset))
        };
        self.0.iter().enumerate().map(offset_in).collect()
    }

    fn split(&self, cut: &[u64]) -> [Span; 2] {
        let side = |range: fn(&Range<u64>, u64) -> Range<u64>| {
            let part = |(part, &at): (&Part, &u64)| Part { range: range(&part.range, at), ..*part };
            Span::new(self.0.iter().zip(cut).map(part))
        };
        [side(|range, at| range.start..at), side(|range, at| at..range.end)]
    }

    /// Reads all of its times and merges it. `start` is its offset in the merged document.
    pub(super) fn runs(&self, logs: &[Arc<Log>], mut start: u64) -> io::Result<Vec<Run>> {
        let mut runs: Vec<Run> = Vec::new();
        let mut push = |log: usize, range: Range<u64>| {
            let len = range.end - range.start;
            match runs.last_mut() {
                Some(last) if last.log == log => last.len += len,
                _ if len > 0 => runs.push(Run { log, start, offset: range.start, len }),
                _ => {}
            }
            start += len;
        };
        let mut stamps = Vec::new();
        let mut heads = BinaryHeap::new();
        for (index, Part { log, range }) in self.0.iter().enumerate() {
            let timeline = logs[*log].timeline(range.end);
            let own = if self.0.len() > 1 { timeline.stamps(range.clone())? } else { Vec::new() };
            push(*log, range.start..own.first().map_or(range.end, |first| first.offset));
            heads.extend(own.first().map(|first| Reverse((first.time, index, 0))));
            stamps.push(own);
        }
        while let Some(mut head) = heads.peek_mut() {
            let Reverse((_, index, at)) = *head;
            let next = stamps[index].get(at + 1);
            let Part { log, range } = &self.0[index];
            push(*log, stamps[index][at].offset..next.map_or(range.end, |next| next.offset));
            match next {
                Some(next) => *head = Reverse((next.time, index, at + 1)),
                None => drop(PeekMut::pop(head)),
            }
        }
        Ok(runs)
    }
}
