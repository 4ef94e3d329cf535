//! Parses source text into blocks of styled text, one chunk at a time.
//!
//! The rest of the program knows only [`Parser`]. Within this module, each part imports only from
//! those listed above it:
//!
//! | Module | Job |
//! |---|---|
//! | `highlight` | languages and syntax highlighting |
//! | `model` | what a format is given and what it returns |
//! | `record` | fields, values and conditions, for logs and tables |
//! | `shared` | parts of parsing that several formats use |
//! | `parser` | the `Format` trait, `Parser` and `ParseOptions` |
//! | `escape` | text made safe to put into a document |
//! | `formats` | the formats, one module each |
//! | `registry` | the table of formats |
//! | `detect` | which format a document is in |
//!
//! To add a format, implement `Format` in a module of `formats`, and add a row to the registry.

mod detect;
pub mod escape;
mod formats;
pub mod highlight;
mod model;
mod parser;
mod record;
mod registry;
mod shared;
#[cfg(test)]
mod tests;

pub use detect::{Detected, FormatHint, strip_compression};
pub use formats::csv::{SortOrder, Table};
pub use formats::markdown::front_matter_field;
pub use formats::merged::{Interleaving, LogStyle, Run};
pub use formats::{doky, help, json};
pub use highlight::language::Language;
pub use model::chunk::{Checkpoint, Chunk, LEAD_BYTES, LOOKAHEAD_BYTES, MAX_LINE_BYTES};
pub use model::fidelity::Fidelity;
pub use model::folds::{Container, Fold, Folds, Size};
pub use model::links::{Address, AnchorName, Anchors, LinkAnchor, Selectable, Target};
pub use model::parsed_chunk::{
    Align, Block, Border, CodeRange, Columns, DiagnosticKind, Heading, Kind, ParsedChunk, Role,
    TableShape, TableStyle,
};
pub use model::sample::Sample;
pub use model::state::FormatState;
pub use model::streaming::Streaming;
pub use parser::{
    DEFAULT_TAB_STOP, FormatId, Highlighting, MAX_TAB_STOP, ParseOptions, Parser, TableOptions,
};
pub use record::condition::Condition;
pub use record::group::Grouping;
pub use record::level::Level;
pub use record::merged_log::{FILE_FIELD, MergedLog};
pub use record::number::Number;
pub use record::predicate::Fit;
pub use record::query::RecordQuery;
pub use record::role::LogKeys;
pub use record::time::Time;
pub use record::value::Value;
pub use record::walk::{Entry, EntryKind};
pub use record::{Field, ValueType};
pub use shared::lines::CELL_BYTES;
pub use shared::man_styles::ManStyles;
pub use shared::patterns;
