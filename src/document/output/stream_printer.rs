//! Prints text as it arrives, keeping only what cannot be printed yet.

#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::convert::Infallible;
use std::io::{self, Write};

use super::live::{LiveTail, Pipeline, Screen};
use super::table_widths::StreamColumns;
use crate::document::filter::streaming::StreamingFilter;
use crate::document::{CountPrinter, Finding, PrintError, Printer, ReadOptions};
use crate::format::{Checkpoint, Chunk, FormatHint, LEAD_BYTES, ParsedChunk, Parser, Sample};
use crate::source::{DetectedEncoding, LineEnds};
use crate::text::scan;

/// How much is printed.
#[derive(Clone, Copy, PartialEq)]
enum FlushMode {
    /// Whole chunks, once the format is sure.
    Chunks,
    /// All that no later text can change, in the format that it seems to have.
    Stable,
    /// All of it, since no more will come.
    All,
}

/// A printer that is given a document piece by piece.
pub struct StreamPrinter {
    /// Chosen once the format is known.
    choose_printer: Box<dyn Fn(&Parser) -> Printer + Send>,
    read_options: ReadOptions,
    chosen: Option<(Parser, Printer)>,
    /// All text so far, for as long as more of it could change the format.
    head: Option<Vec<u8>>,
    pending: Vec<u8>,
    line_ends: LineEnds,
    at: Checkpoint,
    output: Output,
    encoding: DetectedEncoding,
    /// The terminal on which unfinished text is shown too, if the format allows it.
    screen: Option<Box<dyn Screen>>,
    tail: LiveTail,
}

impl StreamPrinter {
    pub fn new(
        read_options: ReadOptions,
        choose_printer: impl Fn(&Parser) -> Printer + Send + 'static,
    ) -> StreamPrinter {
        StreamPrinter {
            choose_printer: Box::new(choose_printer),
            read_options,
            chosen: None,
            head: Some(Vec::new()),
            pending: Vec::new(),
            line_ends: LineEnds::default(),
            at: Checkpoint::FIRST,
            output: Output::default(),
            encoding: DetectedEncoding::default(),
            screen: None,
            tail: LiveTail::default(),
        }
    }

    /// Tells it that its output goes to `screen`. The printer is chosen anew when that is resized.
    pub fn set_screen(&mut self, screen: impl Screen + 'static) {
        self.screen = Some(Box::new(screen));
    }

    /// Whether it prints to a terminal.
    pub fn has_screen(&self) -> bool {
        self.screen.is_some()
    }

    /// Whether it shows unfinished text, which others' output must not come between unannounced.
    pub fn is_live(&self) -> bool {
        self.has_screen()
            && self.chosen.as_ref().is_some_and(|(parser, printer)| {
                parser.format.streaming().is_some()
                    && printer.prints_blocks_alone()
                    && validate(parser).is_ok()
            })
    }

    /// Records what the text was decoded from, which matters if that is binary data.
    pub fn set_encoding(&mut self, encoding: DetectedEncoding) {
        self.encoding = encoding;
    }

    /// Takes in more text, and prints whole chunks of it.
    pub fn push(&mut self, bytes: &[u8], out: &mut dyn Write) -> io::Result<()> {
        self.line_ends.observe(bytes);
        self.pending.extend(bytes);
        if let Some(head) = &mut self.head {
            head.extend(bytes);
        }
        self.print(FlushMode::Chunks, out)
    }

    /// Prints all that no later text can change, for when the source has gone quiet.
    pub fn flush(&mut self, out: &mut dyn Write) -> io::Result<()> {
        // A count shows nothing before the end, and can wait until the format is sure.
        if self.read_options.parser.options.query.counted.is_some() {
            return Ok(());
        }
        self.print(FlushMode::Stable, out)
    }

    /// No more text will come.
    pub fn close(&mut self) {
        self.line_ends.close();
        self.choose();
        self.head = None;
    }

    /// Checks that the query fits the document, once its format is sure. If not, nothing is printed.
    pub fn validate(&self) -> Result<(), String> {
        self.output.count.as_ref().map_or(Ok(()), CountPrinter::validate)?;
        match &self.chosen {
            Some((parser, _)) if self.head.is_none() && !self.pending.is_empty() => {
                validate(parser)
            }
            _ => Ok(()),
        }
    }

    /// Prints the rest, and returns the first thing found wrong with the data, and the warnings
    /// about the query.
    pub fn finish(
        mut self,
        out: &mut dyn Write,
    ) -> Result<(Option<Finding>, Vec<String>), PrintError> {
        self.close();
        self.print(FlushMode::All, out).map_err(PrintError::Write)?;
        let warnings = match self.output.count.take() {
            Some(count) => count.finish(out)?,
            None => self.warnings(),
        };
        Ok((self.chosen.and_then(|(_, printer)| printer.finding()), warnings))
    }

    /// What is wrong with the query, to judge by the records printed or passed over so far.
    pub fn warnings(&self) -> Vec<String> {
        let Some((parser, printer)) = &self.chosen else { return Vec::new() };
        printer.audit.warnings(&parser.options.query)
    }

    /// Takes unfinished text off the screen, and returns how many of the source's lines are printed.
    pub fn stop(mut self) -> io::Result<u64> {
        if self.is_live()
            && let Some(screen) = &mut self.screen
        {
            screen.update(&mut |state| {
                self.tail.begin(state);
                self.tail.draw_finished(state)
            })?;
        }
        Ok(self.at.line.unwrap_or(0))
    }

    fn choose(&mut self) {
        let Some(head) = &mut self.head else { return };
        if self.encoding != DetectedEncoding::Binary {
            self.line_ends.normalize(head);
        }
        let mut sample = Head { bytes: head, line_ends: &mut self.line_ends, is_too_short: false };
        let parser = self.read_options.parser(&mut sample, self.encoding);
        if !sample.is_too_short {
            self.head = None;
        }
        // A block that is open is known only to the format that opened it.
        // A log's open record is only text, which any layout can read.
        let may_change = |known: &Parser| {
            let is_log = known.has_records() && known.is_seekable();
            !known.parses_like(&parser) && (self.at.open.is_empty() || is_log)
        };
        if self.chosen.as_ref().is_none_or(|(known, _)| may_change(known)) {
            if self.chosen.as_ref().is_none_or(|(known, _)| known.format != parser.format) {
                parser.log_choice();
            }
            let printer = (self.choose_printer)(&parser);
            self.chosen = Some((printer.adapt_parser(&parser), printer));
        }
    }

    fn print(&mut self, mode: FlushMode, out: &mut dyn Write) -> io::Result<()> {
        // Live text does not wait for its first line to end, unless that may have ended in a CR.
        let may_be_live = self.has_screen()
            && matches!(self.read_options.hint, FormatHint::Given(format) if format.streaming().is_some());
        if !self.line_ends.is_decided() && (!may_be_live || self.line_ends.are_cr()) {
            return Ok(());
        }
        self.choose();
        let is_sure = self.head.is_none() || mode == FlushMode::Stable;
        let is_live = self.is_live();
        let chosen = self.chosen.as_ref().filter(|(parser, _)| is_sure && validate(parser).is_ok());
        let Some((parser, printer)) = chosen else { return Ok(()) };
        if self.encoding != DetectedEncoding::Binary {
            self.line_ends.normalize(&mut self.pending);
        }
        if is_live {
            let has_news =
                mode != FlushMode::Chunks || self.pending.len() > parser.chunk_target(&self.at);
            return if has_news { self.print_live(mode) } else { Ok(()) };
        }
        take_chunks(parser, mode, &mut self.at, &mut self.pending, |chunk| {
            self.output.print(parser, printer, chunk, out)
        })
    }

    fn print_live(&mut self, mut mode: FlushMode) -> io::Result<()> {
        let (Some(screen), Some((parser, printer))) = (&mut self.screen, &mut self.chosen) else {
            return Ok(());
        };
        let Some(format) = parser.format.streaming() else { return Ok(()) };
        let (tail, at, pending) = (&mut self.tail, &mut self.at, &mut self.pending);
        let shows_rest = mode == FlushMode::Stable;
        // While a link is on the screen, its definition can still come and change it.
        if shows_rest && tail.is_all_live() && format.has_references(&whole_chars(pending).0) {
            mode = FlushMode::Chunks;
        }
        screen.update(&mut |state| {
            if tail.begin(state) {
                *printer = (self.choose_printer)(parser);
            }
            let pipeline = Pipeline { parser, printer, format };
            let Ok(()) = take_chunks(parser, mode, at, pending, |chunk| {
                tail.add_chunk(pipeline, chunk);
                Ok::<(), Infallible>(())
            });
            if !shows_rest {
                return tail.draw_finished(state);
            }
            let (text, len) = whole_chars(pending);
            let output = tail.draw(pipeline, at, &text, state);
            if let Some((start, short)) = tail.shorten(pipeline, at, &text) {
                *at = start;
                pending.splice(..len, short.into_bytes());
            }
            output
        })
    }
}

/// Takes the chunks that `mode` allows off the start of `pending`, which is at `at`.
fn take_chunks<E>(
    parser: &Parser,
    mode: FlushMode,
    at: &mut Checkpoint,
    pending: &mut Vec<u8>,
    mut print: impl FnMut(&Chunk) -> Result<(), E>,
) -> Result<(), E> {
    let mut rest = &pending[..];
    let cut = |start: &Checkpoint, rest: &[u8]| match mode {
        FlushMode::Chunks | FlushMode::All => parser.cut(start, rest, parser.chunk_target(start)),
        FlushMode::Stable => std::iter::successors(Some(rest.len()), |len| Some(len / 2))
            .take_while(|&len| len > 0)
            .find_map(|target| parser.cut(start, rest, target)),
    };
    while let Some(end) = cut(at, rest) {
        let len = (end.offset - at.offset) as usize;
        print(&Chunk::new(at, Some(&end), &rest[..len + end.overlap as usize]))?;
        *at = end;
        rest = &rest[len..];
    }
    if mode == FlushMode::All {
        print(&Chunk::new(at, None, std::mem::take(&mut rest)))?;
    }
    pending.drain(..pending.len() - rest.len());
    Ok(())
}

/// The text of `bytes` without a character that has only begun, and how many bytes that is.
fn whole_chars(bytes: &[u8]) -> (Cow<'_, str>, usize) {
    let len = bytes.len() - bytes.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
    (String::from_utf8_lossy(&bytes[..len]), len)
}

fn validate(parser: &Parser) -> Result<(), String> {
    parser.validate()?;
    parser.validate_hidden()
}

/// What one chunk's printing leaves to the next.
#[derive(Default)]
struct Output {
    skip: usize,
    /// The end of the chunk before, if it cut a line. See [`Chunk::lead`].
    lead: Vec<u8>,
    streaming_filter: Option<StreamingFilter>,
    count: Option<CountPrinter>,
    columns: StreamColumns,
}

impl Output {
    fn print(
        &mut self,
        parser: &Parser,
        printer: &Printer,
        chunk: &Chunk,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        if parser.options.query.counted.is_some() {
            self.count.get_or_insert_with(|| printer.count_printer()).add_chunk(parser, chunk);
            return Ok(());
        }
        printer.audit.observe(parser, chunk);
        let lead = std::mem::take(&mut self.lead);
        let chunk = &Chunk { lead: &lead, ..*chunk };
        if let Some(end) = chunk.end
            && end.overlap > 0
        {
            let own = &chunk.bytes[..chunk.bytes.len() - end.overlap as usize];
            let tail = &own[own.len().saturating_sub(LEAD_BYTES)..];
            self.lead = tail[scan::last_line_start(tail)..].to_vec();
        }
        self.columns.keep_header(parser, chunk);
        let mut streaming_filter = printer.filter.as_ref().map(|filter| {
            self.streaming_filter.get_or_insert_with(|| StreamingFilter::new(filter.clone()))
        });
        if streaming_filter.as_mut().is_some_and(|filter| filter.can_skip(parser, chunk)) {
            return Ok(());
        }
        let mut parsed = printer.parse(parser, chunk);
        self.columns.widen(&mut parsed);
        let mut written = Ok(());
        let mut show = |parsed: &ParsedChunk| {
            let (mut text, next_skip) = printer.render(parsed, self.skip, String::new());
            self.skip = next_skip;
            if let Some(header) = self.columns.advance(parsed, &printer.layout()) {
                text.insert_str(0, &printer.render(header, 0, String::new()).0);
            }
            if written.is_ok() {
                written = out.write_all(text.as_bytes());
            }
        };
        match streaming_filter {
            None => show(&parsed),
            Some(streaming_filter) => streaming_filter.push(parser, chunk, parsed, show),
        }
        written
    }
}

/// The start of a stream whose end is never kept.
struct Head<'a> {
    bytes: &'a mut [u8],
    line_ends: &'a mut LineEnds,
    is_too_short: bool,
}

impl Sample for Head<'_> {
    fn head(&mut self, len: usize) -> &[u8] {
        self.is_too_short |= self.bytes.len() < len;
        &self.bytes[..len.min(self.bytes.len())]
    }

    fn tail(&mut self, _: usize, _: usize) -> Option<Vec<u8>> {
        None
    }

    fn use_cr_line_ends(&mut self) {
        self.line_ends.use_cr();
        self.line_ends.normalize(self.bytes);
    }
}
