//! The status row and the hint row.

use super::frame::without_middle;
use crate::document::Direction;
use crate::text::visible::one_line;
use crate::text::{Attribute, Color, Style, StyledText, cells};
use crate::viewer::input::action::{Action, Distance};
use crate::viewer::pane::RowFigures;
use crate::viewer::{Message, Mode, Viewer};

/// With less room than this, a prompt or a message takes the position's place.
const MIN_LEFT_WIDTH: usize = 12;

/// With no frame there is no hint row, and this is shown until the first key.
const FIRST_HINT: &str = "h help, q quit";

const HINTS: [(Action, &str); 7] = [
    (Action::Quit, "quit"),
    (Action::Help, "help"),
    (Action::Search(Direction::Forward), "search"),
    (Action::Outline, "outline"),
    (Action::Scroll(Direction::Forward, Distance::Screen), "page"),
    (Action::NextWrap, "wrap"),
    (Action::Command, "command"),
];

/// `P% ↔ [FIRST-LAST]/MAX`, with `…` for what is not yet known.
fn position(at: &RowFigures) -> String {
    let rows = at
        .first_row
        .map_or("…".into(), |first| format!("{first}-{}", first + at.shown.saturating_sub(1)));
    let max = at.total.saturating_sub(1);
    let hidden = at.total.saturating_sub(at.shown + at.pinned);
    let percent = match (at.first_row.filter(|_| at.is_counted), hidden) {
        (None, _) => "…".into(),
        (Some(_), 0) => "100".into(),
        (Some(first), _) => (100 * first.saturating_sub(at.pinned) / hidden).min(100).to_string(),
    };
    match (at.is_counted, at.has_ended) {
        (true, true) => format!("{percent}% ↔ [{rows}]/{max}"),
        (true, false) => format!("{percent}% ↔ [{rows}]/{max}…"),
        (false, _) => format!("{percent}% ↔ [{rows}]/…"),
    }
}

impl Viewer {
    /// The row, and the column of the prompt's cursor in it. `shown` rows of text are on screen.
    pub fn status_row(&mut self, width: usize, shown: usize) -> (StyledText, Option<usize>) {
        let mut right = match &self.mode {
            Mode::Outline(outline) => outline.status(),
            _ => position(&self.pane().row_figures(shown)),
        };
        let is_prompt = matches!(self.mode, Mode::Prompt(_));
        if is_prompt && let Some(count) = self.pane().match_count() {
            right = format!("{count}  {right}");
        }
        let has_frame = self.look.geometry(self.size).has_frame;
        let needed = match &self.message {
            // Under a frame, an error has the hint row.
            Some(Message::Error(_)) if has_frame => MIN_LEFT_WIDTH,
            Some(Message::Note(text) | Message::Error(text)) => cells::width(text) + 1,
            None if is_prompt => MIN_LEFT_WIDTH,
            None => 0,
        };
        if needed > 0 && cells::width(&right) + needed > width {
            right.clear();
        }
        let right = cells::fit_end(&right, width);
        let room = (width - cells::width(right)).saturating_sub(usize::from(!right.is_empty()));

        let (left, cursor) = match (&self.mode, &self.message) {
            (Mode::Prompt(prompt), _) => {
                let line =
                    StyledText::of(&format!("{}{}", prompt.label(), prompt.text), Style::PLAIN);
                let column = prompt.label().len() + cells::width(&prompt.text[..prompt.cursor]);
                let hidden = (column + 1).saturating_sub(room).min(column);
                (line.window(hidden, room).as_str().into(), Some(column - hidden))
            }
            _ if room == 0 => (String::new(), None),
            (_, Some(Message::Note(text) | Message::Error(text))) => {
                (without_middle(&one_line(text), room), None)
            }
            (_, None) => {
                let notes = self.notes(shown).join(" · ");
                let hinted = format!("{notes} · {FIRST_HINT}");
                let is_hinted = !has_frame && self.is_untouched && cells::width(&hinted) < room;
                (without_middle(&one_line(if is_hinted { &hinted } else { &notes }), room), None)
            }
        };
        let is_error =
            matches!(self.message, Some(Message::Error(_))) || self.pane().is_search_failing();
        let gap = " ".repeat(width - cells::width(&left) - cells::width(right));
        // With no frame, nothing else sets the row apart from the text.
        let usual = match has_frame {
            true => Style::PLAIN.fg(Color::GREEN),
            false => Style::PLAIN.with(Attribute::Reverse),
        };
        let style = if is_error { usual.fg(Color::RED) } else { usual };
        (StyledText::of(&format!("{left}{gap}{right}"), style), cursor)
    }

    /// What holds for as long as it holds, unlike a message.
    fn notes(&mut self, shown: usize) -> Vec<String> {
        if let Some(note) = self.walk_note() {
            return vec![note];
        }
        let (file, files) = (self.file_index() + 1, self.file_count());
        let is_one_of_many = files > 1 && self.help.is_none();
        let has_frame = self.look.geometry(self.size).has_frame;
        let title = (!has_frame).then(|| self.tab().origin.title.clone());
        let caveat = self.tab().caveat().map(String::from);
        let saving = self.saving.is_some().then(|| "Writing…".into());
        let pane = self.pane();
        let notes = [
            saving,
            pane.activity().map(String::from),
            pane.match_count(),
            pane.filter_note(shown),
            pane.data_note(),
            title,
            pane.section(),
            is_one_of_many.then(|| format!("file {file} of {files}")),
            pane.document().source.encoding().note().map(String::from),
            caveat,
        ];
        notes.into_iter().flatten().collect()
    }

    /// An error too long for the status row takes the hints' place.
    pub fn hint_row(&self, width: usize, status: &StyledText) -> StyledText {
        if let Some(Message::Error(error)) = &self.message
            && !status.as_str().contains(&*one_line(error))
        {
            let error = without_middle(&one_line(error), width);
            return StyledText::of(&error, Style::PLAIN.fg(Color::RED));
        }
        let listing = self.keymap.listing();
        let key_for = |wanted: Action| {
            listing.iter().find(|(action, _)| *action == wanted).map(|(_, keys)| keys[0])
        };
        let hints: Vec<(String, &str)> = match self.mode {
            Mode::Prompt(_) => vec![("Enter".into(), "accept"), ("Esc".into(), "cancel")],
            Mode::Outline(_) => {
                vec![("↑↓".into(), "choose"), ("Enter".into(), "go"), ("Esc".into(), "close")]
            }
            Mode::Reading => {
                let switch = (self.file_count() > 1)
                    .then_some((Action::SwitchFile(Direction::Forward), "next file"));
                let format = self.tabs[self.current].format().filter(|_| self.help.is_none());
                let select = (format.filter(|format| format.info().is_reflowed))
                    .map(|_| (Action::Select(Direction::Forward), "link"));
                let back = self.jumps.can_go_back().then_some((Action::Back, "back"));
                let switch = [back, select, switch].into_iter().flatten();
                let hints =
                    HINTS[..2].iter().copied().chain(switch).chain(HINTS[2..].iter().copied());
                let name = |action, name| {
                    if action == Action::Help && self.help.is_some() { "back" } else { name }
                };
                hints
                    .filter_map(|(action, label)| {
                        Some((key_for(action)?.to_string(), name(action, label)))
                    })
                    .collect()
            }
        };
        let mut row = StyledText::default();
        for (key, label) in hints {
            if row.width() + cells::width(&key) + 1 + label.len() > width {
                break;
            }
            row.push(&key, Style::PLAIN.with(Attribute::Bold));
            row.push(&format!(" {label}  "), Style::PLAIN.with(Attribute::Dim));
        }
        row.window(0, width)
    }
}
