//! Markdown: CommonMark and GitHub's extensions, read by pulldown-cmark.

mod attributes;
mod callout;
mod cut;
mod definitions;
mod embedded;
mod emoji;
mod events;
mod front_matter;
mod html;
mod mask;
mod prose;
mod renderer;
mod streaming;
#[cfg(test)]
mod tests;

pub use front_matter::front_matter_field;

use pulldown_cmark::Options;

use crate::format::model::chunk::{Checkpoint, Chunk, Cut};
use crate::format::model::parsed_chunk::Builder;
use crate::format::parser::{Chunking, Format, FormatInfo};
use crate::format::{FormatState, ParseOptions, Parser, Sample, Streaming, escape};
use crate::text::{Controls, Tabs};
use definitions::Definitions;

/// Nearly every Markdown file is one chunk, so its references and footnotes all resolve.
const CHUNK_BYTES: usize = 256 << 10;

const EXTENSIONS: Options = Options::ENABLE_TABLES
    .union(Options::ENABLE_FOOTNOTES)
    .union(Options::ENABLE_STRIKETHROUGH)
    .union(Options::ENABLE_TASKLISTS);

const INFO: FormatInfo = FormatInfo {
    names: &["markdown", "md"],
    extensions: &["md", "markdown", "mdown", "mkd"],
    chunking: Chunking::Sequential(CHUNK_BYTES),
    is_reflowed: true,
    controls: Controls::Obeyed,
    tabs: Some(Tabs::Stops(4)),
    reads_stand_ins: true,
};

/// The Markdown format, in one of its dialects.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Markdown {
    GitHub,
    /// MDX, which adds JavaScript imports and components.
    Mdx,
    /// Quarto and R Markdown.
    Quarto,
}

impl Format for Markdown {
    fn info(&self) -> &FormatInfo {
        match self {
            Markdown::GitHub => &INFO,
            Markdown::Mdx => &FormatInfo { names: &["mdx"], extensions: &["mdx"], ..INFO },
            Markdown::Quarto => {
                &FormatInfo { names: &["qmd", "rmd"], extensions: &["qmd", "rmd"], ..INFO }
            }
        }
    }

    fn learn(&self, _: &ParseOptions, sample: &mut dyn Sample) -> FormatState {
        let Some(tail) = sample.tail(Definitions::SEARCHED_BYTES, CHUNK_BYTES) else {
            return FormatState::EMPTY;
        };
        let mut definitions = Definitions::default();
        definitions.collect_from(sample.head(Definitions::SEARCHED_BYTES));
        definitions.collect_from(&tail);
        FormatState::new(definitions)
    }

    fn cut(
        &self,
        parser: &Parser,
        at: &mut Checkpoint,
        bytes: &[u8],
        target: usize,
    ) -> Option<Cut> {
        cut::cut(*self, parser, at, bytes, target)
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        events::parse(*self, parser, chunk, builder);
    }

    fn streaming(&self) -> Option<&dyn Streaming> {
        Some(self)
    }

    fn value_escape(&self) -> fn(&str) -> String {
        escape::hide_from_markdown
    }
}
