//! Headings, quotes, callouts, lists, footnotes and rules.

use super::{BOLD, Container, ContainerKind, DIM, MARKER, Renderer, Span};
use crate::format::formats::markdown::callout;
use crate::format::{AnchorName, Heading, Kind, LinkAnchor};
use crate::text::visible::one_line;
use crate::text::{Style, cells, stand_in, theme};

const BULLETS: [&str; 3] = ["• ", "◦ ", "▪ "];

/// An open heading, or the first line of a callout.
pub struct Title {
    /// The heading's level, or `None` for a callout.
    level: Option<u8>,
    line: usize,
    /// The text so far, without markup, from which the anchor is made.
    pub text: String,
}

/// An open list.
pub struct List {
    /// The next item's number, or `None` in a bulleted list.
    next_number: Option<u64>,
    /// The width of the last item's number.
    digits: usize,
    is_in_item: bool,
}

impl Renderer<'_> {
    /// Opens a container with `marker` on its first row and a hanging indent below.
    pub(super) fn open_marked(&mut self, marker: String, style: Style, kind: ContainerKind) {
        let marker = one_line(&stand_in::reveal(&marker)).into_owned();
        let indent = " ".repeat(cells::width(&marker));
        self.open(Container { marker: Some(marker), indent, style, kind });
    }

    pub fn open_quote(&mut self) {
        self.open_barred(ContainerKind::Block);
    }

    fn open_barred(&mut self, kind: ContainerKind) {
        self.gap();
        self.open(Container {
            marker: Some("│ ".into()), indent: "│ ".into(), style: DIM, kind
        });
    }

    /// Opens the dimmed block of a chat model's reasoning.
    pub fn open_reasoning(&mut self) {
        self.open_barred(ContainerKind::Reasoning);
        self.write_title("Thinking");
    }

    /// Writes the first row of the quote that has just been opened.
    pub(super) fn write_title(&mut self, title: &str) {
        self.styled_text(title, BOLD);
        self.end_line();
        self.is_after_gap = true;
    }

    /// Opens a container that adds no margin.
    pub fn open_group(&mut self) {
        self.gap();
        self.open_indented("", ContainerKind::Block);
    }

    pub fn open_code_group(&mut self) {
        self.gap();
        self.open_indented("", ContainerKind::CodeGroup);
    }

    pub fn open_definition(&mut self, is_under_term: bool) {
        self.is_gap_pending &= !is_under_term;
        self.open_indented("    ", ContainerKind::Other);
    }

    fn open_indented(&mut self, indent: &str, kind: ContainerKind) {
        self.open(Container { marker: None, indent: indent.into(), style: Style::PLAIN, kind });
    }

    pub fn open_footnote(&mut self, label: &str) {
        self.gap();
        self.open_marked(format!("[{label}] "), MARKER, ContainerKind::Block);
        self.anchor(&format!("fn-{label}"));
    }

    /// Whether the innermost container is a list item.
    pub fn is_in_item(&self) -> bool {
        self.containers.last().is_some_and(|last| last.kind == ContainerKind::Item)
    }

    pub fn open_list(&mut self, first_number: Option<u64>, length: u64) {
        let is_in_item = self.is_in_item();
        if is_in_item {
            self.end_line()
        } else {
            self.gap()
        }
        let last_number = (first_number.unwrap_or(0) + length).saturating_sub(1);
        let digits = last_number.max(1).ilog10() as usize + 1;
        self.lists.push(List { next_number: first_number, digits, is_in_item });
    }

    pub fn close_list(&mut self) {
        if self.lists.pop().is_some_and(|list| !list.is_in_item) {
            self.gap();
        }
    }

    pub fn open_item(&mut self) {
        let marker = match self.lists.last_mut() {
            Some(List { next_number: Some(number), digits, .. }) => {
                format!("{:>1$}. ", std::mem::replace(number, *number + 1), *digits)
            }
            _ => {
                let depth = self.lists.iter().rev().take(60).take_while(|l| l.is_in_item).count();
                BULLETS[depth % BULLETS.len()].into()
            }
        };
        self.open_marked(marker, MARKER, ContainerKind::Item);
    }

    /// Puts a check box in place of the item's bullet, or after its number.
    pub fn mark_task(&mut self, is_done: bool) {
        let check_box = if is_done { "☑ " } else { "☐ " };
        let Some(Container { marker: Some(marker), indent, .. }) = self.containers.last_mut()
        else {
            return self.pending_markers.push_str(check_box);
        };
        if BULLETS.contains(&marker.as_str()) {
            marker.clear();
        }
        marker.push_str(check_box);
        *indent = " ".repeat(cells::width(marker));
    }

    /// Gives the line being read a name that links can lead to.
    pub fn anchor(&mut self, name: &str) {
        let name = AnchorName::Given(stand_in::reveal(name).into());
        self.builder.parsed.link_anchors.push(LinkAnchor { line: self.line, name });
    }

    pub fn open_heading(&mut self, level: u8) {
        self.gap();
        self.flush_pending();
        if !self.is_in_table() {
            let start = self.builder.offset();
            self.builder.parsed.headings.push(Heading { start, level });
        }
        self.push_style(BOLD.fg(theme::HEADINGS[usize::from(level.clamp(1, 6) - 1)]));
        // The first two levels have a rule under them.
        if level > 2 && !self.has_color() {
            self.styled_text(&format!("{} ", "#".repeat(level.into())), Style::PLAIN);
        }
        self.titles.push(Title { level: Some(level), line: self.line, text: String::new() });
    }

    /// Makes a callout of the quote that has just been opened.
    pub fn open_callout_title(&mut self, kind: &str, has_title: bool) {
        let color = callout::color(kind).map(|color| Style::PLAIN.fg(color));
        if let (Some(style), Some(quote)) = (color, self.containers.last_mut()) {
            quote.style = style;
        }
        self.push_style(if kind.is_empty() { DIM } else { color.unwrap_or_default().under(BOLD) });
        let is_named = kind != callout::TAB || !has_title;
        if is_named && let Some((initial, rest)) = kind.split_at_checked(1) {
            let colon = if has_title { ": " } else { "" };
            let name = format!("{}{}{colon}", initial.to_uppercase(), rest.to_lowercase());
            self.styled_text(&name, Style::PLAIN);
        }
        self.titles.push(Title { level: None, line: self.line, text: String::new() });
    }

    pub fn close_title(&mut self) {
        let Some(Title { level, line, text }) = self.titles.pop() else { return };
        self.pop_style();
        self.end_line();
        let Some(level) = level else {
            self.is_after_gap = true;
            return;
        };
        let name = AnchorName::Title(stand_in::reveal(&text).into());
        self.builder.parsed.link_anchors.push(LinkAnchor { line, name });
        if level <= 2 && !self.is_in_table() {
            let line = self.builder.parsed.blocks.last().map_or(line, |last| last.line);
            self.end_block(Kind::Divider(if level == 1 { "━" } else { "─" }), line);
        }
        self.gap();
    }

    pub fn open_summary(&mut self) {
        self.end_line();
        self.styled_text("▾ ", MARKER);
        self.open_span(Span::Bold);
    }

    pub fn rule(&mut self) {
        self.gap();
        if !self.is_in_table() {
            self.flush_gap();
            self.end_block(Kind::Divider("─"), self.line);
            self.gap();
        }
    }
}
