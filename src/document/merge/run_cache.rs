//! The runs of the spans that were merged last.

use std::collections::{HashMap, VecDeque};
use std::io;
use std::sync::{Arc, Mutex};

use crate::format::Run;
use crate::panics::lock;

/// How many runs are kept, beside those of the last [`MIN_SPANS`] spans.
const MAX_RUNS: usize = 32 << 10;
const MIN_SPANS: usize = 4;
/// What a span costs by itself, in runs.
const SPAN_WEIGHT: usize = 8;

/// A span's runs. It is locked while they are worked out, so that no two threads do that.
type Slot = Arc<Mutex<Option<Arc<Vec<Run>>>>>;

#[derive(Default)]
struct Slots {
    by_start: HashMap<u64, Slot>,
    /// The start and the weight of each that is filled, the oldest first.
    filled: VecDeque<(u64, usize)>,
    weight: usize,
}

/// A cache of runs, by the offset at which their span starts in the merged document.
#[derive(Default)]
pub struct RunCache(Mutex<Slots>);

impl RunCache {
    pub fn get_or_merge(
        &self,
        start: u64,
        merge: impl FnOnce() -> io::Result<Vec<Run>>,
    ) -> io::Result<Arc<Vec<Run>>> {
        let slot = lock(&self.0).by_start.entry(start).or_default().clone();
        let mut slot = lock(&slot);
        if let Some(runs) = &*slot {
            return Ok(runs.clone());
        }
        let runs = slot.insert(Arc::new(merge()?)).clone();
        let mut slots = lock(&self.0);
        let weight = runs.len() + SPAN_WEIGHT;
        slots.filled.push_back((start, weight));
        slots.weight += weight;
        while slots.weight > MAX_RUNS
            && slots.filled.len() > MIN_SPANS
            && let Some((oldest, weight)) = slots.filled.pop_front()
        {
            slots.by_start.remove(&oldest);
            slots.weight -= weight;
        }
        Ok(runs)
    }
}
