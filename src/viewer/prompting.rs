//! What keys do while a prompt is open.

use super::action::Action;
use super::pane::Goal;
use super::prompt::{Prompt, Purpose};
use super::{Key, Keymap, Message, Mode, Request, Viewer};
use crate::document::{Filter, smart_pattern};

/// Scrolling lays out every row on the way, so a longer way is for `:line`.
const MAX_COUNT: usize = 10_000;

impl Viewer {
    pub(super) fn open_prompt(&mut self, purpose: Purpose) {
        let bookmark = self.pane().bookmark();
        self.mode = Mode::Prompt(Box::new(Prompt::new(purpose, bookmark)));
    }

    /// Pasted text is never taken for keys.
    pub fn paste(&mut self, text: &str) {
        self.edit_prompt(|prompt, _| prompt.insert(text));
    }

    pub(super) fn press_in_prompt(&mut self, key: Key) -> Option<Request> {
        let Mode::Prompt(prompt) = &self.mode else { return None };
        let is_row = prompt.purpose == Purpose::Row;
        let is_line = is_row && self.keymap == Keymap::Less && matches!(key, Key::Char('g' | 'G'));
        let is_cancelled = matches!(key, Key::Esc | Key::Ctrl('c' | 'g'))
            || is_row && matches!(key, Key::Char('q' | 'Q'));
        // As in less, digits before another key are how far it scrolls, or else mean nothing.
        if is_row
            && self.keymap == Keymap::Less
            && !(is_cancelled || is_line)
            && matches!(key, Key::Char(c) if !c.is_ascii_digit())
        {
            let count = prompt.text.parse().map_or(MAX_COUNT, |count: usize| count.min(MAX_COUNT));
            self.mode = Mode::Reading;
            let Some(Action::Scroll(direction, _)) = self.keymap.action(key) else {
                return self.press(key);
            };
            self.pane().scroll(direction, count);
            return None;
        }
        if !(is_cancelled || is_line || key == Key::Enter) {
            self.edit_prompt(|prompt, history| prompt.edit(key, history));
            return None;
        }
        let Mode::Prompt(prompt) = std::mem::replace(&mut self.mode, Mode::Reading) else {
            return None;
        };
        if is_cancelled {
            if matches!(prompt.purpose, Purpose::Search(_)) {
                self.pane().restore(&prompt.bookmark);
            }
            return None;
        }
        let history = self.histories.of(prompt.purpose);
        if !prompt.text.is_empty() && history.last() != Some(&prompt.text) {
            history.push(prompt.text.clone());
        }
        let outcome = match is_line {
            true => self.run_command(&format!("line {}", prompt.text)),
            false => self.submit(&prompt),
        };
        outcome.unwrap_or_else(|error| {
            self.show(Message::Error(error));
            None
        })
    }

    fn edit_prompt(&mut self, edit: impl FnOnce(&mut Prompt, &[String])) {
        let Mode::Prompt(prompt) = &mut self.mode else { return };
        let before = prompt.text.clone();
        edit(prompt, self.histories.of(prompt.purpose));
        if let (Purpose::Search(direction), true) = (prompt.purpose, prompt.text != before) {
            let (text, bookmark) = (prompt.text.clone(), prompt.bookmark.clone());
            self.pane().restore(&bookmark);
            if let (Ok(pattern), false) = (smart_pattern(&text, self.ignores_case), text.is_empty())
            {
                self.pane().search_as_typed(pattern, &text, direction);
            }
        }
    }

    fn submit(&mut self, prompt: &Prompt) -> Result<Option<Request>, String> {
        let text = prompt.text.as_str();
        match prompt.purpose {
            Purpose::Command => return self.run_command(text),
            Purpose::Row if text.is_empty() => {}
            Purpose::Row => self.pane().go(Goal::Row(text.parse().unwrap_or(u64::MAX))),
            Purpose::Search(direction) if text.is_empty() => self.pane().search_again(direction),
            Purpose::Search(_) => self.pane().confirm_search(),
            Purpose::Filter if text.is_empty() => self.pane().set_filter(None),
            Purpose::Filter => {
                let filter = Filter::new(smart_pattern(text, self.ignores_case)?);
                self.pane().set_filter(Some((filter, text.into())));
            }
        }
        Ok(None)
    }
}
