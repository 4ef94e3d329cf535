//! Emphasis in Chinese, Japanese and Korean. CommonMark wants a space outside a `**` that has
//! punctuation inside it, as in `**注意：**请`, but these scripts put none there.

use super::is_in_address;
use crate::text::cells;

/// Calls `cover` with the offset and the mask of each character that keeps a run of asterisks in
/// `line` from opening or closing.
pub fn mask_emphasis(line: &str, mut cover: impl FnMut(usize, &str)) {
    if line.is_ascii() {
        return;
    }
    // Whether a run of one, two or three asterisks is open.
    let mut is_open = [false; 3];
    let mut is_in_code = false;
    let mut end = 0;
    for start in memchr::memchr2_iter(b'*', b'`', line.as_bytes()) {
        if start < end {
            continue;
        }
        let sign = char::from(line.as_bytes()[start]);
        end = line.len() - line[start..].trim_start_matches(sign).len();
        is_in_code ^= sign == '`';
        let before = line[..start].chars().next_back().unwrap_or(' ');
        let after = line[end..].chars().next().unwrap_or(' ');
        if sign == '`' || is_in_code || before == '\\' {
            continue;
        }
        let is_open = &mut is_open[(end - start).min(3) - 1];
        let (before, after) = ((start.saturating_sub(before.len_utf8()), before), (end, after));
        let ((inner_at, inner), (outer_at, outer)) =
            if *is_open { (before, after) } else { (after, before) };
        if inner.is_whitespace() {
            continue;
        }
        *is_open = !*is_open;
        if inner.is_alphanumeric() || !outer.is_alphanumeric() || is_in_address(&line[..start]) {
            continue;
        }
        if cells::is_wide(outer) {
            cover(outer_at, &"%".repeat(outer.len_utf8()));
        } else if cells::is_wide(inner) {
            cover(inner_at, &"x".repeat(inner.len_utf8()));
        }
    }
}
