//! The least, greatest, mean and sum of any amount of numbers, and their histogram.

use std::collections::BTreeMap;

use crate::format::{Number, Value};

/// Bins are in billionths, so that their bounds are exact decimals.
const DECIMALS: usize = 9;
const ONE: i128 = 10i128.pow(DECIMALS as u32);
/// Larger numbers share the outermost bins, so that no bound overflows.
const MAX_SCALED: i128 = 10i128.pow(36);
/// With more, the bins that are kept become ten times as wide.
const MAX_FINE_BINS: usize = 10_000;
/// The digits that a sum of floats can be trusted to.
const SIGNIFICANT_DIGITS: usize = 14;

/// The numbers from `from` up to `until`.
pub struct NumberBin {
    pub from: String,
    pub until: String,
    pub count: u64,
}

impl NumberBin {
    pub fn label(&self) -> String {
        format!("{} to <{}", self.from, self.until)
    }
}

/// A summary of a field's values as numbers, in bounded memory.
#[derive(Clone, Default)]
pub struct Numbers {
    count: u64,
    /// How many values are neither numbers nor missing.
    others: u64,
    extremes: Option<(Number, Number)>,
    integer_sum: i128,
    /// The sum of what `integer_sum` cannot hold, and the rounding error of that.
    float_sum: Option<(f64, f64)>,
    /// Counts by the bin's index. A bin is ten to the power of `exponent` billionths wide.
    bins: BTreeMap<i128, u64>,
    exponent: u32,
}

impl Numbers {
    pub fn add(&mut self, value: Value, times: u64) {
        let number = match value {
            Value::Number(number) if number.to_float().is_finite() => number,
            _ if value.is_missing() => return,
            _ => return self.others += times,
        };
        self.count += times;
        let (least, greatest) = self.extremes.get_or_insert((number, number));
        if number.compare(*least).is_some_and(|order| order.is_lt()) {
            *least = number;
        }
        if number.compare(*greatest).is_some_and(|order| order.is_gt()) {
            *greatest = number;
        }
        self.add_to_sum(number, times);
        let scaled = match number {
            Number::Integer(integer) => integer.saturating_mul(ONE),
            Number::Float(float) => (float * ONE as f64).round() as i128,
        };
        let index = scaled.clamp(-MAX_SCALED, MAX_SCALED).div_euclid(10i128.pow(self.exponent));
        *self.bins.entry(index).or_default() += times;
        while self.bins.len() > MAX_FINE_BINS {
            self.exponent += 1;
            for (index, count) in std::mem::take(&mut self.bins) {
                *self.bins.entry(index.div_euclid(10)).or_default() += count;
            }
        }
    }

    fn add_to_sum(&mut self, number: Number, times: u64) {
        if let Number::Integer(integer) = number
            && let Some(product) = integer.checked_mul(times.into())
            && let Some(sum) = self.integer_sum.checked_add(product)
        {
            self.integer_sum = sum;
            return;
        }
        // Knuth's two-sum keeps what each addition rounds away.
        let (sum, error) = self.float_sum.unwrap_or_default();
        let term = number.to_float() * times as f64;
        let next = sum + term;
        let added = next - sum;
        self.float_sum = Some((next, error + (sum - (next - added)) + (term - added)));
    }

    /// Whether nine in ten of the values that are not missing are numbers.
    pub fn are_most(&self) -> bool {
        self.count > 0 && self.count >= 9 * self.others
    }

    /// `least 1 · greatest 30 · mean 8.25 · sum 66`
    pub fn summary(&self) -> Option<String> {
        let (least, greatest) = self.extremes?;
        let (floats, error) = self.float_sum.unwrap_or_default();
        let total = self.integer_sum as f64 + (floats + error);
        let sum = match self.float_sum {
            Some(_) => rounded(total, SIGNIFICANT_DIGITS),
            None => self.integer_sum.to_string(),
        };
        let mean = total / self.count as f64;
        let whole_digits = mean.abs().log10().max(0.0) as usize + 1;
        let mean = rounded(mean, (whole_digits + 2).clamp(6, SIGNIFICANT_DIGITS));
        let [least, greatest] = [least, greatest].map(|number| match number {
            Number::Integer(integer) => integer.to_string(),
            Number::Float(float) => rounded(float, f64::DIGITS as usize),
        });
        Some(format!("least {least} · greatest {greatest} · mean {mean} · sum {sum}"))
    }

    /// At most `max_bins` bins, which is at least 2, of the narrowest round width.
    pub fn histogram(&self, max_bins: usize) -> Vec<NumberBin> {
        let (Some((&first, _)), Some((&last, _))) =
            (self.bins.first_key_value(), self.bins.last_key_value())
        else {
            return Vec::new();
        };
        let unit = 10i128.pow(self.exponent);
        let least_width = if self.float_sum.is_none() { ONE } else { 1 };
        let mut factors = (0..).flat_map(|power| [1, 2, 5].map(|step| step * 10i128.pow(power)));
        let fits = |factor: &i128| {
            factor * unit >= least_width
                && last.div_euclid(*factor) - first.div_euclid(*factor) < max_bins as i128
        };
        let factor = factors.find(fits).unwrap_or(1);
        let bin = |index: i128| NumberBin {
            from: decimal(index * factor * unit),
            until: decimal((index + 1) * factor * unit),
            count: self.bins.range(index * factor..(index + 1) * factor).map(|(_, n)| n).sum(),
        };
        (first.div_euclid(factor)..=last.div_euclid(factor)).map(bin).collect()
    }
}

/// `number` to so many significant digits, with an exponent only if it is extreme.
fn rounded(number: f64, digits: usize) -> String {
    let number: f64 = format!("{number:.0$e}", digits - 1).parse().unwrap_or(number);
    let is_ordinary = number == 0.0 || (1e-9..1e21).contains(&number.abs());
    if is_ordinary { number.to_string() } else { format!("{number:e}") }
}

/// A number of billionths, with no more decimals than it needs.
fn decimal(scaled: i128) -> String {
    let sign = if scaled < 0 { "-" } else { "" };
    let text = format!("{sign}{}.{:0DECIMALS$}", scaled.abs() / ONE, scaled.abs() % ONE);
    text.trim_end_matches('0').trim_end_matches('.').into()
}
