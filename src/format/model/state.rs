//! A format's own state, which others may only keep and compare.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

/// Any value that can be compared with one of an unknown type.
trait Value: Any + Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
}

impl<T: Any + Debug + PartialEq + Send + Sync> Value for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }
}

/// A value of a format's own type, or nothing. Other code can only keep it and compare it.
#[derive(Clone, Debug)]
pub struct FormatState(Option<Arc<dyn Value>>);

impl FormatState {
    pub const EMPTY: FormatState = FormatState(None);

    pub fn new(value: impl Any + Debug + PartialEq + Send + Sync) -> FormatState {
        FormatState(Some(Arc::new(value)))
    }

    pub fn get<T: Any>(&self) -> Option<&T> {
        (self.0.as_deref()? as &dyn Any).downcast_ref()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }
}

impl PartialEq for FormatState {
    fn eq(&self, other: &FormatState) -> bool {
        match (self.0.as_deref(), other.0.as_deref()) {
            (Some(own), Some(other)) => std::ptr::addr_eq(own, other) || own.equals(other),
            (own, other) => own.is_none() && other.is_none(),
        }
    }
}
