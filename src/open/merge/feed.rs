//! One open log's way into a merged text: how it is read, and how much of it has been taken.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::inputs::OpenLog;
use crate::document::{Document, Log, MergeMap, Part, ReadOptions, Timeline};
use crate::format::{FormatHint, FormatId, LogStyle, Parser};
use crate::source::SourceStatus;
use crate::text::scan;

/// A log has no times if there is none this near either end of it.
const TIME_SAMPLE_BYTES: u64 = 1 << 20;
const LINE_PROBE_BYTES: u64 = 4 << 10;

/// A log that a [`MergeMap`] takes text from.
pub struct Feed {
    open: Arc<OpenLog>,
    /// The log by itself, for its format.
    document: Document,
    /// What it is in the map, once it has text: the index and the log.
    log: Option<(usize, Arc<Log>)>,
    status: SourceStatus,
    changed_at: Instant,
    /// The end of its whole lines.
    ready: u64,
    taken: u64,
    /// Its length, if its last line has been given a line feed.
    padded_at: Option<u64>,
}

impl Feed {
    pub fn new(open: Arc<OpenLog>) -> Feed {
        Feed {
            document: Document::new(open.source.clone(), &open.reading),
            open,
            log: None,
            status: SourceStatus::default(),
            changed_at: Instant::now(),
            ready: 0,
            taken: 0,
            padded_at: None,
        }
    }

    pub fn open(&self) -> &Arc<OpenLog> {
        &self.open
    }

    /// The source at the last [`Feed::refresh`].
    pub fn status(&self) -> &SourceStatus {
        &self.status
    }

    /// Whether a line that was merged as its last has gone on since.
    pub fn has_outgrown_its_end(&self) -> bool {
        self.padded_at.is_some_and(|len| self.status.arrived > len)
    }

    /// Whether the other logs wait for its next records. They wait `patience` for a silent stream.
    pub fn is_awaited(&self, patience: Duration) -> bool {
        let state = &self.status.state;
        state.has_more() || !state.has_ended() && self.changed_at.elapsed() < patience
    }

    /// The whole lines that have not been taken. `None` until it has any.
    pub fn pending(&self) -> Option<Part> {
        self.log.as_ref().map(|(log, _)| Part { log: *log, range: self.taken..self.ready })
    }

    /// Records that `part` has been merged, and says whether it was this log's.
    pub fn mark_taken(&mut self, part: &Part) -> bool {
        let is_own = self.log.as_ref().is_some_and(|(log, _)| *log == part.log);
        if is_own {
            self.taken = part.range.end;
        }
        is_own
    }

    /// Takes in what the source has gained.
    pub fn refresh(&mut self, map: &MergeMap) -> io::Result<()> {
        let before = std::mem::replace(&mut self.status, self.open.source.status());
        if before.revision != self.status.revision {
            self.changed_at = Instant::now();
        }
        if self.status.arrived > before.arrived && before.arrived > 0 && before.state.has_ended() {
            self.open.has_grown.store(true, Ordering::Relaxed);
        }
        if self.padded_at.is_some() || self.ready >= self.status.arrived {
            return Ok(());
        }
        let mut end = self.end_of_lines()?;
        let is_finished = self.status.state.has_ended()
            && (!self.open.has_grown.load(Ordering::Relaxed) || self.open.is_replaced());
        if is_finished && end < self.status.arrived {
            self.padded_at = Some(self.status.arrived);
            end = self.status.arrived;
        }
        if end > self.ready {
            self.ready = end;
            let log = self.choose_log(map)?;
            if let Some(len) = self.padded_at {
                log.add_line_feed(len);
                self.ready += 1;
            }
        }
        Ok(())
    }

    fn end_of_lines(&self) -> io::Result<u64> {
        let mut end = self.status.arrived;
        let mut bytes = Vec::new();
        while end > self.ready {
            let start = end.saturating_sub(LINE_PROBE_BYTES).max(self.ready);
            bytes.resize((end - start) as usize, 0);
            self.open.source.read(start, &mut bytes)?;
            if let len @ 1.. = scan::last_line_start(&bytes) {
                return Ok(start + len as u64);
            }
            end = start;
        }
        Ok(self.ready)
    }

    /// The map's log for the text that has not been taken. More text may show another format, or
    /// the first time; what is merged by then stays as it was read.
    fn choose_log(&mut self, map: &MergeMap) -> io::Result<Arc<Log>> {
        if self.document.is_outdated() {
            self.document = Document::new(self.open.source.clone(), &self.open.reading);
        }
        let known = self.log.as_ref().map(|(_, log)| log.clone());
        let is_like = |log: &Log, parser: &Parser| log.style().parser.parses_like(parser);
        let detected = &self.document.parser;
        if let Some(log) = &known
            && log.has_times()
            && (is_like(log, detected) || !is_log(detected))
        {
            return Ok(log.clone());
        }
        let timed = self.timed_parser()?;
        let has_times = timed.is_some();
        let is_kept = is_log(detected) || detected.format == FormatId::BINARY;
        let parser =
            timed.unwrap_or(if is_kept { detected.clone() } else { Parser::new(FormatId::TEXT) });
        if let Some(log) = known.filter(|log| is_like(log, &parser) && log.has_times() == has_times)
        {
            return Ok(log);
        }
        let OpenLog { name, label, source, .. } = &*self.open;
        let style = LogStyle { label: label.clone(), parser };
        let log = Arc::new(Log::new(name.clone(), source.clone(), style, has_times));
        self.log = Some((map.add_log(log.clone()), log.clone()));
        Ok(log)
    }

    /// A parser that finds times in the text that has not been taken. The user has called it a
    /// log, so every log format is tried where detection sees none, as in a single short record.
    fn timed_parser(&self) -> io::Result<Option<Parser>> {
        let given = |format| {
            let reading =
                ReadOptions { hint: FormatHint::Given(format), ..self.open.reading.clone() };
            Document::new(self.open.source.clone(), &reading).parser
        };
        let others = FormatId::all().filter(|&format| is_log(&Parser::new(format))).map(given);
        for parser in std::iter::once(self.document.parser.clone()).chain(others) {
            if is_log(&parser) && self.finds_times(&parser)? {
                return Ok(Some(parser));
            }
        }
        Ok(None)
    }

    fn finds_times(&self, parser: &Parser) -> io::Result<bool> {
        let Feed { taken, ready, .. } = *self;
        let timeline = Timeline::new(&self.open.source, parser, ready);
        let head_end = ready.min(taken + TIME_SAMPLE_BYTES);
        let tail_start = ready.saturating_sub(TIME_SAMPLE_BYTES).max(head_end);
        Ok(timeline.first(taken..head_end)?.is_some()
            || timeline.last(tail_start..ready)?.is_some())
    }
}

/// Whether its records can be read from any offset, as a table's cannot.
fn is_log(parser: &Parser) -> bool {
    parser.has_records() && parser.is_seekable()
}
