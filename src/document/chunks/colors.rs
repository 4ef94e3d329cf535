//! The syntax colours that a cached chunk has got so far.

use std::ops::Range;

use crate::text::StyleSpan;

/// How far a chunk's highlighting has got.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Stage {
    #[default]
    Unrequested,
    Requested,
    /// It is coloured from a guessed state, and will be again.
    Guessed,
    Done,
}

/// The syntax colours of one chunk, which the worker fills in while the viewer reads them.
#[derive(Default)]
pub struct Colors {
    stage: Stage,
    spans: Vec<StyleSpan>,
    /// The offset up to which `spans` is complete.
    reached: usize,
    /// Colours from an earlier pass, shown until `spans` gets there.
    earlier: Vec<StyleSpan>,
}

impl Colors {
    /// The colours for `new_text` to start with: these, as far as it agrees with `old_text`.
    pub fn kept(&self, old_text: &str, new_text: &str) -> Colors {
        let mut earlier = self.within(0..usize::MAX);
        if !earlier.is_empty() {
            let pairs = old_text.bytes().zip(new_text.bytes());
            let shared = pairs.take_while(|(old, new)| old == new).count();
            earlier.retain(|tint| tint.range.end <= shared);
        }
        Colors { earlier, ..Colors::default() }
    }

    /// Colours that are complete for a text of `len` bytes.
    pub fn from_spans(spans: Vec<StyleSpan>, len: usize) -> Colors {
        Colors { spans, reached: len, ..Colors::default() }
    }

    pub fn stage(&self) -> Stage {
        self.stage
    }

    pub fn set_stage(&mut self, stage: Stage) {
        self.stage = stage;
    }

    /// Whether the colours before `end` may yet change.
    pub fn is_pending(&self, end: usize) -> bool {
        self.stage == Stage::Guessed || self.stage == Stage::Requested && self.reached < end
    }

    /// Starts another pass, from `spans` that are complete up to `reached`.
    pub fn restart(&mut self, spans: Vec<StyleSpan>, reached: usize) {
        self.earlier = self.within(0..usize::MAX);
        self.spans = spans;
        self.reached = reached;
    }

    /// Moves in `spans`, which complete the colours up to `reached`.
    pub fn append(&mut self, spans: &mut Vec<StyleSpan>, reached: usize) {
        self.spans.append(spans);
        self.reached = reached;
    }

    /// The spans that touch `range`.
    pub fn within(&self, range: Range<usize>) -> Vec<StyleSpan> {
        let touching = |spans: &[StyleSpan]| {
            let first = spans.partition_point(|tint| tint.range.end <= range.start);
            first..spans.partition_point(|tint| tint.range.start < range.end).max(first)
        };
        let earlier = self.earlier[touching(&self.earlier)].iter();
        let earlier = earlier.filter(|tint| tint.range.start >= self.reached);
        self.spans[touching(&self.spans)].iter().chain(earlier).cloned().collect()
    }
}
