//! A table's part in the walk over records.

use std::ops::ControlFlow;

use super::dialect::Dialect;
use super::schema::TableRecord;
use crate::format::Parser;
use crate::format::formats::records::{self, MAX_RECORD_BYTES};
use crate::format::model::chunk::{self, Chunk};
use crate::format::record::walk::{EntryKind, Walk};

pub fn walk(parser: &Parser, dialect: &Dialect, chunk: &Chunk, walk: Walk) {
    records::walk(parser, dialect, chunk, walk, |walker, bytes| {
        let mut is_header = dialect.is_header_in(chunk);
        let title_len = if chunk.start.is_mid_line {
            0
        } else {
            (dialect.header.start as u64).saturating_sub(chunk.start.offset) as usize
        };
        let (title, rest) = bytes.split_at(title_len.min(bytes.len()));
        walker.bytes(EntryKind::Text, title.len())?;
        let text = &*chunk::decode(rest);
        let splitter = dialect.syntax.splitter(text.as_bytes());
        let mut cells = Vec::new();
        let mut start = 0;
        while start < text.len() {
            cells.clear();
            let end = splitter.record(start, |cell| cells.push(cell)).unwrap_or(text.len());
            let source = &text[start..end];
            if is_header {
                walker.lines(EntryKind::Header, source)?;
            } else if cells.iter().all(|cell| cell.is_empty()) {
                walker.lines(EntryKind::Text, source)?;
            } else if source.len() > MAX_RECORD_BYTES {
                walker.lines(EntryKind::TooLong, source)?;
            } else {
                let record = TableRecord { text, cells: &cells, names: &dialect.names };
                walker.record(source, &record)?;
            }
            is_header = false;
            start = end;
        }
        ControlFlow::Continue(())
    });
}
