//! Numbers with a unit: durations such as `1m30s`, and sizes such as `1.5 MB`.

/// The units of time in nanoseconds, as Go, systemd and most loggers write them.
const DURATIONS: [(&str, f64); 11] = [
    ("ns", 1.0),
    ("us", 1e3),
    ("µs", 1e3),
    ("μs", 1e3),
    ("ms", 1e6),
    ("s", 1e9),
    ("sec", 1e9),
    ("m", 60e9),
    ("min", 60e9),
    ("h", 3600e9),
    ("d", 86_400e9),
];

/// The units of size in bytes.
const SIZES: [(&str, f64); 9] = [
    ("B", 1.0),
    ("kB", 1e3),
    ("MB", 1e6),
    ("GB", 1e9),
    ("TB", 1e12),
    ("KiB", (1u64 << 10) as f64),
    ("MiB", (1u64 << 20) as f64),
    ("GiB", (1u64 << 30) as f64),
    ("TiB", (1u64 << 40) as f64),
];

/// An amount of something. Only amounts of the same thing can be compared by a condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Quantity {
    Nanoseconds(i128),
    Bytes(i128),
}

impl Quantity {
    pub fn parse(text: &str) -> Option<Quantity> {
        let (sign, text) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
        let (amount, unit, rest) = split_term(text)?;
        if let Some((_, bytes)) = SIZES.iter().find(|(name, _)| name.eq_ignore_ascii_case(unit)) {
            let bytes = (sign * amount * bytes).round() as i128;
            return rest.is_empty().then_some(Quantity::Bytes(bytes));
        }
        Some(Quantity::Nanoseconds((sign * parse_duration(text)?).round() as i128))
    }

    pub fn compare(self, other: Quantity) -> Option<std::cmp::Ordering> {
        (std::mem::discriminant(&self) == std::mem::discriminant(&other)).then(|| self.cmp(&other))
    }
}

/// Adds up terms whose units get smaller, as in `1h30m`.
fn parse_duration(mut text: &str) -> Option<f64> {
    let mut sum = 0.0;
    let mut last_unit = f64::INFINITY;
    while !text.is_empty() {
        let (amount, name, rest) = split_term(text)?;
        let &(_, unit) = DURATIONS.iter().find(|(known, _)| *known == name)?;
        if unit >= last_unit {
            return None;
        }
        sum += amount * unit;
        last_unit = unit;
        text = rest.trim_start();
    }
    Some(sum)
}

/// The number that starts `text`, the letters after it, and the rest.
fn split_term(text: &str) -> Option<(f64, &str, &str)> {
    let (number, rest) = text.split_at(text.find(|c: char| !c.is_ascii_digit() && c != '.')?);
    let rest = rest.strip_prefix(' ').unwrap_or(rest);
    let (unit, rest) = rest.split_at(rest.find(|c: char| !c.is_alphabetic()).unwrap_or(rest.len()));
    Some((number.parse().ok()?, unit, rest))
}
