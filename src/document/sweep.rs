//! One pass over many chunks, on all cores.
//!
//! Each thread takes the next batch of bytes and reads it. Only cutting it into chunks waits for
//! the batch before, since that needs the state there. Results are put back in order afterwards.

use std::collections::BTreeMap;
use std::io;
use std::ops::{ControlFlow, Range};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use super::Document;
use super::window::Window;
use crate::format::{Chunk, Passage};
use crate::panics::{self, lock};
use crate::source::describe_error;

/// Small enough to stay in a core's cache between being read and being used.
const BATCH_BYTES: u64 = 256 << 10;
const MAX_THREADS: usize = 8;
/// How far a thread may run ahead of the results that have been taken.
const MAX_BATCHES_AHEAD: usize = 2 * MAX_THREADS;

pub struct Sweep<'a> {
    pub document: &'a Document,
    /// Its start is a known chunk, and its end may lie past the last.
    pub chunks: Range<usize>,
    pub is_cancelled: &'a AtomicBool,
}

/// Counts of batches, and what the threads pass to each other.
#[derive(Default)]
struct Progress {
    claimed: AtomicUsize,
    cut: AtomicUsize,
    taken: AtomicUsize,
    /// The first chunk of the batch that is to be cut next.
    next_chunk: AtomicUsize,
    is_aborted: AtomicBool,
}

struct Results<T, F> {
    /// By batch: the number of its first chunk, and a result for each.
    waiting: BTreeMap<usize, (usize, Vec<T>)>,
    take: F,
}

impl Sweep<'_> {
    /// Runs `work` on each chunk, and hands the results to `take` in order, with their chunks'
    /// numbers. A failure to read is recorded in the document.
    pub fn run<T: Send>(
        &self,
        work: impl Fn(&Chunk) -> T + Sync,
        take: impl FnMut(usize, T) -> ControlFlow<()> + Send,
    ) {
        let span = self.document.start_of(self.chunks.start).offset..self.document.source.size();
        let progress = Progress { next_chunk: self.chunks.start.into(), ..Progress::default() };
        let results = Mutex::new(Results { waiting: BTreeMap::new(), take });
        let run_batches = || {
            let outcome = panics::catch(|| self.run_batches(&span, &progress, &work, &results));
            if let Err(cause) =
                outcome.and_then(|read| read.map_err(|error| describe_error(&error)))
            {
                self.document.fail(cause);
                progress.is_aborted.store(true, Ordering::Relaxed);
            }
        };
        let batches = (span.end.saturating_sub(span.start) / BATCH_BYTES) as usize;
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = if batches < 4 { 1 } else { cores().min(batches).min(MAX_THREADS) };
        std::thread::scope(|scope| {
            for _ in 1..threads {
                scope.spawn(run_batches);
            }
            run_batches();
        });
    }

    /// Like [`Sweep::run`], for work that lays out a passage. Where a line was cut, that needs the
    /// `skip` from the chunk before, so it is done in order.
    pub fn lay_out<T: Send>(
        &self,
        mut skip: usize,
        parse: impl Fn(&Chunk) -> Option<Passage> + Sync,
        lay_out: impl Fn(&Passage, usize) -> (T, usize) + Sync,
        mut take: impl FnMut(T, usize) -> ControlFlow<()> + Send,
    ) {
        let work = |chunk: &Chunk| {
            let passage = parse(chunk)?;
            Some(if chunk.start.overlap == 0 {
                Ok(lay_out(&passage, 0))
            } else {
                Err(Box::new(passage))
            })
        };
        self.run(work, |_, done| {
            let Some(done) = done else { return ControlFlow::Continue(()) };
            let result;
            (result, skip) = done.unwrap_or_else(|passage| lay_out(&passage, skip));
            take(result, skip)
        });
    }

    fn run_batches<T>(
        &self,
        span: &Range<u64>,
        progress: &Progress,
        work: &impl Fn(&Chunk) -> T,
        results: &Mutex<Results<T, impl FnMut(usize, T) -> ControlFlow<()>>>,
    ) -> io::Result<()> {
        let Document { source, .. } = self.document;
        let mut window = Window::default();
        let mut bounds = Vec::new();
        while progress.next_chunk.load(Ordering::Relaxed) < self.chunks.end {
            let batch = progress.claimed.fetch_add(1, Ordering::Relaxed);
            let from = span.start + batch as u64 * BATCH_BYTES;
            if from > span.end
                || !self.wait_for(
                    &progress.taken,
                    batch.saturating_sub(MAX_BATCHES_AHEAD),
                    progress,
                )
            {
                break;
            }
            window.move_to(from);
            window.bytes(source, from..span.end.min(from + BATCH_BYTES))?;

            if !self.wait_for(&progress.cut, batch, progress) {
                break;
            }
            let first = progress.next_chunk.load(Ordering::Relaxed);
            let mut next = first;
            while next < self.chunks.end {
                let start = self.document.start_of(next);
                if start.offset >= from + BATCH_BYTES {
                    break;
                }
                let end = self.document.end_of(next, &mut window, span.end)?;
                next = if end.is_some() { next + 1 } else { usize::MAX };
                bounds.push((start, end));
            }
            progress.next_chunk.store(next, Ordering::Relaxed);
            progress.cut.store(batch + 1, Ordering::Release);

            let done = bounds.drain(..).map(|(start, end)| {
                let bytes = window.chunk_bytes(source, &start, end.as_ref(), span.end)?;
                Ok(work(&Chunk { start: &start, end: end.as_ref(), bytes }))
            });
            let done = done.collect::<io::Result<_>>()?;
            lock(results).put(batch, first, done, progress);
        }
        Ok(())
    }

    /// False if the sweep has ended instead. A turn usually comes sooner than a sleeping thread
    /// would wake; a long wait means a busy machine, a slow disk or a full pipe.
    fn wait_for(&self, count: &AtomicUsize, least: usize, progress: &Progress) -> bool {
        const SPIN: Duration = Duration::from_micros(30);
        const STAY_AWAKE: Duration = Duration::from_millis(5);
        const MAX_SLEEP: Duration = Duration::from_millis(20);
        let mut started = None;
        while !progress.is_aborted.load(Ordering::Relaxed)
            && !self.is_cancelled.load(Ordering::Relaxed)
        {
            if count.load(Ordering::Acquire) >= least {
                return true;
            }
            match started.get_or_insert_with(Instant::now).elapsed() {
                waited if waited < SPIN => std::hint::spin_loop(),
                // Threads that sleep in turn look light, and the kernel leaves them on one core.
                waited if waited < STAY_AWAKE => std::thread::yield_now(),
                waited => std::thread::sleep((waited / 4).min(MAX_SLEEP)),
            }
        }
        false
    }
}

impl<T, F: FnMut(usize, T) -> ControlFlow<()>> Results<T, F> {
    /// Adds a batch's results, and takes all whose turn it is.
    fn put(&mut self, batch: usize, first_chunk: usize, done: Vec<T>, progress: &Progress) {
        self.waiting.insert(batch, (first_chunk, done));
        while let Some((first, done)) = self.waiting.remove(&progress.taken.load(Ordering::Relaxed))
        {
            if done
                .into_iter()
                .enumerate()
                .try_for_each(|(at, result)| (self.take)(first + at, result))
                .is_break()
            {
                return progress.is_aborted.store(true, Ordering::Relaxed);
            }
            progress.taken.fetch_add(1, Ordering::Release);
        }
    }
}
