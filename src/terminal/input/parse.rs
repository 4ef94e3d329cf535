//! The grammar of what terminals send: keys in their several dialects, mouse reports and replies.

use crate::terminal::queries::Reply;
use crate::text::theme::Rgb;
use crate::viewer::Key;

pub const ESC: u8 = 0x1b;
/// Far beyond any key or report.
const MAX_SEQUENCE_BYTES: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    Key(Key),
    /// One notch, named by the arrow that scrolls the same way.
    Wheel(Key),
    PasteStart,
    /// A string that answers some program's question, such as for the background colour.
    ReplyStart,
    Reply(Reply),
    Unknown,
}

/// The token that `bytes` start with and its length, or `None` if more bytes must decide.
pub fn token(bytes: &[u8]) -> Option<(Token, usize)> {
    match *bytes {
        [] | [ESC] | [ESC, b'[' | b'O' | b']' | b'P' | b'_'] | [ESC, b'[', b'['] => None,
        // The Linux console's F1 to F5.
        [ESC, b'[', b'[', letter @ b'A'..=b'E', ..] => {
            Some((Token::Key(Key::Function(letter - b'A' + 1)), 4))
        }
        // The oldest kind of mouse report: a button and two coordinates follow.
        [ESC, b'[', b'M', button, _, _, ..] => Some((mouse(button.wrapping_sub(32).into()), 6)),
        [ESC, b'[', b'M', ..] => None,
        [ESC, b'[', ..] | [ESC, b'O', b'0'..=b'~' | b' ', ..] => sequence(bytes),
        [ESC, b']', b'0'..=b'9', ..]
        | [ESC, b'P', b'0'..=b'9' | b'>' | b'!', ..]
        | [ESC, b'_', b'G', ..] => Some((Token::ReplyStart, 2)),
        // Alt and a key arrive as Esc and that key, and count as both.
        [byte @ ..0x80, ..] => Some((Token::Key(key_for_char(byte.into())), 1)),
        _ => character(&bytes[..bytes.len().min(4)]),
    }
}

fn character(bytes: &[u8]) -> Option<(Token, usize)> {
    match bytes.utf8_chunks().next()?.valid().chars().next() {
        Some(c) if c.is_control() => Some((Token::Unknown, c.len_utf8())),
        Some(c) => Some((Token::Key(Key::Char(c)), c.len_utf8())),
        None => Some((Token::Unknown, str::from_utf8(bytes).err()?.error_len()?)),
    }
}

pub fn key_for_char(c: char) -> Key {
    match c {
        '\r' | '\n' => Key::Enter,
        '\t' => Key::Tab,
        '\x08' | '\x7f' => Key::Backspace,
        '\x1b' => Key::Esc,
        '\0' => Key::Ctrl(' '),
        ..' ' => Key::Ctrl(char::from(c as u8 + 0x40).to_ascii_lowercase()),
        _ => Key::Char(c),
    }
}

/// `bytes` start with CSI or SS3.
fn sequence(bytes: &[u8]) -> Option<(Token, usize)> {
    let body = &bytes[2..];
    // rxvt ends a key in `$` where Shift is held. In replies it comes before the end.
    let is_rxvt = |at: usize| body[at] == b'$' && body[..at].iter().all(u8::is_ascii_digit);
    let is_end = |&at: &usize| !(b' '..b'@').contains(&body[at]) || is_rxvt(at);
    let Some(end) = (0..body.len().min(MAX_SEQUENCE_BYTES)).find(is_end) else {
        return (body.len() >= MAX_SEQUENCE_BYTES)
            .then_some((Token::Unknown, 2 + MAX_SEQUENCE_BYTES));
    };
    // A byte that has no place in a sequence, such as Ctrl+C, breaks it off and is a key itself.
    if !body[end].is_ascii_graphic() {
        return Some((Token::Unknown, 2 + end));
    }
    let parameters = str::from_utf8(&body[..end]).unwrap_or_default();
    let token = match bytes[1] {
        b'O' => keypad(body[end]).or(lettered(body[end])).map(Token::Key),
        _ => control(parameters, body[end]),
    };
    Some((token.unwrap_or(Token::Unknown), 2 + end + 1))
}

/// Modifiers are ignored, but for Ctrl with a character.
fn control(parameters: &str, last: u8) -> Option<Token> {
    if let Some(parameters) = parameters.strip_prefix('?') {
        return reply(parameters, last).map(Token::Reply);
    }
    let mut numbers = parameters.trim_start_matches('<').split(';').map(|n| n.parse::<u32>().ok());
    let (first, second) = (numbers.next().flatten(), numbers.next().flatten());
    let key = match (last, first) {
        (b'M', Some(button)) if parameters.starts_with('<') => return Some(mouse(button)),
        (b'~', Some(200)) => return Some(Token::PasteStart),
        (b'~' | b'^' | b'$' | b'@', Some(number)) => numbered(number),
        (b'u', Some(code)) => match char::from_u32(code)? {
            c @ 'a'..='z' if second == Some(5) => Some(key_for_char(char::from(c as u8 - 0x60))),
            c => c.is_ascii().then(|| key_for_char(c)),
        },
        // A report of the cursor's position looks like F3 with modifiers.
        (b'R', _) => None,
        _ if parameters.is_empty() || first == Some(1) => lettered(last),
        _ => None,
    };
    key.map(Token::Key)
}

fn reply(parameters: &str, last: u8) -> Option<Reply> {
    match last {
        b'c' => Some(Reply::DeviceAttributes),
        b'y' => {
            let (number, value) = parameters.strip_suffix('$')?.split_once(';')?;
            Some(Reply::Mode { number: number.parse().ok()?, value: value.parse().ok()? })
        }
        _ => None,
    }
}

/// Reads the string that follows a [`Token::ReplyStart`].
pub fn string_reply(text: &[u8]) -> Option<Reply> {
    Rgb::from_x11(str::from_utf8(text).ok()?.strip_prefix("11;")?).map(Reply::Background)
}

fn lettered(letter: u8) -> Option<Key> {
    Some(match letter {
        b'A' => Key::Up,
        b'B' => Key::Down,
        b'C' => Key::Right,
        b'D' => Key::Left,
        b'F' => Key::End,
        b'H' => Key::Home,
        b'P'..=b'S' => Key::Function(letter - b'P' + 1),
        b'Z' => Key::BackTab,
        _ => return None,
    })
}

fn numbered(number: u32) -> Option<Key> {
    const FUNCTION_KEYS: [u32; 20] =
        [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24, 25, 26, 28, 29, 31, 32, 33, 34];
    Some(match number {
        1 | 7 => Key::Home,
        2 => Key::Insert,
        3 => Key::Delete,
        4 | 8 => Key::End,
        5 => Key::PageUp,
        6 => Key::PageDown,
        _ => Key::Function(FUNCTION_KEYS.iter().position(|&known| known == number)? as u8 + 1),
    })
}

/// The keypad, where some program has left it in application mode.
fn keypad(letter: u8) -> Option<Key> {
    matches!(letter, b'M' | b'j'..=b'y').then(|| key_for_char(char::from(letter - 0x40)))
}

fn mouse(button: u32) -> Token {
    const MODIFIERS: u32 = 4 | 8 | 16;
    match button & !MODIFIERS {
        64 => Token::Wheel(Key::Up),
        65 => Token::Wheel(Key::Down),
        _ => Token::Unknown,
    }
}
