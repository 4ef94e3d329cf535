//! Parts of parsing that several formats use.

pub mod byte_scan;
pub mod lines;
pub mod man_styles;
pub mod patterns;
pub mod underlines;
