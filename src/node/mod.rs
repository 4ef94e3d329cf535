//! The N-API bindings: the only place that names napi.

mod commands;
mod liquid;
mod options;
mod termfx;
mod typo;
mod viewer;
