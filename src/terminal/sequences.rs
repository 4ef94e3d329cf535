//! What is written to take the screen over and to give it back.

use std::io::{self, Write};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use base64::Engine;
use crossterm::cursor::Hide;
use crossterm::terminal::{DisableLineWrap, EnterAlternateScreen};

use super::queries;
use super::row::ERASE_REST;

/// The text of crossterm's commands. Their `Display` may act on a Windows console instead.
macro_rules! ansi {
    ($($command:expr),+) => {{
        let mut text = String::new();
        $(let _ = crossterm::Command::write_ansi(&$command, &mut text);)+
        text
    }};
}
pub(super) use ansi;

/// A DEC private mode that a viewer changes.
pub struct Mode {
    pub number: u32,
    /// How it is left if the terminal does not say how it was. `None` leaves it as it is.
    usual: Option<bool>,
    /// Whether it changes only for a viewer that wants mouse reports.
    is_mouse: bool,
}

/// Turning one kind of mouse tracking off turns off all, so the host's kinds follow ours.
pub const MODES: [Mode; 8] = [
    // Line wrap, the cursor and bracketed paste.
    Mode { number: 7, usual: Some(true), is_mouse: false },
    Mode { number: 25, usual: Some(true), is_mouse: false },
    Mode { number: 2004, usual: Some(false), is_mouse: false },
    // The wheel as arrow keys. Alacritty and Windows Terminal start with it on, and xterm with it off.
    Mode { number: 1007, usual: None, is_mouse: false },
    Mode { number: 1006, usual: Some(false), is_mouse: true },
    Mode { number: 1000, usual: Some(false), is_mouse: true },
    Mode { number: 1002, usual: None, is_mouse: true },
    Mode { number: 1003, usual: None, is_mouse: true },
];

/// The wheel as arrow keys, which unlike mouse reports leaves selecting text to the terminal.
const WHEEL_AS_ARROWS: &str = "\x1b[?1007h";
/// These two serve a terminal that can save a mode and has not been asked for it.
const SAVE_WHEEL: &str = "\x1b[?1007s";
const RESTORE_WHEEL: &str = "\x1b[?1007r";
const REPORT_MOUSE: &str = "\x1b[?1000h\x1b[?1006h";
const MARK_PASTES: &str = "\x1b[?2004h";
const END_FRAME: &str = "\x1b[?2026l";
const LEAVE_ALTERNATE_SCREEN: &str = "\x1b[?1049l";
/// No style and no scrolling region.
const PLAIN: &str = "\x1b[0m\x1b[r";
const TO_LAST_ROW: &str = "\x1b[999H";

/// Whether the viewer that has the terminal wants mouse reports. There is one at a time.
static HAS_MOUSE: AtomicBool = AtomicBool::new(false);

/// To be said before the terminal is entered.
pub fn want_mouse(is_wanted: bool) {
    HAS_MOUSE.store(is_wanted, Ordering::Relaxed);
}

/// All that drawing relies on. It is written with every whole frame, as others may have changed it.
pub fn settings() -> String {
    let mouse = if HAS_MOUSE.load(Ordering::Relaxed) { REPORT_MOUSE } else { "" };
    [PLAIN, &ansi!(Hide, DisableLineWrap), MARK_PASTES, WHEEL_AS_ARROWS, mouse].concat()
}

/// OSC 52.
pub fn copy(text: &str) -> String {
    format!("\x1b]52;c;{}\x07", base64::engine::general_purpose::STANDARD.encode(text))
}

pub static ENTER: LazyLock<String> =
    LazyLock::new(|| [&ansi!(EnterAlternateScreen), SAVE_WHEEL].concat());

/// Writes what gives the screen back and leaves each mode as it was found. It allocates nothing.
pub fn leave(mut out: impl Write) -> io::Result<()> {
    let mut text = io::Cursor::new([0; 256]);
    // Where there is no alternate screen, the prompt comes on the last row, which is cleared for it.
    write!(text, "{END_FRAME}{RESTORE_WHEEL}{PLAIN}{TO_LAST_ROW}{ERASE_REST}")?;
    for (index, mode) in MODES.iter().enumerate() {
        let is_set = match (queries::was_set(index), mode.usual) {
            _ if mode.is_mouse && !HAS_MOUSE.load(Ordering::Relaxed) => continue,
            // It was not ours, and resetting it would turn off the tracking that was just set.
            (Some(false), None) if mode.is_mouse => continue,
            (Some(is_set), _) | (None, Some(is_set)) => is_set,
            (None, None) => continue,
        };
        write!(text, "\x1b[?{}{}", mode.number, if is_set { 'h' } else { 'l' })?;
    }
    write!(text, "{LEAVE_ALTERNATE_SCREEN}")?;
    out.write_all(&text.get_ref()[..text.position() as usize])
}
