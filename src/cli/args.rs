//! The command line's definition. The man page and the completions are made from it.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser, ValueHint};
use clap::{Parser, ValueEnum};
use encoding_rs::Encoding;

use crate::app::{ColorChoice, MAX_WIDTH, Options};
use crate::format::{Format, MAX_TAB_STOP};
use crate::layout::Wrap;
use crate::source::{Input, encoding_named};
use crate::viewer::{Keymap, Start};

const AFTER_HELP: &str = "\
+N opens at line N, +/TEXT at the first match, +G at the end.
The DOKU variable holds default options. In the viewer, h lists the keys.";

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum)]
pub enum Engine {
    Liquid,
    Typo,
    Termfx,
}

/// A terminal viewer for doky, Markdown, code and logs of any size
#[derive(Debug, Parser)]
#[command(name = "doku", version, args_override_self = true, after_help = AFTER_HELP, max_term_width = 100)]
pub struct Args {
    /// Files to show; with none, or -, standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<OsString>,

    /// doky, text, markdown or a language [default: by file name]
    #[arg(long, value_parser = str::parse::<Format>)]
    format: Option<Format>,
    /// Such as utf-16le, latin1 or shift_jis [default: detected]
    #[arg(long, value_name = "LABEL", value_parser = encoding_named)]
    encoding: Option<&'static Encoding>,
    /// Cells between tab stops in text and code [default: 8]
    #[arg(long, value_name = "N", value_parser = number(MAX_TAB_STOP))]
    tabs: Option<usize>,
    /// Stay at the end as the file grows
    #[arg(short, long)]
    follow: bool,
    /// Reload when the file changes
    #[arg(long)]
    watch: bool,

    /// Where lines break [default: word]
    #[arg(long, value_name = "MODE", value_parser = one_of(&Wrap::ALL, Wrap::name))]
    wrap: Option<Wrap>,
    /// The frame's greatest width, or that of printed text [default: 124]
    #[arg(long, value_name = "N", value_parser = number(MAX_WIDTH))]
    width: Option<usize>,
    /// Show source line numbers
    #[arg(short = 'N', long)]
    line_numbers: bool,
    /// Show the text without the frame
    #[arg(long)]
    no_frame: bool,
    /// Draw doky's arrows and rules
    #[arg(long)]
    patterns: bool,
    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto", value_parser = one_of(&ColorChoice::ALL, ColorChoice::name))]
    color: ColorChoice,
    /// Whose keys to use
    #[arg(long, value_name = "SET", default_value = "doku", value_parser = one_of(&Keymap::ALL, Keymap::name))]
    keys: Keymap,

    /// Print the rendered document and exit
    #[arg(long)]
    print: bool,
    /// Print and exit if all fits one screen
    #[arg(short = 'F', long)]
    quit_if_one_screen: bool,
    /// Report mistakes in doky files, and exit 1 if there are any
    #[arg(long)]
    pub check: bool,

    /// Fill the file as a template first
    #[arg(long, value_name = "ENGINE")]
    pub template: Option<Engine>,
    /// The template's data
    #[arg(long, value_name = "FILE.json", value_hint = ValueHint::FilePath)]
    pub data: Option<PathBuf>,
    /// One more value for the template; may be repeated
    #[arg(long = "var", value_name = "NAME=VALUE", value_parser = variable)]
    pub variables: Vec<(String, String)>,
}

fn one_of<T>(all: &'static [T], name: fn(T) -> &'static str) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync,
{
    let chosen = move |given: String| {
        all.iter().copied().find(|&value| name(value) == given).ok_or("unknown value")
    };
    PossibleValuesParser::new(all.iter().map(|&value| name(value))).try_map(chosen)
}

fn number(max: usize) -> impl TypedValueParser<Value = usize> {
    clap::builder::RangedU64ValueParser::new().range(1..=max as u64)
}

fn variable(text: &str) -> Result<(String, String), &'static str> {
    let pair = text.split_once('=').filter(|(name, _)| !name.is_empty());
    pair.map(|(name, value)| (name.into(), value.into())).ok_or("expected NAME=VALUE")
}

/// A file that really has such a name is still a file.
fn start(word: &OsString) -> Option<Start> {
    let command =
        word.to_str()?.strip_prefix('+').filter(|_| !std::path::Path::new(word).exists())?;
    match command.strip_prefix('/') {
        Some(text) => (!text.is_empty()).then(|| Start::Match(text.into())),
        None if matches!(command, "G" | "F") => Some(Start::End),
        None => command.parse().ok().map(Start::Line),
    }
}

impl Args {
    pub fn inputs(&self) -> Vec<Input> {
        let files = self.files.iter().filter(|word| start(word).is_none());
        files
            .map(|word| if word == "-" { Input::Stdin } else { Input::Path(word.into()) })
            .collect()
    }

    pub fn options(&self) -> Options {
        Options {
            format: self.format,
            encoding: self.encoding,
            tabs: self.tabs,
            wrap: self.wrap,
            width: self.width,
            color: self.color,
            patterns: self.patterns,
            line_numbers: self.line_numbers,
            is_frameless: self.no_frame,
            is_centered: true,
            keys: self.keys,
            follow: self.follow
                || self.files.iter().any(|word| word == "+F" && start(word).is_some()),
            watch: self.watch,
            print: self.print,
            quit_if_one_screen: self.quit_if_one_screen,
            start: self.files.iter().rev().find_map(start),
        }
    }
}
