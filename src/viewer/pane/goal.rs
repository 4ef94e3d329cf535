//! Jumps. In a large document one may have to wait for the count or a search, and never blocks.

use super::Pane;
use crate::document::{Direction, Mark, Outcome, Place, Position, Reach};
use crate::viewer::Message;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Start,
    End,
    Row(u64),
    /// A source line, from 0.
    Line(u64),
    /// Where the reader was before a reload.
    Place(Place),
    /// `times` counts keys that were pressed before the first was answered.
    Match {
        from: Mark,
        direction: Direction,
        times: usize,
        has_wrapped: bool,
    },
    Heading {
        from: Mark,
        direction: Direction,
        times: usize,
    },
}

impl Goal {
    /// The same goal in a document whose chunks are not yet known.
    pub(super) fn restarted(mut self) -> Goal {
        match &mut self {
            Goal::Match { from, .. } | Goal::Heading { from, .. } => *from = Mark::default(),
            Goal::Place(place) => *place = place.reloaded(),
            _ => {}
        }
        self
    }
}

/// Where to look from for the match after the one at `mark`.
pub fn past(mark: Mark, direction: Direction) -> Mark {
    Mark { offset: mark.offset + usize::from(direction == Direction::Forward), ..mark }
}

impl Pane {
    pub fn go(&mut self, goal: Goal) {
        self.is_following &= goal == Goal::End;
        self.goal = Some(goal);
        self.pursue();
    }

    /// Gives up what the reader is waiting for, and says whether there was anything.
    pub fn cancel(&mut self) -> bool {
        let was_searching = matches!(self.goal, Some(Goal::Match { .. }));
        if was_searching {
            self.clear_search();
            self.message = Some(Message::Note("Search stopped".into()));
        }
        self.headings.take_if(|_| self.goal.is_some());
        was_searching | self.goal.take().is_some() | std::mem::take(&mut self.is_following)
    }

    /// What the reader is waiting for.
    pub fn activity(&self) -> Option<&'static str> {
        match self.goal {
            _ if self.is_following => Some("Following"),
            Some(Goal::Match { .. } | Goal::Heading { .. }) => Some("Searching… Esc stops"),
            Some(_) => Some("Reading… Esc stops"),
            None => None,
        }
    }

    /// Where the reader is, as headings see it.
    pub fn heading_mark(&mut self) -> Mark {
        match self.heading {
            Some((heading, top)) if top == self.top => heading,
            _ => self.mark_at(self.top),
        }
    }

    pub fn go_to_heading(&mut self, direction: Direction) {
        match &mut self.goal {
            Some(Goal::Heading { times, direction: going, .. }) if *going == direction => {
                *times += 1
            }
            _ => {
                let from = past(self.heading_mark(), direction);
                self.go(Goal::Heading { from, direction, times: 1 });
            }
        }
    }

    pub fn show_heading(&mut self, heading: Mark) {
        let top = self.pages.position_of_text(heading.chunk, heading.offset);
        self.move_to(top);
        (self.heading, self.is_following) = (Some((heading, self.top)), false);
    }

    /// Gets as near to the goal as is possible now.
    pub(super) fn pursue(&mut self) {
        while let Some(goal) = self.goal.take() {
            self.goal = self.step_toward(goal).filter(|_| self.document().failure().is_none());
            if self.goal == Some(goal) {
                // What is typed so far may match nowhere, and is no reason to drain a stream.
                if !self.query.as_ref().is_some_and(|query| query.is_being_typed) {
                    let source = &self.document().source;
                    source.want(source.size());
                }
                return;
            }
        }
    }

    /// Gives what is left of the goal.
    fn step_toward(&mut self, goal: Goal) -> Option<Goal> {
        let source = &self.pages.document.source;
        // Asked first: if the stream ends after this, the next look sees all of it.
        let may_grow = source.is_flowing() || self.pages.is_behind_source();
        let is_streamed = !source.is_complete();
        let (reach, past_end) = match goal {
            Goal::Start => (Reach::Found(Position::default()), None),
            Goal::End => {
                let is_known = self.pages.last_chunk().is_some();
                if is_known || is_streamed {
                    let end = self.pages.known_end();
                    let top = self.pages.back(end, self.height);
                    self.move_to(top);
                }
                return (may_grow || !is_known).then_some(goal);
            }
            Goal::Row(row) => (self.pages.position_of_row(row), Some("Row")),
            Goal::Line(line) => (self.pages.position_of_place(Place::of_line(line)), Some("Line")),
            Goal::Place(place) => (self.pages.position_of_place(place), None),
            Goal::Match { .. } => return self.step_toward_match(goal, may_grow),
            Goal::Heading { from, direction, times } => {
                let (headings, pages) = self.headings();
                match headings.find(pages, from, direction) {
                    Outcome::Pending => return Some(goal),
                    Outcome::None => {
                        self.message = Some(Message::Error("No heading that way".into()))
                    }
                    Outcome::Found(heading) => {
                        self.show_heading(heading);
                        let from = past(heading, direction);
                        return (times > 1).then(|| Goal::Heading {
                            from,
                            direction,
                            times: times - 1,
                        });
                    }
                }
                return None;
            }
        };
        match (reach, past_end) {
            (Reach::Found(top), _) => self.move_to(top),
            (Reach::Unknown, _) => return Some(goal),
            (Reach::PastEnd, _) if may_grow => return Some(goal),
            (Reach::PastEnd, None) => return Some(Goal::End),
            (Reach::PastEnd, Some(unit)) => {
                self.message = Some(Message::Error(format!("{unit} is past the end")))
            }
        }
        None
    }
}
