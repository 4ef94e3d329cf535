//! Clears a chunk of a search without parsing it.

use memchr::memmem::Finder;
use regex::Regex;

use crate::format::{Chunk, Parser};

/// Starts the source of a pattern that ignores case.
pub const IGNORE_CASE: &str = "(?i)";
/// The only letters outside ASCII that match one within it when case is ignored.
const LOOKALIKES: [(char, &str); 2] = [('k', "\u{212a}"), ('s', "\u{17f}")];

pub struct Sieve {
    pattern: Regex,
    ignores_case: bool,
    /// Where the pattern is literal text, every match holds one of these. Looking for them needs
    /// no valid UTF-8, and with case ignored it is twice as fast as the pattern.
    clues: Vec<Finder<'static>>,
}

/// Makes both cases of an ASCII letter alike, and some other bytes too, which does no harm.
fn fold(bytes: &[u8]) -> Vec<u8> {
    bytes.iter().map(|byte| byte | 0x20).collect()
}

/// The text that `source` matches, if it matches nothing else.
fn literal(source: &str) -> Option<String> {
    let is_meta = |c| r"\.+*?()|[]{}^$".contains(c);
    let (mut chars, mut text) = (source.chars(), String::new());
    while let Some(c) = chars.next() {
        text.push(match c {
            '\\' => chars.next().filter(|&c| is_meta(c) || "#&-~".contains(c))?,
            _ if is_meta(c) || c == char::REPLACEMENT_CHARACTER => return None,
            _ => c,
        });
    }
    Some(text)
}

impl Sieve {
    pub fn new(pattern: &Regex) -> Sieve {
        let source = pattern.as_str().strip_prefix(IGNORE_CASE);
        let ignores_case = source.is_some();
        let folds = |c: char| c.is_ascii() || c.to_lowercase().eq([c]) && c.to_uppercase().eq([c]);
        let clues = match literal(source.unwrap_or(pattern.as_str())) {
            Some(text) if !ignores_case => vec![text.into_bytes()],
            Some(text) if text.chars().all(folds) => {
                let lower = text.to_ascii_lowercase();
                let others = LOOKALIKES.iter().filter(|(letter, _)| lower.contains(*letter));
                others
                    .map(|(_, other)| *other)
                    .chain([&*text])
                    .map(|clue| fold(clue.as_bytes()))
                    .collect()
            }
            _ => Vec::new(),
        };
        let clues = clues.iter().map(|clue| Finder::new(clue).into_owned()).collect();
        Sieve { pattern: pattern.clone(), ignores_case, clues }
    }

    /// Whether the chunk surely has no match.
    pub fn rules_out(&self, parser: &Parser, chunk: &Chunk) -> bool {
        let needs_lead = self.clues.is_empty() && !chunk.lead.is_empty();
        !needs_lead && parser.verbatim(chunk).is_some_and(|bytes| self.rules_out_text(bytes))
    }

    fn rules_out_text(&self, bytes: &[u8]) -> bool {
        let has_no_clue = |bytes: &[u8]| self.clues.iter().all(|clue| clue.find(bytes).is_none());
        match (self.clues.is_empty(), self.ignores_case) {
            (true, _) => {
                simdutf8::basic::from_utf8(bytes).is_ok_and(|text| !self.pattern.is_match(text))
            }
            (false, true) => has_no_clue(&fold(bytes)),
            (false, false) => has_no_clue(bytes),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::document::{literal_pattern, smart_pattern};

    #[test]
    fn rules_out_only_what_has_no_match() {
        let letters = [
            "a", "A", "k", "\u{212a}", "S", "\u{17f}", "é", "É", "界", ".", "-", "\\", "<", "b",
            "\u{fffd}",
        ];
        let mut rng = fastrand::Rng::with_seed(1);
        let mut ruled_out = 0;
        for _ in 0..3000 {
            let mut word = |len| (0..len).filter_map(|_| rng.choice(letters)).collect::<String>();
            let (wanted, text) = (word(2), word(30));
            let bytes = [text.as_bytes(), b"\xff", text.as_bytes()].concat();
            let make = if rng.bool() { smart_pattern } else { literal_pattern };
            let pattern = make(&wanted, rng.bool()).unwrap();
            for bytes in [text.as_bytes(), &bytes] {
                if Sieve::new(&pattern).rules_out_text(bytes) {
                    assert!(
                        !pattern.is_match(&String::from_utf8_lossy(bytes)),
                        "{pattern} in {text}"
                    );
                    ruled_out += 1;
                }
            }
        }
        assert!(ruled_out > 1000);
    }
}
