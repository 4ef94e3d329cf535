//! A pane: one document on screen.
//!
//! Its parts own the state: the [`Viewport`], the [`Navigation`], the [`SearchState`], the
//! [`Headings`], the [`Cursor`] and the [`TableColumns`]. [`Pane`] passes commands to them, and keeps
//! them in step when the document, the options or the terminal change.

mod columns;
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
mod values;
mod viewport;

use std::sync::Arc;

pub use navigation::Position;
pub use search::Query;
pub use viewport::{RowFigures, ScrollPos, Viewport};

use super::options::{Geometry, ViewOptions};
use super::{Keymap, Message, TickRate};
use crate::document::{
    Case, Direction, Document, Filter, Pages, RowLookup, RowPos, SourcePos, TextPos, Version,
};
use crate::format::{Folds, Target};
use crate::layout::Layout;
use crate::source::StreamState;
use crate::text::StyledText;
use columns::TableColumns;
use cursor::Cursor;
use headings::Headings;
use navigation::{Goal, Navigation, Seek, Step};
use paint::Painter;
pub use paint::RowLook;
use search::SearchState;
use time::TimeJump;
use unclosed::UnclosedWarning;
use values::Values;
use viewport::Resized;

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

/// The user's commands.
impl Pane {
    /// Moves the cursor row by `count` records or lines. Where there is none, it scrolls.
    pub fn move_cursor(&mut self, direction: Direction, count: usize) {
        let is_returning =
            matches!(self.navigation.goal(), Some(Goal::Position(Position::Saved { .. })));
        if !self.viewport.has_cursor() || is_returning {
            return self.scroll(direction, count);
        }
        // Moving the cursor ends the same waits as scrolling does.
        self.scroll(direction, 0);
        self.values.forget_jump();
        for _ in 0..count {
            cursor_row::step(&mut self.viewport, direction);
        }
    }

    /// Leaves the cursor row out of all later frames.
    pub fn hide_cursor_row(&mut self) {
        self.is_cursor_row_hidden = true;
    }

    /// Scrolls by `count` rows, with the cursor row. All vertical movement keys end here.
    pub fn scroll(&mut self, direction: Direction, count: usize) {
        let cursor = self.cursor_row();
        if self.navigation.awaits_match() && self.search.is_exhausted(self.viewport.pages()) {
            self.navigation.take_goal();
        }
        self.navigation.scroll(&mut self.viewport, direction, count);
        if let Some(from) = cursor {
            cursor_row::follow_scroll(&mut self.viewport, from, direction, count);
        }
    }

    /// Scrolls sideways: a table by a column, and text by `cells` or else by half the width.
    pub fn pan(&mut self, direction: Direction, cells: Option<usize>) {
        if self.is_table() {
            self.columns.pan(direction, self.viewport.width());
        } else {
            self.viewport.pan(direction, cells);
        }
    }

    /// Scrolls a table to the column that has this index in its source.
    pub fn go_to_column(&mut self, column: usize) -> Result<(), String> {
        self.columns.go_to(column, self.viewport.pages().parser(), self.viewport.width())
    }

    /// Aligns all of a table's columns left, whatever they hold.
    pub fn align_columns_left(&mut self) {
        self.columns.align_left();
    }

    pub fn go_to(&mut self, position: Position) {
        self.start(Goal::Position(position));
    }

    /// Goes to the first record from `time` or later, in nanoseconds since 1970.
    pub fn go_to_time(&mut self, time: i128) {
        self.start(Goal::Time(time));
    }

    pub fn go_to_scroll_pos(&mut self, ScrollPos { top, left, focus }: ScrollPos) {
        self.viewport.restore_focus(focus);
        self.viewport.set_left(if self.viewport.is_wrapped() { 0 } else { left });
        self.go_to(Position::Saved { top, scrolled: 0 });
    }

    pub fn go_to_heading(&mut self, direction: Direction, times: usize) {
        let from = self.headings.search_start(&mut self.viewport, direction);
        self.start_or_merge(Goal::Heading(Seek { from, direction, times }));
    }

    pub fn show_heading(&mut self, heading: TextPos) {
        self.headings.show(&mut self.viewport, &mut self.navigation, heading);
    }

    pub fn set_following(&mut self, is_on: bool) {
        self.navigation.set_following(is_on);
        self.advance();
    }

    /// Moves the cursor to the next link or block of code.
    pub fn select_next(&mut self, direction: Direction) {
        if !self.viewport.pages().parser().format.info().is_reflowed {
            self.message = Some(Message::Error("Only Markdown has links to select".into()));
            return;
        }
        let from = self.cursor.search_start(&mut self.viewport, direction);
        self.start_or_merge(Goal::Selectable(Seek { from, direction, times: 1 }));
    }

    /// Drops the cursor's selection, and says whether it was on screen.
    pub fn clear_selection(&mut self) -> bool {
        self.cursor.clear(&mut self.viewport)
    }

    /// Searches for `query`, and goes to its match number `times`.
    pub fn start_search(&mut self, query: Query, times: usize) {
        let goal = self.search.start(&mut self.viewport, query, times);
        self.start(goal);
    }

    /// Accepts the search that was being typed.
    pub fn confirm_search(&mut self) {
        match self.search.confirm(&mut self.viewport) {
            Some(retry) if !self.navigation.awaits_match() => self.start(retry),
            _ => self.navigation.accept_match(),
        }
    }

    pub fn repeat_search(&mut self, is_reversed: bool, times: usize, keymap: Keymap) {
        match self.search.repeat(&mut self.viewport, is_reversed, times, keymap) {
            Some(goal) => self.start_or_merge(goal),
            None => self.message = Some(Message::Error("No search yet".into())),
        }
    }

    pub fn set_search_direction(&mut self, direction: Direction) {
        self.search.set_direction(direction);
    }

    /// Makes `query` the one that `n` repeats, without moving.
    pub fn adopt_query(&mut self, query: Query) {
        self.search.adopt(query);
    }

    pub fn toggle_highlight(&mut self) {
        self.search.toggle_highlight();
    }

    pub fn clear_search(&mut self) {
        self.search.set_query(None);
        self.navigation.abandon_match();
    }

    pub fn restore(&mut self, bookmark: &Bookmark) {
        if bookmark.version == self.document().version {
            self.viewport.set_folds(bookmark.folds.clone());
        }
        self.viewport.set_left(bookmark.scroll_pos.left);
        self.viewport.restore_focus(bookmark.scroll_pos.focus);
        self.search.set_query(bookmark.query.clone());
        if bookmark.version != self.document().version {
            self.search.restart();
        }
        self.navigation.take_goal();
        self.navigation.resume_following();
        self.return_to(bookmark.scroll_pos.top);
    }

    /// Gives up what the user is waiting for, and says whether there was anything.
    pub fn cancel(&mut self) -> bool {
        if self.navigation.awaits_match() {
            self.clear_search();
            self.message = Some(Message::Note("Search stopped".into()));
            return true;
        }
        let had_goal = self.navigation.goal().is_some();
        let was_following = self.navigation.is_following();
        if had_goal {
            self.headings.cancel_scan();
            self.time_jump.cancel();
        }
        self.navigation.set_following(false);
        self.message = was_following.then(|| Message::Note("Follow off".into()));
        had_goal || was_following
    }

    /// Shows only the lines that match all of `patterns`.
    pub fn set_filter(&mut self, patterns: &[String]) -> Result<(), String> {
        let filter = Filter::parse(patterns, self.filter_options.case)?;
        if filter.is_none() && self.viewport.pages().filter().is_some() {
            self.viewport.anchor_to_top();
        }
        self.reopen(
            self.document().clone(),
            self.viewport.pages().parser().options.patterns,
            filter,
        );
        Ok(())
    }

    /// Adds a pattern to the filter.
    pub fn narrow_filter(&mut self, pattern: &str) -> Result<(), String> {
        let mut patterns = self.viewport.pages().filter().map(Filter::texts).unwrap_or_default();
        patterns.retain(|known| known != pattern);
        patterns.push(pattern.into());
        self.set_filter(&patterns)
    }
}

/// Keeping the parts up to date.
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

    pub fn take_message(&mut self) -> Option<Message> {
        self.message.take()
    }

    /// A message that was given earlier and no longer holds.
    pub fn take_outdated_message(&mut self) -> Option<Message> {
        self.unclosed.take_outdated()
    }

    /// Brings the rows in line with the options, the terminal's size and the row count.
    pub fn update(&mut self, options: &ViewOptions, geometry: Geometry) {
        let pages = self.viewport.pages();
        if options.patterns != pages.parser().options.patterns {
            self.reopen(pages.document.clone(), options.patterns, pages.filter().cloned());
        }
        let before = std::mem::replace(&mut self.filter_options, FilterOptions::new(options));
        if before.case != options.case {
            self.search.set_case(options.case);
        }
        let pages = self.viewport.pages();
        if before != self.filter_options
            && let Some(filter) = self
                .filter_options
                .filter(pages.filter().cloned(), &pages.document)
                .or(pages.filter().cloned())
        {
            self.message = self.set_filter(&filter.texts()).err().map(Message::Error);
        }
        let resized = self.viewport.resize(options, geometry);
        if resized != Resized::No {
            self.values.forget_jump();
            self.return_to(self.viewport.scroll_pos().top);
        }
        if resized == Resized::AtEnd && self.navigation.goal().is_none() {
            let focus = self.viewport.scroll_pos().focus;
            self.viewport.show_end();
            self.viewport.restore_focus(focus);
        }
        self.viewport.correct_top();
    }

    /// Shows another document, or this one reloaded, at the same source line.
    pub fn replace(&mut self, document: Document) {
        self.navigation.restart();
        self.columns.forget_widths();
        self.reopen_as_before(Arc::new(document));
    }

    /// Shows another parse of the same source, with the same text on top.
    pub fn replace_parse(&mut self, document: Document) {
        self.navigation.abandon_saved_position();
        if document.parser.options.query.hidden
            != self.viewport.pages().parser().options.query.hidden
        {
            self.columns = TableColumns::default();
        }
        let conditions = |document: &Document| document.parser.options.query.conditions.len();
        if conditions(&document) < conditions(self.document()) {
            self.viewport.anchor_to_top();
        }
        self.viewport.anchor_in(&document);
        self.replace(document);
    }

    /// Takes in what the source has gained.
    pub fn refresh(&mut self) {
        let revision = self.viewport.pages().status().revision;
        self.has_source_changed |= self.viewport.refresh();
        if revision == self.viewport.pages().status().revision {
            return;
        }
        self.generation += 1;
        if self.viewport.pages().is_invalidated() {
            self.reopen_as_before(self.document().clone());
        }
    }

    /// Does all that waits for no key, and says how soon it wants to be called again.
    ///
    /// It takes in the source's growth, gets as near to the goal as is possible now, and keeps one
    /// background job running. It never waits for that job or for the source. [`TickRate::Idle`]
    /// promises that the frame is final until the source changes or a key comes;
    /// [`TickRate::Awaited`], that a goal is left which waits for more than a silent producer.
    pub fn tick(&mut self, needs_all_headings: bool) -> TickRate {
        self.refresh();
        let has_source_changed = std::mem::take(&mut self.has_source_changed);
        if has_source_changed {
            self.navigation.follow_end();
        }
        let had_goal = self.navigation.goal().is_some();
        self.advance();
        self.viewport.correct_top();
        self.request_input();
        if let Some(warning) = self.unclosed.check(&mut self.viewport, has_source_changed) {
            self.message = Some(warning);
        }

        let awaits_headings =
            needs_all_headings || matches!(self.navigation.goal(), Some(Goal::Heading(_)));
        let is_scanning = self.run_awaited_scan(awaits_headings);
        let was_counted = self.viewport.pages_mut().is_counted();
        let is_counting = self.run_row_count(is_scanning);
        let is_scanning_for_status = !is_scanning
            && !is_counting
            && (self.search.scan(self.viewport.pages_mut(), self.navigation.goal())
                || !awaits_headings && self.headings.scan_for_section(&mut self.viewport));
        self.advance();
        self.viewport.number_anchor();

        let has_goal = self.navigation.goal().is_some();
        let pages = self.viewport.pages_mut();
        let awaits_producer =
            pages.status().state == StreamState::Silent && was_counted && !is_scanning;
        if has_goal && !awaits_producer {
            return TickRate::Awaited;
        }
        let is_busy = is_scanning || is_counting || is_scanning_for_status || self.awaits_colors;
        let has_finished = had_goal && !has_goal || !was_counted && pages.is_counted();
        if is_busy || has_finished || has_source_changed {
            TickRate::Changing
        } else {
            TickRate::Idle
        }
    }

    /// The rows on screen, each as wide as the pane if `is_padded`.
    pub fn paint(&mut self, look: RowLook) -> Vec<StyledText> {
        let rows = self.viewport.screen_rows();
        self.columns.measure(&rows);
        let cursor_row = if self.is_cursor_row_hidden { None } else { self.cursor_row() };
        let Pane { viewport, search, cursor, columns, .. } = self;
        let mut painter = Painter::new(viewport, search, cursor, cursor_row, columns, look);
        let painted = rows.iter().map(|(page, row)| painter.row(page, *row));
        let painted = painted.collect();
        self.awaits_colors = painter.awaits_colors();
        painted
    }

    fn start(&mut self, goal: Goal) {
        if goal != Goal::Value {
            self.values.forget_jump();
        }
        self.navigation.start(goal);
        self.advance();
    }

    fn start_or_merge(&mut self, goal: Goal) {
        if !self.navigation.merge(goal) {
            self.start(goal);
        }
    }

    /// Gets as near to the goal as is possible now. In a document that has changed, the goal is kept
    /// for the one that will replace it.
    fn advance(&mut self) {
        while let Some(goal) = self.navigation.take_goal() {
            let is_readable = self.document().read_error().is_none();
            let step = if is_readable { self.step(goal) } else { Step::Done };
            if self.document().read_error().is_some() {
                self.message = None;
                self.navigation.take_goal();
                if self.document().has_changed() {
                    self.navigation.keep_goal(goal);
                }
                return;
            }
            match step {
                Step::Done => {}
                Step::Next(rest) => self.navigation.keep_goal(rest),
                Step::Failed(error) => self.message = Some(Message::Error(error)),
            }
            if self.navigation.goal() == Some(goal) {
                // What is typed so far may match nowhere, and is no reason to drain a stream.
                if !self.search.is_being_typed() {
                    self.document().source.want(self.viewport.pages().status().arrived);
                }
                return;
            }
        }
    }

    /// Hands `goal` to the part that can reach it.
    fn step(&mut self, goal: Goal) -> Step {
        let Pane { viewport, navigation, search, headings, cursor, columns, .. } = self;
        // This is asked first: if the stream ends afterwards, the next step sees all of it.
        let has_more = viewport.pages().has_more();
        match goal {
            Goal::Position(position) => navigation.step(viewport, position, has_more),
            Goal::Match { seek, has_wrapped } => {
                search.step(viewport, navigation, columns, (seek, has_wrapped), has_more)
            }
            Goal::Time(time) => self.time_jump.step(viewport, time, has_more),
            Goal::Heading(seek) => headings.step(viewport, navigation, seek, has_more),
            Goal::Value => self.values.step(viewport, has_more),
            Goal::Selectable(seek) => cursor.step(viewport, seek, has_more),
        }
    }

    /// Runs the scan that the user is waiting for, and says whether it has more to do.
    fn run_awaited_scan(&mut self, awaits_headings: bool) -> bool {
        let goal = self.navigation.goal();
        let pages = self.viewport.pages_mut();
        self.cursor.scan(pages, goal)
            || self.navigation.awaits_match() && self.search.scan(pages, goal)
            || awaits_headings && self.headings.scan(pages, goal)
    }

    /// Counts rows unless something more urgent needs the cores, and says whether any are left.
    fn run_row_count(&mut self, is_scanning: bool) -> bool {
        // An end that needs no count comes sooner if its stream has the cores.
        let is_reading_to_end = self.navigation.awaits_end()
            && self.is_streaming()
            && self.viewport.pages().parser().is_seekable()
            && self.viewport.pages().filter().is_none();
        let is_counting = self.viewport.pages_mut().count_rows(is_scanning || is_reading_to_end);
        if is_counting && !self.navigation.awaits_match() {
            self.search.pause_scan();
        }
        is_counting
    }

    /// Lets a stream run on past the screen, which under a filter may be any way ahead.
    fn request_input(&mut self) {
        let pages = self.viewport.pages();
        let arrived = pages.status().arrived;
        let is_filtered =
            pages.filter().is_some() || !pages.parser().options.query.conditions.is_empty();
        let is_short = is_filtered && self.viewport.shows_end();
        self.document().source.want(if is_short { arrived } else { self.viewport.top().chunk });
    }

    fn reopen_as_before(&mut self, document: Arc<Document>) {
        let pages = self.viewport.pages();
        self.reopen(document, pages.parser().options.patterns, pages.filter().cloned());
    }

    /// Lays `document` out afresh, drops all that was derived from the old pages, and returns to
    /// the anchor.
    fn reopen(&mut self, document: Arc<Document>, patterns: bool, filter: Option<Filter>) {
        let layout = self.viewport.pages().layout();
        let filter = self.filter_options.filter(filter, &document);
        self.viewport.set_pages(Pages::new(document, patterns, filter, layout));
        self.headings = Headings::default();
        self.time_jump.cancel();
        self.cursor = Cursor::default();
        self.values = Values::default();
        self.search.restart();
        self.has_source_changed = true;
        self.generation += 1;
        self.return_to(self.viewport.scroll_pos().top);
    }

    /// Puts `top` on top, or makes it the goal if it cannot be found yet and there is no other.
    fn return_to(&mut self, top: SourcePos) {
        self.viewport.set_anchor(top);
        if !matches!(self.viewport.show_source_pos(top), RowLookup::Found(_)) {
            self.navigation.keep_goal(Goal::Position(Position::Saved { top, scrolled: 0 }));
        }
        self.navigation.follow_end();
        self.advance();
        self.viewport.correct_top();
    }
}
