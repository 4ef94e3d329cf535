//! Code blocks: their language, their width and their lines.

use std::sync::Arc;

use super::parse::Reader;
use super::tokens::{BlockToken, line_end};
use super::{CodeShape, OpenBlock};
use crate::format::{CodeRange, DiagnosticKind, Kind, Language, Parser};
use crate::text::{Color, Style, cells, scan};

pub const CODE_STYLE: Style = Style::PLAIN.fg(Color::RED).bg(Color::BLACK);
const HIGHLIGHTED_CODE_STYLE: Style = CODE_STYLE.fg(Color::WHITE);

/// The language named after a block's opening fence, and where its first line of code starts.
pub fn code_start(bytes: &[u8], block: &BlockToken) -> (Option<Language>, usize) {
    if block.mark.is_none() {
        return (None, block.body.start);
    }
    let end = line_end(bytes, block.body.start);
    let info = bytes[block.body.start..end].trim_ascii();
    let language =
        if block.starts_line { str::from_utf8(info).ok().and_then(Language::named) } else { None };
    (language, if info.is_empty() || language.is_some() { end + 1 } else { block.body.start })
}

/// The width of the widest line of a code block, in cells.
pub fn code_width(parser: &Parser, body: &str) -> usize {
    let mut builder = parser.builder(body.len());
    let last_line = scan::last_line_start(body.as_bytes());
    let is_fence_indent = body[last_line..].trim_ascii().is_empty();
    builder.writer.write(if is_fence_indent { &body[..last_line] } else { body });
    widest_line(builder.pending())
}

fn widest_line(text: &str) -> usize {
    let mut widest = 0;
    for line in scan::lines(text) {
        // No text has more cells than bytes, so most lines need no measuring.
        if line.len() > widest {
            widest = widest.max(cells::width(line.trim_end_matches('\n')));
        }
    }
    widest
}

impl Reader<'_> {
    pub(super) fn code(&mut self, source: &str, block: &BlockToken) {
        let (mut language, start) = code_start(source.as_bytes(), block);
        let mut width = None;
        match self.open.take() {
            Some(OpenBlock::Code(shape)) => {
                language = shape.language;
                width = Some(shape.width);
            }
            _ => {
                if let Some(mark) = block.mark {
                    if !block.is_closed {
                        self.report(source, mark, DiagnosticKind::OpenCode);
                    }
                    self.builder.writer.end_line();
                }
                self.end_lines(source, start);
            }
        }
        let style = if language.is_some() { HIGHLIGHTED_CODE_STYLE } else { CODE_STYLE };
        for line in scan::lines(&source[start..block.body.end]) {
            let text = line.strip_suffix('\n').map(|text| text.trim_end_matches('\r'));
            // Blanks before the closing fence only indent it.
            if text.is_some() || !block.is_closed || !line.trim_ascii().is_empty() {
                self.in_style(style, |reader| reader.builder.writer.write(text.unwrap_or(line)));
                if text.is_some() {
                    self.builder.writer.end_line();
                }
            }
        }
        let width = match (width, self.open_at_end) {
            (Some(width), _) => width,
            (None, Some(OpenBlock::Code(shape))) if !block.is_closed => shape.width,
            _ => widest_line(self.builder.pending()),
        };
        if block.is_closed {
            if self.builder.pending().bytes().last().is_some_and(|byte| byte != b'\n') {
                self.builder.writer.end_line();
            }
            self.end_code(width, language);
            self.block_line = self.line_at(source, block.body.end);
        } else {
            self.open = Some(OpenBlock::Code(Arc::new(CodeShape { width, language })));
        }
    }

    pub(super) fn end_code(&mut self, width: usize, language: Option<Language>) {
        let end = self.builder.offset();
        let range = end - self.builder.pending().len()..end;
        self.builder.parsed.code.extend(language.map(|language| CodeRange { range, language }));
        self.end_block(Kind::Code { width, padding: CODE_STYLE });
    }
}
