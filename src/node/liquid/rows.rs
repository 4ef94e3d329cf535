//! `where`, `map` and similar filters over a JavaScript array. `lib/liquid/rows.js` reads the rows, many times faster than
//! Rust can, and the list that it makes stays in JavaScript: an item crosses only if the template uses it.

use std::any::Any;
use std::cell::Cell;
use std::ops::Range;
use std::rc::Rc;

use super::data::{ITEM_BYTES, MAX_ARRAY_LENGTH, SAFE_INTEGER};
use super::js::{Handle, Js};
use super::object::{JsObject, Kind};
use crate::template::liquid::{Object, Query, Result, Scan, Shape, Value};

/// The JavaScript array that a scan made. To a template it is like any list that a filter builds.
struct ScannedList {
    array: Rc<JsObject>,
    length: Cell<usize>,
}

impl ScannedList {
    fn downcast(value: &Value) -> Option<&Self> {
        let Value::Object(object) = value else { return None };
        (&**object as &dyn Any).downcast_ref()
    }
}

impl Drop for ScannedList {
    fn drop(&mut self) {
        self.array.bridge.budget.refund(self.length.get() * ITEM_BYTES);
    }
}

impl Object for ScannedList {
    fn shape(&self) -> Result<Shape> {
        Ok(Shape::List)
    }

    fn field(&self, _: &str) -> Result<Option<Value>> {
        Ok(None)
    }

    fn keys(&self) -> Result<Vec<String>> {
        Ok(Vec::new())
    }

    fn count(&self) -> Result<usize> {
        Ok(self.length.get())
    }

    fn item(&self, index: usize) -> Result<Value> {
        self.array.item(index)
    }

    fn scan(&self, field: &str, query: Query, range: Range<usize>, so_far: Value) -> Result<Scan> {
        scan(&self.array, field, query, range, so_far)
    }
}

pub fn scan(
    rows: &JsObject,
    field: &str,
    query: Query,
    range: Range<usize>,
    so_far: Value,
) -> Result<Scan> {
    let (bridge, (js, handle)) = (&rows.bridge, rows.current()?);
    // The numbers are those of `Query` in lib/liquid/rows.js.
    let (number, wanted) = match query {
        Query::Values => (0, None),
        Query::Matching(wanted) => (1, wanted),
        Query::Others(wanted) => (2, wanted),
        Query::First(wanted) => (3, wanted),
    };
    if range.end > MAX_ARRAY_LENGTH || !wanted.is_none_or(compares_alike) {
        return Ok(Scan::Declined);
    }
    let (field, wanted) =
        (bridge.send_text(field)?, bridge.to_handle(wanted.unwrap_or(&Value::Nil))?);
    let (number, start, end) = (js.index(number)?, js.index(range.start)?, js.index(range.end)?);
    let run = |made| {
        outcome(js, js.call_helper("scanRows", &[handle, start, end, field, number, wanted, made])?)
    };
    if let Query::First(_) = query {
        return Ok(match run(js.undefined()?)? {
            Some(index) if index < range.end => Scan::Done(index.into()),
            Some(_) => Scan::Partial(Value::Nil),
            None => Scan::Declined,
        });
    }
    let list = match so_far {
        Value::Nil => {
            let array = bridge.hold(js.array([])?, Kind::Array.into());
            Value::Object(Rc::new(ScannedList { array, length: Cell::new(0) }))
        }
        list => list,
    };
    let Some(made) = ScannedList::downcast(&list) else { return Ok(Scan::Declined) };
    bridge.send((made.length.get() + range.len()) * ITEM_BYTES)?;
    let Some(length) = run(made.array.current()?.1)? else { return Ok(Scan::Declined) };
    bridge.budget.charge((length - made.length.replace(length)) * ITEM_BYTES);
    Ok(Scan::Partial(list))
}

fn outcome(js: Js, answer: Handle) -> Result<Option<usize>> {
    if js.is_undefined(answer)? { Ok(None) } else { js.to_index(answer).map(Some) }
}

/// Whether JavaScript's `===` finds the fields that equal it in Liquid.
fn compares_alike(wanted: &Value) -> bool {
    match wanted {
        Value::Bool(_) | Value::Float(_) => true,
        Value::Int(integer) => integer.unsigned_abs() <= SAFE_INTEGER,
        // Half a surrogate pair reaches Rust as the replacement character.
        _ => wanted.as_str().is_some_and(|text| !text.contains(char::REPLACEMENT_CHARACTER)),
    }
}
