//! The field names under which loggers write a record's time, level and message.

use super::ValueType;

/// What a field is for, whichever name a logger gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FieldRole {
    Time,
    Level,
    Message,
}

impl FieldRole {
    /// Knows the keys of pino, bunyan, winston, zap, slog, ECS and Python's logging.
    #[inline]
    pub fn from_key(key: &str) -> Option<FieldRole> {
        match key {
            "time" | "timestamp" | "ts" | "@timestamp" => Some(FieldRole::Time),
            "level" | "log.level" | "severity" | "lvl" | "levelname" => Some(FieldRole::Level),
            "msg" | "message" => Some(FieldRole::Message),
            _ => None,
        }
    }

    /// The usual name that a user types for it.
    pub fn alias(self) -> &'static str {
        match self {
            FieldRole::Time => "time",
            FieldRole::Level => "level",
            FieldRole::Message => "msg",
        }
    }

    /// Knows the names that a user can type for a role, whatever key a record has for it.
    pub fn from_alias(name: &str) -> Option<FieldRole> {
        match name {
            "time" | "level" | "msg" | "message" => FieldRole::from_key(name),
            _ => None,
        }
    }
}

impl ValueType {
    /// The type that a field's key suggests.
    pub fn from_key(key: &str) -> ValueType {
        match FieldRole::from_key(key) {
            Some(FieldRole::Time) => ValueType::Time,
            Some(FieldRole::Level) => ValueType::Level,
            Some(FieldRole::Message) | None => ValueType::Any,
        }
    }
}
