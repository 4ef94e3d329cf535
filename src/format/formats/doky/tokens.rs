//! The doky lexer. Chunking and parsing both use its tokens, so they cannot disagree.

use std::ops::Range;

use memchr::memchr;

use super::command::{self, BEGIN_TABLE, END_TABLE, Item};
use crate::text::scan::find_any;

pub const FENCE: &[u8] = b"```";

/// The lexer's mode: the kind of text that it is in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mode {
    Prose,
    InlineCode,
    Code,
    Table,
}

/// A code block or a table, or the part of one that lies in the input.
#[derive(Clone, Debug)]
pub struct BlockToken {
    /// Where the opening mark is, unless the block was open already.
    pub mark: Option<usize>,
    pub starts_line: bool,
    pub body: Range<usize>,
    pub is_closed: bool,
}

/// A piece of doky. Its offsets are into the lexer's input.
#[derive(Debug)]
pub enum Token {
    Text(Range<usize>),
    /// A command, whose items are in [`Lexer::items`].
    Command(Range<usize>),
    /// A `@{` that is never closed.
    Unclosed(usize),
    InlineCode(Range<usize>),
    Code(BlockToken),
    /// A table, whose body is the lines between its markers. The last line feed follows as text.
    Table(BlockToken),
}

/// A command parser that limits its lookahead after many failures on one line, so that a line of
/// unclosed commands does not take quadratic time.
#[derive(Default)]
pub struct CommandReader {
    line_end: usize,
    failures: usize,
}

impl CommandReader {
    const MAX_FAILURES: usize = 16;
    const SHORT_LOOKAHEAD: usize = 256;

    #[inline(always)]
    pub fn read(&mut self, bytes: &[u8], start: usize, items: &mut Vec<Item>) -> Option<usize> {
        if start >= self.line_end {
            self.failures = 0;
        }
        let limit = match self.failures {
            ..Self::MAX_FAILURES => bytes.len(),
            _ => bytes.len().min(start + Self::SHORT_LOOKAHEAD),
        };
        let end = command::read(&bytes[..limit], start, items);
        if end.is_none() {
            if self.failures == 0 {
                self.line_end = line_end(bytes, start);
            }
            self.failures += 1;
        }
        end
    }
}

/// The lexer.
pub struct Lexer<'a> {
    bytes: &'a [u8],
    at: usize,
    is_mid_line: bool,
    /// Whether the input is a table cell, which cannot hold blocks.
    is_cell: bool,
    commands: CommandReader,
    pub mode: Mode,
    pub items: Vec<Item>,
}

impl<'a> Lexer<'a> {
    pub fn new(bytes: &'a [u8], mode: Mode, is_mid_line: bool) -> Lexer<'a> {
        let (commands, items) = (CommandReader::default(), Vec::new());
        Lexer { bytes, at: 0, is_mid_line, is_cell: false, commands, mode, items }
    }

    pub fn for_cell(bytes: &'a [u8], items: Vec<Item>) -> Lexer<'a> {
        Lexer { is_cell: true, items, ..Lexer::new(bytes, Mode::Prose, true) }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Option<Token> {
        if self.at == self.bytes.len() {
            return None;
        }
        Some(match self.mode {
            Mode::Prose => self.prose(),
            Mode::InlineCode => self.code(None),
            Mode::Code => self.code_block(None),
            Mode::Table => self.table(None),
        })
    }

    #[inline(always)]
    fn prose(&mut self) -> Token {
        let (bytes, start) = (self.bytes, self.at);
        let mark = find_mark(bytes, start);
        if matches!(bytes[mark..], [b'@', _, b'b' | b'B' | b' ' | b'\t', ..])
            && let Some(line) = self.marker_line(mark, BEGIN_TABLE)
        {
            if line.start > start {
                self.at = line.start;
                return Token::Text(start..line.start);
            }
            self.at = bytes.len().min(line.end + 1);
            return self.table(Some(mark));
        }
        if mark > start {
            self.at = mark;
            return Token::Text(start..mark);
        }
        if bytes[mark] == b'`' {
            self.at += FENCE.len();
            return self.code(Some(mark));
        }
        let end = self.commands.read(bytes, mark, &mut self.items);
        self.at = end.unwrap_or(mark + 2);
        end.map_or(Token::Unclosed(mark), |end| Token::Command(mark..end))
    }

    fn code(&mut self, mark: Option<usize>) -> Token {
        let start = self.at;
        let mut end = start;
        while let Some(found) = find_any(&self.bytes[end..], b"`\n") {
            match self.bytes[end + found..] {
                [b'\n', ..] => return self.code_block(mark),
                [b'`', b'`', b'`', ..] => {
                    self.at = end + found + FENCE.len();
                    self.mode = Mode::Prose;
                    return Token::InlineCode(start..end + found);
                }
                _ => end += found + 1,
            }
        }
        self.at = self.bytes.len();
        self.mode = Mode::InlineCode;
        Token::InlineCode(start..self.at)
    }

    fn code_block(&mut self, mark: Option<usize>) -> Token {
        let fence = find_fence(self.bytes, self.at);
        let body = self.at..fence.unwrap_or(self.bytes.len());
        self.at = fence.map_or(body.end, |at| at + FENCE.len());
        self.mode = if fence.is_some() { Mode::Prose } else { Mode::Code };
        let starts_line = mark.is_some_and(|at| self.blank_line_start(at).is_some());
        Token::Code(BlockToken { mark, starts_line, body, is_closed: fence.is_some() })
    }

    fn table(&mut self, mark: Option<usize>) -> Token {
        let start = self.at;
        let closing = memchr::memchr_iter(b'@', &self.bytes[start..])
            .find_map(|at| self.marker_line(start + at, END_TABLE));
        let len = self.bytes.len();
        let (body_end, after) = closing.as_ref().map_or((len, len), |line| (line.start, line.end));
        self.at = after;
        self.mode = if closing.is_some() { Mode::Prose } else { Mode::Table };
        let (body, is_closed) = (start..body_end, closing.is_some());
        Token::Table(BlockToken { mark, starts_line: true, body, is_closed })
    }

    /// The line around `at`, without its line feed, if it holds only the command `name`.
    #[inline]
    fn marker_line(&self, at: usize, name: &str) -> Option<Range<usize>> {
        let rest = skip_blanks(self.bytes[at..].strip_prefix(b"@{")?);
        let (word, rest) = rest.split_at_checked(name.len())?;
        if self.is_cell || word != name.as_bytes() && !word.eq_ignore_ascii_case(name.as_bytes()) {
            return None;
        }
        let rest = skip_blanks(skip_blanks(rest).strip_prefix(b"}@")?);
        if !matches!(rest, [] | [b'\n', ..]) {
            return None;
        }
        let start = self.blank_line_start(at)?;
        Some(start..self.bytes.len() - rest.len())
    }

    /// Where the line of `at` starts, if only blanks lie between.
    fn blank_line_start(&self, at: usize) -> Option<usize> {
        match self.bytes[..at].iter().rposition(|&byte| !is_blank(byte)) {
            Some(before) => (self.bytes[before] == b'\n').then_some(before + 1),
            None => (!self.is_mid_line).then_some(0),
        }
    }
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r')
}

fn skip_blanks(bytes: &[u8]) -> &[u8] {
    &bytes[bytes.iter().take_while(|&&byte| is_blank(byte)).count()..]
}

pub fn line_end(bytes: &[u8], at: usize) -> usize {
    memchr(b'\n', &bytes[at..]).map_or(bytes.len(), |found| at + found)
}

/// The next `@{` or fence, or the end.
#[inline(always)]
fn find_mark(bytes: &[u8], mut at: usize) -> usize {
    while let Some(found) = find_any(&bytes[at..], b"@`") {
        at += found;
        if matches!(bytes[at..], [b'@', b'{', ..] | [b'`', b'`', b'`', ..]) {
            return at;
        }
        at += 1;
    }
    bytes.len()
}

pub fn find_fence(bytes: &[u8], from: usize) -> Option<usize> {
    memchr::memchr_iter(b'`', &bytes[from..])
        .map(|at| from + at)
        .find(|&at| bytes[at..].starts_with(FENCE))
}
