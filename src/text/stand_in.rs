//! Placeholders: private-use characters that are displayed as ASCII ones, but that no parser takes
//! for markup. Unlike a format's own escapes, they work anywhere, in code and in strings too.

use std::borrow::Cow;

/// The first placeholder. U+10FF00 to U+10FF7F stand for the ASCII characters.
const FIRST: u32 = 0x10_ff00;
/// A prefix that makes the next character stand for itself.
const QUOTE: char = '\u{10ff80}';
/// The first byte of every placeholder in UTF-8.
pub const LEAD_BYTE: u8 = 0xf4;

fn is_reserved(c: char) -> bool {
    (FIRST..=u32::from(QUOTE)).contains(&c.into())
}

/// The placeholder for `c` if it is ASCII and `is_hidden`, or else `c`. Hiding twice does no harm.
pub fn hide(c: char, is_hidden: bool) -> char {
    if is_hidden && c.is_ascii() { char::from_u32(FIRST + u32::from(c)).unwrap_or(c) } else { c }
}

/// Appends `c` so that it is displayed as itself, even if it is a placeholder.
pub fn push_exactly(c: char, out: &mut String) {
    if is_reserved(c) {
        out.push(QUOTE);
    }
    out.push(c);
}

/// Decodes the first character of `text`, and returns it with its length in bytes. A placeholder
/// never decodes to a control character other than a tab or a line feed.
pub fn read(text: &str) -> Option<(char, usize)> {
    let mut chars = text.chars();
    let first = chars.next()?;
    let meant = match first {
        QUOTE => chars.next().filter(|&c| is_reserved(c)).map(|c| (c, 8)),
        _ if is_reserved(first) => Some((char::from((u32::from(first) - FIRST) as u8), 4)),
        _ => None,
    };
    let is_safe = |(c, _): &(char, usize)| !c.is_control() || matches!(c, '\t' | '\n');
    Some(meant.filter(is_safe).unwrap_or((first, first.len_utf8())))
}

/// Whether `bytes` hold a placeholder.
pub fn is_in(bytes: &[u8]) -> bool {
    memchr::memchr_iter(LEAD_BYTE, bytes)
        .any(|at| matches!(bytes[at + 1..], [0x8f, 0xbc | 0xbd, ..]))
}

/// Replaces every placeholder in `text` with the character that it stands for.
pub fn reveal(mut text: &str) -> Cow<'_, str> {
    if !text.as_bytes().contains(&LEAD_BYTE) {
        return text.into();
    }
    let chars = std::iter::from_fn(|| {
        let (c, len) = read(text)?;
        text = &text[len..];
        Some(c)
    });
    chars.collect()
}
