//! The writer of styled text as ANSI, with as few escape sequences as possible.

use std::ops::Range;

use super::{Color, Style, StyledText};

/// How much of a style is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Palette {
    Full,
    /// No colours, but bold, underline and reverse, which the viewer needs for highlights.
    Attributes,
    /// No escape sequences at all.
    Bare,
}

/// A buffer of ANSI output, which remembers the terminal's current style.
pub struct AnsiOut {
    pub out: String,
    /// Whether theme colours are written from the 256-colour palette; see [`super::theme`].
    pub has_tones: bool,
    palette: Palette,
    current: Style,
}

impl AnsiOut {
    pub fn new(out: String, palette: Palette) -> AnsiOut {
        AnsiOut { out, has_tones: true, palette, current: Style::PLAIN }
    }

    /// Switches to `style`. `address` is the URL of its link, if it has one.
    #[inline(always)]
    pub fn set_style(&mut self, style: Style, address: Option<&str>) {
        if self.palette != Palette::Bare && style != self.current {
            self.change_style(style, address);
        }
    }

    fn change_style(&mut self, style: Style, address: Option<&str>) {
        let style = match self.palette {
            Palette::Full | Palette::Bare => {
                style.fg(style.fg.resolved(self.has_tones)).bg(style.bg.resolved(self.has_tones))
            }
            Palette::Attributes => {
                style.fg(Color::DEFAULT).bg(Color::DEFAULT).underlined_in(Color::DEFAULT)
            }
        };
        if style.link != self.current.link {
            self.out.extend(["\x1b]8;;", address.unwrap_or(""), "\x1b\\"]);
        }
        style.write_change(self.current, &mut self.out);
        self.current = style;
    }

    #[inline(always)]
    pub fn write(&mut self, text: &StyledText, range: Range<usize>) {
        if self.palette == Palette::Bare {
            return self.out.push_str(&text.as_str()[range]);
        }
        self.write_runs(text, range);
    }

    fn write_runs(&mut self, text: &StyledText, range: Range<usize>) {
        for (run, style) in text.runs(range) {
            self.set_style(style, text.address(style.link));
            self.out.push_str(run);
        }
    }

    /// Ends any style and link, so that what follows stands by itself.
    #[inline]
    pub fn reset(&mut self) {
        self.set_style(Style::PLAIN, None);
    }
}
