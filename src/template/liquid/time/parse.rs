//! Dates as people and programs write them: ISO 8601, RFC 2822, `March 14, 2016 5pm`, `14/03/2016`.

use chrono::{Datelike, NaiveDate, NaiveDateTime, TimeDelta};

use super::{MONTHS, Moment, WEEKDAYS, Zone};
use crate::template::liquid::Result;

const ZONE_HOURS: [(&str, i32); 16] = [
    ("z", 0),
    ("ut", 0),
    ("utc", 0),
    ("gmt", 0),
    ("est", -5),
    ("edt", -4),
    ("cst", -6),
    ("cdt", -5),
    ("mst", -7),
    ("mdt", -6),
    ("pst", -8),
    ("pdt", -7),
    ("bst", 1),
    ("cet", 1),
    ("cest", 2),
    ("jst", 9),
];
const FILLER_WORDS: [&str; 8] = ["t", "st", "nd", "rd", "th", "at", "of", "on"];

#[derive(Default)]
struct Fields {
    year: Option<u32>,
    month: Option<u32>,
    day: Option<u32>,
    hour: Option<u32>,
    minute: u32,
    second: u32,
    nanosecond: u32,
    offset_seconds: Option<i32>,
}

/// `text` is in lower case. A date with no zone is local, and one with no year is in this year.
pub fn parse(text: &str, zone: &dyn Zone) -> Result<Option<Moment>> {
    let Some(mut fields) = Reader { rest: text, fields: Fields::default() }.read() else {
        return Ok(None);
    };
    if fields.year.is_none() {
        let Some(today) = Moment::now(zone)?.map(|now| now.wall_clock()) else { return Ok(None) };
        fields.year = today.year().try_into().ok();
        if fields.month.is_none() {
            fields.month = Some(today.month());
            fields.day = fields.day.or(Some(today.day()));
        }
    }
    let Some(wall_clock) = fields.wall_clock().map(|clock| clock.and_utc()) else {
        return Ok(None);
    };
    let minus = |offset: i32| wall_clock - TimeDelta::seconds(offset.into());
    if let Some(offset_seconds) = fields.offset_seconds {
        return Ok(Some(Moment { utc: minus(offset_seconds), offset_seconds }));
    }
    // Around a change of clocks the earlier offset holds, unless only the later one gives this time.
    let earlier = zone.offset_seconds(wall_clock.timestamp() - 86_400)?;
    let later = zone.offset_seconds(minus(earlier).timestamp())?;
    let is_later = later != earlier && zone.offset_seconds(minus(later).timestamp())? == later;
    Moment::local(minus(if is_later { later } else { earlier }), zone)
}

impl Fields {
    /// As in Ruby, 30 February runs over into March.
    fn wall_clock(&self) -> Option<NaiveDateTime> {
        let (year, day, hour) = (self.year?, self.day.unwrap_or(1), self.hour.unwrap_or(0));
        if year > 99_999
            || !(1..=31).contains(&day)
            || hour > 24
            || self.minute > 59
            || self.second > 60
        {
            return None;
        }
        let month_start =
            NaiveDate::from_ymd_opt(year as i32, self.month?, 1)?.and_hms_opt(0, 0, 0)?;
        let seconds = (((day - 1) * 24 + hour) * 60 + self.minute) * 60 + self.second;
        Some(month_start + TimeDelta::new(seconds.into(), self.nanosecond)?)
    }
}

struct Reader<'a> {
    rest: &'a str,
    fields: Fields,
}

impl<'a> Reader<'a> {
    fn read(mut self) -> Option<Fields> {
        while let Some(next) = self.rest.chars().next() {
            match next {
                '0'..='9' => self.numeric()?,
                'a'..='z' => self.word()?,
                '+' | '-' if self.fields.hour.is_some() => self.offset()?,
                // JavaScript ends a date with the zone's name in brackets.
                '(' => break,
                ' ' | '\t' | '\r' | '\n' | ',' | '.' | '-' | '/' => self.rest = &self.rest[1..],
                _ => return None,
            }
        }
        (self.fields.month.is_some() || self.fields.hour.is_some()).then_some(self.fields)
    }

    fn take_while(&mut self, wanted: fn(&u8) -> bool) -> &'a str {
        let (taken, rest) = self.rest.split_at(self.rest.bytes().take_while(wanted).count());
        self.rest = rest;
        taken
    }

    /// The digits that follow `separator`, if both are there.
    fn digits_after(&mut self, separator: char) -> Option<&'a str> {
        self.rest = self
            .rest
            .strip_prefix(separator)
            .filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))?;
        Some(self.take_while(u8::is_ascii_digit))
    }

    fn numeric(&mut self) -> Option<()> {
        let digits = self.take_while(u8::is_ascii_digit);
        let number: u32 = digits.parse().ok()?;
        if let Some(minute) = self.digits_after(':') {
            return self.clock(number, minute);
        }
        if self.fields.month.is_none() {
            for separator in ['-', '/', '.'] {
                if let Some(second) = self.digits_after(separator) {
                    let third = self.digits_after(separator);
                    return self.numeric_date(digits, second, third);
                }
            }
        }
        let is_hour = ["am", "pm"].iter().any(|half| self.rest.trim_start().starts_with(half));
        let fields = &mut self.fields;
        let (high, middle, low) = (number / 10_000, number / 100 % 100, number % 100);
        match digits.len() {
            8 => {
                fields.year = Some(high);
                fields.month = Some(middle);
                fields.day = Some(low);
            }
            6 if fields.day.is_some() => {
                fields.hour = Some(high);
                fields.minute = middle;
                fields.second = low;
            }
            _ if is_hour => fields.hour = Some(number),
            1 | 2 if fields.day.is_none() && number <= 31 => fields.day = Some(number),
            _ if fields.year.is_none() => fields.year = year(digits),
            _ => return None,
        }
        Some(())
    }

    fn numeric_date(&mut self, first: &str, second: &str, third: Option<&str>) -> Option<()> {
        let (year_digits, month, day) = match third {
            Some(third) if third.len() > 2 => (Some(third), second, first),
            Some(third) => (Some(first), second, third),
            None if first.len() > 2 => (Some(first), second, "1"),
            None => return None,
        };
        self.fields.year = year_digits.and_then(year);
        self.fields.month = Some(month.parse().ok()?);
        self.fields.day = Some(day.parse().ok()?);
        Some(())
    }

    fn clock(&mut self, hour: u32, minute: &str) -> Option<()> {
        self.fields.hour = Some(hour);
        self.fields.minute = minute.parse().ok()?;
        if let Some(second) = self.digits_after(':') {
            self.fields.second = second.parse().ok()?;
            if let Some(fraction) = self.digits_after('.') {
                self.fields.nanosecond = format!("{fraction:0<9.9}").parse().ok()?;
            }
        }
        Some(())
    }

    fn offset(&mut self) -> Option<()> {
        let (symbol, sign) = if self.rest.starts_with('-') { ('-', -1) } else { ('+', 1) };
        let digits = self.digits_after(symbol)?;
        let number: i32 = digits.parse().ok()?;
        let (hours, minutes) = match self.digits_after(':') {
            Some(minutes) => (number, minutes.parse().ok()?),
            None if digits.len() > 2 => (number / 100, number % 100),
            None => (number, 0),
        };
        if hours >= 24 || minutes >= 60 {
            return None;
        }
        self.fields.offset_seconds = Some(sign * (hours * 60 + minutes) * 60);
        Some(())
    }

    fn word(&mut self) -> Option<()> {
        let word = self.take_while(u8::is_ascii_lowercase);
        let abbreviates = |name: &&str| {
            word.len() >= 3
                && name.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word))
        };
        if let Some(index) = MONTHS.iter().position(abbreviates) {
            self.fields.month = Some(index as u32 + 1);
        } else if let Some((_, hours)) = ZONE_HOURS.iter().find(|(name, _)| *name == word) {
            self.fields.offset_seconds = Some(hours * 3600);
        } else if matches!(word, "am" | "pm") {
            self.fields.hour = Some(self.fields.hour? % 12 + if word == "pm" { 12 } else { 0 });
        } else if !FILLER_WORDS.contains(&word) && !WEEKDAYS.iter().any(abbreviates) {
            return None;
        }
        Some(())
    }
}

/// Two digits name a year from 1969 to 2068.
fn year(digits: &str) -> Option<u32> {
    let number: u32 = digits.parse().ok()?;
    Some(match number {
        _ if digits.len() > 2 => number,
        69.. => 1900 + number,
        _ => 2000 + number,
    })
}
