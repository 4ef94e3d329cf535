//! The page of `:count`: a field's values to pick from, in place of the text. It keeps up with the
//! document under it.

use std::sync::Arc;

use crate::document::{Choice, Counter, Detail, Direction, Document, LiveCount, Report};
use crate::text::{Style, StyleSpan, StyledText, theme};
use crate::viewer::TickRate;
use crate::viewer::input::action::Action;
use crate::viewer::tabs::record_count::ShownRecords;
use crate::viewer::tabs::{Tabs, records};

/// The rows above a histogram's bars.
const HEADING_ROWS: usize = 3;
const MIN_BARS: usize = 10;
const MAX_BARS: usize = 60;

/// The open count of one field.
pub struct CountPage {
    field: String,
    shown: ShownRecords,
    /// The tab's source, parsed for counting. The tab itself may show it as plain text.
    document: Arc<Document>,
    count: Result<LiveCount, String>,
    /// The report on screen, which changes only in [`CountPage::tick`].
    report: Option<Arc<Report>>,
    warning: Option<String>,
    is_partial: bool,
    /// `None` until the user moves: the first row, whichever value that comes to be.
    selected: Option<usize>,
    first_shown: usize,
}

impl CountPage {
    pub fn new(tabs: &Tabs, field: &str) -> CountPage {
        let document = Arc::new(records::parse_for_count(tabs.tab(), field));
        let filter = tabs.pane().viewport().pages().filter();
        let max_bars = tabs.geometry().text_height.saturating_sub(HEADING_ROWS);
        let count = Counter::new(&document.parser, filter, Detail::Chart).map(|counter| {
            LiveCount::new(document.clone(), counter, max_bars.clamp(MIN_BARS, MAX_BARS))
        });
        CountPage {
            field: field.into(),
            shown: ShownRecords::new(tabs.pane(), tabs.options().case),
            warning: count.as_ref().err().cloned(),
            document,
            count,
            report: None,
            is_partial: true,
            selected: None,
            first_shown: 0,
        }
    }

    /// Why the field cannot be counted, or may not be the one that was meant.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }

    /// Whether there is only the warning to show, and no more text can change that.
    pub fn has_failed(&self) -> bool {
        let is_final = self.count.is_err() || !self.is_partial;
        let has_values = self.report.as_ref().is_some_and(|report| report.has_values());
        self.warning.is_some() && is_final && !has_values
    }

    /// Takes in what has been counted, and counts on.
    pub fn tick(&mut self, tabs: &Tabs) -> TickRate {
        if self.shown != ShownRecords::new(tabs.pane(), tabs.options().case)
            || self.document.is_outdated()
        {
            let fresh = CountPage::new(tabs, &self.field);
            *self = CountPage { report: self.report.take(), selected: self.selected, ..fresh };
        }
        let source = &self.document.source;
        source.want(source.status().arrived);
        let Ok(count) = &mut self.count else {
            self.report = None;
            return TickRate::Idle;
        };
        count.resume();
        let mut rate = if count.is_done() { TickRate::Idle } else { TickRate::Changing };
        let totals = count.totals();
        self.is_partial = totals.is_partial();
        self.warning = totals.warnings.into_iter().next();
        match totals.report {
            Some(Ok(report)) if !self.report.as_ref().is_some_and(|r| Arc::ptr_eq(r, &report)) => {
                let earlier = self.report.as_ref().zip(self.selected);
                self.selected = earlier.and_then(|(earlier, row)| report.find(earlier, row));
                self.report = Some(report);
                rate = TickRate::Changing;
            }
            Some(Err(error)) => {
                self.warning = Some(error);
                self.report = None;
                self.is_partial = false;
            }
            _ => {}
        }
        rate
    }

    fn selected(&self) -> Option<usize> {
        let report = self.report.as_ref()?;
        self.selected.or_else(|| (0..report.row_count()).find(|&row| report.is_selectable(row)))
    }

    /// What Enter does.
    pub fn choice(&self) -> Option<Choice> {
        self.report.as_ref()?.choice(self.selected()?)
    }

    /// Moves the selection as `action` says, and returns whether it is one that moves.
    pub fn move_by(&mut self, action: Action, height: usize) -> bool {
        let from = self.selected().unwrap_or(0);
        let wanted = match action {
            Action::Scroll(Direction::Forward, by) => from + by.rows(height),
            Action::Scroll(Direction::Backward, by) => from.saturating_sub(by.rows(height)),
            Action::Start => 0,
            Action::End => usize::MAX,
            _ => return false,
        };
        if let Some(report) = &self.report {
            let wanted = wanted.min(report.row_count().saturating_sub(1));
            let after = (wanted..report.row_count()).find(|&row| report.is_selectable(row));
            let before = (0..=wanted).rfind(|&row| report.is_selectable(row));
            self.selected = if wanted < from { before.or(after) } else { after.or(before) };
        }
        true
    }

    /// The summary, and under it the rows around the selected one.
    pub(super) fn paint(&mut self, width: usize, height: usize) -> Vec<StyledText> {
        let Some(report) = self.report.clone() else { return Vec::new() };
        let chart = report.chart(width);
        let mut rows = chart.summary();
        rows.truncate(height - 1);
        let room = height - rows.len();
        let selected = self.selected().unwrap_or(0);
        // The row above the selected one stays in view, since it may be its heading.
        let least = (selected + 1).saturating_sub(room);
        self.first_shown = self.first_shown.min(selected.saturating_sub(1)).max(least);
        let selected = rows.len() + selected - self.first_shown;
        rows.extend((self.first_shown..).map_while(|index| chart.row(index)).take(room));
        for (index, row) in rows.iter_mut().enumerate() {
            *row = row.window(0, width);
            row.push_repeated(" ", width.saturating_sub(row.width()), Style::PLAIN);
            if index == selected {
                // A bar in reverse video would show as a gap.
                let end = row.as_str().find(|c| ('█'..='▓').contains(&c));
                row.tint([StyleSpan { range: 0..end.unwrap_or(row.len()), style: theme::BAR }]);
            }
        }
        rows
    }

    /// What stands in place of the position.
    pub(super) fn status(&self) -> String {
        let more = if self.is_partial { "…" } else { "" };
        let Some((report, selected)) = self.report.as_ref().zip(self.selected()) else {
            return format!("Count{more}");
        };
        let (number, total) = report.position(selected);
        format!("Count {number}/{total}{more}")
    }

    /// Whether Enter narrows the records, rather than going to some.
    pub(super) fn narrows(&self) -> bool {
        matches!(self.choice(), Some(Choice::Narrow(_)))
    }
}
