//! The list of headings to pick from. Like the document, it is read only where it is shown.

use std::collections::hash_map::{Entry, HashMap};

use crate::document::{Direction, TextPos};
use crate::text::{Attribute, Style, StyledText};
use crate::viewer::input::action::Action;
use crate::viewer::pane::Pane;
use crate::viewer::tabs::jumps::JumpKind;
use crate::viewer::{Key, Message, Mode, Request, TickRate, Viewer};

const MAX_REMEMBERED: usize = 4096;

#[derive(Default)]
pub struct Outline {
    /// `None` until it is known which heading the reader is under.
    selected: Option<u64>,
    first_shown: u64,
    total: Option<u64>,
    titles: HashMap<u64, String>,
    /// The pane's, when the titles were read.
    edition: u64,
    has_listed: bool,
}

impl Outline {
    fn title(&mut self, pane: &mut Pane, index: u64) -> Option<&String> {
        let is_outdated = std::mem::replace(&mut self.edition, pane.edition()) != pane.edition();
        if is_outdated || self.titles.len() > MAX_REMEMBERED {
            self.titles.clear();
        }
        if let Entry::Vacant(entry) = self.titles.entry(index) {
            let (headings, pages) = pane.headings();
            let TextPos { chunk, offset } = headings.nth(pages, index)?;
            let page = pages.page(chunk);
            let passage = &page.cached.parsed;
            let level = pages
                .parser()
                .headings(passage)
                .iter()
                .find(|heading| heading.start == offset)?
                .level;
            let title = pages.parser().title(passage, offset);
            entry.insert(format!("{}{title}", "  ".repeat(usize::from(level - 1))));
        }
        self.titles.get(&index)
    }

    pub fn paint(&mut self, pane: &mut Pane, width: usize) -> Vec<StyledText> {
        let height = pane.full_height() as u64;
        let selected = self.selected.unwrap_or(0);
        self.first_shown = self.first_shown.clamp((selected + 1).saturating_sub(height), selected);
        let rows = (self.first_shown..self.first_shown + height).map_while(|index| {
            let style = if index == selected {
                Style::PLAIN.with(Attribute::Reverse)
            } else {
                Style::PLAIN
            };
            let mut row = StyledText::of(self.title(pane, index)?, style).window(0, width);
            row.push_repeated(" ", width.saturating_sub(row.width()), style);
            Some(row)
        });
        rows.collect()
    }

    pub fn status(&self) -> String {
        let known = |count: Option<u64>| count.map_or("…".into(), |count| count.to_string());
        format!("Outline {}/{}", known(self.selected.map(|index| index + 1)), known(self.total))
    }
}

impl Viewer {
    pub fn open_outline(&mut self) {
        self.mode = Mode::Outline(Outline::default());
        self.pane().tick(true);
        self.tick_outline();
    }

    /// Runs `work` with the outline and the pane that it lists, if the outline is open.
    pub fn with_outline<T>(
        &mut self,
        work: impl FnOnce(&mut Outline, &mut Pane) -> T,
    ) -> Option<T> {
        let Mode::Outline(outline) = &mut self.mode else { return None };
        let tab = self.help.as_mut().unwrap_or(&mut self.tabs[self.current]);
        Some(work(outline, tab.pane(&self.look, self.size)))
    }

    pub fn tick_outline(&mut self) -> TickRate {
        let has_changed = self.with_outline(|outline, pane| {
            let here = pane.heading_point();
            let (headings, pages) = pane.headings();
            let above = headings.count_before(pages, TextPos { offset: here.offset + 1, ..here });
            let total = headings.count_before(pages, TextPos::END);
            let selected = outline.selected.or(above.map(|above| above.saturating_sub(1)));
            outline.selected =
                selected.map(|index| index.min(total.unwrap_or(u64::MAX).saturating_sub(1)));
            outline.has_listed |= total > Some(0);
            std::mem::replace(&mut outline.total, total) != total
        });
        // A file that is being saved is empty for a moment, and a stream may yet bring some.
        let supply = self.pane().document().source.status();
        let is_empty = |outline: &Outline| {
            outline.total == Some(0)
                && !supply.state.has_more()
                && (supply.arrived > 0 || !outline.has_listed)
        };
        if matches!(&self.mode, Mode::Outline(outline) if is_empty(outline)) {
            self.mode = Mode::Reading;
            self.show(Message::Error("No headings".into()));
        }
        if has_changed == Some(true) { TickRate::Changing } else { TickRate::Idle }
    }

    pub fn press_in_outline(&mut self, key: Key) -> Option<Request> {
        let action = self.keymap.action(key);
        if let Some(search @ Action::Search(_)) = action {
            self.mode = Mode::Reading;
            return self.act(search);
        }
        if key == Key::Enter {
            self.depart(JumpKind::Jump);
        }
        let is_done = self.with_outline(|outline, pane| {
            let selected = outline.selected.unwrap_or(0);
            let height = pane.height();
            let (headings, pages) = pane.headings();
            let wanted = match action {
                _ if key == Key::Enter => {
                    headings
                        .nth(pages, selected)
                        .into_iter()
                        .for_each(|point| pane.show_heading(point));
                    return true;
                }
                Some(
                    Action::Cancel
                    | Action::Outline
                    | Action::Quit
                    | Action::Interrupt
                    | Action::Stop,
                ) => {
                    return true;
                }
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
            let wanted = outline.total.map_or(wanted, |total| wanted.min(total.saturating_sub(1)));
            if headings.nth(pages, wanted).is_some() {
                outline.selected = Some(wanted);
            }
            false
        });
        if is_done == Some(true) {
            self.mode = Mode::Reading;
        }
        None
    }
}
