//! The model of a record that logs and tables share: named fields, typed values, and conditions.
//!
//! A format takes part by implementing two traits. Its [`Schema`] turns a field's name into a
//! [`Field`], once for a chunk. Its [`Record`] gives the text of that field in one record, however
//! many lines the record takes. What the text means is decided here, from the field's
//! [`ValueType`] and [`Notation`], and so is the same in every format.

pub mod condition;
pub mod group;
pub mod level;
pub mod merged_log;
pub mod number;
pub mod path;
pub mod period;
pub mod predicate;
pub mod quantity;
pub mod query;
pub mod role;
mod sort_key;
pub mod time;
pub mod value;
pub mod walk;

use std::borrow::Cow;

use level::Level;
use number::{Decimal, Number};
use role::FieldRole;
use time::{DateOrder, Time};

/// What a document knows about the fields of its records.
pub trait Schema {
    /// How the format finds a field in a record, such as a column's index.
    type Key;

    /// Looks a field up by the name that the user typed. The error says why no record can have it.
    fn field(&self, name: &str) -> Result<Field<Self::Key>, String>;

    /// Like [`Schema::field`], and the name may also be a path such as `.name`.
    fn lookup(&self, name: &str) -> Result<Field<Self::Key>, String> {
        self.field(name).or_else(|error| {
            path::dotted(name).and_then(|name| self.field(&name).ok()).ok_or(error)
        })
    }

    /// The field that has a role, if records can have one.
    fn role(&self, role: FieldRole) -> Option<Field<Self::Key>> {
        self.field(role.alias()).ok()
    }
}

/// One log entry or table row.
pub trait Record {
    /// The key of the format's [`Schema`].
    type Key;

    /// The field's text without quotes or escapes, or `None` if this record lacks the field.
    fn value(&self, key: &Self::Key) -> Option<Cow<'_, str>>;

    /// Gives `visit` the name and the value of every field, in order.
    fn for_each_field(&self, visit: &mut dyn FnMut(&str, &str));

    /// The field's value as a time. A format overrides this if the text alone does not tell.
    #[inline]
    fn time(&self, field: &Field<Self::Key>) -> Option<Time> {
        field.notation.time(&self.value(&field.key)?)
    }

    /// The field's value as a level. A format overrides this if the text alone does not tell.
    #[inline]
    fn level(&self, field: &Field<Self::Key>) -> Option<Level> {
        Level::parse(&self.value(&field.key)?)
    }
}

/// A field of a document's records: where to find it, and how to read its values.
#[derive(Clone, Copy, Debug)]
pub struct Field<K> {
    pub key: K,
    pub value_type: ValueType,
    /// Whether the values are known to be of that type. If not, only the field's name suggests it,
    /// and a condition may compare them with anything. A `level` column can hold `A`, `B` and `C`.
    pub is_strict: bool,
    pub notation: Notation,
}

impl<K> Field<K> {
    /// How its values are read, for code that knows no format.
    pub fn without_key(&self) -> Field<()> {
        let Field { value_type, is_strict, notation, .. } = *self;
        Field { key: (), value_type, is_strict, notation }
    }
}

/// What a field's values are, which decides how they compare.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ValueType {
    /// Numbers, times or text: each condition reads the values as whatever its operand is.
    Any,
    /// Log levels, which compare by rank.
    Level,
    /// Dates and times.
    Time,
}

/// How a document writes its numbers and dates.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Notation {
    /// As programs do: `1234.5` and ISO 8601.
    Plain,
    /// As a spreadsheet does in some locale: also `1.234,50 €` and `14/03/2026`.
    Spreadsheet(Decimal, DateOrder),
}

impl Notation {
    pub fn number(self, text: &str) -> Option<Number> {
        match self {
            Notation::Plain => Number::parse(text),
            Notation::Spreadsheet(decimal, _) => Number::parse_lenient(text, decimal),
        }
    }

    /// Reads a date, with or without a time of day, or a Unix timestamp.
    pub fn time(self, text: &str) -> Option<Time> {
        Time::parse(text).or_else(|| self.local_date(text))
    }

    /// Reads a date that has its year last, if this notation has such dates.
    fn local_date(self, text: &str) -> Option<Time> {
        match self {
            Notation::Plain => None,
            Notation::Spreadsheet(_, order) => Time::parse_year_last(text, order),
        }
    }
}
