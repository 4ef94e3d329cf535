//! The shade behind a printed code block, which goes on to the right edge.

use crate::format::ParsedChunk;
use crate::layout::Part;

/// Follows the parts of each row, to tell how much of it is left to shade.
pub struct Shade {
    width: usize,
    used: usize,
    is_shaded: bool,
}

impl Shade {
    pub fn new(width: usize) -> Shade {
        Shade { width, used: 0, is_shaded: false }
    }

    pub fn add(&mut self, part: &Part, parsed: &ParsedChunk) {
        self.is_shaded |= part.starts_shade(parsed);
        // Only margins come before a shade, and other text need not be measured.
        if self.is_shaded || matches!(part, Part::Margin(_)) {
            self.used += part.width(parsed);
        }
    }

    /// How many shaded blanks fill the row, if it is shaded.
    pub fn end_row(&mut self) -> Option<usize> {
        let blanks = self.is_shaded.then(|| self.width.saturating_sub(self.used));
        *self = Shade::new(self.width);
        blanks
    }
}
