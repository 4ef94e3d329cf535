//! What the formats of records share. A record is never cut, unless it is so long that it is shown
//! as source.

use crate::format::Parser;
use crate::format::model::chunk::{self, Chunk, MAX_LINE_BYTES};
use crate::format::model::parsed_chunk::{Builder, Kind, Margin};
use crate::format::registry::Fidelity;
use crate::format::shared::lines;
use crate::text::{Controls, Style, scan};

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
    let first_len = match chunk.start.is_mid_line {
        true => memchr::memchr(b'\n', middle).map_or(middle.len(), |at| at + 1),
        false => 0,
    };
    let (first, rest) = middle.split_at(first_len);
    let is_cut = chunk.end.is_some_and(|end| end.is_mid_line);
    let (whole, last) =
        rest.split_at(if is_cut { scan::last_line_start(rest) } else { rest.len() });
    let piece = |builder: &mut Builder, bytes| {
        builder.writer.restart_columns();
        put(builder, &chunk::decode(bytes), Style::PLAIN);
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
    parser.color_as(builder, || parser.format.language);
}

/// Writes text from the document.
#[inline(always)]
pub fn put(builder: &mut Builder, text: &str, style: Style) {
    builder.writer.pen.style = style;
    builder.writer.write(text);
}

/// Writes signs of the format's own.
#[inline(always)]
pub fn put_own(builder: &mut Builder, text: &str, style: Style) {
    builder.writer.text().push(text, style);
}

/// Writes whole lines as they are, as a block. The last may lack its line feed.
pub fn put_source(builder: &mut Builder, text: &str, line: usize) {
    put(builder, text, Style::PLAIN);
    if !text.ends_with('\n') {
        builder.writer.end_line();
    }
    builder.end_block(Kind::Lines, line, Margin::default());
}

/// For a format that moves words about and names controls, which makes letters of most of them.
pub fn fidelity(chunk: &Chunk, is_made_up: fn(&str) -> bool) -> Fidelity {
    match lines::likeness_of_bytes(chunk.bytes, Controls::Source) {
        Fidelity::Unknown => Fidelity::Unknown,
        _ => Fidelity::Reworded(is_made_up),
    }
}
