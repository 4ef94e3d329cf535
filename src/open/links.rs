//! Where relative links lead: which file, and which line of it.

use std::ops::ControlFlow;
use std::path::{Component, Path, PathBuf};
use std::sync::atomic::AtomicBool;

use super::{Origin, directory};
use crate::document::{Document, ParallelScan, ReadOptions};
use crate::format::{
    AnchorName, Anchors, Chunk, FormatHint, FormatId, LinkAnchor, ParsedChunk, Parser,
};
use crate::source::{Input, describe_error};
use crate::text::scan;

impl Origin {
    /// What a link in this document leads to. It is only ever read: never run, nor filled as a
    /// template. With an anchor, a folder stands for its README, as on GitHub.
    pub fn linked(&self, link: &Path, has_anchor: bool) -> Result<Origin, String> {
        // On Windows, merely looking at a path such as `\\host\share` would call that host.
        if matches!(link.components().next(), Some(Component::Prefix(_))) {
            return Err(format!("{}: not a relative link", link.display()));
        }
        let mut path = resolve(self.base.as_deref().unwrap_or(Path::new(".")), link);
        let name = link.display();
        let facts =
            path.metadata().map_err(|error| format!("{name}: {}", describe_error(&error)))?;
        // A choice of records was made for the document that it was made in.
        let parser = Parser { selection: Default::default(), ..self.reading.parser.clone() };
        if facts.is_dir() {
            match directory::readme(&path).filter(|_| has_anchor) {
                Some(readme) => path = readme,
                None => return Ok(Origin::from_folder(title_of(&path), path, parser)),
            }
        } else if !facts.is_file() {
            // Reading a device or a FIFO could take the reader's keys, or never end.
            return Err(format!("{name}: not a regular file"));
        }
        let title = title_of(&path);
        Ok(Origin { title, ..Origin::from_input(Input::Path(path), None, parser, None) })
    }
}

/// As on the web, `..` goes by the names alone. A link from `/` starts at the project's root.
fn resolve(base: &Path, link: &Path) -> PathBuf {
    let base = std::path::absolute(base).unwrap_or_else(|_| base.into());
    let base = without_parents(&base);
    let in_project = link.strip_prefix("/").ok().and_then(|link| {
        let within = |root: &Path| Some(root.join(link)).filter(|path| path.exists());
        match base.ancestors().find(|folder| is_project_root(folder)) {
            Some(root) => within(root),
            // An unpacked archive has nothing that marks its root.
            None => base.ancestors().find_map(within),
        }
    });
    without_parents(&in_project.unwrap_or_else(|| base.join(link)))
}

/// A git repository, or a package that npm has installed, perhaps within one.
fn is_project_root(folder: &Path) -> bool {
    let is_installed = folder.ancestors().skip(1).take(2).any(|up| up.ends_with("node_modules"));
    folder.join(".git").exists() || is_installed && folder.join("package.json").exists()
}

fn without_parents(whole: &Path) -> PathBuf {
    let mut path = PathBuf::new();
    for component in whole.components() {
        match component {
            Component::ParentDir => drop(path.pop()),
            name => path.push(name),
        }
    }
    path
}

fn title_of(path: &Path) -> String {
    let from_here = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok());
    let shown = from_here.filter(|rest| !rest.as_os_str().is_empty());
    shown.unwrap_or(path).to_string_lossy().into()
}

/// What a document has for links to lead to, as far as it has been read.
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
            format.traits().is_reflowed || [FormatId::DOKY, FormatId::TEXT].contains(&format);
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
        ParallelScan { is_cancelled, ..ParallelScan::whole(document) }.run(
            read,
            |(first, lines, found)| {
                anchor_index.lines = first + lines;
                if let (Some(anchors), Some(found)) = (&mut anchor_index.anchors, found) {
                    found
                        .iter()
                        .for_each(|anchor| anchors.add(&anchor.name, first + anchor.line as u64));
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
    if parser.format.traits().is_reflowed {
        return parsed.link_anchors;
    }
    let text = parsed.text.as_str();
    let (mut counted, mut line) = (0, 0);
    let anchors = parser.headings(&parsed).into_iter().filter_map(|heading| {
        let index = parsed.blocks.partition_point(|block| block.range.end <= heading.start);
        let block = parsed.blocks.get(index)?;
        if counted <= block.range.start {
            (counted, line) = (block.range.start, block.line);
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

impl ReadOptions {
    /// The reading that knows a document's links and anchors, however the document is shown.
    pub fn for_links(&self) -> ReadOptions {
        let hint = match &self.hint {
            FormatHint::Content => FormatHint::Given(FormatId::MARKDOWN),
            hint => hint.clone(),
        };
        ReadOptions { hint, parser: Parser::new(self.parser.format) }.on_screen()
    }
}
