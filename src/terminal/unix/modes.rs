//! The terminal driver's modes. All here is safe in a signal handler.

use std::io;
use std::os::fd::RawFd;

/// Lines, echo and signal keys: how a shell leaves the terminal for a command.
const COOKED: libc::tcflag_t = libc::ICANON | libc::ECHO | libc::ISIG;
const LOCAL_OFF: libc::tcflag_t = COOKED | libc::IEXTEN;
const INPUT_OFF: libc::tcflag_t =
    libc::IXON | libc::ISTRIP | libc::INLCR | libc::IGNCR | libc::ICRNL;

#[derive(Clone, Copy)]
pub struct Modes(libc::termios);

impl Modes {
    pub fn of(terminal: RawFd) -> io::Result<Modes> {
        // SAFETY: a `termios` is only integers, and `tcgetattr` writes one.
        unsafe {
            let mut modes = std::mem::zeroed();
            match libc::tcgetattr(terminal, &mut modes) {
                0 => Ok(Modes(modes)),
                _ => Err(io::Error::last_os_error()),
            }
        }
    }

    pub fn apply(&self, terminal: RawFd) -> io::Result<()> {
        // SAFETY: `tcsetattr` reads one `termios`.
        match unsafe { libc::tcsetattr(terminal, libc::TCSANOW, &self.0) } {
            0 => Ok(()),
            _ => Err(io::Error::last_os_error()),
        }
    }

    /// Every key at once and unchanged. Output is left as it is, for others who write meanwhile.
    pub fn raw(mut self) -> Modes {
        self.0.c_lflag &= !LOCAL_OFF;
        self.0.c_iflag &= !INPUT_OFF;
        (self.0.c_cc[libc::VMIN], self.0.c_cc[libc::VTIME]) = (1, 0);
        self
    }

    pub fn is_raw(&self) -> bool {
        self.0.c_lflag & LOCAL_OFF == 0
            && self.0.c_iflag & INPUT_OFF == 0
            && self.0.c_cc[libc::VMIN] == 1
    }

    pub fn is_cooked(&self) -> bool {
        self.0.c_lflag & COOKED == COOKED
    }
}

/// True also of a terminal that does not control this process, since no job control applies there.
pub fn is_foreground(terminal: RawFd) -> bool {
    // SAFETY: neither call takes a pointer.
    let (foreground, ours) = unsafe { (libc::tcgetpgrp(terminal), libc::getpgrp()) };
    foreground == ours || foreground < 0
}
