//! JSON's tokens as coloured rows: indented, or on the lines that they have.

use std::ops::{ControlFlow, Range};

use super::walk::{MAX_DEPTH, Token, Visitor};
use crate::format::formats::records::{write_raw, write_text};
use crate::format::model::chunk::count_lines;
use crate::format::model::parsed_chunk::{Anchor, Builder, Kind, Margin};
use crate::text::{Attribute, Style, theme};

/// A line feed and the deepest indent.
const BREAK: &str = match str::from_utf8(
    &const {
        let mut bytes = [b' '; 1 + 2 * MAX_DEPTH];
        bytes[0] = b'\n';
        bytes
    },
) {
    Ok(text) => text,
    Err(_) => unreachable!(),
};

#[inline(always)]
fn style_of(token: Token) -> Style {
    match token {
        Token::Key => const { Style::PLAIN.fg(theme::KEY) },
        Token::String => const { Style::PLAIN.fg(theme::STRING) },
        Token::Number | Token::Literal => const { Style::PLAIN.fg(theme::CONSTANT) },
        Token::Comment => theme::COMMENT,
        Token::Junk => Style::PLAIN.with(Attribute::Underline),
        _ => Style::PLAIN,
    }
}

/// Writes the tokens that a walker visits as rows.
pub struct RowWriter<'a, 'b> {
    builder: &'b mut Builder,
    /// The piece of the chunk that is being walked, and where in the chunk it starts.
    piece: &'a str,
    piece_start: usize,
    keeps_lines: bool,
    has_styles: bool,
    /// Tokens of the piece that are yet to be written. Several of one style are copied as one.
    pending: Range<usize>,
    pending_style: Style,
    is_row_open: bool,
    /// The source line on which the unfinished block starts, and the one that has been reached.
    block_line: usize,
    line: usize,
    /// The offset in the chunk and the cause of the document's first error.
    error: Option<(usize, &'static str)>,
}

impl<'a, 'b> RowWriter<'a, 'b> {
    pub fn new(
        builder: &'b mut Builder,
        keeps_lines: bool,
        has_styles: bool,
        is_row_open: bool,
    ) -> RowWriter<'a, 'b> {
        RowWriter {
            builder,
            piece: "",
            piece_start: 0,
            keeps_lines,
            has_styles,
            pending: 0..0,
            pending_style: Style::PLAIN,
            is_row_open,
            block_line: 0,
            line: 0,
            error: None,
        }
    }

    /// Moves on to the chunk's next piece.
    pub fn start_piece(&mut self, piece: &'a str) {
        self.piece_start += self.piece.len();
        self.piece = piece;
        self.builder.parsed.own_len = self.builder.offset();
        self.builder.writer.restart_columns();
    }

    pub fn piece_start(&self) -> usize {
        self.piece_start
    }

    /// Writes the pending tokens, and returns the length of the text.
    pub fn offset(&mut self) -> usize {
        self.flush();
        self.builder.offset()
    }

    pub fn is_row_open(&self) -> bool {
        self.is_row_open
    }

    /// Ends the last block, and returns the error that was found, if any.
    pub fn finish(mut self, adds_line_feed: bool) -> Option<(usize, &'static str)> {
        if adds_line_feed {
            write_raw(self.builder, "\n", Style::PLAIN);
        }
        self.end_block();
        self.error
    }

    /// Writes the pending tokens.
    #[inline(always)]
    pub fn flush(&mut self) {
        let range = std::mem::take(&mut self.pending);
        if range.is_empty() {
            return;
        }
        if self.builder.writer.is_input_clean {
            // Going through the pen would stall the processor on each token.
            write_raw(self.builder, &self.piece[range], self.pending_style);
        } else {
            write_text(self.builder, &self.piece[range], self.pending_style);
        }
    }

    fn end_block(&mut self) {
        let kind = if self.keeps_lines { Kind::Lines } else { Kind::Unfolded };
        self.builder.end_block(kind, self.block_line, Margin::default());
        self.block_line = self.line;
    }
}

impl Visitor for RowWriter<'_, '_> {
    #[inline(always)]
    fn row(&mut self, at: usize, depth: usize) -> ControlFlow<()> {
        if self.keeps_lines {
            return ControlFlow::Continue(());
        }
        self.flush();
        let mut from = usize::from(!std::mem::replace(&mut self.is_row_open, true));
        if self.block_line != self.line {
            write_raw(self.builder, &BREAK[from..1], Style::PLAIN);
            self.end_block();
            from = 1;
        }
        let text = (self.builder.offset() + 1 - from) as u32;
        self.builder.parsed.anchors.push(Anchor { text, source: (self.piece_start + at) as u32 });
        write_raw(self.builder, &BREAK[from..1 + 2 * depth], Style::PLAIN);
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn token(&mut self, token: Token, range: Range<usize>, is_spaced: bool) -> ControlFlow<()> {
        if !self.keeps_lines {
            if token == Token::Blank {
                self.line += count_lines(self.piece[range].as_bytes());
                return ControlFlow::Continue(());
            } else if is_spaced {
                self.flush();
                write_raw(self.builder, " ", Style::PLAIN);
            }
        }
        let style = if self.has_styles { style_of(token) } else { Style::PLAIN };
        if self.pending.end == range.start && (!self.has_styles || self.pending_style == style) {
            self.pending.end = range.end;
        } else {
            self.flush();
            self.pending = range;
            self.pending_style = style;
        }
        ControlFlow::Continue(())
    }

    fn error(&mut self, at: usize, cause: &'static str) {
        self.error = Some((self.piece_start + at, cause));
    }
}
