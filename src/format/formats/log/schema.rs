//! A log's part in the shared model of records.

use std::borrow::Cow;

use super::object::{JsonObject, MemberKind, Text};
use super::roles::Roles;
use super::{container, elements};
use crate::format::ParseOptions;
use crate::format::record::level::Level;
use crate::format::record::merged_log::{FILE_FIELD, MergedLog};
use crate::format::record::role::{FieldRole, LikelyKey, LogKeys};
use crate::format::record::time::{Calendar, Time};
use crate::format::record::{Field, Notation, Record, Schema, ValueType, path};

/// The schema of every log. Any record may have any field, and its name gives its type.
pub struct LogSchema;

/// How a field is found in a log record: by its role if it has one there, or else by its path.
pub struct FieldPath {
    role: Option<FieldRole>,
    /// The keys that lead to it, joined by dots.
    path: String,
    /// The same, if `path` is written as `.items[0]` and is not a key itself.
    dotted: Option<String>,
}

impl FieldPath {
    #[inline]
    pub fn role(&self) -> Option<FieldRole> {
        self.role
    }

    /// The name without the syntax of a path.
    pub fn path(&self) -> &str {
        self.dotted.as_ref().unwrap_or(&self.path)
    }
}

impl Schema for LogSchema {
    type Key = FieldPath;

    fn field(&self, name: &str) -> Result<Field<FieldPath>, String> {
        let key = FieldPath {
            role: FieldRole::from_alias(name),
            path: name.into(),
            dotted: path::dotted(name),
        };
        let mut value_type = ValueType::from_key(key.path());
        // A key such as `level_name` only suggests what its values are.
        let is_likely_level =
            |it: LikelyKey| it.role == FieldRole::Level && !it.is_vague && !it.is_usual;
        let is_guess = LikelyKey::new(key.path()).is_some_and(is_likely_level);
        if is_guess {
            value_type = ValueType::Level;
        }
        Ok(Field { key, value_type, is_strict: !is_guess, notation: Notation::Plain })
    }
}

/// What reading any record of a log needs.
pub struct Context<'a> {
    pub keys: &'a LogKeys,
    pub calendar: Calendar,
    merged_log: Option<&'a MergedLog>,
}

impl Context<'_> {
    pub fn new(options: &ParseOptions) -> Context<'_> {
        let merged_log = options.merged_log.as_deref();
        let calendar = Calendar::new(merged_log.and_then(|log| log.near));
        Context { keys: &options.log_keys, calendar, merged_log }
    }

    /// The value of a field that all of the log's records share.
    pub fn shared_value(&self, key: &FieldPath) -> Option<Cow<'_, str>> {
        let log = self.merged_log?;
        (key.path == FILE_FIELD).then(|| log.label.as_str().into())
    }
}

/// A text log's record that a container's JSON record holds.
pub trait WrappedText: Record<Key = FieldPath> {
    fn written_level(&self) -> Option<Level>;
    fn written_message(&self) -> Cow<'_, str>;
    fn written_field(&self, key: &FieldPath) -> Option<Cow<'_, str>>;
    fn has_leading_level(&self) -> bool;
}

/// One line of a JSON log, with the roles of its fields.
#[derive(Clone, Copy)]
pub struct LogRecord<'a> {
    pub object: &'a JsonObject<'a>,
    pub roles: Roles,
    pub context: &'a Context<'a>,
    /// The container's record that this one was the `log` of.
    pub wrapper: Option<&'a LogRecord<'a>>,
    /// The text log's record that this one's `log` is.
    pub text: Option<&'a dyn WrappedText>,
}

impl<'a> LogRecord<'a> {
    #[inline]
    pub fn new(object: &'a JsonObject<'a>, context: &'a Context<'a>) -> LogRecord<'a> {
        let roles = Roles::new(object, context.keys);
        LogRecord { object, roles, context, wrapper: None, text: None }
    }

    #[inline]
    fn find(&self, path: &str) -> Option<Text<'a>> {
        match self.object.find(path) {
            Some(index) => Some(self.object.fields[index].value),
            None => elements::find(self.object, path),
        }
    }

    #[inline]
    pub fn own_time(&self) -> Option<Time> {
        self.roles.time(self.object, &self.context.calendar).or_else(|| self.wrapper?.own_time())
    }

    #[inline]
    pub fn own_level(&self) -> Option<Level> {
        (self.roles.level(self.object))
            .or_else(|| self.text?.written_level())
            .or_else(|| self.roles.implied_level(self.object))
    }

    pub fn own_message(&self) -> Option<Cow<'a, str>> {
        if let Some(text) = self.text {
            return Some(text.written_message());
        }
        if let Some(printed) = container::printed(self.object, self.roles) {
            return Some(printed.decoded().trim_end().to_owned().into());
        }
        Some(self.object.fields[self.roles.field(FieldRole::Message)?].value.decoded())
    }

    /// The value for a role, in a record that has none of the usual keys for it.
    fn value_of_role(&self, role: FieldRole) -> Option<Cow<'a, str>> {
        let field = self.roles.field(role).map(|index| &self.object.fields[index]);
        match (role, field) {
            (FieldRole::Message, _) => self.own_message(),
            (_, Some(field)) if field.kind != MemberKind::Object => Some(field.value.decoded()),
            (FieldRole::Level, _) => Some(self.own_level()?.name?.into()),
            (FieldRole::Time, _) => Some(field?.value.decoded()),
        }
    }
}

impl Record for LogRecord<'_> {
    type Key = FieldPath;

    #[inline]
    fn value(&self, key: &FieldPath) -> Option<Cow<'_, str>> {
        if let Some(index) = key.role.and_then(|role| self.roles.usual(role)) {
            return Some(self.object.fields[index].value.decoded());
        }
        (key.role.and_then(|role| self.value_of_role(role)))
            .or_else(|| Some(self.find(&key.path)?.decoded()))
            .or_else(|| Some(self.find(key.dotted.as_ref()?)?.decoded()))
            .or_else(|| self.wrapper?.value(key))
            .or_else(|| self.text?.written_field(key))
            .or_else(|| self.context.shared_value(key))
    }

    #[inline]
    fn time(&self, field: &Field<FieldPath>) -> Option<Time> {
        match field.key.role {
            Some(FieldRole::Time) => self.own_time(),
            _ => Time::parse_in(&self.value(&field.key)?, &self.context.calendar),
        }
    }

    #[inline]
    fn level(&self, field: &Field<FieldPath>) -> Option<Level> {
        match field.key.role {
            Some(FieldRole::Level) => self.own_level(),
            _ => Level::parse_logged(&self.value(&field.key)?),
        }
    }

    fn for_each_field(&self, visit: &mut dyn FnMut(&str, &str)) {
        let mut path = String::new();
        // For each object that is open: where its members end, and how long its path is.
        let mut open: Vec<(usize, usize)> = Vec::new();
        for (index, member) in self.object.fields.iter().enumerate() {
            open.retain(|&(end, _)| end > index);
            path.truncate(open.last().map_or(0, |&(_, len)| len));
            path.push_str(&member.key.decoded());
            if member.kind == MemberKind::Object {
                path.push('.');
                open.push((member.end, path.len()));
            } else {
                visit(&path, &member.value.decoded());
            }
        }
        if let Some(wrapper) = self.wrapper {
            wrapper.for_each_field(visit);
        }
        if let Some(text) = self.text {
            text.for_each_field(visit);
        }
    }
}
