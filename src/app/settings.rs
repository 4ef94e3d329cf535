//! The table of options. The command's flags, its help, man page and completions, and the API's
//! checks are all made from it.
//!
//! A new option is a field of [`Options`], a row here, and its line in `index.d.ts`.

use super::{ColorChoice, Options};
use crate::document::{MAX_CONTEXT, MAX_PINNED_LINES};
use crate::format::MAX_TAB_STOP;
use crate::format::json::MAX_DEPTH;
use crate::layout::Wrap;
use crate::source::encoding_named;
use crate::viewer::{Keymap, Start};

const MAX_WIDTH: u64 = 10_000;
const MAX_HEADER_ROW: u64 = 10_000;
const MAX_SAFE_INTEGER: u64 = (1 << 53) - 1;

// The headings in the help. They come in the order of their first rows.
const INPUT: &str = "Reading input";
const FILTERING: &str = "Searching and filtering";
const DISPLAY: &str = "Display";
const VIEWER: &str = "The viewer";

pub const SETTINGS: &[Setting] = &[
    text("format", "FORMAT", |o, name| name.parse().map(|format| o.format = Some(format)))
        .api(Scope::Render)
        .flag(INPUT, "Read the input as doky, text, markdown, json, jsonl, textlog, csv or tsv, or name a language for syntax highlighting [default: detected]"),
    text("where", "CONDITION", |o, text| {
        text.parse().map(|condition| o.conditions.push(condition))
    })
    .list()
    .api(Scope::Render)
    .flag(FILTERING, "Show only the log records or table rows that match, such as 'level>=warn'; can be repeated"),
    text("sort", "COLUMN", |o, order| {
        o.sort = (!order.trim().is_empty()).then(|| order.trim().into());
        Ok(())
    })
    .api(Scope::Render)
    .flag(FILTERING, "Sort a table by a column, such as amount or 'amount desc'"),
    text("delimiter", "CHAR", Options::set_delimiter)
        .api(Scope::Render)
        .flag(INPUT, "Split a table's rows at this character; for a tab, write tab [default: detected]"),
    number("headerRow", 0, MAX_HEADER_ROW, |o, line| o.table.header_row = Some(line as usize))
        .api(Scope::Render)
        .flag(INPUT, "Use line N as a table's header; 0 means there is none [default: detected]"),
    text("logKeys", "KEYS", |o, keys| keys.parse().map(|keys| o.log_keys = keys))
        .api(Scope::Render)
        .flag(INPUT, "Name the keys of a log's records, as in time=KEY,level=KEY,msg=KEY [default: detected]"),
    switch("merge", |o, is_on| o.merge = is_on)
        .api(Scope::File)
        .flag(INPUT, "Show several logs as one, in order of time"),
    text("hide", "FIELD", |o, name| field_name(name).map(|name| o.hidden.push(name)))
        .list()
        .api(Scope::Render)
        .flag(FILTERING, "Hide a JSON log's field or a table's column; implies --pretty; can be repeated"),
    switch("pretty", |o, is_on| o.pretty = Some(is_on))
        .api(Scope::Render)
        .flag(DISPLAY, "Pretty-print JSON logs, JSON and CSV even when writing to a pipe")
        .listed_negation("Show the source instead of rendering it"),
    number("depth", 0, MAX_DEPTH as u64, |o, level| o.depth = Some(level as usize))
        .api(Scope::Render)
        .flag(DISPLAY, "Fold JSON below level N; 1 lists the top-level keys"),
    text("count", "FIELD", |o, name| field_name(name).map(|name| o.counted = Some(name)))
        .api(Scope::Render)
        .flag(FILTERING, "Count the values of a field or column instead of showing the records"),
    text("encoding", "LABEL", |o, label| encoding_named(label).map(|e| o.encoding = Some(e)))
        .api(Scope::File)
        .flag(INPUT, "Read the input in this encoding, such as utf-16le, latin1 or shift_jis [default: detected]"),
    number("tabs", 1, MAX_TAB_STOP as u64, |o, cells| o.tabs = Some(cells as usize))
        .api(Scope::Render)
        .short('x')
        .flag(DISPLAY, "Set the tab width for plain text and source code [default: 8]"),
    switch("follow", |o, is_on| o.follow = is_on)
        .api(Scope::Viewer)
        .short('f')
        .flag(INPUT, "Stay at the end as the file grows, like tail -f"),
    switch("watch", |o, is_on| o.watch = is_on)
        .api(Scope::File)
        .flag(INPUT, "Reload the file when it changes"),
    choice("wrap", "MODE", || names(&Wrap::ALL, Wrap::name), |o, i| o.wrap = Some(Wrap::ALL[i]))
        .api(Scope::Render)
        .flag(DISPLAY, "How to wrap long lines [default: word, or char for piped text]"),
    switch("chopLongLines", |o, is_on| {
        o.wrap = if is_on { Some(Wrap::None) } else { o.wrap.filter(|&wrap| wrap != Wrap::None) }
    })
    .short('S')
    .flag(DISPLAY, "Do not wrap long lines; the same as --wrap none"),
    number("width", 1, MAX_WIDTH, |o, cells| o.width = Some(cells as usize))
        .api(Scope::Render)
        .flag(DISPLAY, "Set the frame's maximum width [default: 124], or the width of printed text"),
    switch("lineNumbers", |o, is_on| o.line_numbers = is_on)
        .api(Scope::Render)
        .short('N')
        .flag(DISPLAY, "Show line numbers"),
    switch("frame", |o, is_on| o.frame = Some(is_on))
        .api(Scope::Viewer)
        .flag(DISPLAY, "Draw the frame, even around stdin, logs, JSON and tables")
        .listed_negation("Hide the frame and use the terminal's full width"),
    number("pin", 0, MAX_PINNED_LINES as u64, |o, lines| o.pin = Some(lines as usize))
        .api(Scope::Render)
        .flag(FILTERING, "Keep the first N lines at the top, as a header"),
    text("filter", "PATTERN", Options::add_filter).list().api(Scope::Render),
    number("context", 0, MAX_CONTEXT as u64, |o, lines| o.context = lines as usize)
        .api(Scope::Render)
        .flag(FILTERING, "Show N lines around each line that matches a filter, or N records around each that matches --where"),
    switch("ignoreCase", |o, is_on| o.ignore_case = is_on)
        .api(Scope::Render)
        .short('i')
        .flag(FILTERING, "Ignore case in searches and filters"),
    switch("centered", |o, is_on| o.is_centered = is_on).api(Scope::File),
    switch("patterns", |o, is_on| o.patterns = is_on)
        .api(Scope::Render)
        .flag(DISPLAY, "Draw text such as --> and ========== as arrows and rules"),
    choice(
        "color",
        "WHEN",
        || names(&ColorChoice::ALL, ColorChoice::name),
        |o, i| o.color = ColorChoice::ALL[i],
    )
    .api(Scope::Render)
    .flag(DISPLAY, "When to use colour [default: auto]"),
    text("theme", "NAME", |o, name| name.parse().map(|theme| o.theme = Some(theme)))
        .api(Scope::Render)
        .flag(DISPLAY, "Which colours to use: auto, dark, light, classic, or one from --list-themes [default: auto]"),
    choice("keys", "SET", || names(&Keymap::ALL, Keymap::name), |o, i| o.keys = Keymap::ALL[i])
        .api(Scope::Viewer)
        .flag(VIEWER, "Which key bindings to use [default: doku, or less as a pager]"),
    switch("mouse", |o, is_on| o.mouse = is_on)
        .api(Scope::Viewer)
        .flag(VIEWER, "Turn on mouse reporting, which the wheel needs in tmux"),
    switch("keepScreen", |o, is_on| o.keep_screen = is_on)
        .api(Scope::Viewer)
        .short('X')
        .flag(VIEWER, "Leave the text on screen after quitting"),
    switch("print", |o, is_on| o.print = is_on)
        .api(Scope::Viewer)
        .flag(VIEWER, "Print the document instead of opening the viewer"),
    switch("quitIfOneScreen", |o, is_on| {
        o.quit_if_one_screen = is_on;
        o.prints_short_input = false;
    })
        .api(Scope::Viewer)
        .short('F')
        .flag(VIEWER, "Print and exit if everything fits on one screen"),
    text("base", "DIR", |o, folder| {
        // The host may change its folder while the document is open.
        o.base = std::path::absolute(folder).ok();
        Ok(())
    })
    .api(Scope::Viewer),
    number("line", 1, MAX_SAFE_INTEGER, |o, line| o.start = Some(Start::Line(line)))
        .api(Scope::Viewer),
    // After `line`, which it outranks.
    text("search", "TEXT", |o, text| {
        o.start = (!text.is_empty()).then(|| Start::Match(text.into())).or(o.start.take());
        Ok(())
    })
    .api(Scope::Viewer),
];

/// The API's calls. Each takes the options of those before it too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Scope {
    /// `Doku.render`
    Render,
    /// `new Doku`
    Viewer,
    /// `Doku.open`
    File,
}

type SetText = fn(&mut Options, &str) -> Result<(), String>;

/// What an option takes, and where it puts that.
#[derive(Clone, Copy)]
pub enum Takes {
    /// On or off. The flag has a `--no-` form.
    Switch(fn(&mut Options, bool)),
    Number {
        min: u64,
        max: u64,
        set: fn(&mut Options, u64),
    },
    /// One of the names, which is set by its index.
    Choice {
        names: fn() -> Vec<&'static str>,
        set: fn(&mut Options, usize),
    },
    Text(SetText),
}

#[derive(Clone, Copy)]
pub struct Setting {
    /// As in the API. The flag is the same words with hyphens.
    pub name: &'static str,
    pub takes: Takes,
    /// What the help calls its value.
    pub value_name: &'static str,
    /// Every value is set: the flag may be repeated, and the API takes an array too.
    pub is_list: bool,
    /// `None` if only the command has it.
    pub scope: Option<Scope>,
    /// `None` if only the API has it.
    pub help: Option<&'static str>,
    /// The heading that the help lists it under.
    pub heading: Option<&'static str>,
    pub negation_help: Option<&'static str>,
    pub short: Option<char>,
}

const fn switch(name: &'static str, set: fn(&mut Options, bool)) -> Setting {
    Setting::new(name, "", Takes::Switch(set))
}

const fn number(name: &'static str, min: u64, max: u64, set: fn(&mut Options, u64)) -> Setting {
    Setting::new(name, "N", Takes::Number { min, max, set })
}

const fn choice(
    name: &'static str,
    value_name: &'static str,
    names: fn() -> Vec<&'static str>,
    set: fn(&mut Options, usize),
) -> Setting {
    Setting::new(name, value_name, Takes::Choice { names, set })
}

const fn text(name: &'static str, value_name: &'static str, set: SetText) -> Setting {
    Setting::new(name, value_name, Takes::Text(set))
}

fn field_name(name: &str) -> Result<String, String> {
    if name.is_empty() {
        Err("the name of a field cannot be empty".into())
    } else {
        Ok(name.into())
    }
}

fn names<T: Copy>(all: &[T], name: fn(T) -> &'static str) -> Vec<&'static str> {
    all.iter().copied().map(name).collect()
}

impl Setting {
    const fn new(name: &'static str, value_name: &'static str, takes: Takes) -> Setting {
        Setting {
            name,
            takes,
            value_name,
            is_list: false,
            scope: None,
            help: None,
            heading: None,
            negation_help: None,
            short: None,
        }
    }

    const fn api(self, scope: Scope) -> Setting {
        Setting { scope: Some(scope), ..self }
    }

    const fn flag(self, heading: &'static str, help: &'static str) -> Setting {
        Setting { heading: Some(heading), help: Some(help), ..self }
    }

    const fn short(self, letter: char) -> Setting {
        Setting { short: Some(letter), ..self }
    }

    /// Gives the `--no-` form a line of its own in the help.
    const fn listed_negation(self, help: &'static str) -> Setting {
        Setting { negation_help: Some(help), ..self }
    }

    const fn list(self) -> Setting {
        Setting { is_list: true, ..self }
    }

    /// The flag, without its leading hyphens.
    pub fn long(&self) -> String {
        let hyphenated = |c: char| c.is_uppercase().then_some('-').into_iter().chain([c]);
        self.name.chars().flat_map(hyphenated).collect::<String>().to_lowercase()
    }

    /// Sets a value as it would be typed; a switch's is `true` or `false`.
    pub fn apply(&self, options: &mut Options, value: &str) -> Result<(), String> {
        let refusal = |wanted: String| format!("{} must be {wanted}", self.name);
        match self.takes {
            Takes::Switch(set) => set(options, value == "true"),
            Takes::Number { min, max, set } => {
                let number = value.parse().ok().filter(|number| (min..=max).contains(number));
                let wanted = || refusal(format!("a whole number from {min} to {max}, not {value}"));
                set(options, number.ok_or_else(wanted)?)
            }
            Takes::Choice { names, set } => {
                let wanted = || refusal(format!("one of {}, not {value:?}", names().join(", ")));
                set(options, names().iter().position(|name| *name == value).ok_or_else(wanted)?)
            }
            Takes::Text(set) => return set(options, value),
        }
        Ok(())
    }
}
