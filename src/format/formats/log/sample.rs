//! The part of a log that its format and layout are judged by.

use crate::format::model::sample::{SAMPLE_BYTES, Sample};

/// How far the end of a long first line is looked for.
const MAX_FIRST_LINE_BYTES: usize = 16 << 20;
/// Only these bytes of a long first line decide whether to look past it.
const CLUE_BYTES: usize = 1 << 10;

/// The start of the document. A first record that would fill most of that is left out.
pub fn head(sample: &mut dyn Sample) -> &[u8] {
    let start = skipped_len(sample);
    &sample.head(start + SAMPLE_BYTES)[start..]
}

/// What follows a first record that is left out of [`head`]. Otherwise, nothing.
pub fn after_long_line(sample: &mut dyn Sample) -> &[u8] {
    if skipped_len(sample) > 0 { head(sample) } else { &[] }
}

/// The length of the first line, if it is very long, looks like a record, and has lines after it.
fn skipped_len(sample: &mut dyn Sample) -> usize {
    let head = sample.head(SAMPLE_BYTES);
    let Some(half) = head.get(..SAMPLE_BYTES / 2) else { return 0 };
    if memchr::memchr(b'\n', half).is_some() || !may_be_record(&half[..CLUE_BYTES]) {
        return 0;
    }
    let mut len = SAMPLE_BYTES;
    loop {
        let head = sample.head(len);
        if let Some(end) = memchr::memchr(b'\n', head) {
            return if sample.head(end + 3).len() == end + 3 { end + 1 } else { 0 };
        }
        if head.len() < len || len >= MAX_FIRST_LINE_BYTES {
            return 0;
        }
        len *= 4;
    }
}

/// Minified JSON is one long line too, and must open without much of it being read.
fn may_be_record(start: &[u8]) -> bool {
    match start.trim_ascii_start() {
        [b'{', ..] => super::roles::starts_with_a_role(start),
        [b'[', b'{' | b'[' | b'"', ..] => false,
        _ => true,
    }
}
