//! The choices that a [`Parser`](super::Parser) is set up with.

use std::sync::Arc;

use crate::format::model::folds::Folds;
use crate::format::record::merged_log::MergedLog;
use crate::format::record::query::RecordQuery;
use crate::format::record::role::LogKeys;
use crate::format::shared::man_styles::ManStyles;
use crate::text::{Palette, Tabs};

pub const DEFAULT_TAB_STOP: usize = 8;
pub const MAX_TAB_STOP: usize = 32;

/// What syntax highlighting is wanted for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Highlighting {
    Off,
    /// Any chunk, some time after the viewer shows it.
    Viewed,
    /// The start of a printed document, which is one chunk so that the grammar reads it in one go.
    Printed,
}

/// What the user has said about a table, in place of a guess.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct TableOptions {
    pub delimiter: Option<u8>,
    /// The source line of the header, from 1. With 0 there is no header.
    pub header_row: Option<usize>,
}

/// The user's and the output's choices for parsing, which are the same whatever the format.
#[derive(Clone, Debug)]
pub struct ParseOptions {
    pub highlighting: Highlighting,
    /// Whether to pretty-print (`Some(true)`) or to show the source (`Some(false)`). With `None`,
    /// prose is rendered and data is not. Detection goes by this and by the query.
    pub pretty: Option<bool>,
    /// Whether a person is reading. Only then is a table that has no name recognized unasked.
    pub is_on_screen: bool,
    /// Whether plain text is a file's content, in which no control character may hide anything.
    pub is_file_content: bool,
    pub man_styles: ManStyles,
    pub query: Arc<RecordQuery>,
    /// Whether the records that fail the conditions are parsed too, so that they can be context.
    pub keeps_all_records: bool,
    pub folds: Arc<Folds>,
    /// Whether only the rows are wanted, so that the text inside folds need not be written.
    pub omits_folded_text: bool,
    pub table: TableOptions,
    pub log_keys: Arc<LogKeys>,
    /// Set for each of the logs within a merged document.
    pub merged_log: Option<Arc<MergedLog>>,
    /// Whether chunks are parsed from the first on, so that no checkpoint is a guess.
    pub is_read_in_order: bool,
    /// How tabs expand, in the formats that do not fix that themselves.
    pub tabs: Tabs,
    /// Whether ASCII arrows and rules are shown as symbols.
    pub patterns: bool,
    /// The styles that the output can show. Markdown falls back on symbols for the others.
    pub palette: Palette,
    /// Whether code blocks stay unwrapped, so that a program can read them.
    pub keeps_code_whole: bool,
    /// Whether a list's rows must not depend on its later items, which may come after those rows
    /// have scrolled away. Numbers are then not aligned, and spacing follows the source.
    pub has_stable_lists: bool,
    /// The time that doky's date command shows.
    pub start_date: chrono::DateTime<chrono::Utc>,
}

impl Default for ParseOptions {
    fn default() -> ParseOptions {
        ParseOptions {
            highlighting: Highlighting::Viewed,
            pretty: None,
            is_on_screen: false,
            is_file_content: false,
            man_styles: ManStyles::default(),
            query: Arc::default(),
            keeps_all_records: false,
            folds: Arc::default(),
            omits_folded_text: false,
            table: TableOptions::default(),
            log_keys: Arc::default(),
            merged_log: None,
            is_read_in_order: false,
            tabs: Tabs::Stops(DEFAULT_TAB_STOP),
            patterns: false,
            palette: Palette::Full,
            keeps_code_whole: false,
            has_stable_lists: false,
            start_date: chrono::Utc::now(),
        }
    }
}

impl ParseOptions {
    pub fn is_pretty(&self) -> bool {
        self.pretty == Some(true)
    }
}
