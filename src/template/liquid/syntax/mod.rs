//! From source text to a template: `lexer` finds the tags, `scanner` reads what is inside them.

mod condition;
mod expression;
mod lexer;
mod parser;
mod pipeline;
mod scanner;

pub use condition::evaluate;
pub(super) use condition::{Condition, Operand};
pub(super) use expression::{Expression, Pairs, Path};
pub use lexer::{Source, Token, TokenKind, tokenize};
pub(super) use parser::Parser;
pub use parser::{Callback, TokenSource, parse, parse_one};
pub(super) use pipeline::{PartialResult, Pipeline};
pub(super) use scanner::Scanner;

/// Whitespace as Ruby sees it: ASCII only, vertical tab included.
pub(super) fn is_space(c: char) -> bool {
    matches!(c, ' ' | '\t'..='\r')
}

fn is_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_' || (!c.is_ascii() && c.is_alphanumeric())
}
