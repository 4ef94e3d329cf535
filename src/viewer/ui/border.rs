//! The frame around the text: doku.js's blocks, or in the quiet look a thin line.

use super::header::Header;
use crate::text::{Color, Style, StyledText, theme};
use crate::viewer::ViewOptions;

/// What a thin frame's top and bottom take besides their label: `╭─ ` and ` ─╮`.
const LABEL_MARGINS: usize = 6;

/// A frame that is ready to be drawn, `width` cells wide.
pub(super) struct Border {
    width: usize,
    is_thin: bool,
    side: (&'static str, Style),
    /// The style of the top and the bottom.
    edge: Style,
}

impl Border {
    pub fn new(options: &ViewOptions, width: usize, is_thin: bool) -> Border {
        let color = Style::PLAIN.fg(options.border_color());
        if !is_thin {
            let edge = if options.has_one_color { color } else { Style::PLAIN.fg(Color::GREEN) };
            return Border { width, is_thin, side: (options.block_character(), color), edge };
        }
        let is_colored = options.is_border_chosen || options.has_one_color;
        let symbol = if options.block == 0 { "│" } else { options.block_character() };
        Border {
            width,
            is_thin,
            side: (symbol, if is_colored { color } else { theme::BORDER }),
            edge: if options.has_one_color { color } else { theme::BORDER },
        }
    }

    /// The cells that a thin frame's top or bottom has for a label.
    pub fn label_room(&self) -> usize {
        self.width.saturating_sub(LABEL_MARGINS)
    }

    pub fn top(&self, header: &Header) -> StyledText {
        if self.is_thin {
            let room = self.label_room();
            let title =
                if room > 0 { header.fit(room, theme::MUTED) } else { StyledText::default() };
            return self.thin_edge(["╭", "╮"], &title);
        }
        let block = self.side.0;
        let title = header.fit(self.width - 2, self.edge);
        let spare = self.width - 2 - title.width();
        let mut top = StyledText::new(&format!("{block}{}", "▀".repeat(spare / 2)), self.edge);
        top.append(&title, 0..title.len());
        top.push(&format!("{}{block}", "▀".repeat(spare.div_ceil(2))), self.edge);
        top
    }

    /// `text` between the sides. It must be as wide as the room there.
    pub fn around(&self, text: &StyledText) -> StyledText {
        let (symbol, style) = self.side;
        let mut row = StyledText::new(symbol, style);
        row.push(" ", Style::PLAIN);
        row.append(text, 0..text.len());
        row.push(" ", Style::PLAIN);
        row.push(symbol, style);
        row
    }

    /// Only a thin frame shows `label`, which must fit [`Border::label_room`].
    pub fn bottom(&self, label: &StyledText) -> StyledText {
        if self.is_thin {
            return self.thin_edge(["╰", "╯"], label);
        }
        let block = self.side.0;
        StyledText::new(&format!("{block}{}{block}", "▄".repeat(self.width - 2)), self.edge)
    }

    fn thin_edge(&self, [left, right]: [&str; 2], label: &StyledText) -> StyledText {
        let mut row = StyledText::new(left, self.edge);
        if !label.is_empty() {
            row.push("─ ", self.edge);
            row.append(label, 0..label.as_str().trim_end_matches(' ').len());
            row.push(" ", self.edge);
        }
        row.push_repeated("─", (self.width - 1).saturating_sub(row.width()), self.edge);
        row.push(right, self.edge);
        row
    }
}
