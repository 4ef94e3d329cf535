//! Opens a document on another thread, since a slow disk or a long template must not hold up keys.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use crate::open::Origin;
use crate::panics::{self, lock};
use crate::source::{Source, Watch};

/// The result of opening an origin: its source or an error, and watches on its files either way.
pub struct LoadResult {
    /// One for each of the origin's paths, made before it was read where it was known by then.
    pub watches: Vec<Watch>,
    pub source: Result<Arc<Source>, String>,
}

impl LoadResult {
    fn failed(error: String) -> LoadResult {
        LoadResult { watches: Vec::new(), source: Err(error) }
    }
}

/// Opens `origin` on this thread.
pub fn load(origin: &Origin) -> LoadResult {
    let paths = || lock(&origin.paths).clone();
    let watch = |path: &PathBuf| Watch::new(path);
    let mut watches: Vec<Watch> = paths().iter().map(watch).collect();
    let opened = panics::catch(|| (origin.open)()).and_then(|opened| opened);
    watches.extend(paths().iter().skip(watches.len()).map(watch));
    LoadResult { watches, source: opened.map(|opened| opened.into_source()) }
}

/// A [`load`] that runs in the background.
pub struct Loader(Receiver<LoadResult>);

impl Loader {
    pub fn start(origin: &Origin) -> Loader {
        let origin = origin.clone();
        let (sender, receiver) = channel();
        std::thread::spawn(move || {
            let loaded = panics::catch(|| load(&origin)).unwrap_or_else(LoadResult::failed);
            // Nobody listens once the viewer has ended.
            let _ = sender.send(loaded);
        });
        Loader(receiver)
    }

    /// The result, or `None` if it takes longer than `timeout`.
    pub fn wait(&self, timeout: Duration) -> Option<LoadResult> {
        match self.0.recv_timeout(timeout) {
            Ok(loaded) => Some(loaded),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                Some(LoadResult::failed("internal error".into()))
            }
        }
    }
}
