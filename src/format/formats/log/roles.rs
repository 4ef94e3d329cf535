//! Which fields of a record are its time, its level and its message.

use super::object::{JsonObject, MemberKind};
use crate::format::record::level::Level;
use crate::format::record::role::FieldRole;
use crate::format::record::time::Time;

/// For each role, the index of its field. A program's own fields may have such keys too, so this is
/// the first, unless it is no time or pino's `msg` ends the record.
#[derive(Clone, Copy, Default)]
pub struct Roles([Option<usize>; 3]);

impl Roles {
    pub fn new(record: &JsonObject) -> Roles {
        let mut roles = Roles::default();
        let mut index = 0;
        while let Some(field) = record.fields.get(index) {
            let found = match (field.kind, field.key.raw) {
                (MemberKind::Object, "log") => {
                    record.find("log.level").map(|at| (FieldRole::Level, at))
                }
                (MemberKind::Object, _) => None,
                (_, key) => FieldRole::from_key(key).map(|role| (role, index)),
            };
            let replaces = |role, earlier: usize| match role {
                FieldRole::Time => Time::parse(record.fields[earlier].value.raw).is_none(),
                FieldRole::Level => false,
                FieldRole::Message => field.key.raw == "msg" && field.end == record.fields.len(),
            };
            if let Some((role, index)) = found
                && roles.field(role).is_none_or(|earlier| replaces(role, earlier))
            {
                roles.0[role as usize] = Some(index);
            }
            index = field.end;
        }
        roles
    }

    pub fn field(self, role: FieldRole) -> Option<usize> {
        self.0[role as usize]
    }
}

/// The time, level and message that start a record's row, each by its field's index.
/// A field that is not what its key promises is left with the rest.
#[derive(Default)]
pub struct Headline {
    pub time: Option<(usize, Time)>,
    /// The level is `None` where only the message beside it shows that it is one.
    pub level: Option<(usize, Option<Level>)>,
    pub message: Option<usize>,
}

impl Headline {
    pub fn new(record: &JsonObject, roles: Roles) -> Headline {
        let field = |role| roles.field(role).map(|index| (index, &record.fields[index]));
        let message =
            field(FieldRole::Message).filter(|(_, field)| field.kind == MemberKind::String);
        let level = field(FieldRole::Level).and_then(|(index, field)| {
            let level = Level::parse(field.value.raw);
            let is_word = field.kind == MemberKind::String && !field.value.is_escaped;
            let is_sure =
                level.is_some_and(|level| level.name.is_some() || is_word && level.rank > 9);
            (is_sure || message.is_some() && (is_word || level.is_some())).then_some((index, level))
        });
        if message.is_none() && level.is_none() {
            return Headline::default();
        }
        let time = field(FieldRole::Time)
            .and_then(|(at, field)| Some((at, Time::parse(field.value.raw)?)));
        Headline { time, level, message: message.map(|(index, _)| index) }
    }

    pub fn has_level(&self) -> bool {
        self.level.is_some_and(|(_, level)| level.is_some())
    }

    #[inline]
    pub fn has(&self, index: usize) -> bool {
        self.message == Some(index)
            || self.time.is_some_and(|(at, _)| at == index)
            || self.level.is_some_and(|(at, _)| at == index)
    }
}
