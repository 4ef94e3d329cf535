//! termfx's parser, for lib/termfx.

use napi::bindgen_prelude::*;
use napi_derive::napi;

use super::catching;
use crate::template::termfx::{Delimiters, Piece, bare_lf_to_crlf, parse, unknown_tag};

/// A variable or a call, as JavaScript gets it.
#[napi(object, object_from_js = false)]
pub struct TermfxTag {
    pub name: String,
    /// Absent for a variable.
    pub args: Option<Vec<String>>,
    /// What to print if the name is not registered.
    pub unknown: String,
}

/// The template as tags and text, the text cut after each line.
#[napi(catch_unwind)]
#[cfg_attr(test, allow(dead_code))]
pub fn termfx_parse(
    source: String,
    open: String,
    close: String,
    crlf: bool,
) -> Result<Vec<Either<String, TermfxTag>>> {
    catching(|| {
        let delimiters = Delimiters::new(&open, &close)
            .ok_or_else(|| Error::from_reason("A delimiter cannot be empty."))?;
        let mut out = Vec::new();
        for (_, piece) in parse(&source, delimiters) {
            let (name, args) = match &piece {
                Piece::Text(text) => {
                    let line_ends = if crlf { bare_lf_to_crlf } else { str::to_owned };
                    out.extend(text.split_inclusive('\n').map(line_ends).map(Either::A));
                    continue;
                }
                Piece::Variable(name) => (name, None),
                Piece::Call { name, arguments } => {
                    (name, Some(arguments.iter().map(|&argument| argument.into()).collect()))
                }
            };
            out.push(Either::B(TermfxTag {
                name: name.to_string(),
                args,
                unknown: unknown_tag(&piece),
            }));
        }
        Ok(out)
    })
}
