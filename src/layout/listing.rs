//! Code blocks in prose. They are indented, with an arrow before each continuation row, which
//! keeps its line's own indent.

use super::blocks::RowWriter;
use super::wrap::first_row;
use super::{Part, Sink, Wrap};
use crate::format::Block;
use crate::text::{scan, theme};

const INDENT: usize = 2;
const CONTINUED: Part = Part::Repeat("↳ ", 1, theme::MUTED.bg(theme::CODE_SHADE));

pub fn lay_out<S: Sink>(block: &Block, width: usize, is_wrapped: bool, out: &mut RowWriter<S>) {
    let text = out.parsed.text.as_str();
    let wrap = if is_wrapped { out.layout.wrap } else { Wrap::None };
    // Any character fits in two cells.
    let indent = if width >= INDENT + 2 { INDENT } else { 0 };
    let mut next_line = block.range.start;
    for (index, line) in scan::lines(&text[block.range.clone()]).enumerate() {
        let line_start = next_line;
        next_line += line.len();
        if !out.parsed.shows(line_start..next_line) {
            continue;
        }
        let (mut start, end) = (line_start, line_start + line.trim_end_matches('\n').len());
        let own_indent = (line.len() - line.trim_start_matches(' ').len())
            .min((width - indent).saturating_sub(2) / 2);
        loop {
            let hang = if start == line_start { 0 } else { own_indent };
            let (len, next) = first_row(&text[start..end], width - indent - hang, wrap);
            out.start_row();
            out.sink.part(Part::Pad(0, theme::CODE_BLOCK));
            if len > 0 && indent > 0 {
                let blank = Part::Repeat(" ", indent, theme::CODE_BLOCK);
                out.sink.part(if start == line_start { blank } else { CONTINUED });
            }
            if len > 0 && hang > 0 {
                out.sink.part(Part::Repeat(" ", hang, theme::CODE_BLOCK));
            }
            out.sink.part(Part::Text(start..start + len));
            out.end_row(block.line + index, start);
            start += next;
            if start >= end {
                break;
            }
        }
    }
}
