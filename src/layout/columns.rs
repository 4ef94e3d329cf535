//! Rows of aligned cells with no borders, as CSV is shown. They may be wider than the layout.
//!
//! How many rows a record takes depends only on the sampled widths, so it is alike in any chunk.

use std::ops::Range;

use super::blocks::RowWriter;
use super::wrap::first_row;
use super::{Layout, Part, Sink, Wrap};
use crate::format::{Align, Block, Columns, Kind};
use crate::text::{Style, cells, scan};

/// The cells between two columns.
pub const GAP: usize = 2;
/// Rather than wrap values narrower than this, a table grows past the layout's width.
const MIN_WRAP_WIDTH: usize = 32;
/// The widest column when wrapping is off. A wider value shifts the rest of its row right.
const MAX_PADDED_WIDTH: usize = 100;

/// The maximum column width at which all columns fit in `width` cells, unless that is too narrow.
pub fn widest(columns: &Columns, width: usize) -> usize {
    let mut widths = columns.sampled.clone();
    widths.sort_unstable();
    let mut room = width.saturating_sub(GAP * widths.len().saturating_sub(1));
    let mut share = room;
    for (index, &own) in widths.iter().enumerate() {
        share = room / (widths.len() - index);
        if own > share {
            break;
        }
        room -= own;
    }
    // Any column must fit beside the first.
    share.max(MIN_WRAP_WIDTH.min(width.saturating_sub(2 * GAP) / 2)).max(2)
}

/// The positions of the columns at one width.
pub struct Sheet<'a> {
    columns: &'a Columns,
    wrap: Wrap,
    widest: usize,
    /// The cell at which each column starts, and one more.
    starts: Vec<usize>,
    /// The column and the text of each cell that has more to show.
    remaining: Vec<(usize, Range<usize>)>,
}

impl<'a> Sheet<'a> {
    pub fn new(columns: &'a Columns, layout: &Layout) -> Sheet<'a> {
        let widest = if layout.wrap == Wrap::None {
            MAX_PADDED_WIDTH
        } else {
            widest(columns, layout.width)
        };
        let mut starts = vec![0];
        for need in &columns.needs {
            starts.push(starts[starts.len() - 1] + widest.min(*need) + GAP);
        }
        Sheet { columns, wrap: layout.wrap, widest, starts, remaining: Vec::new() }
    }

    pub fn width(&self) -> usize {
        self.starts[self.starts.len() - 1].saturating_sub(GAP)
    }

    /// Whether each value would stand in the same place in both.
    pub fn lines_up_with(&self, wider: &Sheet) -> bool {
        (0..self.columns.needs.len()).all(|column| {
            let is_right = wider.columns.aligns.get(column) == Some(&Align::Right);
            let edge = column + usize::from(is_right);
            self.starts.get(edge) == wider.starts.get(edge)
        })
    }

    pub fn lay_out<S: Sink>(&mut self, block: &Block, out: &mut RowWriter<S>) {
        let Kind::Cells { cells, has_line_feeds } = &block.kind else { return };
        if !out.parsed.shows(block.range.clone()) {
            return;
        }
        let text = out.parsed.text.as_str();
        let mut start = block.range.start;
        let ranges = out.parsed.cell_ends[cells.clone()]
            .iter()
            .map(|&end| std::mem::replace(&mut start, end)..end - 1);
        self.remaining.extend(ranges.enumerate().filter(|(_, range)| !range.is_empty()));
        loop {
            let mut reached = 0;
            self.remaining.retain_mut(|(column, rest)| {
                let mut line = &text[rest.clone()];
                if *has_line_feeds && let Some(len) = scan::find_any(line.as_bytes(), b"\n") {
                    line = &line[..len];
                }
                let (len, next) = first_row(line, self.widest, self.wrap);
                if S::DRAWS && len > 0 {
                    let width = cells::width(&line[..len]);
                    let wanted = match self.columns.aligns.get(*column) {
                        Some(Align::Right) => self.starts[*column + 1].saturating_sub(GAP + width),
                        _ => 0,
                    };
                    let least = if reached > 0 { reached + GAP } else { 0 };
                    let at = wanted.max(self.starts[*column]).max(least);
                    out.sink.part(Part::Repeat(" ", at - reached, Style::PLAIN));
                    out.sink.part(Part::Text(rest.start..rest.start + len));
                    reached = at + width;
                }
                rest.start += next + usize::from(next == line.len());
                rest.start < rest.end
            });
            out.end_row(block.line, block.range.start);
            if self.columns.joins_lines && self.wrap == Wrap::None {
                self.remaining.clear();
            }
            if self.remaining.is_empty() {
                return;
            }
        }
    }
}
