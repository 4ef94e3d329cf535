//! The field names under which loggers write a record's time, level and message.

use std::str::FromStr;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::ValueType;

/// What a field is for, whichever name a logger gives it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FieldRole {
    Time,
    Level,
    Message,
}

impl FieldRole {
    pub const ALL: [FieldRole; 3] = [FieldRole::Time, FieldRole::Level, FieldRole::Message];

    /// Knows the usual keys: those of pino, bunyan, winston, zap, slog, ECS and Python's logging.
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

/// The keys that loggers give each role, likeliest first, in lower case and without punctuation.
#[rustfmt::skip]
const LIKELY_KEYS: [(FieldRole, &[&str]); 3] = [
    (FieldRole::Time, &[
        "time", "timestamp", "ts", "datetime", "asctime", "instant", "t", "date", "eventtime",
        "logtime", "realtimetimestamp", "timemillis", "timeunixnano", "timeiso8601", "timelocal",
        "timegenerated", "timeutc", "utctime", "localtime", "unixtime", "epoch", "dt", "when",
        "created", "createdat", "loggedat", "starttime", "startutc", "observedtimestamp",
        "timecreated", "timereported", "timestampseconds", "isodate", "tstamp", "tm",
    ]),
    (FieldRole::Level, &[
        "level", "loglevel", "severity", "lvl", "levelname", "levelstr", "leveltext",
        "severitytext", "severityname", "severitylevel", "errorseverity", "loglvl", "lv", "sev",
        "loglevelname", "leveldisplayname", "syslogseveritytext", "lev", "levelno", "levelvalue",
        "severitynumber", "syslogseverity",
    ]),
    (FieldRole::Message, &[
        "msg", "message", "shortmessage", "renderedmessage", "formattedmessage", "logmessage",
        "textpayload", "messagetemplate", "mt", "fullmessage", "mesg",
    ]),
];

/// Keys that other data has too. After an `@`, they are a logger's.
const VAGUE_KEYS: [(FieldRole, &[&str]); 2] = [
    (FieldRole::Level, &["l", "s", "priority", "pri", "at"]),
    (FieldRole::Message, &["m", "log", "event", "body", "text", "line", "data", "txt"]),
];

/// No such key is longer, without its punctuation.
const MAX_KEY_BYTES: usize = 18;

/// A key that suggests a role, in any case and with any of `@`, `_`, `-` and `.` in it.
#[derive(Clone, Copy, Debug)]
pub struct LikelyKey {
    pub role: FieldRole,
    /// Of two keys for a role, the one with the lower rank is taken.
    pub rank: usize,
    /// Whether no other key for the role is to be preferred.
    pub is_usual: bool,
    /// Whether other data often has such a key too.
    pub is_vague: bool,
}

impl LikelyKey {
    pub fn new(key: &str) -> Option<LikelyKey> {
        if let Some(role) = FieldRole::from_key(key) {
            return Some(LikelyKey { role, rank: 0, is_usual: true, is_vague: false });
        }
        let mut plain = [0; MAX_KEY_BYTES];
        let letters = key.bytes().filter(|byte| !matches!(byte, b'@' | b'_' | b'-' | b'.'));
        for (index, byte) in letters.enumerate() {
            *plain.get_mut(index)? = byte.to_ascii_lowercase();
        }
        let (role, index, is_vague) = *KEYS.get(&plain)?;
        let is_vague = is_vague && !key.starts_with('@');
        Some(LikelyKey { role, rank: index + 1, is_usual: false, is_vague })
    }

    /// Whether it is a key for a level, and not a vague one.
    #[inline]
    pub fn is_level(key: &str) -> bool {
        LikelyKey::may_be_level(key)
            && LikelyKey::new(key).is_some_and(|key| key.role == FieldRole::Level && !key.is_vague)
    }

    /// A quick test of how a key starts, which [`LikelyKey::is_level`] needs it to pass.
    #[inline]
    pub fn may_be_level(key: &str) -> bool {
        match key.as_bytes() {
            [b'l' | b'L', second, ..] => matches!(second | 0x20, b'e' | b'o' | b'v'),
            [b's' | b'S', b'e' | b'E', third, ..] => third | 0x20 == b'v',
            [b'@' | b'_', ..] => true,
            _ => false,
        }
    }
}

/// Both tables by key, padded with zeroes: its role, its index and whether it is vague.
static KEYS: LazyLock<FxHashMap<[u8; MAX_KEY_BYTES], (FieldRole, usize, bool)>> =
    LazyLock::new(|| {
        let mut keys = FxHashMap::default();
        for (table, is_vague) in [(&LIKELY_KEYS[..], false), (&VAGUE_KEYS[..], true)] {
            for &(role, names) in table {
                for (index, name) in names.iter().enumerate() {
                    let mut padded = [0; MAX_KEY_BYTES];
                    padded[..name.len()].copy_from_slice(name.as_bytes());
                    keys.insert(padded, (role, index, is_vague));
                }
            }
        }
        keys
    });

/// The keys that the user has named for the roles, with `--log-keys`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LogKeys([Option<String>; 3]);

impl LogKeys {
    pub const NONE: LogKeys = LogKeys([None, None, None]);

    #[inline]
    pub fn get(&self, role: FieldRole) -> Option<&str> {
        self.0[role as usize].as_deref()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Option::is_none)
    }
}

/// Parses `time=KEY,level=KEY,msg=KEY`, in which any part may be left out.
impl FromStr for LogKeys {
    type Err = String;

    fn from_str(text: &str) -> Result<LogKeys, String> {
        let mut keys = LogKeys::NONE;
        for part in text.split(',') {
            let (name, key) = part.split_once('=').unwrap_or((part, ""));
            match FieldRole::from_alias(name.trim()) {
                Some(role) if !key.trim().is_empty() => {
                    keys.0[role as usize] = Some(key.trim().into())
                }
                _ => return Err(format!("expected time=KEY, level=KEY or msg=KEY, not {part:?}")),
            }
        }
        Ok(keys)
    }
}
