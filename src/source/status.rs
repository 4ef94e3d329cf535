//! How much of a source there is, and whether that is all.

/// Whether more of a source is to come. A stream moves among the first three states, and then to
/// one of the last two. A file has `Ended` until it is found to have grown.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum StreamState {
    /// More is coming right now.
    Arriving,
    /// More would come, but nobody has read that far.
    Held,
    /// The producer is still there, and has nothing to say.
    Silent,
    #[default]
    Ended,
    /// It ended early, for this reason.
    Failed(String),
}

impl StreamState {
    /// Whether what has arrived is the whole document.
    pub fn has_ended(&self) -> bool {
        matches!(self, StreamState::Ended | StreamState::Failed(_))
    }

    /// Whether waiting would bring more.
    pub fn has_more(&self) -> bool {
        matches!(self, StreamState::Arriving | StreamState::Held)
    }
}

/// A source at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SourceStatus {
    /// The end of what has arrived. It is the end of the document only once the stream has ended.
    pub arrived: u64,
    pub state: StreamState,
    /// Goes up with every addition. An addition may replace half a character at the old end, and
    /// so leave `arrived` as it was.
    pub revision: u64,
}
