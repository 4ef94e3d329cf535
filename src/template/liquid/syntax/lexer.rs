//! Cuts a source into text, `{{ outputs }}` and `{% tags %}`, and trims the whitespace around them.

use std::ops::Range;
use std::sync::Arc;

use super::{is_space, is_word};
use crate::template::liquid::error::shorten;
use crate::template::liquid::{Budget, Error, Options, Result};

/// A template's text, and its name for messages.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    pub text: String,
}

/// The kind of a token.
#[derive(Clone, Copy, PartialEq)]
pub enum TokenKind {
    Text,
    Output,
    Tag,
    /// The end of a `liquid` tag, each of whose lines is a tag token.
    LiquidEnd,
}

/// A text, an output or a tag, as byte ranges of its source.
#[derive(Clone)]
pub struct Token {
    pub kind: TokenKind,
    /// The whole token, delimiters included.
    pub span: Range<usize>,
    /// A tag's name; otherwise empty, at the start of `markup`.
    pub name: Range<usize>,
    /// What follows the name.
    pub markup: Range<usize>,
}

#[derive(Clone, Copy)]
enum Trim {
    Nothing,
    Line,
    All,
}

/// A tag or an output, and how it trims the text on either side.
struct Delimited {
    token: Token,
    before: Trim,
    after: Trim,
}

struct Lexer<'a> {
    text: &'a str,
    options: &'a Options,
    tokens: Vec<Token>,
    budget: Budget,
}

pub fn tokenize(source: &Arc<Source>, options: &Options) -> Result<Vec<Token>> {
    let mut lexer =
        Lexer { text: &source.text, options, tokens: Vec::new(), budget: Budget::default() };
    lexer.run().map_err(|error| error.within(source))?;
    Ok(lexer.tokens)
}

pub(super) fn not_closed(text: &str, token: &Token) -> Error {
    Error::new(format!("tag {} not closed", shorten(&text[token.span.clone()])))
        .at(token.span.start)
}

impl Lexer<'_> {
    fn run(&mut self) -> Result<()> {
        let (mut at, mut trim) = (0, Trim::Nothing);
        while let Some(open) = self.find_opening(at) {
            self.make_room(open)?;
            let mut mark = self.delimited(open)?;
            self.push_text(at..open, trim, mark.before);
            let token = mark.token.clone();
            match self.name(&token) {
                _ if token.kind == TokenKind::Output => self.tokens.push(token),
                "raw" | "doc" => {
                    mark = self.push_unparsed(token.clone(), self.verbatim_end(&token)?)
                }
                "comment" => mark = self.push_unparsed(token.clone(), self.comment_end(&token)?),
                "liquid" => self.push_liquid(token)?,
                _ => self.push_tag(token)?,
            }
            at = mark.token.span.end;
            trim = mark.after;
        }
        self.push_text(at..self.text.len(), trim, Trim::Nothing);
        Ok(())
    }

    /// Reserves room for all the tokens that one tag and the text around it can give.
    fn make_room(&mut self, offset: usize) -> Result<()> {
        self.budget.grow(&mut self.tokens, 5).map_err(|error| error.at(offset))
    }

    fn name(&self, token: &Token) -> &str {
        &self.text[token.name.clone()]
    }

    fn find(&self, needle: &str, from: usize) -> Option<usize> {
        memchr::memmem::find(&self.text.as_bytes()[from..], needle.as_bytes()).map(|at| from + at)
    }

    fn find_opening(&self, from: usize) -> Option<usize> {
        let bytes = self.text.as_bytes();
        memchr::memchr_iter(b'{', &bytes[from..])
            .map(|at| from + at)
            .find(|at| matches!(bytes.get(at + 1), Some(b'{' | b'%')))
    }

    fn delimited(&self, open: usize) -> Result<Delimited> {
        let is_tag = self.text[open..].starts_with("{%");
        let (opener, closer) = if is_tag { ("{%", "%}") } else { ("{{", "}}") };
        let close = self
            .find(closer, open + 2)
            .ok_or_else(|| Error::new(format!("{opener} is not closed by {closer}")).at(open))?;
        let dash_before = self.text[open + 2..close].starts_with('-');
        let start = open + 2 + usize::from(dash_before);
        // The one dash of `{{-}}` serves both sides.
        let dash_after = self.text[open + 2..close].ends_with('-');
        let inside = self.trimmed(start..start.max(close - usize::from(dash_after)));
        let trim = |has_dash, by_option: bool| {
            let by_option = is_tag && by_option;
            if has_dash || by_option && self.options.greedy {
                Trim::All
            } else if by_option {
                Trim::Line
            } else {
                Trim::Nothing
            }
        };
        let span = open..close + 2;
        Ok(Delimited {
            token: if is_tag {
                self.tag(span, inside)
            } else {
                unnamed(TokenKind::Output, span, inside)
            },
            before: trim(dash_before, self.options.trim_left),
            after: trim(dash_after, self.options.trim_right),
        })
    }

    fn trimmed(&self, range: Range<usize>) -> Range<usize> {
        let rest = self.text[range.clone()].trim_start_matches(is_space);
        let start = range.end - rest.len();
        start..start + rest.trim_end_matches(is_space).len()
    }

    fn tag(&self, span: Range<usize>, inside: Range<usize>) -> Token {
        let text = &self.text[inside.clone()];
        let name_length = match text.as_bytes().first() {
            Some(b'#') => 1,
            _ => text.find(|c| !is_word(c) && c != '-').unwrap_or(text.len()),
        };
        let name = inside.start..inside.start + name_length;
        Token { kind: TokenKind::Tag, span, markup: self.trimmed(name.end..inside.end), name }
    }

    fn push_tag(&mut self, token: Token) -> Result<()> {
        if token.name.is_empty() {
            return Err(
                Error::new("illegal tag syntax: a tag starts with its name").at(token.span.start)
            );
        }
        self.tokens.push(token);
        Ok(())
    }

    fn push_text(&mut self, range: Range<usize>, at_start: Trim, at_end: Trim) {
        const IN_LINE: [char; 3] = [' ', '\t', '\r'];
        let text = &self.text[range.clone()];
        let text = match at_start {
            Trim::Nothing => text,
            Trim::Line => {
                let rest = text.trim_start_matches(IN_LINE);
                rest.strip_prefix('\n').unwrap_or(rest)
            }
            Trim::All => text.trim_start_matches(is_space),
        };
        let start = range.end - text.len();
        let text = match at_end {
            Trim::Nothing => text,
            Trim::Line => text.trim_end_matches(IN_LINE),
            Trim::All => text.trim_end_matches(is_space),
        };
        if !text.is_empty() {
            let span = start..start + text.len();
            self.tokens.push(unnamed(TokenKind::Text, span.clone(), span));
        }
    }

    /// A block whose inside is one text token, whatever it holds.
    fn push_unparsed(&mut self, opening: Token, closing: Delimited) -> Delimited {
        let inside = opening.span.end..closing.token.span.start;
        self.tokens.push(opening);
        self.push_text(inside, Trim::Nothing, Trim::Nothing);
        self.tokens.push(closing.token.clone());
        closing
    }

    /// The end of `raw` or `doc`, within which even half a tag is text. So is half an end tag, if a whole one
    /// follows that can belong to no other block.
    fn verbatim_end(&self, opening: &Token) -> Result<Delimited> {
        let name = self.name(opening);
        let (mut at, mut unfinished) = (opening.span.end, None);
        while let Some(open) = self.find("{%", at) {
            at = open + 2;
            let rest = &self.text[at..];
            let rest = rest.strip_prefix('-').unwrap_or(rest).trim_start_matches(is_space);
            let word = rest.split(|c| !is_word(c)).next().unwrap_or_default();
            if word.strip_prefix("end") == Some(name) {
                let next = self.find("{%", at).map_or(self.text.len(), |next| next + 3);
                let inside = &self.text.as_bytes()[at..next.min(self.text.len())];
                if memchr::memmem::find(inside, b"%}").is_some() {
                    return self.delimited(open);
                }
                unfinished.get_or_insert(open);
            }
            if unfinished.is_some() && matches!(word, "raw" | "doc" | "comment") {
                break;
            }
            if word == "doc" && name == "doc" {
                return Err(Error::new("a doc block cannot contain another").at(open));
            }
        }
        unfinished.map_or_else(|| Err(not_closed(self.text, opening)), |open| self.delimited(open))
    }

    /// Comments nest, and a `raw` block inside one hides an `endcomment`.
    fn comment_end(&self, opening: &Token) -> Result<Delimited> {
        let (mut at, mut depth) = (opening.span.end, 1);
        while let Some(open) = self.find("{%", at) {
            let mut mark = self.delimited(open)?;
            match self.name(&mark.token) {
                "raw" => mark = self.verbatim_end(&mark.token)?,
                "comment" => depth += 1,
                "endcomment" if depth == 1 => return Ok(mark),
                "endcomment" => depth -= 1,
                _ => {}
            }
            at = mark.token.span.end;
        }
        Err(not_closed(self.text, opening))
    }

    fn push_liquid(&mut self, opening: Token) -> Result<()> {
        let Range { start: mut at, end } = opening.markup;
        self.push_liquid_opening(opening);
        let mut open_comments = 0;
        for line in self.text[at..end].split_inclusive('\n') {
            let mut span = self.trimmed(at..at + line.len());
            at += line.len();
            let mut open_liquids = 0;
            while !span.is_empty() {
                self.make_room(span.start)?;
                let token = self.tag(span.clone(), span.clone());
                let was_in_comment = open_comments > 0;
                match self.name(&token) {
                    "comment" => open_comments += 1,
                    "endcomment" if was_in_comment => open_comments -= 1,
                    "liquid" if !was_in_comment => {
                        span = token.markup.clone();
                        open_liquids += 1;
                        self.push_liquid_opening(token);
                        continue;
                    }
                    _ => {}
                }
                if !was_in_comment || open_comments == 0 {
                    self.push_tag(token)?;
                }
                break;
            }
            self.tokens.extend(std::iter::repeat_n(liquid_end(span.end), open_liquids));
        }
        self.tokens.push(liquid_end(end));
        Ok(())
    }

    /// The lines become tokens of their own, so the opening one stops at its name.
    fn push_liquid_opening(&mut self, token: Token) {
        let end = token.name.end;
        self.tokens.push(Token { span: token.span.start..end, markup: end..end, ..token });
    }
}

fn unnamed(kind: TokenKind, span: Range<usize>, markup: Range<usize>) -> Token {
    Token { kind, span, name: markup.start..markup.start, markup }
}

fn liquid_end(at: usize) -> Token {
    unnamed(TokenKind::LiquidEnd, at..at, at..at)
}
