//! Arithmetic. Shopify computes on the decimal digits of a float, so that `0.1 | plus: 0.2` is 0.3.

use std::rc::Rc;

use super::Value;
use crate::template::liquid::error::shorten;
use crate::template::liquid::syntax::is_space;
use crate::template::liquid::{Error, Result};

/// A float holds every integer up to this one, and every power of ten up to the next.
const EXACT_INTEGER: u128 = 1 << 53;
const EXACT_POWER: u32 = 22;

/// An operand or a result of arithmetic.
#[derive(Clone, Copy)]
pub enum Number {
    Int(i128),
    Float(f64),
}

/// An arithmetic operator.
#[derive(Clone, Copy, PartialEq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

impl Number {
    /// A decimal such as `-1.5` is a float. Any other text gives the integer it starts with, or 0.
    pub fn parse(text: &str) -> Self {
        let text = text.trim_matches(is_space);
        let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
        let sign = usize::from(text.starts_with(['-', '+']));
        let (whole, rest) = text.split_at(sign + digits(&text[sign..]));
        let is_decimal = rest
            .strip_prefix('.')
            .is_some_and(|rest| !rest.is_empty() && digits(rest) == rest.len());
        match whole.parse() {
            _ if whole.len() == sign => Self::Int(0),
            Ok(integer) if !is_decimal => Self::Int(integer),
            _ => Self::Float(if is_decimal { text } else { whole }.parse().unwrap_or(0.0)),
        }
    }

    pub fn to_float(self) -> f64 {
        match self {
            // Converting 128 bits is many times slower.
            Self::Int(integer) => {
                i64::try_from(integer).map_or_else(|_| integer as f64, |small| small as f64)
            }
            Self::Float(float) => float,
        }
    }

    /// Rounds a float to an integer by `round`. One too large for an integer stays a float.
    pub fn whole(self, round: fn(f64) -> f64) -> Result<Self> {
        match self {
            Self::Float(float) if !float.is_finite() => Err(Error::new("the number is not finite")),
            Self::Float(float) if float.abs() < i128::MAX as f64 => {
                Ok(Self::Int(round(float) as i128))
            }
            _ => Ok(self),
        }
    }

    pub fn apply(self, operation: Operation, other: Self) -> Result<Self> {
        if matches!(operation, Operation::Divide | Operation::Modulo) && other.to_float() == 0.0 {
            return Err(Error::new("divided by 0"));
        }
        if let (Self::Int(a), Self::Int(b)) = (self, other)
            && let Some(exact) = on_integers(a, operation, b)
        {
            return Ok(Self::Int(exact));
        }
        let exact = Decimal::from_number(self)
            .zip(Decimal::from_number(other))
            .and_then(|(a, b)| a.apply(operation, b));
        Ok(Self::Float(
            exact.unwrap_or_else(|| on_floats(self.to_float(), operation, other.to_float())),
        ))
    }

    /// Halves go away from zero. With no places to keep, the result is an integer.
    pub fn round(self, places: i64) -> Result<Self> {
        let Some(decimal) = Decimal::from_number(self) else {
            return if places > 0 { Ok(self) } else { self.whole(f64::round) };
        };
        let dropped = i64::from(decimal.places).saturating_sub(places);
        if dropped <= 0 {
            return if places > 0 { Ok(self) } else { self.whole(f64::round) };
        }
        let unit = u32::try_from(dropped).ok().and_then(|dropped| 10_i128.checked_pow(dropped));
        let digits = unit.map_or(0, |unit| {
            decimal.digits / unit
                + decimal.digits.signum() * i128::from((decimal.digits % unit).abs() >= unit / 2)
        });
        if places > 0 {
            return Ok(Self::Float(Decimal { digits, places: places as u32 }.to_float()));
        }
        let unit = 10_i128.pow(places.unsigned_abs().min(38) as u32);
        Ok(digits.checked_mul(unit).map_or(Self::Float(digits as f64 * unit as f64), Self::Int))
    }
}

/// Division rounds down, and a remainder takes the divisor's sign.
fn on_integers(a: i128, operation: Operation, b: i128) -> Option<i128> {
    let is_off_by_one = |remainder: i128| remainder != 0 && (remainder < 0) != (b < 0);
    match operation {
        Operation::Add => a.checked_add(b),
        Operation::Subtract => a.checked_sub(b),
        Operation::Multiply => a.checked_mul(b),
        Operation::Divide => Some(a.checked_div(b)? - i128::from(is_off_by_one(a % b))),
        Operation::Modulo => {
            a.checked_rem(b).map(|rest| if is_off_by_one(rest) { rest + b } else { rest })
        }
    }
}

fn on_floats(a: f64, operation: Operation, b: f64) -> f64 {
    match operation {
        Operation::Add => a + b,
        Operation::Subtract => a - b,
        Operation::Multiply => a * b,
        Operation::Divide => a / b,
        Operation::Modulo if a % b != 0.0 && (a < 0.0) != (b < 0.0) => a % b + b,
        Operation::Modulo => a % b,
    }
}

/// `digits` divided by ten to the power of `places`. What does not fit is left to plain floats.
#[derive(Clone, Copy)]
struct Decimal {
    digits: i128,
    places: u32,
}

impl Decimal {
    fn from_number(number: Number) -> Option<Self> {
        let float = match number {
            Number::Int(integer) => return Some(Self { digits: integer, places: 0 }),
            Number::Float(float) => float,
        };
        // Prices and the like have few places: finding them by trial is far cheaper than printing the float.
        if float.abs() < 1e9 {
            for (places, unit) in [(0, 1.0), (2, 1e2), (5, 1e5)] {
                let digits = (float * unit).round();
                if digits / unit == float {
                    return Some(Self { digits: (digits as i64).into(), places });
                }
            }
        }
        let text = float.to_string();
        let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
        Some(Self {
            digits: [whole, fraction].concat().parse().ok()?,
            places: fraction.len() as u32,
        })
    }

    fn to_float(self) -> f64 {
        if self.digits.unsigned_abs() <= EXACT_INTEGER && self.places <= EXACT_POWER {
            return self.digits as i64 as f64 / 10_u128.pow(self.places) as f64;
        }
        format!("{}e-{}", self.digits, self.places).parse().unwrap_or(f64::NAN)
    }

    fn apply(self, operation: Operation, other: Self) -> Option<f64> {
        if operation == Operation::Multiply {
            let digits = self.digits.checked_mul(other.digits)?;
            return Some(Self { digits, places: self.places + other.places }.to_float());
        }
        let places = self.places.max(other.places);
        let align = |decimal: Self| {
            decimal.digits.checked_mul(10_i128.checked_pow(places - decimal.places)?)
        };
        let (a, b) = (align(self)?, align(other)?);
        if operation != Operation::Divide {
            return Some(Self { digits: on_integers(a, operation, b)?, places }.to_float());
        }
        if a.unsigned_abs().max(b.unsigned_abs()) <= EXACT_INTEGER {
            return Some(a as f64 / b as f64);
        }
        long_division(a, b)
    }
}

/// Enough digits of the quotient that reading them gives the nearest float.
fn long_division(dividend: i128, divisor: i128) -> Option<f64> {
    let mut digits = dividend.checked_div(divisor)?;
    let mut rest = dividend % divisor;
    let mut places = 0;
    while rest != 0 && digits.unsigned_abs() < 10_u128.pow(30) {
        rest = rest.checked_mul(10)?;
        digits = digits * 10 + rest / divisor;
        rest %= divisor;
        places += 1;
    }
    Some(Decimal { digits, places }.to_float())
}

impl From<Number> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Int(integer) => {
                integer.try_into().map_or_else(|_| Self::Wide(Rc::new(integer)), Self::Int)
            }
            Number::Float(float) => Self::Float(float),
        }
    }
}

impl Value {
    /// For arithmetic, where anything that is no number counts as 0.
    pub(in crate::template::liquid) fn to_number(&self) -> Number {
        match self {
            Self::Int(integer) => Number::Int((*integer).into()),
            Self::Wide(integer) => Number::Int(**integer),
            Self::Float(float) => Number::Float(*float),
            _ => self.as_str().map_or(Number::Int(0), Number::parse),
        }
    }

    /// For a count or an index: an integer, or a text that spells one.
    pub(in crate::template::liquid) fn to_integer(&self) -> Result<i64> {
        if let Self::Int(integer) = self {
            return Ok(*integer);
        }
        let parsed = self.as_str().and_then(|text| text.trim_matches(is_space).parse().ok());
        parsed.ok_or_else(|| self.not_an_integer())
    }

    /// For the ends of a range and the like: fractions are cut off, and nil and other texts are 0.
    pub(in crate::template::liquid) fn to_integer_loosely(&self) -> Result<i64> {
        if !matches!(
            self,
            Self::Nil
                | Self::Scope(_)
                | Self::Int(_)
                | Self::Wide(_)
                | Self::Float(_)
                | Self::Str(_)
                | Self::Markup(_)
        ) {
            return Err(self.not_an_integer());
        }
        Ok(match self.to_number() {
            Number::Int(integer) => integer.clamp(i64::MIN.into(), i64::MAX.into()) as i64,
            Number::Float(float) => float as i64,
        })
    }

    fn not_an_integer(&self) -> Error {
        let found = match self {
            Self::Wide(_) | Self::Float(_) => self.inspect().unwrap_or_default(),
            Self::Str(_) | Self::Markup(_) => {
                let start = Self::from(shorten(self.as_str().unwrap_or_default()));
                start.inspect().unwrap_or_default()
            }
            _ => self.kind().to_owned(),
        };
        Error::new(format!("expected an integer, found {}", shorten(&found)))
    }
}
