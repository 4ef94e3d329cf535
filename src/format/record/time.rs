//! Times as logs write them, and as they are shown: in the local zone, to the millisecond.

use chrono::{DateTime, NaiveDate};

use crate::text::zone::offset_seconds;

pub const SECOND: i128 = 1_000_000_000;
const DAY_SECONDS: i64 = 86_400;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time {
    /// Since 1970 in UTC.
    seconds: i64,
    nanoseconds: u32,
    /// How many nanoseconds it stands for: a date is a whole day.
    pub span: i64,
}

/// A time of day, as nanoseconds since midnight.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Clock {
    pub start: i64,
    pub span: i64,
}

fn digits(text: &mut &[u8], count: usize) -> Option<u32> {
    let taken = text.split_off(..count)?;
    taken
        .iter()
        .try_fold(0, |sum, byte| byte.is_ascii_digit().then(|| sum * 10 + u32::from(byte - b'0')))
}

fn skip(text: &mut &[u8], signs: &[u8]) -> Option<u8> {
    let sign = *text.first().filter(|sign| signs.contains(sign))?;
    *text = &text[1..];
    Some(sign)
}

/// The digits after a decimal point as nanoseconds, and what the last of them counts.
fn fraction(text: &mut &[u8]) -> (i64, i64) {
    let (mut sum, mut unit) = (0, SECOND as i64);
    while let Some(digit) = skip(text, b"0123456789") {
        if unit > 1 {
            unit /= 10;
            sum += i64::from(digit - b'0') * unit;
        }
    }
    (sum, unit)
}

impl Clock {
    /// `9:30`, `10:30:15` or `10:30:15.250`.
    pub fn of(text: &str) -> Option<Clock> {
        let mut rest = text.as_bytes();
        Clock::take(&mut rest).filter(|_| rest.is_empty())
    }

    fn take(text: &mut &[u8]) -> Option<Clock> {
        let second = SECOND as i64;
        let hour_len = if text.get(1) == Some(&b':') { 1 } else { 2 };
        let hour = digits(text, hour_len).filter(|&hour| hour < 24)?;
        skip(text, b":")?;
        let minutes = i64::from(hour * 60 + digits(text, 2).filter(|&minute| minute < 60)?);
        if skip(text, b":").is_none() {
            return Some(Clock { start: minutes * 60 * second, span: 60 * second });
        }
        let seconds = minutes * 60 + i64::from(digits(text, 2).filter(|&seconds| seconds <= 60)?);
        let (part, span) = skip(text, b".,").map_or((0, second), |_| fraction(text));
        Some(Clock { start: seconds * second + part, span })
    }
}

impl Time {
    pub fn of(text: &str) -> Option<Time> {
        Time::of_date(text).or_else(|| Time::of_number(text))
    }

    /// ISO 8601, from a date alone to nanoseconds. With no zone it is local.
    pub fn of_date(text: &str) -> Option<Time> {
        let text = &mut text.as_bytes();
        let year = digits(text, 4)?;
        let month = skip(text, b"-/").and_then(|_| digits(text, 2))?;
        let day = skip(text, b"-/").and_then(|_| digits(text, 2))?;
        let midnight = NaiveDate::from_ymd_opt(year as i32, month, day)?.and_hms_opt(0, 0, 0)?;
        let clock = match skip(text, b"Tt ") {
            Some(_) => Clock::take(text)?,
            None => Clock { start: 0, span: DAY_SECONDS * SECOND as i64 },
        };
        let wall = midnight.and_utc().timestamp() + clock.start / SECOND as i64;
        skip(text, b" ");
        let offset = match skip(text, b"Zz+-") {
            None => offset_seconds(wall - i64::from(offset_seconds(wall))),
            Some(b'Z' | b'z') => 0,
            Some(sign) => {
                let hours = digits(text, 2)?;
                skip(text, b":");
                let minutes = if text.is_empty() { 0 } else { digits(text, 2)? };
                (hours * 3600 + minutes * 60) as i32 * if sign == b'-' { -1 } else { 1 }
            }
        };
        let nanoseconds = (clock.start % SECOND as i64) as u32;
        text.is_empty().then_some(Time {
            seconds: wall - i64::from(offset),
            nanoseconds,
            span: clock.span,
        })
    }

    /// Seconds, milliseconds, microseconds or nanoseconds since 1970, told apart by their size.
    /// One that would lie before 1973 is a duration or a count.
    fn of_number(text: &str) -> Option<Time> {
        let (whole, part) = text.split_once('.').unwrap_or((text, ""));
        let mut rest = part.as_bytes();
        let (part, _) = fraction(&mut rest);
        let Some(whole) = whole.parse::<i64>().ok().filter(|_| rest.is_empty()) else {
            let number = text.parse::<f64>().ok().filter(|n| (1e8..9e18).contains(n))?;
            return Time::of_number(&format!("{number:.6}"));
        };
        let (seconds, nanoseconds) = match whole {
            ..100_000_000 => return None,
            100_000_000..100_000_000_000 => (whole, part),
            100_000_000_000..100_000_000_000_000 => {
                (whole / 1000, whole % 1000 * 1_000_000 + part / 1000)
            }
            100_000_000_000_000..100_000_000_000_000_000 => {
                (whole / 1_000_000, whole % 1_000_000 * 1000)
            }
            _ => (whole / 1_000_000_000, whole % 1_000_000_000),
        };
        Some(Time { seconds, nanoseconds: nanoseconds as u32, span: 1 })
    }

    pub fn in_nanoseconds(self) -> i128 {
        i128::from(self.seconds) * SECOND + i128::from(self.nanoseconds)
    }

    fn local_seconds(self) -> i64 {
        self.seconds + i64::from(offset_seconds(self.seconds))
    }

    pub fn since_local_midnight(self) -> i128 {
        i128::from(self.local_seconds().rem_euclid(DAY_SECONDS)) * SECOND
            + i128::from(self.nanoseconds)
    }
}

/// Writes times, and asks the zone and the calendar only when the minute changes.
#[derive(Default)]
pub struct TimeWriter {
    minute: Option<i64>,
    text: String,
}

impl TimeWriter {
    /// `2026-03-14 09:26:53.589`
    pub fn text(&mut self, time: Time) -> &str {
        const SECONDS_LEN: usize = "53.589".len();
        let minute = time.seconds.div_euclid(60);
        if self.minute.replace(minute) == Some(minute) {
            self.text.truncate(self.text.len() - SECONDS_LEN);
        } else {
            let local = DateTime::from_timestamp(time.local_seconds(), 0).unwrap_or_default();
            self.text = local.naive_utc().to_string();
            self.text.truncate(self.text.len() - "53".len());
        }
        let (seconds, milliseconds) =
            (time.seconds.rem_euclid(60) as u32, time.nanoseconds / 1_000_000);
        let digit = |number: u32| char::from(b'0' + (number % 10) as u8);
        self.text.extend([digit(seconds / 10), digit(seconds), '.']);
        self.text.extend([milliseconds / 100, milliseconds / 10, milliseconds].map(digit));
        &self.text
    }
}
