//! Code blocks in prose. They are indented, with an arrow before each continuation row.

use super::blocks::RowPen;
use super::wrap::first_row;
use super::{Part, Sink, Wrap};
use crate::format::Block;
use crate::text::{Attribute, Style, scan};

const INDENT: usize = 2;
const CONTINUED: Part = Part::Repeat("↳ ", 1, Style::PLAIN.with(Attribute::Dim));

pub fn lay_out<S: Sink>(block: &Block, width: usize, is_wrapped: bool, pen: &mut RowPen<S>) {
    let text = pen.passage.text.as_str();
    let wrap = if is_wrapped { pen.layout.wrap } else { Wrap::None };
    // Any character fits in two cells.
    let indent = if width >= INDENT + 2 { INDENT } else { 0 };
    let mut next_line = block.range.start;
    for (index, line) in scan::lines(&text[block.range.clone()]).enumerate() {
        let line_start = next_line;
        next_line += line.len();
        if !pen.passage.shows(line_start..next_line) {
            continue;
        }
        let (mut start, end) = (line_start, line_start + line.trim_end_matches('\n').len());
        loop {
            let (len, next) = first_row(&text[start..end], width - indent, wrap);
            pen.start_row();
            if len > 0 && indent > 0 {
                let blank = Part::Repeat(" ", indent, Style::PLAIN);
                pen.sink.part(if start == line_start { blank } else { CONTINUED });
            }
            pen.sink.part(Part::Text(start..start + len));
            pen.end_row(block.line + index, start);
            start += next;
            if start >= end {
                break;
            }
        }
    }
}
