//! Log levels: their many spellings, on pino's scale.

use crate::text::{Attribute, Style, theme};

/// Names and ranks. The first six are what pino's and bunyan's numbers stand for.
const LEVELS: [(&str, i32); 20] = [
    ("TRACE", 10),
    ("DEBUG", 20),
    ("INFO", 30),
    ("WARN", 40),
    ("ERROR", 50),
    ("FATAL", 60),
    ("SILLY", 10),
    ("VERBOSE", 24),
    ("HTTP", 27),
    ("INFORMATION", 30),
    ("NOTICE", 35),
    ("WARNING", 40),
    ("ERR", 50),
    ("DPANIC", 53),
    ("PANIC", 56),
    ("CRIT", 60),
    ("CRITICAL", 60),
    ("ALERT", 70),
    ("EMERG", 80),
    ("EMERGENCY", 80),
];

/// A log level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    /// Its severity on pino's scale, where info is 30.
    pub rank: i32,
    /// `None` for a level between those that have names.
    pub name: Option<&'static str>,
}

impl Level {
    /// Reads a name in either case, a number, or a name with a step as slog writes it: `INFO+2`.
    pub fn parse(text: &str) -> Option<Level> {
        let text = uncolored(text).unwrap_or(text);
        if let Ok(rank) = text.strip_suffix(".0").unwrap_or(text).parse() {
            let named = LEVELS[..6].iter().find(|(_, known)| *known == rank);
            return Some(Level { rank, name: named.map(|(name, _)| *name) });
        }
        let (word, step) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
        let &(name, rank) = LEVELS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word))?;
        if step.is_empty() {
            return Some(Level { rank, name: Some(name) });
        }
        // slog's levels are four steps apart.
        Some(Level { rank: rank + i32::from(step.parse::<i8>().ok()?) * 10 / 4, name: None })
    }

    pub fn style(self) -> Style {
        let bold = Style::PLAIN.with(Attribute::Bold);
        match self.rank {
            ..20 => Style::PLAIN.with(Attribute::Dim),
            20..30 => Style::PLAIN.fg(theme::CYAN),
            30..40 => Style::PLAIN.fg(theme::GREEN),
            40..50 => bold.fg(theme::YELLOW),
            50..60 => bold.fg(theme::RED),
            60.. => bold.fg(theme::RED).with(Attribute::Reverse),
        }
    }
}

/// The name in `\u001b[33mwarn\u001b[39m`, which winston writes when it colours a record.
fn uncolored(text: &str) -> Option<&str> {
    const CSI: &str = r"\u001b[";
    let (_, rest) = text.strip_prefix(CSI)?.split_once('m')?;
    let (name, end) = rest.split_once(CSI)?;
    (end == "39m" || end == "0m").then_some(name)
}

/// Whether `word` is one typo away from a level's name.
pub fn is_near_a_name(word: &str) -> bool {
    let word = word.to_uppercase();
    LEVELS.iter().any(|(name, _)| strsim::osa_distance(name, &word) == 1)
}

/// Whether `word`, in either case, is part of a level's name.
pub fn is_in_a_name(word: &str) -> bool {
    let word = word.to_uppercase();
    LEVELS.iter().any(|(name, _)| name.contains(&word))
}
