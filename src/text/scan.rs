//! Inlined SIMD searches for bytes that are usually near. A call into `memchr` costs as much as
//! searching a hundred bytes.

use std::ops::BitOr;

use wide::{CmpEq, i8x16};

const LANES: usize = 16;

/// Sixteen bytes, or what a test says of each.
#[derive(Clone, Copy)]
pub struct Lanes(i8x16);

impl Lanes {
    #[inline(always)]
    fn load(bytes: &[u8; LANES]) -> Lanes {
        Lanes(bytemuck::cast(*bytes))
    }

    #[inline(always)]
    pub fn is(self, byte: u8) -> Lanes {
        Lanes(self.0.cmp_eq(i8x16::splat(byte as i8)))
    }

    /// The ASCII controls below the space, but for the line feed.
    #[inline(always)]
    pub fn is_low_control(self) -> Lanes {
        Lanes(Lanes(self.0 & i8x16::splat(0xe0_u8 as i8)).is(0).0 ^ self.is(b'\n').0)
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        self.0.move_mask() as u32
    }
}

impl BitOr for Lanes {
    type Output = Lanes;

    #[inline(always)]
    fn bitor(self, other: Lanes) -> Lanes {
        Lanes(self.0 | other.0)
    }
}

/// The first byte that passes `test`. With `|lanes| lanes`, that is the first outside ASCII.
#[inline(always)]
pub fn find(bytes: &[u8], test: impl Fn(Lanes) -> Lanes) -> Option<usize> {
    let first_in = |block: &[u8; LANES]| {
        let bits = test(Lanes::load(block)).bits();
        (bits != 0).then(|| bits.trailing_zeros() as usize)
    };
    let Some(last) = bytes.last_chunk() else {
        let mut padded = [0; LANES];
        padded[..bytes.len()].copy_from_slice(bytes);
        return first_in(&padded).filter(|&at| at < bytes.len());
    };
    for (index, block) in bytes.as_chunks().0.iter().enumerate() {
        if let Some(at) = first_in(block) {
            return Some(index * LANES + at);
        }
    }
    first_in(last).map(|at| bytes.len() - LANES + at)
}

#[inline(always)]
pub fn find_any<const N: usize>(bytes: &[u8], wanted: &[u8; N]) -> Option<usize> {
    find(bytes, |lanes| {
        wanted[1..].iter().fold(lanes.is(wanted[0]), |any, &byte| any | lanes.is(byte))
    })
}

/// The first `byte` that is followed by one which passes `test`.
#[inline(always)]
pub fn find_pair(bytes: &[u8], byte: u8, test: impl Fn(Lanes) -> Lanes) -> Option<usize> {
    let first_in = |block: &[u8; LANES + 1]| {
        let (own, next) = (block.first_chunk()?, block.last_chunk()?);
        let bits = Lanes::load(own).is(byte).bits() & test(Lanes::load(next)).bits();
        (bits != 0).then(|| bits.trailing_zeros() as usize)
    };
    let Some(last) = bytes.last_chunk() else {
        let mut padded = [0; LANES + 1];
        padded[..bytes.len()].copy_from_slice(bytes);
        return first_in(&padded).filter(|&at| at + 1 < bytes.len());
    };
    let mut start = 0;
    while let Some(block) = bytes[start..].first_chunk() {
        if let Some(at) = first_in(block) {
            return Some(start + at);
        }
        start += LANES;
    }
    first_in(last).map(|at| bytes.len() - (LANES + 1) + at)
}

/// The offsets of all line feeds.
#[inline(always)]
pub fn line_feeds(bytes: &[u8]) -> impl Iterator<Item = usize> {
    const STRIDE: usize = 4 * LANES;
    let bits_of = |block: &[u8; STRIDE]| {
        let quarters = block.as_chunks().0.iter().rev();
        quarters.fold(0, |bits, quarter| {
            bits << LANES | u64::from(Lanes::load(quarter).is(b'\n').bits())
        })
    };
    let (mut next_block, mut bits) = (0, 0u64);
    std::iter::from_fn(move || {
        while bits == 0 {
            let rest = bytes.get(next_block..)?;
            bits = rest.first_chunk().map(bits_of).unwrap_or_else(|| {
                if rest.is_empty() {
                    return 0;
                }
                if let Some(last) = bytes.last_chunk() {
                    return bits_of(last) >> (STRIDE - rest.len());
                }
                let mut padded = [0; STRIDE];
                padded[..rest.len()].copy_from_slice(rest);
                bits_of(&padded)
            });
            next_block += STRIDE;
        }
        let at = next_block - STRIDE + bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Some(at)
    })
}

/// Where the last line of `bytes` starts.
#[inline]
pub fn last_line_start(bytes: &[u8]) -> usize {
    memchr::memrchr(b'\n', bytes).map_or(0, |at| at + 1)
}

/// Like `split_inclusive('\n')`.
#[inline(always)]
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    let (mut ends, mut start) = (line_feeds(text.as_bytes()), 0);
    std::iter::from_fn(move || {
        let end = ends.next().map_or(text.len(), |at| at + 1);
        (start < end).then(|| &text[std::mem::replace(&mut start, end)..end])
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scans_equal_a_plain_search() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let rare = ['\n', '\0', '\x1f', '@', 'é'];
            let mut letter = || if rng.u8(..20) == 0 { rare[rng.usize(..rare.len())] } else { ' ' };
            let text: String = (0..200).map(|_| letter()).collect();
            let text: String = text.chars().take(rng.usize(..200)).collect();
            let plain = |test: fn(u8) -> bool| text.bytes().position(test);
            let bytes = text.as_bytes();
            assert_eq!(find_any(bytes, b"@\n"), plain(|byte| byte == b'@' || byte == b'\n'));
            assert_eq!(
                find(bytes, Lanes::is_low_control),
                plain(|byte| byte < 0x20 && byte != b'\n')
            );
            assert_eq!(find(bytes, |lanes| lanes), plain(|byte| !byte.is_ascii()));
            let pair = bytes.windows(2).position(|pair| pair == b" @");
            assert_eq!(find_pair(bytes, b' ', |next| next.is(b'@')), pair);
            assert!(lines(&text).eq(text.split_inclusive('\n')));
        }
    }
}
