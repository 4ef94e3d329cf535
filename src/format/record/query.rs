//! The user's choice of records and fields: `--where` and `:hide`.

use super::condition::Condition;
use super::predicate::Predicate;
use super::{Record, Schema};

/// Which records are shown, and which of their fields.
#[derive(Clone, Debug, Default)]
pub struct RecordQuery {
    /// A record is shown if all of them hold.
    pub conditions: Vec<Condition>,
    /// The names of the fields that are left out.
    pub hidden: Vec<String>,
}

impl RecordQuery {
    /// Checks that every field it names can exist, and that every condition suits its field.
    pub fn validate(&self, schema: &impl Schema) -> Result<(), String> {
        for condition in &self.conditions {
            Predicate::new(condition, schema.field(&condition.field)?).validate()?;
        }
        for name in &self.hidden {
            schema.field(name)?;
        }
        Ok(())
    }

    /// Prepares the conditions for testing many records.
    pub fn matcher<S: Schema>(&self, schema: &S) -> Matcher<'_, S::Key> {
        let mut matcher = Matcher { predicates: Vec::new(), has_unknown_field: false };
        for condition in &self.conditions {
            match schema.field(&condition.field) {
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

    /// The fields whose values are read as numbers or times, and so depend on the notation.
    pub fn parsed_fields(&self) -> impl Iterator<Item = &K> {
        self.predicates.iter().filter(|predicate| predicate.parses_values()).map(Predicate::key)
    }
}
