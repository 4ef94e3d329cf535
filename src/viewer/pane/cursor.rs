//! The cursor: the part of a document that Enter acts on.
//!
//! It selects a link or a block of code, and counts only while that is on screen.

use std::ops::Range;

use super::navigation::{Goal, Seek, Step, past};
use super::paint::column_of;
use super::viewport::Viewport;
use crate::document::{Direction, Outcome, Page, Pages, Search, SearchTarget, TextPos};
use crate::format::Target;
use crate::layout::Part;

/// A range of one chunk's text.
#[derive(Clone)]
struct TextRange {
    chunk: u64,
    range: Range<usize>,
}

/// What is selected in one [`Pages`], and the search for what can be selected.
#[derive(Default)]
pub struct Cursor {
    search: Option<Search>,
    selection: Option<TextRange>,
}

/// The text of the scrolling rows, piece by piece.
fn visible_ranges(viewport: &mut Viewport) -> Vec<TextRange> {
    let mut ranges = Vec::new();
    for (page, row) in viewport.scrolling_rows() {
        for part in page.rows.parts(row) {
            if let Part::Text(range) = part {
                ranges.push(TextRange { chunk: page.chunk(), range: range.clone() });
            }
        }
    }
    ranges
}

impl Cursor {
    /// The range of `page`'s text that is drawn as selected.
    pub(super) fn range_in(&self, page: &Page) -> Option<Range<usize>> {
        let selection = self.selection.as_ref()?;
        (selection.chunk == page.chunk()).then(|| selection.range.clone())
    }

    /// Where the selection starts, if any of it is on screen.
    fn visible_start(&self, viewport: &mut Viewport) -> Option<TextPos> {
        let TextRange { chunk, range } = self.selection.as_ref()?;
        let is_visible = visible_ranges(viewport).iter().any(|shown| {
            shown.chunk == *chunk && shown.range.start < range.end && range.start < shown.range.end
        });
        is_visible.then_some(TextPos { chunk: *chunk, offset: range.start })
    }

    /// The link or the code that is selected.
    pub(super) fn target(&self, viewport: &mut Viewport) -> Option<Target> {
        let TextPos { chunk, offset } = self.visible_start(viewport)?;
        Some(viewport.pages_mut().page(chunk).cached.parsed.selectable_at(offset)?.target.clone())
    }

    /// Drops the selection, and says whether it was on screen.
    pub(super) fn clear(&mut self, viewport: &mut Viewport) -> bool {
        let was_visible = self.visible_start(viewport).is_some();
        self.selection = None;
        was_visible
    }

    /// Where to search from for the next thing to select: the selection, or else the screen's edge.
    pub(super) fn search_start(&self, viewport: &mut Viewport, direction: Direction) -> TextPos {
        let top = viewport.top_text();
        match (self.visible_start(viewport), direction) {
            (Some(selected), _) => past(selected, direction),
            (None, Direction::Forward) => {
                // A link that begins above the screen may reach into it.
                let page = viewport.pages_mut().page(top.chunk);
                let items = &page.cached.parsed.selectables;
                let reaching = items.iter().find(|item| item.range.contains(&top.offset));
                TextPos { offset: reaching.map_or(top.offset, |item| item.range.start), ..top }
            }
            (None, Direction::Backward) => visible_ranges(viewport)
                .iter()
                .map(|shown| TextPos { chunk: shown.chunk, offset: shown.range.end })
                .max()
                .unwrap_or(top),
        }
    }

    /// Takes a step toward a [`Goal::Selectable`].
    pub(super) fn step(&mut self, viewport: &mut Viewport, seek: Seek, has_more: bool) -> Step {
        let search = self.search.get_or_insert_with(|| Search::new(SearchTarget::Stops));
        match search.find(viewport.pages_mut(), seek.from, seek.direction) {
            Outcome::Found(position) => {
                self.select(viewport, position);
                let rest = seek.rest(past(position, seek.direction));
                rest.map_or(Step::Done, |rest| Step::Next(Goal::Selectable(rest)))
            }
            Outcome::None if !has_more || seek.direction == Direction::Backward => {
                Step::Failed("No link or code that way".into())
            }
            _ => Step::Next(Goal::Selectable(seek)),
        }
    }

    /// Runs the background scan for as long as `goal` needs it. Says whether there is more to do.
    pub(super) fn scan(&mut self, pages: &mut Pages, goal: Option<Goal>) -> bool {
        let Some(search) = &mut self.search else { return false };
        if let Some(Goal::Selectable(seek)) = goal {
            return search.scan(pages, Some(seek.scan_start()));
        }
        search.stop();
        false
    }

    /// Selects what starts at `position`, and scrolls only if it is off screen.
    fn select(&mut self, viewport: &mut Viewport, position: TextPos) {
        let TextPos { chunk, offset } = position;
        let page = viewport.pages_mut().page(chunk);
        let item = page.cached.parsed.selectable_at(offset);
        self.selection = item.map(|item| TextRange { chunk, range: item.range.clone() });
        let row = viewport.pages_mut().row_at_text_pos(position);
        if self.visible_start(viewport).is_none() {
            let margin = viewport.height() / 3;
            let top = viewport.pages_mut().back(row, margin);
            viewport.move_to(top);
        }
        let column = column_of(&page, row.row, offset);
        let visible = viewport.left()..viewport.left() + viewport.width();
        if !viewport.is_wrapped() && !visible.contains(&column) {
            viewport.set_left(column.saturating_sub(viewport.width() / 4));
        }
    }
}
