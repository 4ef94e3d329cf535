//! Chunk boundaries in Markdown. A chunk ends between two top-level blocks where it can.

use std::sync::Arc;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag};

use super::callout::{CalloutStart, CalloutSyntax};
use super::embedded::ElidedBytes;
use super::front_matter::{FrontMatter, front_matter};
use super::html::OpenContainers;
use super::mask::{Mark, Masked};
use super::{EXTENSIONS, Markdown};
use crate::format::model::chunk::{self, Checkpoint, Chunk, Cut};
use crate::format::{self, FormatState};
use crate::text::scan::last_line_start;

/// How far past the target a block may run before it is cut between two of its lines.
const MAX_OVERRUN_BYTES: usize = 256 << 10;
const MAX_PREFIX_BYTES: usize = 4 << 10;

/// A block that continues in the next chunk. Parsing `prefix` (a code fence, or a table's header)
/// before that chunk reopens the block.
#[derive(Clone, Debug, PartialEq)]
pub struct OpenBlock {
    pub prefix: Arc<str>,
}

impl OpenBlock {
    /// The state that reopens no block and puts no blank row before the next chunk.
    fn without_gap() -> FormatState {
        FormatState::new(OpenBlock { prefix: "".into() })
    }
}

/// The text to parse before the chunk at `state`, to reopen the block that it starts in.
pub fn prefix(state: &Checkpoint) -> &str {
    state.open.get().map_or("", |block: &OpenBlock| &block.prefix)
}

/// Finds the end of the chunk that starts `source`, and advances `state` to it. Returns `None` if
/// more input is needed.
pub fn cut(
    dialect: Markdown,
    parser: &format::Parser,
    state: &mut Checkpoint,
    source: &[u8],
    target: usize,
) -> Option<Cut> {
    let limit = target + MAX_OVERRUN_BYTES;
    let elided = ElidedBytes::new(source, limit);
    let bytes = &*elided.bytes;
    let forced = chunk::cut_at_line(bytes, target)?;
    let is_last_chance = bytes.len() >= limit;
    // Most cuts lie just past the target, so a short look comes first.
    let near = &bytes[..bytes.len().min(forced.len + (8 << 10))];
    let start = next_block_start(dialect, state, near, target, false).or_else(|| {
        if bytes.len() == near.len() {
            return None;
        }
        next_block_start(dialect, state, bytes, target, is_last_chance)
    });
    if let Some(start) = start {
        let len = elided.offset_in_source(start);
        // A blank row separates the next block from the last, unless nothing has been shown yet.
        let is_all_hidden = (state.offset == 0 || state.open == OpenBlock::without_gap())
            && parser.parse(&Chunk::new(state, None, &source[..len])).blocks.is_empty();
        state.open = if is_all_hidden { OpenBlock::without_gap() } else { FormatState::EMPTY };
        return Some(Cut { len, overlap: 0 });
    }
    if !is_last_chance {
        return None;
    }
    let own = &bytes[..forced.len];
    // Part of a single line neither opens nor closes a block.
    let prefix = if own.contains(&b'\n') {
        reopening_prefix(&with_prefix(state, own)).into()
    } else {
        prefix(state).into()
    };
    state.open = FormatState::new(OpenBlock { prefix });
    Some(Cut { len: elided.offset_in_source(forced.len), overlap: 0 })
}

/// Decodes `bytes` after the reopening prefix. Each invalid byte becomes one `?`, to keep offsets.
fn with_prefix(state: &Checkpoint, bytes: &[u8]) -> String {
    let mut text = prefix(state).to_owned();
    for piece in bytes.utf8_chunks() {
        text.push_str(piece.valid());
        text.extend(piece.invalid().iter().map(|_| '?'));
    }
    text
}

/// A top-level block.
struct Block<'a> {
    line_start: usize,
    event: Event<'a>,
    /// Whether it lies in a `:::` callout, or in a table, list or quote of HTML.
    is_enclosed: bool,
}

fn top_blocks<'a>(masked: &'a Masked) -> impl Iterator<Item = Block<'a>> {
    let mut depth = 0;
    let mut containers = OpenContainers::default();
    let mut is_in_paragraph = false;
    // The callouts that are open within the top-level block. Any other `:::` there ends an outer one.
    let mut inner_callouts = 0;
    let (mut line_start, mut searched) = (0, 0);
    let events = Parser::new_ext(&masked.text, EXTENSIONS).into_offset_iter();
    events.filter_map(move |(event, range)| {
        let (is_top, is_enclosed) = (depth == 0, !containers.is_empty());
        match &event {
            Event::Start(Tag::Heading { .. }) => {
                match masked.line_at(range.start).map(|line| &line.mark) {
                    Some(
                        Mark::Callout(CalloutStart { syntax: CalloutSyntax::Fenced, .. })
                        | Mark::Reasoning,
                    ) => {
                        if is_top {
                            containers.read_callout(false);
                        } else {
                            inner_callouts += 1;
                        }
                    }
                    Some(Mark::CalloutEnd) if !is_top && inner_callouts > 0 => inner_callouts -= 1,
                    Some(Mark::CalloutEnd) => containers.read_callout(true),
                    _ => {}
                }
            }
            Event::Start(Tag::HtmlBlock) if is_top => {
                containers.read_block(&masked.text[range.clone()])
            }
            Event::InlineHtml(html) if is_in_paragraph => containers.read_inline(html),
            _ => {}
        }
        if is_top {
            inner_callouts = 0;
            is_in_paragraph = event == Event::Start(Tag::Paragraph);
        }
        match event {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth -= 1,
            _ => {}
        }
        if !is_top {
            return None;
        }
        // One line can hold any number of footnotes, so each byte is searched only once.
        let between = masked.text.as_bytes().get(searched..range.start).unwrap_or_default();
        line_start = memchr::memrchr(b'\n', between).map_or(line_start, |at| searched + at + 1);
        searched += between.len();
        Some(Block { line_start, event, is_enclosed })
    })
}

/// The first block at or past `target` that follows a blank line, or that ends a paragraph with a
/// whole line. No later text can undo it.
fn next_block_start(
    dialect: Markdown,
    state: &Checkpoint,
    bytes: &[u8],
    target: usize,
    may_be_enclosed: bool,
) -> Option<usize> {
    let (lines, unfinished) = bytes.split_at(last_line_start(bytes));
    let mut text = with_prefix(state, lines);
    let body = match (state.offset, front_matter(&text)) {
        (0, FrontMatter::Undecided) => return None,
        (0, FrontMatter::Present(_, end)) => end,
        _ => 0,
    };
    // Replace the unfinished last line with the line most likely to continue a block.
    let is_plain = unfinished.first().is_some_and(|&b| b.is_ascii_alphabetic() || !b.is_ascii());
    let last_line = text.len();
    text.push_str(if is_plain { "x\n" } else { "    x\n" });

    let prefix_len = prefix(state).len();
    let follows_blank_line = |start: usize| {
        let before = text[..start - 1].trim_end_matches([' ', '\t', '\r', '\x0c']);
        before.is_empty() || before.ends_with('\n')
    };
    let masked = Masked::new(&text[body..], dialect);
    let (mut follows_list, mut follows_paragraph) = (false, false);
    let block = top_blocks(&masked).find(|block| {
        let start = body + block.line_start;
        let may_be_item = follows_list && start == last_line && !is_plain;
        let ends_paragraph = follows_paragraph
            && start < last_line
            && interrupts(&block.event)
            && !masked.is_definition_at(block.line_start);
        follows_list = matches!(block.event, Event::Start(Tag::List(_)));
        follows_paragraph = block.event == Event::Start(Tag::Paragraph);
        start >= prefix_len + target
            && (may_be_enclosed || !block.is_enclosed)
            && !may_be_item
            && masked.may_split_at(block.line_start)
            && (ends_paragraph || follows_blank_line(start))
    })?;
    Some(body + block.line_start - prefix_len)
}

/// Whether the block can interrupt a paragraph, judging by its first line alone.
fn interrupts(event: &Event) -> bool {
    use Tag::*;
    matches!(event, Event::Start(Heading { .. } | CodeBlock(_) | List(_) | BlockQuote(_)))
}

/// The lines that reopen the table or code block that `text` ends in, or "" if there is none.
fn reopening_prefix(text: &str) -> &str {
    let masked = Masked::new(text, Markdown::GitHub);
    let (start, line_count) = match top_blocks(&masked).last().map(|b| (b.line_start, b.event)) {
        Some((start, Event::Start(Tag::Table(_)))) => (start, 2),
        Some((start, Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_))))) => (start, 1),
        _ => return "",
    };
    let len: usize = text[start..].split_inclusive('\n').take(line_count).map(str::len).sum();
    let prefix = &text[start..start + len];
    // The block may have ended just at the cut; then one more line starts a block of its own.
    let longer = format!("{}x\n", &text[start..]);
    let is_open = top_blocks(&Masked::new(&longer, Markdown::GitHub)).count() == 1;
    if is_open && len <= MAX_PREFIX_BYTES && prefix.ends_with('\n') { prefix } else { "" }
}
