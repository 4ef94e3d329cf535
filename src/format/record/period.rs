//! Stretches of time that are written with less than a full date or time: `2026`, `2026-03` and
//! `2026-03-14T09`.

use std::cmp::Ordering;

use super::time::Time;

const HOUR: i128 = 3_600_000_000_000;

/// The nanoseconds from `start` up to `end`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Period {
    pub start: i128,
    end: i128,
}

impl Period {
    pub fn new(start: i128, span: i64) -> Period {
        Period { start, end: start + i128::from(span) }
    }

    /// Reads a year, a month or an hour, in the local zone.
    pub fn parse(text: &str) -> Option<Period> {
        let number = |digits: &str| {
            digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| digits.parse::<u32>().ok())?
        };
        let year = number(text.get(..4)?)?;
        let (first_month, month_count) = match text.as_bytes()[4..] {
            [] => (0, 12),
            [b'-' | b'/', _, _] => (number(&text[5..]).filter(|n| (1..=12).contains(n))? - 1, 1),
            _ if text.len() == "2026-03-14T09".len() => {
                let start = Time::parse_iso(&format!("{text}:00"))?.in_nanoseconds();
                return Some(Period { start, end: start + HOUR });
            }
            _ => return None,
        };
        let start_of = |month: u32| {
            let date = format!("{:04}-{:02}-01", year + month / 12, month % 12 + 1);
            Time::parse_iso(&date).map(Time::in_nanoseconds)
        };
        let end = start_of(first_month + month_count).unwrap_or(i128::MAX);
        Some(Period { start: start_of(first_month)?, end })
    }

    /// Orders an instant against the period. Within it, it is equal.
    pub fn locate(self, at: i128) -> Ordering {
        if at < self.start {
            Ordering::Less
        } else if at < self.end {
            Ordering::Equal
        } else {
            Ordering::Greater
        }
    }
}
