//! A pane's text search: the query, its matches, and which of them is the current one.

use std::ops::Range;

use regex::Regex;

use super::columns::TableColumns;
use super::navigation::{Goal, Navigation, Seek, Step, past};
use super::paint::column_of;
use super::viewport::Viewport;
use crate::document::{
    Case, Direction, Outcome, Page, Pages, RowPos, Search, SearchTarget, TextPos,
};
use crate::source::StreamState;
use crate::viewer::Keymap;

/// What the user is searching for, and how that search stands.
#[derive(Clone)]
pub struct Query {
    pattern: Regex,
    text: String,
    direction: Direction,
    /// Whether it is a `:find`. That is literal, starts at the top, and goes from match to match
    /// wherever the user has scrolled since.
    is_find: bool,
    /// Whether it starts at the document's end, wherever the user is.
    is_from_end: bool,
    is_being_typed: bool,
    /// Whether all text so far has been searched without a match.
    is_missing: bool,
    /// Whether its matches are left unmarked until it is repeated.
    is_hidden: bool,
    current: Option<TextPos>,
}

impl Query {
    pub fn new(pattern: Regex, text: &str, direction: Direction) -> Query {
        Query {
            pattern,
            text: text.into(),
            direction,
            is_find: false,
            is_from_end: false,
            is_being_typed: false,
            is_missing: false,
            is_hidden: false,
            current: None,
        }
    }

    /// The query of `:find`.
    pub fn find(pattern: Regex, text: &str) -> Query {
        Query { is_find: true, ..Query::new(pattern, text, Direction::Forward) }
    }

    /// The query of `+?`, which finds the last match first.
    pub fn last(pattern: Regex, text: &str) -> Query {
        Query { is_from_end: true, ..Query::new(pattern, text, Direction::Backward) }
    }

    /// A query that is still being typed. It reports no error until it is confirmed.
    pub fn incremental(pattern: Regex, text: &str, direction: Direction) -> Query {
        Query { is_being_typed: true, ..Query::new(pattern, text, direction) }
    }

    fn not_found_message(&self, is_stream_open: bool) -> String {
        let is_expression = self.pattern.as_str().ends_with(&self.text)
            && self.text.contains(['(', '[', '+', '?', '|']);
        format!(
            "Not found{}: {}{}",
            if is_stream_open { " so far" } else { "" },
            self.text,
            if is_expression { " (:find is literal)" } else { "" }
        )
    }
}

/// A query, and the matches that have been found for it in one [`Pages`].
struct ActiveSearch {
    query: Query,
    matches: Search,
}

/// The search of one pane, if it has one.
#[derive(Default)]
pub struct SearchState {
    active: Option<ActiveSearch>,
}

impl SearchState {
    pub fn query(&self) -> Option<&Query> {
        self.active.as_ref().map(|active| &active.query)
    }

    fn query_mut(&mut self) -> Option<&mut Query> {
        self.active.as_mut().map(|active| &mut active.query)
    }

    /// Whether the text being typed is found nowhere.
    pub fn is_failing(&self) -> bool {
        self.query().is_some_and(|query| query.is_being_typed && query.is_missing)
    }

    pub(super) fn is_being_typed(&self) -> bool {
        self.query().is_some_and(|query| query.is_being_typed)
    }

    /// Whether a confirmed search has been through all that a silent producer has sent.
    pub(super) fn is_exhausted(&self, pages: &Pages) -> bool {
        pages.status().state == StreamState::Silent
            && self.query().is_some_and(|query| query.is_missing && !query.is_being_typed)
    }

    /// Replaces the query. Its current match must be in the present document.
    pub(super) fn set_query(&mut self, query: Option<Query>) {
        self.active = query.map(|query| {
            let matches = Search::new(SearchTarget::Text(query.pattern.clone()));
            ActiveSearch { query, matches }
        });
    }

    /// Forgets the matches found so far, because the text or the pattern has changed.
    pub(super) fn restart(&mut self) {
        let query = self.active.take().map(|active| Query { current: None, ..active.query });
        self.set_query(query);
    }

    /// Takes over a query from elsewhere, unless it has the pattern that is in use.
    pub(super) fn adopt(&mut self, query: Query) {
        if self.query().is_none_or(|own| own.pattern.as_str() != query.pattern.as_str()) {
            self.set_query(Some(Query { current: None, ..query }));
        }
    }

    /// Compiles the pattern again for `case`, unless it is that of `:find`.
    pub(super) fn set_case(&mut self, case: Case) {
        if let Some(query) = self.query_mut()
            && !query.is_find
            && let Ok(pattern) = case.pattern(&query.text)
        {
            query.pattern = pattern;
            self.restart();
        }
    }

    pub(super) fn set_direction(&mut self, direction: Direction) {
        if let Some(query) = self.query_mut() {
            query.direction = direction;
        }
    }

    pub(super) fn toggle_highlight(&mut self) {
        if let Some(query) = self.query_mut() {
            query.is_hidden = !query.is_hidden;
        }
    }

    /// Starts searching for `query`, and returns the goal for its match number `times`.
    pub(super) fn start(&mut self, viewport: &mut Viewport, query: Query, times: usize) -> Goal {
        let Query { direction, is_find, is_from_end, .. } = query;
        self.set_query(Some(query));
        if is_from_end {
            let seek = Seek { from: TextPos::END, direction, times };
            return Goal::Match { seek, has_wrapped: true };
        }
        let from = if is_find { TextPos::default() } else { screen_edge(viewport, direction) };
        Goal::Match { seek: Seek { from, direction, times }, has_wrapped: is_find }
    }

    /// Ends the typing. If nothing was found, returns a goal to try again: a stream may have more.
    pub(super) fn confirm(&mut self, viewport: &mut Viewport) -> Option<Goal> {
        let query = self.query_mut()?;
        query.is_being_typed = false;
        if !query.is_missing {
            return None;
        }
        let direction = query.direction;
        let seek = Seek { from: screen_edge(viewport, direction), direction, times: 1 };
        Some(Goal::Match { seek, has_wrapped: false })
    }

    /// Shows the matches again, and returns the goal for the next one. `None` without a query.
    pub(super) fn repeat(
        &mut self,
        viewport: &mut Viewport,
        is_reversed: bool,
        times: usize,
        keymap: Keymap,
    ) -> Option<Goal> {
        let query = self.query_mut()?;
        query.is_hidden = false;
        let direction = if is_reversed { query.direction.reversed() } else { query.direction };
        let is_less = keymap == Keymap::Less;
        let screen =
            screen_edge(viewport, Direction::Forward)..screen_edge(viewport, Direction::Backward);
        let from = match query.current {
            Some(current)
                if viewport.has_cursor() && (query.is_find || has_focus(viewport, current)) =>
            {
                past(current, direction)
            }
            _ if viewport.has_cursor() => screen_edge(viewport, direction),
            Some(current)
                if (query.is_find || screen.contains(&current))
                    && (!is_less || is_nearest_top(viewport, current)) =>
            {
                past(current, direction)
            }
            _ if is_less => beside_top_row(viewport, direction),
            _ if direction == Direction::Forward => screen.start,
            _ => screen.end,
        };
        Some(Goal::Match { seek: Seek { from, direction, times }, has_wrapped: false })
    }

    /// Takes a step toward a [`Goal::Match`].
    pub(super) fn step(
        &mut self,
        viewport: &mut Viewport,
        navigation: &mut Navigation,
        columns: &mut TableColumns,
        (seek, has_wrapped): (Seek, bool),
        has_more: bool,
    ) -> Step {
        let Some(ActiveSearch { query, matches }) = &mut self.active else { return Step::Done };
        let next = |seek, has_wrapped| Step::Next(Goal::Match { seek, has_wrapped });
        let is_forward = seek.direction == Direction::Forward;
        if query.is_from_end && query.current.is_none() && has_more {
            return next(seek, has_wrapped);
        }
        match matches.find(viewport.pages_mut(), seek.from, seek.direction) {
            Outcome::Pending => next(seek, has_wrapped),
            Outcome::Found(position) => {
                query.current = Some(position);
                query.is_missing = false;
                if !query.is_being_typed {
                    navigation.stop_following();
                }
                reveal(viewport, columns, matches, position);
                let rest = seek.rest(past(position, seek.direction));
                rest.map_or(Step::Done, |rest| next(rest, false))
            }
            // Going back, what is yet to come is reached only by wrapping round.
            Outcome::None if has_more && (is_forward || has_wrapped) => {
                query.is_missing = query.is_being_typed;
                next(seek, has_wrapped)
            }
            Outcome::None if !has_wrapped => {
                let from = if is_forward { TextPos::default() } else { TextPos::END };
                next(Seek { from, ..seek }, true)
            }
            Outcome::None => {
                query.is_missing = true;
                if query.is_being_typed {
                    return Step::Done;
                }
                let is_stream_open = !viewport.pages().status().state.has_ended();
                if is_stream_open && !navigation.is_following() {
                    return next(Seek { times: 1, ..seek }, has_wrapped);
                }
                navigation.resume_following();
                Step::Failed(query.not_found_message(is_stream_open))
            }
        }
    }

    /// Keeps the background scan going, toward `goal` first. Says whether there is more to do.
    pub(super) fn scan(&mut self, pages: &mut Pages, goal: Option<Goal>) -> bool {
        let start = match goal {
            Some(Goal::Match { seek, .. }) => Some(seek.scan_start()),
            _ => None,
        };
        self.active.as_mut().is_some_and(|active| active.matches.scan(pages, start))
    }

    pub(super) fn pause_scan(&self) {
        if let Some(active) = &self.active {
            active.matches.stop();
        }
    }

    /// The matches to mark in `range` of a page's text, and whether each is the current one.
    pub(super) fn highlights(
        &mut self,
        pages: &Pages,
        page: &Page,
        range: Range<usize>,
    ) -> Vec<(Range<usize>, bool)> {
        let Some(ActiveSearch { query, matches }) = &mut self.active else { return Vec::new() };
        if query.is_hidden {
            return Vec::new();
        }
        let matches = matches.matches(pages, &page.cached);
        let first = matches.partition_point(|found| found.end <= range.start);
        let mut highlights = Vec::new();
        for found in matches[first..].iter().take_while(|found| found.start < range.end) {
            let into_next = found.start.checked_sub(page.cached.parsed.own_len);
            let position = match page.cached.next.zip(into_next) {
                Some((chunk, offset)) => TextPos { chunk, offset },
                None => TextPos { chunk: page.chunk(), offset: found.start },
            };
            highlights.push((found.clone(), query.current == Some(position)));
        }
        highlights
    }

    /// `2/17`, with `…` for what is not yet known, and after the total of a stream that is open.
    pub(super) fn match_count(&mut self, pages: &mut Pages) -> Option<String> {
        let ActiveSearch { query, matches } = self.active.as_mut()?;
        let index = matches.count_before(pages, query.current?).map(|before| before + 1);
        let total = matches.count_before(pages, TextPos::END);
        let may_grow = total.is_some() && !pages.status().state.has_ended();
        let [index, total] = [index, total].map(crate::viewer::number_or_ellipsis);
        Some(format!("{index}/{total}{}", if may_grow { "…" } else { "" }))
    }
}

/// Whether the user has stayed on the row of the match at `position`.
fn has_focus(viewport: &mut Viewport, position: TextPos) -> bool {
    viewport.pages_mut().row_at_text_pos(position) == viewport.focus_row()
}

/// Where a search starts: at the cursor row, or else so that it covers the screen first.
fn screen_edge(viewport: &mut Viewport, direction: Direction) -> TextPos {
    if viewport.has_cursor() && viewport.scroll_pos().focus.is_some() {
        let row = viewport.focus_row();
        return viewport.pages_mut().text_pos_of(row);
    }
    if direction == Direction::Forward {
        return if viewport.is_at_start() { TextPos::default() } else { viewport.top_text() };
    }
    let top = viewport.top();
    let height = viewport.height();
    let pages = viewport.pages_mut();
    let (rows, is_end) = pages.rows_from(top, height + 1);
    let last = rows.last().map_or(top, |(page, row)| RowPos { chunk: page.chunk(), row: *row });
    if is_end { TextPos { chunk: last.chunk, offset: usize::MAX } } else { pages.text_pos_of(last) }
}

/// Whether a match on screen is as near the top as it can be.
fn is_nearest_top(viewport: &mut Viewport, position: TextPos) -> bool {
    viewport.pages_mut().row_at_text_pos(position) <= viewport.target_row() || viewport.shows_end()
}

/// Where less repeats a search from.
fn beside_top_row(viewport: &mut Viewport, direction: Direction) -> TextPos {
    let target = viewport.target_row();
    let pages = viewport.pages_mut();
    let row = pages.forward(target, usize::from(direction == Direction::Forward));
    pages.text_pos_of(row)
}

/// Puts the row of the match at `position` on top, and scrolls sideways to it if need be.
fn reveal(
    viewport: &mut Viewport,
    columns: &mut TableColumns,
    matches: &mut Search,
    position: TextPos,
) {
    let row = viewport.move_to_text(position);
    viewport.lower_to_target(row);
    let page = viewport.pages_mut().page(row.chunk);
    let width = viewport.width();
    if columns.reveal(&page, position.offset, width) || viewport.is_wrapped() {
        return;
    }
    let matches = matches.matches(viewport.pages(), &page.cached);
    let found = matches.iter().find(|found| found.start == position.offset);
    let first = column_of(&page, row.row, position.offset);
    let last = column_of(&page, row.row, found.map_or(position.offset, |found| found.end));
    let pinned = viewport.pinned_cells();
    if first < viewport.left() + pinned || last > viewport.left() + width {
        viewport.set_left(if last <= width { 0 } else { first.saturating_sub(pinned + width / 4) });
    }
}
