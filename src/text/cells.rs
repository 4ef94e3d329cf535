//! How many terminal cells text takes. The unit is the grapheme cluster, which is never split.

use unicode_segmentation::{GraphemeCursor, UnicodeSegmentation};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::scan;

/// A prefix of some text, measured both ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Extent {
    pub bytes: usize,
    pub cells: usize,
}

/// The width of a character that never joins another such character, so that most text needs no
/// segmentation. `None` says only that the full rules must decide.
#[inline]
fn lone_width(c: char) -> Option<usize> {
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
fn stands_alone(next: Option<char>) -> bool {
    next.is_none_or(|c| lone_width(c).is_some())
}

/// The first cluster of `text`; empty only for empty text.
#[inline]
pub fn first_cluster(text: &str) -> Extent {
    let mut chars = text.chars();
    if let Some(c) = chars.next()
        && let Some(cells) = lone_width(c)
        && stands_alone(chars.next())
    {
        return Extent { bytes: c.len_utf8(), cells };
    }
    let cluster = text.graphemes(true).next().unwrap_or("");
    Extent { bytes: cluster.len(), cells: cluster.width() }
}

#[inline]
fn ascii_len(bytes: &[u8]) -> usize {
    scan::find(bytes, |lanes| lanes).unwrap_or(bytes.len())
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
            let is_whole = stands_alone(text[at + run..].chars().next());
            let taken = if is_whole { run } else { run - 1 };
            at += taken;
            cells += taken;
            if is_whole {
                continue;
            }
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
        cells += cluster.width();
        if cells > room {
            break;
        }
        start = at;
    }
    &text[start..]
}

pub fn is_wide(c: char) -> bool {
    c >= '\u{1100}' && c.width() == Some(2)
}

/// Whether a cluster starts at `at`, which lies between two characters of `text`.
pub fn is_boundary(text: &str, at: usize) -> bool {
    (stands_alone(text[..at].chars().next_back()) && stands_alone(text[at..].chars().next()))
        || GraphemeCursor::new(at, text.len(), true).is_boundary(text, 0).unwrap_or(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lone_characters_agree_with_the_full_rules() {
        let lone = ('\u{20}'..='\u{1faff}').filter(|c| !c.is_control());
        for (c, cells) in lone.filter_map(|c| Some((c, lone_width(c)?))) {
            assert_eq!(c.to_string().width(), cells, "{c:?}");
            assert_eq!(format!("a{c}{c}a").graphemes(true).count(), 4, "{c:?}");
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
                if expected.cells + cluster.width() > room {
                    break;
                }
                expected.bytes += cluster.len();
                expected.cells += cluster.width();
            }
            assert_eq!(fit(&text, room), expected, "{text:?} in {room}");
        }
    }
}
