//! Line wrapping.

use crate::text::cells;

/// How a line that is wider than a row is wrapped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Wrap {
    /// At spaces and around wide characters; within a word only if it fills a row.
    #[default]
    Word,
    /// Wherever the row is full.
    Char,
    None,
}

impl Wrap {
    pub const ALL: [Wrap; 3] = [Wrap::Word, Wrap::Char, Wrap::None];

    pub fn name(self) -> &'static str {
        match self {
            Wrap::Word => "word",
            Wrap::Char => "char",
            Wrap::None => "none",
        }
    }
}

/// Whether `c` is punctuation that must not start a row.
fn is_closing(c: char) -> bool {
    matches!(c, '、' | '。' | '，' | '．' | '：' | '；' | '！' | '？' | 'ー' | '…')
        || matches!(c, '）' | '］' | '｝' | '」' | '』' | '】' | '〕' | '〉' | '》')
        || matches!(c, ',' | '.' | ':' | ';' | '!' | '?' | ')' | ']')
}

/// Whether `c` is punctuation that must not end a row.
fn is_opening(c: char) -> bool {
    matches!(c, '（' | '［' | '｛' | '「' | '『' | '【' | '〔' | '〈' | '《' | '(' | '[')
}

/// The end of `line`'s first row and the start of its next, which differ by the spaces dropped at
/// the break. The row is never empty unless the line is.
#[inline]
pub fn first_row(line: &str, width: usize, wrap: Wrap) -> (usize, usize) {
    // No text has more cells than bytes.
    if line.len() <= width || wrap == Wrap::None {
        return (line.len(), line.len());
    }
    break_line(line, width, wrap)
}

fn break_line(line: &str, width: usize, wrap: Wrap) -> (usize, usize) {
    let full = match cells::fit(line, width).bytes {
        0 => split_cluster(line, width),
        full => full,
    };
    if full == line.len() || wrap == Wrap::Char {
        return (full, full);
    }
    let at = word_break(line, full).unwrap_or(full);
    match line[..at].trim_end_matches(' ').len() {
        0 => (full, full),
        end => {
            let next = line.len() - line[at..].trim_start_matches(' ').len();
            // A space that carries an accent is part of a visible cluster.
            (end, if next == at || cells::is_boundary(line, next) { next } else { next - 1 })
        }
    }
}

/// Splits a cluster that is wider than the row, after as many characters as fit, and at least one.
fn split_cluster(line: &str, width: usize) -> usize {
    let ends = line.char_indices().map(|(at, c)| at + c.len_utf8());
    let fitting =
        ends.take(4 * width).take_while(|&end| cells::width(&line[..end]) <= width).last();
    fitting.unwrap_or_else(|| line.chars().next().map_or(0, char::len_utf8))
}

/// The last place at or before `full` where a word ends.
#[inline]
fn word_break(line: &str, full: usize) -> Option<usize> {
    let bytes = line.as_bytes();
    let mut at = full;
    while at > 0 {
        let (before, after) = (bytes[at - 1], bytes[at]);
        if (before | after).is_ascii() {
            if before == b' ' || after == b' ' {
                return Some(at);
            }
        } else if line.is_char_boundary(at) && breaks_between(line, at) {
            return Some(at);
        }
        at -= 1;
    }
    None
}

fn breaks_between(line: &str, at: usize) -> bool {
    let (Some(before), Some(after)) = (line[..at].chars().next_back(), line[at..].chars().next())
    else {
        return false;
    };
    let is_beside_wide = || {
        (cells::is_wide(before) || cells::is_wide(after))
            && !is_closing(after)
            && !is_opening(before)
    };
    (before == ' ' || after == ' ' || is_beside_wide()) && cells::is_boundary(line, at)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(mut line: &str, width: usize, wrap: Wrap) -> Vec<&str> {
        let mut rows = Vec::new();
        while !line.is_empty() {
            let (end, next) = first_row(line, width, wrap);
            rows.push(&line[..end]);
            line = &line[next..];
        }
        rows
    }

    #[test]
    fn breaks_at_words() {
        assert_eq!(rows("one two  three", 7, Wrap::Word), ["one two", "three"]);
        assert_eq!(rows("a longerthanarow b", 8, Wrap::Word), ["a", "longerth", "anarow b"]);
        assert_eq!(rows("  indentedword", 8, Wrap::Word), ["  indent", "edword"]);
        assert_eq!(rows("full      ", 4, Wrap::Word), ["full"]);
    }

    #[test]
    fn breaks_anywhere_by_char() {
        assert_eq!(rows("one two three", 6, Wrap::Char), ["one tw", "o thre", "e"]);
    }

    #[test]
    fn keeps_clusters_whole() {
        for wrap in [Wrap::Word, Wrap::Char] {
            assert_eq!(rows("abcd界ef", 5, wrap), ["abcd", "界ef"]);
            assert_eq!(rows("abe\u{301}f", 3, wrap), ["abe\u{301}", "f"]);
            assert_eq!(rows("ab👩‍👩‍👧", 3, wrap), ["ab", "👩‍👩‍👧"]);
        }
    }

    #[test]
    fn starts_no_row_with_a_closing_sign() {
        assert_eq!(rows("a 潮が来た。", 10, Wrap::Word), ["a 潮が来", "た。"]);
    }
}
