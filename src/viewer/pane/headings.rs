//! A pane's headings: stepping through them, listing them, and naming the section on screen.

use super::navigation::{Goal, Navigation, Seek, Step, past};
use super::viewport::Viewport;
use crate::document::{Direction, Outcome, Pages, RowPos, Search, SearchTarget, TextPos};

/// The headings found so far in one [`Pages`], and the one that the user last jumped to.
#[derive(Default)]
pub struct Headings {
    search: Option<Search>,
    /// The heading last jumped to, and the top that this gave. Near the end they differ.
    last_jump: Option<(TextPos, RowPos)>,
}

impl Headings {
    fn search(&mut self) -> &mut Search {
        self.search.get_or_insert_with(|| Search::new(SearchTarget::Headings))
    }

    /// The heading at `index`, from 0, if the scan has got there.
    pub fn nth(&mut self, pages: &mut Pages, index: u64) -> Option<TextPos> {
        self.search().nth(pages, index)
    }

    /// How many headings start before `position`, if the scan has got there.
    pub fn count_before(&mut self, pages: &mut Pages, position: TextPos) -> Option<u64> {
        self.search().count_before(pages, position)
    }

    /// Where the user is among the headings: at the one just jumped to, or else at the top row.
    pub fn position(&self, viewport: &mut Viewport) -> TextPos {
        match self.last_jump {
            Some((heading, top)) if top == viewport.top() => heading,
            _ => viewport.top_text(),
        }
    }

    /// The title of the section that the top row is in, for a format that has sections.
    pub fn section_title(&mut self, viewport: &mut Viewport) -> Option<String> {
        let Outcome::Found(TextPos { chunk, offset }) = self.find_section(viewport) else {
            return None;
        };
        let page = viewport.pages_mut().page(chunk);
        Some(viewport.pages().parser().title(&page.cached.parsed, offset))
    }

    fn find_section(&mut self, viewport: &mut Viewport) -> Outcome {
        if !viewport.pages().parser().has_sections() {
            return Outcome::None;
        }
        let from = past(self.position(viewport), Direction::Forward);
        self.search().find(viewport.pages_mut(), from, Direction::Backward)
    }

    /// Where to search from for the next heading. A filter may hide all of the sections just above,
    /// so the previous heading is that of the previous row.
    pub(super) fn search_start(&self, viewport: &mut Viewport, direction: Direction) -> TextPos {
        let position = self.position(viewport);
        let pages = viewport.pages_mut();
        if direction == Direction::Backward && pages.filter().is_some() {
            let here = pages.row_at_text_pos(position);
            let above = pages.back(here, 1);
            if above != here {
                return past(pages.text_pos_of(above), Direction::Forward);
            }
        }
        past(position, direction)
    }

    /// Puts `heading` on top. If a filter hides it, the next row that is shown stands for it.
    pub(super) fn show(
        &mut self,
        viewport: &mut Viewport,
        navigation: &mut Navigation,
        heading: TextPos,
    ) {
        let (top, heading) = viewport.pages_mut().shown_from(heading);
        viewport.move_to(top);
        self.last_jump = Some((heading, viewport.top()));
        navigation.stop_following();
    }

    /// Takes a step toward a [`Goal::Heading`].
    pub(super) fn step(
        &mut self,
        viewport: &mut Viewport,
        navigation: &mut Navigation,
        seek: Seek,
        has_more: bool,
    ) -> Step {
        match self.search().find(viewport.pages_mut(), seek.from, seek.direction) {
            Outcome::Found(heading) => {
                self.show(viewport, navigation, heading);
                let rest = seek.rest(self.search_start(viewport, seek.direction));
                rest.map_or(Step::Done, |rest| Step::Next(Goal::Heading(rest)))
            }
            Outcome::None if !has_more || seek.direction == Direction::Backward => {
                navigation.resume_following();
                let noun = viewport.pages().parser().heading_noun();
                Step::Failed(format!("No {noun} that way"))
            }
            _ => Step::Next(Goal::Heading(seek)),
        }
    }

    /// Keeps the background scan going, toward `goal` first. Says whether there is more to do.
    pub(super) fn scan(&mut self, pages: &mut Pages, goal: Option<Goal>) -> bool {
        let start = match goal {
            Some(Goal::Heading(seek)) => Some(seek.scan_start()),
            _ => None,
        };
        self.search().scan(pages, start)
    }

    /// Scans back for a section's start that is far away. Says whether there is more to do.
    pub(super) fn scan_for_section(&mut self, viewport: &mut Viewport) -> bool {
        if self.find_section(viewport) != Outcome::Pending {
            if let Some(search) = &self.search {
                search.stop();
            }
            return false;
        }
        let start = (viewport.top().chunk, Direction::Backward);
        self.search().scan(viewport.pages_mut(), Some(start))
    }

    /// Ends the background scan, and forgets what it has found.
    pub(super) fn cancel_scan(&mut self) {
        self.search = None;
    }
}
