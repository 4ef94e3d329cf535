//! Jumps. In a large document one may have to wait for the count or a search, and never blocks.

use super::{Following, Pane, ScrollPos};
use crate::document::{Direction, Outcome, RowLookup, RowPos, SourcePos, TextPos};
use crate::layout::Wrap;
use crate::viewer::Message;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Start,
    End,
    Row(u64),
    /// A source line, from 0.
    Line(u64),
    /// Of the source's bytes, all of which must have come.
    Percent(f64),
    /// A byte of the source, from 0.
    Offset(u64),
    /// Where the reader was before a reload or a jump, and how far they have scrolled while waiting for it.
    SourcePos {
        place: SourcePos,
        rows_on: isize,
    },
    /// `times` is a count, and grows with keys that are pressed before the first is answered.
    Match {
        from: TextPos,
        direction: Direction,
        times: usize,
        has_wrapped: bool,
    },
    Heading {
        from: TextPos,
        direction: Direction,
        times: usize,
    },
    /// A link or a block of code to select.
    Selectable {
        from: TextPos,
        direction: Direction,
        times: usize,
    },
}

impl Goal {
    /// The same goal in a document whose chunks are not yet known.
    pub(super) fn restarted(mut self) -> Goal {
        if let Goal::Match { from, .. }
        | Goal::Heading { from, .. }
        | Goal::Selectable { from, .. } = &mut self
        {
            *from = TextPos::default();
        }
        self
    }
}

/// Where to look from for the match after the one at `point`.
pub fn past(point: TextPos, direction: Direction) -> TextPos {
    TextPos { offset: point.offset + usize::from(direction == Direction::Forward), ..point }
}

impl Pane {
    pub fn go(&mut self, goal: Goal) {
        self.following = match (self.following, goal) {
            (Following::Off, _) => Following::Off,
            (_, Goal::End) => Following::On,
            (_, Goal::Match { .. } | Goal::Heading { .. }) => Following::Paused,
            _ => Following::Off,
        };
        self.goal = Some(goal);
        self.pursue();
    }

    pub fn go_to_spot(&mut self, ScrollPos { place, left }: ScrollPos) {
        self.left = if self.pages.layout().wrap == Wrap::None { left } else { 0 };
        self.go(Goal::SourcePos { place, rows_on: 0 });
    }

    pub fn has_goal(&self) -> bool {
        self.goal.is_some()
    }

    /// Gives up what the reader is waiting for, and says whether there was anything.
    pub fn cancel(&mut self) -> bool {
        if matches!(self.goal, Some(Goal::Match { .. })) {
            self.clear_search();
            self.message = Some(Message::Note("Search stopped".into()));
            return true;
        }
        self.headings.take_if(|_| self.goal.is_some());
        let was_following =
            std::mem::replace(&mut self.following, Following::Off) != Following::Off;
        self.message = was_following.then(|| Message::Note("Follow off".into()));
        self.goal.take().is_some() || was_following
    }

    /// Goes back to following, if only a search had stopped that.
    pub(super) fn resume_following(&mut self) {
        if self.following == Following::Paused {
            (self.following, self.goal) = (Following::On, Some(Goal::End));
        }
    }

    /// What the reader is waiting for.
    pub fn activity(&self) -> Option<&'static str> {
        match self.goal {
            Some(Goal::Match { .. }) if self.is_search_in_vain() => {
                Some("Not found so far… Esc stops")
            }
            Some(Goal::Match { .. } | Goal::Heading { .. } | Goal::Selectable { .. }) => {
                Some("Searching… Esc stops")
            }
            _ if self.is_following() && self.document().source.is_final() => {
                Some("Input has ended")
            }
            _ if self.is_following() => Some("Following"),
            Some(_) => Some("Reading… Esc stops"),
            None => None,
        }
    }

    /// Where the reader is, as headings see it.
    pub fn heading_point(&mut self) -> TextPos {
        match self.heading {
            Some((heading, top)) if top == self.top => heading,
            _ => self.pages.text_pos_of(self.top),
        }
    }

    pub fn go_to_heading(&mut self, direction: Direction, count: usize) {
        match &mut self.goal {
            Some(Goal::Heading { times, direction: going, .. }) if *going == direction => {
                *times += count
            }
            _ => {
                let from = self.heading_origin(direction);
                self.go(Goal::Heading { from, direction, times: count });
            }
        }
    }

    /// Where to look from for the next heading. A filter may leave nothing of the sections just
    /// above, so the one before is that of the row before.
    fn heading_origin(&mut self, direction: Direction) -> TextPos {
        let point = self.heading_point();
        if direction == Direction::Backward && self.pages.filter().is_some() {
            let here = self.pages.row_at_text_pos(point);
            let above = self.pages.back(here, 1);
            if above != here {
                return past(self.pages.text_pos_of(above), Direction::Forward);
            }
        }
        past(point, direction)
    }

    /// The next row that is shown stands for a heading that a filter hides.
    pub fn show_heading(&mut self, heading: TextPos) {
        let (top, heading) = self.pages.shown_from(heading);
        self.move_to(top);
        (self.heading, self.following) = (Some((heading, self.top)), Following::Off);
    }

    /// Gets as near to the goal as is possible now. In a document that has changed, the goal is
    /// kept for the one that will replace it.
    pub(super) fn pursue(&mut self) {
        while let Some(goal) = self.goal.take() {
            let left = self.document().read_error().is_none().then(|| self.step_toward(goal));
            if self.document().read_error().is_some() {
                self.message = None;
                self.goal = Some(goal).filter(|_| self.document().has_changed());
                return;
            }
            self.goal = self.goal.or(left.flatten());
            if self.goal == Some(goal) {
                // What is typed so far may match nowhere, and is no reason to drain a stream.
                if !self.query.as_ref().is_some_and(|query| query.is_being_typed) {
                    self.document().source.want(self.pages.status().arrived);
                }
                return;
            }
        }
    }

    /// Gives what is left of the goal.
    fn step_toward(&mut self, goal: Goal) -> Option<Goal> {
        // Asked first: if the stream ends after this, the next look sees all of it.
        let has_more = self.pages.has_more();
        let (reach, unit) = match goal {
            Goal::Start => (RowLookup::Found(RowPos::default()), ""),
            // A producer that pauses has not ended.
            Goal::End => {
                let is_open = has_more || !self.pages.status().state.has_ended();
                return (!self.show_end() || is_open).then_some(goal);
            }
            Goal::Row(row) => (self.pages.row_at_number(row), "Row"),
            Goal::Line(line) => (self.pages.row_at_source_pos(SourcePos::from_line(line)), "Line"),
            Goal::Percent(_) if has_more => return Some(goal),
            Goal::Percent(percent) => {
                let size = self.pages.status().arrived as f64;
                return Some(Goal::Offset((size * percent / 100.0) as u64));
            }
            Goal::Offset(offset) => (self.pages.row_at_offset(offset), "Byte"),
            Goal::SourcePos { place, rows_on } => {
                return self.step_toward_place(place, rows_on, has_more).then_some(goal);
            }
            Goal::Match { .. } => return self.step_toward_match(goal, has_more),
            Goal::Selectable { .. } => return self.step_toward_stop(goal, has_more),
            Goal::Heading { .. } => return self.step_toward_heading(goal, has_more),
        };
        match reach {
            RowLookup::Found(top) => self.move_to(top),
            RowLookup::PastEnd if !has_more && self.pages.status().state.has_ended() => {
                self.message = Some(Message::Error(format!("{unit} is past the end")))
            }
            RowLookup::PastEnd if !has_more => {
                self.show_end();
                return Some(goal);
            }
            _ => return Some(goal),
        }
        None
    }

    /// Shows the end of what has arrived, and says whether the count can no longer change that screen.
    pub(super) fn show_end(&mut self) -> bool {
        let (last, is_counted) = (self.pages.last_chunk(), self.pages.is_counted());
        if last.is_none() && self.pages.status().state.has_ended() {
            return false;
        }
        let end = self.pages.known_end();
        let top = self.pages.back(end, self.height);
        self.move_to(top);
        let is_full = self.visible_rows().len() == self.height;
        is_counted || last.is_some() && is_full && self.pages.is_settled(end.chunk)
    }

    /// Says whether it must be tried again.
    fn step_toward_place(&mut self, place: SourcePos, rows_on: isize, has_more: bool) -> bool {
        match self.pages.row_at_source_pos(place) {
            RowLookup::Found(top) => self.top = top,
            RowLookup::PastEnd if !has_more && self.show_end() => {}
            _ => return true,
        }
        self.visible_rows();
        // A file that is being written anew is short for a moment, and must not cost the place.
        self.place = place;
        if rows_on != 0 {
            let direction = if rows_on < 0 { Direction::Backward } else { Direction::Forward };
            self.scroll(direction, rows_on.unsigned_abs());
        }
        false
    }

    fn step_toward_heading(&mut self, goal: Goal, has_more: bool) -> Option<Goal> {
        let Goal::Heading { from, direction, times } = goal else { return None };
        let (headings, pages) = self.headings();
        match headings.find(pages, from, direction) {
            Outcome::Found(heading) => {
                self.show_heading(heading);
                let from = self.heading_origin(direction);
                (times > 1).then(|| Goal::Heading { from, direction, times: times - 1 })
            }
            Outcome::None if !has_more || direction == Direction::Backward => {
                self.message = Some(Message::Error("No heading that way".into()));
                self.resume_following();
                None
            }
            _ => Some(goal),
        }
    }
}
