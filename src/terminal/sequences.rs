//! What is written to take the screen over and to give it back.

use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};

use base64::Engine;
use crossterm::cursor::{Hide, Show};
use crossterm::terminal::{
    Clear, ClearType, DisableLineWrap, EnableLineWrap, EndSynchronizedUpdate, EnterAlternateScreen,
    LeaveAlternateScreen,
};

/// The text of crossterm's commands. Their `Display` may act on a Windows console instead.
macro_rules! ansi {
    ($($command:expr),+) => {{
        let mut text = String::new();
        $(let _ = crossterm::Command::write_ansi(&$command, &mut text);)+
        text
    }};
}
pub(super) use ansi;

/// The wheel as arrow keys, which unlike mouse reports leaves selecting text to the terminal.
const WHEEL_AS_ARROWS: &str = "\x1b[?1007h";
const SAVE_WHEEL: &str = "\x1b[?1007s";
const RESTORE_WHEEL: &str = "\x1b[?1007l\x1b[?1007r";
const REPORT_MOUSE: &str = "\x1b[?1000h\x1b[?1006h";
const UNREPORT_MOUSE: &str = "\x1b[?1006l\x1b[?1000l";
const MARK_PASTES: &str = "\x1b[?2004h";
const UNMARK_PASTES: &str = "\x1b[?2004l";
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

/// Where there is no alternate screen, the prompt comes on the last row, which is cleared for it.
pub fn leave() -> &'static str {
    static LEAVE: LazyLock<String> = LazyLock::new(|| {
        let modes = [&ansi!(EndSynchronizedUpdate), RESTORE_WHEEL, UNMARK_PASTES, PLAIN].concat();
        let rest =
            ansi!(Clear(ClearType::UntilNewLine), EnableLineWrap, Show, LeaveAlternateScreen);
        [UNREPORT_MOUSE, &modes, TO_LAST_ROW, &rest].concat()
    });
    &LEAVE[if HAS_MOUSE.load(Ordering::Relaxed) { 0 } else { UNREPORT_MOUSE.len() }..]
}
