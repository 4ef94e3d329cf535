//! One view of everything that has items. An item is read only when it is asked for.

use std::rc::Rc;

use super::{Array, Object, Shape, Value};
use crate::template::liquid::Result;

/// An indexed view of an array, a range or an object.
pub enum List {
    Values(Rc<Array>),
    Range {
        first: i64,
        length: usize,
    },
    Host {
        object: Rc<dyn Object>,
        length: usize,
    },
    /// The `[key, value]` pairs of an object.
    Entries {
        object: Rc<dyn Object>,
        keys: Vec<String>,
    },
}

impl List {
    pub fn len(&self) -> usize {
        match self {
            Self::Values(items) => items.len(),
            Self::Range { length, .. } | Self::Host { length, .. } => *length,
            Self::Entries { keys, .. } => keys.len(),
        }
    }

    /// `index` must be less than the length.
    pub fn item(&self, index: usize) -> Result<Value> {
        match self {
            Self::Values(items) => Ok(items[index].clone()),
            Self::Range { first, .. } => {
                Ok(Value::Int(first.saturating_add_unsigned(index as u64)))
            }
            Self::Host { object, .. } => object.item(index),
            Self::Entries { object, keys } => {
                let key = keys[index].as_str();
                Ok(vec![key.into(), object.field(key)?.unwrap_or_default()].into())
            }
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Result<Value>> {
        (0..self.len()).map(|index| self.item(index))
    }
}

impl From<Vec<Value>> for List {
    fn from(items: Vec<Value>) -> Self {
        Self::Values(Rc::new(items.into()))
    }
}

impl Value {
    pub(in crate::template::liquid) fn as_array(&self) -> Result<Option<List>> {
        Ok(match self {
            Self::Array(items) => Some(List::Values(items.clone())),
            Self::Object(object) if object.shape()? == Shape::List => {
                Some(List::Host { length: object.count()?, object: object.clone() })
            }
            _ => None,
        })
    }

    /// An array or a range.
    pub(in crate::template::liquid) fn as_list(&self) -> Result<Option<List>> {
        let Self::Range(first, last) = *self else { return self.as_array() };
        let length = (i128::from(last) - i128::from(first) + 1).max(0);
        Ok(Some(List::Range { first, length: length.try_into().unwrap_or(usize::MAX) }))
    }

    /// What `for` visits: a list's items, an object's entries, or a text once.
    pub fn to_loop_items(&self) -> Result<List> {
        Ok(match (self.as_list()?, self) {
            (Some(list), _) => list,
            (None, Self::Object(object)) => {
                List::Entries { keys: object.keys()?, object: object.clone() }
            }
            _ if self.as_str().is_some_and(|text| !text.is_empty()) => vec![self.clone()].into(),
            _ => Vec::new().into(),
        })
    }
}
