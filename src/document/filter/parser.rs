//! What decides a chunk's displayed text: the parser, and the filter that hides lines of it.

use std::ops::{Range, RangeInclusive};
use std::sync::{Arc, Mutex};

use super::context::ContextLines;
use super::{Filter, Matched, Verdict, records};
use crate::document::filter;
use crate::document::{Document, ReadError};
use crate::format::{Chunk, ParsedChunk, Parser};
use crate::panics::lock;

/// A line that runs through several chunks, and so passes or fails in all of them.
struct LongLine {
    /// The chunks that start within it.
    chunks: RangeInclusive<u64>,
    matched: Matched,
    /// Whether its last chunk is the document's, and so may grow.
    is_open: bool,
}

/// A parser and a filter, for chunks that are read in any order. A stream that is not kept uses
/// [`StreamingFilter`](super::streaming::StreamingFilter) instead, and must get the same result.
pub struct FilteredParser {
    parser: Parser,
    filter: Option<Filter>,
    /// In order.
    long_lines: Mutex<Vec<LongLine>>,
    /// If the filter asks for context.
    context_lines: Option<ContextLines>,
}

impl FilteredParser {
    pub fn new(
        document: &Arc<Document>,
        mut parser: Parser,
        filter: Option<Filter>,
        arrived: u64,
    ) -> FilteredParser {
        parser.options.keeps_all_records = filter.as_ref().is_some_and(Filter::is_by_record);
        let context = filter.as_ref().map(|filter| filter.context).filter(|&lines| lines > 0);
        let context_lines =
            context.map(|lines| ContextLines::new(document.clone(), lines, arrived));
        FilteredParser { parser, filter, long_lines: Mutex::default(), context_lines }
    }

    pub fn parser(&self) -> &Parser {
        &self.parser
    }

    pub fn filter(&self) -> Option<&Filter> {
        self.filter.as_ref()
    }

    /// Records that the source has grown. It must be called before the new text is looked at.
    pub fn set_arrived(&self, arrived: u64) {
        if let Some(context_lines) = &self.context_lines {
            context_lines.set_arrived(arrived);
        }
    }

    /// Whether surely no line of a chunk passes the filter.
    pub fn passes_none(&self, chunk: &Chunk) -> bool {
        self.filter.as_ref().is_some_and(|filter| filter.rules_out(&self.parser, chunk))
    }

    /// Whether the filter surely hides all of a chunk, which then needs no parsing.
    pub fn hides_all(&self, chunk: &Chunk, document: &Document, arrived: u64) -> bool {
        let is_alone = |near: &ContextLines| near.distances(self, chunk) == Ok((None, None));
        self.passes_none(chunk)
            && self.pinned_lines(chunk, document, arrived) == Ok(0)
            && self.context_lines.as_ref().is_none_or(is_alone)
    }

    /// How many of a chunk's lines no filter hides.
    fn pinned_lines(
        &self,
        chunk: &Chunk,
        document: &Document,
        arrived: u64,
    ) -> Result<usize, ReadError> {
        let pinned = self.filter.as_ref().map_or(0, |filter| filter.pinned_lines(&self.parser));
        let first_line = match chunk.start.line {
            Some(line) => Some(line),
            None => document.first_line_below(chunk.start.offset, pinned as u64, arrived)?,
        };
        Ok(first_line.map_or(0, |first| (pinned as u64).saturating_sub(first) as usize))
    }

    /// `parsed`, parsed from `chunk`, with the lines marked that the filter shows. For their
    /// context, the chunks around it are read too.
    pub fn filtered(
        &self,
        mut parsed: ParsedChunk,
        chunk: &Chunk,
        document: &Document,
        arrived: u64,
    ) -> Result<ParsedChunk, ReadError> {
        let Some(filter) = &self.filter else { return Ok(parsed) };
        let pinned_len =
            filter::end_of_lines(&parsed, self.pinned_lines(chunk, document, arrived)?);
        let match_lines = self.match_lines(&parsed, chunk, document, arrived)?;
        let verdict = |(line, passes): &(Range<usize>, bool)| {
            if *passes || line.start < pinned_len { Verdict::Passes } else { Verdict::Fails }
        };
        let mut verdicts: Vec<Verdict> = match_lines.iter().map(verdict).collect();
        if let Some(context_lines) = &self.context_lines {
            let (before, after) = context_lines.distances(self, chunk)?;
            let passing = || match_lines.iter().map(|(_, passes)| *passes);
            mark_context(verdicts.iter_mut().zip(passing()), before, filter.context);
            mark_context(verdicts.iter_mut().zip(passing()).rev(), after, filter.context);
        }
        filter::mark(&mut parsed, match_lines.into_iter().map(|(line, _)| line).zip(verdicts));
        Ok(parsed)
    }

    /// Each line of `parsed`, and whether it passes. One that goes on in other chunks is read
    /// there too, once.
    pub fn match_lines(
        &self,
        parsed: &ParsedChunk,
        chunk: &Chunk,
        document: &Document,
        arrived: u64,
    ) -> Result<Vec<(Range<usize>, bool)>, ReadError> {
        let Some(filter) = &self.filter else { return Ok(Vec::new()) };
        if filter.is_by_record() {
            return Ok(records::shown_verdicts(&self.parser, chunk, parsed));
        }
        let match_line = |line: Range<usize>| {
            let cut = match chunk.end {
                _ if line.start == 0 && chunk.start.overlap > 0 => Some(chunk.start.offset),
                Some(end) if line.end == parsed.text.len() && end.overlap > 0 => Some(end.offset),
                _ => None,
            };
            let matched = match cut {
                Some(cut) => self.long_line_matches(filter, cut, document, arrived)?,
                None => filter.matched(parsed, line.clone()),
            };
            Ok((line, filter.is_met_by(matched)))
        };
        parsed.units().map(match_line).collect()
    }

    /// Reads what the source has gained, and says whether that changes what earlier chunks show: a
    /// long last line passes or fails after all, or a new line needs context. All that was derived
    /// from them is then void.
    pub fn is_invalidated(&self, document: &Document, arrived: u64) -> Result<bool, ReadError> {
        let Some(filter) = &self.filter else { return Ok(false) };
        if let Some(line) = lock(&self.long_lines).last_mut().filter(|line| line.is_open) {
            let passed = filter.is_met_by(line.matched);
            self.read_forward(filter, line, document, arrived)?;
            if filter.is_met_by(line.matched) != passed {
                return Ok(true);
            }
        }
        self.context_lines.as_ref().map_or(Ok(false), |near| near.have_changed(self))
    }

    fn long_line_matches(
        &self,
        filter: &Filter,
        cut: u64,
        document: &Document,
        arrived: u64,
    ) -> Result<Matched, ReadError> {
        let mut known = lock(&self.long_lines);
        let index = known.partition_point(|line| *line.chunks.end() < cut);
        if let Some(line) = known.get(index).filter(|line| line.chunks.contains(&cut)) {
            return Ok(line.matched);
        }
        let mut line = LongLine { chunks: cut..=cut, matched: 0, is_open: false };
        self.read_back(filter, &mut line, document, arrived)?;
        self.read_forward(filter, &mut line, document, arrived)?;
        known.insert(index, line);
        Ok(known[index].matched)
    }

    fn read_back(
        &self,
        filter: &Filter,
        line: &mut LongLine,
        document: &Document,
        arrived: u64,
    ) -> Result<(), ReadError> {
        while let Some(before) = document.start_around(line.chunks.start() - 1, arrived)? {
            let parsed =
                document.with_chunk(before.offset, arrived, |c| Ok(self.parser.parse(c)))?;
            let piece = parsed.units().last().unwrap_or_default();
            line.matched |= filter.matched(&parsed, piece.clone());
            if piece.start > 0 || before.overlap == 0 {
                break;
            }
            line.chunks = before.offset..=*line.chunks.end();
        }
        Ok(())
    }

    fn read_forward(
        &self,
        filter: &Filter,
        line: &mut LongLine,
        document: &Document,
        arrived: u64,
    ) -> Result<(), ReadError> {
        loop {
            let (parsed, end) = document.with_chunk(*line.chunks.end(), arrived, |chunk| {
                Ok((self.parser.parse(chunk), chunk.end.cloned()))
            })?;
            let piece = parsed.units().next().unwrap_or_default();
            line.matched |= filter.matched(&parsed, piece.clone());
            line.is_open = end.is_none();
            match end.filter(|end| end.overlap > 0 && piece.end == parsed.text.len()) {
                Some(end) => line.chunks = *line.chunks.start()..=end.offset,
                None => return Ok(()),
            }
        }
    }
}

/// Makes context of the lines that follow one that passes. Such a one lies `distance` lines before
/// the first.
fn mark_context<'a>(
    lines: impl Iterator<Item = (&'a mut Verdict, bool)>,
    mut distance: Option<usize>,
    context: usize,
) {
    for (verdict, passes) in lines {
        if *verdict == Verdict::Fails && distance.is_some_and(|distance| distance <= context) {
            *verdict = Verdict::IsContext;
        }
        distance = if passes { Some(1) } else { distance.map(|distance| distance + 1) };
    }
}
