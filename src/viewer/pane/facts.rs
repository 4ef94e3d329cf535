//! What can be told of the rows on screen: their text, their lines and their section.

use std::ops::Range;

use super::goal::past;
use super::{Pane, paint};
use crate::document::{Direction, Outcome, Page, TextPos};
use crate::layout::Part;

/// The text that a row shows, unless it is of a table or has none.
fn text_range(page: &Page, row: usize) -> Option<Range<usize>> {
    let mut parts = page.rows.parts(row).iter();
    match parts.find(|part| !matches!(part, Part::Margin(_) | Part::Repeat(..)))? {
        Part::Text(range) if parts.all(|part| matches!(part, Part::Pad(..))) => Some(range.clone()),
        _ => None,
    }
}

/// The spaces that were dropped between `row` and the next, if that goes on with the same line.
fn break_after(page: &Page, row: usize) -> Option<&str> {
    let (text, own) = (page.cached.parsed.text.as_str(), text_range(page, row)?);
    let dropped = match row + 1 < page.rows.count() {
        true => text.get(own.end..text_range(page, row + 1)?.start)?,
        // The line may go on in the next page.
        false => {
            let rest = &text[own.end..];
            let next = rest.find(|c| c != ' ').filter(|&at| !rest[at..].starts_with('\n'))?;
            &rest[..next]
        }
    };
    dropped.bytes().all(|byte| byte == b' ').then_some(dropped)
}

impl Pane {
    /// The text on screen, with wrapped lines joined and lines that run off the side whole.
    pub fn visible_text(&mut self) -> String {
        let (mut text, mut is_mid_line) = (String::new(), false);
        for (page, row) in self.screen_rows() {
            let passage = &page.cached.parsed;
            for part in page.rows.parts(row) {
                match part {
                    Part::Text(range) => text += &passage.text.as_str()[range.clone()],
                    _ if is_mid_line => {}
                    Part::Margin(range) => text += &passage.margins.as_str()[range.clone()],
                    Part::Repeat(sign, times, _) => text += &sign.repeat(*times),
                    Part::Pad(..) => {}
                }
            }
            let is_pinned = page.chunk() == 0 && row + 1 == self.pinned.end;
            let dropped = break_after(&page, row).filter(|_| !is_pinned);
            is_mid_line = dropped.is_some();
            text += dropped.unwrap_or("\n");
        }
        text.truncate(text.trim_end_matches('\n').len());
        text + "\n"
    }

    /// For each row on screen, whether it is full and the next goes on with nothing between them.
    pub fn rows_that_run_on(&mut self, columns: usize) -> Vec<bool> {
        let rows = self.screen_rows();
        let is_whole_width = self.pages.layout().width == columns;
        let runs_on = |index: usize| {
            let ((page, row), (next_page, next_row)) = (&rows[index], rows.get(index + 1)?);
            let is_next = match page.chunk() == next_page.chunk() {
                true => *next_row == row + 1,
                false => *next_row == 0 && row + 1 == page.rows.count(),
            };
            let has_margin = !matches!(next_page.rows.parts(*next_row), [Part::Text(_), ..]);
            let is_joined = is_next && !has_margin && break_after(page, *row)?.is_empty();
            Some(is_joined && paint::row_width(page, *row) == columns)
        };
        (0..rows.len()).map(|index| is_whole_width && runs_on(index) == Some(true)).collect()
    }

    /// The source line, from 0, of each row on screen, where that is known.
    pub fn screen_lines(&mut self) -> Vec<Option<u64>> {
        let rows = self.screen_rows().into_iter();
        rows.map(|(page, row)| page.cached.source_line(page.rows.info(row)?.line)).collect()
    }

    /// That of the first row that scrolls.
    pub fn top_line(&mut self) -> Option<u64> {
        let pinned = self.pinned.len();
        self.screen_lines().get(pinned).copied().unwrap_or(Some(0))
    }

    /// How many lines have arrived, once they are counted.
    pub fn line_count(&mut self) -> Option<u64> {
        let last = self.pages.status().arrived.checked_sub(1);
        let is_unended = last.is_some_and(|last| self.document().source.excerpt(last, 1) != b"\n");
        self.pages.is_counted().then(|| self.pages.known_line() + u64::from(is_unended))
    }

    fn find_section(&mut self) -> Outcome {
        if !self.pages.parser().has_sections() {
            return Outcome::None;
        }
        let from = past(self.heading_point(), Direction::Forward);
        let (headings, pages) = self.headings();
        headings.find(pages, from, Direction::Backward)
    }

    /// The title of the section that the top row is in, for a format that has sections.
    pub fn section(&mut self) -> Option<String> {
        let Outcome::Found(TextPos { chunk, offset }) = self.find_section() else { return None };
        let page = self.pages.page(chunk);
        Some(self.pages.parser().title(&page.cached.parsed, offset))
    }

    /// Looks back for a section's start that is far away, and says whether there is more to do.
    pub(super) fn sweep_for_section(&mut self) -> bool {
        if self.find_section() != Outcome::Pending {
            self.headings.iter().for_each(|headings| headings.stop());
            return false;
        }
        let course = Some((self.top.chunk, Direction::Backward));
        let (headings, pages) = self.headings();
        headings.scan(pages, course)
    }
}
