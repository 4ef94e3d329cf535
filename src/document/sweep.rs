//! One pass over many chunks, on all cores.
//!
//! Each thread takes the next batch of bytes and reads it. Only two steps wait for the batch
//! before: cutting it into chunks, which needs the state there, and handing over its results.

use std::io;
use std::ops::{ControlFlow, Range};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use super::Document;
use super::window::Window;
use crate::format::{Chunk, Passage};
use crate::panics;
use crate::source::{describe_error, lock};

/// Small enough to stay in a core's cache between being read and being used.
const BATCH_BYTES: u64 = 512 << 10;
const MAX_THREADS: usize = 8;

pub struct Sweep<'a> {
    pub document: &'a Document,
    /// Its start is a known chunk, and its end may lie past the last.
    pub chunks: Range<usize>,
    pub is_cancelled: &'a AtomicBool,
}

#[derive(Default)]
struct Turns {
    next_batch: AtomicUsize,
    cutting: AtomicUsize,
    handing_over: AtomicUsize,
    /// The first chunk of the batch whose turn it is to cut.
    next_chunk: AtomicUsize,
    is_over: AtomicBool,
}

impl Sweep<'_> {
    /// Runs `work` on each chunk, and hands the results to `take` in order, with their chunks'
    /// numbers. A failure to read is recorded in the document.
    pub fn run<T>(
        &self,
        work: impl Fn(&Chunk) -> T + Sync,
        take: impl FnMut(usize, T) -> ControlFlow<()> + Send,
    ) {
        let span = self.document.start_of(self.chunks.start).offset..self.document.source.size();
        let turns = Turns { next_chunk: self.chunks.start.into(), ..Turns::default() };
        let take = Mutex::new(take);
        let run_batches = || {
            let outcome = panics::catch(|| self.run_batches(&span, &turns, &work, &take));
            if let Err(cause) =
                outcome.and_then(|read| read.map_err(|error| describe_error(&error)))
            {
                self.document.fail(cause);
                turns.is_over.store(true, Ordering::Release);
            }
        };
        let batches = (span.end.saturating_sub(span.start) / BATCH_BYTES) as usize;
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = if batches < 2 { 1 } else { cores().min(batches).min(MAX_THREADS) };
        std::thread::scope(|scope| {
            for _ in 1..threads {
                scope.spawn(run_batches);
            }
            run_batches();
        });
    }

    /// Like [`Sweep::run`], for work that lays out a passage. Where a line was cut, that needs the
    /// `skip` from the chunk before, so it is done in order.
    pub fn lay_out<T>(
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
        turns: &Turns,
        work: &impl Fn(&Chunk) -> T,
        take: &Mutex<impl FnMut(usize, T) -> ControlFlow<()>>,
    ) -> io::Result<()> {
        let Document { source, .. } = self.document;
        let mut window = Window::default();
        let (mut bounds, mut results) = (Vec::new(), Vec::new());
        loop {
            let batch = turns.next_batch.fetch_add(1, Ordering::Relaxed);
            let from = span.start + batch as u64 * BATCH_BYTES;
            if from > span.end {
                return Ok(());
            }
            window.move_to(from);
            window.bytes(source, from..span.end.min(from + BATCH_BYTES))?;

            if !self.wait_for(&turns.cutting, batch, turns) {
                return Ok(());
            }
            let first = turns.next_chunk.load(Ordering::Relaxed);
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
            turns.next_chunk.store(next, Ordering::Relaxed);
            turns.cutting.store(batch + 1, Ordering::Release);

            for (start, end) in bounds.drain(..) {
                let bytes = window.chunk_bytes(source, &start, end.as_ref(), span.end)?;
                results.push(work(&Chunk { start: &start, end: end.as_ref(), bytes }));
            }

            if !self.wait_for(&turns.handing_over, batch, turns) {
                return Ok(());
            }
            let mut take = lock(take);
            let flow =
                results.drain(..).enumerate().try_for_each(|(at, result)| take(first + at, result));
            if flow.is_break() || next >= self.chunks.end {
                turns.is_over.store(true, Ordering::Release);
                return Ok(());
            }
            turns.handing_over.store(batch + 1, Ordering::Release);
        }
    }

    /// False if the sweep has ended instead. A turn usually comes within microseconds, sooner than
    /// a sleeping thread wakes; a long wait means a slow disk or a full pipe.
    fn wait_for(&self, turn: &AtomicUsize, batch: usize, turns: &Turns) -> bool {
        const EAGER_TRIES: u64 = 500;
        let mut tries: u64 = 0;
        while !turns.is_over.load(Ordering::Acquire) && !self.is_cancelled.load(Ordering::Relaxed) {
            if turn.load(Ordering::Acquire) == batch {
                return true;
            }
            tries += 1;
            match tries.checked_sub(EAGER_TRIES) {
                None => std::thread::yield_now(),
                Some(late) => std::thread::sleep(Duration::from_micros((20 * late).min(20_000))),
            }
        }
        false
    }
}
