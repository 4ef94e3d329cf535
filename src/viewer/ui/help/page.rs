//! The help page's layout: groups of keys beside their descriptions, in one column or two.

use crate::format::help::Span;
use crate::layout::{Wrap, first_row};
use crate::text::cells;

const INDENT: usize = 2;
const GAP: usize = 2;
/// With less room than this beside the keys, a description goes under them.
const MIN_DESCRIPTION_WIDTH: usize = 14;
/// The width of the key column. Longer lists of keys go on in the next row.
const MAX_KEYS_WIDTH: usize = 26;

/// A heading, and under it keys with what they do.
pub struct Group {
    pub title: &'static str,
    pub entries: Vec<(String, String)>,
}

/// One row of the page, and the cells that it takes.
#[derive(Default)]
struct Row {
    source: String,
    width: usize,
}

impl Row {
    /// Adds `text` at `column`.
    fn with(mut self, column: usize, span: Span, text: &str) -> Row {
        if !text.is_empty() {
            self.pad_to(column);
            self.source += &span.mark(text);
            self.width += cells::width(text);
        }
        self
    }

    fn pad_to(&mut self, column: usize) {
        if column > self.width {
            self.source += &Span::Text.mark(&" ".repeat(column - self.width));
            self.width = column;
        }
    }
}

fn wrap(mut text: &str, width: usize) -> Vec<&str> {
    let mut rows = Vec::new();
    while !text.is_empty() {
        let (end, next) = first_row(text, width.max(2), Wrap::Word);
        rows.push(text[..end].trim_end());
        text = &text[next..];
    }
    rows
}

impl Group {
    fn keys_width(&self) -> usize {
        let widest = self.entries.iter().map(|(keys, _)| cells::width(keys)).max();
        widest.unwrap_or(0).min(MAX_KEYS_WIDTH)
    }

    /// The width at which no description wraps beside keys that take `keys_width`.
    fn width(&self, keys_width: usize) -> usize {
        let widest = self.entries.iter().map(|(_, text)| cells::width(text)).max();
        INDENT + keys_width + GAP + widest.unwrap_or(0)
    }

    fn rows(&self, keys_width: usize, width: usize) -> Vec<Row> {
        let mut rows = vec![Row::default().with(0, Span::Heading, self.title)];
        let keys_width = keys_width.min(width / 2);
        let column = INDENT + keys_width + GAP;
        for (keys, description) in &self.entries {
            if width < column + MIN_DESCRIPTION_WIDTH {
                for (indent, span, text) in
                    [(0, Span::Key, keys), (INDENT, Span::Text, description)]
                {
                    let lines = wrap(text, width.saturating_sub(indent));
                    rows.extend(
                        lines.into_iter().map(|line| Row::default().with(indent, span, line)),
                    );
                }
                continue;
            }
            let keys = wrap(keys, keys_width);
            let description = wrap(description, width - column);
            for index in 0..keys.len().max(description.len()) {
                let [keys, description] =
                    [&keys, &description].map(|rows| rows.get(index).copied().unwrap_or(""));
                rows.push(Row::default().with(INDENT, Span::Key, keys).with(
                    column,
                    Span::Text,
                    description,
                ));
            }
        }
        rows
    }
}

/// The source of the help page, for rows of one width.
pub struct Page {
    source: String,
    width: usize,
}

impl Page {
    pub fn new(width: usize) -> Page {
        Page { source: String::new(), width }
    }

    pub fn into_source(self) -> String {
        self.source
    }

    /// Adds `rows`, and an empty one after them.
    fn add_rows(&mut self, rows: impl IntoIterator<Item = Row>) {
        for row in rows {
            self.source += &row.source;
            self.source.push('\n');
        }
        self.source.push('\n');
    }

    pub fn add_note(&mut self, text: &str) {
        let lines = wrap(text, self.width);
        self.add_rows(lines.into_iter().map(|line| Row::default().with(0, Span::Note, line)));
    }

    /// Adds one line under a heading. It may have ANSI colours, and is left for the viewer to wrap.
    pub fn add_paragraph(&mut self, title: &str, text: &str) {
        let rows = [(Span::Heading, title), (Span::Text, text)];
        self.add_rows(rows.map(|(span, text)| Row::default().with(0, span, text)));
    }

    /// Adds groups one under another, with their descriptions in line.
    pub fn add_groups(&mut self, groups: &[Group]) {
        let keys_width = groups.iter().map(Group::keys_width).max().unwrap_or(0);
        for group in groups.iter().filter(|group| !group.entries.is_empty()) {
            self.add_rows(group.rows(keys_width, self.width));
        }
    }

    /// Adds groups in two columns, the first on the left, if there is room for that.
    pub fn add_columns(&mut self, groups: &[Group]) {
        let column = |side: usize| groups.iter().skip(side).step_by(2);
        let keys_widths = [0, 1].map(|side| column(side).map(Group::keys_width).max().unwrap_or(0));
        let widths = [0, 1].map(|side| {
            column(side).map(|group| group.width(keys_widths[side])).max().unwrap_or(0)
        });
        let Some(spare) = self.width.checked_sub(widths[0] + GAP + widths[1]) else {
            return self.add_groups(groups);
        };
        let right_start = widths[0] + GAP + spare.min(2 * GAP);
        for pair in groups.chunks(2) {
            let mut rows = pair[0].rows(keys_widths[0], self.width);
            let right = pair.get(1).map(|group| group.rows(keys_widths[1], self.width));
            for (index, right) in right.into_iter().flatten().enumerate() {
                if index == rows.len() {
                    rows.push(Row::default());
                }
                rows[index].pad_to(right_start);
                rows[index].source += &right.source;
            }
            self.add_rows(rows);
        }
    }
}
