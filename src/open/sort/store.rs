//! The result of a sort: the table's own title and header, and then its records in their new order.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use super::{SortProgress, temporary_file_error};
use crate::source::{
    Change, DetectedEncoding, Source, SourceStatus, SpillBuffer, Store, StreamState, describe_error,
};

/// Text is stored, and progress reported, in pieces of this size.
const PIECE_BYTES: usize = 256 << 10;

/// A sorted table while it is being written.
pub struct SortedText {
    store: SortedStore,
    /// What has not been stored yet of the text, and of its line numbers.
    text: Vec<u8>,
    lines: Vec<u8>,
    /// The last record of a file may have no line end, and gets this one.
    line_end: &'static [u8],
}

/// The store of a sorted table. It never changes, but passes on what makes its original grow.
pub struct SortedStore {
    original: Arc<Source>,
    text: SpillBuffer,
    /// For each line of the text, its line in the original, as eight bytes.
    lines: SpillBuffer,
}

impl SortedText {
    pub fn new(
        original: Arc<Source>,
        head: &[u8],
        memory_bytes: usize,
    ) -> Result<SortedText, String> {
        let text = SpillBuffer::new(memory_bytes);
        let lines = SpillBuffer::new(memory_bytes);
        let mut sorted = SortedText {
            store: SortedStore { original, text, lines },
            text: Vec::new(),
            lines: Vec::new(),
            line_end: if head.ends_with(b"\r\n") { b"\r\n" } else { b"\n" },
        };
        if !head.is_empty() {
            sorted.push(head, 0, &SortProgress::default())?;
        }
        Ok(sorted)
    }

    /// Adds a record that starts on `line` of the original.
    #[inline]
    pub fn push(
        &mut self,
        record: &[u8],
        line: u64,
        progress: &SortProgress,
    ) -> Result<(), String> {
        self.add(record, line);
        if !record.ends_with(b"\n") {
            self.add(self.line_end, line + bytecount::count(record, b'\n') as u64);
        }
        self.store_piece(progress)
    }

    /// Adds a record of any length, from where it is in the original.
    pub fn copy(
        &mut self,
        range: Range<u64>,
        mut line: u64,
        progress: &SortProgress,
    ) -> Result<(), String> {
        let mut buffer = vec![0; PIECE_BYTES];
        for offset in range.clone().step_by(PIECE_BYTES) {
            let piece = &mut buffer[..(range.end - offset).min(PIECE_BYTES as u64) as usize];
            self.store.original.read(offset, piece).map_err(|error| describe_error(&error))?;
            if offset + piece.len() as u64 == range.end {
                return self.push(piece, line, progress);
            }
            line = self.add(piece, line);
            self.store_piece(progress)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<SortedStore, String> {
        self.store_all()?;
        Ok(self.store)
    }

    /// Adds bytes that start on `line`, and returns the line that they end on.
    #[inline]
    fn add(&mut self, bytes: &[u8], line: u64) -> u64 {
        self.text.extend_from_slice(bytes);
        let end = line + bytecount::count(bytes, b'\n') as u64;
        for line in line..end {
            self.lines.extend_from_slice(&line.to_le_bytes());
        }
        end
    }

    #[inline]
    fn store_piece(&mut self, progress: &SortProgress) -> Result<(), String> {
        if self.text.len() < PIECE_BYTES {
            return Ok(());
        }
        progress.advance(self.text.len())?;
        self.store_all()
    }

    fn store_all(&mut self) -> Result<(), String> {
        self.store.text.append(&self.text).map_err(temporary_file_error)?;
        self.store.lines.append(&self.lines).map_err(temporary_file_error)?;
        self.text.clear();
        self.lines.clear();
        Ok(())
    }
}

impl Store for SortedStore {
    fn status(&self) -> SourceStatus {
        SourceStatus { arrived: self.text.len(), state: StreamState::Ended, revision: 1 }
    }

    fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.text.read(offset, buffer)
    }

    fn encoding(&self) -> DetectedEncoding {
        self.original.encoding()
    }

    fn can_grow(&self) -> bool {
        !self.original.is_final()
    }

    fn catch_up(&self) -> Change {
        self.original.catch_up()
    }

    fn await_next_writer(&self) {
        self.original.await_next_writer();
    }

    fn append(&self, text: &str) -> Result<(), String> {
        self.original.append(text)
    }

    fn unsorted(&self) -> Option<&Arc<Source>> {
        Some(&self.original)
    }

    fn unsorted_line(&self, line: u64) -> Option<u64> {
        let mut bytes = [0; 8];
        self.lines.read(line.checked_mul(8)?, &mut bytes).ok()?;
        Some(u64::from_le_bytes(bytes))
    }
}
