//! The colours of a manual page, which itself has only bold and underlined text.

use crate::format::model::parsed_chunk::Heading;
use crate::text::{Attribute, Color, Style, StyleSpan, StyledText, theme};

/// What is laid over a page's headings, and over the options that it has in bold.
const MAN_HEADING: Style = Style::PLAIN.fg(theme::BLUE);
const MAN_OPTION: Style = Style::PLAIN.fg(theme::GREEN);

/// The styles that the user has chosen in place of bold and underline, as for less.
#[derive(Clone, Copy, Debug, Default)]
pub struct ManStyles {
    pub bold: Option<Style>,
    pub underline: Option<Style>,
}

impl ManStyles {
    /// Colours a page's text. What has a colour already keeps it.
    pub fn apply(&self, text: &mut StyledText, headings: &[Heading]) {
        text.restyle(|run, style| self.style_of(run, style));
        if self.bold.is_some() {
            return;
        }
        let mut spans = Vec::new();
        for &Heading { start, .. } in headings {
            let line = text.as_str()[start..].lines().next().unwrap_or_default();
            let range = start + line.len() - line.trim_start().len()..start + line.len();
            if text.style_at(range.start).fg == Color::DEFAULT {
                spans.push(StyleSpan { range, style: MAN_HEADING });
            }
        }
        text.tint(spans);
    }

    fn style_of(&self, run: &str, mut style: Style) -> Style {
        if style.fg != Color::DEFAULT {
            return style;
        }
        let is_bold = style.has(Attribute::Bold);
        if let Some(chosen) = self.underline
            && style.has(Attribute::Underline)
        {
            style = style.without(Attribute::Underline).under(chosen);
        }
        match self.bold {
            Some(chosen) if is_bold => style.without(Attribute::Bold).under(chosen),
            None if is_bold && run.trim_start().starts_with(['-', '‐', '−']) => {
                style.under(MAN_OPTION)
            }
            _ => style,
        }
    }
}
