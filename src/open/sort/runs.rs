//! The first half of a sort: blocks of records become sorted runs, on several threads.

use std::cmp::Ordering;
use std::ops::{ControlFlow, Range};
use std::sync::Mutex;

use super::blocks::{Block, Blocks};
use super::{Sizes, SortProgress, temporary_file_error};
use crate::format::{Chunk, EntryKind, Field, Parser, SortOrder, ValueType};
use crate::panics::{self, lock};
use crate::source::{SpillBuffer, describe_error};

/// Each holds a few blocks' worth of memory.
const MAX_THREADS: usize = 4;
/// A run is written out in pieces of this size.
const PIECE_BYTES: usize = 256 << 10;

/// What stands before each record in a run. Its key follows, and then its source.
#[derive(Clone, Copy)]
pub struct RecordHeader {
    pub key_len: u32,
    pub source_len: u32,
    /// The source line that it starts on, from 0.
    pub line: u64,
}

impl RecordHeader {
    pub const BYTES: usize = 16;

    #[inline]
    fn write(self, out: &mut Vec<u8>) {
        let lens = u64::from(self.key_len) << 32 | u64::from(self.source_len);
        out.extend_from_slice(&(u128::from(lens) << 64 | u128::from(self.line)).to_le_bytes());
    }

    #[inline]
    pub fn from_bytes(bytes: [u8; RecordHeader::BYTES]) -> RecordHeader {
        let bits = u128::from_le_bytes(bytes);
        RecordHeader {
            key_len: (bits >> 96) as u32,
            source_len: (bits >> 64) as u32,
            line: bits as u64,
        }
    }
}

/// The first bytes of a key as a number, which decides most comparisons by itself.
#[inline]
pub fn key_prefix(key: &[u8]) -> u128 {
    if let Some(&bytes) = key.first_chunk() {
        return u128::from_be_bytes(bytes);
    }
    // Most short keys are numbers, and this spares them a call to copy nine bytes.
    let (first, rest) = match key.split_first_chunk() {
        Some((&first, rest)) => (u128::from(u64::from_be_bytes(first)), rest),
        None => (0, key),
    };
    let bits = rest.iter().fold(first, |bits, &byte| bits << 8 | u128::from(byte));
    bits.unbounded_shl(8 * (size_of::<u128>() - key.len()) as u32)
}

/// Compares two keys that have the same prefix.
#[inline]
pub fn compare_past_prefix(one: &[u8], other: &[u8]) -> Ordering {
    one.get(size_of::<u128>()..).cmp(&other.get(size_of::<u128>()..))
}

/// All the runs of a table.
pub struct Runs {
    pub bytes: SpillBuffer,
    /// Where each run is in `bytes`.
    pub ranges: Vec<Range<u64>>,
    /// The records that are too long to have cells, in order: where they are in the source, and on
    /// which line.
    pub too_long: Vec<(Range<u64>, u64)>,
}

/// A record of the block in hand.
struct Item {
    prefix: u128,
    /// Where its key starts among the keys, and its source in the block.
    key_start: u32,
    source_start: u32,
    key_len: u32,
    source_len: u32,
}

/// The records that one thread has gathered for its next run.
#[derive(Default)]
struct Gathered {
    /// With the line of each, counted from the block's first.
    items: Vec<(Item, u32)>,
    keys: Vec<u8>,
    run: Vec<u8>,
}

/// Makes the runs of one table.
pub struct RunWriter<'a> {
    parser: &'a Parser,
    order: &'a SortOrder,
    field: Field<()>,
    sizes: Sizes,
    runs: Mutex<Runs>,
}

impl<'a> RunWriter<'a> {
    pub fn new(
        parser: &'a Parser,
        order: &'a SortOrder,
        sizes: Sizes,
    ) -> Result<RunWriter<'a>, String> {
        let bytes = SpillBuffer::new(sizes.memory_bytes);
        let runs = Mutex::new(Runs { bytes, ranges: Vec::new(), too_long: Vec::new() });
        let mut field = parser.field(&order.column)?;
        // A column named `level` may hold the floors of a building.
        if !field.is_strict {
            field.value_type = ValueType::Any;
        }
        Ok(RunWriter { parser, order, field, sizes, runs })
    }

    pub fn write_all(self, blocks: Blocks, progress: &SortProgress) -> Result<Runs, String> {
        // The first error takes the place of the blocks, which stops every thread.
        let blocks = Mutex::new(Ok(blocks));
        let work = || {
            let outcome = panics::catch(|| self.write_blocks(&blocks, progress));
            if let Err(error) = outcome.and_then(|written| written) {
                *lock(&blocks) = Err(error);
            }
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        std::thread::scope(|scope| {
            for _ in 1..cores.min(MAX_THREADS) {
                scope.spawn(work);
            }
            work();
        });
        lock(&blocks).as_ref().map_err(String::clone)?;
        let mut runs = self.runs.into_inner().unwrap_or_else(|poisoned| poisoned.into_inner());
        runs.too_long.sort_by_key(|&(_, line)| line);
        Ok(runs)
    }

    fn write_blocks(
        &self,
        blocks: &Mutex<Result<Blocks, String>>,
        progress: &SortProgress,
    ) -> Result<(), String> {
        let mut buffer = Vec::new();
        let mut gathered = Gathered::default();
        loop {
            let block = match &mut *lock(blocks) {
                Ok(blocks) => blocks.take(&mut buffer).map_err(|error| describe_error(&error))?,
                Err(_) => None,
            };
            let Some(block) = block else { return Ok(()) };
            if block.is_too_long {
                lock(&self.runs).too_long.push((block.range(), block.start.line.unwrap_or(0)));
            } else {
                self.write_block(&block, &buffer[..block.len as usize], &mut gathered)?;
            }
            progress.advance(block.len as usize)?;
        }
    }

    fn write_block(
        &self,
        block: &Block,
        bytes: &[u8],
        gathered: &mut Gathered,
    ) -> Result<(), String> {
        let first_line = block.start.line.unwrap_or(0);
        let mut line = 0;
        let mut written = Ok(());
        let names = std::slice::from_ref(&self.order.column);
        self.parser.walk_records(&Chunk::new(&block.start, None, bytes), names, |entry| {
            let Range { start, end } = entry.range;
            if entry.kind == EntryKind::TooLong {
                let range = block.start.offset + start as u64..block.start.offset + end as u64;
                lock(&self.runs).too_long.push((range, first_line + u64::from(line)));
            } else if entry.matches() {
                let key_start = gathered.keys.len();
                let value = entry.value(0).unwrap_or_default();
                self.field
                    .read(&value)
                    .write_sort_key(self.order.is_descending, &mut gathered.keys);
                let key = &gathered.keys[key_start..];
                let item = Item {
                    prefix: key_prefix(key),
                    key_start: key_start as u32,
                    source_start: start as u32,
                    key_len: key.len() as u32,
                    source_len: (end - start) as u32,
                };
                gathered.items.push((item, line));
            }
            line += bytecount::count(&bytes[start..end], b'\n') as u32;
            if gathered.items.len() == self.sizes.run_records {
                written = self.write_run(bytes, first_line, gathered);
            }
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        written?;
        self.write_run(bytes, first_line, gathered)
    }

    /// Sorts what has been gathered from the block that has these `bytes`, and stores it.
    fn write_run(
        &self,
        bytes: &[u8],
        first_line: u64,
        gathered: &mut Gathered,
    ) -> Result<(), String> {
        let Gathered { items, keys, run } = gathered;
        let key = |item: &Item| &keys[item.key_start as usize..][..item.key_len as usize];
        items.sort_unstable_by(|(one, _), (other, _)| {
            (one.prefix.cmp(&other.prefix))
                .then_with(|| compare_past_prefix(key(one), key(other)))
                .then(one.source_start.cmp(&other.source_start))
        });
        run.clear();
        for (item, line) in items.drain(..) {
            let Item { key_len, source_len, .. } = item;
            RecordHeader { key_len, source_len, line: first_line + u64::from(line) }.write(run);
            run.extend_from_slice(key(&item));
            run.extend_from_slice(&bytes[item.source_start as usize..][..source_len as usize]);
        }
        keys.clear();
        let runs = &mut *lock(&self.runs);
        let start = runs.bytes.len();
        for piece in run.chunks(PIECE_BYTES) {
            runs.bytes.append(piece).map_err(temporary_file_error)?;
        }
        runs.ranges.push(start..runs.bytes.len());
        Ok(())
    }
}
