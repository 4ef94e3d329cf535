//! Ruby's `strftime`. chrono's lacks its widths, case flags and several directives, and rejects unknown ones.

use chrono::{Datelike, Timelike};

use super::{MONTHS, Moment, WEEKDAYS};
use crate::template::liquid::{Budget, Result};

/// What stands between `%` and the letter, as in `%-d`, `%^b`, `%6N` and `%:z`.
struct Modifiers<'a> {
    flags: &'a str,
    width: Option<usize>,
    colons: usize,
}

enum Field {
    /// With its usual width and padding.
    Number(i64, usize, char),
    Text(String),
}

impl Moment {
    pub(in crate::template::liquid) fn format(
        &self,
        format: &str,
        budget: &Budget,
    ) -> Result<String> {
        let mut out = String::with_capacity(32);
        let mut rest = format;
        while let Some((before, after)) = rest.split_once('%') {
            budget.push_str(&mut out, before)?;
            let (modifiers, directive) = Modifiers::read(after);
            let width = modifiers.width.unwrap_or(0);
            budget.limits.check_size(out.len().saturating_add(width))?;
            budget.reserve(width)?;
            budget.check_headroom(2 * width)?;
            budget.should_pause(1)?;
            match directive.chars().next().and_then(|letter| self.field(letter, &modifiers)) {
                Some(field) => {
                    budget.push_str(&mut out, &modifiers.apply(field))?;
                    rest = &directive[1..];
                }
                None => {
                    budget.push_str(&mut out, "%")?;
                    rest = after;
                }
            }
        }
        budget.push_str(&mut out, rest).map(|()| out)
    }

    fn field(&self, letter: char, modifiers: &Modifiers) -> Option<Field> {
        let clock = self.wall_clock();
        let zeroed = |number: u32, width| Field::Number(number.into(), width, '0');
        let spaced = |number: u32| Field::Number(number.into(), 2, ' ');
        let text = |text: &str| Field::Text(text.to_owned());
        let composed = |format| self.format(format, &Budget::default()).ok().map(Field::Text);
        let (from_sunday, from_monday) =
            (clock.weekday().num_days_from_sunday(), clock.weekday().num_days_from_monday());
        let (month, weekday) = (MONTHS[clock.month0() as usize], WEEKDAYS[from_sunday as usize]);
        let (is_afternoon, hour12) = clock.hour12();
        Some(match letter {
            'Y' => Field::Number(clock.year().into(), 4, '0'),
            'C' => Field::Number(clock.year().div_euclid(100).into(), 2, '0'),
            'y' => zeroed(clock.year().rem_euclid(100) as u32, 2),
            'G' => Field::Number(clock.iso_week().year().into(), 4, '0'),
            'g' => zeroed(clock.iso_week().year().rem_euclid(100) as u32, 2),
            'm' => zeroed(clock.month(), 2),
            'B' => text(month),
            'b' | 'h' => text(&month[..3]),
            'd' => zeroed(clock.day(), 2),
            'e' => spaced(clock.day()),
            'j' => zeroed(clock.ordinal(), 3),
            'A' => text(weekday),
            'a' => text(&weekday[..3]),
            'u' => zeroed(from_monday + 1, 1),
            'w' => zeroed(from_sunday, 1),
            'U' => zeroed((clock.ordinal0() + 7 - from_sunday) / 7, 2),
            'W' => zeroed((clock.ordinal0() + 7 - from_monday) / 7, 2),
            'V' => zeroed(clock.iso_week().week(), 2),
            'H' => zeroed(clock.hour(), 2),
            'k' => spaced(clock.hour()),
            'I' => zeroed(hour12, 2),
            'l' => spaced(hour12),
            'p' => text(if is_afternoon { "PM" } else { "AM" }),
            'P' => text(if is_afternoon { "pm" } else { "am" }),
            'M' => zeroed(clock.minute(), 2),
            'S' => zeroed(clock.second(), 2),
            'L' => Field::Text(fraction(clock.nanosecond(), modifiers.width.unwrap_or(3))),
            'N' => Field::Text(fraction(clock.nanosecond(), modifiers.width.unwrap_or(9))),
            's' => Field::Number(self.utc.timestamp(), 1, '0'),
            'z' => Field::Text(self.offset_text(modifiers.colons)),
            'Z' if self.offset_seconds == 0 => text("UTC"),
            'Z' => Field::Text(self.offset_text(1)),
            'n' => text("\n"),
            't' => text("\t"),
            '%' => text("%"),
            'c' => composed("%a %b %e %H:%M:%S %Y")?,
            'D' | 'x' => composed("%m/%d/%y")?,
            'F' => composed("%Y-%m-%d")?,
            'T' | 'X' => composed("%H:%M:%S")?,
            'R' => composed("%H:%M")?,
            'r' => composed("%I:%M:%S %p")?,
            'v' => composed("%e-%^b-%Y")?,
            _ => return None,
        })
    }

    fn offset_text(&self, colons: usize) -> String {
        let sign = if self.offset_seconds < 0 { '-' } else { '+' };
        let total = self.offset_seconds.abs();
        let (hours, minutes, seconds) = (total / 3600, total / 60 % 60, total % 60);
        match colons {
            0 => format!("{sign}{hours:02}{minutes:02}"),
            1 => format!("{sign}{hours:02}:{minutes:02}"),
            _ => format!("{sign}{hours:02}:{minutes:02}:{seconds:02}"),
        }
    }
}

fn fraction(nanoseconds: u32, digits: usize) -> String {
    format!("{nanoseconds:09}").chars().chain(std::iter::repeat('0')).take(digits).collect()
}

impl<'a> Modifiers<'a> {
    fn read(text: &'a str) -> (Self, &'a str) {
        let split = |text: &'a str, wanted: &str| {
            text.split_at(text.find(|c| !wanted.contains(c)).unwrap_or(text.len()))
        };
        let (flags, rest) = split(text, "-_0^#");
        let (width, rest) = split(rest, "0123456789");
        let (colons, rest) = split(rest, ":");
        // These two ask for a locale's own form, which is the usual one.
        let rest = rest.strip_prefix(['E', 'O']).unwrap_or(rest);
        (Self { flags, width: width.parse().ok(), colons: colons.len() }, rest)
    }

    fn apply(&self, field: Field) -> String {
        let (mut text, usual_width, usual_padding) = match field {
            Field::Number(number, width, padding) => (number.to_string(), width, padding),
            Field::Text(text) => (text, 0, ' '),
        };
        if self.flags.contains('#') && !text.contains(char::is_lowercase) {
            text.make_ascii_lowercase();
        } else if self.flags.contains(['^', '#']) {
            text.make_ascii_uppercase();
        }
        let padding = match self.flags.chars().rfind(|flag| matches!(flag, '_' | '0')) {
            Some('_') => ' ',
            Some(zero) => zero,
            None => usual_padding,
        };
        let width = if self.flags.contains('-') { 0 } else { self.width.unwrap_or(usual_width) };
        if width <= text.len() {
            return text;
        }
        let (sign, rest) = text.split_at(usize::from(padding == '0' && text.starts_with('-')));
        [sign, &padding.encode_utf8(&mut [0]).repeat(width - text.len()), rest].concat()
    }
}
