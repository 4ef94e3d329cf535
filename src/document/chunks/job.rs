//! Work on a document that runs beside the viewer, and stops when nobody wants it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use crate::document::{Document, ReadError};
use crate::panics;

/// Less work than this is done on the spot, so that small documents never show a wait.
const INLINE_BYTES: u64 = 256 << 10;

/// At most one background task. Dropping the job cancels it.
#[derive(Default)]
pub struct Job {
    is_cancelled: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
}

impl Job {
    pub fn is_running(&self) -> bool {
        self.thread.as_ref().is_some_and(|thread| !thread.is_finished())
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// Starts `work`, which reads at most `bytes` of the document, unless this job is running.
    pub fn start(
        &mut self,
        document: &Arc<Document>,
        bytes: u64,
        work: impl FnOnce(&Document, &AtomicBool) + Send + 'static,
    ) {
        if self.is_running() || document.read_error().is_some() {
            return;
        }
        self.is_cancelled.store(false, Ordering::Relaxed);
        if bytes <= INLINE_BYTES {
            return work(document, &self.is_cancelled);
        }
        let is_cancelled = self.is_cancelled.clone();
        let (document, failed) = (document.clone(), document.clone());
        self.thread = Some(panics::spawn(
            move || work(&document, &is_cancelled),
            move |cause| failed.fail(ReadError::Unreadable(cause)),
        ));
    }
}

impl Drop for Job {
    fn drop(&mut self) {
        self.cancel();
    }
}
