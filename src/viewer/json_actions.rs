//! What Enter, `:copy`, `:depth` and `:path` do in rendered JSON.

use super::external::clipboard::MAX_COPIED_BYTES;
use super::input::commands;
use super::pane::Pane;
use super::tabs::jumps::JumpKind;
use super::{Message, Refresh, Tab, Viewer};
use crate::format::json::{self, Likelihood, Member, Path};
use crate::format::{FormatId, Parser};
use crate::open::Origin;
use crate::text::visible::defuse;

/// A longer string would take too long to read between two keys.
const MAX_OPENED_BYTES: usize = 32 << 20;

/// The source of a value, or for a string its text. `None` if the source is over `limit` bytes.
fn value_text(pane: &Pane, member: &Member, limit: usize) -> Option<String> {
    let source = pane.viewport().pages().value_source(member.start, limit)?;
    Some(if member.is_string() { json::string_text(&source) } else { source })
}

impl Viewer {
    /// Enter opens a string, and folds or unfolds an array or an object. On any other value it folds
    /// the one around that.
    pub(super) fn activate_value(&mut self) -> Result<(), String> {
        let pane = self.tabs.pane_mut();
        let member = pane.value()?.member;
        if member.is_string() {
            return self.open_string(&member);
        }
        pane.toggle_fold(member.as_container().or(member.parent).ok_or("There is nothing to fold")?)
    }

    fn open_string(&mut self, member: &Member) -> Result<(), String> {
        let pane = self.tabs.pane_mut();
        let text = value_text(pane, member, MAX_OPENED_BYTES);
        let text =
            text.ok_or(format!("Cannot open a string of over {} MiB", MAX_OPENED_BYTES >> 20))?;
        let title = pane.path().unwrap_or_default();
        if !matches!(json::likelihood(text.as_bytes()), Likelihood::OneValue) {
            self.tabs.open_page(&title, &defuse(&text));
            return Ok(());
        }
        // Bodies in a HAR file are often JSON themselves.
        let format: FormatId = "json".parse()?;
        let parser = Parser::new(format).with_options(|options| options.pretty = Some(false));
        let origin = Origin::from_text(title, &text, format, parser);
        self.tabs.open_overlay(Tab::new(origin, Refresh::default(), None));
        self.status.show(Message::Note("This string is JSON; x indents it".into()));
        Ok(())
    }

    /// What `:copy` takes.
    pub(super) fn copied_value(&mut self) -> Result<String, String> {
        let pane = self.tabs.pane_mut();
        let member = pane.value()?.member;
        value_text(pane, &member, MAX_COPIED_BYTES)
            .ok_or(format!("Cannot copy over {MAX_COPIED_BYTES} bytes"))
    }

    /// `:depth`, which with no number unfolds everything.
    pub(super) fn fold_to_depth(&mut self, argument: &str) -> Result<(), String> {
        let depth = match argument.trim() {
            "" => None,
            number => Some(commands::parse_count(number, json::MAX_DEPTH)?),
        };
        self.tabs.pane_mut().fold_to_depth(depth)
    }

    pub(super) fn go_to_path(&mut self, argument: &str) -> Result<(), String> {
        let path = Path::parse(argument)?;
        self.jumps.start(&self.tabs, JumpKind::Jump);
        self.tabs.pane_mut().go_to_path(path)
    }
}
