//! A chunk parsed for the viewer, with syntax colours that arrive from another thread.

use std::ops::{ControlFlow, Range};
use std::sync::{Arc, Mutex, Once};

use super::job::spawn_behind_keys;
use crate::format::{Passage, highlight::highlight};
use crate::panics::{self, lock};
use crate::text::Tint;

#[derive(Default)]
struct Colors {
    tints: Vec<Tint>,
    /// The offset up to which `tints` is complete.
    reached: usize,
    /// The colours of this chunk before it grew, shown until `tints` gets there.
    earlier: Vec<Tint>,
}

pub struct Parsed {
    pub passage: Passage,
    /// For the last chunk, the size of the source that it was read from.
    pub source_size: Option<u64>,
    colors: Mutex<Colors>,
    coloring: Once,
}

impl Parsed {
    /// `before` is the same chunk as it was when the source was shorter.
    pub fn new(passage: Passage, source_size: Option<u64>, before: Option<&Parsed>) -> Parsed {
        let earlier = before.map_or_else(Vec::new, |before| {
            let (old, new) = (before.passage.text.as_str(), passage.text.as_str());
            let shared = old.bytes().zip(new.bytes()).take_while(|(old, new)| old == new).count();
            let mut tints = before.known_tints(0..shared);
            tints.retain(|tint| tint.range.end <= shared);
            tints
        });
        let colors = Mutex::new(Colors { earlier, ..Colors::default() });
        Parsed { passage, source_size, colors, coloring: Once::new() }
    }

    /// The colours known so far that touch `range`, and whether more are to come there.
    pub fn tints(self: &Arc<Parsed>, range: Range<usize>) -> (Vec<Tint>, bool) {
        let code = &self.passage.code;
        let next = code.get(code.partition_point(|code| code.range.end <= range.start));
        if next.is_none_or(|code| code.range.start >= range.end) {
            return (Vec::new(), false);
        }
        self.coloring.call_once(|| {
            let parsed = self.clone();
            spawn_behind_keys(move || {
                // Code that breaks its grammar stays plain.
                let _ = panics::catch(|| parsed.color());
                lock(&parsed.colors).reached = usize::MAX;
            });
        });
        let is_pending = lock(&self.colors).reached < range.end;
        (self.known_tints(range), is_pending)
    }

    fn known_tints(&self, range: Range<usize>) -> Vec<Tint> {
        let colors = lock(&self.colors);
        let touching = |tints: &[Tint]| {
            let first = tints.partition_point(|tint| tint.range.end <= range.start);
            first..tints.partition_point(|tint| tint.range.start < range.end).max(first)
        };
        let earlier = colors.earlier[touching(&colors.earlier)].iter();
        let earlier = earlier.filter(|tint| tint.range.start >= colors.reached);
        colors.tints[touching(&colors.tints)].iter().chain(earlier).cloned().collect()
    }

    fn color(self: &Arc<Parsed>) -> ControlFlow<()> {
        self.passage.code.iter().try_for_each(|code| {
            highlight(self.passage.text.as_str(), code, |tints, reached| {
                let mut colors = lock(&self.colors);
                colors.tints.append(tints);
                colors.reached = reached;
                let is_wanted = Arc::strong_count(self) > 1;
                if is_wanted { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            })
        })
    }
}
