//! Standard output for printing: unbuffered, and blocking even on a pipe that Node made non-blocking.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use crate::panics::lock;

/// Held while the terminal is written to.
static WRITING: Mutex<()> = Mutex::new(());
static WRITES: AtomicU64 = AtomicU64::new(0);

/// Notes that something was written to the terminal. Safe in a signal handler.
pub(super) fn count_write() {
    WRITES.fetch_add(1, Ordering::Relaxed);
}

thread_local! {
    static DIVERTED: RefCell<Option<Diverted>> = const { RefCell::new(None) };
}

#[derive(Clone, Default)]
struct Diverted(Arc<Mutex<Vec<u8>>>);

impl Write for Diverted {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        lock(&self.0).write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// A writer to standard output, or to the buffer that this thread has diverted it to.
/// While a viewer has the terminal, what is printed there is held like the host's own output.
pub struct Stdout {
    out: Box<dyn Write + Send>,
    is_terminal: bool,
}

impl Stdout {
    /// Until [`Stdout::take_diverted`], each `Stdout` made on this thread keeps what it is given. It
    /// is for a host whose own output is still queued, and must come first.
    pub fn divert() {
        DIVERTED.set(Some(Diverted::default()));
    }

    pub fn take_diverted() -> Vec<u8> {
        DIVERTED.take().map(|kept| std::mem::take(&mut *lock(&kept.0))).unwrap_or_default()
    }
}

impl Default for Stdout {
    fn default() -> Stdout {
        let is_terminal = io::stdout().is_terminal();
        // This switches the console's escape sequences on.
        #[cfg(windows)]
        if is_terminal {
            crossterm::ansi_support::supports_ansi();
        }
        if let Some(kept) = DIVERTED.with_borrow(Clone::clone) {
            return Stdout { out: Box::new(kept), is_terminal };
        }
        #[cfg(unix)]
        if let Ok(own) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
            return Stdout { out: Box::new(std::fs::File::from(own)), is_terminal };
        }
        Stdout { out: Box::new(io::stdout()), is_terminal }
    }
}

impl Stdout {
    /// Writes what `make` returns, which is told how many writes the terminal has had. No other
    /// write comes in between. Returns the new count.
    pub(super) fn write_alone(&mut self, make: impl FnOnce(u64) -> String) -> io::Result<u64> {
        let _writing = lock(&WRITING);
        let writes = WRITES.load(Ordering::Relaxed);
        let text = make(writes);
        self.write_now(text.as_bytes())?;
        Ok(writes + u64::from(!text.is_empty()))
    }

    fn write_now(&mut self, bytes: &[u8]) -> io::Result<()> {
        if self.is_terminal && !bytes.is_empty() {
            count_write();
            if super::hold_output(bytes) {
                return Ok(());
            }
        }
        write_retrying(&mut self.out, bytes)?;
        self.flush()
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let _writing = self.is_terminal.then(|| lock(&WRITING));
        self.write_now(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Whether the call that failed need only be made again.
pub fn is_transient(error: &io::Error) -> bool {
    matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted)
}

/// Like `write_all`, but waits where a non-blocking descriptor is full.
pub fn write_retrying(mut out: impl Write, mut bytes: &[u8]) -> io::Result<()> {
    let mut wait = Duration::ZERO;
    while !bytes.is_empty() {
        match out.write(bytes) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(len) => {
                bytes = &bytes[len..];
                wait = Duration::ZERO;
            }
            Err(error) if is_transient(&error) => {
                wait = (wait * 2).clamp(Duration::from_micros(20), Duration::from_millis(20));
                std::thread::sleep(wait);
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
