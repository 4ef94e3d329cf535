//! Tests every offset of some bytes at vector speed, by a few of the bytes from there on.

const BLOCK_BYTES: usize = 256;

/// Whether `holds` at any offset. It is asked only near the end, and where `may_hold` passes the
/// bytes that lie at `shifts` from there. `may_hold` must have no branches.
#[inline(always)]
pub fn any<const N: usize>(
    bytes: &[u8],
    shifts: [usize; N],
    may_hold: impl Fn([u8; N]) -> bool,
    holds: impl Fn(usize) -> bool,
) -> bool {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<const N: usize>(
            bytes: &[u8],
            shifts: [usize; N],
            may_hold: impl Fn([u8; N]) -> bool,
            holds: impl Fn(usize) -> bool,
        ) -> bool {
            scan(bytes, shifts, may_hold, holds)
        }
        // SAFETY: the processor has AVX2.
        return unsafe { with_avx2(bytes, shifts, may_hold, holds) };
    }
    scan(bytes, shifts, may_hold, holds)
}

#[inline(always)]
fn scan<const N: usize>(
    bytes: &[u8],
    shifts: [usize; N],
    may_hold: impl Fn([u8; N]) -> bool,
    holds: impl Fn(usize) -> bool,
) -> bool {
    let reach = shifts.into_iter().max().unwrap_or(0) + BLOCK_BYTES;
    let (mut start, mut flags) = (0, [0u8; BLOCK_BYTES]);
    while start + reach <= bytes.len() {
        let mut blocks = [&[0; BLOCK_BYTES]; N];
        for (block, shift) in blocks.iter_mut().zip(shifts) {
            *block = bytes[start + shift..].first_chunk().unwrap_or(block);
        }
        let mut any = 0;
        for (at, flag) in flags.iter_mut().enumerate() {
            let mut window = [0; N];
            for (byte, block) in window.iter_mut().zip(blocks) {
                *byte = block[at];
            }
            *flag = u8::from(may_hold(window)).wrapping_neg();
            any |= *flag;
        }
        if any != 0 && memchr::memchr_iter(u8::MAX, &flags).any(|at| holds(start + at)) {
            return true;
        }
        start += BLOCK_BYTES;
    }
    (start..bytes.len()).any(holds)
}
