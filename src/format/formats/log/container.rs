//! Docker's log files, in which each line that a program printed is the `log` of a JSON record.

use super::object::{JsonObject, Text};
use super::roles::Roles;
use super::text::layout::{HEAD_BYTES, Layout, without_escapes};
use super::text::learn::{self, Evidence};
use crate::format::model::chunk;
use crate::format::record::role::{FieldRole, LogKeys};
use crate::text::scan;

const LINE_START: &[u8] = br#"{"log":""#;

/// The field that holds what the program printed, if the record is such a wrapper.
#[inline]
pub fn printed<'a>(record: &JsonObject<'a>, roles: Roles) -> Option<Text<'a>> {
    let field = &record.fields[roles.field(FieldRole::Message)?];
    (field.key.raw == "log").then_some(field.value)
}

/// The text without its colours.
pub fn plain(printed: Text) -> String {
    let text = printed.decoded();
    if !text.contains(r"\u001b") {
        return text.into_owned();
    }
    chunk::decode(&without_escapes(text.replace(r"\u001b", "\x1b").as_bytes())).into_owned()
}

/// The layout of the text log that the sample wraps, if it does.
pub fn learn(sample: &[u8], keys: &LogKeys) -> Option<Layout> {
    memchr::memmem::find(sample, br#""log":"#)?;
    let text = chunk::decode(sample);
    let mut record = JsonObject::default();
    let mut lines = String::new();
    for line in scan::lines(&text) {
        if record.read(line)
            && let Some(printed) = printed(&record, Roles::new(&record, keys))
        {
            lines.extend([plain(printed).trim_end(), "\n"]);
        }
    }
    let findings = learn::learn(lines.as_bytes());
    (findings.evidence > Evidence::None).then_some(findings.layout)
}

/// Whether a line of the file, or its start, holds more of the record above it.
pub fn continues(layout: &Layout, line: &[u8]) -> bool {
    let Some(rest) = line[..line.len().min(HEAD_BYTES)].strip_prefix(LINE_START) else {
        return false;
    };
    let text = plain(Text { raw: &chunk::decode(rest), is_escaped: true });
    let first_line = text.lines().next().unwrap_or_default();
    !first_line.starts_with('{') && layout.start(first_line.as_bytes()).is_none()
}
