//! Link definitions of a document too long for one chunk, which any of its chunks may use.

use std::collections::HashMap;

use pulldown_cmark::Parser;

use crate::format::model::chunk;
use crate::text::scan::last_line_start;

/// Link reference definitions: the URL of each label, by the label in lower case.
#[derive(Debug, Default, PartialEq)]
pub struct Definitions {
    addresses: HashMap<String, String>,
}

impl Definitions {
    /// How much of each end of a long document is searched for definitions.
    pub const SEARCHED_BYTES: usize = 1 << 20;

    /// Adds the definitions in `bytes`. The first definition of a label wins.
    pub fn collect_from(&mut self, bytes: &[u8]) {
        for lines in candidates(bytes).map(chunk::decode) {
            for (label, definition) in Parser::new(&lines).reference_definitions().iter() {
                let address = || definition.dest.to_string();
                self.addresses.entry(label.to_lowercase()).or_insert_with(address);
            }
        }
    }

    pub fn address(&self, label: &str) -> Option<&str> {
        self.addresses.get(&label.to_lowercase()).map(String::as_str)
    }
}

/// Each line that looks like a definition, with the next one if its address is yet to come.
fn candidates(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    let line_end = |bytes: &[u8], from: usize| {
        memchr::memchr(b'\n', &bytes[from..]).map_or(bytes.len(), |at| from + at + 1)
    };
    let with_label = std::iter::from_fn(move || {
        let label_end = memchr::memmem::find(rest, b"]:")?;
        let (start, end) = (last_line_start(&rest[..label_end]), line_end(rest, label_end));
        let is_wrapped = rest[start..end].trim_ascii_end().ends_with(b"]:");
        let lines = &rest[start..if is_wrapped { line_end(rest, end) } else { end }];
        rest = &rest[end..];
        Some(lines)
    });
    with_label.filter(|lines| lines.trim_ascii_start().starts_with(b"["))
}
