//! What Enter and `:copy` do with the record or the value under the cursor row.

use super::external::clipboard;
use super::pane::screen_text;
use super::{Request, Viewer};
use crate::document::RowPos;

impl Viewer {
    /// Enter on the cursor row.
    pub(super) fn activate_row(&mut self, row: RowPos) -> Result<(), String> {
        let pane = self.tabs.pane_mut();
        if pane.is_json() {
            return self.activate_value();
        }
        self.activate_table_row(row)
    }

    /// Copies what is under the cursor row, or the screen if there is none.
    pub(super) fn copy(&mut self) -> Result<Request, String> {
        let pane = self.tabs.pane_mut();
        let text = match pane.cursor_row() {
            Some(row) if pane.is_table() => self.table_row_text(row)?,
            Some(_) if pane.is_json() => self.copied_value()?,
            _ => screen_text::plain_text(pane.viewport_mut()),
        };
        clipboard::copy(text, &mut self.status)
    }
}
