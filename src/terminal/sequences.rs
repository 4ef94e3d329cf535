//! What is written to take the screen over and to give it back.

use std::sync::LazyLock;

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
const MARK_PASTES: &str = "\x1b[?2004h";
const UNMARK_PASTES: &str = "\x1b[?2004l";
/// No style and no scrolling region.
const PLAIN: &str = "\x1b[0m\x1b[r";
const TO_LAST_ROW: &str = "\x1b[999H";

/// All that drawing relies on. It is written with every whole frame, as others may have changed it.
pub static SETTINGS: LazyLock<String> =
    LazyLock::new(|| [PLAIN, &ansi!(Hide, DisableLineWrap), MARK_PASTES, WHEEL_AS_ARROWS].concat());

pub static ENTER: LazyLock<String> =
    LazyLock::new(|| [&ansi!(EnterAlternateScreen), SAVE_WHEEL].concat());

/// Where there is no alternate screen, the prompt comes on the last row, which is cleared for it.
pub static LEAVE: LazyLock<String> = LazyLock::new(|| {
    let rest = ansi!(Clear(ClearType::UntilNewLine), EnableLineWrap, Show, LeaveAlternateScreen);
    [&ansi!(EndSynchronizedUpdate), RESTORE_WHEEL, UNMARK_PASTES, PLAIN, TO_LAST_ROW, &rest]
        .concat()
});
