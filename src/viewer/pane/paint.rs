//! Painting: a pane's rows as styled text, with syntax highlighting, matches and line numbers.

use std::ops::Range;

use super::columns::{TableColumns, cells_at, value_range};
use super::cursor::Cursor;
use super::search::SearchState;
use super::viewport::Viewport;
use crate::document::{Page, RowPos};
use crate::layout::Part;
use crate::text::{Attribute, Color, Style, StyleSpan, StyledText, cells, theme};
use crate::viewer::number_or_ellipsis;

const CURRENT_MATCH: Style = Style::PLAIN
    .fg(Color::BLACK)
    .bg(Color::YELLOW)
    .with(Attribute::Underline)
    .with(Attribute::Blink);
const OTHER_MATCH: Style = Style::PLAIN.with(Attribute::Reverse);
const SELECTED: Style = Style::PLAIN.with(Attribute::Reverse);
const CURSOR_ROW: Style = theme::BAR;
const MATCH_IN_CURSOR_ROW: Style =
    CURSOR_ROW.without(Attribute::Reverse).with(Attribute::Bold).with(Attribute::Underline);
const LINE_NUMBER: Style = theme::MUTED;
const ELLIPSIS: Style = theme::MUTED;

/// How all rows of a frame are painted.
#[derive(Clone, Copy)]
pub struct RowLook {
    pub is_centered: bool,
    /// Whether each row is as wide as the pane.
    pub is_padded: bool,
    /// See [`crate::viewer::options::Geometry::is_quiet`].
    pub is_quiet: bool,
}

/// Whether `row` belongs to a code block, whose shade goes on to the right edge.
fn is_shaded(page: &Page, row: usize) -> bool {
    page.rows.parts(row).iter().any(|part| part.starts_shade(&page.cached.parsed))
}

/// Moves the language of a code block, if `row` has it, to the right, away from the code.
fn align_fence_label(row: &mut StyledText, width: usize) {
    let mut end = 0;
    let mut runs = row.runs(0..row.len());
    let has_fence = runs.any(|(text, style)| {
        end += text.len();
        style == theme::FENCE
    });
    drop(runs);
    if has_fence && end < row.len() {
        let gap = width.saturating_sub(row.width() + 1);
        let whole = row.clone();
        row.truncate(end);
        row.push_repeated(" ", gap, theme::CODE_BLOCK);
        row.append(&whole, end..whole.len());
    }
}

pub fn row_width(page: &Page, row: usize) -> usize {
    page.rows.parts(row).iter().map(|part| part.width(&page.cached.parsed)).sum()
}

/// The cell of `row` at which the text at `offset` stands.
pub fn column_of(page: &Page, row: usize, offset: usize) -> usize {
    let mut column = 0;
    for part in page.rows.parts(row) {
        match part {
            Part::Text(range) if offset <= range.end => {
                return column
                    + Part::Text(range.start.min(offset)..offset).width(&page.cached.parsed);
            }
            _ => column += part.width(&page.cached.parsed),
        }
    }
    column
}

/// `row` in the cursor's colours. Matches still stand out.
fn as_cursor_row(row: &StyledText) -> StyledText {
    let mut bar = StyledText::default();
    for (text, style) in row.runs(0..row.len()) {
        let style = if style.bg != Color::DEFAULT {
            style
        } else if style.under(OTHER_MATCH) == style {
            MATCH_IN_CURSOR_ROW
        } else {
            CURSOR_ROW.fg(style.fg)
        };
        bar.push(text, style);
    }
    bar
}

/// The parts of a pane that decide how its rows look, borrowed for one frame.
pub struct Painter<'a> {
    viewport: &'a mut Viewport,
    search: &'a mut SearchState,
    cursor: &'a Cursor,
    cursor_row: Option<RowPos>,
    columns: &'a TableColumns,
    look: RowLook,
    awaits_colors: bool,
}

impl<'a> Painter<'a> {
    pub fn new(
        viewport: &'a mut Viewport,
        search: &'a mut SearchState,
        cursor: &'a Cursor,
        cursor_row: Option<RowPos>,
        columns: &'a TableColumns,
        look: RowLook,
    ) -> Painter<'a> {
        Painter { viewport, search, cursor, cursor_row, columns, look, awaits_colors: false }
    }

    /// Whether syntax highlighting for a row painted so far is still being worked out.
    pub fn awaits_colors(&self) -> bool {
        self.awaits_colors
    }

    /// One row with its line number.
    pub fn row(&mut self, page: &Page, row: usize) -> StyledText {
        let RowLook { is_centered, is_padded, is_quiet } = self.look;
        let mut text = self.table_row(page, row).unwrap_or_else(|| self.text_row(page, row));
        if is_quiet {
            align_fence_label(&mut text, self.viewport.width());
        }
        let fill = match page.rows.info(row).and_then(|info| info.fill_from) {
            Some(offset) => page.cached.parsed.text.style_at(offset).linked(0),
            None => Style::PLAIN,
        };
        let spare = self.viewport.width().saturating_sub(text.width());
        let before = if is_centered { spare / 2 } else { 0 };
        let mut painted = self.line_number(page, row);
        if self.cursor_row == Some(RowPos { chunk: page.chunk(), row }) {
            painted.push_repeated(" ", before, CURSOR_ROW);
            painted.append(&as_cursor_row(&text), 0..text.len());
            painted.push_repeated(" ", spare - before, CURSOR_ROW);
            return painted;
        }
        painted.push_repeated(" ", before, Style::PLAIN);
        painted.append(&text, 0..text.len());
        if is_quiet && is_shaded(page, row) {
            painted.push_repeated(" ", spare - before, theme::CODE_BLOCK);
        } else if is_padded || fill.bg != Color::DEFAULT {
            painted.push_repeated(" ", spare - before, fill);
        }
        painted
    }

    fn line_number(&self, page: &Page, row: usize) -> StyledText {
        let gutter = self.viewport.gutter();
        let Some(digits) = gutter.checked_sub(1) else { return StyledText::default() };
        // The empty row after a final line feed is no line.
        let is_past_end = page.cached.is_last()
            && row + 1 == page.rows.count()
            && self.viewport.pages().filter().is_none()
            && row_width(page, row) == 0;
        let number = match page.rows.info(row) {
            Some(info) if info.is_numbered && !is_past_end => {
                let source = &self.viewport.pages().document.source;
                let line = page.cached.source_line(info.line);
                number_or_ellipsis(line.map(|line| source.input_line(line) + 1))
            }
            _ => String::new(),
        };
        StyledText::new(&format!("{number:>digits$} "), LINE_NUMBER).window(0, gutter)
    }

    fn text_row(&mut self, page: &Page, row: usize) -> StyledText {
        let (left, width) = (self.viewport.left(), self.viewport.width());
        let pinned = self.viewport.pinned_cells();
        if left == 0 || pinned == 0 {
            return self.text_cells(page, row, left, width);
        }
        let mut text = self.text_cells(page, row, 0, pinned);
        let scrolled = self.text_cells(page, row, left + pinned, width - pinned);
        text.push_repeated(" ", pinned.saturating_sub(text.width()), Style::PLAIN);
        text.append(&scrolled, 0..scrolled.len());
        text
    }

    /// `width` cells of a row, from the cell `left` on.
    fn text_cells(&mut self, page: &Page, row: usize, mut left: usize, width: usize) -> StyledText {
        let chunk = &page.cached.parsed;
        let mut text = StyledText::default();
        // An unwrapped row may be very long: only what is in view is copied.
        let mut room = left + width;
        for part in page.rows.parts(row) {
            let start = text.len();
            match part {
                Part::Text(range) => {
                    let whole = &chunk.text.as_str()[range.clone()];
                    let hidden = cells::fit(whole, if start == 0 { left } else { 0 });
                    left -= hidden.cells;
                    room -= hidden.cells;
                    let from = range.start + hidden.bytes;
                    let len = cells::fit(&whole[hidden.bytes..], room).bytes;
                    let shown = self.highlighted(page, from..from + len);
                    text.append(&shown, 0..shown.len());
                }
                Part::Margin(range) => text.append(&chunk.margins, range.clone()),
                Part::Repeat(sign, times, style) => {
                    text.push_repeated(sign, room.min(*times), *style)
                }
                Part::Pad(count, style) => text.push_repeated(" ", room.min(*count), *style),
            }
            room = room.saturating_sub(cells::width(&text.as_str()[start..]));
        }
        if let Some(fold) = page.rows.info(row).and_then(|info| info.fold) {
            let label = self.viewport.pages_mut().fold_label(&chunk.folds[fold as usize]);
            // Part of a size would be a wrong size.
            let bracket = label.split(' ').next().unwrap_or_default();
            text.push(if cells::width(&label) <= room { &label } else { bracket }, ELLIPSIS);
        }
        text.window(left, width)
    }

    /// A row of a table, or `None` for any other row. A value that is cut ends in an ellipsis.
    fn table_row(&mut self, page: &Page, row: usize) -> Option<StyledText> {
        let chunk = &page.cached.parsed;
        let row_cells = cells_at(chunk, page.rows.info(row)?.start)?;
        let slots = self.columns.slots(self.viewport.width());
        let mut text = StyledText::default();
        for slot in slots.iter().filter(|slot| !slot.cells.is_empty()) {
            let Some(mut range) = value_range(chunk, &row_cells, slot.column) else { continue };
            if self.viewport.is_wrapped() {
                let piece = page.rows.parts(row).iter().find_map(|part| match part {
                    Part::Text(piece) if range.contains(&piece.start) => Some(piece.clone()),
                    _ => None,
                });
                range = piece.unwrap_or_default();
            }
            if range.is_empty() {
                continue;
            }
            let value = self.table_value(page, range, slot.cells.len());
            let is_right = self.columns.is_right_aligned(slot.column);
            let start = if is_right {
                slot.cells.end.saturating_sub(value.width())
            } else {
                slot.cells.start
            };
            text.push_repeated(" ", start.saturating_sub(text.width()), Style::PLAIN);
            text.append(&value, 0..value.len());
        }
        Some(text)
    }

    /// A value in at most `room` cells. If it is cut, the current match is in the part that shows.
    fn table_value(&mut self, page: &Page, range: Range<usize>, room: usize) -> StyledText {
        let source = page.cached.parsed.text.as_str();
        let (mut value, end) = self.joined_lines(page, range.clone(), room);
        if end == range.end {
            return value;
        }
        let matches = self.search.highlights(self.viewport.pages(), page, range.clone());
        let hidden = matches.iter().find(|(found, is_current)| *is_current && found.end >= end);
        value = StyledText::default();
        let mut start = range.start;
        if let Some((found, _)) = hidden
            && room > 2
        {
            let before = &source[range.start..found.start.max(range.start)];
            let line = before.rsplit('\n').next().unwrap_or_default();
            start += before.len() - cells::fit_end(line, room / 4).len();
        }
        if start > range.start {
            value.push("…", ELLIPSIS);
        }
        let (rest, end) = self.joined_lines(page, start..range.end, room - value.width() - 1);
        value.append(&rest, 0..rest.len());
        if end < range.end {
            value.push("…", ELLIPSIS);
        }
        value
    }

    /// As much of `range` as fits `room` cells, with a sign for each line feed, and where that ends.
    fn joined_lines(
        &mut self,
        page: &Page,
        range: Range<usize>,
        room: usize,
    ) -> (StyledText, usize) {
        let mut text = StyledText::default();
        let mut at = range.start;
        for line in page.cached.parsed.text.as_str()[range.clone()].split('\n') {
            let len = cells::fit(line, room.saturating_sub(text.width())).bytes;
            let shown = self.highlighted(page, at..at + len);
            text.append(&shown, 0..shown.len());
            at += len;
            if len < line.len() || at == range.end || text.width() >= room {
                break;
            }
            text.push("↵", ELLIPSIS);
            at += 1;
        }
        (text, at)
    }

    /// `range` of a page's text, with syntax highlighting, then the cursor, then matches on top.
    fn highlighted(&mut self, page: &Page, range: Range<usize>) -> StyledText {
        let mut text = StyledText::default();
        text.append(&page.cached.parsed.text, range.clone());
        let relative = |offset: usize| offset.clamp(range.start, range.end) - range.start;
        let span = |part: Range<usize>, style| StyleSpan {
            range: relative(part.start)..relative(part.end),
            style,
        };

        let (colors, is_pending) = self.viewport.pages_mut().highlights(page, range.clone());
        self.awaits_colors |= is_pending;
        text.tint(colors.into_iter().map(|color| span(color.range, color.style)));
        text.tint(self.cursor.range_in(page).map(|selected| span(selected, SELECTED)));
        let matches = self.search.highlights(self.viewport.pages(), page, range.clone());
        let current = if self.look.is_quiet {
            CURRENT_MATCH.without(Attribute::Blink)
        } else {
            CURRENT_MATCH
        };
        text.tint(matches.into_iter().map(|(found, is_current)| {
            span(found, if is_current { current } else { OTHER_MATCH })
        }));
        text
    }
}
