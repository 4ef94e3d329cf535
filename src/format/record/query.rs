//! The user's choice of records and fields: `--where` and `:hide`.

use super::condition::Condition;
use super::predicate::{Fit, Predicate};
use super::{Record, Schema};

/// Which records are shown, and which of their fields.
#[derive(Clone, Debug, Default)]
pub struct RecordQuery {
    /// A record is shown if all of them hold.
    pub conditions: Vec<Condition>,
    /// The names of the fields that are left out.
    pub hidden: Vec<String>,
    /// The field whose values are counted instead of the records being shown.
    pub counted: Option<String>,
    /// A table's order, as in `fee desc`. The source is sorted, not the parser's output.
    pub sort: Option<String>,
}

impl RecordQuery {
    /// Whether only a document that has records can answer it.
    pub fn needs_records(&self) -> bool {
        !self.conditions.is_empty() || self.counted.is_some() || self.sort.is_some()
    }

    /// Checks that every field it names can exist, and that every condition suits its field.
    pub fn validate(&self, schema: &impl Schema) -> Result<(), String> {
        for condition in &self.conditions {
            Predicate::new(condition, schema.lookup(&condition.field)?).validate()?;
        }
        for name in self.hidden.iter().chain(&self.counted) {
            schema.lookup(name)?;
        }
        Ok(())
    }

    /// Prepares the conditions for testing many records.
    pub fn matcher<S: Schema>(&self, schema: &S) -> Matcher<'_, S::Key> {
        let mut matcher = Matcher { predicates: Vec::new(), has_unknown_field: false };
        for condition in &self.conditions {
            match schema.lookup(&condition.field) {
                Ok(field) => matcher.predicates.push(Predicate::new(condition, field)),
                Err(_) => matcher.has_unknown_field = true,
            }
        }
        matcher
    }
}

/// A query's conditions, with their fields looked up and their operands parsed.
pub struct Matcher<'a, K> {
    predicates: Vec<Predicate<'a, K>>,
    /// Such a query matches nothing. [`RecordQuery::validate`] says why.
    has_unknown_field: bool,
}

impl<K> Matcher<'_, K> {
    #[inline]
    pub fn matches(&self, record: &impl Record<Key = K>) -> bool {
        !self.has_unknown_field && self.predicates.iter().all(|predicate| predicate.holds(record))
    }

    /// Whether the conditions on some of the fields hold. `record` need have only those.
    pub fn matches_on(&self, is_known: impl Fn(&K) -> bool, record: &impl Record<Key = K>) -> bool {
        self.predicates
            .iter()
            .all(|predicate| !is_known(predicate.key()) || predicate.holds(record))
    }

    /// The field of each condition.
    pub fn fields(&self) -> impl Iterator<Item = &K> {
        self.predicates.iter().map(Predicate::key)
    }

    /// The longest text that a matching record must have as a value. A format may skip the records
    /// that cannot have it.
    pub fn required_text(&self) -> Option<&str> {
        self.predicates.iter().filter_map(Predicate::required_text).max_by_key(|text| text.len())
    }

    /// How well the record's value suits the condition at `index`.
    pub fn fit(&self, index: usize, record: &impl Record<Key = K>) -> Fit {
        if self.has_unknown_field { Fit::Missing } else { self.predicates[index].fit(record) }
    }

    /// The fields whose values are read as numbers or times, and so depend on the notation.
    pub fn parsed_fields(&self) -> impl Iterator<Item = &K> {
        self.predicates.iter().filter(|predicate| predicate.parses_values()).map(Predicate::key)
    }
}
