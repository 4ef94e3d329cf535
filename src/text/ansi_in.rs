//! The parser of ANSI escape sequences in a document. Styles and links are kept; other sequences
//! are recognised only so that they can be dropped.

use vte::{Params, Parser, Perform};

use super::{Attribute, Color, Style};

pub(super) const ESC: u8 = 0x1b;

/// What a sequence asks for.
#[derive(Debug, PartialEq)]
pub enum Effect<'a> {
    None,
    /// A change of style, which has already been applied to the pen.
    Restyle,
    /// Starts a link, or ends one if the address is empty.
    Link(&'a [u8]),
    EraseToEnd,
    EraseLine,
}

/// The style that text is being written in, as escape sequences change it.
#[derive(Default)]
pub struct Pen {
    pub style: Style,
    /// What a reset returns to.
    pub base: Style,
    parser: Option<Box<Parser>>,
}

impl Pen {
    pub fn new(style: Style) -> Pen {
        Pen { style, ..Pen::default() }
    }

    /// Applies the sequence that starts `bytes`, and returns its length and effect. Returns `None`
    /// if it does not end on its line: showing it as text then loses nothing.
    pub fn read_sequence<'a>(&mut self, bytes: &'a [u8]) -> Option<(usize, Effect<'a>)> {
        // Nearly all sequences are one short code, which needs no parser.
        let simple = match *bytes {
            [_, b'[', b'm', ..] => Some((3, 0)),
            [_, b'[', digit @ b'0'..=b'9', b'm', ..] => Some((4, digit - b'0')),
            [_, b'[', tens @ b'0'..=b'9', ones @ b'0'..=b'9', b'm', ..] => {
                Some((5, (tens - b'0') * 10 + ones - b'0'))
            }
            _ => None,
        };
        if let Some((len, code)) = simple {
            self.style = apply_code(self.style, self.base, code.into());
            return Some((len, Effect::Restyle));
        }
        if is_string_sequence(bytes) {
            return read_string_sequence(bytes);
        }
        let len = sequence_len(bytes)?;
        let mut sequence =
            Sequence { style: &mut self.style, base: self.base, effect: Effect::None };
        self.parser.get_or_insert_default().advance(&mut sequence, &bytes[..len]);
        Some((len, sequence.effect))
    }

    /// Applies the sequences in `bytes` and skips the text, for a caller that needs only the final
    /// style.
    pub fn skim(&mut self, bytes: &[u8]) {
        let mut escapes = memchr::memrchr_iter(ESC, bytes);
        let Some(mut from) = escapes.next() else { return };
        let is_reset =
            |at: usize| bytes[at..].starts_with(b"\x1b[0m") || bytes[at..].starts_with(b"\x1b[m");
        while !is_reset(from)
            && let Some(earlier) = escapes.next()
        {
            from = earlier;
        }
        for at in memchr::memchr_iter(ESC, &bytes[from..]) {
            self.read_sequence(&bytes[from + at..]);
        }
    }
}

/// The length of the sequence that starts `bytes`, if it ends on its line.
pub fn sequence_len(bytes: &[u8]) -> Option<usize> {
    if is_string_sequence(bytes) {
        return read_string_sequence(bytes).map(|(len, _)| len);
    }
    let printable = |byte: &&u8| (0x20..0x7f).contains(*byte);
    let (body, finals) = if *bytes.get(1)? == b'[' { (2, 0x40) } else { (1, 0x30) };
    Some(body + 1 + bytes[body..].iter().take_while(printable).position(|&b| b >= finals)?)
}

fn is_string_sequence(bytes: &[u8]) -> bool {
    matches!(bytes, [_, b']' | b'P' | b'X' | b'^' | b'_', ..])
}

/// Reads an OSC, DCS or similar sequence, which runs to a terminator. A VT parser would wait for
/// that over any number of lines, and swallow them.
fn read_string_sequence(bytes: &[u8]) -> Option<(usize, Effect<'_>)> {
    let end = 2 + memchr::memchr3(0x07, ESC, b'\n', &bytes[2..])?;
    let len = match &bytes[end..] {
        [0x07, ..] => end + 1,
        [ESC, b'\\', ..] => end + 2,
        _ => return None,
    };
    let address = bytes[1..end]
        .strip_prefix(b"]8;")
        .and_then(|rest| Some(&rest[memchr::memchr(b';', rest)? + 1..]));
    Some((len, address.map_or(Effect::None, Effect::Link)))
}

/// The receiver of one sequence from the VT parser.
struct Sequence<'a> {
    style: &'a mut Style,
    base: Style,
    effect: Effect<'static>,
}

impl Perform for Sequence<'_> {
    fn csi_dispatch(&mut self, params: &Params, intermediates: &[u8], _: bool, action: char) {
        match (intermediates, action) {
            ([], 'm') => {
                *self.style = apply_sgr(*self.style, self.base, params);
                self.effect = Effect::Restyle;
            }
            ([], 'K') => {
                self.effect = match params.iter().next() {
                    Some([0]) | None => Effect::EraseToEnd,
                    Some([2]) => Effect::EraseLine,
                    _ => Effect::None,
                }
            }
            _ => {}
        }
    }
}

fn apply_sgr(mut style: Style, base: Style, params: &Params) -> Style {
    let mut params = params.iter();
    while let Some(&[code, ref details @ ..]) = params.next() {
        let mut color = |current: Color| {
            let color = match details {
                [] => extended_color(&mut params.by_ref().map(|param| param[0])),
                // The colon form may name a colour space before the three channels.
                [2, _, r, g, b, ..] => extended_color(&mut [2, *r, *g, *b].into_iter()),
                _ => extended_color(&mut details.iter().copied()),
            };
            color.unwrap_or(current)
        };
        style = match code {
            4 if details == [0] => style.without(Attribute::Underline),
            38 => style.fg(color(style.fg)),
            48 => style.bg(color(style.bg)),
            58 => style.underlined_in(color(style.underline_color)),
            _ => apply_code(style, base, code),
        };
    }
    style
}

/// Applies an SGR code that takes no parameters.
#[inline]
fn apply_code(style: Style, base: Style, code: u16) -> Style {
    let attribute = |code| Attribute::ALL.into_iter().find(|&a| a as u16 == code);
    match code {
        0 => base.linked(style.link),
        6 => style.with(Attribute::Blink),
        1..=9 => attribute(code).map_or(style, |on| style.with(on)),
        21 => style.with(Attribute::Underline),
        22 => style.without(Attribute::Bold).without(Attribute::Dim),
        23..=29 => attribute(code - 20).map_or(style, |off| style.without(off)),
        30..=37 => style.fg(Color::basic(code as u8 - 30)),
        39 => style.fg(base.fg),
        40..=47 => style.bg(Color::basic(code as u8 - 40)),
        49 => style.bg(base.bg),
        59 => style.underlined_in(Color::DEFAULT),
        90..=97 => style.fg(Color::basic(code as u8 - 82)),
        100..=107 => style.bg(Color::basic(code as u8 - 92)),
        _ => style,
    }
}

fn extended_color(values: &mut dyn Iterator<Item = u16>) -> Option<Color> {
    let mut next = || u8::try_from(values.next()?).ok();
    match next()? {
        5 => next().map(Color::indexed),
        2 => {
            let (r, g, b) = (next(), next(), next());
            Some(Color::rgb(r?, g?, b?))
        }
        _ => None,
    }
}
