//! Guesses which row is a table's header. The rows above it are titles, comments or a preamble.

use super::sample::{Row, TRIED_ROWS, column_values, commonest, is_figure};
use crate::format::record::value::is_placeholder;

const MAX_TITLE_ROWS: usize = 20;

/// The index of the header among `rows`.
pub fn guess_header(rows: &[Row], delimiter: u8) -> usize {
    let comments = comment_count(rows);
    let index = comments + short_title_count(&rows[comments..]);
    index + preamble_count(&rows[index..], delimiter)
}

/// How many of the first rows are comments. They end with the last that has one cell, since a
/// header may start with `#` too.
fn comment_count(rows: &[Row]) -> usize {
    let is_marked = |row: &&Row| row.cells.first().is_none_or(|cell| cell.starts_with('#'));
    let (marked, body) = rows.split_at(rows.iter().take_while(is_marked).count());
    let is_table = body.iter().any(|row| row.cells.len() > 1);
    let last = marked.iter().rposition(|row| row.cells.len() == 1);
    match last {
        Some(last) if is_table => last + 1,
        _ => 0,
    }
}

/// How many of the first rows are empty, or so much shorter than the rest that they are a title.
fn short_title_count(rows: &[Row]) -> usize {
    let first = rows.iter().position(|row| !row.cells.is_empty()).unwrap_or(0);
    let (width, _) = commonest(rows.iter().map(|row| row.cells.len()).filter(|&len| len > 1));
    let is_short = |row: &Row| row.cells.len() < width;
    let short = rows.iter().take(MAX_TITLE_ROWS).take_while(|row| is_short(row)).count();
    // Short rows that an empty one sets off are a title, however many cells they have.
    let set_off = rows[..short].iter().rposition(|row| row.cells.is_empty()).map_or(0, |at| at + 1);
    let is_title = |pair: &[Row]| {
        let len = pair[0].cells.len();
        // Above a row of numbers, a short one is a header that lacks names.
        let is_header = pair[0].len > 1 && !is_short(&pair[1]) && pair[1].is_mostly_numbers();
        is_short(&pair[0]) && (len == 1 || 2 * len < width) && !is_header
    };
    let index = set_off + rows[set_off..].windows(2).take_while(|pair| is_title(pair)).count();
    // One column of prose has a delimiter here and there.
    let count =
        |is_it: fn(usize) -> bool| rows[index..].iter().filter(|r| is_it(r.cells.len())).count();
    let is_table = count(|len| len > 1) > count(|len| len == 1);
    if is_table && index < MAX_TITLE_ROWS && !rows[index].cells.is_empty() { index } else { first }
}

/// How many of the first rows have the width of a header, or nearly, but stand above a better one.
fn preamble_count(rows: &[Row], delimiter: u8) -> usize {
    let rows = &rows[..rows.len().min(TRIED_ROWS)];
    let (width, _) = commonest(rows.iter().map(|row| row.cells.len()).filter(|&len| len > 1));
    let is_names = |row: &Row| {
        width > 1
            && row.cells.len() >= width
            && row.values().count() + 1 >= width.max(3)
            && !row.values().any(|value| is_figure(value) || is_placeholder(value))
    };
    for index in 1..rows.len().saturating_sub(1).min(MAX_TITLE_ROWS) {
        let (above, header, body) = (&rows[..index], &rows[index], &rows[index + 1..]);
        if !is_names(header) || is_comment(header) && header.is_spaced(delimiter) {
            continue;
        }
        let is_confirmed = has_figures_below(header, body);
        let is_title = |row: &Row| {
            let filled = row.values().count();
            let is_short = row.cells.len() < width;
            let is_sentence = row.is_spaced(delimiter) && !header.is_spaced(delimiter);
            // A label and its value, as in `Account,12345`.
            let is_pair = filled == 2 && row.values().skip(1).all(is_figure);
            // Headings that each stand over several columns.
            let has_gaps = row.cells.iter().skip(1).any(String::is_empty);
            filled == 0
                || filled == 1 && width > 2
                || is_comment(row) && (row.len != header.len || is_sentence || is_confirmed)
                || is_short && is_pair
                || is_confirmed
                    && (is_short || 2 * filled <= width || is_sentence || is_pair || has_gaps)
        };
        if above.iter().all(is_title) {
            return index;
        }
    }
    0
}

fn is_comment(row: &Row) -> bool {
    row.source.starts_with("# ")
}

/// Whether one of the words in `header` stands above a column of nothing but numbers or dates.
pub fn has_figures_below(header: &Row, body: &[Row]) -> bool {
    header.cells.iter().enumerate().any(|(column, name)| {
        let mut values = column_values(body, column);
        values.retain(|value| !is_placeholder(value));
        !name.is_empty()
            && !is_figure(name)
            && !values.is_empty()
            && values.into_iter().all(is_figure)
    })
}
