//! A document as text for a pipe or a scrolling terminal: its rows, without frame or padding.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, OnceLock};

use super::shade::Shade;
use super::table_widths;
use crate::document::chunks::parallel_scan::ParallelScan;
use crate::document::count::audit::Audit;
use crate::document::filter::parser::FilteredParser;
use crate::document::{CountPrinter, CountStyle, Document, Filter, Finding};
use crate::format::highlight::{Highlighter, MAX_PRINTED_BYTES};
use crate::format::{Block, Chunk, Container, Highlighting, Kind, ParsedChunk, Parser, Size};
use crate::layout::{Layout, Part, RowInfo, Sink, Wrap, lay_out};
use crate::panics::lock;
use crate::source::Source;
use crate::text::theme::{self, Theme};
use crate::text::{AnsiOut, Palette, Tabs};

/// Cells taken by a line number and the space after it.
const GUTTER: usize = 7;

/// Why printing stopped.
#[derive(Debug)]
pub enum PrintError {
    Read(String),
    Write(io::Error),
}

/// The options of printed output, and the rendering of chunks by them.
#[derive(Clone)]
pub struct Printer {
    layout: Layout,
    palette: Palette,
    has_line_numbers: bool,
    /// Whether text and code keep their tabs and form feeds. Lines must not be wrapped then.
    pub keeps_tabs: bool,
    pub keeps_code_whole: bool,
    pub is_highlighted: bool,
    pub theme: Theme,
    pub filter: Option<Filter>,
    /// Whether a count is printed as a chart.
    pub charts_counts: bool,
    /// The evidence on the query. Clones of the printer share it.
    pub(super) audit: Arc<Audit>,
    /// The first thing found wrong with the data printed. Clones of the printer share it.
    finding: Arc<OnceLock<Finding>>,
    /// The source of a sorted table, whose lines keep the numbers that they have in the input.
    sorted: Option<Arc<Source>>,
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
            keeps_tabs: false,
            keeps_code_whole: false,
            is_highlighted: has_color,
            theme: Theme::Pipe,
            filter: None,
            charts_counts: false,
            audit: Arc::default(),
            finding: Arc::default(),
            sorted: None,
        }
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The first thing found wrong with the data printed so far.
    pub fn finding(&self) -> Option<Finding> {
        self.finding.get().cloned()
    }

    /// `parser`, set to make the text that this printer needs.
    pub fn adapt_parser(&self, parser: &Parser) -> Parser {
        parser.with_options(|options| {
            options.palette = self.palette;
            options.keeps_all_records = self.filter.as_ref().is_some_and(Filter::is_by_record);
            options.is_read_in_order = true;
            options.omits_folded_text = true;
            if self.filter.is_some() {
                options.folds = Arc::default();
            }
            options.keeps_code_whole = self.keeps_code_whole;
            options.highlighting =
                if self.is_highlighted { Highlighting::Printed } else { Highlighting::Off };
            if self.keeps_tabs {
                options.tabs = Tabs::Kept;
            }
        })
    }

    /// The printer that takes this one's place where a field is counted.
    pub fn count_printer(&self) -> CountPrinter {
        let mut style = CountStyle::Lines;
        if self.charts_counts {
            style = CountStyle::Chart {
                width: self.layout.width,
                palette: self.palette,
                theme: self.theme.clone(),
            };
        }
        CountPrinter::new(style, self.filter.clone())
    }

    /// Prints all that the document's source holds now, and returns the warnings about its query.
    pub fn print(
        &self,
        document: &Document,
        out: &mut (dyn Write + Send),
    ) -> Result<Vec<String>, PrintError> {
        if document.parser.options.query.counted.is_some() {
            let mut printer = self.count_printer();
            printer.add_document(document).map_err(PrintError::Read)?;
            return printer.finish(out);
        }
        let document = &Arc::new(document.with_parser(self.adapt_parser(&document.parser)));
        document.validate().map_err(PrintError::Read)?;
        if document.source.status().arrived > 0 {
            document.parser.validate_hidden().map_err(PrintError::Read)?;
        }
        let scan = ParallelScan::whole(document);
        let filtered_parser = FilteredParser::new(
            document,
            document.parser.clone(),
            self.filter.clone(),
            scan.arrived(),
        );
        let mut written = Ok(());
        let parse = |chunk: &Chunk| {
            self.audit.observe(&document.parser, chunk);
            if filtered_parser.hides_all(chunk, document, scan.arrived()) {
                return Ok(ParsedChunk::default());
            }
            let parsed = self.parse(&document.parser, chunk);
            filtered_parser.filtered(parsed, chunk, document, scan.arrived())
        };
        let is_table = document.parser.is_table();
        let widths = if is_table { table_widths::measure(&scan, parse) } else { Vec::new() };
        let parse = |chunk: &Chunk| {
            let mut parsed = parse(chunk)?;
            parsed.columns.widen(&widths);
            Ok(Some(parsed))
        };
        // Fresh memory costs a page fault for every 4 KB printed.
        let buffers = Mutex::new(Vec::new());
        let buffer = || lock(&buffers).pop().unwrap_or_default();
        let sorted = document.source.unsorted().map(|_| document.source.clone());
        let printer = Printer { sorted, ..self.clone() };
        scan.lay_out(
            0,
            parse,
            |parsed, skip| printer.render(parsed, skip, buffer()),
            |text, _, _| {
                written = out.write_all(text.as_bytes());
                lock(&buffers).push(text);
                if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            },
        );
        written.map_err(PrintError::Write)?;
        match document.read_error() {
            Some(read_error) => Err(PrintError::Read(read_error.cause().into())),
            None => Ok(self.audit.warnings(&document.parser.options.query)),
        }
    }

    /// Whether the code in `chunk` gets colours.
    pub(super) fn highlights(&self, chunk: &Chunk) -> bool {
        self.is_highlighted && chunk.start.offset < MAX_PRINTED_BYTES as u64
    }

    /// Whether each row depends on its own block alone, with no filter and no line numbers.
    pub(super) fn prints_blocks_alone(&self) -> bool {
        self.filter.is_none() && !self.has_line_numbers
    }

    pub fn parse(&self, parser: &Parser, chunk: &Chunk) -> ParsedChunk {
        let mut parsed = parser.parse(chunk);
        if let Some(finding) = Finding::from_data(&parsed) {
            self.finding.get_or_init(|| finding);
        }
        parser.tint(&mut parsed);
        if self.highlights(chunk) && !parsed.code.is_empty() {
            let mut all = Vec::new();
            for code in &parsed.code {
                let (text, range) = (parsed.text.as_str(), code.range.clone());
                Highlighter::new(code.language).run(text, range, |spans, _| all.append(spans));
            }
            parsed.text.tint(all);
        }
        parsed
    }

    /// The rows of `parsed`, in the memory of `buffer`, and the next chunk's skip.
    pub fn render(&self, parsed: &ParsedChunk, skip: usize, mut buffer: String) -> (String, usize) {
        buffer.clear();
        if skip == 0 && self.prints_verbatim(parsed) {
            return (buffer + parsed.text.as_str(), 0);
        }
        self.render_rows(parsed, skip, buffer)
    }

    /// Whether the chunk's rows are its lines and nothing else, as they are for most pipes.
    fn prints_verbatim(&self, parsed: &ParsedChunk) -> bool {
        let text = parsed.text.as_str();
        let end_if_plain = |start: usize, block: &Block| {
            let is_plain = matches!(block.kind, Kind::Lines | Kind::Unfolded | Kind::Record)
                && block.margin.first.is_empty()
                && block.range.start == start
                && text[block.range.clone()].ends_with('\n');
            is_plain.then_some(block.range.end)
        };
        (self.palette, self.layout.wrap) == (Palette::Bare, Wrap::None)
            && !self.has_line_numbers
            && parsed.shown.is_none()
            && parsed.folds.is_empty()
            && parsed.own_len == text.len()
            && parsed.blocks.iter().try_fold(0, end_if_plain) == Some(text.len())
    }

    fn render_rows(&self, parsed: &ParsedChunk, skip: usize, buffer: String) -> (String, usize) {
        let mut sink = RowPrinter {
            parsed,
            ansi: AnsiOut::new(buffer, self.palette).with_theme(&self.theme),
            shade: self.theme.has_shades().then(|| Shade::new(self.layout.width)),
            repeats: RepeatCache::default(),
            row_start: 0,
            margin_end: 0,
            has_line_numbers: self.has_line_numbers,
            sorted: self.sorted.as_deref(),
            is_mid_row: parsed.starts_mid_line
                && !parsed.starts_row
                && self.layout.wrap == Wrap::None,
        };
        let skip = lay_out(parsed, &self.layout, skip, &mut sink);
        (sink.ansi.out, skip)
    }
}

/// A sink that writes rows as text with ANSI colours.
struct RowPrinter<'a> {
    parsed: &'a ParsedChunk,
    ansi: AnsiOut,
    shade: Option<Shade>,
    repeats: RepeatCache,
    row_start: usize,
    margin_end: usize,
    has_line_numbers: bool,
    sorted: Option<&'a Source>,
    is_mid_row: bool,
}

impl Sink for RowPrinter<'_> {
    #[inline(always)]
    fn part(&mut self, part: Part) {
        if let Some(shade) = &mut self.shade {
            shade.add(&part, self.parsed);
        }
        match part {
            Part::Text(range) => self.ansi.write(&self.parsed.text, range),
            Part::Margin(_) if self.is_mid_row => {}
            Part::Margin(range) => {
                self.ansi.write(&self.parsed.margins, range);
                self.margin_end = self.ansi.out.len();
            }
            Part::Repeat(text, times, style) => {
                self.ansi.set_style(style, None);
                self.ansi.out.push_str(if times == 1 {
                    text
                } else {
                    self.repeats.repeat(text, times)
                });
            }
            Part::Pad(..) => {}
        }
    }

    #[inline]
    fn end_row(&mut self, row: RowInfo) {
        if let Some(blanks) = self.shade.as_mut().and_then(Shade::end_row) {
            self.ansi.set_style(theme::CODE_BLOCK, None);
            self.ansi.out.push_str(self.repeats.repeat(" ", blanks));
        }
        let out = &mut self.ansi.out;
        if self.margin_end == out.len() {
            out.truncate(out.trim_end_matches(' ').len());
        }
        self.ansi.reset();
        if !std::mem::take(&mut self.is_mid_row) && self.has_line_numbers {
            let row_text = self.ansi.out.split_off(self.row_start);
            let line = self.parsed.first_line.unwrap_or(0) + row.line as u64;
            let number = self.sorted.map_or(line, |source| source.input_line(line)) + 1;
            let number = if row.is_numbered { number.to_string() } else { String::new() };
            self.ansi.set_style(theme::MUTED, None);
            let _ = write!(self.ansi.out, "{number:>0$} ", GUTTER - 1);
            self.ansi.reset();
            self.ansi.out.push_str(&row_text);
        }
        if !row.is_unfinished && row.fold.is_none() {
            self.ansi.out.push('\n');
        }
        self.row_start = self.ansi.out.len();
    }

    fn end_fold(&mut self, container: Container, size: Size) {
        self.ansi.set_style(theme::MUTED, None);
        self.ansi.out.push_str(&container.label(size));
        self.ansi.reset();
        self.ansi.out.push('\n');
        self.row_start = self.ansi.out.len();
    }
}

/// Runs of the symbols that borders and blanks are made of, to be copied from in one go.
#[derive(Default)]
struct RepeatCache(Vec<(&'static str, String)>);

impl RepeatCache {
    #[inline]
    fn repeat(&mut self, symbol: &'static str, times: usize) -> &str {
        let index =
            self.0.iter().position(|(known, _)| std::ptr::eq(*known, symbol)).unwrap_or_else(
                || {
                    self.0.push((symbol, String::new()));
                    self.0.len() - 1
                },
            );
        let (run, len) = (&mut self.0[index].1, symbol.len() * times);
        if run.len() < len {
            *run = symbol.repeat(2 * times);
        }
        &run[..len]
    }
}

#[test]
fn text_that_is_printed_verbatim_is_what_its_rows_would_be() {
    use crate::format::{Checkpoint, FormatHint};

    let parts = ["a", " ", "\n", "\n", "\t", "\r", "界", "[1,", "{\"msg\":\"x\\ny\"}", "```", "- "];
    let printer = Printer::new(Layout { width: 8, wrap: Wrap::None }, false, false);
    let verbatim = std::cell::Cell::new(0);
    crate::document::properties::for_seeds(500, |rng| {
        let source: String = (0..rng.usize(..20)).map(|_| rng.choice(parts).unwrap()).collect();
        let name = rng.choice(["text", "doky", "markdown", "json", "jsonl", "csv"]).unwrap();
        let (format, sample) = (name.parse().unwrap(), &mut source.as_bytes());
        let parser = Parser::new(format).with_options(|options| options.pretty = Some(true));
        let parser = parser
            .for_document(FormatHint::Given(format).detect(&parser.options, sample).format, sample);
        let chunk = Chunk::new(&Checkpoint::FIRST, None, source.as_bytes());
        let parsed = printer.adapt_parser(&parser).parse(&chunk);
        verbatim.set(verbatim.get() + usize::from(printer.prints_verbatim(&parsed)));
        let rows = printer.render_rows(&parsed, 0, String::new());
        assert_eq!(printer.render(&parsed, 0, String::new()), rows, "{name} {source:?}");
    });
    assert!(verbatim.get() > 100);
}
