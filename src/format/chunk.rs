//! Chunks: the pieces of a source that are parsed one at a time, and where they are cut.

use super::{doky, markdown};
use crate::text::{Style, scan};

/// A longer line is parsed in pieces of about this size.
pub const MAX_LINE_BYTES: usize = 128 << 10;
const OVERLAP_BYTES: usize = 4 << 10;

/// Where a chunk starts, with all that its parser must know of what came before.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Checkpoint {
    pub offset: u64,
    /// Line feeds before the offset.
    pub line: u64,
    /// Not 0 where a line was cut: the chunk before also parses this many bytes of this one, so
    /// that a row or a match can cross the cut.
    pub overlap: u32,
    pub is_mid_line: bool,
    /// Whether the chunk that ends here is whole lines with no mark and no control character.
    pub ends_verbatim: bool,
    pub style: Style,
    pub open: Open,
}

/// The block that a checkpoint lies in.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Open {
    #[default]
    Nothing,
    Doky(doky::OpenBlock),
    Markdown(markdown::OpenBlock),
}

pub struct Chunk<'a> {
    pub start: &'a Checkpoint,
    /// `None` for the last chunk.
    pub end: Option<&'a Checkpoint>,
    /// From `start` to `end`, and the end's overlap.
    pub bytes: &'a [u8],
}

impl Chunk<'_> {
    /// The parts to parse one after the other: the overlap at the start, the middle, and the
    /// overlap past the end. Two chunks thus make the same text of the overlap they share.
    pub fn pieces(&self) -> [&[u8]; 3] {
        let overlap = self.end.map_or(0, |end| end.overlap as usize);
        let (own, beyond) = self.bytes.split_at(self.bytes.len() - overlap);
        let (head, middle) = own.split_at(own.len().min(self.start.overlap as usize));
        [head, middle, beyond]
    }

    /// Whether the document ends here, in a line that has no line feed.
    pub fn ends_unterminated(&self) -> bool {
        self.end.is_none() && self.bytes.last().is_some_and(|&byte| byte != b'\n')
    }
}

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
fn cut_in_line(bytes: &[u8]) -> usize {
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
