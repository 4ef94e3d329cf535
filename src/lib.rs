//! doku: a terminal document viewer, shipped as a Node addon.

pub mod format;
mod node;
pub mod template;
pub mod text;
