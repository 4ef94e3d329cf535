//! Where a walker is: in the source, and in the document's structure.

use super::{Expected, Inside, MAX_DEPTH, Token, Walker};
use crate::format::model::folds::Container;

impl Walker {
    /// Says where in the source the next bytes start, and where the HTTP headers end.
    pub fn move_to(&mut self, offset: u64, body_start: u64) {
        self.offset = offset;
        self.body_start = body_start;
    }

    /// The offset in the source of byte `at` of those being walked.
    #[inline(always)]
    pub fn offset_of(&self, at: usize) -> u64 {
        self.offset + at as u64
    }

    /// How many containers are open.
    #[inline(always)]
    pub fn level(&self) -> usize {
        self.frames.len()
    }

    /// Whether a container that opens now is kept track of.
    #[inline(always)]
    pub fn may_nest(&self) -> bool {
        self.frames.len() < MAX_DEPTH
    }

    #[inline(always)]
    fn container(&self, level: usize) -> Container {
        let frame = &self.frames[level];
        Container { start: frame.start, level, is_object: frame.is_object }
    }

    /// The open containers, the outermost first.
    pub fn containers(&self) -> impl Iterator<Item = Container> {
        (0..self.level()).map(|level| self.container(level))
    }

    #[inline(always)]
    pub fn innermost(&self) -> Option<Container> {
        Some(self.container(self.level().checked_sub(1)?))
    }

    /// How many members have started in the open container at `level`.
    #[inline(always)]
    pub fn count(&self, level: usize) -> u64 {
        let is_in_member =
            level + 1 < self.level() || self.excess > 0 || self.expected == Expected::Separator;
        self.frames[level].index + u64::from(is_in_member)
    }

    /// The same for `parent` if it is open, or with `None` for the top of the document.
    pub fn count_in(&self, parent: Option<Container>) -> Option<u64> {
        let Some(parent) = parent else { return Some(self.top_values) };
        self.containers().any(|open| open == parent).then(|| self.count(parent.level))
    }

    /// The index of a value that starts now.
    pub fn index(&self) -> u64 {
        self.frames.last().map_or(self.top_values, |frame| frame.index)
    }

    /// The index of the value that has just been read, or is being read.
    pub fn last_index(&self) -> u64 {
        self.frames.last().map_or(self.top_values.saturating_sub(1), |frame| frame.index)
    }

    /// The innermost object's latest key. `bytes` are those being walked.
    pub fn key<'a>(&'a self, bytes: &'a [u8]) -> &'a [u8] {
        let Some(frame) = self.frames.last() else { return &[] };
        frame.fresh_key.clone().map_or(&frame.key, |range| &bytes[range])
    }

    /// The offset and the first byte of a value that the end of the bytes has cut.
    pub fn unfinished_value(&self) -> Option<(u64, u8)> {
        let is_cut = matches!(self.inside, Some(Inside::String { .. } | Inside::Word));
        (is_cut && self.last != Token::Key).then_some(self.latest_value)
    }

    /// The way to the value that the last token belongs to, as jq writes it.
    pub fn path(&self) -> String {
        let is_unentered = self.last == Token::Open && self.excess == 0;
        let mut path = String::new();
        for frame in &self.frames[..self.frames.len().saturating_sub(usize::from(is_unentered))] {
            let key = String::from_utf8_lossy(&frame.key);
            let is_name = key.starts_with(|c: char| !c.is_ascii_digit())
                && key.chars().all(|c| c.is_alphanumeric() || c == '_');
            path += &match (frame.is_object, is_name) {
                (true, true) => format!(".{key}"),
                (true, false) => format!("[\"{key}\"]"),
                (false, _) => format!("[{}]", frame.index),
            };
        }
        if path.starts_with('.') { path } else { format!(".{path}") }
    }
}
