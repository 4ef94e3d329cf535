//! The options of less 704, and what doku does about each.

/// What follows an option.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value {
    None,
    /// Digits, with signs, points and commas.
    Number,
    /// In `LESS`, it ends at a space or `$`.
    Word,
    /// In `LESS`, it ends only at `$`.
    Text,
}

/// What doku does about an option.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effect {
    /// Nothing: it changes only less's look or its inner workings.
    None,
    /// It turns on this switch of doku's.
    Switch(&'static str),
    IgnoreCase {
        even_capitals: bool,
    },
    QuitAtEnd {
        at_once: bool,
    },
    QuitOnInterrupt,
    Tabs,
    Header,
    WordWrap,
    JumpTarget,
    Window,
    Shift,
    Pattern,
    Command,
    /// The user would miss its result, so the command line refuses it with this advice.
    Refused(&'static str),
}

/// A row of the table.
#[derive(Debug)]
pub struct LessOption {
    pub letter: Option<char>,
    pub name: &'static str,
    pub value: Value,
    pub effect: Effect,
}

const fn short(letter: char, name: &'static str, value: Value, effect: Effect) -> LessOption {
    LessOption { letter: Some(letter), name, value, effect }
}

const fn long(name: &'static str, value: Value, effect: Effect) -> LessOption {
    LessOption { letter: None, name, value, effect }
}

const fn ignored(letter: char, name: &'static str) -> LessOption {
    short(letter, name, Value::None, Effect::None)
}

const fn ignored_long(name: &'static str) -> LessOption {
    long(name, Value::None, Effect::None)
}

const NO_LOG: Effect = Effect::Refused("pipe through tee, or use :write in the viewer");

static OPTIONS: &[LessOption] = &[
    short('F', "quit-if-one-screen", Value::None, Effect::Switch("quit-if-one-screen")),
    short('S', "chop-long-lines", Value::None, Effect::Switch("chop-long-lines")),
    short('X', "no-init", Value::None, Effect::Switch("keep-screen")),
    short('N', "LINE-NUMBERS", Value::None, Effect::Switch("line-numbers")),
    long("redraw-on-quit", Value::None, Effect::Switch("keep-screen")),
    long("mouse", Value::None, Effect::Switch("mouse")),
    long("MOUSE", Value::None, Effect::Switch("mouse")),
    short('i', "ignore-case", Value::None, Effect::IgnoreCase { even_capitals: false }),
    short('I', "IGNORE-CASE", Value::None, Effect::IgnoreCase { even_capitals: true }),
    short('e', "quit-at-eof", Value::None, Effect::QuitAtEnd { at_once: false }),
    short('E', "QUIT-AT-EOF", Value::None, Effect::QuitAtEnd { at_once: true }),
    short('K', "quit-on-intr", Value::None, Effect::QuitOnInterrupt),
    short('x', "tabs", Value::Number, Effect::Tabs),
    short('j', "jump-target", Value::Number, Effect::JumpTarget),
    short('z', "window", Value::Number, Effect::Window),
    short('#', "shift", Value::Number, Effect::Shift),
    short('p', "pattern", Value::Text, Effect::Pattern),
    long("cmd", Value::Text, Effect::Command),
    long("header", Value::Number, Effect::Header),
    long("wordwrap", Value::None, Effect::WordWrap),
    short('o', "log-file", Value::Word, NO_LOG),
    short('O', "LOG-FILE", Value::Word, NO_LOG),
    short('t', "tag", Value::Word, Effect::Refused("name the file, and search with +/TEXT")),
    short('b', "buffers", Value::Number, Effect::None),
    short('h', "max-back-scroll", Value::Number, Effect::None),
    short('y', "max-forw-scroll", Value::Number, Effect::None),
    short('D', "color", Value::Word, Effect::None),
    short('k', "lesskey-file", Value::Word, Effect::None),
    short('T', "tag-file", Value::Word, Effect::None),
    short('"', "quotes", Value::Word, Effect::None),
    short('P', "prompt", Value::Text, Effect::None),
    ignored('a', "search-skip-screen"),
    ignored('A', "SEARCH-SKIP-SCREEN"),
    ignored('B', "auto-buffers"),
    ignored('c', "clear-screen"),
    ignored('C', "CLEAR-SCREEN"),
    ignored('d', "dumb"),
    ignored('f', "force"),
    ignored('g', "hilite-search"),
    ignored('G', "HILITE-SEARCH"),
    ignored('J', "status-column"),
    ignored('L', "no-lessopen"),
    ignored('m', "long-prompt"),
    ignored('M', "LONG-PROMPT"),
    ignored('n', "line-numbers"),
    ignored('q', "quiet"),
    ignored('Q', "QUIET"),
    ignored('r', "raw-control-chars"),
    ignored('R', "RAW-CONTROL-CHARS"),
    ignored('s', "squeeze-blank-lines"),
    ignored('u', "underline-special"),
    ignored('U', "UNDERLINE-SPECIAL"),
    ignored('w', "hilite-unread"),
    ignored('W', "HILITE-UNREAD"),
    ignored('~', "tilde"),
    long("autosave", Value::Word, Effect::None),
    long("emouse", Value::Word, Effect::None),
    long("end-prompt", Value::Text, Effect::None),
    long("intr", Value::Word, Effect::None),
    long("lesskey-content", Value::Text, Effect::None),
    long("lesskey-src", Value::Word, Effect::None),
    long("line-num-width", Value::Number, Effect::None),
    long("match-shift", Value::Number, Effect::None),
    long("modelines", Value::Number, Effect::None),
    long("rscroll", Value::Word, Effect::None),
    long("search-options", Value::Word, Effect::None),
    long("status-col-width", Value::Number, Effect::None),
    long("wheel-lines", Value::Number, Effect::None),
    ignored_long("exit-follow-on-close"),
    ignored_long("file-size"),
    ignored_long("follow-name"),
    ignored_long("form-feed"),
    ignored_long("hilite-target"),
    ignored_long("incsearch"),
    ignored_long("no-edit-warn"),
    ignored_long("no-histdups"),
    ignored_long("no-keypad"),
    ignored_long("no-number-headers"),
    ignored_long("no-paste"),
    ignored_long("no-search-header-columns"),
    ignored_long("no-search-header-lines"),
    ignored_long("no-search-headers"),
    ignored_long("no-vbell"),
    ignored_long("old-bot"),
    ignored_long("past-eof"),
    ignored_long("proc-backspace"),
    ignored_long("PROC-BACKSPACE"),
    ignored_long("proc-return"),
    ignored_long("PROC-RETURN"),
    ignored_long("proc-tab"),
    ignored_long("PROC-TAB"),
    ignored_long("rmouse"),
    ignored_long("save-marks"),
    ignored_long("show-preproc-errors"),
    ignored_long("silent"),
    ignored_long("SILENT"),
    ignored_long("status-line"),
    ignored_long("use-backslash"),
    ignored_long("use-color"),
];

pub fn by_letter(letter: char) -> Option<&'static LessOption> {
    OPTIONS.iter().find(|option| option.letter == Some(letter))
}

/// As in less, a name may be cut short while it stays unambiguous, and its first letter gives the
/// case of the rest.
pub fn by_name(name: &str) -> Option<&'static LessOption> {
    let is_upper = name.starts_with(char::is_uppercase);
    let name = if is_upper { name.to_uppercase() } else { name.to_owned() };
    if let Some(exact) = OPTIONS.iter().find(|option| option.name == name) {
        return Some(exact);
    }
    let mut candidates = OPTIONS.iter().filter(|option| option.name.starts_with(&name));
    let first = candidates.next()?;
    candidates.next().is_none().then_some(first)
}
