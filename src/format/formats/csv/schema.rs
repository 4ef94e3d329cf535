//! A table's part in the shared model of records.

use std::borrow::Cow;

use super::dialect::Dialect;
use super::split::Cell;
use crate::format::record::role::FieldRole;
use crate::format::record::{Field, Record, Schema, ValueType};

/// An error message lists no more of the columns.
const MAX_LISTED_NAMES: usize = 20;

/// A table's fields are its columns, and the key is a column's index.
impl Schema for Dialect {
    type Key = usize;

    fn field(&self, name: &str) -> Result<Field<usize>, String> {
        let column = self.column(name).ok_or_else(|| unknown_column(name, self))?;
        Ok(self.field_at(column))
    }

    /// The first column that has a name for the role. Any column of dates will do for the time.
    fn role(&self, role: FieldRole) -> Option<Field<usize>> {
        let has_role = |name: &String| FieldRole::from_key(&name.to_lowercase()) == Some(role);
        let mut column = self.names.iter().position(has_role);
        if role == FieldRole::Time && column.is_none() {
            column = self.types.iter().position(|&(value_type, _)| value_type == ValueType::Time);
        }
        Some(self.field_at(column?))
    }
}

impl Dialect {
    fn field_at(&self, column: usize) -> Field<usize> {
        let (value_type, is_strict) =
            self.types.get(column).copied().unwrap_or((ValueType::Any, false));
        Field { key: column, value_type, is_strict, notation: self.notation() }
    }
}

fn unknown_column(name: &str, dialect: &Dialect) -> String {
    let names = &dialect.names;
    let count = dialect.column_count();
    if count == 0 {
        return format!("no column {name:?}; there is no header");
    }
    if names.is_empty() || name.starts_with('#') {
        return format!("no column {name:?}; the columns are #1 to #{count}");
    }
    let listed = names[..names.len().min(MAX_LISTED_NAMES)].join(", ");
    let more = if names.len() > MAX_LISTED_NAMES { ", …" } else { "" };
    format!("no column {name:?}; the columns are {listed}{more}")
}

/// One row of a table: its cells, and the text that they point into.
pub struct TableRecord<'a> {
    pub text: &'a str,
    pub cells: &'a [Cell],
    pub names: &'a [String],
}

impl Record for TableRecord<'_> {
    type Key = usize;

    /// A short row has every field all the same, with empty values.
    #[inline]
    fn value(&self, &column: &usize) -> Option<Cow<'_, str>> {
        let Some(cell) = self.cells.get(column) else { return Some("".into()) };
        Some(match cell.text(self.text) {
            Cow::Borrowed(text) => text.trim().into(),
            Cow::Owned(text) => text.trim().to_owned().into(),
        })
    }

    fn for_each_field(&self, visit: &mut dyn FnMut(&str, &str)) {
        for column in 0..self.cells.len().max(self.names.len()) {
            let value = self.value(&column).unwrap_or_default();
            match self.names.get(column) {
                Some(name) if !name.is_empty() => visit(name, &value),
                _ => visit(&format!("#{}", column + 1), &value),
            }
        }
    }
}
