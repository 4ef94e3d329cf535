//! Dates as spreadsheets save them: `3/14/2026`, `14/03/26` or `14.03.2026 09:30`.

use super::time::Time;

/// Which number comes first in a date with slashes or hyphens. With dots it is always the day.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum DateOrder {
    #[default]
    MonthFirst,
    DayFirst,
}

impl DateOrder {
    /// A date that is followed by something other than a known time stands for its day.
    pub fn read(self, text: &str) -> Option<Time> {
        let (date, clock) = text.split_once(' ').unwrap_or((text, ""));
        let date = self.in_iso(date.trim_end_matches(','))?;
        let timed = in_24_hours(clock).and_then(|clock| Time::of_date(&format!("{date} {clock}")));
        timed.or_else(|| Time::of_date(&date))
    }

    fn in_iso(self, date: &str) -> Option<String> {
        let sign = date.chars().find(|c| !c.is_ascii_digit()).filter(|c| "/.-".contains(*c))?;
        let (first, rest) = date.split_once(sign)?;
        let (second, year) = rest.split_once(sign)?;
        // `1.2.10` is a version, and `26-01-02` could be anything.
        let may_be_short = sign == '/' || sign == '.' && date.len() == "31.12.25".len();
        let century = match year.len() {
            4 => "",
            2 if may_be_short && year < "69" => "20",
            2 if may_be_short => "19",
            _ => return None,
        };
        let is_day_first = self == DateOrder::DayFirst || sign == '.';
        let (day, month) = if is_day_first { (first, second) } else { (second, first) };
        Some(format!("{century}{year}-{month:0>2}-{day:0>2}"))
    }
}

fn in_24_hours(clock: &str) -> Option<String> {
    let clock = clock.trim().to_ascii_uppercase().replace("UTC", "Z").replace("GMT", "Z");
    let (hour, rest) = clock.split_once(':')?;
    let hour: usize = hour.parse().ok()?;
    let (rest, half) = match (rest.strip_suffix("AM"), rest.strip_suffix("PM")) {
        (Some(rest), _) => (rest, 0),
        (_, Some(rest)) => (rest, 12),
        _ => return Some(clock),
    };
    Some(format!("{}:{}", hour % 12 + half, rest.trim_end()))
}
