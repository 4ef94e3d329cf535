//! A condition on one field of a record, such as `level>=warn`.

use std::cmp::Ordering;
use std::str::FromStr;

use regex::Regex;

use super::date_order::DateOrder;
use super::level::{self, Level};
use super::number::{Decimal, Number};
use super::time::{Clock, Time};
use crate::pattern::Case;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Operator {
    Is,
    IsNot,
    Below,
    AtMost,
    Above,
    AtLeast,
    Matches,
}

/// Each comes before those that it starts with.
const OPERATORS: [(&str, Operator); 8] = [
    ("!=", Operator::IsNot),
    ("<=", Operator::AtMost),
    (">=", Operator::AtLeast),
    ("==", Operator::Is),
    ("=", Operator::Is),
    ("<", Operator::Below),
    (">", Operator::Above),
    ("~", Operator::Matches),
];

/// What the text on the right reads as.
#[derive(Clone, Debug)]
enum Operand {
    Pattern(Regex),
    Number(Number),
    Time(Time),
    Clock(Clock),
    Text,
}

/// What is known of a field's values beyond their text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ValueType {
    Json,
    Level,
    Time,
    Cell(Decimal, DateOrder),
}

#[derive(Clone, Debug)]
pub struct Condition {
    /// As it was typed.
    pub source: String,
    pub field: String,
    operator: Operator,
    text: String,
    /// Whether quotes keep the text from being read as anything else.
    is_verbatim: bool,
    operand: Operand,
    level: Option<Level>,
}

/// What stands between a pair of quotes.
fn quoted(text: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote))
}

/// Whether a second condition follows, as in `500 && level>=warn`.
fn joins_another(value: &str) -> bool {
    ["&&", "||", " and ", " or ", " AND ", " OR "].into_iter().any(|joint| {
        value.split_once(joint).is_some_and(|(_, rest)| rest.contains(['=', '<', '>', '~']))
    })
}

impl FromStr for Condition {
    type Err = String;

    fn from_str(source: &str) -> Result<Condition, String> {
        let bad = |cause: &str| format!("bad condition {source:?}: {cause}");
        let source = source.trim();
        let name_len = source.strip_prefix('"').and_then(|rest| rest.find('"')).unwrap_or(0);
        let operator_at = |(at, _)| {
            let found = OPERATORS.iter().find(|(sign, _)| source[at..].starts_with(sign));
            found
                .filter(|_| at > name_len || name_len == 0)
                .map(|&(sign, operator)| (at, sign, operator))
        };
        let found = source.char_indices().find_map(operator_at);
        let (at, sign, operator) =
            found.ok_or_else(|| bad("expected a field, one of = != < <= > >= ~, and a value"))?;
        let (field, value) = (source[..at].trim_end(), source[at + sign.len()..].trim_start());
        let text = quoted(value).unwrap_or(value);
        let is_equality = matches!(operator, Operator::Is | Operator::IsNot);
        if field.is_empty() {
            return Err(bad(&format!("no field before {sign}")));
        } else if field.ends_with('!')
            || operator != Operator::Matches && value.starts_with(['=', '<', '>', '~'])
        {
            return Err(bad("the operators are = != < <= > >= ~"));
        } else if value.is_empty() && !is_equality {
            return Err(bad(&format!("no value after {sign}")));
        } else if quoted(value).is_none() && joins_another(value) {
            return Err(bad("give each condition by itself, or put the value in quotes"));
        }
        let is_verbatim = quoted(value).is_some() && is_equality;
        let operand = match operator {
            Operator::Matches => Operand::Pattern(
                Case::Smart.value_pattern(text).map_err(|_| bad("it is too long"))?,
            ),
            _ if is_verbatim => Operand::Text,
            _ => (Number::plain(text).map(Operand::Number))
                .or_else(|| Time::of_date(text).map(Operand::Time))
                .or_else(|| Clock::of(text).map(Operand::Clock))
                .unwrap_or(Operand::Text),
        };
        let (source, field) = (source.into(), quoted(field).unwrap_or(field).into());
        Ok(Condition {
            source,
            field,
            operator,
            text: text.into(),
            is_verbatim,
            operand,
            level: Level::of(text),
        })
    }
}

/// Where `at` lies beside the stretch that starts at `start`.
fn beside(at: i128, start: i128, span: i64) -> Ordering {
    if at < start {
        Ordering::Less
    } else {
        (at - start).max(i128::from(span) - 1).cmp(&(i128::from(span) - 1))
    }
}

impl Condition {
    /// Returns this condition with the case rule of a search. `~` is never stricter than smart case.
    pub fn with_case(mut self, case: Case) -> Condition {
        let case = if case == Case::Exact { Case::Smart } else { case };
        // A pattern that is too large only when it ignores case stays as it was.
        if let Operand::Pattern(pattern) = &mut self.operand
            && let Ok(recompiled) = case.value_pattern(&self.text)
        {
            *pattern = recompiled;
        }
        self
    }

    fn is_ordering(&self) -> bool {
        !matches!(self.operator, Operator::Is | Operator::IsNot | Operator::Matches)
    }

    /// Why it makes no sense for values of `sort`.
    pub fn objection(&self, sort: ValueType) -> Option<String> {
        let mut listed = self.text.split([',', '|']).map(str::trim);
        let is_list = self.level.is_none() && listed.all(|name| Level::of(name).is_some());
        if sort == ValueType::Level && is_list && self.operator != Operator::Matches {
            let pattern = self.text.replace(',', "|").replace(' ', "");
            let advice = format!("for several levels, use {}~{pattern}", self.field);
            return Some(format!("bad condition {:?}: {advice}", self.source));
        }
        let wanted = match sort {
            ValueType::Level if self.level.is_none() => "level, such as debug, info, warn or error",
            ValueType::Time if matches!(self.operand, Operand::Text) => {
                "time, such as 2026-03-14, 2026-03-14T09:30 or 09:30"
            }
            _ => return None,
        };
        // A logger may have levels of its own, which can be equal though they have no rank.
        let is_slip = sort == ValueType::Level
            && self.operator != Operator::Matches
            && !self.is_verbatim
            && level::is_near_a_name(&self.text);
        (self.is_ordering() || is_slip)
            .then(|| format!("bad condition {:?}: {:?} is no {wanted}", self.source, self.text))
    }

    /// A field that is not there differs from everything, and is neither above nor below it.
    pub fn holds(&self, value: Option<&str>, sort: ValueType) -> bool {
        if let Operand::Pattern(pattern) = &self.operand {
            let name = || Level::of(value.filter(|_| sort == ValueType::Level)?)?.name;
            return value.is_some_and(|value| pattern.is_match(value))
                || name().is_some_and(|name| pattern.is_match(name));
        }
        let order = value.and_then(|value| self.compare(value, sort));
        match self.operator {
            Operator::Is | Operator::Matches => order.is_some_and(Ordering::is_eq),
            Operator::IsNot => !order.is_some_and(Ordering::is_eq),
            Operator::Below => order.is_some_and(Ordering::is_lt),
            Operator::AtMost => order.is_some_and(Ordering::is_le),
            Operator::Above => order.is_some_and(Ordering::is_gt),
            Operator::AtLeast => order.is_some_and(Ordering::is_ge),
        }
    }

    fn compare(&self, value: &str, sort: ValueType) -> Option<Ordering> {
        if let (ValueType::Level, Some(wanted)) = (sort, self.level) {
            return Some(Level::of(value)?.rank.cmp(&wanted.rank));
        }
        let time = || match sort {
            ValueType::Cell(_, order) => Time::of(value).or_else(|| order.read(value)),
            _ => Time::of(value),
        };
        let beside_time = |wanted: Time| {
            Some(beside(time()?.in_nanoseconds(), wanted.in_nanoseconds(), wanted.span))
        };
        match (&self.operand, sort) {
            (Operand::Number(wanted), ValueType::Cell(decimal, _)) => {
                Number::likeliest(value, decimal)?.compare(*wanted)
            }
            (Operand::Number(wanted), ValueType::Time) => match time().zip(Time::of(&self.text)) {
                Some((time, wanted)) => Some(time.in_nanoseconds().cmp(&wanted.in_nanoseconds())),
                None => Number::plain(value)?.compare(*wanted),
            },
            (Operand::Number(wanted), _) => Number::plain(value)?.compare(*wanted),
            (Operand::Time(wanted), _) => beside_time(*wanted),
            (Operand::Clock(wanted), _) => {
                let clock = Clock::of(value).map(|clock| clock.start.into());
                let at = clock.or_else(|| Some(time()?.since_local_midnight()))?;
                Some(beside(at, wanted.start.into(), wanted.span))
            }
            // `amount>1,5` or `due<3/14/2026`, typed as the file has it.
            (_, ValueType::Cell(decimal, order)) if !self.is_verbatim => {
                match (Number::likeliest(&self.text, decimal), order.read(&self.text)) {
                    (Some(wanted), _) => Number::likeliest(value, decimal)?.compare(wanted),
                    (_, Some(wanted)) => beside_time(wanted),
                    _ => Some(value.cmp(&self.text)),
                }
            }
            _ => Some(value.cmp(&self.text)),
        }
    }

    /// Whether its outcome depends on what a value is read as, beyond its text.
    pub fn reads_values(&self) -> bool {
        self.is_ordering() || matches!(self.operand, Operand::Number(_) | Operand::Time(_))
    }

    /// Whether it compares with a level by that level's name.
    pub fn names_a_level(&self) -> bool {
        self.level.is_some() && matches!(self.operand, Operand::Text)
    }
}
