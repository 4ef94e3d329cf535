//! Source text to blocks of styled text, one chunk at a time.
//!
//! A format is a module with a [`registry::Syntax`]. All others know only the [`Parser`].

mod data;
mod detect;
pub mod escape;
mod formats;
pub mod highlight;
mod model;
mod parser;
mod record;
mod registry;
mod shared;

pub use data::{Columns, Condition, Selection};
pub use detect::{Clue, Sample};
pub use formats::doky;
pub use highlight::language::Language;
pub use model::chunk::{Checkpoint, Chunk, LEAD_BYTES, LOOKAHEAD_BYTES};
pub use model::links::{Address, AnchorName, Anchors, LinkAnchor, Stop, Target};
pub use model::parsed_chunk::{
    Align, Block, Border, CodeRange, Fault, Heading, Kind, Passage, Role, TableShape, TableStyle,
};
pub use model::state::Opaque;
pub use parser::{DEFAULT_TAB_STOP, Highlighting, MAX_TAB_STOP, Parser};
pub use registry::{Format, Likeness};
pub use shared::lines::CELL_BYTES;
pub use shared::patterns;
