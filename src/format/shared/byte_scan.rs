//! Tells at vector speed whether some bytes hold anything for a parser to do. Most of a log does not.

use crate::format::model::fidelity::Fidelity;
use crate::text::stand_in::LEAD_BYTE;

const BLOCK_BYTES: usize = 512;

/// With `has_marks`, what may be a doky mark makes it unknown.
pub fn fidelity(bytes: &[u8], has_marks: bool) -> Fidelity {
    if is_verbatim(bytes, has_marks) {
        Fidelity::Verbatim
    } else if is_clear::<true>(bytes, has_marks) {
        Fidelity::Styled
    } else {
        Fidelity::Unknown
    }
}

/// Whether `bytes` are displayed just as they are, invalid UTF-8 aside. With `has_marks`, what may
/// be a doky mark counts against that.
pub fn is_verbatim(bytes: &[u8], has_marks: bool) -> bool {
    is_clear::<false>(bytes, has_marks)
}

/// `ALLOWS_STYLES` lets tabs, CRLF line ends and escapes pass.
fn is_clear<const ALLOWS_STYLES: bool>(bytes: &[u8], has_marks: bool) -> bool {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { scan_with_avx2::<ALLOWS_STYLES>(bytes, has_marks) };
    }
    scan::<ALLOWS_STYLES>(bytes, has_marks, |_, _| true)
}

/// Looks up both halves of each byte, which clears most blocks in six instructions for 32 bytes.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn scan_with_avx2<const ALLOWS_STYLES: bool>(bytes: &[u8], has_marks: bool) -> bool {
    use std::arch::x86_64::*;

    // A bit for each high half that a suspect has, set for the low halves that go with it.
    let (mut highs, mut lows) = ([0u8; 16], [0u8; 16]);
    let marks = if has_marks { &b"@`"[..] } else { &[] };
    let allowed = if ALLOWS_STYLES { &b"\n\t\r\x1b"[..] } else { b"\n" };
    let suspects = (0..0x20).filter(|byte| !allowed.contains(byte)).chain([0x7f, 0xc2, LEAD_BYTE]);
    let mut bits = (0..8).map(|bit| 1 << bit);
    for byte in suspects.chain(marks.iter().copied()).map(usize::from) {
        if highs[byte >> 4] == 0 {
            highs[byte >> 4] = bits.next().unwrap_or(u8::MAX);
        }
        lows[byte & 15] |= highs[byte >> 4];
    }
    let [highs, lows]: [__m256i; 2] = bytemuck::cast([highs, highs, lows, lows]);
    let half = _mm256_set1_epi8(15);
    let [cr, lf] = [_mm256_set1_epi8(13), _mm256_set1_epi8(10)];
    scan::<ALLOWS_STYLES>(bytes, has_marks, |block, next| {
        let (vectors, rest) = block.as_chunks::<32>();
        let mut any = _mm256_setzero_si256();
        for (vector, next) in vectors.iter().zip(next.as_chunks::<32>().0) {
            let vector: __m256i = bytemuck::cast(*vector);
            let high =
                _mm256_shuffle_epi8(highs, _mm256_and_si256(_mm256_srli_epi16(vector, 4), half));
            let low = _mm256_shuffle_epi8(lows, _mm256_and_si256(vector, half));
            any = _mm256_or_si256(any, _mm256_and_si256(high, low));
            if ALLOWS_STYLES {
                let ends_line = _mm256_cmpeq_epi8(bytemuck::cast(*next), lf);
                let is_stray = _mm256_andnot_si256(ends_line, _mm256_cmpeq_epi8(vector, cr));
                any = _mm256_or_si256(any, is_stray);
            }
        }
        _mm256_testz_si256(any, any) == 0 || !rest.is_empty()
    })
}

/// Only the blocks that are `suspect` are looked at closely.
#[inline(always)]
fn scan<const ALLOWS_STYLES: bool>(
    bytes: &[u8],
    has_marks: bool,
    is_suspect: impl Fn(&[u8], &[u8]) -> bool,
) -> bool {
    // No branches, so that the loop below compiles to vector instructions.
    let is_special = |byte: u8, next: u8| {
        let is_control =
            ((byte < 0x20) & (byte != b'\n')) | (byte == 0x7f) | ((byte == 0xc2) & (next < 0xa0));
        let is_mark = ((byte == b'@') & (next == b'{')) | ((byte == b'`') & (next == b'`'));
        let is_style = (byte == b'\t') | (byte == 0x1b) | ((byte == b'\r') & (next == b'\n'));
        (is_control & !(is_style & ALLOWS_STYLES)) | (byte == LEAD_BYTE) | (is_mark & has_marks)
    };
    let Some((&last, leading)) = bytes.split_last() else { return true };
    for (block, next) in leading.chunks(BLOCK_BYTES).zip(bytes[1..].chunks(BLOCK_BYTES)) {
        if is_suspect(block, next) {
            let mut any = 0;
            for (&byte, &next) in block.iter().zip(next) {
                any |= u8::from(is_special(byte, next));
            }
            if any != 0 {
                return false;
            }
        }
    }
    !is_special(last, 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_quick_look_misses_no_pair_of_bytes() {
        let mut bytes = [b'a'; 2 * BLOCK_BYTES];
        for (first, second) in
            (0..=255).flat_map(|first| b"a{`\n\x80\xa0".map(|second| (first, second)))
        {
            for (at, has_marks) in [(7, false), (40, true), (BLOCK_BYTES - 1, true)] {
                bytes[at..at + 2].copy_from_slice(&[first, second]);
                assert_eq!(
                    [is_clear::<false>(&bytes, has_marks), is_clear::<true>(&bytes, has_marks)],
                    [
                        scan::<false>(&bytes, has_marks, |_, _| true),
                        scan::<true>(&bytes, has_marks, |_, _| true)
                    ],
                    "{first} {second}"
                );
                bytes[at..at + 2].fill(b'a');
            }
        }
    }
}
