//! The meaning of a condition: how its operand compares with the values of one field.

use std::cmp::Ordering;

use regex::Regex;

use super::condition::{self, Condition, Operator};
use super::group::Grouping;
use super::level::{self, Level};
use super::number::Number;
use super::period::Period;
use super::quantity::Quantity;
use super::time::{Time, TimeOfDay};
use super::value::Value;
use super::{Field, Notation, Record, ValueType};

/// A condition's right-hand side, parsed for the field that it is compared with.
enum Operand<'a> {
    Pattern(&'a Regex),
    /// With the number that it was typed as, if any, for values that are not levels.
    Level(Level, Option<Number>),
    /// A Unix timestamp. Values that are not times compare with the number.
    Timestamp(Time, Number),
    /// With the year that it may be, for values that are dates.
    Number(Number, Option<Period>),
    Quantity(Quantity),
    Time(Period),
    /// With its zone's offset, if it names one.
    TimeOfDay(Period, Option<i32>),
    Group(Grouping, &'a str),
    Text(&'a str),
}

impl<'a> Operand<'a> {
    fn parse(condition: &'a Condition, value_type: ValueType, notation: Notation) -> Operand<'a> {
        let text = condition.operand.as_str();
        if let Some(pattern) = &condition.pattern {
            return Operand::Pattern(pattern);
        }
        match condition.operator {
            Operator::InGroup(grouping) => return Operand::Group(grouping, text),
            Operator::Missing => return Operand::Text(text),
            _ => {}
        }
        if value_type == ValueType::Level
            && let Some(level) = Level::parse(text)
        {
            return Operand::Level(level, Number::parse(text));
        }
        if condition.is_verbatim || condition.operator.is_equality() && Number::may_be_id(text) {
            return Operand::Text(text);
        }
        if let Some(number) = Number::parse(text) {
            return match (value_type, Time::parse(text)) {
                (ValueType::Time, Some(time)) => Operand::Timestamp(time, number),
                _ => Operand::Number(number, Period::parse(text)),
            };
        }
        let period = |time: Time| Operand::Time(Period::new(time.in_nanoseconds(), time.span));
        let of_day = |time: TimeOfDay| {
            Operand::TimeOfDay(Period::new(time.start.into(), time.span), time.offset)
        };
        // The notation is for `amount>1,5` and `due<3/14/2026`, typed as the table has them.
        (Time::parse(text).map(period))
            .or_else(|| Period::parse(text).map(Operand::Time))
            .or_else(|| TimeOfDay::parse(text).map(of_day))
            .or_else(|| notation.number(text).map(|number| Operand::Number(number, None)))
            .or_else(|| notation.time(text).map(period))
            .or_else(|| Quantity::parse(text).map(Operand::Quantity))
            .unwrap_or(Operand::Text(text))
    }
}

/// How well one record's value suits a condition, the worst first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fit {
    /// The record lacks the field.
    #[default]
    Missing,
    /// The value is of another kind than the operand.
    Incomparable,
    /// The value is a number or a time, but the operand is not, so they are ordered as text.
    OnlyAsText,
    Comparable,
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
            || matches!(self.operand, Operand::Number(..) | Operand::Time(_))
    }

    /// The text that a value must be, if nothing else can satisfy the condition.
    pub fn required_text(&self) -> Option<&'a str> {
        let is_exact =
            self.condition.operator == Operator::Equal && self.field.value_type == ValueType::Any;
        match self.operand {
            Operand::Text(text) if is_exact && !text.is_empty() => Some(text),
            _ => None,
        }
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
            Operand::Pattern(_) | Operand::Level(..) | Operand::Group(..) => return None,
            // A column that holds 10, 20 and 30 may be a measurement.
            Operand::Number(..) if self.field.notation != Notation::Plain => return None,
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
        let (Operand::Text(_) | Operand::Quantity(_)) = self.operand else { return None };
        let text = &self.condition.operand;
        // A table's dates can be ordered as text by how they start, as in `day>=2026-03-1`.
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
            Operator::Equal | Operator::Matches | Operator::InGroup(_) => {
                order.is_some_and(Ordering::is_eq)
            }
            Operator::Missing => order.is_none(),
            Operator::NotEqual => !order.is_some_and(Ordering::is_eq),
            Operator::Less => order.is_some_and(Ordering::is_lt),
            Operator::LessOrEqual => order.is_some_and(Ordering::is_le),
            Operator::Greater => order.is_some_and(Ordering::is_gt),
            Operator::GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        }
    }

    pub fn fit(&self, record: &impl Record<Key = K>) -> Fit {
        let Some(value) = record.value(&self.field.key) else { return Fit::Missing };
        match self.operand {
            Operand::Pattern(_) | Operand::Group(..) => Fit::Comparable,
            Operand::Text(_) if self.condition.operator.is_ordering() => {
                match self.field.read(&value) {
                    Value::Text(_) => Fit::Comparable,
                    Value::Empty => Fit::Incomparable,
                    _ => Fit::OnlyAsText,
                }
            }
            _ if self.compare(record).is_some() => Fit::Comparable,
            _ => Fit::Incomparable,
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
            // Numbers compare as they are written, since not every logger's are on pino's scale.
            Operand::Level(wanted, number) => match number.and_then(|n| as_number()?.compare(n)) {
                Some(order) => Some(order),
                None => Some(record.level(field)?.rank.cmp(&wanted.rank)),
            },
            Operand::Timestamp(wanted, number) => match record.time(field) {
                Some(time) => Some(time.in_nanoseconds().cmp(&wanted.in_nanoseconds())),
                None => as_number()?.compare(number),
            },
            Operand::Number(wanted, year) => {
                let text = value()?;
                let as_year = || Some(year?.locate(self.instant(record)?));
                if self.field.value_type == ValueType::Time
                    && let Some(order) = as_year()
                {
                    return Some(order);
                }
                let Some(number) = field.notation.number(&text) else { return as_year() };
                let order = number.compare(wanted)?;
                let is_other_id = order.is_eq()
                    && self.condition.operator.is_equality()
                    && Number::may_be_id(&text);
                (!is_other_id).then_some(order)
            }
            Operand::Quantity(wanted) => Quantity::parse(&value()?)?.compare(wanted),
            Operand::Time(wanted) => Some(wanted.locate(self.instant(record)?)),
            Operand::Group(grouping, key) => Some((*grouping.key(record, field)?).cmp(key)),
            Operand::TimeOfDay(wanted, offset) => {
                let at = match record.time(field) {
                    Some(time) => time.since_midnight(offset),
                    None => TimeOfDay::parse(&value()?)?.start.into(),
                };
                Some(wanted.locate(at))
            }
            Operand::Text(wanted) => Some((*value()?).cmp(wanted)),
        }
    }

    /// When the time or the period in the record's field starts.
    fn instant(&self, record: &impl Record<Key = K>) -> Option<i128> {
        match record.time(&self.field) {
            Some(time) => Some(time.in_nanoseconds()),
            None => Some(Period::parse(&record.value(&self.field.key)?)?.start),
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
