//! The `+` commands, such as `+G`: keys of less's that say where a document opens.

use crate::app::Options;
use crate::viewer::Start;

/// What one `+` command asks for.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct PlusCommand {
    start: Option<Start>,
    follows: bool,
    filter: Option<String>,
    /// Whether it began with `++`.
    is_for_every_file: bool,
}

impl From<Start> for PlusCommand {
    fn from(start: Start) -> PlusCommand {
        PlusCommand { start: Some(start), ..PlusCommand::default() }
    }
}

impl PlusCommand {
    /// Reads what follows the `+`. Of several jumps, as in `+Gg`, the last counts.
    pub fn parse(text: &str) -> Option<PlusCommand> {
        let mut rest = text.strip_prefix('+').unwrap_or(text);
        let mut command = PlusCommand { is_for_every_file: rest != text, ..PlusCommand::default() };
        loop {
            let keys = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
            let number = &rest[..rest.len() - keys.len()];
            let mut keys = keys.chars();
            let key = keys.next();
            rest = keys.as_str();
            command.start = Some(match (number, key) {
                ("", Some('&')) => {
                    return Some(PlusCommand { filter: Some(rest.into()), ..command });
                }
                ("", Some('/' | '?')) if rest.is_empty() => return None,
                ("", Some('/')) => Start::Match(std::mem::take(&mut rest).into()),
                ("", Some('?')) => Start::LastMatch(std::mem::take(&mut rest).into()),
                ("", Some('g' | '<')) => Start::Line(1),
                ("", Some('G' | '>')) => Start::End,
                ("", Some('F')) => {
                    command.follows = true;
                    Start::End
                }
                (_, Some('g' | 'G' | '<' | '>') | None) => Start::Line(number.parse().ok()?),
                (_, Some('%' | 'p')) => Start::Percent(number.parse::<f64>().ok()?.min(100.0)),
                _ => return None,
            });
            if rest.is_empty() {
                return Some(command);
            }
        }
    }

    pub fn apply(self, options: &mut Options) -> Result<(), String> {
        options.follow |= self.follows;
        if self.start.is_some() {
            options.start = self.start;
            options.starts_every_file = self.is_for_every_file;
        }
        self.filter.map_or(Ok(()), |pattern| options.add_filter(&pattern))
    }
}

#[test]
fn a_command_is_a_series_of_jumps() {
    for (text, start) in [
        ("12", Some(Start::Line(12))),
        ("12G", Some(Start::Line(12))),
        ("Gg", Some(Start::Line(1))),
        ("+G", Some(Start::End)),
        ("33.5%", Some(Start::Percent(33.5))),
        ("200p", Some(Start::Percent(100.0))),
        ("G?a/b", Some(Start::LastMatch("a/b".into()))),
        ("/1g", Some(Start::Match("1g".into()))),
        ("", None),
        ("/", None),
        ("1.5", None),
        ("page.svelte", None),
    ] {
        assert_eq!(PlusCommand::parse(text).and_then(|command| command.start), start, "{text}");
    }
}
