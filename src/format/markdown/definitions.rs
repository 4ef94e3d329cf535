//! Link definitions of a document too long for one chunk, which any of its chunks may use.

use std::collections::HashMap;

use pulldown_cmark::Parser;

use crate::format::chunk;

#[derive(Debug, Default, PartialEq)]
pub struct Definitions {
    addresses: HashMap<String, String>,
}

impl Definitions {
    /// How much of each end of a long document is searched for definitions.
    pub const GATHERED_BYTES: usize = 1 << 20;

    pub fn gather(&mut self, bytes: &[u8]) {
        let lines = memchr::memmem::find_iter(bytes, b"\n[").map(|at| &bytes[at + 1..]);
        let lines = lines.map(|rest| &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())]);
        for line in lines.map(chunk::decode).filter(|line| line.contains("]:")) {
            for (label, definition) in Parser::new(&line).reference_definitions().iter() {
                let address = || definition.dest.to_string();
                self.addresses.entry(label.to_lowercase()).or_insert_with(address);
            }
        }
    }

    pub fn address(&self, label: &str) -> Option<&str> {
        self.addresses.get(&label.to_lowercase()).map(String::as_str)
    }
}
