//! Keeping a pane's parts in step with the document, the options and the terminal, and working
//! towards its goal.

use std::sync::Arc;

use super::columns::TableColumns;
use super::cursor::Cursor;
use super::headings::Headings;
use super::navigation::{Goal, Step};
use super::paint::Painter;
use super::values::Values;
use super::viewport::Resized;
use super::{FilterOptions, Pane, Position, RowLook};
use crate::document::{Document, Filter, Pages, RowLookup, SourcePos};
use crate::source::StreamState;
use crate::text::StyledText;
use crate::viewer::options::{Geometry, ViewOptions};
use crate::viewer::{Message, TickRate};

impl Pane {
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

    pub(super) fn start(&mut self, goal: Goal) {
        if goal != Goal::Value {
            self.values.forget_jump();
        }
        self.navigation.start(goal);
        self.advance();
    }

    pub(super) fn start_or_merge(&mut self, goal: Goal) {
        if !self.navigation.merge(goal) {
            self.start(goal);
        }
    }

    /// Gets as near to the goal as is possible now. In a document that has changed, the goal is kept
    /// for the one that will replace it.
    pub(super) fn advance(&mut self) {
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
    pub(super) fn reopen(
        &mut self,
        document: Arc<Document>,
        patterns: bool,
        filter: Option<Filter>,
    ) {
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
    pub(super) fn return_to(&mut self, top: SourcePos) {
        self.viewport.set_anchor(top);
        if !matches!(self.viewport.show_source_pos(top), RowLookup::Found(_)) {
            self.navigation.keep_goal(Goal::Position(Position::Saved { top, scrolled: 0 }));
        }
        self.navigation.follow_end();
        self.advance();
        self.viewport.correct_top();
    }
}
