//! The writer of styled text as ANSI, with as few escape sequences as possible.

use std::ops::Range;

use super::theme::Theme;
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
    /// Whether the theme is used. If not, roles have the colours of a pipe.
    pub has_tones: bool,
    theme: Theme,
    palette: Palette,
    current: Style,
}

impl AnsiOut {
    pub fn new(out: String, palette: Palette) -> AnsiOut {
        AnsiOut { out, has_tones: true, theme: Theme::Classic, palette, current: Style::PLAIN }
    }

    pub fn with_theme(self, theme: &Theme) -> AnsiOut {
        AnsiOut { theme: theme.clone(), ..self }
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
            Palette::Full if !self.has_tones => Theme::Pipe.resolve(style),
            Palette::Full | Palette::Bare => self.theme.resolve(style),
            Palette::Attributes => {
                let style = Theme::Pipe.resolve(style);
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
