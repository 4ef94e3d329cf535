//! Bytes of UTF-8 text from a string, a file or a stream, readable at any offset.
//!
//! A plain UTF-8 file is read in place. Anything else is unpacked and decoded by a thread into a
//! spool, which moves from memory to a temporary file as it grows.

mod compression;
mod encoding;
mod file;
mod input;
mod line_ends;
#[cfg(unix)]
mod piped;
mod read_ahead;
mod spool;
mod status;
mod stream;
mod watch;

use std::fs::File;
use std::io;
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

pub use encoding::{DetectedEncoding, encoding_named};
pub use file::Change;
pub use input::{Input, Opened, describe_error};
pub use line_ends::LineEnds;
#[cfg(unix)]
pub use piped::PipedStdin;
pub use status::{SourceStatus, StreamState};
pub use stream::Stream;
pub use watch::{PathChange, Watch};

use crate::panics::lock;
use file::{Storage, TrackedFile, read_at};
use spool::Spool;

/// Less growth than this is decoded on the spot, so that the key that found it can show it.
const INLINE_BYTES: u64 = 256 << 10;

enum Store {
    File { file: Arc<File>, len: AtomicU64, storage: Storage },
    Spool(Arc<Spool>),
}

/// How a source that has ended may yet get more.
#[derive(Default)]
enum Renewal {
    #[default]
    Never,
    Appending,
    File(Box<TrackedFile>),
    NextWriter(PathBuf),
}

pub struct Source {
    store: Store,
    renewal: Mutex<Renewal>,
}

impl Source {
    /// Text that [`Source::append`] can add to.
    pub fn from_text(text: &str) -> Source {
        let source =
            Source { store: Store::Spool(Arc::default()), renewal: Renewal::Appending.into() };
        source.append(text.strip_prefix('\u{feff}').unwrap_or(text));
        source
    }

    pub fn append(&self, text: &str) {
        if let Some(spool) = self.spool() {
            spool.append_in_memory(text.as_bytes());
        }
    }

    pub fn from_stream(mut stream: Stream) -> Source {
        let (spool, renewal) = (Arc::<Spool>::default(), std::mem::take(&mut stream.renewal));
        spool.fill_from(stream, StreamState::Arriving);
        Source { store: Store::Spool(spool), renewal: renewal.into() }
    }

    fn spool(&self) -> Option<&Arc<Spool>> {
        match &self.store {
            Store::File { .. } => None,
            Store::Spool(spool) => Some(spool),
        }
    }

    pub fn status(&self) -> SourceStatus {
        match &self.store {
            Store::File { len, storage, .. } => {
                let len = len.load(Ordering::Relaxed);
                SourceStatus {
                    arrived: len - storage.mark_len,
                    state: StreamState::Ended,
                    revision: len,
                }
            }
            Store::Spool(spool) => spool.status(),
        }
    }

    /// Whether others can change the bytes that it has already given.
    pub fn is_in_place(&self) -> bool {
        self.spool().is_none()
    }

    /// Whether it has ended and nothing can add to it.
    pub fn is_final(&self) -> bool {
        matches!(*lock(&self.renewal), Renewal::Never) && self.status().state.has_ended()
    }

    /// Lets a stream run a bounded way past `offset`.
    pub fn want(&self, offset: u64) {
        if let Some(spool) = self.spool() {
            spool.want(offset);
        }
    }

    /// Waits until more than `offset` bytes have arrived, or the flow has ended.
    pub fn wait_past(&self, offset: u64) -> SourceStatus {
        if let Some(spool) = self.spool() {
            spool.wait_past(offset);
        }
        self.status()
    }

    /// Takes in what the open file has gained, whatever its path leads to by now. After
    /// [`Change::Rewritten`] this source is of no more use, and the file must be opened anew.
    pub fn catch_up(&self) -> Change {
        let Renewal::File(tracked) = &mut *lock(&self.renewal) else { return Change::None };
        let change = if self.status().state.has_ended() { tracked.look() } else { Change::None };
        if change != Change::Grown {
            return change;
        }
        match &self.store {
            Store::File { len, .. } => len.store(tracked.len(), Ordering::Relaxed),
            Store::Spool(spool) => {
                let Some(offset) = spool.rewind() else { return Change::Rewritten };
                let stream = tracked.stream(self.encoding(), offset);
                match tracked.len().saturating_sub(offset) {
                    ..INLINE_BYTES => spool.fill_here(stream),
                    _ => spool.fill_from(stream, StreamState::Arriving),
                }
            }
        }
        Change::Grown
    }

    /// Opens a FIFO again once its last writer has left.
    pub fn await_next_writer(&self) {
        if let (Renewal::NextWriter(path), Some(spool)) = (&*lock(&self.renewal), self.spool())
            && spool.status().state == StreamState::Ended
            && path.exists()
        {
            spool.fill_from(Stream::from_path(path.clone(), self.encoding()), StreamState::Silent);
        }
    }

    pub fn encoding(&self) -> DetectedEncoding {
        match &self.store {
            Store::File { storage, .. } => storage.detected,
            Store::Spool(spool) => spool.encoding(),
        }
    }

    /// Whether carriage returns are read as line feeds. A stream may change its answer early on,
    /// and what was read before then is void.
    pub fn has_cr_line_ends(&self) -> bool {
        let is_cr = match &self.store {
            Store::File { storage, .. } => storage.has_cr_line_ends,
            Store::Spool(spool) => spool.has_cr_line_ends(),
        };
        is_cr && self.encoding() != DetectedEncoding::Binary
    }

    /// Fills `buffer` from `offset`. Fails if the bytes are no longer there.
    pub fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        match &self.store {
            Store::File { file, storage, .. } => read_at(file, storage.mark_len + offset, buffer)?,
            Store::Spool(spool) => spool.read(offset, buffer)?,
        }
        if self.has_cr_line_ends() {
            line_ends::cr_to_lf(buffer);
        }
        Ok(())
    }

    /// Up to `len` bytes from `offset`; none where reading fails.
    pub fn excerpt(&self, offset: u64, len: usize) -> Vec<u8> {
        let there = self.status().arrived.saturating_sub(offset);
        let mut bytes = vec![0; there.min(len as u64) as usize];
        self.read(offset, &mut bytes).map(|()| bytes).unwrap_or_default()
    }
}

impl Drop for Source {
    fn drop(&mut self) {
        if let Some(spool) = self.spool() {
            spool.abandon();
        }
    }
}
