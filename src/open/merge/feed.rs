//! One open log's way into a merged text: how it is read, and how much of it has been taken.

use std::io;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use chrono::NaiveDate;

use super::inputs::OpenLog;
use super::reader::LogReader;
use crate::document::{Log, MergeMap, Part};
use crate::format::LogStyle;
use crate::source::SourceStatus;
use crate::text::scan;

const LINE_PROBE_BYTES: u64 = 4 << 10;

/// A log that a [`MergeMap`] takes text from.
pub struct Feed {
    open: Arc<OpenLog>,
    reader: LogReader,
    /// Its index in the map, and the day that it was entered with.
    log: Option<usize>,
    near: Option<NaiveDate>,
    status: SourceStatus,
    changed_at: Instant,
    /// The end of its whole lines.
    ready: u64,
    taken: u64,
    /// Whether its last line has no line feed, and is given one.
    is_padded: bool,
}

impl Feed {
    pub fn new(open: Arc<OpenLog>) -> Feed {
        Feed {
            reader: LogReader::new(open.clone()),
            open,
            log: None,
            near: None,
            status: SourceStatus::default(),
            changed_at: Instant::now(),
            ready: 0,
            taken: 0,
            is_padded: false,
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
        self.is_padded && self.status.arrived > self.ready
    }

    /// Whether the other logs wait for its next records. They wait `patience` for a silent stream.
    pub fn is_awaited(&self, patience: Duration) -> bool {
        let state = &self.status.state;
        state.has_more() || !state.has_ended() && self.changed_at.elapsed() < patience
    }

    /// The whole lines that have not been taken. `None` until it has any.
    pub fn pending(&self) -> Option<Part> {
        Some(Part { log: self.log?, range: self.taken..self.ready + u64::from(self.is_padded) })
    }

    /// Records that `part` has been merged, and says whether it was this log's.
    pub fn mark_taken(&mut self, part: &Part) -> bool {
        let is_own = self.log == Some(part.log);
        if is_own {
            self.taken = part.range.end;
        }
        is_own
    }

    /// Takes in what the source has gained.
    pub fn refresh(&mut self) -> io::Result<()> {
        let before = std::mem::replace(&mut self.status, self.open.source.status());
        if before.revision != self.status.revision {
            self.changed_at = Instant::now();
        }
        if self.status.arrived > before.arrived && before.arrived > 0 && before.state.has_ended() {
            self.open.has_grown.store(true, Ordering::Relaxed);
        }
        if self.is_padded || self.ready >= self.status.arrived {
            return Ok(());
        }
        let mut end = self.end_of_lines()?;
        let is_finished = self.status.state.has_ended()
            && (!self.open.has_grown.load(Ordering::Relaxed) || self.open.is_replaced());
        if is_finished && end < self.status.arrived {
            self.is_padded = true;
            end = self.status.arrived;
        }
        if end > self.ready {
            self.ready = end;
            if self.reader.update(self.taken..end)? {
                self.log = None;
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

    /// The day of its last record, if that names its year and its date.
    pub fn last_day(&self) -> io::Result<Option<NaiveDate>> {
        self.reader.last_day(self.ready)
    }

    /// Makes it a log of `map`, once it has text. If it is read otherwise by now, the text that has
    /// not been taken becomes another log; what is merged stays as it was read.
    pub fn enter(&mut self, map: &MergeMap, near: Option<NaiveDate>) {
        if self.ready > 0 && (self.log.is_none() || self.near != near) {
            let OpenLog { name, label, source, .. } = &*self.open;
            let style = LogStyle {
                label: label.text.clone(),
                bar: label.bar.clone(),
                parser: self.reader.parser(near),
            };
            let log = Log::new(name.clone(), source.clone(), style, self.reader.has_times());
            self.log = Some(map.add_log(log));
            self.near = near;
        }
        if let Some(log) = self.log
            && self.is_padded
        {
            map.add_line_feed(log, self.ready);
        }
    }
}
