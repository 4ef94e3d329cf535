//! Dates for the `date` filter.

mod format;
mod parse;
mod zone;

use std::time::SystemTime;

use chrono::{DateTime, Datelike, NaiveDateTime, TimeDelta, Utc};

pub(super) use zone::SystemZone;
pub use zone::Zone;

use super::{Result, Value};

/// Keeps a day's room inside chrono's range, so that adding an offset cannot leave it.
const MAX_YEAR: i32 = 200_000;

/// An instant, and the offset from UTC at which it is shown.
#[derive(Clone, Copy)]
pub struct Moment {
    pub(super) utc: DateTime<Utc>,
    offset_seconds: i32,
}

impl Moment {
    /// The moment at `millis` since 1970, or `None` if that is out of range.
    pub fn from_millis(millis: i64, zone: &dyn Zone) -> Result<Option<Self>> {
        DateTime::from_timestamp_millis(millis).map_or(Ok(None), |utc| Self::local(utc, zone))
    }

    pub fn millis(&self) -> i64 {
        self.utc.timestamp_millis()
    }

    fn local(utc: DateTime<Utc>, zone: &dyn Zone) -> Result<Option<Self>> {
        if utc.year().abs() > MAX_YEAR {
            return Ok(None);
        }
        Ok(Some(Self { utc, offset_seconds: zone.offset_seconds(utc.timestamp())? }))
    }

    fn now(zone: &dyn Zone) -> Result<Option<Self>> {
        Self::local(SystemTime::now().into(), zone)
    }

    /// Reads a date, seconds since 1970, `"now"`, `"today"` or a date in words.
    pub(super) fn from_value(value: &Value, zone: &dyn Zone) -> Result<Option<Self>> {
        let from_seconds = |seconds: i64| Self::from_millis(seconds.saturating_mul(1000), zone);
        match (value, value.as_str().map(str::to_ascii_lowercase).as_deref()) {
            (Value::Time(moment), _) => Ok(Some(*moment)),
            (Value::Int(seconds), _) => from_seconds(*seconds),
            (_, Some("now" | "today")) => Self::now(zone),
            (_, Some(text)) if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                text.parse().map_or(Ok(None), from_seconds)
            }
            (_, Some(text)) => parse::parse(text, zone),
            _ => Ok(None),
        }
    }

    pub(super) fn in_utc(self) -> Self {
        Self { offset_seconds: 0, ..self }
    }

    fn wall_clock(&self) -> NaiveDateTime {
        self.utc.naive_utc() + TimeDelta::seconds(self.offset_seconds.into())
    }
}

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];
const WEEKDAYS: [&str; 7] =
    ["Sunday", "Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday"];
