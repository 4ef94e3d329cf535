//! Time zones: as they are written after a time, and the local one.

use std::cell::Cell;

use super::{take_any, take_digits, take_word};
use crate::text::zone::offset_seconds;

/// Abbreviations with their offsets in minutes. Any other, such as CST or IST, which stand for
/// several zones each, is taken to name the local one.
const NAMES: [(&str, i32); 28] = [
    ("WET", 0),
    ("WEST", 60),
    ("BST", 60),
    ("CET", 60),
    ("CEST", 120),
    ("EET", 120),
    ("EEST", 180),
    ("SAST", 120),
    ("MSK", 180),
    ("HKT", 480),
    ("SGT", 480),
    ("AWST", 480),
    ("JST", 540),
    ("KST", 540),
    ("AEST", 600),
    ("AEDT", 660),
    ("NZST", 720),
    ("NZDT", 780),
    ("BRT", -180),
    ("EST", -300),
    ("EDT", -240),
    ("CDT", -300),
    ("MST", -420),
    ("MDT", -360),
    ("PST", -480),
    ("PDT", -420),
    ("AKST", -540),
    ("HST", -600),
];
const AMBIGUOUS_NAMES: [&str; 4] = ["CST", "IST", "AST", "ADT"];

/// Takes a zone, if one follows: `Z`, `UTC`, `CET`, `+01`, `+0100`, `+01:00`, `GMT+01:00` or
/// `+0100 CET`, after a blank or none. Returns its offset in seconds.
#[inline]
pub fn take_zone(text: &mut &[u8]) -> Option<i32> {
    // This is how most logs end a time.
    if let [b'Z', b' ', ..] = text {
        *text = &text[1..];
        return Some(0);
    }
    let mut rest = text.strip_prefix(b" ").unwrap_or(text);
    if !matches!(rest.first()?, b'+' | b'-' | b'A'..=b'Z' | b'z' | b'u' | b'g') {
        return None;
    }
    let named = take_name(&mut rest);
    if named.is_some() {
        *text = rest;
    }
    let Some(offset) = take_offset(&mut rest) else { return named? };
    *text = rest;
    if take_any(&mut rest, b" ").is_some() && take_name(&mut rest).is_some() {
        *text = rest;
    }
    Some(offset)
}

/// Takes a zone's name. The inner value is its offset, if only one zone has that name.
fn take_name(text: &mut &[u8]) -> Option<Option<i32>> {
    let len = text.iter().take(5).take_while(|byte| byte.is_ascii_alphanumeric()).count();
    let word = &text[..len];
    if len == 1 || len == 3 {
        let is_utc = |name: &[u8]| name.len() == len && take_word(text, name);
        if [&b"Z"[..], b"UTC", b"GMT"].into_iter().any(is_utc) {
            return Some(Some(0));
        }
    }
    if !word.ends_with(b"T") && word != b"MSK" {
        return None;
    }
    let minutes = NAMES.iter().find(|(name, _)| name.as_bytes() == word).map(|entry| entry.1);
    if minutes.is_none() && !AMBIGUOUS_NAMES.iter().any(|name| name.as_bytes() == word) {
        return None;
    }
    *text = &text[len..];
    Some(minutes.map(|minutes| minutes * 60))
}

fn take_offset(text: &mut &[u8]) -> Option<i32> {
    let sign = if take_any(text, b"+-")? == b'-' { -1 } else { 1 };
    let hours = take_digits(text, 2).filter(|&hours| hours < 24)?;
    let minutes = match text {
        [b':', b'0'..=b'9', ..] | [b'0'..=b'9', ..] => {
            take_any(text, b":");
            take_digits(text, 2).filter(|&minutes| minutes < 60)?
        }
        _ => 0,
    };
    // `+12ms` is the time since the record before.
    let is_whole = !text.first().is_some_and(u8::is_ascii_alphanumeric);
    is_whole.then_some(sign * (hours * 3600 + minutes * 60) as i32)
}

/// The local zone. It asks the system again only when the minute changes.
#[derive(Default)]
pub struct LocalZone {
    /// A minute on the wall clock, and the offset then.
    last: Cell<Option<(i64, i32)>>,
}

impl LocalZone {
    /// How far local time is ahead of UTC when the wall clock reads this many seconds since 1970.
    #[inline]
    pub fn offset_of_wall_clock(&self, wall: i64) -> i32 {
        let minute = wall.div_euclid(60);
        if let Some((known, offset)) = self.last.get()
            && known == minute
        {
            return offset;
        }
        let offset = offset_seconds(wall - i64::from(offset_seconds(wall)));
        self.last.set(Some((minute, offset)));
        offset
    }
}
