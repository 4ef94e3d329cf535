//! The header that a host program gives its document, with the colours that it may have.

use crate::text::visible::one_line;
use crate::text::{Color, Pen, Style, StyledText, cells};

/// One line of styled text that cannot act on the terminal.
#[derive(Clone)]
pub struct Header(StyledText);

impl Header {
    /// Colour sequences (SGR) become styles. Any other control character is shown by its name.
    pub fn parse(mut text: &str) -> Header {
        let mut header = StyledText::default();
        let mut pen = Pen::default();
        while let Some((start, len)) = find_sgr(text) {
            header.push(&one_line(&text[..start]), pen.style);
            pen.read_sequence(&text.as_bytes()[start..start + len]);
            text = &text[start + len..];
        }
        header.push(&one_line(text), pen.style);
        Header(header)
    }

    /// A header without colours, such as a file's name.
    pub fn plain(text: &str) -> Header {
        let mut header = StyledText::default();
        header.push(&one_line(text), Style::PLAIN);
        Header(header)
    }

    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }

    pub fn styled(&self) -> &StyledText {
        &self.0
    }

    /// The header in at most `room` cells, which is at least 1. One that is too long loses its
    /// middle. Text with no colour of its own gets that of `frame`.
    pub fn fit(&self, room: usize, frame: Style) -> StyledText {
        let mut fitted = truncate_styled(&self.0, room, frame);
        fitted.restyle(
            |_, style| if style.fg == Color::DEFAULT { style.fg(frame.fg) } else { style },
        );
        fitted
    }
}

/// `text`, less as much of its middle as it takes to fit `room` cells, which is at least 1.
pub fn truncate_styled(text: &StyledText, room: usize, ellipsis: Style) -> StyledText {
    let Some((head_end, tail_start)) = kept_ends(text.as_str(), room) else { return text.clone() };
    let mut fitted = StyledText::default();
    fitted.append(text, 0..head_end);
    fitted.push("…", ellipsis);
    fitted.append(text, tail_start..text.len());
    fitted
}

/// Where to cut the middle out of `text`, so that its ends and an ellipsis fit `room` cells.
/// `None` if it fits as it is.
pub fn kept_ends(text: &str, room: usize) -> Option<(usize, usize)> {
    if cells::width(text) <= room {
        return None;
    }
    let head = cells::fit(text, room / 2);
    Some((head.bytes, text.len() - cells::fit_end(text, room - 1 - head.cells).len()))
}

/// The offset and the length of the first SGR sequence.
fn find_sgr(text: &str) -> Option<(usize, usize)> {
    text.match_indices("\x1b[").find_map(|(start, introducer)| {
        let rest = &text[start + introducer.len()..];
        let end = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';' || c == ':');
        end.starts_with('m').then(|| (start, text.len() - start - end.len() + 1))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_header_keeps_the_colours_of_its_ends() {
        let frame = Style::PLAIN.fg(Color::GREEN);
        let fitted = Header::parse("\x1b[31mred\x1b[39m and plain\x1b[2J").fit(12, frame);
        let runs: Vec<_> = fitted.runs(0..fitted.len()).collect();
        assert_eq!(runs, [("red", Style::PLAIN.fg(Color::RED)), (" an…^[[2J", frame)]);
    }
}
