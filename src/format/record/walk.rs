//! A walk over the records in a chunk's bytes, which renders nothing. Counting, sorting and merging
//! read every format through it.
//!
//! A format feeds a [`Walker`], and the caller gets an [`Entry`] for each piece of the bytes.

use std::borrow::Cow;
use std::ops::{ControlFlow, Range};

use super::group::Grouping;
use super::level::Level;
use super::predicate::Fit;
use super::query::{Matcher, RecordQuery};
use super::role::FieldRole;
use super::time::Time;
use super::{Field, Record, Schema};
use crate::text::scan;

/// What a piece of a chunk is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum EntryKind {
    /// A record, with those of its lines that are in this chunk.
    Record,
    /// A table's header.
    Header,
    /// Lines that are no record: a title, a banner, a blank line.
    Text,
    /// The start of a record that is too long to have its fields read. No condition hides it.
    TooLong,
    /// More of the entry that the chunk before ended in.
    Continued,
}

/// A piece of a chunk. The entries of a walk cover the chunk's own bytes, in order and with no gap.
/// Only a record has fields, and nothing is read from them until it is asked for.
pub struct Entry<'a> {
    pub kind: EntryKind,
    /// Where it is in the chunk's bytes, with its last line feed.
    pub range: Range<usize>,
    fields: Option<&'a dyn Fields>,
}

impl Entry<'_> {
    /// An entry that has no fields.
    pub fn new(kind: EntryKind, range: Range<usize>) -> Self {
        Entry { kind, range, fields: None }
    }

    /// The same entry in another chunk, in which it starts at `start`.
    pub fn moved_to(&self, start: usize) -> Self {
        Entry { range: start..start + self.range.len(), ..*self }
    }

    /// Whether it is a record for which all of the query's conditions hold.
    pub fn matches(&self) -> bool {
        self.fields.is_some_and(Fields::matches)
    }

    /// The value of the field that has this index among the names that the walk was given.
    pub fn value(&self, index: usize) -> Option<Cow<'_, str>> {
        self.fields?.value(index)
    }

    /// The key of the group that [`Entry::value`] is in.
    pub fn group(&self, index: usize, grouping: Grouping) -> Option<Cow<'_, str>> {
        self.fields?.group(index, grouping)
    }

    /// [`Entry::value`] as a time.
    pub fn value_as_time(&self, index: usize) -> Option<Time> {
        self.fields?.value_as_time(index)
    }

    /// How well the record suits the query's condition at `index`.
    pub fn fit(&self, index: usize) -> Fit {
        self.fields.map_or(Fit::Missing, |fields| fields.fit(index))
    }

    pub fn time(&self) -> Option<Time> {
        self.fields?.time()
    }

    pub fn level(&self) -> Option<Level> {
        self.fields?.level()
    }

    /// Gives `visit` the name and the value of every field, in order.
    pub fn for_each_field(&self, mut visit: impl FnMut(&str, &str)) {
        if let Some(fields) = self.fields {
            fields.for_each_field(&mut visit);
        }
    }
}

/// What a caller wants of a walk.
pub struct Walk<'a> {
    /// The fields that [`Entry::value`] gives, named as in a condition.
    pub names: &'a [String],
    /// It gets each entry, and can end the walk.
    pub visit: &'a mut dyn FnMut(&Entry) -> ControlFlow<()>,
}

/// It gets the offset and the time of each record, and can end the walk.
pub type VisitTime<'a> = dyn FnMut(usize, Time) -> ControlFlow<()> + 'a;

/// A record of any format.
trait Fields {
    fn matches(&self) -> bool;
    fn value(&self, index: usize) -> Option<Cow<'_, str>>;
    fn group(&self, index: usize, grouping: Grouping) -> Option<Cow<'_, str>>;
    fn value_as_time(&self, index: usize) -> Option<Time>;
    fn fit(&self, index: usize) -> Fit;
    fn time(&self) -> Option<Time>;
    fn level(&self) -> Option<Level>;
    fn for_each_field(&self, visit: &mut dyn FnMut(&str, &str));
}

/// The fields that a walk may read, looked up once.
struct Lookups<'a, K> {
    matcher: Matcher<'a, K>,
    named: Vec<Option<Field<K>>>,
    time: Option<Field<K>>,
    level: Option<Field<K>>,
}

/// A record with the means to find its fields.
struct BoundRecord<'a, R: Record> {
    record: &'a R,
    lookups: &'a Lookups<'a, R::Key>,
}

impl<R: Record> Fields for BoundRecord<'_, R> {
    fn matches(&self) -> bool {
        self.lookups.matcher.matches(self.record)
    }

    fn value(&self, index: usize) -> Option<Cow<'_, str>> {
        self.record.value(&self.lookups.named.get(index)?.as_ref()?.key)
    }

    fn group(&self, index: usize, grouping: Grouping) -> Option<Cow<'_, str>> {
        grouping.key(self.record, self.lookups.named.get(index)?.as_ref()?)
    }

    fn value_as_time(&self, index: usize) -> Option<Time> {
        self.record.time(self.lookups.named.get(index)?.as_ref()?)
    }

    fn fit(&self, index: usize) -> Fit {
        self.lookups.matcher.fit(index, self.record)
    }

    fn time(&self) -> Option<Time> {
        self.record.time(self.lookups.time.as_ref()?)
    }

    fn level(&self) -> Option<Level> {
        self.record.level(self.lookups.level.as_ref()?)
    }

    fn for_each_field(&self, visit: &mut dyn FnMut(&str, &str)) {
        self.record.for_each_field(visit);
    }
}

/// A format's side of a walk. It is given the pieces of the chunk in order, as decoded text, and
/// keeps track of where they are in the bytes.
pub struct Walker<'a, K> {
    lookups: Lookups<'a, K>,
    visit: &'a mut dyn FnMut(&Entry) -> ControlFlow<()>,
    /// The chunk's bytes, as far as they are its own.
    bytes: &'a [u8],
    offset: usize,
}

impl<'a, K> Walker<'a, K> {
    pub fn new(
        schema: &impl Schema<Key = K>,
        query: &'a RecordQuery,
        bytes: &'a [u8],
        walk: Walk<'a>,
    ) -> Walker<'a, K> {
        let lookups = Lookups {
            matcher: query.matcher(schema),
            named: walk.names.iter().map(|name| schema.lookup(name).ok()).collect(),
            time: schema.role(FieldRole::Time),
            level: schema.role(FieldRole::Level),
        };
        Walker { lookups, visit: walk.visit, bytes, offset: 0 }
    }

    /// Passes on the next record. `source` is its whole lines.
    #[inline]
    pub fn record(&mut self, source: &str, record: &impl Record<Key = K>) -> ControlFlow<()> {
        let range = self.advance(self.source_len(source));
        let fields = BoundRecord { record, lookups: &self.lookups };
        (self.visit)(&Entry { kind: EntryKind::Record, range, fields: Some(&fields) })
    }

    /// Passes on the next whole lines, which have no fields.
    pub fn lines(&mut self, kind: EntryKind, source: &str) -> ControlFlow<()> {
        self.bytes(kind, self.source_len(source))
    }

    /// Passes on the next `len` bytes, if there are any. They have no fields.
    pub fn bytes(&mut self, kind: EntryKind, len: usize) -> ControlFlow<()> {
        if len == 0 {
            return ControlFlow::Continue(());
        }
        let range = self.advance(len);
        (self.visit)(&Entry { kind, range, fields: None })
    }

    fn advance(&mut self, len: usize) -> Range<usize> {
        self.offset += len;
        self.offset - len..self.offset
    }

    /// How many bytes `source` was decoded from. Where some were no UTF-8, it is a copy and longer
    /// than they are, but has the same line feeds.
    #[inline]
    fn source_len(&self, source: &str) -> usize {
        let rest = &self.bytes[self.offset..];
        if std::ptr::eq(source.as_ptr(), rest.as_ptr()) {
            return source.len();
        }
        let last = scan::lines(source).count().saturating_sub(1);
        scan::line_feeds(rest).nth(last).map_or(rest.len(), |at| at + 1)
    }
}
