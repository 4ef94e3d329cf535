//! Markdown that is still arriving.

mod inline;
mod preview;
mod reopen;

use super::front_matter::{FrontMatter, front_matter};
use super::{Markdown, cut};
use crate::format::model::chunk::Checkpoint;
use crate::format::model::streaming::{Preview, Streaming};

impl Streaming for Markdown {
    fn preview(&self, start: &Checkpoint, text: &str) -> Preview {
        let prefix = cut::prefix(start);
        let mut preview = preview::preview(*self, &format!("{prefix}{text}"));
        preview.text.drain(..prefix.len().min(preview.text.len()));
        preview.stable_len = preview.stable_len.saturating_sub(prefix.len());
        if start.offset == 0 && front_matter(text) == FrontMatter::Undecided {
            preview.stable_len = 0;
        }
        preview
    }

    fn has_references(&self, text: &str) -> bool {
        ["][", "[^", "]:"].iter().any(|mark| text.contains(mark))
    }

    fn reopen(&self, start: &Checkpoint, text: &str, line: usize, offset: usize) -> String {
        let prefix = cut::prefix(start);
        let mut lines = reopen::open_blocks(*self, &format!("{prefix}{text}"), prefix.len() + line);
        if offset > line {
            // The rest of a paragraph follows a line break, so that it starts a row.
            lines.extend([block_markers(&text[line..offset]), "x<br>"]);
        }
        lines
    }
}

fn line_start(text: &str, offset: usize) -> usize {
    crate::text::scan::last_line_start(&text.as_bytes()[..offset])
}

/// The indents, quote marks and list markers that `line` starts with.
fn block_markers(line: &str) -> &str {
    let mut rest = line;
    loop {
        rest = rest.trim_start_matches([' ', '\t', '>']);
        let after_digits = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let signs: &[char] =
            if after_digits.len() < rest.len() { &['.', ')'] } else { &['-', '*', '+'] };
        match after_digits.strip_prefix(signs) {
            Some(after) if after.starts_with(' ') => rest = after,
            _ => return &line[..line.len() - rest.len()],
        }
    }
}

/// What the lines below `line` start with, if they are in the same quotes and items.
fn continuation(line: &str) -> String {
    block_markers(line).replace(|c| !matches!(c, '>' | '\t'), " ")
}
