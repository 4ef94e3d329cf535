//! Chunks: the pieces of a source that are parsed one at a time, and where they are cut.

use super::state::FormatState;
use crate::text::{Style, scan};

/// A longer line is parsed in pieces.
pub const MAX_LINE_BYTES: usize = 128 << 10;
pub const OVERLAP_BYTES: usize = 4 << 10;
/// A cut may move while fewer bytes than this follow it, as when they turn out to be an underline.
pub const LOOKAHEAD_BYTES: usize = 1 << 10;
/// How long a [`Chunk::lead`] is.
pub const LEAD_BYTES: usize = 1 << 10;

/// Where a chunk starts, with all that its parser must know of what came before. It says nothing
/// of the bytes that follow, which may have changed since.
#[derive(Clone, Debug, PartialEq)]
pub struct Checkpoint {
    pub offset: u64,
    /// Line feeds before the offset. `None` where what came before has not been read; the style
    /// and the open block are then guesses.
    pub line: Option<u64>,
    /// Not 0 where a line was cut: the chunk before also parses this many bytes of this one, so
    /// that a row or a match can cross the cut.
    pub overlap: u32,
    pub is_mid_line: bool,
    pub style: Style,
    /// The block that the offset lies in.
    pub open: FormatState,
}

impl Checkpoint {
    pub const FIRST: Checkpoint = Checkpoint {
        offset: 0,
        line: Some(0),
        overlap: 0,
        is_mid_line: false,
        style: Style::PLAIN,
        open: FormatState::EMPTY,
    };
}

/// A piece of the source, with the checkpoints at its ends. It is all that a format needs to parse it.
pub struct Chunk<'a> {
    pub start: &'a Checkpoint,
    /// `None` for the last chunk.
    pub end: Option<&'a Checkpoint>,
    /// From `start` to `end`, and the end's overlap.
    pub bytes: &'a [u8],
    /// Where the start has an overlap, the bytes just before it. Only a search needs them.
    pub lead: &'a [u8],
}

impl<'a> Chunk<'a> {
    pub fn new(start: &'a Checkpoint, end: Option<&'a Checkpoint>, bytes: &'a [u8]) -> Chunk<'a> {
        Chunk { start, end, bytes, lead: &[] }
    }

    /// The parts to parse one after the other: the overlap at the start, the middle, and the
    /// overlap past the end. Two chunks thus make the same text of the overlap they share.
    pub fn pieces(&self) -> [&[u8]; 3] {
        let overlap = self.end.map_or(0, |end| end.overlap as usize);
        let (own, beyond) = self.bytes.split_at(self.bytes.len() - overlap);
        let (head, middle) = own.split_at(own.len().min(self.start.overlap as usize));
        [head, middle, beyond]
    }

    /// False if its file has changed since it was cut, as far as its line feeds can tell.
    pub fn fits_its_checkpoints(&self) -> bool {
        let Some(end) = self.end else { return true };
        let own = &self.bytes[..self.bytes.len() - end.overlap as usize];
        let lines = self.start.line.zip(end.line).map(|(first, last)| last - first);
        own.ends_with(b"\n") != end.is_mid_line
            && lines.is_none_or(|n| n == count_lines(own) as u64)
    }

    /// Whether the document ends here, in a line that has no line feed.
    pub fn ends_unterminated(&self) -> bool {
        self.end.is_none() && self.bytes.last().is_some_and(|&byte| byte != b'\n')
    }
}

/// Where a chunk ends: its length, and how many more bytes it parses (see [`Checkpoint::overlap`]).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cut {
    pub len: usize,
    pub overlap: usize,
}

/// Cuts after the line that holds byte `target - 1`; before it if it is too long; and within it
/// if it is also the first. `None` while the answer depends on bytes yet to come.
pub fn cut_at_line(bytes: &[u8], target: usize) -> Option<Cut> {
    let from = target - 1;
    let line_start = scan::last_line_start(bytes.get(..from)?);
    let reach = line_start + MAX_LINE_BYTES + OVERLAP_BYTES;
    let rest = bytes.get(from..reach.min(bytes.len())).unwrap_or_default();
    if let Some(at) = memchr::memchr(b'\n', rest) {
        return Some(Cut { len: from + at + 1, overlap: 0 });
    }
    if bytes.len() < reach {
        return None;
    }
    if line_start > 0 {
        return Some(Cut { len: line_start, overlap: 0 });
    }
    let len = cut_in_line(&bytes[..MAX_LINE_BYTES]);
    Some(Cut { len, overlap: cut_in_line(&bytes[..reach]) - len })
}

/// A place near the end of `bytes` that is inside no character, escape sequence or doky mark.
pub fn cut_in_line(bytes: &[u8]) -> usize {
    let mut near_end = (bytes.len() - OVERLAP_BYTES / 2..bytes.len() - 1).rev();
    let starts_mark = |&at: &usize| match bytes[at..] {
        [0x1b, next, ..] => next != b'\\',
        [b'@', b'{', ..] => bytes[at - 1] != b'}',
        _ => false,
    };
    let is_clear = |&at: &usize| {
        bytes[at] & 0xc0 != 0x80 && bytes[at] != 0x08 && !b"`\r\x08".contains(&bytes[at - 1])
    };
    let mark = near_end.clone().find(starts_mark);
    mark.or_else(|| near_end.find(is_clear)).unwrap_or(bytes.len() - 1)
}

pub fn count_lines(bytes: &[u8]) -> usize {
    bytecount::count(bytes, b'\n')
}

/// A byte that is no UTF-8 becomes U+FFFD and spoils nothing else.
pub fn decode(bytes: &[u8]) -> std::borrow::Cow<'_, str> {
    simdutf8::basic::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes), Into::into)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cuts_after_a_whole_line() {
        assert_eq!(cut_at_line(b"ab\ncd\nef", 3), Some(Cut { len: 3, overlap: 0 }));
        assert_eq!(cut_at_line(b"ab\ncd\nef", 4), Some(Cut { len: 6, overlap: 0 }));
        assert_eq!(cut_at_line(b"ab\ncd\nef", 7), None);
    }

    #[test]
    fn a_long_line_starts_its_own_chunk_and_is_cut_between_characters() {
        let text = format!("ab\n{}", "界".repeat(MAX_LINE_BYTES));
        assert_eq!(cut_at_line(text.as_bytes(), 10), Some(Cut { len: 3, overlap: 0 }));
        let cut = cut_at_line(&text.as_bytes()[3..], 10).unwrap();
        assert!(
            cut.overlap > 0 && cut.len.is_multiple_of(3) && cut.overlap.is_multiple_of(3),
            "{cut:?}"
        );
    }
}
