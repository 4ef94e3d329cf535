//! Opens a document beside the viewer, since a slow disk or a long template must not hold up keys.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use crate::open::Origin;
use crate::panics::{self, lock};
use crate::source::{Source, Watch};

pub struct Attempt {
    /// One for each of the origin's paths, from before it was read where it was known by then.
    pub watches: Vec<Watch>,
    pub source: Result<Arc<Source>, String>,
}

impl Attempt {
    pub fn at(origin: &Origin) -> Attempt {
        let paths = || lock(&origin.paths).clone();
        let watch = |path: &PathBuf| Watch::new(path);
        let mut watches: Vec<Watch> = paths().iter().map(watch).collect();
        let opened = panics::catch(|| (origin.open)()).and_then(|opened| opened);
        watches.extend(paths().iter().skip(watches.len()).map(watch));
        Attempt { watches, source: opened.map(|opened| opened.into_source()) }
    }
}

pub struct Opening(Receiver<Attempt>);

impl Opening {
    pub fn start(origin: &Origin) -> Opening {
        let (origin, (sender, receiver)) = (origin.clone(), channel());
        // Nobody listens once the viewer has ended.
        std::thread::spawn(move || drop(sender.send(Attempt::at(&origin))));
        Opening(receiver)
    }

    /// `None` if it takes longer than `patience`.
    pub fn outcome(&self, patience: Duration) -> Option<Attempt> {
        match self.0.recv_timeout(patience) {
            Ok(attempt) => Some(attempt),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => {
                Some(Attempt { watches: Vec::new(), source: Err("internal error".into()) })
            }
        }
    }
}
