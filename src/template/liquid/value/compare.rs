//! Equality, order and `contains`, by Ruby's rules.

use std::cmp::Ordering;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{Number, Object, Shape, Value, descend};
use crate::template::liquid::budget::BoxFuture;
use crate::template::liquid::{Budget, Error, Result};

/// Levels of an array or object that go into its fingerprint.
const FINGERPRINT_DEPTH: usize = 10;

impl Value {
    #[inline]
    pub(in crate::template::liquid) async fn equals(
        &self,
        other: &Self,
        budget: &Budget,
    ) -> Result<bool> {
        match self.equals_shallow(other) {
            Some(are_equal) => Ok(are_equal),
            None => {
                Comparison { met: FxHashMap::default(), budget }.containers(self, other, 0).await
            }
        }
    }

    /// Compares two values, unless both are containers.
    #[inline]
    fn equals_shallow(&self, other: &Self) -> Option<bool> {
        Some(match (self, other) {
            (Self::Nil, Self::Nil) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Range(a, b), Self::Range(c, d)) => (a, b) == (c, d),
            (Self::Scope(a), Self::Scope(b)) => Rc::ptr_eq(a, b),
            _ if self.is_container() && other.is_container() => return None,
            _ => self.natural_order(other) == Some(Ordering::Equal),
        })
    }

    /// The order of two numbers, two texts or two dates.
    pub(in crate::template::liquid) fn natural_order(&self, other: &Self) -> Option<Ordering> {
        match (self, other) {
            (Self::Int(a), Self::Int(b)) => Some(a.cmp(b)),
            (
                Self::Int(_) | Self::Wide(_) | Self::Float(_),
                Self::Int(_) | Self::Wide(_) | Self::Float(_),
            ) => order_numbers(self.to_number(), other.to_number()),
            (Self::Time(a), Self::Time(b)) => Some(a.utc.cmp(&b.utc)),
            _ => Some(self.as_str()?.cmp(other.as_str()?)),
        }
    }

    /// The order for `<` and similar operators, or `None` if a value has no order. Comparing two
    /// ordered types, such as a number and a string, is an error.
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

    pub(in crate::template::liquid) async fn contains(
        &self,
        wanted: &Self,
        budget: &Budget,
    ) -> Result<bool> {
        if !wanted.is_truthy() || matches!(self, Self::Scope(_)) || matches!(wanted, Self::Scope(_))
        {
            return Ok(false);
        }
        if let Some(text) = self.as_str() {
            return Ok(text.contains(&*wanted.clone().into_printable(budget).await?.text()?));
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
            budget.spend_on_bytes(wanted.text_length());
            budget.tick(1).await?;
            if item?.equals(wanted, budget).await? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// One walk through two containers.
struct Comparison<'a> {
    /// The pairs of objects already met. Taking them as equal ends a cycle.
    met: FxHashMap<(usize, usize), ()>,
    budget: &'a Budget,
}

impl Comparison<'_> {
    async fn parts(&mut self, a: &Value, b: &Value, depth: usize) -> Result<bool> {
        self.budget.spend_on_bytes(a.text_length());
        self.budget.tick(1).await?;
        match a.equals_shallow(b) {
            Some(are_equal) => Ok(are_equal),
            None => self.containers(a, b, depth).await,
        }
    }

    fn containers<'a>(
        &'a mut self,
        a: &'a Value,
        b: &'a Value,
        depth: usize,
    ) -> BoxFuture<'a, bool> {
        Box::pin(async move {
            if let (Value::Object(a), Value::Object(b)) = (a, b) {
                let pair = (a.identity()?, b.identity()?);
                self.budget.reserve_entry(&self.met)?;
                if pair.0 == pair.1 || self.met.insert(pair, ()).is_some() {
                    return Ok(true);
                }
                if a.shape()? == Shape::Hash && b.shape()? == Shape::Hash {
                    return self.fields(&**a, &**b, descend(depth)?).await;
                }
            }
            let (Some(a), Some(b)) = (a.as_array()?, b.as_array()?) else { return Ok(false) };
            if a.len() != b.len() {
                return Ok(false);
            }
            for (a, b) in a.iter().zip(b.iter()) {
                if !self.parts(&a?, &b?, descend(depth)?).await? {
                    return Ok(false);
                }
            }
            Ok(true)
        })
    }

    async fn fields(&mut self, a: &dyn Object, b: &dyn Object, depth: usize) -> Result<bool> {
        let keys = a.keys()?;
        if keys.len() != b.count()? {
            return Ok(false);
        }
        for key in &keys {
            let are_equal = match (a.field(key)?, b.field(key)?) {
                (Some(a), Some(b)) => self.parts(&a, &b, depth).await?,
                (a, b) => a.is_none() && b.is_none(),
            };
            if !are_equal {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A hasher of values, under which equal values hash alike. An object that many share is read once.
pub struct Fingerprints<'a> {
    by_identity_and_depth: FxHashMap<(usize, usize), u64>,
    budget: &'a Budget,
}

impl<'a> Fingerprints<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self { by_identity_and_depth: FxHashMap::default(), budget }
    }

    pub async fn fingerprint(&mut self, value: &Value) -> Result<u64> {
        self.hash_to_depth(value, FINGERPRINT_DEPTH).await
    }

    async fn hash_to_depth(&mut self, value: &Value, depth: usize) -> Result<u64> {
        self.budget.spend_on_bytes(value.text_length());
        self.budget.tick(1).await?;
        Ok(match value {
            Value::Nil | Value::Scope(_) => 0,
            Value::Bool(truth) => hash(truth),
            Value::Int(number) => hash((*number as f64).to_bits()),
            Value::Wide(number) => hash((**number as f64).to_bits()),
            // Adding zero turns -0.0 into 0.0.
            Value::Float(number) => hash((number + 0.0).to_bits()),
            Value::Str(_) | Value::Markup(_) => hash(value.as_str()),
            Value::Time(moment) => hash(moment.utc),
            Value::Range(first, last) => hash((first, last)),
            Value::Object(object) if object.shape()? == Shape::Instance => hash(object.identity()?),
            _ if depth == 0 => 0,
            Value::Array(_) => self.hash_items(value, depth).await?,
            Value::Object(object) => {
                let key = (object.identity()?, depth);
                if let Some(known) = self.by_identity_and_depth.get(&key) {
                    return Ok(*known);
                }
                let is_list = object.shape()? == Shape::List;
                let fingerprint = if is_list {
                    self.hash_items(value, depth).await
                } else {
                    self.hash_fields(&**object, depth).await
                }?;
                self.budget.reserve_entry(&self.by_identity_and_depth)?;
                *self.by_identity_and_depth.entry(key).or_insert(fingerprint)
            }
        })
    }

    fn hash_items<'b>(&'b mut self, list: &'b Value, depth: usize) -> BoxFuture<'b, u64> {
        Box::pin(async move {
            let mut so_far = 1;
            for item in list.to_loop_items()?.iter() {
                so_far = hash((so_far, self.hash_to_depth(&item?, depth - 1).await?));
            }
            Ok(so_far)
        })
    }

    /// Hashes an object as the sum of its fields' hashes, so that their order does not count.
    fn hash_fields<'b>(&'b mut self, object: &'b dyn Object, depth: usize) -> BoxFuture<'b, u64> {
        Box::pin(async move {
            let mut sum = 0_u64;
            for key in object.keys()? {
                let field =
                    self.hash_to_depth(&object.field(&key)?.unwrap_or_default(), depth - 1).await?;
                sum = sum.wrapping_add(hash((key, field)));
            }
            Ok(sum)
        })
    }
}

/// Exact even where an integer has more digits than a float.
fn order_numbers(a: Number, b: Number) -> Option<Ordering> {
    match (a, b) {
        (Number::Int(a), Number::Int(b)) => Some(a.cmp(&b)),
        (Number::Float(a), Number::Float(b)) => a.partial_cmp(&b),
        (Number::Int(integer), Number::Float(float)) => {
            Some(a.to_float().partial_cmp(&float)?.then_with(|| integer.cmp(&(float as i128))))
        }
        (Number::Float(_), Number::Int(_)) => order_numbers(b, a).map(Ordering::reverse),
    }
}

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
