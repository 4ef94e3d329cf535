//! The API's options. JavaScript checks their types against the table; their values are checked here.

use std::collections::HashMap;

use napi::bindgen_prelude::Either4;
use napi::{Error, Result, Status};
use napi_derive::napi;

use crate::app::{Options, SETTINGS, Scope, Takes};

/// The options as JavaScript passed them, by name.
pub type GivenOptions = HashMap<String, Either4<bool, f64, String, Vec<String>>>;

/// The name and the type of each option that `call` takes: `render`, `viewer` or `file`.
#[napi(catch_unwind)]
pub fn option_types(call: String) -> Vec<Vec<&'static str>> {
    let call = match call.as_str() {
        "render" => Scope::Render,
        "viewer" => Scope::Viewer,
        _ => Scope::File,
    };
    let taken = SETTINGS.iter().filter(|setting| setting.scope.is_some_and(|scope| scope <= call));
    let described = taken.map(|setting| {
        let type_name = match setting.takes {
            _ if setting.is_list => "strings",
            Takes::Switch(_) => "boolean",
            Takes::Number { .. } => "number",
            Takes::Choice { .. } | Takes::Text(_) => "string",
        };
        vec![setting.name, type_name]
    });
    described.collect()
}

/// Validates the options and converts them.
pub fn checked(mut given: GivenOptions) -> Result<Options> {
    let mut options = Options::default();
    for setting in SETTINGS {
        let values = match given.remove(setting.name) {
            None => continue,
            Some(Either4::A(is_on)) => vec![is_on.to_string()],
            // Adding zero turns -0 into 0.
            Some(Either4::B(number)) => vec![(number + 0.0).to_string()],
            Some(Either4::C(text)) => vec![text],
            Some(Either4::D(texts)) => texts,
        };
        for value in values {
            setting.apply(&mut options, &value).map_err(|cause| {
                let prefix = if matches!(setting.takes, Takes::Text(_)) { "" } else { "option " };
                // JavaScript turns this status into a TypeError.
                Error::new(Status::InvalidArg, format!("{prefix}{cause}"))
            })?;
        }
    }
    Ok(options)
}
