//! Keeps what a stream has delivered, so that it can be read again at any offset.

use std::fs::File;
use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::file::read_at;
use super::{DetectedEncoding, LineEnds, SourceStatus, Stream, StreamState, describe_error};
use crate::panics::{self, lock};

const MEMORY_BYTES: u64 = 4 << 20;
/// A stream is read this far past what the reader wants, and then held back.
const READ_AHEAD_BYTES: u64 = 256 << 20;
const MAX_BYTES: u64 = 8 << 30;
/// A stream that has been silent this long is no longer arriving.
const SILENCE: Duration = Duration::from_millis(if cfg!(test) { 5 } else { 200 });

/// What a spool's writer and its readers share.
#[derive(Default)]
struct SpoolState {
    /// The first bytes. The file holds the rest.
    memory: Vec<u8>,
    /// Its state says only whether the stream is open: time and demand decide the rest.
    status: SourceStatus,
    /// Where the next bytes go, which is short of the end if half a character is to be replaced.
    cursor: u64,
    wanted: u64,
    is_abandoned: bool,
    last_arrival: Option<Instant>,
    detected: DetectedEncoding,
    line_ends: LineEnds,
    resume_point: Option<(u64, u64)>,
}

impl SpoolState {
    fn stream_state(&self) -> StreamState {
        match &self.status.state {
            ended if ended.has_ended() => ended.clone(),
            _ if self.status.arrived > self.wanted.saturating_add(READ_AHEAD_BYTES) => {
                StreamState::Held
            }
            _ if self.last_arrival.is_some_and(|at| at.elapsed() >= SILENCE) => StreamState::Silent,
            stream_state => stream_state.clone(),
        }
    }

    fn advance(&mut self, len: usize) {
        self.cursor += len as u64;
        self.status.arrived = self.cursor;
        self.status.revision += 1;
    }
}

/// A growing buffer of text: the start in memory, and the rest in a temporary file.
#[derive(Default)]
pub struct Spool {
    state: Mutex<SpoolState>,
    changed: Condvar,
    file: OnceLock<File>,
}

impl Spool {
    fn state(&self) -> MutexGuard<'_, SpoolState> {
        lock(&self.state)
    }

    pub fn status(&self) -> SourceStatus {
        let state = self.state();
        SourceStatus { state: state.stream_state(), ..state.status }
    }

    pub fn encoding(&self) -> DetectedEncoding {
        self.state().detected
    }

    pub fn has_cr_line_ends(&self) -> bool {
        self.state().line_ends.are_cr()
    }

    /// The memory never shrinks, so that a reader's last look at the status stays good.
    pub fn append_in_memory(&self, bytes: &[u8]) {
        let mut state = self.state();
        let cursor = state.cursor as usize;
        let (over, after) = bytes.split_at(bytes.len().min(state.memory.len() - cursor));
        state.memory[cursor..][..over.len()].copy_from_slice(over);
        state.memory.extend_from_slice(after);
        state.line_ends.observe(bytes);
        state.advance(bytes.len());
    }

    /// Gets ready for more of a file that was read to its end, and gives the offset to read from.
    pub fn rewind(&self) -> Option<u64> {
        let mut state = self.state();
        let (offset, replaced) = state.resume_point.take()?;
        state.cursor -= replaced;
        Some(offset)
    }

    /// Reads `stream` to its end on a thread of its own. `stream_state` holds until the first byte.
    pub fn fill_from(self: &Arc<Spool>, stream: Stream, stream_state: StreamState) {
        let mut state = self.state();
        state.status.state = stream_state;
        state.last_arrival = stream.file_offset.is_none().then(Instant::now);
        let spool = self.clone();
        let failed = self.clone();
        panics::spawn(move || spool.fill_here(stream), move |cause| failed.end(Err(cause), None));
    }

    pub fn fill_here(&self, mut stream: Stream) {
        match panics::catch(|| self.copy_from(&mut stream)).and_then(|copied| copied) {
            Ok(()) => self.end(Ok(()), stream.resume_point()),
            failure => self.end(failure, None),
        }
    }

    fn end(&self, outcome: Result<(), String>, resume_point: Option<(u64, u64)>) {
        let mut state = self.state();
        state.resume_point = resume_point;
        state.status.state = outcome.map_or_else(StreamState::Failed, |()| StreamState::Ended);
        self.changed.notify_all();
    }

    fn copy_from(&self, stream: &mut Stream) -> Result<(), String> {
        let mut text = Vec::new();
        // A file that only needs decoding has an end, and is never held back.
        let is_bounded = stream.file_offset.is_some();
        while stream.read(&mut text)? {
            self.state().detected = stream.encoding();
            if self.state().cursor > MAX_BYTES && !is_bounded {
                return Err(format!("stopped reading at the limit of {} GiB", MAX_BYTES >> 30));
            }
            self.append(&text).map_err(describe_write_error)?;
            text.clear();
            let mut state = self.state();
            state.status.state = StreamState::Arriving;
            state.last_arrival = (!is_bounded).then(Instant::now);
            if is_bounded {
                state.wanted = u64::MAX;
            }
            self.changed.notify_all();
            let is_held = |state: &mut SpoolState| {
                state.stream_state() == StreamState::Held && !state.is_abandoned
            };
            let state = self.changed.wait_while(state, is_held);
            if state.unwrap_or_else(PoisonError::into_inner).is_abandoned {
                break;
            }
        }
        Ok(())
    }

    /// Adds the host's text. Where no temporary file can be made, it stays in memory.
    pub fn append_text(&self, text: &str) -> Result<(), String> {
        if self.state().cursor > MAX_BYTES {
            return Err(format!("the text is at the limit of {} GiB", MAX_BYTES >> 30));
        }
        match self.append(text.as_bytes()) {
            Err(_) if self.file.get().is_none() => self.append_in_memory(text.as_bytes()),
            written => written.map_err(describe_write_error)?,
        }
        Ok(())
    }

    fn append(&self, bytes: &[u8]) -> io::Result<()> {
        let (cursor, in_memory) = {
            let state = self.state();
            (state.cursor, state.memory.len() as u64)
        };
        if bytes.is_empty() {
            return Ok(());
        }
        if cursor < MEMORY_BYTES.max(in_memory) {
            self.append_in_memory(bytes);
            return Ok(());
        }
        let file = match self.file.get() {
            Some(file) => file,
            None => tempfile::tempfile().map(|file| self.file.get_or_init(|| file))?,
        };
        write_at(file, cursor - in_memory, bytes)?;
        self.state().advance(bytes.len());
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

    pub fn want(&self, offset: u64) {
        let mut state = self.state();
        if offset > state.wanted {
            // Being held back was no silence of the stream's.
            if state.stream_state() == StreamState::Held {
                state.last_arrival = Some(Instant::now());
            }
            state.wanted = offset;
            self.changed.notify_all();
        }
    }

    pub fn wait_past(&self, offset: u64) {
        let is_short = |state: &mut SpoolState| {
            !state.stream_state().has_ended() && state.status.arrived <= offset
        };
        drop(self.changed.wait_while(self.state(), is_short));
    }

    pub fn abandon(&self) {
        self.state().is_abandoned = true;
        self.changed.notify_all();
    }
}

fn describe_write_error(error: io::Error) -> String {
    let folder = std::env::temp_dir();
    format!("cannot write a temporary file in {}: {}", folder.display(), describe_error(&error))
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
