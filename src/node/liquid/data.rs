//! JavaScript values as template data. Nothing is copied ahead: an object crosses as a handle, and a field
//! is read when the template names it.
//!
//! A handle lasts for one call from JavaScript. When a render stops halfway, the objects it still holds are
//! parked in a JavaScript array, the shelf, which comes back with each later call.

use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

use napi::sys::ValueType;

use super::js::{Handle, Js};
use crate::template::liquid::{Error, Limits, Moment, Object, Result, Shape, Value, Zone};

/// JavaScript's numbers are exact below this.
const SAFE_INTEGER: u64 = 1 << 53;

/// One render's connection to JavaScript.
#[derive(Default)]
pub struct Bridge {
    /// Set while a call from JavaScript is running.
    js: Cell<Option<Js>>,
    shelf: Cell<Option<Handle>>,
    /// Tells the handles of this call from stale ones.
    call_number: Cell<u64>,
    unparked: RefCell<Vec<Weak<JsObject>>>,
    free_slots: RefCell<Vec<usize>>,
    slots_used: Cell<usize>,
}

/// The span of one call from JavaScript.
pub struct Visit<'a>(&'a Bridge);

impl Drop for Visit<'_> {
    fn drop(&mut self) {
        self.0.js.set(None);
        self.0.unparked.borrow_mut().clear();
    }
}

impl Bridge {
    pub fn visit(&self, js: Js, shelf: Option<Handle>) -> Result<Visit<'_>> {
        if self.js.get().is_some() {
            return Err(Error::new(
                "a getter cannot use the scope of the render that is reading it",
            ));
        }
        self.js.set(Some(js));
        self.shelf.set(shelf);
        self.call_number.set(self.call_number.get() + 1);
        Ok(Visit(self))
    }

    fn js(&self) -> Result<Js> {
        self.js.get().ok_or_else(|| Error::new("data was read outside a render"))
    }

    /// Must end every visit that is not the last.
    pub fn park(&self, shelf: Handle) -> Result<()> {
        let js = self.js()?;
        for object in self.unparked.take().iter().filter_map(Weak::upgrade) {
            let free = self.free_slots.borrow_mut().pop();
            let slot = free.unwrap_or_else(|| self.slots_used.replace(self.slots_used.get() + 1));
            js.set_element(shelf, slot, object.handle.get().0)?;
            object.slot.set(Some(slot));
        }
        Ok(())
    }

    pub fn to_value(self: &Rc<Self>, handle: Handle) -> Result<Value> {
        let js = self.js()?;
        self.to_value_of_type(js, handle, js.type_of(handle)?)
    }

    fn to_value_of_type(self: &Rc<Self>, js: Js, handle: Handle, value_type: i32) -> Result<Value> {
        Ok(match value_type {
            ValueType::napi_string => js.to_string(handle)?.into(),
            ValueType::napi_boolean => Value::Bool(js.to_bool(handle)?),
            ValueType::napi_number => {
                let number = js.to_float(handle)?;
                let integer = number as i64;
                if integer as f64 == number && integer.unsigned_abs() <= SAFE_INTEGER {
                    Value::Int(integer)
                } else {
                    Value::Float(number)
                }
            }
            ValueType::napi_bigint => {
                let digits = js.spell(handle)?;
                digits.parse().map_or_else(|_| digits.into(), Value::Int)
            }
            ValueType::napi_object if js.is_array(handle)? => {
                self.object(handle, Kind::Array.into())
            }
            ValueType::napi_object if js.is_date(handle)? => match js.to_millis(handle)? {
                invalid if invalid.is_nan() => Value::Nil,
                millis => {
                    Moment::from_millis(millis as i64, &**self)?.map_or(Value::Nil, Value::Time)
                }
            },
            ValueType::napi_object => self.object(handle, OnceCell::new()),
            ValueType::napi_function => self.object(handle, Kind::Function.into()),
            _ => Value::Nil,
        })
    }

    fn object(self: &Rc<Self>, handle: Handle, kind: OnceCell<Kind>) -> Value {
        let object = Rc::new(JsObject {
            bridge: self.clone(),
            handle: Cell::new((handle, self.call_number.get())),
            slot: Cell::new(None),
            kind,
            identity: Cell::new(None),
            members: OnceCell::new(),
        });
        let mut unparked = self.unparked.borrow_mut();
        // Most objects are dropped at once, and a weak reference would keep their memory.
        while unparked.pop_if(|last| last.strong_count() == 0).is_some() {}
        unparked.push(Rc::downgrade(&object));
        Value::Object(object)
    }

    /// For a user's callback. An object from JavaScript goes back as itself.
    pub fn to_handle(&self, value: &Value, limits: &Limits) -> Result<Handle> {
        let js = self.js()?;
        match value {
            Value::Nil => js.undefined(),
            Value::Bool(truth) => js.bool(*truth),
            Value::Int(integer) if integer.unsigned_abs() > SAFE_INTEGER => {
                js.big_integer(*integer)
            }
            Value::Int(integer) => js.number(*integer as f64),
            Value::Float(float) => js.number(*float),
            Value::Str(text) => js.string(text),
            Value::Markup(markup) => js.string(markup.text()),
            Value::Time(moment) => js.date(moment.millis() as f64),
            Value::Range(..) => self.to_handle(&value.flatten(limits)?.into(), limits),
            Value::Array(items) => js.array(items.iter().map(|item| {
                if let Value::Nil = item { js.null() } else { self.to_handle(item, limits) }
            })),
            Value::Object(object) => match (&**object as &dyn Any).downcast_ref::<JsObject>() {
                Some(object) => object.current().map(|(_, handle)| handle),
                None => {
                    let entry = |key: String| {
                        js.array([
                            js.string(&key),
                            self.to_handle(&object.field(&key)?.unwrap_or_default(), limits),
                        ])
                    };
                    js.help("fromEntries", &[js.array(object.keys()?.into_iter().map(entry))?])
                }
            },
        }
    }
}

impl Zone for Bridge {
    fn offset_seconds(&self, unix_seconds: i64) -> Result<i32> {
        let js = self.js()?;
        Ok(js.to_float(js.help("offsetSeconds", &[js.number(unix_seconds as f64)?])?)? as i32)
    }
}

/// The first five are in the order of `kindOf` in lib/liquid/data.js.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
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

struct JsObject {
    bridge: Rc<Bridge>,
    /// With the number of the call that it is valid in.
    handle: Cell<(Handle, u64)>,
    slot: Cell<Option<usize>>,
    /// Finding it takes a call into JavaScript, which reading a field that is there does not need.
    kind: OnceCell<Kind>,
    identity: Cell<Option<usize>>,
    /// A set's items, as an array.
    members: OnceCell<Value>,
}

impl Drop for JsObject {
    fn drop(&mut self) {
        if let Some(slot) = self.slot.get() {
            self.bridge.free_slots.borrow_mut().push(slot);
        }
    }
}

impl JsObject {
    fn current(&self) -> Result<(Js, Handle)> {
        let (js, now) = (self.bridge.js()?, self.bridge.call_number.get());
        if self.handle.get().1 != now {
            let parked = self.bridge.shelf.get().zip(self.slot.get());
            let (shelf, slot) =
                parked.ok_or_else(|| Error::new("an object was lost when its render failed"))?;
            self.handle.set((js.element(shelf, slot)?, now));
        }
        Ok((js, self.handle.get().0))
    }

    fn help(&self, helper: &str) -> Result<(Js, Handle)> {
        let (js, handle) = self.current()?;
        Ok((js, js.help(helper, &[handle])?))
    }

    fn optional_text(&self, helper: &str) -> Result<Option<String>> {
        let (js, text) = self.help(helper)?;
        if js.is_undefined(text)? { Ok(None) } else { js.to_string(text).map(Some) }
    }

    fn kind(&self) -> Result<Kind> {
        if let Some(kind) = self.kind.get() {
            return Ok(*kind);
        }
        let (js, number) = self.help("kindOf")?;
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
        if !matches!(name, "__proto__" | "constructor" | "prototype" | "size") {
            let found = js.get(object, name)?;
            match js.type_of(found)? {
                ValueType::napi_undefined if self.kind()? != Kind::Map => return Ok(None),
                ValueType::napi_undefined | ValueType::napi_function => {}
                value_type => return self.bridge.to_value_of_type(js, found, value_type).map(Some),
            }
        }
        let found = js.help("readGuarded", &[object, js.string(name)?])?;
        if js.is_undefined(found)? { Ok(None) } else { self.bridge.to_value(found).map(Some) }
    }

    fn keys(&self) -> Result<Vec<String>> {
        let (js, keys) = self.help("keysOf")?;
        js.elements(keys, |key| js.to_string(key))
    }

    fn count(&self) -> Result<usize> {
        if self.kind()? == Kind::Array {
            return self.current().and_then(|(js, array)| js.length(array));
        }
        self.help("countOf").and_then(|(js, count)| js.to_index(count))
    }

    fn item(&self, index: usize) -> Result<Value> {
        if self.kind()? == Kind::Set && self.members.get().is_none() {
            let members = self.bridge.to_value(self.help("membersOf")?.1)?;
            self.members.get_or_init(|| members);
        }
        if let Some(Value::Object(members)) = self.members.get() {
            return members.item(index);
        }
        let (js, list) = self.current()?;
        self.bridge.to_value(js.element(list, index)?)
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
        let identity = self.help("identityOf").and_then(|(js, number)| js.to_index(number))?;
        self.identity.set(Some(identity));
        Ok(identity)
    }
}
