//! What is on the terminal, and the least output that turns it into the next frame.

use std::fmt::Write;
use std::ops::Range;

use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::terminal::{
    BeginSynchronizedUpdate, Clear, ClearType, DisableLineWrap, EnableLineWrap,
    EndSynchronizedUpdate,
};

use super::row::{self, ERASE_REST};
use super::sequences::{ansi, settings};
use crate::text::theme::Theme;
use crate::text::{AnsiOut, Palette, cells};
use crate::viewer::Frame;

#[derive(Clone, Default, PartialEq)]
struct Row {
    output: String,
    /// Whether the terminal takes it and the next row for one line, and likewise the row before.
    runs_on: bool,
    is_continued: bool,
}

/// The rows that are on the terminal, against which the next frame is compared.
pub struct Screen {
    palette: Palette,
    theme: Theme,
    /// Each row as it was last written. Empty when nothing is known of the terminal.
    rows: Vec<Row>,
    text_rows: Range<usize>,
    cursor: Option<(usize, usize)>,
    is_invalid: bool,
    /// Whether another program may write between frames. What it writes must then be readable: the
    /// cursor rests at the start of the last row, and lines wrap.
    pub is_shared: bool,
}

impl Screen {
    pub fn new(palette: Palette, theme: Theme) -> Screen {
        Screen {
            palette,
            theme,
            rows: Vec::new(),
            text_rows: 0..0,
            cursor: None,
            is_invalid: false,
            is_shared: false,
        }
    }

    /// The next update writes the rows that look different in `theme`.
    pub fn set_theme(&mut self, theme: Theme) {
        self.theme = theme;
    }

    /// Makes the next update clear the screen and write everything.
    pub fn reset(&mut self) {
        self.rows.clear();
    }

    /// Makes the next update write over every row, which does not flicker where all is well.
    pub fn invalidate(&mut self) {
        self.is_invalid = true;
    }

    /// The output that shows `frame` on a terminal `columns` wide; empty if it is shown already.
    pub fn update(&mut self, frame: &Frame, columns: usize) -> String {
        // A terminal that draws the row wider than we count would wrap it early.
        let runs_on = |y: usize| {
            frame.runs_on.get(y) == Some(&true)
                && cells::width_apart(frame.rows[y].as_str()) <= columns
        };
        let encode = |(y, text)| Row {
            output: row::encode(text, self.palette, &self.theme, columns),
            runs_on: runs_on(y),
            is_continued: y > 0 && runs_on(y - 1),
        };
        let rows: Vec<Row> = frame.rows.iter().enumerate().map(encode).collect();
        let is_unknown = self.rows.len() != rows.len();
        let is_invalid = std::mem::take(&mut self.is_invalid);
        if !is_unknown && !is_invalid && self.rows == rows && self.cursor == frame.cursor {
            return String::new();
        }
        // Terminals that know this show a frame at once instead of as it arrives.
        let mut out = ansi!(BeginSynchronizedUpdate);
        if is_unknown || is_invalid {
            out.push_str(&settings());
            self.rows.resize(rows.len(), Row::default());
            for row in &mut self.rows {
                row.output.clear();
            }
        } else if self.cursor.is_some() {
            out.push_str(&ansi!(Hide));
        }
        if self.is_shared {
            out.push_str(&ansi!(DisableLineWrap));
        }
        if is_unknown {
            out.push_str(&ansi!(Clear(ClearType::All)));
        } else if !is_invalid && self.text_rows == frame.text_rows {
            self.scroll(&rows, &mut out);
        }
        let mut top = 0;
        for line in rows.split_inclusive(|row| !row.runs_on) {
            let old = &self.rows[top..top + line.len()];
            if old != line {
                write_line(top, old, line, &mut out);
            }
            top += line.len();
        }
        if self.is_shared {
            out.push_str(&ansi!(MoveTo(0, rows.len().saturating_sub(1) as u16), EnableLineWrap));
        }
        if let Some((x, y)) = frame.cursor {
            out.push_str(&ansi!(MoveTo(x as u16, y as u16), Show));
        }
        self.rows = rows;
        self.text_rows = frame.text_rows.clone();
        self.cursor = frame.cursor;
        out + &ansi!(EndSynchronizedUpdate)
    }

    /// The output that leaves `frame` on a terminal that scrolls.
    pub fn printed(&self, frame: &Frame) -> String {
        let mut ansi = AnsiOut::new(String::new(), self.palette).with_theme(&self.theme);
        for (y, row) in frame.rows.iter().enumerate() {
            ansi.write(row, 0..row.len());
            ansi.reset();
            ansi.out.push_str(if frame.runs_on.get(y) == Some(&true) { "" } else { "\n" });
        }
        ansi.out
    }

    /// Moves the text rows if that leaves fewer to write.
    fn scroll(&mut self, new: &[Row], out: &mut String) {
        let region = self.text_rows.clone();
        let (old, new) = (&mut self.rows[region.clone()], &new[region.clone()]);
        let alike =
            |old: &[Row], new: &[Row]| old.iter().zip(new).filter(|(old, new)| old == new).count();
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
            old[..by].fill(Row::default());
            old.rotate_left(by);
        } else {
            old.rotate_right(by);
            old[..by].fill(Row::default());
        }
        // tmux forgets of some rows that it moves that they run on.
        old.iter_mut().filter(|row| row.runs_on).for_each(|row| row.output.clear());
    }
}

/// Writes the rows of one line over `old`, from row `top`. A terminal copies rows as one line only if
/// it has wrapped them itself, and forgets that when they are erased from their start.
fn write_line(top: usize, old: &[Row], new: &[Row], out: &mut String) {
    if new.len() > 1 || old.iter().any(|row| row.runs_on || row.is_continued) {
        for y in top..top + new.len() {
            let _ = write!(out, "\x1b[{}H\x1b[2K", y + 1);
        }
    }
    for (y, row) in (top..).zip(new) {
        let mut output = row.output.as_str();
        if row.is_continued {
            output = output.strip_prefix(ERASE_REST).unwrap_or(output);
        }
        // The space is what wraps, and the next row is written over it.
        let _ = if row.runs_on {
            let (on, off) = (ansi!(EnableLineWrap), ansi!(DisableLineWrap));
            write!(out, "\x1b[{}H{on}{output} {off}", y + 1)
        } else {
            write!(out, "\x1b[{}H{output}", y + 1)
        };
    }
}
