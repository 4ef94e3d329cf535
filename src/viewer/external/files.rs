//! What reaches beyond the viewer to the reader's files: the editor, and `:write`.
//!
//! Only the command allows these, since a program that shows a document has not offered its user's
//! disk.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;
use std::time::Duration;

use super::editor;
use crate::document::{Export, PrintError};
use crate::panics;
use crate::source::describe_error;
use crate::viewer::input::pending::Pending;
use crate::viewer::{Message, Request, TickRate, Viewer};

const STREAM_WAIT: Duration = Duration::from_millis(2);

/// A file being written beside the viewer. Dropping this waits until the file is whole.
pub struct Saving {
    thread: Option<JoinHandle<Message>>,
    has_enough: Arc<AtomicBool>,
}

impl Saving {
    /// Writes what has arrived, without waiting for the rest of a stream.
    pub fn hurry(&self) {
        self.has_enough.store(true, Ordering::Relaxed);
    }
}

impl Drop for Saving {
    fn drop(&mut self) {
        self.hurry();
        self.thread.take().map(JoinHandle::join);
    }
}

fn write_to(file: &File, extract: &Export) -> Result<u64, String> {
    let mut out = BufWriter::new(file);
    let lines = extract.write(&mut out).map_err(|error| match error {
        PrintError::Read(cause) => cause,
        PrintError::Write(error) => describe_error(&error),
    })?;
    out.flush().map(|()| lines).map_err(|error| describe_error(&error))
}

fn create(path: &Path, extract: &Export) -> Result<u64, String> {
    let file = File::create_new(path).map_err(|error| describe_error(&error))?;
    write_to(&file, extract).inspect_err(|_| drop(fs::remove_file(path)))
}

/// The old file stays until the new one is whole, and it may be the one that is being read.
fn overwrite(path: &Path, extract: &Export) -> Result<u64, String> {
    let described = |error: io::Error| describe_error(&error);
    let path = path.canonicalize().map_err(described)?;
    let old = File::options().append(true).open(&path).and_then(|old| old.metadata());
    let permissions = old.map_err(described)?.permissions();
    let new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path)).map_err(described)?;
    new.as_file().set_permissions(permissions).map_err(described)?;
    let lines = write_to(new.as_file(), extract)?;
    // On Windows `persist` cannot replace a file that is open, and `rename` can.
    let new = new.into_temp_path().keep().map_err(|failure| described(failure.error))?;
    if let Err(error) = fs::rename(&new, &path) {
        let _ = fs::remove_file(&new);
        return Err(described(error));
    }
    Ok(lines)
}

impl Viewer {
    pub fn edit(&mut self) -> Result<Request, String> {
        let path = self.tab().file().ok_or("Only a file can be edited")?;
        let line =
            self.pane().top_line().ok_or("Lines were not yet counted this far; try again")?;
        editor::command(&path, line + 1).map(Request::Edit)
    }

    /// Takes the outcome of [`Request::Edit`].
    pub fn after_edit(&mut self, outcome: Result<(), String>) {
        self.tab().reload();
        self.message = outcome.err().map(Message::Error);
    }

    pub fn write(&mut self, name: &str) -> Result<(), String> {
        let in_home = name.strip_prefix("~/").zip(std::env::home_dir());
        let path = in_home.map_or(PathBuf::from(name), |(rest, home)| home.join(rest));
        match path.metadata() {
            _ if name.is_empty() => return Err("write takes a file's name".into()),
            _ if self.saving.is_some() => return Err("A file is still being written".into()),
            Ok(facts) if !facts.is_file() => return Err(format!("{name}: not a regular file")),
            Ok(_) => self.ask(Pending::Overwrite(path), &format!("Overwrite {name}? y/n")),
            Err(_) => self.start_saving(path, false),
        }
        Ok(())
    }

    pub fn start_saving(&mut self, path: PathBuf, may_overwrite: bool) {
        let (extract, has_enough) = (self.pane().extract(), Arc::<AtomicBool>::default());
        let is_hurried = has_enough.clone();
        let thread = std::thread::spawn(move || {
            let source = &extract.document.source;
            while source.status().state.has_more() && !is_hurried.load(Ordering::Relaxed) {
                source.want(source.status().arrived);
                std::thread::sleep(STREAM_WAIT);
            }
            let so_far = if source.status().state.has_ended() { "" } else { " so far" };
            let save = if may_overwrite { overwrite } else { create };
            match panics::catch(|| save(&path, &extract)).and_then(|saved| saved) {
                Ok(lines) => {
                    let lines = crate::viewer::counted(lines, "line");
                    Message::Note(format!("Wrote {lines}{so_far} to {}", path.display()))
                }
                Err(cause) => Message::Error(format!("{}: {cause}", path.display())),
            }
        });
        self.saving = Some(Saving { thread: Some(thread), has_enough });
    }

    pub fn tick_saving(&mut self) -> TickRate {
        let Some(saving) = &mut self.saving else { return TickRate::Idle };
        if let Some(thread) = saving.thread.take_if(|thread| thread.is_finished()) {
            (self.message, self.saving) = (thread.join().ok(), None);
        }
        TickRate::Changing
    }
}
