//! What a search looks for in a chunk's displayed text.

use std::cmp::Reverse;
use std::ops::Range;

use regex::Regex;

use super::prefilter::Prefilter;
use crate::format::json::Unescaped;
use crate::format::{ParsedChunk, Parser};
use crate::text::scan::last_line_start;

/// What a search steps through: matches of a pattern, headings, or things that can be selected.
#[derive(Clone, Debug)]
pub enum SearchTarget {
    Text(Regex),
    Headings,
    /// Links and blocks of code.
    Stops,
}

impl SearchTarget {
    pub fn prefilter(&self) -> Option<Prefilter> {
        match self {
            SearchTarget::Text(pattern) => Some(Prefilter::new(pattern)),
            SearchTarget::Headings | SearchTarget::Stops => None,
        }
    }

    /// Calls `found` with each match, in order. None spans two lines, and text is not found in a
    /// line that a filter hides. A line whose matches are all empty has one, at its start.
    pub fn find(&self, parser: &Parser, parsed: &ParsedChunk, mut found: impl FnMut(Range<usize>)) {
        let behind_escapes = match self {
            SearchTarget::Text(pattern) if parsed.has_escapes => {
                matches_behind_escapes(pattern, parsed)
            }
            _ => Vec::new(),
        };
        if behind_escapes.is_empty() {
            return self.find_as_written(parser, parsed, found);
        }
        let mut hits = behind_escapes;
        self.find_as_written(parser, parsed, |hit| hits.push(hit));
        hits.sort_by_key(|hit| (hit.start, Reverse(hit.end)));
        let mut free_from = 0;
        for hit in hits {
            if hit.start >= free_from {
                free_from = hit.end.max(hit.start + 1);
                found(hit);
            }
        }
    }

    fn find_as_written(
        &self,
        parser: &Parser,
        parsed: &ParsedChunk,
        mut found: impl FnMut(Range<usize>),
    ) {
        let text = parsed.text.as_str();
        let line_end = |at: usize| text[at..].find('\n').map_or(text.len(), |len| at + len);
        if matches!(self, SearchTarget::Stops) {
            let ranges = parsed.selectables.iter().map(|stop| stop.range.clone());
            return ranges.filter(|r| !r.is_empty() && parsed.shows(r.clone())).for_each(found);
        }
        let SearchTarget::Text(pattern) = self else {
            let starts = parser.headings(parsed).into_iter().map(|heading| heading.start);
            // A hidden heading still has a section to go to, and a hidden error has nothing.
            let is_listed = |&start: &usize| !parser.is_log() || parsed.shows(start..start + 1);
            return starts.filter(is_listed).for_each(|start| found(start..line_end(start)));
        };
        let end = text.len() - usize::from(parsed.has_added_row);
        let mut found = |hit: Range<usize>| {
            if hit.start < end && parsed.shows(hit.start..hit.start + 1) {
                found(hit)
            }
        };
        let mut from = 0;
        if !parsed.lead.is_empty() {
            let hits = matches_in_line(pattern, parsed, 0..line_end(0));
            hits.into_iter().filter(|hit| !hit.is_empty()).for_each(&mut found);
            from = text.len().min(line_end(0) + 1);
        }
        // One pass over all lines is fastest, until a match is empty or crosses a line end.
        let mut hits = pattern.find_iter(&text[from..]).map(|hit| shifted(hit.range(), from));
        let Some(first_unsure) = hits.find(|hit| {
            let is_sure = !hit.is_empty() && !text[hit.clone()].contains('\n');
            if is_sure {
                found(hit.clone());
            }
            !is_sure
        }) else {
            return;
        };
        let mut start = last_line_start(&text.as_bytes()[..first_unsure.start]).max(from);
        for line in text[start..].split('\n') {
            let mut are_all_empty = None;
            for hit in pattern.find_iter(line).map(|hit| shifted(hit.range(), start)) {
                *are_all_empty.get_or_insert(true) &= hit.is_empty();
                if !hit.is_empty() && hit.start >= first_unsure.start {
                    found(hit);
                }
            }
            if are_all_empty == Some(true) {
                found(start..start);
            }
            start += line.len() + 1;
        }
    }
}

/// The matches in the lines that have JSON escapes, once those are replaced.
fn matches_behind_escapes(pattern: &Regex, parsed: &ParsedChunk) -> Vec<Range<usize>> {
    let text = parsed.text.as_str();
    let mut hits = Vec::new();
    let mut from = 0;
    while let Some(len) = text[from..].find('\\') {
        let start = last_line_start(&text.as_bytes()[..from + len]);
        from = text[start..].find('\n').map_or(text.len(), |len| start + len);
        let Some(line) = Unescaped::for_search(&text[start..from]) else { continue };
        // Where a long line was cut, the chunk's start is no line's and no word's.
        let is_at_cut = |hit: &Range<usize>| hit.start == 0 && !parsed.lead.is_empty();
        for hit in pattern.find_iter(line.as_str()) {
            let hit = shifted(line.original_range(hit.range()), start);
            if !hit.is_empty() && !is_at_cut(&hit) && parsed.shows(hit.start..hit.start + 1) {
                hits.push(hit);
            }
        }
    }
    hits
}

fn shifted(range: Range<usize>, by: usize) -> Range<usize> {
    range.start + by..range.end + by
}

/// The matches in `line`, a range of the chunk's text. Where the line began in the chunk before,
/// the search starts in what that one shows, so that the cut is no line's start and no word's, and
/// a match that crosses it is not found twice.
fn matches_in_line(pattern: &Regex, parsed: &ParsedChunk, line: Range<usize>) -> Vec<Range<usize>> {
    let lead = if line.start == 0 { parsed.lead.as_str() } else { "" };
    let text = [lead, &parsed.text.as_str()[line.clone()]].concat();
    let mut from = lead.chars().next().map_or(0, char::len_utf8);
    let mut hits = Vec::new();
    while let Some(hit) = (from <= text.len()).then(|| pattern.find_at(&text, from)).flatten() {
        if let Some(start) = hit.start().checked_sub(lead.len()) {
            hits.push(shifted(start..start + hit.len(), line.start));
        }
        let step = || text[hit.end()..].chars().next().map_or(1, char::len_utf8);
        from = hit.end() + if hit.is_empty() { step() } else { 0 };
    }
    hits
}
