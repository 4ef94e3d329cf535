//! Colours for the source of JSON far into a file, where a grammar would have to guess its state.
//!
//! All that the colours depend on is whether a chunk starts in a string, and reading quotes alone
//! tells that fast enough.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::document::chunks::cached_chunk::CachedChunk;
use crate::format::json;
use crate::source::Source;
use crate::text::{Color, Style, StyleSpan, theme};

/// The state is kept at every multiple of this offset that has been passed.
const STEP_BYTES: u64 = 1 << 20;

/// Where a byte stands among quotes.
#[derive(Clone, Copy, Default, PartialEq)]
enum Quoting {
    #[default]
    Outside,
    InString,
    AfterBackslash,
}

impl Quoting {
    fn after(self, byte: u8) -> Quoting {
        match (self, byte) {
            (_, b'\n') | (Quoting::InString, b'"') => Quoting::Outside,
            (Quoting::Outside, b'"') | (Quoting::AfterBackslash, _) => Quoting::InString,
            (Quoting::InString, b'\\') => Quoting::AfterBackslash,
            _ => self,
        }
    }

    fn after_all(self, bytes: &[u8]) -> Quoting {
        if let Some(line_feed) = memchr::memrchr(b'\n', bytes) {
            return Quoting::Outside.after_all(&bytes[line_feed + 1..]);
        }
        if self == Quoting::AfterBackslash || bytes.contains(&b'\\') {
            return bytes.iter().fold(self, |state, &byte| state.after(byte));
        }
        if bytecount::count(bytes, b'"').is_multiple_of(2) { self } else { self.after(b'"') }
    }
}

/// The colouring of one source.
#[derive(Default)]
pub struct JsonColors {
    known: BTreeMap<u64, Quoting>,
}

impl JsonColors {
    fn quoting_at(&mut self, source: &Source, offset: u64) -> Quoting {
        let known = self.known.range(..=offset).next_back();
        let (mut at, mut state) = known.map(|(&at, &state)| (at, state)).unwrap_or_default();
        while at + STEP_BYTES <= offset {
            state = state.after_all(&source.excerpt(at, STEP_BYTES as usize));
            at += STEP_BYTES;
            self.known.insert(at, state);
        }
        state.after_all(&source.excerpt(at, (offset - at) as usize))
    }

    /// The colours of a chunk's text.
    pub fn spans(&mut self, source: &Source, cached: &CachedChunk) -> Vec<StyleSpan> {
        let mut state = Quoting::Outside;
        if cached.parsed.starts_mid_line {
            state = self.quoting_at(source, cached.chunk);
        }
        let text = cached.parsed.text.as_str();
        let span =
            |range: Range<usize>, color: Color| StyleSpan { range, style: Style::PLAIN.fg(color) };
        let mut spans = Vec::new();
        let mut at = 0;
        while at < text.len() {
            let start = at;
            let rest = &text.as_bytes()[at..];
            if state == Quoting::Outside && rest[0] != b'"' {
                let word = &rest[..json::word_len(rest)];
                at += word.len().max(1);
                if json::is_scalar(word) {
                    spans.push(span(start..at, theme::CONSTANT));
                }
                continue;
            }
            for &byte in rest {
                state = state.after(byte);
                at += 1;
                if state == Quoting::Outside {
                    break;
                }
            }
            let is_key = text[at..].trim_start_matches(' ').starts_with(':');
            spans.push(span(start..at, if is_key { theme::KEY } else { theme::STRING }));
        }
        spans
    }
}
