//! The count of a tab's records that the status line shows, with the warnings about its query.

use crate::document::{Case, Counter, Detail, Filter, LiveCount, Page, RowPos, Totals, Version};
use crate::text::counts::{counted, with_commas};
use crate::viewer::TickRate;
use crate::viewer::pane::Pane;

/// All that decides which records a pane shows. A count holds for as long as this is the same.
#[derive(PartialEq)]
pub struct ShownRecords {
    version: Version,
    patterns: Vec<String>,
    case: Case,
}

impl ShownRecords {
    pub fn new(pane: &Pane, case: Case) -> ShownRecords {
        let patterns = pane.viewport().pages().filter().map(Filter::texts).unwrap_or_default();
        ShownRecords { version: pane.document().version, patterns, case }
    }
}

/// The records or lines on screen, numbered from 1 among all of the document's. A number is `None`
/// until it is known, and 0 if none is on screen.
pub struct Span {
    pub first: Option<u64>,
    pub last: Option<u64>,
    pub total: Option<u64>,
}

/// The count of one pane's records. It starts afresh when the pane shows others.
#[derive(Default)]
pub struct RecordCount {
    counting: Option<(ShownRecords, LiveCount)>,
    was_done: bool,
    /// Where records start in the chunks of the first and the last row, by offset and digest.
    starts: Vec<((u64, u64), Vec<u64>)>,
}

impl RecordCount {
    /// Counts on, unless the pane has more urgent work for the cores.
    pub(super) fn tick(&mut self, pane: &mut Pane, case: Case, pane_rate: TickRate) -> TickRate {
        let shown = ShownRecords::new(pane, case);
        self.counting.take_if(|(counted, _)| *counted != shown);
        let pages = pane.viewport_mut().pages_mut();
        if self.counting.is_none()
            && pages.parser().has_records()
            && pages.parser().validate().is_ok()
            && let Ok(counter) = Counter::new(pages.parser(), pages.filter(), Detail::Counts)
        {
            self.counting = Some((shown, LiveCount::new(pages.document.clone(), counter, 0)));
            self.was_done = false;
            self.starts.clear();
        }
        let Some((_, count)) = &mut self.counting else { return TickRate::Idle };
        let was_done = self.was_done && count.is_done();
        let has_rows = pages.is_counted();
        // A stream that keeps arriving keeps the pane busy for good.
        if pane_rate == TickRate::Idle || has_rows && pane.is_streaming() {
            count.resume();
        } else if pane_rate == TickRate::Awaited {
            count.pause();
        } else {
            count.resume_if_quick();
        }
        self.was_done = count.is_done();
        if was_done { TickRate::Idle } else { TickRate::Changing }
    }

    fn current(&self, pane: &Pane, case: Case) -> Option<&LiveCount> {
        let (counted, count) = self.counting.as_ref()?;
        (*counted == ShownRecords::new(pane, case)).then_some(count)
    }

    fn totals(&self, pane: &Pane, case: Case) -> Option<Totals> {
        self.current(pane, case).map(LiveCount::totals)
    }

    /// `None` if the document has no records.
    pub(super) fn span(&mut self, pane: &mut Pane, case: Case) -> Option<Span> {
        let totals = self.totals(pane, case).filter(|totals| !totals.is_partial());
        let total = totals.map(|totals| totals.records);
        let parser = pane.viewport().pages().parser();
        if total == Some(0) || !parser.has_records() || parser.validate().is_err() {
            return None;
        }
        let mut rows = pane.viewport_mut().scrolling_rows();
        // The row after a final line feed would pass for the last record, which may be hidden.
        rows.retain(|(page, row)| !page.rows.is_blank(*row));
        if rows.is_empty() {
            return Some(Span { first: Some(0), last: Some(0), total });
        }
        let first = rows.first().and_then(|(page, row)| self.number(pane, case, page, *row));
        let last = rows.last().and_then(|(page, row)| self.number(pane, case, page, *row));
        // While a source grows, the screen may be ahead of the count.
        let total = total.map(|total| total.max(last.unwrap_or(0)));
        Some(Span { first, last, total })
    }

    /// The number of the record that `row` of `page` shows, once the count has reached that page.
    fn number(&mut self, pane: &mut Pane, case: Case, page: &Page, row: usize) -> Option<u64> {
        let chunk = page.chunk();
        let before =
            if chunk == 0 { 0 } else { self.current(pane, case)?.records_before(chunk)? };
        let pages = pane.viewport_mut().pages_mut();
        let key = (chunk, page.cached.digest);
        let index = self.starts.iter().position(|(known, _)| *known == key);
        let starts = match index {
            Some(index) => self.starts.remove(index).1,
            None => pages.record_starts(chunk),
        };
        let offset = pages.offset_of_row(RowPos { chunk, row });
        let number = before + starts.partition_point(|&start| start <= offset) as u64;
        self.starts.insert(0, (key, starts));
        self.starts.truncate(2);
        // Text above the first record counts as part of it.
        Some(number.max(1))
    }

    /// `1,204 records`, or `12 of 1,204 records` if some may be hidden. With `has_span`, the
    /// status line gives the total elsewhere, so the former is left out.
    pub(super) fn note(&self, pane: &Pane, case: Case, has_span: bool) -> Option<String> {
        let totals = self.totals(pane, case).filter(|totals| totals.records > 0)?;
        let pages = pane.viewport().pages();
        let more = if totals.is_partial() { "…" } else { "" };
        let all = counted(totals.records, "record");
        if pages.filter().is_none() && pages.parser().options.query.conditions.is_empty() {
            return (!has_span).then(|| format!("{all}{more}"));
        }
        Some(format!("{} of {all}{more}", with_commas(totals.shown)))
    }

    pub(super) fn warning(&self, pane: &Pane, case: Case) -> Option<String> {
        self.totals(pane, case)?.warnings.into_iter().next()
    }
}
