//! Parsing that the data formats share. A record is never cut, unless it is so long that it is
//! shown as source.

use std::ops::ControlFlow;

use crate::format::Parser;
use crate::format::model::chunk::{self, Chunk, MAX_LINE_BYTES};
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::{Builder, Kind, Margin};
use crate::format::record::Schema;
use crate::format::record::walk::{EntryKind, Walk, Walker};
use crate::format::shared::lines;
use crate::text::{Controls, Style, scan};

/// A longer record is shown as source, and no condition hides it.
pub const MAX_RECORD_BYTES: usize = MAX_LINE_BYTES;

/// Writes the pieces of cut lines at the chunk's ends as source, and gives the whole lines between
/// them to `write`, with the number of the first.
pub fn parse(
    parser: &Parser,
    chunk: &Chunk,
    builder: &mut Builder,
    write: impl FnOnce(&mut Builder, &[u8], usize),
) {
    builder.writer.is_input_clean = lines::is_clean(chunk.bytes, Controls::Source);
    let [head, middle, beyond] = chunk.pieces();
    let [first, whole, last] = split_at_whole_lines(chunk, middle);
    let is_cut = chunk.end.is_some_and(|end| end.is_mid_line);
    let piece = |builder: &mut Builder, bytes| {
        builder.writer.restart_columns();
        write_text(builder, &chunk::decode(bytes), Style::PLAIN);
    };
    piece(builder, head);
    piece(builder, first);
    let has_first_ended = !chunk.start.is_mid_line || first.ends_with(b"\n");
    if has_first_ended {
        builder.end_block(Kind::Lines, 0, Margin::default());
        write(builder, whole, usize::from(chunk.start.is_mid_line));
        piece(builder, last);
    } else if chunk.end.is_none() {
        builder.writer.end_line();
    }
    builder.parsed.own_len = builder.offset();
    piece(builder, beyond);
    let line = if is_cut { chunk::count_lines(middle) } else { 0 };
    builder.end_block(Kind::Lines, line, Margin::default());
    parser.highlight_as(builder, || parser.format.language());
}

/// Passes on the pieces of cut lines at the chunk's ends, and gives the whole lines between them to
/// `walk_lines`.
pub fn walk<S: Schema>(
    parser: &Parser,
    schema: &S,
    chunk: &Chunk,
    walk: Walk,
    walk_lines: impl FnOnce(&mut Walker<S::Key>, &[u8]) -> ControlFlow<()>,
) {
    let [head, middle, _] = chunk.pieces();
    let [first, whole, last] = split_at_whole_lines(chunk, middle);
    let own = &chunk.bytes[..head.len() + middle.len()];
    let walk = Walk { names: walk.names, visit: walk.visit };
    let mut walker = Walker::new(schema, &parser.options.query, own, walk);
    if walker.bytes(EntryKind::Continued, head.len() + first.len()).is_continue()
        && walk_lines(&mut walker, whole).is_continue()
    {
        let _ = walker.bytes(EntryKind::TooLong, last.len());
    }
}

/// Splits the chunk's `middle` piece into the end of a cut line, whole lines, and the start of
/// another cut line.
fn split_at_whole_lines<'a>(chunk: &Chunk, middle: &'a [u8]) -> [&'a [u8]; 3] {
    let first_len = if chunk.start.is_mid_line {
        memchr::memchr(b'\n', middle).map_or(middle.len(), |at| at + 1)
    } else {
        0
    };
    let (first, rest) = middle.split_at(first_len);
    let is_cut = chunk.end.is_some_and(|end| end.is_mid_line);
    let (whole, last) =
        rest.split_at(if is_cut { scan::last_line_start(rest) } else { rest.len() });
    [first, whole, last]
}

/// Writes text from the document, with its control characters made visible.
#[inline(always)]
pub fn write_text(builder: &mut Builder, text: &str, style: Style) {
    builder.writer.pen.style = style;
    builder.writer.write(text);
}

/// Writes text that is known to be safe, such as the format's own punctuation.
#[inline(always)]
pub fn write_raw(builder: &mut Builder, text: &str, style: Style) {
    builder.writer.text().push(text, style);
}

/// Writes whole lines as they are, as a block. The last may lack its line feed.
pub fn write_source(builder: &mut Builder, text: &str, line: usize) {
    write_text(builder, text, Style::PLAIN);
    if !text.ends_with('\n') {
        builder.writer.end_line();
    }
    builder.end_block(Kind::Lines, line, Margin::default());
}

/// The fidelity of a format that rearranges words. Control characters make it unknown, since most
/// are shown as letters.
pub fn fidelity(chunk: &Chunk, may_be_added: fn(&str) -> bool) -> Fidelity {
    match lines::fidelity_of_bytes(chunk.bytes, Controls::Source) {
        Fidelity::Unknown => Fidelity::Unknown,
        _ => Fidelity::Reworded(may_be_added),
    }
}
