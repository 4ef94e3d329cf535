//! One row as output that comes out right however wide the terminal draws its characters.

use std::fmt::Write;
use std::ops::Range;

use crate::text::theme::Theme;
use crate::text::{AnsiOut, Palette, StyledText, cells};

pub const ERASE_REST: &str = "\x1b[K";

/// The output that makes `row` of whatever is on a row `columns` wide, from its first column.
pub fn encode(row: &StyledText, palette: Palette, theme: &Theme, columns: usize) -> String {
    let mut ansi = AnsiOut::new(String::with_capacity(row.len() + 32), palette).with_theme(theme);
    let (text, mut written) = (row.as_str(), 0);
    if text.contains(has_disputed_width) {
        // A terminal that draws text narrower than we count skips cells.
        ansi.out.push_str(ERASE_REST);
        for pin in pins(text, columns) {
            ansi.write(row, written..pin.offset);
            let _ = write!(ansi.out, "\x1b[{}G", pin.column + 1);
            written = pin.offset;
        }
    }
    ansi.write(row, written..row.len());
    ansi.reset();
    // In the last column, an erase would take the character just written.
    if row.width() < columns {
        ansi.out.push_str(ERASE_REST);
    }
    ansi.out
}

/// A place in a row's text where the cursor is sent to its column by number.
#[derive(Debug, PartialEq)]
struct Pin {
    offset: usize,
    column: usize,
}

/// The border of a frame or a table is pinned if disputed text comes before it. A terminal that
/// draws a joined emoji as its parts may use the blanks before that border. Where they are too few,
/// what follows the emoji is pinned too: that covers its later parts, and so never pushes text out.
fn pins(text: &str, columns: usize) -> Vec<Pin> {
    let (mut pins, mut column) = (Vec::new(), 0);
    for stretch in stretches(text) {
        let (part, is_last) = (&text[stretch.clone()], stretch.end == text.len());
        let (mut after_emoji, mut excess, mut offset) = (Vec::new(), 0, stretch.start);
        while offset < stretch.end {
            let cluster = cells::first_cluster(&text[offset..stretch.end]);
            let apart = cells::width_apart(&text[offset..][..cluster.bytes]);
            offset += cluster.bytes;
            column += cluster.cells;
            if apart > cluster.cells && offset < stretch.end {
                after_emoji.push(Pin { offset, column });
            }
            excess += apart.saturating_sub(cluster.cells);
        }
        let blanks = part.len() - part.trim_end_matches(' ').len();
        if excess >= blanks + if is_last { columns.saturating_sub(column) } else { 0 } {
            pins.append(&mut after_emoji);
        }
        if !is_last && part.contains(has_disputed_width) {
            pins.push(Pin { offset, column });
        }
    }
    pins
}

/// `text`, cut before each border character.
fn stretches(text: &str) -> impl Iterator<Item = Range<usize>> {
    let borders = text.match_indices(is_border).map(|(at, _)| at);
    let ends = borders.filter(|&at| cells::is_boundary(text, at)).chain([text.len()]);
    ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end))
}

fn is_border(c: char) -> bool {
    ('\u{2500}'..='\u{259f}').contains(&c)
}

/// Terminals agree on Latin letters and on box drawing, and not on emoji or complex scripts.
fn has_disputed_width(c: char) -> bool {
    c == '\u{ad}' || c >= '\u{300}' && !is_border(c)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::text::Style;

    fn encoded(text: &str, columns: usize) -> String {
        encode(&StyledText::new(text, Style::PLAIN), Palette::Full, &Theme::Classic, columns)
            .replace('\x1b', "^")
    }

    #[test]
    fn only_a_border_after_disputed_text_is_pinned() {
        assert_eq!(encoded("█ é │ a █", 9), "█ é │ a █");
        assert_eq!(encoded("█ ❤\u{fe0f} │ a █", 20), "^[K█ ❤\u{fe0f} ^[6G│ a █^[K");
    }

    #[test]
    fn a_joined_emoji_spreads_only_where_there_is_room() {
        assert_eq!(encoded("👍🏽a   █", 7), "^[K👍🏽a   ^[7G█");
        assert_eq!(encoded("👍🏽abc █", 7), "^[K👍🏽^[3Gabc ^[7G█");
        assert_eq!(encoded("👍🏽abc", 9), "^[K👍🏽abc^[K");
        assert_eq!(encoded("👍🏽abc", 6), "^[K👍🏽^[3Gabc^[K");
    }
}
