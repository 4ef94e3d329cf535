//! The cursor row of a rendered table or JSON: the record or the line that Enter acts on.
//!
//! It has no state of its own. It is the viewport's focus, moved to the nearest row on screen that
//! the cursor can be on.

use super::viewport::{Row, Viewport};
use crate::document::{Direction, RowPos};

fn position((page, row): &Row) -> RowPos {
    RowPos { chunk: page.chunk(), row: *row }
}

/// Whether the cursor can be on `row`. It cannot on a table's title and header, nor on the empty row
/// after a final line feed.
fn is_selectable(viewport: &Viewport, (page, row): &Row) -> bool {
    let header_end = viewport.pages().parser().pinned_lines().end as u64;
    let Some(info) = page.rows.info(*row) else { return false };
    let parsed = &page.cached.parsed;
    let line = page.cached.source_line(info.line);
    let is_added = parsed.has_added_row && info.start + 1 == parsed.text.len();
    !is_added && line.is_none_or(|line| line >= header_end)
}

/// Whether `row` is the first of its record, or of its line of JSON.
fn starts_item(viewport: &Viewport, (page, row): &Row) -> bool {
    let Some(info) = page.rows.info(*row) else { return false };
    if viewport.pages().parser().is_table() {
        return info.is_numbered;
    }
    if info.start == 0 {
        !page.cached.is_joined
    } else {
        page.cached.parsed.starts_line(info.start)
    }
}

/// The cursor row. `None` if the document has no cursor, or the screen no row for it.
pub fn find(viewport: &mut Viewport) -> Option<RowPos> {
    if !viewport.has_cursor() {
        return None;
    }
    let focus = viewport.focus_row();
    let rows = viewport.scrolling_rows();
    let mut selectable = rows.iter().filter(|row| is_selectable(viewport, row)).map(position);
    let last = selectable.clone().next_back();
    selectable.find(|&row| row >= focus).or(last)
}

/// Moves the cursor to the next or the previous record or line, and scrolls as little as shows it.
/// Through one that is taller than the screen, it moves a screen at a time.
pub fn step(viewport: &mut Viewport, direction: Direction) {
    let Some(from) = find(viewport) else { return viewport.scroll(direction, 1) };
    let height = viewport.height();
    let pages = viewport.pages_mut();
    let mut ahead = match direction {
        Direction::Forward => pages.rows_from(from, height + 1).0,
        Direction::Backward => {
            let first = pages.back(from, height);
            let rows = pages.rows_from(first, height).0;
            rows.into_iter().rev().filter(|row| position(row) < from).collect()
        }
    };
    ahead.retain(|row| position(row) != from && is_selectable(viewport, row));
    let next = ahead.iter().find(|row| starts_item(viewport, row));
    let Some(target) = next.or(ahead.get(height - 1)).map(position) else {
        // What the cursor cannot be on, such as a title, must still come into view.
        viewport.set_focus(from);
        return viewport.scroll(direction, 1);
    };
    show(viewport, target);
}

/// Puts the cursor on `row`, and scrolls as little as shows the rest of its record or line.
pub fn show(viewport: &mut Viewport, row: RowPos) {
    let height = viewport.height();
    let rows = viewport.pages_mut().rows_from(row, height).0;
    let rest = rows.iter().skip(1).take_while(|row| !starts_item(viewport, row)).count();
    let least_top = viewport.pages_mut().back(row, height - 1 - rest);
    viewport.scroll_to(viewport.top().clamp(least_top, row));
    viewport.set_focus(row);
}

/// Moves the cursor by `count` rows from `from`, after the view has scrolled by as many.
pub fn follow_scroll(viewport: &mut Viewport, from: RowPos, direction: Direction, count: usize) {
    let row = match direction {
        Direction::Forward => viewport.pages_mut().forward(from, count),
        Direction::Backward => viewport.pages_mut().back(from, count),
    };
    viewport.set_focus(row);
}
