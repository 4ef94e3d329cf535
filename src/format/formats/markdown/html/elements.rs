//! The stack of open HTML elements, and what opening and closing each one does.
//!
//! Tags may be missing or in any order, but the renderer's calls must nest. So all that is open
//! is on one stack, with Markdown's own containers, and is only ever closed from the top.

use std::mem::discriminant;

use super::tag::{Element, Tag};
use crate::format::formats::markdown::renderer::{Renderer, Script, Span};

/// The deepest nesting of elements. Deeper tags are ignored, but their text is shown.
pub const MAX_DEPTH: usize = 64;
const MAX_COUNTED_LISTS: usize = 8;

/// An entry in the stack.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    Element(Element),
    Script(Element, Script),
    /// A fenced callout, from `:::` to `:::`.
    Callout,
    /// One whose `:::` stood in a list or a quote within it. It closes when that does.
    EndedCallout,
}

/// The open HTML elements and fenced callouts, outermost first.
#[derive(Default)]
pub struct Elements {
    open: Vec<Open>,
    /// The stack's depth at the start of each open Markdown container. No tag closes anything below
    /// the last of these.
    container_depths: Vec<usize>,
}

impl Elements {
    fn container_depth(&self) -> usize {
        self.container_depths.last().copied().unwrap_or(0)
    }

    /// The depth of the innermost element that passes `test`.
    fn find(&self, test: impl Fn(Element) -> bool) -> Option<usize> {
        (self.container_depth()..self.open.len()).rfind(|&depth| match self.open[depth] {
            Open::Element(element) | Open::Script(element, _) => test(element),
            Open::Callout | Open::EndedCallout => false,
        })
    }

    pub fn is_open(&self, element: Element) -> bool {
        self.find(|open| open == element).is_some()
    }

    pub fn has_structure(&self) -> bool {
        self.find(Element::is_structure).is_some()
    }

    pub fn enter_container(&mut self) {
        self.container_depths.push(self.open.len());
    }

    pub fn leave_container(&mut self, out: &mut Renderer) {
        self.close_from(self.container_depth(), out);
        self.container_depths.pop();
    }

    pub fn open_callout<'a>(&mut self, out: &mut Renderer<'a>, open: fn(&mut Renderer<'a>)) {
        if self.open.len() < MAX_DEPTH {
            self.open.push(Open::Callout);
            open(out);
        }
    }

    pub fn close_callout(&mut self, out: &mut Renderer) -> bool {
        let Some(depth) = self.open.iter().rposition(|&open| open == Open::Callout) else {
            return false;
        };
        self.open[depth] = Open::EndedCallout;
        self.close_ended_callouts(out);
        true
    }

    pub fn close_ended_callouts(&mut self, out: &mut Renderer) {
        let mut depths = self.container_depth()..self.open.len();
        if let Some(depth) = depths.find(|&depth| self.open[depth] == Open::EndedCallout) {
            self.close_from(depth, out);
        }
    }

    fn innermost_callout(&self) -> Option<usize> {
        (self.container_depth()..self.open.len()).rfind(|&depth| self.open[depth] == Open::Callout)
    }

    pub fn close_structures(&mut self, out: &mut Renderer) {
        self.close_from(
            self.innermost_callout().map_or(self.container_depth(), |depth| depth + 1),
            out,
        );
    }

    /// Closes what ends with a block of HTML: inline elements, and an item outside any list.
    pub fn end_block(&mut self, out: &mut Renderer) {
        match self.find(|open| open.is_structure() && open != Element::Item) {
            Some(_) => self.close_inline(out),
            None => self.close_structures(out),
        }
    }

    pub fn close_inline(&mut self, out: &mut Renderer) {
        let structure = self.find(Element::is_structure).max(self.innermost_callout());
        self.close_from(structure.map_or(self.container_depth(), |depth| depth + 1), out);
    }

    fn close_from(&mut self, depth: usize, out: &mut Renderer) {
        for open in self.open.drain(depth..).rev() {
            match open {
                Open::Callout
                | Open::EndedCallout
                | Open::Element(Element::Quote | Element::Item) => out.close_container(),
                Open::Script(_, script) => out.close_script(script),
                Open::Element(Element::Span(span)) => out.close_span(span),
                Open::Element(Element::Link) => out.close_link(),
                Open::Element(Element::Heading(_)) => out.close_title(),
                Open::Element(Element::Summary) => {
                    out.close_span(Span::Bold);
                    out.end_line();
                }
                Open::Element(Element::Preformatted) => out.close_preformatted(),
                Open::Element(Element::List { .. }) => out.close_list(),
                Open::Element(Element::Table) => out.close_table(),
                Open::Element(Element::Row) => out.close_row(),
                Open::Element(Element::Cell { .. }) => out.close_cell(),
                Open::Element(_) => {}
            }
        }
    }

    /// Opens or closes the tag's element. `after` is what follows the tag in its block.
    pub fn apply_tag(&mut self, tag: &Tag, after: &str, out: &mut Renderer) {
        let element = tag.element;
        match element {
            Element::Break => out.line_break(),
            Element::Paragraph => out.gap(),
            Element::Line => out.end_line(),
            _ if tag.is_closing => self.close(element, out),
            _ if self.open.len() >= MAX_DEPTH && element.is_block() => out.end_line(),
            _ => {}
        }
        if !tag.is_closing {
            if self.open.len() < MAX_DEPTH
                && let Some(opened) = self.open(tag, after, out)
            {
                self.open.push(opened);
            }
            if let Some(id) = tag.attribute("id") {
                out.anchor(&id);
            } else if element == Element::Link
                && let Some(name) = tag.attribute("name")
            {
                out.anchor(&name);
            }
        }
    }

    fn close(&mut self, element: Element, out: &mut Renderer) {
        let is_same = |open: Element| match open {
            Element::Span(_) => open == element,
            _ => discriminant(&open) == discriminant(&element),
        };
        // A stray tag reaches no further than its own table, or its own cell or item.
        let bound = match element {
            Element::Table => None,
            _ if element.is_structure() => self.find(|open| open == Element::Table),
            _ => self.find(Element::is_structure),
        };
        match self.find(is_same).filter(|&depth| Some(depth) > bound) {
            Some(depth) => self.close_from(depth, out),
            None if element.is_block() => out.end_line(),
            None => {}
        }
    }

    /// Closes all within the innermost element that passes `test`, and says whether there is one.
    fn return_to(&mut self, test: impl Fn(Element) -> bool, out: &mut Renderer) -> bool {
        let Some(depth) = self.find(test) else { return false };
        self.close_from(depth + 1, out);
        true
    }

    /// Handles an opening tag. Returns the stack entry for it, unless it needs no closing.
    fn open(&mut self, tag: &Tag, after: &str, out: &mut Renderer) -> Option<Open> {
        let element = tag.element;
        if element.is_structure() || element == Element::Preformatted {
            self.close_inline(out);
        }
        match element {
            Element::Span(span) => out.open_span(span),
            Element::Link => match tag.attribute("href") {
                Some(address) => out.open_link(&address),
                None => out.open_link_without_href(),
            },
            Element::Heading(level) => out.open_heading(level),
            Element::Summary => out.open_summary(),
            Element::Superscript | Element::Subscript => {
                let content = after.split_once('<').filter(|(_, next)| next.starts_with('/'));
                let script = out.open_script(element == Element::Superscript, content.map(|c| c.0));
                return Some(Open::Script(element, script));
            }
            Element::Preformatted => out.open_preformatted(),
            Element::Image => {
                out.open_image(&tag.attribute("src").unwrap_or_default());
                out.text(tag.attribute("alt").unwrap_or_default().replace('\n', " ").trim());
                out.close_image();
                return None;
            }
            Element::Media => {
                let kind = tag.name.to_ascii_lowercase();
                out.placeholder(&kind, &tag.attribute("src").unwrap_or_default());
            }
            Element::Rule => {
                out.rule();
                return None;
            }
            Element::Quote => out.open_quote(),
            Element::List { is_numbered } => {
                let first = is_numbered.then(|| tag.number("start").map_or(1, u64::from));
                out.open_list(first, first.map_or(0, |_| count_items(after)));
            }
            Element::Item => {
                let holds_it = |open| matches!(open, Element::List { .. } | Element::Cell { .. });
                if !self.return_to(holds_it, out) {
                    self.close(element, out);
                }
                out.open_item();
            }
            Element::Table => out.open_table(Vec::new()),
            Element::Row | Element::Cell { .. } => return self.open_in_table(tag, out),
            Element::Transparent if !tag.text.ends_with("/>") && !is_void(tag.name) => {}
            _ => return None,
        }
        Some(Open::Element(element))
    }

    fn open_in_table(&mut self, tag: &Tag, out: &mut Renderer) -> Option<Open> {
        let is_cell = tag.element != Element::Row;
        if !self.return_to(|open| open == Element::Table || is_cell && open == Element::Row, out) {
            out.end_line();
            return None;
        }
        match tag.element {
            Element::Cell { is_heading } => {
                out.set_heading_cells(is_heading);
                out.open_cell();
                let span = |name| tag.number(name).unwrap_or(1) as usize;
                out.set_cell_span(span("colspan"), span("rowspan"), tag.align());
            }
            _ => out.close_row(),
        }
        Some(Open::Element(tag.element))
    }
}

fn is_void(name: &str) -> bool {
    ["source", "col"].iter().any(|void| void.eq_ignore_ascii_case(name))
}

/// Counts the items of the list whose content starts `html`.
fn count_items(html: &str) -> u64 {
    let (mut depth, mut count) = (1, 0);
    for (_, tag) in Tag::all_in(html) {
        match (tag.element, tag.is_closing) {
            (Element::List { .. }, true) => depth -= 1,
            (Element::List { .. }, false) => depth += 1,
            (Element::Item, false) if depth == 1 => count += 1,
            _ => {}
        }
        if !(1..MAX_COUNTED_LISTS).contains(&depth) {
            break;
        }
    }
    count
}
