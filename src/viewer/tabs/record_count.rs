//! The count of a tab's records that the status line shows, with the warnings about its query.

use crate::document::{Case, Counter, Detail, Filter, LiveCount, Totals, Version};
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

/// The count of one pane's records. It starts afresh when the pane shows others.
#[derive(Default)]
pub struct RecordCount {
    counting: Option<(ShownRecords, LiveCount)>,
    was_done: bool,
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

    fn totals(&self, pane: &Pane, case: Case) -> Option<Totals> {
        let (counted, count) = self.counting.as_ref()?;
        (*counted == ShownRecords::new(pane, case)).then(|| count.totals())
    }

    /// `1,204 records`, or `12 of 1,204 records` if some may be hidden.
    pub(super) fn note(&self, pane: &Pane, case: Case) -> Option<String> {
        let totals = self.totals(pane, case).filter(|totals| totals.records > 0)?;
        let pages = pane.viewport().pages();
        let more = if totals.is_partial() { "…" } else { "" };
        let all = counted(totals.records, "record");
        if pages.filter().is_none() && pages.parser().options.query.conditions.is_empty() {
            return Some(format!("{all}{more}"));
        }
        Some(format!("{} of {all}{more}", with_commas(totals.shown)))
    }

    pub(super) fn warning(&self, pane: &Pane, case: Case) -> Option<String> {
        self.totals(pane, case)?.warnings.into_iter().next()
    }
}
