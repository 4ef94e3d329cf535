//! Reads a template, an include or data, whole.

use std::path::Path;
use std::sync::OnceLock;

use encoding_rs::Encoding;

use crate::source::{Input, describe_error};

const MAX_FILE_BYTES: usize = 256 << 20;

/// An input that is read whole. A regular file is read again each time, since it may have changed.
/// A pipe can be read only once, so its text is cached.
pub struct WholeInput {
    pub input: Input,
    encoding: Option<&'static Encoding>,
    cached: OnceLock<Result<String, String>>,
}

impl WholeInput {
    pub fn new(input: Input, encoding: Option<&'static Encoding>) -> WholeInput {
        WholeInput { input, encoding, cached: OnceLock::new() }
    }

    /// The path to watch.
    pub fn path(&self) -> Option<&Path> {
        match &self.input {
            Input::Path(path) => Some(path),
            Input::Stdin => None,
        }
    }

    pub fn read(&self) -> Result<String, String> {
        let is_rereadable = |path: &Path| path.metadata().map_or(true, |found| found.is_file());
        let read = || {
            let opened = self.input.open(self.encoding).map_err(|error| describe_error(&error));
            let text = opened.and_then(|opened| opened.into_string(MAX_FILE_BYTES));
            text.map_err(|cause| format!("{}: {cause}", self.input.name()))
        };
        if self.path().is_some_and(is_rereadable) {
            read()
        } else {
            self.cached.get_or_init(read).clone()
        }
    }
}
