//! Keeps what a stream has delivered, so that it can be read again at any offset.

use std::fs::File;
use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::{Coding, LineEnds, Stream, describe_error, read_at};
use crate::panics::lock;

const MEMORY_BYTES: u64 = 4 << 20;
/// A stream is read this far past what the reader wants, and then held back.
const READ_AHEAD_BYTES: u64 = 256 << 20;
const MAX_BYTES: u64 = 8 << 30;
/// A stream that has been silent this long is waiting, not flowing.
const SILENCE: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct State {
    /// The first bytes. The file holds the rest.
    memory: Vec<u8>,
    pub len: u64,
    wanted: u64,
    pub is_open: bool,
    is_abandoned: bool,
    last_arrival: Option<Instant>,
    pub coding: Coding,
    pub line_ends: LineEnds,
    pub failure: Option<String>,
    /// Where in its file a stream that has ended would go on.
    pub resumes_at: Option<u64>,
}

impl State {
    pub fn is_held(&self) -> bool {
        self.is_open && self.len > self.wanted.saturating_add(READ_AHEAD_BYTES)
    }
}

#[derive(Default)]
pub struct Spool {
    state: Mutex<State>,
    changed: Condvar,
    file: OnceLock<File>,
}

impl Spool {
    pub fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    pub fn append_in_memory(&self, bytes: &[u8]) {
        let mut state = self.state();
        state.line_ends.observe(bytes);
        state.memory.extend_from_slice(bytes);
        state.len += bytes.len() as u64;
    }

    /// Reads `stream` to its end on a thread of its own.
    pub fn fill_from(self: &Arc<Spool>, mut stream: Stream) {
        self.state().is_open = true;
        let spool = self.clone();
        std::thread::spawn(move || {
            let outcome =
                crate::panics::catch(|| spool.pump(&mut stream)).and_then(|pumped| pumped);
            let mut state = spool.state();
            (state.is_open, state.failure) = (false, outcome.err());
            state.resumes_at = stream.file_offset;
            spool.changed.notify_all();
        });
    }

    fn pump(&self, stream: &mut Stream) -> Result<(), String> {
        let mut text = Vec::new();
        while stream.read(&mut text)? {
            self.state().coding = stream.coding;
            if self.state().len > MAX_BYTES && stream.file_offset.is_none() {
                return Err(format!("stopped reading at the limit of {} GiB", MAX_BYTES >> 30));
            }
            self.append(&text).map_err(|error| {
                let folder = std::env::temp_dir();
                format!("cannot keep the input in {}: {}", folder.display(), describe_error(&error))
            })?;
            text.clear();
            let mut state = self.state();
            state.last_arrival = Some(Instant::now());
            if stream.file_offset.is_some() {
                state.wanted = state.len;
            }
            self.changed.notify_all();
            let state =
                self.changed.wait_while(state, |state| state.is_held() && !state.is_abandoned);
            if state.unwrap_or_else(PoisonError::into_inner).is_abandoned {
                break;
            }
        }
        Ok(())
    }

    fn append(&self, bytes: &[u8]) -> io::Result<()> {
        let (len, in_memory) = {
            let state = self.state();
            (state.len, state.memory.len() as u64)
        };
        if len < MEMORY_BYTES {
            self.append_in_memory(bytes);
            return Ok(());
        }
        let file = match self.file.get() {
            Some(file) => file,
            None => tempfile::tempfile().map(|file| self.file.get_or_init(|| file))?,
        };
        write_at(file, len - in_memory, bytes)?;
        self.state().len += bytes.len() as u64;
        Ok(())
    }

    pub fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let state = self.state();
        let in_memory = state.memory.len() as u64;
        let kept = &state.memory[offset.min(in_memory) as usize..];
        let (front, back) = buffer.split_at_mut(kept.len().min(buffer.len()));
        front.copy_from_slice(&kept[..front.len()]);
        drop(state);
        match self.file.get() {
            _ if back.is_empty() => Ok(()),
            Some(file) => read_at(file, offset.saturating_sub(in_memory), back),
            None => Err(io::ErrorKind::UnexpectedEof.into()),
        }
    }

    pub fn is_flowing(&self) -> bool {
        let state = self.state();
        state.is_held()
            || state.is_open && state.last_arrival.is_none_or(|at| at.elapsed() < SILENCE)
    }

    pub fn want(&self, offset: u64) {
        let mut state = self.state();
        if offset > state.wanted {
            // Being held back was no silence of the stream's.
            if state.is_held() {
                state.last_arrival = Some(Instant::now());
            }
            state.wanted = offset;
            self.changed.notify_all();
        }
    }

    pub fn wait_past(&self, size: u64) {
        drop(self.changed.wait_while(self.state(), |state| state.is_open && state.len <= size));
    }

    pub fn abandon(&self) {
        self.state().is_abandoned = true;
        self.changed.notify_all();
    }
}

#[cfg(unix)]
fn write_at(file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::write_all_at(file, bytes, offset)
}

#[cfg(windows)]
fn write_at(file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    let mut done = 0;
    while done < bytes.len() {
        match std::os::windows::fs::FileExt::seek_write(file, &bytes[done..], offset + done as u64)?
        {
            0 => return Err(io::ErrorKind::WriteZero.into()),
            len => done += len,
        }
    }
    Ok(())
}
