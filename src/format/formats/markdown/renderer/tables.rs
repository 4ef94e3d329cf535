//! Tables. A cell holds only lines of text, so a table within one becomes lines too.

use std::sync::Arc;

use super::{Renderer, Separator};
use crate::format::{Align, Kind, Role, TableShape, TableStyle};
use crate::text::theme::BORDER;
use crate::text::{Style, cells};

/// How many columns a cell can span, and up to which column one can span rows.
const MAX_SPAN: usize = 32;

static STYLE: TableStyle = TableStyle {
    top: (["┌", "─", "┬", "┐"], BORDER),
    under_header: (["├", "─", "┼", "┤"], BORDER),
    between_rows: None,
    bottom: (["└", "─", "┴", "┘"], BORDER),
    bars: ["│ ", " │ ", " │"],
    header_bar_style: BORDER,
    bar_style: BORDER,
    has_equal_columns: false,
};

/// The table being written.
pub struct Table {
    shape: TableShape,
    /// Whether its first cell has been opened. Earlier text, such as a caption, goes above it.
    has_begun: bool,
    /// How many tables are open within it.
    nested: usize,
    /// The role of the row being written.
    role: Role,
    line: usize,
    first_cell: usize,
    has_plain_cell: bool,
    are_cells_headings: bool,
    cell_start: Option<usize>,
    /// For each column, how many rows from this one on are taken by a cell above or to the left.
    taken: Vec<usize>,
}

impl Renderer<'_> {
    pub(super) fn is_in_table(&self) -> bool {
        self.table.as_ref().is_some_and(|table| table.has_begun)
    }

    pub(super) fn is_in_cell(&self) -> bool {
        self.table.as_ref().is_some_and(|table| table.cell_start.is_some())
    }

    pub(super) fn is_in_heading_cell(&self) -> bool {
        self.table.as_ref().is_some_and(|t| t.cell_start.is_some() && t.are_cells_headings)
    }

    /// Opens a cell for text that is in a table but outside any cell. Returns whether a table is
    /// open.
    pub(super) fn enter_cell(&mut self) -> bool {
        if self.is_in_table() && !self.is_in_cell() {
            self.open_outer_cell();
        }
        self.is_in_table()
    }

    fn is_nested(&self) -> bool {
        self.table.as_ref().is_some_and(|table| table.nested > 0)
    }

    fn column(&self) -> usize {
        self.table.as_ref().map_or(0, |t| self.builder.parsed.cell_ends.len() - t.first_cell)
    }

    pub fn open_table(&mut self, aligns: Vec<Align>) {
        self.gap();
        if let Some(table) = &mut self.table {
            table.nested += 1;
            return;
        }
        self.table = Some(Table {
            shape: TableShape { aligns, ..TableShape::new(&STYLE) },
            has_begun: false,
            nested: 0,
            role: Role::Header,
            line: self.line,
            first_cell: self.builder.parsed.cell_ends.len(),
            has_plain_cell: false,
            are_cells_headings: false,
            cell_start: None,
            taken: Vec::new(),
        });
    }

    pub fn set_heading_cells(&mut self, are_headings: bool) {
        if let Some(table) = &mut self.table {
            table.are_cells_headings = are_headings;
        }
    }

    pub fn open_cell(&mut self) {
        if !self.is_nested() {
            self.open_outer_cell();
        } else if !self.is_at_line_start() {
            self.space();
            self.styled_text("│ ", BORDER);
        }
    }

    fn open_outer_cell(&mut self) {
        self.end_cell();
        if !self.is_in_table() {
            self.end_line();
            self.flush_gap();
        }
        let is_first = self.column() == 0;
        while self.table.as_ref().is_some_and(|t| t.taken.get(self.column()) > Some(&0)) {
            let start = self.builder.offset();
            self.measure_cell(start);
        }
        let Some(table) = &mut self.table else { return };
        if is_first {
            table.line = self.line;
        }
        table.has_begun = true;
        table.cell_start = Some(self.builder.offset());
    }

    /// Sets the span and alignment of the cell just opened. The cells that it spans stay empty.
    pub fn set_cell_span(&mut self, columns: usize, rows: usize, align: Option<Align>) {
        let column = self.column();
        let Some(table) = self.table.as_mut().filter(|table| table.nested == 0) else { return };
        if let Some(align) = align
            && table.shape.aligns.len() <= column
        {
            table.shape.aligns.resize(column, Align::Left);
            table.shape.aligns.push(align);
        }
        let end = column + columns.clamp(1, MAX_SPAN);
        table.taken.resize(end.max(table.taken.len()), 0);
        table.taken[column..end].fill(if column < MAX_SPAN { rows.max(1) } else { 1 });
    }

    pub fn close_cell(&mut self) {
        if !self.is_nested() {
            self.end_cell();
        }
    }

    fn end_cell(&mut self) {
        if let Some(start) = self.table.as_mut().and_then(|table| table.cell_start.take()) {
            self.pending_separator = Separator::Nothing;
            self.measure_cell(start);
        }
    }

    fn measure_cell(&mut self, start: usize) {
        let column = self.column();
        let Some(table) = &mut self.table else { return };
        self.builder.writer.pen.style = Style::PLAIN;
        let text = self.builder.end_cell(start);
        table.has_plain_cell |= !table.are_cells_headings && !text.is_empty();
        table.shape.make_room(column, text);
        let words = &mut table.shape.longest_words;
        words.resize(words.len().max(column + 1), 0);
        // No text has more cells than bytes, so most need no measuring.
        for word in text.split(|c| matches!(c, ' ' | '\n') || !c.is_ascii() && cells::is_wide(c)) {
            if word.len() > words[column] {
                words[column] = words[column].max(cells::width(word));
            }
        }
        if table.role == Role::Header {
            table.shape.labels.push(start..start + text.len());
        }
    }

    pub fn close_row(&mut self) {
        if self.is_nested() {
            return self.end_line();
        }
        self.end_cell();
        let end = self.builder.parsed.cell_ends.len();
        let Some(table) = self.table.as_mut().filter(|table| table.first_cell < end) else {
            return;
        };
        let cells = std::mem::replace(&mut table.first_cell, end)..end;
        let is_header = table.role == Role::Header && !table.has_plain_cell;
        if table.role == Role::Header && !is_header {
            table.shape.labels.clear();
        }
        table.taken.truncate(2 * MAX_SPAN);
        for rows in &mut table.taken {
            *rows = rows.saturating_sub(1);
        }
        let next = if is_header { Role::FirstBody } else { Role::Body };
        let role = std::mem::replace(&mut table.role, next);
        let line = table.line;
        let table = self.builder.parsed.tables.len();
        self.end_block(Kind::TableRow { table, cells, role }, line);
    }

    pub fn close_table(&mut self) {
        self.close_row();
        if let Some(table) = self.table.as_mut().filter(|table| table.nested > 0) {
            table.nested -= 1;
            return;
        }
        if let Some(mut closed) = self.table.take().filter(|table| table.has_begun) {
            // A header with nothing under it labels nothing.
            if closed.role == Role::FirstBody {
                closed.shape.labels.clear();
            }
            let table = self.builder.parsed.tables.len();
            self.builder.parsed.tables.push(Arc::new(closed.shape));
            self.end_block(Kind::TableEnd { table }, self.line);
        }
        self.gap();
    }
}
