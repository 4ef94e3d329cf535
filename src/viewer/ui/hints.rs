//! The hints under a frame, or in the bottom of a thin one: the keys that are most useful just now.

use super::frame::truncate_middle;
use super::{Scene, status};
use crate::document::Direction::Forward;
use crate::text::visible::one_line;
use crate::text::{Attribute, Style, StyledText, cells, theme};
use crate::viewer::input::action::{Action, Distance};
use crate::viewer::tabs::Tabs;
use crate::viewer::tabs::tab::TableRole;

/// The hints for the cursor row, or for a page that it has opened.
pub(super) fn cursor_hints(tabs: &Tabs) -> Vec<(String, &'static str)> {
    let mut hints = Vec::new();
    if tabs.has_overlay() && !tabs.shows_help() {
        hints.push(("Esc".into(), "back"));
        match tabs.tab().table_role() {
            TableRole::Record => hints.push(("]".into(), "next record")),
            TableRole::Columns => hints.push(("Enter".into(), "go")),
            TableRole::Data => {}
        }
    } else if tabs.pane().is_table() {
        hints.push(("Enter".into(), "record"));
        hints.push(("o".into(), "columns"));
        hints.push((":copy".into(), "row"));
    }
    if tabs.pane().is_json() {
        hints.push(("Enter".into(), "fold/view"));
        hints.push((":copy".into(), "value"));
    }
    hints
}

/// The hints for a document, the most important first.
fn document_hints(scene: &Scene) -> Vec<(String, &'static str)> {
    let tabs = &scene.tabs;
    let help = if tabs.shows_help() { "back" } else { "help" };
    let mut hints = vec![(Action::Quit, "quit"), (Action::Help, help)];
    if scene.can_go_back {
        hints.push((Action::Back, "back"));
    }
    if tabs.tab().format().is_some_and(|format| format.info().is_reflowed) {
        hints.push((Action::Select(Forward), "link"));
    }
    if tabs.file_count() > 1 {
        hints.push((Action::SwitchFile(Forward), "next file"));
    }
    hints.extend([
        (Action::Search(Forward), "search"),
        (Action::Outline, if tabs.pane().is_json() { "siblings" } else { "outline" }),
        (Action::Scroll(Forward, Distance::Screen), "page"),
        (Action::NextWrap, "wrap"),
        (Action::Command, "command"),
    ]);
    let listing = scene.input.listing();
    let with_key = |(wanted, label)| {
        let (_, keys) = listing.iter().find(|(action, _)| *action == wanted)?;
        Some((keys[0].to_string(), label))
    };
    cursor_hints(tabs).into_iter().chain(hints.into_iter().filter_map(with_key)).collect()
}

/// The hint row. An error that is too long for the `status` line takes its place.
pub(super) fn draw(scene: &Scene, width: usize, status: &StyledText) -> StyledText {
    if let Some(error) = scene.status.error()
        && width > 0
        && !status.as_str().contains(&*one_line(error))
    {
        return StyledText::new(&truncate_middle(error, width), status::error_style(scene));
    }
    let hints = if scene.input.prompt().is_some() {
        vec![("Enter".into(), "accept"), ("Esc".into(), "cancel")]
    } else if let Some(picker) = &scene.picker {
        vec![("↑↓".into(), "choose"), ("Enter".into(), picker.verb()), ("Esc".into(), "close")]
    } else {
        document_hints(scene)
    };
    // In a thin frame the hints touch the text, and must not compete with it.
    let is_quiet = scene.tabs.geometry().is_quiet;
    let key_style = if is_quiet { theme::MUTED } else { Style::PLAIN }.with(Attribute::Bold);
    let mut row = StyledText::default();
    for (key, label) in hints {
        if row.width() + cells::width(&key) + 1 + label.len() > width {
            break;
        }
        row.push(&key, key_style);
        row.push(&format!(" {label}  "), theme::MUTED);
    }
    row.window(0, width)
}
