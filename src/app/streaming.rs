//! The loop that prints a stream as it arrives, for `--print` and `--quit-if-one-screen`.

use std::io::Write;
use std::sync::mpsc::{Receiver, RecvTimeoutError, sync_channel};
use std::time::{Duration, Instant};

use super::Printed;
use crate::document::{PrintError, ReadError, StreamPrinter};
use crate::panics;
use crate::source::{DetectedEncoding, Source, SourceStatus, Stream, StreamState};
use crate::terminal::DeferredInterrupt;

/// After this much silence, text is printed without waiting for a whole chunk.
const QUIET: Duration = Duration::from_millis(20);
/// A steady trickle is never quiet, and its text waits no longer than this.
const MAX_DELAY: Duration = Duration::from_millis(200);
/// The same two on a terminal, where a person waits for the text.
const QUIET_ON_SCREEN: Duration = Duration::from_millis(8);
const MAX_DELAY_ON_SCREEN: Duration = Duration::from_millis(25);
/// How soon a silent stream's printing notices Ctrl+C.
const INTERRUPT_POLL: Duration = Duration::from_millis(100);
/// A stream may never end, so a warning that has held for this long is given at once.
const WARNING_DELAY: Duration = Duration::from_secs(2);
const BLOCKS_AHEAD: usize = 4;
/// The most text that is copied out of a source at once.
const MAX_BLOCK_BYTES: u64 = 1 << 20;

/// What a stream does next.
pub enum Event {
    Text(Vec<u8>, DetectedEncoding),
    /// Nothing has arrived in the time allowed.
    Quiet,
    Ended,
    /// It ended early, for this reason.
    Failed(String),
    /// The rest is not to be printed.
    Stop,
}

/// How the printing of a stream ended.
pub enum Outcome {
    Finished(Printed),
    /// It was stopped after this many of its lines.
    Stopped(u64),
}

/// Prints the text that `next_event` gives. That is told how long it may wait before it answers
/// [`Event::Quiet`]; `None` means until something happens. `warn` gets the warnings about the
/// query that cannot wait for the end.
pub fn print_events(
    mut printer: StreamPrinter,
    mut next_event: impl FnMut(Option<Duration>) -> Event,
    out: &mut dyn Write,
    warn: Option<&dyn Fn(&str)>,
) -> Result<Outcome, PrintError> {
    let mut encoding = DetectedEncoding::default();
    let (quiet, max_delay) = if printer.has_screen() {
        (QUIET_ON_SCREEN, MAX_DELAY_ON_SCREEN)
    } else {
        (QUIET, MAX_DELAY)
    };
    // When the oldest text arrived that has not been flushed.
    let mut waiting_since = None;
    let mut timeout = None;
    let mut early = EarlyWarnings::default();
    let read_error = loop {
        match next_event(timeout) {
            Event::Text(text, detected) => {
                encoding = detected;
                printer.set_encoding(encoding);
                printer.push(&text, out).map_err(PrintError::Write)?;
                waiting_since.get_or_insert_with(Instant::now);
                timeout = Some(quiet);
            }
            Event::Quiet => timeout = None,
            Event::Ended => break None,
            Event::Failed(cause) => break Some(cause),
            Event::Stop => return printer.stop().map(Outcome::Stopped).map_err(PrintError::Write),
        }
        printer.validate().map_err(PrintError::Read)?;
        if timeout.is_none() || waiting_since.is_some_and(|since| since.elapsed() > max_delay) {
            printer.flush(out).map_err(PrintError::Write)?;
            waiting_since = None;
            if let Some(warn) = warn {
                let time_left = early.give_if_due(&printer, warn);
                timeout = timeout.or(time_left);
            }
        }
    };
    printer.close();
    let query_error = printer.validate().err();
    let (fault, mut query_warnings) = printer.finish(out)?;
    query_warnings.retain(|warning| !early.given.contains(warning));
    match read_error.or(query_error) {
        Some(cause) => Err(PrintError::Read(cause)),
        None => Ok(Outcome::Finished(Printed {
            encoding,
            fault,
            merge_warnings: Vec::new(),
            query_warnings,
        })),
    }
}

/// The warnings about a query that are given while its stream is still open.
#[derive(Default)]
struct EarlyWarnings {
    held_since: Option<Instant>,
    given: Vec<String>,
}

impl EarlyWarnings {
    /// Returns how long it is until they are due, if there are any to give.
    fn give_if_due(&mut self, printer: &StreamPrinter, warn: &dyn Fn(&str)) -> Option<Duration> {
        if !self.given.is_empty() {
            return None;
        }
        let warnings = printer.warnings();
        if warnings.is_empty() {
            return None;
        }
        let held_for = self.held_since.get_or_insert_with(Instant::now).elapsed();
        if held_for < WARNING_DELAY {
            return Some(WARNING_DELAY - held_for);
        }
        warnings.iter().for_each(|warning| warn(&format!("so far, {warning}")));
        self.given = warnings;
        None
    }
}

/// The events of a source that keeps its text.
pub struct SourceEvents<'a> {
    source: &'a Source,
    /// How many bytes have been handed out.
    taken: u64,
}

impl SourceEvents<'_> {
    pub fn new(source: &Source) -> SourceEvents<'_> {
        SourceEvents { source, taken: 0 }
    }

    pub fn has_started(&self) -> bool {
        self.taken > 0
    }

    /// The next event. `stops` is asked first, and again after each wait.
    pub fn next(
        &mut self,
        timeout: Option<Duration>,
        mut stops: impl FnMut(&SourceStatus) -> bool,
    ) -> Event {
        loop {
            let status = self.source.status();
            if stops(&status) {
                return Event::Stop;
            }
            self.source.want(self.taken);
            if status.arrived > self.taken {
                let mut text = vec![0; (status.arrived - self.taken).min(MAX_BLOCK_BYTES) as usize];
                if let Err(error) = self.source.read(self.taken, &mut text) {
                    return Event::Failed(ReadError::from(error).cause().into());
                }
                self.taken += text.len() as u64;
                return Event::Text(text, self.source.encoding());
            }
            match status.state {
                StreamState::Ended => return Event::Ended,
                StreamState::Failed(cause) => return Event::Failed(cause),
                // A source cannot be waited for briefly, so what has come is printed first.
                _ if timeout.is_some() => return Event::Quiet,
                _ => {}
            }
            self.source.wait_past(self.taken);
        }
    }
}

/// The events of a stream that is read once, by a thread, and not kept.
pub struct StreamEvents {
    events: Receiver<Event>,
    taken_after_interrupt: usize,
}

impl StreamEvents {
    pub fn new(mut stream: Stream) -> StreamEvents {
        let (sender, events) = sync_channel(BLOCKS_AHEAD);
        let panic_sender = sender.clone();
        let read_all = move || {
            loop {
                let mut text = Vec::new();
                let event = match stream.read(&mut text) {
                    Ok(true) => Event::Text(text, stream.encoding()),
                    Ok(false) => Event::Ended,
                    Err(cause) => Event::Failed(cause),
                };
                let is_last = !matches!(event, Event::Text(..));
                if sender.send(event).is_err() || is_last {
                    return;
                }
            }
        };
        panics::spawn(read_all, move |cause| drop(panic_sender.send(Event::Failed(cause))));
        StreamEvents { events, taken_after_interrupt: 0 }
    }

    /// The next event. Ctrl+C ends the stream, once the text that has been read is handed out.
    pub fn next(&mut self, timeout: Option<Duration>, interrupt: &DeferredInterrupt) -> Event {
        if interrupt.has_come() {
            return self.next_before_end();
        }
        loop {
            match self.events.recv_timeout(timeout.unwrap_or(INTERRUPT_POLL)) {
                Ok(event) => return event,
                Err(RecvTimeoutError::Timeout) if timeout.is_some() => return Event::Quiet,
                Err(RecvTimeoutError::Timeout) if !interrupt.has_come() => {}
                Err(_) => return Event::Ended,
            }
        }
    }

    /// A producer may ignore Ctrl+C, so no more is taken than can have been waiting.
    fn next_before_end(&mut self) -> Event {
        self.taken_after_interrupt += 1;
        if self.taken_after_interrupt > BLOCKS_AHEAD + 1 {
            Event::Ended
        } else {
            self.events.try_recv().unwrap_or(Event::Ended)
        }
    }
}
