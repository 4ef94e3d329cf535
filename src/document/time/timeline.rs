//! The times of a log's records, read at any offset: a scan, and on it a bisection.

use std::io;
use std::ops::{ControlFlow, Range};

use crate::format::{Checkpoint, Chunk, MAX_LINE_BYTES, Parser};
use crate::source::Source;
use crate::text::scan;

/// Threads and buffers write records a little out of order. A search by time allows for records
/// that are this far from their place.
pub const DISORDER_BYTES: u64 = 8 << 10;
/// The first read of a scan that may soon stop. Each further read is twice as long.
const PROBE_BYTES: usize = 1 << 10;
const MAX_READ_BYTES: usize = 2 * MAX_LINE_BYTES;

/// Where a record that has a time starts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stamp {
    pub offset: u64,
    /// Nanoseconds since 1970.
    pub time: i128,
}

/// The first `len` bytes of a source, seen as a series of times. Its format must be able to seek.
#[derive(Clone, Copy)]
pub struct Timeline<'a> {
    source: &'a Source,
    parser: &'a Parser,
    len: u64,
}

impl<'a> Timeline<'a> {
    pub fn new(source: &'a Source, parser: &'a Parser, len: u64) -> Timeline<'a> {
        Timeline { source, parser, len }
    }

    /// The stamps in `range`, which may start and end anywhere.
    pub fn stamps(&self, range: Range<u64>) -> io::Result<Vec<Stamp>> {
        let mut stamps = Vec::new();
        self.scan(range.clone(), read_len(&range), |stamp| {
            stamps.push(stamp);
            ControlFlow::Continue(())
        })?;
        Ok(stamps)
    }

    pub fn first(&self, range: Range<u64>) -> io::Result<Option<Stamp>> {
        self.find(range, PROBE_BYTES, i128::MIN)
    }

    pub fn last(&self, range: Range<u64>) -> io::Result<Option<Stamp>> {
        let mut end = range.end;
        let mut step = PROBE_BYTES;
        while end > range.start {
            let start = end.saturating_sub(step as u64).max(range.start);
            if let Some(stamp) = self.stamps(start..end)?.pop() {
                return Ok(Some(stamp));
            }
            end = start;
            step = MAX_READ_BYTES.min(2 * step);
        }
        Ok(None)
    }

    /// The first record in `range` that is from `time` or later, by bisection. If the records are
    /// further out of order than [`DISORDER_BYTES`], it is the first of some run of such records.
    pub fn first_from(&self, range: Range<u64>, time: i128) -> io::Result<Option<Stamp>> {
        let mut end = range.end;
        loop {
            let low = self.bisect(range.start..end, time)?;
            let from = low.saturating_sub(DISORDER_BYTES).max(range.start);
            let expected = (low - from) as usize + 2 * PROBE_BYTES;
            match self.find(from..range.end, expected, time)? {
                // Earlier records have misled the bisection, and may have done so before.
                Some(found) if found.offset < low && from > range.start => end = found.offset,
                found => return Ok(found),
            }
        }
    }

    /// An offset shortly before the records reach `time`.
    fn bisect(&self, mut range: Range<u64>, time: i128) -> io::Result<u64> {
        while range.end - range.start > 2 * PROBE_BYTES as u64 {
            let middle = range.start.midpoint(range.end);
            if self.is_before(middle..range.end, time)? {
                range.start = middle;
            } else {
                range.end = middle;
            }
        }
        Ok(range.start)
    }

    /// Whether the log is still before `time` where `range` starts. Three records vote, so that a
    /// single wrong time decides nothing.
    fn is_before(&self, range: Range<u64>, time: i128) -> io::Result<bool> {
        let mut earlier = 0;
        let mut later = 0;
        self.scan(range, PROBE_BYTES, |stamp| {
            if stamp.time < time {
                earlier += 1;
            } else {
                later += 1;
            }
            if earlier.max(later) < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        Ok(earlier > later)
    }

    /// Scans for the first record from `time` or later.
    fn find(&self, range: Range<u64>, expected: usize, time: i128) -> io::Result<Option<Stamp>> {
        let mut found = None;
        self.scan(range, expected, |stamp| {
            if stamp.time < time {
                return ControlFlow::Continue(());
            }
            found = Some(stamp);
            ControlFlow::Break(())
        })?;
        Ok(found)
    }

    /// Gives `visit` the stamps in `range`, until it breaks. It is likely to need `expected` bytes.
    fn scan(
        &self,
        range: Range<u64>,
        expected: usize,
        mut visit: impl FnMut(Stamp) -> ControlFlow<()>,
    ) -> io::Result<()> {
        if !self.parser.has_records() {
            return Ok(());
        }
        // The byte before the range tells whether a line starts with it.
        let mut is_mid_line = range.start > 0;
        let mut at = range.start.saturating_sub(1);
        let mut step = expected;
        let mut buffer = Vec::new();
        let mut flow = ControlFlow::Continue(());
        while at < range.end.min(self.len) && flow.is_continue() {
            buffer.resize((self.len - at).min(step as u64) as usize, 0);
            self.source.read(at, &mut buffer)?;
            let is_last = at + buffer.len() as u64 == self.len;
            let mut start = 0;
            if is_mid_line {
                let line_end = memchr::memchr(b'\n', &buffer);
                is_mid_line = line_end.is_none();
                start = line_end.map_or(buffer.len(), |end| end + 1);
            }
            let mut end = if is_last { buffer.len() } else { scan::last_line_start(&buffer) };
            if start < end {
                let first =
                    Checkpoint { offset: at + start as u64, line: None, ..Checkpoint::FIRST };
                let chunk = Chunk::new(&first, None, &buffer[start..end]);
                self.parser.walk_times(&chunk, &mut |offset, time| {
                    let offset = first.offset + offset as u64;
                    if offset >= range.end {
                        return ControlFlow::Break(());
                    }
                    flow = visit(Stamp { offset, time: time.in_nanoseconds() });
                    flow
                });
            } else if end == 0 && step == MAX_READ_BYTES {
                // A line this long has no fields.
                is_mid_line = true;
                end = buffer.len();
            }
            at += end.max(start) as u64;
            step = MAX_READ_BYTES.min(2 * step);
        }
        Ok(())
    }
}

/// How much to read for all of `range`, with the rest of its last line.
fn read_len(range: &Range<u64>) -> usize {
    (range.end - range.start + PROBE_BYTES as u64).min(MAX_READ_BYTES as u64) as usize
}
