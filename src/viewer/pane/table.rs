//! A table on screen: columns as wide as any seen so far, scrolled one at a time beside the first.

use std::ops::Range;
use std::sync::Arc;

use super::Pane;
use crate::document::{Direction, Page};
use crate::format::{Align, Columns, Kind, ParsedChunk};
use crate::layout::Part;
use crate::layout::columns::{GAP, widest};
use crate::text::{Attribute, Style, StyledText, cells};

const MARK: Style = Style::PLAIN.with(Attribute::Dim);

#[derive(Default)]
pub struct Table {
    /// The needs only grow, so that rows of different chunks line up and scrolling back moves nothing.
    columns: Columns,
    /// The column that stands beside the first, or 0 while the table is not scrolled.
    second: usize,
}

/// Where on screen a column is.
struct Slot {
    column: usize,
    cells: Range<usize>,
    is_whole: bool,
}

impl Table {
    pub fn forget_widths(&mut self) {
        self.columns = Columns::default();
    }

    fn slots(&self, width: usize) -> Vec<Slot> {
        let widest = widest(&self.columns, width);
        let need = |column: usize| self.columns.needs.get(column).map(|&need| need.min(widest));
        let (mut slots, mut start) = (Vec::new(), 0);
        for column in std::iter::once(0).chain(self.second.max(1)..) {
            let Some(need) = need(column).filter(|_| start < width) else { break };
            // The first gives way to the one that was scrolled to.
            let reserved = if column == 0 && self.second > 0 { self.reserve(widest) } else { 0 };
            let room = need.min((width - start).saturating_sub(reserved));
            slots.push(Slot { column, cells: start..start + room, is_whole: room == need });
            start += room + GAP;
        }
        slots
    }

    fn reserve(&self, widest: usize) -> usize {
        self.columns.needs.get(self.second).map_or(0, |&need| need.min(widest) + GAP)
    }

    fn shows(&self, column: usize, width: usize) -> bool {
        self.slots(width).iter().any(|slot| slot.column == column && slot.is_whole)
    }

    fn last(&self) -> usize {
        self.columns.needs.len().saturating_sub(1)
    }
}

/// The indexes into [`ParsedChunk::cell_ends`] of the row of cells that holds `offset`.
fn cells_at(passage: &ParsedChunk, offset: usize) -> Option<Range<usize>> {
    let index = passage.blocks.partition_point(|block| block.range.end <= offset);
    match &passage.blocks.get(index)?.kind {
        Kind::Cells { cells, .. } => Some(cells.clone()),
        _ => None,
    }
}

fn column_at(passage: &ParsedChunk, cells: &Range<usize>, offset: usize) -> usize {
    passage.cell_ends[cells.clone()].partition_point(|&end| end <= offset)
}

impl Pane {
    pub fn is_table(&self) -> bool {
        self.pages.parser().is_table()
    }

    fn measure_columns(&mut self, page: &Page) {
        let (own, found) = (&mut self.table.columns, &page.cached.parsed.columns);
        if own.sampled.is_empty() {
            own.sampled.clone_from(&found.sampled);
            own.aligns.clone_from(&found.aligns);
        }
        own.needs.resize(own.needs.len().max(found.needs.len()), 0);
        own.needs.iter_mut().zip(&found.needs).for_each(|(own, need)| *own = (*own).max(*need));
    }

    pub(super) fn measure_table(&mut self, rows: &[(Arc<Page>, usize)]) {
        let pages = rows.chunk_by(|(one, _), (next, _)| Arc::ptr_eq(one, next));
        pages.for_each(|rows| self.measure_columns(&rows[0].0));
        if !self.table.columns.needs.is_empty() {
            self.table.second = self.table.second.min(self.table.last());
        }
    }

    pub fn pan_table(&mut self, direction: Direction) {
        let (table, width) = (&mut self.table, self.pages.layout().width);
        table.second = match (direction, table.second) {
            (Direction::Backward, ..=2) => 0,
            (Direction::Backward, second) => second - 1,
            (_, second) if table.shows(table.last(), width) => second,
            (_, 0) if table.shows(1, width) => 2,
            (_, second) => (second + 1).min(table.last()),
        };
    }

    /// Scrolls to the column that has the text at `offset`, and says whether there is one.
    pub(super) fn reveal_cell(&mut self, page: &Page, offset: usize) -> bool {
        let passage = &page.cached.parsed;
        let Some(cells) = cells_at(passage, offset) else { return false };
        self.measure_columns(page);
        let column = column_at(passage, &cells, offset);
        if !self.table.shows(column, self.pages.layout().width) {
            self.table.second = column;
        }
        true
    }

    /// `columns 1, 4-7 of 12`, unless all are in view.
    pub(super) fn columns_note(&self) -> Option<String> {
        let (table, width) = (&self.table, self.pages.layout().width);
        let slots = table.slots(width);
        let last = slots.iter().rfind(|slot| slot.is_whole)?.column;
        let first = if table.second > 1 { format!("1, {}", table.second + 1) } else { "1".into() };
        let to =
            if last > table.second || last == 1 { format!("-{}", last + 1) } else { String::new() };
        let is_all = table.second <= 1 && last == table.last();
        (!is_all).then(|| format!("columns {first}{to} of {}", table.last() + 1))
    }

    /// `None` if the row is none of cells. A value that is cut ends in an ellipsis.
    pub(super) fn table_row(
        &mut self,
        page: &Page,
        row: usize,
        width: usize,
    ) -> Option<StyledText> {
        let passage = &page.cached.parsed;
        let row_cells = cells_at(passage, page.rows.info(row)?.start)?;
        let (slots, mut text) = (self.table.slots(width), StyledText::default());
        for part in page.rows.parts(row) {
            let Part::Text(range) = part else { continue };
            let column = column_at(passage, &row_cells, range.start);
            let slot = slots.iter().find(|slot| slot.column == column && !slot.cells.is_empty());
            let Some(Slot { cells: room, .. }) = slot else { continue };
            let value = &passage.text.as_str()[range.clone()];
            let is_cut = cells::fit(value, room.len()).bytes < value.len();
            let shown = cells::fit(value, room.len() - usize::from(is_cut));
            let is_right = !is_cut && self.table.columns.aligns.get(column) == Some(&Align::Right);
            let start = if is_right { room.end - shown.cells } else { room.start };
            text.push_repeated(" ", start.saturating_sub(text.width()), Style::PLAIN);
            let tinted = self.tinted(page, range.start..range.start + shown.bytes);
            text.append(&tinted, 0..tinted.len());
            text.push(if is_cut { "…" } else { "" }, MARK);
        }
        Some(text)
    }
}
