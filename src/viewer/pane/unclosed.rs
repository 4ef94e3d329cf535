//! The warning of a doky command that is never closed.

use super::viewport::Viewport;
use crate::format::DiagnosticKind;
use crate::viewer::Message;

/// Warns once of an unclosed command, and takes that back if more text closes it.
#[derive(Default)]
pub struct UnclosedWarning {
    given: Option<Message>,
    outdated: Option<Message>,
}

impl UnclosedWarning {
    /// Gives the warning if it is new.
    pub fn check(&mut self, viewport: &mut Viewport, has_source_changed: bool) -> Option<Message> {
        if self.given.is_some() && !has_source_changed {
            return None;
        }
        let warning = unclosed_line(viewport)
            .map(|line| Message::Error(format!("Unclosed @{{ on line {}", line + 1)));
        if warning == self.given {
            return None;
        }
        self.outdated = std::mem::replace(&mut self.given, warning.clone());
        warning
    }

    /// A warning that was given and no longer holds.
    pub fn take_outdated(&mut self) -> Option<Message> {
        self.outdated.take()
    }
}

/// The source line, from 0, of an unclosed command in the page on top.
fn unclosed_line(viewport: &mut Viewport) -> Option<u64> {
    let chunk = viewport.top().chunk;
    let cached = viewport.pages_mut().page(chunk).cached.clone();
    // The last line of a stream may only be unfinished.
    if cached.is_last() && !viewport.pages().status().state.has_ended() {
        return None;
    }
    let mut problems = cached.parsed.diagnostics.iter();
    let unclosed = problems.find(|problem| problem.kind == DiagnosticKind::UnclosedCommand)?;
    cached.source_line(unclosed.line)
}
