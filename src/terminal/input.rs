//! crossterm's key events as the viewer's keys.

use crossterm::event::{KeyCode, KeyEvent, KeyEventKind, KeyModifiers};

use crate::viewer::Key;

/// Esc and a key typed right after it arrive as Alt and that key, and count as both.
pub fn keys(event: KeyEvent) -> impl Iterator<Item = Key> {
    let (has_ctrl, has_alt) = (
        event.modifiers.contains(KeyModifiers::CONTROL),
        event.modifiers.contains(KeyModifiers::ALT),
    );
    // Windows reports AltGr, which types `[` or `#` on many keyboards, as Ctrl and Alt.
    let is_alt_gr = cfg!(windows) && has_ctrl && has_alt;
    let key = match event.code {
        _ if event.kind == KeyEventKind::Release => None,
        KeyCode::Char(c) if has_ctrl && !is_alt_gr => Some(match c.to_ascii_lowercase() {
            'h' => Key::Backspace,
            'j' => Key::Enter,
            letter => Key::Ctrl(letter),
        }),
        KeyCode::Char(c) => Some(Key::Char(c)),
        KeyCode::Up => Some(Key::Up),
        KeyCode::Down => Some(Key::Down),
        KeyCode::Left => Some(Key::Left),
        KeyCode::Right => Some(Key::Right),
        KeyCode::PageUp => Some(Key::PageUp),
        KeyCode::PageDown => Some(Key::PageDown),
        KeyCode::Home => Some(Key::Home),
        KeyCode::End => Some(Key::End),
        KeyCode::Enter => Some(Key::Enter),
        KeyCode::Tab => Some(Key::Tab),
        KeyCode::BackTab => Some(Key::BackTab),
        KeyCode::Backspace => Some(Key::Backspace),
        KeyCode::Delete => Some(Key::Delete),
        KeyCode::Insert => Some(Key::Insert),
        KeyCode::Esc => Some(Key::Esc),
        KeyCode::F(number) => Some(Key::Function(number)),
        _ => None,
    };
    let escape = (has_alt && !is_alt_gr && matches!(key, Some(Key::Char(_)))).then_some(Key::Esc);
    escape.into_iter().chain(key)
}
