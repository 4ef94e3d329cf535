//! How the user has chosen to see documents, and the screen geometry that follows.

use super::PagerOptions;
use crate::document::Case;
use crate::layout::Wrap;
use crate::text::Color;

pub const MAX_FRAME_WIDTH: usize = 124;
const BLOCKS: [&str; 4] = ["█", "░", "▒", "▓"];
const BORDER_COLORS: [u8; 8] = [4, 1, 2, 3, 5, 6, 7, 0];
/// The frame takes a block and a space on either side.
const FRAME_SIDES: usize = 4;

/// The size of a terminal, in cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub columns: usize,
    pub rows: usize,
}

/// The user's display settings. They hold for all tabs, and say nothing about any one document.
#[derive(Clone, Debug, Default)]
pub struct ViewOptions {
    pub wrap: Wrap,
    /// How a table's values wrap at first. With `None`, each record is one row.
    pub table_wrap: Option<Wrap>,
    /// Whether the user has chosen `wrap`. If not, it follows `usual_wrap`.
    pub is_wrap_chosen: bool,
    /// How the document on screen is wrapped by default.
    pub usual_wrap: Wrap,
    pub pager: PagerOptions,
    pub patterns: bool,
    pub line_numbers: bool,
    /// Whether to draw the frame. `None` leaves it to the document's [`Framing`].
    pub frame: Option<bool>,
    /// How many lines stay on top. `None` leaves it to the format.
    pub pin: Option<usize>,
    /// How many lines are shown around each that passes a filter.
    pub context: usize,
    pub case: Case,
    pub max_width: Option<usize>,
    pub is_frame_centered: bool,
    pub is_text_centered: bool,
    /// An index into [`BLOCKS`].
    pub block: usize,
    /// An index into [`BORDER_COLORS`].
    pub border: usize,
    /// Whether the user has changed `border`. Until then, a thin frame has no colour.
    pub is_border_chosen: bool,
    /// Whether documents that doku.js could not show get the quiet look. The classic theme has none.
    pub has_quiet_look: bool,
    /// Whether the frame's top and bottom have the border colour too.
    pub has_one_color: bool,
}

/// Whether a document gets a frame when the user has not chosen.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Framing {
    Framed,
    /// For data, which needs all the width, and for piped text, which its producer has sized.
    FullWidth,
}

/// Where the frame and the text go on the terminal.
#[derive(Clone, Copy, Debug)]
pub struct Geometry {
    pub left: usize,
    /// The width of the frame and of the status line.
    pub width: usize,
    pub text_width: usize,
    pub text_height: usize,
    pub has_frame: bool,
    /// Whether the frame is a thin line that fills the screen, and the status line counts from 1.
    pub is_quiet: bool,
}

impl Geometry {
    /// A terminal too small for a frame shows the text alone.
    pub fn new(options: &ViewOptions, size: Size, framing: Framing, is_quiet: bool) -> Geometry {
        let wants_frame = options.wants_frame(framing);
        let default_width = if wants_frame { MAX_FRAME_WIDTH } else { usize::MAX };
        let width = size.columns.min(options.max_width.unwrap_or(default_width)).max(1);
        let has_frame = wants_frame && width > FRAME_SIDES && size.rows > 4;
        let is_centered = options.is_frame_centered && has_frame;
        let rows_around = match (has_frame, is_quiet) {
            (true, false) => 4,
            (true, true) => 3,
            (false, _) => 1,
        };
        Geometry {
            left: if is_centered { (size.columns - width) / 2 } else { 0 },
            width,
            text_width: if has_frame { width - FRAME_SIDES } else { width },
            text_height: size.rows.saturating_sub(rows_around).max(1),
            has_frame,
            is_quiet,
        }
    }
}

impl ViewOptions {
    /// The geometry of an ordinary document, which has a frame by default.
    pub fn geometry(&self, size: Size) -> Geometry {
        Geometry::new(self, size, Framing::Framed, false)
    }

    pub fn wants_frame(&self, framing: Framing) -> bool {
        self.frame.unwrap_or(framing == Framing::Framed)
    }

    pub fn border_color(&self) -> Color {
        Color::basic(BORDER_COLORS[self.border])
    }

    /// The character that the frame's sides are drawn with.
    pub fn block_character(&self) -> &'static str {
        BLOCKS[self.block]
    }

    /// Moves on to the next border colour, and returns its name.
    pub fn next_border_color(&mut self) -> &'static str {
        self.is_border_chosen = true;
        self.border = (self.border + 1) % BORDER_COLORS.len();
        Color::NAMES[usize::from(BORDER_COLORS[self.border])]
    }

    pub fn next_block(&mut self) {
        self.block = (self.block + 1) % BLOCKS.len();
    }

    pub fn set_usual_wrap(&mut self, wrap: Wrap) {
        if !self.is_wrap_chosen && self.wrap == self.usual_wrap {
            self.wrap = wrap;
        }
        self.usual_wrap = wrap;
    }

    pub fn next_wrap(&mut self) {
        self.is_wrap_chosen = true;
        self.wrap = Wrap::ALL[(self.wrap as usize + 1) % Wrap::ALL.len()];
    }

    pub fn toggle_wrap(&mut self) {
        self.wrap = if self.wrap == Wrap::None { self.usual_wrap } else { Wrap::None };
    }
}
