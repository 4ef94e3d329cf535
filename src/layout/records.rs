//! A table that has no room for its columns: each row is a record, and each value has its header
//! beside it or above it.

use std::ops::Range;

use super::blocks::RowWriter;
use super::table::{LONG_WORD_WIDTH, PROSE_WIDTH, take_row};
use super::{Part, Sink, Wrap};
use crate::format::{Block, Kind, Role, TableShape};
use crate::text::{Style, cells};

const BAR: &str = " │ ";
const BAR_WIDTH: usize = 3;
const INDENT: usize = 2;

/// The layout of a table as records.
pub struct Records<'a> {
    shape: &'a TableShape,
    room: usize,
    wrap: Wrap,
    /// The cells that headers take, if there is room for them beside the values.
    label_width: Option<usize>,
}

impl<'a> Records<'a> {
    pub fn new(shape: &'a TableShape, text: &str, room: usize, wrap: Wrap) -> Records<'a> {
        let labels = shape.labels.iter().flat_map(|label| text[label.clone()].lines());
        let label_width = labels.map(cells::width).max().filter(|widest| {
            let widest_of =
                |widths: &[usize], cap: usize| widths.iter().max().map_or(0, |w| cap.min(*w));
            let least = widest_of(&shape.longest_words, LONG_WORD_WIDTH);
            widest + BAR_WIDTH + least.max(widest_of(&shape.needs, PROSE_WIDTH)).max(2) <= room
        });
        Records { shape, room, wrap, label_width }
    }

    pub fn lay_out<S: Sink>(&self, block: &Block, out: &mut RowWriter<S>) {
        let is_filtered = out.parsed.shown.is_some();
        let (cells, is_header) = match &block.kind {
            Kind::TableRow { cells, role, .. } => {
                (cells.clone(), *role == Role::Header && !self.shape.labels.is_empty())
            }
            _ => (0..0, false),
        };
        if is_filtered && !out.parsed.shows(block.range.clone()) || is_header && !is_filtered {
            return;
        }
        if !is_filtered {
            let ([_, line, ..], style) = self.shape.style.under_header;
            out.start_row();
            out.sink.part(Part::Repeat(line, self.room, style));
            out.end_border(block);
        }
        let labels = if is_header || cells.is_empty() { &[][..] } else { &self.shape.labels };
        let mut start = block.range.start;
        let ends = &out.parsed.cell_ends[cells];
        for column in 0..ends.len().max(labels.len()) {
            let value = ends.get(column).map(|&end| std::mem::replace(&mut start, end)..end - 1);
            let (label, value) = (labels.get(column).cloned(), value.filter(|v| !v.is_empty()));
            match self.label_width {
                Some(width) if !is_header => {
                    self.label_beside_value(label, value, width, block, out)
                }
                _ => {
                    let indent =
                        if label.is_some() && self.room >= INDENT + 2 { INDENT } else { 0 };
                    self.rows_of(label.filter(|label| !label.is_empty()), 0, block, out);
                    self.rows_of(value, indent, block, out);
                }
            }
        }
    }

    fn label_beside_value<S: Sink>(
        &self,
        mut label: Option<Range<usize>>,
        mut value: Option<Range<usize>>,
        label_width: usize,
        block: &Block,
        out: &mut RowWriter<S>,
    ) {
        let text = out.parsed.text.as_str();
        while label.is_some() || value.is_some() {
            let name = take_row(text, &mut label, label_width, self.wrap);
            let shown = take_row(text, &mut value, self.room - label_width - BAR_WIDTH, self.wrap);
            let spare = label_width.saturating_sub(cells::width(&text[name.clone()]));
            let bar = if shown.is_empty() { BAR.trim_end() } else { BAR };
            out.start_row();
            out.sink.part(Part::Text(name));
            out.sink.part(Part::Repeat(" ", spare, Style::PLAIN));
            out.sink.part(Part::Repeat(bar, 1, self.shape.style.bar_style));
            out.sink.part(Part::Text(shown));
            out.end_row(block.line, block.range.start);
        }
    }

    fn rows_of<S: Sink>(
        &self,
        mut cell: Option<Range<usize>>,
        indent: usize,
        block: &Block,
        out: &mut RowWriter<S>,
    ) {
        while cell.is_some() {
            let shown =
                take_row(out.parsed.text.as_str(), &mut cell, self.room - indent, self.wrap);
            out.start_row();
            out.sink.part(Part::Repeat(" ", indent, Style::PLAIN));
            out.sink.part(Part::Text(shown));
            out.end_row(block.line, block.range.start);
        }
    }
}
