//! A passage and a width give rows.
//!
//! A *line* is what a passage holds, ended by a line feed. A *row* is what one row of the terminal
//! shows. Rows go to a [`Sink`], which counts them, keeps them or prints them.

mod blocks;
pub mod columns;
mod listing;
mod records;
mod rows;
mod table;
mod wrap;

use std::ops::Range;

pub use blocks::lay_out;
pub use rows::{Counter, Rows};
pub use wrap::Wrap;

use crate::text::Style;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout {
    /// In cells, and at least 1.
    pub width: usize,
    pub wrap: Wrap,
}

/// A stretch of a row.
#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    /// A range of the passage's text.
    Text(Range<usize>),
    /// A range of the passage's margins.
    Margin(Range<usize>),
    /// A border, this many times over.
    Repeat(&'static str, usize, Style),
    /// Blanks that only extend a background.
    Pad(usize, Style),
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RowInfo {
    /// The source line, counted from the passage's first.
    pub line: usize,
    /// Whether it is the row that the line's number belongs beside.
    pub is_numbered: bool,
    /// Where in the text the row begins. It never falls from one row to the next.
    pub start: usize,
    /// The character whose style fills the rest of the row.
    pub fill_from: Option<usize>,
    /// Whether the row goes on in the next chunk, as an unwrapped line that was cut does.
    pub is_unfinished: bool,
}

pub trait Sink {
    /// False lets layout skip all that only decides how rows look.
    const DRAWS: bool = true;

    fn part(&mut self, part: Part);
    fn end_row(&mut self, row: RowInfo);
}
