//! The inline content of a line or a table cell: text, commands and inline code.

use std::ops::Range;

use super::code::CODE_STYLE;
use super::command::{Instruction, Item};
use super::parse::Reader;
use super::tokens::Token;
use crate::format::shared::patterns;
use crate::format::{DiagnosticKind, Heading};
use crate::text::{Style, scan};

impl Reader<'_> {
    /// Writes one inline token. In a table cell, the token's offsets count from `cell`.
    #[inline(always)]
    pub(super) fn inline(
        &mut self,
        source: &str,
        token: Token,
        items: &[Item],
        cell: Option<usize>,
    ) {
        let base = cell.unwrap_or(0);
        let slice = |range: &Range<usize>| &source[base + range.start..base + range.end];
        match token {
            Token::Text(range) if cell.is_some() => self.write_unescaped(slice(&range)),
            Token::Text(range) => self.builder.writer.write(slice(&range)),
            Token::Unclosed(at) => {
                self.report(source, base + at, DiagnosticKind::UnclosedCommand);
                self.builder.writer.write("@{");
            }
            Token::InlineCode(range) => self.in_style(CODE_STYLE, |reader| match cell {
                Some(_) => reader.write_unescaped(slice(&range)),
                None => reader.write_prose(slice(&range)),
            }),
            Token::Command(command) => {
                for item in items {
                    match item {
                        Item::Text(text) if cell.is_some() => {
                            self.builder.writer.write(slice(text))
                        }
                        Item::Text(text) => self.write_prose(slice(text)),
                        Item::Unknown(name) => {
                            let fault = DiagnosticKind::UnknownItem(slice(name).to_owned());
                            self.report(source, base + name.start, fault);
                        }
                        Item::Known(instruction) => {
                            self.execute(*instruction, cell.is_some());
                            if *instruction == Instruction::Newline && cell.is_none() {
                                self.end_lines(source, command.start);
                            }
                        }
                    }
                }
            }
            Token::Code(_) | Token::Table(_) => {}
        }
    }

    #[inline]
    fn execute(&mut self, instruction: Instruction, is_in_cell: bool) {
        let writer = &mut self.builder.writer;
        writer.pen.style = instruction.restyle(writer.pen.style, writer.pen.base);
        match instruction {
            Instruction::Shrug => writer.write("¯\\_(ツ)_/¯"),
            Instruction::Newline => writer.end_line(),
            Instruction::StartDate => writer.write(
                &self
                    .parser
                    .options
                    .start_date
                    .to_rfc3339_opts(chrono::SecondsFormat::Millis, true),
            ),
            Instruction::Header if !is_in_cell => self.note_heading(),
            _ => {}
        }
    }

    fn note_heading(&mut self) {
        let start = scan::last_line_start(self.builder.writer.text().as_str().as_bytes());
        self.builder.parsed.headings.push(Heading { start, level: 1 });
    }

    fn write_prose(&mut self, text: &str) {
        if self.parser.options.patterns {
            self.builder.writer.write(&patterns::replace(text));
        } else {
            self.builder.writer.write(text);
        }
    }

    #[inline]
    fn write_unescaped(&mut self, text: &str) {
        if text.as_bytes().contains(&b'\\') {
            self.builder.writer.write(&text.replace("\\|", "|"));
        } else {
            self.builder.writer.write(text);
        }
    }

    /// Writes in `style`, to which resets return, then goes on in the style from before.
    #[inline]
    pub(super) fn in_style(&mut self, style: Style, write: impl FnOnce(&mut Self)) {
        let pen = &mut self.builder.writer.pen;
        let old_style = std::mem::replace(&mut pen.style, style);
        let old_base = std::mem::replace(&mut pen.base, style);
        write(self);
        let pen = &mut self.builder.writer.pen;
        pen.style = old_style;
        pen.base = old_base;
    }
}
