//! The error of the typo and termfx engines.

use std::fmt;

use crate::text::scan::last_line_start;
use crate::text::visible::one_line;

/// The most text that one template may give. A few tags can repeat a large value without end.
const MAX_OUTPUT_BYTES: usize = 256 << 20;

/// An error at a place in a template.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// One line, safe to print.
    pub message: String,
}

impl Error {
    pub(crate) fn at(source: &str, byte_offset: usize, message: &str) -> Error {
        let before = &source[..byte_offset];
        let line_start = last_line_start(before.as_bytes());
        Error {
            line: bytecount::count(before.as_bytes(), b'\n') + 1,
            column: before[line_start..].chars().count() + 1,
            message: one_line(message).into_owned(),
        }
    }

    /// Fails at `byte_offset` if the output has grown past its limit.
    pub(crate) fn check_size(bytes: usize, source: &str, byte_offset: usize) -> Result<(), Error> {
        if bytes <= MAX_OUTPUT_BYTES {
            return Ok(());
        }
        let message = format!("the result is over the limit of {} MiB", MAX_OUTPUT_BYTES >> 20);
        Err(Error::at(source, byte_offset, &message))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for Error {}
