//! What decides a chunk's displayed text: the parser, and the filter that hides lines of it.

use std::ops::{Range, RangeInclusive};
use std::sync::{Arc, Mutex};

use regex::Regex;

use super::finder::matches_in_line;
use super::sieve::Sieve;
use super::{Document, Trouble};
use crate::format::{Chunk, Parser, Passage};
use crate::panics::lock;
use crate::text::scan;

/// Which lines are shown.
#[derive(Clone)]
pub struct Filter {
    pattern: Regex,
    sieve: Arc<Sieve>,
}

impl Filter {
    pub fn new(pattern: Regex) -> Filter {
        Filter { sieve: Arc::new(Sieve::new(&pattern)), pattern }
    }

    /// Whether a match starts in the passage's own part of `line`, a range of its text.
    fn passes(&self, passage: &Passage, line: Range<usize>) -> bool {
        let is_whole = line.end < passage.own_len && (line.start > 0 || passage.lead.is_empty());
        if is_whole {
            return self.pattern.is_match(&passage.text.as_str()[line]);
        }
        let first = matches_in_line(&self.pattern, passage, line).into_iter().next();
        first.is_some_and(|found| found.start < passage.own_len)
    }
}

/// A line that runs through several chunks, and so passes or fails in all of them.
struct LongLine {
    /// The chunks that start within it.
    chunks: RangeInclusive<u64>,
    passes: bool,
    /// Whether its last chunk is the document's, and so may grow.
    is_open: bool,
}

pub struct Lens {
    pub parser: Parser,
    pub filter: Option<Filter>,
    /// In order.
    long_lines: Mutex<Vec<LongLine>>,
}

impl Lens {
    pub fn new(parser: Parser, filter: Option<Filter>) -> Lens {
        Lens { parser, filter, long_lines: Mutex::default() }
    }

    /// Whether the filter surely hides all of a chunk, which then needs no parsing.
    pub fn hides_all(&self, chunk: &Chunk) -> bool {
        let is_whole = chunk.start.overlap == 0 && chunk.end.is_some_and(|end| end.overlap == 0);
        is_whole && self.filter.as_ref().is_some_and(|f| f.sieve.rules_out(&self.parser, chunk))
    }

    /// `passage`, parsed from `chunk`, with the lines marked that the filter shows. A line that
    /// goes on in other chunks is read there too, once.
    pub fn filtered(
        &self,
        mut passage: Passage,
        chunk: &Chunk,
        document: &Document,
        arrived: u64,
    ) -> Result<Passage, Trouble> {
        let Some(filter) = &self.filter else { return Ok(passage) };
        let mut shown: Vec<Range<usize>> = Vec::new();
        for line in lines(&passage) {
            let cut = match chunk.end {
                _ if line.start == 0 && chunk.start.overlap > 0 => Some(chunk.start.offset),
                Some(end) if line.end == passage.text.len() && end.overlap > 0 => Some(end.offset),
                _ => None,
            };
            let passes = match cut {
                Some(cut) => self.long_line_passes(filter, cut, document, arrived)?,
                None => filter.passes(&passage, line.clone()),
            };
            match shown.last_mut() {
                _ if !passes => {}
                Some(last) if last.end == line.start => last.end = line.end + 1,
                _ => shown.push(line.start..line.end + 1),
            }
        }
        passage.shown = Some(shown);
        Ok(passage)
    }

    /// Reads what a long last line has gained, and says whether that makes it pass. All that was
    /// derived from its earlier chunks is then void.
    pub fn reveals_more(&self, document: &Document, arrived: u64) -> Result<bool, Trouble> {
        let mut known = lock(&self.long_lines);
        let (Some(filter), Some(line)) = (&self.filter, known.last_mut().filter(|l| l.is_open))
        else {
            return Ok(false);
        };
        let passed = line.passes;
        self.read_on(filter, line, document, arrived)?;
        Ok(line.passes != passed)
    }

    fn long_line_passes(
        &self,
        filter: &Filter,
        cut: u64,
        document: &Document,
        arrived: u64,
    ) -> Result<bool, Trouble> {
        let mut known = lock(&self.long_lines);
        let index = known.partition_point(|line| *line.chunks.end() < cut);
        if let Some(line) = known.get(index).filter(|line| line.chunks.contains(&cut)) {
            return Ok(line.passes);
        }
        let mut line = LongLine { chunks: cut..=cut, passes: false, is_open: false };
        self.read_back(filter, &mut line, document, arrived)?;
        self.read_on(filter, &mut line, document, arrived)?;
        known.insert(index, line);
        Ok(known[index].passes)
    }

    fn read_back(
        &self,
        filter: &Filter,
        line: &mut LongLine,
        document: &Document,
        arrived: u64,
    ) -> Result<(), Trouble> {
        while let Some(before) = document.start_around(line.chunks.start() - 1, arrived)? {
            let passage =
                document.with_chunk(before.offset, arrived, |c| Ok(self.parser.parse(c)))?;
            let piece = lines(&passage).last().unwrap_or_default();
            line.passes |= filter.passes(&passage, piece.clone());
            if piece.start > 0 || before.overlap == 0 {
                break;
            }
            line.chunks = before.offset..=*line.chunks.end();
        }
        Ok(())
    }

    fn read_on(
        &self,
        filter: &Filter,
        line: &mut LongLine,
        document: &Document,
        arrived: u64,
    ) -> Result<(), Trouble> {
        loop {
            let (passage, end) = document.with_chunk(*line.chunks.end(), arrived, |chunk| {
                Ok((self.parser.parse(chunk), chunk.end.cloned()))
            })?;
            let piece = lines(&passage).next().unwrap_or_default();
            line.passes |= filter.passes(&passage, piece.clone());
            line.is_open = end.is_none();
            match end.filter(|end| end.overlap > 0 && piece.end == passage.text.len()) {
                Some(end) => line.chunks = *line.chunks.start()..=end.offset,
                None => return Ok(()),
            }
        }
    }
}

/// The ranges of a passage's lines, without their line feeds.
fn lines(passage: &Passage) -> impl Iterator<Item = Range<usize>> {
    scan::lines(passage.text.as_str()).scan(0, |next, line| {
        let start = std::mem::replace(next, *next + line.len());
        Some(start..*next - usize::from(line.ends_with('\n')))
    })
}
