//! What a field's text is taken for where no operand says, as in sorting. It uses the same readers
//! as conditions, so `a` sorts before `b` wherever `FIELD<b` holds for `a`.

use super::level::Level;
use super::number::Number;
use super::period::Period;
use super::quantity::Quantity;
use super::time::TimeOfDay;
use super::{Field, ValueType};

/// What people and programs write in place of a value that they do not have.
const MISSING: [&str; 10] = ["-", "–", "?", ".", "na", "n/a", "#n/a", "nan", "null", "none"];

/// A value, read as what it most plainly is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value<'a> {
    /// Its rank.
    Level(i32),
    Number(Number),
    Quantity(Quantity),
    /// Nanoseconds since 1970.
    Time(i128),
    /// Nanoseconds since midnight.
    TimeOfDay(i64),
    Text(&'a str),
    Empty,
}

impl Value<'_> {
    /// Whether it is empty, or a placeholder such as `NA`.
    pub fn is_missing(self) -> bool {
        match self {
            Value::Text(text) => is_placeholder(text),
            _ => self == Value::Empty,
        }
    }
}

/// Whether `text` is a placeholder such as `NA`.
pub fn is_placeholder(text: &str) -> bool {
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(text))
}

impl<K> Field<K> {
    /// Reads one of the field's values.
    pub fn read<'a>(&self, text: &'a str) -> Value<'a> {
        let time = || self.notation.time(text).map(|time| Value::Time(time.in_nanoseconds()));
        let by_type = match self.value_type {
            ValueType::Level => Level::parse(text).map(|level| Value::Level(level.rank)),
            ValueType::Time => time(),
            ValueType::Any => None,
        };
        if let Some(value) = by_type {
            return value;
        }
        if text.is_empty() {
            return Value::Empty;
        }
        if !text.bytes().any(|byte| byte.is_ascii_digit()) || Number::may_be_id(text) {
            return Value::Text(text);
        }
        (self.notation.number(text).map(Value::Number))
            .or_else(time)
            .or_else(|| Period::parse(text).map(|period| Value::Time(period.start)))
            .or_else(|| TimeOfDay::parse(text).map(|time| Value::TimeOfDay(time.start)))
            .or_else(|| Quantity::parse(text).map(Value::Quantity))
            .unwrap_or(Value::Text(text))
    }
}
