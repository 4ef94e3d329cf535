//! Text and source code: lines as they are, with terminal output honoured.

use super::chunk::{self, Checkpoint, Chunk, Cut};
use super::passage::{Builder, CodeRange, Kind, Margin};
use super::{Format, Parser, highlight, survey};
use crate::text::{Controls, Pen};

pub fn cut(parser: &Parser, state: &mut Checkpoint, bytes: &[u8], target: usize) -> Option<Cut> {
    let cut = chunk::cut_at_line(bytes, target)?;
    state.ends_verbatim = cut.overlap == 0 && survey::is_verbatim(&bytes[..cut.len], false);
    if parser.controls == Controls::Obeyed && !state.ends_verbatim {
        let mut pen = Pen::new(state.style);
        pen.skim(&bytes[..cut.len]);
        state.style = pen.style;
    }
    Some(cut)
}

pub fn parse(parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
    for piece in chunk.pieces() {
        builder.passage.own_len = builder.offset();
        builder.writer.restart_columns();
        builder.writer.write(&chunk::decode(piece));
    }
    if chunk.ends_unterminated() {
        builder.writer.end_line();
    }
    finish(parser, chunk, builder);
}

/// Makes a block of the lines written.
pub fn finish(parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
    if let Format::Code(language) = parser.format
        && chunk.start.offset < highlight::MAX_SOURCE_BYTES as u64
    {
        let range = 0..builder.offset();
        builder.passage.code.push(CodeRange { range, language });
    }
    builder.end_block(Kind::Lines, 0, Margin::default());
}
