//! What was entered in prompts before, and the file that keeps searches between runs.
//!
//! The file is UTF-8, one entry a line, the oldest first. It is only ever added to, by one write
//! for each entry, so that viewers that run at once need no lock and lose nothing.

use std::collections::HashSet;
use std::fs::{DirBuilder, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::prompt::PromptKind;

/// Of a longer file only the end is recalled.
const MAX_READ_BYTES: u64 = 4 << 20;

/// The earlier entries of each kind of prompt, the oldest first.
#[derive(Default)]
pub struct Histories {
    numbers: Vec<String>,
    commands: Vec<String>,
    /// `None` until they are first needed.
    patterns: Option<Vec<String>>,
    file: Option<PathBuf>,
}

impl Histories {
    /// Histories that keep their search patterns in `file`, if there is one.
    pub fn new(file: Option<PathBuf>) -> Histories {
        Histories { file, ..Histories::default() }
    }

    /// The entries for `kind`. The file is read when patterns are first asked for.
    pub fn load(&mut self, kind: PromptKind) -> &[String] {
        self.load_mut(kind)
    }

    fn load_mut(&mut self, kind: PromptKind) -> &mut Vec<String> {
        match kind {
            PromptKind::Row | PromptKind::Count => &mut self.numbers,
            PromptKind::Command | PromptKind::Unsupported(_) => &mut self.commands,
            PromptKind::Search(_) | PromptKind::Filter => self.patterns.get_or_insert_with(|| {
                self.file.as_deref().and_then(|path| read(path).ok()).unwrap_or_default()
            }),
        }
    }

    pub fn remember(&mut self, kind: PromptKind, text: &str) {
        let history = self.load_mut(kind);
        if text.is_empty() || history.last().is_some_and(|last| last == text) {
            return;
        }
        history.push(text.into());
        if let (PromptKind::Search(_) | PromptKind::Filter, Some(path)) = (kind, &self.file) {
            // A home folder that cannot be written to is no reason to interrupt a search.
            let _ = append(path, text);
        }
    }
}

/// Opening a FIFO would block.
fn refuse_special(path: &Path) -> io::Result<()> {
    let is_special = path.metadata().is_ok_and(|metadata| !metadata.is_file());
    if is_special { Err(io::ErrorKind::InvalidInput.into()) } else { Ok(()) }
}

/// An entry that occurs several times is recalled once, as its latest.
fn read(path: &Path) -> io::Result<Vec<String>> {
    refuse_special(path)?;
    let mut file = File::open(path)?;
    let mut bytes = Vec::new();
    let start = file.metadata()?.len().saturating_sub(MAX_READ_BYTES);
    file.seek(SeekFrom::Start(start))?;
    file.take(MAX_READ_BYTES).read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    let lines: Vec<&str> =
        text.trim_start_matches('\u{feff}').lines().skip(usize::from(start > 0)).collect();
    let mut seen = HashSet::new();
    let latest = lines.into_iter().rev().filter(|line| !line.is_empty() && seen.insert(*line));
    let mut entries: Vec<String> = latest.map(|line| line.replace(char::is_control, " ")).collect();
    entries.reverse();
    Ok(entries)
}

fn append(path: &Path, entry: &str) -> io::Result<()> {
    refuse_special(path)?;
    let mut folders = DirBuilder::new();
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    {
        use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
        folders.mode(0o700);
        options.mode(0o600);
    }
    folders.recursive(true).create(path.parent().unwrap_or(Path::new("")))?;
    let mut file = options.read(true).append(true).create(true).open(path)?;
    // An editor may have left the last line without its line feed.
    let mut last = *b"\n";
    if file.seek(SeekFrom::End(-1)).is_ok() {
        file.read_exact(&mut last)?;
    }
    file.write_all(format!("{}{entry}\n", if last == *b"\n" { "" } else { "\n" }).as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept_in(path: &Path) -> Histories {
        Histories::new(Some(path.into()))
    }

    #[test]
    fn a_file_in_the_first_stored_format_opens_whole() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("history");
        std::fs::write(&path, "needle\n^line \\d+$\n!noise\n  spaced \n# crème 界\n").unwrap();
        assert_eq!(
            kept_in(&path).load(PromptKind::Filter),
            &["needle", "^line \\d+$", "!noise", "  spaced ", "# crème 界"]
        );
    }

    #[test]
    fn an_edited_file_is_read_as_text_and_added_to() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("history");
        std::fs::write(&path, b"\xef\xbb\xbfa\r\n\nb\x1b[2J\xff\na\nunended").unwrap();
        kept_in(&path).remember(PromptKind::Filter, "new");
        kept_in(&path).remember(PromptKind::Command, "line 3");
        assert_eq!(
            kept_in(&path).load(PromptKind::Filter),
            &["b [2J\u{fffd}", "a", "unended", "new"]
        );
    }

    #[test]
    fn viewers_that_run_at_once_lose_no_entry() {
        let folder = tempfile::tempdir().unwrap();
        let path = &folder.path().join("state/doku/history");
        std::thread::scope(|scope| {
            for viewer in 0..4 {
                scope.spawn(move || {
                    let mut histories = kept_in(path);
                    (0..100).for_each(|n| {
                        histories.remember(PromptKind::Filter, &format!("{viewer} {n}"))
                    });
                });
            }
        });
        assert_eq!(kept_in(path).load(PromptKind::Filter).len(), 400);
    }
}
