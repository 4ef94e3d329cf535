//! The entry point of layout, which goes through a chunk block by block, and plain lines.

use std::ops::Range;

use super::columns::Sheet;
use super::folds::Segment;
use super::table::Table;
use super::wrap::first_row;
use super::{Layout, Part, RowInfo, Sink, Wrap, listing};
use crate::format::{Block, Kind, ParsedChunk};
use crate::text::{Style, cells, scan, theme};

/// The width below which text takes room from its margin.
const MIN_TEXT_WIDTH: usize = 12;

/// Sends the rows of `parsed` to `sink`.
///
/// Where a long line was cut, one chunk's last row runs on into the next chunk. `skip` is how much
/// of this chunk's text the chunk before has shown, and the result is the same for the next.
pub fn lay_out<S: Sink>(parsed: &ParsedChunk, layout: &Layout, skip: usize, sink: &mut S) -> usize {
    let mut out = RowWriter {
        parsed,
        layout,
        sink,
        margin: Margins::default(),
        has_ascii_margins: parsed.margins.as_str().is_ascii(),
        shown_to: skip,
        next_fold: 0,
        numbered: parsed.starts_mid_line.then_some(0),
    };
    let mut grid: Option<(usize, Table)> = None;
    let mut sheet = None;
    for block in &parsed.blocks {
        let width = out.start_block(block);
        match &block.kind {
            Kind::Lines | Kind::Unfolded | Kind::Record => {
                out.lines(block, width, (0, Style::PLAIN))
            }
            Kind::Cells { .. } => sheet
                .get_or_insert_with(|| Sheet::new(&parsed.columns, layout))
                .lay_out(block, &mut out),
            Kind::Code { width: widest, padding } => out.lines(block, width, (*widest, *padding)),
            Kind::Listing { is_wrapped } => listing::lay_out(block, width, *is_wrapped, &mut out),
            Kind::Rule => out.rule(block, width),
            Kind::Divider(_) | Kind::TableEnd { .. } if parsed.shown.is_some() => {}
            Kind::Divider(symbol) => {
                out.start_row();
                let style = if *symbol == "━" { theme::TITLE_RULE } else { theme::BORDER };
                out.sink.part(Part::Repeat(symbol, width, style));
                out.end_row(block.line, block.range.start);
            }
            Kind::TableRow { table, .. } | Kind::TableEnd { table } => {
                grid.take_if(|(known, _)| known != table);
                let (shape, text) = (&parsed.tables[*table], parsed.text.as_str());
                let new = || (*table, Table::new(shape, text, width, layout.wrap));
                grid.get_or_insert_with(new).1.lay_out(block, &mut out);
            }
        }
    }
    out.end_folds();
    out.shown_to.min(parsed.text.len()).saturating_sub(parsed.own_len)
}

/// The cells that rows are padded to, and the style of those blanks.
type Padding = (usize, Style);

#[derive(Default)]
struct Margins {
    next: Range<usize>,
    rest: Range<usize>,
}

/// A writer of rows to a sink, which puts the current block's margin before each.
pub struct RowWriter<'a, S> {
    pub parsed: &'a ParsedChunk,
    pub layout: &'a Layout,
    pub sink: &'a mut S,
    margin: Margins,
    has_ascii_margins: bool,
    /// The offset up to which text has been shown.
    shown_to: usize,
    /// The index of the first fold that has not ended.
    pub(super) next_fold: usize,
    /// The last line to have had a row for its number.
    numbered: Option<usize>,
}

impl<S: Sink> RowWriter<'_, S> {
    /// Sets the margin for `block`, and returns the width left beside it.
    #[inline]
    fn start_block(&mut self, block: &Block) -> usize {
        let width = self.layout.width;
        if block.margin.first.is_empty() {
            self.margin = Margins::default();
            return width;
        }
        let margins = self.parsed.margins.as_str();
        let room = width.saturating_sub(MIN_TEXT_WIDTH).max(width.saturating_sub(1) / 2);
        // Merged logs have a margin on every record, and ASCII needs no measuring.
        let (first, rest) = (&block.margin.first, &block.margin.rest);
        if first.len() == rest.len() && first.len() <= room && self.has_ascii_margins {
            self.margin = Margins { next: first.clone(), rest: rest.clone() };
            return width - first.len();
        }
        let fitted = |range: &Range<usize>| {
            range.end - cells::fit_end(&margins[range.clone()], room).len()..range.end
        };
        self.margin =
            Margins { next: fitted(&block.margin.first), rest: fitted(&block.margin.rest) };
        let [next, rest] = [&self.margin.next, &self.margin.rest]
            .map(|range| cells::width(&margins[range.clone()]));
        width - next.max(rest)
    }

    #[inline]
    pub fn start_row(&mut self) {
        if S::DRAWS && !self.margin.next.is_empty() {
            let margin = std::mem::replace(&mut self.margin.next, self.margin.rest.clone());
            self.sink.part(Part::Margin(margin));
        }
    }

    #[inline]
    pub fn end_row(&mut self, line: usize, start: usize) {
        let is_numbered = self.numbered.replace(line) != Some(line);
        self.sink.end_row(RowInfo { line, is_numbered, start, ..RowInfo::default() });
    }

    #[inline]
    pub fn end_border(&mut self, block: &Block) {
        self.sink.end_row(RowInfo {
            line: block.line,
            start: block.range.start,
            ..RowInfo::default()
        });
    }

    fn rule(&mut self, block: &Block, width: usize) {
        let text = self.parsed.text.as_str()[block.range.clone()].trim_end_matches('\n');
        if self.parsed.shows(block.range.clone()) {
            let start = block.range.start;
            self.sink.part(Part::Text(start..start + cells::fit(text, width).bytes));
            self.end_row(block.line, start);
        }
    }

    fn lines(&mut self, block: &Block, width: usize, padding: Padding) {
        let text = self.parsed.text.as_str();
        let Range { mut start, end } = block.range;
        let mut line = block.line;
        let step = usize::from(!matches!(block.kind, Kind::Unfolded | Kind::Record));
        for found in scan::line_feeds(&text.as_bytes()[start..end]) {
            let line_end = block.range.start + found;
            self.line(start..line_end, line, width, padding);
            start = line_end + 1;
            line += step;
        }
        if start < end {
            self.line(start..end, line, width, padding);
        }
    }

    /// Takes the text before `offset` as shown.
    pub(super) fn skip_to(&mut self, offset: usize) {
        self.shown_to = self.shown_to.max(offset);
    }

    #[inline(always)]
    fn line(&mut self, range: Range<usize>, line: usize, width: usize, padding: Padding) {
        if self.parsed.folds.is_empty() {
            self.wrap(range, line, width, padding, Segment::default());
        } else {
            self.folded_line(range, line, width);
        }
    }

    pub(super) fn segment(
        &mut self,
        range: Range<usize>,
        line: usize,
        width: usize,
        segment: Segment,
    ) {
        self.wrap(range, line, width, (0, Style::PLAIN), segment);
    }

    #[inline(always)]
    fn wrap(
        &mut self,
        range: Range<usize>,
        line: usize,
        width: usize,
        padding: Padding,
        segment: Segment,
    ) {
        let ParsedChunk { text, own_len, .. } = self.parsed;
        let (text, wrap) = (text.as_str(), self.layout.wrap);
        let mut start = range.start.max(self.shown_to);
        // The chunk before may have shown all of the line but its line feed.
        let is_shown = start > range.start && start >= range.end;
        if is_shown || start >= *own_len || !self.parsed.shows(range.start..range.end + 1) {
            return;
        }
        let end = if wrap == Wrap::None { range.end.min(*own_len) } else { range.end };
        if !S::DRAWS && end - start <= width && end < *own_len {
            return self.sink.end_row(RowInfo::default());
        }
        loop {
            let (len, next) = first_row(&text[start..end], width, wrap);
            let row = start..start + len;
            start += next;
            if S::DRAWS {
                if segment.indent > 0 {
                    self.sink.part(Part::Repeat(" ", segment.indent, Style::PLAIN));
                }
                let fold = if start == range.end { segment.fold } else { None };
                self.draw(row, line, padding, start == end, end, fold);
            } else {
                self.sink.end_row(RowInfo::default());
            }
            if start >= end.min(*own_len) {
                self.shown_to = start;
                return;
            }
        }
    }

    #[inline]
    fn draw(
        &mut self,
        row: Range<usize>,
        line: usize,
        (padded_width, padding_style): Padding,
        is_last: bool,
        end: usize,
        fold: Option<u32>,
    ) {
        let text = self.parsed.text.as_str();
        self.start_row();
        self.sink.part(Part::Text(row.clone()));
        if padded_width > 0 {
            let room = if self.layout.wrap == Wrap::None { usize::MAX } else { self.layout.width };
            let padding = padded_width.min(room).saturating_sub(cells::width(&text[row.clone()]));
            self.sink.part(Part::Pad(padding, padding_style));
        }
        let is_ended = is_last && text.as_bytes().get(end) == Some(&b'\n');
        let is_filled = self.parsed.fills_wrapped_rows && padded_width == 0 && !is_last;
        self.sink.end_row(RowInfo {
            line,
            is_numbered: self.numbered.replace(line) != Some(line),
            start: row.start,
            fill_from: if is_ended { Some(end) } else { is_filled.then_some(row.end) },
            is_unfinished: self.layout.wrap == Wrap::None
                && end == self.parsed.own_len
                && !is_ended
                && fold.is_none(),
            fold,
        });
    }
}
