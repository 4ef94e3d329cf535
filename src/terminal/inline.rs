//! Standard output as a terminal whose last rows can be redrawn in the normal screen.

use std::io;

use super::{Stdout, stdout_size};
use crate::document::{Screen, ScreenState};

/// The terminal on standard output. It changes none of its modes.
pub struct InlineScreen {
    /// How many writes there had been after the last update.
    writes: Option<u64>,
    rewraps: bool,
}

impl InlineScreen {
    /// Returns `None` unless standard output is a terminal that can move its cursor.
    pub fn open() -> Option<InlineScreen> {
        let name = std::env::var("TERM").unwrap_or_default();
        if stdout_size().is_none() || name == "dumb" {
            return None;
        }
        // Nearly all terminals wrap their rows anew. These two cut them off.
        let is_xterm = name.starts_with("xterm") && std::env::var_os("XTERM_VERSION").is_some();
        Some(InlineScreen { writes: None, rewraps: !is_xterm && name != "linux" })
    }
}

impl Screen for InlineScreen {
    fn update(&mut self, draw: &mut dyn FnMut(ScreenState) -> String) -> io::Result<()> {
        let size = stdout_size().ok_or_else(|| io::Error::other("the terminal has closed"))?;
        let writes = Stdout::default().write_alone(|writes| {
            draw(ScreenState {
                columns: size.columns,
                rows: size.rows,
                rewraps: self.rewraps,
                has_other_output: self.writes != Some(writes),
            })
        })?;
        self.writes = Some(writes);
        Ok(())
    }
}
