//! Links as documentation sites write them: to a page's address on the web, not to its file.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::format::front_matter_field;

const PAGE_EXTENSIONS: [&str; 2] = ["md", "mdx"];
/// The folders whose files VitePress and Docusaurus serve from the site's root.
const ASSET_FOLDERS: [&str; 3] = ["public", "static", "website/static"];
/// How much of a page is read for its front matter.
const HEAD_BYTES: u64 = 4 << 10;

/// The places that `/link` may mean, if `root` is the root of a site.
pub fn paths_from_root(root: &Path, link: &Path) -> impl Iterator<Item = PathBuf> {
    let assets = ASSET_FOLDERS.map(|folder| root.join(folder).join(link));
    std::iter::once(root.join(link)).chain(assets)
}

/// Whether the pages in `folder` are served as folders of their own, one level below their files.
pub fn has_folder_addresses(folder: &Path) -> bool {
    folder.ancestors().any(|up| up.join("mkdocs.yml").exists() || up.join("mkdocs.yaml").exists())
}

/// The source of the page that is served at `path`, which is no file.
pub fn page_at(path: &Path, ends_in_slash: bool) -> Option<PathBuf> {
    let is_html = path.extension().is_some_and(|extension| extension == "html");
    let bare = if is_html { path.with_extension("") } else { path.to_owned() };
    let named = || with_page_extension(&bare);
    let index = || with_page_extension(&bare.join("index"));
    let page = if ends_in_slash { index().or_else(named) } else { named().or_else(index) };
    // mdBook and MkDocs serve a README as its folder's index.
    let is_index = bare.ends_with("index") || bare.ends_with("index.md");
    page.or_else(
        || if is_index { with_page_extension(&bare.with_file_name("README")) } else { None },
    )
}

/// The page that Docusaurus serves at `path` because of the `slug` or `id` in its front matter.
pub fn renamed_page_at(path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?.to_str()?;
    // A missing file of another kind is not worth reading a folder's pages for.
    if path.extension().is_some() {
        return None;
    }
    let files = path.parent()?.read_dir().ok()?.flatten().map(|entry| entry.path());
    files.filter(|file| is_page(file) && given_name(file).as_deref() == Some(name)).min()
}

fn is_page(path: &Path) -> bool {
    path.extension().is_some_and(|found| PAGE_EXTENSIONS.iter().any(|known| found == *known))
        && path.is_file()
}

fn given_name(page: &Path) -> Option<String> {
    let mut head = Vec::new();
    File::open(page).ok()?.take(HEAD_BYTES).read_to_end(&mut head).ok()?;
    let head = String::from_utf8_lossy(&head);
    let name = front_matter_field(&head, "slug").or_else(|| front_matter_field(&head, "id"))?;
    Some(name.trim_start_matches('/').to_owned())
}

fn with_page_extension(bare: &Path) -> Option<PathBuf> {
    let paths = PAGE_EXTENSIONS.map(|extension| {
        let mut path = bare.as_os_str().to_owned();
        path.push(format!(".{extension}"));
        PathBuf::from(path)
    });
    paths.into_iter().find(|path| path.is_file())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn front_matter_may_rename_a_page() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name| folder.path().join(name);
        std::fs::write(at("Options.md"), "---\nid: flags\n---\n").unwrap();
        std::fs::write(at("b.mdx"), "---\nid: old\nslug: '/new'\n---\n").unwrap();
        std::fs::write(at("c.md"), "id: prose\n").unwrap();
        assert_eq!(renamed_page_at(&at("flags")), Some(at("Options.md")));
        assert_eq!(renamed_page_at(&at("new")), Some(at("b.mdx")));
        assert_eq!(renamed_page_at(&at("old")), None);
        assert_eq!(renamed_page_at(&at("prose")), None);
    }
}
