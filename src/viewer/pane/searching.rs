//! Searching within a pane.

use std::sync::{Arc, Weak};

use regex::Regex;

use super::goal::past;
use super::{Goal, Pane, paint};
use crate::document::{Direction, Document, Finder, Mark, Outcome, Place, Position, Search};
use crate::layout::Wrap;
use crate::viewer::Message;

#[derive(Clone)]
pub struct Query {
    pattern: Regex,
    text: String,
    direction: Direction,
    /// `:find` goes from match to match wherever the reader has scrolled since.
    is_from_top: bool,
    pub is_being_typed: bool,
    is_missing: bool,
    pub current: Option<Mark>,
}

/// Where the reader was, and what they were looking for.
#[derive(Clone)]
pub struct Bookmark {
    place: Place,
    /// A reload makes the place's chunk void.
    document: Weak<Document>,
    left: usize,
    query: Option<Query>,
}

impl Pane {
    pub fn bookmark(&mut self) -> Bookmark {
        let document = Arc::downgrade(self.document());
        Bookmark { place: self.place(), document, left: self.left, query: self.query.clone() }
    }

    pub fn restore(&mut self, bookmark: &Bookmark) {
        (self.left, self.query, self.goal) = (bookmark.left, bookmark.query.clone(), None);
        let current = self.query.as_ref().and_then(|query| query.current);
        self.restart_search();
        if bookmark.document.as_ptr() != Arc::as_ptr(self.document()) {
            return self.return_to(bookmark.place.reloaded());
        }
        self.query.iter_mut().for_each(|query| query.current = current);
        self.return_to(bookmark.place);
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
        let filter = self.pages.layout().filter.clone();
        self.search = self.query.as_mut().map(|query| {
            query.current = None;
            Search::new(Finder::Text { pattern: query.pattern.clone(), filter })
        });
    }

    pub fn clear_search(&mut self) {
        (self.query, self.search) = (None, None);
        self.goal.take_if(|goal| matches!(goal, Goal::Match { .. }));
    }

    fn start_search(&mut self, query: Query) {
        let (direction, is_from_top) = (query.direction, query.is_from_top);
        self.query = Some(query);
        self.restart_search();
        let from = if is_from_top { Mark::default() } else { self.screen_edge(direction) };
        self.go(Goal::Match { from, direction, times: 1, has_wrapped: is_from_top });
    }

    pub fn find_from_top(&mut self, pattern: Regex, text: &str) {
        self.start_search(Query {
            is_from_top: true,
            ..Query::new(pattern, text, Direction::Forward)
        });
    }

    pub fn search_as_typed(&mut self, pattern: Regex, text: &str, direction: Direction) {
        self.start_search(Query { is_being_typed: true, ..Query::new(pattern, text, direction) });
    }

    pub fn confirm_search(&mut self) {
        let Some(query) = &mut self.query else { return };
        query.is_being_typed = false;
        if query.is_missing {
            // A stream may have more by now, and is read on only for a confirmed search.
            let direction = query.direction;
            let from = self.screen_edge(direction);
            self.go(Goal::Match { from, direction, times: 1, has_wrapped: false });
        }
    }

    /// Whether the text being typed is found nowhere.
    pub fn is_search_failing(&self) -> bool {
        self.query.as_ref().is_some_and(|query| query.is_being_typed && query.is_missing)
    }

    pub fn search_again(&mut self, direction: Direction) {
        self.query.iter_mut().for_each(|query| query.direction = direction);
        self.repeat_search(false);
    }

    pub fn repeat_search(&mut self, is_reversed: bool) {
        let Some(Query { direction, is_from_top, current, .. }) = self.query else {
            self.message = Some(Message::Error("No search yet".into()));
            return;
        };
        let direction = if is_reversed { direction.reversed() } else { direction };
        if let Some(Goal::Match { times, direction: going, .. }) = &mut self.goal
            && *going == direction
        {
            *times += 1;
            return;
        }
        let on_screen = self.screen_edge(Direction::Forward)..self.screen_edge(Direction::Backward);
        let current = current.filter(|current| is_from_top || on_screen.contains(current));
        let from =
            current.map_or_else(|| self.screen_edge(direction), |current| past(current, direction));
        self.go(Goal::Match { from, direction, times: 1, has_wrapped: false });
    }

    /// Where a search starts so that it covers the screen first.
    fn screen_edge(&mut self, direction: Direction) -> Mark {
        if direction == Direction::Forward {
            return self.mark_at(self.top);
        }
        let (rows, is_end) = self.pages.rows_from(self.top, self.height + 1);
        let last =
            rows.last().map_or(self.top, |(page, row)| Position { chunk: page.chunk, row: *row });
        if is_end { Mark { chunk: last.chunk, offset: usize::MAX } } else { self.mark_at(last) }
    }

    pub(super) fn sweep_matches(&mut self) -> bool {
        let (chunk, direction) = match self.goal {
            Some(Goal::Match { from, direction, .. }) => (from.chunk, direction),
            _ => (0, Direction::Forward),
        };
        self.search.as_mut().is_some_and(|search| search.sweep(&self.pages, chunk, direction))
    }

    pub(super) fn step_toward_match(&mut self, goal: Goal, may_grow: bool) -> Option<Goal> {
        let Goal::Match { from, direction, times, has_wrapped } = goal else { return None };
        let (query, search) = (self.query.as_mut()?, self.search.as_mut()?);
        match search.find(&mut self.pages, from, direction) {
            Outcome::Pending => Some(goal),
            Outcome::Found(mark) => {
                (query.current, query.is_missing) = (Some(mark), false);
                self.reveal(mark);
                let from = past(mark, direction);
                (times > 1).then(|| Goal::Match {
                    from,
                    direction,
                    times: times - 1,
                    has_wrapped: false,
                })
            }
            Outcome::None
                if may_grow && direction == Direction::Forward && !query.is_being_typed =>
            {
                Some(goal)
            }
            Outcome::None if !has_wrapped => {
                let from =
                    if direction == Direction::Forward { Mark::default() } else { Mark::END };
                Some(Goal::Match { from, direction, times, has_wrapped: true })
            }
            Outcome::None => {
                query.is_missing = true;
                if !query.is_being_typed {
                    self.message = Some(Message::Error(query.not_found()));
                }
                None
            }
        }
    }

    /// Puts the row of the match at `mark` on top, and scrolls sideways to it if need be.
    fn reveal(&mut self, mark: Mark) {
        let position = self.pages.position_of_text(mark.chunk, mark.offset);
        self.move_to(position);
        let (page, layout) = (self.pages.page(position.chunk), self.pages.layout());
        if let (Wrap::None, Some(search), width) = (layout.wrap, &mut self.search, layout.width) {
            let matches = search.matches(&self.pages, &page.parsed);
            let end = matches
                .iter()
                .find(|found| found.start == mark.offset)
                .map_or(mark.offset, |found| found.end);
            let [first, last] =
                [mark.offset, end].map(|offset| paint::column_of(&page, position.row, offset));
            if first < self.left || last > self.left + width {
                self.left = if last <= width { 0 } else { first.saturating_sub(width / 4) };
            }
        }
    }

    /// `2/17`, with `…` for what is not yet known.
    pub fn match_count(&mut self) -> Option<String> {
        let (current, search) = (self.query.as_ref()?.current?, self.search.as_mut()?);
        let mut count = |mark, plus: u64| {
            search
                .count_before(&mut self.pages, mark)
                .map_or("…".into(), |count| (count + plus).to_string())
        };
        Some(format!("{}/{}", count(current, 1), count(Mark::END, 0)))
    }
}

impl Query {
    fn not_found(&self) -> String {
        let is_expression = self.pattern.as_str().ends_with(&self.text)
            && self.text.contains(['(', '[', '+', '?', '|']);
        format!(
            "Not found: {}{}",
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
            current: None,
        }
    }
}
