//! The HTML common in READMEs, reduced to its text. Anything else between angle brackets, such as
//! `Vec<T>`, is shown as it is.

use std::borrow::Cow;

use pulldown_cmark::{Event, Parser};

use super::typesetter::{self, Typesetter};
use crate::text::{Attribute, Style};

#[derive(Clone, Copy, PartialEq)]
enum Element {
    Styled(Style),
    Link,
    Heading(u8),
    Paragraph,
    Line,
    List { is_numbered: bool },
    Item,
    Superscript,
    Summary,
    Cell,
    Image,
    Rule,
    Preformatted,
    Hidden,
    Transparent,
}

fn element(name: &str) -> Option<Element> {
    Some(match name {
        "b" | "strong" => Element::Styled(typesetter::BOLD),
        "i" | "em" | "cite" | "var" => Element::Styled(typesetter::ITALIC),
        "code" | "kbd" | "samp" | "tt" => Element::Styled(typesetter::CODE),
        "s" | "del" | "strike" => Element::Styled(typesetter::STRUCK),
        "u" | "ins" => Element::Styled(Style::PLAIN.with(Attribute::Underline)),
        "a" => Element::Link,
        "h1" | "h2" | "h3" | "h4" | "h5" | "h6" => Element::Heading(name.as_bytes()[1] - b'0'),
        "p" | "blockquote" | "table" | "details" | "dl" => Element::Paragraph,
        "br" | "div" | "center" | "tr" | "dt" | "dd" | "section" | "figure" | "figcaption"
        | "caption" | "header" | "footer" | "nav" | "article" => Element::Line,
        "ul" | "ol" => Element::List { is_numbered: name == "ol" },
        "li" => Element::Item,
        "sup" => Element::Superscript,
        "summary" => Element::Summary,
        "td" | "th" => Element::Cell,
        "img" => Element::Image,
        "hr" => Element::Rule,
        "pre" => Element::Preformatted,
        "script" | "style" => Element::Hidden,
        "span" | "sub" | "small" | "big" | "font" | "abbr" | "mark" | "q" | "picture"
        | "source" | "video" | "audio" | "thead" | "tbody" | "tfoot" | "col" | "colgroup"
        | "wbr" | "svg" | "path" | "iframe" | "html" | "body" => Element::Transparent,
        _ => return None,
    })
}

#[derive(Default)]
pub struct Html {
    /// Elements that changed the style and are not yet closed.
    open: Vec<Element>,
    /// The last number of each open list; `None` for bullets.
    lists: Vec<Option<u64>>,
    /// Whether the table cell being read has more than one line.
    is_cell_tall: bool,
}

impl Html {
    pub fn is_hiding(&self) -> bool {
        self.open.contains(&Element::Hidden)
    }

    pub fn write(&mut self, mut html: &str, out: &mut Typesetter) {
        while let Some(at) = html.find('<') {
            self.text(&html[..at], out);
            html = &html[at..];
            let len = self.markup(html, out).unwrap_or_else(|| {
                self.text("<", out);
                1
            });
            html = &html[len..];
        }
        self.text(html, out);
    }

    pub fn close_inline(&mut self, out: &mut Typesetter) {
        self.close_from(0, out);
    }

    fn close_from(&mut self, depth: usize, out: &mut Typesetter) {
        for element in self.open.drain(depth..).rev() {
            match element {
                Element::Link => out.close_link(),
                Element::Heading(level) => out.close_heading(level),
                Element::Styled(_) | Element::Summary => out.pop_style(),
                _ => {}
            }
        }
    }

    fn text(&mut self, text: &str, out: &mut Typesetter) {
        if self.is_hiding() {
            return;
        }
        if self.open.contains(&Element::Preformatted) {
            return out.text(&decode_entities(text));
        }
        for (index, word) in text.split(|c: char| c.is_ascii_whitespace()).enumerate() {
            if index > 0 && !out.is_after_space() {
                out.text(" ");
            }
            if !word.is_empty() {
                out.text(&decode_entities(word));
            }
        }
    }

    /// Acts on the tag or comment that starts `html` and gives its length, if it is one we know.
    fn markup(&mut self, html: &str, out: &mut Typesetter) -> Option<usize> {
        const MAX_DEPTH: usize = 64;
        if html.starts_with("<!--") {
            return Some(html.find("-->").map_or(html.len(), |at| at + 3));
        }
        let is_closing = html.starts_with("</");
        let name = html[1 + usize::from(is_closing)..]
            .split([' ', '\t', '\r', '\n', '/', '>', '<'])
            .next()?;
        let element = element(&name.to_ascii_lowercase())?;
        let tag = &html[..tag_len(html)?];
        if is_closing {
            if let Some(depth) = self.open.iter().rposition(|&open| open == element) {
                self.close_from(depth, out);
            }
        } else if self.open.len() < MAX_DEPTH {
            self.open(element, tag, out);
        }
        match element {
            Element::Paragraph | Element::Preformatted => out.gap(),
            Element::Line => {
                self.is_cell_tall = true;
                out.end_line();
            }
            Element::List { is_numbered } => {
                if is_closing {
                    self.lists.pop();
                } else {
                    self.lists.push(is_numbered.then_some(0));
                }
                out.end_line();
            }
            Element::Cell if is_closing && self.is_cell_tall => out.gap(),
            Element::Item | Element::Summary if is_closing => out.end_line(),
            _ => {}
        }
        Some(tag.len())
    }

    fn open(&mut self, element: Element, tag: &str, out: &mut Typesetter) {
        match element {
            Element::Styled(style) => out.push_style(style),
            Element::Link => match attribute(tag, "href") {
                Some(address) => out.open_link(&address),
                None => return,
            },
            Element::Heading(level) => out.open_heading(level),
            Element::Summary => {
                out.end_line();
                out.styled("▾ ", typesetter::MARKER);
                out.push_style(typesetter::BOLD);
            }
            Element::Item => {
                out.end_line();
                let number = self.lists.last_mut().and_then(Option::as_mut).map(|number| {
                    *number += 1;
                    format!("{number}. ")
                });
                return out.styled(number.as_deref().unwrap_or("• "), typesetter::MARKER);
            }
            Element::Cell => {
                self.is_cell_tall = false;
                if out.has_text() {
                    self.text(" ", out);
                    out.styled("│ ", typesetter::FAINT);
                }
                return;
            }
            // Alone it only makes text small; after a word it is a power.
            Element::Superscript if !out.is_after_space() => return out.text("^"),
            Element::Image => {
                if let Some(alt) = attribute(tag, "alt").filter(|alt| !alt.is_empty()) {
                    out.styled(&alt.replace('\n', " "), typesetter::ITALIC);
                }
                return;
            }
            Element::Rule => return out.rule(),
            Element::Preformatted | Element::Hidden => {}
            _ => return,
        }
        self.open.push(element);
    }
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

fn attribute<'a>(tag: &'a str, name: &str) -> Option<Cow<'a, str>> {
    let lower = tag.to_ascii_lowercase();
    let value = lower.match_indices(name).find_map(|(at, _)| {
        let value = tag[at + name.len()..].trim_start().strip_prefix('=')?.trim_start();
        tag[..at].ends_with(char::is_whitespace).then_some(value)
    })?;
    let value = match value.chars().next()? {
        quote @ ('"' | '\'') => value[1..].split(quote).next()?,
        _ => value.split([' ', '\n', '>']).next()?,
    };
    Some(decode_entities(value))
}

/// pulldown-cmark has the table of entities but does not export it, so each is parsed as Markdown.
fn decode_entities(text: &str) -> Cow<'_, str> {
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
