//! Several logs as one text, in order of time, that is worked out only where it is read.
//!
//! The text is as long as the logs together, so every offset exists before anything is read.

mod log;
mod order;
mod run_cache;

use std::io;
use std::ops::Range;
use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

pub use self::log::{Log, LogName};
pub use order::{Part, Span};

use super::Document;
use crate::format::{FILE_FIELD, RecordQuery};
use crate::format::{Interleaving, LogStyle, Run};
use crate::panics::{self, lock};
use crate::source::Source;
use run_cache::RunCache;

/// How long a key may wait for the lines of a log to be counted.
const LINE_WAIT: Duration = Duration::from_millis(100);

/// A span at its offset in the merged text, and its halves once someone has needed them.
struct Node {
    start: u64,
    span: Span,
    halves: OnceLock<Option<Box<[Node; 2]>>>,
}

impl Node {
    fn new(start: u64, span: Span) -> Node {
        Node { start, span, halves: OnceLock::new() }
    }

    /// The smallest node below it that holds `offset`.
    fn leaf_at(&self, offset: u64, logs: &[Arc<Log>]) -> io::Result<&Node> {
        let mut node = self;
        loop {
            if node.halves.get().is_none() {
                let halves = node.span.halve(logs)?.map(|[first, second]| {
                    let middle = node.start + first.len();
                    Box::new([Node::new(node.start, first), Node::new(middle, second)])
                });
                node.halves.get_or_init(|| halves);
            }
            let Some(Some(halves)) = node.halves.get() else { return Ok(node) };
            node = &halves[usize::from(offset >= halves[1].start)];
        }
    }
}

/// A place in one of the merged logs.
pub struct LogPlace {
    pub name: LogName,
    /// From 0. `None` while the lines before it are being counted.
    pub line: Option<u64>,
}

/// The merged text, and the map from its offsets to those of its logs. It grows by whole spans.
#[derive(Default)]
pub struct MergeMap {
    logs: Mutex<Arc<[Arc<Log>]>>,
    roots: Mutex<Vec<Arc<Node>>>,
    cache: RunCache,
}

impl MergeMap {
    /// The map of a source that merges logs.
    pub fn from_source(source: &Source) -> Option<Arc<MergeMap>> {
        source.map()?.downcast().ok()
    }

    /// Adds a log that spans can then have parts of, and returns its index.
    pub fn add_log(&self, log: Log) -> usize {
        let mut logs = lock(&self.logs);
        *logs = logs.iter().cloned().chain([Arc::new(log)]).collect();
        logs.len() - 1
    }

    /// Ends a log's last line, so that another log's line does not join it. `len` is its source's.
    pub fn add_line_feed(&self, log: usize, len: u64) {
        self.logs()[log].add_line_feed(len);
    }

    /// Adds as much of `span` as the `unfinished` logs allow, and returns the parts that it took.
    pub fn extend(&self, span: Span, unfinished: &[usize]) -> io::Result<Vec<Part>> {
        let span = span.settled(&self.logs(), unfinished)?;
        let parts = span.parts().to_vec();
        if !parts.is_empty() {
            let root = Node::new(self.len(), span);
            lock(&self.roots).push(Arc::new(root));
        }
        Ok(parts)
    }

    pub fn len(&self) -> u64 {
        lock(&self.roots).last().map_or(0, |root| root.start + root.span.len())
    }

    fn logs(&self) -> Arc<[Arc<Log>]> {
        lock(&self.logs).clone()
    }

    /// Fills `buffer` from `offset`, with one read of each log.
    pub fn read(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        let range = offset..offset + buffer.len() as u64;
        let mut runs = self.runs(range.clone())?;
        let logs = self.logs();
        let mut wanted: Vec<Option<Range<u64>>> = vec![None; logs.len()];
        for run in &mut runs {
            *run = run.within(&range);
            wanted[run.log].get_or_insert(run.offset..run.offset).end += run.len;
        }
        if let [run] = runs[..] {
            return logs[run.log].read(run.offset, buffer);
        }
        let mut gathered = vec![0; buffer.len()];
        let mut rest = &mut gathered[..];
        let mut shares: Vec<&[u8]> = Vec::new();
        for (log, wanted) in logs.iter().zip(wanted) {
            let wanted = wanted.unwrap_or_default();
            let share;
            (share, rest) = rest.split_at_mut((wanted.end - wanted.start) as usize);
            if !share.is_empty() {
                log.read(wanted.start, share)?;
            }
            shares.push(share);
        }
        for run in runs {
            let (bytes, rest) = shares[run.log].split_at(run.len as usize);
            buffer[(run.start - offset) as usize..][..bytes.len()].copy_from_slice(bytes);
            shares[run.log] = rest;
        }
        Ok(())
    }

    /// The log and the line that `offset` is in. Counting goes on in the background if it is slow.
    pub fn place(&self, offset: u64) -> Option<LogPlace> {
        let offset = offset.min(self.len().checked_sub(1)?);
        let range = offset..offset + 1;
        let run = self.runs(range.clone()).ok()?.pop()?.within(&range);
        let log = self.logs()[run.log].clone();
        let name = log.name().clone();
        if log.is_counting() {
            return Some(LogPlace { name, line: None });
        }
        let (sender, line) = channel();
        panics::spawn(move || drop(sender.send(log.line_at(run.offset))), drop);
        Some(LogPlace { name, line: line.recv_timeout(LINE_WAIT).ok().and_then(Result::ok) })
    }

    /// If `source` merges logs, names those that cannot be put in order, that cannot hide what
    /// `query` hides, or that may be decoded wrongly.
    pub fn warnings_for(source: &Source, query: &RecordQuery) -> Vec<String> {
        let Some(map) = MergeMap::from_source(source) else { return Vec::new() };
        let logs = map.logs();
        // A log may be read in another way once it has more text, so all of its readings count.
        let titles_without = |has_it: &dyn Fn(&Log) -> bool| {
            let mut titles: Vec<&str> = Vec::new();
            for log in logs.iter() {
                let title = &log.name().title;
                let has_it = |other: &Arc<Log>| has_it(other) && other.name().title == *title;
                if !titles.contains(&title.as_str()) && !logs.iter().any(has_it) {
                    titles.push(title);
                }
            }
            (!titles.is_empty()).then(|| titles.join(", "))
        };
        let mut warnings = Vec::new();
        if let Some(titles) = titles_without(&Log::has_times) {
            warnings.push(format!("no times in {titles}; those lines come first"));
        }
        if query.hidden.iter().any(|name| name != FILE_FIELD)
            && let Some(titles) = titles_without(&|log| log.style().parser.has_fields())
        {
            warnings.push(format!("no field is hidden in {titles}; text is shown as written"));
        }
        for log in logs.iter() {
            let Some(doubt) = log.encoding().doubt() else { continue };
            let warning = format!("{}: {doubt}", log.name().title);
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        warnings
    }
}

impl Document {
    /// If it merges logs: the log and the line that `offset` is in.
    pub fn log_place(&self, offset: u64) -> Option<LogPlace> {
        MergeMap::from_source(&self.source)?.place(offset)
    }
}

impl Interleaving for MergeMap {
    fn runs(&self, range: Range<u64>) -> io::Result<Vec<Run>> {
        let mut runs = Vec::new();
        let mut offset = range.start;
        while offset < range.end {
            let root = {
                let roots = lock(&self.roots);
                roots[..roots.partition_point(|root| root.start <= offset)].last().cloned()
            };
            let root = root.filter(|root| offset < root.start + root.span.len());
            let root = root.ok_or(io::ErrorKind::UnexpectedEof)?;
            let logs = self.logs();
            let leaf = root.leaf_at(offset, &logs)?;
            let all = self.cache.get_or_merge(leaf.start, || leaf.span.runs(&logs, leaf.start))?;
            let first = all.partition_point(|run| run.end() <= offset);
            runs.extend(&all[first..all.partition_point(|run| run.start < range.end)]);
            offset = leaf.start + leaf.span.len();
        }
        Ok(runs)
    }

    fn styles(&self) -> Vec<Arc<LogStyle>> {
        self.logs().iter().map(|log| log.style().clone()).collect()
    }
}
