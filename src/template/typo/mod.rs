//! typo: `{{bold|blue text}}` tags and `{#bold}…{/bold}` blocks.
//!
//! `parse` cuts a template into tokens. `plan` looks values up and applies the built-in styles,
//! which leaves text and jobs for other helpers. `fill` runs those jobs with the three plugins;
//! under Node, JavaScript runs them, because they may call users' functions.

pub mod ascii;
mod error;
mod fill;
pub mod image;
pub(super) mod json;
pub mod paint;
mod parse;
pub mod plan;
pub mod rgb;

pub use error::Error;
pub use fill::fill;
