//! The lists that are shown in place of the text, and take the keys while they are open.

use super::count_page::CountPage;
use super::outline::Outline;
use crate::text::StyledText;
use crate::viewer::pane::Pane;

/// The open list, borrowed while a frame is drawn.
pub enum Picker<'a> {
    Outline(&'a mut Outline),
    Count(&'a mut CountPage),
}

impl Picker<'_> {
    pub(super) fn paint(&mut self, pane: &mut Pane, width: usize) -> Vec<StyledText> {
        match self {
            Picker::Outline(outline) => outline.paint(pane, width),
            Picker::Count(page) => {
                page.paint(width, pane.viewport().height() + pane.viewport().pinned().len())
            }
        }
    }

    /// What stands in place of the position.
    pub(super) fn status(&self) -> String {
        match self {
            Picker::Outline(outline) => outline.status(),
            Picker::Count(page) => page.status(),
        }
    }

    /// What the hints say that Enter does.
    pub(super) fn verb(&self) -> &'static str {
        match self {
            Picker::Count(page) if page.narrows() => "narrow",
            _ => "go",
        }
    }
}
