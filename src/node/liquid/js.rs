//! The few Node-API calls that the binding needs, made directly: a template reads its data field by field,
//! so the cost of one call is the cost of a render.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::ptr::{null, null_mut};
use std::rc::Rc;

use napi::sys::{self, Status, ValueType};

use crate::panics;
use crate::template::liquid::{Error, MAX_READS_AHEAD, Result};

const MAX_ARGUMENTS: usize = 6 + MAX_READS_AHEAD;
/// Names and texts up to this many bytes cross through the stack.
const SHORT_TEXT: usize = 128;

/// A JavaScript value. It and [`Js`] are valid only until the call from JavaScript returns.
pub type Handle = sys::napi_value;

/// A function that JavaScript can call.
pub type Function = fn(&Call) -> Result<Handle>;

/// One call from JavaScript.
pub struct Call {
    pub js: Js,
    /// The arguments. Missing ones are `undefined`.
    pub arguments: [Handle; MAX_ARGUMENTS],
}

/// Access to JavaScript during one call.
#[derive(Clone, Copy)]
pub struct Js {
    env: sys::napi_env,
    /// The `this` of the call, which holds the JavaScript functions that Rust may call.
    helpers: Handle,
}

/// What an external holds. It can be emptied without waiting for the garbage collector.
type Wrapped = RefCell<Option<Rc<dyn Any>>>;

/// Calls a Node-API function whose last parameter receives the result.
macro_rules! fetch {
    ($js:expr, $function:ident $(, $argument:expr)*) => {{
        let mut result = MaybeUninit::uninit();
        // SAFETY: the environment and the handles belong to the running call, and a call that succeeds has
        // written the result.
        unsafe {
            $js.check(sys::$function($js.env, $($argument,)* result.as_mut_ptr())).map(|()| result.assume_init())
        }
    }};
}

impl Js {
    /// # Safety
    /// `env` and `helpers` must belong to the running call, and the result must not be used after it.
    pub unsafe fn new(env: sys::napi_env, helpers: Handle) -> Self {
        Self { env, helpers }
    }

    #[inline]
    fn check(self, status: sys::napi_status) -> Result<()> {
        if status == Status::napi_ok { Ok(()) } else { Err(self.failure(status)) }
    }

    /// An exception stays pending, to become the cause of the error that is thrown in the end.
    #[cold]
    fn failure(self, status: sys::napi_status) -> Error {
        let Some(exception) = self.take_exception() else {
            return Error::new(format!("Node-API failed with status {status}"));
        };
        let (mut describe, mut message) = (null_mut(), null_mut());
        // SAFETY: as in `fetch`. These calls go unchecked, because a check that failed would come back here.
        let is_described = unsafe {
            sys::napi_get_named_property(
                self.env,
                self.helpers,
                c"describe".as_ptr(),
                &mut describe,
            ) == Status::napi_ok
                && sys::napi_call_function(
                    self.env,
                    self.helpers,
                    describe,
                    1,
                    &exception,
                    &mut message,
                ) == Status::napi_ok
        };
        self.take_exception();
        let message = if is_described { self.to_string(message).ok() } else { None };
        self.throw(exception);
        Error::new(message.unwrap_or_else(|| "JavaScript threw an exception".to_owned()))
    }

    fn take_exception(self) -> Option<Handle> {
        let (mut is_pending, mut exception) = (false, null_mut());
        // SAFETY: as in `fetch`.
        unsafe {
            sys::napi_is_exception_pending(self.env, &mut is_pending);
            (is_pending
                && sys::napi_get_and_clear_last_exception(self.env, &mut exception)
                    == Status::napi_ok)
                .then_some(exception)
        }
    }

    fn throw(self, exception: Handle) {
        // SAFETY: as in `fetch`.
        unsafe { sys::napi_throw(self.env, exception) };
    }

    /// Runs `action` with any pending exception set aside, since Node-API refuses most calls during
    /// one.
    pub fn with_exception_suspended<T>(self, action: impl FnOnce() -> T) -> T {
        let exception = self.take_exception();
        let result = action();
        if let Some(exception) = exception {
            self.throw(exception);
        }
        result
    }

    /// Throws `error` as the class of that name, unless JavaScript cannot run any more.
    pub fn throw_as(self, class: &str, error: &Error) -> Result<Handle> {
        let cause = self.take_exception();
        let place = match error.place() {
            Some(place) => self.array([
                self.string(&place.source.name),
                self.string(&place.source.text),
                self.index(place.line),
                self.index(place.column),
            ])?,
            None => self.undefined()?,
        };
        let causes = self.array(cause.map(Ok))?;
        self.throw(self.call_helper(
            "makeError",
            &[self.string(class)?, self.string(&error.to_string())?, place, causes],
        )?);
        Ok(null_mut())
    }

    pub fn add_function(self, name: &str, function: &'static Function) -> Result<()> {
        let data = std::ptr::from_ref(function).cast_mut().cast();
        let function = fetch!(
            self,
            napi_create_function,
            name.as_ptr().cast(),
            name.len() as isize,
            Some(enter),
            data
        )?;
        let key = self.string(name)?;
        // SAFETY: as in `fetch`.
        self.check(unsafe { sys::napi_set_property(self.env, self.helpers, key, function) })
    }

    pub fn call_helper(self, name: &str, arguments: &[Handle]) -> Result<Handle> {
        self.call_method(self.helpers, name, arguments)
    }

    pub fn call_method(self, object: Handle, name: &str, arguments: &[Handle]) -> Result<Handle> {
        let function = self.get(object, name)?;
        fetch!(self, napi_call_function, object, function, arguments.len(), arguments.as_ptr())
    }

    pub fn type_of(self, value: Handle) -> Result<sys::napi_valuetype> {
        fetch!(self, napi_typeof, value)
    }

    pub fn is_undefined(self, value: Handle) -> Result<bool> {
        Ok(self.type_of(value)? == ValueType::napi_undefined)
    }

    pub fn is_array(self, value: Handle) -> Result<bool> {
        fetch!(self, napi_is_array, value)
    }

    pub fn is_date(self, value: Handle) -> Result<bool> {
        fetch!(self, napi_is_date, value)
    }

    pub fn get(self, object: Handle, name: &str) -> Result<Handle> {
        if name.len() >= SHORT_TEXT || name.bytes().any(|byte| byte == 0) {
            let key = self.string(name)?;
            return fetch!(self, napi_get_property, object, key);
        }
        let mut terminated = [0_u8; SHORT_TEXT];
        terminated[..name.len()].copy_from_slice(name.as_bytes());
        fetch!(self, napi_get_named_property, object, terminated.as_ptr().cast())
    }

    pub fn length(self, array: Handle) -> Result<usize> {
        fetch!(self, napi_get_array_length, array).map(|length| length as usize)
    }

    pub fn element(self, array: Handle, index: usize) -> Result<Handle> {
        fetch!(self, napi_get_element, array, index as u32)
    }

    pub fn elements<T>(
        self,
        array: Handle,
        convert: impl Fn(Handle) -> Result<T>,
    ) -> Result<Vec<T>> {
        (0..self.length(array)?).map(|index| convert(self.element(array, index)?)).collect()
    }

    pub fn set_element(self, array: Handle, index: usize, value: Handle) -> Result<()> {
        // SAFETY: as in `fetch`.
        self.check(unsafe { sys::napi_set_element(self.env, array, index as u32, value) })
    }

    pub fn to_bool(self, value: Handle) -> Result<bool> {
        fetch!(self, napi_get_value_bool, value)
    }

    pub fn to_float(self, value: Handle) -> Result<f64> {
        fetch!(self, napi_get_value_double, value)
    }

    pub fn to_index(self, value: Handle) -> Result<usize> {
        self.to_float(value).map(|number| number as usize)
    }

    pub fn to_millis(self, date: Handle) -> Result<f64> {
        fetch!(self, napi_get_date_value, date)
    }

    pub fn coerce_to_string(self, value: Handle) -> Result<String> {
        self.to_string(fetch!(self, napi_coerce_to_string, value)?)
    }

    pub fn to_string(self, value: Handle) -> Result<String> {
        self.to_string_if(value, |_| Ok(()))
    }

    /// `permit` is asked about the length of a text that is not short, before it is copied.
    #[inline]
    pub fn to_string_if(
        self,
        value: Handle,
        permit: impl FnOnce(usize) -> Result<()>,
    ) -> Result<String> {
        let mut short = [0_u8; SHORT_TEXT];
        let length =
            fetch!(self, napi_get_value_string_utf8, value, short.as_mut_ptr().cast(), SHORT_TEXT)?;
        // With room left for one more character and the terminator, nothing was cut off.
        let bytes = if length + 5 <= SHORT_TEXT {
            short[..length].to_vec()
        } else {
            let length = fetch!(self, napi_get_value_string_utf8, value, null_mut(), 0)?;
            permit(length)?;
            let mut long = vec![0_u8; length + 1];
            let length = fetch!(
                self,
                napi_get_value_string_utf8,
                value,
                long.as_mut_ptr().cast(),
                long.len()
            )?;
            long.truncate(length);
            long
        };
        // SAFETY: Node-API writes whole UTF-8 characters, and replaces lone surrogates.
        Ok(unsafe { String::from_utf8_unchecked(bytes) })
    }

    pub fn undefined(self) -> Result<Handle> {
        fetch!(self, napi_get_undefined)
    }

    pub fn null(self) -> Result<Handle> {
        fetch!(self, napi_get_null)
    }

    pub fn bool(self, truth: bool) -> Result<Handle> {
        fetch!(self, napi_get_boolean, truth)
    }

    pub fn number(self, number: f64) -> Result<Handle> {
        fetch!(self, napi_create_double, number)
    }

    pub fn index(self, index: usize) -> Result<Handle> {
        self.number(index as f64)
    }

    pub fn big_integer(self, integer: i64) -> Result<Handle> {
        fetch!(self, napi_create_bigint_int64, integer)
    }

    pub fn date(self, millis: f64) -> Result<Handle> {
        fetch!(self, napi_create_date, millis)
    }

    pub fn string(self, text: &str) -> Result<Handle> {
        let start = if text.is_empty() { null() } else { text.as_ptr().cast() };
        let length = text.len() as isize;
        if text.is_ascii() {
            fetch!(self, napi_create_string_latin1, start, length)
        } else {
            fetch!(self, napi_create_string_utf8, start, length)
        }
    }

    pub fn array(self, items: impl IntoIterator<Item = Result<Handle>>) -> Result<Handle> {
        let items = items.into_iter();
        let array = fetch!(self, napi_create_array_with_length, items.size_hint().0)?;
        items.enumerate().try_for_each(|(index, item)| self.set_element(array, index, item?))?;
        Ok(array)
    }

    /// Hands `value` to the garbage collector.
    pub fn wrap<T: Any>(self, value: T) -> Result<Handle> {
        unsafe extern "C" fn finalize(_: sys::napi_env, wrapped: *mut c_void, _: *mut c_void) {
            // SAFETY: Node calls this once, with the pointer made below.
            drop(unsafe { Box::from_raw(wrapped.cast::<Wrapped>()) });
        }
        let wrapped: Box<Wrapped> = Box::new(RefCell::new(Some(Rc::new(value))));
        fetch!(
            self,
            napi_create_external,
            Box::into_raw(wrapped).cast(),
            Some(finalize),
            null_mut()
        )
    }

    fn with_wrapped<T>(self, external: Handle, action: impl FnOnce(&Wrapped) -> T) -> Result<T> {
        let wrapped = fetch!(self, napi_get_value_external, external)?;
        // SAFETY: lib/liquid keeps the externals of `wrap` private and passes no others; the handle keeps it alive.
        Ok(action(unsafe { &*wrapped.cast::<Wrapped>() }))
    }

    pub fn unwrap<T: Any>(self, external: Handle) -> Result<Rc<T>> {
        let value = self.with_wrapped(external, |wrapped| wrapped.borrow().clone())?;
        value
            .and_then(|value| value.downcast().ok())
            .ok_or_else(|| Error::new("this render or template has ended"))
    }

    pub fn release(self, external: Handle) -> Result<()> {
        self.with_wrapped(external, |wrapped| drop(wrapped.take()))
    }
}

/// Every call from JavaScript starts here. An error or a panic leaves as an exception.
unsafe extern "C" fn enter(env: sys::napi_env, info: sys::napi_callback_info) -> Handle {
    let (mut count, mut arguments) = (MAX_ARGUMENTS, [null_mut(); MAX_ARGUMENTS]);
    let (mut helpers, mut data) = (null_mut(), null_mut());
    // SAFETY: Node passed `env` and `info`, and `data` is the static that `add_function` gave it.
    let (js, function) = unsafe {
        if sys::napi_get_cb_info(
            env,
            info,
            &mut count,
            arguments.as_mut_ptr(),
            &mut helpers,
            &mut data,
        ) != Status::napi_ok
        {
            return null_mut();
        }
        (Js::new(env, helpers), *data.cast::<Function>())
    };
    let call = Call { js, arguments };
    let result = panics::catch(|| function(&call)).unwrap_or_else(|cause| Err(Error::new(cause)));
    result.or_else(|error| js.throw_as("RenderError", &error)).unwrap_or(null_mut())
}
