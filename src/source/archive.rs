//! Compressed input, known by its first bytes.

use std::io::Read;

pub type Reader = Box<dyn Read + Send>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Archive {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

/// `?` stands for any byte. The bzip2 marks go on to a block's or the end's own mark, because
/// text may well begin with `BZh`.
const MARKS: [(&[u8], Archive); 6] = [
    (b"\x1f\x8b\x08", Archive::Gzip),
    (b"\x28\xb5\x2f\xfd", Archive::Zstd),
    (b"\x50\x2a\x4d\x18", Archive::Zstd),
    (b"\xfd7zXZ\0", Archive::Xz),
    (b"BZh?1AY&SY", Archive::Bzip2),
    (b"BZh?\x17rE8P\x90", Archive::Bzip2),
];

fn agrees(mark: &[u8], head: &[u8]) -> bool {
    mark.iter().zip(head).all(|(&wanted, &byte)| wanted == byte || wanted == b'?')
}

impl Archive {
    pub fn detect(head: &[u8]) -> Option<Archive> {
        let found = MARKS.iter().find(|(mark, _)| head.len() >= mark.len() && agrees(mark, head));
        found.map(|(_, archive)| *archive)
    }

    /// Whether more bytes could still show `head` to be an archive.
    pub fn is_undecided(head: &[u8]) -> bool {
        MARKS.iter().any(|(mark, _)| head.len() < mark.len() && agrees(mark, head))
    }

    pub fn name(self) -> &'static str {
        match self {
            Archive::Gzip => "gzip",
            Archive::Zstd => "zstd",
            Archive::Xz => "xz",
            Archive::Bzip2 => "bzip2",
        }
    }

    /// Each of these reads on through further members.
    pub fn unpack(self, packed: Reader) -> std::io::Result<Reader> {
        Ok(match self {
            Archive::Gzip => Box::new(flate2::read::MultiGzDecoder::new(packed)),
            Archive::Zstd => Box::new(zstd::Decoder::new(packed)?),
            Archive::Xz => Box::new(liblzma::read::XzDecoder::new_multi_decoder(packed)),
            Archive::Bzip2 => Box::new(bzip2::read::MultiBzDecoder::new(packed)),
        })
    }
}
