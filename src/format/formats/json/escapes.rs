//! The escapes of JSON strings: reading them, and searching through them.

use std::ops::Range;

use crate::text::offsets::{self, Probe};

fn code_unit(escape: &[u8]) -> Option<u16> {
    let digits = escape.strip_prefix(b"\\u")?.get(..4)?;
    digits
        .iter()
        .try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as u16))
}

/// The character that the escape at the start of `text` stands for, and the escape's length.
fn read_escape(text: &[u8]) -> Option<(char, usize)> {
    let character = match text.get(1)? {
        b'b' => '\x08',
        b'f' => '\x0c',
        b'n' => '\n',
        b'r' => '\r',
        b't' => '\t',
        &plain @ (b'"' | b'\\' | b'/') => char::from(plain),
        _ => {
            let units = std::iter::once(code_unit(text)?).chain(code_unit(&text[6..]));
            let character = char::decode_utf16(units).next()?.ok()?;
            return Some((character, 6 * character.len_utf16()));
        }
    };
    Some((character, 2))
}

/// Whether some `\u` escape stands for what a search for ASCII letters or digits can match.
pub fn hides_plain_letters(bytes: &[u8]) -> bool {
    let is_plain = |at: usize| {
        let letter = code_unit(&bytes[at..]).and_then(|unit| char::from_u32(unit.into()));
        letter.is_some_and(|c| c.is_ascii_alphanumeric() || matches!(c, '\u{17f}' | '\u{212a}'))
    };
    let Some(first) = memchr::memmem::find(bytes, br"\u") else { return false };
    // Text in another script is all escapes, so these are told apart by their first two digits.
    // The masks let 00, 01 and 21 pass.
    let probes = [(0, b'\\', 0), (2, b'0', 2), (3, b'0', 1)];
    let probes = probes.map(|(shift, wanted, mask)| Probe { shift, wanted, mask });
    offsets::any::<false>(&bytes[first..], probes, |at| is_plain(first + at))
}

/// Each valid escape in `text`, with the character that it stands for.
fn escapes(text: &str) -> impl Iterator<Item = (Range<usize>, char)> {
    let bytes = text.as_bytes();
    let mut from = 0;
    std::iter::from_fn(move || {
        loop {
            let start = from + memchr::memchr(b'\\', &bytes[from..])?;
            from = start + 1;
            if let Some((character, len)) = read_escape(&bytes[start..]) {
                from = start + len;
                return Some((start..from, character));
            }
        }
    })
}

/// The text between a string's quotes, unescaped. An invalid escape stays as it is written.
pub fn unescape(text: &str) -> String {
    Unescaped::replacing(text, escapes(text)).text
}

/// Text with its escapes replaced, and the way back to offsets in the original.
pub struct Unescaped {
    text: String,
    /// The offsets in the text and in the original after each escape.
    shifts: Vec<(usize, usize)>,
}

impl Unescaped {
    /// `text` as a search reads it. Escapes of control characters stay, so that lines do too.
    /// `None` if that leaves it as it is.
    pub fn for_search(text: &str) -> Option<Unescaped> {
        let mut printable =
            escapes(text).filter(|(_, character)| !character.is_control()).peekable();
        printable.peek()?;
        Some(Unescaped::replacing(text, printable))
    }

    fn replacing(original: &str, escapes: impl Iterator<Item = (Range<usize>, char)>) -> Unescaped {
        let mut text = String::with_capacity(original.len());
        let mut shifts = Vec::new();
        let mut copied = 0;
        for (escape, character) in escapes {
            text += &original[copied..escape.start];
            text.push(character);
            shifts.push((text.len(), escape.end));
            copied = escape.end;
        }
        text += &original[copied..];
        Unescaped { text, shifts }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// Where `range` of the text is in the original.
    pub fn original_range(&self, range: Range<usize>) -> Range<usize> {
        let original = |at: usize| {
            let before = &self.shifts[..self.shifts.partition_point(|&(text, _)| text <= at)];
            before.last().map_or(at, |&(text, original)| original + at - text)
        };
        original(range.start)..original(range.end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_read_as_a_json_parser_reads_them() {
        let parts = [r"\\", r"\/", r"\n", "\\\"", r"\u00F6", r"\ud83d\ude00", r"\u0000", "u", "é"];
        crate::document::properties::for_seeds(200, |rng| {
            let text: String = (0..rng.usize(..9)).map(|_| rng.choice(parts).unwrap()).collect();
            let parsed: String = serde_json::from_str(&format!("\"{text}\"")).unwrap();
            assert_eq!(unescape(&text), parsed);
        });
    }

    #[test]
    fn an_invalid_escape_stays() {
        assert_eq!(unescape(r"\x \ud83d\u0041 \u12 \é \"), r"\x \ud83dA \u12 \é \");
    }

    #[test]
    fn a_range_leads_back_to_its_escapes() {
        let original = r"Malm\u00f6\n\/x";
        let unescaped = Unescaped::for_search(original).unwrap();
        assert_eq!(unescaped.as_str(), r"Malmö\n/x");
        assert_eq!(&original[unescaped.original_range(3..6)], r"m\u00f6");
        assert_eq!(&original[unescaped.original_range(8..9)], r"\/");
    }
}
