//! How near to a chunk's ends the lines are that pass a filter, for showing their context.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::parser::FilteredParser;
use crate::document::{Document, ReadError};
use crate::format::{Checkpoint, Chunk, Fidelity};
use crate::panics::lock;
use crate::text::scan;

/// Where two chunks meet.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ChunkBoundary {
    offset: u64,
    /// Whether it is within a line, which both chunks then count among theirs.
    is_in_line: bool,
}

impl ChunkBoundary {
    fn at(checkpoint: &Checkpoint) -> ChunkBoundary {
        ChunkBoundary { offset: checkpoint.offset, is_in_line: checkpoint.overlap > 0 }
    }
}

#[derive(Clone, Copy)]
struct Summary {
    start: ChunkBoundary,
    end: Option<ChunkBoundary>,
    lines: usize,
    /// How many lines come before the first that passes, and after the last.
    margins: Option<(usize, usize)>,
}

/// How many lines away the nearest one that passes is, if it is within the context.
type Distance = Option<usize>;

pub struct ContextLines {
    document: Arc<Document>,
    context: usize,
    arrived: AtomicU64,
    /// Of chunks that have an end.
    summaries: Mutex<BTreeMap<u64, Summary>>,
    /// The answers of [`ContextLines::after`] that growth can change.
    open: Mutex<BTreeMap<ChunkBoundary, Distance>>,
}

impl ContextLines {
    pub fn new(document: Arc<Document>, context: usize, arrived: u64) -> ContextLines {
        let (summaries, open) = Default::default();
        ContextLines { document, context, arrived: arrived.into(), summaries, open }
    }

    pub fn take_in(&self, arrived: u64) {
        self.arrived.store(arrived, Ordering::Relaxed);
    }

    /// From the chunk's first line back, and from its last line on.
    pub fn of(
        &self,
        lens: &FilteredParser,
        chunk: &Chunk,
    ) -> Result<(Distance, Distance), ReadError> {
        let after = chunk.end.map(|end| self.after(lens, ChunkBoundary::at(end))).transpose()?;
        Ok((self.before(lens, ChunkBoundary::at(chunk.start))?, after.flatten()))
    }

    /// Whether growth has changed an answer that was given.
    pub fn have_changed(&self, lens: &FilteredParser) -> Result<bool, ReadError> {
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

    fn before(
        &self,
        lens: &FilteredParser,
        mut seam: ChunkBoundary,
    ) -> Result<Distance, ReadError> {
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

    fn after(&self, lens: &FilteredParser, seam: ChunkBoundary) -> Result<Distance, ReadError> {
        if let (distance, false) = self.look_ahead(lens, seam)? {
            return Ok(distance);
        }
        // Asked again under the lock, so that no growth falls between the answer and its record.
        let mut open = lock(&self.open);
        let (distance, _) = self.look_ahead(lens, seam)?;
        Ok(*open.entry(seam).or_insert(distance))
    }

    /// Also says whether the answer rests on the last chunk.
    fn look_ahead(
        &self,
        lens: &FilteredParser,
        mut seam: ChunkBoundary,
    ) -> Result<(Distance, bool), ReadError> {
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

    fn summary(&self, lens: &FilteredParser, chunk: u64) -> Result<Summary, ReadError> {
        if let Some(summary) = lock(&self.summaries).get(&chunk) {
            return Ok(*summary);
        }
        let (document, arrived) = (&self.document, self.arrived());
        let summary = document.with_chunk(chunk, arrived, |chunk| {
            let (start, end) = (ChunkBoundary::at(chunk.start), chunk.end.map(ChunkBoundary::at));
            if lens.passes_none(chunk)
                && !chunk.end.is_some_and(|end| end.is_mid_line)
                && matches!(lens.parser.fidelity(chunk), Fidelity::Verbatim | Fidelity::Styled)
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
