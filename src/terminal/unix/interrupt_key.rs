//! Ctrl+C that the driver has turned into a signal, as it does while another process has the
//! keyboard or has reset the modes. To the viewer it is still a key.

use std::ffi::{c_int, c_void};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::signals::{self, HandlerGuard};

static IS_UNREAD: AtomicBool = AtomicBool::new(false);
static IS_LAST_READ: AtomicBool = AtomicBool::new(false);

/// Says whether the signal is that key, and is dealt with. Safe in a signal handler.
pub fn catch(signal: &libc::siginfo_t) -> bool {
    // Only Linux tells the driver from a process.
    #[cfg(target_os = "linux")]
    let is_typed = signal.si_code == libc::SI_KERNEL;
    #[cfg(not(target_os = "linux"))]
    let is_typed = false;

    let is_key = is_typed && signal.si_signo == libc::SIGINT;
    IS_UNREAD.fetch_or(is_key, Relaxed);
    is_key
}

/// Until the result is dropped, the first Ctrl+C waits for a viewer. The second ends the process.
pub fn defer_interrupt() -> impl Sized {
    extern "C" fn on_signal(signal: c_int, info: Option<&libc::siginfo_t>, _: *mut c_void) {
        if IS_UNREAD.load(Relaxed) || !info.is_some_and(catch) {
            signals::raise_default(signal, on_signal);
        }
    }
    HandlerGuard::new(on_signal)
}

/// The key if it has been caught, or else what `read` gives.
pub fn caught_or_read<E>(read: impl FnOnce() -> Result<Vec<u8>, E>) -> Result<Vec<u8>, E> {
    let is_caught = IS_UNREAD.swap(false, Relaxed);
    let bytes = if is_caught { b"\x03".to_vec() } else { read()? };
    if is_caught {
        log::debug!("signal: SIGINT from the terminal taken as Ctrl+C");
    }
    if !bytes.is_empty() {
        IS_LAST_READ.store(is_caught, Relaxed);
    }
    Ok(bytes)
}

/// Whether the last key was one that the driver has sent to the whole job.
pub fn has_reached_job() -> bool {
    IS_LAST_READ.load(Relaxed)
}
