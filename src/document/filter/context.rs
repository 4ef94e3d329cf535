//! How near to a chunk's ends the lines are that pass a filter, for showing their context.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};

use super::parser::FilteredParser;
use super::{Filter, records};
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

/// What the chunks on either side need to know of a chunk.
#[derive(Clone, Copy)]
struct Summary {
    start: ChunkBoundary,
    end: Option<ChunkBoundary>,
    lines: usize,
    /// How many lines come before the first that passes, and after the last.
    margins: Option<(usize, usize)>,
}

impl Summary {
    fn new<T>(start: ChunkBoundary, end: Option<ChunkBoundary>, lines: &[(T, bool)]) -> Summary {
        let passes = || lines.iter().map(|(_, passes)| *passes);
        let margins = passes().position(|p| p).zip(passes().rev().position(|p| p));
        Summary { start, end, lines: lines.len(), margins }
    }
}

/// How many lines away the nearest one that passes is, if it is within the context.
type Distance = Option<usize>;

/// The context of a filter across chunks. It reads only the chunks next to the one asked about, so a
/// filtered screen needs no pass over the whole document.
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

    pub fn set_arrived(&self, arrived: u64) {
        self.arrived.store(arrived, Ordering::Relaxed);
    }

    /// The distance to the nearest passing line before the chunk, and to the nearest after it.
    pub fn distances(
        &self,
        filtered_parser: &FilteredParser,
        chunk: &Chunk,
    ) -> Result<(Distance, Distance), ReadError> {
        let after =
            chunk.end.map(|end| self.after(filtered_parser, ChunkBoundary::at(end))).transpose()?;
        Ok((self.before(filtered_parser, ChunkBoundary::at(chunk.start))?, after.flatten()))
    }

    /// Whether growth has changed an answer that was given.
    pub fn have_changed(&self, filtered_parser: &FilteredParser) -> Result<bool, ReadError> {
        let mut open = lock(&self.open);
        for (boundary, given) in std::mem::take(&mut *open) {
            let (distance, is_open) = self.look_ahead(filtered_parser, boundary)?;
            if distance != given {
                return Ok(true);
            }
            open.extend(is_open.then_some((boundary, given)));
        }
        Ok(false)
    }

    fn before(
        &self,
        filtered_parser: &FilteredParser,
        mut boundary: ChunkBoundary,
    ) -> Result<Distance, ReadError> {
        let mut distance = usize::from(!boundary.is_in_line);
        while boundary.offset > 0 && distance <= self.context {
            let known = lock(&self.summaries).range(..boundary.offset).next_back().map(|(_, s)| *s);
            let summary = match known.filter(|summary| summary.end == Some(boundary)) {
                Some(summary) => summary,
                None => match self.document.start_around(boundary.offset - 1, self.arrived())? {
                    Some(start) => self.summary(filtered_parser, start.offset)?,
                    None => break,
                },
            };
            if let Some((_, margin)) = summary.margins {
                return Ok(self.within_context(distance + margin));
            }
            boundary = summary.start;
            distance = (distance + summary.lines).saturating_sub(boundary.is_in_line.into());
        }
        Ok(None)
    }

    fn after(
        &self,
        filtered_parser: &FilteredParser,
        boundary: ChunkBoundary,
    ) -> Result<Distance, ReadError> {
        if let (distance, false) = self.look_ahead(filtered_parser, boundary)? {
            return Ok(distance);
        }
        // Asked again under the lock, so that no growth falls between the answer and its record.
        let mut open = lock(&self.open);
        let (distance, _) = self.look_ahead(filtered_parser, boundary)?;
        Ok(*open.entry(boundary).or_insert(distance))
    }

    /// Also says whether the answer rests on the last chunk.
    fn look_ahead(
        &self,
        filtered_parser: &FilteredParser,
        mut boundary: ChunkBoundary,
    ) -> Result<(Distance, bool), ReadError> {
        let mut distance = usize::from(!boundary.is_in_line);
        while distance <= self.context {
            let summary = self.summary(filtered_parser, boundary.offset)?;
            let found = summary.margins.map(|(margin, _)| self.within_context(distance + margin));
            let (None, Some(end)) = (found, summary.end) else {
                return Ok((found.flatten(), summary.end.is_none()));
            };
            boundary = end;
            distance = (distance + summary.lines).saturating_sub(boundary.is_in_line.into());
        }
        Ok((None, false))
    }

    fn summary(&self, filtered_parser: &FilteredParser, chunk: u64) -> Result<Summary, ReadError> {
        if let Some(summary) = lock(&self.summaries).get(&chunk) {
            return Ok(*summary);
        }
        let (document, arrived) = (&self.document, self.arrived());
        let summary = document.with_chunk(chunk, arrived, |chunk| {
            let (start, end) = (ChunkBoundary::at(chunk.start), chunk.end.map(ChunkBoundary::at));
            if filtered_parser.filter().is_some_and(Filter::is_by_record) {
                let verdicts = records::verdicts(filtered_parser.parser(), chunk);
                return Ok(Summary::new(start, end, &verdicts));
            }
            if filtered_parser.passes_none(chunk)
                && !chunk.end.is_some_and(|end| end.is_mid_line)
                && matches!(
                    filtered_parser.parser().fidelity(chunk),
                    Fidelity::Verbatim | Fidelity::Styled
                )
            {
                let lines = scan::line_feeds(chunk.bytes).count();
                return Ok(Summary { start, end, lines, margins: None });
            }
            let match_lines = filtered_parser.match_lines(
                &filtered_parser.parser().parse(chunk),
                chunk,
                document,
                arrived,
            )?;
            Ok(Summary::new(start, end, &match_lines))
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
