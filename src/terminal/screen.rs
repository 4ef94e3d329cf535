//! What is on the terminal, and the least output that turns it into the next frame.

use std::fmt::Write;
use std::ops::Range;

use crate::text::{AnsiOut, Palette, StyledText};
use crate::viewer::Frame;

/// Terminals that know these show a frame at once instead of as it arrives.
const BEGIN_UPDATE: &str = "\x1b[?2026h";
const END_UPDATE: &str = "\x1b[?2026l";

pub struct Screen {
    palette: Palette,
    /// Each row as it was last written. Empty when nothing is known of the terminal.
    rows: Vec<String>,
    text_rows: Range<usize>,
    cursor: Option<(usize, usize)>,
}

impl Screen {
    pub fn new(palette: Palette) -> Screen {
        Screen { palette, rows: Vec::new(), text_rows: 0..0, cursor: None }
    }

    /// Makes the next update write everything.
    pub fn forget(&mut self) {
        self.rows.clear();
    }

    /// The output that shows `frame` on a terminal `columns` wide; empty if it is shown already.
    pub fn update(&mut self, frame: &Frame, columns: usize) -> String {
        let right_side = |y| frame.right_side.filter(|_| frame.text_rows.contains(&y));
        let rows =
            frame.rows.iter().enumerate().map(|(y, row)| self.encode(row, right_side(y), columns));
        let rows: Vec<String> = rows.collect();
        let is_unknown = self.rows.len() != rows.len();
        if !is_unknown && self.rows == rows && self.cursor == frame.cursor {
            return String::new();
        }
        let mut out = String::from(BEGIN_UPDATE);
        if is_unknown || self.cursor.is_some() {
            out.push_str("\x1b[?25l");
        }
        if is_unknown {
            out.push_str("\x1b[2J");
            self.rows = vec![String::new(); rows.len()];
        } else if self.text_rows == frame.text_rows {
            self.scroll(&rows, &mut out);
        }
        for (y, (old, new)) in self.rows.iter().zip(&rows).enumerate() {
            if old != new {
                let _ = write!(out, "\x1b[{}H{new}", y + 1);
            }
        }
        if let Some((x, y)) = frame.cursor {
            let _ = write!(out, "\x1b[{};{}H\x1b[?25h", y + 1, x + 1);
        }
        (self.rows, self.text_rows, self.cursor) = (rows, frame.text_rows.clone(), frame.cursor);
        out + END_UPDATE
    }

    fn encode(&self, row: &StyledText, right_side: Option<usize>, columns: usize) -> String {
        let mut ansi = AnsiOut::new(String::with_capacity(row.len() + 32), self.palette);
        let text = row.as_str();
        let mut written = 0;
        if let (Some(column), Some((side, _))) = (right_side, text.char_indices().next_back())
            && text[..side].contains(has_disputed_width)
        {
            // Going to the frame's side by number keeps it straight on every terminal.
            written = side - 1;
            ansi.write(row, 0..written);
            ansi.reset();
            let _ = write!(ansi.out, "\x1b[K\x1b[{column}G");
        }
        ansi.write(row, written..row.len());
        ansi.reset();
        // In the last column, an erase would take the character just written.
        if row.width() < columns {
            ansi.out.push_str("\x1b[K");
        }
        ansi.out
    }

    /// Moves the text rows if that leaves fewer to write.
    fn scroll(&mut self, new: &[String], out: &mut String) {
        let region = self.text_rows.clone();
        let (old, new) = (&mut self.rows[region.clone()], &new[region.clone()]);
        let alike = |old: &[String], new: &[String]| {
            old.iter().zip(new).filter(|(old, new)| old == new).count()
        };
        let ups = (1..old.len()).map(|by| (alike(&old[by..], new), by, true));
        let downs = (1..old.len()).map(|by| (alike(old, &new[by..]), by, false));
        let best = ups.chain(downs).max_by_key(|&(kept, by, _)| (kept, std::cmp::Reverse(by)));
        let Some((_, by, is_up)) = best.filter(|&(kept, ..)| kept > alike(old, new)) else {
            return;
        };
        // Deleting and inserting lines works on terminals that lack the scroll commands.
        let (top, command) = (region.start + 1, if is_up { 'M' } else { 'L' });
        let _ = write!(out, "\x1b[{top};{}r\x1b[{top}H\x1b[{by}{command}\x1b[r", region.end);
        if is_up {
            old[..by].fill(String::new());
            old.rotate_left(by);
        } else {
            old.rotate_right(by);
            old[..by].fill(String::new());
        }
    }
}

/// Terminals agree on Latin letters and on box drawing, and not on emoji or complex scripts.
fn has_disputed_width(c: char) -> bool {
    c >= '\u{300}' && !('\u{2500}'..='\u{259f}').contains(&c)
}
