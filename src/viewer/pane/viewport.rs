//! The viewport: which rows of a document are on screen.
//!
//! Pinned lines take the same rows of the screen wherever the user is, and the viewport's top is the
//! row under them. Where other lines come before them, such as a title above a table's header, those
//! scroll like any other until the pinned ones have reached the top.

use std::ops::Range;
use std::sync::Arc;

use super::paint::row_width;
use crate::document::{Direction, Document, Page, Pages, RowLookup, RowPos, SourcePos, TextPos};
use crate::format::Folds;
use crate::layout::{Layout, Wrap};
use crate::viewer::options::{Geometry, ViewOptions};

const MIN_NUMBER_DIGITS: usize = 3;

/// A row on screen: its page, and its index in that page.
pub type Row = (Arc<Page>, usize);

/// A scroll position that stays valid when the layout or the document changes.
#[derive(Clone, Copy)]
pub struct ScrollPos {
    pub top: SourcePos,
    pub left: usize,
    /// Where the cursor row is, in a document that has one.
    pub focus: Option<SourcePos>,
}

impl ScrollPos {
    /// Whether both have the same top and the same cursor row.
    pub fn is_at(self, other: ScrollPos) -> bool {
        let focus = |pos: ScrollPos| pos.focus.unwrap_or(pos.top);
        self.top.is_at(other.top) && focus(self).is_at(focus(other))
    }
}

/// The row numbers that the status line shows.
pub struct RowFigures {
    pub first_row: Option<u64>,
    /// How many scrolling rows are on screen.
    pub shown: u64,
    pub pinned: u64,
    pub total: u64,
    /// Whether the total covers all that the source has so far.
    pub is_counted: bool,
    pub has_ended: bool,
}

/// What [`Viewport::resize`] did to the rows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Resized {
    No,
    Yes,
    /// The line numbers grew wider while the end was on screen, and it should stay there.
    AtEnd,
}

/// How to find the top again after the row count has rewrapped it.
///
/// Deep in a long line, rows wrap from a guess until the count gets there. After that the same row
/// index names other text, so the index alone would let the view move.
#[derive(Clone, Copy)]
enum GuessedTop {
    /// The row that shows this text.
    Text(TextPos),
    /// The row at this position in the source.
    Source(SourcePos),
    /// This many rows above the last screen, because the user came from there.
    AboveEnd(usize),
}

/// A laid-out document and the part of it that is on screen.
///
/// Only the pane moves it. The methods that read it take `&mut self` to fill the page cache, and
/// change nothing else.
pub struct Viewport {
    pages: Pages,
    top: RowPos,
    /// What was on top when the user last moved. Changes of layout and reloads come back to it, so
    /// that a series of them does not drift.
    anchor: SourcePos,
    /// In a document with a cursor row, the row that the user last went to. It is kept on screen.
    focus: Option<SourcePos>,
    guessed_top: Option<GuessedTop>,
    /// The number of rows that scroll.
    height: usize,
    /// How many of them lie above the match or the line that a jump has led to.
    rows_above_target: usize,
    header_columns: usize,
    /// The pinned rows of the first page.
    pinned: Range<usize>,
    /// The cells taken by line numbers.
    gutter: usize,
    /// The cells scrolled out to the left.
    left: usize,
}

impl Viewport {
    pub(super) fn new(pages: Pages) -> Viewport {
        Viewport {
            pages,
            top: RowPos::default(),
            anchor: SourcePos::from_line(0),
            focus: None,
            guessed_top: None,
            height: 1,
            rows_above_target: 0,
            header_columns: 0,
            pinned: 0..0,
            gutter: 0,
            left: 0,
        }
    }

    pub fn pages(&self) -> &Pages {
        &self.pages
    }

    pub fn pages_mut(&mut self) -> &mut Pages {
        &mut self.pages
    }

    pub fn top(&self) -> RowPos {
        self.top
    }

    pub fn scroll_pos(&self) -> ScrollPos {
        ScrollPos { top: self.anchor, left: self.left, focus: self.focus }
    }

    pub fn width(&self) -> usize {
        self.pages.layout().width
    }

    /// The number of rows that scroll.
    pub fn height(&self) -> usize {
        self.height
    }

    pub fn pinned(&self) -> Range<usize> {
        self.pinned.clone()
    }

    pub fn gutter(&self) -> usize {
        self.gutter
    }

    pub fn left(&self) -> usize {
        self.left
    }

    /// How many cells at the start of each row do not scroll sideways: at most half of the width.
    pub fn pinned_cells(&self) -> usize {
        self.header_columns.min(self.width() / 2)
    }

    pub fn is_wrapped(&self) -> bool {
        self.pages.layout().wrap != Wrap::None
    }

    /// Whether the document is a rendered table or JSON, in which the keys move a cursor row.
    pub fn has_cursor(&self) -> bool {
        self.pages.parser().is_table() || self.pages.parser().has_paths()
    }

    /// The row that the user last went to, or the top if that is not known.
    pub fn focus_row(&mut self) -> RowPos {
        match self.focus {
            Some(focus) if self.has_cursor() => self.row_at(focus).unwrap_or(self.top),
            _ => self.top,
        }
    }

    /// The row at `position`, or the nearest that is shown.
    fn row_at(&mut self, position: SourcePos) -> Option<RowPos> {
        let RowLookup::Found(found) = self.pages.row_at_source_pos(position) else { return None };
        match self.pages.rows_from(found, 1) {
            (_, true) => Some(self.pages.back(found, 1)),
            (rows, _) => rows.first().map(|(page, row)| RowPos { chunk: page.chunk(), row: *row }),
        }
    }

    pub fn is_at_start(&self) -> bool {
        self.top == self.first_top()
    }

    /// Whether the last row that has arrived is on screen.
    pub fn shows_end(&mut self) -> bool {
        self.pages.rows_from(self.top, self.height + 1).1
    }

    /// Where the text of the top row starts.
    pub fn top_text(&mut self) -> TextPos {
        self.pages.text_pos_of(self.top)
    }

    /// The rows on screen that scroll.
    pub fn scrolling_rows(&mut self) -> Vec<Row> {
        self.fit().1
    }

    /// All rows on screen, the pinned ones first.
    pub fn screen_rows(&mut self) -> Vec<Row> {
        let (top, scrolling) = self.fit();
        if self.pinned.is_empty() {
            return scrolling;
        }
        let page = self.pages.page(0);
        let end = top.min(RowPos { chunk: 0, row: self.pinned.end }).row;
        let pinned = end - self.pinned.len()..end.min(page.rows.count());
        pinned.map(|row| (page.clone(), row)).chain(scrolling).collect()
    }

    /// The figures for a screen that shows `shown` rows, pinned ones included.
    pub fn row_figures(&mut self, shown: usize) -> RowFigures {
        let has_ended = self.pages.status().state.has_ended();
        let (total, is_counted) = self.pages.row_total();
        RowFigures {
            first_row: self.pages.row_number(self.top),
            shown: shown.saturating_sub(self.pinned.len()) as u64,
            pinned: self.pinned.len() as u64,
            total,
            is_counted,
            has_ended,
        }
    }

    /// The earliest row that can be on top.
    fn first_top(&self) -> RowPos {
        RowPos { chunk: 0, row: self.pinned.len() }
    }

    /// The valid top nearest to the present one, and its rows. The last screen is always full.
    fn fit(&mut self) -> (RowPos, Vec<Row>) {
        let mut top = self.top.max(self.first_top());
        let (mut rows, is_end) = self.pages.rows_from(top, self.height);
        if is_end {
            top.row = top.row.min(self.pages.page(top.chunk).rows.count());
            top = self.pages.back(top, self.height - rows.len()).max(self.first_top());
            rows = self.pages.rows_from(top, self.height).0;
        }
        if let Some((page, row)) = rows.first() {
            top = RowPos { chunk: page.chunk(), row: *row };
        }
        (top, rows)
    }

    /// Corrects the top for what has happened to the rows since it was set.
    pub(super) fn correct_top(&mut self) {
        match self.guessed_top {
            Some(GuessedTop::Text(text)) if self.pages.is_settled(text.chunk) => {
                self.top = self.pages.row_at_text_pos(text);
                self.guessed_top = None;
            }
            Some(GuessedTop::Source(position)) if self.pages.is_settled(self.top.chunk) => {
                self.guessed_top = None;
                self.show_source_pos(position);
            }
            Some(GuessedTop::AboveEnd(rows)) if self.pages.is_counted() => {
                let end = self.pages.known_end();
                let top = self.pages.back(end, self.height + rows);
                self.scroll_to(top);
            }
            _ => {}
        }
        self.top = self.fit().0;
        self.reveal_focus();
    }

    /// Scrolls to the focus if a change of the rows has pushed it off the screen. The anchor stays,
    /// so that the opposite change brings the old screen back.
    fn reveal_focus(&mut self) {
        let focus = self.focus_row();
        if focus > self.top && self.pages.forward(self.top, self.height - 1) < focus {
            let top = self.pages.back(focus, self.height - 1);
            self.set_top(top);
        }
    }

    fn set_top(&mut self, top: RowPos) {
        self.top = top;
        self.top = self.fit().0;
        self.guessed_top = None;
        if !self.pages.is_settled(self.top.chunk) {
            self.guessed_top = Some(GuessedTop::Text(self.top_text()));
        }
    }

    /// Jumps to a row: it gets the focus, and goes on top as far as the end allows.
    pub(super) fn move_to(&mut self, row: RowPos) {
        self.scroll_to(row);
        self.set_focus(row);
    }

    /// Scrolls so that `row`, which a jump has led to, is where less's `-j` asks for it.
    pub(super) fn lower_to_target(&mut self, row: RowPos) {
        if self.rows_above_target > 0 {
            let top = self.pages.back(row, self.rows_above_target);
            self.scroll_to(top);
        }
    }

    /// The row on screen that jumps lead to, and that less repeats a search from.
    pub(super) fn target_row(&mut self) -> RowPos {
        match self.rows_above_target {
            0 => self.top,
            rows => self.pages.forward(self.top, rows),
        }
    }

    pub(super) fn set_focus(&mut self, row: RowPos) {
        if self.pages.document.read_error().is_none() {
            self.focus = self.has_cursor().then(|| self.pages.source_pos_of(row));
        }
    }

    pub(super) fn restore_focus(&mut self, focus: Option<SourcePos>) {
        self.focus = focus;
    }

    /// Puts a row on top, and anchors the view there.
    pub(super) fn scroll_to(&mut self, top: RowPos) {
        if !self.has_cursor() {
            self.focus = None;
        }
        self.set_top(top);
        // In a document that has changed, the top says nothing of where the user was.
        if self.pages.document.read_error().is_none() {
            // The row under the pinned lines is the start, and stays so if they are unpinned.
            let top = if self.is_at_start() { RowPos::default() } else { self.top };
            self.anchor = self.pages.source_pos_of(top);
        }
    }

    /// Puts the row that shows `text` on top, as far as the end allows, and returns that row. Folds
    /// that hide it are opened.
    pub(super) fn move_to_text(&mut self, text: TextPos) -> RowPos {
        self.unfold_around(text);
        let row = self.pages.row_at_text_pos(text);
        self.move_to(row);
        if self.guessed_top.is_some() && self.top == row {
            self.guessed_top = Some(GuessedTop::Text(text));
        }
        row
    }

    pub(super) fn scroll(&mut self, direction: Direction, count: usize) {
        let before = self.guessed_top;
        let top = match direction {
            Direction::Backward => self.pages.back(self.top, count),
            Direction::Forward => self.pages.forward(self.top, count),
        };
        self.scroll_to(top);
        if let Some(GuessedTop::AboveEnd(rows)) = before {
            self.hold_above_end(match direction {
                Direction::Backward => rows + count,
                Direction::Forward => rows.saturating_sub(count),
            });
        }
    }

    fn hold_above_end(&mut self, rows: usize) {
        if self.pages.page(self.top.chunk).cached.is_joined {
            self.guessed_top = Some(GuessedTop::AboveEnd(rows));
        }
    }

    /// Shows the end of what has arrived, and says whether the count can no longer change that screen.
    pub(super) fn show_end(&mut self) -> bool {
        let is_end_known = self.pages.last_chunk().is_some();
        let is_counted = self.pages.is_counted();
        if !is_end_known && self.pages.status().state.has_ended() {
            return false;
        }
        let end = self.pages.known_end();
        let top = self.pages.back(end, self.height);
        self.scroll_to(top);
        let last = self.pages.forward(self.top, self.height - 1);
        self.set_focus(last);
        if is_end_known && !is_counted {
            self.hold_above_end(0);
        }
        let is_full = self.scrolling_rows().len() == self.height;
        is_counted || is_end_known && is_full && self.pages.is_settled(end.chunk)
    }

    /// Puts `position` on top if its row can be found. The anchor stays as it is.
    pub(super) fn show_source_pos(&mut self, position: SourcePos) -> RowLookup<RowPos> {
        let lookup = self.pages.row_at_source_pos(position);
        if let RowLookup::Found(top) = lookup {
            self.set_top(top);
            if self.guessed_top.is_some() {
                self.guessed_top = Some(GuessedTop::Source(position));
            }
        }
        lookup
    }

    pub(super) fn set_anchor(&mut self, anchor: SourcePos) {
        self.anchor = anchor;
    }

    /// Anchors the view to what is on screen, which a filter may have put there in place of the
    /// anchor. If the filter has left nothing, the anchor stays.
    pub(super) fn anchor_to_top(&mut self) {
        let is_added =
            |(page, row): &Row| page.cached.parsed.has_added_row && row + 1 == page.rows.count();
        if !self.scrolling_rows().iter().all(is_added) {
            let focus_row = self.focus_row();
            self.focus = self.focus.map(|_| self.pages.source_pos_of(focus_row));
            self.anchor = self.pages.source_pos_of(self.top);
        }
    }

    /// Gives the anchor its line number once that is known, so that it survives a reload.
    pub(super) fn number_anchor(&mut self) {
        self.anchor = self.pages.with_line_number(self.anchor);
        self.focus = self.focus.map(|focus| self.pages.with_line_number(focus));
    }

    /// Anchors the view to the top row's text in `document`, another parse of the same source.
    pub(super) fn anchor_in(&mut self, document: &Document) {
        let focus_row = self.focus_row();
        self.focus = self.focus.map(|focus| self.pages.source_pos_in(focus, focus_row, document));
        self.anchor = self.pages.source_pos_in(self.anchor, self.top, document);
    }

    pub(super) fn set_left(&mut self, left: usize) {
        self.left = left;
    }

    /// Scrolls sideways by `cells`, or else by half the width.
    pub(super) fn pan(&mut self, direction: Direction, cells: Option<usize>) {
        let width = self.width();
        let step = cells.unwrap_or((width - self.pinned_cells()).div_ceil(2));
        self.left = match direction {
            Direction::Backward => self.left.saturating_sub(step),
            Direction::Forward => {
                let rows = self.screen_rows();
                let widest = rows.iter().map(|(page, row)| row_width(page, *row)).max();
                (self.left + step).min(widest.unwrap_or(0).saturating_sub(width)).max(self.left)
            }
        };
    }

    /// Takes in what the source has gained, and says whether its status has changed.
    pub(super) fn refresh(&mut self) -> bool {
        let revision = self.pages.status().revision;
        let has_changed = self.pages.refresh();
        let has_end_moved = revision != self.pages.status().revision;
        if has_end_moved && matches!(self.guessed_top, Some(GuessedTop::AboveEnd(_))) {
            self.guessed_top = Some(GuessedTop::Text(self.top_text()));
        }
        has_changed
    }

    /// Changes what is folded. The top and the focus stay with their text, or with the fold around it.
    pub(super) fn set_folds(&mut self, folds: Arc<Folds>) {
        if *self.pages.folds() == folds {
            return;
        }
        let focus = self.focus_row();
        let [top, focus] = [self.top, focus].map(|row| self.pages.text_pos_of(row));
        self.pages.set_folds(folds);
        let [top, focus] = [top, focus].map(|text| self.pages.row_at_text_pos(text));
        self.scroll_to(top);
        self.set_focus(focus);
    }

    /// Opens the folds that hide `text`.
    fn unfold_around(&mut self, text: TextPos) {
        while let Some(fold) = self.pages.page(text.chunk).cached.parsed.fold_hiding(text.offset) {
            let mut folds = Folds::clone(self.pages.folds());
            folds.set_folded(fold.container, false);
            self.pages.set_folds(Arc::new(folds));
        }
    }

    /// Replaces the pages. The caller then returns to the anchor.
    pub(super) fn set_pages(&mut self, mut pages: Pages) {
        // Single folds are known by their offsets, which mean nothing in another source.
        let mut folds = self.pages.folds().clone();
        if !Arc::ptr_eq(&pages.document.source, &self.pages.document.source) {
            folds = Arc::new(Folds::from_depth(folds.depth()));
        }
        pages.set_folds(folds);
        if !Arc::ptr_eq(&pages.document, &self.pages.document) {
            self.top = RowPos::default();
            self.gutter = 0;
        }
        self.pages = pages;
        self.guessed_top = None;
    }

    /// Lays the rows out for `geometry`. If they change, the caller then returns to the anchor.
    pub(super) fn resize(&mut self, options: &ViewOptions, geometry: Geometry) -> Resized {
        let mut gutter = 0;
        if options.line_numbers {
            let digits = self.pages.known_line().saturating_add(1).ilog10() as usize + 1;
            gutter = self.gutter.max(digits.max(MIN_NUMBER_DIGITS) + 1);
        }
        // The count brings longer numbers, which must not push the end off the screen.
        let stays_at_end = (1..gutter).contains(&self.gutter)
            && self.top > self.first_top()
            && self.pages.rows_from(self.top, self.height + 1).0.len() <= self.height;
        self.gutter = if gutter < geometry.text_width { gutter } else { 0 };

        let layout = Layout { width: geometry.text_width - self.gutter, wrap: options.wrap };
        let is_same_layout = layout == self.pages.layout();
        self.pages.set_layout(layout);
        self.pinned = self.rows_to_pin(options.pin, geometry.text_height);
        let height = geometry.text_height - self.pinned.len();
        self.rows_above_target = options.pager.rows_above_target(height);
        self.header_columns = options.pager.header_columns;
        if is_same_layout && height == self.height {
            return Resized::No;
        }
        self.height = height;
        self.guessed_top = None;
        if self.is_wrapped() {
            self.left = 0;
        }
        if stays_at_end { Resized::AtEnd } else { Resized::Yes }
    }

    /// The rows of the first page that show the pinned lines, as far as they fit half of `height`.
    /// `pin` is how many lines the user asks for; without it, the format says which.
    fn rows_to_pin(&mut self, pin: Option<usize>, height: usize) -> Range<usize> {
        let lines = pin.map_or_else(|| self.pages.parser().pinned_lines(), |count| 0..count);
        if lines.is_empty() {
            return 0..0;
        }
        let rows = &self.pages.page(0).rows;
        let start = rows.first_from_line(lines.start).unwrap_or(rows.count());
        let end = rows.first_from_line(lines.end).unwrap_or(rows.count());
        start..end.min(start + height / 2)
    }
}
