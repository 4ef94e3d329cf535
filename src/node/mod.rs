//! The N-API bindings: the only place that names napi.

mod termfx;
mod typo;
