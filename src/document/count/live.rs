//! A count that runs beside the viewer, and keeps up with a source that grows.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::audit::Audit;
use super::report::Report;
use super::{Counter, Tally};
use crate::document::Document;
use crate::document::chunks::job::Job;
use crate::document::chunks::parallel_scan::ParallelScan;
use crate::format::Chunk;
use crate::panics::lock;
use crate::source::SourceStatus;

/// A long count shows its progress no more often than this.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(100);
/// Between two reports, counting gets this many times as long as making one took.
const WORK_PER_REPORT: u32 = 8;
/// Sorting one value into a report takes about as long as counting this many bytes.
const BYTES_PER_VALUE: u64 = 256;
const QUICK_BYTES: u64 = 4 << 20;

/// What has been counted so far.
#[derive(Clone, Default)]
pub struct Totals {
    pub records: u64,
    /// How many of them the conditions and the filter let through.
    pub shown: u64,
    /// What is wrong with the query. It is known only once all that has arrived is counted.
    pub warnings: Vec<String>,
    /// If a field is counted, its report or why there can be none.
    pub report: Option<Result<Arc<Report>, String>>,
    /// The source's revision, if these are of all of it.
    revision: Option<u64>,
    /// The first chunk that is to be read for the next totals, and the values to be sorted.
    next_chunk: u64,
    value_count: u64,
}

impl Totals {
    /// Whether they stop short of what had arrived when counting began.
    pub fn is_partial(&self) -> bool {
        self.revision.is_none()
    }
}

/// What a [`LiveCount`] shares with its job.
struct Shared {
    counter: Counter,
    max_bars: usize,
    audit: Audit,
    /// The tally of the chunks before an offset. Only the job uses it.
    settled: Mutex<(Tally, u64)>,
    totals: Mutex<Totals>,
    /// In order, each chunk after the first that the count has reached, and the records before it.
    chunk_starts: Mutex<Vec<(u64, u64)>>,
}

/// The count of one document, and the job that extends it.
pub struct LiveCount {
    document: Arc<Document>,
    shared: Arc<Shared>,
    job: Job,
}

impl LiveCount {
    /// A histogram gets at most `max_bars` bars.
    pub fn new(document: Arc<Document>, counter: Counter, max_bars: usize) -> LiveCount {
        let (audit, settled, totals, chunk_starts) = Default::default();
        let shared = Arc::new(Shared { counter, max_bars, audit, settled, totals, chunk_starts });
        LiveCount { document, shared, job: Job::default() }
    }

    pub fn totals(&self) -> Totals {
        lock(&self.shared.totals).clone()
    }

    /// How many records start before `chunk`, which is not the first, once the count has reached it.
    pub fn records_before(&self, chunk: u64) -> Option<u64> {
        let starts = lock(&self.shared.chunk_starts);
        let index = starts.binary_search_by_key(&chunk, |&(start, _)| start).ok()?;
        Some(starts[index].1)
    }

    /// Whether there is no more to count in what has arrived.
    pub fn is_done(&self) -> bool {
        let totals = lock(&self.shared.totals);
        totals.revision == Some(self.document.source.status().revision)
            || matches!(totals.report, Some(Err(_)))
            || self.document.read_error().is_some()
    }

    pub fn pause(&self) {
        self.job.cancel();
    }

    /// About how many bytes' worth of work the next totals take.
    fn work(&self, status: &SourceStatus) -> u64 {
        let Totals { next_chunk, value_count, .. } = *lock(&self.shared.totals);
        status.arrived.saturating_sub(next_chunk) + value_count * BYTES_PER_VALUE
    }

    /// Counts what is left if that is too little to hold up other work.
    pub fn resume_if_quick(&mut self) {
        if self.work(&self.document.source.status()) <= QUICK_BYTES {
            self.resume();
        }
    }

    pub fn resume(&mut self) {
        if self.job.is_running() || self.is_done() {
            return;
        }
        let status = self.document.source.status();
        let work = self.work(&status);
        let shared = self.shared.clone();
        self.job.start(&self.document, work, move |document, is_cancelled| {
            shared.count(document, &status, is_cancelled)
        });
    }
}

impl Shared {
    fn count(&self, document: &Document, status: &SourceStatus, is_cancelled: &AtomicBool) {
        let (total, next_chunk) = &mut *lock(&self.settled);
        let count = |chunk: &Chunk| {
            self.audit.observe(&self.counter.parser, chunk);
            Ok((self.counter.count(chunk), chunk.end.map(|end| end.offset)))
        };
        // The last chunk may grow, so it is added only to copies of the total.
        let mut last = None;
        let mut report_at = Instant::now() + PROGRESS_INTERVAL;
        let scan = ParallelScan::new(document, *next_chunk..u64::MAX, status.arrived, is_cancelled);
        scan.run(count, |(part, end)| {
            let Some(end) = end else {
                last = Some(part);
                return ControlFlow::Break(());
            };
            *next_chunk = end;
            self.counter.add(total, part);
            lock(&self.chunk_starts).push((end, total.records + total.too_long));
            let is_refused = self.counter.check_limit(total).is_err();
            let now = Instant::now();
            if now >= report_at || is_refused {
                self.publish(total.clone(), end, None);
                report_at = Instant::now() + PROGRESS_INTERVAL.max(now.elapsed() * WORK_PER_REPORT);
            }
            if is_refused { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if let Some(last) = last
            && !is_cancelled.load(Ordering::Relaxed)
        {
            let mut whole = total.clone();
            self.counter.add(&mut whole, last);
            self.publish(whole, *next_chunk, Some(status.revision));
        }
    }

    fn publish(&self, tally: Tally, next_chunk: u64, revision: Option<u64>) {
        let mut warnings = Vec::new();
        if revision.is_some() {
            warnings = self.counter.warnings(&self.audit, &tally);
        }
        let totals = Totals {
            // No condition hides a record that is too long to be read.
            records: tally.records + tally.too_long,
            shown: tally.shown + tally.too_long,
            warnings,
            revision,
            next_chunk,
            value_count: tally.values.len() as u64,
            report: self.counter.report(tally, self.max_bars).map(|report| report.map(Arc::new)),
        };
        // The old report is freed after the lock, which the viewer waits for.
        let _old = std::mem::replace(&mut *lock(&self.totals), totals);
    }
}
