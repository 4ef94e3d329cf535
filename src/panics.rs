//! Turns a panic into an error, so that a bug of ours neither kills the host nor writes over the
//! screen.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::thread::JoinHandle;

thread_local! {
    /// The `file:line` of this thread's latest panic, until [`catch`] takes it.
    static LOCATION: Cell<Option<String>> = const { Cell::new(None) };
}

/// Records where a panic happens, instead of printing it. The hook belongs to this binary alone,
/// so other addons keep theirs.
pub fn install_hook() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        let print = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            let location = panic.location().map(|at| format!("{}:{}", at.file(), at.line()));
            // The panic's message stays out of the log, because it may quote the document.
            log::error!("panic at {}", location.as_deref().unwrap_or("an unknown place"));
            // The slot is gone if the thread is being torn down.
            let _ = LOCATION.try_with(|slot| slot.set(location));
            if cfg!(test) {
                print(panic);
            }
        }));
    });
}

/// Runs `work`. If it panics, the error names the file, the line and the cause.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown cause");
        match LOCATION.take() {
            Some(location) => format!("internal error at {location}: {cause}"),
            None => format!("internal error: {cause}"),
        }
    })
}

/// Starts a thread whose root catches panics. `on_panic` gets the error, on that thread, and must
/// tell whoever waits for the work.
pub fn spawn(
    work: impl FnOnce() + Send + 'static,
    on_panic: impl FnOnce(String) + Send + 'static,
) -> JoinHandle<()> {
    std::thread::spawn(move || catch(work).unwrap_or_else(on_panic))
}

/// Locks a mutex even if it is poisoned. A panic on another thread is reported where it is caught,
/// and must not cause a second one.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_caught_panic_names_its_file_and_line() {
        install_hook();
        let line = line!() + 1;
        let caught = catch(|| panic!("out of {}", "range"));
        assert_eq!(caught, Err(format!("internal error at {}:{line}: out of range", file!())));
    }

    #[test]
    fn a_thread_that_panics_reports_it_and_ends_normally() {
        install_hook();
        let (sender, receiver) = std::sync::mpsc::channel();
        let thread = spawn(|| panic!("lost"), move |error| sender.send(error).unwrap());
        assert!(thread.join().is_ok());
        let error = receiver.recv().unwrap();
        assert!(error.contains("panics.rs:") && error.ends_with(": lost"), "{error}");
    }
}
