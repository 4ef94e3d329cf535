//! Questions to the terminal, and its replies.
//!
//! A reply arrives among the keys, so one that is not read here would reach the shell or the host.
//! The last question is therefore one that every terminal answers, and the terminal is not restored
//! until that reply is in or overdue. The state is atomic, because a signal handler may read it.
//!
//! A new question goes in [`start`], before the last one. Its answer gets a variant of [`Reply`],
//! which the decoder in `input` makes and [`record`] keeps.

use std::fmt::Write;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::sequences::MODES;
use crate::text::theme::Rgb;

/// Counted from the question. It delays only a viewer that ends this soon on a silent terminal.
const REPLY_WAIT: Duration = Duration::from_millis(300);
/// The same over SSH, where a reply may take much longer.
const REMOTE_REPLY_WAIT: Duration = Duration::from_secs(2);
/// A terminal that has replied once will reply again, so this runs out only if another process
/// has read the reply.
const KNOWN_REPLY_WAIT: Duration = Duration::from_secs(5);
/// OSC 11.
const BACKGROUND_QUESTION: &str = "\x1b]11;?\x1b\\";
/// Primary device attributes (DA1).
const LAST_QUESTION: &str = "\x1b[c";

/// The values of a mode in a reply to DECRQM. Any other means that the mode cannot be changed.
const UNKNOWN: u8 = 0;
const SET: u8 = 1;
const RESET: u8 = 2;

/// For each of [`MODES`], its value before the viewer changed it.
static FOUND: [AtomicU8; MODES.len()] = [const { AtomicU8::new(UNKNOWN) }; MODES.len()];
static EPOCH: LazyLock<Instant> = LazyLock::new(Instant::now);
/// In milliseconds after [`EPOCH`]; 0 if no reply is awaited.
static DEADLINE: AtomicU64 = AtomicU64::new(0);
/// Whether the terminal has ever replied to this process.
static HAS_REPLIED: AtomicBool = AtomicBool::new(false);

/// A terminal's answer to one of the questions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reply {
    Mode {
        number: u32,
        value: u32,
    },
    Background(Rgb),
    /// The answer to the last question.
    DeviceAttributes,
}

/// Drops what an earlier viewer learned.
pub fn reset() {
    for found in &FOUND {
        found.store(UNKNOWN, Relaxed);
    }
}

/// Starts the wait for replies, and gives the questions. They must be written before any mode is set.
pub fn start(asks_background: bool) -> String {
    let mut questions = String::new();
    for mode in &MODES {
        let _ = write!(questions, "\x1b[?{}$p", mode.number);
    }
    if asks_background {
        questions.push_str(BACKGROUND_QUESTION);
    }
    await_replies(questions)
}

/// As [`start`], for the background colour alone, which can be asked for at any time.
pub fn start_background() -> String {
    await_replies(BACKGROUND_QUESTION.into())
}

fn await_replies(questions: String) -> String {
    let is_set = |name| std::env::var_os(name).is_some();
    if HAS_REPLIED.load(Relaxed) {
        wait_for(KNOWN_REPLY_WAIT);
    } else if is_set("SSH_TTY") || is_set("SSH_CONNECTION") {
        wait_for(REMOTE_REPLY_WAIT);
    } else {
        wait_for(REPLY_WAIT);
    }
    questions + LAST_QUESTION
}

fn wait_for(wait: Duration) {
    DEADLINE.store((EPOCH.elapsed() + wait).as_millis() as u64, Relaxed);
}

pub fn record(reply: Reply) {
    // The first reply shows that the rest will come, however slowly.
    if !HAS_REPLIED.swap(true, Relaxed) && DEADLINE.load(Relaxed) != 0 {
        wait_for(KNOWN_REPLY_WAIT);
    }
    match reply {
        Reply::Mode { number, value } => {
            if let Some(index) = MODES.iter().position(|mode| mode.number == number) {
                FOUND[index].store(value.try_into().unwrap_or(UNKNOWN), Relaxed);
            }
        }
        // It belongs to one viewer, whose session keeps it.
        Reply::Background(_) => {}
        Reply::DeviceAttributes => DEADLINE.store(0, Relaxed),
    }
}

/// How much longer replies are awaited, if they are.
pub fn remaining_wait() -> Option<Duration> {
    match DEADLINE.load(Relaxed) {
        0 => None,
        deadline => Duration::from_millis(deadline).checked_sub(EPOCH.elapsed()),
    }
}

/// Whether the mode at `index` in [`MODES`] was set, if the terminal has said.
pub fn was_set(index: usize) -> Option<bool> {
    match FOUND[index].load(Relaxed) {
        SET => Some(true),
        RESET => Some(false),
        _ => None,
    }
}

#[test]
fn a_terminal_that_has_replied_is_waited_for_longer() {
    let deadline = || Duration::from_millis(DEADLINE.load(Relaxed));
    start(true);
    assert!(deadline() <= EPOCH.elapsed() + REMOTE_REPLY_WAIT);

    let replied_at = EPOCH.elapsed();
    record(Reply::Background(Rgb([0, 0, 0])));
    assert!(deadline() > replied_at + REMOTE_REPLY_WAIT);
    record(Reply::DeviceAttributes);
    assert_eq!(remaining_wait(), None);

    let asked_at = EPOCH.elapsed();
    start_background();
    assert!(deadline() > asked_at + REMOTE_REPLY_WAIT);
    record(Reply::DeviceAttributes);
}
