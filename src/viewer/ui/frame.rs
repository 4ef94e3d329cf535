//! The whole screen: the border around the text, the status line, and under a border the hint row.

use std::ops::Range;

use super::header::{Header, kept_ends};
use super::{Scene, hints, status};
use crate::text::visible::one_line;
use crate::text::{Color, Style, StyledText};
use crate::viewer::ViewOptions;
use crate::viewer::options::Geometry;
use crate::viewer::pane::screen_text;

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
}

impl Frame {
    /// Drops all rows under the text and its border.
    pub fn keep_text_only(&mut self) {
        self.rows.truncate(self.text_rows.end + self.text_rows.start);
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
    let Geometry { left, width, text_width, text_height, has_frame } = scene.tabs.geometry();
    let is_centered = scene.tabs.options().is_text_centered;
    let mut rows = match &mut scene.outline {
        Some(outline) => outline.paint(scene.tabs.pane_mut(), text_width),
        None => scene.tabs.pane_mut().paint(is_centered, has_frame),
    };
    let (status, cursor_column) = status::draw(scene, width, has_frame, rows.len());
    if rows.is_empty() {
        rows.push(StyledText::of(&" ".repeat(text_width), Style::PLAIN));
    }

    let mut frame = Frame {
        text_rows: usize::from(has_frame)..usize::from(has_frame) + rows.len(),
        awaits_colors: scene.tabs.pane().awaits_colors(),
        ..Frame::default()
    };
    if has_frame {
        rows = with_border(&rows, &scene.tabs.tab().header(), scene.tabs.options(), width);
    } else {
        rows.resize_with(text_height, StyledText::default);
        if scene.outline.is_none() {
            let viewport = scene.tabs.pane_mut().viewport_mut();
            frame.runs_on = screen_text::soft_wraps(viewport, size.columns);
        }
    }
    if rows.len() < size.rows {
        frame.cursor = cursor_column.map(|column| (left + column, rows.len()));
    }
    let hints = has_frame.then(|| hints::draw(scene, width, &status));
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
    let mut indented = StyledText::of(&" ".repeat(cells), Style::PLAIN);
    indented.append(&row, 0..row.len());
    indented
}

fn with_border(
    text: &[StyledText],
    header: &Header,
    options: &ViewOptions,
    width: usize,
) -> Vec<StyledText> {
    let block = options.block_character();
    let side = Style::PLAIN.fg(options.border_color());
    let edge = if options.has_one_color { side } else { Style::PLAIN.fg(Color::GREEN) };
    let inner = width - 2;
    let title = header.fit(inner, edge);
    let spare = inner - title.width();
    let before = "▀".repeat(spare / 2);
    let after = "▀".repeat(spare.div_ceil(2));

    let mut top = StyledText::of(&format!("{block}{before}"), edge);
    top.append(&title, 0..title.len());
    top.push(&format!("{after}{block}"), edge);

    let mut rows = vec![top];
    for text in text {
        let mut row = StyledText::of(block, side);
        row.push(" ", Style::PLAIN);
        row.append(text, 0..text.len());
        row.push(" ", Style::PLAIN);
        row.push(block, side);
        rows.push(row);
    }
    rows.push(StyledText::of(&format!("{block}{}{block}", "▄".repeat(inner)), edge));
    rows
}

/// `text` on one line, less as much of its middle as it takes to fit `room` cells, at least 1.
pub(super) fn truncate_middle(text: &str, room: usize) -> String {
    let text = one_line(text);
    match kept_ends(&text, room) {
        Some((head_end, tail_start)) => format!("{}…{}", &text[..head_end], &text[tail_start..]),
        None => text.into(),
    }
}
