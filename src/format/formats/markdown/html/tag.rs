//! HTML's syntax: tags, their attributes, and entities.

use std::borrow::Cow;

use pulldown_cmark::{Event, Parser};

use crate::format::Align;
use crate::format::formats::markdown::renderer::Span;

/// The kind of an HTML element. Elements that are rendered alike share a kind.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Element {
    Span(Span),
    Link,
    Heading(u8),
    Summary,
    Superscript,
    Subscript,
    Preformatted,
    Image,
    Media,
    Break,
    /// An element with no content and no effect.
    Void,
    /// An element whose content is shown as if the tags were not there.
    Transparent,
    /// An element whose content is not shown.
    Hidden,
    Paragraph,
    /// A block that starts a new line, with no blank row before it.
    Line,
    Rule,
    Quote,
    List {
        is_numbered: bool,
    },
    Item,
    Table,
    Row,
    Cell {
        is_heading: bool,
    },
}

impl Element {
    fn from_name(name: &str) -> Option<Element> {
        Some(match name {
            "b" | "strong" => Element::Span(Span::Bold),
            "i" | "em" | "cite" | "var" | "dfn" => Element::Span(Span::Italic),
            "code" | "kbd" | "samp" | "tt" => Element::Span(Span::Code),
            "s" | "del" | "strike" => Element::Span(Span::Strikethrough),
            "u" | "ins" => Element::Span(Span::Underlined),
            "a" => Element::Link,
            "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => Element::Heading(name.as_bytes()[1] - b'0'),
            "summary" => Element::Summary,
            "sup" => Element::Superscript,
            "sub" => Element::Subscript,
            "pre" => Element::Preformatted,
            "img" => Element::Image,
            "video" | "audio" | "iframe" => Element::Media,
            "br" => Element::Break,
            "wbr" => Element::Void,
            "script" | "style" => Element::Hidden,
            "p" | "details" | "dl" => Element::Paragraph,
            "div" | "center" | "dt" | "dd" | "section" | "figure" | "figcaption" | "caption"
            | "header" | "footer" | "nav" | "article" | "thead" | "tbody" | "tfoot" => {
                Element::Line
            }
            "hr" => Element::Rule,
            "blockquote" => Element::Quote,
            "ul" | "ol" => Element::List { is_numbered: name == "ol" },
            "li" => Element::Item,
            "table" => Element::Table,
            "tr" => Element::Row,
            "td" | "th" => Element::Cell { is_heading: name == "th" },
            "span" | "small" | "big" | "font" | "abbr" | "mark" | "q" | "picture" | "source"
            | "col" | "colgroup" | "svg" | "path" | "html" | "body" => Element::Transparent,
            _ => return None,
        })
    }

    /// Whether it may hold several blocks of Markdown, and so outlasts the one that it opens in.
    pub fn is_structure(self) -> bool {
        use Element::*;
        matches!(self, Quote | List { .. } | Item | Table | Row | Cell { .. })
    }

    pub fn is_block(self) -> bool {
        use Element::*;
        self.is_structure()
            || matches!(self, Paragraph | Line | Summary | Heading(_) | Preformatted)
    }
}

/// An opening or closing tag of a known element.
pub struct Tag<'a> {
    pub text: &'a str,
    pub name: &'a str,
    pub element: Element,
    pub is_closing: bool,
}

impl<'a> Tag<'a> {
    /// Parses the tag that starts `html`. A mixed-case name such as `Path` is a type or a
    /// component, not an element.
    pub fn parse(html: &'a str) -> Option<Tag<'a>> {
        let rest = html.strip_prefix('<')?;
        let (is_closing, rest) = rest.strip_prefix('/').map_or((false, rest), |rest| (true, rest));
        let (name, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_alphanumeric())?);
        if !after.starts_with([' ', '\t', '\r', '\n', '/', '>']) {
            return None;
        }
        let element = if name.contains(|c: char| c.is_ascii_lowercase()) {
            Element::from_name(name)?
        } else {
            Element::from_name(&name.to_ascii_lowercase())?
        };
        Some(Tag { text: &html[..tag_len(html)?], name, element, is_closing })
    }

    /// Every tag in `html`, with its offset.
    pub fn all_in(html: &'a str) -> impl Iterator<Item = (usize, Tag<'a>)> {
        let starts = memchr::memchr_iter(b'<', html.as_bytes());
        starts.filter_map(|at| Some((at, Tag::parse(&html[at..])?)))
    }

    /// Whether the tag has an attribute or closes itself, unlike a word in angle brackets.
    pub fn has_tag_syntax(&self) -> bool {
        self.text.contains('=') || self.text.ends_with("/>")
    }

    /// Whether the tag looks like the `<P>` of `Pin<P>`.
    pub fn is_type_parameter(&self, before: &str) -> bool {
        matches!(self.text.as_bytes(), [b'<', b'A'..=b'Z', b'>'])
            && before.ends_with(char::is_alphanumeric)
    }

    /// Whether the element means nothing without attributes.
    pub fn needs_attributes(&self) -> bool {
        matches!(self.name, "path" | "source" | "img")
    }

    /// Whether the tag could also be an argument in a usage line, as in `show <table>`.
    pub fn is_common_noun(&self) -> bool {
        ["header", "footer", "section", "article", "figure", "caption", "summary", "table"]
            .contains(&self.name)
    }

    pub fn attribute(&self, name: &str) -> Option<Cow<'a, str>> {
        let mut rest = &self.text[1 + self.name.len()..self.text.len() - 1];
        loop {
            let (key, after) = rest.split_once('=')?;
            let after = after.trim_start();
            let (value, after_value) = match after.chars().next()? {
                quote @ ('"' | '\'') => after[1..].split_once(quote)?,
                _ => after.split_once(char::is_whitespace).unwrap_or((after, "")),
            };
            if key.split_whitespace().next_back()?.eq_ignore_ascii_case(name) {
                return Some(decode_entities(value));
            }
            rest = after_value;
        }
    }

    pub fn number(&self, name: &str) -> Option<u32> {
        self.attribute(name)?.trim().parse().ok()
    }

    pub fn align(&self) -> Option<Align> {
        match &*self.attribute("align")? {
            "center" => Some(Align::Center),
            "right" => Some(Align::Right),
            _ => None,
        }
    }
}

/// The name of the tag that starts `html`, if it is like a component's: `Badge` or `my-badge`.
pub fn component_name(html: &str) -> Option<&str> {
    let rest = html.strip_prefix("</").or(html.strip_prefix('<'))?;
    let name = &rest[..rest.find(|c: char| !c.is_ascii_alphanumeric() && !"-.".contains(c))?];
    let is_component = name.starts_with(|c: char| c.is_ascii_uppercase() || name.contains('-'))
        && name.contains(|c: char| c.is_ascii_lowercase())
        && rest[name.len()..].starts_with([' ', '\t', '\r', '\n', '/', '>']);
    is_component.then_some(name)
}

/// The tag that starts `html`, if it is a component's and no type such as the `<Path>` of
/// `AsRef<Path>`. `after` is the text in which its closing tag would be.
pub fn component_tag<'a>(html: &'a str, after: &str) -> Option<&'a str> {
    const MAX_CONTENT_BYTES: usize = 1 << 10;
    let name = component_name(html)?;
    let tag = &html[..tag_len(html)?];
    let near = &after.as_bytes()[..after.len().min(MAX_CONTENT_BYTES)];
    let is_closed = || memchr::memmem::find(near, format!("</{name}>").as_bytes()).is_some();
    let is_tag = tag.starts_with("</") || tag.ends_with("/>") || tag.contains("=\"") || is_closed();
    is_tag.then_some(tag)
}

fn tag_len(html: &str) -> Option<usize> {
    let mut quote = None;
    for (at, byte) in html.bytes().enumerate().skip(1) {
        match (quote, byte) {
            (None, b'>') => return Some(at + 1),
            (None, b'<') => return None,
            (None, b'"' | b'\'') => quote = Some(byte),
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
    }
    None
}

/// pulldown-cmark has the table of entities but does not export it, so each is parsed as Markdown.
pub fn decode_entities(text: &str) -> Cow<'_, str> {
    if !text.contains('&') {
        return text.into();
    }
    let mut pieces = text.split('&');
    let mut out = pieces.next().unwrap_or("").to_owned();
    for piece in pieces {
        let is_name = |name: &str| name.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'#');
        match piece.split_once(';').filter(|(name, _)| is_name(name)) {
            Some((name, rest)) => {
                for event in Parser::new(&format!("&{name};")) {
                    if let Event::Text(decoded) = event {
                        out.push_str(&decoded);
                    }
                }
                out.push_str(rest);
            }
            None => out.extend(["&", piece]),
        }
    }
    out.into()
}
