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

/// The names of Java, Python's libraries, databases and others, with the abbreviations of Serilog,
/// zerolog and .NET. Many are everyday words, so a word near one is not taken for a typo.
const OTHER_NAMES: [(&str, i32); 33] = [
    ("FINEST", 10),
    ("FINER", 15),
    ("FINE", 20),
    ("CONFIG", 25),
    ("SEVERE", 50),
    ("SUCCESS", 33),
    ("EXCEPTION", 50),
    ("INFORMATIONAL", 30),
    ("LOG", 30),
    ("NOTE", 30),
    ("SYSTEM", 30),
    ("TRC", 10),
    ("VRB", 10),
    ("DBG", 20),
    ("INF", 30),
    ("WRN", 40),
    ("FTL", 60),
    ("CRT", 60),
    ("PNC", 56),
    ("TRCE", 10),
    ("TRAC", 10),
    ("DBUG", 20),
    ("DEBU", 20),
    ("NOTI", 35),
    ("ERRO", 50),
    ("EROR", 50),
    ("FAIL", 50),
    ("FATA", 60),
    ("PANI", 56),
    ("DEBUG1", 20),
    ("DEBUG2", 18),
    ("DEBUG3", 16),
    ("TRACE1", 10),
];

/// For each initial, a bit for the length of each name that has it. This rules out most words.
const NAME_LENGTHS: [u16; 26] = {
    let mut lengths = [0; 26];
    let mut index = 0;
    while index < LEVELS.len() + OTHER_NAMES.len() {
        let (name, _) = match index.checked_sub(LEVELS.len()) {
            Some(other) => OTHER_NAMES[other],
            None => LEVELS[index],
        };
        lengths[(name.as_bytes()[0] - b'A') as usize] |= 1 << name.len();
        index += 1;
    }
    lengths
};

/// The levels of syslog's severities, from 0.
const SYSLOG: [&str; 8] = ["EMERG", "ALERT", "CRIT", "ERROR", "WARN", "NOTICE", "INFO", "DEBUG"];

/// A log level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level {
    /// Its severity on pino's scale, where info is 30.
    pub rank: i32,
    /// `None` for a level between those that have names.
    pub name: Option<&'static str>,
}

impl Level {
    /// The lowest rank that counts as an error.
    const ERROR_RANK: i32 = 50;

    /// Reads a name in either case, a number, or a name with a step as slog writes it: `INFO+2`.
    #[inline]
    pub fn parse(text: &str) -> Option<Level> {
        if let [tens @ b'1'..=b'6', b'0'] = text.as_bytes() {
            return Some(Level::from_entry(&LEVELS[usize::from(tens - b'1')]));
        }
        Level::from_name(text.as_bytes()).or_else(|| Level::parse_unusual(text))
    }

    fn parse_unusual(text: &str) -> Option<Level> {
        // A logger may pad its levels to one width.
        let text = uncolored(text).unwrap_or(text).trim_matches(' ');
        if let Ok(rank) = text.strip_suffix(".0").unwrap_or(text).parse() {
            let named = LEVELS[..6].iter().find(|(_, known)| *known == rank);
            return Some(Level { rank, name: named.map(|(name, _)| *name) });
        }
        let (word, step) = text.split_at(text.find(['+', '-']).unwrap_or(text.len()));
        let level = Level::from_name(word.as_bytes())?;
        if step.is_empty() {
            return Some(level);
        }
        // slog's levels are four steps apart.
        Some(Level { rank: level.rank + i32::from(step.parse::<i8>().ok()?) * 10 / 4, name: None })
    }

    /// Reads a log record's level. There it can also be a letter, or a number on the scale of syslog
    /// (0 to 7), Monolog (100 to 600) or log4j (5000 to 50000).
    #[inline]
    pub fn parse_logged(text: &str) -> Option<Level> {
        let level = match text.as_bytes() {
            // MongoDB numbers its debug levels.
            [letter @ b'A'..=b'Z'] | [letter @ b'D', b'1'..=b'5'] => Level::from_letter(*letter)?,
            _ => Level::parse(text)?,
        };
        if level.name.is_some() || !text.starts_with(|c: char| c.is_ascii_digit()) {
            return Some(level);
        }
        let name = match level.rank {
            severity @ 0..8 => return Some(Level::from_syslog(severity as u32)),
            5000 => "TRACE",
            100 | 10_000 => "DEBUG",
            200 | 20_000 => "INFO",
            250 => "NOTICE",
            300 | 30_000 => "WARN",
            400 | 40_000 => "ERROR",
            500 | 50_000 => "FATAL",
            550 => "ALERT",
            600 => "EMERG",
            _ => return Some(level),
        };
        Level::from_name(name.as_bytes())
    }

    fn from_entry(&(name, rank): &(&'static str, i32)) -> Level {
        Level { rank, name: Some(name) }
    }

    /// Reads a name in either case.
    #[inline]
    pub fn from_name(word: &[u8]) -> Option<Level> {
        let initial = word.first()?.to_ascii_uppercase();
        let lengths = NAME_LENGTHS.get(usize::from(initial.wrapping_sub(b'A')))?;
        if lengths.checked_shr(word.len() as u32)? & 1 == 0 {
            return None;
        }
        let is_it = |(name, _): &&(&str, i32)| {
            name.as_bytes()[0] == initial && name.as_bytes().eq_ignore_ascii_case(word)
        };
        LEVELS.iter().find(is_it).or_else(|| OTHER_NAMES.iter().find(is_it)).map(Level::from_entry)
    }

    /// Reads a capital letter, as glog and Android write them.
    pub fn from_letter(letter: u8) -> Option<Level> {
        let name = match letter {
            b'T' | b'V' => "TRACE",
            b'D' => "DEBUG",
            b'I' => "INFO",
            b'N' => "NOTICE",
            b'W' => "WARN",
            b'E' => "ERROR",
            b'F' | b'C' => "FATAL",
            _ => return None,
        };
        Level::from_name(name.as_bytes())
    }

    /// The level of a syslog priority, whose lowest three bits are the severity.
    pub fn from_syslog(priority: u32) -> Level {
        let name = SYSLOG[priority as usize % SYSLOG.len()];
        Level::from_name(name.as_bytes()).unwrap_or(Level { rank: 0, name: None })
    }

    /// The level of OpenTelemetry's severity numbers, of which each level has four.
    pub fn from_open_telemetry(number: usize) -> Option<Level> {
        LEVELS[..6].get(number.checked_sub(1)? / 4).map(Level::from_entry)
    }

    /// The level of a request: error for 5xx, warn for 4xx, and otherwise info.
    pub fn from_http_status(status: u32) -> Level {
        let [_, _, info, warn, error, ..] = &LEVELS;
        Level::from_entry(match status {
            ..400 => info,
            400..500 => warn,
            500.. => error,
        })
    }

    /// Whether it is error or above.
    pub fn is_error(self) -> bool {
        self.rank >= Level::ERROR_RANK
    }

    pub fn style(self) -> Style {
        let bold = Style::PLAIN.with(Attribute::Bold);
        match self.rank {
            ..20 => theme::MUTED,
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
    LEVELS.iter().chain(&OTHER_NAMES).any(|(name, _)| name.contains(&word))
}
