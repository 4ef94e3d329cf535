//! JavaScript values as template data. Nothing is copied ahead: an object crosses as a handle, and a field
//! is read when the template names it.
//!
//! A handle lasts for one call from JavaScript. When a render stops halfway, the objects it still holds are
//! stored in a JavaScript array, `roots`, which keeps them alive and is passed to each later call.

use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::rc::{Rc, Weak};

use napi::sys::ValueType;

use super::js::{Handle, Js};
use super::object::{JsObject, Kind};
use crate::template::liquid::{
    Budget, Error, Limits, Moment, Result, Shape, Value, Zone, out_of_memory,
};

/// JavaScript's numbers are exact below this.
pub const SAFE_INTEGER: u64 = 1 << 53;
/// JavaScript's heap is asked about its room each time this many bytes have gone there.
const BYTES_BETWEEN_CHECKS: usize = 4 << 20;
/// An item of a JavaScript array, with the room that a growing array keeps.
pub const ITEM_BYTES: usize = 12;
/// A JavaScript value, its text or items aside.
const VALUE_BYTES: usize = 32;
/// V8 ends the process when an array grows much beyond this.
pub const MAX_ARRAY_LENGTH: usize = 100_000_000;
/// Reading from JavaScript costs about as much as this many nodes, and more if there is a getter.
const READ_WORK: usize = 4;

/// One render's connection to JavaScript.
pub struct Bridge {
    pub budget: Rc<Budget>,
    /// Set while a call from JavaScript is running.
    js: Cell<Option<Js>>,
    roots: Cell<Option<Handle>>,
    /// Tells the handles of this call from stale ones.
    call_number: Cell<u64>,
    unrooted: RefCell<Vec<Weak<JsObject>>>,
    free_slots: RefCell<Vec<usize>>,
    slots_used: Cell<usize>,
    /// Bytes sent to JavaScript since its heap was last asked.
    sent: Cell<usize>,
}

/// A guard for one call from JavaScript. Dropping it marks the call's handles as stale.
pub struct CallGuard<'a>(&'a Bridge);

impl Drop for CallGuard<'_> {
    fn drop(&mut self) {
        self.0.js.set(None);
        self.0.unrooted.borrow_mut().clear();
        self.0.budget.leave();
    }
}

impl Bridge {
    pub fn new(limits: Limits) -> Rc<Self> {
        Rc::new(Self {
            budget: Rc::new(Budget::new(limits)),
            js: Cell::default(),
            roots: Cell::default(),
            call_number: Cell::default(),
            unrooted: RefCell::default(),
            free_slots: RefCell::default(),
            slots_used: Cell::default(),
            sent: Cell::default(),
        })
    }

    pub fn begin_call(&self, js: Js, roots: Option<Handle>) -> Result<CallGuard<'_>> {
        if self.js.get().is_some() {
            return Err(Error::new(
                "a getter cannot use the scope of the render that is reading it",
            ));
        }
        self.budget.enter();
        self.js.set(Some(js));
        self.roots.set(roots);
        self.call_number.set(self.call_number.get() + 1);
        Ok(CallGuard(self))
    }

    fn js(&self) -> Result<Js> {
        self.js.get().ok_or_else(|| Error::new("data was read outside a render"))
    }

    /// The object's handle in this call.
    #[inline]
    pub fn handle_of(&self, object: &JsObject) -> Result<(Js, Handle)> {
        let (js, now) = (self.js()?, self.call_number.get());
        self.budget.spend(READ_WORK);
        if object.handle.get().1 != now {
            let parked = self.roots.get().zip(object.slot.get());
            let (roots, slot) =
                parked.ok_or_else(|| Error::new("an object was lost when its render failed"))?;
            object.handle.set((js.element(roots, slot)?, now));
        }
        Ok((js, object.handle.get().0))
    }

    pub fn free_slot(&self, slot: usize) {
        self.free_slots.borrow_mut().push(slot);
    }

    /// Checks that JavaScript's heap has room for `bytes`. A full heap would end the process.
    pub fn send(&self, bytes: usize) -> Result<()> {
        self.sent.set(self.sent.get() + bytes);
        if self.sent.get() < BYTES_BETWEEN_CHECKS {
            return Ok(());
        }
        self.sent.set(0);
        let needed = bytes + BYTES_BETWEEN_CHECKS;
        check_heap_room(self.js()?, needed)?;
        self.budget.check_headroom(needed)
    }

    #[inline]
    pub fn send_text(&self, text: &str) -> Result<Handle> {
        self.send(if text.is_ascii() {
            text.len()
        } else {
            2 * bytecount::num_chars(text.as_bytes())
        })?;
        self.js()?.string(text)
    }

    #[inline]
    pub fn receive_text(&self, js: Js, text: Handle) -> Result<String> {
        js.to_string_if(text, |bytes| self.budget.reserve(bytes))
    }

    /// Stores the objects still in use in `roots`. Every call but a render's last must end with
    /// this.
    pub fn save_roots(&self, roots: Handle) -> Result<()> {
        let js = self.js()?;
        for object in self.unrooted.take().iter().filter_map(Weak::upgrade) {
            let free = self.free_slots.borrow_mut().pop();
            let slot = free.map_or_else(|| self.new_slot(), Ok)?;
            js.set_element(roots, slot, object.handle.get().0)?;
            object.slot.set(Some(slot));
        }
        Ok(())
    }

    fn new_slot(&self) -> Result<usize> {
        let slot = self.slots_used.replace(self.slots_used.get() + 1);
        if slot >= MAX_ARRAY_LENGTH {
            return Err(out_of_memory("JavaScript heap"));
        }
        // The array is reallocated now and then as it grows.
        if slot.is_multiple_of(1 << 16) {
            self.send(slot * ITEM_BYTES)?;
        }
        Ok(slot)
    }

    pub fn to_value(self: &Rc<Self>, handle: Handle) -> Result<Value> {
        let js = self.js()?;
        self.to_value_of_type(js, handle, js.type_of(handle)?)
    }

    pub fn to_value_of_type(
        self: &Rc<Self>,
        js: Js,
        handle: Handle,
        value_type: i32,
    ) -> Result<Value> {
        Ok(match value_type {
            ValueType::napi_string => self.receive_text(js, handle)?.into(),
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
                let digits = js.coerce_to_string(handle)?;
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
        Value::Object(self.hold(handle, kind))
    }

    pub fn hold(self: &Rc<Self>, handle: Handle, kind: OnceCell<Kind>) -> Rc<JsObject> {
        let object = Rc::new(JsObject::new(self.clone(), (handle, self.call_number.get()), kind));
        let mut unrooted = self.unrooted.borrow_mut();
        // Most objects are dropped at once, and a weak reference would keep their memory.
        while unrooted.pop_if(|last| last.strong_count() == 0).is_some() {}
        if unrooted.len() == unrooted.capacity() {
            unrooted.retain(|object| object.strong_count() > 0);
            let alive = unrooted.len();
            unrooted.reserve(alive);
        }
        unrooted.push(Rc::downgrade(&object));
        object
    }

    /// Converts a value for a user's callback. An object from JavaScript goes back as itself.
    pub fn to_handle(&self, value: &Value) -> Result<Handle> {
        self.copy(value, &Cell::new(0))
    }

    /// A list may hold one long text many times, and JavaScript gets a copy of each: `copied` counts their bytes.
    fn copy(&self, value: &Value, copied: &Cell<usize>) -> Result<Handle> {
        let js = self.js()?;
        if let Some(object) = as_js_object(value) {
            return self.handle_of(object).map(|(_, handle)| handle);
        }
        self.count_copy(value.as_str().map_or(0, str::len), copied)?;
        self.send(VALUE_BYTES)?;
        match value {
            Value::Nil | Value::Scope(_) => js.undefined(),
            Value::Bool(truth) => js.bool(*truth),
            Value::Int(integer) if integer.unsigned_abs() > SAFE_INTEGER => {
                js.big_integer(*integer)
            }
            Value::Int(integer) => js.number(*integer as f64),
            Value::Wide(integer) => js.number(**integer as f64),
            Value::Float(float) => js.number(*float),
            Value::Str(text) => self.send_text(text),
            Value::Markup(markup) => self.send_text(markup.text()),
            Value::Time(moment) => js.date(moment.millis() as f64),
            Value::Object(object) if object.shape()? != Shape::List => {
                let entry = |key: String| {
                    js.array([
                        js.string(&key),
                        self.copy(&object.field(&key)?.unwrap_or_default(), copied),
                    ])
                };
                js.call_helper("fromEntries", &[js.array(object.keys()?.into_iter().map(entry))?])
            }
            Value::Range(..) | Value::Array(_) | Value::Object(_) => {
                let list = value.to_loop_items()?;
                if let Value::Range(..) = value {
                    self.budget.limits.check_items(list.len())?;
                }
                if list.len() > MAX_ARRAY_LENGTH {
                    return Err(out_of_memory("JavaScript heap"));
                }
                self.count_copy(list.len() * ITEM_BYTES, copied)?;
                self.send(list.len() * ITEM_BYTES)?;
                js.array(list.iter().map(|item| match item? {
                    Value::Nil => js.null(),
                    item => self.copy(&item, copied),
                }))
            }
        }
    }

    fn count_copy(&self, bytes: usize, copied: &Cell<usize>) -> Result<()> {
        copied.set(copied.get() + bytes);
        self.budget.spend_on_bytes(bytes);
        if bytes > 0 {
            self.budget.reserve(copied.get())?;
        }
        self.budget.should_pause(1).map(drop)
    }
}

pub fn check_heap_room(js: Js, bytes: usize) -> Result<()> {
    let has_room = bytes < BYTES_BETWEEN_CHECKS
        || js.to_bool(js.call_helper("hasHeapRoom", &[js.index(bytes)?])?)?;
    if has_room { Ok(()) } else { Err(out_of_memory("JavaScript heap")) }
}

fn as_js_object(value: &Value) -> Option<&JsObject> {
    let Value::Object(object) = value else { return None };
    (&**object as &dyn Any).downcast_ref()
}

impl Zone for Bridge {
    fn offset_seconds(&self, unix_seconds: i64) -> Result<i32> {
        let js = self.js()?;
        Ok(js.to_float(js.call_helper("offsetSeconds", &[js.number(unix_seconds as f64)?])?)?
            as i32)
    }
}
