//! Parses each log's share of a chunk in one go, and puts the results in the merged order.

use super::LogStyle;
use super::shares::Shares;
use crate::format::model::chunk::Chunk;
use crate::format::model::parsed_chunk::{Builder, Heading, Kind, Margin, ParsedChunk};
use crate::format::record::merged_log::FILE_FIELD;
use crate::format::{Highlighting, Parser};
use crate::text::{StyledText, scan};

/// One log's share, parsed, and how much of it has been passed on.
struct ParsedShare {
    parsed: ParsedChunk,
    headings: std::iter::Peekable<std::vec::IntoIter<Heading>>,
    /// The log's label, in the merged chunk's margins.
    margin: Margin,
    /// The first block with text left. What has been passed on is taken off its start.
    block: usize,
    /// The share's first source line that has not been passed on.
    line: usize,
    bytes_left: usize,
}

pub fn parse(parser: &Parser, shares: &Shares, builder: &mut Builder) {
    let styles = parser.interleaving().styles();
    let mut parsed: Vec<Option<ParsedShare>> = (shares.chunks().zip(&styles))
        .map(|(chunk, style)| ParsedShare::new(parser, style, &chunk?, builder))
        .collect();
    let mut line = 0;
    let mut overlap = 0;
    for (log, bytes) in shares.pieces() {
        // Most pieces are one line, which is too short for `count_lines` to pay off.
        let line_count = scan::line_feeds(bytes).count() + usize::from(!bytes.ends_with(b"\n"));
        overlap = 0;
        if let Some(share) = &mut parsed[log] {
            share.bytes_left -= bytes.len();
            share.pass_on(line_count, line, builder);
            overlap = share.parsed.text.len() - share.parsed.own_len;
        }
        line += line_count;
    }
    builder.parsed.own_len = builder.offset() - overlap;
}

impl ParsedShare {
    /// `None` if the conditions hide all of the log, because it has no records.
    fn new(
        merged: &Parser,
        style: &LogStyle,
        chunk: &Chunk,
        builder: &mut Builder,
    ) -> Option<ParsedShare> {
        let parser = merged.for_log(style);
        if !parser.has_records() && !parser.options.query.conditions.is_empty() {
            return None;
        }
        let mut parsed = parser.parse(chunk);
        parser.tint(&mut parsed);
        let is_viewed = merged.options.highlighting == Highlighting::Viewed;
        let headings =
            if is_viewed && parser.has_records() { parser.headings(&parsed) } else { Vec::new() };
        if chunk.start.is_mid_line {
            builder.parsed.starts_mid_line = parsed.starts_mid_line;
        }
        let margin = margin(style, &parser, &mut builder.parsed.margins);
        let headings = headings.into_iter().peekable();
        Some(ParsedShare {
            parsed,
            headings,
            margin,
            block: 0,
            line: 0,
            bytes_left: chunk.bytes.len(),
        })
    }

    /// Writes the text of the next `line_count` source lines, which start on `merged_line`.
    fn pass_on(&mut self, line_count: usize, merged_line: usize, builder: &mut Builder) {
        let ParsedChunk { text, blocks, .. } = &mut self.parsed;
        // Nothing may be left behind, even if a format has written more lines than it was given.
        let end_line = if self.bytes_left == 0 { usize::MAX } else { self.line + line_count };
        while let Some(block) = blocks.get_mut(self.block).filter(|block| block.line < end_line) {
            let line = merged_line + block.line.saturating_sub(self.line);
            let mut range = block.range.clone();
            // Only a block's first row has the first margin.
            let taken =
                if self.margin.first == self.margin.rest { end_line - block.line } else { 1 };
            if matches!(block.kind, Kind::Lines) {
                let mut ends = scan::line_feeds(&text.as_str().as_bytes()[range.clone()]);
                let last = ends.nth(taken - 1);
                range.end = last.map_or(range.end, |at| range.start + at + 1);
            }
            let start = builder.offset();
            while let Some(heading) = self.headings.next_if(|heading| heading.start < range.end) {
                let start = start + (heading.start - range.start);
                builder.parsed.headings.push(Heading { start, ..heading });
            }
            builder.writer.text().append(text, range.clone());
            builder.end_block(block.kind.clone(), line, self.margin.clone());
            block.range.start = range.end;
            block.line += taken;
            if block.range.is_empty() {
                self.block += 1;
            }
        }
        self.line = end_line;
    }
}

/// Adds a log's label to `margins`. On a screen, the rows that a line wraps onto have only its bar,
/// which shows where each record starts. In a pipe every row has it, for `grep`.
fn margin(style: &LogStyle, parser: &Parser, margins: &mut StyledText) -> Margin {
    if parser.options.query.hidden.iter().any(|name| name == FILE_FIELD) {
        return Margin::default();
    }
    let mut add = |text: &StyledText| {
        margins.append(text, 0..text.len());
        margins.len() - text.len()..margins.len()
    };
    let first = add(&style.label);
    let rest = if parser.options.is_on_screen { add(&style.bar) } else { first.clone() };
    Margin { first, rest }
}
