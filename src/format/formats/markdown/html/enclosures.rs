//! What is open across top-level blocks, for cutting: a chunk should not end within any of it.
//! Where this is unsure it keeps them open, which only makes a chunk longer.

use super::elements::MAX_DEPTH;
use super::tag::{Element, Tag};

#[derive(Clone, Copy, PartialEq)]
enum Enclosure {
    Callout,
    Table,
    List,
    Quote,
}

#[derive(Default)]
pub struct Enclosures(Vec<Enclosure>);

impl Enclosures {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn read_callout(&mut self, is_closing: bool) {
        self.read(Enclosure::Callout, is_closing);
    }

    pub fn read_block(&mut self, html: &str) {
        for (_, tag) in Tag::all_in(html) {
            match tag.element {
                Element::Table => self.read(Enclosure::Table, tag.is_closing),
                Element::List { .. } => self.read(Enclosure::List, tag.is_closing),
                Element::Quote => self.read(Enclosure::Quote, tag.is_closing),
                _ => {}
            }
        }
    }

    /// Outside any other HTML, what a paragraph opens ends with it.
    pub fn read_inline(&mut self, html: &str) {
        if self.0.iter().any(|&open| open != Enclosure::Callout) {
            self.read_block(html);
        }
    }

    fn read(&mut self, kind: Enclosure, is_closing: bool) {
        let bounds = |open| open == kind || open == Enclosure::Table && kind != Enclosure::Callout;
        match self.0.iter().rposition(|&open| bounds(open)) {
            _ if !is_closing => self.0.extend((self.0.len() < MAX_DEPTH).then_some(kind)),
            Some(depth) if self.0[depth] == kind => self.0.truncate(depth),
            _ => {}
        }
    }
}
