//! Tells a file whose lines end in CR from output that uses CR to redraw a line.

/// Text has CR line ends if this much of it has a CR and no LF.
const DECIDING_BYTES: usize = 64 << 10;

/// The kinds of line end seen in the start of a text.
#[derive(Clone, Copy, Debug, Default)]
pub struct LineEnds {
    seen: usize,
    has_cr: bool,
    has_lf: bool,
}

impl LineEnds {
    /// Takes in the next bytes of the text.
    pub fn observe(&mut self, bytes: &[u8]) {
        if !self.is_decided() {
            let bytes = &bytes[..bytes.len().min(DECIDING_BYTES - self.seen)];
            self.seen += bytes.len();
            self.has_lf = memchr::memchr(b'\n', bytes).is_some();
            self.has_cr |= memchr::memchr(b'\r', bytes).is_some();
        }
    }

    /// Takes in that there is no more text.
    pub fn close(&mut self) {
        self.seen = DECIDING_BYTES;
    }

    /// Decides for CR, whatever has been seen.
    pub fn use_cr(&mut self) {
        *self = LineEnds { seen: DECIDING_BYTES, has_cr: true, has_lf: false };
    }

    pub fn is_decided(&self) -> bool {
        self.has_lf || self.seen == DECIDING_BYTES
    }

    pub fn are_cr(&self) -> bool {
        self.has_cr && !self.has_lf
    }

    pub fn normalize(&self, bytes: &mut [u8]) {
        if self.are_cr() {
            cr_to_lf(bytes);
        }
    }
}

pub fn cr_to_lf(bytes: &mut [u8]) {
    for byte in bytes {
        *byte = if *byte == b'\r' { b'\n' } else { *byte };
    }
}
