//! The shell's job that this process is part of: stopping it, interrupting it, and its other members.

use std::fs::{File, read_dir, read_link};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use super::{interrupt_key, open_input, signals};
use crate::source::PipedStdin;

/// Between looks at whether the leader has ended.
const FIRST_INTERVAL: Duration = Duration::from_millis(5);
const MAX_INTERVAL: Duration = Duration::from_millis(50);
/// How long an interrupted producer may go on writing.
const SHUTDOWN_SECONDS: u32 = 30;

/// Stops the whole job, as Ctrl+Z does outside raw mode.
pub fn suspend_job() {
    log::debug!("signal: SIGTSTP sent to the job");
    signals::send_to_job(libc::SIGTSTP);
}

/// Stops the whole job, as drawing from the background would.
pub fn stop_job_for_output() {
    log::debug!("signal: SIGTTOU sent to the job, which is in the background");
    signals::send_to_job(libc::SIGTTOU);
}

/// Sends the rest of the job what Ctrl+C does outside raw mode. This process ignores SIGINT from
/// here on.
pub fn interrupt_job() {
    // With no controlling terminal Ctrl+C signals nobody, and our group may hold any process.
    if open_input(Path::new("/dev/tty")).is_some() {
        // SAFETY: ignoring a signal is always valid.
        unsafe { libc::signal(libc::SIGINT, libc::SIG_IGN) };
        // A second signal would cut short a server's orderly end.
        if !interrupt_key::has_reached_job() {
            log::debug!("signal: SIGINT sent to the job");
            signals::send_to_job(libc::SIGINT);
        }
        drain_stdin();
    }
}

/// A server that logs its shutdown would die halfway if the pipe closed. Another process reads it,
/// since a parent that holds the pipe may be waiting for this one. The next Ctrl+C ends that reader.
fn drain_stdin() {
    // Node has marked descriptor 0 as not to be inherited.
    let Ok(pipe) = std::io::stdin().as_fd().try_clone_to_owned() else { return };
    let mut reader = Command::new("cat");
    reader.stdin(pipe).stdout(Stdio::null()).stderr(Stdio::null());
    // SAFETY: both calls are safe after a fork.
    unsafe {
        reader.pre_exec(|| {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            libc::alarm(SHUTDOWN_SECONDS);
            Ok(())
        })
    };
    // Without it the pipe closes, as it does after `q`.
    let _ = reader.spawn();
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

/// The program before this one in a pipeline of two, for which the shell is waiting too.
pub struct PipelineLeader {
    /// Its standard output and the pipe, as Linux names them. Other systems cannot tell.
    output: PathBuf,
    pipe: PathBuf,
}

impl PipelineLeader {
    /// Only a shell with job control is sure to wait for it. One that holds the pipe itself, as zsh
    /// and fish do for a function, keeps it running until we have ended.
    pub fn find() -> Option<PipelineLeader> {
        // SAFETY: none of these calls takes a pointer.
        let (group, parent, is_shell) = unsafe {
            let (group, parent) = (libc::getpgrp(), libc::getppid());
            (
                group,
                parent,
                libc::getpgid(parent) != group && libc::getsid(parent) == libc::getsid(0),
            )
        };
        let pipe = read_link("/proc/self/fd/0").ok()?;
        let leader = PipelineLeader { output: format!("/proc/{group}/fd/1").into(), pipe };
        let mut held = read_dir(format!("/proc/{parent}/fd")).ok()?.flatten();
        let is_ours = group.cast_unsigned() == std::process::id();
        (is_shell && !is_ours && !held.any(|fd| leader.is_pipe(&fd.path()))).then_some(leader)
    }

    fn is_pipe(&self, descriptor: &Path) -> bool {
        read_link(descriptor).is_ok_and(|file| file == self.pipe)
    }

    /// Lets go of the pipe, so that the leader ends as it would if we had, and waits for that.
    pub fn wait(&self) {
        let Ok(nothing) = File::open("/dev/null") else { return };
        // SAFETY: descriptor 0 stays open, and ignoring a signal is always valid.
        unsafe {
            libc::signal(libc::SIGINT, libc::SIG_IGN);
            libc::signal(libc::SIGQUIT, libc::SIG_IGN);
            libc::dup2(nothing.as_raw_fd(), 0);
        }
        let mut interval = FIRST_INTERVAL;
        while self.is_pipe(&self.output) {
            std::thread::sleep(interval);
            interval = MAX_INTERVAL.min(interval * 2);
        }
    }
}
