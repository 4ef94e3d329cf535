//! Lazy rows over a source: checkpoints, counting, search, printing.
//!
//! Nothing here reads a whole document to show a part of it. A chunk is named by the offset at
//! which it starts, and can be parsed and laid out alone. A [`Document`] is one reading of a
//! source: whatever is derived from it goes when it does, but for a [`SourcePos`], which names its
//! [`Version`].

mod chunks;
mod count;
mod filter;
mod merge;
mod output;
mod pages;
#[cfg(test)]
pub mod properties;
mod read_options;
mod search;
mod time;

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

#[cfg(test)]
pub use crate::pattern::smart_pattern;
pub use crate::pattern::{Case, literal_pattern};
pub use chunks::parallel_scan::ParallelScan;
pub use count::live::{LiveCount, Totals};
pub use count::printer::{CountPrinter, CountStyle};
pub use count::report::{Choice, Report};
pub use count::{Counter, Detail};
pub use filter::{Filter, MAX_CONTEXT, MAX_PINNED_LINES};
pub use merge::{Log, LogName, MergeMap, Part, Span};
pub use output::check::{Finding, check};
pub use output::export::Export;
pub use output::live::{Screen, ScreenState};
pub use output::print::{PrintError, Printer};
pub use output::stream_printer::StreamPrinter;
pub use pages::anchors::AnchorIndex;
pub use pages::navigation::{RowLookup, RowPos};
pub use pages::source_pos::SourcePos;
pub use pages::{Page, Pages};
pub use read_options::ReadOptions;
pub use search::target::SearchTarget;
pub use search::{Direction, Outcome, Search, TextPos};
pub use time::timeline::Timeline;
pub use time::{TimeSearch, local_date};

use crate::format::{FormatHint, Parser};
use crate::panics::lock;
use crate::source::Source;
use chunks::index::Index;
use read_options::Detection;

/// Tells documents apart. A source that only grows keeps its document, and so its version.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Version(u64);

/// Why a document can be read no further.
#[derive(Clone, Debug, PartialEq)]
pub enum ReadError {
    /// Its file no longer holds what was read from it. Opening that anew would help.
    Changed,
    Unreadable(String),
}

impl ReadError {
    pub fn cause(&self) -> &str {
        match self {
            ReadError::Changed => "the file has changed while being read",
            ReadError::Unreadable(cause) => cause,
        }
    }
}

impl From<std::io::Error> for ReadError {
    fn from(error: std::io::Error) -> ReadError {
        match error.kind() {
            std::io::ErrorKind::UnexpectedEof => ReadError::Changed,
            _ => ReadError::Unreadable(crate::source::describe_error(&error)),
        }
    }
}

/// A source with the parser chosen for it, and the index of its chunks. All threads share it.
pub struct Document {
    pub source: Arc<Source>,
    pub parser: Parser,
    pub version: Version,
    detection: Mutex<Detection>,
    index: Mutex<Index>,
    read_error: Mutex<Option<ReadError>>,
}

impl Document {
    pub fn new(source: Arc<Source>, read_options: &ReadOptions) -> Document {
        static VERSIONS: AtomicU64 = AtomicU64::new(1);
        let mut detection = Detection::new(&source, read_options.clone());
        let parser = detection.parser(&source);
        parser.log_choice();
        Document {
            parser,
            source,
            version: Version(VERSIONS.fetch_add(1, Ordering::Relaxed)),
            detection: Mutex::new(detection),
            index: Mutex::default(),
            read_error: Mutex::default(),
        }
    }

    /// A new document over the same source.
    fn with_parser(&self, parser: Parser) -> Document {
        let read_options = ReadOptions { hint: FormatHint::Given(parser.format), parser };
        Document::new(self.source.clone(), &read_options)
    }

    /// A new document over the same source that shows it rendered, and so knows its records.
    fn rendered(&self) -> Document {
        let mut read_options = lock(&self.detection).read_options().clone();
        read_options.parser.options.pretty = Some(true);
        Document::new(self.source.clone(), &read_options)
    }

    /// Whether the source has turned out otherwise than it first seemed, and needs a new document.
    pub fn is_outdated(&self) -> bool {
        !lock(&self.detection).still_chooses(&self.parser, &self.source)
    }

    /// Checks that the query fits the document. Any query fits an empty one.
    pub fn validate(&self) -> Result<(), String> {
        if self.source.status().arrived == 0 {
            return Ok(());
        }
        self.parser.validate()
    }

    pub fn read_error(&self) -> Option<ReadError> {
        lock(&self.read_error).clone()
    }

    /// Whether its file has been found to hold something else by now.
    pub fn has_changed(&self) -> bool {
        self.read_error() == Some(ReadError::Changed)
    }

    fn fail(&self, read_error: ReadError) {
        lock(&self.read_error).get_or_insert(read_error);
    }
}
