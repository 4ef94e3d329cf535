//! The calls by which JavaScript orders the host's output and ours.

use std::io::Write;

use napi::Result;
use napi::bindgen_prelude::Buffer;
use napi_derive::napi;

use crate::node::catching;
use crate::node::commands::guarded;
use crate::terminal::{self, Stdout};

/// Keeps what this thread prints from here on, for `take_output`.
#[napi(catch_unwind)]
pub fn divert_output() -> Result<()> {
    catching(|| {
        Stdout::divert();
        Ok(())
    })
}

#[napi(catch_unwind)]
pub fn take_output() -> Result<Buffer> {
    catching(|| Ok(Stdout::take_diverted().into()))
}

/// Writes to standard output before it returns, however slow the reader.
#[napi(catch_unwind)]
pub fn write_output(bytes: &[u8]) -> Result<()> {
    guarded(|| Ok(Stdout::default().write_all(bytes)?)).map(drop)
}

/// Keeps `bytes` until the terminal is restored, and says whether a viewer has it.
#[napi(catch_unwind)]
pub fn hold_output(bytes: &[u8]) -> Result<bool> {
    catching(|| Ok(terminal::hold_output(bytes)))
}

/// Makes a message safe to print: its control characters are named.
#[napi(catch_unwind)]
pub fn defuse(message: String) -> Result<String> {
    catching(|| Ok(crate::text::visible::defuse(&message).into()))
}
