//! Printing, rendering and checking: all that needs no viewer.

use std::io::{self, Write};
use std::sync::Arc;

use super::Options;
use super::streaming::{Outcome, SourceEvents, StreamEvents, print_events};
use crate::document::{self, Document, Finding, MergeMap, PrintError, ReadOptions, StreamPrinter};
use crate::format::{FormatHint, FormatId};
use crate::open::{Keep, Origin, SortProgress, sort};
use crate::source::{DetectedEncoding, Opened, Source, StreamState, describe_error};
use crate::terminal::{DeferredInterrupt, InlineScreen, Stdout, stdout_size};
use crate::text::visible::defuse;

/// Why a document could not be shown or printed.
#[derive(Debug, PartialEq)]
pub enum Failure {
    /// The reader of our output has gone, which is its right.
    ClosedPipe,
    Message(String),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::Message(format!("cannot write: {}", describe_error(&error))),
        }
    }
}

impl From<PrintError> for Failure {
    fn from(error: PrintError) -> Failure {
        match error {
            PrintError::Read(cause) => Failure::Message(cause),
            PrintError::Write(error) => error.into(),
        }
    }
}

pub(super) fn failure(origin: &Origin, error: PrintError) -> Failure {
    match error {
        PrintError::Read(cause) => Failure::Message(format!("{}: {cause}", origin.title)),
        PrintError::Write(error) => error.into(),
    }
}

/// What was learned of a document while printing it, for the warnings that follow.
pub struct Printed {
    pub encoding: DetectedEncoding,
    pub fault: Option<Finding>,
    /// They name the merged files that they are about.
    pub merge_warnings: Vec<String>,
    /// Why the conditions or the count may not mean what the user thinks.
    pub query_warnings: Vec<String>,
}

impl Printed {
    /// Says on standard error why the output may not be the answer that was asked for.
    pub fn print_query_warnings(&self, title: &str) {
        print_warnings_about(title, &self.query_warnings);
        self.merge_warnings.iter().for_each(|warning| print_error(warning));
    }
}

/// Writes warnings to standard error, each after its document's title, if that has one.
pub fn print_warnings_about(title: &str, warnings: &[String]) {
    let separator = if title.is_empty() { "" } else { ": " };
    for warning in warnings {
        print_error(&format!("{title}{separator}{warning}"));
    }
}

/// Writes a message for the user to standard error.
pub fn print_error(message: &str) {
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "doku: {}", defuse(message));
}

fn for_stdout(read_options: ReadOptions) -> ReadOptions {
    if stdout_size().is_none() {
        return read_options;
    }
    // A file is printed as it would be if it were streamed.
    let mut read_options = read_options.on_screen();
    read_options.parser.options.has_stable_lists = true;
    read_options
}

/// Whether nothing can be printed before all has been read: for a sort, and for measuring the
/// columns of a table in a file that must first be decompressed or decoded.
fn is_needed_whole(opened: &Opened, origin: &Origin) -> bool {
    let is_table = || {
        let reading = for_stdout(origin.reading.clone());
        reading.parser.is_pretty()
            && reading.parser(&mut &b""[..], DetectedEncoding::Ascii).is_table()
    };
    origin.reading.parser.options.query.sort.is_some()
        || matches!(opened, Opened::Stream(stream) if stream.is_file() && is_table())
}

/// The document to print, which is sorted first if the options say so.
fn sorted_document(
    origin: &Origin,
    source: Arc<Source>,
    reading: &ReadOptions,
) -> Result<Document, Failure> {
    let sorted = sort(source, reading, Keep::Matching, &SortProgress::default());
    let sorted = sorted.map_err(|cause| failure(origin, PrintError::Read(cause)))?;
    Ok(Document::new(sorted, reading))
}

/// Prints to standard output.
pub fn print(origin: &Origin, options: &Options) -> Result<Printed, Failure> {
    let out = &mut Stdout::default();
    let warn = |warning: &str| {
        if let Some(warn) = options.warn {
            warn(&format!("{}: {warning}", origin.title));
        }
    };
    let outcome = match (origin.open)().map_err(Failure::Message)? {
        opened if is_needed_whole(&opened, origin) => {
            let source = opened.into_source();
            source.want(u64::MAX);
            source.wait_past(u64::MAX);
            return print_source(origin, source, options);
        }
        Opened::InPlace(source) if source.status().state.has_ended() => {
            return print_source(origin, source, options);
        }
        Opened::InPlace(source) => {
            let mut events = SourceEvents::new(&source);
            let printer = stream_printer(origin.reading.clone().for_source(&source), options);
            let mut outcome =
                print_events(printer, |timeout| events.next(timeout, |_| false), out, Some(&warn));
            if let Ok(Outcome::Finished(printed)) = &mut outcome {
                printed.merge_warnings =
                    MergeMap::warnings_for(&source, &origin.reading.parser.options.query);
            }
            outcome
        }
        Opened::Stream(stream) => {
            let interrupt = DeferredInterrupt::new();
            let mut events = StreamEvents::new(*stream);
            let printer = stream_printer(origin.reading.clone(), options);
            print_events(printer, |timeout| events.next(timeout, &interrupt), out, Some(&warn))
        }
    };
    match outcome.map_err(|error| failure(origin, error))? {
        Outcome::Finished(printed) => Ok(printed),
        Outcome::Stopped(_) => unreachable!("a stream's own events never stop it"),
    }
}

pub(super) fn print_source(
    origin: &Origin,
    source: Arc<Source>,
    options: &Options,
) -> Result<Printed, Failure> {
    let document = sorted_document(origin, source.clone(), &for_stdout(origin.reading.clone()))?;
    let columns = stdout_size().map(|size| size.columns);
    let printer = options.printer(
        (&origin.reading.hint, document.parser.format),
        columns,
        options.color.is_on(columns.is_some()),
    );
    let query_warnings =
        printer.print(&document, &mut Stdout::default()).map_err(|error| failure(origin, error))?;
    match source.status().state {
        StreamState::Failed(cause) => Err(failure(origin, PrintError::Read(cause))),
        _ => Ok(Printed {
            encoding: document.source.encoding(),
            fault: printer.finding().map(|finding| finding.in_input(&document.source)),
            query_warnings,
            merge_warnings: MergeMap::warnings_for(
                &document.source,
                &document.parser.options.query,
            ),
        }),
    }
}

/// Prints one count of several documents, and returns the warnings about it. If any of them cannot
/// be counted, there is no total to print.
pub fn print_total(origins: &[Origin], options: &Options) -> Result<Vec<String>, Failure> {
    let columns = stdout_size().map(|size| size.columns);
    let mut total = None;
    for origin in origins {
        let source = origin.read_whole().map_err(Failure::Message)?;
        let document = Document::new(source, &for_stdout(origin.reading.clone()));
        let total = total.get_or_insert_with(|| {
            let format = (&origin.reading.hint, document.parser.format);
            options.printer(format, columns, options.color.is_on(columns.is_some())).count_printer()
        });
        total.add_document(&document).map_err(|cause| failure(origin, PrintError::Read(cause)))?;
    }
    total.map_or(Ok(Vec::new()), |total| Ok(total.finish(&mut Stdout::default())?))
}

/// A stream printer that suits standard output.
pub fn stream_printer(read_options: ReadOptions, options: &Options) -> StreamPrinter {
    let options = options.clone();
    let hint = read_options.hint.clone();
    let mut printer = StreamPrinter::new(for_stdout(read_options), move |parser| {
        let columns = stdout_size().map(|size| size.columns);
        options.printer((&hint, parser.format), columns, options.color.is_on(columns.is_some()))
    });
    if let Some(screen) = InlineScreen::open() {
        printer.set_screen(screen);
    }
    printer
}

/// Writes the document as it would be printed where there is no terminal, and returns the warnings
/// about its query.
pub fn render(
    origin: &Origin,
    options: &Options,
    has_color: bool,
    out: &mut (dyn Write + Send),
) -> Result<Vec<String>, Failure> {
    let source = origin.read_whole().map_err(Failure::Message)?;
    let document = sorted_document(origin, source, &origin.reading)?;
    let printer = options.printer((&origin.reading.hint, document.parser.format), None, has_color);
    printer.print(&document, out).map_err(|error| failure(origin, error))
}

/// A file of no known format is read as doky here: it may have no mark that is right.
pub fn check(origin: &Origin) -> Result<Vec<Finding>, String> {
    let source = origin.read_whole()?;
    let format = match &origin.reading.hint {
        FormatHint::Given(format) => Some(*format),
        FormatHint::Name(name) => FormatId::by_name(name, &mut &source.excerpt(0, 1 << 10)[..]),
        FormatHint::Content => None,
    };
    let hint = FormatHint::Given(format.unwrap_or(FormatId::DOKY));
    let parser = origin.reading.parser.with_options(|options| {
        options.pretty = None;
        options.query = Arc::default();
    });
    let document = Document::new(source, &ReadOptions { hint, parser });
    document::check(&document).map_err(|cause| format!("{}: {cause}", origin.title))
}
