//! One document on screen: where the reader is in it, and where they have asked to be.

mod data;
mod facts;
mod goal;
mod paint;
mod pin;
mod searching;
mod selecting;
mod table;

use std::ops::Range;
use std::sync::Arc;

pub use goal::Goal;
pub use paint::RowFigures;
pub use searching::Bookmark;

use super::{Message, Size, TickRate, ViewOptions};
use crate::document::{
    Case, Direction, Document, Export, Filter, Page, Pages, RowLookup, RowPos, Search,
    SearchTarget, SourcePos, TextPos,
};
use crate::format::DiagnosticKind;
use crate::layout::{Layout, Wrap};
use crate::source::StreamState;
use searching::Query;
use selecting::Cursor;
use table::Table;

const MIN_NUMBER_DIGITS: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Following {
    Off,
    On,
    /// A search has taken the reader away, and following goes on if it comes to nothing.
    Paused,
}

/// What a pane shows, in terms that outlive its layout and its document.
#[derive(Clone, Copy)]
pub struct ScrollPos {
    pub place: SourcePos,
    pub left: usize,
}

/// What the look says of filters and searches.
#[derive(Clone, Copy, PartialEq)]
struct Matching {
    case: Case,
    context: usize,
    pin: Option<usize>,
}

impl Matching {
    fn of(look: &ViewOptions) -> Matching {
        Matching { case: look.case, context: look.context, pin: look.pin }
    }
}

pub struct Pane {
    pages: Pages,
    /// Goes up whenever rows are added or `pages` is replaced.
    edition: u64,
    top: RowPos,
    /// What was on top when the reader last moved. Changes of layout and reloads come back to it,
    /// so that a series of them does not drift.
    place: SourcePos,
    /// Of the rows that scroll.
    height: usize,
    /// Rows of the first page.
    pinned: Range<usize>,
    /// Cells taken by line numbers.
    gutter: usize,
    /// Cells scrolled out to the left.
    left: usize,
    table: Table,
    goal: Option<Goal>,
    following: Following,
    matching: Matching,
    query: Option<Query>,
    search: Option<Search>,
    headings: Option<Search>,
    selection: Cursor,
    /// The heading last jumped to, which near the end may not be on top.
    heading: Option<(TextPos, RowPos)>,
    /// Whether the source has changed since the last tick.
    is_news: bool,
    awaits_colors: bool,
    has_named_unclosed: bool,
    pub message: Option<Message>,
}

impl Pane {
    pub fn new(document: Document, look: &ViewOptions, size: Size) -> Pane {
        let layout = Layout { width: look.geometry(size).text_width, wrap: look.wrap };
        Pane {
            pages: Pages::new(Arc::new(document), look.patterns, None, layout),
            edition: 0,
            top: RowPos::default(),
            place: SourcePos::from_line(0),
            height: 1,
            pinned: 0..0,
            gutter: 0,
            left: 0,
            table: Table::default(),
            goal: None,
            following: Following::Off,
            matching: Matching::of(look),
            query: None,
            search: None,
            headings: None,
            selection: Cursor::default(),
            heading: None,
            is_news: true,
            awaits_colors: false,
            has_named_unclosed: false,
            message: None,
        }
    }

    pub fn document(&self) -> &Arc<Document> {
        &self.pages.document
    }

    /// What is derived from the pane's text holds for as long as this stays the same.
    pub fn edition(&self) -> u64 {
        self.edition
    }

    pub fn height(&self) -> usize {
        self.height
    }

    /// With the pinned rows.
    pub fn full_height(&self) -> usize {
        self.height + self.pinned.len()
    }

    pub fn spot(&self) -> ScrollPos {
        ScrollPos { place: self.place, left: self.left }
    }

    pub fn extract(&self) -> Export {
        self.pages.export()
    }

    pub fn is_streaming(&self) -> bool {
        self.pages.status().state == StreamState::Arriving
    }

    pub fn is_following(&self) -> bool {
        self.following != Following::Off
    }

    pub fn follow(&mut self, is_on: bool) {
        self.goal = is_on.then_some(Goal::End);
        self.following = if is_on { Following::On } else { Following::Off };
        self.pursue();
    }

    /// Brings the layout in line with the look and the terminal's size.
    pub fn adapt(&mut self, look: &ViewOptions, size: Size) {
        let geometry = look.geometry(size);
        if look.patterns != self.pages.parser().options.patterns {
            self.open_pages(self.document().clone(), look.patterns, self.pages.filter().cloned());
            self.return_to(self.place);
        }
        let before = std::mem::replace(&mut self.matching, Matching::of(look));
        if before.case != look.case {
            self.recase_query(look.case);
        }
        if let Some(filter) = self.pages.filter().filter(|_| before != self.matching) {
            self.message = self.set_filter(&filter.texts()).err().map(Message::Error);
        }
        let digits = || self.pages.known_line().saturating_add(1).ilog10() as usize + 1;
        let gutter =
            look.line_numbers.then(digits).map_or(0, |digits| digits.max(MIN_NUMBER_DIGITS) + 1);
        let gutter = if gutter == 0 { 0 } else { gutter.max(self.gutter) };
        // The count brings longer numbers, which must not push the end off the screen.
        let stays_at_end = (1..gutter).contains(&self.gutter)
            && self.top > self.first_top()
            && self.pages.rows_from(self.top, self.height + 1).0.len() <= self.height;
        self.gutter = if gutter < geometry.text_width { gutter } else { 0 };
        let layout = Layout { width: geometry.text_width - self.gutter, wrap: look.wrap };
        let is_relaid = layout != self.pages.layout();
        self.pages.set_layout(layout);
        self.pinned = self.rows_to_pin(look.pin, geometry.text_height);
        let height = geometry.text_height - self.pinned.len();
        if std::mem::replace(&mut self.height, height) != height || is_relaid {
            self.left = if look.wrap == Wrap::None { self.left } else { 0 };
            self.return_to(self.place);
            if stays_at_end && self.goal.is_none() {
                self.show_end();
            }
        }
    }

    /// Shows the lines that meet all of `texts`, as [`Filter::parse`] reads them.
    pub fn set_filter(&mut self, texts: &[String]) -> Result<(), String> {
        let Matching { case, context, pin } = self.matching;
        let filter = Filter::parse(texts, case)?.map(|filter| filter.with_context(context, pin));
        self.reopen_pages(self.document().clone(), filter);
        Ok(())
    }

    pub fn narrow_filter(&mut self, text: &str) -> Result<(), String> {
        let mut texts = self.pages.filter().map(Filter::texts).unwrap_or_default();
        texts.retain(|known| known != text);
        texts.push(text.into());
        self.set_filter(&texts)
    }

    /// Shows another document, or this one read anew, at the same source line.
    pub fn replace(&mut self, document: Document) {
        self.goal = self.goal.map(Goal::restarted);
        (self.top, self.gutter) = (RowPos::default(), 0);
        self.table.forget_widths();
        self.reopen_pages(Arc::new(document), self.pages.filter().cloned());
    }

    fn reopen_pages(&mut self, document: Arc<Document>, filter: Option<Filter>) {
        self.open_pages(document, self.pages.parser().options.patterns, filter);
        self.return_to(self.place);
    }

    /// Drops all that was derived from the old pages.
    fn open_pages(&mut self, document: Arc<Document>, patterns: bool, filter: Option<Filter>) {
        self.pages = Pages::new(document, patterns, filter, self.pages.layout());
        (self.headings, self.heading, self.is_news) = (None, None, true);
        self.selection = Cursor::default();
        self.edition += 1;
        self.restart_search();
    }

    /// Puts `place` on top, or makes it the goal if it cannot be found yet and there is no other.
    fn return_to(&mut self, place: SourcePos) {
        self.place = place;
        match self.pages.row_at_source_pos(place) {
            RowLookup::Found(top) => self.top = top,
            _ => self.goal = self.goal.or(Some(Goal::SourcePos { place, rows_on: 0 })),
        }
        if self.following == Following::On {
            self.goal = Some(Goal::End);
        }
        self.pursue();
        self.visible_rows();
    }

    fn move_to(&mut self, top: RowPos) {
        self.top = top;
        self.visible_rows();
        // In a document that has changed, the top says nothing of where the reader was.
        if self.document().read_error().is_none() {
            // Under the pinned lines is the start, and stays so if they are unpinned.
            let top = if self.top == self.first_top() { RowPos::default() } else { self.top };
            self.place = self.pages.source_pos_of(top);
        }
    }

    /// The rows on screen that scroll. The last page is always full, so this may move the top back.
    fn visible_rows(&mut self) -> Vec<(Arc<Page>, usize)> {
        self.top = self.top.max(self.first_top());
        let (mut rows, is_end) = self.pages.rows_from(self.top, self.height);
        if is_end {
            self.top.row = self.top.row.min(self.pages.page(self.top.chunk).rows.count());
            self.top = self.pages.back(self.top, self.height - rows.len()).max(self.first_top());
            rows = self.pages.rows_from(self.top, self.height).0;
        }
        if let Some((page, row)) = rows.first() {
            self.top = RowPos { chunk: page.chunk(), row: *row };
        }
        rows
    }

    pub fn scroll(&mut self, direction: Direction, count: usize) {
        let is_back = direction == Direction::Backward;
        if is_back {
            self.following = Following::Off;
        }
        if let Some(Goal::SourcePos { rows_on, .. }) = &mut self.goal {
            *rows_on += if is_back { -(count as isize) } else { count as isize };
            return;
        }
        // Once the end is on screen, the reader has been where they asked to be.
        let is_at_end = self.pages.last_chunk().is_some() || !self.pages.status().state.has_ended();
        let is_silent = self.pages.status().state == StreamState::Silent;
        let is_in_vain = self.is_search_in_vain();
        self.goal.take_if(|goal| match goal {
            Goal::Match { .. } => is_in_vain,
            Goal::End => is_back && is_at_end,
            Goal::Row(_) | Goal::Line(_) => is_silent,
            _ => false,
        });
        let top = match direction {
            Direction::Backward => self.pages.back(self.top, count),
            Direction::Forward => self.pages.forward(self.top, count),
        };
        self.move_to(top);
    }

    /// By `cells`, or else by half the width.
    pub fn pan(&mut self, direction: Direction, cells: Option<usize>) {
        let width = self.pages.layout().width;
        let step = cells.unwrap_or(width.div_ceil(2));
        self.left = match direction {
            Direction::Backward => self.left.saturating_sub(step),
            Direction::Forward => {
                let rows = self.screen_rows();
                let widest = rows.iter().map(|(page, row)| paint::row_width(page, *row)).max();
                (self.left + step).min(widest.unwrap_or(0).saturating_sub(width)).max(self.left)
            }
        };
    }

    /// Takes in what the source has gained.
    pub fn refresh(&mut self) {
        let revision = self.pages.status().revision;
        self.is_news |= self.pages.refresh();
        if revision == self.pages.status().revision {
            return;
        }
        self.edition += 1;
        if self.pages.is_invalidated() {
            self.reopen_pages(self.document().clone(), self.pages.filter().cloned());
        }
    }

    /// Does all that waits for no key, and says how soon it wants to be called again.
    ///
    /// It takes in the source's growth, and that is the only time in a turn that the document's
    /// extent changes. It gets as near to the goal as is possible now, and keeps at most one sweep
    /// running: the one that the reader is waiting for, else the count of rows, else the count of
    /// matches, else the search for the section's start. It never waits for a sweep or for the source. [`TickRate::Idle`] promises that the
    /// frame is final until the source changes or a key comes; [`TickRate::Awaited`], that a goal is
    /// left which waits for more than a silent producer.
    pub fn tick(&mut self, is_outlining: bool) -> TickRate {
        self.refresh();
        let is_news = std::mem::take(&mut self.is_news);
        if self.following == Following::On && is_news {
            self.goal = Some(Goal::End);
        }
        let had_goal = self.goal.is_some();
        self.pursue();
        self.ask_for_more();
        self.name_unclosed_command();

        let awaits_match = matches!(self.goal, Some(Goal::Match { .. }));
        let awaits_heading = is_outlining || matches!(self.goal, Some(Goal::Heading { .. }));
        let is_sweeping = self.sweep_stops()
            || (awaits_match && self.sweep_matches())
            || (awaits_heading && self.sweep_headings());
        let was_counted = self.pages.is_counted();
        // An end that needs no count comes sooner if its stream has the cores.
        let is_chasing = (self.goal, self.following) == (Some(Goal::End), Following::Off)
            && self.is_streaming()
            && self.pages.parser().is_seekable()
            && self.pages.filter().is_none();
        let is_counting = self.pages.count_rows(is_sweeping || is_chasing);
        if is_counting
            && !awaits_match
            && let Some(search) = &self.search
        {
            search.stop();
        }
        let is_tallying = !is_counting && !is_sweeping && self.sweep_matches();
        let is_busy = is_counting || is_sweeping || is_tallying || awaits_heading;
        let is_tallying = is_tallying || !is_busy && self.sweep_for_section();
        self.pursue();
        self.place = self.pages.with_line_number(self.place);
        let awaits_producer =
            self.pages.status().state == StreamState::Silent && was_counted && !is_sweeping;
        if self.goal.is_some() && !awaits_producer {
            return TickRate::Awaited;
        }
        let has_arrived = had_goal && self.goal.is_none();
        let is_changing =
            has_arrived || is_news || is_sweeping || is_tallying || self.awaits_colors;
        let has_counted = is_counting || !was_counted && self.pages.is_counted();
        if is_changing || has_counted { TickRate::Changing } else { TickRate::Idle }
    }

    /// Lets a stream run on past the screen, which under a filter may be any way ahead.
    fn ask_for_more(&mut self) {
        self.visible_rows();
        let is_filtered = self.pages.filter().is_some() || self.is_selecting();
        let is_short = is_filtered && self.pages.rows_from(self.top, self.height + 1).1;
        let wanted = if is_short { self.pages.status().arrived } else { self.top.chunk };
        self.document().source.want(wanted);
    }

    /// The search for headings, and the pages to ask it with.
    pub fn headings(&mut self) -> (&mut Search, &mut Pages) {
        (self.headings.get_or_insert_with(|| Search::new(SearchTarget::Headings)), &mut self.pages)
    }

    fn sweep_headings(&mut self) -> bool {
        let course = match self.goal {
            Some(Goal::Heading { from, direction, .. }) => Some((from.chunk, direction)),
            _ => None,
        };
        let (headings, pages) = self.headings();
        headings.scan(pages, course)
    }

    fn name_unclosed_command(&mut self) {
        if self.has_named_unclosed {
            return;
        }
        let parsed = self.pages.page(self.top.chunk).cached.clone();
        // The last line of a stream may only be unfinished.
        let is_whole = !parsed.is_last() || self.pages.status().state.has_ended();
        let unclosed =
            parsed.parsed.diagnostics.iter().find(|p| p.kind == DiagnosticKind::UnclosedCommand);
        if let Some(line) = unclosed.filter(|_| is_whole).and_then(|p| parsed.source_line(p.line)) {
            self.message = Some(Message::Error(format!("Unclosed @{{ on line {}", line + 1)));
            self.has_named_unclosed = true;
        }
    }
}
