//! The ways in which programs write a date with a time, and reading one from the start of some text.

use chrono::{DateTime, Datelike, NaiveDate, Utc};

use super::zone::{LocalZone, take_zone};
use super::{
    DAY_SECONDS, DateOrder, SECOND, Time, TimeOfDay, take_any, take_digits, take_fraction,
    take_one_or_two_digits, take_word, year_of_two_digits,
};

const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] =
    ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];
/// The Unix times that are taken for such in running text: from 2001 to 2039.
const LIKELY_SECONDS: std::ops::Range<i64> = 1_000_000_000..2_200_000_000;

/// A family of ways to write a time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TimeStyle {
    /// `2026-03-14T09:30:05Z`, `2026/03/14 09:30:05,123` or `2026-Mar-14 09:30:05`.
    YearFirst,
    /// `Mar 14 09:30:05`, `Sat Mar 14 09:30:05 2026` or `March 14, 2026 9:30:05 AM`.
    MonthName,
    /// `14/Mar/2026:09:30:05 +0000` or `Sat, 14 Mar 2026 09:30:05 GMT`.
    DayAndMonthName,
    /// `26/03/14 09:30:05`.
    ShortYearFirst,
    /// `03/14/2026 09:30:05` or `14.03.26 09:30:05`.
    YearLast(DateOrder),
    /// `20260314 093005`, `260314 09:30:05` or `20260314T093005Z`.
    Compact,
    /// `03-14 09:30:05`, or glog's `0314 09:30:05`.
    MonthAndDay,
    /// `1773480605.123`, or the same in milliseconds, microseconds or nanoseconds.
    Epoch,
    /// `09:30:05.123`.
    Clock,
}

/// As much of a date as was written.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Date {
    Full(NaiveDate),
    MonthAndDay(u32, u32),
    Missing,
}

/// A time as it is written, which may lack its zone, its year or its whole date.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct WrittenTime {
    date: Date,
    clock: TimeOfDay,
}

/// What completes a [`WrittenTime`]: the local zone and today's date. Both are looked up once.
#[derive(Default)]
pub struct Calendar {
    zone: LocalZone,
    today: std::cell::OnceCell<NaiveDate>,
    /// A day that the log is known to be about, which outranks today.
    near: Option<NaiveDate>,
}

impl Calendar {
    pub fn new(near: Option<NaiveDate>) -> Calendar {
        Calendar { near, ..Calendar::default() }
    }

    fn today(&self) -> NaiveDate {
        *self.today.get_or_init(|| {
            let now = Utc::now().timestamp();
            let local = now + i64::from(self.zone.offset_of_wall_clock(now));
            DateTime::from_timestamp(local, 0).unwrap_or_default().date_naive()
        })
    }

    /// The last such day. Tomorrow counts too, since it may have begun where the log was written.
    /// Near a known day, it is the one within half a year of that.
    fn latest(&self, month: u32, day: u32) -> Option<NaiveDate> {
        let limit = match self.near {
            Some(near) => near.checked_add_months(chrono::Months::new(6))?,
            None => self.today().succ_opt()?,
        };
        let years = (limit.year() - 8..=limit.year()).rev();
        years.filter_map(|year| NaiveDate::from_ymd_opt(year, month, day)).find(|&at| at <= limit)
    }
}

impl WrittenTime {
    pub(super) fn new(date: NaiveDate, clock: TimeOfDay) -> WrittenTime {
        WrittenTime { date: Date::Full(date), clock }
    }

    /// Reads a time in `style` from the start of `text`, and returns it with its length.
    #[inline]
    pub fn read(text: &[u8], style: TimeStyle) -> Option<(WrittenTime, usize)> {
        let rest = &mut &*text;
        let time = match style {
            TimeStyle::YearFirst => take_year_first(rest),
            TimeStyle::MonthName => take_month_name(rest),
            TimeStyle::DayAndMonthName => take_day_and_month_name(rest),
            TimeStyle::ShortYearFirst => take_short_year_first(rest),
            TimeStyle::YearLast(order) => take_year_last(rest, order),
            TimeStyle::Compact => take_compact(rest),
            TimeStyle::MonthAndDay => take_month_and_day(rest),
            TimeStyle::Epoch => take_epoch(rest),
            TimeStyle::Clock => {
                let clock = TimeOfDay::take(rest).filter(TimeOfDay::has_seconds)?;
                Some(WrittenTime { date: Date::Missing, clock: with_ending(clock, rest) })
            }
        }?;
        let is_cut_short = rest.first().is_some_and(u8::is_ascii_digit);
        (!is_cut_short).then_some((time, text.len() - rest.len()))
    }

    /// Reads all of `text` as a date that cannot be misread: its year is first, or its month is
    /// named. A time of day may follow.
    #[inline]
    pub fn parse(text: &str) -> Option<WrittenTime> {
        let text = text.as_bytes();
        let styles = [TimeStyle::YearFirst, TimeStyle::MonthName, TimeStyle::DayAndMonthName];
        // Of the compact dates, only ISO 8601's is unlike an id.
        let compact = (text.get(8) == Some(&b'T')).then_some(TimeStyle::Compact);
        let mut styles = styles.into_iter().chain(compact);
        let (time, len) = styles.find_map(|style| WrittenTime::read(text, style))?;
        // JavaScript ends a date with its zone's name in brackets.
        let is_all = matches!(text[len..], [] | [b' '] | [b' ', b'(', .., b')']);
        is_all.then_some(time)
    }

    pub fn has_clock(&self) -> bool {
        self.clock.span < DAY_SECONDS * SECOND
    }

    pub fn has_seconds(&self) -> bool {
        self.clock.has_seconds()
    }

    /// Whether its date has yet to come.
    pub fn is_in_future(&self, calendar: &Calendar) -> bool {
        matches!(self.date, Date::Full(date) if date.pred_opt() > Some(calendar.today()))
    }

    /// The instant. With no zone it is local, with no year in the last twelve months, and with no
    /// date today.
    #[inline]
    pub fn resolve(&self, calendar: &Calendar) -> Option<Time> {
        let date = match self.date {
            Date::Full(date) => date,
            Date::MonthAndDay(month, day) => calendar.latest(month, day)?,
            Date::Missing => calendar.near.unwrap_or_else(|| calendar.today()),
        };
        let TimeOfDay { start, span, offset } = self.clock;
        let wall = date.and_hms_opt(0, 0, 0)?.and_utc().timestamp() + start / SECOND;
        let offset = offset.unwrap_or_else(|| calendar.zone.offset_of_wall_clock(wall));
        Some(Time { seconds: wall - i64::from(offset), nanoseconds: (start % SECOND) as u32, span })
    }
}

/// Runs `take`, and leaves `text` as it was if that fails.
#[inline(always)]
fn attempt<T>(text: &mut &[u8], take: impl FnOnce(&mut &[u8]) -> Option<T>) -> Option<T> {
    let mut rest = *text;
    let taken = take(&mut rest)?;
    *text = rest;
    Some(taken)
}

fn count_digits(text: &[u8]) -> usize {
    text.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

/// Takes one of `names`, or its first three or four letters, and returns its number from 1.
fn take_name(text: &mut &[u8], names: &[&str]) -> Option<u32> {
    let start = text.first_chunk::<3>()?.map(|byte| byte | 0x20);
    let index = names.iter().position(|name| name.as_bytes()[..3] == start)?;
    let len = text.iter().take_while(|byte| byte.is_ascii_alphabetic()).count();
    let name = names[index].as_bytes();
    let is_it = len == name.len() || (3..=4).contains(&len);
    if !is_it || !take_word(text, name.get(..len)?) {
        return None;
    }
    take_any(text, b".");
    Some(index as u32 + 1)
}

fn skip_weekday(text: &mut &[u8]) {
    if take_name(text, &WEEKDAYS).is_some() {
        take_any(text, b",");
        take_any(text, b" ");
    }
}

/// Takes a day of the month, which may be written as `14th`.
fn take_day(text: &mut &[u8]) -> Option<u32> {
    let day = take_one_or_two_digits(text)?;
    let _ = [b"st", b"nd", b"rd", b"th"].into_iter().any(|ending| take_word(text, ending));
    Some(day)
}

fn take_year(text: &mut &[u8]) -> Option<i32> {
    match count_digits(text) {
        4 => Some(take_digits(text, 4)? as i32),
        2 => Some(year_of_two_digits(take_digits(text, 2)?)),
        _ => None,
    }
}

/// Takes a year that a blank sets apart.
fn take_later_year(text: &mut &[u8]) -> Option<i32> {
    attempt(text, |text| {
        take_any(text, b",");
        take_any(text, b" ")?;
        take_year(text).filter(|year| (1000..2200).contains(year) && !text.starts_with(b":"))
    })
}

/// Adds what may follow a clock: a fraction after a colon, and a zone.
#[inline]
fn with_ending(mut clock: TimeOfDay, text: &mut &[u8]) -> TimeOfDay {
    if let [b':', digits @ ..] = *text
        && clock.span == SECOND
        && matches!(count_digits(digits), 3 | 6)
    {
        *text = digits;
        let (fraction, unit) = take_fraction(text);
        clock.start += fraction;
        clock.span = unit;
    }
    clock.offset = take_zone(text);
    clock
}

/// Takes `093005`, `09.30.05` or `09-30-05`, with any fraction.
fn take_clock_without_colons(text: &mut &[u8]) -> Option<TimeOfDay> {
    let hour = take_digits(text, 2).filter(|&hour| hour < 24)?;
    let separator = take_any(text, b".-");
    let minute = take_digits(text, 2).filter(|&minute| minute < 60)?;
    if take_any(text, b".-") != separator {
        return None;
    }
    let second = take_digits(text, 2).filter(|&second| second <= 60)?;
    let (fraction, span) = match text {
        [b'.' | b',', b'0'..=b'9', ..] => {
            take_any(text, b".,");
            take_fraction(text)
        }
        _ => (0, SECOND),
    };
    let start = i64::from((hour * 60 + minute) * 60 + second) * SECOND + fraction;
    Some(TimeOfDay { start, span, offset: None })
}

/// Takes the time of day that follows a date, with what parts the two.
#[inline]
fn take_clock(text: &mut &[u8]) -> Option<TimeOfDay> {
    attempt(text, |text| {
        take_any(text, b"Tt _-:,\t@|/")?;
        // Some programs pad the hour, or write ` - ` or ` at `.
        if !text.first()?.is_ascii_digit() {
            let _ = take_word(text, b"- ") || take_word(text, b"at ");
            *text = &text[text.iter().take_while(|&&byte| byte == b' ').count()..];
        }
        let clock = attempt(text, TimeOfDay::take).or_else(|| take_clock_without_colons(text))?;
        Some(with_ending(clock, text))
    })
}

fn with_clock(date: Option<NaiveDate>, text: &mut &[u8]) -> Option<WrittenTime> {
    Some(WrittenTime::new(date?, take_clock(text).filter(TimeOfDay::has_seconds)?))
}

#[inline]
fn take_year_first(text: &mut &[u8]) -> Option<WrittenTime> {
    let len = text.len();
    let year = take_digits(text, 4)?;
    let separator = take_any(text, b"-/. ")?;
    let is_named = !text.first()?.is_ascii_digit();
    let month = if is_named { take_name(text, &MONTHS)? } else { take_one_or_two_digits(text)? };
    take_any(text, if separator == b' ' && is_named { b" " } else { b"-/." })?;
    let date = NaiveDate::from_ymd_opt(year as i32, month, take_one_or_two_digits(text)?)?;
    // `2026.3.14` alone is more likely a version.
    let stands_alone = is_named || separator != b'.' && len - text.len() == "2026-03-14".len();
    match take_clock(text) {
        Some(clock) => Some(WrittenTime::new(date, clock)),
        None if stands_alone => {
            let offset = take_zone(text);
            Some(WrittenTime::new(date, TimeOfDay { offset, ..TimeOfDay::WHOLE_DAY }))
        }
        None => None,
    }
}

fn take_month_name(text: &mut &[u8]) -> Option<WrittenTime> {
    skip_weekday(text);
    let month = take_name(text, &MONTHS)?;
    let separator = take_any(text, b" /-")?;
    take_any(text, b" ");
    let day = take_day(text)?;
    let year = match separator {
        b' ' => take_later_year(text),
        _ => attempt(text, |text| take_any(text, &[separator]).and_then(|_| take_year(text))),
    };
    after_named_date(text, year, month, day)
}

fn take_day_and_month_name(text: &mut &[u8]) -> Option<WrittenTime> {
    skip_weekday(text);
    let day = take_day(text)?;
    take_any(text, b".");
    let separator = take_any(text, b" /-");
    let month = take_name(text, &MONTHS)?;
    let year = match separator {
        Some(b' ') => take_later_year(text),
        _ => {
            take_any(text, b"/-");
            Some(take_year(text)?)
        }
    };
    after_named_date(text, year, month, day)
}

/// Takes the time of day, and the year if that follows it. One of the two must be there.
fn after_named_date(
    text: &mut &[u8],
    year: Option<i32>,
    month: u32,
    day: u32,
) -> Option<WrittenTime> {
    let Some(mut clock) = take_clock(text) else {
        let date = NaiveDate::from_ymd_opt(year?, month, day)?;
        return Some(WrittenTime::new(date, TimeOfDay::WHOLE_DAY));
    };
    let year = year.or_else(|| {
        // A number after a syslog time may as well be a process's.
        let year = attempt(text, |text| {
            let has_four_digits = count_digits(text.get(1..)?) == 4;
            take_later_year(text).filter(|year| has_four_digits && (1970..2070).contains(year))
        })?;
        clock.offset = clock.offset.or_else(|| take_zone(text));
        Some(year)
    });
    let date = match year {
        Some(year) => Date::Full(NaiveDate::from_ymd_opt(year, month, day)?),
        None => month_and_day(month, day)?,
    };
    Some(WrittenTime { date, clock })
}

fn month_and_day(month: u32, day: u32) -> Option<Date> {
    const LEAP_YEAR: i32 = 2000;
    NaiveDate::from_ymd_opt(LEAP_YEAR, month, day).map(|_| Date::MonthAndDay(month, day))
}

fn take_short_year_first(text: &mut &[u8]) -> Option<WrittenTime> {
    let year = year_of_two_digits(take_digits(text, 2)?);
    let separator = take_any(text, b"/-.")?;
    let month = take_digits(text, 2)?;
    take_any(text, &[separator])?;
    with_clock(NaiveDate::from_ymd_opt(year, month, take_digits(text, 2)?), text)
}

fn take_year_last(text: &mut &[u8], order: DateOrder) -> Option<WrittenTime> {
    let first = take_one_or_two_digits(text)?;
    let separator = take_any(text, b"/-.")?;
    let second = take_one_or_two_digits(text)?;
    take_any(text, &[separator])?;
    with_clock(order.date(take_year(text)?, first, second, separator), text)
}

fn take_compact(text: &mut &[u8]) -> Option<WrittenTime> {
    let digits = count_digits(text);
    let year = match digits {
        6 => year_of_two_digits(take_digits(text, 2)?),
        8 | 14 | 17 => take_digits(text, 4).filter(|year| (1970..2070).contains(year))? as i32,
        _ => return None,
    };
    let date = NaiveDate::from_ymd_opt(year, take_digits(text, 2)?, take_digits(text, 2)?);
    if digits < 14 {
        return with_clock(date, text);
    }
    let mut clock = take_clock_without_colons(text)?;
    if digits == 17 {
        let (fraction, unit) = take_fraction(text);
        clock.start += fraction;
        clock.span = unit;
    }
    Some(WrittenTime::new(date?, with_ending(clock, text)))
}

fn take_month_and_day(text: &mut &[u8]) -> Option<WrittenTime> {
    let month = take_digits(text, 2)?;
    take_any(text, b"-/.");
    let date = month_and_day(month, take_digits(text, 2)?)?;
    // Four digits and six more are too common to be a time, unless a slash joins them.
    let is_joined = text.starts_with(b"/");
    if !is_joined && !text.iter().take("  9:".len()).any(|&byte| byte == b':') {
        return None;
    }
    Some(WrittenTime { date, clock: take_clock(text).filter(TimeOfDay::has_seconds)? })
}

fn take_epoch(text: &mut &[u8]) -> Option<WrittenTime> {
    let whole_digits = count_digits(text);
    if !matches!(whole_digits, 1 | 10 | 13 | 16 | 19) {
        return None;
    }
    let mut len = whole_digits;
    if let [b'.', digits @ ..] = &text[len..] {
        len += 1 + count_digits(digits);
    }
    // zap writes `1.773480605e+09`.
    if whole_digits == 1 {
        len += text[len..].starts_with(b"e+09").then_some("e+09".len())?;
    }
    let time = Time::parse_timestamp(str::from_utf8(text.split_off(..len)?).ok()?)?;
    if !LIKELY_SECONDS.contains(&time.seconds) {
        return None;
    }
    let start = time.seconds % DAY_SECONDS * SECOND + i64::from(time.nanoseconds);
    let date = DateTime::from_timestamp(time.seconds, 0)?.date_naive();
    Some(WrittenTime::new(date, TimeOfDay { start, span: 1, offset: Some(0) }))
}
