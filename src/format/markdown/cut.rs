//! Where Markdown can be cut: between two top-level blocks.

use std::sync::Arc;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

use super::{EXTENSIONS, FrontMatter, front_matter};
use crate::format::chunk::{self, Checkpoint, Chunk, Cut};
use crate::format::{self, Opaque};
use crate::text::scan::last_line_start;

/// How far past the target a block may run before it is cut between two of its lines.
const REACH_BYTES: usize = 256 << 10;
const MAX_LEAD_BYTES: usize = 4 << 10;

/// A block that was cut. Parsing `lead` first opens it again: a fence, or a table's header.
#[derive(Clone, Debug, PartialEq)]
pub struct OpenBlock {
    pub lead: Arc<str>,
}

impl OpenBlock {
    /// No block to open again, and no empty row either.
    fn bare() -> Opaque {
        Opaque::of(OpenBlock { lead: "".into() })
    }
}

pub fn lead(state: &Checkpoint) -> &str {
    state.open.get().map_or("", |block: &OpenBlock| &block.lead)
}

pub fn cut(
    parser: &format::Parser,
    state: &mut Checkpoint,
    bytes: &[u8],
    target: usize,
) -> Option<Cut> {
    let forced = chunk::cut_at_line(bytes, target)?;
    let reach = target + REACH_BYTES;
    // Most cuts lie just past the target, so a short look comes first.
    for seen in [forced.len + (8 << 10), reach] {
        let seen = &bytes[..seen.min(reach).min(bytes.len())];
        let lines = last_line_start(seen);
        if let Some(len) = next_block_start(state, &seen[..lines], target) {
            // An empty row parts the next block from the one before, if any has shown.
            let is_all_hidden = (state.offset == 0 || state.open == OpenBlock::bare())
                && parser.parse(&Chunk::new(state, None, &bytes[..len])).blocks.is_empty();
            state.open = if is_all_hidden { OpenBlock::bare() } else { Opaque::EMPTY };
            return Some(Cut { len, overlap: 0 });
        }
    }
    if bytes.len() < reach {
        return None;
    }
    let lead = lead_after(&with_lead(state, &bytes[..forced.len])).into();
    state.open = Opaque::of(OpenBlock { lead });
    Some(Cut { len: forced.len, overlap: 0 })
}

/// Offsets must survive here, so a stray byte becomes one `?`.
fn with_lead(state: &Checkpoint, bytes: &[u8]) -> String {
    let mut text = lead(state).to_owned();
    for piece in bytes.utf8_chunks() {
        text.push_str(piece.valid());
        text.extend(piece.invalid().iter().map(|_| '?'));
    }
    text
}

/// Top-level blocks, each with the start of its first line.
fn top_blocks(text: &str) -> impl Iterator<Item = (usize, Event<'_>)> {
    let mut depth = 0;
    Parser::new_ext(text, EXTENSIONS).into_offset_iter().filter_map(move |(event, range)| {
        let is_top = depth == 0;
        match event {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth -= 1,
            _ => {}
        }
        is_top.then(|| (last_line_start(&text.as_bytes()[..range.start]), event))
    })
}

/// The first block at or past `target` that follows a blank line. No later line can undo it.
fn next_block_start(state: &Checkpoint, lines: &[u8], target: usize) -> Option<usize> {
    let text = with_lead(state, lines);
    let body = match (state.offset, front_matter(&text)) {
        (0, FrontMatter::Undecided) => return None,
        (0, FrontMatter::Present(_, end)) => end,
        _ => 0,
    };
    let lead_len = lead(state).len();
    let follows_blank_line = |start: usize| {
        text[..start - 1].rsplit('\n').next().is_some_and(|line| line.trim_ascii().is_empty())
    };
    let mut starts = top_blocks(&text[body..]).map(|(start, _)| body + start);
    let start = starts.find(|&start| start >= lead_len + target && follows_blank_line(start))?;
    Some(start - lead_len)
}

fn lead_after(text: &str) -> &str {
    let (start, line_count) = match top_blocks(text).last() {
        Some((start, Event::Start(Tag::Table(_)))) => (start, 2),
        Some((start, Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))))) => (start, 1),
        _ => return "",
    };
    let len: usize = text[start..].split_inclusive('\n').take(line_count).map(str::len).sum();
    let lead = &text[start..start + len];
    // The block may have ended just at the cut; then one more line starts a block of its own.
    let is_open = top_blocks(&format!("{}x\n", &text[start..])).count() == 1;
    if is_open && len <= MAX_LEAD_BYTES && lead.ends_with('\n') { lead } else { "" }
}
