//! JSON's tokens as coloured rows: indented, or on the lines that they have.

use std::ops::{ControlFlow, Range};

use super::walk::{MAX_DEPTH, Token, Visitor};
use crate::format::model::chunk::count_lines;
use crate::format::model::parsed_chunk::{Anchor, Builder, Kind, Margin};
use crate::format::record::cut::{put, put_own};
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
        Token::Key => const { Style::PLAIN.fg(theme::BLUE) },
        Token::String => const { Style::PLAIN.fg(theme::GREEN) },
        Token::Number | Token::Literal => const { Style::PLAIN.fg(theme::RED) },
        Token::Comment => Style::PLAIN.with(Attribute::Dim).with(Attribute::Italic),
        Token::Junk => Style::PLAIN.with(Attribute::Underline),
        _ => Style::PLAIN,
    }
}

pub struct RowWriter<'a, 'b> {
    pub builder: &'b mut Builder,
    /// The piece of the chunk that is being walked, and where in the chunk it starts.
    pub piece: (&'a str, usize),
    pub keeps_lines: bool,
    pub has_styles: bool,
    /// Tokens of the piece that are yet to be written. Several of one style are copied as one.
    pub held: (Range<usize>, Style),
    pub is_row_open: bool,
    /// The source line of the pending block, and the one that has been reached.
    pub lines: (usize, usize),
    pub fault: Option<(usize, &'static str)>,
}

impl RowWriter<'_, '_> {
    #[inline(always)]
    pub fn write_held(&mut self) {
        let (range, style) = (std::mem::take(&mut self.held.0), self.held.1);
        match self.builder.writer.is_input_clean {
            _ if range.is_empty() => {}
            // Going through the pen would stall the processor on each token.
            true => put_own(self.builder, &self.piece.0[range], style),
            false => put(self.builder, &self.piece.0[range], style),
        }
    }

    pub fn end_block(&mut self) {
        let kind = if self.keeps_lines { Kind::Lines } else { Kind::Unfolded };
        self.builder.end_block(kind, self.lines.0, Margin::default());
        self.lines.0 = self.lines.1;
    }
}

impl Visitor for RowWriter<'_, '_> {
    #[inline(always)]
    fn row(&mut self, at: usize, depth: usize) -> ControlFlow<()> {
        if self.keeps_lines {
            return ControlFlow::Continue(());
        }
        self.write_held();
        let mut from = usize::from(!std::mem::replace(&mut self.is_row_open, true));
        if self.lines.0 != self.lines.1 {
            put_own(self.builder, &BREAK[from..1], Style::PLAIN);
            self.end_block();
            from = 1;
        }
        let text = (self.builder.offset() + 1 - from) as u32;
        self.builder.parsed.anchors.push(Anchor { text, source: (self.piece.1 + at) as u32 });
        put_own(self.builder, &BREAK[from..1 + 2 * depth], Style::PLAIN);
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn token(&mut self, token: Token, range: Range<usize>, is_spaced: bool) -> ControlFlow<()> {
        if !self.keeps_lines {
            if token == Token::Blank {
                self.lines.1 += count_lines(self.piece.0[range].as_bytes());
                return ControlFlow::Continue(());
            } else if is_spaced {
                self.write_held();
                put_own(self.builder, " ", Style::PLAIN);
            }
        }
        let style = if self.has_styles { style_of(token) } else { Style::PLAIN };
        if self.held.0.end == range.start && (!self.has_styles || self.held.1 == style) {
            self.held.0.end = range.end;
        } else {
            self.write_held();
            self.held = (range, style);
        }
        ControlFlow::Continue(())
    }

    fn fault(&mut self, at: usize, cause: &'static str) {
        self.fault = Some((self.piece.1 + at, cause));
    }
}
