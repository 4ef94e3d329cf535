//! A search through a whole document. A background sweep counts the matches in each chunk; where
//! they are is worked out only for the chunks that someone looks at.

use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Mutex, Weak};

use super::job::Job;
use super::parsed::Parsed;
use super::sweep::Sweep;
use super::{Finder, Pages};
use crate::format::Chunk;
use crate::panics::lock;

/// How many chunks near the reader are searched on the spot, ahead of the sweep.
const MAX_PROBES: usize = 2;
/// A backward search sweeps forward through stretches of this many chunks, the nearest first.
const BACKWARD_STRETCH: usize = 1024;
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

/// An offset in a chunk's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Mark {
    pub chunk: usize,
    pub offset: usize,
}

impl Mark {
    pub const END: Mark = Mark { chunk: usize::MAX, offset: 0 };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Found(Mark),
    /// The sweep has yet to cover some of the way.
    Pending,
    None,
}

type Matches = Arc<Vec<Range<usize>>>;

pub struct Search {
    finder: Finder,
    /// Matches in each chunk but the last, where known.
    counts: Arc<Mutex<Vec<Option<u32>>>>,
    remembered: Vec<(Weak<Parsed>, Matches)>,
    job: Job,
}

impl Search {
    pub fn new(finder: Finder) -> Search {
        Search { finder, counts: Arc::default(), remembered: Vec::new(), job: Job::default() }
    }

    /// All matches in a parsed chunk, those in its overlap included.
    pub fn matches(&mut self, pages: &Pages, parsed: &Arc<Parsed>) -> Matches {
        let is_same = |(known, _): &&(Weak<Parsed>, Matches)| known.as_ptr() == Arc::as_ptr(parsed);
        if let Some((_, matches)) = self.remembered.iter().find(is_same) {
            return matches.clone();
        }
        let mut matches = Vec::new();
        self.finder.find(&pages.parser, &parsed.passage, |found| matches.push(found));
        let matches = Arc::new(matches);
        self.remembered.retain(|(known, _)| known.strong_count() > 0);
        self.remembered.truncate(MAX_REMEMBERED);
        self.remembered.insert(0, (Arc::downgrade(parsed), matches.clone()));
        matches
    }

    /// Where the matches that belong to `chunk` start.
    fn starts(
        &mut self,
        pages: &mut Pages,
        chunk: usize,
    ) -> impl DoubleEndedIterator<Item = usize> + use<> {
        let parsed = pages.page(chunk).parsed.clone();
        let matches = self.matches(pages, &parsed);
        let own = matches.partition_point(|found| found.start < parsed.passage.own_len);
        (0..own).map(move |index| matches[index].start)
    }

    /// The first chunk before the last whose matches are not counted.
    fn first_uncounted(&self) -> usize {
        let counts = lock(&self.counts);
        counts.iter().position(Option::is_none).unwrap_or(counts.len())
    }

    pub fn stop(&self) {
        self.job.cancel();
    }

    /// Keeps the sweep going, outward from `chunk`. Says whether there is more to do.
    pub fn sweep(&mut self, pages: &Pages, chunk: usize, direction: Direction) -> bool {
        let first = self.first_uncounted();
        let is_done = |first| pages.last_chunk() == Some(first);
        if self.job.is_running() || is_done(first) {
            return !is_done(first);
        }
        let chunk = chunk.clamp(first, pages.document.chunk_count() - 1);
        let stretches = (first..chunk).step_by(BACKWARD_STRETCH).rev();
        let mut plan: Vec<Range<usize>> =
            stretches.map(|from| from..chunk.min(from + BACKWARD_STRETCH)).collect();
        plan.push(chunk..usize::MAX);
        if direction == Direction::Forward {
            plan.reverse();
        }
        let (counts, finder, parser) =
            (self.counts.clone(), self.finder.clone(), pages.parser.clone());
        self.job.start(&pages.document, first, move |document, is_cancelled| {
            let sieve = finder.sieve();
            let count = |chunk: &Chunk| {
                if sieve
                    .as_ref()
                    .zip(parser.verbatim(chunk))
                    .is_some_and(|(sieve, bytes)| sieve.rules_out(bytes))
                {
                    return Some(0);
                }
                let (passage, mut count) = (chunk.end.map(|_| parser.parse(chunk))?, 0);
                finder.find(&parser, &passage, |found| {
                    count += u32::from(found.start < passage.own_len)
                });
                Some(count)
            };
            for mut chunks in plan {
                let known = lock(&counts)
                    .iter()
                    .skip(chunks.start)
                    .take_while(|count| count.is_some())
                    .count();
                chunks.start += known;
                if chunks.is_empty() {
                    continue;
                }
                Sweep { document, chunks, is_cancelled }.run(count, |chunk, count| {
                    let mut counts = lock(&counts);
                    if count.is_some() {
                        let len = counts.len().max(chunk + 1);
                        counts.resize(len, None);
                        counts[chunk] = count;
                    }
                    ControlFlow::Continue(())
                });
            }
        });
        !is_done(self.first_uncounted()) && pages.document.failure().is_none()
    }

    /// The first match at or after `from`, or the last one before it. It does not wrap round.
    pub fn find(&mut self, pages: &mut Pages, from: Mark, direction: Direction) -> Outcome {
        let mut chunk = match (from == Mark::END, pages.last_chunk()) {
            (false, _) => from.chunk,
            (true, Some(last)) => last,
            (true, None) => return Outcome::Pending,
        };
        // Probing further than this each time would race the sweep through the document.
        let near = chunk.saturating_sub(MAX_PROBES)..=chunk + MAX_PROBES;
        loop {
            let mut marks = self.starts(pages, chunk).map(|offset| Mark { chunk, offset });
            let found = match direction {
                Direction::Forward => marks.find(|&mark| mark >= from),
                Direction::Backward => marks.rfind(|&mark| mark < from),
            };
            if let Some(mark) = found {
                return Outcome::Found(mark);
            }
            if direction == Direction::Forward && pages.page(chunk).is_last() {
                return Outcome::None;
            }
            let counts = lock(&self.counts);
            let count = |chunk: usize| counts.get(chunk).copied().flatten();
            let next = match direction {
                Direction::Forward => {
                    (chunk + 1..=counts.len().max(chunk + 1)).find(|&at| count(at) != Some(0))
                }
                Direction::Backward => (0..chunk).rfind(|&at| count(at) != Some(0)),
            };
            let Some(next) = next else { return Outcome::None };
            if count(next).is_none() && !near.contains(&next) && pages.last_chunk() != Some(next) {
                return Outcome::Pending;
            }
            chunk = next;
        }
    }

    /// How many matches lie before `mark`, once that is known.
    pub fn count_before(&mut self, pages: &mut Pages, mark: Mark) -> Option<u64> {
        let chunk = if mark == Mark::END { pages.last_chunk()? } else { mark.chunk };
        let counts = lock(&self.counts)
            .get(..chunk)?
            .iter()
            .map(|count| count.map(u64::from))
            .sum::<Option<u64>>();
        Some(
            counts?
                + self.starts(pages, chunk).filter(|&offset| Mark { chunk, offset } < mark).count()
                    as u64,
        )
    }

    /// The match that has `index` others before it, if the sweep has got that far.
    pub fn nth(&mut self, pages: &mut Pages, mut index: u64) -> Option<Mark> {
        let mut chunk = 0;
        for count in lock(&self.counts).iter() {
            let Some(rest) = index.checked_sub(u64::from((*count)?)) else { break };
            (chunk, index) = (chunk + 1, rest);
        }
        if chunk == self.first_uncounted() && pages.last_chunk() != Some(chunk) {
            return None;
        }
        Some(Mark { chunk, offset: self.starts(pages, chunk).nth(index as usize)? })
    }
}
