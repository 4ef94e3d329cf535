//! Literal text that every match of a pattern must hold, read from the parsed pattern.

use regex::Regex;
use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Hir, HirKind};

use crate::pattern::IGNORE_CASE;

/// Each literal is a pass over the text, so with more the pattern itself is faster.
const MAX_LITERALS: usize = 6;
const MAX_STARTS: usize = 32;

/// Text that every match must contain: `GET /` or `POST /` for `^\d+ (GET|POST) /\w+`. Looking for
/// it in raw bytes is much faster than parsing them and running the pattern.
pub struct RequiredLiterals {
    /// Every match holds all of one of these. Empty if no such text is known.
    pub texts: Vec<String>,
    pub ignores_case: bool,
}

impl RequiredLiterals {
    pub fn new(pattern: &Regex) -> RequiredLiterals {
        // Parsed with its case, a word is one literal and not one for each way to write it.
        let source = pattern.as_str().strip_prefix(IGNORE_CASE);
        let parsed = regex_syntax::parse(source.unwrap_or(pattern.as_str()));
        let texts = parsed.map_or(Vec::new(), |parsed| best_literals(&parsed));
        RequiredLiterals { texts, ignores_case: source.is_some() }
    }

    /// The start of each text's longest word. `None` if some text has no word.
    pub fn longest_words(&self, max_letters: usize) -> Option<Vec<String>> {
        let longest_word = |text: &String| {
            let words = text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
            Some(words.max_by_key(|word| word.len())?.chars().take(max_letters).collect())
        };
        self.texts.iter().map(longest_word).collect()
    }

    /// The longest piece of each text that has only characters which pass `is_fit`, and itself
    /// passes `is_usable`. `None` if some text has no such piece.
    pub fn pieces(
        &self,
        is_fit: impl Fn(char) -> bool,
        is_usable: impl Fn(&str) -> bool,
    ) -> Option<Vec<&str>> {
        // Only ASCII is folded, and a byte that is no UTF-8 is displayed as U+FFFD.
        let has_no_case = |c: char| c.to_lowercase().eq([c]) && c.to_uppercase().eq([c]);
        let is_fit = |c: char| {
            is_fit(c)
                && c != char::REPLACEMENT_CHARACTER
                && (!self.ignores_case || c.is_ascii() || has_no_case(c))
        };
        let longest = |text| {
            let pieces = str::split(text, |c| !is_fit(c)).map(|piece| piece.trim_matches(' '));
            pieces
                .filter(|piece| !piece.is_empty() && is_usable(piece))
                .max_by_key(|piece| piece.len())
        };
        let pieces: Vec<&str> =
            self.texts.iter().map(|text| longest(text)).collect::<Option<_>>()?;
        (!pieces.is_empty()).then_some(pieces)
    }
}

/// The prefixes of the whole pattern or of some end of it, whichever has the longest shortest one.
fn best_literals(pattern: &Hir) -> Vec<String> {
    let parts = match pattern.kind() {
        HirKind::Capture(group) => return best_literals(&group.sub),
        HirKind::Concat(parts) => parts.as_slice(),
        _ => std::slice::from_ref(pattern),
    };
    let literals = |start: usize| {
        let found = Extractor::new().limit_class(1).extract(&Hir::concat(parts[start..].to_vec()));
        let texts = found.literals()?.iter().map(|text| String::from_utf8_lossy(text.as_bytes()));
        Some(texts.map(String::from).collect::<Vec<_>>())
            .filter(|texts| texts.len() <= MAX_LITERALS)
    };
    let score = |texts: &Vec<String>| texts.iter().map(String::len).min().unwrap_or(0);
    (0..parts.len().min(MAX_STARTS))
        .rev()
        .filter_map(literals)
        .max_by_key(score)
        .unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::smart_pattern;

    #[test]
    fn the_longest_literal_of_a_pattern_is_required() {
        for (pattern, literals) in [
            ("disk full", Some(vec!["disk full"])),
            (r"zq\w+ \d", Some(vec!["zq"])),
            (r"^\d+ (?:GET|POST) /\w+", Some(vec!["GET /", "POST /"])),
            (r".*timeout\.$", Some(vec!["timeout."])),
            ("café fraîche!", Some(vec!["che!"])),
            (r"a|\d", None),
            ("x*", None),
        ] {
            let found = RequiredLiterals::new(&smart_pattern(pattern, false).unwrap());
            assert_eq!(found.pieces(|_| true, |_| true), literals, "{pattern}");
        }
    }
}
