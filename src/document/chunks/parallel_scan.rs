//! One pass over many chunks, on all cores.
//!
//! Each thread takes the next batch of bytes and reads it. Only cutting it into chunks waits for
//! the batch before, since that needs the state there; and where the work can do with guesses, and
//! the format can be cut anywhere, no thread waits for another at all.

use std::collections::BTreeMap;
use std::ops::{ControlFlow, Range};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use super::read_buffer::ReadBuffer;
use crate::document::{Document, ReadError};
use crate::format::{CELL_BYTES, Checkpoint, Chunk, ParsedChunk};
use crate::panics::{self, lock};

/// Small enough to stay in a core's cache between being read and being used.
const BATCH_BYTES: u64 = 4 * CELL_BYTES as u64;
const SPIN: Duration = Duration::from_millis(1);
const MAX_THREADS: usize = 8;
/// How far a thread may run ahead of the results that have been taken.
const MAX_BATCHES_AHEAD: u64 = 2 * MAX_THREADS as u64;

pub struct ParallelScan<'a> {
    pub document: &'a Document,
    /// The chunks that start in here. Its start is one, and its end may lie past the last.
    pub chunks: Range<u64>,
    pub arrived: u64,
    pub is_cancelled: &'a AtomicBool,
}

/// What the threads of one sweep share. Batches are numbered from the source's start.
struct Workers {
    next_batch: AtomicU64,
    turns: Mutex<Turns>,
    turned: Condvar,
}

struct Turns {
    /// The batch that is to be cut next, and its first checkpoint unless no chunk is left.
    cutting: (u64, Option<Checkpoint>),
    /// The batch whose results are to be taken next.
    taking: u64,
    is_over: bool,
}

impl Workers {
    /// `None` if the sweep has ended instead. A turn usually comes sooner than a sleeping thread
    /// would wake. If not, the machine is busy, and spinning on would only take time from the
    /// thread that is awaited.
    fn wait(&self, is_ready: impl Fn(&Turns) -> bool) -> Option<MutexGuard<'_, Turns>> {
        let started = Instant::now();
        while !self.turns.try_lock().is_ok_and(|turns| is_ready(&turns)) && started.elapsed() < SPIN
        {
            (0..32).for_each(|_| std::hint::spin_loop());
        }
        let turns = self.turned.wait_while(lock(&self.turns), |t| !t.is_over && !is_ready(t));
        Some(turns.unwrap_or_else(PoisonError::into_inner)).filter(|turns| !turns.is_over)
    }

    fn change(&self, change: impl FnOnce(&mut Turns)) {
        change(&mut lock(&self.turns));
        self.turned.notify_all();
    }
}

impl ParallelScan<'_> {
    pub fn whole<'a>(document: &'a Document) -> ParallelScan<'a> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        let arrived = document.source.status().arrived;
        ParallelScan { document, chunks: 0..u64::MAX, arrived, is_cancelled: &NEVER }
    }

    /// Runs `work` on each chunk, and hands the results to `take` in order. The first chunk is in
    /// the index, and the rest are added to it. Trouble is recorded in the document.
    pub fn run<T: Send>(
        &self,
        work: impl Fn(&Chunk) -> Result<T, ReadError> + Sync,
        take: impl FnMut(T) -> ControlFlow<()> + Send,
    ) {
        let results = Mutex::new((BTreeMap::new(), take));
        self.share(|crew, batch, window| {
            if crew.wait(|turns| turns.taking + MAX_BATCHES_AHEAD >= batch).is_none() {
                return Ok(());
            }
            self.read(batch, window)?;
            let turn = crew.wait(|turns| turns.cutting.0 == batch);
            let Some(first) = turn.map(|mut turns| turns.cutting.1.take()) else { return Ok(()) };
            let end_of = |start: &Checkpoint, window: &mut ReadBuffer| {
                self.document.end_of(start, window, self.arrived)
            };
            let starts = self.cut(batch, first, window, end_of)?;
            crew.change(|turns| turns.cutting = (batch + 1, starts.last().cloned().flatten()));
            let done = self.work(&starts, window, &work)?;

            let (waiting, take) = &mut *lock(&results);
            waiting.insert(batch, done);
            loop {
                let next = lock(&crew.turns).taking;
                let Some(done) = waiting.remove(&next) else { return Ok(()) };
                if done.into_iter().try_for_each(&mut *take).is_break() {
                    crew.change(|turns| turns.is_over = true);
                    return Ok(());
                }
                crew.change(|turns| turns.taking += 1);
            }
        });
    }

    /// Like [`ParallelScan::run`], for work that needs no order, and no checkpoint's line or style. The
    /// first chunk need not be in the index if the format is seekable.
    pub fn scan<T: Send>(
        &self,
        work: impl Fn(&Chunk) -> Result<T, ReadError> + Sync,
        take: impl Fn(T) + Sync,
    ) {
        if !self.document.parser.is_seekable() {
            return self.run(work, |done| {
                take(done);
                ControlFlow::Continue(())
            });
        }
        let seek = |cell, window: &mut ReadBuffer| self.document.seek(cell, window, self.arrived);
        self.share(|crew, batch, window| {
            self.read(batch, window)?;
            let first = match batch == self.chunks.start / BATCH_BYTES {
                true => lock(&crew.turns).cutting.1.take(),
                false => seek(batch * BATCH_BYTES, window)?,
            };
            let end_of = |start: &Checkpoint, window: &mut ReadBuffer| {
                seek((start.offset + 1).next_multiple_of(CELL_BYTES as u64), window)
            };
            let starts = self.cut(batch, first, window, end_of)?;
            self.work(&starts, window, &work)?.into_iter().for_each(&take);
            Ok(())
        });
    }

    /// Like [`ParallelScan::run`], for work that lays out a passage. Where a line was cut, that needs the
    /// `skip` from the chunk before, so it is done in order. `take` also gets the next chunk.
    pub fn lay_out<T: Send>(
        &self,
        mut skip: usize,
        parse: impl Fn(&Chunk) -> Result<Option<ParsedChunk>, ReadError> + Sync,
        lay_out: impl Fn(&ParsedChunk, usize) -> (T, usize) + Sync,
        mut take: impl FnMut(T, Option<u64>, usize) -> ControlFlow<()> + Send,
    ) {
        let work = |chunk: &Chunk| {
            let done = parse(chunk)?.map(|parsed| match chunk.start.overlap {
                0 => Ok(lay_out(&parsed, 0)),
                _ => Err(Box::new(parsed)),
            });
            Ok((done, chunk.end.map(|end| end.offset)))
        };
        self.run(work, |(done, next)| {
            let Some(done) = done else { return ControlFlow::Continue(()) };
            let result;
            (result, skip) = done.unwrap_or_else(|parsed| lay_out(&parsed, skip));
            take(result, next, skip)
        });
    }

    /// Gives each batch to one of the threads, the earliest first.
    fn share(
        &self,
        handle: impl Fn(&Workers, u64, &mut ReadBuffer) -> Result<(), ReadError> + Sync,
    ) {
        let start = match self.document.start_of(self.chunks.start, self.arrived) {
            Ok(start) => start,
            Err(read_error) => return self.document.fail(read_error),
        };
        let (first, last) = (start.offset / BATCH_BYTES, self.end() / BATCH_BYTES);
        let turns = Turns { cutting: (first, Some(start)), taking: first, is_over: false };
        let crew =
            Workers { next_batch: first.into(), turns: turns.into(), turned: Condvar::new() };
        let run_batches = || {
            let mut window = ReadBuffer::default();
            // A batch that is taken is seen through, since other threads may wait for it.
            while !self.is_cancelled.load(Ordering::Relaxed) && !lock(&crew.turns).is_over {
                let batch = crew.next_batch.fetch_add(1, Ordering::Relaxed);
                if batch > last {
                    return;
                }
                let outcome = panics::catch(|| handle(&crew, batch, &mut window));
                if let Err(read_error) =
                    outcome.unwrap_or_else(|cause| Err(ReadError::Unreadable(cause)))
                {
                    self.document.fail(read_error);
                    crew.change(|turns| turns.is_over = true);
                }
            }
        };
        let batches = last.saturating_sub(first) as usize;
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let threads = if batches < 4 { 1 } else { cores().min(batches).min(MAX_THREADS) };
        std::thread::scope(|scope| {
            for _ in 1..threads {
                scope.spawn(run_batches);
            }
            run_batches();
        });
    }

    fn end(&self) -> u64 {
        self.chunks.end.min(self.arrived)
    }

    fn read(&self, batch: u64, window: &mut ReadBuffer) -> Result<(), ReadError> {
        let from = (batch * BATCH_BYTES).max(self.chunks.start);
        let until = ((batch + 1) * BATCH_BYTES).min(self.end()) + ReadBuffer::SLACK_BYTES;
        window.move_before(from);
        window.bytes(&self.document.source, from..until.min(self.arrived).max(from))?;
        Ok(())
    }

    /// The checkpoints of the chunks that start in `batch`, and the one after them.
    fn cut(
        &self,
        batch: u64,
        first: Option<Checkpoint>,
        window: &mut ReadBuffer,
        end_of: impl Fn(&Checkpoint, &mut ReadBuffer) -> Result<Option<Checkpoint>, ReadError>,
    ) -> Result<Vec<Option<Checkpoint>>, ReadError> {
        let mut starts = vec![first];
        while let Some(Some(start)) = starts.last()
            && start.offset < ((batch + 1) * BATCH_BYTES).min(self.chunks.end)
        {
            starts.push(end_of(start, window)?);
        }
        Ok(starts)
    }

    fn work<T>(
        &self,
        starts: &[Option<Checkpoint>],
        window: &mut ReadBuffer,
        work: &impl Fn(&Chunk) -> Result<T, ReadError>,
    ) -> Result<Vec<T>, ReadError> {
        let source = &self.document.source;
        let bounds = starts.iter().flatten().zip(&starts[1..]);
        bounds
            .map(|(start, end)| work(&window.chunk(source, start, end.as_ref(), self.arrived)?))
            .collect()
    }
}
