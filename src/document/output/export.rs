//! The lines that are shown, as the source has them.

use std::io::Write;
use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use crate::document::chunks::parallel_scan::ParallelScan;
use crate::document::filter::parser::FilteredParser;
use crate::document::{Document, Filter, Pages, PrintError};
use crate::format::{Chunk, ParsedChunk, Parser, json};
use crate::layout::{Layout, Rows, Wrap, lay_out};
use crate::text::scan;

/// What a view shows, ready to be saved. It borrows nothing, so that another thread can write it.
pub struct Export {
    pub document: Arc<Document>,
    parser: Parser,
    filter: Option<Filter>,
    layout: Layout,
}

impl Pages {
    pub fn export(&self) -> Export {
        Export {
            document: self.document.clone(),
            parser: self.parser().clone(),
            filter: self.filter().cloned(),
            layout: Layout { wrap: Wrap::None, ..self.layout() },
        }
    }
}

/// The lines that pass a filter as they are displayed, for minified JSON, which has none of its own.
fn shown_text(parsed: &ParsedChunk, shown: &[Range<usize>]) -> Vec<u8> {
    let own = &parsed.text.as_str().as_bytes()[..parsed.own_len];
    let mut text = Vec::new();
    for range in shown {
        text.extend(own.get(range.start..range.end.min(own.len())).unwrap_or_default());
    }
    text
}

impl Export {
    /// Writes from all that the source holds now, and gives the number of lines.
    pub fn write(&self, out: &mut (dyn Write + Send)) -> Result<u64, PrintError> {
        let document = &self.document;
        let scan = ParallelScan::whole(document);
        let filtered_parser =
            FilteredParser::new(document, self.parser.clone(), self.filter.clone(), scan.arrived());
        let unselected = (!self.parser.options.query.conditions.is_empty())
            .then(|| self.parser.with_options(|options| options.query = Arc::default()));
        let pick = |chunk: &Chunk| {
            let len = chunk.end.map(|end| (end.offset - chunk.start.offset) as usize);
            let bytes = &chunk.bytes[..len.unwrap_or(chunk.bytes.len())];
            if filtered_parser.hides_all(chunk, document, scan.arrived()) {
                return Ok(Vec::new());
            }
            let parsed = filtered_parser.filtered(
                filtered_parser.parser().parse(chunk),
                chunk,
                document,
                scan.arrived(),
            )?;
            if json::is_reindented(&self.parser)
                && let Some(shown) = &parsed.shown
            {
                return Ok(shown_text(&parsed, shown));
            }
            // What a condition leaves out is not in the chunk at all.
            let whole = unselected.as_ref().map(|parser| parser.parse(chunk));
            Ok(self.shown_lines(parsed, whole, bytes))
        };
        let (mut written, mut lines, mut is_mid_line) = (Ok(()), 0, false);
        scan.run(pick, |bytes| {
            lines += scan::line_feeds(&bytes).count() as u64;
            is_mid_line = bytes.last().map_or(is_mid_line, |&last| last != b'\n');
            written = out.write_all(&bytes);
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        written.map_err(PrintError::Write)?;
        let failure =
            document.read_error().map(|read_error| PrintError::Read(read_error.cause().into()));
        failure.map_or(Ok(lines + u64::from(is_mid_line)), Err)
    }

    /// A source line with no row of its own, such as a paragraph's second, goes with the one before.
    fn shown_lines(
        &self,
        mut parsed: ParsedChunk,
        whole: Option<ParsedChunk>,
        bytes: &[u8],
    ) -> Vec<u8> {
        if parsed.shown.is_none() && whole.is_none() {
            return bytes.into();
        }
        let shown = self.lines_with_rows(&parsed);
        parsed.shown = None;
        let all = self.lines_with_rows(&whole.unwrap_or(parsed));
        let (mut picked, mut is_shown) = (Vec::new(), false);
        for (number, line) in bytes.split_inclusive(|&byte| byte == b'\n').enumerate() {
            if all.binary_search(&number).is_ok() {
                is_shown = shown.binary_search(&number).is_ok();
            }
            if is_shown {
                picked.extend_from_slice(line);
            }
        }
        picked
    }

    fn lines_with_rows(&self, parsed: &ParsedChunk) -> Vec<usize> {
        let mut rows = Rows::default();
        lay_out(parsed, &self.layout, 0, &mut rows);
        let mut lines: Vec<_> =
            (0..rows.count()).filter_map(|r| Some(rows.info(r)?.line)).collect();
        lines.sort_unstable();
        lines
    }
}
