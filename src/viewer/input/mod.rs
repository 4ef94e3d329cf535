//! Input: from keys to what the user means by them.
//!
//! [`Input`] reads each key with the key tables, the open prompt and the key before, and returns an
//! [`Intent`] for the viewer to carry out.

pub mod action;
pub mod commands;
mod history;
mod key_names;
pub mod keys;
pub mod prompt;
pub mod scrolling;
mod unsupported;

use std::path::PathBuf;

use super::Message;
use super::pane::{Position, Query};
use super::tabs::Tabs;
use crate::document::Direction;
use action::Action;
use history::Histories;
use keys::{Key, Keymap};
use prompt::{Prompt, PromptKind};
use unsupported::{Rest, Unsupported};

/// What is on screen, as far as it changes the meaning of a key.
#[derive(Clone, Copy)]
pub struct KeyContext {
    pub is_doky: bool,
    pub is_table: bool,
    /// Whether the cursor is on something that Enter acts on.
    pub has_selection: bool,
    /// Whether the view follows the end, or has yet to finish a jump.
    pub is_waiting: bool,
    pub is_outline_open: bool,
    pub may_touch_files: bool,
}

/// What the user means by a key, or by the series of keys that it ends.
pub enum Intent {
    Act(Action),
    ActWithCount(Action, u64),
    Jump(Position),
    /// Stop following, or give up a jump.
    StopWaiting,
    /// Act on what the cursor has selected.
    Activate,
    OutlineKey(Key),
    /// A key that the embedding program has bound.
    BoundKey(Key),
    Submit(Box<Prompt>),
    CancelPrompt(Box<Prompt>),
    SetMark(char),
    GoToMark(char),
    Overwrite(PathBuf),
    /// Go back to this tab, because `:p` was the start of `:pin`.
    ResumePinCommand {
        tab: usize,
    },
    Show(Message),
}

/// A reason why the next key has a special meaning.
pub enum PendingKey {
    /// This key was the first of two.
    Chord(Key),
    /// Esc came after a count. The count is the chord's if one follows, and is dropped if not.
    CountedEscape(u64),
    Mark,
    GoToMark,
    /// The key belongs to a command of less's that doku lacks.
    Unsupported(Unsupported),
    Overwrite(PathBuf),
    /// less wants Enter after some messages, so its users press that without meaning to scroll.
    Acknowledgement,
    /// less's `:p` has left this tab, and may yet turn out to be the start of `:pin`.
    PreviousFile {
        tab: usize,
    },
}

/// The state of the keyboard: the keymap, a half-typed chord, the prompt and its history.
pub struct Input {
    keymap: Keymap,
    /// The embedding program's keys, each with its description.
    bound_keys: Vec<(Key, String)>,
    pending: Option<PendingKey>,
    prompt: Option<Box<Prompt>>,
    histories: Histories,
}

impl Input {
    pub fn new(keymap: Keymap) -> Input {
        Input {
            keymap,
            bound_keys: Vec::new(),
            pending: None,
            prompt: None,
            histories: Histories::new(None),
        }
    }

    pub fn keymap(&self) -> Keymap {
        self.keymap
    }

    pub fn bound_keys(&self) -> &[(Key, String)] {
        &self.bound_keys
    }

    pub fn bind_key(&mut self, key: Key, description: String) {
        self.bound_keys.retain(|(bound, _)| *bound != key);
        self.bound_keys.push((key, description));
    }

    pub fn is_bound(&self, key: Key) -> bool {
        self.bound_keys.iter().any(|(bound, _)| *bound == key)
    }

    /// The keymap's actions with their keys, less the keys that the embedding program has taken.
    pub fn listing(&self) -> Vec<(Action, Vec<Key>)> {
        let mut listing = self.keymap.listing();
        for (_, keys) in &mut listing {
            keys.retain(|&key| !self.is_bound(key));
        }
        listing.retain(|(_, keys)| !keys.is_empty());
        listing
    }

    pub fn prompt(&self) -> Option<&Prompt> {
        self.prompt.as_deref()
    }

    pub fn keep_history_in(&mut self, file: Option<PathBuf>) {
        self.histories = Histories::new(file);
    }

    /// Gives the next key a special meaning.
    pub fn expect(&mut self, pending: PendingKey) {
        self.pending = Some(pending);
    }

    pub fn open_prompt(&mut self, prompt: Prompt) {
        self.prompt = Some(Box::new(prompt));
    }

    pub fn close_prompt(&mut self) {
        self.prompt = None;
    }

    pub fn paste(&mut self, text: &str) {
        if let Some(prompt) = &mut self.prompt {
            prompt.insert(text);
        }
    }

    /// Searches for what has been typed since the last call, so keys that arrive together start one
    /// search.
    pub fn search_typed_text(&mut self, tabs: &mut Tabs) {
        if let Some(prompt) = &mut self.prompt {
            prompt.search_typed_text(tabs);
        }
    }

    /// As in less, gives a pane that has had no search the last one of an earlier run to repeat.
    pub fn recall_search(&mut self, tabs: &mut Tabs) {
        if self.keymap == Keymap::Less
            && tabs.pane().search().query().is_none()
            && let Some(text) = self.histories.load(PromptKind::Search(Direction::Forward)).last()
            && let Ok(pattern) = tabs.options().case.pattern(text)
        {
            tabs.pane_mut().adopt_query(Query::new(pattern, text, Direction::Forward));
        }
    }

    /// Reads one key. `None` if it leaves nothing to do, as when it edits the prompt.
    pub fn press(&mut self, key: Key, context: KeyContext) -> Option<Intent> {
        let Some(pending) = self.pending.take() else { return self.press_alone(key, context) };
        match (pending, key) {
            (PendingKey::Chord(first), _) => self.finish_chord(first, key, context),
            (PendingKey::CountedEscape(count), _) => match self.keymap.chord(Key::Esc, key) {
                Some(action) => Some(Intent::ActWithCount(action, count)),
                None => self.finish_chord(Key::Esc, key, context),
            },
            (PendingKey::Unsupported(command), _) => self.swallow(command.after(key)),
            (PendingKey::Mark, Key::Char(letter)) => Some(Intent::SetMark(letter)),
            (PendingKey::GoToMark, Key::Char('^')) => Some(Intent::Jump(Position::Start)),
            (PendingKey::GoToMark, Key::Char('$')) => Some(Intent::Jump(Position::End)),
            (PendingKey::GoToMark, Key::Char(letter)) => Some(Intent::GoToMark(letter)),
            (PendingKey::Mark | PendingKey::GoToMark, _) => None,
            (PendingKey::Acknowledgement, Key::Enter) => None,
            (PendingKey::Overwrite(path), Key::Char('y' | 'Y')) => Some(Intent::Overwrite(path)),
            (PendingKey::Overwrite(_), _) => {
                Some(Intent::Show(Message::Note("Nothing was written".into())))
            }
            (PendingKey::PreviousFile { tab }, Key::Char('i')) => {
                Some(Intent::ResumePinCommand { tab })
            }
            (PendingKey::Acknowledgement | PendingKey::PreviousFile { .. }, _) => {
                self.press_alone(key, context)
            }
        }
    }

    fn finish_chord(&mut self, first: Key, key: Key, context: KeyContext) -> Option<Intent> {
        if let Some(action) = self.keymap.chord(first, key) {
            if first == Key::Char('-') {
                self.expect(PendingKey::Acknowledgement);
            }
            return Some(Intent::Act(action));
        }
        if let Some(command) = self.unsupported(&[first, key]) {
            return self.swallow(command);
        }
        match (first, key) {
            (Key::Esc, _) => self.press_alone(key, context),
            (_, Key::Esc | Key::Backspace | Key::Ctrl('c' | 'g')) => None,
            _ => Some(Intent::Show(Message::Error(format!("Unknown keys: {first} {key}")))),
        }
    }

    fn unsupported(&self, keys: &[Key]) -> Option<Unsupported> {
        if self.keymap == Keymap::Less { Unsupported::find(keys) } else { None }
    }

    /// Says that doku lacks `command`, and gets ready to drop what is left of it.
    fn swallow(&mut self, command: Unsupported) -> Option<Intent> {
        match command.rest {
            Rest::Line => self.open_prompt(Prompt::new(PromptKind::Unsupported(command), 1)),
            Rest::Nothing => self.expect(PendingKey::Acknowledgement),
            Rest::OneKey | Rest::TwoKeys | Rest::OptionName | Rest::MarkAndLine => {
                self.expect(PendingKey::Unsupported(command))
            }
        }
        Some(Intent::Show(Message::Error(command.message())))
    }

    fn press_alone(&mut self, key: Key, context: KeyContext) -> Option<Intent> {
        if self.is_bound(key) && self.prompt.is_none() && !context.is_outline_open {
            return Some(Intent::BoundKey(key));
        }
        match (self.action_for(key, context), key) {
            (Some(action @ (Action::Suspend | Action::Repaint)), Key::Ctrl(_)) => {
                Some(Intent::Act(action))
            }
            _ if self.prompt.is_some() => self.press_in_prompt(key, context),
            _ if context.is_outline_open => Some(Intent::OutlineKey(key)),
            (_, Key::Enter) if context.has_selection => Some(Intent::Activate),
            (Some(action), _) => Some(Intent::Act(action)),
            (None, Key::Char('0'..='9')) => {
                let is_less = self.keymap == Keymap::Less;
                let kind = if is_less { PromptKind::Count } else { PromptKind::Row };
                self.open_prompt(Prompt::new(kind, 1));
                self.press_in_prompt(key, context)
            }
            (None, Key::Ctrl('x')) if context.is_waiting => Some(Intent::StopWaiting),
            (None, _) if self.keymap.starts_chord(key) => {
                self.expect(PendingKey::Chord(key));
                Some(Intent::Show(Message::Note(key.to_string())))
            }
            (None, _) => match self.unsupported(&[key]) {
                Some(command) => self.swallow(command),
                None => Some(Intent::Show(Message::Error(format!("Unknown key: {key}")))),
            },
        }
    }

    /// The key tables' action for `key`, with the exceptions that depend on what is on screen.
    fn action_for(&self, key: Key, context: KeyContext) -> Option<Action> {
        let action = match key {
            // doku.js showed an error for this key.
            Key::Char('k' | 'K') if self.keymap == Keymap::Doku && context.is_doky => return None,
            Key::Left if context.is_table => Action::Pan(Direction::Backward),
            Key::Right if context.is_table => Action::Pan(Direction::Forward),
            _ => self.keymap.action(key)?,
        };
        action.is_offered(context.may_touch_files).then_some(action)
    }

    fn press_in_prompt(&mut self, key: Key, context: KeyContext) -> Option<Intent> {
        let mut prompt = self.prompt.take()?;
        let kind = prompt.kind();
        let is_empty = prompt.text().is_empty();
        let is_cancelled = match key {
            Key::Ctrl('c' | 'g') => true,
            Key::Esc => kind != PromptKind::Count,
            Key::Char('q' | 'Q') => kind == PromptKind::Row,
            Key::Backspace => self.keymap == Keymap::Less && is_empty,
            _ => false,
        };
        if is_cancelled {
            return Some(Intent::CancelPrompt(prompt));
        }
        if kind.is_number() && self.takes_count(key, context) {
            return self.press_after_count(key, prompt.text(), context);
        }
        if kind == PromptKind::Command
            && is_empty
            && let Some(action) = self.keymap.chord(Key::Char(':'), key)
        {
            return Some(Intent::ActWithCount(action, prompt.count() as u64));
        }
        if key == Key::Enter {
            if !matches!(kind, PromptKind::Unsupported(_)) {
                self.histories.remember(kind, prompt.text());
            }
            return Some(Intent::Submit(prompt));
        }
        prompt.edit(key, self.histories.load(kind));
        self.prompt = Some(prompt);
        None
    }

    /// Whether `key` ends the digits before it, and takes them as its count.
    fn takes_count(&self, key: Key, context: KeyContext) -> bool {
        match self.keymap {
            Keymap::Less => !matches!(
                key,
                Key::Backspace | Key::Delete | Key::Ctrl('w') | Key::Char('0'..='9' | '.')
            ),
            Keymap::Doku => Keymap::is_from_less(key) && self.action_for(key, context).is_some(),
        }
    }

    /// Reads the key that has ended `number`. Only a percentage has use for a fraction.
    fn press_after_count(&mut self, key: Key, number: &str, context: KeyContext) -> Option<Intent> {
        let whole = number.split('.').next().unwrap_or_default();
        let count = if whole.is_empty() { 0 } else { whole.parse().unwrap_or(u64::MAX) };
        if self.is_bound(key) {
            return Some(Intent::BoundKey(key));
        }
        match self.action_for(key, context) {
            Some(Action::Percent) => {
                Some(Intent::Jump(Position::Percent(number.parse().unwrap_or(0.0_f64).min(100.0))))
            }
            Some(Action::Cancel) => {
                self.expect(PendingKey::CountedEscape(count));
                None
            }
            Some(action) => Some(Intent::ActWithCount(action, count)),
            None => self.press_alone(key, context),
        }
    }
}

#[cfg(test)]
impl Input {
    /// Puts a search into the history, as an earlier run would have.
    pub fn remember_search(&mut self, text: &str) {
        self.histories.remember(PromptKind::Search(Direction::Forward), text);
    }
}
