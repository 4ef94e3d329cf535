//! How often each value of a field occurs, and when.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::format::{Grouping, Time};

/// Unit tests are not optimised, and would take minutes to reach the real limit.
pub const MAX_VALUES: usize = if cfg!(test) { 10_000 } else { 1_000_000 };
/// The most that the different values may take together.
pub const MAX_VALUE_BYTES: usize = 128 << 20;

/// The earliest and the latest of some times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeSpan {
    /// In seconds since 1970, as is `last`.
    pub first: i64,
    pub last: i64,
    /// Whether any was more than a date.
    pub has_clock: bool,
}

impl TimeSpan {
    pub fn new(time: Time) -> TimeSpan {
        let seconds = time.in_nanoseconds().div_euclid(1_000_000_000) as i64;
        TimeSpan { first: seconds, last: seconds, has_clock: time.span < 86_400_000_000_000 }
    }

    pub fn union(one: Option<TimeSpan>, other: Option<TimeSpan>) -> Option<TimeSpan> {
        let (Some(one), Some(other)) = (one, other) else { return one.or(other) };
        Some(TimeSpan {
            first: one.first.min(other.first),
            last: one.last.max(other.last),
            has_clock: one.has_clock || other.has_clock,
        })
    }
}

/// What is known of the records of one group.
#[derive(Clone, Debug)]
pub struct ValueCount {
    pub count: u64,
    pub times: Option<TimeSpan>,
    /// For messages, what all of them have in common, if that is more than the group's key.
    pub pattern: Option<Arc<str>>,
}

impl ValueCount {
    #[inline]
    fn add(&mut self, key: &str, count: u64, times: Option<TimeSpan>, pattern: Option<&str>) {
        self.count += count;
        self.times = TimeSpan::union(self.times, times);
        let Some(own) = self.pattern.as_deref() else { return };
        if Some(own) == pattern {
            return;
        }
        let common = Grouping::common_pattern(own, pattern.unwrap_or(key));
        if common != own {
            self.pattern = (common != key).then(|| common.into());
        }
    }
}

/// The groups of a field's values, by their keys.
#[derive(Clone, Default)]
pub struct ValueCounts {
    groups: FxHashMap<Arc<str>, ValueCount>,
    bytes: usize,
}

impl ValueCounts {
    #[inline]
    pub fn add(&mut self, key: &str, message: Option<&str>, time: Option<Time>) {
        let times = time.map(TimeSpan::new);
        match self.groups.get_mut(key) {
            Some(known) => known.add(key, 1, times, message),
            None => {
                let pattern = message.filter(|&message| message != key).map(Arc::from);
                self.bytes += key.len() + pattern.as_deref().map_or(0, str::len);
                self.groups.insert(key.into(), ValueCount { count: 1, times, pattern });
            }
        }
    }

    pub fn merge(&mut self, other: ValueCounts) {
        for (key, value) in other.groups {
            match self.groups.entry(key.clone()) {
                Entry::Occupied(mut known) => {
                    known.get_mut().add(&key, value.count, value.times, value.pattern.as_deref())
                }
                Entry::Vacant(place) => {
                    self.bytes += key.len() + value.pattern.as_deref().map_or(0, str::len);
                    place.insert(value);
                }
            }
        }
    }

    pub fn is_over_limit(&self) -> bool {
        self.groups.len() > MAX_VALUES || self.bytes > MAX_VALUE_BYTES
    }

    /// Whether it takes a tenth of either limit.
    pub fn is_large(&self) -> bool {
        self.groups.len() > MAX_VALUES / 10 || self.bytes > MAX_VALUE_BYTES / 10
    }

    pub fn len(&self) -> usize {
        self.groups.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &ValueCount)> {
        self.groups.iter().map(|(key, value)| (&**key, value))
    }

    /// The most frequent first, and those that are equally frequent in the order of their text.
    pub fn into_sorted(self) -> Vec<(Arc<str>, ValueCount)> {
        let mut sorted: Vec<_> = self.groups.into_iter().collect();
        sorted.sort_unstable_by(|(a, one), (b, other)| {
            other.count.cmp(&one.count).then_with(|| a.cmp(b))
        });
        sorted
    }
}
