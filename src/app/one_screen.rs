//! `--quit-if-one-screen`: printing a document for as long as it fits the screen.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::print::{Printed, failure, print_source, stream_printer};
use super::streaming::{Outcome, SourceEvents, print_events};
use super::{Failure, Options};
use crate::document::{Document, Finding, Pages, RowPos};
use crate::format::{FormatHint, FormatId};
use crate::layout::columns::Sheet;
use crate::layout::{Layout, Wrap};
use crate::open::{Origin, OriginKind};
use crate::panics::lock;
use crate::source::{Source, SourceStatus};
use crate::terminal::Stdout;
use crate::viewer::Size;

/// A stream that ends or overflows within this leaves nothing printed behind the viewer.
const GRACE_PERIOD: Duration = Duration::from_millis(200);
/// The same for a stream that is said to be Markdown, which may be an answer that someone waits for.
const MARKDOWN_GRACE_PERIOD: Duration = Duration::from_millis(25);
const POLL_INTERVAL: Duration = Duration::from_micros(250);
/// So much of the start is looked at for a number of lines that plainly overflows.
const GLANCED_BYTES: usize = 32 << 10;

/// Whether a document fitted one screen.
pub enum Fit {
    Printed(Printed),
    /// It needs the viewer, and this many of its lines have been printed.
    Overflowed(u64),
}

/// Waits until the source ends or outgrows the screen, and prints a slow one's lines meanwhile.
/// Without `--quit-if-one-screen`, a slow source goes to the viewer instead.
pub fn print_while_it_fits(
    origin: &Origin,
    source: Arc<Source>,
    options: &Options,
    size: Size,
) -> Result<Fit, Failure> {
    let printing = Options { leaves_wrapping: true, ..options.clone() };
    let mut input =
        ScreenInput { origin, source: &source, options, size, measured: None, is_printing: false };
    let is_markdown = origin.reading.hint == FormatHint::Given(FormatId::MARKDOWN);
    let grace_period = if is_markdown && options.quit_if_one_screen {
        MARKDOWN_GRACE_PERIOD
    } else {
        GRACE_PERIOD
    };
    let started = Instant::now();
    // No line of a sorted table can be printed before the last has come.
    while started.elapsed() < grace_period || options.sort.is_some() {
        let status = source.status();
        if input.overflows(&status) {
            return Ok(Fit::Overflowed(0));
        }
        if status.state.has_ended() {
            return print_source(origin, source, &printing).map(Fit::Printed);
        }
        source.want(status.arrived);
        std::thread::sleep(POLL_INTERVAL);
    }
    if !options.quit_if_one_screen {
        return Ok(Fit::Overflowed(0));
    }
    let printer = stream_printer(origin.reading.clone().for_source(&source), &printing);
    let mut events = SourceEvents::new(&source);
    let next_event = |timeout| {
        input.is_printing = events.has_started();
        events.next(timeout, |status| input.overflows(status))
    };
    let outcome = print_events(printer, next_event, &mut Stdout::default(), None);
    match outcome.map_err(|error| failure(origin, error))? {
        Outcome::Finished(printed) => Ok(Fit::Printed(printed)),
        Outcome::Stopped(lines) => Ok(Fit::Overflowed(lines)),
    }
}

/// Whether all that `source` has so far could be printed on one screen.
pub fn fits_screen(origin: &Origin, source: &Arc<Source>, options: &Options, size: Size) -> bool {
    ScreenInput { origin, source, options, size, measured: None, is_printing: false }.fits_screen()
}

/// A source that is measured against the screen as it arrives.
struct ScreenInput<'a> {
    origin: &'a Origin,
    source: &'a Arc<Source>,
    options: &'a Options,
    size: Size,
    /// The source's revision when it was last found to fit.
    measured: Option<u64>,
    /// Whether any text has been handed to the printer.
    is_printing: bool,
}

impl ScreenInput<'_> {
    /// Measures the source, unless it is as it was the last time.
    fn overflows(&mut self, status: &SourceStatus) -> bool {
        self.measured.replace(status.revision) != Some(status.revision) && !self.fits_screen()
    }

    /// Whether there are several screens of lines and nothing that hides any. That spares a long
    /// input from being detected and parsed both here and in the viewer.
    fn plainly_overflows(&self) -> bool {
        let ScreenInput { origin, source, options, size, .. } = *self;
        let may_hide_lines = origin.reading.hint != FormatHint::Content
            || !options.filters.is_empty()
            || !options.conditions.is_empty()
            || !options.hidden.is_empty()
            || options.depth.is_some();
        if may_hide_lines {
            return false;
        }
        let head = source.excerpt(0, GLANCED_BYTES);
        let lines = head.split(|&byte| byte == b'\n');
        lines.filter(|line| !line.trim_ascii().is_empty()).nth(4 * size.rows).is_some()
    }

    fn fits_screen(&self) -> bool {
        if self.plainly_overflows() {
            return false;
        }
        let ScreenInput { origin, source, options, size, .. } = *self;
        let document = Arc::new(Document::new(source.clone(), &origin.reading));
        if document.validate().is_err() {
            return false;
        }
        let printing = Options { leaves_wrapping: true, ..options.clone() };
        let format = (&origin.reading.hint, document.parser.format);
        let printer = printing.printer(format, Some(size.columns), false);
        let (layout, filter) = (printer.layout(), printer.filter);
        // A fault in piped data, or in what has begun to print, gets a warning after the text.
        let is_stdin = origin.kind == OriginKind::Input && lock(&origin.paths).is_empty();
        let opens_on_fault = !is_stdin && !self.is_printing && source.status().state.has_ended();
        let rows_with = |wrap| {
            let layout = Layout { wrap, ..layout };
            let mut pages = Pages::new(document.clone(), options.patterns, filter.clone(), layout);
            // The empty row after a final line feed is where the shell's prompt will go.
            let (rows, is_all) = pages.rows_from(RowPos::default(), size.rows + 1);
            // Only the viewer can scroll a table sideways, and show a fault where it is.
            let is_printable = rows.iter().map(|(page, _)| &page.cached.parsed).all(|parsed| {
                Sheet::new(&parsed.columns, &layout).width() <= size.columns
                    && !(opens_on_fault && Finding::from_data(parsed).is_some())
            });
            (is_all && is_printable).then_some(rows.len())
        };
        // The terminal wraps what we do not.
        let rows = rows_with(if layout.wrap == Wrap::None { Wrap::Char } else { layout.wrap });
        // A reader who wants lines unwrapped needs the viewer for one that is too wide.
        rows.is_some() && (options.wrap != Some(Wrap::None) || rows_with(Wrap::None) == rows)
    }
}
