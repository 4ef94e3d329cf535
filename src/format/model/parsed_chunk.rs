//! What every format parses into: displayed text, and the blocks that it is laid out as.

use std::ops::Range;
use std::sync::Arc;

use super::folds::Fold;
use super::links::{LinkAnchor, Selectable};
use crate::format::highlight::language::Language;
use crate::text::{Style, StyledText, Writer, cells, scan};

/// One chunk of a document, parsed. Nothing in it depends on the width.
#[derive(Debug, Default)]
pub struct ParsedChunk {
    /// Everything the user can search, with a line feed after each line and each table cell.
    pub text: StyledText,
    /// Text past this offset repeats the next chunk's start; see [`crate::format::Checkpoint::overlap`].
    pub own_len: usize,
    /// The source line that the chunk starts on, from 0, if known. Lines in it count from here.
    pub first_line: Option<u64>,
    pub starts_mid_line: bool,
    /// Whether it starts a new row although it starts in the middle of a line, as minified JSON does.
    pub starts_row: bool,
    /// The text displayed just before the chunk, if the chunk continues a line.
    pub lead: String,
    /// Whether a style that is open where a line wraps fills the rest of that row.
    pub fills_wrapped_rows: bool,
    pub blocks: Vec<Block>,
    /// Where a filter is set, the ranges of the text that it lets through, in order.
    pub shown: Option<Vec<Range<usize>>>,
    /// Where each table cell ends in the text, after its line feed.
    pub cell_ends: Vec<usize>,
    pub tables: Vec<Arc<TableShape>>,
    /// The columns of its [`Kind::Cells`] blocks.
    pub columns: Columns,
    /// In order, where a source line is shown as many lines.
    pub anchors: Vec<Anchor>,
    /// The outermost of the folded arrays and objects, in order.
    pub folds: Vec<Fold>,
    /// Whether a search or a filter also reads the text with its JSON escapes replaced.
    pub has_escapes: bool,
    /// Bullets, bars and indents, which blocks refer to.
    pub margins: StyledText,
    pub headings: Vec<Heading>,
    pub code: Vec<CodeRange>,
    /// Links, images and code blocks, in the order of their starts.
    pub selectables: Vec<Selectable>,
    pub link_anchors: Vec<LinkAnchor>,
    /// Whether its one range of code continues from the previous chunk and into the next.
    pub is_all_code: bool,
    pub diagnostics: Vec<Diagnostic>,
    /// Whether a doky block is still open where the chunk ends.
    pub ends_open: bool,
    /// Whether the text ends with the empty row after a final line feed, which is not a source line.
    pub has_added_row: bool,
}

impl ParsedChunk {
    /// Whether no filter hides all of `range`.
    #[inline]
    pub fn shows(&self, range: Range<usize>) -> bool {
        self.shown.as_ref().is_none_or(|shown| {
            let next = shown.get(shown.partition_point(|shown| shown.end <= range.start));
            next.is_some_and(|shown| shown.start < range.end)
        })
    }

    /// The fold that hides the text at `offset`.
    pub fn fold_hiding(&self, offset: usize) -> Option<&Fold> {
        let next = self.folds.get(self.folds.partition_point(|fold| fold.hidden.end <= offset))?;
        (next.hidden.start <= offset).then_some(next)
    }

    pub fn fold_ending_at(&self, offset: usize) -> Option<&Fold> {
        let index = self.folds.binary_search_by_key(&offset, |fold| fold.hidden.end).ok()?;
        Some(&self.folds[index])
    }

    /// Whether the text at `offset` follows a line feed or a fold, and so starts a row at any width.
    pub fn starts_line(&self, offset: usize) -> bool {
        self.text.as_str().as_bytes()[..offset].ends_with(b"\n")
            || self.fold_ending_at(offset).is_some()
    }

    /// What stands left of the first row of the block that has the text at `offset`.
    pub fn margin_at(&self, offset: usize) -> &str {
        let block = self.blocks.get(self.blocks.partition_point(|block| block.range.end <= offset));
        block.map_or("", |block| &self.margins.as_str()[block.margin.first.clone()])
    }

    /// The link or the code that starts at `offset`.
    pub fn selectable_at(&self, offset: usize) -> Option<&Selectable> {
        let later =
            &self.selectables[self.selectables.partition_point(|item| item.range.start < offset)..];
        later.iter().find(|item| !item.range.is_empty()).filter(|item| item.range.start == offset)
    }

    /// What a filter shows or hides as one: each line, or all the lines of a record. The ranges
    /// are without their last line feeds.
    pub fn units(&self) -> impl Iterator<Item = Range<usize>> {
        let is_record = |block: &&Block| matches!(block.kind, Kind::Record | Kind::Cells { .. });
        let mut records = self.blocks.iter().filter(is_record).peekable();
        let text = self.text.as_str().as_bytes();
        let mut next = 0;
        std::iter::from_fn(move || {
            let rest = text.get(next..).filter(|rest| !rest.is_empty())?;
            let end = match records.next_if(|record| record.range.start == next) {
                Some(record) => record.range.end - 1,
                None => next + scan::find_any(rest, b"\n").unwrap_or(rest.len()),
            };
            Some(std::mem::replace(&mut next, end + 1)..end)
        })
    }

    pub fn push_empty_line(&mut self, line: usize) {
        let start = self.text.len();
        self.text.push("\n", Style::PLAIN);
        self.own_len = self.text.len();
        self.has_added_row = true;
        self.blocks.push(Block {
            range: start..start + 1,
            line,
            kind: Kind::Lines,
            margin: Margin::default(),
        });
    }
}

/// Maps the start of a line in the text to the offset in the chunk's bytes that it shows.
#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    pub text: u32,
    pub source: u32,
}

/// A range of the text that is laid out in one way, and the source line on which it starts.
#[derive(Clone, Debug)]
pub struct Block {
    pub range: Range<usize>,
    pub line: usize,
    pub kind: Kind,
    pub margin: Margin,
}

/// What stands left of a block's first row and of its other rows. Both are equally wide.
#[derive(Clone, Debug, Default)]
pub struct Margin {
    pub first: Range<usize>,
    pub rest: Range<usize>,
}

/// How a [`Block`] is laid out.
#[derive(Clone, Debug)]
pub enum Kind {
    /// Consecutive source lines.
    Lines,
    /// Lines that are all made of one source line.
    Unfolded,
    /// The same, and a filter takes them as one.
    Record,
    /// A row of [`ParsedChunk::columns`]. Its cells are in [`ParsedChunk::cell_ends`].
    Cells {
        cells: Range<usize>,
        has_line_feeds: bool,
    },
    /// Lines whose rows are padded to `width` cells with the background of `padding`.
    Code {
        width: usize,
        padding: Style,
    },
    /// Lines of code among prose.
    Listing {
        is_wrapped: bool,
    },
    /// One line, cut to one row.
    Rule,
    /// A row of this character, as wide as there is room.
    Divider(&'static str),
    TableRow {
        table: usize,
        cells: Range<usize>,
        role: Role,
    },
    TableEnd {
        table: usize,
    },
}

/// A table row's place in its table, which decides the border above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Header,
    FirstBody,
    Body,
}

/// The alignment of a table column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    #[default]
    Left,
    Center,
    Right,
}

/// The columns of a CSV or TSV table, as one chunk shows them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Columns {
    /// Each column's width in the document's sample. It is the same in all chunks.
    pub sampled: Vec<usize>,
    /// The same, widened for this chunk's own rows.
    pub needs: Vec<usize>,
    pub aligns: Vec<Align>,
    /// Whether a record that is not wrapped is one row, even if its values have several lines. The
    /// row then has their first lines, and the viewer draws the rest.
    pub joins_lines: bool,
}

impl Columns {
    /// Makes each column at least as wide as `needs` says.
    pub fn widen(&mut self, needs: &[usize]) {
        self.needs.resize(self.needs.len().max(needs.len()), 0);
        for (own, &need) in self.needs.iter_mut().zip(needs) {
            *own = need.max(*own);
        }
    }
}

/// A border's left end, line, crossing and right end.
pub type Border = ([&'static str; 4], Style);

/// How a format's tables are drawn.
#[derive(Debug, PartialEq)]
pub struct TableStyle {
    pub top: Border,
    pub under_header: Border,
    pub between_rows: Option<Border>,
    pub bottom: Border,
    /// Left of the first cell, between cells, and right of the last.
    pub bars: [&'static str; 3],
    pub header_bar_style: Style,
    pub bar_style: Style,
    /// Whether columns share the whole width equally while every cell fits.
    pub has_equal_columns: bool,
}

/// The measurements of a Markdown or doky table, from which its layout is computed.
#[derive(Clone, Debug, PartialEq)]
pub struct TableShape {
    pub style: &'static TableStyle,
    /// For each column, the cells that its widest line takes.
    pub needs: Vec<usize>,
    pub aligns: Vec<Align>,
    /// For each column, the cells that its widest word takes. With these, a table that is too wide
    /// becomes records; without, its columns fold.
    pub longest_words: Vec<usize>,
    /// The text of each column's header, for records.
    pub labels: Vec<Range<usize>>,
}

impl TableShape {
    pub fn new(style: &'static TableStyle) -> TableShape {
        TableShape {
            style,
            needs: Vec::new(),
            aligns: Vec::new(),
            longest_words: Vec::new(),
            labels: Vec::new(),
        }
    }

    pub fn make_room(&mut self, column: usize, cell: &str) {
        if self.needs.len() <= column {
            self.needs.resize(column + 1, 0);
        }
        // No text has more cells than bytes, so most need no measuring.
        if cell.len() > self.needs[column] {
            let need = scan::lines(cell)
                .map(|line| cells::width(line.trim_end_matches('\n')))
                .max()
                .unwrap_or(0);
            self.needs[column] = self.needs[column].max(need);
        }
    }
}

/// A heading, for the outline and for jumping between sections.
#[derive(Clone, Debug, PartialEq)]
pub struct Heading {
    /// Where its line starts in the text.
    pub start: usize,
    pub level: u8,
}

/// A range of the text to be syntax highlighted.
#[derive(Clone, Debug)]
pub struct CodeRange {
    pub range: Range<usize>,
    pub language: Language,
}

/// An error or a warning about the source, with its position in the chunk.
#[derive(Clone, Debug, PartialEq)]
pub struct Diagnostic {
    pub line: usize,
    /// In characters, from 0.
    pub column: usize,
    pub kind: DiagnosticKind,
}

/// What a [`Diagnostic`] reports.
#[derive(Clone, Debug, PartialEq)]
pub enum DiagnosticKind {
    UnknownItem(String),
    UnclosedCommand,
    /// A block opened here and is still open where the chunk ends.
    OpenCode,
    OpenTable,
    /// Why a document is no valid JSON.
    Json(&'static str),
    /// How a value that can be read two ways was read, where nothing in its table tells.
    Guess(String),
}

/// Builds a [`ParsedChunk`]: a format writes text, then says what kind of block it was.
pub struct Builder {
    pub writer: Writer,
    pub parsed: ParsedChunk,
    block_start: usize,
}

impl Builder {
    pub fn new(writer: Writer) -> Builder {
        Builder { writer, parsed: ParsedChunk::default(), block_start: 0 }
    }

    #[inline]
    pub fn offset(&mut self) -> usize {
        self.writer.text().len()
    }

    /// The text written since the last block.
    pub fn pending(&mut self) -> &str {
        &self.writer.text().as_str()[self.block_start..]
    }

    #[inline]
    pub fn end_block(&mut self, kind: Kind, line: usize, margin: Margin) {
        let end = self.offset();
        let range = std::mem::replace(&mut self.block_start, end)..end;
        if !range.is_empty() || matches!(kind, Kind::Divider(_) | Kind::TableEnd { .. }) {
            self.parsed.blocks.push(Block { range, line, kind, margin });
        }
    }

    /// Ends the table cell whose text began at `start`, and gives that text.
    #[inline]
    pub fn end_cell(&mut self, start: usize) -> &str {
        self.writer.end_line();
        let text = self.writer.text().as_str();
        self.parsed.cell_ends.push(text.len());
        &text[start..text.len() - 1]
    }

    pub fn finish(self) -> ParsedChunk {
        ParsedChunk { text: self.writer.into_text(), ..self.parsed }
    }
}
