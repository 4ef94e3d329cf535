//! Notices what happens to a file, by looking at its path now and then. That sees rotation and
//! saving by rename, and works on every file system.

use std::fs::{File, Metadata};
use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::time::SystemTime;

use super::encoding::{Coding, sniff_body, whole_len};
use super::{Source, Store, Stream, read_at};

const ENDING_BYTES: u64 = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    None,
    /// The file is longer, and still has what was its end.
    Grown,
    Replaced,
}

#[derive(Clone, Debug, PartialEq)]
struct Stamp {
    len: u64,
    modified: Option<SystemTime>,
    identity: Option<u128>,
}

impl Stamp {
    fn of(metadata: &Metadata) -> Stamp {
        #[cfg(unix)]
        let identity = Some(std::os::unix::fs::MetadataExt::ino(metadata).into());
        #[cfg(not(unix))]
        let identity = (metadata.created().ok()).and_then(|created| {
            Some(created.duration_since(std::time::UNIX_EPOCH).ok()?.as_nanos())
        });
        Stamp { len: metadata.len(), modified: metadata.modified().ok(), identity }
    }
}

#[derive(Clone, Debug)]
pub struct Watch {
    path: PathBuf,
    stamp: Option<Stamp>,
    /// The file's last bytes. A file cut and written again between two looks has lost them.
    ending: Vec<u8>,
}

impl Watch {
    /// Start this before opening the file, so that no change falls between the two.
    pub fn new(path: &Path) -> Watch {
        let mut watch = Watch { path: path.into(), stamp: None, ending: Vec::new() };
        watch.stamp = watch.look();
        watch.ending = watch.read_ending(watch.len());
        watch
    }

    fn len(&self) -> u64 {
        self.stamp.as_ref().map_or(0, |stamp| stamp.len)
    }

    fn look(&self) -> Option<Stamp> {
        self.path.metadata().ok().filter(Metadata::is_file).map(|metadata| Stamp::of(&metadata))
    }

    fn read_ending(&self, len: u64) -> Vec<u8> {
        let mut ending = vec![0; len.min(ENDING_BYTES) as usize];
        let is_read = !ending.is_empty()
            && File::open(&self.path)
                .and_then(|file| read_at(&file, len - ending.len() as u64, &mut ending))
                .is_ok();
        if is_read { ending } else { Vec::new() }
    }

    /// What has happened since the watch began or last took in growth. A missing file has not
    /// changed yet: it is in the middle of being saved or rotated.
    pub fn change(&self) -> Change {
        match (&self.stamp, self.look()) {
            (_, None) => Change::None,
            (Some(old), Some(new)) if *old == new => Change::None,
            (Some(old), Some(new))
                if old.identity == new.identity
                    && (1..new.len).contains(&old.len)
                    && self.read_ending(old.len) == self.ending =>
            {
                Change::Grown
            }
            _ => Change::Replaced,
        }
    }

    /// Adds the growth to `source`, which was opened from this path. False if it must be opened anew.
    pub fn take_growth(&mut self, source: &Source) -> bool {
        let grown = Watch::new(&self.path);
        let is_taken = match &source.store {
            Store::File { file, start, len, coding, .. } => {
                let mut added =
                    vec![0; grown.len().saturating_sub(self.len()).min(64 << 10) as usize];
                // What seemed ASCII may now turn out to be in a code page.
                let is_same_coding = *coding != Coding::Ascii
                    || read_at(file, self.len(), &mut added).is_ok()
                        && sniff_body(&added[..whole_len(&added)]).is_direct();
                len.fetch_max(grown.len().saturating_sub(*start), Ordering::Relaxed);
                is_same_coding
            }
            Store::Spool(spool) => {
                let (is_open, read_to) = {
                    let state = spool.state();
                    (state.is_open, state.resumes_at)
                };
                if is_open {
                    return true;
                }
                // Only after a line feed is a decoder sure to hold no half character.
                let ends_line = source.excerpt(source.size().saturating_sub(1), 1) == b"\n";
                let Some(offset) = read_to.filter(|_| ends_line) else { return false };
                let path = self.path.clone();
                let open = move || {
                    let mut file = File::open(path)?;
                    file.seek(SeekFrom::Start(offset))?;
                    Ok(Box::new(file) as Box<dyn Read + Send>)
                };
                spool.fill_from(Stream::of_file(open, source.coding(), offset));
                true
            }
        };
        *self = grown;
        is_taken
    }
}
