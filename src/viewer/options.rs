//! How the reader has chosen to see documents, and the geometry that follows.

use crate::document::Case;
use crate::layout::Wrap;
use crate::text::Color;

pub const MAX_FRAME_WIDTH: usize = 124;
pub const BLOCKS: [&str; 4] = ["█", "░", "▒", "▓"];
pub const BORDER_COLORS: [u8; 8] = [4, 1, 2, 3, 5, 6, 7, 0];
/// A block and a space on either side.
const FRAME_SIDES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub columns: usize,
    pub rows: usize,
}

#[derive(Clone, Debug, Default)]
pub struct ViewOptions {
    pub wrap: Wrap,
    pub patterns: bool,
    pub line_numbers: bool,
    /// `None` gives a frame to all but piped text and tables.
    pub frame: Option<bool>,
    /// Whether the document on screen is such text, which its producer has sized to the terminal.
    pub is_piped: bool,
    /// Whether it is a table, which needs all the width that there is.
    pub is_table: bool,
    /// How many lines stay on top. `None` leaves it to the format.
    pub pin: Option<usize>,
    /// How many lines are shown around each that passes a filter.
    pub context: usize,
    pub case: Case,
    pub max_width: Option<usize>,
    pub is_frame_centered: bool,
    pub is_text_centered: bool,
    /// Indexes into [`BLOCKS`] and [`BORDER_COLORS`].
    pub block: usize,
    pub border: usize,
    pub has_one_color: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    pub left: usize,
    /// Of the frame and the status row.
    pub width: usize,
    pub text_width: usize,
    pub text_height: usize,
    pub has_frame: bool,
}

impl ViewOptions {
    pub fn border_color(&self) -> Color {
        Color::basic(BORDER_COLORS[self.border])
    }

    pub fn is_frameless(&self) -> bool {
        self.frame.map_or(self.is_piped || self.is_table, |has_frame| !has_frame)
    }

    /// A terminal too small for a frame shows the text alone.
    pub fn geometry(&self, size: Size) -> Geometry {
        let default_width = if self.is_frameless() { usize::MAX } else { MAX_FRAME_WIDTH };
        let width = size.columns.min(self.max_width.unwrap_or(default_width)).max(1);
        let has_frame = !self.is_frameless() && width > FRAME_SIDES && size.rows > 4;
        let is_centered = self.is_frame_centered && has_frame;
        Geometry {
            left: if is_centered { (size.columns - width) / 2 } else { 0 },
            width,
            text_width: if has_frame { width - FRAME_SIDES } else { width },
            text_height: size.rows.saturating_sub(if has_frame { 4 } else { 1 }).max(1),
            has_frame,
        }
    }
}
