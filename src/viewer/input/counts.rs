//! Digits before a key, and the lengths of step that they can set, as in less.

use super::action::{Action, Distance};
use super::pending::Pending;
use crate::document::Direction;
use crate::layout::Wrap;
use crate::viewer::pane::Goal;
use crate::viewer::tabs::jumps::JumpKind;
use crate::viewer::{Key, Keymap, Message, Mode, Request, Viewer};

/// Scrolling lays out every row on the way, so a longer way is for `:line`.
const MAX_STEPS: u64 = 10_000;

/// What a count has last made them.
#[derive(Default)]
pub struct ScrollAmounts {
    half_screen: Option<usize>,
    screen: Option<usize>,
    sideways: Option<usize>,
    /// How lines were wrapped before scrolling sideways stopped that.
    suspended_wrap: Option<Wrap>,
}

impl Viewer {
    /// Takes the key that has ended `number`. Only a percentage has use for a fraction.
    pub fn press_counted(&mut self, key: Key, number: &str) -> Option<Request> {
        let whole = number.split('.').next().filter(|whole| !whole.is_empty());
        let count = whole.map_or(0, |whole| whole.parse().unwrap_or(u64::MAX));
        match self.action_for(key) {
            Some(Action::Percent) => {
                self.jump(Goal::Percent(number.parse().unwrap_or(0.0_f64).min(100.0)))
            }
            Some(Action::Cancel) => self.pending = Some(Pending::CountedEscape(count)),
            Some(action) => return self.act_with_count(action, count),
            None => return self.press(key),
        }
        None
    }

    pub fn act_with_count(&mut self, action: Action, count: u64) -> Option<Request> {
        let steps = count.min(MAX_STEPS) as usize;
        match action {
            Action::Offset => self.jump(Goal::Offset(count)),
            _ if count == 0 => return self.act(action),
            Action::Start | Action::End => self.jump(Goal::Line(count - 1)),
            Action::Scroll(direction, distance) => {
                match distance {
                    Distance::HalfScreen => self.steps.half_screen = Some(steps),
                    Distance::Window => self.steps.screen = Some(steps),
                    _ => {}
                }
                self.pane().scroll(direction, steps);
            }
            Action::Pan(direction) => {
                self.steps.sideways = Some(steps);
                self.pan(direction);
            }
            Action::NextMatch | Action::PreviousMatch => {
                self.depart(JumpKind::Jump);
                self.recall_search();
                let keymap = self.keymap;
                self.pane().repeat_search(action == Action::PreviousMatch, steps, keymap);
            }
            Action::Heading(direction) => {
                self.depart(JumpKind::Jump);
                self.pane().go_to_heading(direction, steps);
            }
            Action::NeighborFile(direction) => self.go_to_neighbor(direction, steps),
            Action::Search(_) | Action::Command => {
                self.act(action);
                if let Mode::Prompt(prompt) = &mut self.mode {
                    prompt.count = steps;
                }
            }
            _ => return self.act(action),
        }
        None
    }

    pub fn scroll(&mut self, direction: Direction, distance: Distance) {
        let chosen = match distance {
            Distance::HalfScreen => self.steps.half_screen,
            Distance::Screen | Distance::Window => self.steps.screen,
            Distance::Row | Distance::ManyRows => None,
        };
        let rows = chosen.unwrap_or(distance.rows(self.pane().height()));
        self.pane().scroll(direction, rows);
    }

    /// With less's keys, lines are unwrapped for as long as they are scrolled sideways.
    pub fn pan(&mut self, direction: Direction) {
        if self.pane().is_table() {
            return self.pane().pan_table(direction);
        }
        if self.look.wrap != Wrap::None {
            if self.keymap != Keymap::Less {
                return self.show(Message::Error("Lines are wrapped; w changes that".into()));
            }
            self.steps.suspended_wrap = Some(std::mem::replace(&mut self.look.wrap, Wrap::None));
        }
        let cells = self.steps.sideways;
        self.pane().pan(direction, cells);
        if self.pane().spot().left == 0 {
            self.resume_wrap();
        }
    }

    pub fn resume_wrap(&mut self) {
        self.look.wrap = self.steps.suspended_wrap.take().unwrap_or(self.look.wrap);
    }

    /// Whether `key` ends the digits before it as their count.
    pub fn takes_count(&mut self, key: Key) -> bool {
        match self.keymap {
            Keymap::Less => {
                let edits = matches!(key, Key::Backspace | Key::Delete | Key::Ctrl('w'));
                !edits && !matches!(key, Key::Char('0'..='9' | '.'))
            }
            Keymap::Doku => Keymap::is_from_less(key) && self.action_for(key).is_some(),
        }
    }
}
