//! doky: plain text with `@{commands}@`, code between backticks, and tables.

mod command;
mod headings;
mod parse;
mod patterns;
mod table;
mod tokens;

use std::sync::Arc;

pub use command::{Action, BEGIN_TABLE, END_TABLE, ITEMS, nearest_item};
pub use headings::headings;
pub use parse::{CODE_STYLE, parse};
pub use patterns::SIGNS;
pub use table::HEADER_STYLE;

use super::chunk::{self, Checkpoint, Cut, Open};
use super::{Language, Parser, TableShape, survey};
use crate::text::Pen;
use command::Item;
use tokens::{Inside, Token, Tokens};

/// A block's widths come from this much of it, so that no block has to be read to its end first.
const MEASURED_BYTES: usize = 128 << 10;

#[derive(Clone, Debug, PartialEq)]
pub enum OpenBlock {
    /// Code on a line that was cut before its end.
    InlineCode,
    Code(Arc<CodeShape>),
    Table(Arc<TableShape>, table::Progress),
}

#[derive(Debug, PartialEq)]
pub struct CodeShape {
    width: usize,
    language: Option<Language>,
}

fn open_block(state: &Checkpoint) -> Option<&OpenBlock> {
    match &state.open {
        Open::Doky(block) => Some(block),
        _ => None,
    }
}

fn inside(block: Option<&OpenBlock>) -> Inside {
    match block {
        None => Inside::Prose,
        Some(OpenBlock::InlineCode) => Inside::InlineCode,
        Some(OpenBlock::Code(_)) => Inside::Code,
        Some(OpenBlock::Table(..)) => Inside::Table,
    }
}

/// Finds the chunk's end and brings `state` there, reading only the marks on the way.
pub fn cut(parser: &Parser, state: &mut Checkpoint, bytes: &[u8], target: usize) -> Option<Cut> {
    let mut cut = chunk::cut_at_line(bytes, target)?;
    if cut.overlap == 0 {
        cut.len += headings::underline_len(&bytes[cut.len..]);
        state.ends_verbatim =
            state.open == Open::Nothing && survey::is_verbatim(&bytes[..cut.len], true);
        if state.ends_verbatim {
            return Some(cut);
        }
    }
    let mut pen = Pen::new(state.style);
    let has_escapes = memchr::memchr(0x1b, &bytes[..cut.len]).is_some();
    let mut last_block = None;
    let mut tokens = Tokens::new(&bytes[..cut.len], inside(open_block(state)), state.is_mid_line);
    while let Some(token) = tokens.next() {
        match token {
            Token::Text(range) if has_escapes => pen.skim(&bytes[range]),
            Token::Command(_) => {
                for item in &tokens.items {
                    match item {
                        Item::Known(action) => pen.style = action.restyle(pen.style, pen.base),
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
    let open = match (tokens.inside, last_block, open_block(state)) {
        (Inside::InlineCode, ..) => Some(OpenBlock::InlineCode),
        (Inside::Code, _, Some(code @ OpenBlock::Code(_))) if !is_new => Some(code.clone()),
        (Inside::Code, Some(block), _) => {
            let (language, start) = parse::code_start(bytes, &block);
            let body = measured_part(&bytes[start..], Inside::Code)?;
            let width = parse::code_width(parser, &chunk::decode(body));
            Some(OpenBlock::Code(Arc::new(CodeShape { width, language })))
        }
        (Inside::Table, Some(block), open) => {
            let (shape, progress) = match open {
                Some(OpenBlock::Table(shape, progress)) if !is_new => (shape.clone(), *progress),
                _ => {
                    let body = measured_part(&bytes[block.body.start..], Inside::Table)?;
                    (table::measure(parser, &chunk::decode(body)), table::Progress::default())
                }
            };
            // A piece of a table row is laid out as a row of its own.
            cut.overlap = 0;
            Some(OpenBlock::Table(shape, progress.after(&chunk::decode(&bytes[block.body]))))
        }
        _ => None,
    };
    state.style = pen.style;
    state.open = open.map_or(Open::Nothing, Open::Doky);
    Some(cut)
}

/// The part of the block starting `bytes` that is measured; `None` while it is still arriving.
fn measured_part(bytes: &[u8], inside: Inside) -> Option<&[u8]> {
    let seen = &bytes[..bytes.len().min(MEASURED_BYTES)];
    let (Token::Code(block) | Token::Table(block)) = Tokens::new(seen, inside, false).next()?
    else {
        return None;
    };
    (block.is_closed || seen.len() == MEASURED_BYTES).then(|| &seen[block.body])
}
