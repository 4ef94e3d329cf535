//! The store of everything that cannot be read in place: a string, a pipe, or a file that must be
//! decompressed or decoded.

use std::io;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use super::file::TrackedFile;
use super::spool::Spool;
use super::{Change, DetectedEncoding, SourceStatus, Store, Stream, StreamState};
use crate::panics::lock;

/// Less growth than this is decoded on the spot, so that the key that found it can show it.
const INLINE_BYTES: u64 = 256 << 10;

/// How text that has ended may yet get more.
#[derive(Default)]
pub enum Growth {
    #[default]
    Never,
    /// The host appends to it.
    Appending,
    /// The file that it was read from grows.
    File(Box<TrackedFile>),
    /// Another program opens this FIFO.
    NextWriter(PathBuf),
}

/// A spool, and the means to refill it. Dropping it stops the thread that fills the spool.
pub struct SpooledText {
    spool: Arc<Spool>,
    growth: Mutex<Growth>,
}

impl SpooledText {
    /// A store for [`Store::append`]. `text` itself stays in memory, where it already is.
    pub fn from_text(text: &str) -> SpooledText {
        let spool = Arc::<Spool>::default();
        spool.append_in_memory(text.as_bytes());
        SpooledText { spool, growth: Mutex::new(Growth::Appending) }
    }

    pub fn from_stream(mut stream: Stream) -> SpooledText {
        let spool = Arc::<Spool>::default();
        let growth = Mutex::new(std::mem::take(&mut stream.growth));
        spool.fill_from(stream, StreamState::Arriving);
        SpooledText { spool, growth }
    }
}

impl Store for SpooledText {
    fn status(&self) -> SourceStatus {
        self.spool.status()
    }

    fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.spool.read(offset, buffer)
    }

    fn encoding(&self) -> DetectedEncoding {
        self.spool.encoding()
    }

    fn has_cr_line_ends(&self) -> bool {
        self.spool.has_cr_line_ends()
    }

    fn can_grow(&self) -> bool {
        !matches!(*lock(&self.growth), Growth::Never)
    }

    fn want(&self, offset: u64) {
        self.spool.want(offset);
    }

    fn wait_past(&self, offset: u64) {
        self.spool.wait_past(offset);
    }

    fn catch_up(&self) -> Change {
        let Growth::File(tracked) = &mut *lock(&self.growth) else { return Change::None };
        if !self.status().state.has_ended() {
            return Change::None;
        }
        let change = tracked.check_for_change();
        if change != Change::Grown {
            return change;
        }
        let Some(offset) = self.spool.rewind() else { return Change::Rewritten };
        let stream = tracked.stream(self.encoding(), offset);
        if tracked.len().saturating_sub(offset) < INLINE_BYTES {
            self.spool.fill_here(stream);
        } else {
            self.spool.fill_from(stream, StreamState::Arriving);
        }
        Change::Grown
    }

    fn await_next_writer(&self) {
        if let Growth::NextWriter(path) = &*lock(&self.growth)
            && self.status().state == StreamState::Ended
            && path.exists()
        {
            let stream = Stream::from_path(path.clone(), self.encoding());
            self.spool.fill_from(stream, StreamState::Silent);
        }
    }

    fn append(&self, text: &str) -> Result<(), String> {
        self.spool.append_text(text)
    }
}

impl Drop for SpooledText {
    fn drop(&mut self) {
        self.spool.abandon();
    }
}
