//! The files and streams that are merged, and which of them stay open when they are merged anew.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::labels::{Label, labels};
use crate::document::{LogName, ReadOptions};
use crate::format::strip_compression;
use crate::open::Origin;
use crate::panics::lock;
use crate::source::{Change, PathChange, Source, Watch};

/// A file that takes another's name and starts with this much of its text is an edited copy.
const HEAD_BYTES: usize = 256;

/// An open file or stream.
pub struct OpenLog {
    pub name: LogName,
    pub label: Label,
    pub source: Arc<Source>,
    pub reading: ReadOptions,
    /// Whether it has been seen to grow, so that a last line with no line feed is unfinished.
    pub has_grown: AtomicBool,
}

/// One of the names that the user gave.
struct Member {
    origin: Origin,
    label: Label,
    /// Its path, if that led to a regular file at first. Anything else can be opened only once.
    file: Option<PathBuf>,
    /// What the name has led to, the oldest first. Rotation adds to them.
    logs: Vec<Arc<OpenLog>>,
}

impl Member {
    fn open(&self) -> Result<Arc<OpenLog>, String> {
        let file = self.file.as_ref().map(|path| (path.clone(), Watch::new(path)));
        let mut reading = self.origin.reading.clone();
        reading.parser.options.pretty = Some(true);
        Ok(Arc::new(OpenLog {
            name: LogName { title: self.origin.title.clone(), file },
            label: self.label.clone(),
            source: (self.origin.open)()?.into_source(),
            reading,
            has_grown: AtomicBool::new(false),
        }))
    }

    /// Whether its name is one that rotation gives, such as `app.log.1` or `app.log.gz`.
    fn is_archive(&self) -> bool {
        let title = &self.origin.title;
        strip_compression(title) != title || title.ends_with(|c: char| c.is_ascii_digit())
    }

    /// Takes in what has happened to its files, and says whether text that it had is gone.
    fn catch_up(&mut self) -> bool {
        let mut has_lost_text = false;
        self.logs.retain(|log| {
            let is_rewritten = log.source.catch_up() == Change::Rewritten;
            has_lost_text |= is_rewritten && log.source.status().arrived > 0;
            !is_rewritten
        });
        let is_open = self.logs.last().is_some_and(|log| !log.is_replaced());
        if !is_open && let Ok(new) = self.open() {
            let head = new.source.excerpt(0, HEAD_BYTES);
            let is_copied = |old: &mut Arc<OpenLog>| {
                let old_head = old.source.excerpt(0, HEAD_BYTES);
                !old_head.is_empty() && head.starts_with(&old_head)
            };
            has_lost_text |= self.logs.pop_if(is_copied).is_some();
            self.logs.push(new);
        }
        has_lost_text
    }
}

impl OpenLog {
    /// Whether its path leads to another file by now.
    pub fn is_replaced(&self) -> bool {
        self.name.file.as_ref().is_some_and(|(_, watch)| watch.change() == PathChange::Replaced)
    }
}

/// All that is merged.
pub struct Inputs {
    members: Vec<Member>,
    has_opened: bool,
    /// Whether the next merge is only to put the same files in order again.
    keeps_files: bool,
}

impl Inputs {
    pub fn new(origins: Vec<Origin>) -> Inputs {
        let titles: Vec<String> = origins.iter().map(|origin| origin.title.clone()).collect();
        let member = |(origin, label): (Origin, Label)| {
            let file = lock(&origin.paths).first().filter(|path| path.is_file()).cloned();
            Member { origin, label, file, logs: Vec::new() }
        };
        let members = origins.into_iter().zip(labels(&titles)).map(member).collect();
        Inputs { members, has_opened: false, keeps_files: false }
    }

    /// Opens what the names lead to now. After the first time, a file may be missing for a while.
    pub fn open(&mut self) -> Result<(), String> {
        let keeps_files = std::mem::take(&mut self.keeps_files);
        for member in &mut self.members {
            if member.file.is_some() && !keeps_files {
                member.logs.clear();
            }
            if member.logs.is_empty() {
                match member.open() {
                    Ok(log) => member.logs.push(log),
                    Err(_)
                        if self.has_opened && !member.file.as_ref().is_some_and(|p| p.exists()) => {
                    }
                    Err(error) => return Err(error),
                }
            }
        }
        self.has_opened = true;
        Ok(())
    }

    /// Makes the next [`Inputs::open`] keep the files that are open, the rotated ones too.
    pub fn keep_files(&mut self) {
        self.keeps_files = true;
    }

    pub fn logs(&self) -> impl Iterator<Item = &Arc<OpenLog>> {
        self.members.iter().flat_map(|member| &member.logs)
    }

    /// Takes in growth and rotation, and says whether the logs must be merged anew.
    pub fn catch_up(&mut self) -> bool {
        // What takes an archive's name is merged already, under the name that it had before.
        let has_moved = |member: &Member| {
            member.is_archive() && member.logs.last().is_some_and(|log| log.is_replaced())
        };
        if self.members.iter().any(has_moved) {
            self.keeps_files = false;
            return true;
        }
        for member in &mut self.members {
            self.keeps_files |= member.catch_up();
        }
        self.keeps_files
    }
}
