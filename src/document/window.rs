//! A stretch of a source held in memory, read further as it is needed.

use std::io;
use std::ops::Range;

use crate::format::Checkpoint;
use crate::source::Source;

#[derive(Default)]
pub struct Window {
    start: u64,
    filled: usize,
    /// Kept at its greatest length, so that it is zeroed only once.
    buffer: Vec<u8>,
}

impl Window {
    /// How much past its target length is read to find a chunk's end at the first try.
    pub const SLACK_BYTES: u64 = 16 << 10;

    pub fn move_to(&mut self, start: u64) {
        (self.start, self.filled) = (start, 0);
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

    /// What [`crate::format::Chunk`] wants as its bytes, in a source of `size` bytes.
    pub fn chunk_bytes(
        &mut self,
        source: &Source,
        start: &Checkpoint,
        end: Option<&Checkpoint>,
        size: u64,
    ) -> io::Result<&[u8]> {
        let until = end.map_or(size.max(start.offset), |end| end.offset + u64::from(end.overlap));
        self.bytes(source, start.offset..until)
    }
}
