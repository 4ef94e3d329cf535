//! What can be told of the rows on screen: their text, their lines and their section.

use super::Pane;
use super::goal::past;
use crate::document::{Direction, Outcome, Point};

impl Pane {
    /// The source line, from 0, of each row on screen, where that is known.
    pub fn screen_lines(&mut self) -> Vec<Option<u64>> {
        let rows = self.screen_rows().into_iter();
        rows.map(|(page, row)| page.parsed.source_line(page.rows.info(row)?.line)).collect()
    }

    /// That of the first row that scrolls.
    pub fn top_line(&mut self) -> Option<u64> {
        let pinned = self.pinned.len();
        self.screen_lines().get(pinned).copied().unwrap_or(Some(0))
    }

    /// How many lines have arrived, once they are counted.
    pub fn line_count(&mut self) -> Option<u64> {
        let last = self.pages.supply().arrived.checked_sub(1);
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
        let Outcome::Found(Point { chunk, offset }) = self.find_section() else { return None };
        let page = self.pages.page(chunk);
        Some(self.pages.parser().title(&page.parsed.passage, offset))
    }

    /// Looks back for a section's start that is far away, and says whether there is more to do.
    pub(super) fn sweep_for_section(&mut self) -> bool {
        if self.find_section() != Outcome::Pending {
            self.headings.iter().for_each(|headings| headings.stop());
            return false;
        }
        let course = Some((self.top.chunk, Direction::Backward));
        let (headings, pages) = self.headings();
        headings.sweep(pages, course)
    }
}
