//! Bytes of UTF-8 text from a string, a file or a stream, readable at any offset.
//!
//! A plain UTF-8 file is read in place. Anything else is unpacked and decoded by a thread into a
//! spool, which moves from memory to a temporary file as it grows.

mod archive;
mod encoding;
mod input;
mod line_ends;
mod spool;
mod stream;
mod watch;

use std::fs::File;
use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

pub use encoding::{Coding, encoding_named};
pub use input::{Input, Opened, describe_error};
pub use line_ends::LineEnds;
pub use stream::Stream;
pub use watch::{Change, Watch};

use spool::Spool;

enum Store {
    /// `start` is the length of the byte-order mark.
    File {
        file: File,
        start: u64,
        len: AtomicU64,
        coding: Coding,
        line_ends: LineEnds,
    },
    Spool(Arc<Spool>),
}

pub struct Source {
    store: Store,
}

impl Source {
    /// Text that [`Source::append`] can add to.
    pub fn from_text(text: &str) -> Source {
        let source = Source { store: Store::Spool(Arc::new(Spool::default())) };
        source.append(text.strip_prefix('\u{feff}').unwrap_or(text));
        source
    }

    pub fn append(&self, text: &str) {
        if let Store::Spool(spool) = &self.store {
            spool.append_in_memory(text.as_bytes());
        }
    }

    pub fn from_stream(stream: Stream) -> Source {
        let spool = Arc::new(Spool::default());
        spool.fill_from(stream);
        Source { store: Store::Spool(spool) }
    }

    /// How many bytes there are so far.
    pub fn size(&self) -> u64 {
        match &self.store {
            Store::File { len, .. } => len.load(Ordering::Relaxed),
            Store::Spool(spool) => spool.state().len,
        }
    }

    fn spool(&self) -> Option<&Arc<Spool>> {
        match &self.store {
            Store::File { .. } => None,
            Store::Spool(spool) => Some(spool),
        }
    }

    /// False while a stream is open.
    pub fn is_complete(&self) -> bool {
        self.spool().is_none_or(|spool| !spool.state().is_open)
    }

    /// Whether more is arriving right now, or would if it were wanted.
    pub fn is_flowing(&self) -> bool {
        self.spool().is_some_and(|spool| spool.is_flowing())
    }

    /// Whether a stream is being held back because nobody has read that far.
    pub fn is_held(&self) -> bool {
        self.spool().is_some_and(|spool| spool.state().is_held())
    }

    /// Lets a stream run a bounded way past `offset`.
    pub fn want(&self, offset: u64) {
        if let Some(spool) = self.spool() {
            spool.want(offset);
        }
    }

    /// Waits until a stream has more than `size` bytes, or has ended.
    pub fn wait_past(&self, size: u64) {
        if let Some(spool) = self.spool() {
            spool.wait_past(size);
        }
    }

    /// Why a stream ended early.
    pub fn failure(&self) -> Option<String> {
        self.spool()?.state().failure.clone()
    }

    pub fn coding(&self) -> Coding {
        match &self.store {
            Store::File { coding, .. } => *coding,
            Store::Spool(spool) => spool.state().coding,
        }
    }

    /// Whether carriage returns are read as line feeds. A stream may change its answer early on,
    /// and what was read before then is void.
    pub fn has_cr_line_ends(&self) -> bool {
        let is_cr = match &self.store {
            Store::File { line_ends, .. } => line_ends.are_cr(),
            Store::Spool(spool) => spool.state().line_ends.are_cr(),
        };
        is_cr && self.coding() != Coding::Binary
    }

    /// Fills `buffer` from `offset`. Fails if the bytes are no longer there.
    pub fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        match &self.store {
            Store::File { file, start, .. } => read_at(file, start + offset, buffer)?,
            Store::Spool(spool) => spool.read(offset, buffer)?,
        }
        if self.has_cr_line_ends() {
            line_ends::cr_to_lf(buffer);
        }
        Ok(())
    }

    /// Up to `len` bytes from `offset`; none where reading fails.
    pub fn excerpt(&self, offset: u64, len: usize) -> Vec<u8> {
        let mut bytes = vec![0; self.size().saturating_sub(offset).min(len as u64) as usize];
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

/// Positioned reads share a file between threads and, unlike a mapping, survive its truncation.
fn read_at(file: &File, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
    while !buffer.is_empty() {
        #[cfg(unix)]
        let read = std::os::unix::fs::FileExt::read_at(file, buffer, offset);
        #[cfg(windows)]
        let read = std::os::windows::fs::FileExt::seek_read(file, buffer, offset);
        match read {
            Ok(0) => {
                return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the file has shrunk"));
            }
            Ok(len) => (offset, buffer) = (offset + len as u64, &mut buffer[len..]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
