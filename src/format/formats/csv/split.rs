//! Records and cells, by RFC 4180.
//!
//! A quote opens a cell only at its start, and only if the quote that would close it ends the cell
//! and comes within a record's greatest length. Any other is a character like the rest. That is
//! what keeps a stray quote from taking in the rows after it, as it does in the `csv` crate.
//!
//! Some programs escape a quote with a backslash. A cell that cannot be read in the table's usual
//! way is tried in the other.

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
    quoting: Quoting,
}

/// Whether a cell is in quotes, and how the quotes within it are escaped.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Quoting {
    None,
    Plain,
    Doubled,
    Backslashed,
}

impl Cell {
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }

    /// Its length in bytes, before any escapes are resolved.
    pub fn source_len(self) -> usize {
        self.end - self.start
    }

    pub fn is_quoted(self) -> bool {
        self.quoting != Quoting::None
    }

    #[inline]
    pub fn text(self, source: &str) -> Cow<'_, str> {
        let text = &source[self.start..self.end];
        match self.quoting {
            Quoting::None | Quoting::Plain => text.into(),
            Quoting::Doubled => text.replace("\"\"", "\"").into(),
            Quoting::Backslashed => unescape(text).into(),
        }
    }
}

/// Resolves `\"`, `\\` and `""`. Any other backslash stays.
fn unescape(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut letters = text.chars().peekable();
    while let Some(letter) = letters.next() {
        let escaped =
            letters.next_if(|&next| matches!((letter, next), ('\\', '\\' | '"') | ('"', '"')));
        plain.push(escaped.unwrap_or(letter));
    }
    plain
}

/// The marks that divide a table into cells.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Syntax {
    pub delimiter: u8,
    /// Whether `\"` is first tried as an escaped quote, and only then as the end of a cell.
    pub prefers_backslashes: bool,
    /// How many tabs divide most rows of a TSV file. 0 for any other delimiter.
    pub tabs_per_line: usize,
}

impl Syntax {
    /// A splitter for bytes that no record goes on past.
    pub fn splitter(self, bytes: &[u8]) -> Splitter<'_> {
        Splitter { bytes, syntax: self, is_closed: true }
    }

    /// A splitter for bytes that more may follow.
    pub fn open_splitter(self, bytes: &[u8]) -> Splitter<'_> {
        Splitter { bytes, syntax: self, is_closed: false }
    }
}

/// Splits bytes into records and cells.
#[derive(Clone, Copy)]
pub struct Splitter<'a> {
    bytes: &'a [u8],
    syntax: Syntax,
    /// Whether no record goes on past the bytes.
    is_closed: bool,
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
                    let found = scan::find_any(&bytes[opening..], &[self.syntax.delimiter, b'\n']);
                    let end = found.map_or(bytes.len(), |len| opening + len);
                    let len =
                        bytes[opening..end].iter().rposition(|&byte| byte != b' ' && byte != b'\r');
                    let cell_end = opening + len.map_or(0, |last| last + 1);
                    take(Cell { start: opening, end: cell_end, quoting: Quoting::None });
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

    /// Reads the cell whose opening quote is just before `start`.
    #[inline(always)]
    fn quoted(self, start: usize, limit: usize) -> Quoted {
        let prefers_backslashes = self.syntax.prefers_backslashes;
        let mut quoted = self.find_closing(start, limit, prefers_backslashes);
        if let Quoted::Stray = quoted {
            quoted = self.find_closing(start, limit, !prefers_backslashes);
        }
        if let Quoted::Cell(cell, _) = quoted
            && self.syntax.tabs_per_line > 0
        {
            match self.spans_rows(cell, limit) {
                Some(true) => return Quoted::Stray,
                Some(false) => {}
                None => return Quoted::Undecided,
            }
        }
        quoted
    }

    #[inline(always)]
    fn find_closing(self, start: usize, limit: usize, has_backslashes: bool) -> Quoted {
        let Splitter { bytes, syntax: Syntax { delimiter, .. }, .. } = self;
        let mut at = start;
        let mut quoting = Quoting::Plain;
        loop {
            let reach = bytes.get(at..limit.min(bytes.len())).unwrap_or_default();
            let Some(len) = scan::find_any(reach, b"\"") else {
                let is_sure = self.is_closed || bytes.len() >= limit;
                return if is_sure { Quoted::Stray } else { Quoted::Undecided };
            };
            let after = at + len + 1;
            if has_backslashes && trailing(&reach[..len], b'\\') % 2 == 1 {
                quoting = Quoting::Backslashed;
                at = after;
                continue;
            }
            let cell = Cell { start, end: at + len, quoting };
            let end = after + bytes[after..].iter().take_while(|&&byte| byte == b' ').count();
            match bytes[end..] {
                [b'"', ..] if end == after => {
                    if quoting == Quoting::Plain {
                        quoting = Quoting::Doubled;
                    }
                    at = after + 1;
                }
                _ if end > limit => return Quoted::Stray,
                [] | [b'\r'] if !self.is_closed => return Quoted::Undecided,
                [] | [b'\n', ..] => return Quoted::Cell(cell, end),
                [b'\r', b'\n', ..] => return Quoted::Cell(cell, end + 1),
                [next, ..] if next == delimiter => return Quoted::Cell(cell, end),
                _ if delimiter == b' ' && end > after => return Quoted::Cell(cell, after),
                _ => return Quoted::Stray,
            }
        }
    }

    /// Whether most of the lines that `cell` touches are whole rows in themselves. TSV is often
    /// written with no quoting at all, so two quotes on such lines have nothing to do with each
    /// other. `None` while that depends on bytes yet to come.
    fn spans_rows(self, cell: Cell, limit: usize) -> Option<bool> {
        let inside = &self.bytes[cell.start..cell.end];
        if cell.quoting != Quoting::Plain || memchr(b'\n', inside).is_none() {
            return Some(false);
        }
        let reach = limit.min(self.bytes.len());
        let end = match memchr(b'\n', &self.bytes[cell.end..reach]) {
            Some(len) => cell.end + len,
            None if self.is_closed || reach == limit => reach,
            None => return None,
        };
        let lines = &self.bytes[scan::last_line_start(&self.bytes[..cell.start])..end];
        let mut balance = 0;
        for line in lines.split(|&byte| byte == b'\n').filter(|line| !matches!(line, [] | [b'\r']))
        {
            let is_row = bytecount::count(line, b'\t') == self.syntax.tabs_per_line;
            balance += if is_row { 1 } else { -1 };
        }
        Some(balance > 0)
    }

    /// Whether the line that ends at `end` surely ends a record, judged without reading from the
    /// start. Within a quoted cell all quotes are pairs or follow a backslash, so the last odd run
    /// of them would have to be its opening, and stand where a cell starts.
    pub fn surely_ends_record(self, end: usize) -> bool {
        let delimiter = self.syntax.delimiter;
        let mut before = &self.bytes[..end];
        while let Some(last) = memrchr(b'"', before) {
            let run = trailing(&before[..=last], b'"');
            before = &before[..last + 1 - run];
            if before.ends_with(b"\\") {
                return false;
            }
            if run % 2 == 1 {
                let sign = before.iter().rfind(|&&byte| byte != b' ' || byte == delimiter);
                return sign.is_some_and(|&sign| sign != delimiter && sign != b'\n');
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

/// How many times `byte` stands at the end of `bytes`.
fn trailing(bytes: &[u8], byte: u8) -> usize {
    bytes.iter().rev().take_while(|&&other| other == byte).count()
}
