//! Looks for a word in JSON's raw bytes, where a letter outside ASCII may be written as `\u00e9`.

use regex::bytes::Regex;
use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::literals::RequiredLiterals;

const MAX_LETTERS: usize = 8;

/// Words that a pattern needs, and a byte pattern that finds them however they are written.
pub struct EscapedWords {
    /// Every match holds one of these.
    words: Vec<String>,
    pattern: Regex,
}

impl EscapedWords {
    /// `None` if some literal has no word.
    pub fn new(literals: &RequiredLiterals) -> Option<EscapedWords> {
        let words = literals.longest_words(MAX_LETTERS)?;
        let spelled = |word: &String| -> String {
            word.chars().map(|letter| spellings(letter, literals.ignores_case)).collect()
        };
        let any = words.iter().map(spelled).collect::<Vec<_>>().join("|");
        Some(EscapedWords { pattern: Regex::new(&any).ok()?, words })
    }

    pub fn words(&self) -> &[String] {
        &self.words
    }

    pub fn may_be_in(&self, bytes: &[u8]) -> bool {
        self.pattern.is_match(bytes)
    }
}

/// A pattern for a letter and its escape. In JSON that is wrapped in JSON, the backslash is doubled.
fn spellings(letter: char, ignores_case: bool) -> String {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(letter, letter)]);
    if ignores_case {
        class.case_fold_simple();
    }
    let mut ways = Vec::new();
    for letter in class.iter().flat_map(|range| range.start()..=range.end()) {
        ways.push(letter.to_string());
        if !letter.is_ascii() {
            let mut units = [0; 2];
            let units = letter.encode_utf16(&mut units).iter();
            ways.push(units.map(|unit| format!(r"\\\\?u(?i-u:{unit:04x})")).collect());
        }
    }
    format!("(?:{})", ways.join("|"))
}
