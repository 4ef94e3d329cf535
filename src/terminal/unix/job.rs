//! The shell's job that this process is part of: stopping it, interrupting it, and its other members.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;
use std::time::Duration;

use super::{open_input, signals};
use crate::source::PipedStdin;

const LEADER_INTERVAL: Duration = Duration::from_millis(5);
const MAX_LEADER_INTERVAL: Duration = Duration::from_millis(50);

/// Stops the whole job, as Ctrl+Z does outside raw mode.
pub fn suspend_job() {
    signals::send_to_job(libc::SIGTSTP);
}

/// Stops the whole job, as drawing from the background would.
pub fn stop_job_for_output() {
    signals::send_to_job(libc::SIGTTOU);
}

/// Sends the rest of the job what Ctrl+C does outside raw mode. This process ignores SIGINT from
/// here on.
pub fn interrupt_job() {
    // With no controlling terminal Ctrl+C signals nobody, and our group may hold any process.
    if open_input(Path::new("/dev/tty")).is_some() {
        // SAFETY: ignoring a signal is always valid.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_IGN) };
        signals::send_to_job(libc::SIGINT);
    }
}

/// Whether standard input is a pipe or a socket that some process can still write to.
pub fn has_stdin_writer() -> bool {
    #[cfg(target_os = "linux")]
    const CLOSED: i16 = libc::POLLHUP | libc::POLLRDHUP;
    #[cfg(not(target_os = "linux"))]
    const CLOSED: i16 = libc::POLLHUP;

    let mut watched = libc::pollfd { fd: 0, events: libc::POLLIN | CLOSED, revents: 0 };
    PipedStdin::is_there()
        // SAFETY: the pointer is to one `pollfd`.
        && unsafe { libc::poll(&mut watched, 1, 0) } >= 0
        && watched.revents & CLOSED == 0
}

/// The first program of a pipeline that a shell with job control has started, unless this is it.
/// Such a shell waits for them all. Any other parent may be waiting for us alone.
pub fn leader() -> Option<libc::pid_t> {
    // SAFETY: none of these calls takes a pointer.
    unsafe {
        let (group, parent) = (libc::getpgrp(), libc::getppid());
        let is_shell = libc::getpgid(parent) != group && libc::getsid(parent) == libc::getsid(0);
        (is_shell && group != libc::getpid()).then_some(group)
    }
}

/// Lets go of standard input, so that its writer ends as it would if we had, and waits for `leader`.
pub fn outlast(leader: libc::pid_t) -> io::Result<()> {
    let nothing = File::open("/dev/null")?;
    // SAFETY: descriptor 0 stays open, and ignoring a signal is always valid.
    unsafe {
        libc::signal(libc::SIGINT, libc::SIG_IGN);
        libc::signal(libc::SIGQUIT, libc::SIG_IGN);
        libc::dup2(nothing.as_raw_fd(), 0);
    }
    let mut interval = LEADER_INTERVAL;
    while is_running(leader) {
        std::thread::sleep(interval);
        interval = MAX_LEADER_INTERVAL.min(interval * 2);
    }
    Ok(())
}

/// On Linux, a process that has ended has a group until its parent collects it.
fn is_running(process: libc::pid_t) -> bool {
    let facts = std::fs::read_to_string(format!("/proc/{process}/stat")).unwrap_or_default();
    let has_ended = facts.rsplit_once(") ").is_some_and(|(_, state)| state.starts_with('Z'));
    // SAFETY: `getpgid` takes no pointers.
    !has_ended && unsafe { libc::getpgid(process) } >= 0
}
