//! How Markdown's elements look. Markdown and the HTML within it both write through here.

use std::sync::Arc;

use crate::format::passage::{Builder, Margin};
use crate::format::{Align, CodeRange, Heading, Kind, Language, Role, TableShape, TableStyle};
use crate::text::visible::one_line;
use crate::text::{Attribute, Color, Style, cells, stand_in};

pub const BOLD: Style = Style::PLAIN.with(Attribute::Bold);
pub const ITALIC: Style = Style::PLAIN.with(Attribute::Italic);
pub const STRUCK: Style = Style::PLAIN.with(Attribute::Strike);
pub const FAINT: Style = Style::PLAIN.with(Attribute::Dim);
pub const CODE: Style = Style::PLAIN.fg(Color::RED);
pub const MARKER: Style = Style::PLAIN.fg(Color::BLUE);
const LINK: Style = MARKER.with(Attribute::Underline);
const BULLETS: [&str; 3] = ["• ", "◦ ", "▪ "];
/// Deeper nesting than this adds no margin: there would be no room left for text.
const MAX_MARGINS: usize = 32;

static TABLE_STYLE: TableStyle = TableStyle {
    top: (["┌", "─", "┬", "┐"], FAINT),
    under_header: (["├", "─", "┼", "┤"], FAINT),
    between_rows: None,
    bottom: (["└", "─", "┴", "┘"], FAINT),
    bars: ["│ ", " │ ", " │"],
    header_bar_style: FAINT,
    bar_style: FAINT,
    has_equal_columns: false,
};

/// A quote, list item or footnote, which puts something left of every row within it.
struct Container {
    /// Shown on the first row only.
    marker: Option<String>,
    indent: String,
    style: Style,
}

struct Link {
    address: String,
    text_start: usize,
}

struct Table {
    shape: TableShape,
    role: Role,
    first_cell: usize,
    cell_start: Option<usize>,
}

pub struct Typesetter<'a> {
    builder: &'a mut Builder,
    shows_addresses: bool,
    /// The source line being read.
    pub line: usize,
    /// The source line on which the pending text began.
    block_line: Option<usize>,
    containers: Vec<Container>,
    styles: Vec<Style>,
    links: Vec<Link>,
    /// The next number of each open list; `None` for bullets.
    lists: Vec<Option<u64>>,
    table: Option<Table>,
    is_gap_due: bool,
    /// Whether a gap here would double one, or open a document or a container.
    is_after_gap: bool,
}

impl<'a> Typesetter<'a> {
    pub fn new(
        builder: &'a mut Builder,
        shows_addresses: bool,
        follows_block: bool,
    ) -> Typesetter<'a> {
        Typesetter {
            builder,
            shows_addresses,
            line: 0,
            block_line: None,
            containers: Vec::new(),
            styles: Vec::new(),
            links: Vec::new(),
            lists: Vec::new(),
            table: None,
            is_gap_due: follows_block,
            is_after_gap: !follows_block,
        }
    }

    fn style(&self) -> Style {
        self.styles.last().copied().unwrap_or_default()
    }

    pub fn push_style(&mut self, style: Style) {
        self.styles.push(self.style().under(style));
    }

    pub fn pop_style(&mut self) {
        self.styles.pop();
    }

    pub fn style_depth(&self) -> usize {
        self.styles.len()
    }

    pub fn unwind_styles(&mut self, depth: usize) {
        self.styles.truncate(depth);
    }

    fn is_in_cell(&self) -> bool {
        self.table.as_ref().is_some_and(|table| table.cell_start.is_some())
    }

    pub fn has_text(&mut self) -> bool {
        !self.builder.pending().is_empty()
    }

    /// Whether a space here would lead a line or double another.
    pub fn is_after_space(&mut self) -> bool {
        self.builder.pending().bytes().last().is_none_or(|byte| matches!(byte, b' ' | b'\n'))
    }

    pub fn text(&mut self, text: &str) {
        if self.block_line.is_none() && self.table.is_none() {
            self.put_due_gap();
            self.block_line = Some(self.line);
        }
        self.builder.writer.pen.style = self.style();
        self.builder.writer.write(text);
        self.builder.writer.pen.style = Style::PLAIN;
    }

    pub fn styled(&mut self, text: &str, style: Style) {
        self.push_style(style);
        self.text(text);
        self.pop_style();
    }

    /// Ends the line being written, if there is one.
    pub fn end_line(&mut self) {
        if self.is_in_cell() {
            if !self.builder.pending().ends_with('\n') && !self.builder.pending().is_empty() {
                self.builder.writer.end_line();
            }
        } else if let Some(line) = self.block_line.take() {
            self.builder.writer.end_line();
            self.end_block(Kind::Lines, line);
        }
    }

    /// Ends the line, and asks for an empty row before whatever comes next.
    pub fn gap(&mut self) {
        self.end_line();
        self.is_gap_due |= !self.is_in_cell();
    }

    fn put_due_gap(&mut self) {
        if std::mem::take(&mut self.is_gap_due) && !self.is_after_gap {
            let last_line = self.builder.passage.blocks.last().map_or(0, |block| block.line);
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
        let margins = &mut self.builder.passage.margins;
        let hidden = self.containers.len().saturating_sub(MAX_MARGINS);
        let containers = &mut self.containers[hidden..];
        let start = margins.len();
        for container in containers.iter_mut() {
            let marker = container.marker.take_if(|_| takes_markers);
            margins.push(marker.as_ref().unwrap_or(&container.indent), container.style);
        }
        let middle = margins.len();
        for container in containers {
            margins.push(&container.indent, container.style);
        }
        Margin { first: start..middle, rest: middle..margins.len() }
    }

    fn open(&mut self, container: Container) {
        self.end_line();
        self.put_due_gap();
        self.containers.push(container);
        self.is_after_gap = true;
    }

    /// Opens a container that hangs from `marker`.
    pub fn open_marked(&mut self, marker: String) {
        let marker = one_line(&stand_in::reveal(&marker)).into_owned();
        let indent = " ".repeat(cells::width(&marker));
        self.open(Container { marker: Some(marker), indent, style: MARKER });
    }

    pub fn open_quote(&mut self, alert: Option<(&str, Color)>) {
        self.gap();
        let style = alert.map_or(FAINT, |(_, color)| Style::PLAIN.fg(color));
        self.open(Container { marker: Some("│ ".into()), indent: "│ ".into(), style });
        if let Some((title, _)) = alert {
            self.styled(title, style.under(BOLD));
            self.end_line();
            self.is_after_gap = true;
        }
    }

    pub fn close_container(&mut self) {
        if self.containers.last().is_some_and(|container| container.marker.is_some()) {
            self.text("");
        }
        self.end_line();
        self.containers.pop();
    }

    pub fn open_list(&mut self, first_number: Option<u64>) {
        if self.lists.is_empty() {
            self.gap()
        } else {
            self.end_line()
        }
        self.lists.push(first_number);
    }

    pub fn close_list(&mut self) {
        self.lists.pop();
        if self.lists.is_empty() {
            self.gap();
        }
    }

    pub fn open_item(&mut self) {
        let depth = self.lists.len().saturating_sub(1);
        let marker = match self.lists.last_mut() {
            Some(Some(number)) => format!("{}. ", std::mem::replace(number, *number + 1)),
            _ => BULLETS[depth % BULLETS.len()].into(),
        };
        self.open_marked(marker);
    }

    /// Puts a check box in place of the item's bullet, or after its number.
    pub fn mark_task(&mut self, is_done: bool) {
        let Some(Container { marker: Some(marker), indent, .. }) = self.containers.last_mut()
        else {
            return;
        };
        if BULLETS.contains(&marker.as_str()) {
            marker.clear();
        }
        marker.push_str(if is_done { "☑ " } else { "☐ " });
        *indent = " ".repeat(cells::width(marker));
    }

    pub fn open_heading(&mut self, level: u8) {
        self.gap();
        self.text("");
        if !self.is_in_cell() {
            let start = self.builder.offset();
            self.builder.passage.headings.push(Heading { start, level });
        }
        self.push_style(match level {
            1 => BOLD.fg(Color::MAGENTA),
            2 => BOLD.fg(Color::BLUE),
            3 => BOLD.fg(Color::CYAN),
            _ => BOLD,
        });
    }

    pub fn close_heading(&mut self, level: u8) {
        let line = self.block_line.unwrap_or(self.line);
        self.pop_style();
        self.end_line();
        if level <= 2 && !self.is_in_cell() {
            self.end_block(Kind::Divider(if level == 1 { "━" } else { "─" }), line);
        }
        self.gap();
    }

    pub fn rule(&mut self) {
        self.gap();
        if !self.is_in_cell() {
            self.put_due_gap();
            self.end_block(Kind::Divider("─"), self.line);
            self.gap();
        }
    }

    /// Lines shown as they are, in a language's colours or else in `style`.
    pub fn verbatim(&mut self, text: &str, language: Option<Language>, style: Style) {
        self.gap();
        self.open(Container { marker: None, indent: "  ".into(), style: Style::PLAIN });
        let start = self.builder.offset();
        self.styled(text.trim_end_matches(['\n', '\r']), language.map_or(style, |_| Style::PLAIN));
        self.close_container();
        let range = start..self.builder.offset();
        self.builder.passage.code.extend(language.map(|language| CodeRange { range, language }));
        self.gap();
    }

    pub fn is_in_link(&self) -> bool {
        !self.links.is_empty()
    }

    pub fn open_link(&mut self, address: &str) {
        let address = stand_in::reveal(address);
        let text = self.builder.writer.text();
        let link = text.link_to(&address);
        self.links.push(Link { address: address.into(), text_start: text.len() });
        self.styles.push(self.style().under(LINK).linked(link));
    }

    pub fn close_link(&mut self) {
        let Some(Link { address, text_start }) = self.links.pop() else { return };
        self.pop_style();
        let text = self.builder.writer.text().as_str().get(text_start..).unwrap_or("").trim();
        let says_address = !text.is_empty()
            && address.strip_suffix(text).is_some_and(|s| matches!(s, "" | "mailto:" | "http://"));
        if self.shows_addresses && !says_address && !address.is_empty() {
            self.text(&format!(" ({})", one_line(&address)));
        }
    }

    pub fn open_table(&mut self, aligns: Vec<Align>) {
        self.gap();
        self.put_due_gap();
        let shape = TableShape { aligns, ..TableShape::new(&TABLE_STYLE) };
        let first_cell = self.builder.passage.cell_ends.len();
        self.table = Some(Table { shape, role: Role::Header, first_cell, cell_start: None });
    }

    pub fn open_cell(&mut self) {
        let Some(table) = &mut self.table else { return };
        table.cell_start = Some(self.builder.offset());
        let style = if table.role == Role::Header { BOLD } else { Style::PLAIN };
        self.push_style(style);
    }

    pub fn close_cell(&mut self) {
        let Some(table) = &mut self.table else { return };
        let Some(start) = table.cell_start.take() else { return };
        let column = self.builder.passage.cell_ends.len() - table.first_cell;
        table.shape.make_room(column, self.builder.end_cell(start));
        self.pop_style();
    }

    pub fn close_row(&mut self) {
        let Some(table) = &mut self.table else { return };
        let end = self.builder.passage.cell_ends.len();
        let cells = std::mem::replace(&mut table.first_cell, end)..end;
        let next = if table.role == Role::Header { Role::FirstBody } else { Role::Body };
        let role = std::mem::replace(&mut table.role, next);
        let table = self.builder.passage.tables.len();
        self.end_block(Kind::TableRow { table, cells, role }, self.line);
    }

    pub fn close_table(&mut self) {
        let Some(Table { shape, .. }) = self.table.take() else { return };
        let table = self.builder.passage.tables.len();
        self.builder.passage.tables.push(Arc::new(shape));
        self.end_block(Kind::TableEnd { table }, self.line);
        self.gap();
    }
}
