//! Liquid: Shopify's template language, plus the `layout` and `block` tags of liquidts.
//!
//! `syntax` turns a source into a [`Template`]: text, outputs and `tags`. Rendering walks it with a
//! [`Context`] and writes to an [`Output`]. Data is read through [`Object`] one field at a time, so
//! a host never converts more than the template uses.
//!
//! A render is a future, which lets it stop halfway: whenever it needs a file or a user's callback,
//! its [`Task`] hands the host a [`Request`] and waits for the [`Reply`]. [`fill`] is the simplest host.
//! It also stops whenever its [`Budget`] says that it is time to yield to the host.

mod budget;
mod context;
mod error;
mod fill;
mod filters;
mod options;
mod output;
mod read_ahead;
mod syntax;
mod tags;
mod task;
mod template;
#[cfg(test)]
mod tests;
mod time;
mod value;

pub use budget::{Budget, out_of_memory};
pub use context::{Context, Run};
pub use error::{Error, Result};
pub use fill::fill;
pub use options::{Escape, Limits, Options};
use output::Output;
pub use read_ahead::{MAX_READS_AHEAD, ReadAhead};
pub use syntax::{
    Callback, Source, Token, TokenKind, TokenSource, evaluate, parse, parse_one, tokenize,
};
pub use task::{Reply, Request, Step, Task};
pub use template::Template;
pub use time::{Moment, Zone};
pub use value::{Object, Query, Scan, Shape, Value};
