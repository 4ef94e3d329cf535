//! Stand-ins: private-use characters that are displayed as ASCII ones, but that no parser takes
//! for markup. Unlike a format's own escapes, they work anywhere, in code and in strings too.

use std::borrow::Cow;

/// U+10FF00 to U+10FF7F stand for ASCII.
const FIRST: u32 = 0x10_ff00;
/// Makes the next character stand for itself.
const QUOTE: char = '\u{10ff80}';
/// The first byte of each in UTF-8.
pub const LEAD_BYTE: u8 = 0xf4;

fn is_reserved(c: char) -> bool {
    (FIRST..=u32::from(QUOTE)).contains(&c.into())
}

/// The stand-in for `c` if it is ASCII and `is_hidden`, or else `c`. Hiding twice does no harm.
pub fn hide(c: char, is_hidden: bool) -> char {
    char::from_u32(FIRST + u32::from(c)).filter(|_| is_hidden && c.is_ascii()).unwrap_or(c)
}

/// Appends `c` so that it is displayed as itself, even if it is a stand-in.
pub fn push_exactly(c: char, out: &mut String) {
    out.extend(is_reserved(c).then_some(QUOTE));
    out.push(c);
}

/// What the start of `text` stands for, and how many bytes that takes. No stand-in is a control
/// character but those of the tab and the line feed.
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

pub fn is_in(bytes: &[u8]) -> bool {
    memchr::memchr_iter(LEAD_BYTE, bytes)
        .any(|at| matches!(bytes[at + 1..], [0x8f, 0xbc | 0xbd, ..]))
}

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
