//! Containers that span several top-level blocks, which a chunk should not end inside. When in
//! doubt they count as open, which only makes the chunk longer.

use super::elements::MAX_DEPTH;
use super::tag::{Element, Tag};

#[derive(Clone, Copy, PartialEq)]
enum Container {
    Callout,
    Table,
    List,
    Quote,
}

/// The open fenced callouts and HTML tables, lists and quotes, outermost first.
#[derive(Default)]
pub struct OpenContainers(Vec<Container>);

impl OpenContainers {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn read_callout(&mut self, is_closing: bool) {
        self.read(Container::Callout, is_closing);
    }

    pub fn read_block(&mut self, html: &str) {
        for (_, tag) in Tag::all_in(html) {
            match tag.element {
                Element::Table => self.read(Container::Table, tag.is_closing),
                Element::List { .. } => self.read(Container::List, tag.is_closing),
                Element::Quote => self.read(Container::Quote, tag.is_closing),
                _ => {}
            }
        }
    }

    /// Reads a tag in a paragraph. Outside other HTML it is ignored, since it ends with the
    /// paragraph.
    pub fn read_inline(&mut self, html: &str) {
        if self.0.iter().any(|&open| open != Container::Callout) {
            self.read_block(html);
        }
    }

    fn read(&mut self, kind: Container, is_closing: bool) {
        if !is_closing {
            if self.0.len() < MAX_DEPTH {
                self.0.push(kind);
            }
            return;
        }
        let bounds = |open| open == kind || open == Container::Table && kind != Container::Callout;
        if let Some(depth) = self.0.iter().rposition(|&open| bounds(open))
            && self.0[depth] == kind
        {
            self.0.truncate(depth);
        }
    }
}
