//! The engine's options, and the limits that stop a runaway template.

use std::time::Duration;

use super::{Error, Result};

/// A function that makes a value safe to put into a document.
pub type Escape = fn(&str) -> String;

/// The options for parsing and rendering.
#[derive(Clone, Copy, Default)]
pub struct Options {
    pub strict_filters: bool,
    pub strict_variables: bool,
    pub trim_left: bool,
    pub trim_right: bool,
    pub greedy: bool,
    pub escape: Option<Escape>,
    pub limits: Limits,
}

/// The most that one render may use.
#[derive(Clone, Copy)]
pub struct Limits {
    /// The depth of nested blocks, counted through includes. This bounds the stack.
    pub nesting: usize,
    pub include_depth: usize,
    /// The iterations of all loops and includes together; also the longest list a filter may build.
    pub loop_turns: usize,
    /// Bytes of output; also the longest text a filter or a capture may build.
    pub output_size: usize,
    /// The time since the render's start, waiting included.
    pub time: Duration,
    /// Bytes that a render holds at one time. What the system has left is a limit too.
    pub memory: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            nesting: 500,
            include_depth: 100,
            loop_turns: 10_000_000,
            output_size: 128 << 20,
            time: Duration::MAX,
            memory: usize::MAX,
        }
    }
}

impl Limits {
    pub(super) fn check_nesting(&self, depth: usize) -> Result<()> {
        check(depth, self.nesting, "blocks are nested too deeply", "nesting")
    }

    pub(super) fn check_include_depth(&self, depth: usize) -> Result<()> {
        check(depth, self.include_depth, "templates include each other too deeply", "includeDepth")
    }

    pub(super) fn check_iterations(&self, iterations: usize) -> Result<()> {
        check(iterations, self.loop_turns, "too many loop iterations", "loopTurns")
    }

    pub fn check_items(&self, items: usize) -> Result<()> {
        check(items, self.loop_turns, "too many items in a list", "loopTurns")
    }

    pub(super) fn check_size(&self, bytes: usize) -> Result<()> {
        check(bytes, self.output_size, "too many bytes of text", "outputSize")
    }

    pub(super) fn check_memory(&self, bytes: usize) -> Result<()> {
        check(bytes, self.memory, "too much memory is needed", "memory")
    }

    pub(super) fn check_time(&self, taken: Duration) -> Result<()> {
        if taken <= self.time {
            return Ok(());
        }
        let millis = self.time.as_nanos() as f64 / 1e6;
        Err(exceeded(format!("{millis} ms"), "the render took too long", "time"))
    }
}

#[inline]
fn check(amount: usize, limit: usize, problem: &str, name: &str) -> Result<()> {
    if amount > limit { Err(exceeded(limit, problem, name)) } else { Ok(()) }
}

#[cold]
fn exceeded(limit: impl std::fmt::Display, problem: &str, name: &str) -> Error {
    Error::new(format!("{problem} (the {name} limit is {limit})"))
}
