//! Lets the viewer restore the terminal before a signal ends the command.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize};

#[derive(Default)]
pub struct Guard {
    #[cfg_attr(not(unix), expect(dead_code, reason = "only Unix has these signals"))]
    caught: Arc<AtomicUsize>,
}

#[cfg(unix)]
impl Guard {
    /// From here on a fatal signal only sets `is_stopping`.
    pub fn new(is_stopping: Arc<AtomicBool>) -> io::Result<Guard> {
        let guard = Guard::default();
        for signal in [libc::SIGTERM, libc::SIGHUP, libc::SIGINT, libc::SIGQUIT] {
            // Node's own handler would be chained, and it ends the process at once.
            // SAFETY: the default disposition is always valid.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
            signal_hook::flag::register_usize(signal, guard.caught.clone(), signal as usize)?;
            signal_hook::flag::register(signal, is_stopping.clone())?;
        }
        Ok(guard)
    }

    /// Dies of the signal that was caught, if there was one, so that the shell sees the cause.
    pub fn raise_caught(&self) {
        let signal = self.caught.load(std::sync::atomic::Ordering::SeqCst);
        if signal != 0 {
            let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        }
    }
}

#[cfg(not(unix))]
impl Guard {
    pub fn new(_: Arc<AtomicBool>) -> io::Result<Guard> {
        Ok(Guard::default())
    }

    pub fn raise_caught(&self) {}
}
