//! A pane's jump to a time in a log.

use super::navigation::{Goal, Position, Step};
use super::viewport::Viewport;
use crate::document::TimeSearch;

/// The search that a [`Goal::Time`] waits for.
#[derive(Default)]
pub struct TimeJump {
    search: Option<TimeSearch>,
}

impl TimeJump {
    /// Takes a step toward `time`. `has_more` says whether waiting would bring more text.
    pub(super) fn step(&mut self, viewport: &mut Viewport, time: i128, has_more: bool) -> Step {
        let wait = Step::Next(Goal::Time(time));
        let pages = viewport.pages();
        self.search.take_if(|search| search.time() != time);
        let search = self.search.get_or_insert_with(|| TimeSearch::new(&pages.document, time));
        let Some(found) = search.found().cloned() else { return wait };
        let is_current = search.revision() == pages.status().revision;
        match found {
            // The pages have yet to take in what the search has seen.
            Ok(Some(offset)) if offset >= pages.status().arrived => wait,
            found => {
                self.search = None;
                match found {
                    Ok(Some(offset)) => Step::Next(Goal::Position(Position::Offset(offset))),
                    Ok(None) if has_more || !is_current => wait,
                    Ok(None) => {
                        viewport.show_end();
                        Step::Failed("No record is that late".into())
                    }
                    Err(error) => Step::Failed(error.cause().into()),
                }
            }
        }
    }

    /// Ends the search, which nobody waits for or whose document has been replaced.
    pub(super) fn cancel(&mut self) {
        self.search = None;
    }
}
