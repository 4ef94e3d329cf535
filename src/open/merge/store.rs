//! The store of merged logs: it keeps a [`MergeMap`] in step with them as they arrive and grow.

use std::any::Any;
use std::io;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex, Weak};
use std::time::Duration;

use chrono::NaiveDate;

use super::feed::Feed;
use super::inputs::Inputs;
use crate::document::{MergeMap, ReadError, Span};
use crate::panics::{self, lock};
use crate::source::{Change, SourceStatus, Store, StreamState};

/// How often the logs that are streams are looked at, while text arrives and while none does.
const BUSY_POLL: Duration = Duration::from_millis(4);
const IDLE_POLL: Duration = Duration::from_millis(50);
/// A stream is read on while the reader is this near the end of the merged text.
const READ_AHEAD_BYTES: u64 = 64 << 20;

/// What only the thread that extends the map may touch.
#[derive(Default)]
struct Feeds {
    all: Vec<Feed>,
    /// The last day of the logs that name their dates, as they were when the first had any.
    near: Option<NaiveDate>,
    /// Whether a thread polls the streams.
    is_polled: bool,
    /// Whether records have been merged without waiting for a stream, and it has spoken since.
    has_late_records: bool,
    has_stopped_waiting: bool,
}

/// What the store shares with the thread that polls its streams.
struct Shared {
    inputs: Arc<Mutex<Inputs>>,
    map: Arc<MergeMap>,
    patience: Duration,
    feeds: Mutex<Feeds>,
    status: Mutex<SourceStatus>,
    changed: Condvar,
    wanted: AtomicU64,
}

/// Logs merged by time. What they gain later is merged by itself, and added at the end.
pub struct MergedLogs(Arc<Shared>);

impl MergedLogs {
    /// The other logs wait `patience` for a stream that is silent.
    pub fn open(inputs: Arc<Mutex<Inputs>>, patience: Duration) -> Result<MergedLogs, String> {
        lock(&inputs).open()?;
        let shared = Arc::new(Shared {
            inputs,
            map: Arc::default(),
            patience,
            feeds: Mutex::default(),
            status: Mutex::default(),
            changed: Condvar::new(),
            wanted: AtomicU64::new(0),
        });
        shared.take_inputs();
        shared.advance();
        Ok(MergedLogs(shared))
    }
}

impl Shared {
    /// Makes the feeds those of the logs that are open now.
    fn take_inputs(&self) {
        let inputs = lock(&self.inputs);
        let feeds = &mut lock(&self.feeds).all;
        let mut old = std::mem::take(feeds);
        for log in inputs.logs() {
            let known = old.iter().position(|feed| Arc::ptr_eq(feed.open(), log));
            feeds.push(known.map_or_else(|| Feed::new(log.clone()), |index| old.remove(index)));
        }
    }

    /// Merges what can be merged now, and has the streams polled until they end.
    fn advance(self: &Arc<Shared>) {
        let mut feeds = lock(&self.feeds);
        if !self.extend(&mut feeds).has_ended() && !std::mem::replace(&mut feeds.is_polled, true) {
            let (shared, failed) = (Arc::downgrade(self), Arc::downgrade(self));
            let on_panic = move |cause| {
                if let Some(shared) = failed.upgrade() {
                    shared.publish(StreamState::Failed(cause));
                }
            };
            panics::spawn(move || poll(&shared), on_panic);
        }
    }

    fn extend(&self, feeds: &mut Feeds) -> StreamState {
        let state = match self.merge_pending(feeds) {
            Ok(()) => joint_state(&feeds.all),
            Err(error) => StreamState::Failed(ReadError::from(error).cause().into()),
        };
        self.publish(state.clone());
        let wanted = self.wanted.load(Ordering::Relaxed);
        if wanted.saturating_add(READ_AHEAD_BYTES) > self.map.len() {
            for feed in &feeds.all {
                feed.open().source.want(feed.status().arrived);
            }
        }
        state
    }

    fn merge_pending(&self, feeds: &mut Feeds) -> io::Result<()> {
        for feed in &mut feeds.all {
            feed.refresh()?;
        }
        if feeds.near.is_none() {
            for feed in &feeds.all {
                feeds.near = feeds.near.max(feed.last_day()?);
            }
        }
        for feed in &mut feeds.all {
            feed.enter(&self.map, feeds.near);
        }
        let awaited = feeds.all.iter().filter(|feed| feed.is_awaited(self.patience));
        let unfinished: Option<Vec<usize>> =
            awaited.map(|feed| Some(feed.pending()?.log)).collect();
        let Some(unfinished) = unfinished else { return Ok(()) };
        let span = Span::new(feeds.all.iter().filter_map(Feed::pending));
        for part in self.map.extend(span, &unfinished)? {
            for feed in &mut feeds.all {
                let is_stream = feed.open().name.file.is_none();
                feeds.has_late_records |=
                    feed.mark_taken(&part) && is_stream && feeds.has_stopped_waiting;
            }
        }
        let open_streams = feeds.all.iter().filter(|feed| !feed.status().state.has_ended());
        feeds.has_stopped_waiting |= open_streams.count() > unfinished.len();
        Ok(())
    }

    fn publish(&self, state: StreamState) {
        let arrived = self.map.len();
        *lock(&self.status) = SourceStatus { arrived, state, revision: arrived };
        self.changed.notify_all();
    }
}

/// Extends the map until the streams have ended or the store is gone.
fn poll(shared: &Weak<Shared>) {
    let mut interval = BUSY_POLL;
    loop {
        std::thread::sleep(interval);
        let Some(shared) = shared.upgrade() else { return };
        let mut feeds = lock(&shared.feeds);
        let state = shared.extend(&mut feeds);
        if state.has_ended() {
            feeds.is_polled = false;
            return;
        }
        interval = if state == StreamState::Arriving { BUSY_POLL } else { IDLE_POLL };
    }
}

/// The state of the most active log. A failure counts once the others have ended.
fn joint_state(feeds: &[Feed]) -> StreamState {
    let has = |state: &StreamState| feeds.iter().any(|feed| feed.status().state == *state);
    let open = [StreamState::Arriving, StreamState::Held, StreamState::Silent];
    let failure = |feed: &Feed| match &feed.status().state {
        StreamState::Failed(cause) => Some(format!("{}: {cause}", feed.open().name.title)),
        _ => None,
    };
    let failures: Vec<String> = feeds.iter().filter_map(failure).collect();
    match open.into_iter().find(has) {
        Some(state) => state,
        None if failures.is_empty() => StreamState::Ended,
        None => StreamState::Failed(failures.join("; ")),
    }
}

impl Store for MergedLogs {
    fn status(&self) -> SourceStatus {
        lock(&self.0.status).clone()
    }

    fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.0.map.read(offset, buffer)
    }

    fn is_in_place(&self) -> bool {
        true
    }

    fn can_grow(&self) -> bool {
        true
    }

    fn want(&self, offset: u64) {
        self.0.wanted.fetch_max(offset, Ordering::Relaxed);
    }

    fn wait_past(&self, offset: u64) {
        let is_short =
            |status: &mut SourceStatus| !status.state.has_ended() && status.arrived <= offset;
        drop(self.0.changed.wait_while(lock(&self.0.status), is_short));
    }

    fn catch_up(&self) -> Change {
        let shared = &self.0;
        if lock(&shared.inputs).catch_up() {
            return Change::Rewritten;
        }
        let before = self.status().arrived;
        shared.take_inputs();
        shared.advance();
        let status = self.status();
        let is_out_of_order = {
            let feeds = lock(&shared.feeds);
            feeds.has_late_records && status.state.has_ended()
                || feeds.all.iter().any(Feed::has_outgrown_its_end)
        };
        if is_out_of_order {
            lock(&shared.inputs).keep_files();
            return Change::Rewritten;
        }
        if status.arrived > before { Change::Grown } else { Change::None }
    }

    fn await_next_writer(&self) {
        for log in lock(&self.0.inputs).logs() {
            log.source.await_next_writer();
        }
    }

    fn map(&self) -> Option<Arc<dyn Any + Send + Sync>> {
        Some(self.0.map.clone())
    }
}
