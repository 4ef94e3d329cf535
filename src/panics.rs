//! Turns a panic into an error, so that a fault of ours neither kills the host nor scribbles on
//! the screen.

use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Stops panics from being printed. The hook belongs to this addon alone.
pub fn silence() {
    panic::set_hook(Box::new(|_| {}));
}

pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown cause");
        format!("internal error: {cause}")
    })
}

/// A panic on another thread is reported where it is caught, and must not cause a second one.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
