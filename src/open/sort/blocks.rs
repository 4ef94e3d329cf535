//! Reads a table from start to end in blocks of whole records.

use std::io;
use std::ops::Range;

use crate::format::{Checkpoint, Parser};
use crate::source::Source;

/// How much past a block's length is read, at first, to find the end of a record.
const SLACK_BYTES: usize = 4 << 10;

/// A piece of the table that starts at a record.
pub struct Block {
    pub start: Checkpoint,
    pub len: u64,
    /// Whether it is one line that is too long to have cells. Its bytes have not been read then.
    pub is_too_long: bool,
}

/// The part of a table that has not been handed out yet.
pub struct Blocks<'a> {
    source: &'a Source,
    parser: &'a Parser,
    next: Checkpoint,
    end: u64,
    block_bytes: usize,
}

impl Block {
    pub fn range(&self) -> Range<u64> {
        self.start.offset..self.start.offset + self.len
    }
}

impl<'a> Blocks<'a> {
    pub fn new(source: &'a Source, parser: &'a Parser, end: u64, block_bytes: usize) -> Blocks<'a> {
        Blocks { source, parser, next: Checkpoint::FIRST, end, block_bytes }
    }

    /// Takes the title and the header, which are all the lines that start before `body_start`.
    pub fn take_head(&mut self, body_start: u64) -> io::Result<Vec<u8>> {
        let Some(last) = body_start.checked_sub(1) else { return Ok(Vec::new()) };
        let mut head = vec![0; self.line_end(last)? as usize];
        self.source.read(0, &mut head)?;
        self.next.offset = head.len() as u64;
        self.next.line = Some(bytecount::count(&head, b'\n') as u64);
        Ok(head)
    }

    /// Takes the next block, and leaves its bytes at the start of `buffer`.
    pub fn take(&mut self, buffer: &mut Vec<u8>) -> io::Result<Option<Block>> {
        let start = self.next.clone();
        let left = self.end.saturating_sub(start.offset);
        if left == 0 {
            return Ok(None);
        }
        let mut reach = self.block_bytes + SLACK_BYTES;
        self.next = loop {
            let len = left.min(reach as u64) as usize;
            buffer.resize(buffer.len().max(len), 0);
            self.source.read(start.offset, &mut buffer[..len])?;
            match self.parser.cut(&start, &buffer[..len], self.block_bytes) {
                Some(end) => break end,
                None if len as u64 == left => {
                    break Checkpoint { offset: self.end, ..start.clone() };
                }
                None => reach *= 2,
            }
        };
        let is_too_long = self.next.is_mid_line;
        if is_too_long {
            let offset = self.line_end(self.next.offset)?;
            self.next =
                Checkpoint { offset, line: start.line.map(|line| line + 1), ..start.clone() };
        }
        Ok(Some(Block { len: self.next.offset - start.offset, start, is_too_long }))
    }

    /// The end of the line that has the byte at `offset`.
    fn line_end(&self, mut offset: u64) -> io::Result<u64> {
        let mut buffer = vec![0; 16 * SLACK_BYTES];
        while offset < self.end {
            let len = (self.end - offset).min(buffer.len() as u64) as usize;
            self.source.read(offset, &mut buffer[..len])?;
            if let Some(at) = memchr::memchr(b'\n', &buffer[..len]) {
                return Ok(offset + at as u64 + 1);
            }
            offset += len as u64;
        }
        Ok(self.end)
    }
}
