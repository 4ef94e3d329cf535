//! Cuts a log into chunks between its records, so that a stack trace stays with its first line.

use memchr::memchr;

use super::layout::HEAD_BYTES;
use crate::format::Parser;
use crate::format::formats::records::MAX_RECORD_BYTES;
use crate::format::model::chunk::{self, Checkpoint, Chunk, Cut};
use crate::format::model::state::FormatState;
use crate::format::shared::lines;
use crate::text::scan;

/// How much of a record that is too long for one chunk is carried to the next.
const MAX_CARRIED_BYTES: usize = 2 * HEAD_BYTES;

/// The start of the record that a checkpoint may lie in. It is empty before the first record.
#[derive(Debug, PartialEq)]
pub struct OpenRecord(pub String);

impl OpenRecord {
    /// The start of the record that a chunk starts in. After a seek it is unknown, and a chunk's
    /// rows must not depend on how it was reached; so only chunks that are read in order have it.
    pub fn at_start<'a>(parser: &Parser, chunk: &Chunk<'a>) -> Option<&'a str> {
        let OpenRecord(text) = chunk.start.open.get()?;
        parser.options.is_read_in_order.then_some(text)
    }
}

/// What follows the first line end in a cell.
enum Next {
    /// A record starts at this offset.
    Record(usize),
    /// The bytes end before it is known. Their last whole line ends here.
    Unknown(usize),
    /// No record starts within reach.
    TooFar,
}

/// Cuts at the first record that starts at `target` or later. The cut depends only on the bytes
/// from there on, so it can be found by seeking.
///
/// Where the bytes end first, it cuts after their last line, so that a stream can be printed
/// without waiting for the next record. A document takes no cut that is so near its end.
pub fn cut(
    parser: &Parser,
    state: &mut Checkpoint,
    bytes: &[u8],
    target: usize,
    starts_record: impl Fn(&[u8]) -> bool,
) -> Option<Cut> {
    let rest = bytes.get(target - 1..)?;
    let first = memchr(b'\n', &rest[..rest.len().min(MAX_RECORD_BYTES)]).map(|at| target + at);
    let next = match first {
        Some(first) => next_record(bytes, first, &starts_record)?,
        None => Next::TooFar,
    };
    let (target, carried_len) = match next {
        Next::Record(at) => (at, 0),
        Next::Unknown(at) => (at, MAX_RECORD_BYTES),
        Next::TooFar => (target, MAX_CARRIED_BYTES),
    };
    let before = state.clone();
    let controls = parser.format.info().controls;
    let cut = lines::cut(state, bytes, target, controls, |len| parser.writer(len))?;
    if carried_len > 0 && state.open.is_empty() {
        state.open = open_record(&before, &bytes[..cut.len], carried_len, starts_record);
    }
    Some(cut)
}

/// `None` if only more bytes can tell, and no cut is to be made before they come.
fn next_record(bytes: &[u8], first: usize, starts_record: impl Fn(&[u8]) -> bool) -> Option<Next> {
    let mut at = first;
    while at <= first + MAX_RECORD_BYTES {
        let rest = &bytes[at..];
        let len = memchr(b'\n', &rest[..rest.len().min(MAX_RECORD_BYTES)]).map(|len| len + 1);
        if len.is_none() && rest.len() < HEAD_BYTES {
            return Some(Next::Unknown(at));
        }
        if starts_record(&rest[..len.unwrap_or(HEAD_BYTES)]) {
            return Some(Next::Record(at));
        }
        at += len.or((rest.len() >= MAX_RECORD_BYTES).then_some(MAX_RECORD_BYTES + 1))?;
    }
    Some(Next::TooFar)
}

/// The first `max_len` bytes of the record that the chunk from `start` ends in.
fn open_record(
    start: &Checkpoint,
    bytes: &[u8],
    max_len: usize,
    starts_record: impl Fn(&[u8]) -> bool,
) -> FormatState {
    let carry = |before: &str, bytes: &[u8]| {
        let len = bytes.len().min(max_len.saturating_sub(before.len()));
        FormatState::new(OpenRecord([before, &chunk::decode(&bytes[..len])].concat()))
    };
    let mut end = bytes.len();
    while end > 0 {
        let at = scan::last_line_start(&bytes[..end - 1]);
        if (at > 0 || !start.is_mid_line) && starts_record(&bytes[at..end]) {
            return carry("", &bytes[at..]);
        }
        end = at;
    }
    match start.open.get() {
        Some(OpenRecord(before)) if (1..max_len).contains(&before.len()) => carry(before, bytes),
        _ if start.offset == 0 => carry("", b""),
        Some(_) => start.open.clone(),
        None => FormatState::EMPTY,
    }
}
