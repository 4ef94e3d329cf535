//! A pipe on standard input, read so that closing the descriptor lets go of it. A copy of the
//! descriptor, or a read that is waiting, would keep the pipe open and its writer running.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;

/// A wait, too, holds the pipe until it is over.
const WAIT_MS: i32 = 50;

/// A reader of standard input that polls before each read.
pub struct PipedStdin;

impl PipedStdin {
    /// Some shells join a pipeline with sockets.
    pub fn is_there() -> bool {
        let stdin = io::stdin().as_fd().try_clone_to_owned().map(File::from);
        let kind = stdin.and_then(|file| file.metadata()).map(|metadata| metadata.file_type());
        kind.is_ok_and(|kind| kind.is_fifo() || kind.is_socket())
    }
}

impl Read for PipedStdin {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut watched = libc::pollfd { fd: 0, events: libc::POLLIN, revents: 0 };
        // SAFETY: the pointer is to one `pollfd`.
        while unsafe { libc::poll(&mut watched, 1, WAIT_MS) } == 0 {}
        if watched.revents == 0 {
            return Err(io::Error::last_os_error());
        }
        // SAFETY: `read` writes no more than the length it is given.
        let len = unsafe { libc::read(0, buffer.as_mut_ptr().cast(), buffer.len()) };
        len.try_into().map_err(|_| io::Error::last_os_error())
    }
}
