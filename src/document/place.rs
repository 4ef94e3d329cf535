//! Places: rows named by where their text is in the source, so that they outlive any layout.

use super::{Pages, Position, Reach, Version};
use crate::layout::Rows;

/// A jump to a byte lands on the start of its line, unless that is further back than this.
const NEAR_BYTES: u64 = 4 << 10;

/// A byte offset in one version of a document. In another version it means the same source line,
/// since an edit moves offsets far more often than lines.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Place {
    version: Version,
    /// Where the row's source line starts, or its chunk does if that is later.
    offset: u64,
    /// That line, from 0. `None` until it is known, and for a later piece of a long line.
    line: Option<u64>,
    /// How much displayed text lies between the offset and the row.
    bytes_into_line: usize,
    /// Borders and cells of a table row all start at the same text.
    rows_past_text: usize,
}

impl Place {
    pub fn of_line(line: u64) -> Place {
        Place { line: Some(line), ..Place::default() }
    }

    /// Whether both name one row, whatever is known of its line.
    pub fn is_at(self, other: Place) -> bool {
        let is_same_line = match self.version == other.version {
            true => self.offset == other.offset,
            false => self.line == other.line,
        };
        let within = |place: Place| (place.bytes_into_line, place.rows_past_text);
        is_same_line && within(self) == within(other)
    }
}

impl Pages {
    /// The row of the source's byte at `offset`. A format that can seek reads nothing before it.
    pub fn position_of_offset(&mut self, offset: u64) -> Reach<Position> {
        let Some(chunk) = self.chunk_around(offset) else { return Reach::Unknown };
        let parsed = self.page(chunk).parsed.clone();
        let into_line = offset - parsed.offset_of_line(parsed.line_at(offset));
        let bytes_into_line = if into_line > NEAR_BYTES { into_line as usize } else { 0 };
        let version = self.document.version;
        self.position_of_place(Place { version, offset, bytes_into_line, ..Place::default() })
    }

    pub fn place_of(&mut self, position: Position) -> Place {
        let page = self.page(position.chunk);
        let last = || page.rows.info(page.rows.count().checked_sub(1)?);
        let row = page.rows.info(position.row).or_else(last).unwrap_or_default();
        let alike = page.rows.starting_like(position.row);
        self.numbered(Place {
            version: self.document.version,
            offset: page.parsed.offset_of_line(row.line),
            line: None,
            bytes_into_line: row.start.saturating_sub(line_start(&page.rows, row.line)),
            rows_past_text: position.row.saturating_sub(alike.start),
        })
    }

    /// `place`, with its line if that has become known.
    pub fn numbered(&mut self, place: Place) -> Place {
        let is_wanted = place.line.is_none() && place.version == self.document.version;
        let chunk = is_wanted.then(|| self.chunk_around(place.offset)).flatten();
        let Some(page) = chunk.map(|chunk| self.page(chunk)) else { return place };
        let line = page.parsed.line_at(place.offset);
        let is_piece = line == 0 && page.parsed.is_joined;
        Place { line: page.parsed.source_line(line).filter(|_| !is_piece), ..place }
    }

    /// The row at `place`, or the next after it if its line is not shown.
    pub fn position_of_place(&mut self, place: Place) -> Reach<Position> {
        let wanted_line = place.line.filter(|_| place.version != self.document.version);
        let chunk = match wanted_line {
            Some(line) => Some(self.document.chunk_with_line(line)),
            None if place.offset > self.supply().arrived => return Reach::PastEnd,
            None => self.chunk_around(place.offset),
        };
        let Some(page) = chunk.map(|chunk| self.page(chunk)) else { return Reach::Unknown };
        let (parsed, rows) = (&page.parsed, &page.rows);
        let line = match wanted_line.zip(parsed.passage.first_line) {
            Some((wanted, first)) => usize::try_from(wanted - first).unwrap_or(usize::MAX),
            None => parsed.line_at(place.offset),
        };
        // The line after a chunk's last line feed starts in it only if the chunk goes on.
        let is_beyond = line > parsed.line_starts.len()
            || parsed.next.is_some_and(|next| parsed.offset_of_line(line) >= next);
        if is_beyond {
            return if parsed.is_last() { Reach::PastEnd } else { Reach::Unknown };
        }
        let next = rows.first_from_line(line).unwrap_or(rows.count());
        let row = if rows.info(next).is_some_and(|row| row.line == line) {
            let row = rows.showing(line_start(rows, line) + place.bytes_into_line);
            let alike = rows.starting_like(row.max(next));
            (alike.start + place.rows_past_text).clamp(next, alike.end - 1)
        } else if self.filter().is_some() || self.parser().is_seekable() {
            next
        } else {
            // Markdown joins a paragraph's lines into its first.
            let above = rows.info(next.wrapping_sub(1));
            above.and_then(|above| rows.first_from_line(above.line)).unwrap_or(0)
        };
        Reach::Found(Position { chunk: page.chunk(), row })
    }
}

/// Where in the text the first row of `line` starts.
fn line_start(rows: &Rows, line: usize) -> usize {
    let first = rows.first_from_line(line).filter(|_| line > 0);
    first.and_then(|row| rows.info(row)).map_or(0, |row| row.start)
}
