//! Wakes the wait for keys when the terminal is resized.

use std::ffi::c_int;
use std::io::Read;
use std::os::fd::{AsRawFd, RawFd};
use std::os::unix::net::UnixStream;
use std::sync::OnceLock;

use super::signals;

/// The end that the handler writes to, and the one that is watched. They are never closed, since
/// the handler may run at any time.
static ENDS: OnceLock<Option<(UnixStream, UnixStream)>> = OnceLock::new();

extern "C" fn on_resize(_: c_int) {
    if let Some(Some((ringing, _))) = ENDS.get() {
        let errno = errno::errno();
        // SAFETY: `write` is safe in a handler, and is given one byte.
        unsafe { libc::write(ringing.as_raw_fd(), b"!".as_ptr().cast(), 1) };
        errno::set_errno(errno);
    }
}

/// It stays silent where the host listens for the signal; the size is asked for in any case.
pub struct ResizeBell(&'static UnixStream);

impl ResizeBell {
    pub fn new() -> Option<ResizeBell> {
        let is_ready = |(ringing, heard): &(UnixStream, UnixStream)| {
            ringing.set_nonblocking(true).and(heard.set_nonblocking(true)).is_ok()
        };
        let (_, heard) = ENDS.get_or_init(|| UnixStream::pair().ok().filter(is_ready)).as_ref()?;
        signals::replace(libc::SIGWINCH, libc::SIG_DFL, handler());
        Some(ResizeBell(heard))
    }

    pub fn fd(&self) -> RawFd {
        self.0.as_raw_fd()
    }

    pub fn silence(&self) {
        let _ = (&*self.0).read(&mut [0; 256]);
    }
}

impl Drop for ResizeBell {
    fn drop(&mut self) {
        signals::replace(libc::SIGWINCH, handler(), libc::SIG_DFL);
    }
}

fn handler() -> libc::sighandler_t {
    on_resize as extern "C" fn(c_int) as libc::sighandler_t
}
