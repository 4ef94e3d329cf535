//! Equality, order and `contains`, by Ruby's rules.

use std::cmp::Ordering;
use std::hash::{DefaultHasher, Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Object, Shape, Value, descend};
use crate::template::liquid::{Error, Result};

/// Levels of an array or object that go into its fingerprint.
const FINGERPRINT_DEPTH: usize = 10;

/// The pairs of objects already met in one comparison. Taking them as equal ends a cycle.
type Met = FxHashSet<(usize, usize)>;

impl Value {
    pub(in crate::template::liquid) fn equals(&self, other: &Self) -> Result<bool> {
        self.equals_within(other, 0, &mut Met::default())
    }

    fn equals_within(&self, other: &Self, depth: usize, met: &mut Met) -> Result<bool> {
        match (self, other) {
            (Self::Nil, Self::Nil) => return Ok(true),
            (Self::Bool(a), Self::Bool(b)) => return Ok(a == b),
            (Self::Range(a, b), Self::Range(c, d)) => return Ok((a, b) == (c, d)),
            (Self::Object(a), Self::Object(b)) => {
                let pair = (a.identity()?, b.identity()?);
                if pair.0 == pair.1 || !met.insert(pair) {
                    return Ok(true);
                }
                if a.shape()? == Shape::Hash && b.shape()? == Shape::Hash {
                    return have_equal_fields(&**a, &**b, descend(depth)?, met);
                }
            }
            (Self::Array(_) | Self::Object(_), Self::Array(_) | Self::Object(_)) => {}
            _ => return Ok(self.natural_order(other) == Some(Ordering::Equal)),
        }
        let (Some(a), Some(b)) = (self.as_array()?, other.as_array()?) else { return Ok(false) };
        if a.len() != b.len() {
            return Ok(false);
        }
        for (a, b) in a.iter().zip(b.iter()) {
            if !a?.equals_within(&b?, descend(depth)?, met)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The order of two numbers, two texts or two dates.
    pub(in crate::template::liquid) fn natural_order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (Self::Int(a), Self::Float(b)) => integer_to_float(*a, *b),
            (Self::Float(a), Self::Int(b)) => integer_to_float(*b, *a).map(Ordering::reverse),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Time(a), Self::Time(b)) => Some(a.utc.cmp(&b.utc)),
            _ => Some(self.as_str()?.cmp(other.as_str()?)),
        }
    }

    /// For `<` and its kin. Values that have no order give none; two kinds that each have their own are an error.
    pub(in crate::template::liquid) fn order(&self, other: &Self) -> Result<Option<Ordering>> {
        let order = self.natural_order(other);
        let has_order = |value: &Self| value.natural_order(value).is_some();
        if order.is_none() && has_order(self) && has_order(other) {
            return Err(Error::new(format!(
                "cannot compare {} with {}",
                self.kind(),
                other.kind()
            )));
        }
        Ok(order)
    }

    pub(in crate::template::liquid) fn contains(&self, wanted: &Self) -> Result<bool> {
        if !wanted.is_truthy() {
            return Ok(false);
        }
        if let Some(text) = self.as_str() {
            return Ok(text.contains(&*wanted.text()?));
        }
        if let Self::Range(first, last) = *self {
            let against = |end| wanted.natural_order(&Self::Int(end));
            return Ok(against(first).is_some_and(Ordering::is_ge)
                && against(last).is_some_and(Ordering::is_le));
        }
        let Some(list) = self.as_array()? else {
            return wanted.as_str().map_or(Ok(false), |key| Ok(self.field(key)?.is_some()));
        };
        for item in list.iter() {
            if item?.equals(wanted)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Hashes values so that equal ones get equal numbers. An object that many of them share is read once.
#[derive(Default)]
pub struct Fingerprints {
    by_identity_and_depth: FxHashMap<(usize, usize), u64>,
}

impl Fingerprints {
    pub fn of(&mut self, value: &Value) -> Result<u64> {
        self.down_to(value, FINGERPRINT_DEPTH)
    }

    fn down_to(&mut self, value: &Value, depth: usize) -> Result<u64> {
        Ok(match value {
            Value::Nil => 0,
            Value::Bool(truth) => hash(truth),
            Value::Int(number) => hash((*number as f64).to_bits()),
            // Adding zero turns -0.0 into 0.0.
            Value::Float(number) => hash((number + 0.0).to_bits()),
            Value::Str(_) | Value::Markup(_) => hash(value.as_str()),
            Value::Time(moment) => hash(moment.utc),
            Value::Range(first, last) => hash((first, last)),
            Value::Object(object) if object.shape()? == Shape::Instance => hash(object.identity()?),
            _ if depth == 0 => 0,
            Value::Array(_) => self.of_items(value, depth)?,
            Value::Object(object) => {
                let key = (object.identity()?, depth);
                if let Some(known) = self.by_identity_and_depth.get(&key) {
                    return Ok(*known);
                }
                let is_list = object.shape()? == Shape::List;
                let fingerprint = if is_list {
                    self.of_items(value, depth)
                } else {
                    self.of_fields(&**object, depth)
                }?;
                *self.by_identity_and_depth.entry(key).or_insert(fingerprint)
            }
        })
    }

    fn of_items(&mut self, list: &Value, depth: usize) -> Result<u64> {
        list.to_loop_items()?
            .iter()
            .try_fold(1, |so_far, item| Ok(hash((so_far, self.down_to(&item?, depth - 1)?))))
    }

    /// A sum, because the order of the keys does not count.
    fn of_fields(&mut self, object: &dyn Object, depth: usize) -> Result<u64> {
        object.keys()?.iter().try_fold(0, |sum: u64, key| {
            let field = self.down_to(&object.field(key)?.unwrap_or_default(), depth - 1)?;
            Ok(sum.wrapping_add(hash((key, field))))
        })
    }
}

/// Exact even where the integer has more digits than a float.
fn integer_to_float(integer: i64, float: f64) -> Option<Ordering> {
    Some((integer as f64).partial_cmp(&float)?.then(i128::from(integer).cmp(&(float as i128))))
}

fn have_equal_fields(a: &dyn Object, b: &dyn Object, depth: usize, met: &mut Met) -> Result<bool> {
    let keys = a.keys()?;
    if keys.len() != b.count()? {
        return Ok(false);
    }
    for key in &keys {
        match (a.field(key)?, b.field(key)?) {
            (None, None) => {}
            (Some(a), Some(b)) if a.equals_within(&b, depth, met)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
