//! The whole screen: the frame around the text, the status row, and under a frame the hint row.

use std::ops::Range;

use crate::text::visible::one_line;
use crate::text::{Color, Style, StyledText, cells};
use crate::viewer::options::{BLOCKS, Geometry};
use crate::viewer::{Mode, Viewer};

#[derive(Default)]
pub struct Frame {
    /// One for each row of the terminal, none wider than it.
    pub rows: Vec<StyledText>,
    /// The rows that move when the document scrolls.
    pub text_rows: Range<usize>,
    /// For the first rows, whether each is full and its line goes on at the start of the next.
    pub runs_on: Vec<bool>,
    /// Column and row, while a prompt is open.
    pub cursor: Option<(usize, usize)>,
    /// Whether syntax colours for these rows are on their way.
    pub awaits_colors: bool,
}

impl Viewer {
    /// What is left on the terminal when the screen is kept: the document's rows, but for those of
    /// its first `printed_lines`, which are there already.
    pub fn parting_frame(&mut self, printed_lines: u64) -> Frame {
        (self.help, self.mode) = (None, Mode::Reading);
        self.pane().clear_search();
        let mut frame = self.frame();
        frame.rows.truncate(frame.text_rows.end + frame.text_rows.start);
        while frame.rows.pop_if(|row| row.as_str().trim().is_empty()).is_some() {}
        if frame.text_rows.start == 0 {
            let lines = self.pane().screen_lines();
            let printed = lines.iter().take_while(|line| line.is_some_and(|l| l < printed_lines));
            let printed = printed.count();
            frame.rows.drain(..printed.min(frame.rows.len()));
            frame.runs_on.drain(..printed.min(frame.runs_on.len()));
        }
        frame
    }

    pub fn frame(&mut self) -> Frame {
        self.search_typed_text();
        self.choose_frame();
        let geometry = self.look.geometry(self.size);
        let Geometry { left, width, text_width, has_frame, .. } = geometry;
        let is_centered = self.look.is_text_centered;
        let mut text = (self.with_outline(|outline, pane| outline.paint(pane, text_width)))
            .unwrap_or_else(|| self.pane().paint(is_centered, has_frame));
        let (status, cursor) = self.status_row(width, text.len());
        if text.is_empty() {
            text.push(StyledText::of(&" ".repeat(text_width), Style::PLAIN));
        }

        let mut frame = Frame { awaits_colors: self.pane().awaits_colors(), ..Frame::default() };
        frame.text_rows = usize::from(has_frame)..usize::from(has_frame) + text.len();
        let mut rows = if has_frame { self.framed(text, geometry) } else { text };
        if !has_frame {
            rows.resize_with(geometry.text_height, StyledText::default);
            if !matches!(self.mode, Mode::Outline(_)) {
                let columns = self.size.columns;
                frame.runs_on = self.pane().rows_that_run_on(columns);
            }
        }
        frame.cursor = cursor
            .map(|column| (left + column, rows.len()))
            .filter(|(_, row)| *row < self.size.rows);
        let hints = has_frame.then(|| self.hint_row(width, &status));
        rows.push(status);
        if let Some(hints) = hints {
            rows.resize_with(self.size.rows - 1, StyledText::default);
            rows.push(hints);
        }
        rows.truncate(self.size.rows);
        let indented = |row: StyledText| {
            if left == 0 || row.is_empty() {
                return row;
            }
            let mut indented = StyledText::of(&" ".repeat(left), Style::PLAIN);
            indented.append(&row, 0..row.len());
            indented
        };
        frame.rows = rows.into_iter().map(indented).collect();
        frame
    }

    fn framed(&mut self, text: Vec<StyledText>, geometry: Geometry) -> Vec<StyledText> {
        let block = BLOCKS[self.look.block];
        let side = Style::PLAIN.fg(self.look.border_color());
        let edge = if self.look.has_one_color { side } else { Style::PLAIN.fg(Color::GREEN) };
        let inner = geometry.width - 2;
        let title = without_middle(&one_line(&self.tab().origin.title), inner);
        let spare = inner - cells::width(&title);
        let top = format!(
            "{block}{}{title}{}{block}",
            "▀".repeat(spare / 2),
            "▀".repeat(spare.div_ceil(2))
        );

        let mut rows = vec![StyledText::of(&top, edge)];
        rows.extend(text.iter().map(|text| {
            let mut row = StyledText::of(block, side);
            row.push(" ", Style::PLAIN);
            row.append(text, 0..text.len());
            row.push(" ", Style::PLAIN);
            row.push(block, side);
            row
        }));
        rows.push(StyledText::of(&format!("{block}{}{block}", "▄".repeat(inner)), edge));
        rows
    }
}

/// `text`, less as much of its middle as it takes to fit `room` cells, which is at least 1.
pub fn without_middle(text: &str, room: usize) -> String {
    if cells::width(text) <= room {
        return text.into();
    }
    let head = cells::fit(text, room / 2);
    format!("{}…{}", &text[..head.bytes], cells::fit_end(text, room - 1 - head.cells))
}
