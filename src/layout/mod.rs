//! Layout: turns a parsed chunk into rows of a given width.
//!
//! A *line* is text that ends in a line feed. A *row* is what one row of the terminal shows, so
//! a wrapped line has several. Rows go to a [`Sink`], which counts, keeps or prints them.

mod blocks;
pub mod columns;
mod folds;
mod listing;
mod records;
mod rows;
mod table;
mod wrap;

use std::ops::Range;

pub use blocks::lay_out;
pub use rows::{Counter, Rows};
pub use wrap::{Wrap, first_row};

use crate::format::{Container, ParsedChunk, Size};
use crate::text::{Style, cells, theme};

/// The settings that decide where rows break.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout {
    /// The width of a row in cells, at least 1.
    pub width: usize,
    pub wrap: Wrap,
}

/// A piece of a row.
#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    /// A range of the chunk's text.
    Text(Range<usize>),
    /// A range of the chunk's margins.
    Margin(Range<usize>),
    /// A border, this many times over.
    Repeat(&'static str, usize, Style),
    /// Blanks that only extend a background.
    Pad(usize, Style),
}

impl Part {
    /// The cells that it takes.
    pub fn width(&self, parsed: &ParsedChunk) -> usize {
        match self {
            Part::Text(range) => cells::width(&parsed.text.as_str()[range.clone()]),
            Part::Margin(range) => cells::width(&parsed.margins.as_str()[range.clone()]),
            Part::Repeat(text, times, _) => cells::width(text) * times,
            Part::Pad(count, _) => *count,
        }
    }

    /// Whether the row is shaded as a code block from here on.
    pub fn starts_shade(&self, parsed: &ParsedChunk) -> bool {
        match self {
            Part::Pad(_, style) => style.bg == theme::CODE_SHADE,
            Part::Margin(range) => {
                parsed.margins.runs(range.clone()).any(|(_, style)| style.bg == theme::CODE_SHADE)
            }
            Part::Text(_) | Part::Repeat(..) => false,
        }
    }
}

/// What is known about a row besides its content.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct RowInfo {
    /// The source line, counted from the chunk's first.
    pub line: usize,
    /// Whether it is the row that the line's number belongs beside.
    pub is_numbered: bool,
    /// The row's offset in the text. It never decreases from one row to the next.
    pub start: usize,
    /// The character whose style fills the rest of the row.
    pub fill_from: Option<usize>,
    /// Whether the row goes on in the next chunk, as an unwrapped line that was cut does.
    pub is_unfinished: bool,
    /// The index in the chunk of the fold that it ends at. The fold's label is not among its parts.
    pub fold: Option<u32>,
}

/// A consumer of rows. It gets each row's parts, and then the row's end.
pub trait Sink {
    /// Whether the sink uses the parts. If not, layout skips the work of making them.
    const DRAWS: bool = true;

    fn part(&mut self, part: Part);
    fn end_row(&mut self, row: RowInfo);

    /// The latest fold has ended. Its row may have been in an earlier chunk.
    fn end_fold(&mut self, _: Container, _: Size) {}
}
