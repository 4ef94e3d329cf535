//! The command line's definition. The man page and the completions are made from it.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::ValueHint;
use clap::error::ErrorKind;
use clap::{Args as _, Command, FromArgMatches, ValueEnum};

use super::flags;
use super::less::Translation;
use super::plus::PlusCommand;
use crate::app::Options;
use crate::source::Input;

const CHECKS: &str = "Checks";
const TEMPLATES: &str = "Templates";

const AFTER_HELP: &str = "\
Where to start, and what to show:
  +N         Open at line N
  +N%        Open N percent of the way in
  +/TEXT     Open at the first match of TEXT
  +?TEXT     Open at the last match of TEXT
  +G         Open at the end
  +F         Open at the end and follow, like -f
  +&PATTERN  Show only the lines that match, like grep; can be repeated

In the viewer, / searches, h lists the keys and q quits.

Put default options in the DOKU environment variable. Every on/off option has a --no- form.

To use doku as your pager, set PAGER=doku. Piped text then gets less's keys, and the options in
the LESS environment variable apply. less's own flags are accepted too.";

/// A template engine, as `--template` names it.
#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Engine {
    Liquid,
    Typo,
    Termfx,
}

/// The arguments that only the command has. Those shared with the API are in
/// [`crate::app::SETTINGS`].
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Files to view. With no file, or with -, read stdin
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<OsString>,

    /// Report mistakes in doky files; exit with status 1 if there are any
    #[arg(long, help_heading = CHECKS)]
    pub check: bool,
    /// Report broken links in Markdown files or directories; exit with status 1 if there are any
    #[arg(long, conflicts_with = "check", help_heading = CHECKS)]
    pub check_links: bool,

    /// List the names that --theme takes
    #[arg(long)]
    pub list_themes: bool,

    /// Fill in the file as a template, and show the result
    #[arg(long, value_name = "ENGINE", help_heading = TEMPLATES)]
    pub template: Option<Engine>,
    /// Read the template's data from this JSON file
    #[arg(long, value_name = "FILE.json", value_hint = ValueHint::FilePath, help_heading = TEMPLATES)]
    pub data: Option<PathBuf>,
    /// Set a template variable; can be repeated
    #[arg(long = "var", value_name = "NAME=VALUE", value_parser = variable, help_heading = TEMPLATES)]
    pub variables: Vec<(String, String)>,
}

fn variable(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(name, _)| !name.is_empty());
    pair.map(|(name, value)| (name.into(), value.into())).ok_or("expected NAME=VALUE")
}

/// The command in an argument such as `+G`, unless a file with that name exists.
fn plus_command(word: &OsString) -> Option<PlusCommand> {
    let command = word.to_str()?.strip_prefix('+')?;
    if std::path::Path::new(word).exists() { None } else { PlusCommand::parse(command) }
}

impl Args {
    pub fn inputs(&self) -> Vec<Input> {
        let files = self.files.iter().filter(|word| plus_command(word).is_none());
        files
            .map(|word| if word == "-" { Input::Stdin } else { Input::Path(word.into()) })
            .collect()
    }

    pub fn command() -> Command {
        let command = Args::augment_args(flags::with_settings(Command::new("doku")))
            .about("A pager and terminal viewer for Markdown, source code, logs, JSON, CSV and doky, at any size")
            .long_about(None)
            .version(env!("CARGO_PKG_VERSION"))
            .args_override_self(true)
            .after_help(AFTER_HELP)
            .max_term_width(100);
        flags::with_negations(command)
    }

    /// Parses a translated command line with [`Args::command`], and lays its options over `defaults`.
    pub fn parse(
        command: &mut Command,
        line: Translation,
        defaults: Options,
    ) -> Result<(Args, Options), clap::Error> {
        let matches =
            command.try_get_matches_from_mut(["doku".into()].into_iter().chain(line.words))?;
        let args = Args::from_arg_matches(&matches)?;
        let mut options = Options { is_centered: true, pager: line.pager, ..defaults };
        let invalid = |cause| clap::Error::raw(ErrorKind::InvalidValue, cause);
        for command in line.commands {
            command.apply(&mut options).map_err(invalid)?;
        }
        flags::apply(&matches, &mut options).map_err(invalid)?;
        for command in args.files.iter().filter_map(plus_command) {
            command.apply(&mut options).map_err(invalid)?;
        }
        Ok((args, options))
    }
}
