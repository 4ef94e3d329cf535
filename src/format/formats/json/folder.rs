//! Marks the folded arrays and objects of a chunk while its rows are written.

use std::ops::{ControlFlow, Range};

use super::rows::RowWriter;
use super::source_map::SourceMap;
use super::walk::{Token, Visitor, Walker};
use crate::format::model::folds::{Container, Fold, FoldEnd, Folds, Size};
use crate::format::model::parsed_chunk::ParsedChunk;

/// A visitor that passes tokens on to a [`RowWriter`], and notes where folds start and end.
pub struct Folder<'r, 'a, 'b> {
    rows: &'r mut RowWriter<'a, 'b>,
    folds: &'r Folds,
    source_map: &'r SourceMap,
    /// Whether the text inside folds is left unwritten.
    omits_text: bool,
    /// The outermost fold that the walker is in.
    current: Option<Fold>,
    /// Whether that fold has had a token. Its first is always written, to tell it from `[]`.
    has_content: bool,
    /// What the bracket that is about to be written does.
    opening: Option<Container>,
    closing: Option<FoldEnd>,
    finished: Vec<Fold>,
}

impl<'r, 'a, 'b> Folder<'r, 'a, 'b> {
    /// `continued` is the fold that the chunk starts in.
    pub fn new(
        rows: &'r mut RowWriter<'a, 'b>,
        folds: &'r Folds,
        source_map: &'r SourceMap,
        continued: Option<Container>,
        omits_text: bool,
    ) -> Folder<'r, 'a, 'b> {
        let current = continued.map(continued_fold);
        let finished = Vec::new();
        Folder {
            rows,
            folds,
            source_map,
            omits_text,
            current,
            has_content: true,
            opening: None,
            closing: None,
            finished,
        }
    }

    pub fn rows(&mut self) -> &mut RowWriter<'a, 'b> {
        self.rows
    }

    /// The chunk's folds. `last` is the walker and the offset at the document's end, if it is here.
    pub fn finish(mut self, last: Option<(&Walker, u64)>) -> Vec<Fold> {
        if let Some(mut fold) = self.current {
            if let Some((walker, offset)) = last {
                let count = walker.count(fold.container.level);
                fold.end = Some(FoldEnd { offset, size: Size { count, is_closed: false } });
            }
            self.finished.push(fold);
        }
        self.finished
    }

    #[inline(always)]
    fn is_omitting(&self) -> bool {
        self.omits_text && self.current.is_some() && self.has_content
    }

    fn start_fold(&mut self, container: Container) {
        let hidden = self.rows.offset()..usize::MAX;
        self.has_content = false;
        self.current = Some(Fold { container, hidden, is_continued: false, end: None });
    }

    fn end_fold(&mut self, end: FoldEnd) {
        let Some(mut fold) = self.current.take() else { return };
        fold.hidden.end = self.rows.offset();
        fold.end = Some(end);
        self.finished.push(fold);
    }
}

/// A fold that starts before a chunk, and has not been seen to end.
pub fn continued_fold(container: Container) -> Fold {
    Fold { container, hidden: 0..usize::MAX, is_continued: true, end: None }
}

/// Gives `parsed` its folds, once all of its text is written.
pub fn attach(mut folds: Vec<Fold>, text: &str, parsed: &mut ParsedChunk) {
    folds.retain_mut(|fold| {
        let Some(end) = fold.end else { return true };
        if !end.size.is_closed {
            fold.hidden.end = text.len();
            return true;
        }
        // The next chunk takes a fold that it starts in for granted.
        let is_cut = (fold.hidden.start..fold.hidden.end).contains(&parsed.own_len);
        let is_empty = !fold.is_continued
            && !is_cut
            && text[fold.hidden.start..fold.hidden.end - 1].bytes().all(|byte| byte == b' ');
        // A bracket in the overlap belongs to the next chunk.
        if fold.hidden.end > parsed.own_len {
            fold.end = None;
        }
        let rest = text[fold.hidden.end..].trim_start_matches(' ');
        let rest = rest.strip_prefix(',').unwrap_or(rest).trim_start_matches(' ');
        fold.hidden.end = text.len() - rest.len();
        !is_empty
    });
    parsed.folds = folds;
}

impl Visitor for Folder<'_, '_, '_> {
    #[inline(always)]
    fn row(&mut self, at: usize, depth: usize) -> ControlFlow<()> {
        if self.is_omitting() {
            return ControlFlow::Continue(());
        }
        self.rows.row(at, depth)
    }

    #[inline(always)]
    fn token(&mut self, token: Token, range: Range<usize>, is_spaced: bool) -> ControlFlow<()> {
        if token == Token::Close
            && let Some(end) = self.closing.take()
        {
            if self.is_omitting() && !self.rows.is_row_open() {
                self.rows.row(range.start, 0)?;
            }
            self.rows.token(token, range, is_spaced)?;
            self.end_fold(end);
            return ControlFlow::Continue(());
        }
        // Blanks are passed on for their line feeds.
        if self.is_omitting() && token != Token::Blank {
            return ControlFlow::Continue(());
        }
        self.rows.token(token, range, is_spaced)?;
        self.has_content |= token != Token::Blank;
        if token == Token::Open
            && let Some(container) = self.opening.take()
        {
            self.start_fold(container);
        }
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn value(&mut self, walker: &Walker, at: usize, first_byte: u8) {
        if self.current.is_none() && matches!(first_byte, b'[' | b'{') && walker.may_nest() {
            let start = self.source_map.offset(self.rows.piece_start() + at);
            let container =
                Container { start, level: walker.level(), is_object: first_byte == b'{' };
            self.opening = self.folds.is_folded(container).then_some(container);
        }
    }

    #[inline(always)]
    fn close(&mut self, _: &Walker, at: usize, container: Container, count: u64) {
        if self.current.as_ref().is_some_and(|fold| fold.container.level == container.level) {
            let offset = self.source_map.offset(self.rows.piece_start() + at) + 1;
            self.closing = Some(FoldEnd { offset, size: Size { count, is_closed: true } });
        }
    }

    fn error(&mut self, at: usize, cause: &'static str) {
        self.rows.error(at, cause);
    }
}
