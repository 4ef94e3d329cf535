//! A pane's rows as styled text, with syntax colours, matches and line numbers.

use std::ops::Range;
use std::sync::Arc;

use super::Pane;
use crate::document::{Page, TextPos};
use crate::layout::Part;
use crate::text::{Attribute, Color, Style, StyleSpan, StyledText, cells};

const CURRENT_MATCH: Style = Style::PLAIN
    .fg(Color::BLACK)
    .bg(Color::YELLOW)
    .with(Attribute::Underline)
    .with(Attribute::Blink);
const OTHER_MATCH: Style = Style::PLAIN.with(Attribute::Reverse);
const SELECTED: Style = Style::PLAIN.with(Attribute::Reverse);
const LINE_NUMBER: Style = Style::PLAIN.with(Attribute::Dim);

fn part_width(page: &Page, part: &Part) -> usize {
    let passage = &page.cached.parsed;
    match part {
        Part::Text(range) => cells::width(&passage.text.as_str()[range.clone()]),
        Part::Margin(range) => cells::width(&passage.margins.as_str()[range.clone()]),
        Part::Repeat(text, times, _) => cells::width(text) * times,
        Part::Pad(count, _) => *count,
    }
}

pub fn row_width(page: &Page, row: usize) -> usize {
    page.rows.parts(row).iter().map(|part| part_width(page, part)).sum()
}

/// The cell of `row` at which the text at `offset` stands.
pub fn column_of(page: &Page, row: usize, offset: usize) -> usize {
    let mut column = 0;
    for part in page.rows.parts(row) {
        match part {
            Part::Text(range) if offset <= range.end => {
                return column + part_width(page, &Part::Text(range.start.min(offset)..offset));
            }
            _ => column += part_width(page, part),
        }
    }
    column
}

/// Where the reader is, for the status row.
pub struct RowFigures {
    pub first_row: Option<u64>,
    /// Of the rows that scroll.
    pub shown: u64,
    pub pinned: u64,
    pub total: u64,
    /// Whether the total is of all that the source has so far.
    pub is_counted: bool,
    pub has_ended: bool,
}

impl Pane {
    /// The rows on screen, each as wide as the pane if `fills_rows`.
    pub fn paint(&mut self, is_centered: bool, fills_rows: bool) -> Vec<StyledText> {
        self.awaits_colors = false;
        let width = self.pages.layout().width;
        let rows = self.screen_rows();
        self.measure_table(&rows);
        let paint_row = |(page, row): &(Arc<Page>, usize)| {
            let text = self.table_row(page, *row, width);
            let text = text.unwrap_or_else(|| self.row_text(page, *row, width));
            let info = page.rows.info(*row).unwrap_or_default();
            let fill = info
                .fill_from
                .map_or(Style::PLAIN, |at| page.cached.parsed.text.style_at(at).linked(0));
            let spare = width - text.width().min(width);
            let before = if is_centered { spare / 2 } else { 0 };
            let mut painted = self.line_number(page, *row);
            painted.push_repeated(" ", before, Style::PLAIN);
            painted.append(&text, 0..text.len());
            if fills_rows || fill.bg != Color::DEFAULT {
                painted.push_repeated(" ", spare - before, fill);
            }
            painted
        };
        rows.iter().map(paint_row).collect()
    }

    pub fn awaits_colors(&self) -> bool {
        self.awaits_colors
    }

    pub fn row_figures(&mut self, shown: usize) -> RowFigures {
        let has_ended = self.pages.status().state.has_ended();
        let (total, is_counted) = self.pages.row_total();
        RowFigures {
            first_row: self.pages.row_number(self.top),
            shown: shown.saturating_sub(self.pinned.len()) as u64,
            pinned: self.pinned.len() as u64,
            total,
            is_counted,
            has_ended,
        }
    }

    /// The filter, and whether it leaves no lines, of which `shown` are on screen.
    pub fn filter_note(&mut self, shown: usize) -> Option<String> {
        let is_sure = self.pages.is_counted() && self.pages.status().state.has_ended();
        let remark = match (shown.saturating_sub(self.pinned.len()), is_sure) {
            (0, true) => " (no lines)",
            (0, false) => " (no lines yet)",
            _ => "",
        };
        let filter = self.pages.filter()?;
        let context = if filter.context > 0 { format!(" ±{}", filter.context) } else { "".into() };
        Some(format!("&{}{context}{remark}", filter.texts().join(" &")))
    }

    fn line_number(&self, page: &Page, row: usize) -> StyledText {
        let Some(digits) = self.gutter.checked_sub(1) else { return StyledText::default() };
        // The empty row after a final line feed is no line.
        let is_past_end = page.cached.is_last()
            && row + 1 == page.rows.count()
            && self.pages.filter().is_none()
            && row_width(page, row) == 0;
        let numbered = page.rows.info(row).filter(|row| row.is_numbered && !is_past_end);
        let line = numbered.map(|row| page.cached.source_line(row.line));
        let number = line.map(|line| line.map_or("…".into(), |line| (line + 1).to_string()));
        let number = number.unwrap_or_default();
        StyledText::of(&format!("{number:>digits$} "), LINE_NUMBER).window(0, self.gutter)
    }

    fn row_text(&mut self, page: &Page, row: usize, width: usize) -> StyledText {
        let passage = &page.cached.parsed;
        let mut text = StyledText::default();
        // An unwrapped row may be very long: only what is in view is copied.
        let (mut left, mut room) = (self.left, self.left + width);
        for part in page.rows.parts(row) {
            let start = text.len();
            match part {
                Part::Text(range) => {
                    let whole = &passage.text.as_str()[range.clone()];
                    let hidden = cells::fit(whole, if start == 0 { left } else { 0 });
                    (left, room) = (left - hidden.cells, room - hidden.cells);
                    let from = range.start + hidden.bytes;
                    let shown = self
                        .tinted(page, from..from + cells::fit(&whole[hidden.bytes..], room).bytes);
                    text.append(&shown, 0..shown.len());
                }
                Part::Margin(range) => text.append(&passage.margins, range.clone()),
                Part::Repeat(sign, times, style) => {
                    text.push_repeated(sign, room.min(*times), *style)
                }
                Part::Pad(count, style) => text.push_repeated(" ", room.min(*count), *style),
            }
            room = room.saturating_sub(cells::width(&text.as_str()[start..]));
        }
        text.window(left, width)
    }

    pub(super) fn tinted(&mut self, page: &Page, range: Range<usize>) -> StyledText {
        let passage = &page.cached.parsed;
        let mut text = StyledText::default();
        text.append(&passage.text, range.clone());
        let local = |tint: StyleSpan| {
            let [start, end] =
                [tint.range.start, tint.range.end].map(|at| at.clamp(range.start, range.end));
            StyleSpan { range: start - range.start..end - range.start, ..tint }
        };
        let (colors, is_pending) = self.pages.highlights(page, range.clone());
        self.awaits_colors |= is_pending;
        text.tint(colors.into_iter().map(local));
        text.tint(
            self.selection.range_in(page).map(|range| local(StyleSpan { range, style: SELECTED })),
        );

        let is_hidden = self.query.as_ref().is_some_and(|query| query.is_hidden);
        let Some(search) = self.search.as_mut().filter(|_| !is_hidden) else { return text };
        let current = self.query.as_ref().and_then(|query| query.current);
        let matches = search.matches(&self.pages, &page.cached);
        let first = matches.partition_point(|found| found.end <= range.start);
        let shown = matches[first..].iter().take_while(|found| found.start < range.end);
        text.tint(shown.map(|found| {
            let point = match page.cached.next.zip(found.start.checked_sub(passage.own_len)) {
                Some((chunk, offset)) => TextPos { chunk, offset },
                None => TextPos { chunk: page.chunk(), offset: found.start },
            };
            local(StyleSpan {
                range: found.clone(),
                style: if current == Some(point) { CURRENT_MATCH } else { OTHER_MATCH },
            })
        }));
        text
    }
}
