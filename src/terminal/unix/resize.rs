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
    if let Some(Some((writer, _))) = ENDS.get() {
        let errno = errno::errno();
        // SAFETY: `write` is safe in a handler, and is given one byte.
        unsafe { libc::write(writer.as_raw_fd(), b"!".as_ptr().cast(), 1) };
        errno::set_errno(errno);
    }
}

/// A descriptor that becomes readable on SIGWINCH, unless the host listens for that signal itself.
/// The session asks for the size on every turn in any case.
pub struct ResizeNotifier(&'static UnixStream);

impl ResizeNotifier {
    pub fn new() -> Option<ResizeNotifier> {
        let is_ready = |(writer, reader): &(UnixStream, UnixStream)| {
            writer.set_nonblocking(true).and(reader.set_nonblocking(true)).is_ok()
        };
        let (_, reader) = ENDS.get_or_init(|| UnixStream::pair().ok().filter(is_ready)).as_ref()?;
        signals::replace(libc::SIGWINCH, libc::SIG_DFL, handler());
        Some(ResizeNotifier(reader))
    }

    pub fn fd(&self) -> RawFd {
        self.0.as_raw_fd()
    }

    pub fn drain(&self) {
        let _ = (&*self.0).read(&mut [0; 256]);
    }
}

impl Drop for ResizeNotifier {
    fn drop(&mut self) {
        signals::replace(libc::SIGWINCH, handler(), libc::SIG_DFL);
    }
}

fn handler() -> libc::sighandler_t {
    on_resize as extern "C" fn(c_int) as libc::sighandler_t
}
