//! Dates as spreadsheets save them: `3/14/2026`, `14/03/2026` or `14.03.2026 09:30`.

use super::time::Time;

/// Which number comes first in a date with slashes or hyphens. With dots it is always the day.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum DateOrder {
    #[default]
    MonthFirst,
    DayFirst,
}

impl DateOrder {
    pub fn read(self, text: &str) -> Option<Time> {
        let (date, clock) = text.split_once(' ').unwrap_or((text, ""));
        let sign = date.chars().find(|c| !c.is_ascii_digit()).filter(|c| "/.-".contains(*c))?;
        let (first, rest) = date.split_once(sign)?;
        let (second, year) = rest.split_once(sign).filter(|(_, year)| year.len() == 4)?;
        let is_day_first = self == DateOrder::DayFirst || sign == '.';
        let (day, month) = if is_day_first { (first, second) } else { (second, first) };
        let clock = in_24_hours(clock).unwrap_or_else(|| clock.into());
        Time::of_date(format!("{year}-{month:0>2}-{day:0>2} {clock}").trim_end())
    }
}

fn in_24_hours(clock: &str) -> Option<String> {
    let (clock, half) = clock.rsplit_once(' ')?;
    let halves = ["AM", "PM"].iter().position(|name| name.eq_ignore_ascii_case(half))?;
    let (hour, rest) = clock.split_once(':')?;
    Some(format!("{}:{rest}", hour.parse::<usize>().ok()? % 12 + 12 * halves))
}
