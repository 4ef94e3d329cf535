//! Source text to blocks of styled text, one chunk at a time.

mod chunk;
mod detect;
pub mod doky;
pub mod escape;
pub mod highlight;
mod language;
mod markdown;
mod passage;
mod plain;
mod survey;

use std::sync::Arc;

pub use chunk::{Checkpoint, Chunk};
pub use detect::Format;
pub use language::Language;
pub use markdown::{CHUNK_BYTES as MARKDOWN_CHUNK_BYTES, Definitions};
pub use passage::{
    Align, Block, CodeRange, Fault, Heading, Kind, Passage, Role, TableLook, TableShape,
};

use crate::text::{Controls, Tabs, Writer};
use passage::Builder;

pub const DEFAULT_TAB_STOP: usize = 8;
pub const MAX_TAB_STOP: usize = 32;

/// A format and the choices that shape its text. Only the format and `controls` decide where
/// chunks are cut, so checkpoints outlive a change to the rest.
#[derive(Clone, Debug)]
pub struct Parser {
    pub format: Format,
    pub controls: Controls,
    pub tab_stop: usize,
    pub patterns: bool,
    /// Whether a Markdown link is followed by its address, for output that cannot carry links.
    pub shows_addresses: bool,
    pub start_date: chrono::DateTime<chrono::Utc>,
    pub definitions: Arc<Definitions>,
}

impl Parser {
    pub fn new(format: Format) -> Parser {
        Parser {
            format,
            controls: Controls::Obeyed,
            tab_stop: DEFAULT_TAB_STOP,
            patterns: false,
            shows_addresses: false,
            start_date: chrono::Utc::now(),
            definitions: Arc::default(),
        }
    }

    /// How long a chunk that starts at `start` should be: short enough to lay out between two
    /// keys, but longer where a whole file is better parsed as one.
    pub fn chunk_target(&self, start: &Checkpoint) -> usize {
        match self.format {
            Format::Markdown => markdown::CHUNK_BYTES,
            Format::Code(_) if start.offset == 0 => highlight::MAX_SOURCE_BYTES,
            _ => 32 << 10,
        }
    }

    /// The end of the chunk of about `target` bytes that starts `bytes`. `None` while the answer
    /// depends on bytes yet to come; if none come, `bytes` is the last chunk.
    pub fn cut(&self, start: &Checkpoint, bytes: &[u8], target: usize) -> Option<Checkpoint> {
        let mut end = Checkpoint { ends_verbatim: false, ..start.clone() };
        let cut = match self.format {
            Format::Doky => doky::cut(self, &mut end, bytes, target),
            Format::Markdown => markdown::cut(self, &mut end, bytes, target),
            Format::Text | Format::Code(_) => plain::cut(self, &mut end, bytes, target),
        }?;
        end.offset += cut.len as u64;
        end.line += chunk::count_lines(&bytes[..cut.len]) as u64;
        end.overlap = cut.overlap as u32;
        end.is_mid_line = bytes[cut.len - 1] != b'\n';
        Some(end)
    }

    /// A line that the chunk's end cuts is left without its line feed.
    pub fn parse(&self, chunk: &Chunk) -> Passage {
        let mut builder = self.builder(chunk.bytes.len());
        builder.writer.pen.style = chunk.start.style;
        builder.passage.first_line = chunk.start.line;
        builder.passage.starts_mid_line = chunk.start.is_mid_line;
        builder.passage.fills_wrapped_rows = self.format != Format::Markdown;
        match self.format {
            _ if self.verbatim(chunk).is_some() => {
                let style = builder.writer.pen.style;
                builder.writer.text().push(&chunk::decode(chunk.bytes), style);
                plain::finish(self, chunk, &mut builder);
            }
            Format::Doky => doky::parse(self, chunk, &mut builder),
            Format::Markdown => markdown::parse(self, chunk, &mut builder),
            Format::Text | Format::Code(_) => plain::parse(self, chunk, &mut builder),
        }
        if chunk.end.is_none_or(|end| end.overlap == 0) {
            builder.passage.own_len = builder.offset();
        }
        builder.finish()
    }

    /// The chunk's bytes, if they are its displayed text but for invalid UTF-8.
    pub fn verbatim<'a>(&self, chunk: &Chunk<'a>) -> Option<&'a [u8]> {
        let has_patterns = self.patterns && self.format == Format::Doky;
        (chunk.end?.ends_verbatim && !has_patterns).then_some(chunk.bytes)
    }

    /// Parses like [`Parser::parse`], and ends the document as the viewer shows it: a final line
    /// feed yields one last empty row.
    pub fn parse_for_view(&self, chunk: &Chunk) -> Passage {
        let mut passage = self.parse(chunk);
        let ends_in_line_feed = chunk.bytes.last().is_none_or(|&byte| byte == b'\n');
        let is_wanted = self.format != Format::Markdown || passage.blocks.is_empty();
        passage.last_line = chunk::count_lines(chunk.bytes);
        if chunk.end.is_none() && ends_in_line_feed && is_wanted {
            passage.push_empty_line(passage.last_line);
        }
        passage
    }

    /// The passage's headings, in order.
    pub fn headings(&self, passage: &Passage) -> Vec<Heading> {
        match self.format {
            Format::Doky => doky::headings(passage),
            _ => passage.headings.clone(),
        }
    }

    fn builder(&self, capacity: usize) -> Builder {
        let tabs = match self.format {
            Format::Doky => Tabs::Spaces(4),
            Format::Markdown => Tabs::Stops(4),
            Format::Text | Format::Code(_) => Tabs::Stops(self.tab_stop),
        };
        let mut writer = Writer::new(capacity + 2, tabs, self.controls);
        writer.reads_stand_ins = matches!(self.format, Format::Doky | Format::Markdown);
        Builder::new(writer)
    }
}
