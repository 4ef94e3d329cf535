//! Rows named by where their text is in the source, so that they outlive any layout.

use std::ops::ControlFlow;

use crate::document::{Document, Page, Pages, RowLookup, RowPos, Version};
use crate::format::{Chunk, EntryKind, Kind};
use crate::text::scan;

/// A jump to a byte lands on the start of its line, unless that is further back than this.
const NEAR_BYTES: u64 = 4 << 10;

/// A byte offset in one version of a document. In another version it means the same source line,
/// since an edit moves offsets far more often than lines.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SourcePos {
    version: Version,
    /// Where the row's source line starts, or its chunk does if that is later.
    offset: u64,
    /// That line, from 0. `None` until it is known, and for a later piece of a long line.
    line: Option<u64>,
    /// How much displayed text lies between the offset and the row.
    bytes_into_line: usize,
    /// Borders and cells of a table row all start at the same text.
    rows_past_text: usize,
    /// Whether the offset is that of the row's own text, which holds in any document over the source.
    is_exact: bool,
}

impl SourcePos {
    pub fn from_line(line: u64) -> SourcePos {
        SourcePos { line: Some(line), ..SourcePos::default() }
    }

    /// Whether both name one row, whatever is known of its line.
    pub fn is_at(self, other: SourcePos) -> bool {
        let is_same_line = if self.version == other.version {
            self.offset == other.offset
        } else {
            self.line == other.line
        };
        let within = |pos: SourcePos| (pos.bytes_into_line, pos.rows_past_text);
        is_same_line && within(self) == within(other)
    }
}

impl Pages {
    /// The row of the source's byte at `offset`. A format that can seek reads nothing before it.
    pub fn row_at_offset(&mut self, offset: u64) -> RowLookup<RowPos> {
        let Some(chunk) = self.chunk_around(offset) else { return RowLookup::Unknown };
        let cached = self.page(chunk).cached.clone();
        let into_line = offset - cached.offset_of_line(cached.line_at(offset));
        let bytes_into_line = if into_line > NEAR_BYTES { into_line as usize } else { 0 };
        let version = self.document.version;
        self.row_at_source_pos(SourcePos {
            version,
            offset,
            bytes_into_line,
            ..SourcePos::default()
        })
    }

    /// The row that shows the source's byte at `offset`, where a format can tell, or else its line.
    pub fn row_showing(&mut self, offset: u64) -> RowLookup<RowPos> {
        let version = self.document.version;
        self.row_at_source_pos(SourcePos {
            version,
            offset,
            is_exact: true,
            ..SourcePos::default()
        })
    }

    pub fn source_pos_of(&mut self, position: RowPos) -> SourcePos {
        let page = self.page(position.chunk);
        let last = || page.rows.info(page.rows.count().checked_sub(1)?);
        let row = page.rows.info(position.row).or_else(last).unwrap_or_default();
        let alike = page.rows.starting_like(position.row);
        self.with_line_number(SourcePos {
            version: self.document.version,
            offset: page.cached.offset_of_line(row.line),
            line: None,
            bytes_into_line: row.start.saturating_sub(line_start(&page, row.line)),
            rows_past_text: position.row.saturating_sub(alike.start),
            is_exact: false,
        })
    }

    /// `pos`, which is on `top`, for another document over the same source.
    pub fn source_pos_in(&mut self, pos: SourcePos, top: RowPos, document: &Document) -> SourcePos {
        let is_kept = pos.is_exact && pos.version == self.document.version;
        let offset =
            if is_kept { pos.offset } else { source_offset(&self.page(top.chunk), top.row) };
        let offset = offset.min(self.status().arrived);
        SourcePos { version: document.version, offset, is_exact: true, ..SourcePos::default() }
    }

    /// The offset in the source of what a row shows. In a table it is where the record starts.
    pub fn offset_of_row(&mut self, position: RowPos) -> u64 {
        source_offset(&self.page(position.chunk), position.row)
    }

    /// The offset of each record that starts in `chunk`.
    pub fn record_starts(&self, chunk: u64) -> Vec<u64> {
        let read = |bytes: &Chunk| {
            let mut starts = Vec::new();
            self.parser().walk_records(bytes, &[], |entry| {
                if matches!(entry.kind, EntryKind::Record | EntryKind::TooLong) {
                    starts.push(chunk + entry.range.start as u64);
                }
                ControlFlow::Continue(())
            });
            Ok(starts)
        };
        let starts = self.document.with_chunk(chunk, self.status().arrived, read);
        self.or_fail(starts).unwrap_or_default()
    }

    /// The source of the table's record that a row shows, without its line end.
    pub fn record_source(&mut self, position: RowPos) -> Result<String, String> {
        let start = (self.offset_of_row(position) - position.chunk) as usize;
        let read = |chunk: &Chunk| {
            let mut source = String::new();
            self.parser().walk_records(chunk, &[], |entry| {
                if !entry.range.contains(&start) {
                    return ControlFlow::Continue(());
                }
                let record = String::from_utf8_lossy(&chunk.bytes[entry.range.clone()]);
                source = record.trim_end_matches(['\r', '\n']).into();
                ControlFlow::Break(())
            });
            Ok(source)
        };
        let source = self.document.with_chunk(position.chunk, self.status().arrived, read);
        source.map_err(|error| error.cause().into())
    }

    /// The path of the JSON value at `offset` in the source.
    pub fn path_at(&mut self, offset: u64) -> Option<String> {
        let start = self.chunk_around(offset)?;
        let path = |chunk: &Chunk| Ok(self.parser().path_at(chunk, (offset - start) as usize));
        self.document.with_chunk(start, self.status().arrived, path).ok()?
    }

    /// `pos`, with its line if that has become known.
    pub fn with_line_number(&mut self, pos: SourcePos) -> SourcePos {
        if pos.line.is_some() || pos.version != self.document.version {
            return pos;
        }
        let Some(chunk) = self.chunk_around(pos.offset) else { return pos };
        let page = self.page(chunk);
        let line = page.cached.line_at(pos.offset);
        let is_piece = line == 0 && page.cached.is_joined;
        SourcePos { line: if is_piece { None } else { page.cached.source_line(line) }, ..pos }
    }

    /// The row at `pos`, or the next after it if its line is not shown.
    pub fn row_at_source_pos(&mut self, pos: SourcePos) -> RowLookup<RowPos> {
        let wanted_line = if pos.version == self.document.version { None } else { pos.line };
        let chunk = match wanted_line {
            Some(line) => Some(self.document.chunk_with_line(line)),
            None if pos.offset > self.status().arrived => return RowLookup::PastEnd,
            None => self.chunk_around(pos.offset),
        };
        let Some(page) = chunk.map(|chunk| self.page(chunk)) else { return RowLookup::Unknown };
        let (cached, rows) = (&page.cached, &page.rows);
        // What a fold hides is on the fold's row, which may be in an earlier chunk.
        if let Some(fold) = cached.parsed.folds.first().filter(|fold| fold.is_continued) {
            let line = wanted_line.zip(cached.parsed.first_line).map(|(line, first)| line - first);
            let offset = line.map_or(pos.offset, |line| cached.offset_of_line(line as usize));
            let is_hidden = fold.end.is_none_or(|end| offset < end.offset);
            let is_own_line = rows.info(0).is_some_and(|row| row.line == cached.line_at(offset));
            let is_in_chunk = line.is_none_or(|line| line <= cached.line_starts.len() as u64);
            if is_hidden && is_in_chunk && (pos.is_exact || !is_own_line) {
                return self.row_showing(fold.container.start);
            }
        }
        let is_exact = pos.is_exact && wanted_line.is_none();
        let into_chunk = pos.offset.saturating_sub(page.chunk());
        let anchors = &cached.parsed.anchors;
        if is_exact
            && let Some(next) =
                anchors.partition_point(|a| u64::from(a.source) <= into_chunk).checked_sub(1)
        {
            let text = u64::from(anchors[next].text) + into_chunk - u64::from(anchors[next].source);
            let end = anchors.get(next + 1).map_or(u64::MAX, |after| u64::from(after.text) - 1);
            return RowLookup::Found(RowPos {
                chunk: page.chunk(),
                row: rows.showing(text.min(end) as usize),
            });
        }
        let line = match wanted_line.zip(cached.parsed.first_line) {
            Some((wanted, first)) => usize::try_from(wanted - first).unwrap_or(usize::MAX),
            None => cached.line_at(pos.offset),
        };
        // The line after a chunk's last line feed starts in it only if the chunk goes on.
        let is_beyond = line > cached.line_starts.len()
            || cached.next.is_some_and(|next| cached.offset_of_line(line) >= next);
        if is_beyond {
            return if cached.is_last() { RowLookup::PastEnd } else { RowLookup::Unknown };
        }
        let next = rows.first_from_line(line).unwrap_or(rows.count());
        let has_line = rows.info(next).is_some_and(|row| row.line == line);
        let row = if has_line && is_exact {
            let into_line = if is_as_written(&page, next) {
                pos.offset - cached.offset_of_line(line)
            } else {
                0
            };
            let last = rows.first_from_line(line + 1).unwrap_or(rows.count()) - 1;
            let start = unfolded_start(&page, next);
            if into_line == 0 {
                next
            } else {
                rows.showing(start + into_line as usize).clamp(next, last)
            }
        } else if has_line {
            let row = rows.showing(line_start(&page, line) + pos.bytes_into_line);
            let alike = rows.starting_like(row.max(next));
            (alike.start + pos.rows_past_text).clamp(next, alike.end - 1)
        } else if self.filter().is_some() || self.parser().is_seekable() {
            next
        } else {
            // Markdown joins a paragraph's lines into its first.
            let above = rows.info(next.wrapping_sub(1));
            above.and_then(|above| rows.first_from_line(above.line)).unwrap_or(0)
        };
        RowLookup::Found(RowPos { chunk: page.chunk(), row })
    }
}

/// Whether the text of `row` is as long as its source, or near enough.
fn is_as_written(page: &Page, row: usize) -> bool {
    let (parsed, start) = (&page.cached.parsed, page.rows.info(row).map_or(0, |row| row.start));
    let block = parsed.blocks.get(parsed.blocks.partition_point(|block| block.range.end <= start));
    parsed.fills_wrapped_rows && block.is_some_and(|block| matches!(block.kind, Kind::Lines))
}

/// Where in the source the text of `row` is; or its line, where the format cannot tell.
fn source_offset(page: &Page, row: usize) -> u64 {
    let Some(info) = page.rows.info(row) else { return page.chunk() };
    let anchors = &page.cached.parsed.anchors;
    let line = page.cached.offset_of_line(info.line);
    match anchors[..anchors.partition_point(|anchor| anchor.text as usize <= info.start)].last() {
        Some(anchor) if anchor.text as usize == info.start => {
            page.chunk() + u64::from(anchor.source)
        }
        Some(anchor) => {
            let text = &page.cached.parsed.text.as_str()[anchor.text as usize..info.start];
            page.chunk() + u64::from(anchor.source) + text.trim_start().len() as u64
        }
        None if is_as_written(page, row) => {
            let into_line = info.start.saturating_sub(line_start(page, info.line));
            // Tabs and named controls are longer than their source.
            let next =
                page.cached.line_starts.get(info.line).map(|&at| page.chunk() + u64::from(at));
            (line + into_line as u64)
                .min(next.or(page.cached.next).map_or(u64::MAX, |next| next - 1))
        }
        None => line,
    }
}

/// Where in the text the first row of `line` starts.
fn line_start(page: &Page, line: usize) -> usize {
    if line == 0 {
        return 0;
    }
    page.rows.first_from_line(line).map_or(0, |row| unfolded_start(page, row))
}

/// Where in the text `row` starts, or its line does if a fold hides the start of that.
fn unfolded_start(page: &Page, row: usize) -> usize {
    let parsed = &page.cached.parsed;
    let start = page.rows.info(row).map_or(0, |row| row.start);
    match parsed.fold_ending_at(start) {
        Some(_) => scan::last_line_start(&parsed.text.as_str().as_bytes()[..start]),
        None => start,
    }
}
