//! Filters: which lines are shown, by `&` patterns, their context and `--pin`.

pub mod context;
pub mod parser;
pub mod records;
pub mod streaming;
#[cfg(test)]
mod tests;

use std::ops::Range;
use std::sync::Arc;

use regex::Regex;

use super::search::prefilter::Prefilter;
use crate::format::json::Unescaped;
use crate::format::{Chunk, Kind, ParsedChunk, Parser};
use crate::pattern::Case;
use crate::text::{StyleSpan, scan, theme};

pub const MAX_CONTEXT: usize = 1000;
pub const MAX_PINNED_LINES: usize = 100;
const MAX_TERMS: usize = Matched::BITS as usize;

/// A bit for each of a filter's terms whose pattern is found in a line.
pub(super) type Matched = u64;

/// One pattern of a filter.
struct Term {
    /// As it was typed.
    text: String,
    pattern: Regex,
    prefilter: Prefilter,
    is_negated: bool,
}

/// A set of patterns. A line passes if it meets every one.
///
/// A filter with no patterns goes by record instead: one passes if it meets the parser's conditions.
/// It is there only to show their context.
#[derive(Clone)]
pub struct Filter {
    terms: Arc<[Term]>,
    /// How many lines are shown on either side of one that passes.
    pub context: usize,
    /// How many of the source's first lines are shown whatever they hold. `None` asks the format.
    pin: Option<usize>,
}

/// Why a line is shown, or that it is not.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Verdict {
    Passes,
    IsContext,
    Fails,
}

impl Filter {
    /// Each text is a pattern, behind `!` if it must not be found. `None` if there are none.
    pub fn parse(texts: &[String], case: Case) -> Result<Option<Filter>, String> {
        if texts.len() > MAX_TERMS {
            return Err(format!("No more than {MAX_TERMS} filters can be set"));
        }
        let term = |text: &String| {
            let negated = text.strip_prefix('!').filter(|rest| !rest.is_empty());
            let pattern = case.pattern(negated.unwrap_or(text))?;
            let (prefilter, is_negated) = (Prefilter::new(&pattern), negated.is_some());
            Ok(Term { text: text.clone(), pattern, prefilter, is_negated })
        };
        let terms: Arc<[Term]> = texts.iter().map(term).collect::<Result<_, String>>()?;
        Ok((!terms.is_empty()).then_some(Filter { terms, context: 0, pin: None }))
    }

    /// The filter for a document. Context goes to the patterns if there are any, and otherwise to
    /// the conditions on its records.
    pub fn for_document(
        patterns: Option<Filter>,
        has_conditions: bool,
        context: usize,
        pin: Option<usize>,
    ) -> Option<Filter> {
        if let Some(filter) = patterns.filter(|filter| !filter.is_by_record()) {
            return Some(filter.with_context(context, pin));
        }
        (has_conditions && context > 0).then(|| Filter { terms: Arc::default(), context, pin })
    }

    pub fn is_by_record(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn with_context(self, context: usize, pin: Option<usize>) -> Filter {
        Filter { context, pin, ..self }
    }

    pub fn texts(&self) -> Vec<String> {
        self.terms.iter().map(|term| term.text.clone()).collect()
    }

    /// The terms that match `line`, a range of the chunk's text. A match that starts in the overlap
    /// is left to the next chunk, which sees more of what follows it.
    pub(super) fn matched(&self, parsed: &ParsedChunk, line: Range<usize>) -> Matched {
        let is_whole = line.end < parsed.own_len && (line.start > 0 || parsed.lead.is_empty());
        let text = &parsed.text.as_str()[line.clone()];
        let unescaped = if parsed.has_escapes { Unescaped::for_search(text) } else { None };
        let is_found = |term: &Term| {
            if unescaped.as_ref().is_some_and(|text| term.pattern.is_match(text.as_str())) {
                return true;
            }
            if is_whole {
                return term.pattern.is_match(text);
            }
            // The lead's first character is only context, so that the cut is no line's start or word's.
            let lead = if line.start == 0 { parsed.lead.as_str() } else { "" };
            let from = lead.chars().next().map_or(0, char::len_utf8);
            let start =
                term.pattern.find_at(&[lead, text].concat(), from).map(|found| found.start());
            start.is_some_and(|start| line.start + start < lead.len() + parsed.own_len)
        };
        self.terms
            .iter()
            .rev()
            .fold(0, |matched, term| matched << 1 | Matched::from(is_found(term)))
    }

    pub(super) fn is_met_by(&self, matched: Matched) -> bool {
        self.terms
            .iter()
            .enumerate()
            .all(|(bit, term)| (matched >> bit & 1 == 1) != term.is_negated)
    }

    /// Whether surely no line of the chunk passes. That a pattern is absent says nothing against
    /// a term that is negated.
    pub(super) fn rules_out(&self, parser: &Parser, chunk: &Chunk) -> bool {
        if self.is_by_record() {
            return records::verdicts(parser, chunk).iter().all(|&(_, passes)| !passes);
        }
        let is_whole = chunk.start.overlap == 0 && chunk.end.is_some_and(|end| end.overlap == 0);
        is_whole && self.terms.iter().any(|t| !t.is_negated && t.prefilter.rules_out(parser, chunk))
    }

    pub(super) fn pinned_lines(&self, parser: &Parser) -> usize {
        if self.is_by_record() {
            return self.pin.unwrap_or(0).max(records::header_lines(parser).end);
        }
        self.pin.unwrap_or_else(|| parser.pinned_lines().end)
    }
}

/// Where the text of the chunk's first `count` source lines ends.
pub(super) fn end_of_lines(parsed: &ParsedChunk, count: usize) -> usize {
    let Some(block) = parsed.blocks.iter().take_while(|block| block.line < count).last() else {
        return 0;
    };
    let mut line_feeds = scan::line_feeds(&parsed.text.as_str().as_bytes()[block.range.clone()]);
    let is_by_line = matches!(block.kind, Kind::Lines | Kind::Code { .. } | Kind::Listing { .. });
    let last = if is_by_line { line_feeds.nth(count - block.line - 1) } else { None };
    last.map_or(block.range.end, |at| block.range.start + at + 1)
}

/// Shows these of the chunk's lines and no others, with the context dimmed.
pub(super) fn mark(parsed: &mut ParsedChunk, lines: impl Iterator<Item = (Range<usize>, Verdict)>) {
    let (mut shown, mut dimmed) = (Vec::<Range<usize>>::new(), Vec::new());
    for (line, verdict) in lines.filter(|(_, verdict)| *verdict != Verdict::Fails) {
        match shown.last_mut() {
            Some(last) if last.end == line.start => last.end = line.end + 1,
            _ => shown.push(line.start..line.end + 1),
        }
        if verdict == Verdict::IsContext {
            dimmed.push(StyleSpan { range: line, style: theme::MUTED });
        }
    }
    if !dimmed.is_empty() {
        parsed.text.tint(dimmed);
    }
    parsed.shown = Some(shown);
}
