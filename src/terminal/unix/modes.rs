//! The terminal driver's modes. Every function here is safe in a signal handler.

use std::io;
use std::os::fd::RawFd;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// Lines, echo and signal keys: how a shell leaves the terminal for a command.
const COOKED: libc::tcflag_t = libc::ICANON | libc::ECHO | libc::ISIG;
const LOCAL_OFF: libc::tcflag_t = COOKED | libc::IEXTEN;
const INPUT_OFF: libc::tcflag_t =
    libc::IXON | libc::ISTRIP | libc::INLCR | libc::IGNCR | libc::ICRNL;

static MAPS_ENTER: AtomicBool = AtomicBool::new(false);

/// Makes raw mode turn Enter into a line feed, so that a line which the viewer leaves unread is
/// whole for a shell that has no line editor.
pub fn map_enter() {
    MAPS_ENTER.store(true, Relaxed);
}

/// Who gets what is typed.
#[derive(Clone, Copy, PartialEq)]
pub enum Keyboard {
    Ours,
    /// Another process waits in a read, and takes every key. Only the driver can then act on
    /// Ctrl+C, and Enter must end that process's line.
    Taken,
}

impl Keyboard {
    /// On Linux, even a read of nothing would have to wait for another. Elsewhere it tells nothing.
    pub fn detect(nonblocking: RawFd) -> Keyboard {
        // SAFETY: a read of no bytes writes none.
        let is_refused = unsafe { libc::read(nonblocking, [0u8].as_mut_ptr().cast(), 0) } < 0;
        if is_refused && errno::errno().0 == libc::EAGAIN {
            Keyboard::Taken
        } else {
            Keyboard::Ours
        }
    }
}

/// The settings of the terminal driver, as `stty` shows them.
#[derive(Clone, Copy)]
pub struct Modes(libc::termios);

impl Modes {
    pub fn read(terminal: RawFd) -> io::Result<Modes> {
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
    pub fn raw(mut self, keyboard: Keyboard) -> Modes {
        self.0.c_lflag &= !LOCAL_OFF;
        self.0.c_iflag &= !INPUT_OFF;
        if keyboard == Keyboard::Taken {
            self.0.c_lflag |= libc::ISIG;
        }
        if keyboard == Keyboard::Taken || MAPS_ENTER.load(Relaxed) {
            self.0.c_iflag |= libc::ICRNL;
        }
        self.0.c_cc[libc::VMIN] = 1;
        self.0.c_cc[libc::VTIME] = 0;
        self
    }

    pub fn is_raw_for(&self, keyboard: Keyboard) -> bool {
        let set = |Modes(modes): Modes| (modes.c_lflag, modes.c_iflag, modes.c_cc[libc::VMIN]);
        set(*self) == set(self.raw(keyboard))
    }

    pub fn is_raw(&self) -> bool {
        self.is_raw_for(Keyboard::Ours) || self.is_raw_for(Keyboard::Taken)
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
