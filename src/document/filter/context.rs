//! How near to a chunk's ends the lines are that pass a filter, for showing their context.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::parser::Lens;
use crate::document::{Document, Trouble};
use crate::format::{Checkpoint, Chunk, Likeness};
use crate::panics::lock;
use crate::text::scan;

/// Where two chunks meet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Seam {
    offset: u64,
    /// Whether it is within a line, which both chunks then count among theirs.
    is_in_line: bool,
}

impl Seam {
    fn at(checkpoint: &Checkpoint) -> Seam {
        Seam { offset: checkpoint.offset, is_in_line: checkpoint.overlap > 0 }
    }
}

#[derive(Clone, Copy)]
struct Summary {
    start: Seam,
    end: Option<Seam>,
    lines: usize,
    /// How many lines come before the first that passes, and after the last.
    margins: Option<(usize, usize)>,
}

/// How many lines away the nearest one that passes is, if it is within the context.
type Distance = Option<usize>;

pub struct Surroundings {
    document: Arc<Document>,
    context: usize,
    arrived: AtomicU64,
    /// Of chunks that have an end.
    summaries: Mutex<BTreeMap<u64, Summary>>,
    /// The answers of [`Surroundings::after`] that growth can change.
    open: Mutex<BTreeMap<Seam, Distance>>,
}

impl Surroundings {
    pub fn new(document: Arc<Document>, context: usize, arrived: u64) -> Surroundings {
        let (summaries, open) = Default::default();
        Surroundings { document, context, arrived: arrived.into(), summaries, open }
    }

    pub fn take_in(&self, arrived: u64) {
        self.arrived.store(arrived, Ordering::Relaxed);
    }

    /// From the chunk's first line back, and from its last line on.
    pub fn of(&self, lens: &Lens, chunk: &Chunk) -> Result<(Distance, Distance), Trouble> {
        let after = chunk.end.map(|end| self.after(lens, Seam::at(end))).transpose()?;
        Ok((self.before(lens, Seam::at(chunk.start))?, after.flatten()))
    }

    /// Whether growth has changed an answer that was given.
    pub fn have_changed(&self, lens: &Lens) -> Result<bool, Trouble> {
        let mut open = lock(&self.open);
        for (seam, given) in std::mem::take(&mut *open) {
            let (distance, is_open) = self.look_ahead(lens, seam)?;
            if distance != given {
                return Ok(true);
            }
            open.extend(is_open.then_some((seam, given)));
        }
        Ok(false)
    }

    fn before(&self, lens: &Lens, mut seam: Seam) -> Result<Distance, Trouble> {
        let mut distance = usize::from(!seam.is_in_line);
        while seam.offset > 0 && distance <= self.context {
            let known = lock(&self.summaries).range(..seam.offset).next_back().map(|(_, s)| *s);
            let summary = match known.filter(|summary| summary.end == Some(seam)) {
                Some(summary) => summary,
                None => match self.document.start_around(seam.offset - 1, self.arrived())? {
                    Some(start) => self.summary(lens, start.offset)?,
                    None => break,
                },
            };
            if let Some((_, margin)) = summary.margins {
                return Ok(self.within_context(distance + margin));
            }
            seam = summary.start;
            distance = (distance + summary.lines).saturating_sub(seam.is_in_line.into());
        }
        Ok(None)
    }

    fn after(&self, lens: &Lens, seam: Seam) -> Result<Distance, Trouble> {
        if let (distance, false) = self.look_ahead(lens, seam)? {
            return Ok(distance);
        }
        // Asked again under the lock, so that no growth falls between the answer and its record.
        let mut open = lock(&self.open);
        let (distance, _) = self.look_ahead(lens, seam)?;
        Ok(*open.entry(seam).or_insert(distance))
    }

    /// Also says whether the answer rests on the last chunk.
    fn look_ahead(&self, lens: &Lens, mut seam: Seam) -> Result<(Distance, bool), Trouble> {
        let mut distance = usize::from(!seam.is_in_line);
        while distance <= self.context {
            let summary = self.summary(lens, seam.offset)?;
            let found = summary.margins.map(|(margin, _)| self.within_context(distance + margin));
            let (None, Some(end)) = (found, summary.end) else {
                return Ok((found.flatten(), summary.end.is_none()));
            };
            seam = end;
            distance = (distance + summary.lines).saturating_sub(seam.is_in_line.into());
        }
        Ok((None, false))
    }

    fn summary(&self, lens: &Lens, chunk: u64) -> Result<Summary, Trouble> {
        if let Some(summary) = lock(&self.summaries).get(&chunk) {
            return Ok(*summary);
        }
        let (document, arrived) = (&self.document, self.arrived());
        let summary = document.with_chunk(chunk, arrived, |chunk| {
            let (start, end) = (Seam::at(chunk.start), chunk.end.map(Seam::at));
            if lens.passes_none(chunk)
                && !chunk.end.is_some_and(|end| end.is_mid_line)
                && matches!(lens.parser.likeness(chunk), Likeness::Verbatim | Likeness::Styled)
            {
                let lines = scan::line_feeds(chunk.bytes).count();
                return Ok(Summary { start, end, lines, margins: None });
            }
            let judged = lens.judged(&lens.parser.parse(chunk), chunk, document, arrived)?;
            let passes = || judged.iter().map(|(_, passes)| *passes);
            let margins = passes().position(|p| p).zip(passes().rev().position(|p| p));
            Ok(Summary { start, end, lines: judged.len(), margins })
        })?;
        if summary.end.is_some() {
            lock(&self.summaries).insert(chunk, summary);
        }
        Ok(summary)
    }

    fn arrived(&self) -> u64 {
        self.arrived.load(Ordering::Relaxed)
    }

    fn within_context(&self, distance: usize) -> Distance {
        Some(distance).filter(|&distance| distance <= self.context)
    }
}
