//! The last rows of a scrolling terminal, redrawn by moving the cursor up to them.

use std::fmt::Write;
use std::io;

use super::frame::Row;

const ERASE_REST: &str = "\x1b[K";

/// What is known of a terminal just before something is written to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ScreenState {
    pub columns: usize,
    pub rows: usize,
    /// Whether it wraps its rows anew when it gets narrower, instead of cutting them off.
    pub rewraps: bool,
    /// Whether others have written to it since the last update.
    pub has_other_output: bool,
}

/// A terminal that text is printed to.
pub trait Screen: Send {
    /// Writes what `draw` returns, with no other output since the state that it was given.
    fn update(&mut self, draw: &mut dyn FnMut(ScreenState) -> String) -> io::Result<()>;
}

impl ScreenState {
    /// How many of the terminal's rows a printed row takes.
    pub(super) fn height_of(&self, row: &Row) -> usize {
        row.width.div_ceil(self.columns).max(1)
    }

    /// How many of `rows`, from the first, have no room above the cursor's row.
    pub(super) fn overflow(&self, rows: &[Row]) -> usize {
        let mut height = 0;
        let fitting = rows.iter().rev().take_while(|row| {
            height += self.height_of(row);
            height < self.rows
        });
        rows.len() - fitting.count()
    }
}

/// The rows above the cursor that may still be redrawn. The cursor rests at the start of the row
/// below them, so the terminal is in order whenever the process ends.
#[derive(Default)]
pub struct LiveRows {
    rows: Vec<Row>,
    /// The rows of the terminal that they take.
    height: usize,
    /// Whether the cursor is known to be in the first column.
    is_at_row_start: bool,
}

impl LiveRows {
    pub fn count(&self) -> usize {
        self.rows.len()
    }

    /// Leaves all rows as they are, above someone else's output.
    pub fn abandon(&mut self) {
        *self = LiveRows::default();
    }

    /// After a resize from `old` to `new`: keeps the first `kept` rows for good, and has the next
    /// [`LiveRows::draw`] replace the others.
    pub fn resize(&mut self, kept: usize, old: ScreenState, new: ScreenState) {
        let wrapped_by = if new.rewraps { new } else { old };
        let height: usize = self.rows[kept..].iter().map(|row| wrapped_by.height_of(row)).sum();
        self.height = height.min(new.rows - 1);
        self.rows.clear();
    }

    /// The output that starts a new row, unless the cursor is at the start of one.
    pub fn start_row(&mut self, screen: ScreenState) -> String {
        if std::mem::replace(&mut self.is_at_row_start, true) {
            return String::new();
        }
        // From the first column these blanks just fill the row. From any other they reach the next.
        format!("{:1$}\r{ERASE_REST}", "", screen.columns)
    }

    /// The output that replaces the rows by `finished`, which is never touched again, and `live`.
    pub fn draw(&mut self, finished: &[Row], live: &[Row], screen: ScreenState) -> String {
        let mut out = String::new();
        let new = || finished.iter().chain(live);
        let same =
            self.rows.iter().zip(new()).take_while(|(old, new)| old.text == new.text).count();
        let same_height: usize = self.rows[..same].iter().map(|row| screen.height_of(row)).sum();
        let mut stale = self.height - same_height;
        if stale > 0 {
            let _ = write!(out, "\r\x1b[{stale}A");
        } else if self.is_at_row_start && new().nth(same).is_some() {
            // The terminal may have echoed a key, such as ^C.
            out.push('\r');
        }
        for row in new().skip(same) {
            out.push_str(&row.text);
            // In the last column, an erase would take the character just written.
            if self.is_at_row_start && (row.width == 0 || !row.width.is_multiple_of(screen.columns))
            {
                out.push_str(ERASE_REST);
            }
            out.push('\n');
            stale = stale.saturating_sub(screen.height_of(row));
        }
        if stale > 0 {
            // Row by row, because tmux copies a screen that is erased at once into its scrollback.
            let _ = write!(out, "{}\x1b[{stale}A", format!("{ERASE_REST}\n").repeat(stale));
        }
        self.rows = live.to_vec();
        self.height = live.iter().map(|row| screen.height_of(row)).sum();
        out
    }
}
