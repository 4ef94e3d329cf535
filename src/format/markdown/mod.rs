//! Markdown: CommonMark and GitHub's extensions, read by pulldown-cmark.

mod cut;
mod definitions;
mod events;
mod html;
mod page;

use pulldown_cmark::Options;

pub use cut::{OpenBlock, cut};
pub use definitions::Definitions;
pub use events::parse;

/// Nearly every Markdown file is one chunk, so its references and footnotes all resolve.
pub const CHUNK_BYTES: usize = 256 << 10;
const MAX_FRONT_MATTER_BYTES: usize = 64 << 10;

const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_GFM);

#[derive(Debug, PartialEq)]
enum FrontMatter {
    Absent,
    /// It may yet be closed by lines still to come.
    Undecided,
    /// The range of its lines, and the offset after its closing mark.
    Present(std::ops::Range<usize>, usize),
}

/// pulldown-cmark would also find front matter between two rules in the middle of a document.
fn front_matter(document: &str) -> FrontMatter {
    let mut lines = document.split_inclusive('\n');
    let Some(first) = lines.next().filter(|line| matches!(line.trim_end(), "---" | "+++")) else {
        return FrontMatter::Absent;
    };
    let mut at = first.len();
    for line in lines {
        let is_field = line.contains([':', '=']) && !line.starts_with("# ");
        if at > MAX_FRONT_MATTER_BYTES || (at == first.len() && !is_field) {
            return FrontMatter::Absent;
        }
        if line.trim_end() == first.trim_end() {
            return FrontMatter::Present(first.len()..at, at + line.len());
        }
        at += line.len();
    }
    FrontMatter::Undecided
}
