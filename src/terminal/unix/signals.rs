//! Signal handlers for the signals that would end or stop the process. Those that the host
//! handles itself are left alone.
//! Every function here is safe in a signal handler.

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

fn current_action(signal: c_int) -> libc::sigaction {
    // SAFETY: a `sigaction` may be all zeros, and the call writes one.
    let mut action = unsafe {
        let mut action = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut action);
        action
    };
    // macOS obeys this flag but never reports it. Put back without it, Node's handler would raise
    // its signal for ever.
    if cfg!(target_os = "macos") && looks_like_nodes_own(signal, &action) {
        action.sa_flags |= libc::SA_RESETHAND;
    }
    action
}

/// Node sets its one-shot handler with no other flag, and with every signal blocked. That for a
/// JavaScript listener has `SA_RESTART`.
fn looks_like_nodes_own(signal: c_int, action: &libc::sigaction) -> bool {
    // SAFETY: the pointer is to an initialised set.
    let is_blocked = |other| unsafe { libc::sigismember(&action.sa_mask, other) == 1 };
    matches!(signal, libc::SIGINT | libc::SIGTERM)
        && !matches!(action.sa_sigaction, libc::SIG_DFL | libc::SIG_IGN)
        && action.sa_flags & (libc::SA_RESTART | libc::SA_SIGINFO) == 0
        && WATCHED.into_iter().all(is_blocked)
}

/// Node's own handler for SIGINT and SIGTERM is one-shot: it tidies up and raises the signal again.
/// That for a JavaScript listener is not.
fn is_unhandled(action: &libc::sigaction) -> bool {
    action.sa_sigaction == libc::SIG_DFL
        || action.sa_sigaction != libc::SIG_IGN && action.sa_flags & libc::SA_RESETHAND != 0
}

fn signal_set(signals: impl IntoIterator<Item = c_int>) -> libc::sigset_t {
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
    signal_set(WATCHED.into_iter().chain([libc::SIGTTOU]))
}

/// A guard that sends the unhandled signals to a handler of ours until it is dropped.
pub struct HandlerGuard {
    handler: libc::sighandler_t,
    earlier: [Option<libc::sigaction>; WATCHED.len()],
}

impl HandlerGuard {
    pub fn new(handler: Handler) -> HandlerGuard {
        HandlerGuard::for_signals(handler, &WATCHED)
    }

    /// A guard for only some of the signals.
    pub fn for_signals(handler: Handler, signals: &[c_int]) -> HandlerGuard {
        let handler = handler as libc::sighandler_t;
        let install = |signal| {
            if !signals.contains(&signal) {
                return None;
            }
            let earlier = Some(current_action(signal)).filter(is_unhandled)?;
            let mut ours = earlier;
            ours.sa_sigaction = handler;
            ours.sa_flags = libc::SA_RESTART | libc::SA_SIGINFO;
            ours.sa_mask = blocked_set();
            // SAFETY: the handler has the signature that these flags call for.
            unsafe { libc::sigaction(signal, &ours, ptr::null_mut()) };
            Some(earlier)
        };
        HandlerGuard { handler, earlier: WATCHED.map(install) }
    }
}

impl Drop for HandlerGuard {
    fn drop(&mut self) {
        for (signal, earlier) in WATCHED.into_iter().zip(&self.earlier) {
            // The host may have started to listen meanwhile.
            if let Some(earlier) = earlier
                && current_action(signal).sa_sigaction == self.handler
            {
                // SAFETY: this action was in force before.
                unsafe { libc::sigaction(signal, earlier, ptr::null_mut()) };
            }
        }
    }
}

/// A guard that keeps our handler off this thread until it is dropped.
pub struct BlockGuard(libc::sigset_t);

impl BlockGuard {
    pub fn new() -> BlockGuard {
        let mut earlier = signal_set([]);
        // SAFETY: both pointers are to initialised sets.
        unsafe { libc::pthread_sigmask(libc::SIG_BLOCK, &blocked_set(), &mut earlier) };
        BlockGuard(earlier)
    }
}

impl Drop for BlockGuard {
    fn drop(&mut self) {
        // SAFETY: the pointer is to an initialised set.
        unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, &self.0, ptr::null_mut()) };
    }
}

/// Whether someone has put a handler over ours, and is only passing `signal` on to it.
pub fn is_taken_over(signal: c_int, ours: Handler) -> bool {
    let action = current_action(signal);
    action.sa_sigaction != ours as libc::sighandler_t && !is_unhandled(&action)
}

/// From `ours`, lets `signal` do what it would have done. Returns once a stopped process goes on.
pub fn raise_default(signal: c_int, ours: Handler) {
    // SAFETY: the default action is always valid, and the pointer is to an initialised set.
    unsafe {
        if current_action(signal).sa_sigaction == ours as libc::sighandler_t {
            libc::signal(signal, libc::SIG_DFL);
        }
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &signal_set([signal]), ptr::null_mut());
        libc::raise(signal);
    }
}

/// Changes what `signal` does, unless that is no longer `old`.
pub fn replace(signal: c_int, old: libc::sighandler_t, new: libc::sighandler_t) {
    let mut action = current_action(signal);
    if action.sa_sigaction == old {
        action.sa_sigaction = new;
        action.sa_flags = libc::SA_RESTART;
        // SAFETY: `new` is the default, or a handler with the signature that these flags call for.
        unsafe { libc::sigaction(signal, &action, ptr::null_mut()) };
    }
}

pub fn send_to_job(signal: c_int) {
    // SAFETY: `kill` takes no pointers.
    unsafe { libc::kill(0, signal) };
}

#[test]
fn nodes_own_handler_is_known_without_its_one_shot_flag() {
    let mut nodes = current_action(libc::SIGTERM);
    nodes.sa_sigaction = 0x1000;
    nodes.sa_flags = 0;
    nodes.sa_mask = signal_set(1..32);
    assert!(looks_like_nodes_own(libc::SIGTERM, &nodes));
    assert!(looks_like_nodes_own(libc::SIGINT, &nodes));
    // The inspector's handler is set alike, but is not one-shot.
    assert!(!looks_like_nodes_own(libc::SIGUSR1, &nodes));
    let listener = libc::sigaction { sa_flags: libc::SA_RESTART, ..nodes };
    let ignored = libc::sigaction { sa_sigaction: libc::SIG_IGN, ..nodes };
    let foreign = libc::sigaction { sa_mask: signal_set([]), ..nodes };
    for action in [listener, ignored, foreign] {
        assert!(!looks_like_nodes_own(libc::SIGTERM, &action));
    }
}
