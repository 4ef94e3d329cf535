//! What Enter and `:copy` do with the record or the value under the cursor row.

use super::external::clipboard;
use super::pane::screen_text;
use super::{Request, Viewer};
use crate::document::{Direction, RowPos};
use crate::text::visible::defuse;

impl Viewer {
    /// Enter on the cursor row.
    pub(super) fn activate_row(&mut self, row: RowPos) -> Result<(), String> {
        let pane = self.tabs.pane_mut();
        if !pane.is_table() {
            pane.move_cursor(Direction::Forward, 1);
            return Ok(());
        }
        let record = pane.viewport_mut().pages_mut().record_source(row)?;
        self.tabs.open_page("Record", &defuse(&record));
        Ok(())
    }

    /// Copies what is under the cursor row, or the screen if there is none.
    pub(super) fn copy(&mut self) -> Result<Request, String> {
        let pane = self.tabs.pane_mut();
        let text = match pane.cursor_row() {
            Some(row) if pane.is_table() => pane.viewport_mut().pages_mut().record_source(row)?,
            _ => screen_text::plain_text(pane.viewport_mut()),
        };
        clipboard::copy(text, &mut self.status)
    }
}
