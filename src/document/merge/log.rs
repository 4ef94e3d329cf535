//! One of the logs of a merged document.

use std::io;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, OnceLock, TryLockError};

use crate::document::time::timeline::Timeline;
use crate::format::LogStyle;
use crate::panics::lock;
use crate::source::{DetectedEncoding, PathChange, Source, Watch};

/// Lines are counted, and their totals kept, in steps of this size.
const STEP_BYTES: u64 = 1 << 20;

/// What a user knows a log by.
#[derive(Clone)]
pub struct LogName {
    /// As it was typed.
    pub title: String,
    /// For a regular file: its path, and a watch that began before it was opened.
    pub file: Option<(PathBuf, Watch)>,
}

impl LogName {
    /// Whether its path leads to another file by now, or to none.
    pub fn has_moved(&self) -> bool {
        let change = self.file.as_ref().map(|(_, watch)| watch.change());
        matches!(change, Some(PathChange::Replaced | PathChange::Missing))
    }
}

/// A log's text with one way of reading it. If more text changes that way, the rest is another `Log`.
pub struct Log {
    name: LogName,
    source: Arc<Source>,
    style: Arc<LogStyle>,
    has_times: bool,
    /// The source's length, if a line feed that it lacks has been added there.
    padded_at: OnceLock<u64>,
    /// The line feeds before each step, as far as they have been counted.
    line_totals: Mutex<Vec<u64>>,
}

impl Log {
    pub fn new(name: LogName, source: Arc<Source>, style: LogStyle, has_times: bool) -> Log {
        Log {
            name,
            source,
            style: Arc::new(style),
            has_times,
            padded_at: OnceLock::new(),
            line_totals: Mutex::new(vec![0]),
        }
    }

    pub fn name(&self) -> &LogName {
        &self.name
    }

    pub fn style(&self) -> &Arc<LogStyle> {
        &self.style
    }

    pub fn encoding(&self) -> DetectedEncoding {
        self.source.encoding()
    }

    pub fn has_times(&self) -> bool {
        self.has_times
    }

    pub(super) fn add_line_feed(&self, len: u64) {
        self.padded_at.get_or_init(|| len);
    }

    /// The times before `end`, which is the end of a line.
    pub(super) fn timeline(&self, end: u64) -> Timeline<'_> {
        let len = if self.has_times { self.source_end(end) } else { 0 };
        Timeline::new(&self.source, &self.style.parser, len)
    }

    fn source_end(&self, end: u64) -> u64 {
        self.padded_at.get().map_or(end, |&len| len.min(end))
    }

    pub(super) fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let len = self.source_end(offset + buffer.len() as u64) - offset;
        let (own, added) = buffer.split_at_mut(len as usize);
        added.fill(b'\n');
        self.source.read(offset, own)
    }

    /// Whether another thread is in [`Log::line_at`].
    pub(super) fn is_counting(&self) -> bool {
        matches!(self.line_totals.try_lock(), Err(TryLockError::WouldBlock))
    }

    /// The line, from 0, that `offset` is on. The first call reads all that comes before it.
    pub(super) fn line_at(&self, offset: u64) -> io::Result<u64> {
        let mut buffer = Vec::new();
        let mut count = |range: Range<u64>| {
            buffer.resize((range.end - range.start) as usize, 0);
            self.source.read(range.start, &mut buffer)?;
            io::Result::Ok(bytecount::count(&buffer, b'\n') as u64)
        };
        let mut totals = lock(&self.line_totals);
        let steps = offset / STEP_BYTES;
        for step in totals.len() as u64 - 1..steps {
            let total = totals[step as usize] + count(step * STEP_BYTES..(step + 1) * STEP_BYTES)?;
            totals.push(total);
        }
        Ok(totals[steps as usize] + count(steps * STEP_BYTES..offset)?)
    }
}
