//! The commands that change how a tab's document is parsed: pretty or source, and which of its
//! records and fields are shown, in what order.

use std::sync::Arc;

use super::tab::Tab;
use crate::format::{Condition, RecordQuery, Table};
use crate::pattern::Case;

/// Switches between the pretty view and the source, and returns what to tell the user.
pub fn toggle_pretty(tab: &mut Tab) -> &'static str {
    let before = &tab.pane().document().parser;
    let is_pretty = !before.is_pretty();
    let document = tab.parse_with(|parser| parser.options.pretty = Some(is_pretty));
    let shows_both = before.options.query.needs_records() || before.is_merged();
    if document.parser.format == before.format && !shows_both {
        return "This document has only its source to show";
    }
    tab.show_parse(document);
    if is_pretty { "Pretty" } else { "Source" }
}

/// Narrows the records by one more condition, or with none shows all.
pub fn add_condition(tab: &mut Tab, condition: &str, case: Case) -> Result<(), String> {
    if condition.trim().is_empty() {
        return change_query(tab, |query| query.conditions.clear());
    }
    let condition = condition.parse::<Condition>()?.with_case(case);
    change_query(tab, |query| query.conditions.push(condition))
}

/// Hides more fields, or with none shows all.
pub fn hide_fields(tab: &mut Tab, names: &str) -> Result<(), String> {
    let names = shlex::split(names).ok_or("A quote is not closed")?;
    if names.is_empty() {
        return change_query(tab, |query| query.hidden.clear());
    }
    if !tab.pane().document().parser.has_fields() {
        return Err("Only a pretty JSON log, CSV or TSV has fields to hide".into());
    }
    change_query(tab, |query| query.hidden.extend(names))
}

/// Sorts a table by a column, or with none restores the file's order.
pub fn sort_by(tab: &mut Tab, order: &str) -> Result<(), String> {
    let order = order.trim();
    if order.is_empty() {
        tab.set_order(None);
        return Ok(());
    }
    let document = tab.parse_with(|parser| parser.options.pretty = Some(true));
    Table::from_parser(&document.parser).ok_or("Only a table can be sorted")?.sort_order(order)?;
    tab.set_order(Some(order.into()));
    Ok(())
}

fn change_query(tab: &mut Tab, change: impl FnOnce(&mut RecordQuery)) -> Result<(), String> {
    let document = tab.parse_with(|parser| change(Arc::make_mut(&mut parser.options.query)));
    // What was wrong before is no reason to refuse this.
    let old_error = tab.pane().document().parser.validate().err();
    if let Some(error) = document.parser.validate().err()
        && old_error.as_ref() != Some(&error)
    {
        return Err(error);
    }
    tab.show_parse(document);
    Ok(())
}
