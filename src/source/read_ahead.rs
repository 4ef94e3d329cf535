//! Reads on another thread, so that unpacking and keeping the result each have a core.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, sync_channel};

use super::compression::Reader;
use crate::panics;

const BLOCK_BYTES: usize = 128 << 10;
const BLOCKS_AHEAD: usize = 4;

/// A reader whose bytes another thread reads a few blocks ahead.
pub struct ReadAhead {
    /// It closes after the last block, or after an error.
    blocks: Receiver<io::Result<Vec<u8>>>,
    block: Cursor<Vec<u8>>,
}

impl ReadAhead {
    pub fn new(mut reader: Reader) -> ReadAhead {
        let (sender, blocks) = sync_channel(BLOCKS_AHEAD);
        let errors = sender.clone();
        let read_blocks = move || {
            let mut buffer = vec![0; BLOCK_BYTES];
            loop {
                let block = match reader.read(&mut buffer) {
                    Ok(0) => return,
                    read => read.map(|len| buffer[..len].to_vec()),
                };
                let is_last = block.is_err();
                if sender.send(block).is_err() || is_last {
                    return;
                }
            }
        };
        panics::spawn(read_blocks, move |cause| drop(errors.send(Err(io::Error::other(cause)))));
        ReadAhead { blocks, block: Cursor::default() }
    }
}

impl Read for ReadAhead {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.block.position() == self.block.get_ref().len() as u64
            && let Ok(block) = self.blocks.recv()
        {
            self.block = Cursor::new(block?);
        }
        self.block.read(buffer)
    }
}
