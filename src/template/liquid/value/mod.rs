//! The values of a template, and how their parts are reached.

mod compare;
mod items;
mod list;
mod markup;
mod number;
mod object;
mod print;
mod shared_vec;
mod text;

use std::rc::Rc;

pub(super) use compare::Fingerprints;
pub use items::Array;
pub(super) use items::Items;
pub(super) use list::List;
pub use markup::Markup;
pub(super) use number::{Number, Operation};
pub use object::{Object, Query, Scan, Shape};
pub use text::Text;

use super::syntax::is_space;
use super::{Error, Moment, Result};

/// How deep printing, flattening and comparing follow data. It is what ends a cycle.
const MAX_DATA_DEPTH: usize = 200;

/// A Liquid value. It is `repr(u64)` because with a one-byte tag, values would be copied in
/// odd-sized pieces, which stalls the processor.
#[derive(Clone, Default)]
#[repr(u64)]
pub enum Value {
    #[default]
    Nil,
    Bool(bool),
    Int(i64),
    /// An integer that does not fit an `Int`.
    Wide(Rc<i128>),
    Float(f64),
    Str(Rc<Text>),
    /// A text that is not escaped, or only in parts. There is none unless the render escapes values.
    Markup(Rc<Markup>),
    Time(Moment),
    /// A range that includes both ends.
    Range(i64, i64),
    Array(Rc<Array>),
    Object(Rc<dyn Object>),
    /// `self`: the variables, to be looked up by name. It is true and equals itself; otherwise it is as nil.
    Scope(Rc<dyn Object>),
}

/// The depth one level below `depth`, or an error past [`MAX_DATA_DEPTH`].
pub(super) fn descend(depth: usize) -> Result<usize> {
    if depth >= MAX_DATA_DEPTH {
        return Err(Error::new(format!(
            "the data contains itself, or is nested more than {MAX_DATA_DEPTH} deep"
        )));
    }
    Ok(depth + 1)
}

impl Value {
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Str(text) => Some(text),
            Self::Markup(markup) => Some(markup.text()),
            _ => None,
        }
    }

    /// The length of a string in bytes, or 0 for any other value.
    #[inline]
    pub(super) fn text_length(&self) -> usize {
        self.as_str().map_or(0, str::len)
    }

    pub(super) fn is_container(&self) -> bool {
        matches!(self, Self::Array(_) | Self::Object(_))
    }

    /// The same value, except that `self` becomes nil. Filters get values this way, so no list
    /// holds `self`.
    #[inline]
    pub(super) fn unless_scope(self) -> Self {
        if let Self::Scope(_) = self { Self::Nil } else { self }
    }

    pub(super) fn is_nil(&self) -> bool {
        matches!(self, Self::Nil)
    }

    pub(super) fn is_truthy(&self) -> bool {
        !matches!(self, Self::Nil | Self::Bool(false))
    }

    pub(super) fn is_empty(&self) -> Result<bool> {
        Ok(match self {
            Self::Array(items) => items.is_empty(),
            Self::Object(object) => object.shape()? != Shape::Instance && object.count()? == 0,
            _ => self.as_str() == Some(""),
        })
    }

    pub(super) fn is_blank(&self) -> Result<bool> {
        match self.as_str() {
            Some(text) => Ok(text.chars().all(is_space)),
            None => Ok(!self.is_truthy() || self.is_empty()?),
        }
    }

    /// The value's type, in words for a message.
    pub(super) fn kind(&self) -> &'static str {
        match self {
            Self::Nil => "nil",
            Self::Scope(_) => "self",
            Self::Bool(_) => "a boolean",
            Self::Int(_) | Self::Wide(_) | Self::Float(_) => "a number",
            Self::Str(_) | Self::Markup(_) => "a text",
            Self::Time(_) => "a date",
            Self::Range(..) => "a range",
            Self::Object(object) if !matches!(object.shape(), Ok(Shape::List)) => "an object",
            Self::Array(_) | Self::Object(_) => "an array",
        }
    }

    pub(super) fn field(&self, name: &str) -> Result<Option<Self>> {
        if let Self::Object(object) | Self::Scope(object) = self {
            object.field(name)
        } else {
            Ok(None)
        }
    }

    /// `value.name`: a field, or else one of the few things that any value can tell.
    pub(super) fn member(&self, name: &str) -> Result<Option<Self>> {
        if let Some(value) = self.field(name)? {
            return Ok(Some(value));
        }
        match name {
            "size" => Ok(self.size()?.map(Self::from)),
            "length" if self.as_str().is_some() || self.as_list()?.is_some() => {
                Ok(self.size()?.map(Self::from))
            }
            "first" => self.first(),
            "last" => self.last(),
            _ => Ok(None),
        }
    }

    /// `value[key]`.
    pub(super) fn index(&self, key: &Self) -> Result<Option<Self>> {
        let Self::Int(index) = *key else {
            return key.as_str().map_or(Ok(None), |name| self.field(name));
        };
        let Some(list) = self.as_array()? else { return self.field(&index.to_string()) };
        match position(index, list.len()).filter(|index| *index < list.len()) {
            Some(index) => list.item(index).map(Some),
            None => Ok(Some(Self::Nil)),
        }
    }

    pub(super) fn size(&self) -> Result<Option<usize>> {
        Ok(match self {
            // Ruby's answer for an integer is its size in memory.
            Self::Int(_) => Some(8),
            Self::Object(object) => Some(object.count()?),
            Self::Str(text) => Some(text.character_count()),
            Self::Markup(markup) => Some(markup.text().character_count()),
            _ => self.as_list()?.map(|list| list.len()),
        })
    }

    pub(super) fn first(&self) -> Result<Option<Self>> {
        match self {
            Self::Str(_) | Self::Markup(_) => {
                Ok(Some(self.text()?.chars().take(1).collect::<String>().into()))
            }
            Self::Range(first, _) => Ok(Some(Self::Int(*first))),
            Self::Array(_) | Self::Object(_) => {
                let list = self.to_loop_items()?;
                if list.len() == 0 { Ok(Some(Self::Nil)) } else { list.item(0).map(Some) }
            }
            _ => Ok(None),
        }
    }

    pub(super) fn last(&self) -> Result<Option<Self>> {
        match self {
            Self::Str(_) | Self::Markup(_) => {
                Ok(Some(self.text()?.chars().rev().take(1).collect::<String>().into()))
            }
            Self::Range(_, last) => Ok(Some(Self::Int(*last))),
            _ if self.as_array()?.is_some() => self.index(&Self::Int(-1)),
            _ => Ok(None),
        }
    }

    /// Marks a text as not to be escaped.
    pub(super) fn into_markup(self) -> Self {
        let Self::Str(text) = self else { return self };
        Self::Markup(Rc::new(Markup::from(Rc::unwrap_or_clone(text))))
    }
}

/// An index from the start, given one that may count back from the end.
pub(super) fn position(index: i64, length: usize) -> Option<usize> {
    usize::try_from(index)
        .ok()
        .or_else(|| length.checked_sub(usize::try_from(index.unsigned_abs()).ok()?))
}

impl From<String> for Value {
    fn from(text: String) -> Self {
        Self::Str(Rc::new(text.into()))
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Int(count.try_into().unwrap_or(i64::MAX))
    }
}
