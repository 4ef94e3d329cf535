//! How many records there are at each time, by level. All times here are on the local wall clock,
//! so that an hour or a day starts where the user expects it to.

use std::collections::BTreeMap;

use chrono::{DateTime, Datelike, NaiveDate, NaiveDateTime};

use super::values::TimeSpan;
use crate::format::{Level, Time};
use crate::text::zone::offset_seconds;

const MINUTE: i64 = 60;
const HOUR: i64 = 60 * MINUTE;
const DAY: i64 = 24 * HOUR;
/// No zone changes its offset within one of these.
const QUARTER_HOUR: i64 = 15 * MINUTE;
/// The widths in which buckets are kept, in seconds.
const RESOLUTIONS: [i64; 4] = [1, MINUTE, HOUR, DAY];
/// With more, the next resolution is used.
const MAX_BUCKETS: usize = 20_000;
/// From 1970-01-01 to the Monday after it.
const FIRST_MONDAY: i64 = 4 * DAY;
const WARNING_RANK: i32 = 40;
const ERROR_RANK: i32 = 50;

/// The records of one stretch of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bucket {
    pub count: u64,
    pub errors: u64,
    pub warnings: u64,
    /// Where the first of them is in the source.
    pub offset: u64,
}

impl Bucket {
    const EMPTY: Bucket = Bucket { count: 0, errors: 0, warnings: 0, offset: u64::MAX };

    fn merge(&mut self, other: Bucket) {
        self.count += other.count;
        self.errors += other.errors;
        self.warnings += other.warnings;
        self.offset = self.offset.min(other.offset);
    }
}

/// The width of a histogram's bars.
#[derive(Clone, Copy)]
enum Step {
    Seconds(i64),
    Months(i64),
}

impl Step {
    /// From the narrowest to the widest.
    fn all() -> impl Iterator<Item = Step> {
        let clock =
            [1, MINUTE].into_iter().flat_map(|unit| [1, 2, 5, 10, 15, 30].map(|n| n * unit));
        let longer = [1, 2, 3, 6, 12, 24, 7 * 24].map(|hours| hours * HOUR);
        let years = (0..7).flat_map(|power| [1, 2, 5].map(|n| 12 * n * 10i64.pow(power)));
        let months = [1, 3].into_iter().chain(years).map(Step::Months);
        clock.chain(longer).map(Step::Seconds).chain(months)
    }

    /// The number of the bar that holds a time.
    fn index(self, wall: i64) -> i64 {
        match self {
            Step::Seconds(width) => (wall - FIRST_MONDAY).div_euclid(width),
            Step::Months(width) => {
                let date = date_time(wall);
                (i64::from(date.year()) * 12 + i64::from(date.month0())).div_euclid(width)
            }
        }
    }

    /// When a bar starts, no more precisely than its width needs.
    fn label(self, index: i64) -> String {
        let (start, unwanted) = match self {
            Step::Seconds(width) => {
                let unwanted = match width {
                    ..MINUTE => "",
                    MINUTE..DAY => ":00",
                    _ => " 00:00:00",
                };
                (date_time(index * width + FIRST_MONDAY), unwanted)
            }
            Step::Months(width) => {
                let month = index * width;
                let year = month.div_euclid(12) as i32;
                let date = NaiveDate::from_ymd_opt(year, month.rem_euclid(12) as u32 + 1, 1);
                let unwanted = if width < 12 { "-01 00:00:00" } else { "-01-01 00:00:00" };
                (date.unwrap_or_default().into(), unwanted)
            }
        };
        let text = start.to_string();
        text.strip_suffix(unwanted).unwrap_or(&text).into()
    }

    /// `minute`, `5 minutes`.
    fn name(self) -> String {
        let units: &[(i64, &str)] = match self {
            Step::Seconds(_) => &[
                (7 * DAY, "week"),
                (DAY, "day"),
                (HOUR, "hour"),
                (MINUTE, "minute"),
                (1, "second"),
            ],
            Step::Months(_) => &[(12, "year"), (1, "month")],
        };
        let (Step::Seconds(width) | Step::Months(width)) = self;
        match units.iter().find(|(size, _)| width >= *size) {
            Some((size, unit)) if width > *size => format!("{} {unit}s", width / size),
            Some((_, unit)) => (*unit).into(),
            None => String::new(),
        }
    }
}

pub fn date_time(wall: i64) -> NaiveDateTime {
    DateTime::from_timestamp(wall, 0).unwrap_or_default().naive_utc()
}

/// A timeline in bars of one width, with none left out.
pub struct TimeHistogram {
    /// The width of a bar, in words.
    pub step: String,
    pub bars: Vec<(String, Bucket)>,
    pub has_levels: bool,
}

/// Buckets of records by time, in bounded memory.
#[derive(Clone, Default)]
pub struct Timeline {
    /// By their starts.
    buckets: BTreeMap<i64, Bucket>,
    /// An index into [`RESOLUTIONS`].
    resolution: usize,
    has_levels: bool,
    has_clock: bool,
    /// The quarter of an hour last asked about, and the zone's offset in it.
    zone: Option<(i64, i32)>,
}

impl Timeline {
    pub fn is_empty(&self) -> bool {
        self.buckets.is_empty()
    }

    pub fn is_large(&self) -> bool {
        self.buckets.len() > MAX_BUCKETS
    }

    pub fn add(&mut self, time: Time, level: Option<Level>, offset: u64) {
        let TimeSpan { first: seconds, has_clock, .. } = TimeSpan::new(time);
        let quarter = seconds.div_euclid(QUARTER_HOUR);
        self.zone.take_if(|(known, _)| *known != quarter);
        let (_, zone) = *self.zone.get_or_insert_with(|| (quarter, offset_seconds(seconds)));
        let rank = level.map_or(0, |level| level.rank);
        let errors = u64::from(rank >= ERROR_RANK);
        let warnings = u64::from((WARNING_RANK..ERROR_RANK).contains(&rank));
        self.has_levels |= level.is_some();
        self.has_clock |= has_clock;
        self.insert(seconds + i64::from(zone), Bucket { count: 1, errors, warnings, offset });
    }

    /// Adds a timeline that has never been merged into, and so is still by the second.
    pub fn merge(&mut self, other: Timeline) {
        self.has_levels |= other.has_levels;
        self.has_clock |= other.has_clock;
        for (wall, bucket) in other.buckets {
            self.insert(wall, bucket);
        }
        while self.is_large() && self.resolution + 1 < RESOLUTIONS.len() {
            self.resolution += 1;
            for (wall, bucket) in std::mem::take(&mut self.buckets) {
                self.insert(wall, bucket);
            }
        }
    }

    fn insert(&mut self, wall: i64, bucket: Bucket) {
        let start = wall - wall.rem_euclid(RESOLUTIONS[self.resolution]);
        self.buckets.entry(start).or_insert(Bucket::EMPTY).merge(bucket);
    }

    /// At most `max_bars` bars, which is at least 2, of the narrowest round width.
    pub fn histogram(&self, max_bars: usize) -> Option<TimeHistogram> {
        let (&first, _) = self.buckets.first_key_value()?;
        let (&last, _) = self.buckets.last_key_value()?;
        let least = if self.has_clock { RESOLUTIONS[self.resolution] } else { DAY };
        let step = Step::all().find(|step| {
            !matches!(step, Step::Seconds(width) if *width < least)
                && step.index(last) - step.index(first) < max_bars as i64
        })?;
        let indexes = step.index(first)..=step.index(last);
        let mut bars: Vec<_> = indexes.map(|index| (step.label(index), Bucket::EMPTY)).collect();
        for (&wall, &bucket) in &self.buckets {
            if let Some((_, bar)) = bars.get_mut((step.index(wall) - step.index(first)) as usize) {
                bar.merge(bucket);
            }
        }
        Some(TimeHistogram { step: step.name(), bars, has_levels: self.has_levels })
    }
}
