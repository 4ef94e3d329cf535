//! What a program that embeds the viewer can ask of it.
//!
//! Such a viewer was given one document, and that is the one meant here, even while the help page
//! or a linked file covers it.

use super::{Header, Key, Start, Viewer};
use crate::open::Origin;

impl Viewer {
    /// Shows another document at the same position.
    pub fn replace(&mut self, origin: Origin) {
        self.tabs.current_file_mut().replace(origin);
    }

    pub fn set_header(&mut self, header: Header) {
        self.tabs.current_file_mut().set_header(header);
    }

    /// Makes `key` give a [`super::Request::BoundKey`], and lists it on the help page.
    pub fn bind_key(&mut self, key: Key, description: String) {
        self.input.bind_key(key, description);
    }

    /// Goes to `start` in the text as it is now.
    pub fn go_to(&mut self, start: Start) {
        self.tabs.current_file_mut().set_start(start);
        self.tabs.update();
    }

    /// Opens at `start` again, now that there is more text, unless the user has pressed a key.
    pub fn go_to_unless_touched(&mut self, start: Start) {
        if !self.status.has_seen_key() {
            // It may be about the first attempt.
            self.status.clear();
            self.tabs.update();
            self.tabs.pane_mut().take_message();
            self.go_to(start);
        }
    }

    /// The source line on top, from 0. `None` while the document is covered, or while the line is
    /// not yet counted or reached.
    pub fn top_line(&mut self) -> Option<u64> {
        self.tabs.update();
        if self.is_covered() || self.tabs.pane().navigation().awaits_line() {
            return None;
        }
        self.tabs.pane_mut().current_line()
    }

    /// Whether more ticks will give a [`Viewer::top_line`].
    pub fn awaits_top_line(&mut self) -> bool {
        !self.is_covered() && self.top_line().is_none()
    }

    fn is_covered(&self) -> bool {
        self.tabs.has_overlay() || self.tabs.current() != self.tabs.current_file()
    }
}
