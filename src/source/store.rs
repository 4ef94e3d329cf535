//! What a kind of source must provide.

use std::any::Any;
use std::io;
use std::sync::Arc;

use super::{Change, DetectedEncoding, Source, SourceStatus};

/// Where the text of a [`Source`](super::Source) is kept, or how it is worked out.
///
/// Everything above sees only offsets in this text. So a store that is made from other sources, by
/// merging or sorting their records, owns those sources and its map from its offsets to theirs. It
/// needs to know formats, so it belongs in `open`, beside the `Origin` that opens it.
///
/// Every store keeps these rules:
/// - Text only grows at its end. Any other change is [`Change::Rewritten`], and needs a new source.
/// - Every byte below [`SourceStatus::arrived`] can be read, in any order and by several threads.
/// - Only [`Store::wait_past`] waits for input. Work in the background stops when the store is
///   dropped.
///
/// The default methods suit UTF-8 text that is complete and never changes.
pub trait Store: Send + Sync {
    /// How much text there is now. It is asked at every frame, so it must be cheap.
    fn status(&self) -> SourceStatus;

    /// Fills `buffer` from `offset`. Fails with `UnexpectedEof` if the bytes are no longer there.
    fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()>;

    /// The encoding that the text was decoded from.
    fn encoding(&self) -> DetectedEncoding {
        DetectedEncoding::default()
    }

    /// Whether its lines end in carriage returns. The source turns those into line feeds.
    fn has_cr_line_ends(&self) -> bool {
        false
    }

    /// Whether another program can change bytes that have already been read.
    fn is_in_place(&self) -> bool {
        false
    }

    /// Whether more text may come after the status has said that it has ended.
    fn can_grow(&self) -> bool {
        false
    }

    /// Says that the reader has reached `offset`, so that work which was held back goes on.
    fn want(&self, _offset: u64) {}

    /// Waits until more than `offset` bytes have arrived, or the text has ended.
    fn wait_past(&self, _offset: u64) {}

    /// Looks at the files behind it, and takes in what they have gained.
    fn catch_up(&self) -> Change {
        Change::None
    }

    /// Its map from its offsets to those of the sources that it is made from, if readers need one.
    fn map(&self) -> Option<Arc<dyn Any + Send + Sync>> {
        None
    }

    /// The source whose records it has in another order. Its format is detected from that.
    fn unsorted(&self) -> Option<&Arc<Source>> {
        None
    }

    /// Which line of [`Store::unsorted`] a line of its own is. Both count from 0.
    fn unsorted_line(&self, _line: u64) -> Option<u64> {
        None
    }

    /// Opens a FIFO again once its last writer has left.
    fn await_next_writer(&self) {}

    /// Adds the host's text to the end, if this store holds such text.
    fn append(&self, _text: &str) -> Result<(), String> {
        Ok(())
    }
}
