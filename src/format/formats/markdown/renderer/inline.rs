//! Inline styles, links and images. Where the output has no styles, punctuation replaces them.

use std::ops::Range;

use super::{BOLD, MARKER, Renderer, Separator};
use crate::format::formats::markdown::embedded;
use crate::format::{Address, Selectable, Target};
use crate::text::visible::one_line;
use crate::text::{Attribute, Palette, Style, stand_in, theme};

const ITALIC: Style = Style::PLAIN.with(Attribute::Italic);
const CODE: Style = Style::PLAIN.fg(theme::INLINE_CODE);
const LINK: Style = MARKER.with(Attribute::Underline);
/// The longest file name that labels an image. A longer one is usually a hash.
const MAX_NAME_BYTES: usize = 32;

/// An inline style.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Span {
    Bold,
    Italic,
    Underlined,
    Strikethrough,
    Code,
}

/// How a superscript or subscript is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum Script {
    Bare,
    Bracketed,
    SubscriptDigits,
}

/// A link or an image.
struct Reference {
    /// The URL, or `None` for an `<a>` without `href`.
    address: Option<String>,
    position: usize,
    /// Where its text starts, once it has any.
    start: Option<usize>,
}

/// The renderer's state for inline elements.
#[derive(Default)]
pub struct State {
    links: Vec<Reference>,
    images: Vec<Reference>,
    is_in_subscript_digits: bool,
}

impl State {
    pub fn is_in_image(&self) -> bool {
        !self.images.is_empty()
    }

    /// Records `offset` as the start of each open link and image that has no text yet.
    pub fn note_text(&mut self, mut offset: impl FnMut() -> usize) {
        for open in [&mut self.links, &mut self.images] {
            for reference in open.iter_mut().rev().take_while(|open| open.start.is_none()) {
                reference.start = Some(offset());
            }
        }
    }

    /// `text` with subscript digits, while a numeric `<sub>` is open.
    pub fn subscripted(&self, text: &str) -> Option<String> {
        let lower = |c: char| c.to_digit(10).and_then(|n| char::from_u32(0x2080 + n)).unwrap_or(c);
        self.is_in_subscript_digits.then(|| text.chars().map(lower).collect())
    }
}

impl Renderer<'_> {
    /// The punctuation to put on both sides of a span whose style cannot be shown.
    fn delimiter_for(&self, span: Span) -> &'static str {
        match span {
            Span::Code if !self.has_color() && !self.is_in_code() => "`",
            Span::Strikethrough if self.parser.options.palette == Palette::Bare => "~~",
            _ => "",
        }
    }

    pub fn open_span(&mut self, span: Span) {
        self.push_style(match span {
            Span::Bold => BOLD,
            Span::Italic => ITALIC,
            Span::Underlined => Style::PLAIN.with(Attribute::Underline),
            Span::Strikethrough => Style::PLAIN.with(Attribute::Strike),
            Span::Code if self.code.is_in_listing() => Style::PLAIN,
            Span::Code => CODE,
        });
        self.styled_text(self.delimiter_for(span), Style::PLAIN);
        self.code.spans += usize::from(span == Span::Code);
    }

    pub fn close_span(&mut self, span: Span) {
        self.code.spans -= usize::from(span == Span::Code);
        self.closing_delimiter(self.delimiter_for(span));
        self.pop_style();
    }

    /// Writes closing punctuation, ahead of any pending space.
    fn closing_delimiter(&mut self, symbol: &str) {
        let pending_separator = std::mem::replace(&mut self.pending_separator, Separator::Nothing);
        self.styled_text(symbol, Style::PLAIN);
        self.pending_separator = pending_separator;
    }

    /// Closes the styles left open at a block's end by tags that overlap Markdown's own spans.
    pub fn end_styles(&mut self) {
        while self.styles.len() > self.titles.len() {
            self.pop_style();
        }
    }

    /// Opens a superscript or subscript. `content` is all that it holds, if that is plain text.
    pub fn open_script(&mut self, is_superscript: bool, content: Option<&str>) -> Script {
        let is_number = content.is_some_and(|text| text.bytes().all(|b| b.is_ascii_digit()));
        if is_number && !is_superscript {
            self.inline.is_in_subscript_digits = true;
            return Script::SubscriptDigits;
        }
        // Alone it only makes text small; after a word it is a power or an index.
        if self.is_after_space() {
            return Script::Bare;
        }
        self.styled_text(if is_superscript { "^" } else { "_" }, Style::PLAIN);
        let is_sum = |text: &str| text.chars().skip(1).any(|c| " +-*/".contains(c));
        if !content.is_some_and(is_sum) {
            return Script::Bare;
        }
        self.styled_text("(", Style::PLAIN);
        Script::Bracketed
    }

    pub fn close_script(&mut self, script: Script) {
        match script {
            Script::Bare => {}
            Script::Bracketed => self.closing_delimiter(")"),
            Script::SubscriptDigits => self.inline.is_in_subscript_digits = false,
        }
    }

    pub(super) fn add_selectable(&mut self, range: Range<usize>, target: Target) {
        self.add_selectable_from(self.position, range, target);
    }

    fn add_selectable_from(&mut self, position: usize, range: Range<usize>, target: Target) {
        let source_offset = position.saturating_sub(self.prefix_len);
        let stops = &mut self.builder.parsed.selectables;
        // An outer element is added after those inside it, but must be sorted before them.
        let later = stops.iter().rev().take_while(|stop| stop.range.start > range.start).count();
        stops.insert(stops.len() - later, Selectable { range, source_offset, target });
    }

    fn reference(&self, address: Option<&str>) -> Reference {
        let address =
            address.map(|text| embedded::elide_data(&stand_in::reveal(text)).into_owned());
        Reference { address, position: self.position, start: None }
    }

    pub fn is_in_link(&self) -> bool {
        self.inline.links.last().is_some_and(|link| link.address.is_some())
    }

    pub fn open_link(&mut self, address: &str) {
        let link = self.reference(Some(address));
        // A terminal cannot resolve a relative URL, so only absolute ones become hyperlinks.
        let whole = link.address.as_deref().filter(|address| Address::is_whole(address));
        let number = whole.map_or(0, |address| self.builder.writer.text().link_to(address));
        self.styles.push(self.style().under(LINK).linked(number));
        self.inline.links.push(link);
    }

    pub fn open_link_without_href(&mut self) {
        self.push_style(Style::PLAIN);
        self.inline.links.push(self.reference(None));
    }

    pub fn close_link(&mut self) {
        let Some(link) = self.inline.links.pop() else { return };
        self.pop_style();
        let Some(address) = link.address.filter(|address| !address.is_empty()) else { return };
        let end = self.builder.offset();
        let range = link.start.unwrap_or(end)..end;
        let text = self.builder.writer.text().as_str()[range.clone()].trim_matches([' ', '`']);
        let says_address = !text.is_empty()
            && address.strip_suffix(text).is_some_and(|s| matches!(s, "" | "mailto:" | "http://"));
        if self.parser.options.palette == Palette::Bare && !says_address {
            let is_apart =
                self.builder.pending().bytes().last().is_none_or(|b| b" \n".contains(&b));
            let space = if is_apart { "" } else { " " };
            self.closing_delimiter(&format!("{space}({})", one_line(&address)));
        }
        self.add_selectable_from(link.position, range, Target::Link(address));
    }

    pub fn footnote_reference(&mut self, label: &str) {
        self.flush_pending();
        let start = self.builder.offset();
        self.styled_text(&format!("[{label}]"), MARKER);
        let end = self.builder.offset();
        self.add_selectable(start..end, Target::Link(format!("#fn-{}", stand_in::reveal(label))));
    }

    pub fn open_image(&mut self, address: &str) {
        self.push_style(ITALIC);
        self.inline.images.push(self.reference(Some(address)));
    }

    pub fn close_image(&mut self) {
        let Some(image) = self.inline.images.pop() else { return };
        let address = image.address.unwrap_or_default();
        self.pop_style();
        let text = self.builder.writer.text().as_str();
        if image.start.is_none_or(|start| text[start..].trim().is_empty()) {
            self.placeholder("image", &address);
        }
        let end = self.builder.offset();
        self.add_selectable_from(image.position, end..end, Target::Image(address));
    }

    /// Writes a label such as `[image: a.png]` for media that has no text of its own.
    pub fn placeholder(&mut self, kind: &str, address: &str) {
        let path = address.split(['?', '#']).next().unwrap_or("");
        let name = path.rsplit('/').next().unwrap_or("");
        let is_named = (1..=MAX_NAME_BYTES).contains(&name.len()) && !address.starts_with("data:");
        let text = if is_named { format!("[{kind}: {name}]") } else { format!("[{kind}]") };
        self.styled_text(&one_line(&text), ITALIC);
    }
}
