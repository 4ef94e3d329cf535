//! The commands of less that doku lacks, and that go on after their first key.
//!
//! The rest of such a command must be read and dropped. Taken for keys, `!ls -l` would write a file.

use super::keys::Key::{self, Char, Ctrl, Esc};

/// The letters of less's options that ask for a value.
const OPTIONS_WITH_VALUE: &str = "bDhjkoOpPtTxyz\"#";

/// A command that doku lacks, and how much of it is yet to be typed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unsupported {
    /// What it does, as the subject of "is not supported".
    name: &'static str,
    pub rest: Rest,
}

/// What less reads next.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rest {
    Nothing,
    OneKey,
    TwoKeys,
    /// An option's letter, or a second `_` and then its name.
    OptionName,
    Line,
    /// A mark, which may be Enter, and then a line.
    MarkAndLine,
}

impl Unsupported {
    /// The command that starts with these keys.
    pub fn find(keys: &[Key]) -> Option<Unsupported> {
        let (name, rest) = match keys {
            [Char('!' | '#')] => ("Running a shell command", Rest::Line),
            [Char('|')] => ("Piping to a shell command", Rest::MarkAndLine),
            [Char('+')] => ("Setting a command for each file", Rest::Line),
            [Char('E')] | [Ctrl('x'), Ctrl('v')] => ("Opening another file", Rest::Line),
            [Char('_')] => ("Showing an option", Rest::OptionName),
            [Ctrl('o')] => ("Selecting a hyperlink", Rest::OneKey),
            [Esc, Char('m')] => ("Clearing a mark", Rest::OneKey),
            [Esc, Ctrl('f' | 'b')] => ("Matching brackets", Rest::TwoKeys),
            [Char('-'), Char('-')] => ("Changing an option by name", Rest::Line),
            [Char('-'), Char('+' | '!') | Ctrl('p')] => ("Resetting an option", Rest::OneKey),
            [Char('-'), Char(letter)] if OPTIONS_WITH_VALUE.contains(*letter) => {
                ("Changing that option", Rest::Line)
            }
            [Char('-'), Char(_)] => ("Changing that option", Rest::Nothing),
            _ => return None,
        };
        Some(Unsupported { name, rest })
    }

    /// What is left of it after one more key.
    pub fn after(self, key: Key) -> Unsupported {
        let rest = match (self.rest, key) {
            (_, Esc | Ctrl('c' | 'g')) => Rest::Nothing,
            (Rest::TwoKeys, _) => Rest::OneKey,
            (Rest::OptionName, Char('_')) | (Rest::MarkAndLine, _) => Rest::Line,
            _ => Rest::Nothing,
        };
        Unsupported { rest, ..self }
    }

    pub fn message(self) -> String {
        format!("{} is not supported", self.name)
    }
}
