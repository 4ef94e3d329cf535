//! Pretty-prints a log record: one row, and more below it for values that have several lines.

use std::borrow::Cow;
use std::ops::Range;

use super::object::{JsonObject, MemberKind, Text, has_lines};
use super::roles::Headline;
use super::schema::LogRecord;
use super::shapes::{Parts, Shapes};
use crate::format::formats::records::{write_raw, write_text};
use crate::format::model::parsed_chunk::Builder;
use crate::format::record::level::Level;
use crate::format::record::role::FieldRole;
use crate::format::record::time::{Calendar, Time, TimeFormatter};
use crate::text::{Attribute, Style, scan, theme};

const DIM: Style = theme::MUTED;
const LEVEL_WIDTH: usize = 5;
const INDENT: &str = "    ";
/// Each field repeats the keys above it. Of those, only this much is shown before an ellipsis.
const MAX_PATH_BYTES: usize = 256;

/// Writes records as rows. Its buffers are reused from one record to the next.
#[derive(Default)]
pub struct RowWriter {
    times: TimeFormatter,
    /// All fields that share the row. They have one style, and so are written in one go.
    fields: String,
    /// The lines that follow, each after a line feed, and where their keys are.
    below: String,
    labels: Vec<Range<usize>>,
    path: String,
    value: String,
    /// Whether an escape has been decoded, which may have brought what the chunk's bytes lack.
    has_decoded: bool,
}

impl RowWriter {
    /// Writes all but the prefix, and returns the record's level.
    pub fn write(
        &mut self,
        builder: &mut Builder,
        record: &LogRecord,
        hidden: &[String],
    ) -> Option<Level> {
        let mut headline = Headline::new(record.object, record.roles, &record.context.calendar);
        let is_hidden = |record: &LogRecord, index: usize| {
            let has_role =
                |name: &str| FieldRole::from_alias(name).and_then(|role| record.roles.field(role));
            hidden
                .iter()
                .any(|name| record.object.is_named(index, name) || has_role(name) == Some(index))
        };
        let is_shown = |role: FieldRole| match record.roles.field(role) {
            Some(index) => !is_hidden(record, index),
            None => !hidden.iter().any(|name| FieldRole::from_alias(name) == Some(role)),
        };
        self.fields.clear();
        self.below.clear();
        self.labels.clear();
        self.path.clear();
        self.has_decoded = record.wrapper.is_some() || record.text.is_some();
        let message = match headline.field(FieldRole::Message) {
            Some(at) if is_shown(FieldRole::Message) => record.object.fields[at].value,
            _ => Text::default(),
        };
        self.has_decoded |= message.is_escaped;
        let message = match record.text {
            Some(text) if text.has_leading_level() && !message.raw.is_empty() => {
                text.written_message()
            }
            _ => message.decoded(),
        };
        let line_end = scan::find_any(message.as_bytes(), b"\n");
        let (message, more) =
            line_end.map_or((&*message, ""), |at| (&message[..at], &message[at + 1..]));
        indent(more, 1, &mut self.below);
        self.add_fields(record.object, 0..record.object.fields.len(), &|index| {
            headline.has(index) || is_hidden(record, index)
        });
        if let Some(wrapper) = record.wrapper {
            let own = Headline::new(wrapper.object, wrapper.roles, &wrapper.context.calendar);
            headline.time = headline.time.or(own.time);
            self.add_fields(wrapper.object, 0..wrapper.object.fields.len(), &|index| {
                own.has(index) || is_hidden(wrapper, index)
            });
        } else if record.text.is_some() && headline.level.is_none() {
            headline.level = record.own_level().and_then(|level| Some((level.name?, Some(level))));
        }

        let time = if is_shown(FieldRole::Time) { headline.time } else { None };
        let level = if is_shown(FieldRole::Level) { headline.level } else { None };
        self.write_parts(builder, time, level, message);
        headline.level.map_or_else(|| record.own_level(), |(_, level)| level)
    }

    /// Writes a line that has one of the `shapes`, and returns its level.
    #[inline]
    pub fn write_shaped<'a>(
        &mut self,
        builder: &mut Builder,
        line: &'a str,
        shapes: &mut Shapes<'a>,
        calendar: &Calendar,
    ) -> Option<Level> {
        let Parts { time, level, message } = shapes.read(line, calendar, &mut self.fields)?;
        self.below.clear();
        self.labels.clear();
        self.has_decoded = false;
        self.write_parts(builder, Some(time), level.name.map(|name| (name, Some(level))), message);
        Some(level)
    }

    /// Writes the start of the row, and then the fields and the lines that have been gathered.
    #[inline(always)]
    fn write_parts(
        &mut self,
        builder: &mut Builder,
        time: Option<Time>,
        level: Option<(&str, Option<Level>)>,
        message: &str,
    ) {
        let was_clean = builder.writer.is_input_clean;
        builder.writer.is_input_clean &= !self.has_decoded;
        // The spaces to write before the next part, if there is one.
        let mut gap = "";
        if let Some(time) = time {
            write_raw(builder, self.times.format(time), DIM);
            gap = " ";
        }
        if let Some((name, level)) = level {
            write_raw(builder, gap, DIM);
            write_text(
                builder,
                name,
                level.map_or(Style::PLAIN.with(Attribute::Bold), |level| level.style()),
            );
            gap = &"      "[name.len().min(LEVEL_WIDTH)..];
        }
        for (text, style) in [(message, Style::PLAIN), (self.fields.get(1..).unwrap_or(""), DIM)] {
            if !text.is_empty() {
                write_raw(builder, gap, style);
                write_text(builder, text, style);
                gap = " ";
            }
        }
        let mut from = 0;
        for label in &self.labels {
            write_text(builder, &self.below[from..label.start], Style::PLAIN);
            write_text(builder, &self.below[label.clone()], DIM);
            from = label.end;
        }
        write_text(builder, &self.below[from..], Style::PLAIN);
        builder.writer.end_line();
        builder.writer.is_input_clean = was_clean;
    }

    /// Adds the fields in `range`, which are the children of `self.path` and their descendants.
    fn add_fields(
        &mut self,
        record: &JsonObject,
        range: Range<usize>,
        skips: &impl Fn(usize) -> bool,
    ) {
        let mut index = range.start;
        while index < range.end {
            let field = &record.fields[index];
            self.has_decoded |= field.key.is_escaped | field.value.is_escaped;
            if skips(index) {
                index = field.end;
                continue;
            }
            if field.kind == MemberKind::Object {
                let len = self.path.len();
                if len < MAX_PATH_BYTES {
                    let key = key_text(field.key);
                    let kept =
                        (0..=MAX_PATH_BYTES.min(key.len())).rfind(|&at| key.is_char_boundary(at));
                    self.path.push_str(&key[..kept.unwrap_or(0)]);
                    self.path.push_str(if self.path.len() < MAX_PATH_BYTES { "." } else { "…." });
                }
                self.add_fields(record, index + 1..field.end, skips);
                self.path.truncate(len);
            } else {
                self.add(&key_text(field.key), field.value, field.kind == MemberKind::String);
            }
            index = field.end;
        }
    }

    #[inline]
    fn add(&mut self, key: &str, value: Text, is_string: bool) {
        let mut text = value.raw;
        if value.is_escaped {
            self.value.clear();
            value.decode_into(&mut self.value);
            text = &self.value;
            if has_lines(text) {
                self.below.extend(["\n", INDENT]);
                let start = self.below.len();
                self.below.extend([&self.path, key, ":"]);
                self.labels.push(start..self.below.len());
                return indent(text, 2, &mut self.below);
            }
            if text.ends_with('\n') {
                text = value.raw;
            }
        }
        let is_quoted =
            is_string && (text.is_empty() || scan::find_any(text.as_bytes(), b" \t").is_some());
        self.fields.push(' ');
        if !self.path.is_empty() {
            self.fields.push_str(&self.path);
        }
        self.fields.push_str(key);
        self.fields.push('=');
        if is_quoted {
            self.fields.extend(["\"", text, "\""]);
        } else {
            self.fields.push_str(text);
        }
    }
}

/// A key never breaks its row.
#[inline(always)]
fn key_text(key: Text<'_>) -> Cow<'_, str> {
    match key.decoded() {
        Cow::Owned(text) if !text.contains('\n') => text.into(),
        _ => key.raw.into(),
    }
}

fn indent(text: &str, depth: usize, out: &mut String) {
    for line in text.split_terminator('\n') {
        out.push('\n');
        out.extend(std::iter::repeat_n(INDENT, if line.is_empty() { 0 } else { depth }));
        out.push_str(line);
    }
}
