//! Learns a text log's layout from a sample, and judges whether the sample is a log at all.

use std::borrow::Cow;

use super::layout::{
    self, FoundTime, HEAD_BYTES, Layout, Lead, Pattern, Side, TimePlace, leading_level, read_time,
    time_starts, without_escapes,
};
use super::level_place::{self, Candidate, Candidates, LevelPlace, LevelStyle};
use super::pairs::pairs;
use super::request::Request;
use crate::format::record::role::{FieldRole, LikelyKey};
use crate::format::record::time::{Calendar, DateOrder, Time, TimeStyle, WrittenTime};

/// How many lines are studied, apart from indented ones.
const MAX_LINES: usize = 200;
const MAX_PATTERNS: usize = 4;
/// A level is looked for among this many words.
const MAX_LEVEL_WORD: usize = 8;

/// What PostgreSQL writes in place of a level on the lines that add to the record above.
const DETAILS: [&[u8]; 6] = [b"DETAIL", b"HINT", b"STATEMENT", b"CONTEXT", b"QUERY", b"LOCATION"];

/// The styles of time, in the order in which they are tried.
const STYLES: [TimeStyle; 9] = [
    TimeStyle::YearFirst,
    TimeStyle::MonthName,
    TimeStyle::DayAndMonthName,
    TimeStyle::YearLast(DateOrder::MonthFirst),
    TimeStyle::ShortYearFirst,
    TimeStyle::Compact,
    TimeStyle::MonthAndDay,
    TimeStyle::Epoch,
    TimeStyle::Clock,
];
const LEVEL_STYLES: [LevelStyle; 4] =
    [LevelStyle::Capitals, LevelStyle::Marked, LevelStyle::Word, LevelStyle::Letter];

/// How sure it is that a sample is a text log.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub enum Evidence {
    None,
    /// Enough to go by if the user asks for records.
    Weak,
    Strong,
}

/// What a sample shows.
pub struct Findings {
    pub layout: Layout,
    pub evidence: Evidence,
    /// Whether most lines are records with a level outside any JSON.
    pub is_leveled: bool,
}

/// A line of the sample, with the one below it.
#[derive(Clone, Copy)]
struct Line<'a> {
    text: &'a [u8],
    below: &'a [u8],
}

/// A line and its leftmost time.
struct Timed<'a> {
    line: Line<'a>,
    style: TimeStyle,
    found: FoundTime,
}

pub fn learn(sample: &[u8]) -> Findings {
    let mut unindented = 0;
    let heads: Vec<Cow<[u8]>> = sample
        .split(|&byte| byte == b'\n')
        .map(|line| without_escapes(line[..line.len().min(HEAD_BYTES)].trim_ascii_end()))
        .filter(|line| !line.is_empty())
        .take_while(|line| {
            unindented += usize::from(!is_indented(line));
            unindented <= MAX_LINES
        })
        .take(10 * MAX_LINES)
        .collect();
    let below = heads.iter().skip(1).map(|line| &**line).chain([&[][..]]);
    let all: Vec<Line> =
        heads.iter().zip(below).map(|(text, below)| Line { text, below }).collect();
    // Levels that are padded on the left, as in ` INFO`, indent records by a blank or two.
    let is_padded = |line: &&Line| is_indented(line.text) && !line.text.starts_with(b"    ");
    let is_record = |line: &&Line| {
        let text = line.text.trim_ascii_start();
        leading_level(text, LevelStyle::Capitals).is_some() || first_time(text, 1).is_some()
    };
    let is_indented_log = all.iter().filter(is_padded).filter(is_record).count() * 4 > all.len();
    let mut lines = all;
    lines.retain(|line| !is_indented(line.text) || is_indented_log && is_padded(&line));
    lines.retain(|line| !label(line.text).is_some_and(|label| DETAILS.contains(&label)));

    let layout = Layout { patterns: patterns(lines.clone()), is_indented: is_indented_log };
    judge(layout, &lines)
}

fn is_indented(line: &[u8]) -> bool {
    matches!(line, [b' ' | b'\t', ..])
}

/// The capitals before the colon and two blanks that PostgreSQL puts before every message.
fn label(line: &[u8]) -> Option<&[u8]> {
    let before = &line[..memchr::memmem::find(line, b":  ")?];
    let word = before.rsplit(|byte| !byte.is_ascii_alphanumeric()).next()?;
    word.first().is_some_and(u8::is_ascii_uppercase).then_some(word)
}

/// The pattern of most lines, then that of most of the others, and so on.
fn patterns(mut lines: Vec<Line>) -> Vec<Pattern> {
    let total = lines.len();
    let count = |lines: &[Line], pattern: Pattern| {
        lines.iter().filter(|line| pattern.start(line.text).is_some()).count()
    };
    let mut patterns = Vec::new();
    if count(&lines, Pattern::Pairs) * 2 >= total.max(1) {
        patterns.push(Pattern::Pairs);
        lines.retain(|line| Pattern::Pairs.start(line.text).is_none());
    }
    let mut timed: Vec<Timed> = lines.iter().filter_map(|&line| Timed::new(line)).collect();
    while patterns.len() < MAX_PATTERNS
        && let Some(style) = commonest(timed.iter().map(|timed| timed.style))
    {
        let group: Vec<&Timed> = timed.iter().filter(|timed| timed.style == style).collect();
        let pattern = timed_pattern(&group);
        // A time in the middle of a few lines is part of what they say.
        let is_plain = match pattern {
            Pattern::Timed { time: TimePlace { lead: Lead::Nothing, .. }, .. } => true,
            Pattern::Timed { level: Some((Side::Before, place)), .. } => place.words == (0, 0),
            Pattern::Timed { level, .. } => level.is_some(),
            _ => false,
        };
        let is_vague = matches!(style, TimeStyle::Clock | TimeStyle::Epoch) && !patterns.is_empty();
        let found = count(&lines, pattern);
        let is_common = found * 5 >= total && (found > 1 || total <= 2 && patterns.is_empty());
        let is_rest = patterns.iter().any(|&earlier| continues(pattern, earlier));
        if !is_vague && !is_rest && (is_plain || is_common) {
            patterns.push(pattern);
            lines.retain(|line| pattern.start(line.text).is_none());
        }
        let before = timed.len();
        timed.retain(|timed| pattern.start(timed.line.text).is_none());
        if timed.len() == before || patterns.last() != Some(&pattern) {
            timed.retain(|timed| timed.style != style);
        }
    }
    let has_levels_below =
        |p: &Pattern| matches!(p, Pattern::Timed { level: Some((Side::Below, _)), .. });
    let counts = LEVEL_STYLES.map(|style| count(&lines, Pattern::Leveled(style)));
    if let Some((index, found)) = strictest(counts)
        && !patterns.iter().any(has_levels_below)
        && (patterns.is_empty() || found * 5 >= total)
    {
        patterns.push(Pattern::Leveled(LEVEL_STYLES[index]));
    }
    patterns
}

/// Whether `pattern` fits just the lines that `earlier` leaves to the record above them.
fn continues(pattern: Pattern, earlier: Pattern) -> bool {
    match (pattern, earlier) {
        (
            Pattern::Timed { time, level: None, .. },
            Pattern::Timed { time: earlier_time, needs_level: true, .. },
        ) => time == earlier_time,
        _ => false,
    }
}

/// The value that occurs most often. Of several, the first.
fn commonest<T: Copy + PartialEq>(values: impl Iterator<Item = T>) -> Option<T> {
    let mut counts: Vec<(T, usize)> = Vec::new();
    for value in values {
        match counts.iter_mut().find(|(known, _)| *known == value) {
            Some((_, count)) => *count += 1,
            None => counts.push((value, 1)),
        }
    }
    counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(value, _)| value)
}

/// The first of `counts` that is nearly as high as any, with its index.
fn strictest(counts: impl IntoIterator<Item = usize> + Clone) -> Option<(usize, usize)> {
    let most = counts.clone().into_iter().max().filter(|&most| most > 0)?;
    counts.into_iter().enumerate().find(|&(_, count)| count * 100 >= most * 98)
}

/// The leftmost time that starts no later than `max_offset`.
fn first_time(line: &[u8], max_offset: usize) -> Option<(TimeStyle, FoundTime)> {
    // Most lines of other text are ruled out faster so.
    line.iter().filter(|byte| byte.is_ascii_digit()).nth(4)?;
    time_starts(line).take_while(|&at| at <= max_offset).find_map(|at| {
        STYLES.into_iter().find_map(|style| Some((style, read_time(line, at, style)?)))
    })
}

impl<'a> Timed<'a> {
    fn new(line: Line<'a>) -> Option<Timed<'a>> {
        let (mut style, found) = first_time(line.text, usize::MAX)?;
        // Which of the two it is, all the lines decide together.
        if style == TimeStyle::ShortYearFirst {
            style = TimeStyle::YearLast(DateOrder::MonthFirst);
        }
        Some(Timed { line, style, found })
    }

    fn before(&self) -> &'a [u8] {
        &self.line.text[..self.found.range.start]
    }

    fn after(&self) -> &'a [u8] {
        &self.line.text[layout::after_stream_name(self.line.text, self.found.range.end)..]
    }

    /// Whether Kubernetes has put the time and a stream's name before the line.
    fn is_wrapped(&self) -> bool {
        self.found.range.end + self.after().len() < self.line.text.len()
    }

    /// Whether the time is before an indented line with no level, such as a stack trace has.
    fn is_in_trace(&self) -> bool {
        let after = self.after();
        (after.starts_with(b"   ") || after.starts_with(b" \t"))
            && Candidates::new(after, 1).all(|found| found.style != LevelStyle::Capitals)
    }
}

/// The pattern of lines whose times have one style.
fn timed_pattern(group: &[&Timed]) -> Pattern {
    let is_first = |timed: &&&Timed| timed.before().len() <= 1;
    let firsts: Vec<&Timed> = group.iter().filter(is_first).copied().collect();
    let bracketed = group.iter().filter(|timed| timed.before().ends_with(b" [")).count();
    let (lead, group) = if firsts.len() * 2 >= group.len() {
        (Lead::Nothing, &firsts[..])
    } else if bracketed * 10 >= group.len() * 9 {
        (Lead::Bracket, group)
    } else {
        let gaps = || group.iter().map(|timed| layout::count_gaps(timed.before()));
        let usual = commonest(gaps()).unwrap_or(0);
        (Lead::Gaps(gaps().filter(|&gaps| gaps <= usual + 1).max().unwrap_or(0)), group)
    };
    let time = TimePlace { style: date_order(group), lead };

    let sides = [Side::After, Side::Before, Side::Below];
    let places = sides.map(|side| level_place(group, side));
    let best = strictest(places.map(|place| place.map_or(0, |(_, count)| count)));
    let level = best.and_then(|(index, _)| Some((sides[index], places[index]?.0)));
    // Kubernetes, `docker logs -t` and PostgreSQL put a time before every line of a record.
    let times_all_lines = group.iter().all(|timed| timed.is_wrapped())
        || group.iter().all(|timed| label(timed.line.text).is_some())
        || group.iter().any(|timed| timed.is_in_trace());
    Pattern::Timed { time, level, needs_level: level.is_some() && times_all_lines }
}

/// The group's style. Where its dates can be read in several orders, this is the one that reads
/// the most, with none in the future, closest together, and in the latest year.
fn date_order(group: &[&Timed]) -> TimeStyle {
    const YEAR: i128 = 365 * 86_400 * 1_000_000_000;
    let style = group[0].style;
    if !matches!(style, TimeStyle::YearLast(_)) {
        return style;
    }
    let calendar = Calendar::default();
    let merit = |&style: &TimeStyle| {
        let read = |timed: &&Timed| {
            let text = &timed.line.text[timed.found.range.clone()];
            WrittenTime::read(text, style).map(|(time, _)| time)
        };
        let times: Vec<_> = group.iter().filter_map(read).collect();
        let is_past = !times.iter().any(|time| time.is_in_future(&calendar));
        let instants =
            || times.iter().filter_map(|t| t.resolve(&calendar)).map(Time::in_nanoseconds);
        let (first, last) = (instants().min().unwrap_or(0), instants().max().unwrap_or(0));
        (times.len(), is_past, (first - last) / (YEAR / 365), last / YEAR)
    };
    let orders = [TimeStyle::YearLast(DateOrder::DayFirst), style, TimeStyle::ShortYearFirst];
    orders.into_iter().max_by_key(merit).unwrap_or(style)
}

/// Where most of the lines have a level on one side of their time, and how many do.
fn level_place(group: &[&Timed], side: Side) -> Option<(LevelPlace, usize)> {
    let candidates = |timed: &&Timed| -> Vec<Candidate> {
        match side {
            Side::After => Candidates::new(timed.after(), MAX_LEVEL_WORD).collect(),
            Side::Before => Candidates::new(timed.before(), MAX_LEVEL_WORD).collect(),
            Side::Below if first_time(timed.line.below, usize::MAX).is_some() => Vec::new(),
            Side::Below => Vec::from_iter(leading_level(timed.line.below, LevelStyle::Capitals)),
        }
    };
    let records = group.iter().filter(|timed| !timed.is_in_trace()).count();
    let lines: Vec<Vec<Candidate>> = group.iter().map(candidates).collect();
    let places = LEVEL_STYLES.map(|style| place_in_style(&lines, style));
    let (index, count) = strictest(places.map(|place| place.map_or(0, |(_, count)| count)))?;
    if count * 2 > records { places[index] } else { None }
}

fn place_in_style(lines: &[Vec<Candidate>], style: LevelStyle) -> Option<(LevelPlace, usize)> {
    let best = |line: &Vec<Candidate>| {
        level_place::best(line.iter().filter(|found| found.fits(style)).cloned())
    };
    let mut found: Vec<Candidate> = lines.iter().filter_map(best).collect();
    let usual = commonest(found.iter().map(|found| found.word))?;
    let is_exact = matches!(style, LevelStyle::Word | LevelStyle::Letter);
    let at_usual = found.iter().filter(|found| found.word == usual).count();
    let is_first =
        usual == 0 && found.len() - at_usual <= (at_usual / 10).max(usize::from(at_usual > 1));
    let words = if is_exact || is_first {
        (usual, usual)
    } else {
        // A thread's name may have blanks, and a user's name may come and go.
        (0, usual + 3)
    };
    found.retain(|found| (words.0..=words.1).contains(&found.word));
    let is_telling = |found: &Candidate| match style {
        LevelStyle::Letter => (20..=50).contains(&found.level.rank),
        LevelStyle::Word => !found.is_vague(),
        _ => !found.is_vague() || matches!(found.level.name, Some("LOG" | "NOTE" | "FINE")),
    };
    let is_steady = at_usual * 3 >= found.len();
    (is_steady && found.iter().any(is_telling))
        .then_some((LevelPlace { style, words }, found.len()))
}

/// Weighs the records that the layout finds against the other lines.
fn judge(layout: Layout, lines: &[Line]) -> Findings {
    let calendar = Calendar::default();
    let (mut records, mut leveled, mut cells) = (0, 0, 0);
    let mut times = Vec::new();
    for line in lines {
        let Some(start) = layout.start(line.text) else { continue };
        let time_end = start.time.as_ref().map(|time| time.range.end);
        let has_level = match start.pattern {
            Pattern::Json => continue,
            Pattern::Pairs => pairs(line.text).any(|pair| {
                let key = LikelyKey::new(&String::from_utf8_lossy(&line.text[pair.key]));
                key.is_some_and(|key| !key.is_vague && key.role != FieldRole::Message)
            }),
            _ => {
                start.level(&[line.text, line.below].join(&b'\n')).is_some()
                    || time_end.is_some_and(|end| Request::find(line.text, end).is_some())
            }
        };
        records += 1;
        leveled += usize::from(has_level);
        if let Some(found) = start.time {
            cells += usize::from(is_cell(line.text, &found));
            times.extend(found.time.resolve(&calendar).map(Time::in_nanoseconds));
        }
    }
    let steps_back = times.windows(2).filter(|pair| pair[1] < pair[0]).count();
    let is_in_order = steps_back * 5 <= times.len();
    let starts_plainly = match layout.patterns.first() {
        Some(Pattern::Timed { time, .. }) => {
            !matches!(time.lead, Lead::Gaps(3..)) && is_in_order && cells * 2 < records
        }
        _ => false,
    };
    let is_strong = if leveled * 2 > records && times.len() * 2 > records {
        records * 5 >= lines.len()
    } else if leveled * 2 > records {
        records >= 2 && records * 5 >= lines.len() * 2
    } else {
        starts_plainly && records * 2 > lines.len()
    };
    let starts_with_record = lines.first().is_some_and(|line| layout.start(line.text).is_some());
    let evidence = if is_strong {
        Evidence::Strong
    } else if records > 0
        && (records * 10 >= lines.len() || starts_with_record && !times.is_empty())
    {
        Evidence::Weak
    } else {
        Evidence::None
    };
    Findings { layout, evidence, is_leveled: leveled * 2 > lines.len() }
}

/// Whether a time is a cell of a table, or a subtitle's.
fn is_cell(line: &[u8], time: &FoundTime) -> bool {
    match &line[time.range.end..] {
        [] => time.range.start > 0,
        [b',' | b';', b' ', ..] => false,
        [b',' | b';', ..] | [b'"', b',' | b';', ..] => true,
        after => after.starts_with(b" -->"),
    }
}
