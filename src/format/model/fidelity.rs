//! How closely a chunk's displayed text follows its bytes.

/// How closely a chunk's displayed text follows its bytes. The closer it does, the more often a
/// search can skip the chunk without parsing it. Invalid UTF-8 may always be displayed as U+FFFD.
#[derive(Clone, Copy)]
pub enum Fidelity {
    /// The text is the bytes.
    Verbatim,
    /// The text is the bytes, except for tabs, CRLF line ends and escape sequences.
    Styled,
    /// Every displayed run of letters and digits is also in the bytes, where a letter outside ASCII
    /// may be a JSON escape. The exceptions are the words for which the function, ignoring case,
    /// says that they may overlap text that the format adds.
    Reworded(fn(&str) -> bool),
    Unknown,
}
