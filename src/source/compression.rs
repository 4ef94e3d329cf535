//! Compressed input, known by its first bytes.

use std::io::{self, BufRead, BufReader, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

pub type Reader = Box<dyn Read + Send>;

/// All that `zstd --long` can write. Memory is taken only as the window fills.
const MAX_ZSTD_WINDOW_LOG: u32 = 31;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compression {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

/// `?` stands for any byte, and `_` for the sixteen that can start a skippable zstd frame. The
/// bzip2 marks go on to a block's or the end's own mark, because text may well begin with `BZh`.
const MARKS: [(&[u8], Compression); 6] = [
    (b"\x1f\x8b\x08", Compression::Gzip),
    (b"\x28\xb5\x2f\xfd", Compression::Zstd),
    (b"_\x2a\x4d\x18", Compression::Zstd),
    (b"\xfd7zXZ\0", Compression::Xz),
    (b"BZh?1AY&SY", Compression::Bzip2),
    (b"BZh?\x17rE8P\x90", Compression::Bzip2),
];

fn agrees(mark: &[u8], head: &[u8]) -> bool {
    mark.iter().zip(head).all(|(&wanted, &byte)| match wanted {
        b'?' => true,
        b'_' => byte >> 4 == 5,
        _ => wanted == byte,
    })
}

impl Compression {
    pub fn detect(head: &[u8]) -> Option<Compression> {
        let found = MARKS.iter().find(|(mark, _)| head.len() >= mark.len() && agrees(mark, head));
        found.map(|(_, archive)| *archive)
    }

    /// Whether more bytes could still show `head` to be an archive.
    pub fn is_undecided(head: &[u8]) -> bool {
        MARKS.iter().any(|(mark, _)| head.len() < mark.len() && agrees(mark, head))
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
            return format!("the {} data is whole, but other data follows it", self.name());
        }
        format!("the {} data is cut short or damaged: {error}", self.name())
    }

    /// Each of these reads on through further members.
    pub fn unpack(self, packed: Reader) -> io::Result<Reader> {
        let packed = BufReader::with_capacity(128 << 10, packed);
        Ok(match self {
            Compression::Gzip => Members::of(self, packed, GzDecoder::new, GzDecoder::into_inner),
            Compression::Bzip2 => Members::of(self, packed, BzDecoder::new, BzDecoder::into_inner),
            Compression::Xz => Box::new(liblzma::bufread::XzDecoder::new_multi_decoder(packed)),
            Compression::Zstd => {
                let mut decoder = zstd::Decoder::with_buffer(packed)?;
                decoder.window_log_max(MAX_ZSTD_WINDOW_LOG)?;
                Box::new(decoder)
            }
        })
    }
}

type Packed = BufReader<Reader>;

/// One member after another, past the zeros that tapes and block devices pad them with.
struct Members<D> {
    archive: Compression,
    member: Option<D>,
    open: fn(Packed) -> D,
    close: fn(D) -> Packed,
}

impl<D: Read + Send + 'static> Members<D> {
    fn of(
        archive: Compression,
        packed: Packed,
        open: fn(Packed) -> D,
        close: fn(D) -> Packed,
    ) -> Reader {
        Box::new(Members { archive, member: Some(open(packed)), open, close })
    }
}

impl<D: Read> Read for Members<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let len = member.read(buffer)?;
            let Some(ended) = self.member.take_if(|_| len == 0) else { return Ok(len) };
            let mut packed = (self.close)(ended);
            let Some(next) = skip_zeros(&mut packed)? else { break };
            if !MARKS.iter().any(|(mark, archive)| *archive == self.archive && mark[0] == next) {
                return Err(io::ErrorKind::Unsupported.into());
            }
            self.member = Some((self.open)(packed));
        }
        Ok(0)
    }
}

/// Gives the byte that follows them.
fn skip_zeros(packed: &mut Packed) -> io::Result<Option<u8>> {
    loop {
        let bytes = packed.fill_buf()?;
        let zeros = bytes.iter().take_while(|&&byte| byte == 0).count();
        let next = bytes.get(zeros).copied();
        packed.consume(zeros);
        if next.is_some() || zeros == 0 {
            return Ok(next);
        }
    }
}
