//! Notices what a path leads to, by looking at it now and then. That sees rotation and saving by
//! rename, and works on every file system.

use std::fs::Metadata;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// What a path leads to now, compared with when its watch began.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PathChange {
    None,
    /// The same file, written to.
    Modified,
    /// Another file.
    Replaced,
    /// No file: it is deleted, or in the middle of being saved or rotated.
    Missing,
}

#[derive(Clone, Debug, PartialEq)]
struct FileStamp {
    len: u64,
    modified: Option<SystemTime>,
    identity: Option<u128>,
}

impl FileStamp {
    fn new(metadata: &Metadata) -> FileStamp {
        #[cfg(unix)]
        let identity = Some(std::os::unix::fs::MetadataExt::ino(metadata).into());
        #[cfg(not(unix))]
        let identity = (metadata.created().ok()).and_then(|created| {
            Some(created.duration_since(std::time::UNIX_EPOCH).ok()?.as_nanos())
        });
        FileStamp { len: metadata.len(), modified: metadata.modified().ok(), identity }
    }
}

/// A path, and the file that it led to at first.
#[derive(Clone, Debug)]
pub struct Watch {
    path: PathBuf,
    stamp: Option<FileStamp>,
}

impl Watch {
    /// Start this before opening the file, so that no change falls between the two.
    pub fn new(path: &Path) -> Watch {
        let stamp = path.metadata().ok().filter(Metadata::is_file);
        Watch { path: path.into(), stamp: stamp.as_ref().map(FileStamp::new) }
    }

    /// What has happened since the watch began.
    pub fn change(&self) -> PathChange {
        let Ok(metadata) = self.path.metadata() else { return PathChange::Missing };
        match (&self.stamp, FileStamp::new(&metadata)) {
            _ if !metadata.is_file() => PathChange::None,
            (Some(old), new) if *old == new => PathChange::None,
            (Some(old), new) if old.identity == new.identity => PathChange::Modified,
            _ => PathChange::Replaced,
        }
    }
}
