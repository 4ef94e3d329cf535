//! Reads JSON as a run of tokens, from any checkpoint on. It builds no tree and refuses nothing:
//! every byte is part of a token, and the first that does not fit is reported.

mod packed;
mod position;

use std::ops::{ControlFlow, Range};

pub use packed::PackedWalker;

use crate::format::model::folds::Container;
use crate::text::scan;

/// What lies deeper is left on one row.
pub const MAX_DEPTH: usize = 100;
/// Of a key, this much is kept for naming paths.
const MAX_KEY_BYTES: u8 = 200;

/// The kind of a token. None but `Blank` holds a line feed.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Token {
    Open,
    Close,
    Comma,
    Colon,
    Key,
    String,
    Number,
    Literal,
    Comment,
    /// A line of the HTTP headers before the JSON. It may be empty.
    Header,
    Junk,
    #[default]
    Blank,
}

/// What the grammar allows next.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Expected {
    #[default]
    Value,
    Key,
    Colon,
    Separator,
}

/// A token that the end of the bytes has cut, or a comment of several lines.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Inside {
    String { is_escaped: bool },
    Word,
    Line,
    Comment,
}

/// An array or object that is open, and the member that has been reached in it.
#[derive(Clone, Debug, Default, PartialEq)]
struct Frame {
    is_object: bool,
    /// The offset of its opening bracket in the source.
    start: u64,
    index: u64,
    key: Vec<u8>,
    /// Where a newer key is in the bytes being walked. Copying each would cost too much.
    fresh_key: Option<Range<usize>>,
}

/// Receives what a [`Walker`] reads.
pub trait Visitor {
    /// The token at `at` starts a row where JSON is indented. To stop leaves it unread.
    #[inline(always)]
    fn row(&mut self, _at: usize, _depth: usize) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// `is_spaced` if only a blank parts it from the token before on such a row.
    #[inline(always)]
    fn token(&mut self, _: Token, _: Range<usize>, _is_spaced: bool) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    /// A value starts at `at`. This comes before its token, and before the walker has taken it in.
    #[inline(always)]
    fn value(&mut self, _: &Walker, _at: usize, _first_byte: u8) {}

    /// A container with `count` members ends at `at`. This comes before the token, and after the
    /// walker has left the container.
    #[inline(always)]
    fn close(&mut self, _: &Walker, _at: usize, _: Container, _count: u64) {}

    /// Called at most once in a document.
    fn error(&mut self, _at: usize, _cause: &'static str) {}
}

impl Visitor for () {}

/// A JSON tokenizer that can stop after any byte and resume later.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Walker {
    /// Where in the source the bytes that are walked next start, and where the HTTP headers end.
    offset: u64,
    body_start: u64,
    frames: Vec<Frame>,
    /// How many values have started outside any container.
    top_values: u64,
    /// The offset and the first byte of the latest value.
    latest_value: (u64, u8),
    /// The levels that are open past the greatest depth.
    excess: u64,
    expected: Expected,
    /// The last token that was no blank.
    last: Token,
    is_after_blank: bool,
    inside: Option<Inside>,
    pub has_error: bool,
}

#[inline(always)]
fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\t' | b'\r')
}

#[inline(always)]
pub fn word_len(bytes: &[u8]) -> usize {
    let ends = |&byte: &u8| {
        is_blank(byte) || matches!(byte, b',' | b']' | b'}' | b':' | b'[' | b'{' | b'"')
    };
    bytes.iter().position(ends).unwrap_or(bytes.len())
}

#[inline]
pub fn is_scalar(word: &[u8]) -> bool {
    fn after_digits(text: &[u8]) -> Option<&[u8]> {
        let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count > 0).then(|| &text[count..])
    }
    let after_number = || {
        let mut rest = word.strip_prefix(b"-").unwrap_or(word);
        rest = rest.strip_prefix(b"0").or_else(|| after_digits(rest))?;
        if let [b'.', fraction @ ..] = rest {
            rest = after_digits(fraction)?;
        }
        match rest {
            [b'e' | b'E', b'+' | b'-', power @ ..] | [b'e' | b'E', power @ ..] => {
                after_digits(power)
            }
            _ => Some(rest),
        }
    };
    after_number().is_some_and(<[u8]>::is_empty) || matches!(word, b"true" | b"false" | b"null")
}

fn line_len(bytes: &[u8]) -> usize {
    memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len())
}

impl Walker {
    #[inline(always)]
    fn is_at_top(&self) -> bool {
        self.frames.is_empty()
    }

    /// Goes through `bytes` until the visitor stops. Unless `is_closed`, a token may go on past them.
    /// A walker that was stopped needs [`Walker::move_to`] before it goes on.
    #[inline(always)]
    pub fn walk(&mut self, bytes: &[u8], is_closed: bool, visitor: &mut impl Visitor) {
        let _ = self.tokens(bytes, is_closed, visitor);
        self.offset += bytes.len() as u64;
        for frame in &mut self.frames {
            if let Some(range) = frame.fresh_key.take() {
                frame.key = bytes[range].iter().copied().take(MAX_KEY_BYTES.into()).collect();
            }
        }
    }

    /// For the document's end, which is at `at`.
    pub fn finish(&mut self, at: usize, visitor: &mut impl Visitor) {
        if !self.is_at_top() || matches!(self.inside, Some(Inside::String { .. })) {
            self.error(at, "it is cut off", visitor);
        }
    }

    #[inline(always)]
    fn tokens(
        &mut self,
        bytes: &[u8],
        is_closed: bool,
        visitor: &mut impl Visitor,
    ) -> ControlFlow<()> {
        let mut at = 0;
        if self.offset < self.body_start {
            at = bytes.len().min((self.body_start - self.offset) as usize);
            self.headers(&bytes[..at], visitor)?;
        }
        while let Some(&byte) = bytes.get(at) {
            let start = at;
            let goes_on = self.inside.filter(|&inside| inside != Inside::Comment);
            if let Some(inside) = goes_on {
                at = self.rest_of_token(inside, bytes, at, is_closed, visitor);
                visitor.token(self.last, start..at, false)?;
                continue;
            }
            if is_blank(byte) {
                at += bytes[at..].iter().take_while(|&&byte| is_blank(byte)).count();
                self.is_after_blank = true;
                visitor.token(Token::Blank, start..at, false)?;
                continue;
            }
            let closes = matches!(byte, b']' | b'}') && !self.is_at_top() && self.inside.is_none();
            let starts_row = match self.last {
                _ if self.excess > 0 => false,
                Token::Open => !closes,
                Token::Comma | Token::Comment => true,
                _ => closes || self.is_at_top(),
            };
            if starts_row {
                visitor.row(at, self.frames.len() - usize::from(closes))?;
            }
            let follows_colon = self.last == Token::Colon && self.excess == 0;
            let (token, end) = self.token(bytes, at, is_closed, visitor);
            at = end;
            let is_sign = matches!(token, Token::Close | Token::Comma | Token::Colon);
            let is_spaced = !starts_row && !is_sign && (follows_colon || self.is_after_blank);
            self.last = token;
            self.is_after_blank = false;
            visitor.token(token, start..at, is_spaced)?;
        }
        ControlFlow::Continue(())
    }

    #[cold]
    fn headers(&mut self, bytes: &[u8], visitor: &mut impl Visitor) -> ControlFlow<()> {
        let mut start = 0;
        for line in bytes.split_inclusive(|&byte| byte == b'\n') {
            let end = start + line.trim_ascii_end().len();
            visitor.row(start, 0)?;
            visitor.token(Token::Header, start..end, false)?;
            start += line.len();
            visitor.token(Token::Blank, end..start, false)?;
        }
        ControlFlow::Continue(())
    }

    /// The token that starts at `at`, and its end.
    #[inline(always)]
    fn token(
        &mut self,
        bytes: &[u8],
        at: usize,
        is_closed: bool,
        visitor: &mut impl Visitor,
    ) -> (Token, usize) {
        let rest = &bytes[at..];
        let is_nested = !self.is_at_top();
        match rest[0] {
            _ if self.inside.is_some() => (Token::Comment, self.comment(bytes, at)),
            b'"' if self.expected == Expected::Key && self.excess == 0 => {
                let end = self.string(bytes, at + 1, visitor);
                self.expected = Expected::Colon;
                if let Some(frame) = self.frames.last_mut() {
                    frame.fresh_key = Some(at + 1..(end - 1).max(at + 1));
                }
                (Token::Key, end)
            }
            b'"' => {
                self.value(at, b'"', visitor);
                (Token::String, self.string(bytes, at + 1, visitor))
            }
            sign @ (b'{' | b'[') => {
                self.value(at, sign, visitor);
                let is_object = sign == b'{';
                if self.frames.len() == MAX_DEPTH {
                    self.excess += 1;
                } else {
                    let start = self.offset_of(at);
                    self.frames.push(Frame { is_object, start, ..Frame::default() });
                    self.expected = if is_object { Expected::Key } else { Expected::Value };
                }
                (Token::Open, at + 1)
            }
            sign @ (b'}' | b']') if is_nested => {
                let is_object = self.frames.last().is_some_and(|frame| frame.is_object);
                let may_end = self.expected == Expected::Separator
                    || self.last == Token::Open
                    || self.last == Token::Comment
                        && self.frames.last().is_some_and(|f| f.index == 0);
                self.require(may_end && is_object == (sign == b'}'), at, visitor);
                if self.excess > 0 {
                    self.excess -= 1;
                } else if let Some(container) = self.innermost() {
                    let count = self.count(container.level);
                    self.frames.pop();
                    visitor.close(self, at, container, count);
                }
                self.expected =
                    if self.is_at_top() { Expected::Value } else { Expected::Separator };
                (Token::Close, at + 1)
            }
            b',' if is_nested => {
                self.require(self.expected == Expected::Separator, at, visitor);
                if let (Some(frame), 0) = (self.frames.last_mut(), self.excess) {
                    frame.index += 1;
                    self.expected = if frame.is_object { Expected::Key } else { Expected::Value };
                }
                (Token::Comma, at + 1)
            }
            b':' if is_nested => {
                self.require(self.expected == Expected::Colon, at, visitor);
                self.expected = Expected::Value;
                (Token::Colon, at + 1)
            }
            b'/' if rest.starts_with(b"/*") => (Token::Comment, self.comment(bytes, at + 2)),
            b'/' if rest.starts_with(b"//") => {
                (Token::Comment, self.rest_of_token(Inside::Line, bytes, at, is_closed, visitor))
            }
            first => {
                let word = &rest[..word_len(rest)];
                let is_cut = word.len() == rest.len() && !is_closed;
                let is_valid = is_cut || is_scalar(word);
                self.require(is_valid, at, visitor);
                if !is_valid && !is_nested {
                    return (
                        Token::Junk,
                        self.rest_of_token(Inside::Line, bytes, at, is_closed, visitor),
                    );
                }
                self.value(at, first, visitor);
                self.inside = is_cut.then_some(Inside::Word);
                let token =
                    if first.is_ascii_alphabetic() { Token::Literal } else { Token::Number };
                (if is_valid { token } else { Token::Junk }, at + word.len())
            }
        }
    }

    fn rest_of_token(
        &mut self,
        inside: Inside,
        bytes: &[u8],
        at: usize,
        is_closed: bool,
        visitor: &mut impl Visitor,
    ) -> usize {
        let end = match inside {
            Inside::String { is_escaped } => {
                let is_skipped = is_escaped && matches!(bytes[at], b'"' | b'\\');
                return self.string(bytes, at + usize::from(is_skipped), visitor);
            }
            Inside::Word => at + word_len(&bytes[at..]),
            Inside::Line | Inside::Comment => at + line_len(&bytes[at..]),
        };
        self.inside = (end == bytes.len() && !is_closed).then_some(inside);
        end
    }

    /// The end of a `/* comment */`, or of its line.
    fn comment(&mut self, bytes: &[u8], at: usize) -> usize {
        let ends = |end: &usize| matches!(bytes[*end..], [b'\n' | b'\r', ..] | [b'*', b'/', ..]);
        let end = (at..bytes.len()).find(ends).unwrap_or(bytes.len());
        let is_closed = bytes.get(end) == Some(&b'*');
        self.inside = (!is_closed).then_some(Inside::Comment);
        end + if is_closed { 2 } else { 0 }
    }

    /// The end of the string that goes on at `at`. One that is not closed ends with its line.
    #[inline(always)]
    fn string(&mut self, bytes: &[u8], mut at: usize, visitor: &mut impl Visitor) -> usize {
        self.inside = None;
        loop {
            let found = scan::find(&bytes[at..], |b| {
                b.is(b'"') | b.is(b'\\') | b.is(b'\n') | b.is_low_control()
            });
            at = found.map_or(bytes.len(), |len| at + len);
            at += match &bytes[at..] {
                [b'"', ..] => return at + 1,
                rest @ ([] | [b'\\']) => {
                    self.inside = Some(Inside::String { is_escaped: !rest.is_empty() });
                    return bytes.len();
                }
                [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                [b'\\', b'u', digits @ ..] if digits.iter().take(4).all(u8::is_ascii_hexdigit) => 2,
                [b'\n', ..] | [b'\r', b'\n', ..] => {
                    self.error(at, "a string is not closed", visitor);
                    return at;
                }
                [first, ..] => {
                    let cause = if *first == b'\\' {
                        "a bad escape"
                    } else {
                        "a control character in a string"
                    };
                    self.error(at, cause, visitor);
                    1
                }
            };
        }
    }

    #[inline(always)]
    fn value(&mut self, at: usize, first_byte: u8, visitor: &mut impl Visitor) {
        if self.excess == 0 {
            visitor.value(self, at, first_byte);
        }
        self.latest_value = (self.offset_of(at), first_byte);
        if self.is_at_top() {
            self.top_values += 1;
        }
        self.require(self.expected == Expected::Value, at, visitor);
        self.expected = if self.is_at_top() { Expected::Value } else { Expected::Separator };
    }

    #[inline(always)]
    fn require(&mut self, is_met: bool, at: usize, visitor: &mut impl Visitor) {
        if !is_met && self.excess == 0 {
            let cause =
                match (self.expected, self.frames.last().is_some_and(|frame| frame.is_object)) {
                    (Expected::Value, _) => "expected a value",
                    (Expected::Key, _) => "expected a key in double quotes",
                    (Expected::Colon, _) => "expected :",
                    (Expected::Separator, true) => "expected , or }",
                    (Expected::Separator, false) => "expected , or ]",
                };
            self.error(at, cause, visitor);
        }
    }

    #[cold]
    fn error(&mut self, at: usize, cause: &'static str, visitor: &mut impl Visitor) {
        if !std::mem::replace(&mut self.has_error, true) {
            visitor.error(at, cause);
        }
    }
}
