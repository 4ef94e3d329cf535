//! Keys whose meaning depends on the key before.

use std::path::PathBuf;

use super::prompt::Purpose;
use crate::viewer::pane::Goal;
use crate::viewer::tabs::jumps::JumpKind;
use crate::viewer::{Key, Message, Request, Viewer};

pub enum Pending {
    /// This key was the first of two.
    Chord(Key),
    /// Esc after a count, which is the chord's if one follows, and is dropped if not.
    CountedEscape(u64),
    Mark,
    GoToMark,
    Overwrite(PathBuf),
    /// less wants Enter after some messages, so its readers press that without meaning to scroll.
    Acknowledgement,
    /// less's `:p` has left this tab, and may yet turn out to be the start of `:pin`.
    PreviousFile(usize),
}

impl Viewer {
    pub fn ask(&mut self, pending: Pending, question: &str) {
        self.pending = Some(pending);
        self.show(Message::Note(question.into()));
    }

    /// `None` if the key has its usual meaning after all.
    pub fn press_after(&mut self, pending: Pending, key: Key) -> Option<Option<Request>> {
        match (pending, key) {
            (Pending::Chord(first), _) => match (self.keymap.chord(first, key), first, key) {
                (Some(action), Key::Char('-'), _) => {
                    self.pending = Some(Pending::Acknowledgement);
                    return Some(self.act(action));
                }
                (Some(action), ..) => return Some(self.act(action)),
                (None, Key::Esc, _) => return None,
                (None, _, Key::Esc | Key::Backspace | Key::Ctrl('c' | 'g')) => {}
                (None, ..) => self.show(Message::Error(format!("Unknown keys: {first} {key}"))),
            },
            (Pending::CountedEscape(count), _) => {
                let action = self.keymap.chord(Key::Esc, key)?;
                return Some(self.act_with_count(action, count));
            }
            (Pending::Mark, Key::Char(letter)) => self.set_mark(letter),
            (Pending::GoToMark, Key::Char('^')) => self.jump(Goal::Start),
            (Pending::GoToMark, Key::Char('$')) => self.jump(Goal::End),
            (Pending::GoToMark, Key::Char(letter)) => self.go_to_mark(letter),
            (Pending::Mark | Pending::GoToMark, _) | (Pending::Acknowledgement, Key::Enter) => {}
            (Pending::Overwrite(path), Key::Char('y' | 'Y')) => self.start_saving(path, true),
            (Pending::Overwrite(_), _) => self.show(Message::Note("Nothing was written".into())),
            (Pending::PreviousFile(tab), Key::Char('i')) => {
                self.show_tab(tab);
                self.open_prompt(Purpose::Command);
                self.paste("pi");
            }
            (Pending::Acknowledgement | Pending::PreviousFile(_), _) => return None,
        }
        Some(None)
    }

    pub fn jump(&mut self, goal: Goal) {
        self.depart(JumpKind::Jump);
        self.pane().go(goal);
    }
}
