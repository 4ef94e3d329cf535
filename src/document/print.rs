//! A document as text for a pipe or a scrolling terminal: its rows, without frame or padding.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use super::sweep::Sweep;
use super::{Document, Reading};
use crate::format::{Checkpoint, Chunk, Parser, Passage, highlight};
use crate::layout::{Layout, Part, RowInfo, Sink, Wrap, lay_out};
use crate::source::{Coding, LineEnds};
use crate::text::{AnsiOut, Attribute, Palette, Style};

/// Cells taken by a line number and the space after it.
const GUTTER: usize = 7;

#[derive(Debug)]
pub enum PrintError {
    Read(String),
    Write(io::Error),
}

#[derive(Clone, Debug)]
pub struct Printer {
    layout: Layout,
    palette: Palette,
    has_line_numbers: bool,
}

impl Printer {
    pub fn new(mut layout: Layout, has_color: bool, has_line_numbers: bool) -> Printer {
        if has_line_numbers {
            layout.width = layout.width.saturating_sub(GUTTER).max(1);
        }
        Printer {
            layout,
            palette: if has_color { Palette::Full } else { Palette::Bare },
            has_line_numbers,
        }
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    fn adapted(&self, parser: &Parser) -> Parser {
        Parser { shows_addresses: self.palette == Palette::Bare, ..parser.clone() }
    }

    /// Prints all that the document's source holds now.
    pub fn print(
        &self,
        document: &Document,
        out: &mut (dyn Write + Send),
    ) -> Result<(), PrintError> {
        let parser = self.adapted(&document.parser);
        let mut written = Ok(());
        let sweep =
            Sweep { document, chunks: 0..usize::MAX, is_cancelled: &AtomicBool::new(false) };
        let parse = |chunk: &Chunk| Some(self.parse(&parser, chunk));
        sweep.lay_out(
            0,
            parse,
            |passage, skip| self.render(passage, skip),
            |text, _| {
                written = out.write_all(text.as_bytes());
                if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        );
        written.map_err(PrintError::Write)?;
        document.failure().map_or(Ok(()), |cause| Err(PrintError::Read(cause)))
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk) -> Passage {
        let mut passage = parser.parse(chunk);
        let is_highlighted = chunk.start.offset < highlight::MAX_SOURCE_BYTES as u64;
        if self.palette == Palette::Full && is_highlighted && !passage.code.is_empty() {
            let mut all = Vec::new();
            for code in &passage.code {
                let _ = highlight::highlight(passage.text.as_str(), code, |tints, _| {
                    all.append(tints);
                    ControlFlow::Continue(())
                });
            }
            passage.text.tint(all);
        }
        passage
    }

    fn render(&self, passage: &Passage, skip: usize) -> (String, usize) {
        let capacity = passage.text.len() * if passage.tables.is_empty() { 2 } else { 6 };
        let mut sink = RowPrinter {
            passage,
            ansi: AnsiOut::new(String::with_capacity(capacity), self.palette),
            row_start: 0,
            margin_end: 0,
            numbered: self.has_line_numbers.then_some(passage.starts_mid_line.then_some(0)),
            is_mid_row: passage.starts_mid_line && self.layout.wrap == Wrap::None,
        };
        let skip = lay_out(passage, &self.layout, skip, &mut sink);
        (sink.ansi.out, skip)
    }
}

struct RowPrinter<'a> {
    passage: &'a Passage,
    ansi: AnsiOut,
    row_start: usize,
    margin_end: usize,
    /// With line numbers on, the line that was last given one.
    numbered: Option<Option<usize>>,
    is_mid_row: bool,
}

impl Sink for RowPrinter<'_> {
    #[inline]
    fn part(&mut self, part: Part) {
        match part {
            Part::Text(range) => self.ansi.write(&self.passage.text, range),
            Part::Margin(range) => {
                self.ansi.write(&self.passage.margins, range);
                self.margin_end = self.ansi.out.len();
            }
            Part::Repeat(text, times, style) => {
                self.ansi.set_style(style, None);
                push_repeated(&mut self.ansi.out, text, times);
            }
            Part::Pad(..) => {}
        }
    }

    #[inline]
    fn end_row(&mut self, row: RowInfo) {
        let out = &mut self.ansi.out;
        if self.margin_end == out.len() {
            out.truncate(out.trim_end_matches(' ').len());
        }
        self.ansi.reset();
        if let Some(numbered) = &mut self.numbered
            && !std::mem::take(&mut self.is_mid_row)
        {
            let row_text = self.ansi.out.split_off(self.row_start);
            let width = GUTTER - 1;
            self.ansi.set_style(Style::PLAIN.with(Attribute::Dim), None);
            let _ = match numbered.replace(row.line) == Some(row.line) {
                true => write!(self.ansi.out, "{:width$} ", ""),
                false => write!(
                    self.ansi.out,
                    "{:width$} ",
                    self.passage.first_line + row.line as u64 + 1
                ),
            };
            self.ansi.reset();
            self.ansi.out.push_str(&row_text);
        }
        if !row.is_unfinished {
            self.ansi.out.push('\n');
        }
        self.row_start = self.ansi.out.len();
    }
}

/// Doubles what it has written, which beats appending a border one character at a time.
#[inline]
fn push_repeated(out: &mut String, text: &str, times: usize) {
    let (start, end) = (out.len(), out.len() + text.len() * times);
    if times > 0 {
        out.push_str(text);
    }
    while out.len() < end {
        out.extend_from_within(start..start + (out.len() - start).min(end - out.len()));
    }
}

/// Prints text as it arrives, keeping only what cannot be printed yet.
pub struct Feed {
    /// Chosen once the format is known.
    choose_printer: Box<dyn Fn(&Parser) -> Printer + Send>,
    reading: Reading,
    chosen: Option<(Parser, Printer)>,
    pending: Vec<u8>,
    line_ends: LineEnds,
    at: Checkpoint,
    skip: usize,
    pub coding: Coding,
}

impl Feed {
    pub fn new(
        reading: Reading,
        choose_printer: impl Fn(&Parser) -> Printer + Send + 'static,
    ) -> Feed {
        Feed {
            choose_printer: Box::new(choose_printer),
            reading,
            chosen: None,
            pending: Vec::new(),
            line_ends: LineEnds::default(),
            at: Checkpoint::default(),
            skip: 0,
            coding: Coding::default(),
        }
    }

    /// Takes in more text, and prints whole chunks of it.
    pub fn push(&mut self, bytes: &[u8], out: &mut dyn Write) -> io::Result<()> {
        self.line_ends.observe(bytes);
        self.pending.extend(bytes);
        self.print(out, |usual, _| vec![usual])
    }

    /// Prints all that no later text can change, for when the source has gone quiet.
    pub fn settle(&mut self, out: &mut dyn Write) -> io::Result<()> {
        self.print(out, |_, len| {
            std::iter::successors(Some(len), |len| Some(len / 2))
                .take_while(|&len| len > 0)
                .collect()
        })
    }

    pub fn finish(mut self, out: &mut dyn Write) -> io::Result<()> {
        self.line_ends.close();
        self.push(&[], out)?;
        let Some((parser, printer)) = &self.chosen else { return Ok(()) };
        let passage =
            printer.parse(parser, &Chunk { start: &self.at, end: None, bytes: &self.pending });
        out.write_all(printer.render(&passage, self.skip).0.as_bytes())
    }

    /// `targets` gives the chunk lengths to try, from the usual one and the bytes there are.
    fn print(
        &mut self,
        out: &mut dyn Write,
        targets: impl Fn(usize, usize) -> Vec<usize>,
    ) -> io::Result<()> {
        if !self.line_ends.is_decided() {
            return Ok(());
        }
        if self.coding != Coding::Binary {
            self.line_ends.normalize(&mut self.pending);
        }
        let (parser, printer) = self.chosen.get_or_insert_with(|| {
            let parser = self.reading.parser(&self.pending, self.coding);
            let printer = (self.choose_printer)(&parser);
            (printer.adapted(&parser), printer)
        });
        let mut rest = &self.pending[..];
        while let Some(end) = (targets(parser.chunk_target(&self.at), rest.len()).into_iter())
            .find_map(|target| parser.cut(&self.at, rest, target))
        {
            let len = (end.offset - self.at.offset) as usize;
            let bytes = &rest[..len + end.overlap as usize];
            let passage = printer.parse(parser, &Chunk { start: &self.at, end: Some(&end), bytes });
            let text;
            (text, self.skip) = printer.render(&passage, self.skip);
            out.write_all(text.as_bytes())?;
            (self.at, rest) = (end, &rest[len..]);
        }
        self.pending.drain(..self.pending.len() - rest.len());
        Ok(())
    }
}
