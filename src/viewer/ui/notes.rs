//! The status line's notes. Unlike a message, a note stays for as long as it is true.

use super::Scene;
use crate::document::{Finding, MergeMap, Pages};
use crate::format::Target;
use crate::text::counts::counted;
use crate::text::visible::one_line;
use crate::text::{Style, StyledText};
use crate::viewer::number_or_ellipsis;
use crate::viewer::pane::{Pane, Viewport};
use crate::viewer::tabs::Tabs;

/// The notes for a screen that shows `shown` rows of text, the most important first. Only the
/// header has styles.
pub(super) fn all(scene: &mut Scene, has_frame: bool, shown: usize) -> Vec<StyledText> {
    if scene.is_opening_link {
        return vec![plain("Opening… Esc stops")];
    }
    let tabs = &mut *scene.tabs;
    let sort_note = tabs.tab().sort_note();
    let pane = tabs.pane_mut();
    if let Some(target) = pane.selected() {
        return vec![plain(&selection(target))];
    }
    let mut notes = Vec::from_iter(sort_note);
    if scene.is_saving {
        notes.push("Writing…".into());
    }
    notes.extend(pane.activity().map(String::from));
    notes.extend(pane.match_count());
    notes.extend(filter(pane.viewport_mut(), shown));
    notes.extend(data(pane));
    if !tabs.has_overlay() {
        notes.extend(tabs.tab().record_note(tabs.options().case, tabs.geometry().is_quiet));
    }
    let mut notes: Vec<_> = notes.iter().map(|note| plain(note)).collect();
    if !has_frame {
        notes.push(tabs.tab().header().styled().clone());
    }
    notes.extend(after_header(tabs).iter().map(|note| plain(note)));
    notes
}

fn plain(note: &str) -> StyledText {
    StyledText::new(&one_line(note), Style::PLAIN)
}

fn after_header(tabs: &mut Tabs) -> Vec<String> {
    let (headings, viewport) = tabs.pane_mut().headings();
    let mut notes = Vec::from_iter(headings.section_title(viewport));
    if tabs.file_count() > 1 && !tabs.has_overlay() {
        notes.push(format!("file {} of {}", tabs.current_file() + 1, tabs.file_count()));
    }
    notes.extend(tabs.pane().document().source.encoding().note().map(String::from));
    let document = tabs.pane().document();
    notes.extend(MergeMap::warnings_for(&document.source, &document.parser.options.query));
    notes.extend(tabs.tab().warning().map(String::from));
    notes
}

/// What Enter would do with the cursor's selection.
fn selection(target: Target) -> String {
    match target {
        Target::Link(address) | Target::Image(address) => address,
        Target::Code(code) => {
            format!("Enter copies {}", counted(code.lines().count() as u64, "line"))
        }
    }
}

/// ` (no lines)`, or ` (no lines yet)` while more may be found.
fn none_found(pages: &mut Pages, unit: &str) -> String {
    let is_final = pages.is_counted() && pages.status().state.has_ended();
    format!(" (no {unit}{})", if is_final { "" } else { " yet" })
}

/// The filter, and whether it leaves no lines.
fn filter(viewport: &mut Viewport, shown: usize) -> Option<String> {
    let filter = viewport.pages().filter()?;
    if filter.is_by_record() {
        return None;
    }
    let mut note = format!("&{}", filter.texts().join(" &"));
    if filter.context > 0 {
        note += &format!(" ±{}", filter.context);
    }
    if shown <= viewport.pinned().len() {
        note += &none_found(viewport.pages_mut(), "lines");
    }
    Some(note)
}

/// Whether any row on screen has text and is not the header.
fn shows_record(viewport: &mut Viewport) -> bool {
    let header_end = viewport.pages().parser().pinned_lines().end as u64;
    viewport.scrolling_rows().iter().any(|(page, row)| {
        let line = page.rows.info(*row).and_then(|info| page.cached.source_line(info.line));
        !page.rows.is_blank(*row) && line.is_none_or(|line| line >= header_end)
    })
}

/// For JSON, logs and tables: the conditions, the hidden fields, the path of the current row, the
/// first syntax error on screen, and the columns in view.
fn data(pane: &mut Pane) -> Vec<String> {
    let mut notes = Vec::new();
    let path = pane.path();
    let viewport = pane.viewport_mut();
    let query = viewport.pages().parser().options.query.clone();
    if let Some(error) = viewport.pages().parser().validate().err() {
        notes.push(error);
    } else if !query.conditions.is_empty() {
        let conditions: Vec<&str> = query.conditions.iter().map(|c| &*c.source).collect();
        let mut note = format!("where {}", conditions.join(", "));
        if let Some(filter) = viewport.pages().filter().filter(|filter| filter.is_by_record()) {
            note += &format!(" ±{}", filter.context);
        }
        if !shows_record(viewport) {
            note += &none_found(viewport.pages_mut(), "records");
        }
        notes.push(note);
    }
    if !query.hidden.is_empty() {
        notes.push(format!("hiding {}", query.hidden.join(", ")));
    }
    let rows = viewport.scrolling_rows();
    notes.extend(path);
    // The end of a stream may only be unfinished.
    let has_ended = viewport.pages().status().state.has_ended();
    let mut whole = rows.iter().filter(|(page, _)| has_ended || !page.cached.is_last());
    if let Some(error) = whole.find_map(|(page, _)| Finding::from_data(&page.cached.parsed)) {
        let error = error.in_input(&viewport.pages().document.source);
        notes.push(format!("{}:{}: {}", error.line, error.column, error.message));
    }
    notes.extend(pane.columns().note(pane.viewport().width()));
    notes
}

/// How many lines have arrived, once they are counted.
pub(super) fn line_count(pages: &mut Pages) -> Option<u64> {
    let last = pages.status().arrived.checked_sub(1);
    let is_unended = last.is_some_and(|last| pages.document.source.excerpt(last, 1) != b"\n");
    pages.is_counted().then(|| pages.known_line() + u64::from(is_unended))
}

/// The answer to `=`: the file's name, the current line and the size. Among merged logs it is
/// about the current record's own file.
pub fn file_info(tabs: &mut Tabs) -> String {
    let pane = tabs.pane_mut();
    let offset = pane.current_offset();
    if let Some(place) = pane.document().log_place(offset) {
        let line = number_or_ellipsis(place.line.map(|line| line + 1));
        let rotated = if place.name.has_moved() { " · before it was rotated" } else { "" };
        return format!("{} · line {line}{rotated}", place.name.title);
    }
    let source = pane.document().source.status();
    let count = line_count(pane.viewport_mut().pages_mut());
    let line = pane.current_line().map(|line| (line + 1).min(count.unwrap_or(u64::MAX)));
    format!(
        "{} · line {} of {} · {}{}",
        tabs.tab().origin.title,
        number_or_ellipsis(line),
        number_or_ellipsis(count),
        counted(source.arrived, "byte"),
        if source.state.has_ended() { "" } else { " so far" }
    )
}
