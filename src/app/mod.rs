//! What the command line and the Node API share: their options, and showing or printing by them.

mod options;
mod print;
#[cfg(test)]
mod tests;
mod view;

pub use options::{ColorChoice, MAX_WIDTH, Options};
pub use print::{Failure, check, feed, print, render};
pub use view::{Shown, show};
