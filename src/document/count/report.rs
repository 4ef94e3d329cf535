//! The result of a count: its rows, and what choosing one of them does.

use std::io::{self, Write};
use std::sync::Arc;

use super::numbers::NumberBin;
use super::timeline::{Bucket, TimeHistogram};
use super::values::{TimeSpan, ValueCount};
use super::{Counter, Tally};
use crate::format::{Condition, Grouping, Value};
use crate::text::counts::counted;
use crate::text::visible::one_line;

/// With no more different numbers or dates than this, their list is their histogram.
const MAX_UNBINNED: usize = 20;
const MAX_NUMBER_BINS: usize = 20;

/// What choosing a row does.
pub enum Choice {
    /// Show only the records for which these hold too.
    Narrow(Vec<Condition>),
    /// Go to this offset in the source.
    GoTo(u64),
}

/// A row of a report.
#[derive(Clone, Copy)]
pub(super) enum Row<'a> {
    TimeHeading,
    Time(&'a str, Bucket),
    RangeHeading,
    Range(&'a NumberBin),
    Blank,
    ValueHeading,
    Value(&'a str, &'a ValueCount),
    /// The records that lack the field.
    Missing,
}

/// A field's values among the records that are shown: a histogram if it has one, then the values.
pub struct Report {
    pub(super) name: String,
    grouping: Grouping,
    /// The lines above the rows.
    pub(super) summary: Vec<String>,
    pub(super) timeline: Option<TimeHistogram>,
    pub(super) ranges: Vec<NumberBin>,
    pub(super) values: Vec<(Arc<str>, ValueCount)>,
    pub(super) missing: u64,
    /// The span of all the values' times.
    pub(super) times: Option<TimeSpan>,
}

impl Counter {
    /// Sorts and bins `total`, with at most `max_bars` bars in a histogram. `None` if no field is
    /// counted.
    pub(super) fn report(
        &self,
        mut total: Tally,
        max_bars: usize,
    ) -> Option<Result<Report, String>> {
        let subject = self.subject.as_ref()?;
        let name = one_line(&subject.name);
        if let Err(error) = self.check_limit(&total) {
            return Some(Err(error));
        }
        subject.add_numbers(&total.values, &mut total.numbers);
        let is_binned = total.has_overflowed || total.values.len() > MAX_UNBINNED;
        let mut timeline = None;
        if subject.is_time || is_binned {
            timeline = total.timeline.histogram(max_bars);
        }
        let records = counted(total.shown, "record");
        let unit = if subject.grouping == Grouping::Message { "pattern" } else { "value" };
        let mut summary = vec![match &timeline {
            Some(timeline) if subject.is_time => format!("{name}: {records}, by {}", timeline.step),
            _ if total.has_overflowed => format!("{name}: {records}, too many values to list"),
            _ => format!("{name}: {} in {records}", counted(total.values.len() as u64, unit)),
        }];
        let mut ranges = Vec::new();
        if total.numbers.are_most() && timeline.is_none() {
            summary.extend(total.numbers.summary());
            if is_binned {
                ranges = total.numbers.histogram(max_bars.min(MAX_NUMBER_BINS));
            }
        }
        let mut values = if total.has_overflowed { Vec::new() } else { total.values.into_sorted() };
        if total.numbers.are_most() && !is_binned {
            // Numbers that are equally frequent are easier to read by size than as text.
            let size = |text: &str| match subject.field.read(text) {
                Value::Number(number) => number.to_float(),
                _ => f64::INFINITY,
            };
            values.sort_by(|(a, one), (b, other)| {
                other.count.cmp(&one.count).then(size(a).total_cmp(&size(b)))
            });
        }
        Some(Ok(Report {
            name: subject.name.clone(),
            grouping: subject.grouping,
            summary,
            timeline,
            ranges,
            times: values.iter().map(|(_, value)| value.times).fold(None, TimeSpan::union),
            values,
            missing: total.missing,
        }))
    }
}

impl Report {
    fn time_bars(&self) -> &[(String, Bucket)] {
        self.timeline.as_ref().map_or(&[], |timeline| &timeline.bars)
    }

    /// How many rows the histogram takes with its heading, and how many the values take with theirs.
    fn section_lens(&self) -> (usize, usize) {
        let with_heading = |len: usize| if len == 0 { 0 } else { len + 1 };
        let histogram = with_heading(self.time_bars().len() + self.ranges.len());
        let values = with_heading(self.values.len() + usize::from(self.missing > 0));
        (histogram + usize::from(histogram > 0 && values > 0), values)
    }

    pub fn row_count(&self) -> usize {
        let (histogram, values) = self.section_lens();
        histogram + values
    }

    pub(super) fn row(&self, index: usize) -> Option<Row<'_>> {
        let (histogram, values) = self.section_lens();
        if index >= histogram + values {
            return None;
        }
        Some(match index.checked_sub(histogram) {
            Some(0) => Row::ValueHeading,
            Some(index) => match self.values.get(index - 1) {
                Some((key, value)) => Row::Value(key, value),
                None => Row::Missing,
            },
            None if index == 0 && self.ranges.is_empty() => Row::TimeHeading,
            None if index == 0 => Row::RangeHeading,
            None => match self.time_bars().get(index - 1) {
                Some((label, bucket)) => Row::Time(label, *bucket),
                None => self.ranges.get(index - 1).map_or(Row::Blank, Row::Range),
            },
        })
    }

    /// Whether any record has the field.
    pub fn has_values(&self) -> bool {
        self.section_lens().0 > 0 || !self.values.is_empty()
    }

    /// The number of a row among those that can be selected, from 1, and how many those are.
    pub fn position(&self, index: usize) -> (usize, usize) {
        let (histogram, values) = self.section_lens();
        let bars = self.time_bars().len() + self.ranges.len();
        let number = if index < histogram { index } else { bars + index - histogram };
        (number, bars + values.saturating_sub(1))
    }

    /// Whether the row has a count, unlike a heading.
    pub fn is_selectable(&self, index: usize) -> bool {
        matches!(
            self.row(index),
            Some(Row::Time(..) | Row::Range(_) | Row::Value(..) | Row::Missing)
        )
    }

    /// The row that counts the same as row `index` of an `earlier` report.
    pub fn find(&self, earlier: &Report, index: usize) -> Option<usize> {
        let wanted = earlier.row(index)?;
        (0..self.row_count()).find(|&index| match (self.row(index), wanted) {
            (Some(Row::Time(own, _)), Row::Time(other, _))
            | (Some(Row::Value(own, _)), Row::Value(other, _)) => own == other,
            (Some(Row::Range(own)), Row::Range(other)) => own.from == other.from,
            (Some(Row::Missing), Row::Missing) => true,
            _ => false,
        })
    }

    pub fn choice(&self, index: usize) -> Option<Choice> {
        let conditions = match self.row(index)? {
            Row::Time(..) => {
                // A time that has no records leads to the next that has.
                let (_, bucket) =
                    self.time_bars()[index - 1..].iter().find(|(_, b)| b.count > 0)?;
                return Some(Choice::GoTo(bucket.offset));
            }
            Row::Range(bin) => Condition::in_range(&self.name, &bin.from, &bin.until).into(),
            Row::Value(key, value) => {
                let label = one_line(value.pattern.as_deref().unwrap_or(key));
                vec![Condition::in_group(&self.name, self.grouping, key, &label)]
            }
            Row::Missing => vec![Condition::missing(&self.name)],
            _ => return None,
        };
        Some(Choice::Narrow(conditions))
    }

    /// Writes `COUNT<tab>VALUE` lines, the most frequent first.
    pub(super) fn write_counts(&self, out: &mut dyn Write) -> io::Result<()> {
        let times = self.time_bars().iter().map(|(label, bucket)| (bucket.count, label.as_str()));
        let values =
            self.values.iter().map(|(key, v)| (v.count, &**v.pattern.as_ref().unwrap_or(key)));
        let mut lines: Vec<_> = times.chain(values).filter(|&(count, _)| count > 0).collect();
        lines.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
        lines.iter().try_for_each(|(count, value)| writeln!(out, "{count}\t{}", one_line(value)))
    }
}
