//! The table of `:` commands. The help page is made from it.

use std::time::Duration;

use super::action::Action;

/// A day. Anything longer is a slip, and could overflow the clock.
const MAX_MILLISECONDS: f64 = 86_400_000.0;

/// What a command does. `Viewer::run_command` carries it out.
#[derive(Clone, Copy)]
pub enum Verb {
    Act(Action),
    Find,
    Line,
    At,
    Context,
    Pin,
    Write,
    Where,
    Hide,
    Count,
    Sort,
    Depth,
    Path,
    SlideInterval,
    RefreshTime,
}

/// A row of the command table.
pub struct Command {
    /// Each word in its long and its short form.
    pub words: &'static [[&'static str; 2]],
    pub verb: Verb,
}

const SWITCH: [&str; 2] = ["switch", "sw"];
const TOGGLE: [&str; 2] = ["toggle", "to"];

const COMMANDS: &[Command] = &[
    Command { words: &[["find", "f"]], verb: Verb::Find },
    Command { words: &[["line", "line"]], verb: Verb::Line },
    Command { words: &[["at", "at"]], verb: Verb::At },
    Command { words: &[["context", "context"]], verb: Verb::Context },
    Command { words: &[["pin", "pin"]], verb: Verb::Pin },
    Command { words: &[["write", "write"]], verb: Verb::Write },
    Command { words: &[["copy", "copy"]], verb: Verb::Act(Action::Copy) },
    Command { words: &[["where", "where"]], verb: Verb::Where },
    Command { words: &[["hide", "hide"]], verb: Verb::Hide },
    Command { words: &[["count", "count"]], verb: Verb::Count },
    Command { words: &[["sort", "sort"]], verb: Verb::Sort },
    Command { words: &[["depth", "depth"]], verb: Verb::Depth },
    Command { words: &[["path", "path"]], verb: Verb::Path },
    Command { words: &[SWITCH, ["block", "block"]], verb: Verb::Act(Action::NextBlock) },
    Command { words: &[SWITCH, ["border-color", "bc"]], verb: Verb::Act(Action::NextBorderColor) },
    Command { words: &[TOGGLE, ["same-color", "sc"]], verb: Verb::Act(Action::OneColor) },
    Command { words: &[TOGGLE, ["case-ignore", "ci"]], verb: Verb::Act(Action::IgnoreCase) },
    Command { words: &[TOGGLE, ["frame", "frame"]], verb: Verb::Act(Action::Frame) },
    Command { words: &[TOGGLE, ["patterns", "patterns"]], verb: Verb::Act(Action::Patterns) },
    Command { words: &[TOGGLE, ["slide", "slide"]], verb: Verb::Act(Action::Slide) },
    Command { words: &[["time", "t"]], verb: Verb::SlideInterval },
    Command { words: &[["set", "s"], ["refresh-time", "rt"]], verb: Verb::RefreshTime },
    Command { words: &[["help", "help"]], verb: Verb::Act(Action::Help) },
    Command { words: &[["quit", "q"]], verb: Verb::Act(Action::Quit) },
];

impl Verb {
    /// The name of its argument, and what it does.
    pub fn description(self) -> (&'static str, &'static str) {
        match self {
            Verb::Act(action) => ("", action.description()),
            Verb::Find => ("TEXT", "find literal text; :find alone clears it"),
            Verb::Line => ("N", "go to line N"),
            Verb::At => ("TIME", "go to a time in a log, such as 09:30"),
            Verb::Context => ("N", "show N lines or records around each match"),
            Verb::Pin => ("N", "keep the first N lines at the top"),
            Verb::Write => ("FILE", Action::Write.description()),
            Verb::Where => ("CONDITION", "show matching records; :where alone resets"),
            Verb::Count => ("FIELD", "count a field's values; try msg or time"),
            Verb::Hide => ("FIELD...", "hide fields or columns; :hide alone resets"),
            Verb::Sort => ("COLUMN [desc]", "sort a table; :sort alone resets"),
            Verb::Depth => ("N", "fold JSON below level N; :depth alone unfolds"),
            Verb::Path => ("PATH", "go to a JSON value, such as .items[41].name"),
            Verb::SlideInterval => ("MS", "set the auto-scroll interval"),
            Verb::RefreshTime => ("MS", "set the minimum time between redraws"),
        }
    }
}

/// What follows `forms` at the start of `line`.
fn after_word<'a>(line: &'a str, forms: &[&str; 2]) -> Option<&'a str> {
    let line = line.trim_start();
    let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
    forms.iter().any(|form| form.eq_ignore_ascii_case(word)).then_some(rest)
}

/// The commands that a viewer has.
pub fn offered(may_touch_files: bool) -> impl Iterator<Item = &'static Command> {
    COMMANDS.iter().filter(move |command| match command.verb {
        Verb::Act(action) => action.is_offered(may_touch_files),
        Verb::Write => Action::Write.is_offered(may_touch_files),
        _ => true,
    })
}

/// Splits a command line into its verb and its argument.
pub fn parse(line: &str, may_touch_files: bool) -> Result<(Verb, &str), String> {
    if line.trim().bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok((Verb::Line, line));
    }
    let mut choices = Vec::new();
    for command in offered(may_touch_files) {
        match command.words.iter().try_fold(line, after_word) {
            Some(argument) => return Ok((command.verb, argument)),
            None if after_word(line, &command.words[0]).is_some() => {
                choices.push(command.words[1][0])
            }
            None => {}
        }
    }
    let word = line.split_whitespace().next().unwrap_or_default();
    if choices.is_empty() {
        return Err(format!("Unknown command: {word}"));
    }
    Err(format!("{word} needs one of: {}", choices.join(", ")))
}

pub fn parse_milliseconds(text: &str, least: f64) -> Result<Duration, String> {
    let number =
        text.trim().parse().ok().filter(|number| (least..=MAX_MILLISECONDS).contains(number));
    let number =
        number.ok_or_else(|| format!("Expected a time in milliseconds, not {:?}", text.trim()))?;
    Ok(Duration::from_secs_f64(number / 1000.0))
}

pub fn parse_count(text: &str, most: usize) -> Result<usize, String> {
    let count = text.trim().parse().ok().filter(|&count| count <= most);
    count.ok_or_else(|| format!("Expected a number from 0 to {most}, not {:?}", text.trim()))
}

/// Reads a line number that counts from 1, and returns it counted from 0.
pub fn parse_line_number(text: &str) -> Result<u64, String> {
    let line = text.trim().parse::<u64>().ok().and_then(|line| line.checked_sub(1));
    line.ok_or_else(|| format!("Expected a line number, not {:?}", text.trim()))
}
