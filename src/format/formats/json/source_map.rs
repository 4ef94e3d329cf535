//! From offsets in a chunk's decoded text to offsets in the source. They differ after invalid UTF-8.

use std::borrow::Cow;

use crate::format::model::chunk::Chunk;

/// The places where decoding has changed the length of a chunk.
pub struct SourceMap {
    chunk_start: u64,
    /// The offsets in the text and in the chunk's bytes after each replacement character.
    shifts: Vec<(usize, usize)>,
}

impl SourceMap {
    /// `texts` are the chunk's pieces, decoded.
    pub fn new(chunk: &Chunk, texts: &[Cow<str>]) -> SourceMap {
        let mut shifts = Vec::new();
        if texts.iter().any(|text| matches!(text, Cow::Owned(_))) {
            let mut text_len = 0;
            let mut source_len = 0;
            for run in chunk.pieces().into_iter().flat_map(<[u8]>::utf8_chunks) {
                text_len += run.valid().len();
                source_len += run.valid().len() + run.invalid().len();
                if !run.invalid().is_empty() {
                    text_len += char::REPLACEMENT_CHARACTER.len_utf8();
                    shifts.push((text_len, source_len));
                }
            }
        }
        SourceMap { chunk_start: chunk.start.offset, shifts }
    }

    pub fn has_shifts(&self) -> bool {
        !self.shifts.is_empty()
    }

    /// The offset in the chunk's bytes of the token at `at` in its decoded text.
    pub fn offset_in_chunk(&self, at: usize) -> usize {
        let before = &self.shifts[..self.shifts.partition_point(|&(text, _)| text <= at)];
        before.last().map_or(at, |&(text, source)| source + at - text)
    }

    /// The same, counted from the start of the source.
    pub fn offset(&self, at: usize) -> u64 {
        self.chunk_start + self.offset_in_chunk(at) as u64
    }
}
