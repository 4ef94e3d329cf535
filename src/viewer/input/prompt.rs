//! One line of input, with a cursor and a history.

use unicode_segmentation::UnicodeSegmentation;

use crate::document::Direction;
use crate::viewer::Key;
use crate::viewer::pane::Bookmark;

const MAX_BYTES: usize = 4 << 10;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Purpose {
    Row,
    /// Digits before a key of less's.
    Count,
    Command,
    Search(Direction),
    Filter,
}

impl Purpose {
    pub fn is_number(self) -> bool {
        matches!(self, Purpose::Row | Purpose::Count)
    }
}

pub struct Prompt {
    pub purpose: Purpose,
    pub text: String,
    /// A byte offset in the text.
    pub cursor: usize,
    /// Where a search as you type began, and goes back to.
    pub bookmark: Bookmark,
    /// The count that was typed before it opened, or 1.
    pub count: usize,
    /// Whether the text has changed since it was last searched for.
    pub is_edited: bool,
    /// How many entries back in the history the text came from, and what was typed before that.
    recalled: usize,
    draft: String,
}

impl Prompt {
    pub fn new(purpose: Purpose, bookmark: Bookmark) -> Prompt {
        Prompt {
            purpose,
            text: String::new(),
            cursor: 0,
            bookmark,
            count: 1,
            is_edited: false,
            recalled: 0,
            draft: String::new(),
        }
    }

    pub fn label(&self) -> &'static str {
        match self.purpose {
            Purpose::Row => "Row: ",
            Purpose::Count | Purpose::Command => ":",
            Purpose::Search(Direction::Forward) => "/",
            Purpose::Search(Direction::Backward) => "?",
            Purpose::Filter => "&",
        }
    }

    /// Control characters become spaces, so that pasted text can submit nothing.
    pub fn insert(&mut self, text: &str) {
        for c in text
            .trim_end_matches(['\r', '\n'])
            .chars()
            .map(|c| if c.is_control() { ' ' } else { c })
        {
            let is_point = c == '.' && self.purpose == Purpose::Count && !self.text.contains('.');
            let is_allowed = !self.purpose.is_number() || c.is_ascii_digit() || is_point;
            if self.text.len() < MAX_BYTES && is_allowed {
                self.text.insert(self.cursor, c);
                self.cursor += c.len_utf8();
            }
        }
    }

    pub fn edit(&mut self, key: Key, history: &[String]) {
        let (before, after) = self.text.split_at(self.cursor);
        let left = self.cursor - before.graphemes(true).next_back().map_or(0, str::len);
        let right = self.cursor + after.graphemes(true).next().map_or(0, str::len);
        let word = before.trim_end().rfind(' ').map_or(0, |space| space + 1);
        match key {
            Key::Char(c) => self.insert(c.encode_utf8(&mut [0; 4])),
            Key::Left | Key::Ctrl('b') => self.cursor = left,
            Key::Right | Key::Ctrl('f') => self.cursor = right,
            Key::Home | Key::Ctrl('a') => self.cursor = 0,
            Key::End | Key::Ctrl('e') => self.cursor = self.text.len(),
            Key::Backspace => self.delete(left, self.cursor),
            Key::Delete | Key::Ctrl('d') => self.delete(self.cursor, right),
            Key::Ctrl('w') => self.delete(word, self.cursor),
            Key::Ctrl('u') => self.delete(0, self.cursor),
            Key::Ctrl('k') => self.delete(self.cursor, self.text.len()),
            Key::Up | Key::Ctrl('p') if self.recalled < history.len() => {
                self.recall(self.recalled + 1, history)
            }
            Key::Down | Key::Ctrl('n') if self.recalled > 0 => {
                self.recall(self.recalled - 1, history)
            }
            _ => {}
        }
    }

    fn delete(&mut self, from: usize, to: usize) {
        self.text.drain(from..to);
        self.cursor = from;
    }

    fn recall(&mut self, back: usize, history: &[String]) {
        if self.recalled == 0 {
            self.draft = self.text.clone();
        }
        self.text = history.get(history.len() - back).unwrap_or(&self.draft).clone();
        (self.recalled, self.cursor) = (back, self.text.len());
    }
}
