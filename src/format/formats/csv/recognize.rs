//! Tells a table that has no name from prose, and from output that a program has laid out. A wrong
//! yes spoils a pager's text, so any doubt is a no.

use super::delimiter::{declared_delimiter, guess_delimiter, guess_syntax};
use super::dialect::decode_sample;
use super::header::{guess_header, has_figures_below};
use super::sample::{Row, TRIED_ROWS, column_values, commonest, is_figure, rows};

const MAX_NAME_WORDS: usize = 6;
/// A row with fewer cells than the header counts against a table unless it has this many.
const MIN_SHORT_ROW_CELLS: usize = 3;
/// A title counts against a table unless it has this many rows.
const MIN_ROWS_UNDER_TITLE: usize = 5;

/// The delimiter of text that is plainly CSV or TSV.
pub fn plain_delimiter(head: &[u8]) -> Option<u8> {
    // Colours, and the overstriking of a man page.
    if memchr::memchr2(0x1b, 0x08, head).is_some() {
        return None;
    }
    let text = decode_sample(head);
    if let Some((delimiter, _)) = declared_delimiter(&text) {
        return Some(delimiter);
    }
    let delimiter = guess_delimiter(&text, b',');
    memchr::memchr(delimiter, head)?;
    let syntax = guess_syntax(&text, delimiter);
    let mut rows: Vec<Row> = rows(&text, 0, syntax).take(TRIED_ROWS).collect();
    // The last line may not have arrived whole.
    if rows.len() > 3 && rows.last().is_some_and(|row| !row.source.ends_with('\n')) {
        rows.pop();
    }
    let title_len = guess_header(&rows, delimiter);
    rows.drain(..title_len);
    rows.retain(|row| !row.cells.is_empty());
    let (header, body) = rows.split_first()?;
    let is_table = delimiter != b'|'
        && (title_len == 0 || body.len() >= MIN_ROWS_UNDER_TITLE)
        && is_rectangular(header, body)
        && !rows.iter().take(3).all(|row| is_padded(row, delimiter))
        && (is_header(header, body, delimiter) || delimiter != b'\t' && is_matrix(&rows));
    is_table.then_some(delimiter)
}

/// Whether nine rows in ten have as many cells as the header, or do but for empty ones at the end.
fn is_rectangular(header: &Row, body: &[Row]) -> bool {
    // Some programs leave those out. A header above figures tells such rows from prose.
    let may_be_short = has_figures_below(header, body);
    let fits = |row: &&Row| {
        row.len == header.len
            || row.cells.len() == header.cells.len()
            || may_be_short && (MIN_SHORT_ROW_CELLS..header.len).contains(&row.len)
    };
    let (width, _) = commonest(body.iter().map(|row| row.cells.len()));
    header.cells.len() > 1 && width > 1 && 10 * body.iter().filter(fits).count() >= 9 * body.len()
}

/// Whether blanks stand beside its delimiters, as in a sentence or in aligned columns.
fn is_padded(row: &Row, delimiter: u8) -> bool {
    let mut pairs = row.source.as_bytes().windows(2);
    row.quoted_count == 0
        && pairs.any(|pair| pair == [delimiter, b' '] || pair == [b' ', delimiter])
}

fn is_header(header: &Row, body: &[Row], delimiter: u8) -> bool {
    let is_name = |(column, name): (usize, &String)| {
        // The index that pandas and R write has no name.
        let is_index = column == 0 && name.is_empty();
        let is_year =
            column > 0 && name.len() == 4 && name.parse::<u16>().is_ok() && header.len > 2;
        (is_index || is_year || is_worded_as_name(name))
            && !column_values(body, column).contains(&name.as_str())
    };
    let names = header.cells.iter().enumerate().filter(|&cell| is_name(cell)).count();
    // Many programs put a tab between a label and a file's name.
    let is_weak = body.len() < 2 || header.cells.len() == 2 && delimiter == b'\t';
    10 * names >= 8 * header.cells.len() && (!is_weak || has_figures_below(header, body))
}

fn is_worded_as_name(name: &str) -> bool {
    name.starts_with(|first: char| first.is_alphabetic() || "_#@$%".contains(first))
        && !name.ends_with([':', ';'])
        && !name.contains(['{', '}', '=', '\t'])
        && !name.contains("://")
        && name.matches('(').count() == name.matches(')').count()
        && name.split_whitespace().count() <= MAX_NAME_WORDS
}

/// Whether it is rows of mostly numbers, which need no header to be a table.
fn is_matrix(rows: &[Row]) -> bool {
    let is_figures = |row: &Row| {
        row.cells.len() > 2 && 2 * row.values().filter(|value| is_figure(value)).count() > row.len
    };
    rows.len() > 2 && rows.iter().all(is_figures)
}
