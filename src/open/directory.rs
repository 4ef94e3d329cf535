//! A folder as a page of links to what it holds.

use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};

use super::Origin;
use crate::document::ReadOptions;
use crate::format::{FormatHint, FormatId, Parser, escape};
use crate::panics::lock;
use crate::source::{Source, describe_error};
use crate::text::visible::one_line;

const ENCODED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');

/// The kinds of entry, in the order that they are listed in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    MarkdownReadme,
    Readme,
    Folder,
    File,
}

impl Origin {
    /// The page of the folder that this was made to read, if it is one.
    pub fn as_folder(&self) -> Option<Origin> {
        let path = lock(&self.paths).first().filter(|path| path.is_dir())?.clone();
        Some(Origin::from_folder(self.title.clone(), path, self.reading.parser.clone()))
    }

    pub fn from_folder(title: String, path: PathBuf, parser: Parser) -> Origin {
        let path = std::path::absolute(&path).unwrap_or(path);
        let (name, folder) = (title.clone(), path.clone());
        let open = move || {
            let page =
                page(&folder).map_err(|error| format!("{name}: {}", describe_error(&error)))?;
            Ok(Source::from_text(&page))
        };
        let reading = ReadOptions { hint: FormatHint::Given(FormatId::MARKDOWN), parser };
        Origin { base: Some(path.clone()), ..Origin::derived(title, reading, vec![path], open) }
    }
}

fn repository_of(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|folder| folder.join(".git").exists())
}

/// A walk over all in `folder` that git would not ignore.
fn walk(folder: &Path) -> ignore::WalkBuilder {
    let whole = std::path::absolute(folder).unwrap_or_else(|_| folder.into());
    let mut walk = ignore::WalkBuilder::new(folder);
    walk.hidden(false).ignore(false).require_git(repository_of(&whole).is_some());
    walk.filter_entry(|entry| entry.file_name() != ".git");
    walk
}

/// The Markdown files under `folder` that git would not ignore, in order, and an error for each
/// folder that cannot be read.
pub fn markdown_files(folder: &Path) -> Vec<Result<PathBuf, String>> {
    let is_page = |path: &Path| {
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut formats = FormatId::all().map(FormatId::info);
        formats.any(|info| info.is_reflowed && info.extensions.contains(&extension.as_str()))
            && path.is_file()
    };
    let mut files = Vec::new();
    for entry in walk(folder).sort_by_file_name(Ord::cmp).build() {
        match entry {
            Ok(entry) if is_page(entry.path()) => files.push(Ok(entry.into_path())),
            Err(error) if error.is_io() => files.push(Err(error.to_string())),
            _ => {}
        }
    }
    if files.is_empty() {
        files.push(Err(format!("{}: no Markdown files", folder.display())));
    }
    files
}

pub fn readme(folder: &Path) -> Option<PathBuf> {
    let (rank, name) = entries(folder).ok()?.into_iter().next()?;
    (rank <= Rank::Readme).then(|| folder.join(name))
}

fn entries(folder: &Path) -> io::Result<Vec<(Rank, OsString)>> {
    // The walk passes over errors, which is right for a bad pattern but not for the folder itself.
    folder.read_dir()?;
    let listed =
        walk(folder).max_depth(Some(1)).build().flatten().filter(|entry| entry.depth() == 1);
    let ranked = listed.map(|entry| {
        let is_readme = |stem: &std::ffi::OsStr| stem.eq_ignore_ascii_case("readme");
        let rank = match entry.path() {
            path if path.is_dir() => Rank::Folder,
            _ if entry.file_name().eq_ignore_ascii_case("readme.md") => Rank::MarkdownReadme,
            path if path.file_stem().is_some_and(is_readme) => Rank::Readme,
            _ => Rank::File,
        };
        (rank, entry.file_name().to_owned())
    });
    let mut entries: Vec<_> = ranked.collect();
    entries.sort_by_cached_key(|(rank, name)| (*rank, name.to_ascii_lowercase(), name.clone()));
    Ok(entries)
}

fn page(folder: &Path) -> io::Result<String> {
    let as_text = |name: &str| escape::for_values(FormatId::MARKDOWN)(&one_line(name));
    let real = folder.canonicalize()?;
    let name = real.file_name().unwrap_or(real.as_os_str());
    let mut page = format!("# {}\n\n", as_text(&name.to_string_lossy()));
    let entries = entries(folder)?;
    if entries.is_empty() {
        page.push_str("There is nothing here.\n");
    }
    for (rank, name) in entries {
        let slash = if rank == Rank::Folder { "/" } else { "" };
        let address = percent_encode(name.as_encoded_bytes(), ENCODED);
        page += &format!("- [{}{slash}]({address}{slash})\n", as_text(&name.to_string_lossy()));
    }
    Ok(page)
}
