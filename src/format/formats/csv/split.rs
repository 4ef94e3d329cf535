//! Records and cells, by RFC 4180.
//!
//! A quote opens a cell only at its start, and only if the quote that would close it ends the cell
//! and comes within a record's greatest length. Any other is a character like the rest. That is
//! what keeps a stray quote from taking in the rows after it, as it does in the `csv` crate.

use std::borrow::Cow;

use memchr::{memchr, memrchr};

use crate::format::formats::records::MAX_RECORD_BYTES;
use crate::text::scan;

/// Where a cell's text is in the source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cell {
    /// Without its quotes, or the blanks around one that has none.
    start: usize,
    end: usize,
    has_quotes_within: bool,
}

impl Cell {
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    #[inline]
    pub fn text(self, source: &str) -> Cow<'_, str> {
        let text = &source[self.start..self.end];
        if self.has_quotes_within { text.replace("\"\"", "\"").into() } else { text.into() }
    }
}

/// Splits bytes into records and cells.
#[derive(Clone, Copy)]
pub struct Splitter<'a> {
    pub bytes: &'a [u8],
    pub delimiter: u8,
    /// Whether no record goes on past the bytes.
    pub is_closed: bool,
}

/// What an opening quote turns out to start.
enum Quoted {
    /// With where the delimiter or the line feed after it is.
    Cell(Cell, usize),
    Stray,
    Undecided,
}

impl Splitter<'_> {
    /// Gives `take` the cells of the record at `at`, and gives its end. `None` while that depends
    /// on bytes yet to come.
    #[inline(always)]
    pub fn record(self, mut at: usize, mut take: impl FnMut(Cell)) -> Option<usize> {
        let bytes = self.bytes;
        let limit = at + MAX_RECORD_BYTES;
        loop {
            let opening = at + bytes[at..].iter().take_while(|&&byte| byte == b' ').count();
            let quoted =
                (bytes.get(opening) == Some(&b'"')).then(|| self.quoted(opening + 1, limit));
            let end = match quoted {
                Some(Quoted::Undecided) => return None,
                Some(Quoted::Cell(cell, end)) => {
                    take(cell);
                    end
                }
                None | Some(Quoted::Stray) => {
                    let found = scan::find(&bytes[at..], |b| b.is(self.delimiter) | b.is(b'\n'));
                    let end = found.map_or(bytes.len(), |len| at + len);
                    let len =
                        bytes[opening..end].iter().rposition(|&byte| byte != b' ' && byte != b'\r');
                    let cell_end = opening + len.map_or(0, |last| last + 1);
                    take(Cell { start: opening, end: cell_end, has_quotes_within: false });
                    end
                }
            };
            match bytes.get(end) {
                None => return self.is_closed.then_some(end),
                Some(b'\n') => return Some(end + 1),
                Some(_) => at = end + 1,
            }
        }
    }

    #[inline(always)]
    fn quoted(self, start: usize, limit: usize) -> Quoted {
        let bytes = self.bytes;
        let mut at = start;
        loop {
            let reach = bytes.get(at..limit.min(bytes.len())).unwrap_or_default();
            let Some(len) = scan::find_any(reach, b"\"") else {
                let is_sure = self.is_closed || bytes.len() >= limit;
                return if is_sure { Quoted::Stray } else { Quoted::Undecided };
            };
            let cell = Cell { start, end: at + len, has_quotes_within: at > start };
            let after = cell.end + 1;
            let end = after + bytes[after..].iter().take_while(|&&byte| byte == b' ').count();
            match bytes[end..] {
                [b'"', ..] if end == after => at = after + 1,
                _ if end > limit => return Quoted::Stray,
                [] | [b'\r'] if !self.is_closed => return Quoted::Undecided,
                [] | [b'\n', ..] => return Quoted::Cell(cell, end),
                [b'\r', b'\n', ..] => return Quoted::Cell(cell, end + 1),
                [next, ..] if next == self.delimiter => return Quoted::Cell(cell, end),
                _ => return Quoted::Stray,
            }
        }
    }

    /// Whether the line that ends at `end` surely ends a record, judged without reading from the
    /// start. Within a quoted cell all quotes are pairs, so the last odd run of them would have to
    /// be its opening, and stand where a cell starts.
    pub fn surely_ends_record(self, end: usize) -> bool {
        let mut before = &self.bytes[..end];
        while let Some(last) = memrchr(b'"', before) {
            let run = before[..=last].iter().rev().take_while(|&&byte| byte == b'"').count();
            before = &before[..last + 1 - run];
            if run % 2 == 1 {
                let sign = before.iter().rfind(|&&byte| byte != b' ');
                return sign.is_some_and(|&sign| sign != self.delimiter && sign != b'\n');
            }
        }
        true
    }

    /// The start and the end of the first record that ends at or after `target`. The end is `None`
    /// while it depends on bytes yet to come.
    pub fn record_around(self, mut start: usize, target: usize) -> (usize, Option<usize>) {
        loop {
            match self.record(start, drop) {
                Some(end) if end < target => start = end,
                end => return (start, end),
            }
        }
    }

    pub fn line_end(self, at: usize) -> Option<usize> {
        memchr(b'\n', &self.bytes[at..]).map(|len| at + len + 1)
    }
}
