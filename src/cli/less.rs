//! Compatibility with less: the environment variables and flags that programs expect of a pager.

use std::path::PathBuf;

use clap::{Arg, ArgAction, Command};

use crate::format::MAX_TAB_STOP;

/// Flags of less that are accepted and ignored: doku always shows colours safely, and has one
/// status line.
const IGNORED_FLAGS: &str = "RrKMmns";
/// The options that are obeyed: less's letter and long name, and our flag.
const SWITCHES: [(char, &str, &str); 6] = [
    ('F', "quit-if-one-screen", "quit-if-one-screen"),
    ('S', "chop-long-lines", "chop-long-lines"),
    ('X', "no-init", "keep-screen"),
    ('i', "ignore-case", "ignore-case"),
    ('I', "IGNORE-CASE", "ignore-case"),
    ('N', "LINE-NUMBERS", "line-numbers"),
];

pub fn with_ignored_flags(command: Command) -> Command {
    let flag = |letter: char| Arg::new(letter.to_string()).short(letter).action(ArgAction::SetTrue);
    command.args(IGNORED_FLAGS.chars().map(|letter| flag(letter).hide(true)))
}

/// Translates a value of `LESS` into doku's flags. The arguments of other options must be skipped,
/// because the prompt that man sets is full of letters that look like flags.
pub fn flags(mut rest: &str) -> Vec<String> {
    let mut flags = vec!["--keys=less".to_owned()];
    let mut is_reset = false;
    while let Some(letter) = rest.chars().next() {
        rest = &rest[letter.len_utf8()..];
        let mut switch = None;
        match letter {
            '-' if rest.starts_with('+') => {
                rest = &rest[1..];
                is_reset = true;
            }
            '-' if rest.starts_with('-') => {
                let name = &take_until(&mut rest, |c| " =$".contains(c))[1..];
                let has_spaces = matches!(name, "prompt" | "pattern");
                if has_spaces || rest.starts_with('=') {
                    let value = take_until(&mut rest, |c| c == '$' || c == ' ' && !has_spaces);
                    if name == "tabs" {
                        flags.extend(tabs(&value[1..]));
                    }
                }
                switch = SWITCHES.iter().find(|(_, long, _)| *long == name);
            }
            'x' => flags.extend(tabs(take_until(&mut rest, |c| !c.is_ascii_digit() && c != ','))),
            'P' | 'p' | '+' => _ = take_until(&mut rest, |c| c == '$'),
            'D' | 'k' | 'o' | 'O' | 't' | 'T' | '"' => {
                _ = take_until(&mut rest, |c| " $".contains(c))
            }
            ' ' | '$' => is_reset = false,
            _ => switch = SWITCHES.iter().find(|(short, ..)| *short == letter),
        }
        let negation = if is_reset { "no-" } else { "" };
        flags.extend(switch.map(|(.., flag)| format!("--{negation}{flag}")));
    }
    flags
}

/// Removes and returns the start of `rest`, after any spaces and up to the first `is_end`
/// character.
fn take_until<'a>(rest: &mut &'a str, is_end: impl Fn(char) -> bool) -> &'a str {
    let start = rest.trim_start();
    let (taken, after) = start.split_at(start.find(is_end).unwrap_or(start.len()));
    *rest = after;
    taken
}

/// Translates less's list of tab stops. The first becomes the tab width.
fn tabs(stops: &str) -> Option<String> {
    let first: usize = stops.split(',').next()?.parse().ok()?;
    (1..=MAX_TAB_STOP).contains(&first).then(|| format!("--tabs={first}"))
}

/// Whether `LESSSECURE` is set, which keeps the user from all files but those that are shown.
pub fn is_secure() -> bool {
    std::env::var_os("LESSSECURE").is_some_and(|value| !value.is_empty() && value != "0")
}

/// The file that keeps the search history, or `None` if it is not saved.
pub fn history_file() -> Option<PathBuf> {
    if let Some(named) = std::env::var_os("DOKU_HISTORY") {
        return (!named.is_empty()).then(|| named.into());
    }
    let variable = if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_STATE_HOME" };
    let named = std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = || Some(std::env::home_dir()?.join(".local/state")).filter(|p| p.is_absolute());
    Some(named.or_else(in_home)?.join("doku").join("history"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_options_are_taken_for_options() {
        for (variable, expected) in [
            ("", ""),
            ("FRX", "--quit-if-one-screen --keep-screen"),
            ("-R -S -x 4 -j5", "--chop-long-lines --tabs=4"),
            (
                "-ix8RmPm Manual page FIX(1) ?ltline %lt$PM Some NiX$-N",
                "--ignore-case --tabs=8 --line-numbers",
            ),
            (
                "--tabs=4,8 --no-init --mouse --wheel-lines=3 --LINE-NUMBERS",
                "--tabs=4 --keep-screen --line-numbers",
            ),
            ("--prompt=FIX it$ -DSkY -F +/Six", "--quit-if-one-screen"),
            ("-X -+X -S", "--keep-screen --no-keep-screen --chop-long-lines"),
            ("-x0 -x999 -xS 界 --", "--chop-long-lines"),
        ] {
            assert_eq!(flags(variable)[1..].join(" "), expected, "{variable}");
        }
    }
}
