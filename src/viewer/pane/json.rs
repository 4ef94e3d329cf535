//! A pane's commands for rendered JSON: folding, and moving by its structure.

use std::sync::Arc;

use super::Pane;
use crate::document::Direction;
use crate::format::json::{Located, Path};
use crate::format::{Container, Folds};

impl Pane {
    /// Whether the document is rendered JSON.
    pub fn is_json(&self) -> bool {
        self.viewport.pages().parser().has_paths()
    }

    /// The value under the cursor row.
    pub fn value(&mut self) -> Result<Located, String> {
        self.require_json()?;
        let offset = self.values.offset(&mut self.viewport);
        let value = offset.and_then(|offset| self.viewport.pages().member_at(offset));
        value.ok_or_else(|| "There is no value here".into())
    }

    /// The path of the cursor row, in rendered JSON.
    pub fn path(&mut self) -> Option<String> {
        let offset = self.values.offset(&mut self.viewport)?;
        self.viewport.pages_mut().path_at(offset)
    }

    /// Folds or unfolds `container`, and leaves the cursor on it.
    pub fn toggle_fold(&mut self, container: Container) -> Result<(), String> {
        self.require_no_filter()?;
        let mut folds = Folds::clone(self.viewport.pages().folds());
        folds.set_folded(container, !folds.is_folded(container));
        self.viewport.set_folds(Arc::new(folds));
        self.show_value(container.start);
        Ok(())
    }

    /// Folds every container from level `depth` on, and no other. `None` unfolds all.
    pub fn fold_to_depth(&mut self, depth: Option<usize>) -> Result<(), String> {
        self.require_json()?;
        self.require_no_filter()?;
        self.viewport.set_folds(Arc::new(Folds::from_depth(depth)));
        self.values.forget_jump();
        Ok(())
    }

    /// Puts the cursor on the value that starts at `start` in the source.
    pub fn show_value(&mut self, start: u64) {
        self.navigation.set_following(false);
        self.values.show(&mut self.viewport, start);
    }

    pub fn go_to_sibling(&mut self, direction: Direction, times: usize) -> Result<(), String> {
        let member = self.value()?.member;
        let goal = self.values.aim_at_sibling(&member, direction, times)?;
        self.start(goal);
        Ok(())
    }

    /// Follows `path` from the top of the document, or of the one that the cursor is in if the source
    /// has several.
    pub fn go_to_path(&mut self, path: Path) -> Result<(), String> {
        self.require_json()?;
        let start = self.value().map_or(0, |value| {
            value.ancestors.first().map_or(value.member.start, |outermost| outermost.start)
        });
        let top = self.viewport.pages().member_at(start).ok_or("There is no value here")?;
        let goal = self.values.aim_at_path(top.member, path);
        self.start(goal);
        Ok(())
    }

    fn require_json(&self) -> Result<(), String> {
        if self.is_json() { Ok(()) } else { Err("Only rendered JSON has levels and paths".into()) }
    }

    fn require_no_filter(&self) -> Result<(), String> {
        match self.viewport.pages().filter() {
            Some(_) => Err("Nothing folds under a filter; & then Enter clears it".into()),
            None => Ok(()),
        }
    }
}
