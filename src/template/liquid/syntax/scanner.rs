//! Reads the words, literals and punctuation inside a tag or an output.

use std::ops::Range;

use super::{is_space, is_word};
use crate::template::liquid::error::shorten;
use crate::template::liquid::{Error, Result};

/// A cursor that always rests on something other than whitespace. A copy of it can look ahead.
#[derive(Clone, Copy)]
pub struct Scanner<'a> {
    rest: &'a str,
    /// The source offset at which `rest` ends.
    end: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, range: Range<usize>) -> Self {
        Self { end: range.end, rest: text[range].trim_start_matches(is_space) }
    }

    pub fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    pub fn is_done(&self) -> bool {
        self.rest.is_empty()
    }

    /// What has been read since `earlier` was copied.
    pub fn since(&self, earlier: Self) -> &'a str {
        earlier.rest[..earlier.rest.len() - self.rest.len()].trim_end_matches(is_space)
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest.trim_start_matches(is_space);
        taken
    }

    pub fn skip_character(&mut self) {
        self.take(self.rest.chars().next().map_or(0, char::len_utf8));
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let is_there = self.rest.starts_with(symbol);
        if is_there {
            self.take(symbol.len());
        }
        is_there
    }

    pub fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("\"{symbol}\""))) }
    }

    pub fn eat_word(&mut self, word: &str) -> bool {
        let mut ahead = *self;
        let is_there = ahead.identifier() == Some(word);
        if is_there {
            *self = ahead;
        }
        is_there
    }

    fn word_length(&self) -> usize {
        self.rest.find(|c| !is_word(c) && c != '-').unwrap_or(self.rest.len())
    }

    pub fn identifier(&mut self) -> Option<&'a str> {
        if !self.rest.starts_with(|c: char| is_word(c) && !c.is_ascii_digit()) {
            return None;
        }
        let length = self.word_length();
        Some(self.take(length + usize::from(self.rest[length..].starts_with('?'))))
    }

    /// The name that a tag sets. Unlike an identifier it may start with a digit or hold dots, and has no `?`.
    pub fn target(&mut self) -> Result<&'a str> {
        if !self.rest.starts_with(is_word) {
            return Err(self.expected("a variable name"));
        }
        Ok(self.take(
            self.rest.find(|c| !is_word(c) && c != '-' && c != '.').unwrap_or(self.rest.len()),
        ))
    }

    /// `name:`, as it starts a named argument.
    pub fn key(&mut self) -> Option<&'a str> {
        let mut ahead = *self;
        let name = ahead.identifier()?;
        if !ahead.eat(":") {
            return None;
        }
        *self = ahead;
        Some(name)
    }

    /// Whether a `name:` comes next.
    pub fn is_at_key(&self) -> bool {
        let mut ahead = *self;
        ahead.key().is_some()
    }

    pub fn string(&mut self) -> Result<Option<&'a str>> {
        let Some(quote) = self.rest.chars().next().filter(|c| matches!(c, '"' | '\'')) else {
            return Ok(None);
        };
        let length =
            self.rest[1..].find(quote).ok_or_else(|| self.error("a string is not closed"))?;
        Ok(Some(&self.take(length + 2)[1..=length]))
    }

    pub fn number(&mut self) -> Option<&'a str> {
        let digits_end =
            |from: usize| from + self.rest[from..].bytes().take_while(u8::is_ascii_digit).count();
        let start = usize::from(self.rest.starts_with('-'));
        let mut end = digits_end(start);
        if end == start {
            return None;
        }
        if self.rest[end..].starts_with('.') && digits_end(end + 1) > end + 1 {
            end = digits_end(end + 1);
        }
        Some(self.take(end))
    }

    pub fn finish(&self) -> Result<()> {
        if self.is_done() {
            Ok(())
        } else {
            Err(self.error(format!("unexpected \"{}\"", self.next_word())))
        }
    }

    pub fn expected(&self, wanted: &str) -> Error {
        if self.is_done() {
            return self.error(format!("expected {wanted}"));
        }
        self.error(format!("expected {wanted}, found \"{}\"", self.next_word()))
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        Error::new(message).at(self.offset())
    }

    fn next_word(&self) -> String {
        shorten(self.rest.split(is_space).next().unwrap_or_default())
    }
}
