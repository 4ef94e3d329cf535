//! The doky parser's main loop, which turns tokens into a parsed chunk.

use std::ops::Range;

use super::command::Item;
use super::tokens::{FENCE, Lexer, Mode, Token};
use super::{OpenBlock, mode};
use crate::format::model::chunk::{self, Chunk};
use crate::format::model::parsed_chunk::{Builder, Diagnostic, Margin};
use crate::format::shared::{byte_scan, patterns};
use crate::format::{DiagnosticKind, Kind, Parser};
use crate::text::scan;

pub fn parse(parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
    let mut reader = Reader::new(parser, builder, chunk.start.open.get().cloned());
    reader.open_at_end = chunk.end.and_then(|end| end.open.get());
    let mut mode = mode(reader.open.as_ref());
    let mut is_mid_line = chunk.start.is_mid_line;
    reader.builder.writer.is_input_clean = byte_scan::is_verbatim(chunk.bytes, false);
    let mut own_problems = 0;
    for piece in chunk.pieces() {
        reader.builder.parsed.own_len = reader.builder.offset();
        own_problems = reader.builder.parsed.diagnostics.len();
        let source = chunk::decode(piece);
        let mut lexer = Lexer::new(source.as_bytes(), mode, is_mid_line);
        reader.read(&source, &mut lexer, is_mid_line);
        mode = lexer.mode;
        is_mid_line |= !piece.is_empty();
    }
    reader.builder.parsed.diagnostics.truncate(own_problems);
    reader.builder.parsed.ends_open = mode != Mode::Prose;
    reader.finish(chunk);
}

/// The parser's state within one chunk.
pub struct Reader<'a> {
    pub(super) parser: &'a Parser,
    pub(super) builder: &'a mut Builder,
    /// The block that the text read so far ends in.
    pub(super) open: Option<OpenBlock>,
    /// The block that the chunk ends in, measured beyond what the chunk holds.
    pub(super) open_at_end: Option<&'a OpenBlock>,
    /// The source line on which the unfinished block began.
    pub(super) block_line: usize,
    /// The last offset whose line was asked for, and that line. Counting resumes from there.
    counted: (usize, usize),
    /// The last offset whose column was asked for, and that column.
    column: (usize, usize),
    pub(super) items: Vec<Item>,
    pub(super) cells: Vec<Range<usize>>,
}

impl<'a> Reader<'a> {
    pub fn new(
        parser: &'a Parser,
        builder: &'a mut Builder,
        open: Option<OpenBlock>,
    ) -> Reader<'a> {
        Reader {
            parser,
            builder,
            open,
            open_at_end: None,
            block_line: 0,
            counted: (0, 0),
            column: (0, 0),
            items: Vec::new(),
            cells: Vec::new(),
        }
    }

    fn read(&mut self, source: &str, lexer: &mut Lexer, is_mid_line: bool) {
        // Of a chunk's pieces only the middle one has line feeds, so the count goes on.
        self.counted.0 = 0;
        self.column = (0, 0);
        while let Some(token) = lexer.next() {
            match token {
                Token::Text(range) if self.parser.options.patterns => {
                    self.prose_with_patterns(source, range, is_mid_line)
                }
                Token::Code(block) => self.code(source, &block),
                Token::Table(block) => self.table(source, &block),
                Token::InlineCode(ref code) if lexer.mode == Mode::InlineCode && code.start > 0 => {
                    self.report(source, code.start - FENCE.len(), DiagnosticKind::OpenCode);
                    self.inline(source, token, &[], None);
                }
                token => self.inline(source, token, &lexer.items, None),
            }
        }
    }

    fn finish(&mut self, chunk: &Chunk) {
        let is_last = chunk.end.is_none();
        match self.open.take() {
            Some(OpenBlock::Code(shape)) => {
                if chunk.ends_unterminated() {
                    self.builder.writer.end_line();
                }
                self.end_code(shape.width, shape.language);
            }
            Some(OpenBlock::Table(shape, next_row)) if is_last => {
                self.builder.parsed.tables.push(shape);
                self.end_table(next_row);
            }
            _ => {
                if chunk.ends_unterminated() {
                    self.builder.writer.end_line();
                }
                self.end_block(Kind::Lines);
            }
        }
    }

    pub(super) fn line_at(&mut self, source: &str, offset: usize) -> usize {
        let (from, line) = self.counted;
        let line = line + chunk::count_lines(&source.as_bytes()[from.min(offset)..offset]);
        self.counted = (offset.max(from), line);
        line
    }

    pub(super) fn report(&mut self, source: &str, offset: usize, fault: DiagnosticKind) {
        let line = self.line_at(source, offset);
        let (from, column) = if self.column.0 <= offset { self.column } else { (0, 0) };
        let start = from + scan::last_line_start(&source.as_bytes()[from..offset]);
        let column = if start == from { column } else { 0 } + source[start..offset].chars().count();
        self.column = (offset, column);
        self.builder.parsed.diagnostics.push(Diagnostic { line, column, kind: fault });
    }

    pub(super) fn end_block(&mut self, kind: Kind) {
        self.builder.end_block(kind, self.block_line, Margin::default());
    }

    /// Ends the pending lines. What follows starts on the source line of `offset`.
    pub(super) fn end_lines(&mut self, source: &str, offset: usize) {
        self.end_block(Kind::Lines);
        self.block_line = self.line_at(source, offset);
    }

    fn prose_with_patterns(&mut self, source: &str, range: Range<usize>, is_mid_line: bool) {
        let mut at = range.start;
        for line in source[range].split_inclusive('\n') {
            let end = at + line.len();
            let starts_line = if at == 0 { !is_mid_line } else { source[..at].ends_with('\n') };
            let is_whole = starts_line && (line.ends_with('\n') || end == source.len());
            let rule = if is_whole { patterns::rule(line) } else { None };
            match rule {
                Some(rule) => {
                    self.end_lines(source, at);
                    self.builder.writer.write(&rule);
                    self.builder.writer.write(&line[line.trim_end_matches('\n').len()..]);
                    self.end_block(Kind::Rule);
                    self.block_line += 1;
                }
                None => self.builder.writer.write(&patterns::replace(line)),
            }
            at = end;
        }
    }
}
