//! Tables: column widths for the room there is, and the rows of cells and borders.

use std::ops::Range;

use super::blocks::RowWriter;
use super::records::Records;
use super::wrap::first_row;
use super::{Part, Sink, Wrap};
use crate::format::{Align, Block, Border, Kind, Role, TableShape};
use crate::text::{Style, cells};

/// Rather than get narrower than this, columns fold onto further rows.
const MIN_COLUMN_WIDTH: usize = 4;
const WORD_WIDTH: usize = 10;
/// The widest table when wrapping is off. It needs a limit, since every row is padded to the
/// widest.
const MAX_UNWRAPPED_WIDTH: usize = 400;
/// A border and the two spaces beside it.
const COLUMN_OVERHEAD: usize = 3;
/// The width above which a word, such as a URL, is broken to keep the table a grid.
pub(super) const LONG_WORD_WIDTH: usize = 24;
/// The narrowest column that suits prose. Below it, most rows hold one word.
pub(super) const PROSE_WIDTH: usize = 14;

/// How a table is laid out in the room that there is.
pub enum Table<'a> {
    Grid(Grid<'a>),
    Records(Records<'a>),
}

impl<'a> Table<'a> {
    /// Chooses a layout for `room` cells. `text` is the text of the table's chunk.
    pub fn new(shape: &'a TableShape, text: &str, room: usize, wrap: Wrap) -> Table<'a> {
        let widest = if wrap == Wrap::None { room.max(MAX_UNWRAPPED_WIDTH) } else { room };
        // A cell longer than all that were measured has to wrap even where lines do not.
        let wrap = if wrap == Wrap::None { Wrap::Word } else { wrap };
        let widths = if shape.longest_words.is_empty() {
            Some(folding_widths(shape, room, widest))
        } else {
            widths_for_words(shape, widest)
        };
        match widths {
            Some(widths) => Table::Grid(Grid::new(shape, widths, room, wrap)),
            None => Table::Records(Records::new(shape, text, room, wrap)),
        }
    }

    pub fn lay_out<S: Sink>(&mut self, block: &Block, out: &mut RowWriter<S>) {
        match self {
            Table::Grid(grid) => grid.lay_out(block, out),
            Table::Records(records) => records.lay_out(block, out),
        }
    }
}

/// The layout of a table as columns with borders.
pub struct Grid<'a> {
    shape: &'a TableShape,
    /// The width of each column's text. It is empty if there is no room even for borders.
    widths: Vec<usize>,
    room: usize,
    wrap: Wrap,
    /// Whether cells wrap, so that rows need borders between them even in a style that has none.
    has_wrapped_cells: bool,
    /// What is left to show of each cell in the row being laid out.
    remaining: Vec<Option<Range<usize>>>,
}

impl<'a> Grid<'a> {
    fn new(shape: &'a TableShape, widths: Vec<usize>, room: usize, wrap: Wrap) -> Grid<'a> {
        let has_wrapped_cells = widths.len() < shape.needs.len()
            || widths.iter().zip(&shape.needs).any(|(width, need)| width < need);
        Grid { shape, widths, room, wrap, has_wrapped_cells, remaining: Vec::new() }
    }

    fn lay_out<S: Sink>(&mut self, block: &Block, out: &mut RowWriter<S>) {
        let style = self.shape.style;
        let Kind::TableRow { cells, role, .. } = &block.kind else {
            return self.border(style.bottom, block, out);
        };
        if out.parsed.shown.is_some() {
            if !out.parsed.shows(block.range.clone()) {
                return;
            }
        } else {
            let border = match role {
                Role::Header => Some(style.top),
                Role::FirstBody => Some(style.under_header),
                Role::Body => {
                    style.between_rows.or(self.has_wrapped_cells.then_some(style.under_header))
                }
            };
            if let Some(border) = border {
                self.border(border, block, out);
            }
        }
        let bar_style =
            if *role == Role::Header { style.header_bar_style } else { style.bar_style };
        let per_band = self.widths.len().max(1);
        let mut start = block.range.start;
        for (index, ends) in out.parsed.cell_ends[cells.clone()].chunks(per_band).enumerate() {
            let band_start = start;
            self.remaining.clear();
            self.remaining
                .extend(ends.iter().map(|&end| Some(std::mem::replace(&mut start, end)..end - 1)));
            while self.remaining.iter().any(Option::is_some) {
                out.start_row();
                self.row_of_cells(index * per_band, bar_style, out);
                out.end_row(block.line, band_start);
            }
        }
    }

    fn border<S: Sink>(&self, border: Border, block: &Block, out: &mut RowWriter<S>) {
        let ([left, line, crossing, right], style) = border;
        if self.widths.is_empty() {
            return;
        }
        if S::DRAWS {
            out.start_row();
            for (column, width) in self.widths.iter().enumerate() {
                out.sink.part(Part::Repeat(if column == 0 { left } else { crossing }, 1, style));
                out.sink.part(Part::Repeat(line, width + 2, style));
            }
            out.sink.part(Part::Repeat(right, 1, style));
        }
        out.end_border(block);
    }

    fn row_of_cells<S: Sink>(
        &mut self,
        first_column: usize,
        bar_style: Style,
        out: &mut RowWriter<S>,
    ) {
        let text = out.parsed.text.as_str();
        if self.widths.is_empty() {
            let shown = fill_row(text, &mut self.remaining[0], self.room, self.wrap);
            return out.sink.part(Part::Text(shown));
        }
        let [left, middle, right] = self.shape.style.bars;
        for (column, &width) in self.widths.iter().enumerate() {
            let shown = match self.remaining.get_mut(column) {
                Some(rest) if self.shape.longest_words.is_empty() => {
                    fill_row(text, rest, width, self.wrap)
                }
                Some(rest) => take_row(text, rest, width, self.wrap),
                None => 0..0,
            };
            if S::DRAWS {
                let spare = width.saturating_sub(cells::width(&text[shown.clone()]));
                let before = match self.shape.aligns.get(first_column + column) {
                    Some(Align::Right) => spare,
                    Some(Align::Center) => spare / 2,
                    _ => 0,
                };
                out.sink.part(Part::Repeat(if column == 0 { left } else { middle }, 1, bar_style));
                pad(before, out.sink);
                if !shown.is_empty() {
                    out.sink.part(Part::Text(shown));
                }
                pad(spare - before, out.sink);
            }
        }
        out.sink.part(Part::Repeat(right, 1, bar_style));
    }
}

#[inline]
fn pad(count: usize, sink: &mut impl Sink) {
    if count > 0 {
        sink.part(Part::Repeat(" ", count, Style::PLAIN));
    }
}

/// As [`fill_row`], but a line that just fits is never broken.
pub(super) fn take_row(
    text: &str,
    rest: &mut Option<Range<usize>>,
    width: usize,
    wrap: Wrap,
) -> Range<usize> {
    if let Some(Range { start, end }) = rest.clone().filter(|rest| rest.len() > width) {
        let reach = end.min(start + cells::fit(&text[start..end], width).bytes + 1);
        if let Some(len) = memchr::memchr(b'\n', &text.as_bytes()[start..reach]) {
            *rest = Some(start + len + 1..end).filter(|rest| !rest.is_empty());
            return start..start + len;
        }
    }
    fill_row(text, rest, width, wrap)
}

/// Takes one row off `rest`, a cell's remaining text, which may hold line feeds.
#[inline]
fn fill_row(text: &str, rest: &mut Option<Range<usize>>, width: usize, wrap: Wrap) -> Range<usize> {
    let Some(Range { start, end }) = rest.take() else { return 0..0 };
    let (len, next) = first_row(&text[start..end], width, wrap);
    let line_end =
        text.as_bytes()[start..end.min(start + next + 1)].iter().position(|&b| b == b'\n');
    let (len, next) = match line_end {
        Some(at) => (len.min(at), at + 1),
        None => (len, next),
    };
    *rest = (start + next < end).then_some(start + next..end);
    start..start + len
}

/// Widths that keep words whole, or all but long ones. `None` if there are none.
fn widths_for_words(shape: &TableShape, room: usize) -> Option<Vec<usize>> {
    let room = room.checked_sub(1 + COLUMN_OVERHEAD * shape.needs.len())?;
    let needs: Vec<usize> = shape.needs.iter().map(|&need| need.max(2)).collect();
    if needs.iter().sum::<usize>() <= room {
        return Some(needs);
    }
    let least = |word_cap: usize, prose_width: usize| {
        let columns = needs.iter().zip(&shape.longest_words);
        let widths: Vec<usize> =
            columns.map(|(&need, &word)| word.min(word_cap).max(need.min(prose_width))).collect();
        (widths.iter().sum::<usize>() <= room).then_some(widths)
    };
    let longest = shape.longest_words.iter().max().map_or(0, |&word| word.min(room));
    let mut widths = (least(usize::MAX, PROSE_WIDTH))
        .or_else(|| least(usize::MAX, WORD_WIDTH))
        .or_else(|| {
            let caps: Vec<usize> = (LONG_WORD_WIDTH..longest).collect();
            let fitting = caps.partition_point(|&cap| least(cap, PROSE_WIDTH).is_some());
            // Half of what a long word could have is left for prose, since it breaks in any case.
            least(*caps.get(fitting / 2)?, PROSE_WIDTH)
        })?;
    // Each spare cell goes to the column that is the most cramped.
    for _ in widths.iter().sum()..room {
        let short = (0..needs.len()).filter(|&column| widths[column] < needs[column]);
        let column = short.max_by_key(|&c| (needs[c] << 16) / (widths[c] * widths[c]))?;
        widths[column] += 1;
    }
    Some(widths)
}

/// Widths for `room`, or up to `widest` if need be. Fewer than there are columns, if those must fold.
fn folding_widths(shape: &TableShape, room: usize, widest: usize) -> Vec<usize> {
    let count = shape.needs.len().max(1);
    let equal = (room / count).saturating_sub(4);
    if shape.style.has_equal_columns && equal >= 2 && shape.needs.iter().all(|&need| need <= equal)
    {
        return vec![equal; count];
    }
    // Two cells hold any character that a row past the measured ones may bring.
    let mut needs: Vec<usize> = shape.needs.iter().map(|&need| need.max(2)).collect();
    needs.resize(count, 2);
    let room = widest;
    let least = |needs: &[usize]| {
        1 + needs.iter().map(|&need| need.min(MIN_COLUMN_WIDTH) + COLUMN_OVERHEAD).sum::<usize>()
    };
    if least(&needs) > room {
        let per_band = (room - 1) / (MIN_COLUMN_WIDTH + COLUMN_OVERHEAD);
        if per_band == 0 {
            return Vec::new();
        }
        let widest = |column| needs.iter().skip(column).step_by(per_band).max().copied();
        needs = (0..per_band).filter_map(widest).collect();
    }
    distribute_width(&needs, room - 1 - COLUMN_OVERHEAD * needs.len())
}

/// Divides `room` among columns. Narrow ones get what they need. The others share the rest by the
/// square root of their need, which favours prose without starving a column of names.
fn distribute_width(needs: &[usize], mut room: usize) -> Vec<usize> {
    if needs.iter().sum::<usize>() <= room {
        return needs.to_vec();
    }
    let weight = |need: usize| (need * 100).isqrt();
    let least = |need: usize| need.min(MIN_COLUMN_WIDTH);
    let mut weights: usize = needs.iter().copied().map(weight).sum();
    let mut reserved: usize = needs.iter().copied().map(least).sum();
    let mut order: Vec<usize> = (0..needs.len()).collect();
    order.sort_by_key(|&column| needs[column]);
    let mut widths = vec![0; needs.len()];
    for column in order {
        let need = needs[column];
        reserved -= least(need);
        // A short word is worth keeping whole, if an even share allows it.
        let even = (room / (1 + reserved / MIN_COLUMN_WIDTH)).min(WORD_WIDTH);
        widths[column] =
            (room * weight(need) / weights).max(even).clamp(least(need), need).min(room - reserved);
        room -= widths[column];
        weights -= weight(need);
    }
    widths
}
