//! The anchors of a document, and the source line that each one names.

use std::ops::ControlFlow;
use std::sync::atomic::AtomicBool;

use crate::document::{Document, ParallelScan};
use crate::format::{AnchorName, Anchors, Chunk, FormatId, LinkAnchor, ParsedChunk, Parser};
use crate::text::scan;

/// The anchors and lines that links into a document can name, as far as it has been read.
#[derive(Default)]
pub struct AnchorIndex {
    /// `None` for a format whose anchors are not known here, such as HTML.
    anchors: Option<Anchors>,
    lines: u64,
}

impl AnchorIndex {
    /// Reads `document` until `wanted` is found, or else all of it.
    pub fn build(
        document: &Document,
        wanted: Option<&str>,
        is_cancelled: &AtomicBool,
    ) -> Result<AnchorIndex, String> {
        let Parser { format, .. } = document.parser;
        let has_anchors =
            format.info().is_reflowed || [FormatId::DOKY, FormatId::TEXT].contains(&format);
        let is_parsed = has_anchors && wanted.is_none_or(|anchor| line_named(anchor).is_none());
        let mut anchor_index =
            AnchorIndex { anchors: has_anchors.then(Anchors::default), lines: 0 };
        let read = |chunk: &Chunk| {
            let first = chunk.start.line.unwrap_or(0);
            let [head, middle, _] = chunk.pieces();
            let ended = scan::line_feeds(head).count() + scan::line_feeds(middle).count();
            let anchors =
                is_parsed.then(|| anchors_in(&document.parser, document.parser.parse(chunk)));
            Ok((first, (ended + usize::from(chunk.ends_unterminated())) as u64, anchors))
        };
        ParallelScan::whole(document).cancellable(is_cancelled).run(
            read,
            |(first, lines, found)| {
                anchor_index.lines = first + lines;
                if let (Some(anchors), Some(found)) = (&mut anchor_index.anchors, found) {
                    for anchor in found {
                        anchors.add(&anchor.name, first + anchor.line as u64);
                    }
                }
                match wanted.and_then(|anchor| anchor_index.line_of(anchor).ok()) {
                    Some(_) => ControlFlow::Break(()),
                    None => ControlFlow::Continue(()),
                }
            },
        );
        document.read_error().map_or(Ok(anchor_index), |read_error| Err(read_error.cause().into()))
    }

    /// The source line, from 0, or what is missing.
    pub fn line_of(&self, anchor: &str) -> Result<u64, String> {
        match (line_named(anchor), &self.anchors) {
            (Some(number), _) if (1..=self.lines).contains(&number) => Ok(number - 1),
            (Some(number), _) => Err(format!("no line {number}")),
            (None, Some(anchors)) if !anchor.is_empty() => {
                anchors.line_of(anchor).ok_or_else(|| format!("no anchor #{anchor}"))
            }
            (None, _) => Ok(0),
        }
    }
}

/// From `L12`, `L12-L20` or `L12C4`.
fn line_named(anchor: &str) -> Option<u64> {
    anchor.strip_prefix('L')?.split(['-', 'C']).next()?.parse().ok()
}

/// Markdown names its own. In other formats, each heading is one.
fn anchors_in(parser: &Parser, parsed: ParsedChunk) -> Vec<LinkAnchor> {
    if parser.format.info().is_reflowed {
        return parsed.link_anchors;
    }
    let text = parsed.text.as_str();
    let (mut counted, mut line) = (0, 0);
    let anchors = parser.headings(&parsed).into_iter().filter_map(|heading| {
        let index = parsed.blocks.partition_point(|block| block.range.end <= heading.start);
        let block = parsed.blocks.get(index)?;
        if counted <= block.range.start {
            counted = block.range.start;
            line = block.line;
        }
        line += scan::line_feeds(text.as_bytes().get(counted..heading.start)?).count();
        counted = heading.start;
        Some(LinkAnchor {
            line,
            name: AnchorName::Title(text[heading.start..].lines().next()?.into()),
        })
    });
    anchors.collect()
}
