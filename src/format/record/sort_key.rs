//! A value as bytes that compare in the order that the values are sorted in.
//!
//! Values of one kind keep together, and the kinds keep their order in both directions: levels,
//! numbers, times, times of day, durations, sizes, text, and last the empty ones. So a stray `n/a`
//! never comes before the numbers.

use super::number::Number;
use super::quantity::Quantity;
use super::value::Value;

/// From here on, a float may stand for several integers.
const INEXACT_FLOAT: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

impl Value<'_> {
    /// Appends the value's sort key to `key`.
    #[inline]
    pub fn write_sort_key(self, is_descending: bool, key: &mut Vec<u8>) {
        key.push(self.kind_rank());
        let start = key.len();
        match self {
            Value::Level(rank) => write_integer(rank.into(), key),
            Value::Number(number) => write_number(number, key),
            Value::TimeOfDay(nanoseconds) => write_integer(nanoseconds.into(), key),
            Value::Time(amount)
            | Value::Quantity(Quantity::Nanoseconds(amount) | Quantity::Bytes(amount)) => {
                write_integer(amount, key)
            }
            Value::Text(text) => {
                key.extend_from_slice(text.as_bytes());
                // Inverted, this puts a text after those that start with it.
                key.push(0);
            }
            Value::Empty => {}
        }
        if is_descending {
            for byte in &mut key[start..] {
                *byte = !*byte;
            }
        }
    }

    fn kind_rank(self) -> u8 {
        match self {
            Value::Level(_) => 0,
            Value::Number(_) => 1,
            Value::Time(_) => 2,
            Value::TimeOfDay(_) => 3,
            Value::Quantity(Quantity::Nanoseconds(_)) => 4,
            Value::Quantity(Quantity::Bytes(_)) => 5,
            Value::Text(_) => 6,
            Value::Empty => 7,
        }
    }
}

fn write_integer(integer: i128, key: &mut Vec<u8>) {
    key.extend_from_slice(&(integer ^ i128::MIN).to_be_bytes());
}

/// Writes the nearest float, and where that is not exact the integer too.
#[inline]
fn write_number(number: Number, key: &mut Vec<u8>) {
    let float = match number {
        Number::Integer(integer) => integer as f64,
        // Adding zero makes -0 equal to 0.
        Number::Float(float) => float + 0.0,
    };
    let bits = float.to_bits();
    let ordered = if float < 0.0 { !bits } else { bits | 1 << 63 };
    key.extend_from_slice(&ordered.to_be_bytes());
    if float.abs() >= INEXACT_FLOAT {
        let exact = if let Number::Integer(integer) = number { integer } else { float as i128 };
        write_integer(exact, key);
    }
}
