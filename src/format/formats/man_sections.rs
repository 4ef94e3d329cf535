//! The sections of a page from man or pydoc, which are told by their indent.

use crate::format::model::chunk;
use crate::format::{Heading, Sample};
use crate::text::{Controls, Tabs, Writer, scan};

/// Enough for a title row on a very wide terminal, with every letter underlined.
const RECOGNIZED_BYTES: usize = 1 << 10;
const SUBSECTION_INDENT: usize = 3;
const PYDOC_TITLES: [&str; 2] = ["Help on ", "Python Library Documentation: "];

/// The state that marks a text document as a manual page.
#[derive(Debug, PartialEq)]
pub struct Manual;

/// man's first row has the page's name and section at both ends, as in `LS(1)  Commands  LS(1)`.
pub fn is_in(sample: &mut dyn Sample) -> bool {
    let mut writer = Writer::new(0, Tabs::Spaces(1), Controls::Obeyed);
    writer.write(&chunk::decode(sample.head(RECOGNIZED_BYTES)));
    let head = writer.into_text();
    let title = head.as_str().lines().find(|line| !line.trim().is_empty()).unwrap_or_default();
    let is_page = |(name, rest): (&str, &str)| {
        name.contains('(') && name.ends_with(')') && rest.trim_end().ends_with(name)
    };
    is_pydoc_title(title) || title.split_once(' ').is_some_and(is_page)
}

fn is_pydoc_title(line: &str) -> bool {
    PYDOC_TITLES.iter().any(|start| line.starts_with(start))
}

pub fn headings(text: &str, starts_mid_line: bool) -> Vec<Heading> {
    let mut headings = Vec::new();
    let mut start = 0;
    for line in scan::lines(text) {
        let title = line.trim();
        let level = match line.len() - line.trim_start_matches(' ').len() {
            // The first and the last row are spread over the width.
            _ if title.is_empty() || title.contains("   ") || is_pydoc_title(title) => None,
            _ if start == 0 && starts_mid_line => None,
            0 if title.ends_with(')') && title.contains("  ") => None,
            0 => Some(1),
            SUBSECTION_INDENT => Some(2),
            _ => None,
        };
        headings.extend(level.map(|level| Heading { start, level }));
        start += line.len();
    }
    headings
}
