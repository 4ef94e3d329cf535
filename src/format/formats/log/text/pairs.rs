//! The `key=value` pairs in a line of text, which logfmt consists of.

use std::borrow::Cow;
use std::ops::Range;

use crate::format::formats::log::object::Text;
use crate::text::scan;

/// One pair, as ranges of its line.
#[derive(Clone, Debug)]
pub struct Pair {
    pub key: Range<usize>,
    /// Without its quotes.
    pub value: Range<usize>,
    is_escaped: bool,
}

impl Pair {
    pub fn key<'a>(&self, line: &'a str) -> &'a str {
        &line[self.key.clone()]
    }

    pub fn value<'a>(&self, line: &'a str) -> Cow<'a, str> {
        Text { raw: &line[self.value.clone()], is_escaped: self.is_escaped }.decoded()
    }
}

fn is_key_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'-' | b'@')
}

/// Where the key starts that the `=` at `sign` follows. A URL's `?id=1` has none.
pub fn key_start(line: &[u8], sign: usize) -> Option<usize> {
    let start = sign - line[..sign].iter().rev().take_while(|&&byte| is_key_byte(byte)).count();
    let is_apart = start == 0 || b" \t[({<,;|\"':".contains(&line[start - 1]);
    (is_apart && start < sign && !line[start].is_ascii_digit()).then_some(start)
}

/// The pairs of a line that has no line feed, in order.
pub fn pairs(line: &[u8]) -> impl Iterator<Item = Pair> {
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let sign = at + scan::find_any(line.get(at..)?, b"=")?;
            at = sign + 1;
            let Some(start) = key_start(line, sign) else { continue };
            if line.get(at) == Some(&b'=') {
                continue;
            }
            let quoted = quoted(line, at);
            let is_quoted = quoted.is_some();
            let value = quoted.unwrap_or_else(|| at..at + bare_len(&line[at..]));
            let is_escaped = is_quoted && line[value.clone()].contains(&b'\\');
            at = value.end;
            return Some(Pair { key: start..sign, value, is_escaped });
        }
    })
}

/// The text between the quote at `start` and its match. An unclosed one runs to the line's end.
pub fn quoted(line: &[u8], start: usize) -> Option<Range<usize>> {
    let quote = *line.get(start).filter(|byte| matches!(byte, b'"' | b'\''))?;
    let mut at = start + 1;
    while let Some(len) = line.get(at..).and_then(|rest| scan::find_any(rest, &[quote, b'\\'])) {
        if line[at + len] == quote {
            return Some(start + 1..at + len);
        }
        at += len + 2;
    }
    Some(start + 1..line.len())
}

/// How long a value with no quotes is. The punctuation around a pair is no part of it.
fn bare_len(text: &[u8]) -> usize {
    let mut depth = 0;
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b' ' | b'\t' => return at,
            b'[' | b'(' | b'{' => depth += 1,
            b']' | b')' | b'}' | b'"' if depth == 0 => return at,
            b']' | b')' | b'}' => depth -= 1,
            b',' | b';' | b'|' if depth == 0 => {
                let rest = &text[at + 1..];
                let after_key = rest.iter().find(|&&byte| !is_key_byte(byte));
                if matches!(rest, [] | [b' ', ..]) || after_key == Some(&b'=') {
                    return at;
                }
            }
            _ => {}
        }
    }
    text.len()
}
