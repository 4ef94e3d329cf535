//! What `:count` and the keys on its page do.

use super::input::action::Action;
use super::pane::Position;
use super::tabs::jumps::JumpKind;
use super::tabs::records;
use super::ui::count_page::CountPage;
use super::{Key, Message, TickRate, Viewer};
use crate::document::Choice;

impl Viewer {
    /// Opens the page of a field's values.
    pub fn open_count(&mut self, field: &str) {
        self.tabs.update();
        self.count_page = Some(CountPage::new(&self.tabs, field));
        self.tick_count_page();
    }

    /// `:count FIELD`. The name may be in quotes, as in a condition.
    pub(super) fn run_count(&mut self, argument: &str) -> Result<(), String> {
        let name = argument.trim();
        if name.is_empty() {
            return Err("Expected a field to count, such as level, msg or time".into());
        }
        let unquoted = name.strip_prefix('"').and_then(|name| name.strip_suffix('"'));
        self.open_count(unquoted.unwrap_or(name));
        Ok(())
    }

    /// Closes the page if it turns out to have only an error, unless more text is expected.
    pub(super) fn tick_count_page(&mut self) -> TickRate {
        let Some(page) = &mut self.count_page else { return TickRate::Idle };
        let rate = page.tick(&self.tabs);
        let pane = self.tabs.pane();
        let status = pane.document().source.status();
        let may_grow =
            status.arrived == 0 || status.state.has_more() || pane.navigation().is_following();
        if page.has_failed()
            && !may_grow
            && let Some(error) = page.warning()
        {
            self.status.show(Message::Error(error.into()));
            self.count_page = None;
            return TickRate::Changing;
        }
        rate
    }

    /// Why what is on screen may not answer the user's question.
    pub(super) fn query_warning(&self) -> Option<String> {
        if self.input.prompt().is_some() {
            return None;
        }
        match &self.count_page {
            Some(page) => page.warning().map(String::from),
            None => self.tabs.tab().query_warning(self.tabs.options().case),
        }
    }

    /// Handles a key on the page, and returns the action that is left for the viewer.
    pub(super) fn press_on_count_page(&mut self, key: Key) -> Result<Option<Action>, String> {
        let Some(page) = &mut self.count_page else { return Ok(None) };
        if key == Key::Enter {
            return match page.choice() {
                Some(choice) => self.choose(choice).map(|()| None),
                None => Ok(None),
            };
        }
        let Some(action) = self.input.keymap().action(key) else { return Ok(None) };
        if page.move_by(action, self.tabs.geometry().text_height) {
            return Ok(None);
        }
        Ok(match action {
            Action::Follow | Action::StartFollowing | Action::Suspend | Action::Repaint => {
                Some(action)
            }
            Action::Command | Action::Filter | Action::Search(_) | Action::Help => {
                self.count_page = None;
                Some(action)
            }
            Action::Cancel | Action::Quit | Action::Interrupt | Action::Stop => {
                self.count_page = None;
                None
            }
            _ => None,
        })
    }

    fn choose(&mut self, choice: Choice) -> Result<(), String> {
        self.count_page = None;
        self.jumps.start(&self.tabs, JumpKind::Jump);
        match choice {
            Choice::GoTo(offset) => self.tabs.pane_mut().go_to(Position::Offset(offset)),
            Choice::Narrow(conditions) => {
                records::add_conditions(self.tabs.tab_mut(), conditions)?;
                if !self.tabs.pane().navigation().is_following() {
                    self.tabs.pane_mut().go_to(Position::Start);
                }
            }
        }
        Ok(())
    }
}
