//! The structure of a JSON document: the size of a container, its members, and the value in a row.
//!
//! There is no tree. A checkpoint says which containers are open and how many members each has had,
//! so a binary search of the index leads to the one chunk that has the answer.

use std::collections::HashMap;

use crate::document::{Pages, RowLookup, RowPos};
use crate::format::json::{self, Located, Member, Members};
use crate::format::{Checkpoint, Chunk, Container, Fold, Size};

const MAX_CACHED_SIZES: usize = 1024;
/// A value is first looked for in this many bytes, since most are short.
const FIRST_READ_BYTES: usize = 4 << 10;

/// The sizes of containers that span chunks. One that is not closed holds for one extent of the
/// index and one revision of the source.
#[derive(Default)]
pub struct SizeCache(HashMap<u64, (Size, (u64, u64))>);

impl Pages {
    fn read_chunk<T>(&self, chunk: u64, read: impl FnOnce(&Chunk) -> T) -> Option<T> {
        self.or_fail(self.document.with_chunk(chunk, self.status.arrived, |chunk| Ok(read(chunk))))
    }

    /// The last known chunk that `parent` reaches with at most `count` members before it.
    pub(super) fn chunk_with_member(&self, parent: Option<Container>, count: u64) -> u64 {
        self.document.last_chunk_where(self.status.arrived, |at: &Checkpoint| {
            at.offset <= parent.map_or(0, |parent| parent.start)
                || json::count_before(self.parser(), at, parent).is_some_and(|seen| seen <= count)
        })
    }

    /// The members of `parent` from the one at `index` to the end of its chunk. There is at least
    /// one. `None` for `parent` stands for the document's top.
    pub fn members_from(
        &mut self,
        parent: Option<Container>,
        index: u64,
    ) -> RowLookup<Vec<Member>> {
        let Some((Members { mut found, size }, is_last)) = self.members_near(parent, index) else {
            return RowLookup::Unknown;
        };
        found.retain(|member| member.index >= index);
        if !found.is_empty() {
            RowLookup::Found(found)
        } else if size.is_closed || is_last {
            RowLookup::PastEnd
        } else {
            RowLookup::Unknown
        }
    }

    /// What the chunk with the member at `index` holds of `parent`, and whether it is the last.
    fn members_near(&self, parent: Option<Container>, index: u64) -> Option<(Members, bool)> {
        self.read_chunk(self.chunk_with_member(parent, index), |chunk| {
            (json::members_in(self.parser(), chunk, parent), chunk.end.is_none())
        })
    }

    /// How many members `parent` has, as far as the document has been read.
    pub fn size_of(&mut self, parent: Option<Container>) -> Size {
        let key = parent.map_or(u64::MAX, |parent| parent.start);
        let extent = (self.document.frontier().offset, self.status.revision);
        if let Some(&(size, known_at)) = self.sizes.0.get(&key)
            && (size.is_closed || known_at == extent)
        {
            return size;
        }
        let members = self.members_near(parent, u64::MAX);
        let size = members.map_or(Size { count: 0, is_closed: false }, |(members, _)| members.size);
        if self.sizes.0.len() == MAX_CACHED_SIZES {
            self.sizes.0.clear();
        }
        self.sizes.0.insert(key, (size, extent));
        size
    }

    /// What is shown after a fold's opening bracket.
    pub fn fold_label(&mut self, fold: &Fold) -> String {
        let size = fold.end.map_or_else(|| self.size_of(Some(fold.container)), |end| end.size);
        fold.container.label(size)
    }

    /// The value at `offset` in the source, or the next after it in the same chunk.
    pub fn member_at(&self, offset: u64) -> Option<Located> {
        let chunk = self.chunk_around(offset)?;
        self.read_chunk(chunk, |chunk| json::member_at(self.parser(), chunk, offset))?
    }

    /// Where in the source the value of a row is to be looked for. In a line that wraps, that is the
    /// line's start, and in a line that ends in a fold, the folded value.
    pub fn value_offset(&mut self, RowPos { chunk, mut row }: RowPos) -> u64 {
        let page = self.page(chunk);
        let parsed = &page.cached.parsed;
        let start = |row: usize| page.rows.info(row).map(|info| info.start);
        let starts_line =
            |row: usize| start(row).is_none_or(|at| at == 0 || parsed.starts_line(at));
        let last = (row..).find(|&row| starts_line(row + 1)).unwrap_or(row);
        if let Some(fold) = page.rows.info(last).and_then(|info| info.fold) {
            return parsed.folds[fold as usize].container.start;
        }
        while row > 0 && !starts_line(row) {
            row -= 1;
        }
        match start(row).and_then(|at| parsed.fold_ending_at(at)?.end) {
            Some(end) => end.offset,
            None => self.offset_of_row(RowPos { chunk, row }),
        }
    }

    /// The source of the value that starts at `start`, as far as it has arrived. `None` if it is
    /// longer than `limit` bytes.
    pub fn value_source(&self, start: u64, limit: usize) -> Option<String> {
        let available = self.status.arrived.saturating_sub(start).min(limit as u64 + 1) as usize;
        let mut wanted = FIRST_READ_BYTES;
        loop {
            let bytes = self.document.source.excerpt(start, wanted.min(available));
            let len = json::value_len(&bytes);
            if len.is_some() || wanted >= available {
                let value = &bytes[..len.unwrap_or(bytes.len())];
                return (value.len() <= limit)
                    .then(|| String::from_utf8_lossy(value.trim_ascii_end()).into());
            }
            wanted *= 8;
        }
    }
}
