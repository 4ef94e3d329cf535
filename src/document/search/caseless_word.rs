//! Looks for a word in raw bytes by a pattern, for letters whose two cases share no bytes.

use regex::bytes::Regex;

use super::literals::RequiredLiterals;

const MAX_LETTERS: usize = 16;
/// An escape sequence, and for simplicity any more of its line.
const GAP: &str = r"(?:\x1b(?-u:.)*?)?";

/// Words outside ASCII that a case-insensitive pattern needs, and a byte pattern that finds them.
pub struct CaselessWords {
    /// Every match holds one of these, in some case.
    words: Vec<String>,
    pattern: Regex,
}

impl CaselessWords {
    /// `None` where the literals' own bytes serve as well.
    pub fn new(literals: &RequiredLiterals) -> Option<CaselessWords> {
        let words = literals.longest_words(MAX_LETTERS)?;
        if !literals.ignores_case || words.iter().all(|word| word.is_ascii()) {
            return None;
        }
        let with_gaps =
            |word: &String| word.chars().map(String::from).collect::<Vec<_>>().join(GAP);
        let any = words.iter().map(with_gaps).collect::<Vec<_>>().join("|");
        Some(CaselessWords { pattern: Regex::new(&format!("(?i){any}")).ok()?, words })
    }

    pub fn words(&self) -> &[String] {
        &self.words
    }

    pub fn may_be_in(&self, bytes: &[u8]) -> bool {
        self.pattern.is_match(bytes)
    }
}
