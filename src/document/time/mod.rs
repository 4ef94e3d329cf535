//! Going to a time in a log: which instant the user means, and where the log reaches it.

#[cfg(test)]
mod tests;
pub mod timeline;

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

use chrono::{DateTime, NaiveDate, TimeDelta};

use super::chunks::job::Job;
use super::{Document, ParallelScan, ReadError};
use crate::format::{Chunk, Time};
use crate::text::zone::offset_seconds;
use timeline::{Stamp, Timeline};

/// How far the thread that answers keys looks for a record that has a time.
const NEAR_BYTES: u64 = 1 << 20;
const SECOND: i128 = 1_000_000_000;

/// A search, in the background, for the first record from some time or later.
pub struct TimeSearch {
    time: i128,
    /// The source's revision when the search began.
    revision: u64,
    found: Arc<OnceLock<Result<Option<u64>, ReadError>>>,
    _job: Job,
}

impl TimeSearch {
    /// `time` is in nanoseconds since 1970.
    pub fn new(document: &Document, time: i128) -> TimeSearch {
        let document = Arc::new(document.rendered());
        let status = document.source.status();
        let found = Arc::<OnceLock<_>>::default();
        let result = found.clone();
        let mut job = Job::default();
        job.start(&document, status.arrived, move |document, is_cancelled| {
            let search = || document.find_time(time, status.arrived, is_cancelled);
            let caught = crate::panics::catch(search).map_err(ReadError::Unreadable);
            result.get_or_init(|| caught.and_then(|found| found));
        });
        TimeSearch { time, revision: status.revision, found, _job: job }
    }

    pub fn time(&self) -> i128 {
        self.time
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Once the search is over: the record's offset, if any record is that late.
    pub fn found(&self) -> Option<&Result<Option<u64>, ReadError>> {
        self.found.get()
    }
}

impl Document {
    /// The instant that `text` stands for, in nanoseconds since 1970. A time of day is on the day of
    /// the record at `offset`, or on the day next to that if only then the log has it.
    pub fn parse_time(&self, text: &str, offset: u64) -> Result<i128, String> {
        let document = self.rendered();
        if !document.parser.has_records() {
            return Err("Only a log has times to go to".into());
        }
        if let Some(time) = Time::parse(text) {
            return Ok(time.in_nanoseconds());
        }
        if on_day(text, 0, 0).is_none() {
            return Err(format!("Expected a time such as 09:30 or 2026-03-14 09:30, not {text:?}"));
        }
        let times = document.times_around(offset).map_err(|error| error.cause().to_owned())?;
        let [first, here, last] = times.ok_or("No record near here has a time; give a date too")?;
        let has_more = self.source.status().state.has_more();
        let is_in_log = |time: &Time| {
            let start = time.in_nanoseconds();
            start + i128::from(time.span) > first && (start <= last || has_more)
        };
        let mut times = [0, 1, -1].into_iter().filter_map(|days| on_day(text, here, days));
        let time = times.clone().find(is_in_log).or_else(|| times.next());
        time.map(Time::in_nanoseconds).ok_or_else(|| format!("{text} is on no day of this log"))
    }

    /// The times at the start, at `offset` and at the end. `None` if no record near `offset` has one.
    fn times_around(&self, offset: u64) -> Result<Option<[i128; 3]>, ReadError> {
        if !self.parser.is_seekable() {
            return Ok(None);
        }
        let len = self.source.status().arrived;
        let timeline = Timeline::new(&self.source, &self.parser, len);
        let after = |from: u64| timeline.first(from..from + NEAR_BYTES);
        let before = |end: u64| timeline.last(end.saturating_sub(NEAR_BYTES)..end);
        let here = match after(offset)? {
            Some(stamp) => Some(stamp),
            None => before(offset)?,
        };
        let Some(here) = here else { return Ok(None) };
        Ok(Some([after(0)?, Some(here), before(len)?].map(|stamp| stamp.unwrap_or(here).time)))
    }

    fn find_time(
        &self,
        time: i128,
        arrived: u64,
        is_cancelled: &AtomicBool,
    ) -> Result<Option<u64>, ReadError> {
        if self.parser.is_seekable() {
            let timeline = Timeline::new(&self.source, &self.parser, arrived);
            let Some(first) = timeline.first(0..arrived)? else { return Ok(None) };
            if timeline.last(0..arrived)?.is_some_and(|last| last.time >= first.time) {
                return Ok(timeline.first_from(0..arrived, time)?.map(|stamp| stamp.offset));
            }
        }
        self.scan_for_time(time, arrived, is_cancelled)
    }

    /// Reads every record for the earliest from `time` on. That suits a table, or a log that has its
    /// newest record first.
    fn scan_for_time(
        &self,
        time: i128,
        arrived: u64,
        is_cancelled: &AtomicBool,
    ) -> Result<Option<u64>, ReadError> {
        let earliest_in = |chunk: &Chunk| {
            let mut earliest = None;
            self.parser.walk_records(chunk, &[], |entry| {
                let offset = chunk.start.offset + entry.range.start as u64;
                let stamp = entry.time().map(|at| Stamp { offset, time: at.in_nanoseconds() });
                earliest = earlier(earliest, stamp.filter(|stamp| stamp.time >= time));
                ControlFlow::Continue(())
            });
            Ok(earliest)
        };
        let mut earliest = None;
        ParallelScan::new(self, 0..u64::MAX, arrived, is_cancelled).run(earliest_in, |stamp| {
            earliest = earlier(earliest, stamp);
            ControlFlow::Continue(())
        });
        self.read_error().map_or(Ok(earliest.map(|stamp| stamp.offset)), Err)
    }
}

fn earlier(first: Option<Stamp>, second: Option<Stamp>) -> Option<Stamp> {
    first.into_iter().chain(second).min_by_key(|stamp| stamp.time)
}

/// The time of day `clock`, so many `days` after the local date of `instant`.
fn on_day(clock: &str, instant: i128, days: i64) -> Option<Time> {
    let day = local_date(instant)?.checked_add_signed(TimeDelta::days(days))?;
    Time::parse_iso(&format!("{day}T{clock}"))
}

/// The local date of an instant in nanoseconds since 1970.
pub fn local_date(instant: i128) -> Option<NaiveDate> {
    let seconds = i64::try_from(instant.div_euclid(SECOND)).ok()?;
    let local = DateTime::from_timestamp(seconds + i64::from(offset_seconds(seconds)), 0)?;
    Some(local.date_naive())
}
