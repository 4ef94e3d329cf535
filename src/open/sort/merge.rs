//! The second half of a sort: the runs are merged into one order.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::io;
use std::ops::Range;

use super::runs::{RecordHeader, Runs, compare_past_prefix, key_prefix};
use super::temporary_file_error;
use crate::source::SpillBuffer;

/// The buffers of all runs share this much, within the bounds for each.
const BUFFERS_BYTES: usize = 32 << 20;
const MIN_BUFFER_BYTES: usize = 4 << 10;
const MAX_BUFFER_BYTES: usize = 64 << 10;

/// Reads one run, a record at a time. Readers are ordered by their records, the earliest greatest,
/// so that a heap has it on top.
struct RunReader {
    prefix: u128,
    header: RecordHeader,
    buffer: Vec<u8>,
    /// Where the present record's key starts in the buffer.
    at: usize,
    /// The part of the run that is not in the buffer yet.
    unread: Range<u64>,
    buffer_bytes: usize,
}

impl RunReader {
    /// A reader that stands before the run's first record.
    fn new(run: Range<u64>, buffer_bytes: usize) -> RunReader {
        let header = RecordHeader { key_len: 0, source_len: 0, line: 0 };
        RunReader { prefix: 0, header, buffer: Vec::new(), at: 0, unread: run, buffer_bytes }
    }

    #[inline]
    fn key(&self) -> &[u8] {
        &self.buffer[self.at..][..self.header.key_len as usize]
    }

    #[inline]
    fn source(&self) -> &[u8] {
        &self.buffer[self.at + self.header.key_len as usize..][..self.header.source_len as usize]
    }

    fn record_len(&self) -> usize {
        self.header.key_len as usize + self.header.source_len as usize
    }

    /// Moves to the next record, and says whether there is one.
    #[inline]
    fn advance(&mut self, runs: &SpillBuffer) -> io::Result<bool> {
        self.at += self.record_len();
        self.fill(RecordHeader::BYTES, runs)?;
        let Some(&header) = self.buffer[self.at..].first_chunk() else { return Ok(false) };
        self.header = RecordHeader::from_bytes(header);
        self.at += RecordHeader::BYTES;
        self.fill(self.record_len(), runs)?;
        self.prefix = key_prefix(self.key());
        Ok(true)
    }

    /// Has the buffer hold the next `len` bytes, if the run has them.
    #[inline]
    fn fill(&mut self, len: usize, runs: &SpillBuffer) -> io::Result<()> {
        let kept = self.buffer.len() - self.at;
        if kept >= len {
            return Ok(());
        }
        let wanted = (len.max(self.buffer_bytes) - kept) as u64;
        let added = wanted.min(self.unread.end - self.unread.start);
        self.buffer.copy_within(self.at.., 0);
        self.buffer.resize(kept + added as usize, 0);
        self.buffer.shrink_to(self.buffer_bytes);
        self.at = 0;
        runs.read(self.unread.start, &mut self.buffer[kept..])?;
        self.unread.start += added;
        Ok(())
    }
}

impl Ord for RunReader {
    #[inline]
    fn cmp(&self, other: &RunReader) -> Ordering {
        (other.prefix.cmp(&self.prefix))
            .then_with(|| compare_past_prefix(other.key(), self.key()))
            .then(other.header.line.cmp(&self.header.line))
    }
}

impl PartialOrd for RunReader {
    #[inline]
    fn partial_cmp(&self, other: &RunReader) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for RunReader {
    fn eq(&self, other: &RunReader) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for RunReader {}

/// Gives `take` the source and the line of every record, in order.
pub fn merge(
    runs: &Runs,
    mut take: impl FnMut(&[u8], u64) -> Result<(), String>,
) -> Result<(), String> {
    let share = BUFFERS_BYTES / runs.ranges.len().max(1);
    let mut heap = BinaryHeap::new();
    for run in &runs.ranges {
        let buffer_bytes = share.clamp(MIN_BUFFER_BYTES, MAX_BUFFER_BYTES);
        // Boxed, because the heap moves its items about.
        let mut reader = Box::new(RunReader::new(run.clone(), buffer_bytes));
        if reader.advance(&runs.bytes).map_err(temporary_file_error)? {
            heap.push(reader);
        }
    }
    while let Some(mut first) = heap.peek_mut() {
        take(first.source(), first.header.line)?;
        if !first.advance(&runs.bytes).map_err(temporary_file_error)? {
            PeekMut::pop(first);
        }
    }
    Ok(())
}
