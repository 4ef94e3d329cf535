//! Ctrl+C and Ctrl+Z while a stream is printed.

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::signals::{self, HandlerGuard};
use crate::terminal::stdout::count_write;

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A guard that puts off the first SIGINT until it is dropped, so that printing can finish. It does
/// nothing in a process that handles the signal itself.
pub struct DeferredInterrupt(Option<HandlerGuard>);

extern "C" fn on_signal(signal: c_int, _: Option<&libc::siginfo_t>, _: *mut c_void) {
    if signal == libc::SIGINT && !IS_INTERRUPTED.swap(true, Relaxed) {
        return;
    }
    signals::raise_default(signal, on_signal);
    // The process was stopped, and the shell has written to the terminal meanwhile.
    count_write();
    signals::replace(signal, libc::SIG_DFL, on_signal as signals::Handler as libc::sighandler_t);
}

impl DeferredInterrupt {
    pub fn new() -> DeferredInterrupt {
        DeferredInterrupt(Some(HandlerGuard::for_signals(
            on_signal,
            &[libc::SIGINT, libc::SIGTSTP],
        )))
    }

    pub fn has_come(&self) -> bool {
        IS_INTERRUPTED.load(Relaxed)
    }
}

impl Drop for DeferredInterrupt {
    fn drop(&mut self) {
        drop(self.0.take());
        if self.has_come() {
            // SAFETY: the call takes no pointers.
            unsafe { libc::raise(libc::SIGINT) };
            IS_INTERRUPTED.store(false, Relaxed);
        }
    }
}
