//! Gathers the options of one run from the environment and the command line.
//!
//! From the weakest to the strongest: being someone's pager, `LESS`, `DOKU`, the arguments.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal};

use clap::error::ErrorKind;

use super::args::Args;
use super::less::{self, Translation};
use crate::app::Options;
use crate::format::FormatId;
use crate::source::Input;
use crate::viewer::{Keymap, OnInterrupt};

/// `words` are those of `DOKU`, and then the arguments.
pub fn parse(words: &[OsString]) -> Result<(Args, Options), clap::Error> {
    let mut command = Args::command();
    let mut parse_over = |mut translation: Translation, defaults: Options| {
        translation
            .read_arguments(words, &command)
            .map_err(|cause| clap::Error::raw(ErrorKind::InvalidValue, cause))?;
        Args::parse(&mut command, translation, defaults)
    };
    let (args, own) = parse_over(Translation::default(), Options::default())?;
    // What goes to a pipe never depends on less's variables.
    if !io::stdout().is_terminal() {
        return Ok((args, own));
    }
    let man_styles = less::man_styles();
    if own.print || args.inputs().iter().any(|input| *input != Input::Stdin) {
        return Ok((args, Options { man_styles, ..own }));
    }
    let mut translation = Translation::default();
    let mut defaults = Options { keys: Keymap::Less, ..Options::default() };
    if let Some(variable) = env::var_os("LESS") {
        translation.read_variable(&variable.to_string_lossy());
    } else if less::is_doku_the_pager() && own.format != Some(FormatId::DOKY) {
        defaults.prints_short_input = true;
        if own.keys == Keymap::Doku {
            translation.pager.on_interrupt = OnInterrupt::QuitIfProducing;
        }
    } else {
        defaults.keys = Keymap::Doku;
    }
    log::debug!("stdin has {}'s keys by default", defaults.keys.name());
    let is_pager = defaults.keys == Keymap::Less;
    let notes_rendering = is_pager && own.pretty.is_none() && !own.quit_if_one_screen;
    let (args, options) = if is_pager { parse_over(translation, defaults)? } else { (args, own) };
    let is_file_content = less::is_behind_version_control();
    Ok((args, Options { man_styles, is_file_content, notes_rendering, ..options }))
}
