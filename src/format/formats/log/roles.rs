//! Which fields of a JSON record are its time, its level and its message.

use super::object::{JsonObject, Member, MemberKind};
use crate::format::model::chunk;
use crate::format::record::level::Level;
use crate::format::record::role::{FieldRole, LikelyKey, LogKeys};
use crate::format::record::time::{Calendar, Time, TimeOfDay};

/// What a key one level down ranks below one at the top.
const NESTED_RANK: usize = 1000;
/// What a vague key, and a level that is a number, rank below the others.
const VAGUE_RANK: usize = 2 * NESTED_RANK;

/// The keys that show a record to be an access log's.
const REQUEST_KEYS: [&str; 5] = ["request", "method", "request_method", "request_uri", "uri"];

/// For each role, the index of a field.
#[derive(Clone, Copy, Default)]
pub struct Roles {
    /// The field with one of the usual keys. A program's own fields may have such keys too, so this
    /// is the first, unless it is no time or pino's `msg` ends the record.
    usual: [Option<u32>; 3],
    /// The same, unless another field suits the role better.
    best: [Option<u32>; 3],
}

impl Roles {
    #[inline]
    pub fn new(record: &JsonObject, keys: &LogKeys) -> Roles {
        let mut roles = Roles::default();
        let mut may_have_other_level = false;
        for (index, field) in record.children(None) {
            let role = match field.kind {
                MemberKind::Object => None,
                _ => FieldRole::from_key(field.key.raw),
            };
            let replaces = |role, earlier: usize| match role {
                FieldRole::Time => Time::parse(record.fields[earlier].value.raw).is_none(),
                FieldRole::Level => false,
                FieldRole::Message => field.key.raw == "msg" && field.end == record.fields.len(),
            };
            match role {
                Some(role) if roles.usual(role).is_none_or(|earlier| replaces(role, earlier)) => {
                    roles.usual[role as usize] = Some(index as u32);
                }
                _ => may_have_other_level |= LikelyKey::is_level(field.key.raw),
            }
        }
        roles.best = roles.usual;
        let value = |role| roles.usual(role).map(|index| record.fields[index].value.raw);
        let is_settled = [
            value(FieldRole::Time).is_some_and(resembles_a_time),
            value(FieldRole::Level).is_some_and(|level| {
                !may_have_other_level || Level::from_name(level.as_bytes()).is_some()
            }),
            value(FieldRole::Message).is_some(),
        ];
        if is_settled != [true; 3] {
            roles.guess(record, is_settled);
        }
        if !keys.is_empty() {
            for role in FieldRole::ALL {
                if let Some(index) = keys.get(role).and_then(|path| record.find(path)) {
                    roles.usual[role as usize] = Some(index as u32);
                    roles.best[role as usize] = Some(index as u32);
                }
            }
        }
        roles
    }

    /// Looks among the likely keys, at the top and one level down, for the roles that are not settled.
    fn guess(&mut self, record: &JsonObject, is_settled: [bool; 3]) {
        let mut best: [Option<(usize, usize, LikelyKey)>; 3] = [None; 3];
        for (index, field) in record.fields.iter().enumerate() {
            let parent = field.parent.map(|parent| &record.fields[parent]);
            if parent.is_some_and(|parent| parent.parent.is_some()) {
                continue;
            }
            let Some(key) = LikelyKey::new(field.key.raw) else { continue };
            let is_nested = parent.is_some();
            if is_settled[key.role as usize] || is_nested && key.is_vague {
                continue;
            }
            let penalty = match key.role {
                FieldRole::Time => {
                    let time = time_at(record, index, &Calendar::default());
                    time.filter(|time| time.span <= Time::MINUTE).map(|_| 0)
                }
                FieldRole::Level => level_penalty(record, index, key),
                FieldRole::Message if field.kind == MemberKind::String => Some(0),
                // log4js has the arguments of the call.
                FieldRole::Message => {
                    (field.key.raw == "data" && field.value.raw.starts_with("[\"")).then_some(0)
                }
            };
            let Some(penalty) = penalty else { continue };
            let place =
                if key.is_vague { VAGUE_RANK } else { usize::from(is_nested) * NESTED_RANK };
            let rank = key.rank + penalty + place;
            if best[key.role as usize].is_none_or(|(known, ..)| rank < known) {
                best[key.role as usize] = Some((rank, index, key));
            }
        }
        let [time, level, message] = best;
        let is_clock = |at: usize| TimeOfDay::parse(record.fields[at].value.raw).is_some();
        if let Some((_, index, _)) = time
            && !self.usual(FieldRole::Time).is_some_and(is_clock)
        {
            self.best[FieldRole::Time as usize] = Some(index as u32);
        }
        // Data of any kind has keys such as `text` and `priority`, so those need support.
        let has_time = self.field(FieldRole::Time).is_some();
        if let Some((_, index, key)) = level
            && (!key.is_vague || has_time && self.usual(FieldRole::Level).is_none())
        {
            self.best[FieldRole::Level as usize] = Some(index as u32);
        }
        if let Some((rank, index, _)) = message {
            let is_container_log = has_time && record.fields[index].key.raw == "log";
            let is_supported = self.has_level(record) || has_time && rank < VAGUE_RANK;
            if rank < NESTED_RANK || is_supported || is_container_log {
                self.best[FieldRole::Message as usize] = Some(index as u32);
            }
        }
    }

    /// The field that a role's name stands for as it is written, if the record has such a key.
    #[inline]
    pub fn usual(self, role: FieldRole) -> Option<usize> {
        self.usual[role as usize].map(|index| index as usize)
    }

    #[inline]
    pub fn field(self, role: FieldRole) -> Option<usize> {
        self.best[role as usize].map(|index| index as usize)
    }

    #[inline]
    pub fn time(self, record: &JsonObject, calendar: &Calendar) -> Option<Time> {
        time_at(record, self.field(FieldRole::Time)?, calendar)
    }

    #[inline]
    pub fn level(self, record: &JsonObject) -> Option<Level> {
        if let Some(index) = self.field(FieldRole::Level) {
            return level_at(record, index);
        }
        // Serilog's compact format leaves out the commonest level.
        let is_serilog = record.fields[self.field(FieldRole::Time)?].key.raw == "@t";
        if is_serilog { Level::from_name(b"INFO") } else { None }
    }

    /// For a record with a time and no level: the level that its `status` or `type` names, or that
    /// of a request's status.
    pub fn implied_level(self, record: &JsonObject) -> Option<Level> {
        if self.field(FieldRole::Time).is_none() || self.field(FieldRole::Level).is_some() {
            return None;
        }
        let fields = || record.children(None).map(|(_, field)| field);
        fields().find_map(|field| {
            let (key, value) = (field.key.raw, field.value.raw);
            if let ("status" | "status_code" | "statusCode", Ok(status @ 100..600)) =
                (key, value.parse())
            {
                let is_request = fields().any(|it| REQUEST_KEYS.contains(&it.key.raw));
                return is_request.then(|| Level::from_http_status(status));
            }
            let names_a_level =
                matches!(key, "status" | "type") && self.field(FieldRole::Message).is_some();
            if names_a_level { Level::from_name(value.as_bytes()) } else { None }
        })
    }

    /// Whether it has a level that no other kind of data is likely to have.
    pub fn has_level(self, record: &JsonObject) -> bool {
        let Some(index) = self.field(FieldRole::Level) else { return false };
        let field = &record.fields[index];
        let is_word = field.kind == MemberKind::String && !field.value.is_escaped;
        let is_sure = |level: Level| level.name.is_some() || is_word && level.rank > 9;
        let has_time = self.field(FieldRole::Time).is_some();
        Level::parse(field.value.raw).is_some_and(is_sure)
            || self.level(record).is_some()
                && (field.kind == MemberKind::Object
                    || has_time && self.usual(FieldRole::Level).is_none())
    }
}

/// A quick test that spares parsing the time of every record.
#[inline]
pub fn resembles_a_time(text: &str) -> bool {
    matches!(
        text.as_bytes(),
        [b'1' | b'2', b'0'..=b'9', b'0'..=b'9', b'0'..=b'9', _, _, _, _, _, ..]
    )
}

/// Reads a time, which may be an object such as `{"seconds":1773480485,"nanos":120000000}`.
#[inline]
fn time_at(record: &JsonObject, index: usize, calendar: &Calendar) -> Option<Time> {
    let parse = |field: &Member| Time::parse_in(&field.value.decoded(), calendar);
    if record.fields[index].kind != MemberKind::Object {
        return parse(&record.fields[index]);
    }
    let is_fraction = |field: &Member| field.key.raw.starts_with("nano");
    let parts = || record.children(Some(index)).map(|(_, field)| field);
    let time = parts().filter(|field| !is_fraction(field)).find_map(parse)?;
    let fraction =
        parts().find(|field| is_fraction(field)).and_then(|it| it.value.raw.parse().ok());
    Some(fraction.map_or(time, |nanoseconds| time.with_nanoseconds(nanoseconds)))
}

/// Reads a level, which may be an object such as `{"name":"DEBUG","no":10}`.
#[inline]
fn level_at(record: &JsonObject, index: usize) -> Option<Level> {
    let Member { key, value, kind, .. } = record.fields[index];
    match (kind, key.raw) {
        (MemberKind::Object, _) => record
            .children(Some(index))
            .find_map(|(_, it)| Level::from_name(it.value.raw.as_bytes())),
        // Python's numbers are pino's less ten.
        (_, "levelno") => {
            Level::parse(&(u32::from(value.raw.parse::<u8>().ok()?) + 10).to_string())
        }
        (_, "severityNumber" | "SeverityNumber" | "severity_number") => {
            Level::from_open_telemetry(value.raw.parse().ok()?)
        }
        // Application Insights counts up from verbose, where syslog counts down.
        (_, "severityLevel" | "SeverityLevel") if matches!(value.raw.as_bytes(), [b'0'..=b'4']) => {
            Level::parse(&(value.raw.parse::<u8>().ok()? * 10 + 20).to_string())
        }
        _ => Level::parse_logged(value.raw),
    }
}

/// What a field ranks below a level's name. `None` if it is no level.
fn level_penalty(record: &JsonObject, index: usize, key: LikelyKey) -> Option<usize> {
    let field = &record.fields[index];
    level_at(record, index)?;
    let is_number = field.value.raw.starts_with(|c: char| c.is_ascii_digit() || c == '-');
    if !is_number && field.value.raw.len() > 2 {
        return Some(0);
    }
    // A letter is MongoDB's, and `PRIORITY` the journal's.
    let is_known = if is_number { !key.is_vague || field.key.raw == "PRIORITY" } else { true };
    // One level down, a number named `level` is more likely a user's or a game's.
    let is_in_log = |parent: usize| {
        record.fields[parent].key.raw == "log"
            || field.key.raw.starts_with("log")
            || record.children(Some(parent)).any(|(_, sibling)| sibling.key.raw == "msg")
    };
    (is_known && field.parent.is_none_or(is_in_log)).then_some(NESTED_RANK / 2)
}

/// Whether the start of an object, which is cut off, has a key that a logger would write.
pub fn starts_with_a_role(start: &[u8]) -> bool {
    let text = chunk::decode(start);
    let mut object = JsonObject::default();
    object.read(&text);
    let is_logged = |field: &Member| LikelyKey::new(field.key.raw).is_some_and(|key| !key.is_vague);
    text.starts_with("{\"log\":")
        || text.starts_with("{\"msg\":")
        || text.starts_with("{\"message\":")
        || object.children(None).any(|(_, field)| is_logged(field))
}

/// The time, level and message that start a record's row.
/// A field that is not what its key promises is left with the rest.
#[derive(Default)]
pub struct Headline<'a> {
    pub time: Option<Time>,
    /// The level's label. Its rank is `None` where only the message beside it shows that it is one.
    pub level: Option<(&'a str, Option<Level>)>,
    /// For each role, the field that is shown here.
    fields: [Option<usize>; 3],
}

impl<'a> Headline<'a> {
    #[inline]
    pub fn new(record: &JsonObject<'a>, roles: Roles, calendar: &Calendar) -> Headline<'a> {
        let is_string = |&index: &usize| record.fields[index].kind == MemberKind::String;
        let message = roles.field(FieldRole::Message).filter(is_string);
        if message.is_none() && !roles.has_level(record) {
            return Headline::default();
        }
        let rank = roles.level(record);
        let written = roles.field(FieldRole::Level).map(|index| &record.fields[index]);
        let is_label = |field: &&Member| {
            rank.is_some() || field.kind == MemberKind::String && !field.value.is_escaped
        };
        let label = rank.and_then(|it| it.name).or(written.filter(is_label).map(|it| it.value.raw));
        let time = roles.time(record, calendar);
        let fields = [
            time.and(roles.field(FieldRole::Time)),
            label.and(roles.field(FieldRole::Level)),
            message,
        ];
        Headline { time, level: label.map(|label| (label, rank)), fields }
    }

    pub fn has_level(&self) -> bool {
        self.level.is_some_and(|(_, level)| level.is_some())
    }

    #[inline]
    pub fn field(&self, role: FieldRole) -> Option<usize> {
        self.fields[role as usize]
    }

    #[inline]
    pub fn has(&self, index: usize) -> bool {
        self.fields.contains(&Some(index))
    }
}
