//! typo's engine, for lib/typo. lib/typo/engine.js gives the types as JavaScript sees them.
#![cfg_attr(test, allow(dead_code))]

use std::cell::RefCell;
use std::collections::HashMap;

use napi::bindgen_prelude::*;
use napi_derive::napi;

use super::catching;
use crate::template::typo::paint::{self, Paint, Scope};
use crate::template::typo::plan::{self, Host, Input, Operand, Part};
use crate::template::typo::rgb::{self, RecentColors};
use crate::template::typo::{self, ascii, image};
use crate::text::Layer;

/// The functions are made on request, since every export adds to the addon's load time.
#[napi(catch_unwind)]
pub fn typo_engine(env: &Env) -> Result<Object<'_>> {
    let functions: [(&str, napi::Callback); 9] = [
        ("plan", plan_template_c_callback),
        ("style", style_c_callback),
        ("strip", strip_c_callback),
        ("rgb", paint_rgb_c_callback),
        ("parseHex", parse_hex_c_callback),
        ("nearest", nearest_c_callback),
        ("palette", palette_c_callback),
        ("image", draw_image_c_callback),
        ("ascii", draw_ascii_c_callback),
    ];
    let mut engine = Object::new(env)?;
    for (name, callback) in functions {
        engine.set(name, env.create_function::<(), Unknown>(name, callback)?)?;
    }
    Ok(engine)
}

impl From<typo::Error> for Error {
    fn from(error: typo::Error) -> Error {
        let typo::Error { line, column, message } = error;
        Error::from_reason(format!("{message} (line {line}, column {column})"))
    }
}

struct JsHost<'env> {
    env: &'env Env,
    values: Unknown<'env>,
    helpers: Object<'env>,
    /// Asking JavaScript about every style is slow, and few instances replace one.
    replaces_styles: bool,
}

impl<'env> Host for JsHost<'env> {
    type Value = Unknown<'env>;
    type Error = Error;

    fn lookup(&self, path: &str) -> Result<Option<Unknown<'env>>> {
        let mut value = self.values;
        for key in path.split('.') {
            if !matches!(value.get_type()?, ValueType::Object | ValueType::Function) {
                return Ok(None);
            }
            let object = Object::from_raw(self.env.raw(), value.raw());
            let key = self.env.create_string(key)?;
            if !object.has_own_property_js(key)? {
                return Ok(None);
            }
            value = object.get_property_unchecked(key)?;
        }
        Ok(Some(value))
    }

    fn write(&self, value: &Unknown, out: &mut String) -> Result<()> {
        if !matches!(value.get_type()?, ValueType::Null | ValueType::Undefined) {
            out.push_str(&String::from_unknown(value.coerce_to_string()?.to_unknown())?);
        }
        Ok(())
    }

    fn has_helper(&self, name: &str) -> Result<bool> {
        if !self.replaces_styles && Paint::builtin(name).is_some() {
            return Ok(false);
        }
        self.helpers.has_property(name)
    }
}

/// The finished text, or else the parts that JavaScript must finish.
#[napi(no_export, catch_unwind)]
fn plan_template<'env>(
    env: &'env Env,
    source: String,
    values: Unknown<'env>,
    helpers: Object<'env>,
    replaces_styles: bool,
) -> Result<Unknown<'env>> {
    catching(|| {
        let parts = plan::plan(&source, &JsHost { env, values, helpers, replaces_styles })?;
        match &parts[..] {
            [] => "".into_unknown(env),
            [Part::Text(text)] => text.into_unknown(env),
            _ => {
                let mut list = Vec::new();
                flatten(env, parts, &mut list)?;
                list.into_unknown(env)
            }
        }
    })
}

/// Making arrays from here is slow, so a plan is one list, laid out as lib/typo/engine.js says.
fn flatten<'env>(
    env: &'env Env,
    parts: Vec<Part<Unknown<'env>>>,
    list: &mut Vec<Unknown<'env>>,
) -> Result<()> {
    let to_js = |operand| match operand {
        Operand::Found(value) => Ok(value),
        Operand::Literal(text) => text.into_unknown(env),
    };
    for part in parts {
        let job = match part {
            Part::Text(text) => {
                list.push(text.into_unknown(env)?);
                continue;
            }
            Part::Job(job) => job,
        };
        match job.input {
            Input::Tag(operand) => {
                list.extend([(job.calls.len() as u32).into_unknown(env)?, to_js(operand)?]);
            }
            Input::Block(inside) => {
                list.push(true.into_unknown(env)?);
                flatten(env, inside, list)?;
                list.push(false.into_unknown(env)?);
            }
        }
        for call in job.calls {
            let data = call.data.map_or_else(|| ().into_unknown(env), to_js)?;
            list.extend([call.name.into_unknown(env)?, data]);
        }
    }
    Ok(())
}

fn scope(in_block: bool) -> Scope {
    if in_block { Scope::Block } else { Scope::Tag }
}

#[napi(no_export, catch_unwind)]
fn style(name: String, text: String, in_block: bool) -> Result<Option<String>> {
    catching(|| Ok(Paint::builtin(&name).map(|paint| paint.apply(&text, scope(in_block)))))
}

#[napi(no_export, catch_unwind)]
fn strip(text: String) -> Result<String> {
    catching(|| Ok(paint::strip(&text)))
}

thread_local! {
    static COLORS: RefCell<RecentColors> = RefCell::default();
}

#[napi(no_export, catch_unwind)]
fn paint_rgb(
    text: String,
    hex: String,
    background: bool,
    in_block: bool,
) -> Result<Option<String>> {
    catching(|| {
        let layer = if background { Layer::Background } else { Layer::Foreground };
        Ok(COLORS
            .with_borrow_mut(|colors| colors.paint(&hex, layer))
            .map(|paint| paint.apply(&text, scope(in_block))))
    })
}

#[napi(no_export, catch_unwind)]
fn parse_hex(hex: String) -> Result<Option<Vec<u8>>> {
    catching(|| Ok(rgb::parse_hex(&hex).map(Vec::from)))
}

#[napi(no_export, catch_unwind)]
fn nearest(red: u8, green: u8, blue: u8) -> Result<u8> {
    catching(|| Ok(COLORS.with_borrow_mut(|colors| colors.nearest([red, green, blue]))))
}

#[napi(no_export, catch_unwind)]
fn palette() -> Vec<Vec<u8>> {
    rgb::PALETTE.iter().map(|entry| entry.rgb.into()).collect()
}

/// Null if there is no such file.
#[napi(no_export, catch_unwind)]
fn draw_image(path: String, options: HashMap<String, f64>, columns: u32) -> Result<Option<String>> {
    catching(|| {
        let options = image::Options::read(|name| options.get(name).copied());
        match options.and_then(|options| image::draw(&path, &options, columns as usize)) {
            Ok(text) => Ok(Some(text)),
            Err(image::Failure::NotFound(_)) => Ok(None),
            Err(image::Failure::Other(message)) => Err(Error::from_reason(message)),
        }
    })
}

#[napi(no_export, catch_unwind)]
fn draw_ascii(text: String, style: String, columns: u32) -> Result<String> {
    catching(|| ascii::draw(&text, &style, columns as usize).map_err(Error::from_reason))
}
