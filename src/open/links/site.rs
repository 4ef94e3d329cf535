//! Links as documentation sites write them: to a page's address on the web, not to its file.

use std::path::{Path, PathBuf};

const PAGE_EXTENSIONS: [&str; 2] = ["md", "mdx"];
/// The folders whose files VitePress and Docusaurus serve from the site's root.
const ASSET_FOLDERS: [&str; 2] = ["public", "static"];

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

fn with_page_extension(bare: &Path) -> Option<PathBuf> {
    let paths = PAGE_EXTENSIONS.map(|extension| {
        let mut path = bare.as_os_str().to_owned();
        path.push(format!(".{extension}"));
        PathBuf::from(path)
    });
    paths.into_iter().find(|path| path.is_file())
}
