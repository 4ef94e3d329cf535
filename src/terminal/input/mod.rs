//! The terminal's bytes, and the pauses between them, as keys and pastes.
//!
//! crossterm's reader is not used: it blocks on bytes that make no event, and takes an Esc at the
//! end of a read for the key.

#[cfg(any(windows, test))]
pub mod console;
mod parse;
#[cfg(test)]
mod tests;

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::queries::Reply;
use crate::viewer::Key;
use parse::{ESC, Token};

/// How long Esc, or Alt and a key, may still turn out to start a sequence.
const KEY_WAIT: Duration = Duration::from_millis(40);
/// How long the rest of what is surely no key may take.
const REST_WAIT: Duration = Duration::from_millis(500);
/// More than any string that is understood.
const MAX_REPLY_BYTES: usize = 64;
const PASTE_END: &[u8] = b"\x1b[201~";

/// Something that the reader did.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    Key(Key),
    /// One notch, named by the arrow that scrolls the same way.
    Wheel(Key),
    Paste(String),
}

#[derive(Default)]
enum State {
    #[default]
    Keys,
    Paste(Vec<u8>),
    /// In a string that answers a question, with its first bytes.
    Reply(Vec<u8>),
}

/// The state machine that turns bytes into events. Whatever it is fed, a pause of `REST_WAIT` brings it back to reading keys.
#[derive(Default)]
pub struct Decoder {
    state: State,
    undecided: Vec<u8>,
    /// When to stop waiting for the rest of something.
    deadline: Option<Instant>,
    /// When an Esc was taken for the key, if nothing has come since.
    escaped_at: Option<Instant>,
    events: VecDeque<(Event, Vec<u8>)>,
    replies: VecDeque<Reply>,
}

impl Decoder {
    /// The next event, with the bytes that were typed for it. A mouse report or a reply is not typed.
    pub fn next_event(&mut self) -> Option<(Event, Vec<u8>)> {
        self.events.pop_front()
    }

    pub fn next_reply(&mut self) -> Option<Reply> {
        self.replies.pop_front()
    }

    /// When [`Decoder::feed`] should be called at the latest.
    pub fn deadline(&self) -> Option<Instant> {
        self.deadline
    }

    /// Takes what a read gave. Only an empty read can time out, so being late to read splits nothing.
    pub fn feed(&mut self, bytes: &[u8], now: Instant) {
        if bytes.is_empty() {
            if self.deadline.take_if(|deadline| now >= *deadline).is_some() {
                self.stop_waiting(now);
            }
            return;
        }
        let mut all = std::mem::take(&mut self.undecided);
        if self.escaped_at.take().is_some_and(|at| now - at < REST_WAIT)
            && is_key_without_esc(bytes)
        {
            all.push(ESC);
        }
        all.extend(bytes);
        let mut rest = &all[..];
        while let Some(taken) = self.take(rest) {
            rest = &rest[taken..];
        }
        self.deadline = match (&self.state, rest) {
            (State::Keys, []) => None,
            (State::Keys, [ESC] | [ESC, _]) => Some(now + KEY_WAIT),
            _ => Some(now + REST_WAIT),
        };
        self.undecided = rest.to_vec();
    }

    /// How many of `bytes` were used; `None` if more are needed.
    fn take(&mut self, bytes: &[u8]) -> Option<usize> {
        match &mut self.state {
            State::Keys => {
                let (token, len) = parse::token(bytes)?;
                match token {
                    Token::Key(key) => {
                        self.events.push_back((Event::Key(key), bytes[..len].into()))
                    }
                    Token::Wheel(arrow) => self.events.push_back((Event::Wheel(arrow), Vec::new())),
                    Token::PasteStart => self.state = State::Paste(Vec::new()),
                    Token::ReplyStart => self.state = State::Reply(Vec::new()),
                    Token::Reply(reply) => self.replies.push_back(reply),
                    Token::Unknown => {}
                }
                Some(len)
            }
            State::Paste(_) if bytes.starts_with(PASTE_END) => {
                self.return_to_keys();
                Some(PASTE_END.len())
            }
            State::Paste(_) if PASTE_END.starts_with(bytes) => None,
            State::Paste(text) => {
                text.push(bytes[0]);
                Some(1)
            }
            State::Reply(text) => {
                let terminator_len = match bytes {
                    [] | [ESC] => return None,
                    [byte @ b' '..=0xff, ..] => {
                        if text.len() < MAX_REPLY_BYTES {
                            text.push(*byte);
                        }
                        return Some(1);
                    }
                    [ESC, b'\\', ..] => 2,
                    [0x07, ..] => 1,
                    _ => 0,
                };
                if terminator_len > 0 {
                    self.replies.extend(parse::string_reply(text));
                }
                self.return_to_keys();
                Some(terminator_len)
            }
        }
    }

    fn return_to_keys(&mut self) {
        if let State::Paste(text) = std::mem::take(&mut self.state) {
            self.events.push_back((Event::Paste(String::from_utf8_lossy(&text).into()), text));
        }
    }

    fn stop_waiting(&mut self, now: Instant) {
        let undecided = std::mem::take(&mut self.undecided);
        // Alt+[ cannot be told from a sequence that was cut short, and so presses nothing.
        if let (State::Keys, [ESC] | [ESC, _]) = (&self.state, &undecided[..])
            && undecided != b"\x1b["
        {
            for &byte in &undecided {
                self.events.push_back((Event::Key(parse::key_for_char(byte.into())), vec![byte]));
            }
            self.escaped_at = (undecided.len() == 1).then_some(now);
        }
        self.return_to_keys();
    }
}

/// Nobody types `[B` within one read: it is an arrow whose Esc came far ahead of it.
fn is_key_without_esc(bytes: &[u8]) -> bool {
    bytes[0] == b'['
        && matches!(parse::token(&[&[ESC], bytes].concat()), Some((Token::Key(_), 3..)))
}
