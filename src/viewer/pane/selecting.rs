//! Selecting a link or a block of code. A selection counts only while it is on screen.

use std::ops::Range;

use super::goal::past;
use super::{Goal, Pane, paint};
use crate::document::{Direction, Outcome, Page, Search, SearchTarget, TextPos};
use crate::format::Target;
use crate::layout::{Part, Wrap};
use crate::viewer::Message;

/// It belongs to one [`crate::document::Pages`].
#[derive(Default)]
pub struct Cursor {
    search: Option<Search>,
    /// The chunk, and the range of its text.
    chosen: Option<(u64, Range<usize>)>,
}

impl Cursor {
    /// The range that is selected in `page`.
    pub fn range_in(&self, page: &Page) -> Option<Range<usize>> {
        self.chosen.clone().filter(|(chunk, _)| *chunk == page.chunk()).map(|(_, range)| range)
    }
}

impl Pane {
    /// The text on screen, piece by piece.
    fn shown_ranges(&mut self) -> Vec<(u64, Range<usize>)> {
        let mut ranges = Vec::new();
        for (page, row) in self.visible_rows() {
            ranges.extend(page.rows.parts(row).iter().filter_map(|part| match part {
                Part::Text(range) => Some((page.chunk(), range.clone())),
                _ => None,
            }));
        }
        ranges
    }

    fn shown_selection(&mut self) -> Option<TextPos> {
        let (chunk, chosen) = self.selection.chosen.clone()?;
        let overlaps = |(shown_chunk, shown): &(u64, Range<usize>)| {
            *shown_chunk == chunk && shown.start < chosen.end && chosen.start < shown.end
        };
        self.shown_ranges().iter().any(overlaps).then_some(TextPos { chunk, offset: chosen.start })
    }

    pub fn selected(&mut self) -> Option<Target> {
        let TextPos { chunk, offset } = self.shown_selection()?;
        Some(self.pages.page(chunk).cached.parsed.selectable_at(offset)?.target.clone())
    }

    /// Says whether there was one to see.
    pub fn drop_selection(&mut self) -> bool {
        let was_shown = self.shown_selection().is_some();
        self.selection.chosen = None;
        was_shown
    }

    /// Selects the next after the selection; with none, the first from the screen's edge on.
    pub fn select(&mut self, direction: Direction) {
        if let Some(Goal::Selectable { times, direction: going, .. }) = &mut self.goal
            && *going == direction
        {
            return *times += 1;
        }
        if !self.pages.parser().format.info().is_reflowed {
            return self.message = Some(Message::Error("Only Markdown has links to select".into()));
        }
        let top = self.pages.text_pos_of(self.top);
        let from = match (self.shown_selection(), direction) {
            (Some(selected), _) => past(selected, direction),
            (None, Direction::Forward) => {
                // One that begins above the screen may reach into it.
                let page = self.pages.page(top.chunk);
                let stops = &page.cached.parsed.selectables;
                let reaching = stops.iter().find(|stop| stop.range.contains(&top.offset));
                TextPos { offset: reaching.map_or(top.offset, |stop| stop.range.start), ..top }
            }
            (None, Direction::Backward) => {
                let ends = self.shown_ranges().into_iter();
                ends.map(|(chunk, range)| TextPos { chunk, offset: range.end }).max().unwrap_or(top)
            }
        };
        self.go(Goal::Selectable { from, direction, times: 1 });
    }

    /// Keeps the sweep going that a selection waits for, and says whether there is one.
    pub(super) fn sweep_stops(&mut self) -> bool {
        match (self.goal, &mut self.selection.search) {
            (Some(Goal::Selectable { from, direction, .. }), Some(search)) => {
                search.scan(&mut self.pages, Some((from.chunk, direction)))
            }
            (_, search) => {
                search.iter().for_each(Search::stop);
                false
            }
        }
    }

    pub(super) fn step_toward_stop(&mut self, goal: Goal, has_more: bool) -> Option<Goal> {
        let Goal::Selectable { from, direction, times } = goal else { return None };
        let search = self.selection.search.get_or_insert_with(|| Search::new(SearchTarget::Stops));
        match search.find(&mut self.pages, from, direction) {
            Outcome::Found(point) => {
                self.choose(point);
                let from = past(point, direction);
                (times > 1).then(|| Goal::Selectable { from, direction, times: times - 1 })
            }
            Outcome::None if !has_more || direction == Direction::Backward => {
                self.message = Some(Message::Error("No link or code that way".into()));
                None
            }
            _ => Some(goal),
        }
    }

    fn choose(&mut self, point: TextPos) {
        let page = self.pages.page(point.chunk);
        let stop = page.cached.parsed.selectable_at(point.offset);
        self.selection.chosen = stop.map(|stop| (point.chunk, stop.range.clone()));
        let position = self.pages.row_at_text_pos(point);
        if self.shown_selection().is_none() {
            let top = self.pages.back(position, self.height / 3);
            self.move_to(top);
        }
        let (layout, column) =
            (self.pages.layout(), paint::column_of(&page, position.row, point.offset));
        if layout.wrap == Wrap::None && !(self.left..self.left + layout.width).contains(&column) {
            self.left = column.saturating_sub(layout.width / 4);
        }
    }
}
