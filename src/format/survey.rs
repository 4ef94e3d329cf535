//! Tells at vector speed whether some bytes hold anything for a parser to do. Most of a log does not.

use crate::text::stand_in::LEAD_BYTE;

const BLOCK_BYTES: usize = 512;

/// Whether `bytes` are displayed just as they are, invalid UTF-8 aside. With `has_marks`, what may
/// be a doky mark counts against that.
pub fn is_verbatim(bytes: &[u8], has_marks: bool) -> bool {
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { scan_with_avx2(bytes, has_marks) };
    }
    scan(bytes, has_marks)
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn scan_with_avx2(bytes: &[u8], has_marks: bool) -> bool {
    scan(bytes, has_marks)
}

#[inline(always)]
fn scan(bytes: &[u8], has_marks: bool) -> bool {
    // No branches, so that the loop below compiles to vector instructions.
    let is_special = |byte: u8, next: u8| {
        let is_control = ((byte < 0x20) & (byte != b'\n'))
            | (byte == 0x7f)
            | (byte == LEAD_BYTE)
            | ((byte == 0xc2) & (next < 0xa0));
        let is_mark = ((byte == b'@') & (next == b'{')) | ((byte == b'`') & (next == b'`'));
        is_control | (is_mark & has_marks)
    };
    let Some((&last, leading)) = bytes.split_last() else { return true };
    for (block, next) in leading.chunks(BLOCK_BYTES).zip(bytes[1..].chunks(BLOCK_BYTES)) {
        let mut any = 0;
        for (&byte, &next) in block.iter().zip(next) {
            any |= u8::from(is_special(byte, next));
        }
        if any != 0 {
            return false;
        }
    }
    !is_special(last, 0)
}
