//! Numbers as people and programs write them. They are parsed to be compared and aligned, and are
//! never written back.

use std::cmp::Ordering;

const CURRENCIES: [char; 7] = ['$', '€', '£', '¥', '₹', '₽', '₩'];
/// Thousands separators that no locale uses for decimals.
const GROUP_SEPARATORS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

/// An `i128` holds any integer of this many digits.
const MAX_INTEGER_DIGITS: usize = 38;

/// The decimal separator.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Decimal {
    #[default]
    Point,
    Comma,
}

/// A number from a field or a condition.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// Integers are kept exact, since an id may have more digits than a float holds.
    Integer(i128),
    Float(f64),
}

impl Number {
    /// Reads a number as JSON has it.
    pub fn parse(text: &str) -> Option<Number> {
        // Rust would read `inf` and `NaN` too.
        if !text.as_bytes().last()?.is_ascii_digit() {
            return None;
        }
        text.parse().map(Number::Integer).or_else(|_| text.parse().map(Number::Float)).ok()
    }

    /// Whether `text`, though it reads as a number, loses so much that way that it is rather an id:
    /// `4512e871` overflows a float, `0e12` is zero, and a long run of digits is rounded.
    pub fn may_be_id(text: &str) -> bool {
        let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
        let Some((digits, exponent)) = text.split_once(['e', 'E']) else {
            return text.len() > MAX_INTEGER_DIGITS && is_digits(text);
        };
        is_digits(digits)
            && is_digits(exponent)
            && (digits.starts_with('0')
                || digits.len() > f64::DIGITS as usize
                || text.parse().is_ok_and(f64::is_infinite))
    }

    /// Reads a number as a spreadsheet has it: `1,234.50`, `1.234,50 €`, `-$5`, `(5)` or `12%`.
    pub fn parse_formatted(text: &str, decimal: Decimal) -> Option<Number> {
        let (point, group) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
        let text = text.trim();
        if let Some(number) = Number::parse(text)
            && !text.contains(group)
        {
            return Some(number);
        }
        let is_unit = |c: char| c == '%' || c.is_whitespace() || CURRENCIES.contains(&c);
        let text = text.trim_matches(is_unit);
        let negated =
            text.strip_prefix(['-', '−']).or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
        let text = negated.unwrap_or(text.trim_start_matches('+')).trim_matches(is_unit);
        let (whole, fraction) = match text.split_once(point) {
            Some((whole, fraction)) => (whole, Some(fraction)),
            None => (text, None),
        };
        let mut groups = whole.split(|c| c == group || GROUP_SEPARATORS.contains(&c));
        let first = groups.next()?;
        if !first.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let mut plain = format!("{}{first}", if negated.is_some() { "-" } else { "" });
        let may_be_grouped = (1..=3).contains(&first.len()) && !first.starts_with('0');
        for digits in groups {
            if digits.len() != 3 || !may_be_grouped {
                return None;
            }
            plain.push_str(digits);
        }
        if let Some(fraction) = fraction {
            plain.extend([".", fraction]);
        }
        Number::parse(&plain)
    }

    /// Like [`Number::parse_formatted`], but `decimal` decides only where either separator fits.
    pub fn parse_lenient(text: &str, decimal: Decimal) -> Option<Number> {
        let other = if decimal == Decimal::Point { Decimal::Comma } else { Decimal::Point };
        Number::parse_formatted(text, decimal).or_else(|| Number::parse_formatted(text, other))
    }

    pub fn compare(self, other: Number) -> Option<Ordering> {
        match (self, other) {
            (Number::Integer(own), Number::Integer(other)) => Some(own.cmp(&other)),
            _ => self.to_float().partial_cmp(&other.to_float()),
        }
    }

    pub fn to_float(self) -> f64 {
        match self {
            Number::Integer(integer) => integer as f64,
            Number::Float(float) => float,
        }
    }
}
