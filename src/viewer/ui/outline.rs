//! The outline: a list of headings, or of JSON values, to pick from. Like the document, it is read
//! only where it is shown.

use std::collections::hash_map::{Entry, HashMap};

use super::members::MemberList;
use crate::document::{Direction, TextPos};
use crate::text::{Style, StyledText, theme};
use crate::viewer::input::action::Action;
use crate::viewer::pane::Pane;
use crate::viewer::{Key, TickRate, number_or_ellipsis};

const MAX_CACHED_TITLES: usize = 4096;

/// What is left for the viewer to do after a key in the outline.
pub enum OutlineKey {
    Handled,
    Close,
    CloseAndAct(Action),
    /// Close the outline, and jump to this heading.
    GoTo(TextPos),
    /// Close the outline, and jump to the JSON value at this offset in the source.
    GoToValue(u64),
}

/// The open outline of one pane.
#[derive(Default)]
pub struct Outline {
    /// What it lists in place of headings.
    members: Option<MemberList>,
    /// `None` until it is known which heading the user is under.
    selected: Option<u64>,
    first_shown: u64,
    total: Option<u64>,
    titles: HashMap<u64, String>,
    /// The pane's generation when the titles were read.
    generation: u64,
    has_had_headings: bool,
    /// In a log, the headings are its errors.
    lists_errors: bool,
}

fn nth_heading(pane: &mut Pane, index: u64) -> Option<TextPos> {
    let (headings, viewport) = pane.headings();
    headings.nth(viewport.pages_mut(), index)
}

/// How many headings there are up to the user's place, and in all, as far as that is known.
fn count_headings(pane: &mut Pane) -> (Option<u64>, Option<u64>) {
    let (headings, viewport) = pane.headings();
    let here = headings.position(viewport);
    let pages = viewport.pages_mut();
    let above = headings.count_before(pages, TextPos { offset: here.offset + 1, ..here });
    (above, headings.count_before(pages, TextPos::END))
}

/// The title of a heading, indented by its level.
fn heading_title(pane: &mut Pane, index: u64) -> Option<String> {
    let TextPos { chunk, offset } = nth_heading(pane, index)?;
    let page = pane.viewport_mut().pages_mut().page(chunk);
    let parser = pane.viewport().pages().parser();
    let headings = parser.headings(&page.cached.parsed);
    let level = headings.iter().find(|heading| heading.start == offset)?.level;
    let title = parser.title(&page.cached.parsed, offset);
    let label = if parser.is_merged() { page.cached.parsed.margin_at(offset) } else { "" };
    Some(format!("{label}{}{title}", "  ".repeat(usize::from(level - 1))))
}

impl Outline {
    pub fn from_members(members: MemberList) -> Outline {
        Outline { selected: Some(members.current()), members: Some(members), ..Outline::default() }
    }

    pub fn lists_headings(&self) -> bool {
        self.members.is_none()
    }

    /// The jump to the entry at `index`, if the document has been read that far.
    fn jump_to(&self, pane: &mut Pane, index: u64) -> Option<OutlineKey> {
        match &self.members {
            Some(members) => {
                let member = members.nth(pane.viewport_mut().pages_mut(), index)?;
                Some(OutlineKey::GoToValue(member.start))
            }
            None => nth_heading(pane, index).map(OutlineKey::GoTo),
        }
    }

    fn title(&mut self, pane: &mut Pane, index: u64) -> Option<&String> {
        if self.generation != pane.generation() || self.titles.len() > MAX_CACHED_TITLES {
            self.titles.clear();
            self.generation = pane.generation();
        }
        if let Entry::Vacant(entry) = self.titles.entry(index) {
            entry.insert(match &self.members {
                Some(members) => members.title(pane.viewport_mut().pages_mut(), index)?,
                None => heading_title(pane, index)?,
            });
        }
        self.titles.get(&index)
    }

    /// The rows of the list, scrolled so that the selected one is among them.
    pub(super) fn paint(&mut self, pane: &mut Pane, width: usize) -> Vec<StyledText> {
        let height = (pane.viewport().height() + pane.viewport().pinned().len()) as u64;
        let selected = self.selected.unwrap_or(0);
        self.first_shown = self.first_shown.clamp((selected + 1).saturating_sub(height), selected);
        let mut rows = Vec::new();
        for index in self.first_shown..self.first_shown + height {
            let Some(title) = self.title(pane, index) else { break };
            let style = if index == selected { theme::BAR } else { Style::PLAIN };
            let mut row = StyledText::new(title, style).window(0, width);
            row.push_repeated(" ", width.saturating_sub(row.width()), style);
            rows.push(row);
        }
        rows
    }

    pub(super) fn status(&self) -> String {
        let selected = number_or_ellipsis(self.selected.map(|index| index + 1));
        let name = if self.lists_errors { "Error" } else { "Outline" };
        format!("{name} {selected}/{}", number_or_ellipsis(self.total))
    }

    /// Takes in the headings that the pane has found meanwhile.
    pub fn tick(&mut self, pane: &mut Pane) -> TickRate {
        self.lists_errors = pane.document().parser.is_log();
        let (above, total) = match &self.members {
            Some(members) => (None, members.total(pane.viewport_mut().pages_mut())),
            None => count_headings(pane),
        };
        let selected = self.selected.or(above.map(|above| above.saturating_sub(1)));
        self.selected =
            selected.map(|index| index.min(total.unwrap_or(u64::MAX).saturating_sub(1)));
        self.has_had_headings |= total > Some(0);
        let rate = if total == self.total { TickRate::Idle } else { TickRate::Changing };
        self.total = total;
        rate
    }

    /// Whether there are no headings, and none are to be expected. A file that is being saved is
    /// empty for a moment, and a stream may yet bring some.
    pub fn is_empty(&self, pane: &Pane) -> bool {
        let source = pane.document().source.status();
        self.total == Some(0)
            && !source.state.has_more()
            && (source.arrived > 0 || !self.has_had_headings)
    }

    /// Handles `key`, which the key tables give `action`.
    pub fn press(&mut self, pane: &mut Pane, key: Key, action: Option<Action>) -> OutlineKey {
        let selected = self.selected.unwrap_or(0);
        if key == Key::Enter {
            return self.jump_to(pane, selected).unwrap_or(OutlineKey::Close);
        }
        let height = pane.viewport().height();
        let wanted = match action {
            Some(search @ Action::Search(_)) => return OutlineKey::CloseAndAct(search),
            Some(
                Action::Cancel | Action::Outline | Action::Quit | Action::Interrupt | Action::Stop,
            ) => return OutlineKey::Close,
            Some(Action::Scroll(Direction::Forward, by)) => selected + by.rows(height) as u64,
            Some(Action::Scroll(Direction::Backward, by)) => {
                selected.saturating_sub(by.rows(height) as u64)
            }
            Some(Action::Heading(Direction::Forward)) => selected + 1,
            Some(Action::Heading(Direction::Backward)) => selected.saturating_sub(1),
            Some(Action::Start) => 0,
            Some(Action::End) => u64::MAX,
            _ => selected,
        };
        let wanted = self.total.map_or(wanted, |total| wanted.min(total.saturating_sub(1)));
        if self.jump_to(pane, wanted).is_some() {
            self.selected = Some(wanted);
        }
        OutlineKey::Handled
    }
}
