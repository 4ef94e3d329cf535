//! Text with styles, held as one string and a list of the places where the style changes.

use std::borrow::Cow;
use std::ops::Range;

use percent_encoding::{CONTROLS, utf8_percent_encode};

use super::{Style, cells};

/// The longest URL of a link. Terminals ignore longer ones, and each row of a link repeats its URL.
const MAX_ADDRESS_BYTES: usize = 2083;

/// A change of style, which lasts until the next one.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Span {
    start: usize,
    style: Style,
}

/// A style to lay over a range of bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct StyleSpan {
    pub range: Range<usize>,
    pub style: Style,
}

/// A string with styles and hyperlinks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct StyledText {
    text: String,
    spans: Vec<Span>,
    addresses: Vec<String>,
}

impl StyledText {
    pub fn with_capacity(bytes: usize) -> StyledText {
        StyledText { text: String::with_capacity(bytes), ..StyledText::default() }
    }

    pub fn new(text: &str, style: Style) -> StyledText {
        let mut styled = StyledText::default();
        styled.push(text, style);
        styled
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn len(&self) -> usize {
        self.text.len()
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    pub fn width(&self) -> usize {
        cells::width(&self.text)
    }

    #[inline]
    pub fn push(&mut self, text: &str, style: Style) {
        if !text.is_empty() {
            Self::start_span(&mut self.spans, self.text.len(), style);
            self.text.push_str(text);
        }
    }

    #[inline]
    fn start_span(spans: &mut Vec<Span>, start: usize, style: Style) {
        if spans.last().is_none_or(|span| span.style != style) {
            spans.push(Span { start, style });
        }
    }

    pub fn push_repeated(&mut self, text: &str, times: usize, style: Style) {
        self.push(&text.repeat(times), style);
    }

    /// Appends part of `other`, with its styles and links.
    pub fn append(&mut self, other: &StyledText, range: Range<usize>) {
        for (text, style) in other.runs(range) {
            let link = other.address(style.link).map_or(0, |address| self.link_to(address));
            self.push(text, style.linked(link));
        }
    }

    pub fn truncate(&mut self, len: usize) {
        self.text.truncate(len);
        self.spans.truncate(self.spans.partition_point(|span| span.start < len));
    }

    /// The link number for `address`; 0, which is no link, where the address is unfit for one.
    pub fn link_to(&mut self, address: &str) -> u16 {
        let has_control = address.contains(char::is_control);
        // OSC 8 allows only ASCII.
        let address = &*Cow::from(utf8_percent_encode(address, CONTROLS));
        let is_unfit = address.is_empty()
            || address.len() > MAX_ADDRESS_BYTES
            || has_control
            || self.addresses.len() == usize::from(u16::MAX);
        if is_unfit {
            return 0;
        }
        if self.addresses.last().is_none_or(|last| last != address) {
            self.addresses.push(address.to_owned());
        }
        self.addresses.len() as u16
    }

    pub fn address(&self, link: u16) -> Option<&str> {
        self.addresses.get(usize::from(link).checked_sub(1)?).map(String::as_str)
    }

    fn span_at(&self, offset: usize) -> usize {
        self.spans.partition_point(|span| span.start <= offset).saturating_sub(1)
    }

    pub fn style_at(&self, offset: usize) -> Style {
        self.spans.get(self.span_at(offset)).map_or(Style::PLAIN, |span| span.style)
    }

    /// The pieces of `range` that each have one style.
    #[inline]
    pub fn runs(&self, range: Range<usize>) -> impl Iterator<Item = (&str, Style)> {
        let mut index = self.span_at(range.start);
        let mut at = range.start;
        std::iter::from_fn(move || {
            if at >= range.end {
                return None;
            }
            let style = self.spans.get(index)?.style;
            index += 1;
            let end = self.spans.get(index).map_or(range.end, |next| next.start.min(range.end));
            Some((&self.text[std::mem::replace(&mut at, end)..end], style))
        })
    }

    /// Replaces the style of each run with what `change` makes of its text and style.
    pub fn restyle(&mut self, change: impl Fn(&str, Style) -> Style) {
        let mut spans = Vec::with_capacity(self.spans.len());
        let mut at = 0;
        for (text, style) in self.runs(0..self.len()) {
            Self::start_span(&mut spans, at, change(text, style));
            at += text.len();
        }
        self.spans = spans;
    }

    /// Lays `tints`, which are in order and do not overlap, over the text.
    pub fn tint(&mut self, tints: impl IntoIterator<Item = StyleSpan>) {
        let mut spans = Vec::with_capacity(self.spans.len());
        let mut at = 0;
        let mut copy_to = |end: usize, top: Style| {
            for (text, style) in self.runs(at..end) {
                Self::start_span(&mut spans, at, style.under(top));
                at += text.len();
            }
        };
        for tint in tints {
            copy_to(tint.range.start, Style::PLAIN);
            copy_to(tint.range.end, tint.style);
        }
        copy_to(self.len(), Style::PLAIN);
        self.spans = spans;
    }

    /// The cells from `left` on, at most `room` of them. A wide character cut in half is a space.
    pub fn window(&self, left: usize, room: usize) -> StyledText {
        let skipped = cells::fit(&self.text, left);
        let (mut start, mut gap) = (skipped.bytes, 0);
        if skipped.cells < left && start < self.len() {
            let halved = cells::first_cluster(&self.text[start..]);
            start += halved.bytes;
            gap = (skipped.cells + halved.cells - left).min(room);
        }
        let mut window = StyledText::new(&" ".repeat(gap), Style::PLAIN);
        window.append(self, start..start + cells::fit(&self.text[start..], room - gap).bytes);
        window
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Color;

    #[test]
    fn a_tint_crosses_style_changes() {
        let red = Style::PLAIN.fg(Color::RED);
        let mut text = StyledText::new("ab", red);
        text.push("cd", Style::PLAIN);
        text.tint([StyleSpan { range: 1..3, style: Style::PLAIN.bg(Color::BLUE) }]);
        let on_blue = |style: Style| style.bg(Color::BLUE);
        assert_eq!(
            text.runs(0..4).collect::<Vec<_>>(),
            [("a", red), ("b", on_blue(red)), ("c", on_blue(Style::PLAIN)), ("d", Style::PLAIN)]
        );
    }

    #[test]
    fn a_window_never_shows_half_a_character() {
        let text = StyledText::new("a界b界", Style::PLAIN);
        assert_eq!(text.window(2, 3).as_str(), " b");
        assert_eq!(text.window(9, 3).as_str(), "");
    }
}
