//! Searching within a pane.

use regex::Regex;

use super::goal::past;
use super::{Following, Goal, Pane, ScrollPos, paint};
use crate::document::{Case, Direction, Outcome, RowPos, Search, SearchTarget, TextPos, Version};
use crate::layout::Wrap;
use crate::source::StreamState;
use crate::viewer::{Keymap, Message};

#[derive(Clone)]
pub struct Query {
    pattern: Regex,
    text: String,
    direction: Direction,
    /// `:find` goes from match to match wherever the reader has scrolled since.
    is_from_top: bool,
    pub is_being_typed: bool,
    is_missing: bool,
    /// Whether its matches are left unmarked until it is repeated.
    pub is_hidden: bool,
    pub current: Option<TextPos>,
}

/// Where the reader was, and what they were looking for.
#[derive(Clone)]
pub struct Bookmark {
    pub spot: ScrollPos,
    /// The query's current match is in this one.
    version: Version,
    query: Option<Query>,
}

impl Pane {
    pub fn bookmark(&mut self) -> Bookmark {
        let version = self.document().version;
        Bookmark { spot: self.spot(), version, query: self.query.clone() }
    }

    pub fn restore(&mut self, bookmark: &Bookmark) {
        (self.left, self.query, self.goal) = (bookmark.spot.left, bookmark.query.clone(), None);
        let current = self.query.as_ref().and_then(|query| query.current);
        self.restart_search();
        if bookmark.version == self.document().version {
            self.query.iter_mut().for_each(|query| query.current = current);
        }
        self.resume_following();
        self.return_to(bookmark.spot.place);
    }

    /// Takes over what another pane was looking for, so that `n` goes on here.
    pub fn adopt_search(&mut self, other: Bookmark) {
        let text =
            |query: &Option<Query>| query.as_ref().map(|query| query.pattern.as_str().to_owned());
        if other.query.is_some() && text(&other.query) != text(&self.query) {
            self.query = other.query;
            self.restart_search();
        }
    }

    /// Forgets the matches found so far, since the text or the pattern has changed.
    pub(super) fn restart_search(&mut self) {
        self.search = self.query.as_mut().map(|query| {
            query.current = None;
            Search::new(SearchTarget::Text(query.pattern.clone()))
        });
    }

    /// Reads the pattern anew, unless it is `:find`'s.
    pub(super) fn recase_query(&mut self, case: Case) {
        if let Some(query) = self.query.as_mut().filter(|query| !query.is_from_top)
            && let Ok(pattern) = case.pattern(&query.text)
        {
            query.pattern = pattern;
            self.restart_search();
        }
    }

    pub fn has_query(&self) -> bool {
        self.query.is_some()
    }

    /// Sets what a repeated search looks for, and stays where it is.
    pub fn prepare_search(&mut self, pattern: Regex, text: &str, direction: Direction) {
        self.query = Some(Query::new(pattern, text, direction));
        self.restart_search();
    }

    pub fn toggle_highlight(&mut self) {
        self.query.iter_mut().for_each(|query| query.is_hidden = !query.is_hidden);
    }

    pub fn clear_search(&mut self) {
        (self.query, self.search) = (None, None);
        self.goal.take_if(|goal| matches!(goal, Goal::Match { .. }));
        self.resume_following();
    }

    fn start_search(&mut self, query: Query, times: usize) {
        let (direction, is_from_top) = (query.direction, query.is_from_top);
        self.query = Some(query);
        self.restart_search();
        let from = if is_from_top { TextPos::default() } else { self.screen_edge(direction) };
        self.go(Goal::Match { from, direction, times, has_wrapped: is_from_top });
    }

    pub fn find_from_top(&mut self, pattern: Regex, text: &str) {
        let query = Query::new(pattern, text, Direction::Forward);
        self.start_search(Query { is_from_top: true, ..query }, 1);
    }

    pub fn search_as_typed(
        &mut self,
        pattern: Regex,
        text: &str,
        direction: Direction,
        count: usize,
    ) {
        let query = Query::new(pattern, text, direction);
        self.start_search(Query { is_being_typed: true, ..query }, count);
    }

    pub fn confirm_search(&mut self) {
        let Some(query) = &mut self.query else { return };
        query.is_being_typed = false;
        if query.is_missing && !matches!(self.goal, Some(Goal::Match { .. })) {
            // A stream may have more by now.
            let direction = query.direction;
            let from = self.screen_edge(direction);
            self.go(Goal::Match { from, direction, times: 1, has_wrapped: false });
        } else if self.goal.is_none() && self.following == Following::Paused {
            self.following = Following::Off;
        }
    }

    /// Whether the text being typed is found nowhere.
    pub fn is_search_failing(&self) -> bool {
        self.query.as_ref().is_some_and(|query| query.is_being_typed && query.is_missing)
    }

    /// Whether a confirmed search has been through all that a silent producer has sent.
    pub(super) fn is_search_in_vain(&self) -> bool {
        self.pages.status().state == StreamState::Silent
            && self.query.as_ref().is_some_and(|query| query.is_missing && !query.is_being_typed)
    }

    pub fn search_again(&mut self, direction: Direction, count: usize, keymap: Keymap) {
        self.query.iter_mut().for_each(|query| query.direction = direction);
        self.repeat_search(false, count, keymap);
    }

    pub fn repeat_search(&mut self, is_reversed: bool, count: usize, keymap: Keymap) {
        let Some(Query { direction, is_from_top, current, .. }) = self.query else {
            self.message = Some(Message::Error("No search yet".into()));
            return;
        };
        self.query.iter_mut().for_each(|query| query.is_hidden = false);
        let direction = if is_reversed { direction.reversed() } else { direction };
        if let Some(Goal::Match { times, direction: going, .. }) = &mut self.goal
            && *going == direction
        {
            *times += count;
            return;
        }
        let on_screen = self.screen_edge(Direction::Forward)..self.screen_edge(Direction::Backward);
        let current = current.filter(|current| is_from_top || on_screen.contains(current));
        let current = current.filter(|&at| keymap != Keymap::Less || self.is_as_revealed(at));
        let from = match current {
            Some(current) => past(current, direction),
            None if keymap == Keymap::Less => self.beside_top_row(direction),
            None => self.screen_edge(direction),
        };
        self.go(Goal::Match { from, direction, times: count, has_wrapped: false });
    }

    /// Whether a match on screen is as near the top as it can be.
    fn is_as_revealed(&mut self, point: TextPos) -> bool {
        self.pages.row_at_text_pos(point) <= self.top
            || self.pages.rows_from(self.top, self.height + 1).1
    }

    /// Where less repeats a search from.
    fn beside_top_row(&mut self, direction: Direction) -> TextPos {
        let row = self.pages.forward(self.top, usize::from(direction == Direction::Forward));
        self.pages.text_pos_of(row)
    }

    /// Where a search starts so that it covers the screen first.
    fn screen_edge(&mut self, direction: Direction) -> TextPos {
        if direction == Direction::Forward {
            let is_at_start = self.top == self.first_top();
            return if is_at_start { TextPos::default() } else { self.pages.text_pos_of(self.top) };
        }
        let (rows, is_end) = self.pages.rows_from(self.top, self.height + 1);
        let last =
            rows.last().map_or(self.top, |(page, row)| RowPos { chunk: page.chunk(), row: *row });
        if is_end {
            TextPos { chunk: last.chunk, offset: usize::MAX }
        } else {
            self.pages.text_pos_of(last)
        }
    }

    pub(super) fn sweep_matches(&mut self) -> bool {
        let course = match self.goal {
            Some(Goal::Match { from, direction, .. }) => Some((from.chunk, direction)),
            _ => None,
        };
        self.search.as_mut().is_some_and(|search| search.scan(&mut self.pages, course))
    }

    pub(super) fn step_toward_match(&mut self, goal: Goal, has_more: bool) -> Option<Goal> {
        let Goal::Match { from, direction, times, has_wrapped } = goal else { return None };
        let (query, search) = (self.query.as_mut()?, self.search.as_mut()?);
        match search.find(&mut self.pages, from, direction) {
            Outcome::Pending => Some(goal),
            Outcome::Found(point) => {
                (query.current, query.is_missing) = (Some(point), false);
                if !query.is_being_typed {
                    self.following = Following::Off;
                }
                self.reveal(point);
                let from = past(point, direction);
                (times > 1).then(|| Goal::Match {
                    from,
                    direction,
                    times: times - 1,
                    has_wrapped: false,
                })
            }
            // Going back, what is yet to come is reached only by wrapping round.
            Outcome::None if has_more && (direction == Direction::Forward || has_wrapped) => {
                query.is_missing = query.is_being_typed;
                Some(goal)
            }
            Outcome::None if !has_wrapped => {
                let from =
                    if direction == Direction::Forward { TextPos::default() } else { TextPos::END };
                Some(Goal::Match { from, direction, times, has_wrapped: true })
            }
            Outcome::None => {
                query.is_missing = true;
                if !query.is_being_typed {
                    let is_open = !self.pages.status().state.has_ended();
                    if is_open && self.following == Following::Off {
                        return Some(Goal::Match { from, direction, times: 1, has_wrapped });
                    }
                    self.message = Some(Message::Error(query.not_found(is_open)));
                    self.resume_following();
                }
                None
            }
        }
    }

    /// Puts the row of the match at `point` on top, and scrolls sideways to it if need be.
    fn reveal(&mut self, point: TextPos) {
        let position = self.pages.row_at_text_pos(point);
        self.move_to(position);
        let (page, layout) = (self.pages.page(position.chunk), self.pages.layout());
        if self.reveal_cell(&page, point.offset) {
            return;
        }
        if let (Wrap::None, Some(search), width) = (layout.wrap, &mut self.search, layout.width) {
            let matches = search.matches(&self.pages, &page.cached);
            let end = matches
                .iter()
                .find(|found| found.start == point.offset)
                .map_or(point.offset, |found| found.end);
            let [first, last] =
                [point.offset, end].map(|offset| paint::column_of(&page, position.row, offset));
            if first < self.left || last > self.left + width {
                self.left = if last <= width { 0 } else { first.saturating_sub(width / 4) };
            }
        }
    }

    /// `2/17`, with `…` for what is not yet known, and after the count of a stream that is open.
    pub fn match_count(&mut self) -> Option<String> {
        let (current, search) = (self.query.as_ref()?.current?, self.search.as_mut()?);
        let mut count = |point, plus: u64| {
            search
                .count_before(&mut self.pages, point)
                .map_or("…".into(), |count| (count + plus).to_string())
        };
        let (index, total) = (count(current, 1), count(TextPos::END, 0));
        let is_open = !self.pages.status().state.has_ended() && total != "…";
        Some(format!("{index}/{total}{}", if is_open { "…" } else { "" }))
    }
}

impl Query {
    fn not_found(&self, is_open: bool) -> String {
        let is_expression = self.pattern.as_str().ends_with(&self.text)
            && self.text.contains(['(', '[', '+', '?', '|']);
        format!(
            "Not found{}: {}{}",
            if is_open { " so far" } else { "" },
            self.text,
            if is_expression { " (:find is literal)" } else { "" }
        )
    }

    fn new(pattern: Regex, text: &str, direction: Direction) -> Query {
        Query {
            pattern,
            text: text.into(),
            direction,
            is_from_top: false,
            is_being_typed: false,
            is_missing: false,
            is_hidden: false,
            current: None,
        }
    }
}
