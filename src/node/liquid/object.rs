//! A JavaScript object as the engine reads it. `lib/liquid/data.js` answers what a plain read cannot.

use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::rc::Rc;

use napi::sys::ValueType;

use super::data::{Bridge, ITEM_BYTES};
use super::js::{Handle, Js};
use super::rows;
use crate::template::liquid::{Object, Query, Result, Scan, Shape, Value};

/// A template can make a name of any length, and JavaScript gets copies of it.
const LONG_NAME: usize = 1024;

/// The kind of a JavaScript object. The first five are in the order of `kindOf` in
/// lib/liquid/data.js.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Plain,
    Instance,
    Map,
    Set,
    /// A typed array, or a proxy of an array.
    Indexed,
    Array,
    /// It can be handed to a callback, but is never called and has no fields.
    Function,
}

/// A JavaScript object that a render holds.
pub struct JsObject {
    pub bridge: Rc<Bridge>,
    /// Its handle, and the number of the call in which that is valid.
    pub handle: Cell<(Handle, u64)>,
    /// Its index in the render's `roots` array, once it is stored there.
    pub slot: Cell<Option<usize>>,
    /// Its kind. It is found on first use, since that takes a call which most reads do not need.
    kind: OnceCell<Kind>,
    identity: Cell<Option<usize>>,
    members: OnceCell<Rc<Self>>,
}

impl Drop for JsObject {
    fn drop(&mut self) {
        if let Some(slot) = self.slot.get() {
            self.bridge.free_slot(slot);
        }
    }
}

impl JsObject {
    pub fn new(bridge: Rc<Bridge>, handle: (Handle, u64), kind: OnceCell<Kind>) -> Self {
        Self {
            bridge,
            handle: Cell::new(handle),
            slot: Cell::new(None),
            kind,
            identity: Cell::new(None),
            members: OnceCell::new(),
        }
    }

    #[inline]
    pub fn current(&self) -> Result<(Js, Handle)> {
        self.bridge.handle_of(self)
    }

    /// A set has no indexes, so its members are read from an array.
    fn members(&self) -> Result<Option<&Rc<Self>>> {
        if self.kind()? == Kind::Set && self.members.get().is_none() {
            self.bridge.send(self.count()? * ITEM_BYTES)?;
            let members = self.bridge.hold(self.call_helper("membersOf")?.1, Kind::Array.into());
            self.members.get_or_init(|| members);
        }
        Ok(self.members.get())
    }

    fn call_helper(&self, helper: &str) -> Result<(Js, Handle)> {
        let (js, handle) = self.current()?;
        Ok((js, js.call_helper(helper, &[handle])?))
    }

    fn optional_text(&self, helper: &str) -> Result<Option<String>> {
        let (js, text) = self.call_helper(helper)?;
        if js.is_undefined(text)? { Ok(None) } else { self.bridge.receive_text(js, text).map(Some) }
    }

    fn kind(&self) -> Result<Kind> {
        if let Some(kind) = self.kind.get() {
            return Ok(*kind);
        }
        let (js, number) = self.call_helper("kindOf")?;
        let kind = [Kind::Plain, Kind::Instance, Kind::Map, Kind::Set, Kind::Indexed]
            [js.to_index(number)?];
        Ok(*self.kind.get_or_init(|| kind))
    }
}

impl Object for JsObject {
    fn shape(&self) -> Result<Shape> {
        Ok(match self.kind()? {
            Kind::Plain | Kind::Map => Shape::Hash,
            Kind::Instance | Kind::Function => Shape::Instance,
            Kind::Set | Kind::Indexed | Kind::Array => Shape::List,
        })
    }

    fn field(&self, name: &str) -> Result<Option<Value>> {
        let (js, object) = self.current()?;
        match self.kind.get() {
            Some(Kind::Function) => return Ok(None),
            Some(Kind::Array) if matches!(name, "size" | "first" | "last") => return Ok(None),
            _ => {}
        }
        if name.len() > LONG_NAME {
            self.bridge.send(4 * name.len())?;
        }
        if !matches!(name, "__proto__" | "constructor" | "prototype" | "size") {
            let found = js.get(object, name)?;
            match js.type_of(found)? {
                ValueType::napi_undefined if self.kind()? != Kind::Map => return Ok(None),
                ValueType::napi_undefined | ValueType::napi_function => {}
                value_type => return self.bridge.to_value_of_type(js, found, value_type).map(Some),
            }
        }
        let found = js.call_helper("readGuarded", &[object, js.string(name)?])?;
        if js.is_undefined(found)? { Ok(None) } else { self.bridge.to_value(found).map(Some) }
    }

    fn keys(&self) -> Result<Vec<String>> {
        let (js, keys) = self.call_helper("keysOf")?;
        self.bridge.budget.reserve(js.length(keys)? * 2 * size_of::<String>())?;
        js.elements(keys, |key| self.bridge.receive_text(js, key))
    }

    fn count(&self) -> Result<usize> {
        if self.kind()? == Kind::Array {
            return self.current().and_then(|(js, array)| js.length(array));
        }
        self.call_helper("countOf")
            .and_then(|(js, count)| js.to_index(count))
            .inspect(|count| self.bridge.budget.spend(*count))
    }

    fn item(&self, index: usize) -> Result<Value> {
        if let Some(members) = self.members()? {
            return members.item(index);
        }
        let (js, list) = self.current()?;
        self.bridge.to_value(js.element(list, index)?)
    }

    fn scan(&self, field: &str, query: Query, range: Range<usize>, so_far: Value) -> Result<Scan> {
        rows::scan(self.members()?.map_or(self, |members| members), field, query, range, so_far)
    }

    fn own_text(&self) -> Result<Option<String>> {
        if self.shape()? == Shape::List { Ok(None) } else { self.optional_text("textOf") }
    }

    fn own_json(&self) -> Result<Option<String>> {
        self.optional_text("jsonOf")
    }

    fn identity(&self) -> Result<usize> {
        if let Some(identity) = self.identity.get() {
            return Ok(identity);
        }
        let identity =
            self.call_helper("identityOf").and_then(|(js, number)| js.to_index(number))?;
        self.identity.set(Some(identity));
        Ok(identity)
    }
}
