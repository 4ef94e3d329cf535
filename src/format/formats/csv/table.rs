//! What the rest of the program may know of a table: its columns, and the order that a user names.

use super::dialect::Dialect;
use super::shown_width;
use crate::format::record::Schema;
use crate::format::shared::lines::fidelity_of_bytes;
use crate::format::{Chunk, Fidelity, Parser};
use crate::text::Controls;

/// The columns of a document that is CSV or TSV.
#[derive(Clone, Copy)]
pub struct Table<'a> {
    dialect: &'a Dialect,
}

/// The column that a table is sorted by, and the direction.
#[derive(Clone, Debug, PartialEq)]
pub struct SortOrder {
    /// A name that [`Parser::field`] knows.
    pub column: String,
    pub is_descending: bool,
}

impl<'a> Table<'a> {
    pub fn from_parser(parser: &'a Parser) -> Option<Table<'a>> {
        parser.learned.get().map(Table::new)
    }

    pub(super) fn new(dialect: &'a Dialect) -> Table<'a> {
        Table { dialect }
    }

    /// The offset after the header, where the records start.
    pub fn body_start(self) -> u64 {
        self.dialect.header.end as u64
    }

    /// The header's names, which may be fewer than the columns.
    pub fn names(self) -> &'a [String] {
        &self.dialect.names
    }

    /// How many columns the start of the table has.
    pub fn column_count(self) -> usize {
        self.dialect.column_count()
    }

    /// The index of the column that a user means by `name`.
    pub fn column(self, name: &str) -> Option<usize> {
        self.dialect.column(name)
    }

    /// The values in the source of one record.
    pub fn values(self, record: &str) -> Vec<String> {
        let mut values = Vec::new();
        let splitter = self.dialect.syntax.splitter(record.as_bytes());
        splitter.record(0, |cell| values.push(cell.text(record).into_owned()));
        values
    }

    /// Whether a value in `chunk` may be wider than `widths` allow for its column. This is much
    /// quicker than parsing, and where it is in doubt it says yes.
    pub fn may_exceed(self, chunk: &Chunk, widths: &[usize]) -> bool {
        let Ok(text) = simdutf8::basic::from_utf8(chunk.bytes) else { return true };
        // A control character is shown by name, which is wider than it is.
        let has_controls = memchr::memchr(0x1b, chunk.bytes).is_some()
            || matches!(fidelity_of_bytes(chunk.bytes, Controls::Source), Fidelity::Unknown);
        let splitter = self.dialect.syntax.splitter(chunk.bytes);
        let mut exceeds = has_controls || chunk.start.is_mid_line;
        let mut start = 0;
        while start < text.len() && !exceeds {
            let mut widths = widths.iter().copied();
            let end = splitter.record(start, |cell| {
                let width = widths.next().unwrap_or(0);
                exceeds |= cell.source_len() > width && shown_width(&cell.text(text)) > width;
            });
            start = end.unwrap_or(text.len());
        }
        exceeds
    }

    /// Reads `COLUMN`, `COLUMN asc` or `COLUMN desc`. A name may have blanks, with or without quotes,
    /// and may itself end in `Desc`.
    pub fn sort_order(self, text: &str) -> Result<SortOrder, String> {
        let text = text.trim();
        let order = |name: &str, is_descending| {
            let bare =
                ['"', '\''].iter().find_map(|&quote| name.strip_prefix(quote)?.strip_suffix(quote));
            let column = bare.unwrap_or(name);
            self.dialect.field(column).map(|_| SortOrder { column: column.into(), is_descending })
        };
        let whole = order(text, false);
        let Some((name, direction)) = text.rsplit_once(' ') else { return whole };
        let split = match direction.to_ascii_lowercase().as_str() {
            "asc" => order(name.trim_end(), false),
            "desc" => order(name.trim_end(), true),
            _ if whole.is_err() && order(name.trim_end(), false).is_ok() => {
                return Err(format!("the direction of a sort is asc or desc, not {direction:?}"));
            }
            _ => return whole,
        };
        let is_in_name = direction.contains(char::is_uppercase) || split.is_err();
        if whole.is_ok() && is_in_name { whole } else { split }
    }
}
