//! The table of `:` commands. The help page is made from it.

use std::time::Duration;

use super::action::Action;
use crate::document::{MAX_CONTEXT, MAX_PINNED_LINES, literal_pattern};
use crate::viewer::pane::Goal;
use crate::viewer::tabs::jumps::JumpKind;
use crate::viewer::{Request, Viewer};

/// A day. Anything longer is a slip, and could overflow the clock.
const MAX_MILLISECONDS: f64 = 86_400_000.0;

#[derive(Clone, Copy)]
pub enum Verb {
    Act(Action),
    Find,
    Line,
    Context,
    Pin,
    Write,
    Where,
    Hide,
    SlideInterval,
    RefreshTime,
}

pub struct Command {
    /// Each word in its long and its short form.
    pub words: &'static [[&'static str; 2]],
    pub verb: Verb,
}

const SWITCH: [&str; 2] = ["switch", "sw"];
const TOGGLE: [&str; 2] = ["toggle", "to"];

pub const COMMANDS: &[Command] = &[
    Command { words: &[["find", "f"]], verb: Verb::Find },
    Command { words: &[["line", "line"]], verb: Verb::Line },
    Command { words: &[["context", "context"]], verb: Verb::Context },
    Command { words: &[["pin", "pin"]], verb: Verb::Pin },
    Command { words: &[["write", "write"]], verb: Verb::Write },
    Command { words: &[["copy", "copy"]], verb: Verb::Act(Action::Copy) },
    Command { words: &[["where", "where"]], verb: Verb::Where },
    Command { words: &[["hide", "hide"]], verb: Verb::Hide },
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
            Verb::Context => ("N", "show N lines around each filter match"),
            Verb::Pin => ("N", "keep the first N lines at the top"),
            Verb::Write => ("FILE", Action::Write.description()),
            Verb::Where => ("CONDITION", "show matching records; :where alone resets"),
            Verb::Hide => ("FIELD...", "hide fields or columns; :hide alone resets"),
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

fn parse<'a>(line: &'a str, commands: Vec<&Command>) -> Result<(Verb, &'a str), String> {
    if line.trim().bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok((Verb::Line, line));
    }
    let mut choices = Vec::new();
    for command in commands {
        match command.words.iter().try_fold(line, after_word) {
            Some(argument) => return Ok((command.verb, argument)),
            None if after_word(line, &command.words[0]).is_some() => {
                choices.push(command.words[1][0])
            }
            None => {}
        }
    }
    let word = line.split_whitespace().next().unwrap_or_default();
    Err(match choices.is_empty() {
        true => format!("Unknown command: {word}"),
        false => format!("{word} needs one of: {}", choices.join(", ")),
    })
}

fn milliseconds(text: &str, least: f64) -> Result<Duration, String> {
    let number =
        text.trim().parse().ok().filter(|number| (least..=MAX_MILLISECONDS).contains(number));
    let number =
        number.ok_or_else(|| format!("Expected a time in milliseconds, not {:?}", text.trim()))?;
    Ok(Duration::from_secs_f64(number / 1000.0))
}

fn line_count(text: &str, most: usize) -> Result<usize, String> {
    let count = text.trim().parse().ok().filter(|&count| count <= most);
    count.ok_or_else(|| format!("Expected a number from 0 to {most}, not {:?}", text.trim()))
}

impl Viewer {
    /// Those that this viewer offers.
    pub fn commands(&self) -> Vec<&'static Command> {
        let is_offered = |verb| !matches!(verb, Verb::Write) || self.offers(Action::Write);
        COMMANDS.iter().filter(|command| is_offered(command.verb)).collect()
    }

    pub fn run_command(&mut self, line: &str) -> Result<Option<Request>, String> {
        if line.trim().is_empty() {
            return Ok(None);
        }
        match parse(line, self.commands())? {
            (Verb::Act(action), extra) if extra.trim().is_empty() => return Ok(self.act(action)),
            (Verb::Act(_), extra) => return Err(format!("Unexpected argument: {extra}")),
            (Verb::Find, text) if text.trim().is_empty() => self.pane().clear_search(),
            (Verb::Find, text) => {
                let pattern = literal_pattern(text, self.ignores_case())?;
                self.depart(JumpKind::Jump);
                self.pane().find_from_top(pattern, text);
            }
            (Verb::Line, number) => {
                let line = number.trim().parse::<u64>().ok().and_then(|line| line.checked_sub(1));
                let line =
                    line.ok_or_else(|| format!("Expected a line number, not {:?}", number.trim()))?;
                self.jump(Goal::Line(line));
            }
            (Verb::Context, count) => self.look.context = line_count(count, MAX_CONTEXT)?,
            (Verb::Pin, count) => self.look.pin = Some(line_count(count, MAX_PINNED_LINES)?),
            (Verb::Write, name) => self.write(name.trim())?,
            (Verb::Where, condition) => self.select_where(condition)?,
            (Verb::Hide, names) => self.hide(names)?,
            (Verb::SlideInterval, time) => self.slide_interval = milliseconds(time, 0.001)?,
            (Verb::RefreshTime, time) => self.refresh_time = milliseconds(time, 0.0)?,
        }
        Ok(None)
    }
}
