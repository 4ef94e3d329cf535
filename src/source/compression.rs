//! Compressed input, known by its first bytes.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

pub type Reader = Box<dyn Read + Send>;

/// All that `zstd --long` can write. Memory is taken only as the window fills.
const MAX_ZSTD_WINDOW_LOG: u32 = 31;

/// A compression format that can be read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

/// `?` stands for any byte, and `_` for the sixteen that can start a skippable zstd frame. The
/// bzip2 entries go on to a block's or the end's own magic, because text may well begin with `BZh`.
const MAGIC_NUMBERS: [(&[u8], Compression); 6] = [
    (b"\x1f\x8b\x08", Compression::Gzip),
    (b"\x28\xb5\x2f\xfd", Compression::Zstd),
    (b"_\x2a\x4d\x18", Compression::Zstd),
    (b"\xfd7zXZ\0", Compression::Xz),
    (b"BZh?1AY&SY", Compression::Bzip2),
    (b"BZh?\x17rE8P\x90", Compression::Bzip2),
];

fn matches_magic(magic: &[u8], head: &[u8]) -> bool {
    magic.iter().zip(head).all(|(&wanted, &byte)| match wanted {
        b'?' => true,
        b'_' => byte >> 4 == 5,
        _ => wanted == byte,
    })
}

impl Compression {
    pub fn detect(head: &[u8]) -> Option<Compression> {
        let found = MAGIC_NUMBERS
            .iter()
            .find(|(magic, _)| head.len() >= magic.len() && matches_magic(magic, head));
        found.map(|(_, compression)| *compression)
    }

    /// Whether more bytes could still show `head` to be compressed.
    pub fn is_undecided(head: &[u8]) -> bool {
        MAGIC_NUMBERS
            .iter()
            .any(|(magic, _)| head.len() < magic.len() && matches_magic(magic, head))
    }

    fn name(self) -> &'static str {
        match self {
            Compression::Gzip => "gzip",
            Compression::Zstd => "zstd",
            Compression::Xz => "xz",
            Compression::Bzip2 => "bzip2",
        }
    }

    pub fn explain(self, error: &io::Error) -> String {
        // The library has no code for this, only words.
        if self == Compression::Zstd && error.to_string().contains("too much memory") {
            let limit = 1 << (MAX_ZSTD_WINDOW_LOG - 30);
            return format!("the zstd data needs a window larger than the limit of {limit} GiB");
        }
        if error.kind() == io::ErrorKind::Unsupported {
            return format!("the {} data is complete, but other data follows it", self.name());
        }
        format!("the {} data is truncated or damaged: {error}", self.name())
    }

    /// Each of these reads on through further members.
    pub fn decompress(self, compressed: Reader) -> io::Result<Reader> {
        let compressed = BufReader::with_capacity(128 << 10, compressed);
        Ok(match self {
            Compression::Gzip => {
                Members::boxed(self, compressed, GzDecoder::new, GzDecoder::into_inner)
            }
            Compression::Bzip2 => {
                Members::boxed(self, compressed, BzDecoder::new, BzDecoder::into_inner)
            }
            Compression::Xz => Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(compressed)),
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(compressed)?;
                decoder.window_log_max(MAX_ZSTD_WINDOW_LOG)?;
                Box::new(decoder)
            }
        })
    }
}

type Compressed = BufReader<Reader>;

/// One member after another, past the zeros that tapes and block devices pad them with.
struct Members<D> {
    compression: Compression,
    member: Option<D>,
    open: fn(Compressed) -> D,
    close: fn(D) -> Compressed,
}

impl<D: Read + Send + 'static> Members<D> {
    fn boxed(
        compression: Compression,
        compressed: Compressed,
        open: fn(Compressed) -> D,
        close: fn(D) -> Compressed,
    ) -> Reader {
        Box::new(Members { compression, member: Some(open(compressed)), open, close })
    }
}

impl<D: Read> Read for Members<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let len = member.read(buffer)?;
            let Some(ended) = self.member.take_if(|_| len == 0) else { return Ok(len) };
            let mut compressed = (self.close)(ended);
            let Some(next) = skip_zeros(&mut compressed)? else { break };
            if !MAGIC_NUMBERS
                .iter()
                .any(|(magic, compression)| *compression == self.compression && magic[0] == next)
            {
                return Err(io::ErrorKind::Unsupported.into());
            }
            self.member = Some((self.open)(compressed));
        }
        Ok(0)
    }
}

/// Gives the byte that follows them.
fn skip_zeros(compressed: &mut Compressed) -> io::Result<Option<u8>> {
    loop {
        let bytes = compressed.fill_buf()?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        let next = bytes.get(zeros).copied();
        compressed.consume(zeros);
        if next.is_some() || zeros == 0 {
            return Ok(next);
        }
    }
}
