//! Data that is read one field at a time, and its implementation for JSON.

use std::any::Any;
use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexMap;

use super::Value;
use crate::template::liquid::Result;

/// The kind of an [`Object`].
#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    List,
    Hash,
    /// An instance of a class. Its keys may not list all its fields, so it is never empty and
    /// equals only itself.
    Instance,
}

/// What a list filter wants to know about one field of each row.
#[derive(Clone, Copy)]
pub enum Query<'a> {
    /// The list of its values.
    Values,
    /// The list of the rows where it equals the value or, without one, is truthy.
    Matching(Option<&'a Value>),
    /// The list of the other rows.
    Others(Option<&'a Value>),
    /// The index of the first matching row, or nil.
    First(Option<&'a Value>),
}

/// How far a [`Query`] has got.
pub enum Scan {
    /// The answer, if there are no more rows.
    Partial(Value),
    Done(Value),
    /// The rows must be read one by one.
    Declined,
}

/// An object or list of the host's data. Any read may run the host's code, and so may fail.
pub trait Object: Any {
    fn shape(&self) -> Result<Shape>;

    fn field(&self, name: &str) -> Result<Option<Value>>;

    fn keys(&self) -> Result<Vec<String>>;

    /// The number of items or keys.
    fn count(&self) -> Result<usize> {
        Ok(self.keys()?.len())
    }

    /// The item at an index. It is called for lists only.
    fn item(&self, _index: usize) -> Result<Value> {
        Ok(Value::Nil)
    }

    /// Answers a query over `rows` of a list, continuing from the answer `so_far` for the earlier
    /// rows. It is for a host that reads many rows faster than it can hand each one over.
    fn scan(&self, _field: &str, _: Query, _rows: Range<usize>, _so_far: Value) -> Result<Scan> {
        Ok(Scan::Declined)
    }

    /// Its own way to print, if it has one.
    fn own_text(&self) -> Result<Option<String>> {
        Ok(None)
    }

    /// Its own way to become JSON, if it has one.
    fn own_json(&self) -> Result<Option<String>> {
        Ok(None)
    }

    /// A number that identifies the object. Two wrappers of one host object give the same number.
    fn identity(&self) -> Result<usize> {
        Ok(std::ptr::from_ref(self).addr())
    }
}

struct JsonObject(IndexMap<String, Value>);

impl Object for JsonObject {
    fn shape(&self) -> Result<Shape> {
        Ok(Shape::Hash)
    }

    fn field(&self, name: &str) -> Result<Option<Value>> {
        Ok(self.0.get(name).cloned())
    }

    fn keys(&self) -> Result<Vec<String>> {
        Ok(self.0.keys().cloned().collect())
    }

    fn count(&self) -> Result<usize> {
        Ok(self.0.len())
    }
}

impl From<&serde_json::Value> for Value {
    fn from(json: &serde_json::Value) -> Self {
        use serde_json::Value as Json;
        match json {
            Json::Null => Self::Nil,
            Json::Bool(truth) => Self::Bool(*truth),
            Json::Number(number) => match (number.as_i64(), number.as_f64()) {
                (Some(integer), _) => Self::Int(integer),
                (None, Some(float)) if number.is_f64() => Self::Float(float),
                // A float would lose digits of so large an integer.
                _ => number.to_string().into(),
            },
            Json::String(text) => text.as_str().into(),
            Json::Array(items) => items.iter().map(Self::from).collect::<Vec<_>>().into(),
            Json::Object(fields) => Self::Object(Rc::new(JsonObject(
                fields.iter().map(|(key, value)| (key.clone(), value.into())).collect(),
            ))),
        }
    }
}
