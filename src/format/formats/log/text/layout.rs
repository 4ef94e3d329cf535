//! The layout of a text log: which lines start a record, and where its time and level are.

use std::borrow::Cow;
use std::ops::Range;

use super::level_place::{Candidate, LevelPlace, LevelStyle};
use super::pairs::pairs;
use super::request::Request;
use crate::format::formats::log::object::JsonObject;
use crate::format::formats::log::roles::Roles;
use crate::format::model::chunk;
use crate::format::record::role::LogKeys;
use crate::format::record::time::{DateOrder, TimeStyle, WrittenTime};
use crate::text::{scan, sequence_len};

/// Whether a line starts a record depends on no more of it than this.
pub const HEAD_BYTES: usize = 512;
/// A time starts within this many bytes of its line's start.
const MAX_TIME_OFFSET: usize = 110;

/// The patterns of a log's records, commonest first. A file has several if several programs write
/// to it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Layout {
    pub patterns: Vec<Pattern>,
    /// Whether a record's first line may start with a blank.
    pub is_indented: bool,
}

/// One way in which the first line of a record is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pattern {
    /// A time, and perhaps a level. With `needs_level`, a line that has none starts no record.
    Timed { time: TimePlace, level: Option<(Side, LevelPlace)>, needs_level: bool },
    /// A level first, and no time.
    Leveled(LevelStyle),
    /// logfmt: `key=value` pairs from the start.
    Pairs,
    /// A logger's JSON object.
    Json,
}

/// Where a level is, as seen from the time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Side {
    After,
    Before,
    /// `java.util.logging` starts a record's second line with it.
    Below,
}

/// How times are written, and what may be before one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimePlace {
    pub style: TimeStyle,
    pub lead: Lead,
}

/// What may be before a record's time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lead {
    /// One character at most, such as a bracket.
    Nothing,
    /// No more than this many gaps between words.
    Gaps(usize),
    /// Anything that ends with `[`, as in an access log.
    Bracket,
}

/// What a log may turn to after its sample: lines that are plainly records, whatever is around them.
const FALLBACKS: [Pattern; 3] = [
    Pattern::Timed {
        time: TimePlace { style: TimeStyle::YearFirst, lead: Lead::Nothing },
        level: Some((Side::After, LevelPlace { style: LevelStyle::Marked, words: (0, 2) })),
        needs_level: true,
    },
    Pattern::Timed {
        time: TimePlace { style: TimeStyle::DayAndMonthName, lead: Lead::Bracket },
        level: None,
        needs_level: true,
    },
    Pattern::Json,
];

/// A time in a line.
#[derive(Clone, Debug)]
pub struct FoundTime {
    pub time: WrittenTime,
    pub range: Range<usize>,
}

/// What shows a line to be the start of a record.
#[derive(Clone, Debug)]
pub struct Start {
    pub pattern: Pattern,
    pub time: Option<FoundTime>,
}

impl Layout {
    /// It finds only the lines that are plainly records.
    pub const UNKNOWN: Layout = Layout { patterns: Vec::new(), is_indented: false };

    /// Whether a line of the source, or its first [`HEAD_BYTES`], starts a record.
    pub fn starts_record(&self, line: &[u8]) -> bool {
        self.start(&without_escapes(&line[..line.len().min(HEAD_BYTES)])).is_some()
    }

    /// Tests a line that has no escape sequences.
    #[inline]
    pub fn start(&self, line: &[u8]) -> Option<Start> {
        let line = self.head(line)?;
        self.patterns.iter().chain(&FALLBACKS).find_map(|pattern| pattern.start(line))
    }

    /// The time of a line that starts a record in the commonest way, if a time alone shows that.
    /// It is the one in [`Layout::start`], found with less work.
    #[inline]
    pub fn usual_time(&self, line: &[u8]) -> Option<WrittenTime> {
        let Pattern::Timed { time, needs_level: false, .. } = self.patterns.first()? else {
            return None;
        };
        Some(time.find(self.head(line)?)?.time)
    }

    /// The part of a line that patterns look at. `None` if it cannot start a record.
    #[inline]
    fn head<'a>(&self, line: &'a [u8]) -> Option<&'a [u8]> {
        let line = line[..line.len().min(HEAD_BYTES)].trim_ascii_end();
        (!line.first()?.is_ascii_whitespace() || self.is_indented).then_some(line)
    }
}

impl Pattern {
    #[inline]
    pub fn start(&self, line: &[u8]) -> Option<Start> {
        let is_start = match *self {
            Pattern::Timed { time, needs_level, .. } => {
                let time = time.find(line)?;
                let end = time.range.end;
                let start = Start { pattern: *self, time: Some(time) };
                let has_level =
                    || start.level(line).is_some() || Request::find(line, end).is_some();
                return (!needs_level || has_level()).then_some(start);
            }
            Pattern::Leveled(style) => leading_level(line, style).is_some(),
            Pattern::Pairs => {
                let mut pairs = pairs(line);
                pairs.next().is_some_and(|first| first.key.start == 0) && pairs.next().is_some()
            }
            Pattern::Json => line.starts_with(b"{\"") && is_logged_object(line),
        };
        is_start.then_some(Start { pattern: *self, time: None })
    }
}

impl Start {
    /// The level that the pattern has a place for, in the text of the record that starts so.
    #[inline]
    pub fn level(&self, text: &[u8]) -> Option<Candidate> {
        let line_end = scan::find_any(text, b"\n").unwrap_or(text.len());
        let line = &text[..line_end];
        let ((side, place), time) = match (self.pattern, &self.time) {
            (Pattern::Timed { level, .. }, Some(time)) => (level?, &time.range),
            (Pattern::Leveled(style), _) => return leading_level(line, style),
            _ => return None,
        };
        let (from, found) = match side {
            Side::After => {
                let from = after_stream_name(line, time.end);
                (from, place.find(&line[from..])?)
            }
            Side::Before => (0, place.find(&line[..time.start])?),
            Side::Below => (line_end + 1, leading_level(text.get(line_end + 1..)?, place.style)?),
        };
        Some(Candidate { range: from + found.range.start..from + found.range.end, ..found })
    }
}

/// Skips the `stdout F` that Kubernetes puts after its own time, which ends at `at`.
#[inline]
pub fn after_stream_name(line: &[u8], at: usize) -> usize {
    match line[at..].split_first_chunk() {
        Some((b" stdout " | b" stderr ", [b'F' | b'P'] | [b'F' | b'P', b' ', ..])) => {
            at + " stdout F".len()
        }
        _ => at,
    }
}

/// The length of the `120 [main] ` that log4j starts a line with. Either part may be missing.
fn counter_and_thread_len(line: &[u8]) -> usize {
    let mut rest = line;
    if rest.first().is_some_and(u8::is_ascii_digit)
        && let Some(blank) = rest.iter().position(|&byte| byte == b' ')
    {
        rest = &rest[blank + 1..];
    }
    if rest.starts_with(b"[")
        && let Some(end) = memchr::memmem::find(rest, b"] ")
    {
        rest = &rest[end + 2..];
    }
    line.len() - rest.len()
}

/// The level that starts a line, or follows a name and a bar as Docker Compose writes them. One in
/// capitals may also follow a counter or a thread's name.
pub fn leading_level(line: &[u8], style: LevelStyle) -> Option<Candidate> {
    let bar = line.iter().take(MAX_TIME_OFFSET / 2).position(|&byte| byte == b'|');
    let is_name = |&bar: &usize| !line[..bar].trim_ascii_end().contains(&b' ');
    let after_name = bar.filter(is_name).filter(|&bar| line[bar..].starts_with(b"| "));
    let after_thread = (style == LevelStyle::Capitals).then(|| counter_and_thread_len(line));
    [0].into_iter().chain(after_name.map(|bar| bar + 2)).chain(after_thread).find_map(|from| {
        let rest = &line[from..];
        let found = LevelPlace { style, words: (0, 0) }.find(rest)?;
        let is_first = rest[..found.range.start].iter().all(|byte| b"[<( ".contains(byte));
        let is_closed = matches!(rest.get(found.range.end), Some(b'/' | b']'));
        let range = from + found.range.start..from + found.range.end;
        let is_level = is_first && (style != LevelStyle::Letter || is_closed);
        is_level.then_some(Candidate { range, ..found })
    })
}

/// Whether the JSON object that starts `head`, and may go on past it, has a level.
fn is_logged_object(head: &[u8]) -> bool {
    let head = chunk::decode(head);
    let mut object = JsonObject::default();
    object.read(&head);
    Roles::new(&object, &LogKeys::NONE).has_level(&object)
}

impl TimePlace {
    #[inline]
    pub fn find(self, line: &[u8]) -> Option<FoundTime> {
        let read = |at| read_time(line, at, self.style);
        match self.lead {
            Lead::Nothing => read(0).or_else(|| time_starts(line.get(..2)?).last().and_then(read)),
            Lead::Gaps(gaps) => {
                let is_gap = |at: &usize| line[*at] == b' ' && line[at - 1] != b' ';
                let end = (1..line.len().min(MAX_TIME_OFFSET)).filter(is_gap).nth(gaps);
                time_starts(&line[..end.unwrap_or(line.len())]).find_map(read)
            }
            Lead::Bracket => memchr::memchr_iter(b'[', line).take(4).find_map(|at| read(at + 1)),
        }
    }
}

/// How many gaps between words `text` has.
pub fn count_gaps(text: &[u8]) -> usize {
    text.windows(2).filter(|pair| pair[0] != b' ' && pair[1] == b' ').count()
}

/// The offsets at which a time may start: those of words, and of numbers that continue no other.
pub fn time_starts(line: &[u8]) -> impl Iterator<Item = usize> {
    let in_text = |&at: &usize| !line[at..].starts_with(b"{\"");
    (0..line.len().min(MAX_TIME_OFFSET)).take_while(in_text).filter(|&at| {
        line[at].is_ascii_alphanumeric()
            && match line[..at] {
                // glog puts the level's letter right before the date.
                [b'I' | b'W' | b'E' | b'F' | b'D'] | [.., b' ', b'I' | b'W' | b'E' | b'F'] => {
                    line[at].is_ascii_digit()
                }
                [.., b'0'..=b'9', b'.' | b'-' | b'/'] => false,
                [.., before] => !before.is_ascii_alphanumeric(),
                [] => true,
            }
    })
}

/// Reads a time at `at`. It must have seconds, unless it is ISO 8601.
#[inline]
pub fn read_time(line: &[u8], at: usize, style: TimeStyle) -> Option<FoundTime> {
    let (time, len) = WrittenTime::read(&line[at..], style).or_else(|| {
        // The sample may have had no day above 12 to tell the order by.
        let is_in_doubt = style == TimeStyle::YearLast(DateOrder::MonthFirst);
        let other = is_in_doubt.then_some(TimeStyle::YearLast(DateOrder::DayFirst))?;
        WrittenTime::read(&line[at..], other)
    })?;
    let is_precise = time.has_seconds() || style == TimeStyle::YearFirst && time.has_clock();
    is_precise.then_some(FoundTime { time, range: at..at + len })
}

/// `bytes` without their escape sequences.
#[inline]
pub fn without_escapes(bytes: &[u8]) -> Cow<'_, [u8]> {
    let mut plain = Vec::new();
    let mut rest = bytes;
    while let Some(at) = scan::find_any(rest, b"\x1b") {
        plain.extend(&rest[..at]);
        rest = &rest[at + sequence_len(&rest[at..]).unwrap_or(1)..];
    }
    if rest.len() == bytes.len() {
        return bytes.into();
    }
    plain.extend(rest);
    plain.into()
}
