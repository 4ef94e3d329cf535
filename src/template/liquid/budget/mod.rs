//! The time and memory limits of one render, and when it should yield to its host.
//!
//! Every loop reports its work with [`Budget::tick`]. Code that allocates more than a small constant
//! first calls [`Budget::reserve`] or [`Budget::grow`]. Work is a rough count that only decides how
//! often the clock and the heap are checked: one unit for a node, an item or 64 bytes.

mod heap;
mod system;

use std::cell::Cell;
use std::future::poll_fn;
use std::pin::{Pin, pin};
use std::task::{Poll, Waker};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

pub(super) use heap::balance as heap_balance;

use super::{Error, Limits, Result};

/// A render pauses once it has run this long. With the step that it is in, that makes about 10 ms.
const TIME_SLICE: Duration = Duration::from_millis(8);
const WORK_BETWEEN_CHECKS: usize = 48;
pub(super) const DISCARD_BATCH: usize = 1024;
const BYTES_PER_UNIT: usize = 64;
/// The smallest allocation that is checked in advance. Smaller ones wait for the next periodic
/// check.
const MIN_CHECKED_BYTES: usize = 16 << 10;

/// A boxed future of a result.
pub type BoxFuture<'a, T> = Pin<Box<dyn Future<Output = Result<T>> + 'a>>;

/// The time and memory that one render has used, and its limits.
pub struct Budget {
    pub limits: Limits,
    /// The work left until the next check. It stays 0 while a pause is needed.
    work_left: Cell<usize>,
    start: Instant,
    slice_start: Cell<Instant>,
    /// The heap's balance at which the render would hold nothing.
    baseline: Cell<isize>,
    balance_on_leaving: Cell<Option<isize>>,
    /// Bytes held for the render where the heap's balance does not show them.
    host_bytes: Cell<usize>,
    refusal: Cell<Option<String>>,
}

impl Budget {
    /// Starts counting the time, and all that this thread allocates.
    pub fn new(limits: Limits) -> Self {
        let start = Instant::now();
        Self {
            limits,
            work_left: Cell::new(WORK_BETWEEN_CHECKS),
            start,
            slice_start: Cell::new(start),
            baseline: Cell::new(heap::balance()),
            balance_on_leaving: Cell::new(None),
            host_bytes: Cell::new(0),
            refusal: Cell::new(None),
        }
    }

    /// Stops counting this thread's allocations, until [`Self::enter`].
    pub fn leave(&self) {
        self.balance_on_leaving.set(Some(heap::balance()));
    }

    pub fn enter(&self) {
        if let Some(before) = self.balance_on_leaving.take() {
            self.baseline
                .set(self.baseline.get().wrapping_add(heap::balance().wrapping_sub(before)));
            self.work_left.set(0);
        }
    }

    /// Starts a new time slice after a pause. With a `refusal`, the render fails where it paused.
    pub(super) fn end_pause(&self, refusal: Option<String>) {
        self.slice_start.set(Instant::now());
        self.refusal.set(refusal);
    }

    #[inline]
    pub fn spend(&self, work: usize) {
        self.work_left.set(self.work_left.get().saturating_sub(work));
    }

    #[inline]
    pub fn spend_on_bytes(&self, bytes: usize) {
        self.spend(bytes / BYTES_PER_UNIT);
    }

    /// Records `work`. Fails if a limit is exceeded, and otherwise returns whether to pause.
    #[inline]
    pub fn should_pause(&self, work: usize) -> Result<bool> {
        self.spend(work);
        if self.work_left.get() > 0 { Ok(false) } else { self.check_limits() }
    }

    #[cold]
    fn check_limits(&self) -> Result<bool> {
        let now = Instant::now();
        self.limits.check_time(now - self.start)?;
        self.check_memory(0)?;
        let should_pause = now - self.slice_start.get() >= TIME_SLICE;
        self.work_left.set(if should_pause { 0 } else { WORK_BETWEEN_CHECKS });
        Ok(should_pause)
    }

    /// Records `work`. Fails if a limit is exceeded, and pauses if the time slice is used up.
    #[inline]
    pub async fn tick(&self, work: usize) -> Result<()> {
        if self.should_pause(work)? { self.pause().await } else { Ok(()) }
    }

    fn pause(&self) -> impl Future<Output = Result<()>> {
        let mut has_paused = false;
        poll_fn(move |_| {
            if !std::mem::replace(&mut has_paused, true) {
                return Poll::Pending;
            }
            Poll::Ready(self.refusal.take().map_or(Ok(()), |message| Err(Error::new(message))))
        })
    }

    /// Drops many items with pauses in between, since that takes as long as making them did.
    pub(super) async fn discard<T>(&self, mut items: impl Iterator<Item = T>) -> Result<()> {
        while items.by_ref().take(DISCARD_BATCH).fold(0, |count, _| count + 1) == DISCARD_BATCH {
            heap::consolidate();
            self.tick(DISCARD_BATCH).await?;
        }
        Ok(())
    }

    fn held(&self) -> usize {
        let on_heap = heap::balance().wrapping_sub(self.baseline.get());
        self.host_bytes.get().saturating_add_signed(on_heap)
    }

    fn check_memory(&self, more: usize) -> Result<()> {
        self.limits.check_memory(self.held().saturating_add(more))?;
        self.check_system_memory(more)
    }

    /// Checks that `bytes` can be allocated. Call it before allocating.
    #[inline]
    pub fn reserve(&self, bytes: usize) -> Result<()> {
        self.spend_on_bytes(bytes);
        if bytes < MIN_CHECKED_BYTES { Ok(()) } else { self.check_memory(bytes) }
    }

    /// Checks that the system has `bytes` free, before a step that allocates at most that many. The
    /// render's own limit applies only to what is really allocated, so it is not checked.
    #[inline]
    pub fn check_headroom(&self, bytes: usize) -> Result<()> {
        if bytes < MIN_CHECKED_BYTES { Ok(()) } else { self.check_system_memory(bytes) }
    }

    fn check_system_memory(&self, bytes: usize) -> Result<()> {
        if system::has_free_memory(bytes, self.held()) {
            Ok(())
        } else {
            Err(out_of_memory("system"))
        }
    }

    /// Counts memory that the host holds for the render, until it is refunded.
    pub fn charge(&self, bytes: usize) {
        self.spend_on_bytes(bytes);
        self.host_bytes.set(self.host_bytes.get() + bytes);
    }

    pub fn refund(&self, bytes: usize) {
        self.host_bytes.set(self.host_bytes.get() - bytes);
    }

    /// Makes room for `more` items.
    #[inline]
    pub fn grow<T>(&self, items: &mut Vec<T>, more: usize) -> Result<()> {
        if more > items.capacity() - items.len() {
            items.reserve_exact(self.room(items.len(), more, size_of::<T>())?);
        }
        Ok(())
    }

    /// Checks that `map` can take one more entry. A full table moves to one of twice the size.
    pub fn reserve_entry<K, V>(&self, map: &FxHashMap<K, V>) -> Result<()> {
        if map.len() < map.capacity() {
            Ok(())
        } else {
            self.reserve(map.len() * size_of::<(K, V)>() * 5 / 2)
        }
    }

    #[inline]
    pub fn push<T>(&self, items: &mut Vec<T>, item: T) -> Result<()> {
        self.grow(items, 1).map(|()| items.push(item))
    }

    #[inline]
    pub fn grow_text(&self, text: &mut String, more: usize) -> Result<()> {
        if more > text.capacity() - text.len() {
            text.reserve_exact(self.room(text.len(), more, 1)?);
        }
        Ok(())
    }

    #[inline]
    pub fn push_str(&self, text: &mut String, more: &str) -> Result<()> {
        self.spend_on_bytes(more.len());
        self.grow_text(text, more.len()).map(|()| text.push_str(more))
    }

    /// How many items to add room for: it doubles, unless memory is short.
    fn room(&self, length: usize, more: usize, item_size: usize) -> Result<usize> {
        let reserve = |room: usize| self.reserve(room.saturating_mul(item_size)).map(|()| room);
        reserve(more.max(length).max(32_usize.div_ceil(item_size)))
            .or_else(|_| reserve(more.max(length / 16)))
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(Limits::default())
    }
}

#[cold]
pub fn out_of_memory(owner: &str) -> Error {
    Error::new(format!("too much memory is needed (the memory limit is what the {owner} has left)"))
}

/// Runs a future to its end, for a caller that cannot pause. It must wait for nothing but pauses.
pub(super) fn block_on<T>(work: impl Future<Output = T>) -> T {
    let mut work = pin!(work);
    loop {
        if let Poll::Ready(result) =
            work.as_mut().poll(&mut std::task::Context::from_waker(Waker::noop()))
        {
            return result;
        }
    }
}
