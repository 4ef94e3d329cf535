//! Finds the relative links and anchors that lead nowhere.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicBool;

use super::{Origin, directory};
use crate::document::{AnchorIndex, Document, Finding, ParallelScan};
use crate::format::{Address, Chunk, Target};
use crate::panics::lock;
use crate::text::visible::one_line;

/// The checker behind `--check-links`. It reads each file that is linked to only once.
#[derive(Default)]
pub struct LinkChecker {
    known: HashMap<Vec<PathBuf>, Result<AnchorIndex, String>>,
}

impl LinkChecker {
    /// The files to check in `folder`, and the errors that hide any.
    pub fn files_in(folder: &Path) -> Vec<Result<PathBuf, String>> {
        directory::markdown_files(folder)
    }

    pub fn check(&mut self, origin: &Origin) -> Result<Vec<Finding>, String> {
        let document = read(origin)?;
        let about = |cause| format!("{}: {cause}", origin.title);
        let own = AnchorIndex::build(&document, None, &AtomicBool::default()).map_err(about)?;
        let mut links = Vec::new();
        let read_links = |chunk: &Chunk| Ok(links_in(&document, chunk));
        ParallelScan::whole(&document).run(read_links, |found| {
            links.extend(found);
            ControlFlow::Continue(())
        });
        if let Some(read_error) = document.read_error() {
            return Err(about(read_error.cause().into()));
        }
        let findings = links.into_iter().filter_map(|(line, column, address)| {
            let error = self.follow(origin, &own, &address).err()?;
            Some(Finding { line, column, message: one_line(&error).into() })
        });
        Ok(findings.collect())
    }

    fn follow(&mut self, origin: &Origin, own: &AnchorIndex, address: &str) -> Result<(), String> {
        let Address::Local { path, anchor } = Address::parse(address) else { return Ok(()) };
        if path.as_os_str().is_empty() {
            return own.line_of(&anchor).map(drop);
        }
        let linked = origin.linked(&path, !anchor.is_empty())?;
        if anchor.is_empty() {
            return Ok(());
        }
        let paths = lock(&linked.paths).clone();
        let anchor_index = (self.known.entry(paths))
            .or_insert_with(|| AnchorIndex::build(&read(&linked)?, None, &AtomicBool::default()));
        let line = anchor_index.as_ref().map_err(String::clone)?.line_of(&anchor);
        line.map(drop).map_err(|error| format!("{}: {error}", path.display()))
    }
}

fn read(origin: &Origin) -> Result<Document, String> {
    Ok(Document::new(origin.read_whole()?, &origin.reading.for_links()))
}

/// The line, the column and the address of each link and image, in the source's order.
fn links_in(document: &Document, chunk: &Chunk) -> Vec<(u64, usize, String)> {
    let mut stops = document.parser.parse(chunk).selectables;
    stops.sort_by_key(|stop| stop.source_offset);
    let source = String::from_utf8_lossy(chunk.bytes);
    let mut chars = source.char_indices().peekable();
    let (mut line, mut column) = (chunk.start.line.unwrap_or(0) + 1, 1);
    let links = stops.into_iter().filter_map(|stop| {
        while let Some((_, c)) = chars.next_if(|&(at, _)| at < stop.source_offset) {
            if c == '\n' {
                line += 1;
                column = 1;
            } else {
                column += 1;
            }
        }
        match stop.target {
            Target::Link(address) | Target::Image(address) => Some((line, column, address)),
            Target::Code(_) => None,
        }
    });
    links.collect()
}
