//! What a pane does for data: another reading at the same place, and what the status row says.

use super::table::Table;
use super::{Goal, Pane};
use crate::document::{Document, Finding};
use crate::layout::Part;

impl Pane {
    /// Shows another reading of the same source, with the same text on top.
    pub fn reread(&mut self, document: Document) {
        self.goal.take_if(|goal| matches!(goal, Goal::SourcePos { .. }));
        if document.parser.options.query.hidden != self.pages.parser().options.query.hidden {
            self.table = Table::default();
        }
        self.place = self.pages.source_pos_in(self.place, self.top, &document);
        self.replace(document);
    }

    pub(super) fn is_selecting(&self) -> bool {
        !self.pages.parser().options.query.conditions.is_empty()
    }

    pub fn data_note(&mut self) -> Option<String> {
        let parser = self.pages.parser();
        let (selection, objection) = (parser.options.query.clone(), parser.validate().err());
        let conditions: Vec<&str> = selection.conditions.iter().map(|c| &*c.source).collect();
        let is_counted = self.pages.is_counted();
        let rows = self.visible_rows();
        let header_end = self.pages.parser().pinned_lines().end as u64;
        let has_none = rows.iter().all(|(page, row)| {
            let line = page.rows.info(*row).and_then(|row| page.cached.source_line(row.line));
            page.rows
                .parts(*row)
                .iter()
                .all(|part| matches!(part, Part::Text(text) if text.is_empty()))
                || line.is_some_and(|line| line < header_end)
        });
        let has_ended = self.pages.status().state.has_ended();
        let remark = match (has_none, is_counted && has_ended) {
            (true, true) => " (no records)",
            (true, false) => " (no records yet)",
            (false, _) => "",
        };
        // The end of a stream may only be unfinished.
        let mut pages =
            rows.iter().map(|(page, _)| &page.cached).filter(|p| has_ended || !p.is_last());
        let fault = pages.find_map(|parsed| Finding::from_data(&parsed.parsed));
        let notes = [
            objection.or_else(|| {
                self.is_selecting().then(|| format!("where {}{remark}", conditions.join(", ")))
            }),
            (!selection.hidden.is_empty())
                .then(|| format!("hiding {}", selection.hidden.join(", "))),
            self.pages.path_at(self.top).filter(|_| !rows.is_empty()),
            fault.map(|fault| format!("{}:{}: {}", fault.line, fault.column, fault.message)),
            self.columns_note(),
        ];
        notes.into_iter().flatten().reduce(|before, note| format!("{before} · {note}"))
    }
}
