//! Counts of a document's records: how many there are, how many are shown, and which values a field
//! has among those.
//!
//! A [`Counter`] makes a [`Tally`] of each chunk. Tallies add up, so chunks are counted on all
//! cores, and a source that grows is counted only from its last chunk on. A [`Report`] is the sum,
//! sorted and binned.

pub mod audit;
mod chart;
pub mod live;
mod numbers;
pub mod printer;
pub mod report;
#[cfg(test)]
mod tests;
mod timeline;
mod values;

use std::ops::ControlFlow;

use super::Filter;
use super::filter::records::PatternCheck;
use crate::format::{Chunk, Entry, EntryKind, Field, Grouping, Parser, ValueType};
use crate::text::counts::{counted, with_commas};
use audit::Audit;
use numbers::Numbers;
use timeline::Timeline;
use values::ValueCounts;

/// How much a count finds out about its field.
#[derive(Clone, Copy, PartialEq)]
pub enum Detail {
    /// How often each value occurs.
    Counts,
    /// Also when, and how numbers and dates are spread.
    Chart,
}

/// The field whose values are counted.
struct Subject {
    name: String,
    field: Field<()>,
    grouping: Grouping,
    detail: Detail,
    /// Whether it is `time`, which has a histogram in place of values.
    is_time: bool,
}

/// What is known of some chunks.
#[derive(Clone, Default)]
pub struct Tally {
    records: u64,
    /// The records that the conditions and the filter let through.
    shown: u64,
    /// The records that are too long to have their fields read.
    too_long: u64,
    /// The shown records that lack the field.
    missing: u64,
    values: ValueCounts,
    timeline: Timeline,
    /// Whether there were too many values to keep. Those that were dropped are in `numbers`.
    has_overflowed: bool,
    numbers: Numbers,
}

impl Tally {
    /// Whether it is time to add it to the total, which is held to the limits.
    fn is_large(&self) -> bool {
        self.values.is_large() || self.timeline.is_large()
    }
}

/// Counts the chunks of one document, by the query of its parser.
pub struct Counter {
    parser: Parser,
    filter: Option<Filter>,
    subject: Option<Subject>,
}

impl Counter {
    /// The error says why the document cannot have the query's counted field.
    pub fn new(parser: &Parser, filter: Option<&Filter>, detail: Detail) -> Result<Self, String> {
        let mut subject = None;
        if let Some(name) = &parser.options.query.counted {
            let field = parser.field(name)?;
            subject = Some(Subject {
                name: name.clone(),
                field,
                grouping: Grouping::for_field(name, &field),
                detail,
                is_time: field.value_type == ValueType::Time && name.eq_ignore_ascii_case("time"),
            });
        }
        let filter = filter.filter(|filter| !filter.is_by_record()).cloned();
        Ok(Counter { parser: parser.clone(), filter, subject })
    }

    fn count(&self, chunk: &Chunk) -> Tally {
        self.count_onto(Tally::default(), chunk)
    }

    fn count_onto(&self, mut tally: Tally, chunk: &Chunk) -> Tally {
        let mut patterns =
            self.filter.as_ref().map(|filter| PatternCheck::new(filter, &self.parser, chunk));
        let names = self.parser.options.query.counted.as_slice();
        let needs_order = patterns.is_some();
        let visit = |entry: &Entry| {
            tally.too_long += u64::from(entry.kind == EntryKind::TooLong);
            tally.records += u64::from(entry.kind == EntryKind::Record);
            if entry.matches() && patterns.as_mut().is_none_or(|check| check.passes(entry)) {
                tally.shown += 1;
                if let Some(subject) = &self.subject {
                    subject.count(entry, chunk.start.offset, &mut tally);
                }
            }
            ControlFlow::Continue(())
        };
        if needs_order {
            self.parser.walk_records(chunk, names, visit);
        } else {
            self.parser.walk_records_unordered(chunk, names, visit);
        }
        tally
    }

    fn add(&self, total: &mut Tally, part: Tally) {
        total.records += part.records;
        total.shown += part.shown;
        total.too_long += part.too_long;
        total.missing += part.missing;
        total.values.merge(part.values);
        total.timeline.merge(part.timeline);
        if let Some(subject) = &self.subject
            && total.values.is_over_limit()
        {
            total.has_overflowed = true;
            let values = std::mem::take(&mut total.values);
            subject.add_numbers(&values, &mut total.numbers);
        }
    }

    /// Checks that `total` has all its values, or else a histogram to show for them.
    fn check_limit(&self, total: &Tally) -> Result<(), String> {
        let Some(subject) = &self.subject else { return Ok(()) };
        let has_histogram = total.numbers.are_most() || !total.timeline.is_empty();
        if !total.has_overflowed || subject.detail == Detail::Chart && has_histogram {
            return Ok(());
        }
        Err(format!(
            "cannot count {:?}: the limit is {} different values, of {} MiB in all; use a condition to count fewer records",
            subject.name,
            with_commas(values::MAX_VALUES as u64),
            values::MAX_VALUE_BYTES >> 20
        ))
    }

    /// What the user must know to trust `total`.
    fn warnings(&self, audit: &Audit, total: &Tally) -> Vec<String> {
        let mut warnings = audit.warnings(&self.parser.options.query);
        if self.subject.is_some() && total.too_long > 0 {
            warnings
                .push(format!("left out {} too long to read", counted(total.too_long, "record")));
        }
        warnings
    }
}

impl Subject {
    #[inline]
    fn count(&self, entry: &Entry, chunk_offset: u64, tally: &mut Tally) {
        let is_chart = self.detail == Detail::Chart;
        if (self.is_time || is_chart && self.field.value_type == ValueType::Time)
            && let Some(time) = entry.value_as_time(0)
        {
            let level = if is_chart { entry.level() } else { None };
            tally.timeline.add(time, level, chunk_offset + entry.range.start as u64);
            if self.is_time {
                return;
            }
        }
        let Some(key) = entry.group(0, self.grouping) else {
            tally.missing += 1;
            return;
        };
        let message = if self.grouping == Grouping::Message { entry.value(0) } else { None };
        let time = if is_chart { entry.time() } else { None };
        tally.values.add(&key, message.as_deref().map(Grouping::first_line), time);
    }

    fn add_numbers(&self, values: &ValueCounts, numbers: &mut Numbers) {
        if self.detail == Detail::Chart && self.grouping == Grouping::Exact {
            for (text, value) in values.iter() {
                numbers.add(self.field.read(text), value.count);
            }
        }
    }
}
