//! Which tags have a partner. A closing tag belongs to the latest of its name that is still open,
//! so the `</a>` of a link does not make markup of a `Parser<A>` before it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tag::{Element, Tag};

/// Tags are known by where they end.
#[derive(Default)]
pub struct Pairs {
    open: FxHashMap<String, Vec<usize>>,
    paired: FxHashSet<usize>,
}

impl Pairs {
    pub fn of_block(html: &str) -> Pairs {
        let mut pairs = Pairs::default();
        Tag::all_in(html).for_each(|(at, tag)| pairs.add(&tag, at + tag.text.len()));
        pairs
    }

    pub fn read_inline(&mut self, html: &str, end: usize) {
        Tag::starting(html).inspect(|tag| self.add(tag, end));
    }

    /// No later tag closes one that has been read.
    pub fn end_text(&mut self) {
        self.open.clear();
    }

    pub fn has(&self, end: usize) -> bool {
        self.paired.contains(&end)
    }

    fn add(&mut self, tag: &Tag, end: usize) {
        let open = self.open.entry(tag.name.to_ascii_lowercase()).or_default();
        if tag.is_closing {
            self.paired.extend(open.pop().into_iter().flat_map(|opening| [opening, end]));
        } else if open.is_empty() || tag.element != Element::Hidden {
            open.push(end);
        }
    }
}
