//! How many terminal cells text takes. The unit is the grapheme cluster, which is never split.

use unicode_segmentation::{GraphemeCursor, UnicodeSegmentation};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::scan;

/// The size of a piece of text, in bytes and in terminal cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub bytes: usize,
    pub cells: usize,
}

/// The width of a character that never joins another such character, so that most text needs no
/// segmentation. `None` says only that the full rules must decide.
#[inline]
fn simple_width(c: char) -> Option<usize> {
    match c {
        '\0'..='\x7f' => Some(1),
        '\u{4e00}'..='\u{9fff}' | '\u{3041}'..='\u{3096}' | '\u{ac00}'..='\u{d7a3}' => Some(2),
        '\u{ae}'..='\u{2ff}'
        | '\u{a0}'..='\u{ac}'
        | '\u{370}'..='\u{482}'
        | '\u{2010}'..='\u{2027}'
        | '\u{2030}'..='\u{205e}'
        | '\u{20a0}'..='\u{20c0}'
        | '\u{2100}'..='\u{2bff}'
        | '\u{3000}'..='\u{3029}'
        | '\u{309b}'..='\u{30ff}'
        | '\u{ff01}'..='\u{ff9d}'
        | '\u{1f300}'..='\u{1f3fa}'
        | '\u{1f400}'..='\u{1faff}' => c.width(),
        _ => None,
    }
}

#[inline]
fn is_simple(next: Option<char>) -> bool {
    next.is_none_or(|c| simple_width(c).is_some())
}

/// The cells that a terminal gives `c` by itself. unicode-width gives fewer to these: it counts a
/// mark as part of its letter, though terminals, following `wcwidth`, make room for one that spaces.
fn char_width(c: char) -> usize {
    match u32::from(c) {
        // The soft hyphen, and signs that are written over or before what follows them.
        0xad | 0x605 | 0x70f | 0x890..=0x891 | 0x8e2 | 0xd4e | 0xa8fa | 0xffa0 => 1,
        0x111c2..=0x111c3 | 0x113d1 | 0x1193f | 0x11941 | 0x11a84..=0x11a89 | 0x11d46 | 0x11f02 => {
            1
        }
        // Spacing marks.
        0x9be | 0x9d7 | 0xb3e | 0xb57 | 0xbbe | 0xbd7 | 0xcc0 | 0xcc2 | 0xcc7..=0xcc8 => 1,
        0xcca..=0xccb | 0xcd5..=0xcd6 | 0xd3e | 0xd57 | 0xdcf | 0xddf | 0x1715 | 0x1734 => 1,
        0x1b35 | 0x1b3b | 0x1b3d | 0x1b43..=0x1b44 | 0x1baa | 0x1bf2..=0x1bf3 | 0xa953 | 0xa9c0 => {
            1
        }
        0x111c0 | 0x11235 | 0x1133e | 0x1134d | 0x11357 | 0x113b8 | 0x113c2 | 0x113c5 => 1,
        0x113c7..=0x113c9 | 0x113cf | 0x114b0 | 0x114bd | 0x115af | 0x116b6 | 0x11930 => 1,
        0x1193d | 0x11f41 | 0x1d165..=0x1d166 | 0x1d16d..=0x1d172 => 1,
        // Wide tone marks, the Hangul filler, and numbers on black squares.
        0x302e..=0x302f | 0x16ff0..=0x16ff1 | 0x3164 | 0x3248..=0x324f => 2,
        _ => c.width().unwrap_or(1),
    }
}

/// The cells that `cluster` takes on a terminal that draws each character by itself.
pub fn width_apart(cluster: &str) -> usize {
    cluster.chars().map(char_width).sum()
}

/// The width of a cluster. Terminals draw either whole clusters or single characters, so this is
/// the greater of the two, and text never overflows its row. A joined emoji always counts as one
/// picture; `terminal` handles terminals that draw it otherwise.
fn cluster_width(cluster: &str) -> usize {
    let is_joiner = |c| matches!(c, '\u{200d}' | '\u{1f3fb}'..='\u{1f3ff}');
    let is_picture = |c| matches!(c, '\u{2190}'..='\u{2bff}' | '\u{1f000}'..='\u{1faff}');
    if cluster.starts_with(is_picture) && cluster.contains(is_joiner) {
        return cluster.width();
    }
    cluster.width().max(width_apart(cluster))
}

/// The first cluster of `text`; empty only for empty text.
#[inline]
pub fn first_cluster(text: &str) -> Extent {
    let mut chars = text.chars();
    if let Some(c) = chars.next()
        && let Some(cells) = simple_width(c)
        && is_simple(chars.next())
    {
        return Extent { bytes: c.len_utf8(), cells };
    }
    let cluster = text.graphemes(true).next().unwrap_or("");
    Extent { bytes: cluster.len(), cells: cluster_width(cluster) }
}

#[inline]
fn ascii_len(bytes: &[u8]) -> usize {
    scan::find(bytes, |lanes| lanes).unwrap_or(bytes.len())
}

/// A bit for each character up to U+FFFF that is wide and never joins another such. It is made
/// when compiling, because making it from [`simple_width`] takes as long as the rest of the start.
static SIMPLE_AND_WIDE: [u64; 1024] = {
    let mut bits = [0; 1024];
    let mut code = 0x3000;
    while code <= 0xffff {
        let is_kana = matches!(code, 0x3041..=0x3096 | 0x309b..=0x30ff);
        let is_sign = matches!(code, 0x3000..=0x3029 | 0xff01..=0xff60);
        if is_kana || is_sign || matches!(code, 0x4e00..=0x9fff | 0xac00..=0xd7a3) {
            bits[code >> 6] |= 1 << (code & 63);
        }
        code += 1;
    }
    bits
};

/// Counts the characters of [`SIMPLE_AND_WIDE`] that start `bytes`, up to `most`. Each has three
/// bytes.
#[inline]
fn wide_count(bytes: &[u8], most: usize) -> usize {
    let bits = &SIMPLE_AND_WIDE;
    let is_wide = |&&[lead, high, low]: &&[u8; 3]| {
        let row = usize::from(lead & 15) << 6 | usize::from(high & 63);
        (lead >> 4 == 14) & (bits[row] >> (low & 63) & 1 == 1)
    };
    let chars = bytes.as_chunks().0;
    chars[..chars.len().min(most)].iter().take_while(is_wide).count()
}

/// The longest run of whole clusters at the start of `text` that takes at most `room` cells.
#[inline]
pub fn fit(text: &str, room: usize) -> Extent {
    let bytes = text.as_bytes();
    let (mut at, mut cells) = (0, 0);
    while at < bytes.len() {
        if bytes[at].is_ascii() {
            let left = room - cells;
            let run = ascii_len(&bytes[at..][..(bytes.len() - at).min(left.saturating_add(1))]);
            if run > left {
                return Extent { bytes: at + left, cells: room };
            }
            // The run's last letter may carry an accent, and then belongs to the next cluster.
            let is_whole = is_simple(text[at + run..].chars().next());
            let taken = if is_whole { run } else { run - 1 };
            at += taken;
            cells += taken;
            if is_whole {
                continue;
            }
        } else if (0xe3..0xf0).contains(&bytes[at]) {
            // All but the last of a run of CJK text, which may be joined by what follows it.
            let count = wide_count(&bytes[at..], (room - cells) / 2 + 1).saturating_sub(1);
            at += 3 * count;
            cells += 2 * count;
        }
        let cluster = first_cluster(&text[at..]);
        if cluster.cells > room - cells {
            break;
        }
        at += cluster.bytes;
        cells += cluster.cells;
    }
    Extent { bytes: at, cells }
}

#[inline]
pub fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { fit(text, usize::MAX).cells }
}

/// The longest end of `text` that takes at most `room` cells.
pub fn fit_end(text: &str, room: usize) -> &str {
    let (mut start, mut cells) = (text.len(), 0);
    for (at, cluster) in text.grapheme_indices(true).rev() {
        cells += cluster_width(cluster);
        if cells > room {
            break;
        }
        start = at;
    }
    &text[start..]
}

pub fn is_wide(c: char) -> bool {
    c >= '\u{1100}' && simple_width(c).or_else(|| c.width()) == Some(2)
}

/// Whether a cluster starts at `at`, which lies between two characters of `text`.
pub fn is_boundary(text: &str, at: usize) -> bool {
    (is_simple(text[..at].chars().next_back()) && is_simple(text[at..].chars().next()))
        || GraphemeCursor::new(at, text.len(), true).is_boundary(text, 0).unwrap_or(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lone_characters_agree_with_the_full_rules() {
        let lone = ('\u{20}'..='\u{1faff}').filter(|c| !c.is_control());
        for (c, cells) in lone.filter_map(|c| Some((c, simple_width(c)?))) {
            assert_eq!(cluster_width(&c.to_string()), cells, "{c:?}");
            assert_eq!(format!("a{c}{c}a").graphemes(true).count(), 4, "{c:?}");
        }
    }

    #[test]
    fn the_table_of_wide_characters_agrees_with_their_widths() {
        for c in '\u{3000}'..='\u{ffff}' {
            let is_listed = wide_count(c.to_string().as_bytes(), 1) == 1;
            assert_eq!(is_listed, simple_width(c) == Some(2), "{c:?}");
        }
    }

    #[test]
    fn a_cluster_takes_what_terminals_give_it() {
        for (text, cells) in
            [("கா", 2), ("বাংলা", 5), ("a\u{ad}b", 3), ("⌚\u{fe0e}", 2), ("❤\u{fe0f}", 2), ("👍🏽", 2)]
        {
            assert_eq!(width(text), cells, "{text}");
        }
    }

    #[test]
    fn every_spacing_mark_takes_room() {
        let all: String = (' '..='\u{1ffff}').collect();
        for mark in regex::Regex::new(r"\p{Mc}").unwrap().find_iter(&all) {
            assert!(width(mark.as_str()) > 0, "{:x?}", mark.as_str().chars().map(u32::from).next());
        }
    }

    #[test]
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    fn no_character_is_narrower_than_glibc_has_it() {
        unsafe extern "C" {
            safe fn wcwidth(c: u32) -> i32;
        }
        // SAFETY: the name ends in a zero, and the locale is set for this thread alone.
        unsafe {
            let locale =
                libc::newlocale(libc::LC_CTYPE_MASK, c"C.UTF-8".as_ptr(), std::ptr::null_mut());
            if locale.is_null() {
                return eprintln!("skipped: there is no C.UTF-8 locale");
            }
            libc::uselocale(locale);
        }
        assert_eq!(wcwidth('界'.into()), 2);
        for c in (' '..=char::MAX).filter(|&c| wcwidth(c.into()) > 0) {
            let cells = wcwidth(c.into()) as usize;
            let (alone, after_letter) = (width(&c.to_string()), width(&format!("க{c}")));
            assert!(alone >= cells && after_letter > cells, "U+{:04X}", u32::from(c));
        }
    }

    #[test]
    fn fitting_equals_adding_up_clusters() {
        let parts =
            ["a", "word and more ", "界", "é", "\u{301}", "👩‍👩‍👧", "🇸🇪", "❤\u{fe0f}", "ᄀ", "가"];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let text: String = (0..rng.usize(..12)).filter_map(|_| rng.choice(parts)).collect();
            let room = rng.usize(..50);
            let mut expected = Extent { bytes: 0, cells: 0 };
            for cluster in text.graphemes(true) {
                if expected.cells + cluster_width(cluster) > room {
                    break;
                }
                expected.bytes += cluster.len();
                expected.cells += cluster_width(cluster);
            }
            assert_eq!(fit(&text, room), expected, "{text:?} in {room}");
        }
    }
}
