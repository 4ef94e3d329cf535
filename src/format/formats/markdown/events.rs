//! The Markdown parser's main loop, which turns pulldown-cmark's events into calls to the renderer.

use std::ops::Range;

use pulldown_cmark::{
    Alignment, BrokenLink, CodeBlockKind, CowStr, Event, LinkType, Tag, TagEnd, TextMergeWithOffset,
};

use super::attributes::Attributes;
use super::callout::{CODE_GROUP, CalloutSyntax};
use super::definitions::Definitions;
use super::front_matter::{FrontMatter, front_matter};
use super::html::{BlockText, Html, TagPairs};
use super::mask::{Mark, MarkedLine, Masked};
use super::renderer::{DIM, Fence, Renderer, Span};
use super::{EXTENSIONS, Markdown, cut, embedded, prose};
use crate::format::model::chunk::{self, Chunk};
use crate::format::model::parsed_chunk::Builder;
use crate::format::{Align, Parser};
use crate::text::Style;

pub fn parse(dialect: Markdown, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
    let is_first = chunk.start.offset == 0;
    let prefix = cut::prefix(chunk.start);
    let whole = format!("{prefix}{}", chunk::decode(chunk.bytes));
    let follows_block = !is_first && chunk.start.open.is_empty();
    let mut out = Renderer::new(builder, parser, &whole, prefix.len(), follows_block);
    let mut body = 0;
    if is_first && let FrontMatter::Present(lines, end) = front_matter(&whole) {
        out.set_position(lines.start);
        out.metadata_block(&whole[lines]);
        body = end;
    }

    let source = &whole[body..];
    let masked = Masked::new(source, dialect);
    let definition = |label: &str| parser.learned.get::<Definitions>()?.address(label);
    let resolve =
        |link: BrokenLink| Some((definition(&link.reference)?.to_owned().into(), "".into()));
    let events = pulldown_cmark::Parser::new_with_broken_link_callback(
        &masked.text,
        EXTENSIONS,
        Some(resolve),
    );
    // Earlier chunks could not resolve links to these definitions, so they are shown as text.
    let mut late_definitions: Vec<Range<usize>> = (events.reference_definitions().iter())
        .filter(|(label, _)| !is_first && definition(label).is_none())
        .map(|(_, definition)| definition.span.clone())
        .collect();
    let events = events.into_offset_iter().map(|(event, range)| unmask(&masked, event, range));
    let events: Vec<_> = TextMergeWithOffset::new(events).collect();
    let has_stable_lists = parser.options.has_stable_lists;
    let mut reader = Reader {
        out,
        html: Html::new(inline_pairs(&events)),
        dialect,
        source,
        body,
        masked: &masked,
        list_lengths: if has_stable_lists { Vec::new() } else { list_lengths(&events) }.into_iter(),
        has_stable_lists,
        is_resumed: !prefix.is_empty(),
        is_left_open: chunk.end.is_some_and(|end| !cut::prefix(end).is_empty()),
        open_block: None,
        hidden: 0..0,
        unshown_title: "",
        term_end: None,
        row: Row::default(),
    };
    let mut events = events.into_iter();
    while let Some((event, range)) = events.next() {
        if let Some(end) = reader.event(event, range) {
            events.find(|(event, _)| *event == Event::End(end));
        }
    }
    let Reader { mut out, mut html, .. } = reader;
    html.close_all(&mut out);
    out.gap();
    late_definitions.sort_by_key(|span| span.start);
    for span in late_definitions {
        out.styled_text(&embedded::elide_data(&source[span]), DIM);
        out.end_line();
    }
}

/// An event and its range in the source.
type Located<'a> = (Event<'a>, Range<usize>);

fn unmask<'a>(masked: &Masked<'a>, mut event: Event<'a>, range: Range<usize>) -> Located<'a> {
    if let Event::Text(text) | Event::Code(text) | Event::Html(text) | Event::InlineHtml(text) =
        &mut event
        && let Some(original) = masked.unmasked(text, range.clone())
    {
        *text = CowStr::Borrowed(original);
    }
    (event, range)
}

/// How many items each list has, in the order in which they open.
fn list_lengths(events: &[Located]) -> Vec<u64> {
    let (mut lengths, mut open) = (Vec::new(), Vec::new());
    for (event, _) in events {
        match event {
            Event::Start(Tag::List(_)) => {
                open.push(lengths.len());
                lengths.push(0);
            }
            Event::End(TagEnd::List(_)) => {
                open.pop();
            }
            Event::Start(Tag::Item) => {
                if let Some(&list) = open.last() {
                    lengths[list] += 1;
                }
            }
            _ => {}
        }
    }
    lengths
}

fn inline_pairs(events: &[Located]) -> TagPairs {
    let mut pairs = TagPairs::default();
    for (event, range) in events {
        match event {
            Event::InlineHtml(html) => pairs.read_inline(html, range.end),
            Event::Start(tag) if !is_inline(tag.to_end()) => pairs.end_text(),
            Event::End(tag) if !is_inline(*tag) => pairs.end_text(),
            _ => {}
        }
    }
    pairs
}

/// The state of the loop over one chunk's events.
struct Reader<'a> {
    out: Renderer<'a>,
    html: Html,
    dialect: Markdown,
    /// The text that the events' ranges refer to: all but the front matter, which ends at `body`.
    source: &'a str,
    body: usize,
    masked: &'a Masked<'a>,
    list_lengths: std::vec::IntoIter<u64>,
    has_stable_lists: bool,
    /// Whether the first block began in the previous chunk.
    is_resumed: bool,
    /// Whether the last block continues in the next chunk.
    is_left_open: bool,
    /// The code or HTML block being read, and the code's fence.
    open_block: Option<(BlockText, Option<String>)>,
    /// Markup that pulldown-cmark takes for text, such as a heading's attributes.
    hidden: Range<usize>,
    /// The hidden end of the current heading, if GitHub shows it and so has it in the anchor.
    unshown_title: &'a str,
    /// Where the last term of a definition list ends.
    term_end: Option<usize>,
    row: Row,
}

/// The table row being read.
#[derive(Default)]
struct Row {
    columns: usize,
    cells_read: usize,
    end: usize,
}

impl Reader<'_> {
    /// Handles one event. If that handled a whole block, returns the end tag to skip to.
    fn event(&mut self, event: Event, range: Range<usize>) -> Option<TagEnd> {
        let at = self.body + range.start;
        if let (Event::Text(text) | Event::Html(text), Some((block, _))) =
            (&event, &mut self.open_block)
        {
            block.push(text, at);
            return None;
        }
        self.out.set_position(at);
        let out = &mut self.out;
        match event {
            Event::Start(tag) => return self.start(tag, range),
            Event::End(tag) => self.end(tag, range),
            Event::Text(text) => self.text(&text, range),
            Event::Code(text) => {
                out.code(&text);
                self.hide_unmistakable_attributes(range.end);
            }
            Event::InlineHtml(tag) | Event::Html(tag) => {
                self.html.write_inline(&tag, self.source, range.end, out)
            }
            Event::InlineMath(text) | Event::DisplayMath(text) => out.text(&text),
            Event::FootnoteReference(label) => out.footnote_reference(&label),
            Event::SoftBreak => {
                out.soft_break();
                self.hide_attribute_line(range.end);
            }
            Event::HardBreak => out.line_break(),
            Event::Rule => out.rule(),
            Event::TaskListMarker(is_done) => out.mark_task(is_done),
        }
        None
    }

    fn text(&mut self, mut text: &str, range: Range<usize>) {
        let markup = self.hidden.start.max(range.start)..self.hidden.end.min(range.end);
        if markup == range {
            return;
        }
        let original = self.source.get(markup.clone()).unwrap_or("");
        if markup.start == range.start {
            text = text.strip_prefix(original).unwrap_or(text);
        } else {
            text = text.strip_suffix(original).unwrap_or(text);
        }
        // Spaces after a `<br>` would indent the line.
        let follows_tag = self.source.get(..range.start).is_some_and(|s| s.ends_with('>'));
        if follows_tag && text.starts_with(' ') && self.out.is_at_line_start() {
            text = text.trim_start_matches(' ');
        }
        prose::write(text, self.source.get(range).unwrap_or(""), &mut self.out);
    }

    /// Hides the attribute list at `start`, if there is one.
    fn hide_attributes(&mut self, start: usize) {
        let Some(attributes) = self.source.get(start..).and_then(Attributes::parse) else { return };
        if let Some(id) = attributes.id {
            self.out.anchor(id);
        }
        // A heading's own attributes may still be to come.
        if self.hidden.end <= start {
            self.hidden = start..start + attributes.len;
        }
    }

    /// Hides the attribute list at `start`, unless it could be part of a sentence.
    fn hide_unmistakable_attributes(&mut self, start: usize) {
        let attributes = self.source.get(start..).and_then(Attributes::parse);
        if attributes.is_some_and(|attributes| attributes.is_unmistakable) {
            self.hide_attributes(start);
        }
    }

    /// Hides the line at `start` if it is nothing but a paragraph's attributes.
    fn hide_attribute_line(&mut self, start: usize) {
        let rest = self.source.get(start..).unwrap_or("").trim_start_matches([' ', '>']);
        let is_line = |attributes: Attributes| {
            let after = rest[attributes.len..].trim_start_matches([' ', '\r']);
            attributes.is_unmistakable && (after.is_empty() || after.starts_with('\n'))
        };
        if Attributes::parse(rest).is_some_and(is_line) {
            self.hide_attributes(self.source.len() - rest.len());
        }
    }

    fn start(&mut self, tag: Tag, range: Range<usize>) -> Option<TagEnd> {
        let end = tag.to_end();
        if !is_inline(end) {
            self.html.end_text(&mut self.out);
        }
        if is_container(end) || end == TagEnd::Paragraph {
            self.html.begin_text(range.end);
        }
        let skipped_to = self.open(tag, range);
        if is_container(end) && skipped_to.is_none() {
            self.html.enter_container();
        }
        skipped_to
    }

    fn open(&mut self, tag: Tag, range: Range<usize>) -> Option<TagEnd> {
        let is_spaced_by_source = self.has_stable_lists && self.out.is_in_item();
        let may_follow_gap = tag == Tag::Item || tag == Tag::Paragraph && is_spaced_by_source;
        if self.has_stable_lists && may_follow_gap && follows_blank_line(self.source, range.start) {
            self.out.gap();
        }
        let out = &mut self.out;
        let marked = || self.masked.line_at(range.start);
        match tag {
            Tag::Paragraph if is_spaced_by_source => out.end_line(),
            Tag::Paragraph if self.masked.is_definition_at(range.end) => {
                self.term_end = Some(range.end);
                out.gap();
                out.open_span(Span::Bold);
            }
            Tag::Paragraph if self.dialect == Markdown::Mdx => return self.mdx_paragraph(range),
            Tag::Paragraph => out.gap(),
            Tag::Heading { level, .. } => match marked() {
                Some(line) => return self.marked_line(line).then_some(TagEnd::Heading(level)),
                None => self.heading(level as u8, range),
            },
            Tag::BlockQuote(_) => out.open_quote(),
            Tag::CodeBlock(CodeBlockKind::Fenced(info)) => {
                if let Some((_, Attributes { id: Some(id), .. })) = Attributes::ending(&info) {
                    out.anchor(id);
                }
                self.open_block = Some((BlockText::default(), Some(info.to_string())))
            }
            Tag::CodeBlock(_) | Tag::HtmlBlock => self.open_block = Some(Default::default()),
            Tag::List(first) => out.open_list(first, self.list_lengths.next().unwrap_or(0)),
            Tag::Item => match marked().filter(|line| line.is_item()) {
                Some(MarkedLine { mark: Mark::Component, .. }) => out.open_group(),
                Some(MarkedLine { mark: Mark::Definition, range }) => {
                    let before = self.term_end.and_then(|end| self.source.get(end..range.start));
                    out.open_definition(before.is_some_and(|indent| !indent.contains('\n')))
                }
                Some(_) => out.open_quote(),
                None => out.open_item(),
            },
            Tag::FootnoteDefinition(ref label) => out.open_footnote(label),
            Tag::Table(ref aligns) => {
                self.row.columns = aligns.len();
                out.open_table(aligns.iter().map(align).collect());
            }
            Tag::TableHead | Tag::TableRow => {
                self.row.cells_read = 0;
                self.row.end = range.end;
                out.set_heading_cells(tag == Tag::TableHead);
            }
            Tag::TableCell => out.open_cell(),
            Tag::Emphasis => out.open_span(Span::Italic),
            Tag::Strong => out.open_span(Span::Bold),
            Tag::Strikethrough => out.open_span(Span::Strikethrough),
            Tag::Image { ref dest_url, .. } => out.open_image(dest_url),
            Tag::Link { link_type: LinkType::Email, ref dest_url, .. } => {
                out.open_link(&format!("mailto:{dest_url}"))
            }
            Tag::Link { ref dest_url, .. } => out.open_link(dest_url),
            _ => {}
        }
        None
    }

    fn end(&mut self, tag: TagEnd, range: Range<usize>) {
        let out = &mut self.out;
        if !is_inline(tag) {
            self.html.end_text(out);
        }
        if is_container(tag) {
            self.html.leave_container(out);
        }
        match tag {
            TagEnd::Paragraph if self.has_stable_lists && out.is_in_item() => out.end_line(),
            TagEnd::Paragraph => out.gap(),
            TagEnd::Heading(_) => {
                self.hidden = 0..0;
                out.substituted_text("", std::mem::take(&mut self.unshown_title));
                out.close_title();
            }
            TagEnd::BlockQuote(_) | TagEnd::FootnoteDefinition | TagEnd::Item => {
                out.close_container()
            }
            TagEnd::CodeBlock => {
                let (code, info) = self.open_block.take().unwrap_or_default();
                let fence = info.as_deref().map(|info| Fence {
                    info,
                    is_resumed: self.is_resumed && range.start == 0,
                    end: (!self.is_left_open || range.end < self.source.len())
                        .then(|| self.body + range.end - 1),
                });
                out.code_block(&code.text, code.offset_in_source(0), fence);
            }
            TagEnd::HtmlBlock => {
                out.gap();
                self.html.write_block(&self.open_block.take().unwrap_or_default().0, out);
                out.gap();
            }
            TagEnd::List(_) => out.close_list(),
            TagEnd::Table => out.close_table(),
            TagEnd::TableHead | TagEnd::TableRow => out.close_row(),
            TagEnd::TableCell => self.close_cell(range.end),
            TagEnd::Emphasis => out.close_span(Span::Italic),
            TagEnd::Strong => out.close_span(Span::Bold),
            TagEnd::Strikethrough => out.close_span(Span::Strikethrough),
            TagEnd::Image => out.close_image(),
            TagEnd::Link => out.close_link(),
            _ => {}
        }
        match tag {
            TagEnd::Link | TagEnd::Image => self.hide_attributes(range.end),
            TagEnd::Emphasis | TagEnd::Strong => self.hide_unmistakable_attributes(range.end),
            TagEnd::List(_) | TagEnd::BlockQuote(_) | TagEnd::FootnoteDefinition => {
                self.html.close_ended_callouts(&mut self.out)
            }
            _ => {}
        }
    }

    /// Ends a cell. pulldown-cmark drops cells beyond the last column, so their source is appended
    /// to the last cell.
    fn close_cell(&mut self, end: usize) {
        self.row.cells_read += 1;
        let is_last = self.row.cells_read == self.row.columns;
        let rest = if is_last { self.source.get(end..self.row.end) } else { None };
        let excess = rest.unwrap_or("").trim_end_matches(|c: char| c == '|' || c.is_whitespace());
        if !excess.is_empty() {
            if self.source[..end].ends_with(' ') {
                self.out.space();
            }
            self.out.text(&embedded::elide_data(excess));
        }
        self.out.close_cell();
    }

    /// Starts a heading. Attributes at its end are hidden, and may give it an anchor.
    fn heading(&mut self, level: u8, range: Range<usize>) {
        self.out.open_heading(level);
        let original = self.source.get(range.clone()).unwrap_or("").trim_end();
        let line =
            original.rsplit_once('\n').map_or(original, |(text, _underline)| text).trim_end();
        let Some((start, attributes)) = Attributes::ending(line) else { return };
        let title_len = line[..start].trim_end_matches('\\').trim_end().len();
        self.hidden = range.start + title_len..range.start + line.len();
        if let Some(id) = attributes.id {
            self.out.anchor(id);
            if self.dialect == Markdown::GitHub {
                self.unshown_title = &line[title_len..];
            }
        }
    }

    /// Handles a masked line. Returns false if its text is still to come as events.
    fn marked_line(&mut self, line: &MarkedLine) -> bool {
        let (out, original) = (&mut self.out, &self.source[line.range.clone()]);
        match &line.mark {
            Mark::Callout(start) if start.kind == CODE_GROUP && start.title.is_empty() => {
                self.html.open_callout(out, Renderer::open_code_group)
            }
            Mark::Reasoning => self.html.open_callout(out, Renderer::open_reasoning),
            Mark::Definition => {}
            Mark::Callout(start) => {
                if start.syntax == CalloutSyntax::Fenced {
                    self.html.open_callout(out, Renderer::open_quote);
                }
                out.open_callout_title(start.kind, !start.title.is_empty());
                self.hidden = line.range.start + start.title.end..line.range.end;
                return false;
            }
            Mark::CalloutEnd if self.html.close_callout(out) => {}
            Mark::CalloutEnd => {
                out.gap();
                out.text(original);
                out.end_line();
            }
            Mark::Math { follows_gap } => out.verbatim_line(original, Style::PLAIN, *follows_gap),
            Mark::Component => out.verbatim_line(original, DIM, true),
            Mark::ComponentEnd if self.dialect == Markdown::Mdx => out.gap(),
            Mark::ComponentEnd => out.verbatim_line(original, DIM, true),
        }
        true
    }

    /// Starts an MDX paragraph. Imports, exports and comments are handled whole, as in
    /// [`Self::event`].
    fn mdx_paragraph(&mut self, range: Range<usize>) -> Option<TagEnd> {
        self.out.gap();
        let original = self.source.get(range)?.trim_end();
        if original.starts_with("import ") || original.starts_with("export ") {
            self.out.metadata_block(original);
        } else {
            let (_, after_comment) = original.strip_prefix("{/*")?.split_once("*/}")?;
            if !after_comment.is_empty() {
                return None;
            }
        }
        Some(TagEnd::Paragraph)
    }
}

/// Whether the block at `offset` starts a line, and the line before is blank.
fn follows_blank_line(source: &str, offset: usize) -> bool {
    let is_blank = |byte: &&u8| b" \t\r\n>".contains(byte);
    let (before, after) = source.as_bytes().split_at(offset);
    let blanks = before.iter().rev().take_while(is_blank).chain(after.iter().take_while(is_blank));
    blanks.filter(|&&byte| byte == b'\n').count() > 1
}

fn is_inline(tag: TagEnd) -> bool {
    use TagEnd::*;
    matches!(tag, Emphasis | Strong | Strikethrough | Link | Image)
}

/// HTML that is opened within one of these ends with it, and cannot close what is around it.
fn is_container(tag: TagEnd) -> bool {
    use TagEnd::*;
    matches!(tag, BlockQuote(_) | FootnoteDefinition | Item | TableCell | Heading(_))
}

fn align(alignment: &Alignment) -> Align {
    match alignment {
        Alignment::None | Alignment::Left => Align::Left,
        Alignment::Center => Align::Center,
        Alignment::Right => Align::Right,
    }
}
