//! doku: a terminal document viewer, shipped as a Node addon.
//!
//! Data flows one way, and a module imports only from those listed above it:
//!
//! | Module | Job |
//! |---|---|
//! | `panics` | a panic as an error |
//! | `pattern` | typed text to a regular expression, with smart case |
//! | `shell` | a command line's words, and the program that it names |
//! | `text` | styles, styled text, cell widths, ANSI in and out |
//! | `debug_log` | the file that `DOKU_LOG` names |
//! | `source` | UTF-8 bytes from a string, file or stream; decoding; growth |
//! | `format` | doky, text, Markdown, code: a chunk of source to a passage of blocks |
//! | `layout` | a passage and a width to rows: wrapping, tables |
//! | `document` | lazy rows over a source: checkpoints, counting, search, printing |
//! | `open` | where a document comes from: a file, a stream, a directory, a link |
//! | `viewer` | keys and time to state, state to a frame |
//! | `terminal` | the device, keys in, changed rows out, the event loop |
//! | `template` | typo, termfx, Liquid; uses only `text` |
//! | `app` | the options, and showing or printing by them |
//! | `cli` | the `doku` command |
//! | `node` | the N-API bindings |
//!
//! `docs/architecture.md` defines the terms and says why the parts are as they are.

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
