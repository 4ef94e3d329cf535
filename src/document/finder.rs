//! What a search looks for in a passage's displayed text.

use std::ops::Range;

use regex::{Regex, RegexBuilder};

use super::sieve::{IGNORE_CASE, Sieve};
use crate::format::{Parser, Passage};
use crate::text::scan::last_line_start;

pub fn literal_pattern(text: &str, ignores_case: bool) -> Result<Regex, String> {
    build(&regex::escape(text), ignores_case).map_err(|_| "The search text is too long".into())
}

/// A regular expression, or literal text if it is no valid one. Case matters only if it has a capital.
pub fn smart_pattern(text: &str, ignores_case: bool) -> Result<Regex, String> {
    let mut letters = text.chars();
    let mut has_capital = false;
    while let Some(letter) = letters.next() {
        has_capital |= letter.is_uppercase();
        // The capital in `\S` or `\W` is not one to look for.
        if letter == '\\' {
            letters.next();
        }
    }
    build(text, ignores_case || !has_capital)
        .or_else(|_| literal_pattern(text, ignores_case || !text.contains(char::is_uppercase)))
}

fn build(pattern: &str, ignores_case: bool) -> Result<Regex, regex::Error> {
    let flags = if ignores_case { IGNORE_CASE } else { "" };
    RegexBuilder::new(&format!("{flags}{pattern}")).multi_line(true).build()
}

#[derive(Clone, Debug)]
pub enum Finder {
    /// Lines that `filter` hides have no matches.
    Text {
        pattern: Regex,
        filter: Option<Regex>,
    },
    Headings,
}

impl Finder {
    pub fn sieve(&self) -> Option<Sieve> {
        match self {
            Finder::Text { pattern, .. } => Some(Sieve::new(pattern)),
            Finder::Headings => None,
        }
    }

    /// Calls `found` with each match, in order. None is empty or spans two lines.
    pub fn find(&self, parser: &Parser, passage: &Passage, mut found: impl FnMut(Range<usize>)) {
        let text = passage.text.as_str();
        let line_end = |at: usize| text[at..].find('\n').map_or(text.len(), |len| at + len);
        let (pattern, filter) = match self {
            Finder::Text { pattern, filter } => (pattern, filter),
            Finder::Headings => {
                let starts = parser.headings(passage).into_iter().map(|heading| heading.start);
                return starts.for_each(|start| found(start..line_end(start)));
            }
        };
        // One pass over all lines is fastest, until a match crosses a line end or may be hidden.
        let mut matches = pattern.find_iter(text).filter(|found| !found.is_empty());
        let Some(doubtful) = matches.find(|hit| {
            let is_sure = filter.is_none() && !hit.as_str().contains('\n');
            if is_sure {
                found(hit.range());
            }
            !is_sure
        }) else {
            return;
        };
        let mut start = last_line_start(&text.as_bytes()[..doubtful.start()]);
        for line in text[start..].split('\n') {
            if filter.as_ref().is_none_or(|filter| filter.is_match(line)) {
                let hits =
                    pattern.find_iter(line).map(|hit| start + hit.start()..start + hit.end());
                hits.filter(|hit| !hit.is_empty() && hit.start >= doubtful.start())
                    .for_each(&mut found);
            }
            start += line.len() + 1;
        }
    }
}
