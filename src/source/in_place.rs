//! The store of a plain UTF-8 file, which is read where it lies.

use std::fs::File;
use std::io;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::file::{Storage, TrackedFile, read_at};
use super::{Change, DetectedEncoding, SourceStatus, Store, StreamState};
use crate::panics::lock;

/// A file that needs no decoding. Reading it takes no lock.
pub struct InPlaceFile {
    file: Arc<File>,
    /// The file's length when it was last looked at.
    len: AtomicU64,
    storage: Storage,
    tracked: Mutex<TrackedFile>,
}

impl InPlaceFile {
    pub fn new(tracked: TrackedFile, storage: Storage) -> InPlaceFile {
        InPlaceFile {
            file: tracked.file().clone(),
            len: tracked.len().into(),
            storage,
            tracked: Mutex::new(tracked),
        }
    }
}

impl Store for InPlaceFile {
    fn status(&self) -> SourceStatus {
        let len = self.len.load(Ordering::Relaxed);
        SourceStatus {
            arrived: len - self.storage.bom_len,
            state: StreamState::Ended,
            revision: len,
        }
    }

    fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        read_at(&self.file, self.storage.bom_len + offset, buffer)
    }

    fn encoding(&self) -> DetectedEncoding {
        self.storage.encoding
    }

    fn has_cr_line_ends(&self) -> bool {
        self.storage.has_cr_line_ends
    }

    fn is_in_place(&self) -> bool {
        true
    }

    fn can_grow(&self) -> bool {
        true
    }

    fn catch_up(&self) -> Change {
        let mut tracked = lock(&self.tracked);
        let change = tracked.check_for_change();
        if change == Change::Grown {
            self.len.store(tracked.len(), Ordering::Relaxed);
        }
        change
    }
}
