//! The terminal, and the guard that restores it. What differs between systems is in `system`.

use std::io::{self, IsTerminal};
use std::sync::Mutex;
use std::time::Duration;

use super::sequences;
use super::system::{self, Device};
use crate::panics::lock;
use crate::viewer::Size;

/// For a terminal that does not know its size.
const FALLBACK_SIZE: Size = Size { columns: 80, rows: 24 };

#[derive(Clone, Copy, PartialEq)]
enum State {
    Outside,
    Entered,
    /// Given back for good: nothing more may be written.
    Released,
}

/// What [`Terminal::acquire`] found.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TerminalStatus {
    /// It is still as the viewer set it.
    Unchanged,
    /// Someone else had the terminal, so the screen may show anything.
    Entered,
    /// Another process had changed its modes, and may have written to it too.
    ModesReset,
    /// The job is in the background, and may neither draw nor read.
    #[cfg_attr(windows, expect(dead_code, reason = "Windows has no job control"))]
    Background,
}

/// The terminal that a viewer draws on and reads keys from.
///
/// Any thread may call [`Terminal::release`] at any time, also while another is drawing.
/// A process enters one `Terminal` at a time.
pub struct Terminal {
    device: Device,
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
        Some(Terminal { device: Device::open()?, state: Mutex::new(State::Outside) })
    }

    /// Takes the terminal over, once the job is in the foreground.
    pub fn enter(&self) -> io::Result<()> {
        self.await_foreground()?;
        self.acquire().map(drop)
    }

    /// Takes the terminal over, or makes sure that it is still as we set it. Nothing announces a
    /// change: any process may set the modes, and every Node does as it exits.
    pub fn acquire(&self) -> io::Result<TerminalStatus> {
        let mut state = lock(&self.state);
        if *state == State::Released {
            return Ok(TerminalStatus::Unchanged);
        }
        *state = State::Entered;
        let status = self.device.acquire()?;
        match status {
            TerminalStatus::Entered => {
                log::debug!(
                    "terminal: raw mode, alternate screen and {:?} set",
                    sequences::settings()
                )
            }
            TerminalStatus::ModesReset => {
                log::debug!("terminal: modes had changed; raw mode set again")
            }
            TerminalStatus::Unchanged | TerminalStatus::Background => {}
        }
        Ok(status)
    }

    /// Restores the terminal until the next [`Terminal::acquire`].
    pub fn leave(&self) {
        self.restore_as(State::Outside);
    }

    /// Restores the terminal for good.
    pub fn release(&self) {
        self.restore_as(State::Released);
    }

    fn restore_as(&self, next: State) {
        let mut state = lock(&self.state);
        if *state == State::Entered {
            self.device.restore();
            if log::log_enabled!(log::Level::Debug) {
                let mut sent = Vec::new();
                let _ = sequences::leave(&mut sent);
                log::debug!("terminal: restored with {:?}", String::from_utf8_lossy(&sent));
            }
        }
        if *state != State::Released {
            *state = next;
        }
    }

    /// A Node that starts while we hold the terminal puts our modes back as it exits, also after we
    /// have left. So this waits for the producer, if the shell does too, and restores them once more.
    /// For a process that is about to end, and has released the terminal.
    pub(super) fn outlast_pipeline(&self) {
        self.device.outlast_pipeline();
    }

    /// Stops a job that is in the background until it is fetched. Fails if no shell is left to do that.
    pub fn await_foreground(&self) -> io::Result<()> {
        self.device.await_foreground()
    }

    /// False while another process waits in a read, and so would get the replies to any question.
    pub(super) fn has_keyboard(&self) -> bool {
        self.device.has_keyboard()
    }

    /// Whether keys are waiting to be read. Replies to a question would queue up behind them.
    pub(super) fn has_typeahead(&self) -> bool {
        self.device.has_typeahead()
    }

    /// Writes nothing while the terminal is not ours.
    pub fn write(&self, text: &str) -> io::Result<()> {
        let state = lock(&self.state);
        if *state == State::Entered { self.device.write(text) } else { Ok(()) }
    }

    /// What the terminal has sent, as soon as there is any. It may give up before `wait` is over,
    /// and never blocks beyond it.
    pub(super) fn read(&self, wait: Duration) -> io::Result<Vec<u8>> {
        self.device.read(wait)
    }

    /// Fails once the terminal is closed. That is how a hang-up is noticed: `poll(2)` is unreliable
    /// on terminals on macOS.
    pub fn size(&self) -> io::Result<Size> {
        self.device.size().map(known_size)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.release();
    }
}

/// `None` if standard output is no terminal.
pub fn stdout_size() -> Option<Size> {
    io::stdout().is_terminal().then(|| system::stdout_size().map_or(FALLBACK_SIZE, known_size))
}

fn known_size((columns, rows): (u16, u16)) -> Size {
    if columns == 0 || rows == 0 {
        FALLBACK_SIZE
    } else {
        Size { columns: columns.into(), rows: rows.into() }
    }
}
