//! Source text to blocks of styled text, one chunk at a time.
//!
//! A format is a module with a [`registry::Format`]. All others know only the [`Parser`].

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

pub use data::{Columns, Condition, RecordQuery};
pub use detect::{FormatHint, Sample};
pub use formats::doky;
pub use highlight::language::Language;
pub use model::chunk::{Checkpoint, Chunk, LEAD_BYTES, LOOKAHEAD_BYTES};
pub use model::links::{Address, AnchorName, Anchors, LinkAnchor, Selectable, Target};
pub use model::parsed_chunk::{
    Align, Block, Border, CodeRange, DiagnosticKind, Heading, Kind, ParsedChunk, Role, TableShape,
    TableStyle,
};
pub use model::state::FormatState;
pub use parser::{DEFAULT_TAB_STOP, Highlighting, MAX_TAB_STOP, ParseOptions, Parser};
pub use registry::{Fidelity, FormatId};
pub use shared::lines::CELL_BYTES;
pub use shared::patterns;
