//! Bytes that are written once and then read at any offset, with little of them in memory.

use std::fs::File;
use std::io::{self, Write};

use super::file::read_at;

/// A buffer that keeps its first pieces in memory, and the rest in a temporary file.
pub struct SpillBuffer {
    memory: Vec<u8>,
    memory_limit: usize,
    file: Option<File>,
    len: u64,
}

impl SpillBuffer {
    pub fn new(memory_limit: usize) -> SpillBuffer {
        SpillBuffer { memory: Vec::new(), memory_limit, file: None, len: 0 }
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// Adds to the end. It must not be called after a read, which on Windows moves the file's cursor.
    pub fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        match &mut self.file {
            Some(file) => file.write_all(bytes)?,
            None if self.memory.len() + bytes.len() <= self.memory_limit => {
                self.memory.extend_from_slice(bytes)
            }
            None => self.file.insert(tempfile::tempfile()?).write_all(bytes)?,
        }
        self.len += bytes.len() as u64;
        Ok(())
    }

    /// Fills `buffer` from `offset`.
    pub fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let in_memory = self.memory.len() as u64;
        let kept = &self.memory[offset.min(in_memory) as usize..];
        let (front, back) = buffer.split_at_mut(kept.len().min(buffer.len()));
        front.copy_from_slice(&kept[..front.len()]);
        match &self.file {
            _ if back.is_empty() => Ok(()),
            Some(file) => read_at(file, offset.saturating_sub(in_memory), back),
            None => Err(io::ErrorKind::UnexpectedEof.into()),
        }
    }
}
