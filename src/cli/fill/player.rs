//! Plays a termfx script as a stream, which the viewer shows as it arrives.

use std::collections::VecDeque;
use std::io::{self, Read};

use encoding_rs::UTF_8;

use crate::source::{DetectedEncoding, Stream};
use crate::template::termfx::Step;

pub fn play(steps: Vec<Step>) -> Stream {
    let player = Player { steps: steps.into(), text: VecDeque::new() };
    Stream::new(|| Ok(Box::new(player)), DetectedEncoding::Known(UTF_8))
}

struct Player {
    steps: VecDeque<Step>,
    text: VecDeque<u8>,
}

impl Read for Player {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.is_empty()
            && let Some(step) = self.steps.pop_front()
        {
            match step {
                Step::Text(text) => self.text = text.into_bytes().into(),
                Step::Sleep(time) => std::thread::sleep(time),
            }
        }
        self.text.read(buffer)
    }
}
