//! The calls that need no viewer: the command line, `render`, `check` and `escape`.

use std::ffi::OsString;
use std::io::IsTerminal;

use napi::bindgen_prelude::Function;
use napi::{Error, Result};
use napi_derive::napi;

use super::catching;
use super::options::{GivenOptions, checked};
use crate::app::{self, Failure, Options};
use crate::cli;
use crate::format::escape;

/// Runs `work` so that neither its failure nor its panic is more than an exception. A closed pipe
/// is no failure, and gives `None`.
pub fn guarded<T>(work: impl FnOnce() -> std::result::Result<T, Failure>) -> Result<Option<T>> {
    catching(|| match work() {
        Ok(value) => Ok(Some(value)),
        Err(Failure::ClosedPipe) => Ok(None),
        Err(Failure::Message(message)) => Err(Error::from_reason(message)),
    })
}

/// Runs the `doku` command and returns its exit status. On Unix it ends the process itself.
#[napi(catch_unwind)]
pub fn run_cli(words: Vec<String>) -> i32 {
    // Node has replaced the bytes of a file name that is no UTF-8; the process still has them.
    let exact: Vec<OsString> = std::env::args_os().collect();
    let exact = &exact[exact.len().saturating_sub(words.len())..];
    let word = |(index, word): (usize, String)| {
        exact
            .get(index)
            .filter(|exact| exact.to_string_lossy() == word)
            .cloned()
            .unwrap_or(word.into())
    };
    let words = words.into_iter().enumerate().map(word).collect();
    without_nodes_exit(|| cli::run(words))
}

/// On exit, SIGINT and SIGTERM, Node puts back the terminal modes that it started with. That would
/// undo what another program in the pipeline has set since.
#[cfg(unix)]
fn without_nodes_exit(command: impl FnOnce() -> i32) -> i32 {
    for signal in [libc::SIGINT, libc::SIGTERM] {
        // SAFETY: the default action is always valid.
        unsafe { libc::signal(signal, libc::SIG_DFL) };
    }
    let status = command();
    let _ = std::io::Write::flush(&mut std::io::stdout());
    // SAFETY: `_exit` takes no pointers.
    unsafe { libc::_exit(status) }
}

#[cfg(not(unix))]
fn without_nodes_exit(command: impl FnOnce() -> i32) -> i32 {
    command()
}

#[napi(catch_unwind)]
pub fn render(
    content: String,
    options: GivenOptions,
    warn: Function<String, ()>,
) -> Result<String> {
    let options = checked(options)?;
    let has_color = options.color.is_on(std::io::stdout().is_terminal());
    let mut out = Vec::new();
    let warnings = guarded(|| {
        app::render(
            &options.origin_of_text("content".into(), &content),
            &options,
            has_color,
            &mut out,
        )
    })?;
    for warning in warnings.into_iter().flatten() {
        warn.call(warning)?;
    }
    String::from_utf8(out).map_err(|error| Error::from_reason(error.to_string()))
}

/// A mistake that `check` found, as JavaScript gets it.
#[napi(object, object_from_js = false)]
pub struct Diagnostic {
    pub line: f64,
    pub column: f64,
    pub message: String,
}

#[napi(catch_unwind)]
pub fn check(content: String) -> Result<Vec<Diagnostic>> {
    let origin = Options::default().origin_of_text("content".into(), &content);
    let found =
        guarded(|| app::check(&origin).map_err(Failure::Message))?.unwrap_or_default().into_iter();
    Ok(found
        .map(|d| Diagnostic { line: d.line as f64, column: d.column as f64, message: d.message })
        .collect())
}

#[napi(catch_unwind, js_name = "escape")]
pub fn escape_doky(text: String) -> Result<String> {
    catching(|| Ok(escape::quote_for_doky(&text)))
}
