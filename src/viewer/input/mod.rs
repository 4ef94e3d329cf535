//! From keys to actions: the key and command tables, counts, prompts and their history.

pub mod action;
pub mod commands;
pub mod counts;
pub mod history;
pub mod keys;
pub mod pending;
pub mod prompt;
pub mod prompting;
