//! Completes the last block of unfinished Markdown, so that none of its marks shows raw.

use std::ops::Range;

use pulldown_cmark::{Event, Parser, Tag, TagEnd};

use super::{block_markers, continuation, inline, line_start};
use crate::format::formats::markdown::mask::Masked;
use crate::format::formats::markdown::{EXTENSIONS, Markdown};
use crate::format::model::streaming::Preview;

/// The longest unfinished tag that is held back.
const MAX_TAG_BYTES: usize = 200;

/// The block that a text ends in.
enum LastBlock {
    Code,
    /// A paragraph, a heading or a cell, and the parts of it that were read as plain text.
    Text {
        plain: Vec<Range<usize>>,
        is_cell: bool,
    },
}

pub fn preview(dialect: Markdown, whole: &str) -> Preview {
    let last_line = line_start(whole, whole.len());
    let line = &whole[last_line..];
    let as_typed = |len: usize| Preview { text: whole[..len].into(), stable_len: len };
    if let LastBlock::Code = last_block(&Masked::new(whole, dialect)) {
        let may_be_fence = line.chars().all(|c| " \t\r>`~".contains(c));
        return as_typed(if may_be_fence { last_line } else { whole.len() });
    }
    let len = if is_only_marks(line, last_line == 0) { 0 } else { len_without_open_tag(line) };
    let text = &whole[..last_line + len];
    let masked = Masked::new(text, dialect);
    let LastBlock::Text { plain, is_cell } = last_block(&masked) else {
        return as_typed(text.len());
    };
    if let Some((start, closer)) = masked.open_math() {
        let indent = continuation(&text[start..]);
        return Preview {
            text: format!("{}\n{indent}{closer}", text.trim_end()),
            stable_len: start,
        };
    }
    let mut preview = inline::close_marks(text, &masked.text, &plain);
    let row_start = line_start(text, text.trim_end().len());
    if !is_cell
        && !plain.is_empty()
        && let Some(row) = preview.text.get(row_start..).and_then(delimiter_row)
    {
        preview.text = format!("{}\n{row}", preview.text.trim_end());
        preview.stable_len = preview.stable_len.min(row_start);
    }
    preview
}

fn last_block(masked: &Masked) -> LastBlock {
    let text = &*masked.text;
    let end = text.trim_end().len();
    let has_ended = text[end..].matches('\n').count() > 1;
    let (mut plain, mut is_cell, mut is_code) = (Vec::new(), false, false);
    for (event, range) in Parser::new_ext(text, EXTENSIONS).into_offset_iter() {
        match event {
            Event::Start(Tag::Emphasis | Tag::Strong | Tag::Strikethrough) => {}
            Event::Start(Tag::Link { .. } | Tag::Image { .. }) => {}
            // A row is filled up with empty cells.
            Event::Start(Tag::TableCell) if range.is_empty() => {}
            Event::Start(tag) => {
                plain.clear();
                is_cell = tag == Tag::TableCell;
                is_code = matches!(tag, Tag::CodeBlock(_));
            }
            Event::End(TagEnd::CodeBlock) => {
                is_code = range.end >= text.trim_end_matches(' ').len()
            }
            Event::End(TagEnd::Heading(_) | TagEnd::TableRow) if text[end..].contains('\n') => {
                plain.clear()
            }
            Event::Text(_) if !has_ended && !is_code => match plain.last_mut() {
                Some(Range { end, .. }) if *end == range.start => *end = range.end,
                _ => plain.push(range),
            },
            _ => {}
        }
    }
    if is_code && !text.ends_with('\n') {
        LastBlock::Code
    } else {
        LastBlock::Text { plain, is_cell }
    }
}

/// Whether an unfinished line has nothing yet that tells which block it starts.
fn is_only_marks(line: &str, is_first: bool) -> bool {
    let rest = &line[block_markers(line).len()..];
    // A number by itself may be the whole answer.
    let rest = if is_first { rest } else { rest.trim_start_matches(|c: char| c.is_ascii_digit()) };
    matches!(rest.trim_end(), "[x" | "[x]" | "[X" | "[X]")
        || rest.chars().all(|c| " \t\r#-*+_=`~|:.)$\\[]!?".contains(c))
}

/// The length of `line` without the tag that it ends within, if it does.
fn len_without_open_tag(line: &str) -> usize {
    let Some((before, tag)) = line.rsplit_once('<') else { return line.len() };
    let is_open_tag = tag.len() <= MAX_TAG_BYTES
        && tag.chars().next().is_none_or(|c| c.is_ascii_alphabetic() || "/!".contains(c))
        && !tag.contains(['>', '`'])
        && (!tag.contains(' ') || tag.contains("=\""));
    if is_open_tag { before.len() } else { line.len() }
}

/// The row of dashes that makes `line` the header of a table, if it looks like one.
fn delimiter_row(line: &str) -> Option<String> {
    let cells = line[block_markers(line).len()..].trim_end().strip_prefix('|')?;
    let cells = cells.strip_suffix('|').unwrap_or(cells);
    let count = cells.matches('|').count() - cells.matches("\\|").count() + 1;
    Some(format!("{}{}|", continuation(line), "|-".repeat(count)))
}
