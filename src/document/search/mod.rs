//! A search through a whole document. A background sweep counts the matches in each chunk; where
//! they are is worked out only for the chunks that someone looks at.

pub mod caseless_word;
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

/// How many chunks near the reader are searched on the spot, ahead of the sweep.
const MAX_PROBES: usize = 2;
/// A backward search sweeps forward through stretches this long, the nearest first.
const BACKWARD_STRETCH_BYTES: u64 = 32 << 20;
const MAX_REMEMBERED: usize = 256;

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

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Found(TextPos),
    /// The sweep has yet to cover some of the way.
    Pending,
    /// There is none in what has arrived.
    None,
}

type Matches = Arc<Vec<Range<usize>>>;

/// It belongs to one [`Pages`], and is void with any other.
pub struct Search {
    finder: SearchTarget,
    hits: Arc<Mutex<MatchCounts>>,
    remembered: Vec<(Weak<CachedChunk>, Matches)>,
    job: Job,
    /// Where the job set out from.
    course: Option<(u64, Direction)>,
}

impl Search {
    pub fn new(finder: SearchTarget) -> Search {
        let (hits, job) = (Arc::default(), Job::default());
        Search { finder, hits, remembered: Vec::new(), job, course: None }
    }

    /// All matches in a parsed chunk, those in its overlap included.
    pub fn matches(&mut self, pages: &Pages, cached: &Arc<CachedChunk>) -> Matches {
        let is_same =
            |(known, _): &&(Weak<CachedChunk>, Matches)| known.as_ptr() == Arc::as_ptr(cached);
        if let Some((_, matches)) = self.remembered.iter().find(is_same) {
            return matches.clone();
        }
        let mut matches = Vec::new();
        self.finder.find(pages.parser(), &cached.parsed, |found| matches.push(found));
        let matches = Arc::new(matches);
        self.remembered.retain(|(known, _)| known.strong_count() > 0);
        self.remembered.truncate(MAX_REMEMBERED);
        self.remembered.insert(0, (Arc::downgrade(cached), matches.clone()));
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

    /// Keeps the sweep going, and says whether there is more to do. With a `course`, it goes
    /// outward from that chunk, and that way first.
    pub fn scan(&mut self, pages: &mut Pages, course: Option<(u64, Direction)>) -> bool {
        let is_done = |search: &Search, pages: &mut Pages| {
            pages.last_chunk() == Some(lock(&search.hits).swept_from(0))
        };
        if is_done(self, pages) {
            return false;
        }
        if self.job.is_running() {
            if course.is_some() && course != self.course {
                self.stop();
            }
            return true;
        }
        self.course = course;
        let (chunk, direction) = course.unwrap_or((0, Direction::Forward));
        let chunk = chunk.min(pages.last_chunk().unwrap_or(pages.document.frontier().offset));
        self.start(pages, chunk, direction);
        !is_done(self, pages) && pages.document.read_error().is_none()
    }

    fn start(&mut self, pages: &Pages, chunk: u64, direction: Direction) {
        let (first, arrived) = (lock(&self.hits).swept_from(0), pages.status().arrived);
        let stretches = (first..chunk).step_by(BACKWARD_STRETCH_BYTES as usize);
        let mut plan: Vec<_> =
            stretches.map(|from| from..chunk.min(from + BACKWARD_STRETCH_BYTES)).collect();
        if direction == Direction::Backward {
            plan.reverse();
        }
        plan.insert(if direction == Direction::Forward { 0 } else { plan.len() }, chunk..u64::MAX);
        let (hits, finder, lens) = (self.hits.clone(), self.finder.clone(), pages.lens.clone());
        self.job.start(
            &pages.document,
            arrived.saturating_sub(first),
            move |document, is_cancelled| {
                let prefilter = finder.prefilter();
                let count = |chunk: &Chunk| {
                    let Some(end) = chunk.end else { return Ok(None) };
                    let is_clear =
                        prefilter.as_ref().is_some_and(|s| s.rules_out(&lens.parser, chunk));
                    let mut count = 0;
                    // Headings count even where the filter hides them.
                    if !is_clear && (prefilter.is_none() || !lens.hides_all(chunk)) {
                        let parsed =
                            lens.filtered(lens.parser.parse(chunk), chunk, document, arrived)?;
                        finder.find(&lens.parser, &parsed, |found| {
                            count += u32::from(found.start < parsed.own_len)
                        });
                    }
                    Ok(Some((chunk.start.offset..end.offset, count)))
                };
                for stretch in plan {
                    let start = match document.start_around(stretch.start, arrived) {
                        Ok(start) => start.unwrap_or_else(|| document.frontier()).offset,
                        Err(read_error) => return document.fail(read_error),
                    };
                    let gaps = lock(&hits).gaps(start..stretch.end);
                    for chunks in gaps {
                        ParallelScan { document, chunks, arrived, is_cancelled }.scan(
                            count,
                            |counted| {
                                counted
                                    .into_iter()
                                    .for_each(|(chunk, count)| lock(&hits).add(chunk, count))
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
        // Probing further than this each time would race the sweep through the document.
        let mut probes_left = MAX_PROBES;
        loop {
            let mut points = self.starts(pages, chunk);
            let (found, edge) = match direction {
                Direction::Forward => {
                    (points.find(|&at| at >= from), pages.page(chunk).cached.next)
                }
                Direction::Backward => (points.rfind(|&at| at < from), Some(chunk)),
            };
            let Some(edge) = edge.filter(|_| found.is_none()) else {
                return found.map_or(Outcome::None, Outcome::Found);
            };
            let swept = lock(&self.hits).next(edge, direction);
            let unswept = match (swept, direction) {
                (Ok(hit), _) => {
                    chunk = hit;
                    continue;
                }
                (Err(0), _) => return Outcome::None,
                (Err(end), Direction::Forward) => Some(end),
                (Err(start), Direction::Backward) => pages.chunk_around(start - 1),
            };
            let is_near = swept == Err(edge) && probes_left > 0;
            probes_left = probes_left.saturating_sub(1);
            match unswept.filter(|_| is_near || unswept == pages.last_chunk()) {
                Some(next) => chunk = next,
                None => return Outcome::Pending,
            }
        }
    }

    /// How many matches lie before `point`, once that is known.
    pub fn count_before(&mut self, pages: &mut Pages, point: TextPos) -> Option<u64> {
        let chunk = if point == TextPos::END { pages.last_chunk()? } else { point.chunk };
        let before = lock(&self.hits).count_before(chunk)?;
        Some(before + self.starts(pages, chunk).filter(|&start| start < point).count() as u64)
    }

    /// The match that has `index` others before it, if the sweep has got that far.
    pub fn nth(&mut self, pages: &mut Pages, index: u64) -> Option<TextPos> {
        let found = lock(&self.hits).nth(index);
        let (chunk, index) = found
            .or_else(|rest| (pages.last_chunk() == Some(rest.0)).then_some(rest).ok_or(()))
            .ok()?;
        self.starts(pages, chunk).nth(index as usize)
    }
}
