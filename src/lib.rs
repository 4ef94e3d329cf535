//! doku: a terminal document viewer, shipped as a Node addon.
//!
//! `docs/architecture.md` lists the modules, defines the terms, and follows a key press and a
//! search through the code.

// napi registers its exports only outside tests, where all they reach would seem unused.
#![cfg_attr(test, allow(dead_code))]

mod app;
mod cli;
mod debug_log;
mod document;
mod format;
mod layout;
mod node;
mod open;
mod panics;
mod pattern;
mod shell;
mod source;
mod template;
mod terminal;
mod text;
mod viewer;
