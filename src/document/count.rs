//! Counts the rows of every chunk but the last, in the background.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex};

use super::Document;
use super::job::Job;
use super::sweep::Sweep;
use crate::format::{Chunk, Parser, Passage};
use crate::layout::{Counter, Layout, lay_out};
use crate::panics::lock;

/// What is known at the start of a chunk once all before it are counted.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub rows_before: u64,
    pub skip: usize,
}

pub struct RowCount {
    tallies: Arc<Mutex<Vec<Tally>>>,
    job: Job,
}

impl Default for RowCount {
    fn default() -> RowCount {
        RowCount { tallies: Arc::new(Mutex::new(vec![Tally::default()])), job: Job::default() }
    }
}

impl RowCount {
    pub fn at(&self, chunk: usize) -> Option<Tally> {
        lock(&self.tallies).get(chunk).copied()
    }

    /// The first chunk not yet counted.
    pub fn frontier(&self) -> (usize, Tally) {
        let tallies = lock(&self.tallies);
        (tallies.len() - 1, tallies[tallies.len() - 1])
    }

    /// The chunk that holds `row`, or else the frontier.
    pub fn chunk_with_row(&self, row: u64) -> (usize, Tally) {
        let tallies = lock(&self.tallies);
        let chunk = tallies.partition_point(|tally| tally.rows_before <= row) - 1;
        (chunk, tallies[chunk])
    }

    pub fn pause(&self) {
        self.job.cancel();
    }

    pub fn resume(&mut self, document: &Arc<Document>, parser: &Arc<Parser>, layout: &Layout) {
        if self.job.is_running() {
            return;
        }
        let (first, mut tally) = self.frontier();
        let (tallies, parser, layout) = (self.tallies.clone(), parser.clone(), layout.clone());
        self.job.start(document, first, move |document, is_cancelled| {
            let parse = |chunk: &Chunk| chunk.end.map(|_| parser.parse(chunk));
            let count = |passage: &Passage, skip| {
                let mut counter = Counter::default();
                let skip = lay_out(passage, &layout, skip, &mut counter);
                (counter.rows, skip)
            };
            let sweep = Sweep { document, chunks: first..usize::MAX, is_cancelled };
            sweep.lay_out(tally.skip, parse, count, |rows, skip| {
                tally = Tally { rows_before: tally.rows_before + rows, skip };
                lock(&tallies).push(tally);
                ControlFlow::Continue(())
            });
        });
    }
}
