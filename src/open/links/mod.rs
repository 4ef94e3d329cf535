//! Where relative links lead.

mod site;

use std::path::{Component, Path, PathBuf};

use super::{Origin, directory};
use crate::document::ReadOptions;
use crate::format::{FormatHint, FormatId, Parser};
use crate::source::{Input, describe_error};

impl Origin {
    /// What a link in this document leads to. It is only ever read: never run, nor filled as a
    /// template.
    pub fn linked(&self, link: &Path, has_anchor: bool) -> Result<Origin, String> {
        // On Windows, merely looking at a path such as `\\host\share` would call that host.
        if matches!(link.components().next(), Some(Component::Prefix(_))) {
            return Err(format!("{}: not a relative link", link.display()));
        }
        let path = self.resolve(link, has_anchor);
        let name = link.display();
        let metadata =
            path.metadata().map_err(|error| format!("{name}: {}", describe_error(&error)))?;
        // A choice of records was made for the document that it was made in.
        let parser = self.reading.parser.with_options(|options| options.query = Default::default());
        if metadata.is_dir() {
            return Ok(Origin::from_folder(title_of(&path), path, parser));
        }
        if !metadata.is_file() {
            // Reading a device or a FIFO could take the reader's keys, or never end.
            return Err(format!("{name}: not a regular file"));
        }
        let title = title_of(&path);
        Ok(Origin { title, ..Origin::from_input(Input::Path(path), None, parser, None) })
    }

    /// The first file that `link` may mean, or else the first folder, or else a page that has
    /// taken the name, or else the link as written.
    fn resolve(&self, link: &Path, has_anchor: bool) -> PathBuf {
        let base = self.base.as_deref().unwrap_or(Path::new("."));
        let base = without_parents(&std::path::absolute(base).unwrap_or_else(|_| base.into()));
        let written = without_parents(&base.join(link));
        // A folder's own page links to just what it names.
        if self.as_folder().is_some() {
            return written;
        }
        let names_folder =
            link.as_os_str().as_encoded_bytes().ends_with(b"/") || link.file_name().is_none();
        let file_at = |path: &PathBuf| {
            if path.exists() && !path.is_dir() {
                return Some(path.clone());
            }
            // With an anchor, a folder stands for its README, as on GitHub.
            let readme = if has_anchor { directory::readme(path) } else { None };
            readme.or_else(|| site::page_at(path, names_folder))
        };
        let paths = candidates(&base, link);
        let folder = || paths.iter().find(|path| path.is_dir()).cloned();
        let renamed = || paths.iter().find_map(|path| site::renamed_page_at(path));
        paths.iter().find_map(file_at).or_else(folder).or_else(renamed).unwrap_or(written)
    }
}

/// The paths that `link` may mean in a page in `base`, the likeliest first. As on the web, `..` goes
/// by the names alone.
fn candidates(base: &Path, link: &Path) -> Vec<PathBuf> {
    let Ok(from_root) = link.strip_prefix("/") else {
        let mut paths = vec![without_parents(&base.join(link))];
        // MkDocs resolves links to `.md` files itself, and leaves the others to the browser.
        if let Ok(from_page) = link.strip_prefix("..")
            && link.extension().is_none_or(|extension| extension != "md")
            && site::has_folder_addresses(base)
        {
            paths.push(without_parents(&base.join(from_page)));
        }
        return paths;
    };
    // An unpacked archive has nothing that marks its root, so the nearest folder comes first.
    let mut roots: Vec<&Path> = base.ancestors().collect();
    if let Some(depth) = roots.iter().position(|folder| is_project_root(folder)) {
        roots.truncate(depth + 1);
        roots.reverse();
    }
    let paths = roots.into_iter().flat_map(|root| site::paths_from_root(root, from_root));
    paths.map(|path| without_parents(&path)).collect()
}

/// A git repository, or a package that npm has installed, perhaps within one.
fn is_project_root(folder: &Path) -> bool {
    let is_installed = folder.ancestors().skip(1).take(2).any(|up| up.ends_with("node_modules"));
    folder.join(".git").exists() || is_installed && folder.join("package.json").exists()
}

fn without_parents(whole: &Path) -> PathBuf {
    let mut path = PathBuf::new();
    for component in whole.components() {
        match component {
            Component::ParentDir => drop(path.pop()),
            name => path.push(name),
        }
    }
    path
}

fn title_of(path: &Path) -> String {
    let from_here = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    let shown = from_here.filter(|rest| !rest.as_os_str().is_empty());
    shown.unwrap_or(path).to_string_lossy().into()
}

impl ReadOptions {
    /// The options that find a document's links and anchors, however the document is shown.
    pub fn for_links(&self) -> ReadOptions {
        let hint = match &self.hint {
            FormatHint::Content => FormatHint::Given(FormatId::MARKDOWN),
            hint => hint.clone(),
        };
        ReadOptions { hint, parser: Parser::new(self.parser.format) }.on_screen()
    }
}
