//! Where relative links lead.

use std::path::{Component, Path, PathBuf};

use super::{Origin, directory};
use crate::document::ReadOptions;
use crate::format::{FormatHint, FormatId, Parser};
use crate::source::{Input, describe_error};

impl Origin {
    /// What a link in this document leads to. It is only ever read: never run, nor filled as a
    /// template. With an anchor, a folder stands for its README, as on GitHub.
    pub fn linked(&self, link: &Path, has_anchor: bool) -> Result<Origin, String> {
        // On Windows, merely looking at a path such as `\\host\share` would call that host.
        if matches!(link.components().next(), Some(Component::Prefix(_))) {
            return Err(format!("{}: not a relative link", link.display()));
        }
        let mut path = resolve(self.base.as_deref().unwrap_or(Path::new(".")), link);
        let name = link.display();
        let metadata =
            path.metadata().map_err(|error| format!("{name}: {}", describe_error(&error)))?;
        // A choice of records was made for the document that it was made in.
        let parser = self.reading.parser.with_options(|options| options.query = Default::default());
        if metadata.is_dir() {
            let readme = if has_anchor { directory::readme(&path) } else { None };
            match readme {
                Some(readme) => path = readme,
                None => return Ok(Origin::from_folder(title_of(&path), path, parser)),
            }
        } else if !metadata.is_file() {
            // Reading a device or a FIFO could take the reader's keys, or never end.
            return Err(format!("{name}: not a regular file"));
        }
        let title = title_of(&path);
        Ok(Origin { title, ..Origin::from_input(Input::Path(path), None, parser, None) })
    }
}

/// As on the web, `..` goes by the names alone. A link from `/` starts at the project's root.
fn resolve(base: &Path, link: &Path) -> PathBuf {
    let base = std::path::absolute(base).unwrap_or_else(|_| base.into());
    let base = without_parents(&base);
    let in_project = link.strip_prefix("/").ok().and_then(|link| {
        let within = |root: &Path| Some(root.join(link)).filter(|path| path.exists());
        match base.ancestors().find(|folder| is_project_root(folder)) {
            Some(root) => within(root),
            // An unpacked archive has nothing that marks its root.
            None => base.ancestors().find_map(within),
        }
    });
    without_parents(&in_project.unwrap_or_else(|| base.join(link)))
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
