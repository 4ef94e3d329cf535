//! What ends the viewer or leaves it without a key of its own: less's `-e`, `-E` and `-K`, and an
//! editor that had to wait for its line number.

use super::external::editor;
use super::{Message, OnInterrupt, QuitAtEnd, Request, Viewer};
use crate::document::Direction;

impl Viewer {
    /// The request that the last [`Viewer::tick`] has made due, if any.
    pub fn take_request(&mut self) -> Option<Request> {
        if self.awaits_editor {
            return self.edit().unwrap_or_else(|error| {
                self.status.show(Message::Error(error));
                None
            });
        }
        let is_due = self.tabs.options().pager.quit_at_end == QuitAtEnd::AtOnce
            && self.tabs.neighbor_file(Direction::Forward, 1).is_err()
            && self.rests_at_end();
        is_due.then_some(Request::Quit)
    }

    /// Opens the editor at the current line. If the count has yet to get there, it is opened then.
    pub(super) fn edit(&mut self) -> Result<Option<Request>, String> {
        self.awaits_editor = false;
        let offset = self.tabs.pane_mut().current_offset();
        let (path, line) = match self.tabs.pane().document().log_place(offset) {
            Some(place) if place.name.has_moved() => {
                return Err(format!("{} has been rotated since this record", place.name.title));
            }
            Some(place) => (place.name.file.map(|(path, _)| path), place.line),
            None => (self.tabs.tab().file(), self.tabs.pane_mut().current_line()),
        };
        let path = path.ok_or("Only a file can be edited")?;
        let is_moving = self.tabs.pane().navigation().goal().is_some()
            && !self.tabs.pane().navigation().is_following();
        match line {
            Some(line) if !is_moving => {
                self.status.withdraw(&counting_note());
                editor::command(&path, line + 1).map(|words| Some(Request::Edit(words)))
            }
            _ => {
                if let Some(error) = self.tabs.pane().document().read_error() {
                    return Err(error.cause().into());
                }
                self.awaits_editor = true;
                self.status.show(counting_note());
                Ok(None)
            }
        }
    }

    /// Whether scrolling down leaves this file, as `-e` and `-E` ask.
    pub(super) fn leaves_on_scroll(&mut self) -> bool {
        self.tabs.options().pager.quit_at_end != QuitAtEnd::Never && self.rests_at_end()
    }

    /// Whether the user is reading the last screen of a whole document.
    fn rests_at_end(&mut self) -> bool {
        let is_covered =
            self.tabs.has_overlay() || self.outline.is_some() || self.input.prompt().is_some();
        let is_loaded = self.tabs.tab().format().is_some();
        let pane = self.tabs.pane_mut();
        !is_covered
            && is_loaded
            && !pane.navigation().is_waiting()
            && pane.viewport().pages().status().state.has_ended()
            && pane.viewport_mut().shows_end()
    }

    /// Ctrl+C with less's keys.
    pub(super) fn interrupt(&mut self) -> Option<Request> {
        let on_interrupt = self.tabs.options().pager.on_interrupt;
        if on_interrupt == OnInterrupt::Quit {
            return Some(Request::Interrupt);
        }
        if self.stop_waiting() {
            return None;
        }
        let is_producing = !self.tabs.pane().document().source.status().state.has_ended();
        if on_interrupt == OnInterrupt::QuitIfProducing && is_producing {
            return Some(Request::Interrupt);
        }
        self.status.show(Message::Note("Press q to quit".into()));
        None
    }
}

fn counting_note() -> Message {
    Message::Note("Counting lines for the editor… any key cancels".into())
}
