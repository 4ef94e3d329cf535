//! A SIMD search for candidate offsets, which tests three bytes at each offset.

use wide::{CmpEq, i8x16};

use super::ansi_in::ESC;

/// A byte that lies `shift` after the offset, and is `wanted` once `mask` is or-ed into both.
#[derive(Clone, Copy)]
pub struct Probe {
    pub shift: usize,
    pub wanted: u8,
    pub mask: u8,
}

/// Whether `holds` at any offset. It is asked only near the end, and where the probes pass. With
/// `ESCAPES`, an escape in the place of the second or third passes for it and for the rest.
#[inline(always)]
pub fn any<const ESCAPES: bool>(
    bytes: &[u8],
    probes: [Probe; 3],
    holds: impl Fn(usize) -> bool,
) -> bool {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { avx2::any::<ESCAPES>(bytes, probes, holds) };
    }
    scan::<i8x16, ESCAPES>(bytes, probes, holds)
}

trait Vector: bytemuck::Pod {
    fn splat(byte: u8) -> Self;
    fn equals(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn bits(self) -> u32;
}

#[inline(always)]
fn scan<V: Vector, const ESCAPES: bool>(
    bytes: &[u8],
    probes: [Probe; 3],
    holds: impl Fn(usize) -> bool,
) -> bool {
    let blocks = |index: usize| {
        bytes.get(probes[index].shift..).unwrap_or_default().chunks_exact(size_of::<V>())
    };
    let (mut masks, mut wanted) = ([V::zeroed(); 3], [V::zeroed(); 3]);
    for (index, probe) in probes.iter().enumerate() {
        (masks[index], wanted[index]) = (V::splat(probe.mask), V::splat(probe.wanted | probe.mask));
    }
    let (escape, mut start) = (V::splat(ESC), 0);
    for ((first, second), third) in blocks(0).zip(blocks(1)).zip(blocks(2)) {
        let first: V = bytemuck::pod_read_unaligned(first);
        let second: V = bytemuck::pod_read_unaligned(second);
        let third: V = bytemuck::pod_read_unaligned(third);
        let mut passes = third.or(masks[2]).equals(wanted[2]);
        passes = if ESCAPES { passes.or(third.equals(escape)) } else { passes };
        passes = passes.and(second.or(masks[1]).equals(wanted[1]));
        passes = if ESCAPES { passes.or(second.equals(escape)) } else { passes };
        let mut bits = passes.and(first.or(masks[0]).equals(wanted[0])).bits();
        while bits != 0 {
            if holds(start + bits.trailing_zeros() as usize) {
                return true;
            }
            bits &= bits - 1;
        }
        start += size_of::<V>();
    }
    (start..bytes.len()).any(holds)
}

impl Vector for i8x16 {
    #[inline(always)]
    fn splat(byte: u8) -> Self {
        i8x16::splat(byte as i8)
    }

    #[inline(always)]
    fn equals(self, other: Self) -> Self {
        self.cmp_eq(other)
    }

    #[inline(always)]
    fn or(self, other: Self) -> Self {
        self | other
    }

    #[inline(always)]
    fn and(self, other: Self) -> Self {
        self & other
    }

    #[inline(always)]
    fn bits(self) -> u32 {
        self.move_mask() as u32
    }
}

/// `wide` chooses its instructions when it is compiled, and a release cannot count on these.
#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::{Probe, Vector, scan};

    #[target_feature(enable = "avx2")]
    pub fn any<const ESCAPES: bool>(
        bytes: &[u8],
        probes: [Probe; 3],
        holds: impl Fn(usize) -> bool,
    ) -> bool {
        scan::<__m256i, ESCAPES>(bytes, probes, holds)
    }

    // SAFETY: these are used only within `any`.
    impl Vector for __m256i {
        #[inline(always)]
        fn splat(byte: u8) -> Self {
            unsafe { _mm256_set1_epi8(byte as i8) }
        }

        #[inline(always)]
        fn equals(self, other: Self) -> Self {
            unsafe { _mm256_cmpeq_epi8(self, other) }
        }

        #[inline(always)]
        fn or(self, other: Self) -> Self {
            unsafe { _mm256_or_si256(self, other) }
        }

        #[inline(always)]
        fn and(self, other: Self) -> Self {
            unsafe { _mm256_and_si256(self, other) }
        }

        #[inline(always)]
        fn bits(self) -> u32 {
            unsafe { _mm256_movemask_epi8(self) as u32 }
        }
    }
}

#[test]
fn every_width_of_vector_asks_wherever_the_probes_pass() {
    let mut rng = fastrand::Rng::with_seed(1);
    let probes = [(0, b'a', 0x20), (1, b'b', 0), (2, b'c', 0)];
    let probes = probes.map(|(shift, wanted, mask)| Probe { shift, wanted, mask });
    for _ in 0..2000 {
        let bytes: Vec<u8> = (0..rng.usize(..99)).map(|_| b"Aabc\x1b"[rng.usize(..5)]).collect();
        let at = rng.usize(..=bytes.len());
        let passes =
            matches!(bytes[at..], [b'a' | b'A', ESC, ..] | [b'a' | b'A', b'b', b'c' | ESC, ..]);
        let is_asked = [
            any::<true>(&bytes, probes, |asked| asked == at),
            scan::<i8x16, true>(&bytes, probes, |asked| asked == at),
        ];
        assert!(is_asked == [passes; 2] || !passes && at + 34 > bytes.len(), "{bytes:?} {at}");
    }
}
