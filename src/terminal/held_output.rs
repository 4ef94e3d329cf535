//! What the host writes to the terminal while a viewer has it. It is printed as the terminal is
//! restored, which may be in a signal handler, so that step neither allocates nor frees.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::Mutex;

use crate::panics::lock;

const HEAD_BYTES: usize = 1 << 20;
/// The end gets more room, because that is where a failing program says why.
const TAIL_BYTES: usize = 3 << 20;

/// On Unix it is locked only under the terminal guard's lock, so a signal handler finds it free.
pub static HELD: Mutex<HeldOutput> = Mutex::new(HeldOutput::new());

/// Keeps `bytes` for later if a viewer has the terminal, and says whether it did.
pub fn hold_output(bytes: &[u8]) -> bool {
    super::system::while_acquired(|| lock(&HELD).push(bytes)).is_some()
}

/// A bounded buffer that keeps the start and the end of what it is given.
pub struct HeldOutput {
    head: Vec<u8>,
    tail: VecDeque<u8>,
    dropped: usize,
}

impl HeldOutput {
    const fn new() -> HeldOutput {
        HeldOutput { head: Vec::new(), tail: VecDeque::new(), dropped: 0 }
    }

    fn push(&mut self, bytes: &[u8]) {
        let (first, rest) = bytes.split_at(bytes.len().min(HEAD_BYTES - self.head.len()));
        self.head.extend(first);
        let (skipped, last) = rest.split_at(rest.len().saturating_sub(TAIL_BYTES));
        let excess = (self.tail.len() + last.len()).saturating_sub(TAIL_BYTES);
        self.tail.drain(..excess);
        self.tail.extend(last);
        self.dropped += skipped.len() + excess;
    }

    /// Writes all that is held, and empties the buffer even if that fails.
    pub fn flush(&mut self, out: impl Write) -> io::Result<()> {
        let written = self.write_to(out);
        self.head.clear();
        self.tail.clear();
        self.dropped = 0;
        written
    }

    fn write_to(&mut self, mut out: impl Write) -> io::Result<()> {
        let mut head = &self.head[..];
        let mut tail = &*self.tail.make_contiguous();
        if self.dropped == 0 {
            out.write_all(head)?;
            return out.write_all(tail);
        }
        // The gap is widened to whole lines, so that it cuts no character or escape sequence.
        let kept = head.len() + tail.len();
        if let Some(end) = head.iter().rposition(|&byte| byte == b'\n') {
            head = &head[..end];
        }
        if let Some(end) = tail[..tail.len() / 2].iter().position(|&byte| byte == b'\n') {
            tail = &tail[end + 1..];
        }
        let line_feed = usize::from(head.len() < self.head.len());
        let dropped = self.dropped + kept - head.len() - line_feed - tail.len();
        out.write_all(head)?;
        writeln!(
            out,
            "\n\x1b[0mdoku: {dropped} bytes written while the viewer was open were dropped"
        )?;
        out.write_all(tail)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flushed(held: &mut HeldOutput) -> String {
        let mut out = Vec::new();
        held.flush(&mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn output_up_to_the_limit_is_kept_whole_and_printed_once() {
        let text = "é\n".repeat((HEAD_BYTES + TAIL_BYTES) / 3);
        let mut held = HeldOutput::new();
        for piece in text.as_bytes().chunks(1000) {
            held.push(piece);
        }
        assert!(flushed(&mut held) == text);
        assert_eq!(flushed(&mut held), "");
    }

    #[test]
    fn beyond_the_limit_whole_lines_are_dropped_from_the_middle_and_counted() {
        let text: String = (0..700_000).map(|n| format!("línea {n}\n")).collect();
        for size in [777, text.len()] {
            let mut held = HeldOutput::new();
            for piece in text.as_bytes().chunks(size) {
                held.push(piece);
            }
            let output = flushed(&mut held);
            let (head, rest) = output.split_once("\x1b[0mdoku: ").unwrap();
            let (note, tail) = rest.split_once('\n').unwrap();
            assert!(text.starts_with(head) && text.ends_with(tail) && tail.starts_with("línea"));
            let dropped = text.len() - head.len() - tail.len();
            assert!(note.starts_with(&format!("{dropped} bytes ")), "{note}");
        }
    }
}
