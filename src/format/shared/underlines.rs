//! Headings where a format has no mark for them: lines that are underlined by a rule.

use crate::format::model::chunk::LOOKAHEAD_BYTES;
use crate::format::model::parsed_chunk::{Heading, Kind, ParsedChunk};

/// The start of the coloured rule that delta draws under a file's name.
pub const DELTA_RULE: &str = "────────";

fn underline_level(line: &str) -> Option<u8> {
    let line = line.trim_end();
    let mark = line.chars().next()?;
    let level = match mark {
        '=' | '═' => 1,
        '-' | '_' | '▔' | '▁' | '―' => 2,
        _ => return None,
    };
    (line.len() >= 3 * mark.len_utf8() && line.chars().all(|c| c == mark)).then_some(level)
}

/// The length of the line that starts `bytes` if it is an underline, which must stay in the chunk
/// of the line above it.
pub fn underline_len(bytes: &[u8]) -> usize {
    let end = memchr::memchr(b'\n', &bytes[..bytes.len().min(LOOKAHEAD_BYTES)]);
    let is_underline = |&end: &usize| {
        let line = str::from_utf8(&bytes[..end]).unwrap_or_default();
        underline_level(line).is_some() || line.starts_with('\x1b') && line.contains(DELTA_RULE)
    };
    end.filter(is_underline).map_or(0, |end| end + 1)
}

/// The underlined headings, merged with those that the format has marked.
pub fn headings(parsed: &ParsedChunk) -> Vec<Heading> {
    let text = parsed.text.as_str();
    let mut headings = parsed.headings.clone();
    let mut title = None;
    for block in &parsed.blocks {
        if !matches!(block.kind, Kind::Lines | Kind::Rule) {
            title = None;
            continue;
        }
        let mut start = block.range.start;
        for line in text[block.range.clone()].split_inclusive('\n') {
            let level = underline_level(line);
            headings.extend(title.zip(level).map(|(start, level)| Heading { start, level }));
            title = (level.is_none() && !line.trim().is_empty()).then_some(start);
            start += line.len();
        }
    }
    let has_title = |heading: &Heading| {
        text[heading.start..].lines().next().is_some_and(|line| !line.trim().is_empty())
    };
    headings.retain(has_title);
    headings.sort_by_key(|heading| heading.start);
    headings.dedup_by_key(|heading| heading.start);
    headings
}
