//! The commands that change how a tab's document is parsed: pretty or source, and which of its
//! records and fields are shown, in what order.

use std::sync::Arc;

use super::tab::Tab;
use crate::document::{Document, Filter};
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
    add_conditions(tab, vec![condition])
}

pub fn add_conditions(tab: &mut Tab, conditions: Vec<Condition>) -> Result<(), String> {
    change_query(tab, |query| query.conditions.extend(conditions))
}

/// The tab's source as a document of records, in which `field` is counted.
pub fn parse_for_count(tab: &Tab, field: &str) -> Document {
    tab.parse_with(|parser| Arc::make_mut(&mut parser.options.query).counted = Some(field.into()))
}

/// The patterns and the conditions of a tab, to be carried over to another.
pub struct TypedFilters {
    patterns: Vec<String>,
    conditions: Vec<Condition>,
}

impl TypedFilters {
    pub fn new(tab: &Tab) -> TypedFilters {
        let pages = tab.pane().viewport().pages();
        TypedFilters {
            patterns: pages.filter().map(Filter::texts).unwrap_or_default(),
            conditions: pages.parser().options.query.conditions.clone(),
        }
    }

    /// A condition that does not suit the tab's document is set all the same, as `--where` would
    /// be. The status line then says what is wrong with it.
    pub fn apply(self, tab: &mut Tab) -> Result<(), String> {
        let own = TypedFilters::new(tab);
        if !own.conditions.iter().map(|c| &c.source).eq(self.conditions.iter().map(|c| &c.source)) {
            let document = tab.parse_with(|parser| {
                Arc::make_mut(&mut parser.options.query).conditions = self.conditions;
            });
            tab.show_parse(document);
        }
        if own.patterns != self.patterns {
            tab.pane_mut().set_filter(&self.patterns)?;
        }
        Ok(())
    }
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
