//! The status line: the prompt, a message or notes on the left, and the position on the right.

use super::frame::truncate_middle;
use super::header::truncate_styled;
use super::picker::Picker;
use super::{Scene, hints, notes, position};
use crate::text::{Attribute, Color, Style, StyledText, cells, theme};
use crate::viewer::Message;
use crate::viewer::input::prompt::Prompt;

/// With less room than this, a prompt or a message takes the position's place.
const MIN_LEFT_WIDTH: usize = 12;

/// With less room than this, the document's name is left out.
const MIN_NAME_WIDTH: usize = 12;
const SEPARATOR: &str = " · ";

/// With no frame there is no hint row, and this is shown until the first key.
const FIRST_HINT: &str = "h help, q quit";

/// What the status line shows until the next key.
#[derive(Default)]
pub struct StatusLine {
    message: Option<Message>,
    /// It is shown like an error while there is no message, and no key clears it.
    warning: Option<Message>,
    has_seen_key: bool,
}

impl StatusLine {
    pub fn show(&mut self, message: Message) {
        self.message = Some(message);
    }

    pub fn set_warning(&mut self, warning: Option<String>) {
        self.warning = warning.map(Message::Error);
    }

    fn shown(&self) -> Option<&Message> {
        self.message.as_ref().or(self.warning.as_ref())
    }

    /// Clears `message` if it is the one shown.
    pub fn withdraw(&mut self, message: &Message) {
        self.message.take_if(|shown| shown == message);
    }

    pub fn clear(&mut self) {
        self.message = None;
    }

    pub fn has_seen_key(&self) -> bool {
        self.has_seen_key
    }

    /// Clears the message and the first hint.
    pub fn on_key(&mut self) {
        self.message = None;
        self.has_seen_key = true;
    }

    pub(super) fn error(&self) -> Option<&str> {
        match self.shown() {
            Some(Message::Error(error)) => Some(error),
            _ => None,
        }
    }
}

/// The part of the prompt that fits `room` with its cursor in view, and the cursor's column.
fn prompt_text(prompt: &Prompt, room: usize) -> (String, usize) {
    let line = StyledText::new(&format!("{}{}", prompt.label(), prompt.text()), Style::PLAIN);
    let column = prompt.label().len() + cells::width(prompt.text_before_cursor());
    let hidden = (column + 1).saturating_sub(room).min(column);
    (line.window(hidden, room).as_str().into(), column - hidden)
}

fn joined(notes: &[StyledText]) -> StyledText {
    let mut line = StyledText::default();
    for (index, note) in notes.iter().enumerate() {
        if index > 0 {
            line.push(SEPARATOR, Style::PLAIN);
        }
        line.append(note, 0..note.len());
    }
    line
}

/// Takes what does not fit `room` from the document's `name`, so that the other notes stay whole.
fn shorten_name(notes: &mut Vec<StyledText>, name: &str, room: usize) {
    let excess = joined(notes).width().saturating_sub(room);
    let Some(index) = notes.iter().position(|note| note.as_str() == name) else { return };
    let width = notes[index].width().saturating_sub(excess);
    if width >= MIN_NAME_WIDTH {
        notes[index] = truncate_styled(&notes[index], width, Style::PLAIN);
    } else if excess > 0 && notes.len() > 1 {
        notes.remove(index);
    }
}

/// `notes`, and as many of the hints that a frame would have under it as fit `room`.
fn with_hints(scene: &Scene, mut notes: StyledText, room: usize) -> StyledText {
    let mut hints = Vec::new();
    if !scene.status.has_seen_key {
        hints.push(FIRST_HINT.into());
    }
    if let Some(picker @ Picker::Count(_)) = &scene.picker {
        hints = vec![format!("Enter {}", picker.verb()), "Esc close".into()];
    } else if scene.picker.is_none() {
        let for_cursor = hints::cursor_hints(scene.tabs).into_iter();
        hints.extend(for_cursor.map(|(key, label)| format!("{key} {label}")));
    }
    let mut separator = SEPARATOR;
    for hint in hints {
        if notes.width() + cells::width(separator) + cells::width(&hint) < room {
            notes.push(&format!("{separator}{hint}"), Style::PLAIN);
            separator = ", ";
        }
    }
    notes
}

pub(super) fn error_style(scene: &Scene) -> Style {
    Style::PLAIN.fg(if scene.tabs.geometry().is_quiet { theme::RED } else { Color::RED })
}

/// The status line, and the column of the prompt's cursor in it. `shown` rows of text are on screen.
pub(super) fn draw(
    scene: &mut Scene,
    width: usize,
    has_frame: bool,
    shown: usize,
) -> (StyledText, Option<usize>) {
    let status = scene.status;
    let prompt = scene.input.prompt();
    let is_quiet = scene.tabs.geometry().is_quiet;
    let mut right = match &scene.picker {
        Some(picker) => picker.status(),
        None if is_quiet => position::quiet(scene.tabs, shown),
        None => position::classic(&scene.tabs.pane_mut().viewport_mut().row_figures(shown)),
    };
    if prompt.is_some()
        && let Some(count) = scene.tabs.pane_mut().match_count()
    {
        right = format!("{count}  {right}");
    }
    let needed = match status.shown() {
        // Under a frame, an error has the hint row.
        Some(Message::Error(_)) if has_frame => MIN_LEFT_WIDTH,
        Some(Message::Note(text) | Message::Error(text)) => cells::width(text) + 1,
        None if prompt.is_some() => MIN_LEFT_WIDTH,
        None => 0,
    };
    if needed > 0 && cells::width(&right) + needed > width {
        right.clear();
    }
    let right = cells::fit_end(&right, width);
    let room = (width - cells::width(right)).saturating_sub(usize::from(!right.is_empty()));

    let mut cursor = None;
    let mut line = match (prompt, status.shown()) {
        (Some(prompt), _) => {
            let (text, column) = prompt_text(prompt, room);
            cursor = Some(column);
            StyledText::new(&text, Style::PLAIN)
        }
        _ if room == 0 => StyledText::default(),
        (None, Some(Message::Note(text) | Message::Error(text))) => {
            StyledText::new(&truncate_middle(text, room), Style::PLAIN)
        }
        (None, None) => {
            let mut notes = notes::all(scene, has_frame, shown);
            if is_quiet && !has_frame {
                // A second space sets the notes apart from the position.
                shorten_name(&mut notes, scene.tabs.tab().header().as_str(), room - 1);
            }
            let notes = joined(&notes);
            let notes = if has_frame { notes } else { with_hints(scene, notes, room) };
            truncate_styled(&notes, room, Style::PLAIN)
        }
    };

    let has_failed = status.error().is_some() || scene.tabs.pane().search().is_failing();
    // With no frame, nothing else sets the line apart from the text.
    let style = match (is_quiet, has_frame) {
        (true, _) if has_failed => error_style(scene),
        (true, true) if prompt.is_none() && status.message.is_none() => theme::MUTED,
        (true, true) => Style::PLAIN,
        (true, false) => theme::BAR,
        (false, true) => Style::PLAIN.fg(if has_failed { Color::RED } else { Color::GREEN }),
        (false, false) if has_failed => error_style(scene).with(Attribute::Reverse),
        (false, false) => Style::PLAIN.with(Attribute::Reverse),
    };
    // A header's colours were chosen for the terminal's background, and may not be legible on the bar.
    line.restyle(|_, own| {
        let has_colors = own.fg != Color::DEFAULT || own.bg != Color::DEFAULT;
        if has_colors { own } else { style.under(own) }
    });
    line.push_repeated(" ", width - line.width() - cells::width(right), style);
    line.push(right, style);
    (line, cursor)
}
