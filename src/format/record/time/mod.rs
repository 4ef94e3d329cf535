//! The one parser of dates and times in data, and how a time is shown: in the local zone, to the
//! millisecond.

#[cfg(test)]
mod tests;
mod written;
mod zone;

use chrono::{DateTime, NaiveDate};

use crate::text::zone::offset_seconds;
pub use written::{Calendar, TimeStyle, WrittenTime};
use zone::take_zone;

const SECOND: i64 = 1_000_000_000;
const HOUR: i64 = 3600 * SECOND;
const DAY_SECONDS: i64 = 86_400;

/// An instant, with the precision that it was written in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time {
    /// Seconds since 1970 in UTC.
    seconds: i64,
    nanoseconds: u32,
    /// How many nanoseconds it stands for: a date alone is a whole day.
    pub span: i64,
}

/// A time of day without a date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeOfDay {
    /// Nanoseconds since midnight.
    pub start: i64,
    /// How many nanoseconds it stands for: `9:30` is a whole minute.
    pub span: i64,
    /// How many seconds its zone is ahead of UTC, if it names one.
    pub offset: Option<i32>,
}

/// Which number comes first in a date such as `3/4/2026`. With dots it is always the day.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum DateOrder {
    #[default]
    MonthFirst,
    DayFirst,
}

impl DateOrder {
    fn date(self, year: i32, first: u32, second: u32, separator: u8) -> Option<NaiveDate> {
        if self == DateOrder::DayFirst || separator == b'.' {
            NaiveDate::from_ymd_opt(year, second, first)
        } else {
            NaiveDate::from_ymd_opt(year, first, second)
        }
    }
}

fn year_of_two_digits(year: u32) -> i32 {
    year as i32 + if year < 69 { 2000 } else { 1900 }
}

// Each `take` function reads from the start of `text`, and advances it past what it has read.

#[inline(always)]
fn take_digits(text: &mut &[u8], count: usize) -> Option<u32> {
    let mut number = 0;
    for byte in text.split_off(..count)? {
        if !byte.is_ascii_digit() {
            return None;
        }
        number = number * 10 + u32::from(byte - b'0');
    }
    Some(number)
}

#[inline(always)]
fn take_one_or_two_digits(text: &mut &[u8]) -> Option<u32> {
    let count = if text.get(1).is_some_and(u8::is_ascii_digit) { 2 } else { 1 };
    take_digits(text, count)
}

#[inline(always)]
fn take_any(text: &mut &[u8], bytes: &[u8]) -> Option<u8> {
    // `contains` would call a search that is made for long slices.
    let byte = *bytes.iter().find(|&byte| text.first() == Some(byte))?;
    *text = &text[1..];
    Some(byte)
}

/// Takes `word` in either case, and returns whether it was there.
fn take_word(text: &mut &[u8], word: &[u8]) -> bool {
    let is_there = text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    if is_there {
        *text = &text[word.len()..];
    }
    is_there
}

/// Takes the digits after a decimal point. Returns their value and the last one's unit, both in
/// nanoseconds.
fn take_fraction(text: &mut &[u8]) -> (i64, i64) {
    let mut sum = 0;
    let mut unit = SECOND;
    while let [digit @ b'0'..=b'9', rest @ ..] = *text {
        *text = rest;
        if unit > 1 {
            unit /= 10;
            sum += i64::from(digit - b'0') * unit;
        }
    }
    (sum, unit)
}

impl TimeOfDay {
    const WHOLE_DAY: TimeOfDay = TimeOfDay { start: 0, span: DAY_SECONDS * SECOND, offset: None };

    /// Reads `9:30`, `10:30:15`, `10:30:15.250`, `9:30 PM` or `09:30 UTC`.
    pub fn parse(text: &str) -> Option<TimeOfDay> {
        let mut rest = text.as_bytes();
        let time = TimeOfDay::take(&mut rest)?;
        // `09:30-10:30` is a range.
        let offset = if rest.starts_with(b"-") { None } else { take_zone(&mut rest) };
        rest.is_empty().then_some(TimeOfDay { offset, ..time })
    }

    fn has_seconds(&self) -> bool {
        self.span <= SECOND
    }

    #[inline]
    fn take(text: &mut &[u8]) -> Option<TimeOfDay> {
        let hour = take_one_or_two_digits(text).filter(|&hour| hour < 24)?;
        take_any(text, b":")?;
        let minute = take_digits(text, 2).filter(|&minute| minute < 60)?;
        let mut start = i64::from(hour * 60 + minute) * 60 * SECOND;
        let mut span = 60 * SECOND;
        if let [b':', b'0'..=b'9', ..] = text {
            *text = &text[1..];
            start += i64::from(take_digits(text, 2).filter(|&second| second <= 60)?) * SECOND;
            span = SECOND;
            if let [b'.' | b',', b'0'..=b'9', ..] = text {
                *text = &text[1..];
                let (fraction, unit) = take_fraction(text);
                start += fraction;
                span = unit;
            }
        }
        // Java and browsers put a narrow no-break space before AM and PM.
        let after = text.strip_prefix("\u{202f}".as_bytes()).unwrap_or(text.trim_ascii_start());
        if let [half @ (b'A' | b'a' | b'P' | b'p'), b'M' | b'm', rest @ ..] = after
            && !rest.first().is_some_and(u8::is_ascii_alphanumeric)
        {
            start %= 12 * HOUR;
            if half.eq_ignore_ascii_case(&b'P') {
                start += 12 * HOUR;
            }
            *text = rest;
        }
        Some(TimeOfDay { start, span, offset: None })
    }
}

impl Time {
    /// The [`Time::span`] of a time that has no seconds.
    pub const MINUTE: i64 = 60 * SECOND;

    /// Reads a time as programs write it: a Unix timestamp, or what [`Time::parse_iso`] reads.
    pub fn parse(text: &str) -> Option<Time> {
        Time::parse_in(text, &Calendar::default())
    }

    /// Like [`Time::parse`], and faster for many times that share `calendar`.
    #[inline]
    pub fn parse_in(text: &str, calendar: &Calendar) -> Option<Time> {
        if text.as_bytes().first_chunk::<9>().is_some_and(|s| s.iter().all(u8::is_ascii_digit)) {
            return Time::parse_timestamp(text);
        }
        match WrittenTime::parse(text) {
            Some(time) => time.resolve(calendar),
            None => Time::parse_timestamp(text),
        }
    }

    /// Reads ISO 8601 or a date with a month's name, from a date alone down to nanoseconds.
    pub fn parse_iso(text: &str) -> Option<Time> {
        WrittenTime::parse(text)?.resolve(&Calendar::default())
    }

    /// The instant that lies `nanoseconds` into this one's second.
    pub fn with_nanoseconds(self, nanoseconds: u32) -> Time {
        Time { nanoseconds: nanoseconds.min(SECOND as u32 - 1), ..self }
    }

    /// Reads a date as spreadsheets save it: `3/14/2026`, `14/03/26` or `14.03.2026 09:30`. If what
    /// follows the date is not a time, the result is the whole day.
    pub fn parse_year_last(text: &str, order: DateOrder) -> Option<Time> {
        let (date, rest) = text.split_once(' ').unwrap_or((text, ""));
        let date = parse_year_last_date(date.trim_end_matches(','), order)?;
        let rest = &mut rest.trim().as_bytes();
        let clock = TimeOfDay::take(rest).map(|time| TimeOfDay { offset: take_zone(rest), ..time });
        let clock = if rest.is_empty() { clock } else { None };
        WrittenTime::new(date, clock.unwrap_or(TimeOfDay::WHOLE_DAY)).resolve(&Calendar::default())
    }

    /// Reads seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by their
    /// size. A number that would lie before 1973 is taken for a duration or a count.
    #[inline]
    fn parse_timestamp(text: &str) -> Option<Time> {
        let digits = text.bytes().take_while(u8::is_ascii_digit).count();
        let (whole, mut rest) = text.as_bytes().split_at(digits);
        let whole = whole
            .iter()
            .try_fold(0i64, |sum, digit| sum.checked_mul(10)?.checked_add(i64::from(digit - b'0')));
        let fraction = take_any(&mut rest, b".").map_or(0, |_| take_fraction(&mut rest).0);
        let (Some(whole), []) = (whole, rest) else {
            // It may have an exponent.
            let number = text.parse::<f64>().ok().filter(|n| (1e8..9e18).contains(n))?;
            return Time::parse_timestamp(&format!("{number:.6}"));
        };
        let (seconds, nanoseconds) = match whole {
            ..100_000_000 => return None,
            100_000_000..100_000_000_000 => (whole, fraction),
            100_000_000_000..100_000_000_000_000 => {
                (whole / 1000, whole % 1000 * 1_000_000 + fraction / 1000)
            }
            100_000_000_000_000..100_000_000_000_000_000 => {
                (whole / 1_000_000, whole % 1_000_000 * 1000)
            }
            _ => (whole / 1_000_000_000, whole % 1_000_000_000),
        };
        Some(Time { seconds, nanoseconds: nanoseconds as u32, span: 1 })
    }

    /// Nanoseconds since 1970 in UTC, by which times are ordered.
    pub fn in_nanoseconds(self) -> i128 {
        i128::from(self.seconds) * i128::from(SECOND) + i128::from(self.nanoseconds)
    }

    fn local_seconds(self) -> i64 {
        self.seconds + i64::from(offset_seconds(self.seconds))
    }

    /// The time of day in nanoseconds, in the zone with this offset or else in the local one.
    pub fn since_midnight(self, offset: Option<i32>) -> i128 {
        let offset = offset.unwrap_or_else(|| offset_seconds(self.seconds));
        let seconds = (self.seconds + i64::from(offset)).rem_euclid(DAY_SECONDS);
        i128::from(seconds * SECOND + i64::from(self.nanoseconds))
    }
}

fn parse_year_last_date(date: &str, order: DateOrder) -> Option<NaiveDate> {
    let text = &mut date.as_bytes();
    let first = take_one_or_two_digits(text)?;
    let separator = take_any(text, b"/.-")?;
    let second = take_one_or_two_digits(text)?;
    take_any(text, &[separator])?;
    // `1.2.10` is a version, and `26-01-02` could be anything.
    let may_be_short = separator == b'/' || separator == b'.' && date.len() == "31.12.25".len();
    let year = match text.len() {
        4 => take_digits(text, 4)? as i32,
        2 if may_be_short => year_of_two_digits(take_digits(text, 2)?),
        _ => return None,
    };
    order.date(year, first, second, separator)
}

/// Formats times. It consults the zone and the calendar only when the minute changes.
#[derive(Default)]
pub struct TimeFormatter {
    minute: Option<i64>,
    text: String,
}

impl TimeFormatter {
    /// Returns the local time in the form `2026-03-14 09:26:53.589`.
    pub fn format(&mut self, time: Time) -> &str {
        const SECONDS_LEN: usize = "53.589".len();
        let minute = time.seconds.div_euclid(60);
        if self.minute.replace(minute) == Some(minute) {
            self.text.truncate(self.text.len() - SECONDS_LEN);
        } else {
            let local = DateTime::from_timestamp(time.local_seconds(), 0).unwrap_or_default();
            self.text = local.naive_utc().to_string();
            self.text.truncate(self.text.len() - "53".len());
        }
        let seconds = time.seconds.rem_euclid(60) as u32;
        let milliseconds = time.nanoseconds / 1_000_000;
        let digit = |number: u32| char::from(b'0' + (number % 10) as u8);
        self.text.extend([digit(seconds / 10), digit(seconds), '.']);
        self.text.extend([milliseconds / 100, milliseconds / 10, milliseconds].map(digit));
        &self.text
    }
}
