//! Counts the rows of every chunk but the last, in the background.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use crate::document::Document;
use crate::document::chunks::job::Job;
use crate::document::chunks::parallel_scan::ParallelScan;
use crate::document::filter::parser::FilteredParser;
use crate::format::{Chunk, ParsedChunk};
use crate::layout::{Counter, Layout, lay_out};
use crate::panics::lock;

/// What is known at the start of a chunk once all before it are counted.
#[derive(Clone, Copy, Default)]
pub struct RowTotal {
    pub chunk: u64,
    pub rows_before: u64,
    pub skip: usize,
}

/// The running total of rows at each chunk, and the job that extends it.
pub struct RowCount {
    totals: Arc<Mutex<Vec<RowTotal>>>,
    job: Job,
}

impl Default for RowCount {
    fn default() -> RowCount {
        RowCount { totals: Arc::new(Mutex::new(vec![RowTotal::default()])), job: Job::default() }
    }
}

impl RowCount {
    pub fn at(&self, chunk: u64) -> Option<RowTotal> {
        let totals = lock(&self.totals);
        totals.binary_search_by_key(&chunk, |total| total.chunk).ok().map(|index| totals[index])
    }

    /// The first chunk not yet counted.
    pub fn frontier(&self) -> RowTotal {
        self.with_row(u64::MAX)
    }

    /// The chunk that holds `row`, or else the frontier.
    pub fn with_row(&self, row: u64) -> RowTotal {
        let totals = lock(&self.totals);
        totals[totals.partition_point(|total| total.rows_before <= row) - 1]
    }

    pub fn pause(&self) {
        self.job.cancel();
    }

    pub fn resume(
        &mut self,
        document: &Arc<Document>,
        arrived: u64,
        filtered_parser: &Arc<FilteredParser>,
        layout: Layout,
    ) {
        // Asked before the frontier is, which a job that is just ending could still move.
        if self.job.is_running() {
            return;
        }
        let (first, totals, filtered_parser) =
            (self.frontier(), self.totals.clone(), filtered_parser.clone());
        self.job.start(
            document,
            arrived.saturating_sub(first.chunk),
            move |document, is_cancelled| {
                let parser = filtered_parser.parser().with_options(|o| o.omits_folded_text = true);
                let parse = |chunk: &Chunk| match chunk.end {
                    None => Ok(None),
                    Some(_) if filtered_parser.hides_all(chunk, document, arrived) => {
                        Ok(Some(ParsedChunk::default()))
                    }
                    Some(_) => filtered_parser
                        .filtered(parser.parse(chunk), chunk, document, arrived)
                        .map(Some),
                };
                let count = |parsed: &ParsedChunk, skip| {
                    let mut counter = Counter::default();
                    let skip = lay_out(parsed, &layout, skip, &mut counter);
                    (counter.rows, skip)
                };
                let mut rows_before = first.rows_before;
                let scan =
                    ParallelScan::new(document, first.chunk..u64::MAX, arrived, is_cancelled);
                scan.lay_out(first.skip, parse, count, |rows, next, skip| {
                    rows_before += rows;
                    lock(&totals).extend(next.map(|chunk| RowTotal { chunk, rows_before, skip }));
                    ControlFlow::Continue(())
                });
            },
        );
    }
}
