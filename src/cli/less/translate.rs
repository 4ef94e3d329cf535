//! Translates less's options, from the `LESS` variable or a command line, into doku's.

use std::ffi::OsString;

use clap::{Arg, Command};

use super::table::{self, Effect, LessOption, Value};
use crate::cli::plus::PlusCommand;
use crate::document::MAX_PINNED_LINES;
use crate::format::MAX_TAB_STOP;
use crate::viewer::{Extent, OnInterrupt, PagerOptions, QuitAtEnd, Start};

/// Options in doku's terms. Each source that is read overrides those before it.
#[derive(Debug, Default)]
pub struct Translation {
    /// Arguments for doku's own parser.
    pub words: Vec<OsString>,
    /// The options that doku has no flag for.
    pub pager: PagerOptions,
    /// The `+` commands that are not among the words.
    pub commands: Vec<PlusCommand>,
}

impl Translation {
    /// Reads a value of `LESS`. That is meant for less, so what doku cannot use is no error.
    pub fn read_variable(&mut self, mut rest: &str) {
        let mut is_reset = false;
        while let Some(letter) = rest.chars().next() {
            let from_letter = rest;
            rest = &rest[letter.len_utf8()..];
            let option = match letter {
                ' ' | '\t' | '$' => {
                    is_reset = false;
                    continue;
                }
                '-' if rest.starts_with('+') => {
                    rest = &rest[1..];
                    is_reset = true;
                    continue;
                }
                '-' if rest.starts_with('-') => {
                    is_reset = rest.starts_with("-+");
                    rest = &rest[1 + usize::from(is_reset)..];
                    let option = table::by_name(take_until(&mut rest, |c| " =$".contains(c)));
                    if let Some(value) = rest.strip_prefix('=') {
                        rest = value;
                        if option.is_none_or(|option| option.value == Value::None) {
                            take_value(&mut rest, Value::Word);
                        }
                    }
                    option
                }
                '+' => {
                    let word = rest.split([' ', '$']).next().unwrap_or_default();
                    let has_text = word.contains(['/', '?', '&']);
                    let kind = if has_text { Value::Text } else { Value::Word };
                    self.commands.extend(PlusCommand::parse(take_value(&mut rest, kind)));
                    continue;
                }
                '0'..='9' => {
                    rest = from_letter;
                    table::by_letter('z')
                }
                _ => table::by_letter(letter),
            };
            match option {
                Some(option) if is_reset => self.reset(option),
                Some(option) => _ = self.apply(option, take_value(&mut rest, option.value)),
                None => {}
            }
        }
    }

    /// Reads a command line. The flags of `own` keep their meaning, and whatever is not less's
    /// is passed on for `own` to judge.
    pub fn read_arguments(&mut self, words: &[OsString], own: &Command) -> Result<(), String> {
        let mut words = words.iter();
        while let Some(word) = words.next() {
            let text = word.to_str().unwrap_or_default();
            if text == "--" {
                self.words.push(word.clone());
                self.words.extend(words.by_ref().cloned());
            } else if let Some(flag) = text.strip_prefix("--") {
                self.read_long(flag, &mut words, own)?;
            } else if let Some(letters) = text.strip_prefix("-+") {
                for letter in letters.chars() {
                    let unknown = || format!("-+{letter}: less has no option -{letter} to reset");
                    self.reset(table::by_letter(letter).ok_or_else(unknown)?);
                }
            } else if text.len() > 1 && text.starts_with('-') {
                self.read_letters(&text[1..], &mut words, own)?;
            } else {
                self.words.push(word.clone());
            }
        }
        Ok(())
    }

    fn read_long(&mut self, flag: &str, words: &mut Words, own: &Command) -> Result<(), String> {
        let (name, attached) = match flag.split_once('=') {
            Some((name, value)) => (name, Some(value)),
            None => (flag, None),
        };
        if let Some(own_flag) = own.get_arguments().find(|arg| arg.get_long() == Some(name)) {
            match (name, attached.or(peek(words))) {
                ("color", Some(value)) if is_less_color(value) => {}
                ("tabs", Some(stops)) => self.push(format!("--tabs={}", first_item(stops))),
                _ => {
                    self.pass_on(format!("--{flag}"), attached.is_none(), own_flag, words);
                    return Ok(());
                }
            }
            if attached.is_none() {
                words.next();
            }
            return Ok(());
        }
        let is_reset = name.starts_with('+');
        // A slip in one of doku's flags must not pass for the short form of one of less's.
        let option = table::by_name(name.trim_start_matches('+')).filter(|option| {
            let mut own_names = own.get_arguments().filter_map(Arg::get_long);
            option.name == name || !own_names.any(|own| own.starts_with(name) && own != option.name)
        });
        match option {
            Some(option) if is_reset => self.reset(option),
            Some(option) if option.value != Value::None || attached.is_none() => {
                self.apply_argument(&format!("--{name}"), option, attached, words)?
            }
            _ => self.push(format!("--{flag}")),
        }
        Ok(())
    }

    /// Reads a group of short options, such as `FRx4`.
    fn read_letters(
        &mut self,
        mut rest: &str,
        words: &mut Words,
        own: &Command,
    ) -> Result<(), String> {
        while let Some(mut letter) = rest.chars().next() {
            if letter.is_ascii_digit() {
                letter = 'z';
            } else {
                rest = &rest[letter.len_utf8()..];
            }
            let own_flag = own.get_arguments().find(|arg| arg.get_short() == Some(letter));
            let has_number = rest.starts_with(|c: char| c.is_ascii_digit());
            match (letter, own_flag, table::by_letter(letter)) {
                ('?', ..) => self.push("--help".into()),
                ('h', ..) if !has_number => self.push("-h".into()),
                ('x', ..) if has_number => {
                    let stops = take_value(&mut rest, Value::Number);
                    self.push(format!("--tabs={}", first_item(stops)));
                }
                ('x', ..) if rest.is_empty() => self.read_long("tabs", words, own)?,
                (_, Some(own_flag), _) if own_flag.get_action().takes_values() => {
                    self.pass_on(format!("-{letter}{rest}"), rest.is_empty(), own_flag, words);
                    break;
                }
                (_, None, Some(option)) | ('i' | 'h', _, Some(option)) => {
                    let attached = match option.value {
                        _ if rest.is_empty() => None,
                        Value::None => None,
                        Value::Number => Some(take_value(&mut rest, Value::Number)),
                        Value::Word | Value::Text => Some(std::mem::take(&mut rest)),
                    };
                    self.apply_argument(&format!("-{letter}"), option, attached, words)?;
                }
                _ => self.push(format!("-{letter}")),
            }
        }
        Ok(())
    }

    /// Passes on one of doku's flags, and the next word too if that is its value.
    fn pass_on(&mut self, word: String, is_bare: bool, flag: &Arg, words: &mut Words) {
        self.push(word);
        if is_bare && flag.get_action().takes_values() {
            self.words.extend(words.next().cloned());
        }
    }

    /// Applies an option that was typed as `flag`. Its value is `attached`, or else the next word.
    fn apply_argument(
        &mut self,
        flag: &str,
        option: &LessOption,
        attached: Option<&str>,
        words: &mut Words,
    ) -> Result<(), String> {
        let value = match attached {
            Some(value) => value.into(),
            None if option.value == Value::None => "".into(),
            None => words.next().ok_or_else(|| format!("{flag} needs a value"))?.to_string_lossy(),
        };
        self.apply(option, &value).map_err(|cause| format!("{flag} {cause}"))
    }

    /// An error is the rest of a sentence that starts with the option.
    fn apply(&mut self, option: &LessOption, value: &str) -> Result<(), String> {
        let needs = |what: &str| format!("needs {what}, not {value:?}");
        let extent = || Extent::parse(value).ok_or_else(|| needs("a number such as 5, -2 or .5"));
        match option.effect {
            Effect::None if option.value == Value::Number => _ = extent()?,
            Effect::None => {}
            Effect::Switch(flag) => self.push(format!("--{flag}")),
            Effect::IgnoreCase { even_capitals } => {
                self.push("--ignore-case".into());
                self.pager.ignores_capitals = even_capitals;
            }
            Effect::QuitAtEnd { at_once: true } => self.pager.quit_at_end = QuitAtEnd::AtOnce,
            Effect::QuitAtEnd { at_once: false } => self.pager.quit_at_end = QuitAtEnd::OnScroll,
            Effect::QuitOnInterrupt => self.pager.on_interrupt = OnInterrupt::Quit,
            Effect::Tabs => match first_item(value).parse() {
                Ok(width @ 1..=MAX_TAB_STOP) => self.push(format!("--tabs={width}")),
                _ => return Err(needs(&format!("a width from 1 to {MAX_TAB_STOP}"))),
            },
            Effect::Header if value == "-" => self.reset(option),
            Effect::Header => self.set_header(value).map_err(|wanted| needs(&wanted))?,
            Effect::WordWrap => self.pager.wraps_words = true,
            Effect::JumpTarget => self.pager.jump_target = Some(extent()?),
            Effect::Window => self.pager.window = Some(extent()?),
            Effect::Shift => self.pager.shift = Some(extent()?),
            Effect::Pattern if value.is_empty() => return Err(needs("a pattern")),
            Effect::Pattern => self.commands.push(PlusCommand::from(Start::Match(value.into()))),
            Effect::Command => {
                let command =
                    PlusCommand::parse(value).ok_or_else(|| needs("a jump or a search"))?;
                self.commands.push(command);
            }
            Effect::Refused(advice) => {
                return Err(format!("is less's, and doku lacks it; {advice}"));
            }
        }
        Ok(())
    }

    /// Applies `--header LINES,COLUMNS`, where either may be empty. An error says what is wanted.
    fn set_header(&mut self, value: &str) -> Result<(), String> {
        let mut items = value.split(',');
        let mut next = || items.next().filter(|item| !item.is_empty()).map(str::parse).transpose();
        let Ok(lines @ (None | Some(0..=MAX_PINNED_LINES))) = next() else {
            return Err(format!("0 to {MAX_PINNED_LINES} lines"));
        };
        let columns = next().map_err(|_| "a number of columns after the comma")?;
        if let Some(lines) = lines {
            self.push(format!("--pin={lines}"));
        }
        self.pager.header_columns = columns.unwrap_or(self.pager.header_columns);
        // As in less, lines are not wrapped, so that they stay under their header.
        if lines.max(columns) > Some(0) {
            self.push("--chop-long-lines".into());
        }
        Ok(())
    }

    /// Returns an option to its default, as `-+F` does.
    fn reset(&mut self, option: &LessOption) {
        match option.effect {
            Effect::Switch(flag) => self.push(format!("--no-{flag}")),
            Effect::IgnoreCase { .. } => self.push("--no-ignore-case".into()),
            Effect::QuitAtEnd { .. } => self.pager.quit_at_end = QuitAtEnd::Never,
            Effect::QuitOnInterrupt => self.pager.on_interrupt = OnInterrupt::Stay,
            Effect::Tabs => self.push(format!("--tabs={}", crate::format::DEFAULT_TAB_STOP)),
            Effect::Header => {
                self.push("--pin=0".into());
                self.pager.header_columns = 0;
            }
            Effect::WordWrap => self.pager.wraps_words = false,
            Effect::JumpTarget => self.pager.jump_target = None,
            Effect::Window => self.pager.window = None,
            Effect::Shift => self.pager.shift = None,
            Effect::None | Effect::Pattern | Effect::Command | Effect::Refused(_) => {}
        }
    }

    fn push(&mut self, word: String) {
        self.words.push(word.into());
    }
}

/// The arguments that are yet to be read.
type Words<'a> = std::slice::Iter<'a, OsString>;

fn peek<'a>(words: &Words<'a>) -> Option<&'a str> {
    words.as_slice().first()?.to_str()
}

/// Removes an option's value from the start of `rest`.
fn take_value<'a>(rest: &mut &'a str, value: Value) -> &'a str {
    if value != Value::None {
        *rest = rest.trim_start();
    }
    match value {
        Value::None => "",
        Value::Number => {
            let text = *rest;
            let sign = usize::from(text.starts_with('-'));
            let end = text[sign..].find(|c: char| !c.is_ascii_digit() && !".,".contains(c));
            let (number, after) = text.split_at(end.map_or(text.len(), |end| sign + end));
            *rest = after;
            number
        }
        Value::Word => take_until(rest, |c| c == ' ' || c == '$'),
        Value::Text => take_until(rest, |c| c == '$'),
    }
}

/// Removes and returns the start of `rest`, up to the first `is_end` character.
fn take_until<'a>(rest: &mut &'a str, is_end: impl Fn(char) -> bool) -> &'a str {
    let (taken, after) = rest.split_at(rest.find(is_end).unwrap_or(rest.len()));
    *rest = after;
    taken
}

fn first_item(list: &str) -> &str {
    list.split(',').next().unwrap_or_default()
}

/// Whether a value of `--color` is less's, such as `d+r`: a kind of text, then its colours.
fn is_less_color(value: &str) -> bool {
    let colors = value.strip_prefix(|c| "BCEHJMNPRSTWdksu".contains(c)).unwrap_or_default();
    let is_color = |c: char| c.is_ascii_digit() || "bcgkmrwyBCGKMRWYdlsu+-.*~_&".contains(c);
    !colors.is_empty() && colors.chars().all(is_color)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::args::Args;

    fn from_variable(variable: &str) -> Translation {
        let mut translation = Translation::default();
        translation.read_variable(variable);
        translation
    }

    fn from_arguments(line: &str) -> Result<Translation, String> {
        let words: Vec<OsString> = line.split(' ').map(OsString::from).collect();
        let mut translation = Translation::default();
        translation.read_arguments(&words, &Args::command()).map(|()| translation)
    }

    fn joined(translation: &Translation) -> String {
        translation.words.join(" ".as_ref()).into_string().unwrap()
    }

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
                "--tabs=4,8 --no-init --future=FX --wheel-lines=3 --LINE-NUMBERS",
                "--tabs=4 --keep-screen --line-numbers",
            ),
            ("--prompt=FIX it$ -DSkY -F +/Six", "--quit-if-one-screen"),
            (
                "-X -+X -S --+chop",
                "--keep-screen --no-keep-screen --chop-long-lines --no-chop-long-lines",
            ),
            ("-x0 -x999 -xS 界 -oFILE -f --line-numbers --", "--chop-long-lines"),
            ("+Gg -z-4N --header 2,1", "--line-numbers --pin=2 --chop-long-lines"),
        ] {
            assert_eq!(joined(&from_variable(variable)), expected, "{variable}");
        }
    }

    #[test]
    fn the_variable_has_commands_and_options_that_doku_has_no_flag_for() {
        let journal = from_variable("FRSXMK +G");
        assert_eq!(journal.commands, [Start::End.into()]);
        assert_eq!(journal.pager.on_interrupt, OnInterrupt::Quit);
        let man = from_variable("-ix8RmPm page$+/^EXIT STATUS$ -Ij.5 -12");
        assert_eq!(man.commands, [Start::Match("^EXIT STATUS".into()).into()]);
        assert!(man.pager.ignores_capitals);
        assert_eq!(man.pager.jump_target, Some(Extent::Fraction(0.5)));
        assert_eq!(man.pager.window, Some(Extent::Cells(12)));
    }

    #[test]
    fn a_command_line_keeps_doku_s_meanings() {
        for (line, expected) in [
            ("-FRXf a", "-F -X -f a"),
            ("-x4,8R -x 2 --tabs=3,9 -h10 -h", "--tabs=4 --tabs=2 --tabs=3 -h"),
            ("-x 2,4 --tabs 3,9 --color Sky --color never", "--tabs=2 --tabs=3 --color never"),
            ("--line-numbers --Line-num --chop", "--line-numbers --line-numbers --chop-long-lines"),
            ("--color=d+r --color=never --color=alwys", "--color=never --color=alwys"),
            ("-P -S -Dd+r -j 4 --shift 5 -~ a", "a"),
            ("-+FS --header=0 -- -R", "--no-quit-if-one-screen --no-chop-long-lines --pin=0 -- -R"),
            ("--where -R --follo --quiet=1 -Y -", "--where -R --follo --quiet=1 -Y -"),
        ] {
            assert_eq!(joined(&from_arguments(line).unwrap()), expected, "{line}");
        }
    }

    #[test]
    fn a_command_line_s_mistakes_are_named() {
        for (line, error) in [
            ("-j", "-j needs a value"),
            ("-b notes.txt", "-b needs a number such as 5, -2 or .5, not \"notes.txt\""),
            ("-o log", "-o is less's, and doku lacks it; pipe through tee"),
            ("-+Y", "-+Y: less has no option -Y"),
        ] {
            assert!(from_arguments(line).unwrap_err().starts_with(error), "{line}");
        }
    }
}
