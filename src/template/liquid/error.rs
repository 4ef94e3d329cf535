//! Errors, and the place in a template that they point at.

use std::fmt;
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use super::Source;
use crate::text::visible::one_line;

/// A result whose error is a Liquid [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// Characters of a long line that are quoted on each side of the error.
const EXCERPT_CHARS: usize = 60;

/// A syntax or render error. It displays as `file:line:column: message`, with the line quoted
/// below.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    message: String,
    offset: Option<usize>,
    source: Option<Arc<Source>>,
}

/// Where an error lies. Lines and columns count from 1, columns in characters.
pub struct Place<'a> {
    pub source: &'a Source,
    pub line: usize,
    pub column: usize,
    before: &'a str,
    after: &'a str,
}

impl Error {
    #[cold]
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), offset: None, source: None }))
    }

    /// Sets the offset, unless one is set. The first comes from the innermost node, so it is the
    /// most exact.
    pub(super) fn at(mut self, offset: usize) -> Self {
        self.0.offset.get_or_insert(offset);
        self
    }

    pub(super) fn within(mut self, source: &Arc<Source>) -> Self {
        if self.0.offset.is_some() && self.0.source.is_none() {
            self.0.source = Some(source.clone());
        }
        self
    }

    pub(super) fn about(mut self, subject: &str) -> Self {
        self.0.message = format!("{subject}: {}", self.0.message);
        self
    }

    pub fn place(&self) -> Option<Place<'_>> {
        let source = self.0.source.as_deref()?;
        let (head, tail) = source.text.split_at_checked(self.0.offset?)?;
        let before = head.rsplit('\n').next().unwrap_or_default();
        Some(Place {
            source,
            line: bytecount::count(head.as_bytes(), b'\n') + 1,
            column: before.chars().count() + 1,
            before,
            after: tail.lines().next().unwrap_or_default(),
        })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let message = one_line(&self.0.message);
        let Some(Place { source, line, column, before, after }) = self.place() else {
            return f.write_str(&message);
        };
        let shown = |text: &str| one_line(&text.replace('\t', " ")).into_owned();
        let before = match before.char_indices().rev().nth(EXCERPT_CHARS) {
            Some((cut, _)) => format!("…{}", shown(&before[cut..])),
            None => shown(before),
        };
        let gutter = line.to_string();
        writeln!(f, "{}:{line}:{column}: {message}", one_line(&source.name))?;
        writeln!(f, "  {gutter} | {before}{}", shown(&shorten(after)))?;
        write!(f, "  {} | {}^", " ".repeat(gutter.len()), " ".repeat(before.width()))
    }
}

impl std::error::Error for Error {}

/// The start of a text that may be too long for a message.
pub(super) fn shorten(text: &str) -> String {
    match text.char_indices().nth(EXCERPT_CHARS) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text.to_owned(),
    }
}
