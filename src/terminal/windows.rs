//! The terminal device on Windows: the console, asked to send keys as a Unix terminal does.

use std::fs::{File, OpenOptions};
use std::io::{self, Write};
use std::os::windows::io::AsRawHandle;
use std::sync::Mutex;
use std::time::Duration;

use windows_sys::Win32::Foundation::{WAIT_FAILED, WAIT_OBJECT_0};
use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_PIPE, GetFileType};
use windows_sys::Win32::System::Console::{
    GetConsoleMode, GetNumberOfConsoleInputEvents, INPUT_RECORD, KEY_EVENT, ReadConsoleInputW,
    SetConsoleMode,
};
use windows_sys::Win32::System::Threading::WaitForSingleObject;

use super::device::TerminalStatus;
use super::held_output::HELD;
use super::input::console::{self, KeyRecord, Translator};
use super::sequences::{ENTER, leave};
use crate::panics::lock;

/// Whether a viewer has the console.
static IS_ACQUIRED: Mutex<bool> = Mutex::new(false);

/// Runs `work` if a viewer has the console, which is not restored meanwhile.
pub fn while_acquired<T>(work: impl FnOnce() -> T) -> Option<T> {
    let is_acquired = lock(&IS_ACQUIRED);
    is_acquired.then(work)
}

/// The console's input modes while we hold it.
#[derive(Clone, Copy)]
struct InputModes {
    found: u32,
    raw: u32,
}

/// The open console.
pub struct Device {
    input: File,
    modes: Mutex<Option<InputModes>>,
    translator: Mutex<Translator>,
}

fn checked(result: i32) -> io::Result<()> {
    if result == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

fn console_mode(console: &impl AsRawHandle) -> io::Result<u32> {
    let mut mode = 0;
    // SAFETY: the call writes one integer through the pointer.
    checked(unsafe { GetConsoleMode(console.as_raw_handle(), &mut mode) }).map(|()| mode)
}

/// The standard library writes to a console in UTF-16, whatever its code page.
fn send(text: &str) -> io::Result<()> {
    io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush())
}

impl Device {
    pub fn open() -> Option<Device> {
        // mintty's pipes pass for terminals, but its keys never reach the console.
        console_mode(&io::stdout()).ok()?;
        let input = OpenOptions::new().read(true).write(true).open("CONIN$").ok()?;
        Some(Device { input, modes: Mutex::default(), translator: Mutex::default() })
    }

    pub fn await_foreground(&self) -> io::Result<()> {
        Ok(())
    }

    fn set_mode(&self, mode: u32) -> io::Result<()> {
        // SAFETY: the call takes no pointers.
        checked(unsafe { SetConsoleMode(self.input.as_raw_handle(), mode) })
    }

    pub fn acquire(&self) -> io::Result<TerminalStatus> {
        let (mut modes, now) = (lock(&self.modes), console_mode(&self.input)?);
        if modes.is_some_and(|modes| modes.raw == now) {
            return Ok(TerminalStatus::Unchanged);
        }
        crossterm::ansi_support::supports_ansi();
        let (found, sequence) = modes.map_or((now, ENTER.as_str()), |modes| (modes.found, ""));
        let [best, plain] = console::raw_modes(found);
        self.set_mode(best).or_else(|_| self.set_mode(plain))?;
        *modes = Some(InputModes { found, raw: console_mode(&self.input).unwrap_or(best) });
        *lock(&IS_ACQUIRED) = true;
        send(sequence).map(|()| {
            if sequence.is_empty() { TerminalStatus::ModesReset } else { TerminalStatus::Entered }
        })
    }

    /// The console is read by events, and what follows a key that quits is not kept.
    pub fn has_typeahead(&self) -> bool {
        false
    }

    pub fn has_keyboard(&self) -> bool {
        true
    }

    pub fn restore(&self) {
        if let Some(modes) = lock(&self.modes).take() {
            let mut is_acquired = lock(&IS_ACQUIRED);
            *is_acquired = false;
            let mut output = Vec::new();
            let _ = leave(&mut output).and_then(|()| lock(&HELD).flush(&mut output));
            // A console that has gone needs no restoring.
            let _ = send(&String::from_utf8_lossy(&output));
            let _ = self.set_mode(modes.found);
        }
    }

    /// Node puts back no modes here.
    pub fn outlast_pipeline(&self) {}

    pub fn write(&self, text: &str) -> io::Result<()> {
        send(text)
    }

    pub fn read(&self, wait: Duration) -> io::Result<Vec<u8>> {
        let (input, mut bytes) = (self.input.as_raw_handle(), Vec::new());
        // SAFETY: the call takes no pointers.
        match unsafe { WaitForSingleObject(input, wait.as_micros().div_ceil(1000) as u32) } {
            WAIT_OBJECT_0 => {}
            WAIT_FAILED => return Err(io::Error::last_os_error()),
            _ => return Ok(bytes),
        }
        let (mut records, mut count) = ([INPUT_RECORD::default(); 256], 0);
        // SAFETY: each call writes one integer, and the second at most as many records as fit.
        unsafe {
            checked(GetNumberOfConsoleInputEvents(input, &mut count))?;
            if count > 0 {
                let room = records.len() as u32;
                checked(ReadConsoleInputW(input, records.as_mut_ptr(), room, &mut count))?;
            }
        }
        let mut translator = lock(&self.translator);
        for record in records[..count as usize].iter().filter_map(key_record) {
            translator.push(record, &mut bytes);
        }
        Ok(bytes)
    }

    pub fn size(&self) -> io::Result<(u16, u16)> {
        crossterm::terminal::size()
    }
}

fn key_record(record: &INPUT_RECORD) -> Option<KeyRecord> {
    // SAFETY: the event's type says which member of the union is set, and any `u16` is valid.
    (u32::from(record.EventType) == KEY_EVENT).then(|| unsafe {
        let key = record.Event.KeyEvent;
        KeyRecord {
            is_down: key.bKeyDown != 0,
            repeats: key.wRepeatCount,
            virtual_key: key.wVirtualKeyCode,
            unit: key.uChar.UnicodeChar,
            modifiers: key.dwControlKeyState,
        }
    })
}

pub fn stdout_size() -> io::Result<(u16, u16)> {
    // Under mintty the console is a hidden one, of another size.
    console_mode(&io::stdout()).and_then(|_| crossterm::terminal::size())
}

/// Windows has no job control.
pub fn suspend_job() {}

pub fn stop_job_for_output() {}

/// A console's Ctrl+C event goes to every process on it, the shell too, so none is sent. The
/// producer ends at its next write.
pub fn interrupt_job() {}

pub fn defer_interrupt() -> impl Sized {}

/// On Windows, Ctrl+C ends printing at once.
pub struct DeferredInterrupt;

impl DeferredInterrupt {
    pub fn new() -> DeferredInterrupt {
        DeferredInterrupt
    }

    pub fn has_come(&self) -> bool {
        false
    }
}

/// Whether standard input is a pipe. Asking the pipe for more would wait for the thread that is
/// reading it.
pub fn has_stdin_writer() -> bool {
    // SAFETY: the call takes no pointers.
    unsafe { GetFileType(io::stdin().as_raw_handle()) == FILE_TYPE_PIPE }
}
