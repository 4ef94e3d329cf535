//! The names that logs get when they are rotated.

use crate::format::model::sample::Sample;

/// A manual page's source has a request within this many bytes.
const ROFF_BYTES: usize = 4 << 10;

/// The name without the number or the date that rotation has added, as in `app.jsonl.1` and
/// `app.jsonl-20260131`. `None` if there is none, or if it is a manual's section, as in `ls.1`.
pub fn unrotated<'a>(name: &'a str, sample: &mut dyn Sample) -> Option<&'a str> {
    let is_separator = |c: char| ".-_".contains(c);
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit() || is_separator(c));
    let is_request = |line: &[u8]| matches!(line, [b'.' | b'\'', b'\\', ..] | [b'.', b'A'..=b'Z' | b'a'..=b'z', ..]);
    let is_rotated = name[stem.len()..].starts_with(is_separator)
        && !sample.head(ROFF_BYTES).split(|&byte| byte == b'\n').any(is_request);
    is_rotated.then_some(stem)
}
