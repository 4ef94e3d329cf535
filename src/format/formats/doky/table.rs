//! The lines of a doky table: which are rows, and where their cells are.

use std::ops::Range;

use super::command::Item;
use super::tokens::{CommandReader, FENCE, find_fence};
use crate::format::{Align, Role};
use crate::text::scan;

/// What the next row of a table would be.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum NextRow {
    #[default]
    Header,
    Separator,
    FirstBody,
    Body,
}

impl NextRow {
    /// Advances past `row` and returns its role, or `None` for the separator, which is not shown.
    pub fn step(&mut self, row: &str) -> Option<Role> {
        let (role, next) = match self {
            NextRow::Header => (Some(Role::Header), NextRow::Separator),
            NextRow::Separator if is_separator(row) => (None, NextRow::FirstBody),
            NextRow::Separator | NextRow::FirstBody => (Some(Role::FirstBody), NextRow::Body),
            NextRow::Body => (Some(Role::Body), NextRow::Body),
        };
        *self = next;
        role
    }

    pub fn after(mut self, body: &str) -> NextRow {
        for row in body.split_inclusive('\n').filter(|line| is_row(line)).take(3) {
            self.step(row);
        }
        self
    }
}

/// Whether `line` is a table row. A very long line counts even without a `|`, since it may be part
/// of a longer one.
pub fn is_row(line: &str) -> bool {
    let text = line.trim_ascii();
    !text.starts_with("//")
        && (text.starts_with('|') || text.contains('|') || line.len() > super::MEASURED_BYTES / 2)
}

fn is_separator(row: &str) -> bool {
    row.bytes().all(|byte| matches!(byte, b'|' | b'-' | b':' | b' ' | b'\t' | b'\r' | b'\n'))
        && row.contains('-')
}

pub fn align(separator_cell: &str) -> Align {
    match (separator_cell.starts_with(':'), separator_cell.ends_with(':')) {
        (true, true) => Align::Center,
        (false, true) => Align::Right,
        _ => Align::Left,
    }
}

/// Fills `cells` with the trimmed cells of `row`. A bar in a command or in code divides nothing.
/// Returns whether the row may hold markup.
pub fn split_cells(row: &str, cells: &mut Vec<Range<usize>>, items: &mut Vec<Item>) -> bool {
    let bytes = row.trim_ascii_end().as_bytes();
    let mut push = |start: usize, end: usize| {
        let cell = bytes[start..end].trim_ascii_start();
        let start = end - cell.len();
        cells.push(start..start + cell.trim_ascii_end().len());
    };
    let mut commands = CommandReader::default();
    let mut start = bytes.len() - bytes.trim_ascii_start().len();
    start += usize::from(bytes.get(start) == Some(&b'|'));
    let (first, mut at) = (start, start);
    let mut has_markup = false;
    while let Some(found) = scan::find_any(&bytes[at..], b"|\\@`") {
        at += found;
        has_markup |= bytes[at] != b'|';
        at = match bytes[at..] {
            [b'|', ..] => {
                push(start, at);
                start = at + 1;
                start
            }
            [b'\\', b'|', ..] => at + 2,
            [b'@', b'{', ..] => commands.read(bytes, at, items).unwrap_or(at + 2),
            [b'`', b'`', b'`', ..] => {
                find_fence(bytes, at + FENCE.len()).unwrap_or(at) + FENCE.len()
            }
            _ => at + 1,
        };
    }
    if start < bytes.len() || start == first {
        push(start, bytes.len());
    }
    has_markup
}
