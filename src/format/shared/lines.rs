//! What the formats that show a source line as a line have in common.
//!
//! Their sources are divided into cells of equal size, and each cell has at most one cut, which
//! depends on no byte before the cell. So a cut can be found anywhere with nothing else read.

use memchr::memchr;

use super::{byte_scan, patterns, underlines};
use crate::format::model::chunk::{self, Checkpoint, Chunk, Cut, MAX_LINE_BYTES, OVERLAP_BYTES};
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::{Builder, Kind, Margin};
use crate::format::model::state::FormatState;
use crate::text::{Controls, Pen, StyledText, Writer, scan};

pub const CELL_BYTES: usize = 64 << 10;
/// A line that is redrawn is carried over a cut if it is no longer than this.
const MAX_REDRAWN_BYTES: usize = 4 << 10;

/// A progress bar as it stood at a carriage return where its line was cut.
#[derive(Debug, PartialEq)]
struct Redrawn(StyledText);

/// Finds the cut in the first cell that has one, from the cell that starts at `target`.
/// `new_writer` makes the format's writer, given a capacity.
pub fn cut(
    state: &mut Checkpoint,
    bytes: &[u8],
    target: usize,
    controls: Controls,
    new_writer: impl Fn(usize) -> Writer,
) -> Option<Cut> {
    let mut cut = find_cut(bytes, target)?;
    let mut open = FormatState::EMPTY;
    if controls == Controls::Obeyed
        && let Some(at) = memchr(b'\r', &bytes[cut.len..][..cut.overlap])
    {
        cut = Cut { len: cut.len + at, overlap: 0 };
        open = last_line(state, &bytes[..cut.len], new_writer).map_or(open, FormatState::new);
    }
    if controls.lets_styles_pass() {
        let mut pen = Pen::new(state.style);
        pen.skim(&bytes[..cut.len]);
        state.style = controls.allowed(pen.style);
    }
    state.open = open;
    Some(cut)
}

fn find_cut(bytes: &[u8], mut cell: usize) -> Option<Cut> {
    let reach = MAX_LINE_BYTES + OVERLAP_BYTES;
    // A line that starts just where the cell does is the cell's.
    let rest = bytes.get(cell - 1..)?;
    let Some(at) = memchr(b'\n', &rest[..rest.len().min(reach)]) else {
        rest.get(reach - 1)?;
        let len = chunk::cut_in_line(&bytes[..cell + OVERLAP_BYTES / 2 + 1]);
        let overlap = chunk::cut_in_line(&bytes[..cell + 3 * OVERLAP_BYTES / 2 + 1]) - len;
        return Some(Cut { len, overlap });
    };
    let len = cell + at;
    cell += at / CELL_BYTES * CELL_BYTES;
    let underlined = len + underlines::underline_len(&bytes[len..]);
    Some(Cut { len: if underlined < cell + CELL_BYTES { underlined } else { len }, overlap: 0 })
}

fn last_line(
    start: &Checkpoint,
    bytes: &[u8],
    new_writer: impl Fn(usize) -> Writer,
) -> Option<Redrawn> {
    let (before, line) = bytes.split_at(scan::last_line_start(bytes));
    let mut writer = new_writer(line.len());
    writer.pen.style = start.style;
    writer.pen.skim(before);
    if let (Some(Redrawn(earlier)), []) = (start.open.get(), before) {
        writer.resume_line(earlier);
    }
    writer.write(&chunk::decode(line));
    writer.take_line(MAX_REDRAWN_BYTES).map(Redrawn)
}

pub fn fidelity(chunk: &Chunk, controls: Controls) -> Fidelity {
    if chunk.start.open.is_empty() {
        fidelity_of_bytes(chunk.bytes, controls)
    } else {
        Fidelity::Unknown
    }
}

pub fn fidelity_of_bytes(bytes: &[u8], controls: Controls) -> Fidelity {
    if controls.names_an_override_in(bytes) {
        Fidelity::Unknown
    } else {
        byte_scan::fidelity(bytes, false)
    }
}

pub fn is_clean(bytes: &[u8], controls: Controls) -> bool {
    byte_scan::is_verbatim(bytes, false) && !controls.names_an_override_in(bytes)
}

pub fn parse(chunk: &Chunk, builder: &mut Builder, has_patterns: bool) {
    let redrawn: Option<&Redrawn> = chunk.start.open.get();
    builder.parsed.starts_mid_line &= redrawn.is_none();
    builder.writer.is_input_clean = is_clean(chunk.bytes, builder.writer.controls);
    // The source line on which the pending block began.
    let mut block_line = 0;
    for (index, piece) in chunk.pieces().into_iter().enumerate() {
        if index == 2 && chunk.end.is_some_and(|end| end.is_mid_line && end.overlap == 0) {
            // The next chunk goes on with it.
            builder.writer.take_line(MAX_REDRAWN_BYTES);
        }
        builder.parsed.own_len = builder.offset();
        builder.writer.restart_columns();
        if let (1, Some(Redrawn(earlier))) = (index, redrawn) {
            builder.writer.resume_line(earlier);
        }
        let text = chunk::decode(piece);
        if !has_patterns {
            builder.writer.write(&text);
            continue;
        }
        for (number, line) in text.split_inclusive('\n').enumerate() {
            let is_whole = index == 1
                && (number > 0 || !chunk.start.is_mid_line)
                && (line.ends_with('\n') || chunk.end.is_none());
            let rule = if is_whole { patterns::rule(line) } else { None };
            let Some(rule) = rule else {
                builder.writer.write(&patterns::replace(line));
                continue;
            };
            builder.end_block(Kind::Lines, block_line, Margin::default());
            builder.writer.write(&rule);
            builder.writer.end_line();
            builder.end_block(Kind::Rule, number, Margin::default());
            block_line = number + 1;
        }
    }
    let ends_in_rule = block_line > 0 && block_line > chunk::count_lines(chunk.bytes);
    if chunk.ends_unterminated() && !ends_in_rule {
        builder.writer.end_line();
    }
    builder.end_block(Kind::Lines, block_line, Margin::default());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_is_cut_after_its_first_line_feed_and_any_underline() {
        let len = |text: &str, cell| find_cut(text.as_bytes(), cell).map(|cut| cut.len);
        assert_eq!(len("ab\ncd\nef", 3), Some(3));
        assert_eq!(len("ab\ncd\nef", 4), Some(6));
        assert_eq!(len("ab\ncd\nef", 7), None);
        assert_eq!(len("Title\n=====\ntext", 2), Some(12));
    }

    #[test]
    fn only_a_long_line_is_cut_within_and_then_between_characters() {
        let whole = format!("{}\n", "x".repeat(MAX_LINE_BYTES));
        assert_eq!(find_cut(whole.as_bytes(), 1), Some(Cut { len: whole.len(), overlap: 0 }));
        let Cut { len, overlap } = find_cut("界".repeat(MAX_LINE_BYTES).as_bytes(), 10).unwrap();
        assert!(len >= 10 && len.is_multiple_of(3) && overlap > 0 && overlap.is_multiple_of(3));
    }
}
