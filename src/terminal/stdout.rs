//! Standard output for printing: unbuffered, and patient with a pipe that Node made non-blocking.

use std::io::{self, Write};
use std::time::Duration;

pub struct Stdout(Box<dyn Write + Send>);

impl Default for Stdout {
    fn default() -> Stdout {
        #[cfg(unix)]
        if let Ok(own) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
            return Stdout(Box::new(std::fs::File::from(own)));
        }
        Stdout(Box::new(io::stdout()))
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        write_patiently(&mut self.0, bytes)?;
        self.flush().map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

pub fn write_patiently(mut out: impl Write, mut bytes: &[u8]) -> io::Result<()> {
    let mut wait = Duration::ZERO;
    while !bytes.is_empty() {
        match out.write(bytes) {
            Ok(0) => return Err(io::ErrorKind::WriteZero.into()),
            Ok(len) => (bytes, wait) = (&bytes[len..], Duration::ZERO),
            Err(error)
                if matches!(
                    error.kind(),
                    io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted
                ) =>
            {
                wait = (wait * 2).clamp(Duration::from_micros(20), Duration::from_millis(20));
                std::thread::sleep(wait);
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
