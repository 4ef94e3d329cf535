//! Navigation: where the user has asked to go, and whether the view follows the end.
//!
//! In a large document a jump may have to wait for the row count or a search. It never blocks: it
//! stays as the pane's goal, and each tick takes it a step further.

use super::viewport::Viewport;
use crate::document::{Direction, RowLookup, RowPos, SourcePos, TextPos};
use crate::source::StreamState;

/// The destination of a jump.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Goal {
    Position(Position),
    Match {
        seek: Seek,
        has_wrapped: bool,
    },
    Heading(Seek),
    /// A link or a block of code, for the cursor.
    Selectable(Seek),
    /// A JSON value. The pane's `Values` know which.
    Value,
    /// The first record from this time or later, in nanoseconds since 1970.
    Time(i128),
}

/// A destination that needs no search.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Position {
    Start,
    End,
    Row(u64),
    /// A source line, from 0.
    Line(u64),
    /// A percentage of the source's bytes, all of which must have arrived.
    Percent(f64),
    /// A byte of the source, from 0.
    Offset(u64),
    /// Where the user was before a reload or a jump, and how far they have scrolled while waiting.
    Saved {
        top: SourcePos,
        scrolled: isize,
    },
}

const END: Goal = Goal::Position(Position::End);

/// A request for a later or an earlier occurrence of something.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Seek {
    pub from: TextPos,
    pub direction: Direction,
    /// Which occurrence, from 1. Keys that are pressed before the first is answered add to it.
    pub times: usize,
}

impl Seek {
    /// What is left to do after one occurrence, going on at `from`.
    pub fn rest(self, from: TextPos) -> Option<Seek> {
        (self.times > 1).then(|| Seek { from, times: self.times - 1, ..self })
    }

    /// The chunk and the direction that a background scan should take first.
    pub fn scan_start(self) -> (u64, Direction) {
        (self.from.chunk, self.direction)
    }
}

/// Where to search from for the occurrence that follows the one at `position`.
pub fn past(position: TextPos, direction: Direction) -> TextPos {
    TextPos { offset: position.offset + usize::from(direction == Direction::Forward), ..position }
}

/// The result of one step toward a goal.
pub enum Step {
    Done,
    /// The goal that is left. If it is the same goal, it has to wait.
    Next(Goal),
    /// The goal cannot be reached, and this tells the user why.
    Failed(String),
}

/// Whether the view stays at the end as the document grows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Following {
    #[default]
    Off,
    On,
    /// A search has left the end, and following goes on if it finds nothing.
    Paused,
}

/// A pane's unfinished jump, and its follow mode.
#[derive(Default)]
pub struct Navigation {
    goal: Option<Goal>,
    following: Following,
}

impl Navigation {
    pub fn goal(&self) -> Option<Goal> {
        self.goal
    }

    /// Whether follow mode is on, even if a search has paused it.
    pub fn is_following(&self) -> bool {
        self.following != Following::Off
    }

    pub fn awaits_line(&self) -> bool {
        matches!(self.goal, Some(Goal::Position(Position::Line(_))))
    }

    /// Whether the view follows the end, or has yet to finish a jump.
    pub fn is_waiting(&self) -> bool {
        self.goal.is_some() || self.is_following()
    }

    pub(super) fn awaits_match(&self) -> bool {
        matches!(self.goal, Some(Goal::Match { .. }))
    }

    /// Whether the user waits to see the end once, as opposed to following it.
    pub(super) fn awaits_end(&self) -> bool {
        self.goal == Some(END) && !self.is_following()
    }

    /// Starts a jump. It replaces any other, and most jumps end follow mode.
    pub(super) fn start(&mut self, goal: Goal) {
        self.following = match (self.following, goal) {
            (Following::Off, _) => Following::Off,
            (_, Goal::Position(Position::End)) => Following::On,
            (_, Goal::Match { .. } | Goal::Heading(_)) => Following::Paused,
            _ => Following::Off,
        };
        self.goal = Some(goal);
    }

    /// Adds `goal` to an unfinished one of the same kind and direction, and says whether it could.
    pub(super) fn merge(&mut self, goal: Goal) -> bool {
        match (&mut self.goal, goal) {
            (Some(Goal::Match { seek: old, .. }), Goal::Match { seek: new, .. })
            | (Some(Goal::Heading(old)), Goal::Heading(new))
            | (Some(Goal::Selectable(old)), Goal::Selectable(new))
                if old.direction == new.direction =>
            {
                old.times += new.times;
                true
            }
            _ => false,
        }
    }

    pub(super) fn take_goal(&mut self) -> Option<Goal> {
        self.goal.take()
    }

    /// Makes `goal` the goal unless there is one.
    pub(super) fn keep_goal(&mut self, goal: Goal) {
        self.goal.get_or_insert(goal);
    }

    /// Drops a jump to a match, and follows again if only that had stopped it.
    pub(super) fn abandon_match(&mut self) {
        self.goal.take_if(|goal| matches!(goal, Goal::Match { .. }));
        self.resume_following();
    }

    /// Drops a return to a saved position, which a newer anchor has replaced.
    pub(super) fn abandon_saved_position(&mut self) {
        self.goal.take_if(|goal| matches!(goal, Goal::Position(Position::Saved { .. })));
    }

    /// Restarts a search from the top, for a new document whose chunks are not yet known.
    pub(super) fn restart(&mut self) {
        if let Some(Goal::Match { seek, .. } | Goal::Heading(seek) | Goal::Selectable(seek)) =
            &mut self.goal
        {
            seek.from = TextPos::default();
        }
    }

    /// Turns follow mode on or off, in place of any jump.
    pub(super) fn set_following(&mut self, is_on: bool) {
        self.goal = is_on.then_some(END);
        self.following = if is_on { Following::On } else { Following::Off };
    }

    pub(super) fn stop_following(&mut self) {
        self.following = Following::Off;
    }

    /// Follows again, if only a search had stopped that.
    pub(super) fn resume_following(&mut self) {
        if self.following == Following::Paused {
            self.set_following(true);
        }
    }

    /// Ends a paused follow mode, because the user has accepted where the search led.
    pub(super) fn accept_match(&mut self) {
        if self.goal.is_none() && self.following == Following::Paused {
            self.following = Following::Off;
        }
    }

    /// In follow mode, heads for the end again.
    pub(super) fn follow_end(&mut self) {
        if self.following == Following::On {
            self.goal = Some(END);
        }
    }

    /// Scrolls by `count` rows, and drops a goal that the user has evidently stopped waiting for.
    pub(super) fn scroll(&mut self, viewport: &mut Viewport, direction: Direction, count: usize) {
        let is_back = direction == Direction::Backward;
        if is_back {
            self.following = Following::Off;
        }
        if let Some(Goal::Position(Position::Saved { scrolled, .. })) = &mut self.goal {
            *scrolled += if is_back { -(count as isize) } else { count as isize };
            return;
        }
        let pages = viewport.pages_mut();
        // Once the end is on screen, the user has been where they asked to be.
        let has_seen_end = pages.last_chunk().is_some() || !pages.status().state.has_ended();
        let is_silent = pages.status().state == StreamState::Silent;
        self.goal.take_if(|goal| match goal {
            Goal::Position(Position::End) => is_back && has_seen_end,
            Goal::Position(Position::Row(_) | Position::Line(_)) => is_silent,
            _ => false,
        });
        viewport.scroll(direction, count);
    }

    /// Takes a step toward `position`. `has_more` says whether waiting would bring more text.
    pub(super) fn step(
        &mut self,
        viewport: &mut Viewport,
        position: Position,
        has_more: bool,
    ) -> Step {
        let wait = Step::Next(Goal::Position(position));
        let pages = viewport.pages_mut();
        let has_ended = pages.status().state.has_ended();
        let (lookup, unit) = match position {
            Position::Start => (RowLookup::Found(RowPos::default()), ""),
            Position::Row(row) => (pages.row_at_number(row), "Row"),
            Position::Line(line) => (pages.row_at_source_pos(SourcePos::from_line(line)), "Line"),
            Position::Offset(offset) => (pages.row_at_offset(offset), "Byte"),
            Position::Percent(_) if has_more => return wait,
            Position::Percent(percent) => {
                let offset = pages.status().arrived as f64 * percent / 100.0;
                return Step::Next(Goal::Position(Position::Offset(offset as u64)));
            }
            Position::End => {
                let is_final = viewport.show_end();
                // A producer that pauses has not ended.
                return if is_final && has_ended && !has_more { Step::Done } else { wait };
            }
            Position::Saved { top, scrolled } => {
                match viewport.show_source_pos(top) {
                    RowLookup::Found(_) => {}
                    RowLookup::PastEnd if !has_more && viewport.show_end() => {}
                    _ => return wait,
                }
                // A file that is being rewritten is short for a moment, and must not cost the anchor.
                viewport.set_anchor(top);
                if scrolled != 0 {
                    let direction =
                        if scrolled < 0 { Direction::Backward } else { Direction::Forward };
                    self.scroll(viewport, direction, scrolled.unsigned_abs());
                }
                return Step::Done;
            }
        };
        match lookup {
            RowLookup::Found(row) => {
                viewport.move_to(row);
                viewport.lower_to_target(row);
                Step::Done
            }
            RowLookup::PastEnd if !has_more && has_ended => {
                Step::Failed(format!("{unit} is past the end"))
            }
            RowLookup::PastEnd if !has_more => {
                viewport.show_end();
                wait
            }
            _ => wait,
        }
    }
}
