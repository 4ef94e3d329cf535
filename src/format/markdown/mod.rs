//! Markdown: CommonMark and GitHub's extensions, read by pulldown-cmark.

mod cut;
mod definitions;
mod events;
mod html;
mod typesetter;

use pulldown_cmark::Options;

use super::chunk::{Checkpoint, Chunk, Cut};
use super::passage::Builder;
use super::syntax::{Chunking, Syntax, Traits};
use super::{Opaque, Parser, Sample, escape};
use crate::text::{Controls, Tabs};
use definitions::Definitions;

/// Nearly every Markdown file is one chunk, so its references and footnotes all resolve.
const CHUNK_BYTES: usize = 256 << 10;
const MAX_FRONT_MATTER_BYTES: usize = 64 << 10;

const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS)
    .union(Options::ENABLE_GFM);

pub struct Markdown;

impl Syntax for Markdown {
    fn traits(&self) -> &Traits {
        &Traits {
            names: &["markdown", "md"],
            extensions: &["md", "markdown", "mdown", "mkd"],
            chunking: Chunking::Sequential(CHUNK_BYTES),
            is_reflowed: true,
            controls: Controls::Obeyed,
            tabs: Some(Tabs::Stops(4)),
            reads_stand_ins: true,
        }
    }

    fn learn(&self, sample: &mut dyn Sample) -> Opaque {
        let Some(tail) = sample.tail(Definitions::GATHERED_BYTES, CHUNK_BYTES) else {
            return Opaque::EMPTY;
        };
        let mut definitions = Definitions::default();
        definitions.gather(sample.head(Definitions::GATHERED_BYTES));
        definitions.gather(&tail);
        Opaque::of(definitions)
    }

    fn cut(
        &self,
        parser: &Parser,
        at: &mut Checkpoint,
        bytes: &[u8],
        target: usize,
    ) -> Option<Cut> {
        cut::cut(parser, at, bytes, target)
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        events::parse(parser, chunk, builder);
    }

    fn value_escape(&self) -> fn(&str) -> String {
        escape::hide_from_markdown
    }
}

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
