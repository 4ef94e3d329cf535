//! A table's records in the order of one column, as a source of its own.
//!
//! It is an external merge sort. Threads each take a block of the table and make sorted runs of it,
//! which go to a temporary file once they outgrow their share of memory. One thread then merges the
//! runs into the sorted text. Ties keep the file's order throughout.

mod blocks;
mod merge;
mod runs;
mod store;
#[cfg(test)]
mod tests;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use crate::document::{Document, ReadOptions};
use crate::format::{MAX_LINE_BYTES, Table};
use crate::source::{Source, StreamState, describe_error};
use crate::text::scan;
use blocks::Blocks;
use runs::RunWriter;
use store::SortedText;

/// The sizes that bound a sort's memory. Tests make them tiny.
#[derive(Clone, Copy)]
struct Sizes {
    block_bytes: usize,
    run_records: usize,
    /// How much of the runs, and how much of the result, stays in memory.
    memory_bytes: usize,
}

const SIZES: Sizes = Sizes { block_bytes: 4 << 20, run_records: 128 << 10, memory_bytes: 8 << 20 };

/// Which records a sort keeps.
#[derive(Clone, Copy, PartialEq)]
pub enum Keep {
    /// For the viewer, where the conditions can change.
    All,
    Matching,
}

/// How far a sort has got, and the means to stop it from another thread.
#[derive(Default)]
pub struct SortProgress {
    /// Each byte counts once when it is read, and once when it is merged.
    done: AtomicU64,
    total: AtomicU64,
    is_cancelled: AtomicBool,
}

impl SortProgress {
    /// `None` until the sort has started.
    pub fn percent(&self) -> Option<u64> {
        let done = self.done.load(Ordering::Relaxed);
        Some((100 * done).checked_div(self.total.load(Ordering::Relaxed))?.min(99))
    }

    pub fn cancel(&self) {
        self.is_cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Ordering::Relaxed)
    }

    /// Counts work that is done, and fails if the rest is not wanted.
    fn advance(&self, bytes: usize) -> Result<(), String> {
        self.done.fetch_add(bytes as u64, Ordering::Relaxed);
        if self.is_cancelled() { Err("the sort was cancelled".into()) } else { Ok(()) }
    }
}

/// Sorts what `source` holds now, in the order that the options of `reading` name. If they name
/// none, or there is nothing to sort, the result is `source` itself.
pub fn sort(
    source: Arc<Source>,
    reading: &ReadOptions,
    keep: Keep,
    progress: &SortProgress,
) -> Result<Arc<Source>, String> {
    sort_in_sizes(source, reading, keep, progress, SIZES)
}

fn sort_in_sizes(
    source: Arc<Source>,
    reading: &ReadOptions,
    keep: Keep,
    progress: &SortProgress,
    sizes: Sizes,
) -> Result<Arc<Source>, String> {
    let Some(order) = &reading.parser.options.query.sort else { return Ok(source) };
    let end = whole_lines_end(&source);
    if end == 0 {
        return Ok(source);
    }
    let mut parser = Document::new(source.clone(), reading).parser;
    if keep == Keep::All {
        parser.options.query = Arc::default();
    }
    let table = Table::from_parser(&parser)
        .ok_or("only a table can be sorted; for one that is not recognized, use --format csv")?;
    parser.validate()?;
    let order = table.sort_order(order)?;
    progress.total.store(2 * end, Ordering::Relaxed);

    let mut blocks = Blocks::new(&source, &parser, end, sizes.block_bytes);
    let head = blocks.take_head(table.body_start()).map_err(|error| describe_error(&error))?;
    let runs = RunWriter::new(&parser, &order, sizes)?.write_all(blocks, progress)?;
    log::debug!("sort: {} runs of {} bytes in all", runs.ranges.len(), runs.bytes.len());
    // Printing says why a condition has matched nothing, for which it must see the records.
    if keep == Keep::Matching && runs.bytes.len() == 0 {
        return Ok(source);
    }
    let mut sorted = SortedText::new(source.clone(), &head, sizes.memory_bytes)?;
    merge::merge(&runs, |record, line| sorted.push(record, line, progress))?;
    for (range, line) in runs.too_long {
        sorted.copy(range, line, progress)?;
    }
    Ok(Arc::new(Source::new(sorted.finish()?)))
}

/// The end of the text, less the unfinished line of a stream that is still open or has failed.
fn whole_lines_end(source: &Source) -> u64 {
    let status = source.status();
    if status.state == StreamState::Ended {
        return status.arrived;
    }
    let start = status.arrived.saturating_sub(MAX_LINE_BYTES as u64);
    start + scan::last_line_start(&source.excerpt(start, (status.arrived - start) as usize)) as u64
}

fn temporary_file_error(error: io::Error) -> String {
    let folder = std::env::temp_dir();
    format!(
        "cannot sort through a temporary file in {}: {}",
        folder.display(),
        describe_error(&error)
    )
}
