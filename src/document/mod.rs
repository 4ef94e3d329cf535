//! Lazy rows over a source: checkpoints, counting, search, printing.
//!
//! Nothing here reads a whole document to show a part of it. A [`Document`] is an index of
//! checkpoints that grows as far as anyone has looked, and each chunk between two of them can be
//! parsed and laid out alone.

mod check;
mod count;
mod feed;
mod finder;
mod job;
mod origin;
mod pages;
mod parsed;
mod print;
#[cfg(test)]
mod properties;
mod search;
mod sieve;
mod sweep;
mod window;

use std::io;
use std::sync::{Arc, Mutex};

pub use check::{Diagnostic, check};
pub use feed::Feed;
pub use finder::{Finder, literal_pattern, smart_pattern};
pub use origin::Origin;
pub use pages::{Page, Pages, Place, Position, Reach};
pub use print::{PrintError, Printer};
pub use search::{Direction, Mark, Outcome, Search};

use crate::format::{
    Checkpoint, Chunk, Definitions, Format, MARKDOWN_CHUNK_BYTES, Parser, Passage,
};
use crate::panics::lock;
use crate::source::{Coding, Source, describe_error};
use crate::text::Controls;
use window::Window;

/// How to read a source, as far as that is known before its first byte.
#[derive(Clone, Debug)]
pub struct Reading {
    /// `None` goes by `file_name` and the first line.
    pub format: Option<Format>,
    pub file_name: String,
    /// Its format is replaced.
    pub parser: Parser,
}

impl Reading {
    /// The parser for text that starts with `head`.
    pub fn parser(&self, head: &[u8], coding: Coding) -> Parser {
        let (format, controls) = match coding {
            Coding::Binary => (Format::Text, Controls::Named),
            _ => (
                self.format.unwrap_or_else(|| Format::detect(&self.file_name, head)),
                Controls::Obeyed,
            ),
        };
        Parser { format, controls, ..self.parser.clone() }
    }
}

/// What a document took for granted about a source that may still be arriving.
#[derive(PartialEq)]
struct Assumptions {
    has_started: bool,
    has_cr_line_ends: bool,
    can_gather_definitions: bool,
}

impl Assumptions {
    fn about(source: &Source) -> Assumptions {
        Assumptions {
            has_started: source.size() > 0,
            has_cr_line_ends: source.has_cr_line_ends(),
            can_gather_definitions: source.is_complete()
                && source.size() > MARKDOWN_CHUNK_BYTES as u64,
        }
    }
}

struct Index {
    starts: Vec<Checkpoint>,
    /// The source's size when the last chunk was found too short to cut.
    uncut_at: Option<u64>,
}

pub struct Document {
    pub source: Arc<Source>,
    pub parser: Parser,
    assumptions: Assumptions,
    index: Mutex<Index>,
    failure: Mutex<Option<String>>,
}

impl Document {
    pub fn new(source: Arc<Source>, reading: &Reading) -> Document {
        let assumptions = Assumptions::about(&source);
        let mut parser = reading.parser(&source.excerpt(0, 256), source.coding());
        if parser.format == Format::Markdown && assumptions.can_gather_definitions {
            let mut definitions = Definitions::default();
            let len = Definitions::GATHERED_BYTES;
            definitions.gather(&source.excerpt(0, len));
            definitions.gather(&source.excerpt(source.size().saturating_sub(len as u64), len));
            parser.definitions = Arc::new(definitions);
        }
        let index = Mutex::new(Index { starts: vec![Checkpoint::default()], uncut_at: None });
        Document { source, parser, assumptions, index, failure: Mutex::default() }
    }

    /// Whether the source has turned out otherwise than it first seemed, and needs a new document.
    pub fn is_outdated(&self) -> bool {
        let mut now = Assumptions::about(&self.source);
        if self.parser.format != Format::Markdown {
            now.can_gather_definitions = self.assumptions.can_gather_definitions;
        }
        now != self.assumptions
    }

    /// Why reading stopped, if it did.
    pub fn failure(&self) -> Option<String> {
        lock(&self.failure).clone()
    }

    fn fail(&self, cause: String) {
        lock(&self.failure).get_or_insert(cause);
    }

    /// How many chunks are known to exist. The last of them has no known end.
    fn chunk_count(&self) -> usize {
        lock(&self.index).starts.len()
    }

    fn start_of(&self, chunk: usize) -> Checkpoint {
        lock(&self.index).starts[chunk].clone()
    }

    /// The chunk that runs to the end of a source of `size` bytes, once that is known.
    fn last_chunk(&self, size: u64) -> Option<usize> {
        let index = lock(&self.index);
        (index.uncut_at >= Some(size)).then(|| index.starts.len() - 1)
    }

    /// The last known chunk that starts no later than source line `line`.
    fn chunk_with_line(&self, line: u64) -> usize {
        let starts_by_line = |start: &Checkpoint| (start.line, start.is_mid_line) <= (line, false);
        lock(&self.index).starts.partition_point(starts_by_line) - 1
    }

    /// Where `chunk` ends, cutting it if nobody has yet; `None` if it is the last in `size` bytes.
    /// `window` starts no later than the chunk.
    fn end_of(
        &self,
        chunk: usize,
        window: &mut Window,
        size: u64,
    ) -> io::Result<Option<Checkpoint>> {
        let start = {
            let index = lock(&self.index);
            if index.starts.len() > chunk + 1 || index.uncut_at >= Some(size) {
                return Ok(index.starts.get(chunk + 1).cloned());
            }
            index.starts[chunk].clone()
        };
        let target = self.parser.chunk_target(&start);
        let mut reach = target as u64 + Window::SLACK_BYTES;
        let end = loop {
            let until = size.min(start.offset + reach).max(start.offset);
            let end =
                self.parser.cut(&start, window.bytes(&self.source, start.offset..until)?, target);
            if end.is_some() || until >= size {
                break end;
            }
            reach += reach.max(128 << 10);
        };
        let mut index = lock(&self.index);
        if index.starts.len() == chunk + 1 {
            index.uncut_at = if end.is_none() { index.uncut_at.max(Some(size)) } else { None };
            index.starts.extend(end);
        }
        Ok(index.starts.get(chunk + 1).cloned())
    }

    /// Parses one known chunk for the viewer. With it comes the source's size, if it is the last.
    fn load(&self, chunk: usize, parser: &Parser) -> (Passage, Option<u64>) {
        let (start, size) = (self.start_of(chunk), self.source.size());
        let mut window = Window::default();
        window.move_to(start.offset);
        let loaded = self.end_of(chunk, &mut window, size).and_then(|end| {
            let bytes = window.chunk_bytes(&self.source, &start, end.as_ref(), size)?;
            let passage = parser.parse_for_view(&Chunk { start: &start, end: end.as_ref(), bytes });
            Ok((passage, end.is_none().then_some(size)))
        });
        loaded.unwrap_or_else(|error| {
            self.fail(describe_error(&error));
            (Passage { first_line: start.line, ..Passage::default() }, Some(size))
        })
    }
}
