//! What a format must do for its unfinished text to be shown while that still arrives.

use super::chunk::Checkpoint;

/// Unfinished text, completed so that it looks as it is likely to end up.
pub struct Preview {
    pub text: String,
    /// How much of the original keeps its meaning, whatever follows.
    pub stable_len: usize,
}

/// A format whose last block can be shown before it ends. Each method is given the text that
/// follows the checkpoint `start`.
pub trait Streaming {
    fn preview(&self, start: &Checkpoint, text: &str) -> Preview;

    /// Whether the text may depend on a definition in another block, or hold one.
    fn has_references(&self, text: &str) -> bool;

    /// A short document after which `text[offset..]` should read as it does in `text`. `line` is the
    /// start of the line on which the block at `offset` starts. The caller checks the result.
    fn reopen(&self, start: &Checkpoint, text: &str, line: usize, offset: usize) -> String;
}
