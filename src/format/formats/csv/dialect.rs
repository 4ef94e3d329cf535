//! Detects a table's delimiter, header, columns and notation from its start.

use std::ops::Range;

use super::split::Splitter;
use super::{MAX_COLUMNS, shown_width};
use crate::format::Align;
use crate::format::record::level::Level;
use crate::format::record::number::{Decimal, Number};
use crate::format::record::time::{DateOrder, Time, TimeOfDay};
use crate::format::record::{Notation, ValueType};

/// Where two fit equally well, the first is taken: a comma is the likeliest to be part of a value.
const DELIMITERS: [u8; 4] = *b"\t;|,";
const TRIED_ROWS: usize = 100;
const MAX_TITLE_ROWS: usize = 20;

/// How one table is written, and what its columns are.
#[derive(Debug, Default, PartialEq)]
pub struct Dialect {
    pub delimiter: u8,
    decimal: Decimal,
    date_order: DateOrder,
    /// Whether the values leave it open, so that only the delimiter has decided.
    is_decimal_guessed: bool,
    is_date_order_guessed: bool,
    /// The length of Excel's `sep=;` line.
    pub declaration_len: usize,
    /// The header's offset. What comes before it is a title.
    pub header: usize,
    pub header_lines: Range<usize>,
    pub names: Vec<String>,
    /// For each name, the column's type, and whether its values confirm that type.
    pub types: Vec<(ValueType, bool)>,
    pub widths: Vec<usize>,
    pub aligns: Vec<Align>,
}

/// A record of the sample.
struct Row {
    bytes: Range<usize>,
    /// Up to the last that is not empty.
    cells: Vec<String>,
    len: usize,
}

impl Row {
    fn is_mostly_numbers(&self) -> bool {
        let numbers = self.cells.iter().filter(|cell| Number::parse(cell).is_some());
        2 * numbers.count() >= self.cells.len()
    }
}

fn rows(text: &str, mut at: usize, delimiter: u8) -> impl Iterator<Item = Row> {
    let splitter = Splitter { bytes: text.as_bytes(), delimiter, is_closed: true };
    std::iter::from_fn(move || {
        let start = at;
        let mut cells = Vec::new();
        let take = |cell: super::split::Cell| cells.push(cell.text(text).into_owned());
        at = splitter.record(at, take).filter(|&end| end > start)?;
        let len = cells.len();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Some(Row { bytes: start..at, cells, len })
    })
}

/// The commonest of `counts`, the greatest if several are, and how often it occurs.
fn commonest(counts: impl Iterator<Item = usize>) -> (usize, usize) {
    let mut counts: Vec<usize> = counts.collect();
    counts.sort_unstable();
    let runs = counts.chunk_by(|a, b| a == b).map(|run| (run[0], run.len()));
    runs.max_by_key(|&(_, times)| times).unwrap_or_default()
}

/// The delimiter that Excel's `sep=;` line declares, and that line's length.
fn declared_delimiter(text: &str) -> Option<(u8, usize)> {
    let line = text.split_inclusive('\n').next()?;
    let bare = line.trim_end_matches(['\r', '\n']);
    let bare = bare.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(bare);
    match bare.as_bytes() {
        [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', sign] if !b"\" ".contains(sign) => {
            Some((*sign, line.len()))
        }
        _ => None,
    }
}

/// Whether a name stands directly over values whose commas are their own: decimal signs, or as in
/// prose. A spreadsheet that separates by semicolons saves a single column so, with no quotes.
fn is_one_column(text: &str) -> bool {
    let is_prose = |line: &str| {
        let is_words = |part: &str| part.starts_with(' ') && Number::parse(part.trim()).is_none();
        !line.contains('"') && line.split(',').skip(1).all(is_words)
    };
    let is_value =
        |line: &&str| Number::parse_lenient(line, Decimal::Comma).is_some() || is_prose(line);
    let lines: Vec<&str> = text.lines().take(TRIED_ROWS).collect();
    let [name, first, ..] = lines[..] else { return false };
    [name, first].iter().all(|line| !line.is_empty() && !line.starts_with('#'))
        && !name.contains(',')
        && lines.iter().all(|line| !line.contains(['\t', ';', '|']))
        && lines.iter().any(|line| line.contains(','))
        && lines.iter().all(is_value)
}

/// The delimiter that splits the most rows, and the most of them alike.
fn guess_delimiter(text: &str, usual: u8) -> u8 {
    if is_one_column(text) {
        return b';';
    }
    let score = |delimiter| {
        let lens: Vec<usize> =
            rows(text, 0, delimiter).take(TRIED_ROWS).map(|row| row.len).collect();
        let split = || lens.iter().copied().filter(|&len| len > 1);
        let (_, times) = commonest(split());
        // A bar here and there is part of a value.
        if delimiter == b'|' && 2 * times < lens.len() { 0 } else { split().count() + times }
    };
    let scored = DELIMITERS.into_iter().rev().map(|delimiter| (delimiter, score(delimiter)));
    scored
        .filter(|&(_, score)| score > 0)
        .max_by_key(|&(_, score)| score)
        .map_or(usual, |best| best.0)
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

/// The index of the first row that is neither empty nor a title.
fn header_index(rows: &[Row]) -> usize {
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

impl Dialect {
    /// `usual` is the delimiter that the file's name promises.
    pub fn detect(head: &[u8], usual: u8) -> Dialect {
        // Offsets in it must be the source's.
        let valid = |piece: std::str::Utf8Chunk| {
            [piece.valid(), &"?".repeat(piece.invalid().len())].concat()
        };
        let text: String = head.utf8_chunks().map(valid).collect();
        let (delimiter, declaration_len) =
            declared_delimiter(&text).unwrap_or_else(|| (guess_delimiter(&text, usual), 0));
        let rows: Vec<Row> = rows(&text, declaration_len, delimiter).collect();
        let mut dialect =
            Dialect { delimiter, declaration_len, header: declaration_len, ..Dialect::default() };
        let rows = &rows[comment_count(&rows)..];
        let Some((header, body)) = rows.get(header_index(rows)..).and_then(<[Row]>::split_first)
        else {
            return dialect;
        };
        let line_of = |offset| text[..offset].matches('\n').count();
        let first_line = line_of(header.bytes.start);
        dialect.header = header.bytes.start;
        dialect.header_lines = first_line..line_of(header.bytes.end).max(first_line + 1);
        let tried = &body[..body.len().min(TRIED_ROWS)];
        let decimals = [Decimal::Point, Decimal::Comma];
        let (decimal, is_tie) = pick_convention(tried, delimiter, decimals, |cell, decimal| {
            Number::parse_formatted(cell, decimal).is_some()
        });
        dialect.decimal = decimal;
        dialect.is_decimal_guessed = is_tie;
        let orders = [DateOrder::MonthFirst, DateOrder::DayFirst];
        let (date_order, is_tie) = pick_convention(body, delimiter, orders, |cell, order| {
            Time::parse_year_last(cell, order).is_some()
        });
        dialect.date_order = date_order;
        dialect.is_date_order_guessed = is_tie;
        dialect.names = header.cells.iter().map(|name| name.trim().to_owned()).collect();
        for (column, name) in dialect.names.iter().enumerate() {
            let cells = tried.iter().filter_map(|row| row.cells.get(column));
            let values: Vec<&str> =
                cells.map(|cell| cell.trim()).filter(|cell| !cell.is_empty()).collect();
            dialect.types.push(column_type(name, &values, dialect.notation()));
        }
        // For each column, by how many its numbers outnumber its other values.
        let mut balances: Vec<isize> = Vec::new();
        let table =
            std::iter::once(header).chain(body).filter(|row| row.cells.len() <= MAX_COLUMNS);
        for (index, row) in table.enumerate() {
            balances.resize(balances.len().max(row.cells.len()), 0);
            dialect.widths.resize(balances.len(), 0);
            for (column, cell) in row.cells.iter().enumerate().filter(|(_, cell)| !cell.is_empty())
            {
                dialect.widths[column] = dialect.widths[column].max(shown_width(cell));
                if (1..=TRIED_ROWS).contains(&index) {
                    balances[column] +=
                        if Number::parse_lenient(cell, dialect.decimal).is_some() { 1 } else { -1 };
                }
            }
        }
        dialect.aligns = balances
            .iter()
            .map(|&balance| if balance > 0 { Align::Right } else { Align::Left })
            .collect();
        dialect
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

    /// The index of the column with this name. An exact match comes before one in another case.
    pub fn column(&self, name: &str) -> Option<usize> {
        let find = |is_it: &dyn Fn(&str) -> bool| self.names.iter().position(|known| is_it(known));
        find(&|known| known == name)
            .or_else(|| find(&|known| known.to_lowercase() == name.to_lowercase()))
    }
}
