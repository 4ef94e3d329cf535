//! How a piece of text looks, and the SGR codes that say so.

use std::fmt::Write;

use super::theme::Classic;

/// A terminal colour. Its kind and up to three values are packed into one number, because styles
/// are compared for every run of text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Color(u32);

const BASIC: u8 = 1;
const INDEXED: u8 = 2;
const RGB: u8 = 3;
const ROLE: u8 = 4;

/// What a colour is applied to. The value is the SGR code that introduces an extended colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layer {
    Foreground = 38,
    Background = 48,
    Underline = 58,
}

impl Color {
    pub const DEFAULT: Color = Color(0);

    /// One of the terminal's own 16 colours, written with its short code.
    pub const fn basic(number: u8) -> Color {
        Color(u32::from_le_bytes([BASIC, number, 0, 0]))
    }

    /// An entry of the 256-colour palette.
    pub const fn indexed(number: u8) -> Color {
        Color(u32::from_le_bytes([INDEXED, number, 0, 0]))
    }

    pub const fn rgb(red: u8, green: u8, blue: u8) -> Color {
        Color(u32::from_le_bytes([RGB, red, green, blue]))
    }

    /// The colour of a role, which a theme resolves. See [`super::theme`].
    pub(super) const fn role(index: u8, classic: Classic) -> Color {
        Color(u32::from_le_bytes([ROLE, index, classic as u8, 0]))
    }

    #[inline]
    pub(super) fn role_index(self) -> Option<usize> {
        let [kind, index, ..] = self.0.to_le_bytes();
        (kind == ROLE).then_some(index.into())
    }

    /// Whether it is a role that has no colour in the classic theme.
    fn is_plain_role(self) -> bool {
        matches!(self.0.to_le_bytes(), [ROLE, _, 0, _])
    }

    /// The colour in the classic theme. With `has_tones`, those that xterm shows badly on black or
    /// on white are middle tones of the 256.
    #[inline]
    pub(super) fn classic(self, has_tones: bool) -> Color {
        match self.0.to_le_bytes() {
            [ROLE, _, 0, _] => Color::DEFAULT,
            [ROLE, _, 2, _] if has_tones => Color::indexed(28),
            [ROLE, _, 3, _] if has_tones => Color::indexed(136),
            [ROLE, _, 4, _] if has_tones => Color::indexed(33),
            [ROLE, _, 6, _] if has_tones => Color::indexed(30),
            [ROLE, _, basic, _] => Color::basic(basic),
            _ => self,
        }
    }

    pub const BLACK: Color = Color::basic(0);
    pub const RED: Color = Color::basic(1);
    pub const GREEN: Color = Color::basic(2);
    pub const YELLOW: Color = Color::basic(3);
    pub const BLUE: Color = Color::basic(4);
    pub const MAGENTA: Color = Color::basic(5);
    pub const CYAN: Color = Color::basic(6);
    pub const WHITE: Color = Color::basic(7);
    pub const GRAY: Color = Color::basic(8);

    /// The first eight colours, in palette order.
    pub const NAMES: [&str; 8] =
        ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

    /// Appends the SGR parameters that select this colour, such as `31` or `48;5;204`.
    pub fn write_sgr(self, layer: Layer, out: &mut String) {
        let extended = layer as u8;
        match self.classic(false).0.to_le_bytes() {
            [BASIC, n, ..] if layer != Layer::Underline => {
                push_number(out, if n < 8 { extended - 8 + n } else { extended + 44 + n })
            }
            [BASIC | INDEXED, n, ..] => drop(write!(out, "{extended};5;{n}")),
            [RGB, r, g, b] => drop(write!(out, "{extended};2;{r};{g};{b}")),
            _ => push_number(out, extended + 1),
        }
    }
}

/// Appends `n` in decimal. `write!` is several times slower, and printing does this for every span.
#[inline(always)]
fn push_number(out: &mut String, n: u8) {
    if n >= 100 {
        out.push(char::from(b'0' + n / 100));
    }
    if n >= 10 {
        out.push(char::from(b'0' + n / 10 % 10));
    }
    out.push(char::from(b'0' + n % 10));
}

/// An on/off attribute. The value is the SGR code that turns it on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attribute {
    Bold = 1,
    Dim = 2,
    Italic = 3,
    Underline = 4,
    Blink = 5,
    Reverse = 7,
    Hidden = 8,
    Strike = 9,
}

impl Attribute {
    pub const ALL: [Attribute; 8] = [
        Attribute::Bold,
        Attribute::Dim,
        Attribute::Italic,
        Attribute::Underline,
        Attribute::Blink,
        Attribute::Reverse,
        Attribute::Hidden,
        Attribute::Strike,
    ];

    const fn bit(self) -> u16 {
        1 << self as u16
    }
}

/// The colours, attributes and link of a piece of text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C)]
pub struct Style {
    pub fg: Color,
    pub bg: Color,
    pub underline_color: Color,
    attributes: u16,
    /// The link's number in the [`super::StyledText`] that has this style, or 0 for no link.
    pub link: u16,
}

impl Style {
    pub const PLAIN: Style = Style {
        fg: Color::DEFAULT,
        bg: Color::DEFAULT,
        underline_color: Color::DEFAULT,
        attributes: 0,
        link: 0,
    };

    pub const fn fg(self, fg: Color) -> Style {
        Style { fg, ..self }
    }

    pub const fn bg(self, bg: Color) -> Style {
        Style { bg, ..self }
    }

    pub const fn underlined_in(self, underline_color: Color) -> Style {
        Style { underline_color, ..self }
    }

    pub const fn with(self, attribute: Attribute) -> Style {
        Style { attributes: self.attributes | attribute.bit(), ..self }
    }

    pub const fn without(self, attribute: Attribute) -> Style {
        Style { attributes: self.attributes & !attribute.bit(), ..self }
    }

    pub const fn has(self, attribute: Attribute) -> bool {
        self.attributes & attribute.bit() != 0
    }

    pub const fn linked(self, link: u16) -> Style {
        Style { link, ..self }
    }

    /// This style with everything that `top` sets laid over it. A role that only dims or shades
    /// leaves a colour as it is.
    pub fn under(self, top: Style) -> Style {
        let pick = |below: Color, above: Color| {
            let is_weak = above.is_plain_role() && below.classic(false) != Color::DEFAULT;
            if above == Color::DEFAULT || is_weak { below } else { above }
        };
        Style {
            fg: pick(self.fg, top.fg),
            bg: pick(self.bg, top.bg),
            attributes: self.attributes | top.attributes,
            ..self
        }
    }

    /// Appends the sequence that takes a terminal from `current` to this style, links aside.
    #[inline]
    pub fn write_change(self, current: Style, out: &mut String) {
        let wanted = self.linked(0);
        let mut current = current.linked(0);
        if wanted == current {
            return;
        }
        out.push_str("\x1b[");
        if wanted == Style::PLAIN || current.attributes & !wanted.attributes != 0 {
            out.push_str("0;");
            current = Style::PLAIN;
        }
        let mut added = wanted.attributes & !current.attributes;
        while added != 0 {
            push_number(out, added.trailing_zeros() as u8);
            out.push(';');
            added &= added - 1;
        }
        for (layer, from, to) in [
            (Layer::Foreground, current.fg, wanted.fg),
            (Layer::Background, current.bg, wanted.bg),
            (Layer::Underline, current.underline_color, wanted.underline_color),
        ] {
            if from != to {
                to.write_sgr(layer, out);
                out.push(';');
            }
        }
        out.pop();
        out.push('m');
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn change(from: Style, to: Style) -> String {
        let mut out = String::new();
        to.write_change(from, &mut out);
        out
    }

    #[test]
    fn writes_only_what_changed() {
        let red = Style::PLAIN.fg(Color::RED);
        assert_eq!(change(red, red), "");
        assert_eq!(change(red, red.with(Attribute::Bold)), "\x1b[1m");
        assert_eq!(change(red.with(Attribute::Bold), red), "\x1b[0;31m");
        assert_eq!(change(red, Style::PLAIN), "\x1b[0m");
    }

    #[test]
    fn writes_every_kind_of_colour() {
        let on = |color| change(Style::PLAIN, Style::PLAIN.bg(color));
        assert_eq!(on(Color::BLUE), "\x1b[44m");
        assert_eq!(on(Color::basic(15)), "\x1b[107m");
        assert_eq!(on(Color::indexed(204)), "\x1b[48;5;204m");
        assert_eq!(on(Color::rgb(9, 8, 7)), "\x1b[48;2;9;8;7m");
    }
}
