//! The renderer, which decides how Markdown's elements look. Embedded HTML uses it too.
//!
//! This file has the text itself, and the gaps and margins around it. Containers and tables must
//! be closed in the reverse of the order that they were opened in.

mod blocks;
mod code;
mod inline;
mod tables;

pub use code::Fence;
pub use inline::{Script, Span};

use crate::format::model::chunk;
use crate::format::model::parsed_chunk::{Builder, Margin};
use crate::format::{Kind, Parser};
use crate::text::{Attribute, Controls, Palette, Style, theme};

const BOLD: Style = Style::PLAIN.with(Attribute::Bold);
pub const DIM: Style = theme::MUTED;
const MARKER: Style = Style::PLAIN.fg(theme::BLUE);
/// Deeper nesting than this adds no margin: there would be no room left for text.
const MAX_MARGINS: usize = 32;

/// The kind of a container, which decides the spacing around it.
#[derive(Clone, Copy, PartialEq)]
enum ContainerKind {
    Item,
    /// A quote or a footnote, which a gap follows.
    Block,
    /// A block whose code blocks are tabs.
    CodeGroup,
    /// A block whose text is dimmed.
    Reasoning,
    Other,
}

/// An open quote, list item or footnote, which adds a margin to every row inside it.
struct Container {
    /// The margin of the first row, such as a bullet. Later rows get `indent`.
    marker: Option<String>,
    indent: String,
    style: Style,
    kind: ContainerKind,
}

/// White space that is written only if more text follows.
#[derive(Clone, Copy, PartialEq)]
enum Separator {
    Nothing,
    /// A space, in the style of this many of the open spans.
    Space(usize),
    /// A line break inside a table cell.
    LineFeed,
}

/// A writer of Markdown elements into a parsed chunk.
///
/// Spaces, blank rows ("gaps") and some markers stay pending until more text comes, so that none is
/// doubled or left at the end of a block.
pub struct Renderer<'a> {
    builder: &'a mut Builder,
    parser: &'a Parser,
    source: &'a str,
    /// The length of the prefix that reopens the previous chunk's last block.
    prefix_len: usize,
    /// The source offset being read.
    position: usize,
    /// The offset up to which lines have been counted into `line`.
    counted: usize,
    line: usize,
    /// The source line on which the pending text began.
    block_line: Option<usize>,
    containers: Vec<Container>,
    /// How many containers have a margin. The others lie too deep or in a table's cell.
    margins: usize,
    /// How many containers dim their text.
    dimming: usize,
    /// The markers of containers without a margin, which go before the next text instead.
    pending_markers: String,
    pending_separator: Separator,
    is_gap_pending: bool,
    /// Whether a gap here would double one, or open a document or a container.
    is_after_gap: bool,
    styles: Vec<Style>,
    inline: inline::State,
    code: code::State,
    titles: Vec<blocks::Title>,
    lists: Vec<blocks::List>,
    table: Option<tables::Table>,
}

impl<'a> Renderer<'a> {
    pub fn new(
        builder: &'a mut Builder,
        parser: &'a Parser,
        source: &'a str,
        prefix_len: usize,
        follows_block: bool,
    ) -> Renderer<'a> {
        Renderer {
            builder,
            parser,
            source,
            prefix_len,
            position: 0,
            counted: prefix_len,
            line: 0,
            block_line: None,
            containers: Vec::new(),
            margins: 0,
            dimming: 0,
            pending_markers: String::new(),
            pending_separator: Separator::Nothing,
            is_gap_pending: follows_block,
            is_after_gap: !follows_block,
            styles: Vec::new(),
            inline: inline::State::default(),
            code: code::State::default(),
            titles: Vec::new(),
            lists: Vec::new(),
            table: None,
        }
    }

    /// Sets the source offset that the following calls come from.
    pub fn set_position(&mut self, offset: usize) {
        self.position = offset.min(self.source.len());
        if self.position > self.counted {
            self.line += chunk::count_lines(&self.source.as_bytes()[self.counted..self.position]);
            self.counted = self.position;
        }
    }

    fn has_color(&self) -> bool {
        self.parser.options.palette == Palette::Full
    }

    fn style(&self) -> Style {
        self.styles.last().copied().unwrap_or_default()
    }

    fn push_style(&mut self, style: Style) {
        self.styles.push(self.style().under(style));
    }

    fn pop_style(&mut self) {
        self.styles.pop();
        if let Separator::Space(depth) = &mut self.pending_separator {
            *depth = self.styles.len().min(*depth);
        }
    }

    /// Writes text of the document.
    pub fn text(&mut self, text: &str) {
        let text = self.code.without_first_line_feed(text);
        match self.inline.subscripted(text) {
            Some(subscripted) => self.substituted_text(&subscripted, text),
            None => self.substituted_text(text, text),
        }
    }

    /// Writes `shown` in place of `original`. A heading's anchor is still made from `original`.
    pub fn substituted_text(&mut self, shown: &str, original: &str) {
        if !self.inline.is_in_image() {
            for title in &mut self.titles {
                title.text.push_str(original);
            }
        }
        self.styled_text(shown, Style::PLAIN);
    }

    /// Writes `text` in `style`, without adding it to a heading's anchor.
    pub fn styled_text(&mut self, text: &str, style: Style) {
        if !text.is_empty() {
            self.flush_pending();
            self.inline.note_text(|| self.builder.offset());
            self.write(text, self.style().under(style));
        }
    }

    fn write(&mut self, text: &str, style: Style) {
        let style = if self.is_in_heading_cell() { style.with(Attribute::Bold) } else { style };
        let style = if self.dimming > 0 { style.under(DIM) } else { style };
        let is_code = self.is_in_code();
        let writer = &mut self.builder.writer;
        writer.pen.style = style;
        if is_code {
            // Asking for the text makes it final, so that no backspace reaches into code.
            writer.text();
            writer.controls = Controls::Source;
            writer.write(text);
            writer.controls = Controls::Obeyed;
            writer.text();
        } else {
            writer.write(text);
        }
        writer.pen.style = Style::PLAIN;
    }

    /// Writes the pending gap, separator and markers, because text is about to follow.
    fn flush_pending(&mut self) {
        if !self.enter_cell() && self.block_line.is_none() {
            self.flush_gap();
            self.block_line = Some(self.line);
        }
        match std::mem::replace(&mut self.pending_separator, Separator::Nothing) {
            Separator::Nothing => {}
            Separator::Space(depth) => {
                let style = self.styles[..depth].last().copied().unwrap_or_default();
                self.write(" ", style);
            }
            Separator::LineFeed => self.builder.writer.end_line(),
        }
        if !self.pending_markers.is_empty() {
            let markers = std::mem::take(&mut self.pending_markers);
            self.write(&markers, MARKER);
        }
    }

    pub fn is_at_line_start(&mut self) -> bool {
        self.pending_separator == Separator::LineFeed
            || self.builder.pending().bytes().last().is_none_or(|b| b == b'\n')
    }

    /// Whether a space here would lead a line or double another.
    fn is_after_space(&mut self) -> bool {
        self.pending_separator != Separator::Nothing
            || self.is_at_line_start()
            || self.builder.pending().ends_with(' ')
    }

    /// Adds a space, unless it would start or end a line, or double another.
    pub fn space(&mut self) {
        if !self.is_after_space() {
            self.pending_separator = Separator::Space(self.styles.len());
            for title in &mut self.titles {
                title.text.push(' ');
            }
        }
    }

    pub fn soft_break(&mut self) {
        if self.code.is_in_listing() { self.text("\n") } else { self.space() }
    }

    pub fn line_break(&mut self) {
        if self.code.is_in_listing() { self.text("\n") } else { self.end_line() }
    }

    /// Ends the line being written, if there is one.
    pub fn end_line(&mut self) {
        if self.is_in_cell() {
            if !self.is_at_line_start() {
                self.pending_separator = Separator::LineFeed;
            }
        } else if let Some(line) = self.block_line.take() {
            self.pending_separator = Separator::Nothing;
            let is_listing = self.code.is_in_listing();
            if !is_listing || !self.builder.pending().ends_with('\n') {
                self.builder.writer.end_line();
            }
            let listing = Kind::Listing { is_wrapped: !self.parser.options.keeps_code_whole };
            self.end_block(if is_listing { listing } else { Kind::Lines }, line);
        }
    }

    /// Ends the line, and asks for an empty row before whatever comes next.
    pub fn gap(&mut self) {
        self.end_line();
        self.is_gap_pending |= !self.is_in_table();
    }

    fn flush_gap(&mut self) {
        if std::mem::take(&mut self.is_gap_pending) && !self.is_after_gap {
            let last_line = self.builder.parsed.blocks.last().map_or(0, |block| block.line);
            let margin = self.margin(false);
            self.builder.writer.end_line();
            self.builder.end_block(Kind::Lines, last_line.max(self.line.saturating_sub(1)), margin);
            self.is_after_gap = true;
        }
    }

    fn end_block(&mut self, kind: Kind, line: usize) {
        let margin = self.margin(true);
        self.builder.end_block(kind, line, margin);
        self.is_after_gap = false;
    }

    fn margin(&mut self, takes_markers: bool) -> Margin {
        let margins = &mut self.builder.parsed.margins;
        let containers = &mut self.containers[..self.margins];
        let start = margins.len();
        for container in containers.iter_mut() {
            let marker = if takes_markers { container.marker.take() } else { None };
            margins.push(marker.as_ref().unwrap_or(&container.indent), container.style);
        }
        let middle = margins.len();
        for container in containers {
            margins.push(&container.indent, container.style);
        }
        Margin { first: start..middle, rest: middle..margins.len() }
    }

    fn open(&mut self, mut container: Container) {
        self.end_line();
        let is_in_cell = self.enter_cell();
        self.flush_gap();
        if is_in_cell || self.containers.len() >= MAX_MARGINS {
            if is_in_cell && self.pending_markers.is_empty() {
                let around = self.containers[self.margins..].iter().take(MAX_MARGINS);
                self.pending_markers.extend(around.map(|container| &*container.indent));
            }
            self.pending_markers.extend(container.marker.take());
        } else {
            self.margins += 1;
        }
        self.dimming += usize::from(container.kind == ContainerKind::Reasoning);
        self.containers.push(container);
        self.is_after_gap = true;
    }

    pub fn close_container(&mut self) {
        let has_marker = self.containers.last().is_some_and(|last| last.marker.is_some());
        if has_marker || !self.pending_markers.is_empty() {
            self.flush_pending();
        }
        self.end_line();
        self.is_after_gap = false;
        let closed = self.containers.pop().map(|closed| closed.kind);
        self.dimming -= usize::from(closed == Some(ContainerKind::Reasoning));
        self.margins = self.margins.min(self.containers.len());
        if closed.is_some_and(|kind| !matches!(kind, ContainerKind::Item | ContainerKind::Other)) {
            self.gap();
        }
    }
}
