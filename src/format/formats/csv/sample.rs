//! The first records of a table, from which its dialect is guessed.

use std::ops::Range;

use super::split::{Cell, Syntax};
use crate::format::record::number::{Decimal, Number};
use crate::format::record::time::{DateOrder, Time, TimeOfDay};

/// Most guesses go by this many rows.
pub const TRIED_ROWS: usize = 100;

/// A record of the sample.
pub struct Row<'a> {
    pub bytes: Range<usize>,
    pub source: &'a str,
    /// Up to the last that is not empty.
    pub cells: Vec<String>,
    /// How many cells it has, empty or not.
    pub len: usize,
    pub quoted_count: usize,
}

impl Row<'_> {
    /// The cells that are not empty.
    pub fn values(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| cell.trim()).filter(|cell| !cell.is_empty())
    }

    pub fn is_mostly_numbers(&self) -> bool {
        let numbers = self.cells.iter().filter(|cell| Number::parse(cell).is_some());
        2 * numbers.count() >= self.cells.len()
    }

    /// Whether a blank follows each delimiter, as one follows a comma in a sentence.
    pub fn is_spaced(&self, delimiter: u8) -> bool {
        let mut parts = self.source.split(char::from(delimiter)).skip(1);
        self.cells.len() > 1 && self.quoted_count == 0 && parts.all(|part| part.starts_with(' '))
    }
}

/// The records of `text` from the offset `at` on.
pub fn rows(text: &str, mut at: usize, syntax: Syntax) -> impl Iterator<Item = Row<'_>> {
    let splitter = syntax.splitter(text.as_bytes());
    std::iter::from_fn(move || {
        let start = at;
        let mut cells = Vec::new();
        let mut quoted_count = 0;
        let take = |cell: Cell| {
            quoted_count += usize::from(cell.is_quoted());
            cells.push(cell.text(text).into_owned());
        };
        at = splitter.record(at, take).filter(|&end| end > start)?;
        let len = cells.len();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Some(Row { bytes: start..at, source: &text[start..at], cells, len, quoted_count })
    })
}

/// The values that `rows` have in one column, without the empty ones.
pub fn column_values<'a>(rows: &'a [Row], column: usize) -> Vec<&'a str> {
    let cells = rows.iter().filter_map(|row| row.cells.get(column));
    cells.map(|cell| cell.trim()).filter(|cell| !cell.is_empty()).collect()
}

/// Whether a value is a number, a date or a time in any notation, and so hardly a column's name.
pub fn is_figure(value: &str) -> bool {
    let orders = [DateOrder::MonthFirst, DateOrder::DayFirst];
    Number::parse_lenient(value, Decimal::Point).is_some()
        || Time::parse_iso(value).is_some()
        || TimeOfDay::parse(value).is_some()
        || orders.into_iter().any(|order| Time::parse_year_last(value, order).is_some())
}

/// The commonest of `counts`, the greatest if several are, and how often it occurs.
pub fn commonest(counts: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut counts: Vec<usize> = counts.collect();
    counts.sort_unstable();
    let runs = counts.chunk_by(|a, b| a == b).map(|run| (run[0], run.len()));
    runs.max_by_key(|&(_, times)| times).unwrap_or_default()
}
