//! The formats, one module each.

pub mod code;
pub mod csv;
pub mod diff;
pub mod diff_outline;
pub mod doky;
pub mod json;
pub mod log;
pub mod man_sections;
pub mod markdown;
pub mod text;
