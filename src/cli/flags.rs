//! The command-line flags that are built from the option table.

use clap::builder::PossibleValuesParser;
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, Command};

use crate::app::{Options, SETTINGS, Setting, Takes};

fn settings() -> impl Iterator<Item = &'static Setting> {
    SETTINGS.iter().filter(|setting| setting.help.is_some())
}

fn flag(setting: &'static Setting) -> Arg {
    let long = setting.long();
    let flag = Arg::new(long.clone()).long(long).short(setting.short);
    let flag = flag.help(setting.help.unwrap_or_default()).help_heading(setting.heading);
    let action = if setting.is_list { ArgAction::Append } else { ArgAction::Set };
    let checked = |value: &str| setting.apply(&mut Options::default(), value);
    let flag = match setting.takes {
        Takes::Switch(_) => return flag.action(ArgAction::SetTrue),
        Takes::Choice { names, .. } => flag.value_parser(PossibleValuesParser::new(names())),
        Takes::Number { .. } | Takes::Text(_) => flag.value_parser(checked),
    };
    flag.action(action).value_name(setting.value_name)
}

pub fn with_settings(command: Command) -> Command {
    command.args(settings().map(flag))
}

/// Gives every switch a `--no-` form, so that the command line can undo the DOKU variable.
pub fn with_negations(command: Command) -> Command {
    let is_switch = |arg: &&Arg| matches!(arg.get_action(), ArgAction::SetTrue);
    let listed: Vec<(String, &Setting)> = settings()
        .filter(|setting| setting.negation_help.is_some())
        .map(|setting| (setting.long(), setting))
        .collect();
    let negation = |switch: &Arg| {
        let long = switch.get_long()?;
        let setting = listed.iter().find(|(name, _)| name == long).map(|&(_, setting)| setting);
        let negation = Arg::new(format!("no-{long}")).long(format!("no-{long}"));
        let negation = negation.action(ArgAction::SetTrue).overrides_with(switch.get_id());
        Some(match setting {
            Some(setting) => negation
                .help(setting.negation_help?)
                .help_heading(setting.heading)
                .display_order(switch.get_display_order()),
            None => negation.hide(true),
        })
    };
    let negations: Vec<Arg> =
        command.get_arguments().filter(is_switch).filter_map(negation).collect();
    command.args(negations)
}

/// Applies the flags in the order given, since several may set one field.
pub fn apply(matches: &ArgMatches, options: &mut Options) -> Result<(), String> {
    let mut given = Vec::new();
    for setting in settings() {
        let long = setting.long();
        let places = |id: &str| {
            let is_given = matches.value_source(id) == Some(ValueSource::CommandLine);
            let indices = if is_given { matches.indices_of(id) } else { None };
            indices.into_iter().flatten()
        };
        if let Takes::Switch(_) = setting.takes {
            given.extend(places(&long).map(|at| (at, setting, "true".into())));
            given.extend(places(&format!("no-{long}")).map(|at| (at, setting, "false".into())));
        } else {
            let values = places(&long).zip(matches.get_raw(&long).into_iter().flatten());
            given.extend(values.map(|(at, value)| (at, setting, value.to_string_lossy())));
        }
    }
    given.sort_by_key(|(at, ..)| *at);
    given.iter().try_for_each(|(_, setting, value)| setting.apply(options, value))
}
