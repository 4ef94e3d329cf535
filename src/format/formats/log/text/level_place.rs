//! Finds a level among the first words of a line.

use std::ops::Range;

use super::pairs;
use crate::format::record::level::Level;
use crate::format::record::role::{FieldRole, LikelyKey};

/// A level starts within this many bytes of the time, or of the line's start.
const MAX_DISTANCE: usize = 100;
/// Levels that loggers and threads are also called. Any other level near one is preferred.
const VAGUE: [&str; 9] =
    ["HTTP", "CONFIG", "SYSTEM", "LOG", "NOTE", "SUCCESS", "EXCEPTION", "FAIL", "FINE"];

/// How a level is written. Each of the first three includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum LevelStyle {
    /// `ERROR`.
    Capitals,
    /// `[error]`, `[core:error]`, `| Error |` or `level=error`.
    Marked,
    /// `error` or `error:`, which only its place tells from a word of the message.
    Word,
    /// `E`.
    Letter,
}

/// A word that may be the level.
#[derive(Clone, Debug)]
pub struct Candidate {
    pub level: Level,
    pub range: Range<usize>,
    pub style: LevelStyle,
    /// How many words are before it. Text in brackets is one word, and punctuation is none.
    pub word: usize,
}

impl Candidate {
    pub fn is_vague(&self) -> bool {
        self.level.name.is_some_and(|name| VAGUE.contains(&name))
    }

    /// Whether a log with levels in `style` can have this one.
    pub fn fits(&self, style: LevelStyle) -> bool {
        self.style <= style && (self.style == style || style != LevelStyle::Letter)
    }
}

/// Where the levels are in a stretch of each record.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LevelPlace {
    pub style: LevelStyle,
    /// The least and the most words that are before one.
    pub words: (usize, usize),
}

impl LevelPlace {
    #[inline]
    pub fn find(self, text: &[u8]) -> Option<Candidate> {
        let (least, most) = self.words;
        let fits = |found: &Candidate| found.word >= least && found.fits(self.style);
        best(Candidates::new(text, most).filter(fits))
    }
}

/// The first candidate that is not vague, or else the first.
#[inline]
pub fn best(candidates: impl Iterator<Item = Candidate>) -> Option<Candidate> {
    let mut vague = None;
    for candidate in candidates {
        if !candidate.is_vague() {
            return Some(candidate);
        }
        vague = vague.or(Some(candidate));
    }
    vague
}

/// The candidates at the start of some text, in order.
pub struct Candidates<'a> {
    text: &'a [u8],
    at: usize,
    max_word: usize,
    /// How many words have begun.
    words: usize,
    is_in_word: bool,
    open_brackets: usize,
}

impl<'a> Candidates<'a> {
    pub fn new(text: &'a [u8], max_word: usize) -> Candidates<'a> {
        Candidates { text, at: 0, max_word, words: 0, is_in_word: false, open_brackets: 0 }
    }

    fn candidate(&self, range: Range<usize>) -> Option<Candidate> {
        let (before, after) = (&self.text[..range.start], &self.text[range.end..]);
        let name = &self.text[range.clone()];
        let level = match name {
            [letter] => Level::from_letter(*letter)?,
            _ => Level::from_name(name)?,
        };
        let is_part_of_a_name = match after {
            [b'=' | b'(' | b'\'', ..] => true,
            // Celery writes `INFO/MainProcess`.
            [b'/', b'A'..=b'Z', b'a'..=b'z', ..]
                if name[1..].iter().all(u8::is_ascii_uppercase) =>
            {
                false
            }
            [b'.' | b'-' | b'/', next, ..] => name.len() > 1 && next.is_ascii_alphanumeric(),
            _ => false,
        };
        if is_part_of_a_name || matches!(before, [.., b'\\' | b'?' | b'&' | b'$']) {
            return None;
        }
        let sign = before.strip_suffix(b"\"").unwrap_or(before).strip_suffix(b"=").map(<[u8]>::len);
        if let Some(sign) = sign {
            let key = str::from_utf8(&before[pairs::key_start(before, sign)?..sign]).ok()?;
            LikelyKey::new(key).filter(|key| key.role == FieldRole::Level)?;
        }
        let style = if name.len() == 1 {
            LevelStyle::Letter
        } else if !name.iter().any(u8::is_ascii_lowercase) {
            LevelStyle::Capitals
        } else if self.open_brackets > 0 && !before.ends_with(b".")
            || sign.is_some()
            || before.trim_ascii_end().ends_with(b"|") && after.trim_ascii_start().starts_with(b"|")
        {
            LevelStyle::Marked
        } else {
            LevelStyle::Word
        };
        Some(Candidate { level, range, style, word: self.words - 1 })
    }
}

impl Iterator for Candidates<'_> {
    type Item = Candidate;

    #[inline]
    fn next(&mut self) -> Option<Candidate> {
        let is_letter = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || *byte > 0x7f;
        while self.at < self.text.len().min(MAX_DISTANCE) {
            let rest = &self.text[self.at..];
            if !is_letter(&rest[0]) {
                match rest {
                    [b'{', b'"', ..] => return None,
                    [b'[' | b'(' | b'<', ..] => self.open_brackets += 1,
                    [b']' | b')' | b'>', ..] => {
                        self.open_brackets = self.open_brackets.saturating_sub(1);
                    }
                    [b' ' | b'\t', ..] if self.open_brackets == 0 => self.is_in_word = false,
                    _ => {}
                }
                self.at += 1;
                continue;
            }
            self.words += usize::from(!self.is_in_word);
            self.is_in_word = true;
            if self.words > self.max_word + 1 {
                return None;
            }
            let start = self.at;
            self.at += rest.iter().take_while(|byte| is_letter(byte)).count();
            // glog joins the level's letter to the date: `E0314 09:30:05`.
            let is_glog = matches!(rest, [_, b'0' | b'1', _, _, _, b' ', _, _, b':', ..]);
            let end = if is_glog { start + 1 } else { self.at };
            if rest[0].is_ascii_alphabetic()
                && let Some(candidate) = self.candidate(start..end)
            {
                return Some(candidate);
            }
        }
        None
    }
}
