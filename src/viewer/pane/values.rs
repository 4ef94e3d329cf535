//! The values of a JSON document: which one the cursor row is on, and the jumps among them.

use std::sync::Arc;

use super::cursor_row;
use super::navigation::{Goal, Step};
use super::path_search::{PathOutcome, PathSearch};
use super::viewport::Viewport;
use crate::document::{Direction, RowLookup, RowPos};
use crate::format::Container;
use crate::format::json::{Member, Path};

/// What a [`Goal::Value`] leads to.
enum Destination {
    /// The member of `parent` at `index`, or its last.
    Sibling {
        parent: Option<Container>,
        index: u64,
        from: u64,
    },
    Path(PathSearch),
}

/// A jump to a value that is under way, and the value that the last one led to.
#[derive(Default)]
pub struct Values {
    destination: Option<Destination>,
    /// The value's offset and its row. A row may hold several values, of which the cursor is
    /// otherwise on the first.
    last_jump: Option<(u64, RowPos)>,
}

impl Values {
    /// Where in the source the cursor is. `None` unless the document is rendered JSON.
    pub(super) fn offset(&self, viewport: &mut Viewport) -> Option<u64> {
        if !viewport.pages().parser().has_paths() {
            return None;
        }
        let cursor = cursor_row::find(viewport)?;
        match self.last_jump {
            Some((offset, row)) if row == cursor => Some(offset),
            _ => Some(viewport.pages_mut().value_offset(cursor)),
        }
    }

    /// Forgets the last jump, because the rows have changed.
    pub(super) fn forget_jump(&mut self) {
        self.last_jump = None;
    }

    /// Aims at the sibling that is `times` after or before `member`.
    pub(super) fn aim_at_sibling(
        &mut self,
        member: &Member,
        direction: Direction,
        times: usize,
    ) -> Result<Goal, String> {
        let index = match direction {
            Direction::Forward => member.index + times as u64,
            Direction::Backward if member.index == 0 => return Err("No previous sibling".into()),
            Direction::Backward => member.index.saturating_sub(times as u64),
        };
        self.destination =
            Some(Destination::Sibling { parent: member.parent, index, from: member.index });
        Ok(Goal::Value)
    }

    pub(super) fn aim_at_path(&mut self, top: Member, path: Path) -> Goal {
        self.destination = Some(Destination::Path(PathSearch::new(top, path)));
        Goal::Value
    }

    /// Takes a step toward a [`Goal::Value`].
    pub(super) fn step(&mut self, viewport: &mut Viewport, has_more: bool) -> Step {
        let pages = viewport.pages_mut();
        let wait = Step::Next(Goal::Value);
        let (start, step) = match &mut self.destination {
            None => return Step::Done,
            Some(Destination::Sibling { parent, index, from }) => loop {
                match pages.members_from(*parent, *index) {
                    RowLookup::Found(members) => break (members[0].start, Step::Done),
                    RowLookup::Unknown => return wait,
                    RowLookup::PastEnd => {}
                }
                let size = pages.size_of(*parent);
                if has_more && !size.is_closed {
                    return wait;
                }
                *index = size.count.min(*index).saturating_sub(1);
                if *index <= *from {
                    return Step::Failed("No next sibling".into());
                }
            },
            Some(Destination::Path(search)) => match search.advance(pages, has_more) {
                PathOutcome::Pending => return wait,
                PathOutcome::Found => (search.reached().start, Step::Done),
                PathOutcome::Missing(cause) => (search.reached().start, Step::Failed(cause)),
            },
        };
        self.destination = None;
        self.show(viewport, start);
        step
    }

    /// Puts the cursor on the value at `start`, and opens the folds around it. The view scrolls only
    /// if the value is off screen.
    pub(super) fn show(&mut self, viewport: &mut Viewport, start: u64) {
        let Some(located) = viewport.pages().member_at(start) else { return };
        let mut folds = viewport.pages().folds().clone();
        for container in located.ancestors {
            Arc::make_mut(&mut folds).set_folded(container, false);
        }
        viewport.set_folds(folds);
        let RowLookup::Found(row) = viewport.pages_mut().row_showing(start) else { return };
        let (top, height) = (viewport.top(), viewport.height());
        let pages = viewport.pages_mut();
        if (pages.back(top, 1)..=pages.forward(top, height)).contains(&row) {
            cursor_row::show(viewport, row);
        } else {
            viewport.move_to(row);
        }
        self.last_jump = None;
        // A filter may hide the value, and leave the cursor on another.
        if viewport.pages().filter().is_none() {
            self.last_jump = cursor_row::find(viewport).map(|row| (start, row));
        }
    }
}
