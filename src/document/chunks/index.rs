//! The checkpoints of a document from its start, as far as anyone has cut it.

use crate::format::Checkpoint;

/// The known checkpoints, in order. There is an entry for every chunk, so entries are kept small.
pub struct Index {
    /// Each checkpoint's offset and line.
    starts: Vec<(u64, u64)>,
    /// The checkpoints that differ from the one before in more than those two.
    changes: Vec<Checkpoint>,
    /// How much had arrived when the last chunk was found too short to cut.
    uncut_at: Option<u64>,
}

impl Default for Index {
    fn default() -> Index {
        Index { starts: vec![(0, 0)], changes: vec![Checkpoint::FIRST], uncut_at: None }
    }
}

impl Index {
    fn nth(&self, index: usize) -> Checkpoint {
        let (offset, line) = self.starts[index];
        let like = &self.changes[self.changes.partition_point(|like| like.offset <= offset) - 1];
        Checkpoint { offset, line: Some(line), ..like.clone() }
    }

    /// Whether the frontier's chunk is known to be the last of `arrived` bytes.
    pub fn is_complete(&self, arrived: u64) -> bool {
        self.uncut_at >= Some(arrived)
    }

    /// The last checkpoint. Where its chunk ends is not known.
    pub fn frontier(&self) -> Checkpoint {
        self.nth(self.starts.len() - 1)
    }

    /// The last checkpoint at or before `offset`, and the one after it.
    pub fn around(&self, offset: u64) -> (Checkpoint, Option<Checkpoint>) {
        let next = self.starts.partition_point(|&(start, _)| start <= offset);
        (self.nth(next - 1), (next < self.starts.len()).then(|| self.nth(next)))
    }

    /// The last known chunk whose checkpoint is `before` something. That must hold for the first
    /// chunk, and for none after one for which it fails.
    pub fn last_where(&self, is_before: impl Fn(&Checkpoint) -> bool) -> u64 {
        let next = self.starts.partition_point(|&(start, _)| is_before(&self.around(start).0));
        self.starts[next - 1].0
    }

    /// The last known chunk that starts no later than source line `line` does.
    pub fn chunk_with_line(&self, line: u64) -> u64 {
        let first = self.starts.partition_point(|&(_, start)| start < line);
        let starts_it = first < self.starts.len()
            && self.starts[first].1 == line
            && !self.nth(first).is_mid_line;
        self.starts[if starts_it { first } else { first - 1 }].0
    }

    /// Takes in how the frontier's chunk ends, given that `arrived` bytes are there.
    pub fn extend(&mut self, end: Option<Checkpoint>, arrived: u64) {
        let Some(end @ Checkpoint { offset, line: Some(line), .. }) = end else {
            self.uncut_at = self.uncut_at.max(Some(arrived));
            return;
        };
        if (Checkpoint { offset, line: end.line, ..self.frontier() }) != end {
            self.changes.push(end);
        }
        self.starts.push((offset, line));
        self.uncut_at = None;
    }
}
