//! The position that the status line shows on its right.

use super::notes;
use crate::viewer::number_or_ellipsis;
use crate::viewer::pane::{RowFigures, Viewport};
use crate::viewer::tabs::Tabs;
use crate::viewer::tabs::record_count::Span;
use crate::viewer::tabs::tab::TableRole;

/// How far the view has scrolled, once that is known.
fn percent(figures: &RowFigures) -> Option<u64> {
    let hidden = figures.total.saturating_sub(figures.shown + figures.pinned);
    let above = figures.first_row?.saturating_sub(figures.pinned);
    figures.is_counted.then(|| (100 * above).checked_div(hidden).unwrap_or(100).min(100))
}

/// The quiet look's position, `P% ↔ UNIT FIRST-LAST/ALL`. It counts records where there are any,
/// and otherwise source lines. Indented JSON may have one line for all of its rows, so there it
/// counts rows.
pub(super) fn quiet(tabs: &mut Tabs, shown: usize) -> String {
    let case = tabs.options().case;
    let records = tabs.tab_mut().record_span(case);
    let role = tabs.tab().table_role();
    let viewport = tabs.pane_mut().viewport_mut();
    let figures = viewport.row_figures(shown);
    let (unit, Span { first, last, total }) = match records {
        Some(records) if role == TableRole::Data => ("records", records),
        Some(records) => ("columns", records),
        None if viewport.pages().parser().has_paths() => ("rows", row_span(viewport, &figures)),
        None => ("lines", line_span(viewport)),
    };
    let range = if figures.shown == 0 || last == Some(0) {
        "0".into()
    } else {
        format!("{}-{}", number_or_ellipsis(first), number_or_ellipsis(last))
    };
    let more = if figures.has_ended || total.is_none() { "" } else { "…" };
    let percent = number_or_ellipsis(percent(&figures));
    format!("{percent}% ↔ {unit} {range}/{}{more}", number_or_ellipsis(total))
}

/// A span from indices. The empty row after a final line feed is past `total`, and does not count.
fn from_indices(first: Option<u64>, last: Option<u64>, total: Option<u64>) -> Span {
    let number = |index: u64| (index + 1).min(total.unwrap_or(u64::MAX));
    Span { first: first.map(number), last: last.map(number), total }
}

fn row_span(viewport: &mut Viewport, figures: &RowFigures) -> Span {
    let pages = viewport.pages_mut();
    let total = figures.is_counted.then(|| {
        let last_page = pages.last_chunk().map(|chunk| pages.page(chunk));
        let has_added_row = last_page.is_some_and(|page| page.cached.parsed.has_added_row);
        figures.total.saturating_sub(has_added_row.into())
    });
    let last = figures.first_row.map(|first| first + figures.shown.saturating_sub(1));
    from_indices(figures.first_row, last, total)
}

fn line_span(viewport: &mut Viewport) -> Span {
    let rows = viewport.scrolling_rows();
    let mut lines =
        rows.iter().map(|(page, row)| page.cached.source_line(page.rows.info(*row)?.line));
    let first = lines.clone().next().flatten();
    from_indices(first, lines.next_back().flatten(), notes::line_count(viewport.pages_mut()))
}

/// doku.js's position, `P% ↔ [FIRST-LAST]/MAX`, with `…` for what is not yet known.
pub(super) fn classic(figures: &RowFigures) -> String {
    let RowFigures { first_row, shown, total, is_counted, has_ended, .. } = *figures;
    let rows = match first_row {
        Some(first) => format!("{first}-{}", first + shown.saturating_sub(1)),
        None => "…".into(),
    };
    if !is_counted {
        return format!("…% ↔ [{rows}]/…");
    }
    let percent = number_or_ellipsis(percent(figures));
    let more = if has_ended { "" } else { "…" };
    format!("{percent}% ↔ [{rows}]/{}{more}", total.saturating_sub(1))
}
