//! Printing, rendering and checking: all that needs no viewer.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use super::Options;
use crate::document::{self, Document, Finding, PrintError, ReadOptions, StreamPrinter};
use crate::format::{FormatHint, FormatId, Parser};
use crate::open::Origin;
use crate::source::{DetectedEncoding, Opened, Source, Stream, StreamState, describe_error};
use crate::terminal::{Stdout, stdout_size};

/// After this much silence, a stream's text is printed without waiting for a whole chunk.
const QUIET: Duration = Duration::from_millis(20);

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

fn failure(origin: &Origin, error: PrintError) -> Failure {
    match error {
        PrintError::Read(cause) => Failure::Message(format!("{}: {cause}", origin.title)),
        PrintError::Write(error) => error.into(),
    }
}

/// How a document that was printed turned out to be.
pub struct Printed {
    pub encoding: DetectedEncoding,
    pub fault: Option<Finding>,
}

fn for_stdout(read_options: ReadOptions) -> ReadOptions {
    if stdout_size().is_some() { read_options.on_screen() } else { read_options }
}

/// Prints to standard output.
pub fn print(origin: &Origin, options: &Options) -> Result<Printed, Failure> {
    match (origin.open)().map_err(Failure::Message)? {
        Opened::InPlace(source) => print_source(origin, source, options),
        Opened::Stream(stream) => print_stream(*stream, feed(origin.reading.clone(), options))
            .map_err(|error| failure(origin, error)),
    }
}

pub(super) fn print_source(
    origin: &Origin,
    source: Arc<Source>,
    options: &Options,
) -> Result<Printed, Failure> {
    let document = Document::new(source, &for_stdout(origin.reading.clone()));
    let columns = stdout_size().map(|size| size.columns);
    let printer = options.printer(
        (&origin.reading.hint, document.parser.format),
        columns,
        options.color.is_on(columns.is_some()),
    );
    printer.print(&document, &mut Stdout::default()).map_err(|error| failure(origin, error))?;
    match document.source.status().state {
        StreamState::Failed(cause) => Err(failure(origin, PrintError::Read(cause))),
        _ => Ok(Printed { encoding: document.source.encoding(), fault: printer.finding() }),
    }
}

/// A feed that suits standard output.
pub fn feed(read_options: ReadOptions, options: &Options) -> StreamPrinter {
    let (options, columns) = (options.clone(), stdout_size().map(|size| size.columns));
    let hint = read_options.hint.clone();
    StreamPrinter::new(for_stdout(read_options), move |parser| {
        options.printer((&hint, parser.format), columns, options.color.is_on(columns.is_some()))
    })
}

fn print_stream(mut stream: Stream, mut feed: StreamPrinter) -> Result<Printed, PrintError> {
    let (sender, blocks) = sync_channel(4);
    std::thread::spawn(move || {
        loop {
            let mut text = Vec::new();
            let block = match crate::panics::catch(|| stream.read(&mut text)).and_then(|read| read)
            {
                Ok(false) => return,
                read => read.map(|_| (text, stream.encoding())),
            };
            let is_last = block.is_err();
            if sender.send(block).is_err() || is_last {
                return;
            }
        }
    });
    let out = &mut Stdout::default();
    // A steady trickle is never quiet, and must not wait for a whole chunk either.
    let mut settled_at = Instant::now();
    let ending = loop {
        let block = match blocks.recv_timeout(QUIET) {
            Err(RecvTimeoutError::Timeout) => {
                feed.settle(out).map_err(PrintError::Write)?;
                blocks.recv().ok()
            }
            block => block.ok(),
        };
        match block {
            Some(Ok((text, encoding))) => {
                feed.encoding = encoding;
                feed.push(&text, out).map_err(PrintError::Write)?;
            }
            Some(Err(cause)) => break Err(PrintError::Read(cause)),
            None => break Ok(feed.encoding),
        }
        if let Some(objection) = feed.objection() {
            return Err(PrintError::Read(objection));
        }
        if settled_at.elapsed() > 10 * QUIET {
            feed.settle(out).map_err(PrintError::Write)?;
            settled_at = Instant::now();
        }
    };
    feed.close();
    let (objection, fault) = (feed.objection(), feed.fault());
    feed.finish(out).map_err(PrintError::Write)?;
    let encoding = ending?;
    objection.map_or(Ok(Printed { encoding, fault: fault.get().cloned() }), |cause| {
        Err(PrintError::Read(cause))
    })
}

/// The document as it would be printed where there is no terminal.
pub fn render(
    origin: &Origin,
    options: &Options,
    has_color: bool,
    out: &mut (dyn Write + Send),
) -> Result<(), Failure> {
    let document = Document::new(origin.read_whole().map_err(Failure::Message)?, &origin.reading);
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
    let parser =
        Parser { pretty: None, selection: Arc::default(), ..origin.reading.parser.clone() };
    let document = Document::new(source, &ReadOptions { hint, parser });
    document::check(&document).map_err(|cause| format!("{}: {cause}", origin.title))
}
