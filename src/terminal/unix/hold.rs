//! The process's hold on the terminal, kept where a signal handler and `exit` can end it.
//!
//! Every write and change of modes happens under one lock, taken with our signals blocked. So a
//! handler never interrupts the lock's owner, and no frame can follow the restoring.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::io;
use std::mem::ManuallyDrop;
use std::os::fd::{FromRawFd, RawFd};
use std::sync::{Mutex, MutexGuard, Once, TryLockError};
use std::time::Duration;

use super::interrupt_key;
use super::modes::{self, Keyboard, Modes};
use super::signals::{self, Blocked, Borrowed};
use crate::panics::lock;
use crate::terminal::device::Grip;
use crate::terminal::sequences::{ENTER, leave};
use crate::terminal::stdout::write_patiently;

/// A write to a stalled terminal must not keep a signal from ending the process.
const LOCK_WAIT_MS: u32 = 1000;

#[expect(clippy::large_enum_variant, reason = "a signal handler may not free a box")]
enum State {
    Free,
    Held(Hold),
    Exiting,
}

static STATE: Mutex<State> = Mutex::new(State::Free);

/// Dropping it restores the terminal, and allocates nothing.
struct Hold {
    input: RawFd,
    output: RawFd,
    /// What the terminal is left with.
    found: Modes,
    leave: &'static str,
    _signals: Borrowed,
}

impl Hold {
    fn take(input: RawFd, output: RawFd, found: Modes) -> io::Result<Hold> {
        static AT_EXIT: Once = Once::new();
        // SAFETY: the function stays loaded until it has run.
        AT_EXIT.call_once(|| _ = unsafe { libc::atexit(on_exit) });
        let hold =
            Hold { input, output, found, leave: leave(), _signals: Borrowed::new(on_signal) };
        found.raw(Keyboard::Ours).apply(input)?;
        hold.send(&ENTER)?;
        Ok(hold)
    }

    fn mend(&mut self, keyboard: Keyboard) -> io::Result<Grip> {
        let modes = Modes::of(self.input)?;
        if modes.is_raw_for(keyboard) {
            return Ok(Grip::Kept);
        }
        // What we found was then a producer's own setting, which it has now taken back.
        if modes.is_cooked() && !self.found.is_cooked() {
            self.found = modes;
        }
        self.found.raw(keyboard).apply(self.input).map(|()| Grip::Reset)
    }

    fn send(&self, text: &str) -> io::Result<()> {
        // SAFETY: the device ends the hold before it closes its files, and this one closes nothing.
        let output = ManuallyDrop::new(unsafe { File::from_raw_fd(self.output) });
        write_patiently(&*output, text.as_bytes())
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        // A terminal that has gone needs no restoring.
        let _ = self.send(self.leave);
        // A shell that has taken the terminal back may have set modes of its own.
        if modes::is_foreground(self.input) || Modes::of(self.input).is_ok_and(|now| now.is_raw()) {
            let _ = self.found.apply(self.input);
        }
    }
}

fn with_state<T>(work: impl FnOnce(&mut State) -> T) -> T {
    let _blocked = Blocked::new();
    let mut state = lock(&STATE);
    work(&mut state)
}

/// The descriptors must stay open until [`give_back`]. `found` carries the modes that are owed from
/// one hold to the next: after Ctrl+Z the terminal has the shell's, and the host still needs its own.
pub fn keep(
    input: RawFd,
    output: RawFd,
    keyboard: Keyboard,
    found: &mut Option<Modes>,
) -> io::Result<Grip> {
    with_state(|state| match state {
        State::Held(hold) => hold.mend(keyboard).inspect(|_| *found = Some(hold.found)),
        State::Free => {
            let owed = *found.get_or_insert(Modes::of(input)?);
            *state = State::Held(Hold::take(input, output, owed)?);
            Ok(Grip::Regained)
        }
        State::Exiting => Ok(Grip::Kept),
    })
}

pub fn while_held<T>(work: impl FnOnce() -> T) -> Option<T> {
    with_state(|state| matches!(state, State::Held(_)).then(work))
}

pub fn give_back() {
    with_state(free);
}

fn free(state: &mut State) {
    if let State::Held(_) = state {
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
        signals::let_through(signal, on_signal);
    }
    errno::set_errno(errno);
}

extern "C" fn on_exit() {
    let _blocked = Blocked::new();
    if let Some(mut state) = lock_in_time() {
        *state = State::Exiting;
    }
}
