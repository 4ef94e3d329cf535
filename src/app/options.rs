//! The choices that flags and API options both make. `settings` is the table that sets them.

use std::path::PathBuf;

use encoding_rs::Encoding;

use crate::document::{Case, Filter, Printer};
use crate::format::{
    Condition, DEFAULT_TAB_STOP, Folds, FormatHint, FormatId, LogKeys, ManStyles, ParseOptions,
    Parser, RecordQuery, TableOptions,
};
use crate::layout::{Layout, Wrap};
use crate::open::Origin;
use crate::source::Input;
use crate::terminal::stdout_size;
use crate::text::theme::{ThemeName, ThemeSettings};
use crate::text::{Palette, Tabs};
use crate::viewer::{Keymap, MAX_FRAME_WIDTH, PagerOptions, Refresh, Size, Start, ViewOptions};

/// For Markdown and tables printed where there is no terminal to measure.
const DEFAULT_WIDTH: usize = 80;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ColorChoice {
    #[default]
    Auto,
    Always,
    Never,
}

impl ColorChoice {
    pub const ALL: [ColorChoice; 3] = [ColorChoice::Auto, ColorChoice::Always, ColorChoice::Never];

    pub fn name(self) -> &'static str {
        match self {
            ColorChoice::Auto => "auto",
            ColorChoice::Always => "always",
            ColorChoice::Never => "never",
        }
    }

    /// As in Node itself, `FORCE_COLOR` outranks `NO_COLOR`, and turns colour off if it is 0.
    pub fn is_on(self, is_terminal: bool) -> bool {
        let variable = |name| std::env::var_os(name);
        match (self, variable("FORCE_COLOR")) {
            (ColorChoice::Auto, Some(forced)) => forced != "0" && forced != "false",
            (ColorChoice::Auto, None) => {
                is_terminal
                    && variable("NO_COLOR").is_none_or(|value| value.is_empty())
                    && variable("TERM").is_none_or(|name| name != "dumb")
            }
            (choice, _) => choice == ColorChoice::Always,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub format: Option<FormatId>,
    pub pretty: Option<bool>,
    pub conditions: Vec<Condition>,
    pub hidden: Vec<String>,
    pub counted: Option<String>,
    pub sort: Option<String>,
    pub depth: Option<usize>,
    pub table: TableOptions,
    pub log_keys: LogKeys,
    pub encoding: Option<&'static Encoding>,
    pub tabs: Option<usize>,
    pub wrap: Option<Wrap>,
    pub width: Option<usize>,
    pub color: ColorChoice,
    pub theme: Option<ThemeName>,
    pub patterns: bool,
    pub line_numbers: bool,
    pub frame: Option<bool>,
    pub is_centered: bool,
    pub keys: Keymap,
    /// Whether several logs are shown as one, in order of time.
    pub merge: bool,
    pub follow: bool,
    pub watch: bool,
    pub print: bool,
    pub quit_if_one_screen: bool,
    /// Whether input is printed if it fits one screen and ends at once.
    pub prints_short_input: bool,
    /// Whether records that are printed in place of the viewer get a note that they were rendered.
    pub notes_rendering: bool,
    /// Whether plain text is a file's content, and not what a program draws on a terminal.
    pub is_file_content: bool,
    pub man_styles: ManStyles,
    pub pager: PagerOptions,
    pub keep_screen: bool,
    pub mouse: bool,
    pub ignore_case: bool,
    pub pin: Option<usize>,
    pub filters: Vec<String>,
    pub context: usize,
    pub start: Option<Start>,
    /// Whether `start` holds for the other files too.
    pub starts_every_file: bool,
    /// The folder that the links in a string start from.
    pub base: Option<PathBuf>,
    /// Whether printed text is left for the terminal to wrap, as a pager that quits does.
    pub leaves_wrapping: bool,
    /// What only the command allows: reaching the reader's files, and keeping searches in one.
    pub may_touch_files: bool,
    /// What takes the warnings that cannot wait until a stream has been printed.
    pub warn: Option<fn(&str)>,
    pub history: Option<PathBuf>,
    /// Whether links that leave the document are refused.
    pub is_confined: bool,
}

impl Options {
    pub fn parser(&self) -> Parser {
        let conditions = self.conditions.iter().map(|c| c.clone().with_case(self.case())).collect();
        let options = ParseOptions {
            tabs: Tabs::Stops(self.tabs.unwrap_or(DEFAULT_TAB_STOP)),
            patterns: self.patterns,
            palette: self.viewer_palette(),
            // The source would show what is to be hidden.
            pretty: self.pretty.or((!self.hidden.is_empty()).then_some(true)),
            is_file_content: self.is_file_content,
            man_styles: self.man_styles,
            table: self.table,
            log_keys: self.log_keys.clone().into(),
            folds: Folds::from_depth(self.depth).into(),
            query: RecordQuery {
                conditions,
                hidden: self.hidden.clone(),
                counted: self.counted.clone(),
                sort: self.sort.clone(),
            }
            .into(),
            ..ParseOptions::default()
        };
        Parser { options, ..Parser::new(FormatId::DOKY) }
    }

    pub(super) fn viewer_palette(&self) -> Palette {
        if self.color.is_on(true) { Palette::Full } else { Palette::Attributes }
    }

    /// The theme on a terminal. `DOKU_THEME` gives the default, and never reaches a pipe.
    fn terminal_theme(&self) -> ThemeName {
        let from_variable = || std::env::var("DOKU_THEME").ok()?.parse().ok();
        self.theme.or_else(from_variable).unwrap_or_default()
    }

    pub(super) fn themes(&self) -> ThemeSettings {
        ThemeSettings::from_environment(self.terminal_theme())
    }

    pub fn origin_of_input(&self, input: Input) -> Origin {
        Origin::from_input(input, self.format, self.parser(), self.encoding)
    }

    /// The documents of `origins` merged into one, for this process's standard output.
    pub fn origin_of_logs(&self, origins: Vec<Origin>) -> Origin {
        let is_live = self.follow || !self.print && stdout_size().is_some();
        Origin::from_logs(origins, self.parser(), is_live)
    }

    pub fn origin_of_text(&self, title: String, text: &str) -> Origin {
        let format = self.format.unwrap_or(FormatId::DOKY);
        Origin { base: self.base.clone(), ..Origin::from_text(title, text, format, self.parser()) }
    }

    fn case(&self) -> Case {
        if self.ignore_case && self.pager.ignores_capitals {
            return Case::Ignored;
        }
        self.keys.case(self.ignore_case)
    }

    /// Takes one character, or `\t` or `tab`, which are easier to type than a tab.
    pub fn set_delimiter(&mut self, text: &str) -> Result<(), String> {
        self.table.delimiter = Some(match text.as_bytes() {
            b"\\t" | b"tab" => b'\t',
            &[sign] if !b"\"\r\n".contains(&sign) => sign,
            _ => {
                let wanted = "tab, or one ASCII character other than a quote or a line end";
                return Err(format!("delimiter must be {wanted}, not {text:?}"));
            }
        });
        Ok(())
    }

    /// An empty pattern clears those before it, as in the viewer.
    pub fn add_filter(&mut self, pattern: &str) -> Result<(), String> {
        match pattern {
            "" => self.filters.clear(),
            _ => self.filters.push(pattern.into()),
        }
        // Ignoring case makes the largest pattern.
        Filter::parse(&self.filters, Case::Ignored).map(drop)
    }

    pub(super) fn look(&self) -> ViewOptions {
        ViewOptions {
            wrap: self.wrap.unwrap_or_default(),
            table_wrap: self.wrap,
            is_wrap_chosen: self.wrap.is_some(),
            pager: self.pager,
            patterns: self.patterns,
            line_numbers: self.line_numbers,
            frame: self.frame,
            pin: self.pin,
            context: self.context,
            case: self.case(),
            max_width: self.width,
            has_quiet_look: self.terminal_theme() != ThemeName::Classic,
            is_frame_centered: self.is_centered,
            ..ViewOptions::default()
        }
    }

    /// The cells that a row has for text, on a terminal of `size` or on none.
    pub fn text_width(&self, size: Option<Size>) -> usize {
        size.map_or(self.width.unwrap_or(DEFAULT_WIDTH), |size| {
            self.look().geometry(size).text_width
        })
    }

    pub(super) fn refresh(&self) -> Refresh {
        Refresh { follows: self.follow, watches: self.watch }
    }

    /// `columns` is the width of the terminal printed to, if there is one. With no width from
    /// anywhere, lines stay whole, as `grep` and the like expect of them.
    pub(super) fn printer(
        &self,
        (hint, format): (&FormatHint, FormatId),
        columns: Option<usize>,
        has_color: bool,
    ) -> Printer {
        let width = match (self.width, columns) {
            (Some(width), Some(columns)) => Some(width.min(columns)),
            (None, Some(columns)) if format.info().is_reflowed => {
                Some(columns.min(MAX_FRAME_WIDTH))
            }
            (width, columns) => width.or(columns),
        };
        let is_left = self.leaves_wrapping && self.width.is_none() && format != FormatId::DOKY;
        let is_wrapped = width.is_some() && !is_left || format.info().is_reflowed;
        let wrap = self.wrap.unwrap_or(if is_wrapped { Wrap::Word } else { Wrap::None });
        let layout = Layout { width: width.unwrap_or(DEFAULT_WIDTH), wrap };
        let mut printer = Printer::new(layout, has_color, self.line_numbers);
        printer.keeps_tabs =
            width.is_none() && wrap == Wrap::None && self.tabs.is_none() && !self.line_numbers;
        printer.keeps_code_whole = width.is_none() && self.wrap.is_none();
        // A pipe gets no colours on the strength of a guess.
        printer.is_highlighted &= columns.is_some() || !hint.is_guess(format);
        if has_color {
            let named = ThemeSettings::from_environment(self.theme.unwrap_or_default());
            printer.theme =
                if columns.is_some() { self.themes().theme(None) } else { named.theme_for_pipe() };
        }
        let filter = Filter::parse(&self.filters, self.case()).ok().flatten();
        let is_by_record = format.has_records() && !self.conditions.is_empty();
        printer.filter = Filter::for_document(filter, is_by_record, self.context, self.pin);
        printer.charts_counts = self.pretty.unwrap_or(columns.is_some());
        printer
    }
}
