//! Copying by way of the terminal, which works through ssh too.

use crate::text::counts::counted;
use crate::viewer::ui::status::StatusLine;
use crate::viewer::{Message, Request};

/// Few terminals take more, and one that does not drops it without a word.
pub const MAX_COPIED_BYTES: usize = 768_000;

/// Returns the request that copies `text`, and tells the user how much that is.
pub fn copy(text: String, status: &mut StatusLine) -> Result<Request, String> {
    if text.len() > MAX_COPIED_BYTES {
        return Err(format!("Cannot copy over {MAX_COPIED_BYTES} bytes"));
    }
    let lines = counted(text.lines().count() as u64, "line");
    status.show(Message::Note(format!("Copied {lines}")));
    Ok(Request::Copy(text))
}
