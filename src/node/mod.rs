//! The N-API bindings: the only place that names napi.
