//! Which fields of a record are its time, its level and its message.

use super::record::{Record, Type};
use crate::format::record::condition::ValueType;
use crate::format::record::level::Level;
use crate::format::record::time::Time;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Time,
    Level,
    Message,
}

impl Role {
    /// pino and bunyan, winston, zap, slog and ECS, and the like of them.
    #[inline]
    pub fn of_key(key: &str) -> Option<Role> {
        match key {
            "time" | "timestamp" | "ts" | "@timestamp" => Some(Role::Time),
            "level" | "log.level" | "severity" | "lvl" | "levelname" => Some(Role::Level),
            "msg" | "message" => Some(Role::Message),
            _ => None,
        }
    }

    /// The names that stand for a role whatever key a record has for it.
    pub fn of_name(name: &str) -> Option<Role> {
        Role::of_key(name).filter(|_| matches!(name, "time" | "level" | "msg" | "message"))
    }
}

pub fn sort_of(name: &str) -> ValueType {
    match Role::of_key(name) {
        Some(Role::Time) => ValueType::Time,
        Some(Role::Level) => ValueType::Level,
        _ => ValueType::Json,
    }
}

/// For each role, the index of its field. A program's own fields may have such keys too, so this is
/// the first, unless it is no time or pino's `msg` ends the record.
#[derive(Clone, Copy, Default)]
pub struct Roles([Option<usize>; 3]);

impl Roles {
    pub fn of(record: &Record) -> Roles {
        let (mut roles, mut index) = (Roles::default(), 0);
        while let Some(field) = record.fields.get(index) {
            let found = match (field.of_type, field.key.raw) {
                (Type::Object, "log") => record.find("log.level").map(|at| (Role::Level, at)),
                (Type::Object, _) => None,
                (_, key) => Role::of_key(key).map(|role| (role, index)),
            };
            let gives_way = |role, earlier: usize| match role {
                Role::Time => Time::of(record.fields[earlier].value.raw).is_none(),
                Role::Level => false,
                Role::Message => field.key.raw == "msg" && field.end == record.fields.len(),
            };
            if let Some((role, index)) = found
                && roles.field(role).is_none_or(|earlier| gives_way(role, earlier))
            {
                roles.0[role as usize] = Some(index);
            }
            index = field.end;
        }
        roles
    }

    pub fn field(self, role: Role) -> Option<usize> {
        self.0[role as usize]
    }

    /// The field that a condition or a list of hidden fields means by `name`.
    pub fn resolve(self, record: &Record, name: &str) -> Option<usize> {
        Role::of_name(name).and_then(|role| self.field(role)).or_else(|| record.find(name))
    }
}

/// What a record's row starts with. A field that is not what its key promises is left with the rest.
#[derive(Default)]
pub struct Lead {
    pub time: Option<(usize, Time)>,
    /// The level is `None` where only the message beside it shows that it is one.
    pub level: Option<(usize, Option<Level>)>,
    pub message: Option<usize>,
}

impl Lead {
    pub fn of(record: &Record, roles: Roles) -> Lead {
        let field = |role| roles.field(role).map(|index| (index, &record.fields[index]));
        let message = field(Role::Message).filter(|(_, field)| field.of_type == Type::String);
        let level = field(Role::Level).and_then(|(index, field)| {
            let level = Level::of(field.value.raw);
            let is_word = field.of_type == Type::String && !field.value.is_escaped;
            let is_sure =
                level.is_some_and(|level| level.name.is_some() || is_word && level.rank > 9);
            (is_sure || message.is_some() && (is_word || level.is_some())).then_some((index, level))
        });
        if message.is_none() && level.is_none() {
            return Lead::default();
        }
        let time = field(Role::Time).and_then(|(at, field)| Some((at, Time::of(field.value.raw)?)));
        Lead { time, level, message: message.map(|(index, _)| index) }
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
