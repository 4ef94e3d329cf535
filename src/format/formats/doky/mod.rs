//! doky: plain text with `@{commands}@`, code between backticks, and tables.

mod code;
mod command;
mod inline;
mod parse;
mod table;
mod table_rows;
mod tokens;

use std::sync::Arc;

use memchr::memmem;

pub use command::{BEGIN_TABLE, END_TABLE, ITEMS, Instruction, nearest_item};

use crate::format::model::chunk::{self, Checkpoint, Chunk, Cut};
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::Builder;
use crate::format::parser::{Chunking, Format, FormatInfo};
use crate::format::shared::{byte_scan, underlines};
use crate::format::{
    FormatState, Heading, Language, ParsedChunk, Parser, Sample, TableShape, escape,
};
use crate::text::{Controls, Pen, Tabs, stand_in};
use command::Item;
use tokens::{CommandReader, FENCE, Lexer, Mode, Token};

/// How much of a file is searched for doky markup. With none there, the file is plain text.
const DETECTION_BYTES: usize = 1 << 20;
/// A block's widths come from this much of it, so that no block has to be read to its end first.
const MEASURED_BYTES: usize = 128 << 10;

/// A block that continues in the next chunk.
#[derive(Clone, Debug, PartialEq)]
pub enum OpenBlock {
    /// Code on a line that was cut before its end.
    InlineCode,
    Code(Arc<CodeShape>),
    Table(Arc<TableShape>, table::NextRow),
}

/// The width and language of a code block, which all its chunks share.
#[derive(Debug, PartialEq)]
pub struct CodeShape {
    width: usize,
    language: Option<Language>,
}

pub struct Doky;

impl Format for Doky {
    fn info(&self) -> &FormatInfo {
        &FormatInfo {
            names: &["doky", "doxy"],
            extensions: &["doky", "doxy"],
            chunking: Chunking::Sequential(32 << 10),
            is_reflowed: false,
            controls: Controls::Obeyed,
            tabs: Some(Tabs::Spaces(4)),
            reads_stand_ins: true,
        }
    }

    fn cut(
        &self,
        parser: &Parser,
        at: &mut Checkpoint,
        bytes: &[u8],
        target: usize,
    ) -> Option<Cut> {
        cut(parser, at, bytes, target)
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        parse::parse(parser, chunk, builder);
    }

    fn fidelity(&self, parser: &Parser, chunk: &Chunk) -> Fidelity {
        let is_prose = !parser.options.patterns && chunk.start.open.is_empty();
        if is_prose { byte_scan::fidelity(chunk.bytes, true) } else { Fidelity::Unknown }
    }

    fn headings(&self, _: &Parser, passage: &ParsedChunk) -> Vec<Heading> {
        underlines::headings(passage)
    }

    fn value_escape(&self) -> fn(&str) -> String {
        escape::hide_from_doky
    }
}

/// Whether a document has markup that is specific to doky. Code fences are common elsewhere, so
/// they count only with `counts_fences`.
pub fn is_in(sample: &mut dyn Sample, counts_fences: bool) -> bool {
    let head = sample.head(DETECTION_BYTES);
    let (mut commands, mut items) = (CommandReader::default(), Vec::new());
    let is_known = |item: &Item| match item {
        Item::Unknown(name) => [BEGIN_TABLE, END_TABLE]
            .iter()
            .any(|mark| head[name.clone()].eq_ignore_ascii_case(mark.as_bytes())),
        Item::Known(_) | Item::Text(_) => true,
    };
    memmem::find_iter(head, b"@{")
        .any(|at| commands.read(head, at, &mut items).is_some() && items.iter().any(is_known))
        || counts_fences && memmem::find(head, FENCE).is_some()
        || stand_in::is_in(head)
}

fn mode(block: Option<&OpenBlock>) -> Mode {
    match block {
        None => Mode::Prose,
        Some(OpenBlock::InlineCode) => Mode::InlineCode,
        Some(OpenBlock::Code(_)) => Mode::Code,
        Some(OpenBlock::Table(..)) => Mode::Table,
    }
}

/// Finds the chunk's end and brings `state` there, reading only the marks on the way.
fn cut(parser: &Parser, state: &mut Checkpoint, bytes: &[u8], target: usize) -> Option<Cut> {
    let mut cut = chunk::cut_at_line(bytes, target)?;
    if cut.overlap == 0 {
        cut.len += underlines::underline_len(&bytes[cut.len..]);
        if state.open.is_empty() && byte_scan::is_verbatim(&bytes[..cut.len], true) {
            return Some(cut);
        }
    }
    let mut pen = Pen::new(state.style);
    let has_escapes = memchr::memchr(0x1b, &bytes[..cut.len]).is_some();
    let mut last_block = None;
    let mut lexer = Lexer::new(&bytes[..cut.len], mode(state.open.get()), state.is_mid_line);
    while let Some(token) = lexer.next() {
        match token {
            Token::Text(range) if has_escapes => pen.skim(&bytes[range]),
            Token::Command(_) => {
                for item in &lexer.items {
                    match item {
                        Item::Known(instruction) => {
                            pen.style = instruction.restyle(pen.style, pen.base)
                        }
                        Item::Text(range) if has_escapes => pen.skim(&bytes[range.clone()]),
                        Item::Text(_) | Item::Unknown(_) => {}
                    }
                }
            }
            Token::Code(block) | Token::Table(block) => last_block = Some(block),
            Token::Text(_) | Token::InlineCode(_) | Token::Unclosed(_) => {}
        }
    }
    let is_new = last_block.as_ref().is_some_and(|block| block.mark.is_some());
    let open = match (lexer.mode, last_block, state.open.get()) {
        (Mode::InlineCode, ..) => Some(OpenBlock::InlineCode),
        (Mode::Code, _, Some(code @ OpenBlock::Code(_))) if !is_new => Some(code.clone()),
        (Mode::Code, Some(block), _) => {
            let (language, start) = code::code_start(bytes, &block);
            let body = measured_part(&bytes[start..], Mode::Code)?;
            let width = code::code_width(parser, &chunk::decode(body));
            Some(OpenBlock::Code(Arc::new(CodeShape { width, language })))
        }
        (Mode::Table, Some(block), open) => {
            let (shape, next_row) = match open {
                Some(OpenBlock::Table(shape, next_row)) if !is_new => (shape.clone(), *next_row),
                _ => {
                    let body = measured_part(&bytes[block.body.start..], Mode::Table)?;
                    (table_rows::measure(parser, &chunk::decode(body)), table::NextRow::default())
                }
            };
            // A piece of a table row is laid out as a row of its own.
            cut.overlap = 0;
            Some(OpenBlock::Table(shape, next_row.after(&chunk::decode(&bytes[block.body]))))
        }
        _ => None,
    };
    state.style = pen.style;
    state.open = open.map_or(FormatState::EMPTY, FormatState::new);
    Some(cut)
}

/// The part of the block starting `bytes` that is measured; `None` while it is still arriving.
fn measured_part(bytes: &[u8], mode: Mode) -> Option<&[u8]> {
    let seen = &bytes[..bytes.len().min(MEASURED_BYTES)];
    let (Token::Code(block) | Token::Table(block)) = Lexer::new(seen, mode, false).next()? else {
        return None;
    };
    (block.is_closed || seen.len() == MEASURED_BYTES).then(|| &seen[block.body])
}
