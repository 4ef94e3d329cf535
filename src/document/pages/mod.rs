//! A document laid out at one width: its pages on demand, and the count of their rows.

pub mod anchors;
pub mod highlighter;
mod json_colors;
pub mod navigation;
pub mod row_count;
pub mod source_pos;
mod structure;

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use super::chunks::cached_chunk::CachedChunk;
use super::filter::parser::FilteredParser;
use super::{Document, Filter, ReadError};
use crate::format::{Folds, Parser};
use crate::layout::{Layout, Rows, lay_out};
use crate::source::SourceStatus;
use crate::text::StyleSpan;
use highlighter::BackgroundHighlighter;
use row_count::RowCount;
use structure::SizeCache;

const CACHE_BYTES: usize = 4 << 20;
/// With folds, each row of the screen may come from another page.
const MIN_FOLDED_PAGES: usize = 128;
const BYTES_PER_ROW: usize = 128;

/// A chunk laid out.
pub struct Page {
    pub cached: Arc<CachedChunk>,
    pub rows: Rows,
    /// How much of its text the page before shows, and of the next page's text this one.
    skip: usize,
    next_skip: usize,
}

impl Page {
    pub fn chunk(&self) -> u64 {
        self.cached.chunk
    }

    fn weight(&self) -> usize {
        self.cached.parsed.text.len().max(32 << 10) + self.rows.count() * BYTES_PER_ROW
    }
}

/// A page in the cache, and how far it is still valid.
struct CacheEntry {
    page: Arc<Page>,
    /// The source's revision when its bytes were last read.
    revision: u64,
    /// False once the layout has changed: then only its parse is of use.
    is_laid_out: bool,
}

/// A document as one view sees it, through one filter and at one width: a cache of its pages, and
/// the count of its rows.
pub struct Pages {
    pub document: Arc<Document>,
    filtered_parser: Arc<FilteredParser>,
    layout: Layout,
    /// The source at the last [`Pages::refresh`], so that one frame sees one document.
    status: SourceStatus,
    /// The last chunk of that status, once it has been found.
    last_chunk: Option<u64>,
    /// The most recently used page is at the front.
    cache: VecDeque<CacheEntry>,
    count: RowCount,
    /// The folds that the user has chosen. A filter shows the lines inside them too.
    folds: Arc<Folds>,
    sizes: SizeCache,
    highlighter: BackgroundHighlighter,
}

impl Pages {
    pub fn new(
        document: Arc<Document>,
        patterns: bool,
        filter: Option<Filter>,
        layout: Layout,
    ) -> Pages {
        let (parser, status) = (
            document.parser.with_options(|options| {
                options.patterns = patterns;
                if filter.is_some() {
                    options.folds = Arc::default();
                }
            }),
            document.source.status(),
        );
        Pages {
            filtered_parser: Arc::new(FilteredParser::new(
                &document,
                parser,
                filter,
                status.arrived,
            )),
            status,
            folds: document.parser.options.folds.clone(),
            sizes: SizeCache::default(),
            document,
            layout,
            last_chunk: None,
            cache: VecDeque::new(),
            count: RowCount::default(),
            highlighter: BackgroundHighlighter::default(),
        }
    }

    pub fn parser(&self) -> &Parser {
        self.filtered_parser.parser()
    }

    pub(super) fn filtered_parser(&self) -> &Arc<FilteredParser> {
        &self.filtered_parser
    }

    pub fn filter(&self) -> Option<&Filter> {
        self.filtered_parser.filter()
    }

    pub fn status(&self) -> &SourceStatus {
        &self.status
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn set_layout(&mut self, layout: Layout) {
        if layout != self.layout {
            self.cache.truncate(3);
            for entry in &mut self.cache {
                entry.is_laid_out = false;
            }
            self.layout = layout;
            self.count = RowCount::default();
        }
    }

    pub fn folds(&self) -> &Arc<Folds> {
        &self.folds
    }

    /// Changes the rows, but no text: every [`TextPos`](super::TextPos) and every search still holds.
    pub fn set_folds(&mut self, folds: Arc<Folds>) {
        self.folds = folds.clone();
        if self.filter().is_none()
            && self.parser().has_paths()
            && folds != self.parser().options.folds
        {
            let parser = self.parser().with_options(|options| options.folds = folds);
            let arrived = self.status.arrived;
            self.filtered_parser =
                Arc::new(FilteredParser::new(&self.document, parser, None, arrived));
            self.cache.clear();
            self.count = RowCount::default();
        }
    }

    /// Takes in what has happened to the source, and says whether anything has.
    pub fn refresh(&mut self) -> bool {
        let before = std::mem::replace(&mut self.status, self.document.source.status());
        if before.revision != self.status.revision {
            self.last_chunk = None;
            self.filtered_parser.set_arrived(self.status.arrived);
        }
        before != self.status
    }

    /// Whether growth has changed what the filter shows of earlier chunks. These pages must then be replaced.
    pub fn is_invalidated(&self) -> bool {
        self.or_fail(self.filtered_parser.is_invalidated(&self.document, self.status.arrived))
            == Some(true)
    }

    /// Whether waiting would bring more than these pages have.
    pub fn has_more(&self) -> bool {
        let now = self.document.source.status();
        now.state.has_more() || now.revision != self.status.revision
    }

    /// Keeps the count going, or holds it back. Says whether there is more to count.
    pub fn count_rows(&mut self, is_paused: bool) -> bool {
        if is_paused {
            self.count.pause();
        } else if !self.is_counted() {
            self.count.resume(
                &self.document,
                self.status.arrived,
                &self.filtered_parser,
                self.layout,
            );
        }
        !self.is_counted() && self.document.read_error().is_none()
    }

    /// Whether the rows of all that has arrived are counted.
    pub fn is_counted(&mut self) -> bool {
        self.last_chunk() == Some(self.count.frontier().chunk)
    }

    /// The chunk that holds `offset`. `None` until the count gets there, unless the format seeks.
    pub(super) fn chunk_around(&self, offset: u64) -> Option<u64> {
        // Seeking reads, and a goal may ask at every tick.
        let mut known = self.cache.iter().map(|entry| &entry.page.cached);
        let holds =
            |cached: &&Arc<CachedChunk>| cached.chunk <= offset && cached.next > Some(offset);
        known.find(holds).map(|cached| cached.chunk).or_else(|| {
            Some(self.or_fail(self.document.start_around(offset, self.status.arrived))??.offset)
        })
    }

    /// The last chunk of what has arrived.
    pub fn last_chunk(&mut self) -> Option<u64> {
        self.last_chunk = self.last_chunk.or_else(|| self.chunk_around(u64::MAX));
        self.last_chunk
    }

    fn or_fail<T>(&self, outcome: Result<T, ReadError>) -> Option<T> {
        outcome.map_err(|read_error| self.document.fail(read_error)).ok()
    }

    /// The colours known so far that touch `range` of a page's text, and whether more are to come.
    pub fn highlights(&mut self, page: &Page, range: Range<usize>) -> (Vec<StyleSpan>, bool) {
        self.highlighter.spans(&self.document, &page.cached, range)
    }

    /// The page of `chunk`, which must be the start of a chunk of this document.
    ///
    /// It is true to the status of the last [`Pages::refresh`], and to all that is known now, so
    /// two calls may give different pages: the last chunk grows; a chunk that was reached by
    /// seeking gets its line numbers and its style once the index has it; and one that starts in a
    /// long line wraps from a guess until the page before it is counted or laid out. Only the last
    /// of these moves any row.
    ///
    /// It reads and lays out at most that chunk, unless a filter must judge a long line in it,
    /// or find its context.
    /// It does not fail: a chunk that cannot be read, or is no longer what it was, gives an empty
    /// last page, and the document has [`ReadError`] from then on.
    pub fn page(&mut self, chunk: u64) -> Arc<Page> {
        let index = self.cache.iter().position(|entry| entry.page.chunk() == chunk);
        let entry = index.and_then(|index| self.cache.remove(index));
        let cached = self.current(chunk, entry.as_ref());
        let skip = self.count.at(chunk).map(|total| total.skip).or_else(|| {
            let is_before = |c: &&CacheEntry| c.is_laid_out && c.page.cached.next == Some(chunk);
            self.cache.iter().find(is_before).map(|before| before.page.next_skip)
        });
        let is_current = |CacheEntry { page, is_laid_out, .. }: &CacheEntry| {
            *is_laid_out
                && Arc::ptr_eq(&page.cached, &cached)
                && skip.is_none_or(|s| s == page.skip)
        };
        let page = entry.filter(is_current).map(|entry| entry.page).unwrap_or_else(|| {
            let (mut rows, skip) = (Rows::default(), skip.unwrap_or(0));
            let next_skip = lay_out(&cached.parsed, &self.layout, skip, &mut rows);
            self.make_room();
            Arc::new(Page { cached, rows, skip, next_skip })
        });
        let revision = self.status.revision;
        self.cache.push_front(CacheEntry { page: page.clone(), revision, is_laid_out: true });
        page
    }

    /// The chunk parsed. What is cached is used only as far as it still holds.
    fn current(&self, chunk: u64, entry: Option<&CacheEntry>) -> Arc<CachedChunk> {
        let Pages { document, filtered_parser, status, .. } = self;
        let before = entry.map(|entry| &entry.page.cached);
        let is_unread = entry.is_none_or(|entry| entry.revision != status.revision);
        let reusable = before.filter(|before| {
            let is_guess =
                before.parsed.first_line.is_none() && document.frontier().offset >= chunk;
            let has_grown = is_unread && before.is_last();
            document.read_error().is_some() || !is_guess && !has_grown
        });
        // A file that has grown may have been written to elsewhere, too.
        if let Some(before) = reusable
            && (!is_unread || !document.source.is_in_place())
        {
            return before.clone();
        }
        let read = document.with_chunk(chunk, status.arrived, |bytes| match reusable {
            Some(before) if before.digest == CachedChunk::digest(bytes) => Ok(before.clone()),
            Some(_) => Err(ReadError::Changed),
            None => {
                // The empty row after a final line feed is no line, and must not pass as one.
                let mut parsed = match filtered_parser.filter() {
                    Some(_) => filtered_parser.parser().parse(bytes),
                    None => filtered_parser.parser().parse_for_view(bytes),
                };
                filtered_parser.parser().tint(&mut parsed);
                let parsed = filtered_parser.filtered(parsed, bytes, document, status.arrived)?;
                Ok(Arc::new(CachedChunk::new(bytes, parsed, before.map(|before| &**before))))
            }
        });
        self.or_fail(read)
            .unwrap_or_else(|| Arc::new(CachedChunk { chunk, ..CachedChunk::default() }))
    }

    fn make_room(&mut self) {
        let mut weight = 0;
        let kept = self.cache.iter().take_while(|entry| {
            weight += entry.page.weight();
            weight < CACHE_BYTES
        });
        let has_folds = self.cache.iter().any(|entry| !entry.page.cached.parsed.folds.is_empty());
        self.cache.truncate(kept.count().max(if has_folds { MIN_FOLDED_PAGES } else { 2 }));
    }
}
