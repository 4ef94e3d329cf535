//! Styles, styled text, cell widths, and ANSI in and out.

mod ansi_in;
mod ansi_out;
pub mod cells;
mod controls;
pub mod counts;
pub mod offsets;
mod overstrike;
pub mod scan;
pub mod stand_in;
mod style;
mod styled;
pub mod theme;
pub mod visible;
mod writer;
pub mod zone;

pub use ansi_in::{Pen, sequence_len};
pub use ansi_out::{AnsiOut, Palette};
pub use controls::Controls;
pub use style::{Attribute, Color, Layer, Style};
pub use styled::{StyleSpan, StyledText};
pub use writer::{Tabs, Writer};
