//! A table's columns on screen: each as wide as any of its values seen so far, and scrolled one at a
//! time beside the first.

use std::ops::Range;
use std::sync::Arc;

use super::viewport::Row;
use crate::document::{Direction, Page};
use crate::format::{Align, Columns, Kind, ParsedChunk, Parser, Table};
use crate::layout::columns::{GAP, widest};

/// The widths of a table's columns, and how far they are scrolled.
#[derive(Default)]
pub struct TableColumns {
    /// Widths only grow, so that rows of different chunks line up and scrolling back moves nothing.
    columns: Columns,
    /// The column that stands beside the first, or 0 while the table is not scrolled.
    second: usize,
    /// Whether even columns of numbers are aligned left.
    is_left_aligned: bool,
}

/// Where a column is on screen.
pub(super) struct Slot {
    pub column: usize,
    pub cells: Range<usize>,
    /// Whether it has all the width that it needs.
    is_whole: bool,
}

/// The indexes into [`ParsedChunk::cell_ends`] of the table row that holds `offset`.
pub(super) fn cells_at(chunk: &ParsedChunk, offset: usize) -> Option<Range<usize>> {
    let index = chunk.blocks.partition_point(|block| block.range.end <= offset);
    match &chunk.blocks.get(index)?.kind {
        Kind::Cells { cells, .. } => Some(cells.clone()),
        _ => None,
    }
}

/// The column of the text at `offset`, in the table row that has `cells`.
fn column_at(chunk: &ParsedChunk, cells: &Range<usize>, offset: usize) -> usize {
    chunk.cell_ends[cells.clone()].partition_point(|&end| end <= offset)
}

/// The text of one column's value in the table row that has `cells`, if the row reaches that far.
pub(super) fn value_range(
    chunk: &ParsedChunk,
    cells: &Range<usize>,
    column: usize,
) -> Option<Range<usize>> {
    let ends = &chunk.cell_ends[cells.clone()];
    let end = *ends.get(column)?;
    let start = match column.checked_sub(1) {
        Some(before) => ends[before],
        None => {
            chunk.blocks[chunk.blocks.partition_point(|block| block.range.end < end)].range.start
        }
    };
    Some(start..end - 1)
}

/// The indexes of the columns that `:hide` leaves out.
fn hidden_columns(parser: &Parser) -> Vec<usize> {
    let Some(table) = Table::from_parser(parser) else { return Vec::new() };
    parser.options.query.hidden.iter().filter_map(|name| table.column(name)).collect()
}

impl TableColumns {
    /// The columns that a screen of `width` shows.
    pub(super) fn slots(&self, width: usize) -> Vec<Slot> {
        let widest = widest(&self.columns, width);
        let need = |column: usize| self.columns.needs.get(column).map(|&need| need.min(widest));
        let mut slots = Vec::new();
        let mut start = 0;
        for column in std::iter::once(0).chain(self.second.max(1)..) {
            let Some(needed) = need(column) else { break };
            if start >= width {
                break;
            }
            // The first column gives way to the one that was scrolled to.
            let mut reserved = 0;
            if column == 0 && self.second > 0 {
                reserved = need(self.second).map_or(0, |need| need + GAP);
            }
            let room = needed.min((width - start).saturating_sub(reserved));
            slots.push(Slot { column, cells: start..start + room, is_whole: room == needed });
            start += room + GAP;
        }
        slots
    }

    pub(super) fn is_right_aligned(&self, column: usize) -> bool {
        !self.is_left_aligned && self.columns.aligns.get(column) == Some(&Align::Right)
    }

    pub(super) fn align_left(&mut self) {
        self.is_left_aligned = true;
    }

    fn shows(&self, column: usize, width: usize) -> bool {
        self.slots(width).iter().any(|slot| slot.column == column && slot.is_whole)
    }

    fn last(&self) -> usize {
        self.columns.needs.len().saturating_sub(1)
    }

    /// `columns 1, 4-7 of 12`, unless all are in view.
    pub fn note(&self, width: usize) -> Option<String> {
        let last = self.slots(width).iter().rfind(|slot| slot.is_whole)?.column;
        if self.second <= 1 && last == self.last() {
            return None;
        }
        let mut shown = String::from("1");
        if self.second > 1 {
            shown += &format!(", {}", self.second + 1);
        }
        if last > self.second || last == 1 {
            shown += &format!("-{}", last + 1);
        }
        Some(format!("columns {shown} of {}", self.last() + 1))
    }

    pub(super) fn forget_widths(&mut self) {
        self.columns = Columns::default();
    }

    fn measure_page(&mut self, page: &Page) {
        let own = &mut self.columns;
        let found = &page.cached.parsed.columns;
        if own.sampled.is_empty() {
            own.sampled.clone_from(&found.sampled);
            own.aligns.clone_from(&found.aligns);
        }
        own.widen(&found.needs);
    }

    /// Widens the columns for the pages that `rows` are in.
    pub(super) fn measure(&mut self, rows: &[Row]) {
        for rows in rows.chunk_by(|(one, _), (next, _)| Arc::ptr_eq(one, next)) {
            self.measure_page(&rows[0].0);
        }
        if !self.columns.needs.is_empty() {
            self.second = self.second.min(self.last());
        }
    }

    /// Scrolls sideways by one column.
    pub(super) fn pan(&mut self, direction: Direction, width: usize) {
        self.second = match (direction, self.second) {
            (Direction::Backward, ..=2) => 0,
            (Direction::Backward, second) => second - 1,
            (_, second) if self.shows(self.last(), width) => second,
            (_, 0) if self.shows(1, width) => 2,
            (_, second) => (second + 1).min(self.last()),
        };
    }

    /// The table's own index of the column that has been scrolled to, which counts hidden ones.
    pub fn scrolled_to(&self, parser: &Parser) -> usize {
        let hidden = hidden_columns(parser);
        (0..).filter(|column| !hidden.contains(column)).nth(self.second).unwrap_or(0)
    }

    /// Puts a column beside the first, unless the whole table is in view.
    pub(super) fn go_to(
        &mut self,
        column: usize,
        parser: &Parser,
        width: usize,
    ) -> Result<(), String> {
        let hidden = hidden_columns(parser);
        if hidden.contains(&column) {
            return Err("That column is hidden; :hide alone shows it".into());
        }
        self.second = 0;
        if !self.shows(self.last(), width) {
            self.second = (0..column).filter(|before| !hidden.contains(before)).count();
        }
        Ok(())
    }

    /// Scrolls to the column that has the text at `offset`, and says whether there is one.
    pub(super) fn reveal(&mut self, page: &Page, offset: usize, width: usize) -> bool {
        let chunk = &page.cached.parsed;
        let Some(cells) = cells_at(chunk, offset) else { return false };
        self.measure_page(page);
        let column = column_at(chunk, &cells, offset);
        if !self.shows(column, width) {
            self.second = column;
        }
        true
    }
}
