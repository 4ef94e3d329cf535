//! The meaning of a condition: how its operand compares with the values of one field.

use std::cmp::Ordering;

use regex::Regex;

use super::condition::{self, Condition, Operator};
use super::level::{self, Level};
use super::number::Number;
use super::time::{Time, TimeOfDay};
use super::{Field, Notation, Record, ValueType};

/// A condition's right-hand side, parsed for the field that it is compared with.
enum Operand<'a> {
    Pattern(&'a Regex),
    /// With the number that it was typed as, if any, for values that are not levels.
    Level(Level, Option<Number>),
    /// A Unix timestamp. Values that are not times compare with the number.
    Timestamp(Time, Number),
    Number(Number),
    Time(Time),
    TimeOfDay(TimeOfDay),
    Text(&'a str),
}

impl<'a> Operand<'a> {
    fn parse(condition: &'a Condition, value_type: ValueType, notation: Notation) -> Operand<'a> {
        let text = condition.operand.as_str();
        if let Some(pattern) = &condition.pattern {
            return Operand::Pattern(pattern);
        }
        if value_type == ValueType::Level
            && let Some(level) = Level::parse(text)
        {
            return Operand::Level(level, Number::parse(text));
        }
        if condition.is_verbatim {
            return Operand::Text(text);
        }
        if let Some(number) = Number::parse(text) {
            return match (value_type, Time::parse(text)) {
                (ValueType::Time, Some(time)) => Operand::Timestamp(time, number),
                _ => Operand::Number(number),
            };
        }
        // The last two are for `amount>1,5` and `due<3/14/2026`, typed as the table has them.
        Time::parse_iso(text)
            .map(Operand::Time)
            .or_else(|| TimeOfDay::parse(text).map(Operand::TimeOfDay))
            .or_else(|| notation.number(text).map(Operand::Number))
            .or_else(|| notation.local_date(text).map(Operand::Time))
            .unwrap_or(Operand::Text(text))
    }
}

/// A condition bound to a field, ready to be tested on records.
pub struct Predicate<'a, K> {
    condition: &'a Condition,
    field: Field<K>,
    operand: Operand<'a>,
}

impl<'a, K> Predicate<'a, K> {
    pub fn new(condition: &'a Condition, field: Field<K>) -> Predicate<'a, K> {
        let operand = Operand::parse(condition, field.value_type, field.notation);
        Predicate { condition, field, operand }
    }

    pub fn key(&self) -> &K {
        &self.field.key
    }

    /// Whether the outcome can depend on how a value is read as a number or a date.
    pub fn parses_values(&self) -> bool {
        self.condition.operator.is_ordering()
            || matches!(self.operand, Operand::Number(_) | Operand::Time(_))
    }

    /// Checks that the operand makes sense for the field's type.
    pub fn validate(&self) -> Result<(), String> {
        let cause = match self.field.value_type {
            ValueType::Level if self.field.is_strict => self.level_error(),
            ValueType::Time if self.field.is_strict => self.time_error(),
            _ => None,
        };
        match cause {
            Some(cause) => Err(condition::error(&self.condition.source, &cause)),
            None => Ok(()),
        }
    }

    fn level_error(&self) -> Option<String> {
        let Condition { field, operator, operand: text, is_verbatim, .. } = self.condition;
        match self.operand {
            Operand::Pattern(_) | Operand::Level(..) => return None,
            // A column that holds 10, 20 and 30 may be a measurement.
            Operand::Number(_) if self.field.notation != Notation::Plain => return None,
            _ => {}
        }
        if text.split([',', '|']).all(|name| Level::parse(name.trim()).is_some()) {
            let pattern = text.replace(',', "|").replace(' ', "");
            return Some(format!("for several levels, use {field}~{pattern}"));
        }
        // A logger may have levels of its own. They can be equal, though they have no rank.
        let is_typo = !is_verbatim && level::is_near_a_name(text);
        if operator.is_ordering() || is_typo {
            return Some(format!("{text:?} is not a level, such as debug, info, warn or error"));
        }
        None
    }

    fn time_error(&self) -> Option<String> {
        let Operand::Text(text) = self.operand else { return None };
        // A table's dates can be ordered as text by how they start, as in `day>=2026-03`.
        let is_date_prefix = self.field.notation != Notation::Plain
            && text.chars().next().is_none_or(|first| first.is_ascii_digit());
        if !self.condition.operator.is_ordering() || is_date_prefix {
            return None;
        }
        Some(format!("{text:?} is not a time, such as 2026-03-14, 2026-03-14T09:30 or 09:30"))
    }

    /// A field that the record lacks differs from everything, and is neither above nor below it.
    #[inline]
    pub fn holds(&self, record: &impl Record<Key = K>) -> bool {
        let order = self.compare(record);
        match self.condition.operator {
            Operator::Equal | Operator::Matches => order.is_some_and(Ordering::is_eq),
            Operator::NotEqual => !order.is_some_and(Ordering::is_eq),
            Operator::Less => order.is_some_and(Ordering::is_lt),
            Operator::LessOrEqual => order.is_some_and(Ordering::is_le),
            Operator::Greater => order.is_some_and(Ordering::is_gt),
            Operator::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        }
    }

    /// Orders a record's value against the operand, or returns `None` if they cannot be compared.
    /// A value is equal to a pattern that it matches.
    fn compare(&self, record: &impl Record<Key = K>) -> Option<Ordering> {
        let field = &self.field;
        let value = || record.value(&field.key);
        let as_number = || field.notation.number(&value()?);
        match self.operand {
            Operand::Pattern(pattern) => self.matches(pattern, record).then_some(Ordering::Equal),
            Operand::Level(wanted, number) => match record.level(field) {
                Some(level) => Some(level.rank.cmp(&wanted.rank)),
                None => as_number()?.compare(number?),
            },
            Operand::Timestamp(wanted, number) => match record.time(field) {
                Some(time) => Some(time.in_nanoseconds().cmp(&wanted.in_nanoseconds())),
                None => as_number()?.compare(number),
            },
            Operand::Number(wanted) => as_number()?.compare(wanted),
            Operand::Time(wanted) => {
                let at = record.time(field)?.in_nanoseconds();
                Some(compare_to_period(at, wanted.in_nanoseconds(), wanted.span))
            }
            Operand::TimeOfDay(wanted) => {
                let at = match record.time(field) {
                    Some(time) => time.since_local_midnight(),
                    None => TimeOfDay::parse(&value()?)?.start.into(),
                };
                Some(compare_to_period(at, wanted.start.into(), wanted.span))
            }
            Operand::Text(wanted) => Some((*value()?).cmp(wanted)),
        }
    }

    /// A level also matches by its name, so that `level~warn` finds pino's 40.
    fn matches(&self, pattern: &Regex, record: &impl Record<Key = K>) -> bool {
        if record.value(&self.field.key).is_some_and(|value| pattern.is_match(&value)) {
            return true;
        }
        let is_level = self.field.value_type == ValueType::Level && self.field.is_strict;
        is_level
            && record
                .level(&self.field)
                .and_then(|level| level.name)
                .is_some_and(|name| pattern.is_match(name))
    }
}

/// Orders an instant against the `span` nanoseconds from `start`. Within them, it is equal.
fn compare_to_period(at: i128, start: i128, span: i64) -> Ordering {
    if at < start {
        Ordering::Less
    } else if at - start < i128::from(span) {
        Ordering::Equal
    } else {
        Ordering::Greater
    }
}
