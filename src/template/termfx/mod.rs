//! termfx: `<<$variable>>` and `<<function(a, b)>>` tags, played in order.

mod parse;
mod script;

pub use super::typo::Error;
pub use parse::{Delimiters, Piece, bare_lf_to_crlf, parse, unknown_tag};
pub use script::{Step, script};
