//! The guard that restores the terminal, kept where a signal handler and `exit` can reach it.
//!
//! Every write and change of modes happens under one lock, taken with our signals blocked. So a
//! handler never interrupts the lock's owner, and no frame can follow the restoring.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::os::fd::{FromRawFd, RawFd};
use std::sync::{Mutex, MutexGuard, Once, TryLockError};
use std::time::Duration;

use super::interrupt_key;
use super::modes::{self, Keyboard, Modes};
use super::signals::{self, BlockGuard, HandlerGuard};
use crate::panics::lock;
use crate::terminal::device::TerminalStatus;
use crate::terminal::held_output::HELD;
use crate::terminal::queries::{self, Reply};
use crate::terminal::sequences::{self, ENTER};
use crate::terminal::stdout::write_retrying;

/// A write to a stalled terminal must not keep a signal from ending the process.
const LOCK_WAIT_MS: u32 = 1000;

#[expect(clippy::large_enum_variant, reason = "a signal handler may not free a box")]
enum State {
    Free,
    Acquired(RawModeGuard),
    Exiting,
}

static STATE: Mutex<State> = Mutex::new(State::Free);

/// Raw mode and the alternate screen. Dropping it restores the terminal, and allocates nothing.
struct RawModeGuard {
    input: RawFd,
    output: RawFd,
    /// What the terminal is left with.
    found: Modes,
    _signals: HandlerGuard,
}

impl RawModeGuard {
    fn new(input: RawFd, output: RawFd, found: Modes) -> io::Result<RawModeGuard> {
        static AT_EXIT: Once = Once::new();
        // SAFETY: the function stays loaded until it has run.
        AT_EXIT.call_once(|| _ = unsafe { libc::atexit(on_exit) });
        let mut guard =
            RawModeGuard { input, output, found, _signals: HandlerGuard::new(on_signal) };
        found.raw(Keyboard::Ours).apply(input)?;
        guard.write_all(ENTER.as_bytes())?;
        Ok(guard)
    }

    fn reapply(&mut self, keyboard: Keyboard) -> io::Result<TerminalStatus> {
        let modes = Modes::read(self.input)?;
        if modes.is_raw_for(keyboard) {
            return Ok(TerminalStatus::Unchanged);
        }
        // What we found was then a producer's own setting, which it has now taken back.
        if modes.is_cooked() && !self.found.is_cooked() {
            self.found = modes;
        }
        self.found.raw(keyboard).apply(self.input).map(|()| TerminalStatus::ModesReset)
    }

    /// Reads the terminal's replies where the session has had no time to, as on a fatal signal.
    /// Keys that arrive among them are lost.
    fn discard_replies(&self) {
        while queries::remaining_wait().is_some() && modes::is_foreground(self.input) {
            let mut waiting: c_int = 0;
            let mut bytes = [0u8; 256];
            // SAFETY: FIONREAD writes one integer, and `read` no more than the length it is given.
            let len = unsafe {
                libc::ioctl(self.input, libc::FIONREAD, &mut waiting);
                if waiting > 0 {
                    libc::read(self.input, bytes.as_mut_ptr().cast(), bytes.len())
                } else {
                    0
                }
            };
            match bytes[..len.max(0) as usize].last() {
                Some(b'c') => queries::record(Reply::DeviceAttributes),
                Some(_) => {}
                None => std::thread::sleep(Duration::from_millis(1)),
            }
        }
    }
}

impl Write for RawModeGuard {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the device drops the guard before it closes its files, and this one closes nothing.
        let output = ManuallyDrop::new(unsafe { File::from_raw_fd(self.output) });
        write_retrying(&*output, bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for RawModeGuard {
    fn drop(&mut self) {
        self.discard_replies();
        // A terminal that has gone needs no restoring.
        let _ = sequences::leave(&mut *self);
        // A shell that has taken the terminal back may have set modes of its own.
        if modes::is_foreground(self.input) || Modes::read(self.input).is_ok_and(|now| now.is_raw())
        {
            let _ = self.found.apply(self.input);
        }
        let _ = lock(&HELD).flush(self);
    }
}

fn with_state<T>(work: impl FnOnce(&mut State) -> T) -> T {
    let _blocked = BlockGuard::new();
    let mut state = lock(&STATE);
    work(&mut state)
}

/// The descriptors must stay open until [`restore`]. `found` carries the modes that are owed from
/// one guard to the next: after Ctrl+Z the terminal has the shell's, and the host still needs its own.
pub fn acquire(
    input: RawFd,
    output: RawFd,
    keyboard: Keyboard,
    found: &mut Option<Modes>,
) -> io::Result<TerminalStatus> {
    with_state(|state| match state {
        State::Acquired(guard) => guard.reapply(keyboard).inspect(|_| *found = Some(guard.found)),
        State::Free => {
            let owed = *found.get_or_insert(Modes::read(input)?);
            *state = State::Acquired(RawModeGuard::new(input, output, owed)?);
            Ok(TerminalStatus::Entered)
        }
        State::Exiting => Ok(TerminalStatus::Unchanged),
    })
}

/// Runs `work` if a viewer has the terminal, which is not restored meanwhile.
pub fn while_acquired<T>(work: impl FnOnce() -> T) -> Option<T> {
    with_state(|state| matches!(state, State::Acquired(_)).then(work))
}

pub fn restore() {
    with_state(free);
}

fn free(state: &mut State) {
    if let State::Acquired(_) = state {
        *state = State::Free;
    }
}

fn lock_in_time() -> Option<MutexGuard<'static, State>> {
    for _ in 0..LOCK_WAIT_MS {
        match STATE.try_lock() {
            Ok(state) => return Some(state),
            Err(TryLockError::Poisoned(state)) => return Some(state.into_inner()),
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(1)),
        }
    }
    None
}

extern "C" fn on_signal(signal: c_int, info: Option<&libc::siginfo_t>, _: *mut c_void) {
    let errno = errno::errno();
    if !signals::is_taken_over(signal, on_signal) && !info.is_some_and(interrupt_key::catch) {
        // The lock is kept until the signal has acted, or the viewer would enter again first.
        let mut state = lock_in_time();
        if let Some(state) = &mut state {
            free(state);
        }
        signals::raise_default(signal, on_signal);
    }
    errno::set_errno(errno);
}

extern "C" fn on_exit() {
    let _blocked = BlockGuard::new();
    if let Some(mut state) = lock_in_time() {
        *state = State::Exiting;
    }
}
