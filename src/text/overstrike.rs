//! One line on which the cursor moves back, as in progress bars (CR) and man pages (backspace).

use super::{Attribute, Style, StyledText, cells};

struct Glyph {
    cluster: String,
    style: Style,
}

/// A line that is being overwritten, as a row of glyphs and a cursor.
#[derive(Default)]
pub struct Overstrike {
    glyphs: Vec<Glyph>,
    cursor: usize,
    /// The end of the glyphs that were backspaced over. Writing on one makes it bold or underlined.
    struck_until: usize,
}

impl Overstrike {
    /// Takes over the line that starts at `start` in `text`.
    pub fn take_line(text: &mut StyledText, start: usize) -> Overstrike {
        let mut line = Overstrike::default();
        for (run, style) in text.runs(start..text.len()) {
            line.write(run, style);
        }
        text.truncate(start);
        line
    }

    pub fn column(&self) -> usize {
        self.cursor
    }

    pub fn carriage_return(&mut self) {
        self.cursor = 0;
        self.struck_until = 0;
    }

    pub fn backspace(&mut self) {
        self.struck_until = self.struck_until.max(self.cursor);
        self.cursor = self.cursor.saturating_sub(1);
    }

    pub fn erase_to_end(&mut self) {
        self.glyphs.truncate(self.cursor);
    }

    pub fn write(&mut self, mut text: &str, style: Style) {
        while !text.is_empty() {
            let (cluster, rest) = text.split_at(cells::first_cluster(text).bytes);
            text = rest;
            let glyph = || Glyph { cluster: cluster.into(), style };
            let column = self.cursor.min(self.glyphs.len());
            let (before, from_cursor) = self.glyphs.split_at_mut(column);
            match from_cursor.first_mut() {
                Some(under) if self.cursor < self.struck_until => {
                    strike(under, glyph(), before.last());
                }
                // A progress bar does this for every character, and must not allocate for each.
                Some(under) => {
                    cluster.clone_into(&mut under.cluster);
                    under.style = style;
                }
                None => self.glyphs.push(glyph()),
            }
            self.cursor += 1;
        }
    }

    pub fn finish(self, text: &mut StyledText) {
        for glyph in self.glyphs {
            text.push(&glyph.cluster, glyph.style);
        }
    }
}

fn strike(under: &mut Glyph, over: Glyph, before: Option<&Glyph>) {
    // An underscore on an underscore may mean either style, so the word that it is in decides.
    let is_underlined = |glyph: &Glyph| glyph.style.has(Attribute::Underline);
    let extends_underline =
        over.cluster == "_" && before.is_some_and(is_underlined) && !is_underlined(under);
    if under.cluster == over.cluster && !extends_underline {
        under.style = under.style.with(Attribute::Bold);
    } else if over.cluster == "_" {
        under.style = under.style.with(Attribute::Underline);
    } else if under.cluster == "_" {
        *under = Glyph { style: over.style.with(Attribute::Underline), ..over };
    } else {
        *under = over;
    }
}
