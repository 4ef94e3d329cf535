//! A chunk as the viewer keeps it: parsed, with what ties it to the source.

use std::hash::Hasher;
use std::sync::Mutex;

use super::colors::Colors;
use crate::format::{Chunk, ParsedChunk};
use crate::panics::lock;
use crate::text::scan;

/// A parsed chunk with its line offsets and its syntax colours. It does not depend on the width.
#[derive(Default)]
pub struct CachedChunk {
    pub chunk: u64,
    /// The chunk after it, unless it is the last.
    pub next: Option<u64>,
    pub parsed: ParsedChunk,
    /// Whether it starts in a line whose rows run on from the chunk before.
    pub is_joined: bool,
    /// Where each source line but its first starts, counted from its own start.
    pub line_starts: Vec<u32>,
    pub digest: u64,
    pub colors: Mutex<Colors>,
}

impl CachedChunk {
    /// The colours that still hold for `parsed`, a later parse of this chunk.
    fn colors_for(&self, parsed: &ParsedChunk) -> Colors {
        lock(&self.colors).kept(self.parsed.text.as_str(), parsed.text.as_str())
    }

    /// `before` is the same chunk as it was when less was known.
    pub fn new(chunk: &Chunk, parsed: ParsedChunk, before: Option<&CachedChunk>) -> CachedChunk {
        CachedChunk {
            chunk: chunk.start.offset,
            next: chunk.end.map(|end| end.offset),
            is_joined: chunk.start.overlap > 0,
            line_starts: scan::line_feeds(chunk.bytes).map(|at| at as u32 + 1).collect(),
            digest: CachedChunk::digest(chunk),
            colors: Mutex::new(before.map(|old| old.colors_for(&parsed)).unwrap_or_default()),
            parsed,
        }
    }

    pub fn digest(chunk: &Chunk) -> u64 {
        let mut hasher = rustc_hash::FxHasher::default();
        hasher.write(chunk.bytes);
        hasher.finish()
    }

    pub fn is_last(&self) -> bool {
        self.next.is_none()
    }

    /// The offset in the source at which its line `line` starts, or it does itself.
    pub fn offset_of_line(&self, line: usize) -> u64 {
        self.chunk + self.line_starts.iter().take(line).next_back().map_or(0, |&at| u64::from(at))
    }

    pub fn line_at(&self, offset: u64) -> usize {
        self.line_starts.partition_point(|&start| self.chunk + u64::from(start) <= offset)
    }

    /// The source line, from 0, of its line `line`.
    pub fn source_line(&self, line: usize) -> Option<u64> {
        Some(self.parsed.first_line? + line as u64)
    }
}
