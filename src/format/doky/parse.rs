//! doky tokens to a passage.

use std::ops::Range;
use std::sync::Arc;

use super::command::{Action, Item};
use super::table::{self, HEADER_STYLE, Progress};
use super::tokens::{BlockToken, FENCE, Inside, Token, Tokens, line_end};
use super::{MEASURED_BYTES, OpenBlock, inside, open_block, patterns};
use crate::format::chunk::{self, Chunk};
use crate::format::passage::{Builder, Margin, Problem};
use crate::format::{CodeRange, Fault, Heading, Kind, Language, Parser, Role, TableShape, survey};
use crate::text::{Color, Style, cells, scan};

pub const CODE_STYLE: Style = Style::PLAIN.fg(Color::RED).bg(Color::BLACK);
const HIGHLIGHTED_CODE_STYLE: Style = CODE_STYLE.fg(Color::WHITE);

pub fn parse(parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
    let mut doky = Doky::new(parser, builder, open_block(chunk.start).cloned());
    doky.open_at_end = chunk.end.and_then(open_block);
    let mut inside = inside(doky.open.as_ref());
    let mut is_mid_line = chunk.start.is_mid_line;
    doky.builder.writer.is_input_clean = survey::is_verbatim(chunk.bytes, false);
    let mut own_problems = 0;
    for piece in chunk.pieces() {
        doky.builder.passage.own_len = doky.builder.offset();
        own_problems = doky.builder.passage.problems.len();
        let source = chunk::decode(piece);
        let mut tokens = Tokens::new(source.as_bytes(), inside, is_mid_line);
        doky.read(&source, &mut tokens, is_mid_line);
        inside = tokens.inside;
        is_mid_line |= !piece.is_empty();
    }
    doky.builder.passage.problems.truncate(own_problems);
    doky.builder.passage.ends_open = inside != Inside::Prose;
    doky.finish(chunk);
}

/// The language named after a block's opening fence, and where its first line of code starts.
pub fn code_start(bytes: &[u8], block: &BlockToken) -> (Option<Language>, usize) {
    if block.mark.is_none() {
        return (None, block.body.start);
    }
    let end = line_end(bytes, block.body.start);
    let info = bytes[block.body.start..end].trim_ascii();
    let language =
        str::from_utf8(info).ok().filter(|_| block.starts_line).and_then(Language::named);
    (language, if info.is_empty() || language.is_some() { end + 1 } else { block.body.start })
}

pub fn code_width(parser: &Parser, body: &str) -> usize {
    let mut builder = parser.builder(body.len());
    let last_line = scan::last_line_start(body.as_bytes());
    let is_fence_indent = body[last_line..].trim_ascii().is_empty();
    builder.writer.write(if is_fence_indent { &body[..last_line] } else { body });
    widest_line(builder.pending())
}

fn widest_line(text: &str) -> usize {
    let widen = |widest, line: &str| match line.len() > widest {
        true => cells::width(line.trim_end_matches('\n')).max(widest),
        false => widest,
    };
    scan::lines(text).fold(0, widen)
}

struct Row<'a> {
    start: usize,
    /// Counted from `start`.
    cells: &'a [Range<usize>],
    role: Role,
    has_marks: bool,
}

pub struct Doky<'a> {
    parser: &'a Parser,
    builder: &'a mut Builder,
    /// The block that the text read so far ends in.
    open: Option<OpenBlock>,
    /// The block that the chunk ends in, measured beyond what the chunk holds.
    open_at_end: Option<&'a OpenBlock>,
    /// The source line on which the unfinished block of the passage began.
    block_line: usize,
    /// An offset in the source, and its line and column: places are counted only when needed.
    counted: (usize, usize),
    column: (usize, usize),
    items: Vec<Item>,
    cells: Vec<Range<usize>>,
}

impl<'a> Doky<'a> {
    pub fn new(parser: &'a Parser, builder: &'a mut Builder, open: Option<OpenBlock>) -> Doky<'a> {
        Doky {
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

    fn read(&mut self, source: &str, tokens: &mut Tokens, is_mid_line: bool) {
        // Of a chunk's pieces only the middle one has line feeds, so the count goes on.
        (self.counted.0, self.column) = (0, (0, 0));
        while let Some(token) = tokens.next() {
            match token {
                Token::Text(range) if self.parser.patterns => {
                    self.prose_with_patterns(source, range, is_mid_line)
                }
                Token::Code(block) => self.code(source, &block),
                Token::Table(block) => self.table(source, &block),
                Token::InlineCode(ref code)
                    if tokens.inside == Inside::InlineCode && code.start > 0 =>
                {
                    self.report(source, code.start - FENCE.len(), Fault::OpenCode);
                    self.inline(source, token, &[], None);
                }
                token => self.inline(source, token, &tokens.items, None),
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
            Some(OpenBlock::Table(shape, progress)) if is_last => {
                self.builder.passage.tables.push(shape);
                self.end_table(progress);
            }
            _ => {
                if chunk.ends_unterminated() {
                    self.builder.writer.end_line();
                }
                self.end_block(Kind::Lines);
            }
        }
    }

    fn line_at(&mut self, source: &str, offset: usize) -> usize {
        let (from, line) = self.counted;
        let line = line + chunk::count_lines(&source.as_bytes()[from.min(offset)..offset]);
        self.counted = (offset.max(from), line);
        line
    }

    fn report(&mut self, source: &str, offset: usize, fault: Fault) {
        let line = self.line_at(source, offset);
        let (from, column) = if self.column.0 <= offset { self.column } else { (0, 0) };
        let start = from + scan::last_line_start(&source.as_bytes()[from..offset]);
        let column = if start == from { column } else { 0 } + source[start..offset].chars().count();
        self.column = (offset, column);
        self.builder.passage.problems.push(Problem { line, column, fault });
    }

    fn end_block(&mut self, kind: Kind) {
        self.builder.end_block(kind, self.block_line, Margin::default());
    }

    /// Ends the pending lines. What follows starts on the source line of `offset`.
    fn end_lines(&mut self, source: &str, offset: usize) {
        self.end_block(Kind::Lines);
        self.block_line = self.line_at(source, offset);
    }

    fn prose_with_patterns(&mut self, source: &str, range: Range<usize>, is_mid_line: bool) {
        let mut at = range.start;
        for line in source[range].split_inclusive('\n') {
            let end = at + line.len();
            let starts_line = if at == 0 { !is_mid_line } else { source[..at].ends_with('\n') };
            let is_whole = starts_line && (line.ends_with('\n') || end == source.len());
            match patterns::rule(line).filter(|_| is_whole) {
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

    /// In a table cell, the token's offsets count from `cell`.
    #[inline(always)]
    fn inline(&mut self, source: &str, token: Token, items: &[Item], cell: Option<usize>) {
        let base = cell.unwrap_or(0);
        let slice = |range: &Range<usize>| &source[base + range.start..base + range.end];
        match token {
            Token::Text(range) if cell.is_some() => self.write_unescaped(slice(&range)),
            Token::Text(range) => self.builder.writer.write(slice(&range)),
            Token::Unclosed(at) => {
                self.report(source, base + at, Fault::UnclosedCommand);
                self.builder.writer.write("@{");
            }
            Token::InlineCode(range) => self.in_style(CODE_STYLE, |doky| match cell {
                Some(_) => doky.write_unescaped(slice(&range)),
                None => doky.write_prose(slice(&range)),
            }),
            Token::Command(command) => {
                for item in items {
                    match item {
                        Item::Text(text) if cell.is_some() => {
                            self.builder.writer.write(slice(text))
                        }
                        Item::Text(text) => self.write_prose(slice(text)),
                        Item::Unknown(name) => {
                            let fault = Fault::UnknownItem(slice(name).to_owned());
                            self.report(source, base + name.start, fault);
                        }
                        Item::Known(action) => {
                            self.act(*action, cell.is_some());
                            if *action == Action::Newline && cell.is_none() {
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
    fn act(&mut self, action: Action, is_in_cell: bool) {
        let writer = &mut self.builder.writer;
        writer.pen.style = action.restyle(writer.pen.style, writer.pen.base);
        match action {
            Action::Shrug => writer.write("¯\\_(ツ)_/¯"),
            Action::Newline => writer.end_line(),
            Action::StartDate => writer.write(
                &self.parser.start_date.to_rfc3339_opts(chrono::SecondsFormat::Millis, true),
            ),
            Action::Header if !is_in_cell => self.note_heading(),
            _ => {}
        }
    }

    fn note_heading(&mut self) {
        let start = scan::last_line_start(self.builder.writer.text().as_str().as_bytes());
        self.builder.passage.headings.push(Heading { start, level: 1 });
    }

    fn write_prose(&mut self, text: &str) {
        match self.parser.patterns {
            true => self.builder.writer.write(&patterns::replace(text)),
            false => self.builder.writer.write(text),
        }
    }

    #[inline]
    fn write_unescaped(&mut self, text: &str) {
        match text.as_bytes().contains(&b'\\') {
            true => self.builder.writer.write(&text.replace("\\|", "|")),
            false => self.builder.writer.write(text),
        }
    }

    /// Writes in `style`, to which resets return, then goes on in the style from before.
    #[inline]
    fn in_style(&mut self, style: Style, write: impl FnOnce(&mut Self)) {
        let pen = &mut self.builder.writer.pen;
        let before = (pen.style, pen.base);
        (pen.style, pen.base) = (style, style);
        write(self);
        let pen = &mut self.builder.writer.pen;
        (pen.style, pen.base) = before;
    }

    fn code(&mut self, source: &str, block: &BlockToken) {
        let (mut language, start) = code_start(source.as_bytes(), block);
        let mut width = None;
        match self.open.take() {
            Some(OpenBlock::Code(shape)) => (language, width) = (shape.language, Some(shape.width)),
            _ => {
                if let Some(mark) = block.mark {
                    if !block.is_closed {
                        self.report(source, mark, Fault::OpenCode);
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
                self.in_style(style, |doky| doky.builder.writer.write(text.unwrap_or(line)));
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
            self.open = Some(OpenBlock::Code(Arc::new(super::CodeShape { width, language })));
        }
    }

    fn end_code(&mut self, width: usize, language: Option<Language>) {
        let end = self.builder.offset();
        let range = end - self.builder.pending().len()..end;
        self.builder.passage.code.extend(language.map(|language| CodeRange { range, language }));
        self.end_block(Kind::Code { width });
    }

    fn table(&mut self, source: &str, block: &BlockToken) {
        let (mut known, mut progress) = (None, Progress::default());
        if let Some(OpenBlock::Table(shape, reached)) = self.open.take() {
            (known, progress) = (Some(shape), reached);
        } else if let (Some(OpenBlock::Table(shape, _)), false) =
            (self.open_at_end, block.is_closed)
        {
            known = Some(shape.clone());
        }
        if let Some(mark) = block.mark {
            if !block.is_closed {
                self.report(source, mark, Fault::OpenTable);
            }
            self.builder.writer.end_line();
            self.end_lines(source, block.body.start);
        }
        let mut measured = TableShape::default();
        self.table_rows(source, block.body.clone(), &mut progress, &mut measured);
        let shape = known.unwrap_or_else(|| Arc::new(measured));
        self.builder.passage.tables.push(shape.clone());
        if block.is_closed {
            self.end_table(progress);
        } else {
            self.open = Some(OpenBlock::Table(shape, progress));
        }
    }

    fn end_table(&mut self, progress: Progress) {
        if progress != Progress::Header {
            self.end_block(Kind::TableEnd { table: self.builder.passage.tables.len() - 1 });
        }
    }

    /// Adds the rows in `body` to the table that is about to be added, and widens `shape` for them.
    pub fn table_rows(
        &mut self,
        source: &str,
        body: Range<usize>,
        progress: &mut Progress,
        shape: &mut TableShape,
    ) {
        let mut cells = std::mem::take(&mut self.cells);
        let mut at = body.start;
        for line in scan::lines(&source[body.clone()]) {
            if table::is_row(line) {
                cells.clear();
                let has_marks = table::split_cells(line, &mut cells, &mut self.items);
                let is_measured = at - body.start < MEASURED_BYTES;
                match progress.step(line) {
                    Some(role) => {
                        let row = Row { start: at, cells: &cells, role, has_marks };
                        self.row(source, row, is_measured.then_some(shape))
                    }
                    None => {
                        shape.aligns.extend(cells.iter().map(|c| table::align(&line[c.clone()])))
                    }
                }
            }
            at += line.len();
            self.block_line += usize::from(line.ends_with('\n'));
        }
        self.cells = cells;
    }

    fn row(&mut self, source: &str, row: Row, mut shape: Option<&mut TableShape>) {
        let Row { cells, role, .. } = row;
        let style = if role == Role::Header { HEADER_STYLE } else { Style::PLAIN };
        let first_cell = self.builder.passage.cell_ends.len();
        for (column, cell) in cells.iter().enumerate() {
            let range = row.start + cell.start..row.start + cell.end;
            let text_start = self.builder.offset();
            self.in_style(style, |doky| {
                if !row.has_marks {
                    return doky.builder.writer.write(&source[range]);
                }
                let items = std::mem::take(&mut doky.items);
                let mut tokens = Tokens::of_cell(&source.as_bytes()[range.clone()], items);
                while let Some(token) = tokens.next() {
                    doky.inline(source, token, &tokens.items, Some(range.start));
                }
                doky.items = tokens.items;
            });
            let text = self.builder.end_cell(text_start);
            if let Some(shape) = &mut shape {
                shape.make_room(column, text);
            }
        }
        let table = self.builder.passage.tables.len();
        self.end_block(Kind::TableRow { table, cells: first_cell..first_cell + cells.len(), role });
    }
}
