//! Which format a merged log is read in, and whether that finds times in it.

use std::io;
use std::ops::Range;
use std::sync::Arc;

use chrono::NaiveDate;

use super::inputs::OpenLog;
use crate::document::{Document, ReadOptions, Timeline, local_date};
use crate::format::{FormatHint, FormatId, MergedLog, Parser};

/// A log has no times if there is none this near either end of it.
const TIME_SAMPLE_BYTES: u64 = 1 << 20;

/// The way that one log is read. More text may change it, as when a banner turns into records.
pub struct LogReader {
    open: Arc<OpenLog>,
    /// The log by itself, as detection sees it.
    document: Document,
    parser: Parser,
    has_times: bool,
}

impl LogReader {
    pub fn new(open: Arc<OpenLog>) -> LogReader {
        let document = Document::new(open.source.clone(), &open.reading);
        LogReader { open, parser: document.parser.clone(), document, has_times: false }
    }

    pub fn has_times(&self) -> bool {
        self.has_times
    }

    /// The parser for the log among others that cover the day `near`.
    pub fn parser(&self, near: Option<NaiveDate>) -> Parser {
        let log = MergedLog { label: self.open.label.name.clone(), near };
        self.parser.with_options(|options| options.merged_log = Some(Arc::new(log)))
    }

    /// Chooses the parser for the whole lines in `range`, and says whether anything has changed.
    pub fn update(&mut self, range: Range<u64>) -> io::Result<bool> {
        if self.document.is_outdated() {
            self.document = Document::new(self.open.source.clone(), &self.open.reading);
        }
        let detected = &self.document.parser;
        if self.has_times && (self.parser.parses_like(detected) || !detected.is_log()) {
            return Ok(false);
        }
        let (parser, has_times) = match self.timed_parser(range)? {
            Some(parser) => (parser, true),
            None if self.has_times => return Ok(false),
            None if detected.is_log() || detected.format == FormatId::BINARY => {
                (detected.clone(), false)
            }
            None => (Parser::new(FormatId::TEXT), false),
        };
        let has_changed = !parser.parses_like(&self.parser) || has_times != self.has_times;
        self.parser = parser;
        self.has_times = has_times;
        Ok(has_changed)
    }

    /// A parser that finds times in `range`. The user has called it a log, so every log format is
    /// tried where detection sees none, as in a single short record.
    fn timed_parser(&self, range: Range<u64>) -> io::Result<Option<Parser>> {
        let given = |format| {
            let hint = FormatHint::Given(format);
            let reading = ReadOptions { hint, ..self.open.reading.clone() };
            Document::new(self.open.source.clone(), &reading).parser
        };
        let others = FormatId::all().filter(|&format| Parser::new(format).is_log()).map(given);
        let head_end = range.end.min(range.start + TIME_SAMPLE_BYTES);
        let tail_start = range.end.saturating_sub(TIME_SAMPLE_BYTES).max(head_end);
        for parser in std::iter::once(self.document.parser.clone()).chain(others) {
            let timeline = Timeline::new(&self.open.source, &parser, range.end);
            if parser.is_log()
                && (timeline.first(range.start..head_end)?.is_some()
                    || timeline.last(tail_start..range.end)?.is_some())
            {
                return Ok(Some(parser));
            }
        }
        Ok(None)
    }

    /// The day of the last record before `end`, if that names its year and its date.
    pub fn last_day(&self, end: u64) -> io::Result<Option<NaiveDate>> {
        if !self.has_times {
            return Ok(None);
        }
        let last_time = |near| {
            let parser = self.parser(near);
            let timeline = Timeline::new(&self.open.source, &parser, end);
            timeline.last(end.saturating_sub(TIME_SAMPLE_BYTES)..end)
        };
        let last = last_time(None)?;
        let is_dated = last == last_time(Some(NaiveDate::default()))?;
        Ok(last.and_then(|last| if is_dated { local_date(last.time) } else { None }))
    }
}
