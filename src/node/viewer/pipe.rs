//! A pipe in memory, from JavaScript's thread to the thread that reads a stream.
//!
//! Writing never blocks. The writer is expected to wait while [`PipeWriter::is_full`].

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::{Arc, Condvar, Mutex, PoisonError};

use crate::panics::lock;

const CAPACITY: usize = 2 << 20;

#[derive(Default)]
struct State {
    bytes: VecDeque<u8>,
    /// Whether either end has been dropped.
    is_closed: bool,
    /// What the reader gets after the last byte, in place of the end.
    error: Option<String>,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    changed: Condvar,
}

pub fn pipe() -> (PipeReader, PipeWriter) {
    let shared = Arc::<Shared>::default();
    (PipeReader(shared.clone()), PipeWriter(shared))
}

/// JavaScript's end of the pipe. Dropping it ends the stream.
pub struct PipeWriter(Arc<Shared>);

impl PipeWriter {
    /// Says whether the reader is still there.
    pub fn write(&self, bytes: &[u8]) -> bool {
        let mut state = lock(&self.0.state);
        if !state.is_closed {
            state.bytes.extend(bytes);
            self.0.changed.notify_one();
        }
        !state.is_closed
    }

    pub fn is_full(&self) -> bool {
        let state = lock(&self.0.state);
        !state.is_closed && state.bytes.len() >= CAPACITY
    }

    pub fn fail(self, error: String) {
        lock(&self.0.state).error = Some(error);
    }
}

impl Drop for PipeWriter {
    fn drop(&mut self) {
        lock(&self.0.state).is_closed = true;
        self.0.changed.notify_one();
    }
}

/// The end of the pipe that a stream reads. A read waits for bytes or for the end.
pub struct PipeReader(Arc<Shared>);

impl Read for PipeReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let is_waiting = |state: &mut State| state.bytes.is_empty() && !state.is_closed;
        let state = self.0.changed.wait_while(lock(&self.0.state), is_waiting);
        let mut state = state.unwrap_or_else(PoisonError::into_inner);
        if state.bytes.is_empty()
            && let Some(error) = state.error.take()
        {
            return Err(io::Error::other(error));
        }
        state.bytes.read(buffer)
    }
}

impl Drop for PipeReader {
    fn drop(&mut self) {
        lock(&self.0.state).is_closed = true;
    }
}
