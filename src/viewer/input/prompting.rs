//! What keys do while a prompt is open.

use super::prompt::{Prompt, Purpose};
use crate::document::Direction;
use crate::viewer::pane::Goal;
use crate::viewer::tabs::jumps::JumpKind;
use crate::viewer::{Key, Keymap, Message, Mode, Request, Viewer};

impl Viewer {
    pub fn open_prompt(&mut self, purpose: Purpose) {
        let bookmark = self.pane().bookmark();
        self.mode = Mode::Prompt(Box::new(Prompt::new(purpose, bookmark)));
    }

    /// Pasted text is never taken for keys.
    pub fn paste(&mut self, text: &str) {
        self.edit_prompt(|prompt, _| prompt.insert(text));
    }

    pub fn press_in_prompt(&mut self, key: Key) -> Option<Request> {
        let Mode::Prompt(prompt) = &self.mode else { return None };
        let (purpose, text, count) = (prompt.purpose, prompt.text.clone(), prompt.count);
        let is_empty = text.is_empty();
        let is_cancelled = matches!(key, Key::Ctrl('c' | 'g'))
            || key == Key::Esc && purpose != Purpose::Count
            || purpose == Purpose::Row && matches!(key, Key::Char('q' | 'Q'))
            || self.keymap == Keymap::Less && is_empty && key == Key::Backspace;
        if purpose.is_number() && !is_cancelled && self.takes_count(key) {
            self.mode = Mode::Reading;
            return self.press_counted(key, &text);
        }
        let chord = self.keymap.chord(Key::Char(':'), key);
        if let (Purpose::Command, true, Some(action)) = (purpose, is_empty, chord) {
            self.mode = Mode::Reading;
            return self.act_with_count(action, count as u64);
        }
        if !(is_cancelled || key == Key::Enter) {
            self.edit_prompt(|prompt, history| prompt.edit(key, history));
            return None;
        }
        if !is_cancelled {
            self.search_typed_text();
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
        self.histories.remember(prompt.purpose, &prompt.text);
        self.submit(&prompt).unwrap_or_else(|error| {
            self.show(Message::Error(error));
            None
        })
    }

    fn edit_prompt(&mut self, edit: impl FnOnce(&mut Prompt, &[String])) {
        let Mode::Prompt(prompt) = &mut self.mode else { return };
        let before = prompt.text.clone();
        edit(prompt, self.histories.of(prompt.purpose));
        prompt.is_edited |= prompt.text != before;
    }

    /// Searches for what has been typed. Keys that arrive together thus start one search.
    pub fn search_typed_text(&mut self) {
        let Mode::Prompt(prompt) = &mut self.mode else { return };
        if let Purpose::Search(direction) = prompt.purpose
            && std::mem::take(&mut prompt.is_edited)
        {
            let (text, bookmark, count) =
                (prompt.text.clone(), prompt.bookmark.clone(), prompt.count);
            self.pane().restore(&bookmark);
            if let (Ok(pattern), false) = (self.look.case.pattern(&text), text.is_empty()) {
                self.pane().search_as_typed(pattern, &text, direction, count);
            }
        }
    }

    /// As in less, repeating a search when there has been none repeats the last of an earlier run.
    pub fn recall_search(&mut self) {
        if self.keymap == Keymap::Less
            && !self.pane().has_query()
            && let Some(text) = self.histories.of(Purpose::Filter).last().cloned()
            && let Ok(pattern) = self.look.case.pattern(&text)
        {
            self.pane().prepare_search(pattern, &text, Direction::Forward);
        }
    }

    fn submit(&mut self, prompt: &Prompt) -> Result<Option<Request>, String> {
        let text = prompt.text.as_str();
        match prompt.purpose {
            Purpose::Command => return self.run_command(text),
            Purpose::Row | Purpose::Count if text.is_empty() => {}
            Purpose::Row | Purpose::Count => self.jump(Goal::Row(text.parse().unwrap_or(u64::MAX))),
            Purpose::Search(direction) => {
                self.depart_from(prompt.bookmark.spot, JumpKind::Jump);
                if text.is_empty() {
                    self.recall_search();
                    let keymap = self.keymap;
                    self.pane().search_again(direction, prompt.count, keymap);
                } else {
                    self.pane().confirm_search();
                }
            }
            Purpose::Filter if text.is_empty() => self.pane().set_filter(&[])?,
            Purpose::Filter => self.pane().narrow_filter(text)?,
        }
        Ok(None)
    }
}
