//! What is on the terminal, and the least output that turns it into the next frame.

use std::fmt::Write;
use std::ops::Range;

use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::terminal::{BeginSynchronizedUpdate, Clear, ClearType, EndSynchronizedUpdate};

use super::row;
use super::sequences::{SETTINGS, ansi};
use crate::text::Palette;
use crate::viewer::Frame;

pub struct Screen {
    palette: Palette,
    /// Each row as it was last written. Empty when nothing is known of the terminal.
    rows: Vec<String>,
    text_rows: Range<usize>,
    cursor: Option<(usize, usize)>,
    is_doubted: bool,
}

impl Screen {
    pub fn new(palette: Palette) -> Screen {
        Screen { palette, rows: Vec::new(), text_rows: 0..0, cursor: None, is_doubted: false }
    }

    /// Makes the next update clear the screen and write everything.
    pub fn forget(&mut self) {
        self.rows.clear();
    }

    /// Makes the next update write over every row, which does not flicker where all is well.
    pub fn doubt(&mut self) {
        self.is_doubted = true;
    }

    /// The output that shows `frame` on a terminal `columns` wide; empty if it is shown already.
    pub fn update(&mut self, frame: &Frame, columns: usize) -> String {
        let rows: Vec<String> =
            frame.rows.iter().map(|text| row::encode(text, self.palette, columns)).collect();
        let is_unknown = self.rows.len() != rows.len();
        let is_doubted = std::mem::take(&mut self.is_doubted);
        if !is_unknown && !is_doubted && self.rows == rows && self.cursor == frame.cursor {
            return String::new();
        }
        // Terminals that know this show a frame at once instead of as it arrives.
        let mut out = ansi!(BeginSynchronizedUpdate);
        if is_unknown || is_doubted {
            out.push_str(&SETTINGS);
            self.rows = vec![String::new(); rows.len()];
        } else if self.cursor.is_some() {
            out.push_str(&ansi!(Hide));
        }
        if is_unknown {
            out.push_str(&ansi!(Clear(ClearType::All)));
        } else if !is_doubted && self.text_rows == frame.text_rows {
            self.scroll(&rows, &mut out);
        }
        for (y, (old, new)) in self.rows.iter().zip(&rows).enumerate() {
            if old != new {
                let _ = write!(out, "\x1b[{}H{new}", y + 1);
            }
        }
        if let Some((x, y)) = frame.cursor {
            out.push_str(&ansi!(MoveTo(x as u16, y as u16), Show));
        }
        (self.rows, self.text_rows, self.cursor) = (rows, frame.text_rows.clone(), frame.cursor);
        out + &ansi!(EndSynchronizedUpdate)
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
