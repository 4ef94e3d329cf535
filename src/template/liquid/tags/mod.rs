//! The built-in tags. Each family's file holds both how its tags parse and how they render.

mod branches;
mod custom;
mod layout;
mod loops;
mod partials;
mod sequences;
mod variables;
mod verbatim;

use rustc_hash::FxHashMap;

pub(super) use custom::custom;
pub(super) use loops::Loop;

use super::context::Name;
use super::syntax::Parser;
use super::template::{Node, Tag};
use super::{Error, Result, Token, Value};

/// State that tags keep from one use to the next within a render.
#[derive(Default)]
pub(super) struct TagState {
    cycle_positions: FxHashMap<sequences::Group, usize>,
    /// Where each loop stopped, for `offset: continue`.
    loop_ends: FxHashMap<Name, i64>,
    last_change: Value,
    blocks: layout::Blocks,
}

/// The result of parsing a tag.
type Parsed = Result<Box<dyn Tag>>;

/// Parses a built-in tag. A comment gives no node.
pub(super) fn parse(parser: &mut Parser, token: &Token) -> Result<Option<Node>> {
    let read: fn(&mut Parser, &Token) -> Parsed = match parser.name(token) {
        "assign" => variables::assign,
        "block" => layout::block,
        "break" | "continue" => loops::interrupt,
        "capture" => variables::capture,
        "case" => branches::case,
        "cycle" => sequences::cycle,
        "decrement" | "increment" => variables::counter,
        "for" => loops::for_loop,
        "if" | "unless" => branches::conditional,
        "ifchanged" => sequences::if_changed,
        "include" | "render" => partials::partial,
        "layout" => layout::layout,
        "liquid" => verbatim::liquid,
        "raw" => verbatim::raw,
        "tablerow" => loops::table_row,
        "echo" => return parser.output(token).map(Some),
        "#" | "comment" | "doc" => return verbatim::comment(parser, token).map(|()| None),
        name => return Err(unknown(name)),
    };
    Ok(Some(Node::Tag(read(parser, token)?, token.span.start)))
}

fn unknown(name: &str) -> Error {
    if name.starts_with("end") || matches!(name, "else" | "elsif" | "when") {
        return Error::new(format!("{{% {name} %}} does not belong to any open block"));
    }
    Error::new(format!("Could not find tag with name: {name}"))
}
