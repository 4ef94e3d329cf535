//! Any byte stream as UTF-8: decompressed if need be, decoded as its content calls for.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::PathBuf;

use encoding_rs::{Decoder, DecoderResult, Encoding, ISO_2022_JP, UTF_16BE, UTF_16LE};

use super::compression::{Compression, Reader};
use super::describe_error;
use super::encoding::{self, DetectedEncoding};
use super::read_ahead::ReadAhead;
use super::spooled::Growth;

const BLOCK_BYTES: usize = 128 << 10;

type Opener = Box<dyn FnOnce() -> io::Result<Reader> + Send>;

/// A reader of text from start to end, which detects compression and encoding on the way.
pub struct Stream {
    /// Opening a FIFO waits for its writer, so it happens on the first read.
    opener: Option<Opener>,
    reader: Option<Reader>,
    compression: Option<Compression>,
    detected: DetectedEncoding,
    decoder: Option<Decoder>,
    is_at_start: bool,
    /// Bytes read and not yet decoded.
    undecoded: Vec<u8>,
    block: Vec<u8>,
    failure: Option<String>,
    /// How far it has read, if it is a file that only needs decoding. Such a stream has an end,
    /// and can be taken up again when the file grows.
    pub(super) file_offset: Option<u64>,
    /// Half a character that the stream ended in: its length as read, and as text.
    unfinished: (usize, usize),
    pub(super) growth: Growth,
}

impl Stream {
    /// With [`DetectedEncoding::Ascii`] the encoding is detected.
    pub fn new(
        open: impl FnOnce() -> io::Result<Reader> + Send + 'static,
        detected: DetectedEncoding,
    ) -> Stream {
        Stream {
            opener: Some(Box::new(open)),
            reader: None,
            compression: None,
            detected,
            decoder: None,
            is_at_start: true,
            undecoded: Vec::new(),
            block: Vec::new(),
            failure: None,
            file_offset: None,
            unfinished: (0, 0),
            growth: Growth::Never,
        }
    }

    pub(super) fn from_path(path: PathBuf, detected: DetectedEncoding) -> Stream {
        Stream::new(|| Ok(Box::new(File::open(path)?)), detected)
    }

    /// `reader` starts at `offset` in its file, and between two characters.
    pub(super) fn from_text_file(
        reader: Reader,
        detected: DetectedEncoding,
        offset: u64,
    ) -> Stream {
        let stream = Stream::new(|| Ok(reader), detected);
        Stream { file_offset: Some(offset), is_at_start: offset == 0, ..stream }
    }

    /// For a file that has been read to its end: the offset at which a new stream can go on, and
    /// how many bytes at the end of the text that one gives anew.
    pub(super) fn resume_point(&self) -> Option<(u64, u64)> {
        // In this encoding, bytes mean what the escape before them says.
        if self.detected == DetectedEncoding::Known(ISO_2022_JP) {
            return None;
        }
        let (read, text) = self.unfinished;
        Some((self.file_offset? - read as u64, text as u64))
    }

    /// Whether it reads a regular file, and so has an end that takes no waiting for.
    pub fn is_file(&self) -> bool {
        matches!(self.growth, Growth::File(_))
    }

    pub fn encoding(&self) -> DetectedEncoding {
        self.detected
    }

    /// Appends the next text to `out`, which may be none. False once the stream has ended. All
    /// that could be read comes before an error.
    pub fn read(&mut self, out: &mut Vec<u8>) -> Result<bool, String> {
        if let Some(open) = self.opener.take() {
            self.reader = Some(self.start(open).map_err(|error| describe_error(&error))?);
            self.block = vec![0; BLOCK_BYTES];
        }
        let Some(reader) = &mut self.reader else {
            return self.failure.take().map_or(Ok(false), Err);
        };
        let len = reader.read(&mut self.block).unwrap_or_else(|error| {
            self.failure = Some(match self.compression {
                Some(compression) => compression.explain(&error),
                None => describe_error(&error),
            });
            0
        });
        self.undecoded.extend_from_slice(&self.block[..len]);
        self.file_offset = self.file_offset.map(|offset| offset + len as u64);
        if len == 0 {
            self.reader = None;
        }
        self.decode(len == 0, out);
        Ok(true)
    }

    fn start(&mut self, open: Opener) -> io::Result<Reader> {
        let mut reader: Reader = Box::new(BlockingReader(open()?));
        let (mut head, mut len) = (vec![0; BLOCK_BYTES], 0);
        let mut has_ended = false;
        let may_be_compressed = self.file_offset.is_none();
        while may_be_compressed && !has_ended && Compression::is_undecided(&head[..len]) {
            let read = reader.read(&mut head[len..])?;
            len += read;
            has_ended = read == 0;
        }
        head.truncate(len);
        self.compression = Compression::detect(&head);
        // A terminal ends its input once, and would wait for more if it were asked again.
        let rest: Reader = if has_ended { Box::new(io::empty()) } else { reader };
        let whole = Box::new(Cursor::new(head).chain(rest));
        match self.compression {
            Some(compression) => {
                log::debug!("compression {compression:?}, because of the first bytes");
                Ok(Box::new(ReadAhead::new(compression.decompress(whole)?)))
            }
            None => Ok(whole),
        }
    }

    fn decode(&mut self, is_end: bool, out: &mut Vec<u8>) {
        let (before, was_at_start) = (self.detected, self.is_at_start);
        if self.is_at_start {
            let is_plain = |byte: &u8| (1..0x80).contains(byte);
            if !is_end && self.undecoded.len() < 4 && !self.undecoded.iter().all(is_plain) {
                return;
            }
            self.is_at_start = false;
            if self.detected == DetectedEncoding::Ascii {
                self.detected = encoding::sniff_head(&self.undecoded).unwrap_or_default();
            }
            // The label "utf-16" leaves the byte order to the mark.
            let is_utf16 = |encoding| encoding == UTF_16LE || encoding == UTF_16BE;
            if let Some((marked, len)) = Encoding::for_bom(&self.undecoded)
                && let DetectedEncoding::Known(given) = self.detected
                && (given == marked || is_utf16(given) && is_utf16(marked))
            {
                self.detected = DetectedEncoding::Known(marked);
                self.undecoded.drain(..len);
            }
        }
        let whole = encoding::whole_len(&self.undecoded);
        if self.detected == DetectedEncoding::Ascii {
            self.detected = encoding::sniff_body(if is_end {
                &self.undecoded
            } else {
                &self.undecoded[..whole]
            });
        }
        // A file that only needs decoding was logged when it was opened.
        if self.file_offset.is_none() && (was_at_start || self.detected != before) {
            self.detected.log_choice(before);
        }
        self.convert(whole, out);
        if is_end {
            let (start, mut unread) = (out.len(), self.undecoded.len());
            if let Some(decoder) = &mut self.decoder {
                let (end, ..) = decoder.decode_to_utf8_without_replacement(&[], &mut [0; 16], true);
                if let DecoderResult::Malformed(bad, after) = end {
                    unread = usize::from(bad + after);
                    out.extend("\u{fffd}".bytes());
                }
            } else {
                self.convert(unread, out);
            }
            self.unfinished = (unread, out.len() - start);
        }
    }

    /// Converts `len` of the bytes held, or all of them where a decoder keeps the half characters.
    fn convert(&mut self, len: usize, out: &mut Vec<u8>) {
        let taken = match self.detected {
            DetectedEncoding::Guessed(page) if page.is_single_byte() => {
                encoding::decode_lines(page, &self.undecoded[..len], out);
                len
            }
            DetectedEncoding::Known(encoding) | DetectedEncoding::Guessed(encoding)
                if !self.detected.is_direct() =>
            {
                let decoder =
                    self.decoder.get_or_insert_with(|| encoding.new_decoder_without_bom_handling());
                let start = out.len();
                out.resize(
                    start + decoder.max_utf8_buffer_length(self.undecoded.len()).unwrap_or(0),
                    0,
                );
                let (_, read, written, _) =
                    decoder.decode_to_utf8(&self.undecoded, &mut out[start..], false);
                out.truncate(start + written);
                read
            }
            DetectedEncoding::Mixed(encoding) => {
                for piece in self.undecoded[..len].utf8_chunks() {
                    out.extend(piece.valid().as_bytes());
                    out.extend(encoding.decode_without_bom_handling(piece.invalid()).0.as_bytes());
                }
                len
            }
            _ => {
                out.extend(&self.undecoded[..len]);
                len
            }
        };
        self.undecoded.drain(..taken);
    }
}

/// Waits where a read would block: another process may have left a shared pipe non-blocking.
struct BlockingReader(Reader);

impl Read for BlockingReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                    std::thread::sleep(std::time::Duration::from_millis(10))
                }
                result => return result,
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    fn read_all(bytes: &[u8]) -> (String, Option<&'static str>, Result<bool, String>) {
        let reader = Cursor::new(bytes.to_vec());
        let mut stream = Stream::new(|| Ok(Box::new(reader)), DetectedEncoding::Ascii);
        let mut out = Vec::new();
        let end = std::iter::repeat_with(|| stream.read(&mut out)).find(|read| *read != Ok(true));
        (String::from_utf8_lossy(&out).into(), stream.detected.note(), end.unwrap())
    }

    fn gzip(text: &str) -> Vec<u8> {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(text.as_bytes()).unwrap();
        encoder.finish().unwrap()
    }

    #[test]
    fn detects_encodings() {
        for (bytes, text, note) in [
            (&b"\xef\xbb\xbfok"[..], "ok", None),
            (b"\xff\xfe\x0a\x01\x0a\x00o\x00k\x00", "Ċ\nok", None),
            (b"\x00o\x00k\x00\n", "ok\n", Some("UTF-16BE")),
            (b"\x1f\x04\x40\x04\x38\x04 \x00\x34\x04", "При д", Some("UTF-16LE")),
            (b"cr\xe8me fra\xeeche", "crème fraîche", Some("windows-1252")),
            (b"caf\xe9", "café", Some("windows-1252")),
            (b"\xcf\xf0\xe8\xe2\xe5\xf2, \xec\xe8\xf0", "Привет, мир", Some("windows-1251")),
            (
                b"\xe9t\xe9 d\xe9j\xe0 l\xe0\nna\xc3\xafve",
                "été déjà là\nnaïve",
                Some("windows-1252"),
            ),
            (
                b"\xcf\xf0\xe8\xe2\xe5\xf2 \xec\xe8\xf0\n\xcd\xb3",
                "Привет мир\nНі",
                Some("windows-1251"),
            ),
            (b"\x82\xb1\x82\xf1\x82\xc9\x82\xbf\x82\xcd", "こんにちは", Some("Shift_JIS")),
            (b"\xc3\xa9 \xff \xc3\xa8", "é \u{fffd} è", None),
            (b"one\0two three\0", "one\0two three\0", None),
            (
                b"\x7fELF\x02\x01\x01\0\0\0\0\0",
                "\x7fELF\x02\x01\x01\0\0\0\0\0",
                Some("binary file"),
            ),
        ] {
            assert_eq!(read_all(bytes), (text.into(), note, Ok(false)));
        }
    }

    #[test]
    fn a_line_among_a_code_page_is_utf8_only_by_more_than_chance() {
        use encoding_rs::{WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
        let utf8 = "José ok\nŁukasz\nok ✓\nмир\n🎉\n";
        for (page, text) in [
            (WINDOWS_1252, "Ich weiß…\nJOSÉ’S BAR\nIRMÃ…\ncafé\u{a0}»\n"),
            (WINDOWS_1251, "Ні\nЕё\n"),
            (WINDOWS_1250, "żółć\n"),
        ] {
            let mut out = Vec::new();
            encoding::decode_lines(
                page,
                &[&page.encode(text).0, utf8.as_bytes()].concat(),
                &mut out,
            );
            assert_eq!(String::from_utf8(out).unwrap(), [text, utf8].concat());
        }
    }

    #[test]
    fn a_code_page_is_found_after_any_amount_of_ascii() {
        let bytes = [&[b'a'; 3 * BLOCK_BYTES][..], b" d\xe9j\xe0"].concat();
        assert!(read_all(&bytes).0.ends_with("a déjà"));
    }

    #[test]
    fn reads_every_member_of_an_archive() {
        assert_eq!(read_all(&[gzip("one\n"), gzip("two\n")].concat()).0, "one\ntwo\n");
        assert_eq!(read_all(b"BZh is text").0, "BZh is text");
    }

    #[test]
    fn zeros_may_pad_an_archive() {
        let mut bzip2 = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        bzip2.write_all(b"one\n").unwrap();
        for compressed in [gzip("one\n"), bzip2.finish().unwrap()] {
            for zeros in [1, 511, 300_000] {
                let padded = [&compressed[..], &compressed, &vec![0; zeros]].concat();
                assert_eq!(read_all(&padded), ("one\none\n".into(), None, Ok(false)));
            }
            let error = read_all(&[&compressed[..], b"\0\0junk"].concat()).2.unwrap_err();
            assert!(error.ends_with("is complete, but other data follows it"), "{error}");
        }
    }

    fn zstd(window_log: u8) -> Vec<u8> {
        [b"\x28\xb5\x2f\xfd\0", &[(window_log - 10) << 3][..], b"\x21\0\0one\n"].concat()
    }

    #[test]
    fn zstd_may_start_with_any_skippable_frame_and_have_a_long_window() {
        for first in 0x50..=0x5f {
            let compressed = [&[first][..], b"\x2a\x4d\x18\x02\0\0\0ab", &zstd(28)].concat();
            assert_eq!(read_all(&compressed), ("one\n".into(), None, Ok(false)));
        }
        let error = read_all(&zstd(32)).2.unwrap_err();
        assert_eq!(error, "the zstd data needs a window larger than the limit of 2 GiB");
    }

    #[test]
    fn a_cut_archive_gives_its_text_and_then_an_error() {
        let lines: String = (0..9000).map(|n| format!("line {n}\n")).collect();
        let compressed = gzip(&lines);
        let (text, _, end) = read_all(&compressed[..compressed.len() / 2]);
        assert!(text.len() > lines.len() / 3 && lines.starts_with(&text));
        assert!(end.unwrap_err().starts_with("the gzip data is truncated"));
    }
}
