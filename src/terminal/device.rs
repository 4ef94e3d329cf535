//! The terminal device, and the guard that restores it.

use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;

use crossterm::terminal::{disable_raw_mode, enable_raw_mode};

use super::stdout::write_patiently;
use crate::panics::lock;
use crate::viewer::Size;

/// The alternate screen; no cursor; no wrapping at the edge; marked pastes; and the wheel as arrow
/// keys, which unlike mouse reports leaves selecting text to the terminal.
const ENTER: &str = "\x1b[?1049h\x1b[?25l\x1b[?7l\x1b[?2004h\x1b[?1007s\x1b[?1007h";
const LEAVE: &str = "\x1b[?1007l\x1b[?1007r\x1b[?2004l\x1b[?7h\x1b[0m\x1b[?25h\x1b[?1049l";
/// For a terminal that does not know its size.
const FALLBACK_SIZE: Size = Size { columns: 80, rows: 24 };

#[derive(Clone, Copy, PartialEq)]
enum State {
    Outside,
    Entered,
    /// Given back for good: nothing more may be written.
    Released,
}

/// Any thread may call [`Terminal::release`] at any time, also while another is drawing.
pub struct Terminal {
    output: File,
    state: Mutex<State>,
}

impl Terminal {
    /// `None` if there is nowhere to draw or nowhere to take keys from.
    pub fn open() -> Option<Terminal> {
        if !io::stdout().is_terminal()
            || std::env::var_os("TERM").is_some_and(|name| name == "dumb")
        {
            return None;
        }
        // A handle of our own is blocking whatever the host has done to its standard output.
        let name = if cfg!(windows) { "CONOUT$" } else { "/dev/tty" };
        let own = OpenOptions::new().read(true).write(true).open(name).ok();
        #[cfg(unix)]
        let own = own.or_else(|| {
            let shared = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().ok();
            shared.filter(|_| io::stdin().is_terminal()).map(File::from)
        });
        Some(Terminal { output: own?, state: Mutex::new(State::Outside) })
    }

    pub fn enter(&self) -> io::Result<()> {
        let mut state = lock(&self.state);
        if *state == State::Outside {
            #[cfg(windows)]
            crossterm::ansi_support::supports_ansi();
            enable_raw_mode()?;
            *state = State::Entered;
            self.send(ENTER)?;
        }
        Ok(())
    }

    /// Restores the terminal until the next [`Terminal::enter`].
    pub fn leave(&self) {
        self.restore(State::Outside);
    }

    pub fn release(&self) {
        self.restore(State::Released);
    }

    fn restore(&self, next: State) {
        let mut state = lock(&self.state);
        if *state == State::Entered {
            // A terminal that has gone needs no restoring.
            let _ = self.send(LEAVE);
            let _ = disable_raw_mode();
        }
        if *state != State::Released {
            *state = next;
        }
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        let state = lock(&self.state);
        if *state == State::Entered { self.send(text) } else { Ok(()) }
    }

    fn send(&self, text: &str) -> io::Result<()> {
        if cfg!(windows) {
            // The standard library writes to a console in UTF-16, whatever its code page.
            return io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush());
        }
        write_patiently(&self.output, text.as_bytes())
    }

    /// Fails once the terminal is closed. That is how a hang-up is noticed: `poll(2)` is unreliable
    /// on terminals on macOS.
    pub fn size(&self) -> io::Result<Size> {
        size_of(&self.output)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.release();
    }
}

/// `None` if standard output is no terminal.
pub fn stdout_size() -> Option<Size> {
    io::stdout().is_terminal().then(|| size_of(&io::stdout()).unwrap_or(FALLBACK_SIZE))
}

#[cfg(unix)]
fn size_of(terminal: &impl std::os::fd::AsRawFd) -> io::Result<Size> {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: TIOCGWINSZ writes one `winsize` through the pointer.
    if unsafe { libc::ioctl(terminal.as_raw_fd(), libc::TIOCGWINSZ, &mut size) } != 0 {
        return Err(io::Error::last_os_error());
    }
    Ok(known_size(size.ws_col, size.ws_row))
}

#[cfg(not(unix))]
fn size_of<T>(_: &T) -> io::Result<Size> {
    crossterm::terminal::size().map(|(columns, rows)| known_size(columns, rows))
}

fn known_size(columns: u16, rows: u16) -> Size {
    if columns == 0 || rows == 0 {
        FALLBACK_SIZE
    } else {
        Size { columns: columns.into(), rows: rows.into() }
    }
}
