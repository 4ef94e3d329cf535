//! A filter for chunks that come one after another and are not kept, as a printed stream's do.

use std::collections::VecDeque;
use std::ops::Range;

use super::{Filter, Matched, Verdict, records};
use crate::document::filter;
use crate::format::{Chunk, ParsedChunk, Parser};

/// A chunk with lines that are not yet decided.
struct Held {
    parsed: ParsedChunk,
    /// Those lines, each with its number in the stream.
    lines: VecDeque<(Range<usize>, u64)>,
    pinned_len: usize,
}

/// A filter over a stream. It holds back a line until the line has ended, and for
/// as long as one to come may make it context.
pub struct StreamingFilter {
    filter: Filter,
    held: VecDeque<Held>,
    /// How many lines have ended, and what is found so far in the one after them.
    ended: u64,
    matched: Matched,
    /// The numbers of the lines that pass, as far back as they bear on one that is held.
    passing: VecDeque<u64>,
}

impl StreamingFilter {
    pub fn new(filter: Filter) -> StreamingFilter {
        StreamingFilter {
            filter,
            held: VecDeque::new(),
            ended: 0,
            matched: 0,
            passing: VecDeque::new(),
        }
    }

    /// Whether the chunk may be left out unparsed.
    pub fn can_skip(&self, parser: &Parser, chunk: &Chunk) -> bool {
        let is_pinned = chunk.start.line < Some(self.filter.pinned_lines(parser) as u64);
        self.filter.context == 0 && !is_pinned && self.filter.rules_out(parser, chunk)
    }

    /// Takes the next chunk, and gives `show` each that has more lines decided, with those marked.
    /// A chunk that has no end is the last.
    pub fn push(
        &mut self,
        parser: &Parser,
        chunk: &Chunk,
        parsed: ParsedChunk,
        mut show: impl FnMut(&ParsedChunk),
    ) {
        self.hold(parser, chunk, parsed);
        while let Some(mut held) = self.held.pop_front() {
            let mut decided = Vec::new();
            while let Some((line, number)) = held.lines.front().cloned() {
                let verdict = if line.start < held.pinned_len {
                    Some(Verdict::Passes)
                } else {
                    self.verdict(number, chunk.end.is_none())
                };
                let Some(verdict) = verdict else { break };
                decided.push((line, verdict));
                held.lines.pop_front();
            }
            if !decided.is_empty() {
                filter::mark(&mut held.parsed, decided.into_iter());
                show(&held.parsed);
            }
            if !held.lines.is_empty() {
                return self.held.push_front(held);
            }
        }
    }

    fn hold(&mut self, parser: &Parser, chunk: &Chunk, parsed: ParsedChunk) {
        let is_cut = chunk.end.is_some_and(|end| end.overlap > 0);
        let has_ended = |line: &Range<usize>| !is_cut || line.end < parsed.text.len();
        let mut lines = VecDeque::new();
        let mut verdicts = Vec::new();
        if self.filter.is_by_record() {
            verdicts = records::shown_verdicts(parser, chunk, &parsed);
        } else {
            for line in parsed.units() {
                self.matched |= self.filter.matched(&parsed, line.clone());
                verdicts.push((line.clone(), self.filter.is_met_by(self.matched)));
                if has_ended(&line) {
                    self.matched = 0;
                }
            }
        }
        for (line, passes) in verdicts {
            lines.push_back((line.clone(), self.ended));
            if has_ended(&line) {
                self.passing.extend(passes.then_some(self.ended));
                self.ended += 1;
            }
        }
        let first_line = chunk.start.line.map_or(usize::MAX, |line| line as usize);
        let pinned = self.filter.pinned_lines(parser).saturating_sub(first_line);
        let pinned_len = filter::end_of_lines(&parsed, pinned);
        self.held.push_back(Held { parsed, lines, pinned_len });
    }

    /// `None` while it depends on text to come. `number` never falls from one call to the next.
    fn verdict(&mut self, number: u64, has_ended: bool) -> Option<Verdict> {
        let context = self.filter.context as u64;
        self.passing.drain(..self.passing.partition_point(|&line| line + context < number));
        match self.passing.front() {
            _ if number >= self.ended && !has_ended => None,
            _ if self.passing.binary_search(&number).is_ok() => Some(Verdict::Passes),
            Some(&line) if line <= number + context => Some(Verdict::IsContext),
            _ => (has_ended || self.ended > number + context).then_some(Verdict::Fails),
        }
    }
}
