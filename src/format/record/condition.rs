//! The syntax of a condition on one field of a record, such as `level>=warn`.

use std::str::FromStr;

use regex::Regex;

use super::group::Grouping;
use crate::pattern::Case;

/// The sign between a condition's field and its operand.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Matches,
    /// The value is in the group that has the operand as its key. This cannot be typed.
    InGroup(Grouping),
    /// The record lacks the field. This cannot be typed.
    Missing,
}

impl Operator {
    pub(super) fn is_equality(self) -> bool {
        matches!(self, Operator::Equal | Operator::NotEqual)
    }

    pub(super) fn is_ordering(self) -> bool {
        use Operator::{Greater, GreaterOrEqual, Less, LessOrEqual};
        matches!(self, Less | LessOrEqual | Greater | GreaterOrEqual)
    }
}

/// A sign comes before any other that is a prefix of it.
const OPERATORS: [(&str, Operator); 8] = [
    ("!=", Operator::NotEqual),
    ("<=", Operator::LessOrEqual),
    (">=", Operator::GreaterOrEqual),
    ("==", Operator::Equal),
    ("=", Operator::Equal),
    ("<", Operator::Less),
    (">", Operator::Greater),
    ("~", Operator::Matches),
];
const OPERATOR_STARTS: [char; 4] = ['=', '<', '>', '~'];

/// A parsed condition. What its operand means depends on the field, which a `Predicate` adds.
#[derive(Clone, Debug)]
pub struct Condition {
    /// The whole condition as it was typed.
    pub source: String,
    pub field: String,
    pub(super) operator: Operator,
    /// The text after the operator, without its quotes.
    pub(super) operand: String,
    /// Whether quotes keep the operand from being read as a number or a time.
    pub(super) is_verbatim: bool,
    /// The compiled operand of `~`.
    pub(super) pattern: Option<Regex>,
}

impl Condition {
    /// The condition that holds for just the records of one group of a count. `label` names that.
    pub fn in_group(field: &str, grouping: Grouping, key: &str, label: &str) -> Condition {
        Condition {
            source: format!("{field}={label}"),
            field: field.into(),
            operator: Operator::InGroup(grouping),
            operand: key.into(),
            is_verbatim: true,
            pattern: None,
        }
    }

    /// The condition that holds for the records that lack a field.
    pub fn missing(field: &str) -> Condition {
        Condition {
            source: format!("no {field}"),
            operator: Operator::Missing,
            ..Condition::in_group(field, Grouping::Exact, "", "")
        }
    }

    /// The conditions that hold for the numbers from `from` up to `until`.
    pub fn in_range(field: &str, from: &str, until: &str) -> [Condition; 2] {
        [(">=", Operator::GreaterOrEqual, from), ("<", Operator::Less, until)].map(
            |(sign, operator, bound)| Condition {
                source: format!("{field}{sign}{bound}"),
                field: field.into(),
                operator,
                operand: bound.into(),
                is_verbatim: false,
                pattern: None,
            },
        )
    }

    /// The text after the operator.
    pub fn operand(&self) -> &str {
        &self.operand
    }

    /// Returns this condition with the case rule of a search. `~` is never stricter than smart case.
    pub fn with_case(mut self, case: Case) -> Condition {
        let case = if case == Case::Exact { Case::Smart } else { case };
        // A pattern that is too large only when it ignores case stays as it was.
        if let Some(pattern) = &mut self.pattern
            && let Ok(recompiled) = case.value_pattern(&self.operand)
        {
            *pattern = recompiled;
        }
        self
    }
}

impl FromStr for Condition {
    type Err = String;

    fn from_str(source: &str) -> Result<Condition, String> {
        parse(source.trim()).map_err(|cause| error(source, &cause))
    }
}

/// The message for a condition that cannot be used.
pub(super) fn error(source: &str, cause: &str) -> String {
    format!("bad condition {source:?}: {cause}")
}

fn parse(source: &str) -> Result<Condition, String> {
    let (at, sign, operator) =
        find_operator(source).ok_or("expected a field, one of = != < <= > >= ~, and a value")?;
    let field = source[..at].trim_end();
    let value = source[at + sign.len()..].trim_start();
    let is_quoted = unquote(value).is_some();
    if field.is_empty() {
        return Err(format!("no field before {sign}"));
    }
    if field.ends_with('!') || operator != Operator::Matches && value.starts_with(OPERATOR_STARTS) {
        return Err("the operators are = != < <= > >= ~".into());
    }
    if value.is_empty() && !operator.is_equality() {
        return Err(format!("no value after {sign}"));
    }
    if !is_quoted && joins_another(value) {
        return Err("give each condition separately, or put the value in quotes".into());
    }
    let operand = unquote(value).unwrap_or(value);
    let pattern = match operator {
        Operator::Matches => Some(Case::Smart.value_pattern(operand).or(Err("it is too long"))?),
        _ => None,
    };
    Ok(Condition {
        source: source.into(),
        field: unquote(field).unwrap_or(field).into(),
        operator,
        operand: operand.into(),
        is_verbatim: is_quoted && operator.is_equality(),
        pattern,
    })
}

/// The offset and the sign of the first operator that is not inside a quoted field name.
fn find_operator(source: &str) -> Option<(usize, &'static str, Operator)> {
    let name_len = source.strip_prefix('"').and_then(|rest| rest.find('"'));
    let mut start = name_len.map_or(0, |len| len + 1);
    for (at, _) in source.char_indices() {
        let rest = &source[at..];
        if at < start {
            continue;
        }
        if let Some(len) = rest.strip_prefix("[\"").and_then(|key| key.find("\"]")) {
            start = at + "[\"".len() + len;
        } else if let Some(&(sign, operator)) = OPERATORS.iter().find(|(s, _)| rest.starts_with(s))
        {
            return Some((at, sign, operator));
        }
    }
    None
}

/// The text between a pair of quotes, or `None` if it is not quoted.
fn unquote(text: &str) -> Option<&str> {
    ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote))
}

/// Whether a second condition follows, as in `500 && level>=warn`.
fn joins_another(value: &str) -> bool {
    ["&&", "||", " and ", " or ", " AND ", " OR "].into_iter().any(|conjunction| {
        value.split_once(conjunction).is_some_and(|(_, rest)| rest.contains(OPERATOR_STARTS))
    })
}
