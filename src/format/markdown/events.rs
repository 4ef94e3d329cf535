//! pulldown-cmark's events, turned into calls to the typesetter.

use std::ops::Range;

use pulldown_cmark::{
    Alignment, BlockQuoteKind, BrokenLink, CodeBlockKind, Event, LinkType, Tag, TagEnd,
    TextMergeWithOffset,
};

use super::definitions::Definitions;
use super::html::Html;
use super::typesetter::{self, Typesetter};
use super::{EXTENSIONS, FrontMatter, cut, front_matter};
use crate::format::chunk::{self, Chunk};
use crate::format::passage::Builder;
use crate::format::{Align, Language, Parser};
use crate::text::{Color, Style};

pub fn parse(parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
    let is_first = chunk.start.offset == 0;
    let lead = cut::lead(chunk.start);
    let source = format!("{lead}{}", chunk::decode(chunk.bytes));
    let follows_block = !is_first && chunk.start.open.is_empty();
    let mut reader = Reader {
        out: Typesetter::new(builder, parser.shows_addresses, follows_block),
        html: Html::default(),
        source: &source,
        counted: lead.len(),
        verbatim: None,
        language: None,
        style_depths: Vec::new(),
    };
    let mut body = 0;
    if is_first && let FrontMatter::Present(lines, end) = front_matter(&source) {
        reader.reach(lines.start);
        reader.out.verbatim(&source[lines], None, typesetter::FAINT);
        body = end;
    }

    let definition = |label: &str| parser.learned.get::<Definitions>()?.address(label);
    let resolve =
        |link: BrokenLink| Some((definition(&link.reference)?.to_owned().into(), "".into()));
    let events = pulldown_cmark::Parser::new_with_broken_link_callback(
        &source[body..],
        EXTENSIONS,
        Some(resolve),
    );
    // An earlier chunk that used one of these could not know it, so the reader must see it.
    let mut strays: Vec<Range<usize>> = (events.reference_definitions().iter())
        .filter(|(label, _)| !is_first && definition(label).is_none())
        .map(|(_, definition)| definition.span.clone())
        .collect();
    for (event, range) in TextMergeWithOffset::new(events.into_offset_iter()) {
        reader.event(event, body + range.start..body + range.end);
    }
    reader.out.gap();
    strays.sort_by_key(|span| span.start);
    for span in strays {
        reader.out.styled(&source[span], typesetter::FAINT);
        reader.out.end_line();
    }
}

struct Reader<'a> {
    out: Typesetter<'a>,
    html: Html,
    source: &'a str,
    /// The offset up to which lines have been counted.
    counted: usize,
    /// The text so far of the code or HTML block being read.
    verbatim: Option<String>,
    language: Option<Language>,
    /// Where each open block's styles begin: inline HTML left open ends with its block.
    style_depths: Vec<usize>,
}

impl Reader<'_> {
    fn reach(&mut self, offset: usize) {
        if offset > self.counted {
            self.out.line += chunk::count_lines(&self.source.as_bytes()[self.counted..offset]);
            self.counted = offset;
        }
    }

    fn event(&mut self, event: Event, range: Range<usize>) {
        if self.verbatim.as_ref().is_none_or(String::is_empty) {
            self.reach(range.start);
        }
        match (event, &mut self.verbatim) {
            (Event::Text(text) | Event::Html(text), Some(block)) => block.push_str(&text),
            (Event::Start(tag), _) => self.start(tag),
            (Event::End(tag), _) => self.end(tag),
            (Event::Text(_), _) if self.html.is_hiding() => {}
            (Event::Text(text), _) => self.text(&text, range),
            (Event::Code(text), _) => self.out.styled(&text, typesetter::CODE),
            (Event::InlineHtml(text) | Event::Html(text), _) => {
                self.html.write(&text, &mut self.out)
            }
            (Event::InlineMath(text) | Event::DisplayMath(text), _) => self.out.text(&text),
            (Event::FootnoteReference(label), _) => {
                self.out.styled(&format!("[{label}]"), typesetter::MARKER)
            }
            (Event::SoftBreak, _) if self.out.is_after_space() => {}
            (Event::SoftBreak, _) => self.out.text(" "),
            (Event::HardBreak, _) => self.out.end_line(),
            (Event::Rule, _) => self.out.rule(),
            (Event::TaskListMarker(is_done), _) => self.out.mark_task(is_done),
        }
    }

    /// Bare addresses are links, unless the source escaped them.
    fn text(&mut self, mut text: &str, range: Range<usize>) {
        let may_link = !self.out.is_in_link() && find_address(&self.source[range]).is_some();
        while may_link && let Some(found) = find_address(text) {
            let address = &text[found.clone()];
            let scheme = if address.starts_with("www.") { "http://" } else { "" };
            self.out.text(&text[..found.start]);
            self.out.open_link(&format!("{scheme}{address}"));
            self.out.text(address);
            self.out.close_link();
            text = &text[found.end..];
        }
        self.out.text(text);
    }

    fn start(&mut self, tag: Tag) {
        let out = &mut self.out;
        let holds_text = matches!(tag, Tag::Paragraph | Tag::Heading { .. } | Tag::TableCell);
        match tag {
            Tag::Paragraph => out.gap(),
            Tag::Heading { level, .. } => out.open_heading(level as u8),
            Tag::BlockQuote(kind) => out.open_quote(kind.map(alert)),
            Tag::CodeBlock(kind) => {
                self.language = match &kind {
                    CodeBlockKind::Fenced(info) => {
                        info.split([' ', ',', '{']).next().and_then(Language::named)
                    }
                    CodeBlockKind::Indented => None,
                };
                self.verbatim = Some(String::new());
            }
            Tag::HtmlBlock => self.verbatim = Some(String::new()),
            Tag::List(first_number) => out.open_list(first_number),
            Tag::Item => out.open_item(),
            Tag::FootnoteDefinition(label) => {
                out.gap();
                out.open_marked(format!("[{label}] "));
            }
            Tag::Table(aligns) => out.open_table(aligns.into_iter().map(align).collect()),
            Tag::TableCell => out.open_cell(),
            Tag::Emphasis | Tag::Image { .. } => out.push_style(typesetter::ITALIC),
            Tag::Strong => out.push_style(typesetter::BOLD),
            Tag::Strikethrough => out.push_style(typesetter::STRUCK),
            Tag::Link { link_type: LinkType::Email, dest_url, .. } => {
                out.open_link(&format!("mailto:{dest_url}"))
            }
            Tag::Link { dest_url, .. } => out.open_link(&dest_url),
            _ => {}
        }
        if holds_text {
            self.style_depths.push(out.style_depth());
        }
    }

    fn end(&mut self, tag: TagEnd) {
        let out = &mut self.out;
        if matches!(tag, TagEnd::Paragraph | TagEnd::Heading(_) | TagEnd::TableCell | TagEnd::Item)
        {
            self.html.close_inline(out);
        }
        if matches!(tag, TagEnd::Paragraph | TagEnd::Heading(_) | TagEnd::TableCell) {
            out.unwind_styles(self.style_depths.pop().unwrap_or(0));
        }
        match tag {
            TagEnd::Paragraph => out.gap(),
            TagEnd::Heading(level) => out.close_heading(level as u8),
            TagEnd::BlockQuote(_) | TagEnd::FootnoteDefinition => {
                out.close_container();
                out.gap();
            }
            TagEnd::CodeBlock => {
                out.verbatim(&self.verbatim.take().unwrap_or_default(), self.language, Style::PLAIN)
            }
            TagEnd::HtmlBlock => {
                out.gap();
                self.html.write(&self.verbatim.take().unwrap_or_default(), out);
                self.html.close_inline(out);
                out.gap();
            }
            TagEnd::List(_) => out.close_list(),
            TagEnd::Item => out.close_container(),
            TagEnd::Table => out.close_table(),
            TagEnd::TableHead | TagEnd::TableRow => out.close_row(),
            TagEnd::TableCell => out.close_cell(),
            TagEnd::Emphasis | TagEnd::Image | TagEnd::Strong | TagEnd::Strikethrough => {
                out.pop_style()
            }
            TagEnd::Link => out.close_link(),
            _ => {}
        }
    }
}

fn alert(kind: BlockQuoteKind) -> (&'static str, Color) {
    match kind {
        BlockQuoteKind::Note => ("Note", Color::BLUE),
        BlockQuoteKind::Tip => ("Tip", Color::GREEN),
        BlockQuoteKind::Important => ("Important", Color::MAGENTA),
        BlockQuoteKind::Warning => ("Warning", Color::YELLOW),
        BlockQuoteKind::Caution => ("Caution", Color::RED),
    }
}

fn align(alignment: Alignment) -> Align {
    match alignment {
        Alignment::None | Alignment::Left => Align::Left,
        Alignment::Center => Align::Center,
        Alignment::Right => Align::Right,
    }
}

/// The first bare web address in `text`, without the punctuation of the sentence around it.
fn find_address(text: &str) -> Option<Range<usize>> {
    let start = memchr::memchr2_iter(b'h', b'w', text.as_bytes()).find(|&at| {
        ["https://", "http://", "www."].iter().any(|start| text[at..].starts_with(start))
            && !text[..at].ends_with(char::is_alphanumeric)
    })?;
    let word =
        text[start..].split(|c: char| c.is_whitespace() || c.is_control() || c == '<').next()?;
    let closes_own_bracket = word.contains('(');
    let is_punctuation = |c| ".,:;!?'\"".contains(c) || (c == ')' && !closes_own_bracket);
    Some(start..start + word.trim_end_matches(is_punctuation).len())
}
