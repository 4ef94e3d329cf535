//! A fast way to read records that differ from an earlier one only in their values.
//!
//! A logger writes the same keys in the same order again and again. Comparing them with those of
//! an earlier record spares parsing them, finding their roles, and joining them into names.

use std::ops::Range;

use super::object::{JsonObject, Member, MemberKind, scalar_len};
use super::roles::{Roles, resembles_a_time};
use crate::format::record::level::Level;
use crate::format::record::role::{FieldRole, LikelyKey};
use crate::format::record::time::{Calendar, Time};
use crate::text::scan;

/// How many shapes are learned from one chunk.
const MAX_SHAPES: usize = 12;
/// A record with a longer name for a field has no shape.
const MAX_NAME_BYTES: usize = 128;

/// What starts a row.
pub struct Parts<'a> {
    pub time: Time,
    pub level: Level,
    pub message: &'a str,
}

/// Text that every record of a shape has.
struct Literal<'a> {
    text: &'a [u8],
    /// Its first 16 bytes, and which bits those fill.
    start: u128,
    mask: u128,
}

impl Literal<'_> {
    fn new(text: &[u8]) -> Literal<'_> {
        let len = text.len().min(16);
        let (mut start, mut mask) = ([0; 16], [0; 16]);
        start[..len].copy_from_slice(&text[..len]);
        mask[..len].fill(u8::MAX);
        Literal { text, start: u128::from_le_bytes(start), mask: u128::from_le_bytes(mask) }
    }

    #[inline(always)]
    fn starts(&self, bytes: &[u8]) -> bool {
        match bytes.first_chunk() {
            Some(start) if self.text.len() <= 16 => {
                u128::from_le_bytes(*start) & self.mask == self.start
            }
            _ => bytes.starts_with(self.text),
        }
    }
}

/// One value, and what leads up to it.
struct Step<'a> {
    before: Literal<'a>,
    is_string: bool,
    role: Option<FieldRole>,
    /// Where its ` name=` is in the labels, with any fields before it that have fixed values.
    label: Range<usize>,
}

/// A line of JSON with gaps for its strings and numbers.
struct Shape<'a> {
    steps: Vec<Step<'a>>,
    end: &'a [u8],
    labels: String,
    /// Where the fields with fixed values that end the row start in the labels.
    last_label: usize,
    /// Whether another key could outrank a level that is a number.
    has_other_level: bool,
}

/// The shapes of a chunk's records.
#[derive(Default)]
pub struct Shapes<'a> {
    /// One that fits moves towards the front.
    known: Vec<Shape<'a>>,
    attempts: usize,
}

impl<'a> Shapes<'a> {
    /// Reads a line that has a known shape, and puts its other fields in `fields` as they are shown.
    #[inline]
    pub fn read(
        &mut self,
        line: &'a str,
        calendar: &Calendar,
        fields: &mut String,
    ) -> Option<Parts<'a>> {
        for index in 0..self.known.len() {
            if let Some(parts) = self.known[index].read(line, calendar, fields) {
                if index > 0 {
                    self.known.swap(index, index - 1);
                }
                return Some(parts);
            }
        }
        None
    }

    /// Learns from a record that no shape has fitted.
    pub fn learn(&mut self, line: &'a str, object: &JsonObject, roles: Roles) {
        if self.attempts < MAX_SHAPES && !line.contains('\\') {
            self.attempts += 1;
            self.known.extend(Shape::new(line, object, roles));
        }
    }
}

impl<'a> Shape<'a> {
    /// `None` unless the record's keys alone decide its roles.
    fn new(line: &'a str, object: &JsonObject, roles: Roles) -> Option<Shape<'a>> {
        let keys = || object.children(None).map(|(_, field)| field.key.raw);
        let count = |role| keys().filter(|key| FieldRole::from_key(key) == Some(role)).count();
        let indexes = FieldRole::ALL.map(|role| roles.usual(role));
        let message = &object.fields[roles.usual(FieldRole::Message)?];
        let is_plain = count(FieldRole::Time) == 1 && message.kind == MemberKind::String;
        if !is_plain || indexes.contains(&None) || !object.prefix.is_empty() {
            return None;
        }
        let has_other_level = keys().filter(|key| LikelyKey::is_level(key)).count() > 1;
        let mut steps = Vec::new();
        let mut labels = String::new();
        let (mut at, mut label_start) = (0, 0);
        for (index, field) in object.fields.iter().enumerate() {
            if field.kind == MemberKind::Object {
                continue;
            }
            let role = FieldRole::ALL.into_iter().find(|&role| roles.usual(role) == Some(index));
            if role.is_none() {
                let len = labels.len();
                labels.push(' ');
                push_name(object, field, &mut labels);
                labels.push('=');
                if labels.len() - len > MAX_NAME_BYTES {
                    return None;
                }
            }
            let is_string = field.kind == MemberKind::String;
            // An array or an empty object must be the same in each record.
            if !is_string && field.value.raw.starts_with(['[', '{']) {
                if role.is_some() {
                    return None;
                }
                labels.push_str(field.value.raw);
                continue;
            }
            let start = field.value.raw.as_ptr().addr() - line.as_ptr().addr();
            let before = Literal::new(&line.as_bytes()[at..start]);
            steps.push(Step { before, is_string, role, label: label_start..labels.len() });
            at = start + field.value.raw.len();
            label_start = labels.len();
        }
        let end = &line.as_bytes()[at..];
        Some(Shape { steps, end, labels, last_label: label_start, has_other_level })
    }

    #[inline]
    fn read(&self, line: &'a str, calendar: &Calendar, fields: &mut String) -> Option<Parts<'a>> {
        let bytes = line.as_bytes();
        let mut by_role = [""; 3];
        let mut at = 0;
        fields.clear();
        for step in &self.steps {
            if !step.before.starts(&bytes[at..]) {
                return None;
            }
            at += step.before.text.len();
            let (len, needs_quotes) = match (step.is_string, step.role) {
                (false, _) => (scalar_len(&bytes[at..])?, false),
                (true, Some(_)) => (string_len(&bytes[at..])?, false),
                (true, None) => {
                    let word = scan::find_any(&bytes[at..], b"\"\\ \t")?;
                    let rest =
                        if bytes[at + word] == b'"' { 0 } else { string_len(&bytes[at + word..])? };
                    (word + rest, word == 0 || rest > 0)
                }
            };
            let value = line.get(at..at + len)?;
            at += len;
            if !step.label.is_empty() {
                fields.push_str(&self.labels[step.label.clone()]);
            }
            match step.role {
                Some(role) => by_role[role as usize] = value,
                None if needs_quotes => fields.extend(["\"", value, "\""]),
                None => fields.push_str(value),
            }
        }
        let [time, level, message] = by_role;
        let may_be_outranked = self.has_other_level && Level::from_name(level.as_bytes()).is_none();
        if bytes[at..] != *self.end || may_be_outranked || !resembles_a_time(time) {
            return None;
        }
        fields.push_str(&self.labels[self.last_label..]);
        let level = Level::parse_logged(level).filter(|level| level.name.is_some())?;
        Some(Parts { time: Time::parse_in(time, calendar)?, level, message })
    }
}

/// The length of a string's text, if it has no escapes.
#[inline(always)]
fn string_len(bytes: &[u8]) -> Option<usize> {
    scan::find_any(bytes, b"\"\\").filter(|&len| bytes[len] == b'"')
}

fn push_name(object: &JsonObject, field: &Member, out: &mut String) {
    if let Some(parent) = field.parent {
        push_name(object, &object.fields[parent], out);
        out.push('.');
    }
    out.push_str(field.key.raw);
}
