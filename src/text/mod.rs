//! Styles, styled text, cell widths, and ANSI in and out.

mod style;
pub mod visible;

pub use style::{Attribute, Color, Layer, Style};
