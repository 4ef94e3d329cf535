//! Lines that stay on top while the rest scrolls.
//!
//! They take the same rows of the screen wherever the reader is, and the pane's top is the row under
//! those. Where other lines come before them, as a title above a table's header, those rows scroll
//! like any other until the pinned ones have reached the top.

use std::ops::Range;
use std::sync::Arc;

use super::Pane;
use crate::document::{Page, RowPos};

impl Pane {
    /// The rows of the first page that show the pinned lines, as far as they fit half of `height`.
    /// `pin` is how many lines the reader asks for; without it, the format says which.
    pub(super) fn rows_to_pin(&mut self, pin: Option<usize>, height: usize) -> Range<usize> {
        let lines = pin.map_or_else(|| self.pages.parser().pinned_lines(), |count| 0..count);
        if lines.is_empty() {
            return 0..0;
        }
        let rows = &self.pages.page(0).rows;
        let [start, end] =
            [lines.start, lines.end].map(|line| rows.first_from_line(line).unwrap_or(rows.count()));
        start..end.min(start + height / 2)
    }

    /// The earliest position that can be on top.
    pub(super) fn first_top(&self) -> RowPos {
        RowPos { chunk: 0, row: self.pinned.len() }
    }

    /// The rows on screen, the pinned ones first.
    pub(super) fn screen_rows(&mut self) -> Vec<(Arc<Page>, usize)> {
        let scrolling = self.visible_rows();
        if self.pinned.is_empty() {
            return scrolling;
        }
        let page = self.pages.page(0);
        let end = self.top.min(RowPos { chunk: 0, row: self.pinned.end }).row;
        let pinned = end - self.pinned.len()..end.min(page.rows.count());
        pinned.map(|row| (page.clone(), row)).chain(scrolling).collect()
    }
}
