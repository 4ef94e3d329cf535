//! Front matter: YAML or TOML at a document's start. pulldown-cmark's own support is not used,
//! because it also matches between any two horizontal rules.

use std::ops::Range;

const MAX_BYTES: usize = 64 << 10;

/// Whether a document starts with front matter, and where that ends.
#[derive(Debug, PartialEq)]
pub enum FrontMatter {
    Absent,
    /// The closing delimiter may still come in later input.
    Undecided,
    /// The range of its lines, and the offset after its closing mark.
    Present(Range<usize>, usize),
}

pub fn front_matter(document: &str) -> FrontMatter {
    let mut lines = document.split_inclusive('\n');
    let Some(first) = lines.next().filter(|line| matches!(line.trim_end(), "---" | "+++")) else {
        return FrontMatter::Absent;
    };
    // A comment reads just like a heading under a rule, so only what follows it can tell.
    let opens_with_comment = document[first.len()..].starts_with('#');
    let (mut at, mut has_field) = (first.len(), false);
    for line in lines {
        if line.trim_end() == first.trim_end() && has_field {
            return FrontMatter::Present(first.len()..at, at + line.len());
        }
        let is_field = if opens_with_comment { has_key(line) } else { line.contains([':', '=']) };
        has_field |= is_field;
        let fits = if opens_with_comment {
            let is_comment_or_blank = line.starts_with('#') || line.trim().is_empty();
            let continues_field = has_field && line.starts_with([' ', '\t', '-', '[', ']', '}']);
            is_comment_or_blank || is_field || continues_field
        } else {
            has_field
        };
        if at > MAX_BYTES || !fits {
            return FrontMatter::Absent;
        }
        at += line.len();
    }
    FrontMatter::Undecided
}

/// The value of a top-level YAML field in the front matter, if it is written on the field's line.
pub fn front_matter_field<'a>(document: &'a str, key: &str) -> Option<&'a str> {
    let FrontMatter::Present(lines, _) = front_matter(document) else { return None };
    let value = document[lines].lines().find_map(|line| line.strip_prefix(key)?.strip_prefix(':'));
    Some(value?.trim().trim_matches(['"', '\'']))
}

fn has_key(line: &str) -> bool {
    let rest = line.trim_start_matches(|c: char| c.is_alphanumeric() || "_-.\"'".contains(c));
    rest.len() < line.len() && rest.trim_start().starts_with([':', '='])
}
