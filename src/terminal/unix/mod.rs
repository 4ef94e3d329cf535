//! The terminal device on Unix.

mod guard;
mod interrupt;
mod interrupt_key;
mod job;
mod modes;
mod resize;
mod signals;

use std::ffi::{CStr, OsStr};
use std::fs::{File, OpenOptions};
use std::io::{self, IsTerminal, Read};
use std::os::fd::{AsFd, AsRawFd, OwnedFd, RawFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::Duration;

use super::device::TerminalStatus;
use super::stdout::write_retrying;
use crate::panics::lock;
pub use guard::while_acquired;
pub use interrupt::DeferredInterrupt;
pub use interrupt_key::defer_interrupt;
pub use job::{has_stdin_writer, interrupt_job, stop_job_for_output, suspend_job};
pub use modes::map_enter;
use modes::{Keyboard, Modes};
use resize::ResizeNotifier;

/// The last bytes of `q`, `Q`, `ZZ` and Ctrl+C.
const QUIT_KEYS: &[u8] = b"qQZ\x03";

/// The open terminal: a handle for each direction, and the modes to restore.
pub struct Device {
    /// Non-blocking where it is our own: input that was announced may be gone when we read, taken
    /// by another process or held back by a change of modes.
    input: File,
    /// A handle of our own is blocking whatever the host has done to its standard output.
    output: File,
    /// Those of standard input, output and error that were terminals.
    standard: Vec<RawFd>,
    resize: Option<ResizeNotifier>,
    /// The modes that the terminal is to be left with, once it has been held.
    found: Mutex<Option<Modes>>,
    keyboard: Mutex<Keyboard>,
}

impl Device {
    pub fn open() -> Option<Device> {
        let (input, output) = Device::controlling().or_else(Device::standard)?;
        Some(Device {
            input,
            output,
            standard: (0..3).filter(|&fd| is_terminal(fd)).collect(),
            resize: ResizeNotifier::new(),
            found: Mutex::default(),
            keyboard: Mutex::new(Keyboard::Ours),
        })
    }

    fn controlling() -> Option<(File, File)> {
        let path = Path::new("/dev/tty");
        Some((open_input(path)?, OpenOptions::new().write(true).open(path).ok()?))
    }

    /// For a process that has no controlling terminal.
    fn standard() -> Option<(File, File)> {
        if !io::stdin().is_terminal() {
            return None;
        }
        let shared = || io::stdin().as_fd().try_clone_to_owned().ok().map(File::from);
        let input = stdin_path().and_then(|path| open_input(&path)).or_else(shared)?;
        Some((input, io::stdout().as_fd().try_clone_to_owned().ok()?.into()))
    }

    pub fn await_foreground(&self) -> io::Result<()> {
        // SAFETY: `tcdrain` takes no pointers. It stops a job that is in the background.
        while !self.is_foreground() && unsafe { libc::tcdrain(self.input.as_raw_fd()) } != 0 {
            let error = io::Error::last_os_error();
            if error.kind() != io::ErrorKind::Interrupted {
                return Err(error);
            }
        }
        Ok(())
    }

    fn is_foreground(&self) -> bool {
        modes::is_foreground(self.input.as_raw_fd())
    }

    pub fn acquire(&self) -> io::Result<TerminalStatus> {
        if self.is_foreground() {
            let (input, output) = (self.input.as_raw_fd(), self.output.as_raw_fd());
            let keyboard = Keyboard::detect(input);
            *lock(&self.keyboard) = keyboard;
            return guard::acquire(input, output, keyboard, &mut lock(&self.found));
        }
        guard::restore();
        Ok(TerminalStatus::Background)
    }

    pub fn has_keyboard(&self) -> bool {
        *lock(&self.keyboard) == Keyboard::Ours
    }

    pub fn restore(&self) {
        guard::restore();
        for &fd in self.standard.iter().filter(|&&fd| !is_terminal(fd)) {
            let _ = replace_closed_terminal(fd);
        }
    }

    pub fn outlast_pipeline(&self) {
        let (input, Some(found)) = (self.input.as_raw_fd(), *lock(&self.found)) else { return };
        let Some(leader) = job::PipelineLeader::find() else { return };
        leader.wait();
        if self.is_foreground() && Modes::read(input).is_ok_and(|now| now.is_raw()) {
            let _ = found.apply(input);
        }
    }

    pub fn write(&self, text: &str) -> io::Result<()> {
        guard::while_acquired(|| write_retrying(&self.output, text.as_bytes())).unwrap_or(Ok(()))
    }

    pub fn read(&self, wait: Duration) -> io::Result<Vec<u8>> {
        interrupt_key::caught_or_read(|| self.read_typed(wait))
    }

    fn read_typed(&self, wait: Duration) -> io::Result<Vec<u8>> {
        // A shell reads its line a byte at a time, and we would get some of them.
        if !self.has_keyboard() {
            std::thread::sleep(wait);
            return Ok(Vec::new());
        }
        let fds = [self.input.as_raw_fd()]
            .into_iter()
            .chain(self.resize.as_ref().map(ResizeNotifier::fd));
        let mut watched: Vec<_> =
            fds.map(|fd| libc::pollfd { fd, events: libc::POLLIN, revents: 0 }).collect();
        // Rounded down, the last fraction of a millisecond would be spent spinning.
        let wait = Duration::from_millis(wait.as_micros().div_ceil(1000) as u64);
        let mut bytes = [0; 4096];
        let read = match filedescriptor::poll(&mut watched, Some(wait)) {
            Ok(0) => Ok(0),
            Ok(_) if watched[0].revents == 0 => {
                if let Some(resize) = &self.resize {
                    resize.drain();
                }
                Ok(0)
            }
            Ok(_) => self.read_until_quit_key(&mut bytes),
            Err(filedescriptor::Error::Poll(error) | filedescriptor::Error::Io(error)) => {
                Err(error)
            }
            Err(error) => Err(io::Error::other(error)),
        };
        match read {
            Err(error) if super::stdout::is_transient(&error) => Ok(Vec::new()),
            read => Ok(bytes[..read?].to_vec()),
        }
    }

    /// Reads what is waiting, but nothing past a key that may quit: the rest may be meant for the
    /// shell, and cannot be put back.
    fn read_until_quit_key(&self, bytes: &mut [u8]) -> io::Result<usize> {
        let waiting = self.waiting_bytes().clamp(1, bytes.len());
        let mut len = 0;
        while len < waiting && !bytes[..len].last().is_some_and(|last| QUIT_KEYS.contains(last)) {
            match (&self.input).read(&mut bytes[len..=len]) {
                Ok(1) => len += 1,
                Err(error) if len == 0 => return Err(error),
                _ => break,
            }
        }
        Ok(len)
    }

    fn waiting_bytes(&self) -> usize {
        let mut count: libc::c_int = 0;
        // SAFETY: FIONREAD writes one `int` through the pointer.
        unsafe { libc::ioctl(self.input.as_raw_fd(), libc::FIONREAD, &mut count) };
        count.try_into().unwrap_or(0)
    }

    pub fn has_typeahead(&self) -> bool {
        self.waiting_bytes() > 0
    }

    pub fn size(&self) -> io::Result<(u16, u16)> {
        window_size(self.output.as_raw_fd())
    }
}

fn is_terminal(fd: RawFd) -> bool {
    // SAFETY: `isatty` takes no pointers.
    unsafe { libc::isatty(fd) == 1 }
}

fn open_input(path: &Path) -> Option<File> {
    OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path).ok()
}

fn stdin_path() -> Option<PathBuf> {
    let mut name = [0u8; 256];
    // SAFETY: `ttyname_r` writes no more than the length it is given.
    let error = unsafe { libc::ttyname_r(0, name.as_mut_ptr().cast(), name.len()) };
    if error != 0 {
        return None;
    }
    let name = CStr::from_bytes_until_nul(&name).ok()?;
    Some(OsStr::from_bytes(name.to_bytes()).into())
}

/// As Node exits it sets the modes of the terminal it started on, and aborts if that is closed.
/// It passes over a descriptor that has become another file.
fn replace_closed_terminal(fd: RawFd) -> io::Result<()> {
    let nothing: OwnedFd = match fd {
        // An event loop can watch a pipe at its end, and cannot watch /dev/null.
        0 => io::pipe()?.0.into(),
        _ => OpenOptions::new().write(true).open("/dev/null")?.into(),
    };
    // SAFETY: `fd` stays open, so whoever owns it still has a valid descriptor.
    unsafe { libc::dup2(nothing.as_raw_fd(), fd) };
    Ok(())
}

pub fn stdout_size() -> io::Result<(u16, u16)> {
    window_size(libc::STDOUT_FILENO)
}

fn window_size(terminal: RawFd) -> io::Result<(u16, u16)> {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: TIOCGWINSZ writes one `winsize` through the pointer.
    if unsafe { libc::ioctl(terminal, libc::TIOCGWINSZ, &mut size) } != 0 {
        return Err(io::Error::last_os_error());
    }
    Ok((size.ws_col, size.ws_row))
}
