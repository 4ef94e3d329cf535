//! Rules out records that cannot meet the conditions, from their bytes and without reading them.

use std::borrow::Cow;

use memchr::memmem::Finder;

use super::object::scalar_len;
use super::schema::FieldPath;
use crate::format::ParseOptions;
use crate::format::formats::json::unescape;
use crate::format::formats::records::MAX_RECORD_BYTES;
use crate::format::model::chunk::{self, Chunk};
use crate::format::record::level::Level;
use crate::format::record::query::Matcher;
use crate::format::record::role::{FieldRole, LikelyKey};
use crate::format::record::{Field, Record};
use crate::text::scan;

/// A record's level is looked for among this many of its first members.
const MAX_MEMBERS: usize = 8;
/// How many spellings of levels are remembered.
const MAX_VERDICTS: usize = 16;

/// Text that a condition such as `id=abc` needs a record to have.
pub struct RequiredText<'a> {
    text: &'a str,
    finder: Finder<'a>,
}

impl<'a> RequiredText<'a> {
    /// `None` if there is no such text, or if a record would have it in other bytes.
    pub fn new(
        matcher: &'a Matcher<FieldPath>,
        options: &ParseOptions,
    ) -> Option<RequiredText<'a>> {
        let text = matcher.required_text()?;
        if options.merged_log.as_ref().is_some_and(|log| log.label == text) {
            return None;
        }
        let is_written_so = |c: char| !c.is_control() && !"\"\\\u{fffd}".contains(c);
        text.chars().all(is_written_so).then(|| RequiredText { text, finder: Finder::new(text) })
    }

    /// Whether no value in `bytes` can be the text, however it is escaped or coloured.
    #[inline]
    pub fn is_absent_from(&self, bytes: &[u8]) -> bool {
        let may_hide_it = |at: usize| match &bytes[at..] {
            [0x1b, ..] => true,
            [_, b'/', ..] => self.text.contains('/'),
            [_, b'u', digits @ ..] if digits.len() >= 4 => {
                // Half of a surrogate pair stays as it is written.
                let letter = unescape(&chunk::decode(&bytes[at..at + 6]));
                letter == "\x1b"
                    || self.text.contains(&letter)
                    || letter.starts_with('\\') && !self.text.is_ascii()
            }
            _ => false,
        };
        self.finder.find(bytes).is_none()
            && !memchr::memchr2_iter(b'\\', 0x1b, bytes).any(may_hide_it)
    }

    /// Whether the chunk lacks the text, and has no line so long that it is shown regardless.
    pub fn rules_out(&self, chunk: &Chunk) -> bool {
        let is_cut = chunk.start.is_mid_line || chunk.end.is_some_and(|end| end.is_mid_line);
        !is_cut && chunk.bytes.len() <= MAX_RECORD_BYTES && self.is_absent_from(chunk.bytes)
    }
}

/// A test of the conditions on the level, for JSON records that have it among their first members.
pub struct LevelTest<'a> {
    matcher: &'a Matcher<'a, FieldPath>,
    /// For each spelling: whether it fails, and whether it is a name.
    verdicts: Vec<(&'a [u8], bool, bool)>,
}

/// A record that has only a level.
struct OnlyLevel<'a>(&'a str);

impl Record for OnlyLevel<'_> {
    type Key = FieldPath;

    fn value(&self, _: &FieldPath) -> Option<Cow<'_, str>> {
        Some(self.0.into())
    }

    fn for_each_field(&self, visit: &mut dyn FnMut(&str, &str)) {
        visit(FieldRole::Level.alias(), self.0);
    }

    fn level(&self, _: &Field<FieldPath>) -> Option<Level> {
        Level::parse_logged(self.0)
    }
}

fn is_level(key: &FieldPath) -> bool {
    key.role() == Some(FieldRole::Level)
}

impl<'a> LevelTest<'a> {
    /// `None` if no condition is on the level, or if the user has named its key.
    pub fn new(
        matcher: &'a Matcher<'a, FieldPath>,
        options: &ParseOptions,
    ) -> Option<LevelTest<'a>> {
        let applies = matcher.fields().any(is_level) && options.log_keys.is_empty();
        applies.then_some(LevelTest { matcher, verdicts: Vec::new() })
    }

    #[inline]
    pub fn rules_out(&mut self, line: &'a str) -> bool {
        let Some((level, rest)) = leading_level(line) else { return false };
        let is_it = |known: &[u8]| known.len() == level.len() && known.iter().eq(level.as_bytes());
        let (_, fails, is_name) = match self.verdicts.iter().find(|(known, ..)| is_it(known)) {
            Some(&verdict) => verdict,
            None => self.judge(level),
        };
        fails && (is_name || !has_level_key(rest))
    }

    fn judge(&mut self, level: &'a str) -> (&'a [u8], bool, bool) {
        let fails = !self.matcher.matches_on(is_level, &OnlyLevel(level));
        let verdict = (level.as_bytes(), fails, Level::from_name(level.as_bytes()).is_some());
        if self.verdicts.len() < MAX_VERDICTS {
            self.verdicts.push(verdict);
        }
        verdict
    }
}

/// The value of a usual level key that only plain members are before, and what follows it.
#[inline(always)]
fn leading_level(line: &str) -> Option<(&str, &str)> {
    fn string(text: &str) -> Option<(&str, &str)> {
        let text = text.strip_prefix('"')?;
        let len = scan::find_any(text.as_bytes(), b"\"\\")?;
        Some((&text[..len], text[len..].strip_prefix('"')?))
    }
    let mut rest = line.strip_prefix('{')?;
    for _ in 0..MAX_MEMBERS {
        let (key, after) = string(rest)?;
        let after = after.strip_prefix(':')?.trim_ascii_start();
        let (value, after) =
            string(after).or_else(|| after.split_at_checked(scalar_len(after.as_bytes())?))?;
        if FieldRole::from_key(key) == Some(FieldRole::Level) {
            return Some((value, after));
        }
        if LikelyKey::is_level(key) {
            return None;
        }
        rest = after.strip_prefix(',')?.trim_ascii_start();
    }
    None
}

/// Whether any quoted text in the rest of a record is a key for a level.
#[inline(always)]
fn has_level_key(rest: &str) -> bool {
    let bytes = rest.as_bytes();
    let mut at = 0;
    let is_initial = |next: scan::Lanes| {
        next.is(b'l')
            | next.is(b'L')
            | next.is(b's')
            | next.is(b'S')
            | next.is(b'@')
            | next.is(b'_')
    };
    while let Some(len) = scan::find_pair(&bytes[at..], b'"', is_initial) {
        at += len + 1;
        if LikelyKey::may_be_level(&rest[at..]) {
            let key = rest[at..].split('"').next().unwrap_or_default();
            if LikelyKey::is_level(key) {
                return true;
            }
        }
    }
    false
}
