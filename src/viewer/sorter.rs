//! Keeps a tab's table in the order that its query names. The sort runs on another thread, and
//! again whenever the table has changed.

use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use crate::document::ReadOptions;
use crate::open::{Keep, SortProgress, sort};
use crate::panics;
use crate::source::Source;

/// A small table is sorted within this, and so never shows a wait.
const FIRST_WAIT: Duration = Duration::from_millis(10);
const STREAM_WAIT: Duration = Duration::from_millis(2);

/// A source's revision, and whether it has ended. While these stay the same, so does its text.
type Extent = (u64, bool);

fn extent(source: &Source) -> Extent {
    let status = source.status();
    (status.revision, status.state.has_ended())
}

/// What is sorted, and how.
#[derive(Clone)]
struct Request {
    table: Arc<Source>,
    order: String,
}

impl Request {
    fn is_same(&self, other: &Request) -> bool {
        Arc::ptr_eq(&self.table, &other.table) && self.order == other.order
    }
}

/// A sort in the background. Dropping it cancels the sort.
struct SortJob {
    request: Request,
    progress: Arc<SortProgress>,
    result: Receiver<Result<(Arc<Source>, Extent), String>>,
}

impl SortJob {
    /// A stream is first read for as long as it has more.
    fn start(request: Request, reading: ReadOptions) -> SortJob {
        let progress = Arc::<SortProgress>::default();
        let (sender, result) = channel();
        let (table, own_progress, panic_sender) =
            (request.table.clone(), progress.clone(), sender.clone());
        let work = move || {
            while table.status().state.has_more() && !own_progress.is_cancelled() {
                table.want(table.status().arrived);
                std::thread::sleep(STREAM_WAIT);
            }
            let extent = extent(&table);
            let sorted = sort(table, &reading, Keep::All, &own_progress);
            // Nobody listens once the sort is cancelled.
            drop(sender.send(sorted.map(|sorted| (sorted, extent))));
        };
        panics::spawn(work, move |cause| drop(panic_sender.send(Err(cause))));
        SortJob { request, progress, result }
    }
}

impl Drop for SortJob {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// A source to put on screen in place of the one that is there.
pub struct Resorted {
    pub source: Arc<Source>,
    /// Whether the order has changed, and not just the table.
    pub is_new_order: bool,
}

/// The sort that is on screen, and the one that is running.
#[derive(Default)]
pub struct Sorter {
    shown: Option<(Request, Extent)>,
    job: Option<SortJob>,
}

impl Sorter {
    /// Takes a step from `source`, which is on screen, toward the order that `reading` names.
    pub fn tick(
        &mut self,
        source: &Arc<Source>,
        reading: &ReadOptions,
    ) -> Result<Option<Resorted>, String> {
        let table = source.unsorted().unwrap_or(source).clone();
        let Some(order) = reading.parser.options.query.sort.clone() else {
            *self = Sorter::default();
            return Ok(source.unsorted().map(|_| Resorted { source: table, is_new_order: true }));
        };
        let request = Request { table, order };
        self.job.take_if(|job| !job.request.is_same(&request));
        let is_current = |(shown, at): &(Request, Extent)| {
            shown.is_same(&request) && *at == extent(&request.table)
        };
        let mut wait = Duration::ZERO;
        if self.job.is_none() && !self.shown.as_ref().is_some_and(is_current) {
            self.job = Some(SortJob::start(request.clone(), reading.clone()));
            wait = FIRST_WAIT;
        }
        let Some(job) = &self.job else { return Ok(None) };
        let result = match job.result.recv_timeout(wait) {
            Ok(result) => result,
            Err(RecvTimeoutError::Timeout) => return Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err("internal error".into()),
        };
        self.job = None;
        let (source, extent) = result?;
        let is_new_order = self.shown_order() != Some(&request.order);
        self.shown = Some((request, extent));
        Ok(Some(Resorted { source, is_new_order }))
    }

    /// Cancels the sort that is running, and returns the order of `source`, which stays on screen.
    pub fn give_up(&mut self, source: &Source) -> Option<String> {
        self.job = None;
        self.shown.take_if(|_| source.unsorted().is_none());
        let (request, at) = self.shown.as_mut()?;
        *at = extent(&request.table);
        Some(request.order.clone())
    }

    pub fn is_busy(&self) -> bool {
        self.job.is_some()
    }

    pub fn shown_order(&self) -> Option<&str> {
        self.shown.as_ref().map(|(request, _)| request.order.as_str())
    }

    /// What the status line says of the order.
    pub fn note(&self) -> Option<String> {
        let Some(job) = &self.job else {
            return self.shown_order().map(|order| format!("sorted by {order}"));
        };
        Some(match job.progress.percent() {
            Some(percent) => format!("Sorting… {percent}% Esc stops"),
            None => "Reading to sort… Esc stops".into(),
        })
    }
}
