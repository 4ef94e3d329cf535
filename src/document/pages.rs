//! A document laid out at one width: its rows on demand, and the ways of moving among them.

use std::collections::VecDeque;
use std::sync::Arc;

use super::Document;
use super::count::RowCount;
use super::parsed::Parsed;
use crate::format::Parser;
use crate::layout::{Layout, Rows, lay_out};

const CACHE_BYTES: usize = 8 << 20;
const BYTES_PER_ROW: usize = 128;
/// How many empty chunks one move may lay out before it leaves the rest to the count.
const MAX_PROBES: usize = 4;

/// A chunk laid out.
pub struct Page {
    pub chunk: usize,
    pub parsed: Arc<Parsed>,
    pub rows: Rows,
    skip: usize,
    next_skip: usize,
}

impl Page {
    pub fn is_last(&self) -> bool {
        self.parsed.source_size.is_some()
    }

    fn weight(&self) -> usize {
        self.parsed.passage.text.len().max(32 << 10) + self.rows.count() * BYTES_PER_ROW
    }
}

/// A row. Unlike a row number, it can be named before the rows above it are counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub chunk: usize,
    pub row: usize,
}

/// A row named by its text, so that it can be found again in another layout or a reloaded file.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Place {
    /// The source line, from 0.
    line: u64,
    /// Needed to tell the pieces of a long line apart, and void after a reload.
    chunk: Option<usize>,
    bytes_into_line: usize,
    /// Borders and cells of a table row all start at one offset.
    rows_past_offset: usize,
}

impl Place {
    pub fn of_line(line: u64) -> Place {
        Place { line, ..Place::default() }
    }

    /// The same place in a document that was read anew.
    pub fn reloaded(self) -> Place {
        Place { chunk: None, ..self }
    }
}

/// The result of looking for a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reach<T> {
    Found(T),
    PastEnd,
    /// The count has not got that far.
    Unknown,
}

pub struct Pages {
    pub document: Arc<Document>,
    pub parser: Arc<Parser>,
    layout: Layout,
    /// The source's size at the last [`Pages::refresh`], so that one frame sees one document.
    size: u64,
    /// The most recently used page is at the front.
    cache: VecDeque<Arc<Page>>,
    /// Chunks parsed for the layout before this one.
    spare: Vec<Arc<Page>>,
    count: RowCount,
}

impl Pages {
    pub fn new(document: Arc<Document>, patterns: bool, layout: Layout) -> Pages {
        Pages {
            parser: Arc::new(Parser { patterns, ..document.parser.clone() }),
            size: document.source.size(),
            document,
            layout,
            cache: VecDeque::new(),
            spare: Vec::new(),
            count: RowCount::default(),
        }
    }

    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    pub fn set_layout(&mut self, layout: Layout) {
        if layout.is_like(&self.layout) {
            return;
        }
        self.spare = self.cache.drain(..).take(3).collect();
        (self.layout, self.count) = (layout, RowCount::default());
    }

    /// Takes in what the source has gained, and says whether there was any.
    pub fn refresh(&mut self) -> bool {
        let size = self.document.source.size();
        std::mem::replace(&mut self.size, size) != size
    }

    pub fn is_behind_source(&self) -> bool {
        self.size != self.document.source.size()
    }

    /// Keeps the count going, or holds it back. Says whether there is more to count.
    pub fn count_rows(&mut self, is_paused: bool) -> bool {
        if is_paused {
            self.count.pause();
        } else if !self.is_counted() {
            self.count.resume(&self.document, &self.parser, &self.layout);
        }
        !self.is_counted() && self.document.failure().is_none()
    }

    fn is_counted(&self) -> bool {
        self.last_chunk() == Some(self.count.frontier().0)
    }

    pub fn last_chunk(&self) -> Option<usize> {
        self.document.last_chunk(self.size)
    }

    /// Lets a stream run on past `position`.
    pub fn want(&self, position: Position) {
        self.document.source.want(self.document.start_of(position.chunk).offset);
    }

    pub fn page(&mut self, chunk: usize) -> Arc<Page> {
        let cached = self.cache.iter().position(|page| page.chunk == chunk);
        let cached = cached.and_then(|at| self.cache.remove(at));
        let skip = self.count.at(chunk).map(|tally| tally.skip).or_else(|| {
            self.cache.iter().find(|page| page.chunk + 1 == chunk).map(|page| page.next_skip)
        });
        let known = cached.as_ref().or(self.spare.iter().find(|page| page.chunk == chunk));
        let parsed = match known.map(|page| &page.parsed) {
            Some(parsed) if parsed.source_size.is_none_or(|size| size >= self.size) => {
                parsed.clone()
            }
            before => {
                let (passage, source_size) = self.document.load(chunk, &self.parser);
                Arc::new(Parsed::new(passage, source_size, before.map(|before| &**before)))
            }
        };
        let is_current = |page: &Arc<Page>| {
            Arc::ptr_eq(&page.parsed, &parsed) && skip.is_none_or(|skip| skip == page.skip)
        };
        let page = cached.filter(is_current).unwrap_or_else(|| {
            let (mut rows, skip) = (Rows::default(), skip.unwrap_or(0));
            let next_skip = lay_out(&parsed.passage, &self.layout, skip, &mut rows);
            let mut weight = 0;
            let kept = self.cache.iter().take_while(|page| {
                weight += page.weight();
                weight < CACHE_BYTES
            });
            self.cache.truncate(kept.count().max(2));
            Arc::new(Page { chunk, parsed, rows, skip, next_skip })
        });
        self.cache.push_front(page.clone());
        page
    }

    /// The first chunk after `chunk` that has rows.
    fn chunk_after(&mut self, mut chunk: usize) -> Reach<usize> {
        for _ in 0..MAX_PROBES {
            if self.page(chunk).is_last() {
                return Reach::PastEnd;
            }
            chunk = match self.count.at(chunk + 1) {
                Some(tally) => self.count.chunk_with_row(tally.rows_before).0,
                None => chunk + 1,
            };
            if self.page(chunk).rows.count() > 0 {
                return Reach::Found(chunk);
            }
        }
        Reach::Unknown
    }

    fn chunk_before(&mut self, mut chunk: usize) -> Reach<usize> {
        for _ in 0..MAX_PROBES {
            chunk = match self.count.at(chunk).map(|tally| tally.rows_before) {
                Some(0) => return Reach::PastEnd,
                Some(rows_before) => self.count.chunk_with_row(rows_before - 1).0,
                None => chunk - 1,
            };
            if self.page(chunk).rows.count() > 0 {
                return Reach::Found(chunk);
            }
        }
        Reach::Unknown
    }

    /// Up to `count` rows from `from` on, and whether they are all that the document has left.
    pub fn rows_from(&mut self, from: Position, count: usize) -> (Vec<(Arc<Page>, usize)>, bool) {
        let (mut rows, mut at) = (Vec::with_capacity(count), from);
        loop {
            let page = self.page(at.chunk);
            let taken = (at.row..page.rows.count()).take(count - rows.len());
            rows.extend(taken.map(|row| (page.clone(), row)));
            if rows.len() == count {
                return (rows, false);
            }
            match self.chunk_after(at.chunk) {
                Reach::Found(chunk) => at = Position { chunk, row: 0 },
                reach => return (rows, reach == Reach::PastEnd),
            }
        }
    }

    /// As far as `count` rows back, or as far as can be got.
    pub fn back(&mut self, mut from: Position, mut count: usize) -> Position {
        while count > from.row {
            let Reach::Found(chunk) = self.chunk_before(from.chunk) else {
                return Position { row: 0, ..from };
            };
            count -= from.row;
            from = Position { chunk, row: self.page(chunk).rows.count() };
        }
        Position { row: from.row - count, ..from }
    }

    /// The position just past the last row known to exist.
    pub fn known_end(&mut self) -> Position {
        let chunk = self.document.chunk_count() - 1;
        Position { chunk, row: self.page(chunk).rows.count() }
    }

    pub fn row_number(&self, position: Position) -> Option<u64> {
        Some(self.count.at(position.chunk)?.rows_before + position.row as u64)
    }

    /// The rows counted so far, and whether they are all that the source has now.
    pub fn row_total(&mut self) -> (u64, bool) {
        let (chunk, tally) = self.count.frontier();
        match self.last_chunk() == Some(chunk) {
            true => (tally.rows_before + self.page(chunk).rows.count() as u64, true),
            false => (tally.rows_before, false),
        }
    }

    pub fn position_of_row(&mut self, number: u64) -> Reach<Position> {
        let (chunk, tally) = self.count.chunk_with_row(number);
        if chunk == self.count.frontier().0 && self.last_chunk() != Some(chunk) {
            return Reach::Unknown;
        }
        let row = usize::try_from(number - tally.rows_before).unwrap_or(usize::MAX);
        if row < self.page(chunk).rows.count() {
            Reach::Found(Position { chunk, row })
        } else {
            Reach::PastEnd
        }
    }

    /// The highest source line, from 0, that is known to exist.
    pub fn known_line(&mut self) -> u64 {
        let chunk = self.document.chunk_count() - 1;
        let rows = (self.last_chunk() == Some(chunk)).then(|| self.page(chunk));
        let last = rows.and_then(|page| page.rows.info(page.rows.count().checked_sub(1)?));
        self.document.start_of(chunk).line + last.map_or(0, |row| row.line as u64)
    }

    /// The row that shows the text at `offset` in `chunk`.
    pub fn position_of_text(&mut self, chunk: usize, offset: usize) -> Position {
        let page = self.page(chunk);
        match offset < page.skip {
            true => self.back(Position { chunk, row: 0 }, 1),
            false => Position { chunk, row: page.rows.showing(offset) },
        }
    }

    pub fn place_of(&mut self, position: Position) -> Place {
        let page = self.page(position.chunk);
        let row = page.rows.info(position.row).unwrap_or_default();
        Place {
            line: page.parsed.passage.first_line + row.line as u64,
            chunk: Some(position.chunk),
            bytes_into_line: row.start.saturating_sub(line_start(&page.rows, row.line)),
            rows_past_offset: position
                .row
                .saturating_sub(page.rows.starting_like(position.row).start),
        }
    }

    /// The row at `place`, or the next after it if a filter hides its line.
    pub fn position_of_place(&mut self, place: Place) -> Reach<Position> {
        let chunk = place.chunk.unwrap_or_else(|| self.document.chunk_with_line(place.line));
        let page = self.page(chunk);
        let line = place.line.saturating_sub(page.parsed.passage.first_line) as usize;
        // A chunk's last line is the next one's first, unless the document ends there.
        let lines = page.parsed.passage.last_line + usize::from(page.is_last());
        if place.chunk.is_none() && line >= lines.max(1) {
            return if page.is_last() { Reach::PastEnd } else { Reach::Unknown };
        }
        let next = page.rows.first_from_line(line).unwrap_or(page.rows.count());
        let row = match Some(next)
            .filter(|&row| page.rows.info(row).is_some_and(|row| row.line == line))
        {
            None if self.layout.filter.is_some() => next,
            // Markdown joins a paragraph's lines into its first.
            None => page
                .rows
                .info(next.wrapping_sub(1))
                .and_then(|above| page.rows.first_from_line(above.line))
                .unwrap_or(0),
            Some(first) => {
                let row = page.rows.showing(line_start(&page.rows, line) + place.bytes_into_line);
                let alike = page.rows.starting_like(row.max(first));
                (alike.start + place.rows_past_offset).clamp(first, alike.end - 1)
            }
        };
        Reach::Found(Position { chunk, row })
    }
}

fn line_start(rows: &Rows, line: usize) -> usize {
    let first = rows.first_from_line(line).filter(|_| line > 0);
    first.and_then(|row| rows.info(row)).map_or(0, |row| row.start)
}
