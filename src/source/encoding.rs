//! Which encoding some bytes are in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Fewer stray bytes than this may be damage in a UTF-8 file rather than a code page.
const CONVINCING_INVALID_BYTES: usize = 4;
/// So many characters of UTF-8 in a row are no accident.
const CONVINCING_RUN: usize = 3;
const SNIFFED_BYTES: usize = 8 << 10;
const GUESSED_FROM_BYTES: usize = 16 << 10;

/// An input's encoding, and how sure that is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum DetectedEncoding {
    /// Nothing but ASCII so far.
    #[default]
    Ascii,
    /// By a byte-order mark, by the user's word, or as valid UTF-8.
    Known(&'static Encoding),
    Guessed(&'static Encoding),
    /// Too few bytes to be sure: valid UTF-8 stays, and only the others are read in this code page.
    Mixed(&'static Encoding),
    Binary,
}

impl DetectedEncoding {
    /// Whether the bytes can be shown as they are.
    pub fn is_direct(self) -> bool {
        matches!(self, DetectedEncoding::Ascii | DetectedEncoding::Binary)
            || self == DetectedEncoding::Known(UTF_8)
    }

    /// Writes the encoding and the reason for it to the debug log. `given` is what the user named.
    pub(super) fn log_choice(self, given: DetectedEncoding) {
        let (name, reason) = match self {
            DetectedEncoding::Known(encoding) if given != DetectedEncoding::Ascii => {
                (encoding.name(), "it was given")
            }
            DetectedEncoding::Known(encoding) if encoding == UTF_8 => {
                ("UTF-8", "of a byte-order mark, or because most of the sample is valid")
            }
            DetectedEncoding::Known(encoding) => (encoding.name(), "of a byte-order mark"),
            DetectedEncoding::Guessed(encoding) => (encoding.name(), "it fits the sample best"),
            DetectedEncoding::Mixed(encoding) => (encoding.name(), "a few bytes are not UTF-8"),
            DetectedEncoding::Ascii => ("ASCII", "the sample has no other bytes"),
            DetectedEncoding::Binary => ("binary", "the start has many control bytes"),
        };
        log::debug!("encoding {name}, because {reason}");
    }

    /// The warning for printed text. Unlike a guess at UTF-16, one at a code page can well be wrong.
    pub fn doubt(self) -> Option<String> {
        let (DetectedEncoding::Guessed(page) | DetectedEncoding::Mixed(page)) = self else {
            return None;
        };
        let warning =
            || format!("guessed the encoding {}; use --encoding to change it", page.name());
        page.is_ascii_compatible().then(warning)
    }

    /// What the reader should be told.
    pub fn note(self) -> Option<&'static str> {
        match self {
            DetectedEncoding::Guessed(encoding) | DetectedEncoding::Mixed(encoding) => {
                Some(encoding.name())
            }
            DetectedEncoding::Binary => Some("binary file"),
            DetectedEncoding::Ascii | DetectedEncoding::Known(_) => None,
        }
    }
}

pub fn encoding_named(label: &str) -> Result<&'static Encoding, String> {
    let known = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    known(label).or_else(|| known(&label.replace(['-', '_'], ""))).ok_or_else(|| {
        format!("unknown encoding {label:?}: try utf-8, utf-16le, latin1, shift_jis or gbk")
    })
}

/// What only the start of the input can tell: a byte-order mark, UTF-16, or binary data.
pub fn sniff_head(head: &[u8]) -> Option<DetectedEncoding> {
    if let Some((encoding, _)) = Encoding::for_bom(head) {
        return Some(DetectedEncoding::Known(encoding));
    }
    let head = &head[..head.len().min(SNIFFED_BYTES)];
    let zeros = bytecount::count(head, 0);
    let odd_controls =
        head.iter().filter(|&&byte| byte != 0 && is_odd_control(byte.into())).count();
    let is_utf8 = simdutf8::basic::from_utf8(&head[..whole_len(head)]).is_ok();
    // Text may hold a few zeros: a crash leaves them in a log, and `find -print0` writes them.
    if is_utf8 && odd_controls * 50 <= head.len() && zeros * 10 < head.len() * 3 {
        return None;
    }
    let scores = [
        (UTF_16BE, utf16_score(head, u16::from_be_bytes)),
        (UTF_16LE, utf16_score(head, u16::from_le_bytes)),
    ];
    if let Some((encoding, _)) =
        scores.into_iter().filter(|(_, score)| *score > 0).max_by_key(|(_, score)| *score)
    {
        return Some(DetectedEncoding::Guessed(encoding));
    }
    let controls = zeros + odd_controls;
    (controls > 1 && controls * 20 > head.len()).then_some(DetectedEncoding::Binary)
}

fn is_odd_control(unit: u16) -> bool {
    matches!(unit, 0..=6 | 0x10..=0x1a | 0x1c..=0x1f)
}

/// How many of the units are ASCII; 0 if this is no UTF-16 text in that order.
fn utf16_score(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> usize {
    let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
    let ascii = units.iter().filter(|&&unit| unit < 0x80).count();
    let has_blank = units.iter().any(|&unit| matches!(unit, 0x0a | 0x0d | 0x20));
    // The last unit may be half of a pair.
    let is_valid = char::decode_utf16(units.iter().copied()).filter(Result::is_err).count() <= 1;
    let is_text = is_valid && !units.iter().copied().any(is_odd_control);
    if is_text && (has_blank || ascii * 3 >= units.len()) { ascii } else { 0 }
}

/// Counts the valid multi-byte UTF-8 characters and the stray sequences.
fn count_utf8(bytes: &[u8]) -> (usize, usize) {
    bytes.utf8_chunks().fold((0, 0), |(valid, invalid), piece| {
        let leads = piece.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        (valid + leads, invalid + usize::from(!piece.invalid().is_empty()))
    })
}

/// The length of `bytes` without a UTF-8 character that is cut off at their end.
pub fn whole_len(bytes: &[u8]) -> usize {
    let mut starts = (bytes.len().saturating_sub(3)..bytes.len()).rev();
    let is_cut = |&at: &usize| {
        str::from_utf8(&bytes[at..]).is_err_and(|e| e.valid_up_to() == 0 && e.error_len().is_none())
    };
    starts.find(is_cut).unwrap_or(bytes.len())
}

/// Decodes text in a code page of single bytes, but for the lines that are plainly UTF-8: a diff or
/// a log may well have both.
pub fn decode_lines(page: &'static Encoding, mut bytes: &[u8], out: &mut Vec<u8>) {
    while !bytes.is_empty() {
        let (ascii, rest) = bytes.split_at(Encoding::ascii_valid_up_to(bytes));
        let (line, after) =
            rest.split_at(memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()));
        bytes = after;
        out.extend(ascii);
        let before = ascii.last().map_or(' ', |&byte| byte.into());
        if str::from_utf8(line).is_ok_and(|text| is_meant_as_utf8(before, text)) {
            out.extend(line);
        } else {
            out.extend(page.decode_without_bom_handling(line).0.as_bytes());
        }
    }
}

/// Whether `text` is valid by more than chance, as `weiß…` and `JOSÉ’S` in windows-1252 are not.
fn is_meant_as_utf8(mut before: char, text: &str) -> bool {
    let (mut letters, mut run) = (text.chars().peekable(), 0);
    while let Some(letter) = letters.next() {
        run = if letter.is_ascii() { 0 } else { run + 1 };
        let is_in_word = before.is_ascii_lowercase()
            || !before.is_ascii_uppercase() && letters.peek().is_some_and(char::is_ascii_lowercase);
        let is_latin = ('\u{a0}'..='\u{17f}').contains(&letter);
        let is_symbol = matches!(letter, '\u{2000}'..='\u{27ff}' | '\u{1f000}'..='\u{1ffff}');
        if run == CONVINCING_RUN || is_latin && is_in_word || is_symbol {
            return true;
        }
        before = letter;
    }
    false
}

/// Tells UTF-8 from a legacy code page. `sample` starts and ends between characters.
pub fn sniff_body(sample: &[u8]) -> DetectedEncoding {
    if sample.is_ascii() {
        return DetectedEncoding::Ascii;
    }
    if simdutf8::basic::from_utf8(sample).is_ok() {
        return DetectedEncoding::Known(UTF_8);
    }
    let (valid, invalid) = count_utf8(sample);
    // A multi-byte code page makes valid UTF-8 by chance, but less often than strays.
    if valid >= invalid {
        return DetectedEncoding::Known(UTF_8);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let mut fed = 0;
    let lines = sample.split_inclusive(|&byte| byte == b'\n');
    for line in lines.filter(|line| str::from_utf8(line).is_err()) {
        let line = &line[Encoding::ascii_valid_up_to(line).saturating_sub(64)..];
        detector.feed(&line[..line.len().min(GUESSED_FROM_BYTES)], false);
        fed += line.len();
        if fed >= GUESSED_FROM_BYTES {
            break;
        }
    }
    let mut guess = detector.guess(None, Utf8Detection::Deny);
    if differs_only_in_symbols(sample, guess) {
        guess = WINDOWS_1252;
    }
    let has_pairs = sample.windows(2).any(|pair| !pair[0].is_ascii() && !pair[1].is_ascii());
    if invalid >= CONVINCING_INVALID_BYTES || has_pairs && !guess.is_single_byte() {
        return DetectedEncoding::Guessed(guess);
    }
    // A letter or two among ASCII say little, and windows-1252 is by far the likeliest.
    DetectedEncoding::Mixed(if has_pairs { guess } else { WINDOWS_1252 })
}

/// Whether every byte that `guess` reads otherwise than windows-1252 is a common symbol there. The
/// detector goes by letters, and would take the `£` of `£120` for a Polish `Ł`.
fn differs_only_in_symbols(sample: &[u8], guess: &'static Encoding) -> bool {
    let read =
        |page: &'static Encoding, byte| page.decode_without_bom_handling(&[byte]).0.chars().next();
    let western: Vec<_> = (0x80..=0xff).map(|byte| read(WINDOWS_1252, byte)).collect();
    let guessed: Vec<_> = (0x80..=0xff).map(|byte| read(guess, byte)).collect();
    let lines = sample.split(|&byte| byte == b'\n');
    lines.filter(|line| str::from_utf8(line).is_err()).all(|line| {
        line.iter().enumerate().all(|(at, &byte)| {
            let Some(index) = usize::from(byte).checked_sub(0x80) else { return true };
            let is_symbol = |sign| is_used_as_symbol(sign, &line[..at], &line[at + 1..]);
            guess.is_single_byte() && western[index] == guessed[index]
                || western[index].is_some_and(is_symbol)
        })
    })
}

/// Whether `sign` is a common symbol, and stands where that does rather than where a letter would.
fn is_used_as_symbol(sign: char, before: &[u8], after: &[u8]) -> bool {
    const NO_BREAK_SPACE: u8 = 0xa0;
    let neighbors = [before.last(), after.first()].map(|byte| byte.copied().unwrap_or(b' '));
    if sign != '\u{a0}' && neighbors.iter().any(|&byte| byte >= 0x80 && byte != NO_BREAK_SPACE) {
        return false;
    }
    let [follows_letter, precedes_letter] = neighbors.map(|byte| byte.is_ascii_alphabetic());
    let word_len = after.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    match sign {
        '\u{a0}' | '‘' | '’' | '“' | '”' | '–' | '—' | '…' | '•' | '°' | '·' => {
            true
        }
        // As in `£m` and `µmol`.
        '£' | '¥' | '€' => !follows_letter && word_len <= 1 || after.starts_with(b"bn"),
        'µ' => !follows_letter && word_len <= 3,
        '²' | '³' => {
            [&b"m"[..], b"ft", b"in"].iter().any(|unit| before.ends_with(unit)) && !precedes_letter
        }
        '®' | '™' => !precedes_letter,
        '¢' | '§' | '©' | '±' | '¼' | '½' | '¾' | '×' | '÷' => {
            !follows_letter && !precedes_letter
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{BIG5, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251};

    use super::*;

    #[test]
    fn common_symbols_are_western_and_letters_are_not() {
        for (page, text) in [
            (WINDOWS_1252, "boat,fee\nTern,£120\nSkua,£95\nAuk,£7\nGull,£310\n"),
            (WINDOWS_1252, "Café,£120\nTern,£95\nAuk,£7\nGull,£310\n"),
            (WINDOWS_1252, "12°C,3 m³\n14°C,½ m³\n9°C,¥5\n"),
            (WINDOWS_1250, "Łukasz,5 zł\nMichał,7 zł\nPaweł,Łeba\n"),
            (WINDOWS_1251, "Привет, мир\n"),
            (SHIFT_JIS, "名前,東京都の港\n山田,大阪の港です\n"),
            (BIG5, "這是一個中文的測試句子\n"),
        ] {
            assert_eq!(sniff_body(&page.encode(text).0), DetectedEncoding::Guessed(page), "{text}");
        }
    }
}
