//! Matching of opening and closing tags. A closing tag matches the latest open tag of its name, so
//! the `</a>` of a link does not turn an earlier `Parser<A>` into markup.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tag::{Element, Tag};

/// The set of tags that have a matching tag. A tag is identified by the offset of its end.
#[derive(Default)]
pub struct TagPairs {
    open: FxHashMap<String, Vec<usize>>,
    paired: FxHashSet<usize>,
}

impl TagPairs {
    pub fn from_block(html: &str) -> TagPairs {
        let mut pairs = TagPairs::default();
        for (at, tag) in Tag::all_in(html) {
            pairs.add(&tag, at + tag.text.len());
        }
        pairs
    }

    pub fn read_inline(&mut self, html: &str, end: usize) {
        if let Some(tag) = Tag::parse(html) {
            self.add(&tag, end);
        }
    }

    /// Ends a block of text, so that no later tag matches one inside it.
    pub fn end_text(&mut self) {
        self.open.clear();
    }

    pub fn has(&self, end: usize) -> bool {
        self.paired.contains(&end)
    }

    fn add(&mut self, tag: &Tag, end: usize) {
        let open = self.open.entry(tag.name.to_ascii_lowercase()).or_default();
        if tag.is_closing {
            if let Some(opening_end) = open.pop() {
                self.paired.extend([opening_end, end]);
            }
        } else if open.is_empty() || tag.element != Element::Hidden {
            open.push(end);
        }
    }
}
