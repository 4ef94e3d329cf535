//! Bytes of UTF-8 text from a string, a file or a stream, readable at any offset.
//!
//! A [`Source`] has its text in a [`Store`]. A plain UTF-8 file is read in place. Anything else is
//! decompressed and decoded by a thread into a spool, which moves from memory to a temporary file as
//! it grows.

mod compression;
mod encoding;
mod file;
mod in_place;
mod input;
mod line_ends;
#[cfg(unix)]
mod piped;
mod read_ahead;
mod spill;
mod spool;
mod spooled;
mod status;
mod store;
mod stream;
mod watch;

use std::any::Any;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

pub use encoding::{DetectedEncoding, encoding_named};
pub use file::Change;
pub use input::{Input, Opened, describe_error};
pub use line_ends::LineEnds;
#[cfg(unix)]
pub use piped::PipedStdin;
pub use spill::SpillBuffer;
pub use status::{SourceStatus, StreamState};
pub use store::Store;
pub use stream::Stream;
pub use watch::{PathChange, Watch};

use spooled::SpooledText;

/// The text of one document, as UTF-8 with line feeds, shared by all threads that read it.
pub struct Source {
    store: Box<dyn Store>,
    /// Whether a format has found CR line ends where the store has seen line feeds too.
    uses_cr_line_ends: AtomicBool,
}

impl Source {
    pub fn new(store: impl Store + 'static) -> Source {
        Source { store: Box::new(store), uses_cr_line_ends: AtomicBool::new(false) }
    }

    /// Text that [`Source::append`] can add to.
    pub fn from_text(text: &str) -> Source {
        Source::new(SpooledText::from_text(text.strip_prefix('\u{feff}').unwrap_or(text)))
    }

    /// Starts a thread that reads `stream`.
    pub fn from_stream(stream: Stream) -> Source {
        Source::new(SpooledText::from_stream(stream))
    }

    /// Adds to a source that was made from text. Fails if the disk is full, or at the limit of a stream.
    pub fn append(&self, text: &str) -> Result<(), String> {
        self.store.append(text)
    }

    pub fn status(&self) -> SourceStatus {
        self.store.status()
    }

    /// Whether another program can change bytes that have already been read.
    pub fn is_in_place(&self) -> bool {
        self.store.is_in_place()
    }

    /// Whether it has ended and nothing can add to it.
    pub fn is_final(&self) -> bool {
        !self.store.can_grow() && self.status().state.has_ended()
    }

    /// Lets a stream run a bounded way past `offset`.
    pub fn want(&self, offset: u64) {
        self.store.want(offset);
    }

    /// Waits until more than `offset` bytes have arrived, or the stream has ended.
    pub fn wait_past(&self, offset: u64) -> SourceStatus {
        self.store.wait_past(offset);
        self.status()
    }

    /// Takes in what the open file has gained, whatever its path leads to by now. After
    /// [`Change::Rewritten`] this source is of no more use, and the file must be opened anew.
    pub fn catch_up(&self) -> Change {
        self.store.catch_up()
    }

    /// See [`Store::map`].
    pub fn map(&self) -> Option<Arc<dyn Any + Send + Sync>> {
        self.store.map()
    }

    /// See [`Store::unsorted`].
    pub fn unsorted(&self) -> Option<&Arc<Source>> {
        self.store.unsorted()
    }

    /// The line of the input that `line` of this text is, which differs if that is sorted.
    pub fn input_line(&self, line: u64) -> u64 {
        self.store.unsorted_line(line).unwrap_or(line)
    }

    /// Opens a FIFO again once its last writer has left.
    pub fn await_next_writer(&self) {
        self.store.await_next_writer();
    }

    pub fn encoding(&self) -> DetectedEncoding {
        self.store.encoding()
    }

    /// Whether carriage returns are read as line feeds. A stream may change its answer early on,
    /// and what was read before then is void.
    pub fn has_cr_line_ends(&self) -> bool {
        (self.store.has_cr_line_ends() || self.uses_cr_line_ends.load(Ordering::Relaxed))
            && self.encoding() != DetectedEncoding::Binary
    }

    /// Reads carriage returns as line feeds from now on, although the text has both.
    pub fn use_cr_line_ends(&self) {
        self.uses_cr_line_ends.store(true, Ordering::Relaxed);
    }

    /// Fills `buffer` from `offset`. Fails if the bytes are no longer there.
    pub fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.store.read(offset, buffer)?;
        if self.has_cr_line_ends() {
            line_ends::cr_to_lf(buffer);
        }
        Ok(())
    }

    /// Up to `len` bytes from `offset`; none where reading fails.
    pub fn excerpt(&self, offset: u64, len: usize) -> Vec<u8> {
        let available = self.status().arrived.saturating_sub(offset);
        let mut bytes = vec![0; available.min(len as u64) as usize];
        self.read(offset, &mut bytes).map(|()| bytes).unwrap_or_default()
    }
}
