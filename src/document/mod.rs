//! Lazy rows over a source: checkpoints, counting, search, printing.
//!
//! Nothing here reads a whole document to show a part of it. A chunk is named by the offset at
//! which it starts, and can be parsed and laid out alone. A [`Document`] is one reading of a
//! source: whatever is derived from it goes when it does, but for a [`Place`], which names its
//! [`Version`].

mod chunks;
mod filter;
mod output;
mod pages;
#[cfg(test)]
pub mod properties;
mod read_options;
mod search;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

pub use chunks::parallel_scan::Sweep;
pub use filter::{Filter, MAX_CONTEXT, MAX_PINNED_LINES};
pub use output::check::{Diagnostic, check};
pub use output::export::Extract;
pub use output::print::{PrintError, Printer};
pub use output::stream_printer::Feed;
pub use pages::navigation::{Position, Reach};
pub use pages::source_pos::Place;
pub use pages::{Page, Pages};
pub use read_options::Reading;
#[cfg(test)]
pub use search::target::smart_pattern;
pub use search::target::{Case, Finder, literal_pattern};
pub use search::{Direction, Outcome, Point, Search};

use crate::format::{Clue, Parser};
use crate::panics::lock;
use crate::source::Source;
use chunks::index::Index;
use read_options::Basis;

/// Tells documents apart. A source that only grows keeps its document, and so its version.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Version(u64);

/// Why a document can be read no further.
#[derive(Clone, Debug, PartialEq)]
pub enum Trouble {
    /// Its file no longer holds what was read from it. Opening that anew would help.
    Changed,
    Unreadable(String),
}

impl Trouble {
    pub fn cause(&self) -> &str {
        match self {
            Trouble::Changed => "the file has changed while being read",
            Trouble::Unreadable(cause) => cause,
        }
    }
}

impl From<std::io::Error> for Trouble {
    fn from(error: std::io::Error) -> Trouble {
        match error.kind() {
            std::io::ErrorKind::UnexpectedEof => Trouble::Changed,
            _ => Trouble::Unreadable(crate::source::describe_error(&error)),
        }
    }
}

pub struct Document {
    pub source: Arc<Source>,
    pub parser: Parser,
    pub version: Version,
    basis: Mutex<Basis>,
    index: Mutex<Index>,
    trouble: Mutex<Option<Trouble>>,
}

impl Document {
    pub fn new(source: Arc<Source>, reading: &Reading) -> Document {
        static VERSIONS: AtomicU64 = AtomicU64::new(1);
        let mut basis = Basis::new(&source, reading.clone());
        Document {
            parser: basis.parser(&source),
            source,
            version: Version(VERSIONS.fetch_add(1, Ordering::Relaxed)),
            basis: Mutex::new(basis),
            index: Mutex::default(),
            trouble: Mutex::default(),
        }
    }

    /// Another reading of the same source, by another parser.
    fn read_by(&self, parser: Parser) -> Document {
        let reading = Reading { clue: Clue::Given(parser.format), parser };
        Document::new(self.source.clone(), &reading)
    }

    /// Whether the source has turned out otherwise than it first seemed, and needs a new document.
    pub fn is_outdated(&self) -> bool {
        !lock(&self.basis).bears(&self.parser, &self.source)
    }

    /// Why the selection of records does not fit. Any fits a document that has nothing.
    pub fn objection(&self) -> Option<String> {
        self.parser.objection().filter(|_| self.source.supply().arrived > 0)
    }

    pub fn trouble(&self) -> Option<Trouble> {
        lock(&self.trouble).clone()
    }

    /// Whether its file has been found to hold something else by now.
    pub fn has_changed(&self) -> bool {
        self.trouble() == Some(Trouble::Changed)
    }

    fn fail(&self, trouble: Trouble) {
        lock(&self.trouble).get_or_insert(trouble);
    }
}
