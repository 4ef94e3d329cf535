//! The N-API bindings: the only place that names napi.

mod liquid;
mod termfx;
mod typo;
