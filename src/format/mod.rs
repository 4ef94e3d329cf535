//! Source text to blocks of styled text.

pub mod escape;
