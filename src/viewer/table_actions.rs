//! What keys do in a table: wrapping, and the page that lists the columns with one record's values.
//!
//! That page is itself a table, so it can be searched, and its cursor picks a column.

use super::input::action::Action;
use super::pane::Pane;
use super::tabs::tab::{Refresh, Tab, TableRole};
use super::{Message, Viewer};
use crate::document::{Direction, RowPos};
use crate::format::{FormatId, MAX_LINE_BYTES, Parser, Table, TableOptions};
use crate::layout::Wrap;
use crate::open::Origin;

/// The source of the record on `row`.
fn record_source(pane: &mut Pane, row: RowPos) -> Result<String, String> {
    let pages = pane.viewport_mut().pages_mut();
    let source = pages.record_source(row)?;
    let page = pages.page(row.chunk);
    let parsed = &page.cached.parsed;
    // A record that is cut into several chunks has no cells, and this would be only a piece of it.
    let is_cut =
        parsed.starts_mid_line || parsed.own_len < parsed.text.len() && parsed.cell_ends.is_empty();
    if is_cut && page.rows.info(row.row).is_some_and(|info| info.line == 0) {
        return Err(format!(
            "This record is longer than the limit of {} KiB",
            MAX_LINE_BYTES >> 10
        ));
    }
    Ok(source)
}

fn record_values(pane: &mut Pane, row: RowPos) -> Result<Vec<String>, String> {
    let source = record_source(pane, row)?;
    let table = Table::from_parser(&pane.document().parser);
    Ok(table.map(|table| table.values(&source)).unwrap_or_default())
}

/// CSV with a row for each column: its number, its name and its value.
fn column_list(table: Table, values: &[String]) -> String {
    let quoted = |texts: &[String], column: usize| {
        texts.get(column).map_or(String::new(), |text| format!("\"{}\"", text.replace('"', "\"\"")))
    };
    let value_count = values.iter().rposition(|value| !value.is_empty()).map_or(0, |last| last + 1);
    let mut list = String::from("#,column,value\n");
    for column in 0..table.column_count().max(value_count) {
        list += &format!(
            "#{},{},{}\n",
            column + 1,
            quoted(table.names(), column),
            quoted(values, column)
        );
    }
    list
}

/// The column that a row of [`column_list`] is about, and its value.
fn listed_column(pane: &mut Pane, row: RowPos) -> Result<(usize, String), String> {
    let mut cells = record_values(pane, row)?;
    let number =
        cells.first().and_then(|number| number.trim_start_matches('#').parse::<usize>().ok());
    let column = number.and_then(|number| number.checked_sub(1)).ok_or("No column here")?;
    Ok((column, cells.pop().unwrap_or_default()))
}

impl Viewer {
    /// Carries out an action that has its own meaning in a table, and says whether it was one.
    pub(super) fn act_in_table(&mut self, action: Action) -> Result<bool, String> {
        if !self.tabs.pane().is_table() {
            return Ok(false);
        }
        match (action, self.tabs.tab().table_role()) {
            (Action::NextWrap | Action::Chop, _) => {
                let wrap =
                    if self.tabs.pane().viewport().is_wrapped() { Wrap::None } else { Wrap::Word };
                self.tabs.tab_mut().set_table_wrap(wrap);
                self.status.show(Message::Note(format!("Wrap: {}", wrap.name())));
            }
            (Action::Outline, TableRole::Data) => {
                let pane = self.tabs.pane();
                let column = pane.columns().scrolled_to(&pane.document().parser);
                self.open_column_list(TableRole::Columns, column)?;
            }
            (Action::Outline, _) => self.tabs.close_overlay(),
            (Action::Heading(direction), TableRole::Record) => self.show_next_record(direction)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Enter on a row: it shows a record, or goes to a listed column.
    pub(super) fn activate_table_row(&mut self, row: RowPos) -> Result<(), String> {
        if self.tabs.tab().table_role() == TableRole::Data {
            return self.open_column_list(TableRole::Record, 0);
        }
        let (column, _) = listed_column(self.tabs.pane_mut(), row)?;
        self.tabs.close_overlay();
        self.tabs.pane_mut().go_to_column(column)
    }

    /// What `:copy` takes from a row: a record's source, or a listed value.
    pub(super) fn table_row_text(&mut self, row: RowPos) -> Result<String, String> {
        if self.tabs.tab().table_role() == TableRole::Data {
            return record_source(self.tabs.pane_mut(), row);
        }
        Ok(listed_column(self.tabs.pane_mut(), row)?.1)
    }

    /// Opens the page of the record under the cursor, with its own cursor on `column`.
    fn open_column_list(&mut self, role: TableRole, column: usize) -> Result<(), String> {
        let pane = self.tabs.pane_mut();
        let values = match pane.cursor_row().map(|row| record_values(pane, row)) {
            Some(Ok(values)) => values,
            Some(Err(error)) if role == TableRole::Record => return Err(error),
            _ => Vec::new(),
        };
        let title = match pane.current_line() {
            _ if role == TableRole::Columns => "Columns".into(),
            Some(line) => format!("Record on line {}", line + 1),
            None => "Record".into(),
        };
        let Some(table) = Table::from_parser(&pane.document().parser) else { return Ok(()) };
        let format: FormatId = "csv".parse()?;
        let parser = Parser::new(format).with_options(|options| {
            options.table = TableOptions { delimiter: Some(b','), header_row: Some(1) };
        });
        let origin = Origin::from_text(title, &column_list(table, &values), format, parser);
        let mut tab = Tab::new(origin, Refresh::default(), None);
        tab.set_table_role(role);
        tab.set_table_wrap(if role == TableRole::Record { Wrap::Word } else { Wrap::None });
        self.tabs.open_overlay(tab);
        self.tabs.pane_mut().align_columns_left();
        self.tabs.pane_mut().move_cursor(Direction::Forward, column);
        Ok(())
    }

    fn show_next_record(&mut self, direction: Direction) -> Result<(), String> {
        let pane = self.tabs.pane_mut();
        let listed = pane.cursor_row().and_then(|row| listed_column(pane, row).ok());
        self.tabs.close_overlay();
        self.tabs.pane_mut().move_cursor(direction, 1);
        self.open_column_list(TableRole::Record, listed.map_or(0, |(column, _)| column))
    }
}
