//! A document outside the viewer: printed, saved or checked.

pub mod check;
pub mod export;
pub mod live;
pub mod print;
mod shade;
pub mod stream_printer;
mod table_widths;
