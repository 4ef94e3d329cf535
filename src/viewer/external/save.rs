//! `:write`: saving the document, or the lines that pass its filter, to a file.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;
use std::time::Duration;

use crate::document::{Export, PrintError};
use crate::panics;
use crate::source::describe_error;
use crate::text::counts::counted;
use crate::viewer::pane::Pane;
use crate::viewer::ui::status::StatusLine;
use crate::viewer::{Message, TickRate};

const STREAM_WAIT: Duration = Duration::from_millis(2);

/// A path that can be written to.
pub enum Destination {
    New(PathBuf),
    /// The user must agree to overwrite it.
    Existing(PathBuf),
}

/// Writes one file at a time on another thread. Dropping it waits until that file is whole.
#[derive(Default)]
pub struct Saver {
    thread: Option<JoinHandle<Message>>,
    skips_rest_of_stream: Arc<AtomicBool>,
}

impl Saver {
    pub fn is_busy(&self) -> bool {
        self.thread.is_some()
    }

    /// Checks that a file called `name` can be written now.
    pub fn check(&self, name: &str) -> Result<Destination, String> {
        if name.is_empty() {
            return Err("write takes a file's name".into());
        }
        if self.is_busy() {
            return Err("A file is still being written".into());
        }
        let in_home = name.strip_prefix("~/").zip(std::env::home_dir());
        let path = in_home.map_or(PathBuf::from(name), |(rest, home)| home.join(rest));
        match path.metadata() {
            Ok(metadata) if metadata.is_file() => Ok(Destination::Existing(path)),
            Ok(_) => Err(format!("{name}: not a regular file")),
            Err(_) => Ok(Destination::New(path)),
        }
    }

    /// Starts writing what `pane` shows. A stream is read for as long as it has more.
    pub fn start(&mut self, pane: &Pane, path: PathBuf, may_overwrite: bool) {
        let export = pane.viewport().pages().export();
        self.skips_rest_of_stream = Arc::default();
        let skips_rest = self.skips_rest_of_stream.clone();
        self.thread = Some(std::thread::spawn(move || {
            let saved = panics::catch(|| save(&export, &path, may_overwrite, &skips_rest));
            match saved.and_then(|saved| saved) {
                Ok(note) => Message::Note(note),
                Err(cause) => Message::Error(format!("{}: {cause}", path.display())),
            }
        }));
    }

    /// Writes what has arrived, without waiting for the rest of a stream.
    pub fn stop_waiting(&self) {
        self.skips_rest_of_stream.store(true, Ordering::Relaxed);
    }

    /// Reports a file that has been finished meanwhile.
    pub fn tick(&mut self, status: &mut StatusLine) -> TickRate {
        if !self.is_busy() {
            return TickRate::Idle;
        }
        if let Some(thread) = self.thread.take_if(|thread| thread.is_finished())
            && let Ok(message) = thread.join()
        {
            status.show(message);
        }
        TickRate::Changing
    }
}

impl Drop for Saver {
    fn drop(&mut self) {
        self.stop_waiting();
        if let Some(thread) = self.thread.take() {
            let _ = thread.join();
        }
    }
}

/// Writes the file, and returns what to tell the user.
fn save(
    export: &Export,
    path: &Path,
    may_overwrite: bool,
    skips_rest: &AtomicBool,
) -> Result<String, String> {
    let source = &export.document.source;
    while source.status().state.has_more() && !skips_rest.load(Ordering::Relaxed) {
        source.want(source.status().arrived);
        std::thread::sleep(STREAM_WAIT);
    }
    let so_far = if source.status().state.has_ended() { "" } else { " so far" };
    let lines = if may_overwrite { overwrite(path, export)? } else { create(path, export)? };
    Ok(format!("Wrote {}{so_far} to {}", counted(lines, "line"), path.display()))
}

fn write_to(file: &File, export: &Export) -> Result<u64, String> {
    let mut out = BufWriter::new(file);
    let lines = export.write(&mut out).map_err(|error| match error {
        PrintError::Read(cause) => cause,
        PrintError::Write(error) => describe_error(&error),
    })?;
    out.flush().map(|()| lines).map_err(|error| describe_error(&error))
}

fn create(path: &Path, export: &Export) -> Result<u64, String> {
    let file = File::create_new(path).map_err(|error| describe_error(&error))?;
    write_to(&file, export).inspect_err(|_| drop(fs::remove_file(path)))
}

/// The old file stays until the new one is whole, and it may be the one that is being read.
fn overwrite(path: &Path, export: &Export) -> Result<u64, String> {
    let described = |error: io::Error| describe_error(&error);
    let path = path.canonicalize().map_err(described)?;
    let old = File::options().append(true).open(&path).and_then(|old| old.metadata());
    let permissions = old.map_err(described)?.permissions();
    let new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path)).map_err(described)?;
    new.as_file().set_permissions(permissions).map_err(described)?;
    let lines = write_to(new.as_file(), export)?;
    // On Windows `persist` cannot replace a file that is open, and `rename` can.
    let new = new.into_temp_path().keep().map_err(|failure| described(failure.error))?;
    if let Err(error) = fs::rename(&new, &path) {
        let _ = fs::remove_file(&new);
        return Err(described(error));
    }
    Ok(lines)
}
