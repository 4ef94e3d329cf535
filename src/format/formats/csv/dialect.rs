//! Detects a table's delimiter, header, columns and notation from its start.

use std::ops::Range;

use super::delimiter::{declared_delimiter, guess_delimiter, guess_syntax};
use super::header::guess_header;
use super::sample::{Row, TRIED_ROWS, column_values, rows};
use super::split::Syntax;
use super::{MAX_COLUMNS, joined_width, measure_shown, shown_width};
use crate::format::model::sample::SAMPLE_BYTES;
use crate::format::record::level::Level;
use crate::format::record::number::{Decimal, Number};
use crate::format::record::time::{DateOrder, Time, TimeOfDay};
use crate::format::record::{Notation, ValueType};
use crate::format::{Align, Chunk, TableOptions};

/// How one table is written, and what its columns are.
#[derive(Debug, Default, PartialEq)]
pub struct Dialect {
    pub syntax: Syntax,
    decimal: Decimal,
    date_order: DateOrder,
    /// Whether the values leave it open, so that only the delimiter has decided.
    is_decimal_guessed: bool,
    is_date_order_guessed: bool,
    /// The length of Excel's `sep=;` line.
    pub declaration_len: usize,
    /// Where the header is. What comes before it is a title. It is empty if there is no header.
    pub header: Range<usize>,
    pub header_lines: Range<usize>,
    /// Why the header is not where the user has said that it is.
    pub header_error: Option<String>,
    pub names: Vec<String>,
    /// For each column, its type, and whether its values confirm that type.
    pub types: Vec<(ValueType, bool)>,
    pub widths: Vec<usize>,
    /// The widths if the lines of each value are on one row.
    pub joined_widths: Vec<usize>,
    pub aligns: Vec<Align>,
}

/// Picks the one of two conventions that can read more cells, and says whether it was a tie. On a
/// tie, a semicolon as the delimiter picks the second, which is the European one.
fn pick_convention<T: Copy>(
    body: &[Row],
    delimiter: u8,
    [first, second]: [T; 2],
    can_read: impl Fn(&str, T) -> bool,
) -> (T, bool) {
    let cells = body.iter().flat_map(|row| &row.cells).map(|cell| cell.trim());
    let votes = cells.filter(|cell| cell.contains(['.', ',', '/', '-']));
    let vote = |cell| i32::from(can_read(cell, second)) - i32::from(can_read(cell, first));
    let lead: i32 = votes.map(vote).sum();
    (if lead > 0 || lead == 0 && delimiter == b';' { second } else { first }, lead == 0)
}

/// A column's type, and whether its values confirm it. Only the name makes a column one of levels,
/// since a number or a word can be anything.
fn column_type(name: &str, values: &[&str], notation: Notation) -> (ValueType, bool) {
    let are_most = |is_it: &dyn Fn(&str) -> bool| {
        2 * values.iter().filter(|value| is_it(value)).count() > values.len()
    };
    let by_name = ValueType::from_key(&name.to_ascii_lowercase());
    if by_name == ValueType::Level {
        let is_level = |value: &str| Level::parse(value).is_some_and(|level| level.name.is_some());
        return (ValueType::Level, are_most(&is_level));
    }
    // A large number is a Unix timestamp only under a name such as `time`.
    let is_time = |value: &str| match Number::parse(value) {
        Some(_) => by_name == ValueType::Time && Time::parse(value).is_some(),
        None => notation.time(value).is_some() || TimeOfDay::parse(value).is_some(),
    };
    if are_most(&is_time) { (ValueType::Time, true) } else { (ValueType::Any, false) }
}

/// The text of a sample, with each byte where the source has it.
pub fn decode_sample(head: &[u8]) -> String {
    if let Ok(text) = simdutf8::basic::from_utf8(head) {
        return text.into();
    }
    let valid =
        |piece: std::str::Utf8Chunk| [piece.valid(), &"?".repeat(piece.invalid().len())].concat();
    head.utf8_chunks().map(valid).collect()
}

/// The index of the row that starts on a source line, which counts from 1.
fn row_on_line(text: &str, rows: &[Row], line: usize) -> Result<usize, String> {
    let lines = text.split_inclusive('\n');
    let offset: usize = lines.take(line - 1).map(str::len).sum();
    let cause = match rows.iter().position(|row| row.bytes.start == offset) {
        Some(index) if !rows[index].cells.is_empty() => return Ok(index),
        Some(_) => "it is empty".into(),
        None if offset < text.len() => "no row starts there".into(),
        None => format!("it is past the end, or past the first {} KiB", SAMPLE_BYTES >> 10),
    };
    Err(format!("no header on line {line}: {cause}"))
}

impl Dialect {
    /// `usual` is the delimiter that the file's name promises.
    pub fn detect(head: &[u8], usual: u8, given: TableOptions) -> Dialect {
        let text = decode_sample(head);
        let (declared, declaration_len) = declared_delimiter(&text).unzip();
        let start = declaration_len.unwrap_or(0);
        let delimiter = given.delimiter.or(declared);
        let delimiter = delimiter.unwrap_or_else(|| guess_delimiter(&text, usual));
        let syntax = guess_syntax(&text, delimiter);
        let rows: Vec<Row> = rows(&text, start, syntax).collect();
        let mut dialect =
            Dialect { syntax, declaration_len: start, header: start..start, ..Dialect::default() };
        let header_index = match given.header_row {
            None => Some(guess_header(&rows, delimiter)),
            Some(0) => None,
            Some(line) => {
                let found = row_on_line(&text, &rows, line);
                dialect.header_error = found.clone().err();
                found.ok()
            }
        };
        let table = &rows[header_index.unwrap_or(0)..];
        let mut body = table;
        if let (Some(_), [header, rest @ ..]) = (header_index, table) {
            let line_of = |offset| text[..offset].matches('\n').count();
            let first_line = line_of(header.bytes.start);
            dialect.header = header.bytes.clone();
            dialect.header_lines = first_line..line_of(header.bytes.end).max(first_line + 1);
            dialect.names = header.cells.iter().map(|name| name.trim().to_owned()).collect();
            body = rest;
        }
        dialect.guess_notation(body);
        dialect.measure_columns(table, &body[..body.len().min(TRIED_ROWS)]);
        dialect
    }

    fn guess_notation(&mut self, body: &[Row]) {
        let delimiter = self.syntax.delimiter;
        let tried = &body[..body.len().min(TRIED_ROWS)];
        let decimals = [Decimal::Point, Decimal::Comma];
        let (decimal, is_tie) = pick_convention(tried, delimiter, decimals, |cell, decimal| {
            Number::parse_formatted(cell, decimal).is_some()
        });
        self.decimal = decimal;
        self.is_decimal_guessed = is_tie;
        let orders = [DateOrder::MonthFirst, DateOrder::DayFirst];
        let (date_order, is_tie) = pick_convention(body, delimiter, orders, |cell, order| {
            Time::parse_year_last(cell, order).is_some()
        });
        self.date_order = date_order;
        self.is_date_order_guessed = is_tie;
    }

    /// Takes the widths from all the rows of `table`, and the types from the `tried` ones.
    fn measure_columns(&mut self, table: &[Row], tried: &[Row]) {
        for row in table.iter().filter(|row| row.cells.len() <= MAX_COLUMNS) {
            self.widths.resize(self.widths.len().max(row.cells.len()), 0);
            self.joined_widths.resize(self.widths.len(), 0);
            for (column, cell) in row.cells.iter().enumerate() {
                let width = shown_width(cell);
                let joined =
                    if cell.contains('\n') { measure_shown(cell, joined_width) } else { width };
                self.widths[column] = self.widths[column].max(width);
                self.joined_widths[column] = self.joined_widths[column].max(joined);
            }
        }
        for column in 0..self.column_count() {
            let name = self.names.get(column).map_or("", String::as_str);
            let values = column_values(tried, column);
            self.types.push(column_type(name, &values, self.notation()));
            let is_number = |value: &&&str| Number::parse_lenient(value, self.decimal).is_some();
            let is_numeric = 2 * values.iter().filter(is_number).count() > values.len();
            self.aligns.push(if is_numeric { Align::Right } else { Align::Left });
        }
    }

    /// How many columns the sample has, with or without names.
    pub fn column_count(&self) -> usize {
        self.names.len().max(self.widths.len())
    }

    /// Whether `chunk` has the header, or the title above it.
    pub fn is_header_in(&self, chunk: &Chunk) -> bool {
        !self.header.is_empty()
            && chunk.start.offset <= self.header.start as u64
            && !chunk.start.is_mid_line
    }

    pub fn notation(&self) -> Notation {
        Notation::Spreadsheet(self.decimal, self.date_order)
    }

    /// Says how `value` is read, if it has two readings and the choice was a guess.
    pub fn describe_guess(&self, value: &str) -> Option<String> {
        fn differ<T: PartialEq>([one, other]: [Option<T>; 2]) -> bool {
            one.zip(other).is_some_and(|(one, other)| one != other)
        }
        let as_date = || {
            [DateOrder::MonthFirst, DateOrder::DayFirst]
                .map(|order| Time::parse_year_last(value, order))
        };
        let as_number =
            || [Decimal::Point, Decimal::Comma].map(|sign| Number::parse_formatted(value, sign));
        let reading = match (self.date_order, self.decimal) {
            (order, _) if self.is_date_order_guessed && differ(as_date()) => match order {
                DateOrder::MonthFirst => "the month first",
                DateOrder::DayFirst => "the day first",
            },
            (_, Decimal::Comma) if self.is_decimal_guessed && differ(as_number()) => {
                "a decimal comma"
            }
            _ => return None,
        };
        Some(format!("{value} is guessed to have {reading}"))
    }

    /// The index of the column with this name. An exact match comes before one in another case,
    /// and both before a number such as `#3`.
    pub fn column(&self, name: &str) -> Option<usize> {
        let find = |is_it: &dyn Fn(&str) -> bool| self.names.iter().position(|known| is_it(known));
        find(&|known| known == name)
            .or_else(|| find(&|known| known.to_lowercase() == name.to_lowercase()))
            .or_else(|| self.numbered_column(name))
    }

    fn numbered_column(&self, name: &str) -> Option<usize> {
        let number: usize = name.strip_prefix('#')?.parse().ok()?;
        (1..=self.column_count()).contains(&number).then(|| number - 1)
    }
}
