//! A pane: one document on screen.
//!
//! Its parts own the state: the [`Viewport`], the [`Navigation`], the [`SearchState`], the
//! [`Headings`], the [`Cursor`] and the [`TableColumns`]. [`Pane`] holds them. `commands` passes
//! the user's commands to them, and `update` keeps them in step.

mod columns;
mod commands;
mod cursor;
mod cursor_row;
mod headings;
mod json;
mod navigation;
mod paint;
mod path_search;
pub mod screen_text;
mod search;
mod time;
mod unclosed;
mod update;
mod values;
mod viewport;

use std::sync::Arc;

pub use navigation::Position;
pub use search::Query;
pub use viewport::{RowFigures, ScrollPos, Viewport};

use super::Message;
use super::options::{Geometry, ViewOptions};
use crate::document::{Case, Document, Filter, Pages, RowPos, Version};
use crate::format::{Folds, Target};
use crate::layout::Layout;
use crate::source::StreamState;
use columns::TableColumns;
use cursor::Cursor;
use headings::Headings;
use navigation::{Goal, Navigation};
pub use paint::RowLook;
use search::SearchState;
use time::TimeJump;
use unclosed::UnclosedWarning;
use values::Values;

/// The options that a filter is built with.
#[derive(Clone, Copy, PartialEq)]
struct FilterOptions {
    case: Case,
    context: usize,
    pin: Option<usize>,
}

impl FilterOptions {
    fn new(options: &ViewOptions) -> FilterOptions {
        FilterOptions { case: options.case, context: options.context, pin: options.pin }
    }

    /// The filter that shows these `patterns` of `document`, or the context of its conditions.
    fn filter(self, patterns: Option<Filter>, document: &Document) -> Option<Filter> {
        let parser = &document.parser;
        let has_conditions = parser.has_records() && !parser.options.query.conditions.is_empty();
        Filter::for_document(patterns, has_conditions, self.context, self.pin)
    }
}

/// Where the user was and what they were searching for, to come back to if a search is cancelled.
#[derive(Clone)]
pub struct Bookmark {
    scroll_pos: ScrollPos,
    query: Option<Query>,
    folds: Arc<Folds>,
    /// The version of the document that the query's current match is in.
    version: Version,
}

impl Bookmark {
    pub fn scroll_pos(&self) -> ScrollPos {
        self.scroll_pos
    }
}

/// One document on screen: where the user is in it, and where they have asked to be.
pub struct Pane {
    viewport: Viewport,
    navigation: Navigation,
    search: SearchState,
    headings: Headings,
    time_jump: TimeJump,
    cursor: Cursor,
    values: Values,
    columns: TableColumns,
    filter_options: FilterOptions,
    /// A counter that goes up whenever rows are added or the pages are replaced.
    generation: u64,
    /// Whether the source has changed since the last tick.
    has_source_changed: bool,
    awaits_colors: bool,
    is_cursor_row_hidden: bool,
    unclosed: UnclosedWarning,
    message: Option<Message>,
}

impl Pane {
    /// A pane at the start of `document`. It needs a [`Pane::update`] before it is used.
    pub fn new(document: Document, options: &ViewOptions, geometry: Geometry) -> Pane {
        let layout = Layout { width: geometry.text_width, wrap: options.wrap };
        let filter = FilterOptions::new(options).filter(None, &document);
        Pane {
            viewport: Viewport::new(Pages::new(
                Arc::new(document),
                options.patterns,
                filter,
                layout,
            )),
            navigation: Navigation::default(),
            search: SearchState::default(),
            headings: Headings::default(),
            time_jump: TimeJump::default(),
            cursor: Cursor::default(),
            values: Values::default(),
            columns: TableColumns::default(),
            filter_options: FilterOptions::new(options),
            generation: 0,
            has_source_changed: true,
            awaits_colors: false,
            is_cursor_row_hidden: false,
            unclosed: UnclosedWarning::default(),
            message: None,
        }
    }
}

/// What a pane shows. None of these moves the view or starts a job.
impl Pane {
    pub fn document(&self) -> &Arc<Document> {
        &self.viewport.pages().document
    }

    pub fn viewport(&self) -> &Viewport {
        &self.viewport
    }

    pub fn viewport_mut(&mut self) -> &mut Viewport {
        &mut self.viewport
    }

    pub fn navigation(&self) -> &Navigation {
        &self.navigation
    }

    pub fn search(&self) -> &SearchState {
        &self.search
    }

    pub fn columns(&self) -> &TableColumns {
        &self.columns
    }

    /// The headings, and the viewport to ask them with.
    pub fn headings(&mut self) -> (&mut Headings, &mut Viewport) {
        (&mut self.headings, &mut self.viewport)
    }

    /// What is derived from the pane's text holds for as long as this stays the same.
    pub fn generation(&self) -> u64 {
        self.generation
    }

    pub fn is_table(&self) -> bool {
        self.viewport.pages().parser().is_table()
    }

    pub fn is_streaming(&self) -> bool {
        self.viewport.pages().status().state == StreamState::Arriving
    }

    pub fn awaits_colors(&self) -> bool {
        self.awaits_colors
    }

    /// The row that the status line, `=` and the editor refer to: the cursor row, or else the first
    /// that scrolls.
    pub fn current_row(&mut self) -> RowPos {
        self.cursor_row().unwrap_or(self.viewport.top())
    }

    /// In a rendered table or JSON, the row that Enter acts on.
    pub fn cursor_row(&mut self) -> Option<RowPos> {
        cursor_row::find(&mut self.viewport)
    }

    /// The source line of the current row, from 0, once that is known.
    pub fn current_line(&mut self) -> Option<u64> {
        let RowPos { chunk, row } = self.current_row();
        let page = self.viewport.pages_mut().page(chunk);
        let line = page.rows.info(row).map_or(Some(0), |info| page.cached.source_line(info.line));
        line.map(|line| self.document().source.input_line(line))
    }

    /// Where the source line of the current row starts.
    pub fn current_offset(&mut self) -> u64 {
        let RowPos { chunk, row } = self.current_row();
        let page = self.viewport.pages_mut().page(chunk);
        page.rows.info(row).map_or(chunk, |info| page.cached.offset_of_line(info.line))
    }

    /// The link or the code that the cursor is on.
    pub fn selected(&mut self) -> Option<Target> {
        self.cursor.target(&mut self.viewport)
    }

    pub fn match_count(&mut self) -> Option<String> {
        self.search.match_count(self.viewport.pages_mut())
    }

    pub fn bookmark(&self) -> Bookmark {
        Bookmark {
            scroll_pos: self.viewport.scroll_pos(),
            query: self.search.query().cloned(),
            folds: self.viewport.pages().folds().clone(),
            version: self.document().version,
        }
    }

    /// What the user is waiting for.
    pub fn activity(&self) -> Option<&'static str> {
        let is_following = self.navigation.is_following();
        match self.navigation.goal() {
            Some(Goal::Match { .. }) if self.search.is_exhausted(self.viewport.pages()) => {
                Some("Not found so far… Esc stops")
            }
            Some(Goal::Match { .. } | Goal::Heading(_) | Goal::Selectable(_)) => {
                Some("Searching… Esc stops")
            }
            _ if is_following && self.document().source.is_final() => Some("Input has ended"),
            _ if is_following => Some("Following"),
            Some(_) => Some("Reading… Esc stops"),
            None => None,
        }
    }
}
