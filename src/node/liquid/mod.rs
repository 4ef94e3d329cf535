//! The Liquid engine for JavaScript. `lib/liquid/native.js` is the other half, and lists these functions' types.

mod data;
mod js;
mod object;
mod parse;
mod render;
mod rows;

use std::time::Duration;

use napi::bindgen_prelude::Object;
use napi::{Env, JsValue};
use napi_derive::napi;

use crate::format::{FormatId, escape};
use crate::template::liquid::{Error, Escape, Limits, Options, Result};
use js::{Call, Function, Handle, Js};

const FUNCTIONS: &[(&str, Function)] = &[
    ("options", options),
    ("defaultLimits", default_limits),
    ("release", |call| call.js.release(call.arguments[0]).and_then(|()| call.js.undefined())),
    ("parse", parse::parse),
    ("tokenize", parse::tokenize),
    ("parseTokens", parse::parse_tokens),
    ("prefetchPaths", render::prefetch_paths),
    ("start", render::start),
    ("resume", render::resume),
    ("spawn", render::spawn),
    ("evaluate", render::evaluate),
    ("evaluateConstant", render::evaluate_constant),
    ("bind", render::bind),
    ("push", render::push),
];

/// Adds the engine's functions to `helpers`. They are made only now, so that loading the addon stays quick.
#[napi(catch_unwind)]
#[allow(dead_code, reason = "a test build registers no exports")]
pub fn add_liquid_functions(env: &Env, helpers: Object) -> napi::Result<()> {
    // SAFETY: both belong to the call that is running.
    let js = unsafe { Js::new(env.raw(), helpers.raw()) };
    let added = FUNCTIONS.iter().try_for_each(|(name, function)| js.add_function(name, function));
    added.map_err(|error| napi::Error::from_reason(error.to_string()))
}

/// Converts an engine's options, which JavaScript has validated.
fn options(&Call { js, arguments: [settings, ..] }: &Call) -> Result<Handle> {
    let flag = |name| js.to_bool(js.get(settings, name)?);
    let limit = |name| js.to_index(js.get(js.get(settings, "limits")?, name)?);
    let millis = js.to_float(js.get(js.get(settings, "limits")?, "time")?)?;
    let escape: Option<Escape> = match &*js.to_string(js.get(settings, "escape")?)? {
        "" => None,
        "doky" => Some(escape::for_values(FormatId::DOKY)),
        "markdown" => Some(escape::for_values(FormatId::MARKDOWN)),
        "text" => Some(escape::for_values(FormatId::TEXT)),
        other => return Err(Error::new(format!("there is no escape named {other}"))),
    };
    js.wrap(Options {
        strict_filters: flag("strictFilters")?,
        strict_variables: flag("strictVariables")?,
        trim_left: flag("trimLeft")?,
        trim_right: flag("trimRight")?,
        greedy: flag("greedy")?,
        escape,
        limits: Limits {
            nesting: limit("nesting")?,
            include_depth: limit("includeDepth")?,
            loop_turns: limit("loopTurns")?,
            output_size: limit("outputSize")?,
            time: Duration::try_from_secs_f64(millis / 1000.0).unwrap_or(Duration::MAX),
            memory: limit("memory")?,
        },
    })
}

fn default_limits(&Call { js, .. }: &Call) -> Result<Handle> {
    let Limits { nesting, include_depth, loop_turns, output_size, .. } = Limits::default();
    js.array([nesting, include_depth, loop_turns, output_size].map(|limit| js.index(limit)))
}
