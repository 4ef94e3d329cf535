//! One line of input, with a cursor and a history.

use unicode_segmentation::UnicodeSegmentation;

use super::unsupported::Unsupported;
use crate::document::Direction;
use crate::viewer::Key;
use crate::viewer::pane::{Bookmark, Query};
use crate::viewer::tabs::Tabs;

const MAX_BYTES: usize = 4 << 10;

/// What a prompt asks for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PromptKind {
    Row,
    /// Digits before a key of less's.
    Count,
    Command,
    Search(Direction),
    Filter,
    /// The rest of a command of less's that doku lacks. It is dropped.
    Unsupported(Unsupported),
}

impl PromptKind {
    pub fn is_number(self) -> bool {
        matches!(self, PromptKind::Row | PromptKind::Count)
    }
}

/// An open prompt: the line being typed, and how to undo a search that runs as it is typed.
pub struct Prompt {
    kind: PromptKind,
    text: String,
    /// A byte offset in the text.
    cursor: usize,
    /// The count that was typed before it opened, or 1.
    count: usize,
    /// For a search, where it began and goes back to.
    bookmark: Option<Bookmark>,
    /// The text that was last searched for.
    searched: String,
    /// How many entries back in the history the text came from.
    recalled: usize,
    /// What was typed before the history was entered.
    draft: String,
}

impl Prompt {
    pub fn new(kind: PromptKind, count: usize) -> Prompt {
        Prompt {
            kind,
            text: String::new(),
            cursor: 0,
            count,
            bookmark: None,
            searched: String::new(),
            recalled: 0,
            draft: String::new(),
        }
    }

    /// The prompt of a search that starts at `bookmark`.
    pub fn search(direction: Direction, count: usize, bookmark: Bookmark) -> Prompt {
        Prompt { bookmark: Some(bookmark), ..Prompt::new(PromptKind::Search(direction), count) }
    }

    pub fn kind(&self) -> PromptKind {
        self.kind
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn text_before_cursor(&self) -> &str {
        &self.text[..self.cursor]
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn bookmark(&self) -> Option<&Bookmark> {
        self.bookmark.as_ref()
    }

    /// If this is a search whose text has changed, goes back to its start and searches again.
    pub fn search_typed_text(&mut self, tabs: &mut Tabs) {
        let (PromptKind::Search(direction), Some(bookmark)) = (self.kind, &self.bookmark) else {
            return;
        };
        if self.text == self.searched {
            return;
        }
        self.searched.clone_from(&self.text);
        tabs.pane_mut().restore(bookmark);
        if !self.text.is_empty()
            && let Ok(pattern) = tabs.options().case.pattern(&self.text)
        {
            let query = Query::incremental(pattern, &self.text, direction);
            tabs.pane_mut().start_search(query, self.count);
        }
    }

    pub fn label(&self) -> &'static str {
        match self.kind {
            PromptKind::Row => "Row: ",
            PromptKind::Count | PromptKind::Command => ":",
            PromptKind::Search(Direction::Forward) => "/",
            PromptKind::Search(Direction::Backward) => "?",
            PromptKind::Filter => "&",
            PromptKind::Unsupported(_) => "Not supported; Enter or Esc closes: ",
        }
    }

    /// Control characters become spaces, so that pasted text can submit nothing.
    pub fn insert(&mut self, text: &str) {
        for c in text
            .trim_end_matches(['\r', '\n'])
            .chars()
            .map(|c| if c.is_control() { ' ' } else { c })
        {
            let is_point = c == '.' && self.kind == PromptKind::Count && !self.text.contains('.');
            let is_allowed = !self.kind.is_number() || c.is_ascii_digit() || is_point;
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
        self.recalled = back;
        self.cursor = self.text.len();
    }
}
