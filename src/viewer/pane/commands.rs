//! What the user can ask of a pane: scrolling, jumping, searching and filtering.

use super::navigation::{Goal, Seek};
use super::{Bookmark, Pane, Position, Query, ScrollPos, cursor_row};
use crate::document::{Direction, Filter, TextPos};
use crate::viewer::{Keymap, Message};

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
