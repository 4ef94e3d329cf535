//! The part of a document that detection and a format may look at before parsing starts.

use super::state::FormatState;

/// How much of a data file its format, its dialect and its columns are judged by.
pub const SAMPLE_BYTES: usize = 64 << 10;

/// The two ends of a document that may still be arriving.
///
/// The provider notes what was asked for and was not there yet, and repeats the detection when more
/// has come. So ask for no more than is needed.
pub trait Sample {
    /// The first `len` bytes, or fewer if that is all there is so far.
    fn head(&mut self, len: usize) -> &[u8];

    /// Up to `len` bytes from the end, if the document is complete and longer than `least_size`.
    fn tail(&mut self, len: usize, least_size: usize) -> Option<Vec<u8>>;

    /// Has every CR in the document read as a line feed from now on, where the provider can.
    fn use_cr_line_ends(&mut self) {}

    /// Keeps what detection has learned, where the provider can, so that the format need not learn
    /// it again.
    fn keep_learned(&mut self, _: FormatState) {}

    /// What [`Sample::keep_learned`] has kept.
    fn learned(&self) -> FormatState {
        FormatState::EMPTY
    }
}

/// A whole document in memory.
impl Sample for &[u8] {
    fn head(&mut self, len: usize) -> &[u8] {
        &self[..len.min(self.len())]
    }

    fn tail(&mut self, len: usize, least_size: usize) -> Option<Vec<u8>> {
        (self.len() > least_size).then(|| self[self.len().saturating_sub(len)..].into())
    }
}
