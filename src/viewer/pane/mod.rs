//! One document on screen: where the reader is in it, and where they have asked to be.

mod goal;
mod paint;
mod searching;

use std::sync::Arc;

use regex::Regex;

pub use goal::Goal;
pub use paint::Whereabouts;
pub use searching::Bookmark;

use super::{Look, Message, Pace, Size};
use crate::document::{
    Direction, Document, Finder, Mark, Page, Pages, Place, Position, Reach, Search,
};
use crate::format::Fault;
use crate::layout::{Layout, Wrap};
use searching::Query;

const MIN_NUMBER_DIGITS: usize = 3;

pub struct Pane {
    pages: Pages,
    top: Position,
    /// What was on top when the reader last moved. Changes of layout come back to it, so that a
    /// series of them does not drift.
    place: Option<Place>,
    height: usize,
    /// Cells taken by line numbers.
    gutter: usize,
    /// Cells scrolled out to the left.
    left: usize,
    goal: Option<Goal>,
    is_following: bool,
    /// As it was typed. The layout holds its pattern.
    filter_text: Option<String>,
    query: Option<Query>,
    search: Option<Search>,
    headings: Option<Search>,
    /// The heading last jumped to, which near the end may not be on top.
    heading: Option<(Mark, Position)>,
    has_grown: bool,
    was_complete: bool,
    awaits_colors: bool,
    has_named_unclosed: bool,
    pub message: Option<Message>,
}

impl Pane {
    pub fn new(document: Document, look: &Look, size: Size) -> Pane {
        let layout =
            Layout { width: look.geometry(size).text_width, wrap: look.wrap, filter: None };
        Pane {
            pages: Pages::new(Arc::new(document), look.patterns, layout),
            top: Position::default(),
            place: None,
            height: 1,
            gutter: 0,
            left: 0,
            goal: None,
            is_following: false,
            filter_text: None,
            query: None,
            search: None,
            headings: None,
            heading: None,
            has_grown: false,
            was_complete: false,
            awaits_colors: false,
            has_named_unclosed: false,
            message: None,
        }
    }

    pub fn document(&self) -> &Arc<Document> {
        &self.pages.document
    }

    pub fn height(&self) -> usize {
        self.height
    }

    pub fn is_streaming(&self) -> bool {
        let source = &self.document().source;
        source.is_flowing() && !source.is_held()
    }

    pub fn is_following(&self) -> bool {
        self.is_following
    }

    pub fn follow(&mut self, is_on: bool) {
        self.goal = is_on.then_some(Goal::End);
        self.is_following = is_on;
        self.pursue();
    }

    /// Brings the layout in line with the look and the terminal's size.
    pub fn adapt(&mut self, look: &Look, size: Size) {
        let geometry = look.geometry(size);
        if look.patterns != self.pages.parser.patterns {
            self.keeping_place(|pane| pane.open_pages(pane.document().clone(), look.patterns));
        }
        let digits = || self.pages.known_line().saturating_add(1).ilog10() as usize + 1;
        let gutter =
            look.line_numbers.then(digits).map_or(0, |digits| digits.max(MIN_NUMBER_DIGITS) + 1);
        let gutter = if gutter == 0 { 0 } else { gutter.max(self.gutter) };
        self.gutter = if gutter < geometry.text_width { gutter } else { 0 };
        let (width, layout) = (geometry.text_width - self.gutter, self.pages.layout());
        let is_resized = std::mem::replace(&mut self.height, geometry.text_height) != self.height;
        if is_resized || (width, look.wrap) != (layout.width, layout.wrap) {
            let layout = Layout { width, wrap: look.wrap, ..layout.clone() };
            self.left = if look.wrap == Wrap::None { self.left } else { 0 };
            self.keeping_place(|pane| pane.pages.set_layout(layout));
        }
    }

    pub fn set_filter(&mut self, filter: Option<(Regex, String)>) {
        let (pattern, text) = filter.unzip();
        let layout = Layout { filter: pattern, ..self.pages.layout().clone() };
        self.filter_text = text;
        self.keeping_place(|pane| pane.pages.set_layout(layout));
        self.restart_search();
    }

    /// Shows another document, or this one read anew, at the same source line.
    pub fn replace(&mut self, document: Document) {
        let place = self.place();
        self.open_pages(Arc::new(document), self.pages.parser.patterns);
        self.top = Position::default();
        self.place = Some(place.reloaded());
        self.goal = match self.goal.take() {
            Some(goal) => Some(goal.restarted()),
            None if self.is_following => Some(Goal::End),
            None => self.place.map(Goal::Place),
        };
        self.pursue();
    }

    fn open_pages(&mut self, document: Arc<Document>, patterns: bool) {
        self.pages = Pages::new(document, patterns, self.pages.layout().clone());
        (self.headings, self.heading) = (None, None);
        self.restart_search();
    }

    fn place(&mut self) -> Place {
        *self.place.get_or_insert_with(|| self.pages.place_of(self.top))
    }

    fn keeping_place(&mut self, change: impl FnOnce(&mut Pane)) {
        let place = self.place();
        change(self);
        self.return_to(place);
        if self.is_following {
            self.goal = Some(Goal::End);
        }
    }

    fn return_to(&mut self, place: Place) {
        if let Reach::Found(top) = self.pages.position_of_place(place) {
            self.top = top;
        }
        self.place = Some(place);
        self.visible_rows();
    }

    fn move_to(&mut self, top: Position) {
        (self.top, self.place) = (top, None);
        self.visible_rows();
    }

    /// The rows on screen. The last page is always full, so this may move the top back.
    fn visible_rows(&mut self) -> Vec<(Arc<Page>, usize)> {
        let (mut rows, is_end) = self.pages.rows_from(self.top, self.height);
        if is_end {
            self.top.row = self.top.row.min(self.pages.page(self.top.chunk).rows.count());
            self.top = self.pages.back(self.top, self.height - rows.len());
            rows = self.pages.rows_from(self.top, self.height).0;
        }
        if let Some((page, row)) = rows.first() {
            self.top = Position { chunk: page.chunk, row: *row };
        }
        rows
    }

    pub fn scroll(&mut self, direction: Direction, count: usize) {
        if direction == Direction::Backward {
            self.is_following = false;
        }
        let is_streamed = !self.document().source.is_complete();
        self.goal.take_if(|goal| match goal {
            Goal::End => direction == Direction::Backward && is_streamed,
            goal => matches!(goal, Goal::Place(_)),
        });
        let top = match direction {
            Direction::Backward => self.pages.back(self.top, count),
            Direction::Forward => (self.pages.rows_from(self.top, count + 1).0.last())
                .map_or(self.top, |(page, row)| Position { chunk: page.chunk, row: *row }),
        };
        self.move_to(top);
    }

    pub fn pan(&mut self, direction: Direction) {
        let width = self.pages.layout().width;
        self.left = match direction {
            Direction::Backward => self.left.saturating_sub(width.div_ceil(2)),
            Direction::Forward => {
                let rows = self.visible_rows();
                let widest = rows.iter().map(|(page, row)| paint::row_width(page, *row)).max();
                (self.left + width.div_ceil(2))
                    .min(widest.unwrap_or(0).saturating_sub(width))
                    .max(self.left)
            }
        };
    }

    pub fn take_in_growth(&mut self) {
        self.has_grown |= self.pages.refresh();
    }

    /// Keeps the background work going and follows up on it.
    pub fn tick(&mut self, is_outlining: bool) -> Pace {
        self.take_in_growth();
        let is_complete = self.document().source.is_complete();
        let has_grown = std::mem::take(&mut self.has_grown)
            | (std::mem::replace(&mut self.was_complete, is_complete) != is_complete);
        if self.is_following && self.goal.is_none() {
            self.goal = Some(Goal::End).filter(|_| has_grown || self.pages.last_chunk().is_none());
        }
        let had_goal = self.goal.is_some();
        self.pursue();
        self.visible_rows();
        self.pages.want(self.top);
        self.name_unclosed_command();

        // One sweep at a time, and first the one that the reader is waiting for.
        let awaits_match = matches!(self.goal, Some(Goal::Match { .. }));
        let awaits_heading = is_outlining || matches!(self.goal, Some(Goal::Heading { .. }));
        let is_sweeping =
            (awaits_match && self.sweep_matches()) || (awaits_heading && self.sweep_headings());
        let is_counting = self.pages.count_rows(is_sweeping);
        if is_counting
            && !awaits_match
            && let Some(search) = &self.search
        {
            search.stop();
        }
        let is_tallying = !is_counting && !is_sweeping && self.sweep_matches();
        self.pursue();
        if self.goal.is_some() {
            return Pace::Awaited;
        }
        let is_changing = had_goal || has_grown || is_sweeping || is_counting || is_tallying;
        if is_changing || self.awaits_colors { Pace::Changing } else { Pace::Idle }
    }

    /// The search for headings, and the pages to ask it with.
    pub fn headings(&mut self) -> (&mut Search, &mut Pages) {
        (self.headings.get_or_insert_with(|| Search::new(Finder::Headings)), &mut self.pages)
    }

    fn sweep_headings(&mut self) -> bool {
        let (chunk, direction) = match self.goal {
            Some(Goal::Heading { from, direction, .. }) => (from.chunk, direction),
            _ => (0, Direction::Forward),
        };
        let (headings, pages) = self.headings();
        headings.sweep(pages, chunk, direction)
    }

    /// Where the text of `position`'s row starts.
    fn mark_at(&mut self, position: Position) -> Mark {
        let row = self.pages.page(position.chunk).rows.info(position.row);
        Mark { chunk: position.chunk, offset: row.map_or(0, |row| row.start) }
    }

    fn name_unclosed_command(&mut self) {
        if self.has_named_unclosed {
            return;
        }
        let page = self.pages.page(self.top.chunk);
        let passage = &page.parsed.passage;
        let unclosed =
            passage.problems.iter().find(|problem| problem.fault == Fault::UnclosedCommand);
        // The last line of a stream may only be unfinished.
        if let Some(problem) =
            unclosed.filter(|_| !page.is_last() || self.document().source.is_complete())
        {
            let line = passage.first_line + problem.line as u64 + 1;
            self.message = Some(Message::Error(format!("Unclosed @{{ on line {line}")));
            self.has_named_unclosed = true;
        }
    }
}
