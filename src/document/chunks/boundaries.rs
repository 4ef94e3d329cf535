//! Where a document's chunks start and end: from the index, by extending it, or by seeking.
//!
//! Every function here takes `arrived`, the caller's last look at the source, and looks no further.
//! A chunk that has an end keeps it however the source grows. The last chunk has none.

use super::read_buffer::ReadBuffer;
use crate::document::{Document, ReadError};
use crate::format::{CELL_BYTES, Checkpoint, Chunk, LOOKAHEAD_BYTES};
use crate::panics::lock;

const CELL: u64 = CELL_BYTES as u64;

impl Document {
    /// The last checkpoint that the index has.
    pub fn frontier(&self) -> Checkpoint {
        lock(&self.index).frontier()
    }

    pub fn chunk_with_line(&self, line: u64) -> u64 {
        lock(&self.index).chunk_with_line(line)
    }

    /// The last indexed chunk whose checkpoint `is_before` something; see `Index::last_where`.
    pub fn last_chunk_where(&self, arrived: u64, is_before: impl Fn(&Checkpoint) -> bool) -> u64 {
        lock(&self.index).last_where(|at| at.offset <= arrived && is_before(at))
    }

    /// The start of the chunk that holds `offset`. `None` if only reading up to there can tell.
    pub fn start_around(&self, offset: u64, arrived: u64) -> Result<Option<Checkpoint>, ReadError> {
        let known = {
            let index = lock(&self.index);
            let (start, end) = index.around(offset);
            if start.offset == offset || end.is_some() || index.is_complete(arrived) {
                return Ok(Some(start));
            }
            start
        };
        if !self.parser.is_seekable() {
            return Ok(None);
        }
        let mut buffer = ReadBuffer::default();
        for cell in (known.offset / CELL + 1..=offset.min(arrived) / CELL).rev() {
            buffer.move_to(cell * CELL - 1);
            let start = self.seek(cell * CELL, &mut buffer, arrived)?;
            if let Some(start) = start.filter(|start| start.offset <= offset) {
                return Ok(Some(start));
            }
        }
        Ok(Some(known))
    }

    /// The source line that `chunk` starts on, if that is below `limit`. The index is extended no
    /// further than to that line.
    pub fn first_line_below(
        &self,
        chunk: u64,
        limit: u64,
        arrived: u64,
    ) -> Result<Option<u64>, ReadError> {
        let mut buffer = ReadBuffer::default();
        loop {
            let (start, _) = lock(&self.index).around(chunk);
            if start.line >= Some(limit) {
                return Ok(None);
            }
            if start.offset == chunk {
                return Ok(start.line);
            }
            buffer.move_before(start.offset);
            if self.end_of(&start, &mut buffer, arrived)?.is_none_or(|end| end.offset > chunk) {
                return Err(ReadError::Changed);
            }
        }
    }

    /// The checkpoint of a chunk that is known to exist.
    pub fn start_of(&self, chunk: u64, arrived: u64) -> Result<Checkpoint, ReadError> {
        let start = self.start_around(chunk, arrived)?;
        start.filter(|start| start.offset == chunk).ok_or(ReadError::Changed)
    }

    /// The first checkpoint at or after `cell`, found with nothing before it read. `buffer` starts
    /// before `cell`.
    pub fn seek(
        &self,
        cell: u64,
        buffer: &mut ReadBuffer,
        arrived: u64,
    ) -> Result<Option<Checkpoint>, ReadError> {
        if cell >= arrived {
            return Ok(None);
        }
        self.read_to_cut(cell - 1, 1, buffer, arrived, |bytes| self.parser.seek(cell, bytes))
    }

    /// Where the chunk at `start` ends, which is added to the index if that is next there.
    /// `buffer` starts no later than the chunk.
    pub fn end_of(
        &self,
        start: &Checkpoint,
        buffer: &mut ReadBuffer,
        arrived: u64,
    ) -> Result<Option<Checkpoint>, ReadError> {
        let is_indexed = start.line.is_some();
        if is_indexed {
            let index = lock(&self.index);
            let (_, end) = index.around(start.offset);
            if end.is_some() || index.is_complete(arrived) {
                return Ok(end);
            }
        }
        let target = self.parser.chunk_target(start);
        let cut = |bytes: &[u8]| self.parser.cut(start, bytes, target);
        let end = self.read_to_cut(start.offset, target, buffer, arrived, cut)?;
        if !is_indexed {
            return Ok(end);
        }
        let mut index = lock(&self.index);
        if index.frontier().offset == start.offset {
            index.extend(end, arrived);
        }
        Ok(index.around(start.offset).1)
    }

    /// Gives `cut` more and more bytes from `from` on, until it finds a cut that none can move.
    fn read_to_cut(
        &self,
        from: u64,
        target: usize,
        buffer: &mut ReadBuffer,
        arrived: u64,
        cut: impl Fn(&[u8]) -> Option<Checkpoint>,
    ) -> Result<Option<Checkpoint>, ReadError> {
        let mut reach = target as u64 + ReadBuffer::SLACK_BYTES;
        loop {
            let until = arrived.min(from + reach).max(from);
            let is_final = |end: &Checkpoint| {
                end.offset + u64::from(end.overlap) + LOOKAHEAD_BYTES as u64 <= until
            };
            let end = cut(buffer.bytes(&self.source, from..until)?).filter(is_final);
            if end.is_some() || until >= arrived {
                return Ok(end);
            }
            reach += reach.max(136 << 10);
        }
    }

    /// Reads one chunk by itself, and gives it to `work`.
    pub fn with_chunk<T>(
        &self,
        chunk: u64,
        arrived: u64,
        work: impl FnOnce(&Chunk) -> Result<T, ReadError>,
    ) -> Result<T, ReadError> {
        let start = self.start_of(chunk, arrived)?;
        let mut buffer = ReadBuffer::default();
        buffer.move_before(chunk);
        let end = self.end_of(&start, &mut buffer, arrived)?;
        let chunk = buffer.chunk(&self.source, &start, end.as_ref(), arrived)?;
        if chunk.fits_its_checkpoints() { work(&chunk) } else { Err(ReadError::Changed) }
    }
}
