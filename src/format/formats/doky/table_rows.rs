//! Tables: their borders and colours, and writing their rows into a parsed chunk.

use std::ops::Range;
use std::sync::Arc;

use super::parse::Reader;
use super::table::{self, NextRow};
use super::tokens::{BlockToken, Lexer};
use super::{MEASURED_BYTES, OpenBlock};
use crate::format::{DiagnosticKind, Kind, Parser, Role, TableShape, TableStyle};
use crate::text::{Attribute, Color, Style, scan};

const GREEN: Style = Style::PLAIN.fg(Color::GREEN);
const HEADER_STYLE: Style = GREEN.with(Attribute::Bold);

static STYLE: TableStyle = TableStyle {
    top: (["╔", "═", "╦", "╗"], GREEN),
    under_header: (["╠", "═", "╬", "╣"], GREEN),
    between_rows: Some((["╟", "─", "╫", "╢"], Style::PLAIN)),
    bottom: (["╚", "═", "╩", "╝"], Style::PLAIN),
    bars: ["║ ", " ║ ", " ║"],
    header_bar_style: HEADER_STYLE,
    bar_style: Style::PLAIN,
    has_equal_columns: true,
};

struct Row<'a> {
    start: usize,
    /// The range of each cell, counted from `start`.
    cells: &'a [Range<usize>],
    role: Role,
    has_markup: bool,
}

/// Measures the columns of the table whose rows are `body`.
pub fn measure(parser: &Parser, body: &str) -> Arc<TableShape> {
    let mut builder = parser.builder(body.len());
    let mut shape = TableShape::new(&STYLE);
    let mut reader = Reader::new(parser, &mut builder, None);
    reader.table_rows(body, 0..body.len(), &mut NextRow::default(), &mut shape);
    Arc::new(shape)
}

impl Reader<'_> {
    pub(super) fn table(&mut self, source: &str, block: &BlockToken) {
        let (mut known, mut next_row) = (None, NextRow::default());
        if let Some(OpenBlock::Table(shape, reached)) = self.open.take() {
            known = Some(shape);
            next_row = reached;
        } else if !block.is_closed
            && let Some(OpenBlock::Table(shape, _)) = self.open_at_end
        {
            known = Some(shape.clone());
        }
        if let Some(mark) = block.mark {
            if !block.is_closed {
                self.report(source, mark, DiagnosticKind::OpenTable);
            }
            self.builder.writer.end_line();
            self.end_lines(source, block.body.start);
        }
        let mut measured = TableShape::new(&STYLE);
        self.table_rows(source, block.body.clone(), &mut next_row, &mut measured);
        let shape = known.unwrap_or_else(|| Arc::new(measured));
        self.builder.parsed.tables.push(shape.clone());
        if block.is_closed {
            self.end_table(next_row);
        } else {
            self.open = Some(OpenBlock::Table(shape, next_row));
        }
    }

    pub(super) fn end_table(&mut self, next_row: NextRow) {
        if next_row != NextRow::Header {
            self.end_block(Kind::TableEnd { table: self.builder.parsed.tables.len() - 1 });
        }
    }

    /// Adds the rows in `body` to the table that is about to be added, and widens `shape` for them.
    fn table_rows(
        &mut self,
        source: &str,
        body: Range<usize>,
        next_row: &mut NextRow,
        shape: &mut TableShape,
    ) {
        let mut cells = std::mem::take(&mut self.cells);
        let mut at = body.start;
        for line in scan::lines(&source[body.clone()]) {
            if table::is_row(line) {
                cells.clear();
                let has_markup = table::split_cells(line, &mut cells, &mut self.items);
                let is_measured = at - body.start < MEASURED_BYTES;
                match next_row.step(line) {
                    Some(role) => {
                        let row = Row { start: at, cells: &cells, role, has_markup };
                        self.row(source, row, is_measured.then_some(shape))
                    }
                    None => {
                        shape.aligns.extend(cells.iter().map(|c| table::align(&line[c.clone()])))
                    }
                }
            }
            at += line.len();
            self.block_line += usize::from(line.ends_with('\n'));
        }
        self.cells = cells;
    }

    fn row(&mut self, source: &str, row: Row, mut shape: Option<&mut TableShape>) {
        let Row { cells, role, .. } = row;
        let style = if role == Role::Header { HEADER_STYLE } else { Style::PLAIN };
        let first_cell = self.builder.parsed.cell_ends.len();
        for (column, cell) in cells.iter().enumerate() {
            let range = row.start + cell.start..row.start + cell.end;
            let text_start = self.builder.offset();
            self.in_style(style, |reader| {
                if !row.has_markup {
                    return reader.builder.writer.write(&source[range]);
                }
                let items = std::mem::take(&mut reader.items);
                let mut lexer = Lexer::for_cell(&source.as_bytes()[range.clone()], items);
                while let Some(token) = lexer.next() {
                    reader.inline(source, token, &lexer.items, Some(range.start));
                }
                reader.items = lexer.items;
            });
            let text = self.builder.end_cell(text_start);
            if let Some(shape) = &mut shape {
                shape.make_room(column, text);
            }
        }
        let table = self.builder.parsed.tables.len();
        self.end_block(Kind::TableRow { table, cells: first_cell..first_cell + cells.len(), role });
    }
}
