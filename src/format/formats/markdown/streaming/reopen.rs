//! The few lines that stand for all of a long block's start, so that it need not be read again.

use std::collections::BTreeMap;

use pulldown_cmark::{CodeBlockKind, Event, Parser, Tag, TagEnd};

use super::line_start;
use crate::format::formats::markdown::mask::{Mark, Masked};
use crate::format::formats::markdown::{EXTENSIONS, Markdown};

/// A list that is open, and the latest of its items.
struct List {
    has_ended: bool,
    next_number: Option<u64>,
    /// Where the item's marker is, and the number that it is shown with.
    item: Option<(usize, Option<u64>)>,
}

/// The first lines of the lists, callouts, code and tables that are open at `offset`, which starts a
/// line of `text`.
pub fn open_blocks(dialect: Markdown, text: &str, offset: usize) -> String {
    let after_indent =
        |at: usize| text.len() - text[at..].trim_start_matches([' ', '\t', '\n', '>']).len();
    let line_at = |at: usize| {
        let start = line_start(text, at);
        (start, text[start..].split_inclusive('\n').next().unwrap_or("").to_owned())
    };
    let content = after_indent(offset);
    let masked = Masked::new(text, dialect);
    let mut lines = BTreeMap::new();
    let mut lists: Vec<List> = Vec::new();
    let mut callouts = Vec::new();
    // The first row of a table's body has a border above it, so one row is kept to be that.
    let mut needs_row = false;
    for (event, range) in Parser::new_ext(&masked.text, EXTENSIONS).into_offset_iter() {
        if matches!(event, Event::Start(_)) && after_indent(range.start) >= offset {
            break;
        }
        let has_ended = range.end <= content && range.end < text.len();
        match event {
            Event::Start(Tag::List(next_number)) => {
                lists.push(List { has_ended, next_number, item: None })
            }
            Event::End(TagEnd::List(_)) => drop(lists.pop_if(|list| list.has_ended)),
            Event::Start(Tag::Item) => {
                if let Some(list) = lists.last_mut() {
                    list.item = Some((after_indent(range.start), list.next_number));
                    list.next_number = list.next_number.map(|number| number + 1);
                }
            }
            Event::Start(Tag::Heading { .. }) => match masked.line_at(range.start) {
                Some(line) if line.mark == Mark::CalloutEnd => drop(callouts.pop()),
                Some(line) if line.mark == Mark::Reasoning => {
                    callouts.push((line.range.start, format!("{}\n", &text[line.range.clone()])))
                }
                Some(line) if line.is_callout_fence() => callouts.push(line_at(line.range.start)),
                _ => {}
            },
            Event::Start(Tag::TableRow) if needs_row => {
                needs_row = false;
                lines.extend([line_at(range.start)]);
            }
            _ if has_ended => {}
            Event::Start(Tag::Table(_)) => {
                needs_row = true;
                let (start, header) = line_at(range.start);
                lines.extend([line_at(start + header.len()), (start, header)]);
            }
            Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(_)) | Tag::FootnoteDefinition(_)) => {
                lines.extend([line_at(range.start)]);
            }
            // The first line of a quote may make a callout of it.
            Event::Start(Tag::BlockQuote(_)) => {
                let (start, line) = line_at(range.start);
                if line.contains("[!") {
                    lines.insert(start, line);
                }
            }
            _ => {}
        }
    }
    lines.extend(callouts);
    // An inner item comes first, since renumbering an outer one on its line would move it.
    for (marker, number) in lists.iter().rev().filter_map(|list| list.item) {
        let (start, line) = line_at(marker);
        let line = lines.entry(start).or_insert(line);
        if let Some(number) = number {
            let digits = text[marker..].bytes().take_while(u8::is_ascii_digit).count();
            line.replace_range(marker - start..marker - start + digits, &number.to_string());
        }
    }
    // The line before decides whether this one starts a block, and after a gap.
    let (before, line) = line_at(offset.saturating_sub(1));
    if offset > 0 && line.trim_start_matches([' ', '\t', '>']).trim().is_empty() {
        lines.insert(before, line);
    }
    lines.into_values().collect()
}
