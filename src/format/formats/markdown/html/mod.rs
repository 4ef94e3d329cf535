//! HTML in Markdown, as READMEs use it. A tag counts as markup only where it clearly is, because
//! `Vec<S>` and `copy <source> here` are far more common than a stray `<s>`. The rest is text.

mod containers;
mod elements;
mod pairs;
mod tag;

use super::prose;
use super::renderer::{DIM, Renderer};
pub use containers::OpenContainers;
use elements::Elements;
pub use pairs::TagPairs;
pub use tag::component_name;
use tag::{Element, Tag, component_tag, decode_entities};

/// A block's text, which in the source may be broken up by quote marks and indents.
#[derive(Default)]
pub struct BlockText {
    pub text: String,
    /// Where each piece starts, in the text and in the source.
    starts: Vec<(usize, usize)>,
}

impl BlockText {
    pub fn push(&mut self, piece: &str, offset_in_source: usize) {
        self.starts.push((self.text.len(), offset_in_source));
        self.text.push_str(piece);
    }

    pub fn offset_in_source(&self, offset: usize) -> usize {
        let before = &self.starts[..self.starts.partition_point(|&(start, _)| start <= offset)];
        before.last().map_or(0, |(start, in_source)| in_source + offset - start)
    }
}

/// The HTML state of one chunk. It decides which tags are markup, and renders those.
#[derive(Default)]
pub struct Html {
    elements: Elements,
    /// Where the paragraph, cell or item that is being read ends.
    text_end: usize,
    /// Whether that text lies in an HTML table, list or quote, whose next cell or item it may then
    /// open. It is `None` until the text's first tag.
    is_enclosed: Option<bool>,
    inline_pairs: TagPairs,
}

impl Html {
    pub fn new(inline_pairs: TagPairs) -> Html {
        Html { inline_pairs, ..Html::default() }
    }

    pub fn begin_text(&mut self, end: usize) {
        self.text_end = end;
        self.is_enclosed = None;
    }

    /// Closes what ends with its block of text.
    pub fn end_text(&mut self, out: &mut Renderer) {
        match self.is_enclosed.take() {
            Some(false) => self.elements.close_structures(out),
            _ => self.elements.close_inline(out),
        }
        out.end_styles();
    }

    pub fn enter_container(&mut self) {
        self.elements.enter_container();
    }

    pub fn leave_container(&mut self, out: &mut Renderer) {
        self.elements.leave_container(out);
    }

    /// Starts a fenced callout, whose container `open` opens.
    pub fn open_callout<'a>(&mut self, out: &mut Renderer<'a>, open: fn(&mut Renderer<'a>)) {
        self.elements.open_callout(out, open);
    }

    /// Closes the callouts that have ended inside the list or the quote that was just closed.
    pub fn close_ended_callouts(&mut self, out: &mut Renderer) {
        self.elements.close_ended_callouts(out);
    }

    /// Closes the innermost fenced callout. Returns false if none is open.
    pub fn close_callout(&mut self, out: &mut Renderer) -> bool {
        self.elements.close_callout(out)
    }

    pub fn close_all(&mut self, out: &mut Renderer) {
        self.elements.leave_container(out);
    }

    /// Writes one inline tag or comment, which ends at `end` in `source`.
    pub fn write_inline(&mut self, html: &str, source: &str, end: usize, out: &mut Renderer) {
        if html.starts_with("<!--") {
            return;
        }
        let after = source.get(end..self.text_end).unwrap_or("");
        let before = source.get(..end.saturating_sub(html.len())).unwrap_or("");
        self.is_enclosed.get_or_insert_with(|| self.elements.has_structure());
        let is_markup = |tag: &Tag| match tag.element {
            // GitHub, too, shows these as they are typed.
            Element::Hidden => false,
            Element::Break | Element::Void | Element::Rule => true,
            _ if self.inline_pairs.has(end) => true,
            element if tag.is_closing => {
                let is_amid_words = before.ends_with(' ') && !ends_text(after);
                self.elements.is_open(element) || element.is_block() && !is_amid_words
            }
            Element::Item | Element::Row | Element::Cell { .. }
                if self.elements.has_structure() =>
            {
                true
            }
            _ if tag.is_type_parameter(before) => false,
            element => tag.has_tag_syntax() || element.is_block() && Tag::parse(after).is_some(),
        };
        match Tag::parse(html).filter(is_markup) {
            Some(tag) => self.elements.apply_tag(&tag, after, out),
            None if component_tag(html, after).is_some() => write_component(html, out),
            None => out.text(&html.replace('\n', " ")),
        }
    }

    pub fn write_block(&mut self, block: &BlockText, out: &mut Renderer) {
        let html = block.text.as_str();
        let pairs = TagPairs::from_block(html);
        if is_unterminated(html, &pairs) {
            return out.code_block(html, block.offset_in_source(0), None);
        }
        let last_comment_end = html.rfind("-->");
        let (mut written, mut from) = (0, 0);
        while let Some(at) = html[from..].find('<').map(|at| from + at) {
            from = at + 1;
            let rest = &html[at..];
            let is_comment = rest.starts_with("<!--") && last_comment_end > Some(at + 1);
            let tag = Tag::parse(rest).filter(|tag| is_markup_in_block(tag, html, at, &pairs));
            if !is_comment && tag.is_none() {
                if let Some(component) = component_tag(rest, rest) {
                    self.write_text(&html[written..at], out);
                    write_component(component, out);
                    written = at + component.len();
                    from = written;
                }
                continue;
            }
            self.write_text(&html[written..at], out);
            out.set_position(block.offset_in_source(at));
            let past = |end: &str| rest.find(end).map_or(rest.len(), |at| at + end.len());
            let len = match tag {
                None => past("-->"),
                Some(tag) if tag.element == Element::Hidden => {
                    let ends =
                        |(_, end): &(usize, Tag)| end.is_closing && end.element == tag.element;
                    Tag::all_in(rest)
                        .find(ends)
                        .map_or(tag.text.len(), |(at, end)| at + end.text.len())
                }
                Some(tag) => {
                    self.elements.apply_tag(&tag, &rest[tag.text.len()..], out);
                    tag.text.len()
                }
            };
            written = at + len;
            from = written;
        }
        self.write_text(&html[written..], out);
        self.elements.end_block(out);
    }

    fn write_text(&self, text: &str, out: &mut Renderer) {
        if self.elements.is_open(Element::Preformatted) {
            return out.text(&decode_entities(text));
        }
        for (index, word) in text.split(|c: char| c.is_ascii_whitespace()).enumerate() {
            if index > 0 {
                out.space();
            }
            if out.is_in_code() {
                out.text(&decode_entities(word));
            } else {
                prose::write_with_emoji(&decode_entities(word), out);
            }
        }
    }
}

fn write_component(tag: &str, out: &mut Renderer) {
    out.styled_text(&tag.split_ascii_whitespace().collect::<Vec<_>>().join(" "), DIM);
}

/// Whether the tag at `at` in `html` is markup. Its closing tag may be in a later block.
fn is_markup_in_block(tag: &Tag, html: &str, at: usize, pairs: &TagPairs) -> bool {
    let end = at + tag.text.len();
    let (before, after) = (&html[..at], &html[end..]);
    match tag.element {
        Element::Hidden => !tag.is_closing && pairs.has(end),
        Element::Break | Element::Void | Element::Rule => true,
        _ if tag.is_closing || tag.has_tag_syntax() || pairs.has(end) => true,
        _ if tag.is_type_parameter(before) || tag.needs_attributes() => false,
        element if element.is_block() => {
            !tag.is_common_noun() || !after.starts_with(' ') || ends_text(after)
        }
        _ => !before.ends_with(char::is_alphanumeric) && ends_text(after),
    }
}

/// Whether no word comes `after` a tag before the next tag or line.
fn ends_text(after: &str) -> bool {
    after.trim_start_matches(' ').bytes().next().is_none_or(|b| b"<\r\n".contains(&b))
}

/// Whether the block is a comment or a script that never ends, and has taken all that follows.
fn is_unterminated(html: &str, pairs: &TagPairs) -> bool {
    let content = html.trim_start();
    let indent = html.len() - content.len();
    match Tag::parse(content) {
        Some(tag) => tag.element == Element::Hidden && !pairs.has(indent + tag.text.len()),
        None => content.starts_with("<!--") && !content.contains("-->"),
    }
}
