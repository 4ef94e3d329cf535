//! Borrows the signals that would end or stop the process, and leaves the host's own alone.
//! All here is safe in a signal handler.

use std::ffi::{c_int, c_void};
use std::{mem, ptr};

const WATCHED: [c_int; 10] = [
    libc::SIGHUP,
    libc::SIGINT,
    libc::SIGQUIT,
    libc::SIGABRT,
    libc::SIGALRM,
    libc::SIGTERM,
    libc::SIGUSR1,
    libc::SIGUSR2,
    libc::SIGXCPU,
    libc::SIGTSTP,
];

pub type Handler = extern "C" fn(c_int, Option<&libc::siginfo_t>, *mut c_void);

fn action_of(signal: c_int) -> libc::sigaction {
    // SAFETY: a `sigaction` may be all zeros, and the call writes one.
    unsafe {
        let mut action = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        action
    }
}

/// Node's own handler for SIGINT and SIGTERM is one-shot: it tidies up and raises the signal again.
/// That for a JavaScript listener is not.
fn is_unhandled(action: &libc::sigaction) -> bool {
    action.sa_sigaction == libc::SIG_DFL
        || action.sa_sigaction != libc::SIG_IGN && action.sa_flags & libc::SA_RESETHAND != 0
}

fn set_of(signals: impl IntoIterator<Item = c_int>) -> libc::sigset_t {
    // SAFETY: the set is initialised by `sigemptyset` before it is added to.
    unsafe {
        let mut set = mem::zeroed();
        libc::sigemptyset(&mut set);
        for signal in signals {
            libc::sigaddset(&mut set, signal);
        }
        set
    }
}

/// With SIGTTOU among them, the modes can be restored from the background.
fn blocked_set() -> libc::sigset_t {
    set_of(WATCHED.into_iter().chain([libc::SIGTTOU]))
}

/// The signals that go to a handler of ours until this is dropped.
pub struct Borrowed {
    handler: libc::sighandler_t,
    earlier: [Option<libc::sigaction>; WATCHED.len()],
}

impl Borrowed {
    pub fn new(handler: Handler) -> Borrowed {
        let handler = handler as libc::sighandler_t;
        let borrow = |signal| {
            let earlier = Some(action_of(signal)).filter(is_unhandled)?;
            let mut ours = earlier;
            (ours.sa_sigaction, ours.sa_flags) = (handler, libc::SA_RESTART | libc::SA_SIGINFO);
            ours.sa_mask = blocked_set();
            // SAFETY: the handler has the signature that these flags call for.
            unsafe { libc::sigaction(signal, &ours, ptr::null_mut()) };
            Some(earlier)
        };
        Borrowed { handler, earlier: WATCHED.map(borrow) }
    }
}

impl Drop for Borrowed {
    fn drop(&mut self) {
        for (signal, earlier) in WATCHED.into_iter().zip(&self.earlier) {
            // The host may have started to listen meanwhile.
            if let Some(earlier) = earlier
                && action_of(signal).sa_sigaction == self.handler
            {
                // SAFETY: this action was in force before.
                unsafe { libc::sigaction(signal, earlier, ptr::null_mut()) };
            }
        }
    }
}

/// Keeps our handler off this thread until it is dropped.
pub struct Blocked(libc::sigset_t);

impl Blocked {
    pub fn new() -> Blocked {
        let mut earlier = set_of([]);
        // SAFETY: both pointers are to initialised sets.
        unsafe { libc::pthread_sigmask(libc::SIG_BLOCK, &blocked_set(), &mut earlier) };
        Blocked(earlier)
    }
}

impl Drop for Blocked {
    fn drop(&mut self) {
        // SAFETY: the pointer is to an initialised set.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, ptr::null_mut()) };
    }
}

/// Whether someone has put a handler over ours, and is only passing `signal` on to it.
pub fn is_taken_over(signal: c_int, ours: Handler) -> bool {
    let action = action_of(signal);
    action.sa_sigaction != ours as libc::sighandler_t && !is_unhandled(&action)
}

/// From `ours`, lets `signal` do what it would have done. Returns once a stopped process goes on.
pub fn let_through(signal: c_int, ours: Handler) {
    // SAFETY: the default action is always valid, and the pointer is to an initialised set.
    unsafe {
        if action_of(signal).sa_sigaction == ours as libc::sighandler_t {
            libc::signal(signal, libc::SIG_DFL);
        }
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &set_of([signal]), ptr::null_mut());
        libc::raise(signal);
    }
}

/// Changes what `signal` does, unless that is no longer `old`.
pub fn replace(signal: c_int, old: libc::sighandler_t, new: libc::sighandler_t) {
    let mut action = action_of(signal);
    if action.sa_sigaction == old {
        (action.sa_sigaction, action.sa_flags) = (new, libc::SA_RESTART);
        // SAFETY: `new` is the default, or a handler with the signature that these flags call for.
        unsafe { libc::sigaction(signal, &action, ptr::null_mut()) };
    }
}

pub fn send_to_job(signal: c_int) {
    // SAFETY: `kill` takes no pointers.
    unsafe { libc::kill(0, signal) };
}
