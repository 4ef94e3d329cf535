//! Keeps a printed table's columns in line from one chunk to the next.

use std::ops::ControlFlow;
use std::sync::Mutex;

use crate::document::ReadError;
use crate::document::chunks::parallel_scan::ParallelScan;
use crate::format::{Chunk, Columns, Kind, ParsedChunk, Parser, Table};
use crate::layout::Layout;
use crate::layout::columns::Sheet;
use crate::panics::lock;

fn shows_cells(parsed: &ParsedChunk) -> bool {
    let mut blocks = parsed.blocks.iter();
    blocks
        .any(|block| matches!(block.kind, Kind::Cells { .. }) && parsed.shows(block.range.clone()))
}

/// The width of each column in all of a table that is shown, which takes a pass over it.
pub fn measure(
    scan: &ParallelScan,
    parse: impl Fn(&Chunk) -> Result<ParsedChunk, ReadError> + Sync,
) -> Vec<usize> {
    let parser = &scan.document().parser;
    let Some(table) = Table::from_parser(parser) else { return Vec::new() };
    let columns = Mutex::new(Columns::default());
    let has_hidden = !parser.options.query.hidden.is_empty();
    let measure_chunk = |chunk: &Chunk| {
        let known = lock(&columns).needs.clone();
        if has_hidden || table.may_exceed(chunk, &known) {
            let parsed = parse(chunk)?;
            if shows_cells(&parsed) {
                lock(&columns).widen(&parsed.columns.needs);
            }
        }
        Ok(())
    };
    scan.run(measure_chunk, ControlFlow::Continue);
    std::mem::take(&mut lock(&columns).needs)
}

/// The columns of a table that is printed as it arrives. They only widen, and when that moves one,
/// the header is printed again.
#[derive(Default)]
pub struct StreamColumns {
    /// The width of each column in all that has been parsed.
    needs: Vec<usize>,
    /// The columns of the last rows that were printed.
    printed: Columns,
    /// The header, as a chunk with no other rows.
    header: Option<ParsedChunk>,
}

impl StreamColumns {
    /// Keeps the header, if it is in `chunk`.
    pub fn keep_header(&mut self, parser: &Parser, chunk: &Chunk) {
        let lines = parser.pinned_lines();
        let Some(first_line) = chunk.start.line else { return };
        if !parser.is_table() || lines.is_empty() || first_line > lines.start as u64 {
            return;
        }
        let mut parsed = parser.parse(chunk);
        parsed.blocks.retain(|block| {
            matches!(block.kind, Kind::Cells { .. })
                && first_line + block.line as u64 == lines.start as u64
        });
        parsed.own_len = parsed.text.len();
        self.header = Some(parsed);
    }

    /// Widens the columns of `parsed` to those of the chunks before it.
    pub fn widen(&mut self, parsed: &mut ParsedChunk) {
        parsed.columns.widen(&self.needs);
        self.needs.clone_from(&parsed.columns.needs);
    }

    /// Notes that `parsed` is printed next, and returns the header if that must come before it.
    pub fn advance(&mut self, parsed: &ParsedChunk, layout: &Layout) -> Option<&ParsedChunk> {
        if !shows_cells(parsed) {
            return None;
        }
        let before = std::mem::replace(&mut self.printed, parsed.columns.clone());
        if before.needs.is_empty()
            || Sheet::new(&before, layout).lines_up_with(&Sheet::new(&self.printed, layout))
        {
            return None;
        }
        let header = self.header.as_mut()?;
        header.columns.clone_from(&self.printed);
        Some(header)
    }
}
