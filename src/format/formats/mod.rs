//! The formats, one module each.

pub mod code;
pub mod csv;
pub mod diff;
mod diff_outline;
pub mod doky;
pub mod help;
pub mod json;
pub mod log;
mod man_sections;
pub mod markdown;
pub mod merged;
mod records;
pub mod text;
