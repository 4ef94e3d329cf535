//! Finds out whether a query can mean anything for a document, so that an empty answer is never
//! taken for "there is none" when a field is misspelt or holds another kind of value.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::format::{Chunk, Entry, EntryKind, Fit, Parser, RecordQuery};
use crate::panics::lock;
use crate::text::visible::one_line;

/// No more field names are kept to suggest from.
const MAX_NAMES: usize = 10_000;
const MAX_NAME_BYTES: usize = 200;
const MAX_NEAREST: usize = 3;
/// With no name near, this many are listed.
const MAX_LISTED: usize = 12;
const MAX_EXAMPLE_CHARS: usize = 40;

/// The best that has been seen of one field of the query.
#[derive(Clone, Default)]
struct Sighting {
    fit: Fit,
    /// The earliest value that is not empty, with its offset.
    example: Option<(u64, String)>,
}

/// What some chunks have shown.
#[derive(Default)]
struct Evidence {
    /// For each condition, and then for the counted field.
    sightings: Vec<Sighting>,
    names: BTreeSet<String>,
    has_records: bool,
    has_header: bool,
    has_text: bool,
}

impl Evidence {
    fn is_conclusive(&self) -> bool {
        // A sort names no field, so it has no sightings.
        self.has_records && self.sightings.iter().all(|sighting| sighting.fit == Fit::Comparable)
    }

    fn add_record(&mut self, entry: &Entry, offset: u64, conditions: usize) {
        self.has_records = true;
        for (index, sighting) in self.sightings.iter_mut().enumerate() {
            if sighting.fit == Fit::Comparable {
                continue;
            }
            let Some(value) = entry.value(index) else { continue };
            let fit = if index < conditions { entry.fit(index) } else { Fit::Comparable };
            sighting.fit = sighting.fit.max(fit);
            if !value.is_empty() && sighting.example.as_ref().is_none_or(|(at, _)| offset < *at) {
                sighting.example = Some((offset, value.chars().take(MAX_EXAMPLE_CHARS).collect()));
            }
        }
        if self.sightings.iter().any(|sighting| sighting.fit == Fit::Missing) {
            entry.for_each_field(|name, _| {
                if name.len() <= MAX_NAME_BYTES && !self.names.contains(name) {
                    self.names.insert(name.into());
                }
            });
        }
    }

    fn merge(&mut self, other: Evidence) {
        self.sightings.resize_with(other.sightings.len(), Sighting::default);
        for (own, other) in self.sightings.iter_mut().zip(other.sightings) {
            own.fit = own.fit.max(other.fit);
            own.example = own.example.take().into_iter().chain(other.example).min();
        }
        let room = MAX_NAMES.saturating_sub(self.names.len());
        self.names.extend(other.names.into_iter().take(room));
        self.has_records |= other.has_records;
        self.has_header |= other.has_header;
        self.has_text |= other.has_text;
    }
}

/// The evidence on one query. Any thread may add to it, in any order. It costs nothing more once
/// each field has had a value that suits its condition, which is usually in the first record.
#[derive(Default)]
pub struct Audit {
    evidence: Mutex<Evidence>,
    is_conclusive: AtomicBool,
}

fn field_names(query: &RecordQuery) -> Vec<String> {
    let names = query.conditions.iter().map(|condition| &condition.field).chain(&query.counted);
    names.cloned().collect()
}

impl Audit {
    pub fn observe(&self, parser: &Parser, chunk: &Chunk) {
        let query = &parser.options.query;
        if self.is_conclusive.load(Ordering::Relaxed) || !query.needs_records() {
            return;
        }
        let names = field_names(query);
        let mut sightings = lock(&self.evidence).sightings.clone();
        sightings.resize_with(names.len(), Sighting::default);
        let mut found = Evidence { sightings, ..Evidence::default() };
        parser.walk_records(chunk, &names, |entry| {
            match entry.kind {
                EntryKind::Record => {
                    let offset = chunk.start.offset + entry.range.start as u64;
                    found.add_record(entry, offset, query.conditions.len());
                }
                EntryKind::Header => found.has_header = true,
                _ => found.has_text |= !chunk.bytes[entry.range.clone()].trim_ascii().is_empty(),
            }
            if found.is_conclusive() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        let mut evidence = lock(&self.evidence);
        evidence.merge(found);
        self.is_conclusive.store(evidence.is_conclusive(), Ordering::Relaxed);
    }

    /// What is wrong with `query`, to judge by the chunks so far.
    pub fn warnings(&self, query: &RecordQuery) -> Vec<String> {
        let evidence = lock(&self.evidence);
        if !evidence.has_records {
            let is_wrong = evidence.has_text && !evidence.has_header;
            return Vec::from_iter(is_wrong.then(|| "no line could be read as a record".into()));
        }
        let mut warnings = Vec::new();
        for (index, (name, sighting)) in
            field_names(query).iter().zip(&evidence.sightings).enumerate()
        {
            let operand = query.conditions.get(index).map_or("", |condition| condition.operand());
            let warning = match (sighting.fit, &sighting.example) {
                (Fit::Comparable, _) => continue,
                (Fit::Missing, _) => {
                    format!("no record has a field {name:?}{}", suggestion(name, &evidence.names))
                }
                (_, None) => format!("every value of {name:?} is empty"),
                (Fit::Incomparable, Some((_, example))) => format!(
                    "no value of {name:?} can be compared with {operand:?}; the first is {example:?}"
                ),
                (Fit::OnlyAsText, Some((_, example))) => format!(
                    "{operand:?} is only text, so values of {name:?} such as {example:?} were ordered as text"
                ),
            };
            let warning = one_line(&warning).into_owned();
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        warnings
    }
}

/// The end of a message about a field that is not among `names`.
fn suggestion(name: &str, names: &BTreeSet<String>) -> String {
    let nearest = nearest(name, names);
    if !nearest.is_empty() {
        return format!("; did you mean {}?", nearest.join(" or "));
    }
    let listed: Vec<&str> = names.iter().take(MAX_LISTED).map(String::as_str).collect();
    let more = if names.len() > MAX_LISTED { ", …" } else { "" };
    format!("; the fields are {}{more}", listed.join(", "))
}

/// The names that are a typo away from `name` or hold it, the nearest first. Case, separators and
/// the objects that a field is in count for nothing.
fn nearest<'a>(name: &str, names: &'a BTreeSet<String>) -> Vec<&'a str> {
    let letters = |name: &str| name.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    let wanted = letters(name);
    let tolerance = wanted.chars().count().div_ceil(4);
    let mut scored = Vec::new();
    for known in names {
        let whole = letters(known);
        let last = letters(known.rsplit('.').next().unwrap_or(known));
        let distance =
            strsim::osa_distance(&wanted, &whole).min(strsim::osa_distance(&wanted, &last));
        let holds = |long: &str, short: &str| short.len() > 2 && long.contains(short);
        if distance <= tolerance && distance < wanted.len()
            || holds(&whole, &wanted)
            || holds(&wanted, &last)
        {
            scored.push((distance, known.as_str()));
        }
    }
    scored.sort_unstable();
    scored.into_iter().take(MAX_NEAREST).map(|(_, name)| name).collect()
}
