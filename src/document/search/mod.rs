//! A search through a whole document. A background scan counts the matches in each chunk; where
//! they are is worked out only for the chunks that someone looks at.

pub mod caseless_word;
mod escaped_word;
pub mod literals;
pub mod matches;
pub mod prefilter;
pub mod target;

use std::ops::Range;
use std::sync::{Arc, Mutex, Weak};

use super::chunks::cached_chunk::CachedChunk;
use super::chunks::job::Job;
use super::chunks::parallel_scan::ParallelScan;
use super::{Pages, SearchTarget};
use crate::format::Chunk;
use crate::panics::lock;
use matches::MatchCounts;

/// How many chunks near the reader are searched on the spot, ahead of the scan.
const MAX_PROBES: usize = 2;
/// A backward search scans forward through ranges this long, the nearest first.
const BACKWARD_RANGE_BYTES: u64 = 32 << 20;
const MAX_CACHED_CHUNKS: usize = 256;

/// Which way a search goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub fn reversed(self) -> Direction {
        match self {
            Direction::Forward => Direction::Backward,
            Direction::Backward => Direction::Forward,
        }
    }
}

/// An offset in a chunk's displayed text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct TextPos {
    pub chunk: u64,
    pub offset: usize,
}

impl TextPos {
    /// Past all that has arrived, however much that is by now.
    pub const END: TextPos = TextPos { chunk: u64::MAX, offset: 0 };
}

/// The result of looking for the next match.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Found(TextPos),
    /// The scan has yet to cover some of the way.
    Pending,
    /// There is none in what has arrived.
    None,
}

type Matches = Arc<Vec<Range<usize>>>;

/// One search and its match counts. It belongs to one [`Pages`], and is void with any other.
pub struct Search {
    target: SearchTarget,
    counts: Arc<Mutex<MatchCounts>>,
    match_cache: Vec<(Weak<CachedChunk>, Matches)>,
    job: Job,
    /// Where the job set out from.
    origin: Option<(u64, Direction)>,
}

impl Search {
    pub fn new(target: SearchTarget) -> Search {
        let (counts, job) = (Arc::default(), Job::default());
        Search { target, counts, match_cache: Vec::new(), job, origin: None }
    }

    /// All matches in a parsed chunk, those in its overlap included.
    pub fn matches(&mut self, pages: &Pages, cached: &Arc<CachedChunk>) -> Matches {
        let is_same =
            |(known, _): &&(Weak<CachedChunk>, Matches)| known.as_ptr() == Arc::as_ptr(cached);
        if let Some((_, matches)) = self.match_cache.iter().find(is_same) {
            return matches.clone();
        }
        let mut matches = Vec::new();
        self.target.find(pages.parser(), &cached.parsed, |found| matches.push(found));
        let matches = Arc::new(matches);
        self.match_cache.retain(|(known, _)| known.strong_count() > 0);
        self.match_cache.truncate(MAX_CACHED_CHUNKS);
        self.match_cache.insert(0, (Arc::downgrade(cached), matches.clone()));
        matches
    }

    /// Where the matches that belong to `chunk` start.
    fn starts(
        &mut self,
        pages: &mut Pages,
        chunk: u64,
    ) -> impl DoubleEndedIterator<Item = TextPos> + use<> {
        let cached = pages.page(chunk).cached.clone();
        let matches = self.matches(pages, &cached);
        let own = matches.partition_point(|found| found.start < cached.parsed.own_len);
        (0..own).map(move |index| TextPos { chunk, offset: matches[index].start })
    }

    pub fn stop(&self) {
        self.job.cancel();
    }

    /// Keeps the scan going, and says whether there is more to do. With an `origin`, it goes
    /// outward from that chunk, and that way first.
    pub fn scan(&mut self, pages: &mut Pages, origin: Option<(u64, Direction)>) -> bool {
        let is_done = |search: &Search, pages: &mut Pages| {
            pages.last_chunk() == Some(lock(&search.counts).scanned_from(0))
        };
        if is_done(self, pages) {
            return false;
        }
        if self.job.is_running() {
            if origin.is_some() && origin != self.origin {
                self.stop();
            }
            return true;
        }
        self.origin = origin;
        let (chunk, direction) = origin.unwrap_or((0, Direction::Forward));
        let chunk = chunk.min(pages.last_chunk().unwrap_or(pages.document.frontier().offset));
        self.start(pages, chunk, direction);
        !is_done(self, pages) && pages.document.read_error().is_none()
    }

    fn start(&mut self, pages: &Pages, chunk: u64, direction: Direction) {
        let (first, arrived) = (lock(&self.counts).scanned_from(0), pages.status().arrived);
        let ranges = (first..chunk).step_by(BACKWARD_RANGE_BYTES as usize);
        let mut plan: Vec<_> =
            ranges.map(|from| from..chunk.min(from + BACKWARD_RANGE_BYTES)).collect();
        if direction == Direction::Backward {
            plan.reverse();
        }
        plan.insert(if direction == Direction::Forward { 0 } else { plan.len() }, chunk..u64::MAX);
        let (counts, target, filtered_parser) =
            (self.counts.clone(), self.target.clone(), pages.filtered_parser().clone());
        self.job.start(
            &pages.document,
            arrived.saturating_sub(first),
            move |document, is_cancelled| {
                let prefilter = target.prefilter();
                let count = |chunk: &Chunk| {
                    let Some(end) = chunk.end else { return Ok(None) };
                    let is_ruled_out = prefilter
                        .as_ref()
                        .is_some_and(|s| s.rules_out(filtered_parser.parser(), chunk));
                    let mut count = 0;
                    // Headings count even where the filter hides them.
                    if !is_ruled_out
                        && (prefilter.is_none()
                            || !filtered_parser.hides_all(chunk, document, arrived))
                    {
                        let parsed = filtered_parser.filtered(
                            filtered_parser.parser().parse(chunk),
                            chunk,
                            document,
                            arrived,
                        )?;
                        target.find(filtered_parser.parser(), &parsed, |found| {
                            count += u32::from(found.start < parsed.own_len)
                        });
                    }
                    Ok(Some((chunk.start.offset..end.offset, count)))
                };
                for range in plan {
                    let start = match document.start_around(range.start, arrived) {
                        Ok(start) => start.unwrap_or_else(|| document.frontier()).offset,
                        Err(read_error) => return document.fail(read_error),
                    };
                    let gaps = lock(&counts).gaps(start..range.end);
                    for chunks in gaps {
                        ParallelScan::new(document, chunks, arrived, is_cancelled).run_unordered(
                            count,
                            |counted| {
                                if let Some((chunk, count)) = counted {
                                    lock(&counts).add(chunk, count);
                                }
                            },
                        );
                    }
                }
            },
        );
    }

    /// The first match at or after `from`, or the last one before it. It does not wrap round.
    pub fn find(&mut self, pages: &mut Pages, from: TextPos, direction: Direction) -> Outcome {
        let first = if from == TextPos::END { pages.last_chunk() } else { Some(from.chunk) };
        let Some(mut chunk) = first else { return Outcome::Pending };
        // Probing further than this each time would race the scan through the document.
        let mut probes_left = MAX_PROBES;
        loop {
            let mut starts = self.starts(pages, chunk);
            let (found, edge) = match direction {
                Direction::Forward => {
                    (starts.find(|&at| at >= from), pages.page(chunk).cached.next)
                }
                Direction::Backward => (starts.rfind(|&at| at < from), Some(chunk)),
            };
            if let Some(found) = found {
                return Outcome::Found(found);
            }
            let Some(edge) = edge else { return Outcome::None };
            let scanned = lock(&self.counts).next(edge, direction);
            let unscanned = match (scanned, direction) {
                (Ok(hit), _) => {
                    chunk = hit;
                    continue;
                }
                (Err(0), _) => return Outcome::None,
                (Err(end), Direction::Forward) => Some(end),
                (Err(start), Direction::Backward) => pages.chunk_around(start - 1),
            };
            let is_near = scanned == Err(edge) && probes_left > 0;
            probes_left = probes_left.saturating_sub(1);
            match unscanned {
                Some(next) if is_near || unscanned == pages.last_chunk() => chunk = next,
                _ => return Outcome::Pending,
            }
        }
    }

    /// How many matches lie before `pos`, once that is known.
    pub fn count_before(&mut self, pages: &mut Pages, pos: TextPos) -> Option<u64> {
        let chunk = if pos == TextPos::END { pages.last_chunk()? } else { pos.chunk };
        let before = lock(&self.counts).count_before(chunk)?;
        Some(before + self.starts(pages, chunk).filter(|&start| start < pos).count() as u64)
    }

    /// The match that has `index` others before it, if the scan has got that far.
    pub fn nth(&mut self, pages: &mut Pages, index: u64) -> Option<TextPos> {
        let found = lock(&self.counts).nth(index);
        let (chunk, index) = match found {
            Ok(found) => found,
            Err((chunk, index)) if pages.last_chunk() == Some(chunk) => (chunk, index),
            Err(_) => return None,
        };
        self.starts(pages, chunk).nth(index as usize)
    }
}
