//! A text log's part in the shared model of records. Nothing is read until it is asked for.

use std::borrow::Cow;
use std::ops::Range;

use super::layout::{Pattern, Start, after_stream_name};
use super::pairs::{Pair, pairs};
use super::request::Request;
use crate::format::formats::log::object::JsonObject;
use crate::format::formats::log::schema::{Context, FieldPath, LogRecord, WrappedText};
use crate::format::record::level::Level;
use crate::format::record::role::{FieldRole, LikelyKey};
use crate::format::record::time::Time;
use crate::format::record::{Field, Record};
use crate::text::scan;

/// How many braces are tried as the start of a line's JSON tail.
const MAX_TAIL_STARTS: usize = 4;

/// One record of a text log.
pub struct TextRecord<'a> {
    /// All its lines, with no escape sequences.
    pub text: &'a str,
    pub start: Start,
    pub context: &'a Context<'a>,
}

impl<'a> TextRecord<'a> {
    fn first_line(&self) -> &'a str {
        let end = scan::find_any(self.text.as_bytes(), b"\n").unwrap_or(self.text.len());
        self.text[..end].trim_ascii_end()
    }

    fn time_end(&self) -> usize {
        self.start.time.as_ref().map_or(0, |time| time.range.end)
    }

    fn request(&self) -> Option<Request> {
        let line = self.first_line().as_bytes();
        Request::find(line, self.time_end().min(line.len()))
    }

    /// Gives `read` the JSON object that ends the first line, and where it starts.
    fn with_tail<T>(&self, read: impl FnOnce(&LogRecord, usize) -> Option<T>) -> Option<T> {
        let line = self.first_line();
        if !line.ends_with('}') && !line.ends_with("} []") {
            return None;
        }
        // Monolog ends a line with two values, and writes an empty one as `[]`.
        let line = line.strip_suffix(" []").unwrap_or(line);
        let mut object = JsonObject::default();
        let mut starts = memchr::memchr_iter(b'{', line.as_bytes()).take(MAX_TAIL_STARTS);
        let start = starts.find(|&start| object.read(&line[start..]))?;
        read(&LogRecord::new(&object, self.context), start)
    }

    /// The pair that has a role: the one that the user has named, or else the likeliest.
    fn pair_with_role(&self, role: FieldRole) -> Option<Pair> {
        let line = self.first_line();
        let mut pairs = pairs(line.as_bytes());
        if let Some(name) = self.context.keys.get(role) {
            return pairs.find(|pair| pair.key(line) == name);
        }
        let is_logfmt = self.start.pattern == Pattern::Pairs;
        let mut best: Option<(usize, Pair)> = None;
        for pair in pairs {
            let Some(key) = LikelyKey::new(pair.key(line)) else { continue };
            let is_better = best.as_ref().is_none_or(|(rank, _)| key.rank < *rank);
            if key.role != role || !is_better || key.is_vague && !is_logfmt {
                continue;
            }
            let value = pair.value(line);
            let suits = match role {
                FieldRole::Time => Time::parse_in(&value, &self.context.calendar).is_some(),
                FieldRole::Level if is_logfmt && !key.is_vague => true,
                FieldRole::Level => Level::from_name(value.as_bytes()).is_some(),
                FieldRole::Message => true,
            };
            if suits && key.is_usual {
                return Some(pair);
            } else if suits {
                best = Some((key.rank, pair));
            }
        }
        best.map(|(_, pair)| pair)
    }

    /// Where the time is written, outside any JSON.
    pub fn time_range(&self) -> Option<Range<usize>> {
        match &self.start.time {
            Some(time) if self.context.keys.get(FieldRole::Time).is_none() => {
                Some(time.range.clone())
            }
            own => {
                let pair = self.pair_with_role(FieldRole::Time).map(|pair| pair.value);
                pair.or(own.as_ref().map(|time| time.range.clone()))
            }
        }
    }

    #[inline]
    pub fn own_time(&self) -> Option<Time> {
        let calendar = &self.context.calendar;
        let is_named = self.context.keys.get(FieldRole::Time).is_some();
        let placed = || self.start.time.as_ref()?.time.resolve(calendar);
        if !is_named && self.start.time.is_some() {
            return placed();
        }
        let pair = self.pair_with_role(FieldRole::Time);
        pair.and_then(|pair| Time::parse_in(&self.text[pair.value], calendar))
            .or_else(|| self.with_tail(|tail, _| tail.own_time()))
            .or_else(placed)
    }

    /// The level, and the text that shows it. That is empty for one in a JSON tail.
    #[inline]
    pub fn find_level(&self) -> Option<(Level, Range<usize>)> {
        let placed = || self.start.level(self.text.as_bytes()).map(|it| (it.level, it.range));
        if self.context.keys.get(FieldRole::Level).is_some() {
            return self.level_in_fields().or_else(placed).or_else(|| self.level_by_code());
        }
        placed().or_else(|| self.level_by_code()).or_else(|| self.level_in_fields())
    }

    fn level_in_fields(&self) -> Option<(Level, Range<usize>)> {
        match self.pair_with_role(FieldRole::Level) {
            Some(pair) => Some((Level::parse_logged(&self.text[pair.value.clone()])?, pair.value)),
            None => self.with_tail(|tail, _| Some((tail.own_level()?, 0..0))),
        }
    }

    /// The level of the mark after the time in `41:M 14 Mar 2026 09:30:05.120 # text`.
    fn redis_level(&self) -> Option<(Level, Range<usize>)> {
        let (bytes, time) = (self.text.as_bytes(), &self.start.time.as_ref()?.range);
        let [.., b'0'..=b'9', b':', b'M' | b'S' | b'C' | b'X', b' '] = bytes[..time.start] else {
            return None;
        };
        let name = match bytes.get(time.end..time.end + 3)? {
            b" . " => "DEBUG",
            b" - " => "VERBOSE",
            b" * " => "NOTICE",
            b" # " => "WARNING",
            _ => return None,
        };
        Some((Level::from_name(name.as_bytes())?, time.end + 1..time.end + 2))
    }

    /// The level of a request's status, of Redis's mark, or of a syslog priority such as `<34>`.
    fn level_by_code(&self) -> Option<(Level, Range<usize>)> {
        if let Some(request) = self.request() {
            return Some((request.level(self.text.as_bytes()), request.status));
        }
        if let Some(found) = self.redis_level() {
            return Some(found);
        }
        let (digits, _) = self.first_line().strip_prefix('<')?.split_once('>')?;
        Some((Level::from_syslog(digits.parse().ok()?), 1..1 + digits.len()))
    }

    /// Whether nothing but the level is before the message.
    pub fn starts_with_level(&self) -> bool {
        matches!(self.start.pattern, Pattern::Leveled(_))
            && self.start.level(self.text.as_bytes()).is_some_and(|level| level.range.start <= 1)
    }

    /// Where the text after the time and the level starts.
    fn message_start(&self) -> usize {
        let bytes = self.text.as_bytes();
        let level_end = self.start.level(bytes).map_or(0, |level| level.range.end);
        let start = after_stream_name(bytes, self.time_end()).max(level_end);
        let rest = self.text[start..].trim_start_matches([']', ')', '>', ':', ',', '|', '/']);
        let rest = rest.trim_ascii_start();
        let undashed = ["- ", "| ", ": ", "-- "].iter().find_map(|mark| rest.strip_prefix(mark));
        self.text.len() - undashed.unwrap_or(rest).trim_ascii_start().len()
    }

    /// The message, which runs through the record's other lines.
    pub fn message(&self) -> Cow<'a, str> {
        let line = self.first_line();
        let below = self.text[line.len()..].trim_ascii_end();
        let start = self.message_start();
        let has_named_message = self.start.pattern == Pattern::Pairs
            || self.context.keys.get(FieldRole::Message).is_some()
            || self.pair_with_role(FieldRole::Level).is_some();
        let in_pair = || Some(self.pair_with_role(FieldRole::Message)?.value(line));
        let in_tail = |tail: &LogRecord, at: usize| {
            let message = if at == start { tail.own_message() } else { None };
            Some(Cow::Owned(message?.into_owned()))
        };
        let named = if has_named_message { in_pair() } else { None };
        match named.or_else(|| self.with_tail(in_tail)) {
            Some(message) if below.is_empty() => message,
            Some(message) => (message.into_owned() + below).into(),
            None => self.text[start..].trim_ascii_end().into(),
        }
    }

    /// The `host`, `program` and `pid` of a line such as `Mar 14 09:30:05 web sshd[41]: text`.
    fn syslog_fields(&self) -> Option<[(&'static str, Option<&'a str>); 3]> {
        let Pattern::Timed { level: None, .. } = self.start.pattern else { return None };
        let mut words = self.first_line().get(self.time_end()..)?.strip_prefix(' ')?.split(' ');
        let (host, tag) = (words.next()?, words.next()?.strip_suffix(':')?);
        let with_pid = tag.strip_suffix(']').and_then(|tag| tag.split_once('['));
        let program = with_pid.map_or(tag, |(program, _)| program);
        let pid = with_pid.map(|(_, pid)| pid);
        Some([("host", Some(host)), ("program", Some(program)), ("pid", pid)])
    }

    /// A field other than the time, the level and the message.
    pub fn field(&self, key: &FieldPath) -> Option<Cow<'a, str>> {
        let (line, name) = (self.first_line(), key.path());
        if Request::FIELDS.contains(&name)
            && let Some(value) = self.request().and_then(|request| request.field(line, name))
        {
            return Some(value.into());
        }
        let in_tail = self.with_tail(|tail, _| Some(tail.value(key)?.into_owned().into()));
        let in_pair = || pairs(line.as_bytes()).filter(|pair| pair.key(line) == name).last();
        in_tail.or_else(|| Some(in_pair()?.value(line))).or_else(|| {
            let (_, value) = self.syslog_fields()?.into_iter().find(|field| field.0 == name)?;
            Some(value?.into())
        })
    }

    fn role_value(&self, role: FieldRole) -> Option<Cow<'a, str>> {
        match role {
            FieldRole::Time => Some(self.text[self.time_range()?].into()),
            FieldRole::Level => {
                let (level, range) = self.find_level()?;
                let written = &self.text[range];
                let is_own = Level::parse_logged(written) == Some(level)
                    && self.level_by_code().is_none_or(|(_, at)| self.text[at] != *written);
                Some(if is_own { written } else { level.name? }.into())
            }
            FieldRole::Message => Some(self.message()),
        }
    }
}

impl WrappedText for TextRecord<'_> {
    fn written_level(&self) -> Option<Level> {
        Some(self.find_level()?.0)
    }

    fn written_message(&self) -> Cow<'_, str> {
        self.message()
    }

    fn written_field(&self, key: &FieldPath) -> Option<Cow<'_, str>> {
        self.field(key)
    }

    fn has_leading_level(&self) -> bool {
        self.starts_with_level()
    }
}

impl Record for TextRecord<'_> {
    type Key = FieldPath;

    fn value(&self, key: &FieldPath) -> Option<Cow<'_, str>> {
        key.role()
            .and_then(|role| self.role_value(role))
            .or_else(|| self.field(key))
            .or_else(|| self.context.shared_value(key))
    }

    fn for_each_field(&self, visit: &mut dyn FnMut(&str, &str)) {
        for role in [FieldRole::Time, FieldRole::Level, FieldRole::Message] {
            if let Some(value) = self.role_value(role) {
                visit(role.alias(), &value);
            }
        }
        let line = self.first_line();
        let request = self.request();
        let in_request =
            Request::FIELDS.map(|name| (name, request.as_ref().and_then(|r| r.field(line, name))));
        for (name, value) in
            in_request.into_iter().chain(self.syslog_fields().into_iter().flatten())
        {
            if let Some(value) = value {
                visit(name, value);
            }
        }
        let tail_start = self.with_tail(|tail, start| {
            tail.for_each_field(visit);
            Some(start)
        });
        for pair in pairs(&line.as_bytes()[..tail_start.unwrap_or(line.len())]) {
            if FieldRole::from_alias(pair.key(line)).is_none() {
                visit(pair.key(line), &pair.value(line));
            }
        }
    }

    #[inline]
    fn time(&self, field: &Field<FieldPath>) -> Option<Time> {
        match field.key.role() {
            Some(FieldRole::Time) => self.own_time(),
            _ => Time::parse_in(&self.value(&field.key)?, &self.context.calendar),
        }
    }

    #[inline]
    fn level(&self, field: &Field<FieldPath>) -> Option<Level> {
        match field.key.role() {
            Some(FieldRole::Level) => self.find_level().map(|(level, _)| level),
            _ => Level::parse(&self.value(&field.key)?),
        }
    }
}
