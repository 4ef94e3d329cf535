//! The N-API bindings: the only place that names napi.

mod commands;
mod liquid;
mod options;
mod termfx;
mod typo;
mod viewer;

use napi::bindgen_prelude::Object;
use napi_derive::napi;

use crate::{debug_log, panics};

/// Runs when Node loads the addon, before any export can be called.
#[napi(module_exports)]
pub fn initialize(_exports: Object) -> napi::Result<()> {
    panics::install_hook();
    debug_log::start();
    Ok(())
}

/// Runs the body of an export, so that a panic is an exception that names its file and line.
fn catching<T>(work: impl FnOnce() -> napi::Result<T>) -> napi::Result<T> {
    panics::catch(work).map_err(napi::Error::from_reason)?
}
