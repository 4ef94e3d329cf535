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

/// A pass over a range of a document's chunks. Counting, searching, printing and saving all use it.
pub struct ParallelScan<'a> {
    document: &'a Document,
    /// The chunks that start in this range. Its start is a chunk's; its end may lie past the last.
    chunks: Range<u64>,
    arrived: u64,
    is_cancelled: &'a AtomicBool,
}

/// What the threads of one scan share. Batches are numbered from the source's start.
struct Workers {
    next_batch: AtomicU64,
    progress: Mutex<Progress>,
    progress_made: Condvar,
}

/// How far the ordered steps of a scan have got.
struct Progress {
    /// The batch that is to be cut next, and its first checkpoint unless no chunk is left.
    cutting: (u64, Option<Checkpoint>),
    /// The batch whose results are to be taken next.
    taking: u64,
    is_over: bool,
}

impl Workers {
    /// `None` if the scan has ended instead. A turn usually comes sooner than a sleeping thread
    /// would wake. If not, the machine is busy, and spinning on would only take time from the
    /// thread that is awaited.
    fn wait(&self, is_ready: impl Fn(&Progress) -> bool) -> Option<MutexGuard<'_, Progress>> {
        let started = Instant::now();
        while !self.progress.try_lock().is_ok_and(|progress| is_ready(&progress))
            && started.elapsed() < SPIN
        {
            for _ in 0..32 {
                std::hint::spin_loop();
            }
        }
        let progress =
            self.progress_made.wait_while(lock(&self.progress), |t| !t.is_over && !is_ready(t));
        Some(progress.unwrap_or_else(PoisonError::into_inner)).filter(|progress| !progress.is_over)
    }

    fn update(&self, update: impl FnOnce(&mut Progress)) {
        update(&mut lock(&self.progress));
        self.progress_made.notify_all();
    }
}

impl<'a> ParallelScan<'a> {
    pub fn new(
        document: &'a Document,
        chunks: Range<u64>,
        arrived: u64,
        is_cancelled: &'a AtomicBool,
    ) -> ParallelScan<'a> {
        ParallelScan { document, chunks, arrived, is_cancelled }
    }

    /// A scan of all that has arrived.
    pub fn whole(document: &'a Document) -> ParallelScan<'a> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        let arrived = document.source.status().arrived;
        ParallelScan { document, chunks: 0..u64::MAX, arrived, is_cancelled: &NEVER }
    }

    pub fn cancellable(self, is_cancelled: &'a AtomicBool) -> ParallelScan<'a> {
        ParallelScan { is_cancelled, ..self }
    }

    pub fn document(&self) -> &'a Document {
        self.document
    }

    /// How many bytes of the source the scan sees.
    pub fn arrived(&self) -> u64 {
        self.arrived
    }

    /// Runs `work` on each chunk, and hands the results to `take` in order. The first chunk is in
    /// the index, and the rest are added to it. A read error is recorded in the document.
    pub fn run<T: Send>(
        &self,
        work: impl Fn(&Chunk) -> Result<T, ReadError> + Sync,
        take: impl FnMut(T) -> ControlFlow<()> + Send,
    ) {
        let results = Mutex::new((BTreeMap::new(), take));
        self.run_workers(|workers, batch, buffer| {
            if workers.wait(|progress| progress.taking + MAX_BATCHES_AHEAD >= batch).is_none() {
                return Ok(());
            }
            self.read(batch, buffer)?;
            let turn = workers.wait(|progress| progress.cutting.0 == batch);
            let Some(first) = turn.map(|mut progress| progress.cutting.1.take()) else {
                return Ok(());
            };
            let end_of = |start: &Checkpoint, buffer: &mut ReadBuffer| {
                self.document.end_of(start, buffer, self.arrived)
            };
            let starts = self.cut(batch, first, buffer, end_of)?;
            workers.update(|progress| {
                progress.cutting = (batch + 1, starts.last().cloned().flatten())
            });
            let done = self.work(&starts, buffer, &work)?;

            let (waiting, take) = &mut *lock(&results);
            waiting.insert(batch, done);
            loop {
                let next = lock(&workers.progress).taking;
                let Some(done) = waiting.remove(&next) else { return Ok(()) };
                if done.into_iter().try_for_each(&mut *take).is_break() {
                    workers.update(|progress| progress.is_over = true);
                    return Ok(());
                }
                workers.update(|progress| progress.taking += 1);
            }
        });
    }

    /// Like [`ParallelScan::run`], for work that needs no order, and no checkpoint's line or style. The
    /// first chunk need not be in the index if the format is seekable.
    pub fn run_unordered<T: Send>(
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
        let seek = |cell, buffer: &mut ReadBuffer| self.document.seek(cell, buffer, self.arrived);
        self.run_workers(|workers, batch, buffer| {
            self.read(batch, buffer)?;
            let first = if batch == self.chunks.start / BATCH_BYTES {
                lock(&workers.progress).cutting.1.take()
            } else {
                seek(batch * BATCH_BYTES, buffer)?
            };
            let end_of = |start: &Checkpoint, buffer: &mut ReadBuffer| {
                seek((start.offset + 1).next_multiple_of(CELL_BYTES as u64), buffer)
            };
            let starts = self.cut(batch, first, buffer, end_of)?;
            self.work(&starts, buffer, &work)?.into_iter().for_each(&take);
            Ok(())
        });
    }

    /// Like [`ParallelScan::run`], for work that lays out a chunk. Where a line was cut, that needs the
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
            let (result, next_skip) = done.unwrap_or_else(|parsed| lay_out(&parsed, skip));
            skip = next_skip;
            take(result, next, skip)
        });
    }

    /// Gives each batch to one of the threads, the earliest first.
    fn run_workers(
        &self,
        handle: impl Fn(&Workers, u64, &mut ReadBuffer) -> Result<(), ReadError> + Sync,
    ) {
        let start = match self.document.start_of(self.chunks.start, self.arrived) {
            Ok(start) => start,
            Err(read_error) => return self.document.fail(read_error),
        };
        let (first, last) = (start.offset / BATCH_BYTES, self.end() / BATCH_BYTES);
        let progress = Progress { cutting: (first, Some(start)), taking: first, is_over: false };
        let workers = Workers {
            next_batch: first.into(),
            progress: progress.into(),
            progress_made: Condvar::new(),
        };
        let run_batches = || {
            let mut buffer = ReadBuffer::default();
            // A batch that is taken is seen through, since other threads may wait for it.
            while !self.is_cancelled.load(Ordering::Relaxed) && !lock(&workers.progress).is_over {
                let batch = workers.next_batch.fetch_add(1, Ordering::Relaxed);
                if batch > last {
                    return;
                }
                let outcome = panics::catch(|| handle(&workers, batch, &mut buffer));
                if let Err(read_error) =
                    outcome.unwrap_or_else(|cause| Err(ReadError::Unreadable(cause)))
                {
                    self.document.fail(read_error);
                    workers.update(|progress| progress.is_over = true);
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

    fn read(&self, batch: u64, buffer: &mut ReadBuffer) -> Result<(), ReadError> {
        let from = (batch * BATCH_BYTES).max(self.chunks.start);
        let until = ((batch + 1) * BATCH_BYTES).min(self.end()) + ReadBuffer::SLACK_BYTES;
        buffer.move_before(from);
        buffer.bytes(&self.document.source, from..until.min(self.arrived).max(from))?;
        Ok(())
    }

    /// The checkpoints of the chunks that start in `batch`, and the one after them.
    fn cut(
        &self,
        batch: u64,
        first: Option<Checkpoint>,
        buffer: &mut ReadBuffer,
        end_of: impl Fn(&Checkpoint, &mut ReadBuffer) -> Result<Option<Checkpoint>, ReadError>,
    ) -> Result<Vec<Option<Checkpoint>>, ReadError> {
        let mut starts = vec![first];
        while let Some(Some(start)) = starts.last()
            && start.offset < ((batch + 1) * BATCH_BYTES).min(self.chunks.end)
        {
            starts.push(end_of(start, buffer)?);
        }
        Ok(starts)
    }

    fn work<T>(
        &self,
        starts: &[Option<Checkpoint>],
        buffer: &mut ReadBuffer,
        work: &impl Fn(&Chunk) -> Result<T, ReadError>,
    ) -> Result<Vec<T>, ReadError> {
        let source = &self.document.source;
        let bounds = starts.iter().flatten().zip(&starts[1..]);
        bounds
            .map(|(start, end)| work(&buffer.chunk(source, start, end.as_ref(), self.arrived)?))
            .collect()
    }
}
