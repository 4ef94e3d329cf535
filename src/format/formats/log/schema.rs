//! A JSON log's part in the shared model of records.

use std::borrow::Cow;

use super::elements;
use super::object::{JsonObject, MemberKind, Text};
use super::roles::Roles;
use crate::format::record::role::FieldRole;
use crate::format::record::{Field, Notation, Record, Schema, ValueType, path};

/// The schema of every JSON log. Any record may have any field, and its name gives its type.
pub struct LogSchema;

/// How a field is found in a log record: by its role if it has one there, or else by its path.
pub struct FieldPath {
    role: Option<FieldRole>,
    /// The keys that lead to it, joined by dots.
    path: String,
    /// The same, if `path` is written as `.items[0]` and is not a key itself.
    dotted: Option<String>,
}

impl Schema for LogSchema {
    type Key = FieldPath;

    fn field(&self, name: &str) -> Result<Field<FieldPath>, String> {
        let dotted = path::dotted(name);
        Ok(Field {
            value_type: ValueType::from_key(dotted.as_deref().unwrap_or(name)),
            key: FieldPath { role: FieldRole::from_alias(name), path: name.into(), dotted },
            is_strict: true,
            notation: Notation::Plain,
        })
    }
}

/// One line of a JSON log, with the roles of its fields.
pub struct LogRecord<'a> {
    pub object: &'a JsonObject<'a>,
    pub roles: Roles,
}

impl LogRecord<'_> {
    #[inline]
    fn find(&self, path: &str) -> Option<Text<'_>> {
        match self.object.find(path) {
            Some(index) => Some(self.object.fields[index].value),
            None => elements::find(self.object, path),
        }
    }
}

impl Record for LogRecord<'_> {
    type Key = FieldPath;

    #[inline]
    fn value(&self, key: &FieldPath) -> Option<Cow<'_, str>> {
        let by_role = key.role.and_then(|role| self.roles.field(role));
        let text = (by_role.map(|index| self.object.fields[index].value))
            .or_else(|| self.find(&key.path))
            .or_else(|| self.find(key.dotted.as_ref()?))?;
        Some(text.decoded())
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
    }
}
