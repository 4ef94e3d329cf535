//! Numbers as people and programs write them. They are read to be compared and aligned, and never
//! written back.

use std::cmp::Ordering;

const CURRENCIES: [char; 7] = ['$', '€', '£', '¥', '₹', '₽', '₩'];
const GROUP_SIGNS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Decimal {
    #[default]
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// Kept apart, since an id may have more digits than a float.
    Whole(i128),
    Real(f64),
}

impl Number {
    /// As in JSON.
    pub fn plain(text: &str) -> Option<Number> {
        // Rust would read `inf` and `NaN` too.
        text.bytes().next_back().filter(u8::is_ascii_digit)?;
        text.parse().map(Number::Whole).or_else(|_| text.parse().map(Number::Real)).ok()
    }

    /// As in a spreadsheet: `1,234.50`, `1.234,50 €`, `-$5`, `(5)` or `12%`.
    pub fn typed(text: &str, decimal: Decimal) -> Option<Number> {
        let (point, group) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
        let text = text.trim();
        if let Some(number) = Number::plain(text).filter(|_| !text.contains(group)) {
            return Some(number);
        }
        let is_unit = |c: char| c == '%' || c.is_whitespace() || CURRENCIES.contains(&c);
        let text = text.trim_matches(is_unit);
        let negated =
            text.strip_prefix(['-', '−']).or_else(|| text.strip_prefix('(')?.strip_suffix(')'));
        let text = negated.unwrap_or(text.trim_start_matches('+')).trim_matches(is_unit);
        let (whole, part) = text.split_once(point).map_or((text, None), |(w, p)| (w, Some(p)));
        let mut groups = whole.split(|c| c == group || GROUP_SIGNS.contains(&c));
        let first =
            groups.next().filter(|first| first.bytes().all(|byte| byte.is_ascii_digit()))?;
        let mut plain = format!("{}{first}", if negated.is_some() { "-" } else { "" });
        let leads_groups = (1..=3).contains(&first.len()) && !first.starts_with('0');
        for digits in groups {
            plain.push_str(Some(digits).filter(|digits| digits.len() == 3 && leads_groups)?);
        }
        plain.extend(part.into_iter().flat_map(|part| [".", part]));
        Number::plain(&plain)
    }

    /// Like [`Number::typed`], but `decimal` decides only where either sign would do.
    pub fn likeliest(text: &str, decimal: Decimal) -> Option<Number> {
        let other = if decimal == Decimal::Point { Decimal::Comma } else { Decimal::Point };
        Number::typed(text, decimal).or_else(|| Number::typed(text, other))
    }

    pub fn compare(self, other: Number) -> Option<Ordering> {
        let real = |number| match number {
            Number::Whole(whole) => whole as f64,
            Number::Real(real) => real,
        };
        match (self, other) {
            (Number::Whole(own), Number::Whole(other)) => Some(own.cmp(&other)),
            _ => real(self).partial_cmp(&real(other)),
        }
    }
}
