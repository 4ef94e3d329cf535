//! Copying by way of the terminal, which works through ssh too.

use crate::viewer::{Message, Request, Viewer};

/// Few terminals take more, and one that does not drops it without a word.
const MAX_COPIED_BYTES: usize = 768_000;

impl Viewer {
    pub fn copy(&mut self, text: String) -> Option<Request> {
        if text.len() > MAX_COPIED_BYTES {
            self.show(Message::Error(format!("Cannot copy over {MAX_COPIED_BYTES} bytes")));
            return None;
        }
        let lines = crate::viewer::counted(text.lines().count() as u64, "line");
        self.show(Message::Note(format!("Copied {lines}")));
        Some(Request::Copy(text))
    }
}
