//! The rows on screen read back as plain text and source lines, for the clipboard and the terminal.

use std::ops::Range;

use super::paint::row_width;
use super::viewport::{Row, Viewport};
use crate::document::Page;
use crate::layout::Part;

/// The text that a row shows, unless it is in a table or has none.
fn text_range(page: &Page, row: usize) -> Option<Range<usize>> {
    let mut parts = page.rows.parts(row).iter();
    match parts
        .find(|part| !matches!(part, Part::Margin(_) | Part::Repeat(..) | Part::Pad(0, _)))?
    {
        Part::Text(range) if parts.all(|part| matches!(part, Part::Pad(..))) => Some(range.clone()),
        _ => None,
    }
}

/// The spaces that were dropped between `row` and the next, if that goes on with the same line.
fn break_after(page: &Page, row: usize) -> Option<&str> {
    let text = page.cached.parsed.text.as_str();
    let end = text_range(page, row)?.end;
    let dropped = if row + 1 < page.rows.count() {
        text.get(end..text_range(page, row + 1)?.start)?
    } else {
        // The line may go on in the next page.
        let rest = &text[end..];
        let next = rest.find(|c| c != ' ').filter(|&at| !rest[at..].starts_with('\n'))?;
        &rest[..next]
    };
    dropped.bytes().all(|byte| byte == b' ').then_some(dropped)
}

/// The text on screen, with wrapped lines joined and lines that run off the side whole.
pub fn plain_text(viewport: &mut Viewport) -> String {
    let mut text = String::new();
    let mut is_mid_line = false;
    for (page, row) in viewport.screen_rows() {
        let chunk = &page.cached.parsed;
        for part in page.rows.parts(row) {
            match part {
                Part::Text(range) => text += &chunk.text.as_str()[range.clone()],
                _ if is_mid_line => {}
                Part::Margin(range) => text += &chunk.margins.as_str()[range.clone()],
                Part::Repeat(sign, times, _) => text += &sign.repeat(*times),
                Part::Pad(..) => {}
            }
        }
        let is_last_pinned = page.chunk() == 0 && row + 1 == viewport.pinned().end;
        let dropped = if is_last_pinned { None } else { break_after(&page, row) };
        is_mid_line = dropped.is_some();
        text += dropped.unwrap_or("\n");
    }
    text.truncate(text.trim_end_matches('\n').len());
    text + "\n"
}

/// Whether the first row fills `columns`, and the second goes on with nothing between them.
fn is_soft_wrapped((page, row): &Row, (next_page, next_row): &Row, columns: usize) -> bool {
    let is_adjacent = if page.chunk() == next_page.chunk() {
        *next_row == row + 1
    } else {
        *next_row == 0 && row + 1 == page.rows.count()
    };
    is_adjacent
        && matches!(next_page.rows.parts(*next_row), [Part::Text(_), ..])
        && break_after(page, *row) == Some("")
        && row_width(page, *row) == columns
}

/// For each row on screen, whether a terminal that is `columns` wide would wrap it just there.
pub fn soft_wraps(viewport: &mut Viewport, columns: usize) -> Vec<bool> {
    let rows = viewport.screen_rows();
    let mut wraps = vec![false; rows.len()];
    if viewport.width() == columns {
        for (index, pair) in rows.windows(2).enumerate() {
            wraps[index] = is_soft_wrapped(&pair[0], &pair[1], columns);
        }
    }
    wraps
}

/// The source line, from 0, of each row on screen, where that is known.
pub fn source_lines(viewport: &mut Viewport) -> Vec<Option<u64>> {
    let rows = viewport.screen_rows().into_iter();
    rows.map(|(page, row)| page.cached.source_line(page.rows.info(row)?.line)).collect()
}
