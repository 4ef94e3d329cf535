//! Source text to blocks of styled text, one chunk at a time.
//!
//! A format is a module with a [`syntax::Syntax`]. All others know only the [`Parser`].

mod changes;
mod chunk;
mod code;
mod data;
mod detect;
mod diff;
pub mod doky;
pub mod escape;
pub mod highlight;
mod language;
mod lines;
mod links;
mod manual;
mod markdown;
mod opaque;
mod parser;
mod passage;
pub mod patterns;
mod survey;
mod syntax;
mod text;
mod underlines;

pub use chunk::{Checkpoint, Chunk, LEAD_BYTES, LOOKAHEAD_BYTES};
pub use data::{Columns, Condition, Selection};
pub use detect::{Clue, Sample};
pub use language::Language;
pub use lines::CELL_BYTES;
pub use links::{Address, AnchorName, Anchors, LinkAnchor, Stop, Target};
pub use opaque::Opaque;
pub use parser::{DEFAULT_TAB_STOP, Highlighting, MAX_TAB_STOP, Parser};
pub use passage::{
    Align, Block, Border, CodeRange, Fault, Heading, Kind, Passage, Role, TableShape, TableStyle,
};
pub use syntax::{Format, Likeness};
