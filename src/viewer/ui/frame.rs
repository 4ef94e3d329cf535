//! The whole screen: the border around the text, the status line, and with a border the hints.

use std::ops::Range;

use super::border::Border;
use super::header::kept_ends;
use super::{Scene, hints, status};
use crate::text::visible::one_line;
use crate::text::{Style, StyledText};
use crate::viewer::options::Geometry;
use crate::viewer::pane::{RowLook, screen_text};

/// One picture of the viewer, ready for the terminal.
#[derive(Default)]
pub struct Frame {
    /// One for each row of the terminal, none wider than it.
    pub rows: Vec<StyledText>,
    /// The rows that move when the document scrolls.
    pub text_rows: Range<usize>,
    /// For the first rows, whether each is full and its line goes on at the start of the next.
    pub runs_on: Vec<bool>,
    /// The column and row of the terminal's cursor, while a prompt is open.
    pub cursor: Option<(usize, usize)>,
    /// Whether syntax highlighting for these rows is still being worked out.
    pub awaits_colors: bool,
    /// The bottom of the border, without hints in it.
    pub bare_bottom: Option<StyledText>,
}

impl Frame {
    /// Drops all rows under the text and its border.
    pub fn keep_text_only(&mut self) {
        self.rows.truncate(self.text_rows.end);
        self.rows.extend(self.bare_bottom.take());
        while self.rows.pop_if(|row| row.as_str().trim().is_empty()).is_some() {}
    }

    pub fn drop_first_rows(&mut self, count: usize) {
        self.rows.drain(..count.min(self.rows.len()));
        self.runs_on.drain(..count.min(self.runs_on.len()));
    }
}

/// Draws the whole screen.
pub fn draw(scene: &mut Scene) -> Frame {
    let size = scene.tabs.size();
    let Geometry { left, width, text_width, text_height, has_frame, is_quiet } =
        scene.tabs.geometry();
    let is_centered = scene.tabs.options().is_text_centered;
    let mut rows = match &mut scene.picker {
        Some(picker) => picker.paint(scene.tabs.pane_mut(), text_width),
        None => {
            scene.tabs.pane_mut().paint(RowLook { is_centered, is_padded: has_frame, is_quiet })
        }
    };
    let (status, cursor_column) = status::draw(scene, width, has_frame, rows.len());
    let blank = StyledText::new(&" ".repeat(text_width), Style::PLAIN);
    if rows.is_empty() {
        rows.push(blank.clone());
    }

    let mut frame = Frame {
        text_rows: usize::from(has_frame)..usize::from(has_frame) + rows.len(),
        awaits_colors: scene.tabs.pane().awaits_colors(),
        ..Frame::default()
    };
    if has_frame {
        let border = Border::new(scene.tabs.options(), width, is_quiet);
        let mut hints = StyledText::default();
        if is_quiet {
            rows.resize(text_height, blank);
            hints = hints::draw(scene, border.label_room(), &status);
        }
        rows = rows.iter().map(|text| border.around(text)).collect();
        rows.insert(0, border.top(&scene.tabs.tab().header()));
        rows.push(border.bottom(&hints));
        frame.bare_bottom = Some(indent(border.bottom(&StyledText::default()), left));
    } else {
        rows.resize_with(text_height, StyledText::default);
        if scene.picker.is_none() {
            let viewport = scene.tabs.pane_mut().viewport_mut();
            frame.runs_on = screen_text::soft_wraps(viewport, size.columns);
        }
    }
    if rows.len() < size.rows {
        frame.cursor = cursor_column.map(|column| (left + column, rows.len()));
    }
    let hints = (has_frame && !is_quiet).then(|| hints::draw(scene, width, &status));
    rows.push(status);
    if let Some(hints) = hints {
        rows.resize_with(size.rows - 1, StyledText::default);
        rows.push(hints);
    }
    rows.truncate(size.rows);
    frame.rows = rows.into_iter().map(|row| indent(row, left)).collect();
    frame
}

fn indent(row: StyledText, cells: usize) -> StyledText {
    if cells == 0 || row.is_empty() {
        return row;
    }
    let mut indented = StyledText::new(&" ".repeat(cells), Style::PLAIN);
    indented.append(&row, 0..row.len());
    indented
}

/// `text` on one line, less as much of its middle as it takes to fit `room` cells, at least 1.
pub(super) fn truncate_middle(text: &str, room: usize) -> String {
    let text = one_line(text);
    match kept_ends(&text, room) {
        Some((head_end, tail_start)) => format!("{}…{}", &text[..head_end], &text[tail_start..]),
        None => text.into(),
    }
}
