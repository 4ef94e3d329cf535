//! What the records of a log get from being merged with others.

use chrono::NaiveDate;

/// The field that holds the label of a merged record's file.
pub const FILE_FIELD: &str = "@file";

/// A log among merged ones.
#[derive(Clone, Debug, PartialEq)]
pub struct MergedLog {
    /// The value of [`FILE_FIELD`].
    pub label: String,
    /// A day that the other logs cover. It completes a time that lacks its year or its date.
    pub near: Option<NaiveDate>,
}
