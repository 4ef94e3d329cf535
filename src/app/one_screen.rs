//! `--quit-if-one-screen`: printing a document for as long as it fits the screen.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::print::{Printed, feed, print_source};
use super::{Failure, Options};
use crate::document::{Document, Finding, Pages, RowPos, StreamPrinter};
use crate::layout::columns::Sheet;
use crate::layout::{Layout, Wrap};
use crate::open::Origin;
use crate::source::{Source, StreamState};
use crate::terminal::Stdout;
use crate::viewer::Size;

/// A stream that ends or overflows within this leaves nothing printed behind the viewer.
const PATIENCE: Duration = Duration::from_millis(200);
const POLL_INTERVAL: Duration = Duration::from_millis(2);

pub enum Fit {
    Printed(Printed),
    /// It needs the viewer, and this many of its lines have been printed.
    Overflowed(u64),
}

/// Waits until the source ends or outgrows the screen, and prints a slow one's lines meanwhile.
pub fn print_while_it_fits(
    origin: &Origin,
    source: Arc<Source>,
    options: &Options,
    size: Size,
) -> Result<Fit, Failure> {
    let printing = Options { leaves_wrapping: true, ..options.clone() };
    let (started, out) = (Instant::now(), &mut Stdout::default());
    let (mut live, mut fed): (Option<StreamPrinter>, u64) = (None, 0);
    let mut measured = None;
    loop {
        let status = source.status();
        let is_new = measured.replace(status.revision) != Some(status.revision);
        if is_new && !fits_screen(origin, &source, options, size) {
            return Ok(Fit::Overflowed(live.map_or(0, |feed| feed.printed_lines())));
        }
        if live.is_none() && status.state.has_ended() {
            return print_source(origin, source, &printing).map(Fit::Printed);
        }
        source.want(status.arrived);
        if started.elapsed() < PATIENCE {
            std::thread::sleep(POLL_INTERVAL);
            continue;
        }
        let mut feed = live.take().unwrap_or_else(|| feed(origin.reading.clone(), &printing));
        feed.encoding = source.encoding();
        feed.push(&source.excerpt(fed, status.arrived.saturating_sub(fed) as usize), out)?;
        if status.state.has_ended() {
            feed.finish(out)?;
            let printed = Printed { encoding: source.encoding(), fault: None };
            let StreamState::Failed(cause) = status.state else { return Ok(Fit::Printed(printed)) };
            return Err(Failure::Message(format!("{}: {cause}", origin.title)));
        }
        feed.settle(out)?;
        (live, fed) = (Some(feed), status.arrived);
        source.wait_past(fed);
    }
}

fn fits_screen(origin: &Origin, source: &Arc<Source>, options: &Options, size: Size) -> bool {
    let document = Arc::new(Document::new(source.clone(), &origin.reading));
    if document.objection().is_some() {
        return false;
    }
    let printing = Options { leaves_wrapping: true, ..options.clone() };
    let read_options = (&origin.reading.hint, document.parser.format);
    let printer = printing.printer(read_options, Some(size.columns), false);
    let (layout, filter) = (printer.layout(), printer.filter);
    let has_ended = source.status().state.has_ended();
    let rows_with = |wrap| {
        let layout = Layout { wrap, ..layout };
        let mut pages = Pages::new(document.clone(), options.patterns, filter.clone(), layout);
        // The empty row after a final line feed is where the shell's prompt will go.
        let (rows, is_all) = pages.rows_from(RowPos::default(), size.rows + 1);
        // Only the viewer can scroll a table sideways, and has a place to name a fault.
        let is_printable = rows.iter().map(|(page, _)| &page.cached.parsed).all(|parsed| {
            Sheet::new(&parsed.columns, &layout).width() <= size.columns
                && !(has_ended && Finding::from_data(parsed).is_some())
        });
        (is_all && is_printable).then_some(rows.len())
    };
    // The terminal wraps what we do not.
    let rows = rows_with(if layout.wrap == Wrap::None { Wrap::Char } else { layout.wrap });
    // A reader who wants lines unwrapped needs the viewer for one that is too wide.
    rows.is_some() && (options.wrap != Some(Wrap::None) || rows_with(Wrap::None) == rows)
}
