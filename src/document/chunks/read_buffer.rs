//! A range of a source held in memory, read further as it is needed.

use std::io;
use std::ops::Range;

use crate::format::{Checkpoint, Chunk, LEAD_BYTES};
use crate::source::Source;

/// A buffer of the source from `start` on. Ranges asked of it must not begin before that.
#[derive(Default)]
pub struct ReadBuffer {
    start: u64,
    filled: usize,
    /// Kept at its greatest length, so that it is zeroed only once.
    buffer: Vec<u8>,
}

impl ReadBuffer {
    /// How much past its target length is read to find a chunk's end at the first try.
    pub const SLACK_BYTES: u64 = 4 << 10;

    pub fn move_to(&mut self, start: u64) {
        self.start = start;
        self.filled = 0;
    }

    /// Moves to where it can give a chunk that starts at `offset` or later.
    pub fn move_before(&mut self, offset: u64) {
        self.move_to(offset.saturating_sub(LEAD_BYTES as u64));
    }

    pub fn bytes(&mut self, source: &Source, range: Range<u64>) -> io::Result<&[u8]> {
        let (from, to) = ((range.start - self.start) as usize, (range.end - self.start) as usize);
        if to > self.filled {
            if to > self.buffer.len() {
                self.buffer.resize(to, 0);
            }
            source.read(self.start + self.filled as u64, &mut self.buffer[self.filled..to])?;
            self.filled = to;
        }
        Ok(&self.buffer[from..to])
    }

    pub fn chunk<'a>(
        &'a mut self,
        source: &Source,
        start: &'a Checkpoint,
        end: Option<&'a Checkpoint>,
        arrived: u64,
    ) -> io::Result<Chunk<'a>> {
        let until =
            end.map_or(arrived.max(start.offset), |end| end.offset + u64::from(end.overlap));
        let lead_len = if start.overlap > 0 { start.offset.min(LEAD_BYTES as u64) } else { 0 };
        let bytes = self.bytes(source, start.offset - lead_len..until)?;
        let (lead, bytes) = bytes.split_at(lead_len as usize);
        let lead = &lead[crate::text::scan::last_line_start(lead)..];
        Ok(Chunk { start, end, bytes, lead })
    }
}
