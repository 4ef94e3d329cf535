//! A template filled from JSON data, as text to show and pauses to make.

use std::borrow::Cow;
use std::time::Duration;

use serde_json::Value;

use super::Error;
use super::parse::{Delimiters, Piece, parse, unknown_tag};
use crate::template::typo::json;
use crate::text::visible::defuse;

/// One day.
const MAX_SLEEP_MS: f64 = 86_400_000.0;

/// One step of playing a template.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    Text(String),
    Sleep(Duration),
}

/// Renders a template. `sleep(ms)` is the only function, and values have their controls escaped.
/// No two `Text` steps are adjacent.
pub fn script(source: &str, data: &Value) -> Result<Vec<Step>, Error> {
    let mut steps = Vec::new();
    let mut bytes = 0;
    for (offset, piece) in parse(source, Delimiters::DEFAULT) {
        let text: Cow<str> = match &piece {
            Piece::Text(text) => (*text).into(),
            Piece::Variable(name) => {
                variable(data, name).unwrap_or_else(|| unknown_tag(&piece)).into()
            }
            Piece::Call { name, arguments } => {
                let pause = sleep(name, arguments, data);
                steps.push(Step::Sleep(pause.map_err(|cause| Error::at(source, offset, &cause))?));
                continue;
            }
        };
        bytes += text.len();
        Error::check_size(bytes, source, offset)?;
        match steps.last_mut() {
            Some(Step::Text(earlier)) => earlier.push_str(&text),
            _ => steps.push(Step::Text(text.into_owned())),
        }
    }
    Ok(steps)
}

/// A key of the data, or else a dotted path into it.
fn variable(data: &Value, name: &str) -> Option<String> {
    let value = data.get(name).map(Cow::Borrowed).or_else(|| json::lookup(data, name))?;
    Some(if value.is_null() { "null".into() } else { defuse(&json::text(&value)).into_owned() })
}

fn sleep(name: &str, arguments: &[&str], data: &Value) -> Result<Duration, String> {
    if name != "sleep" {
        return Err(format!("unknown function \"{name}\"; the only one is sleep(ms)"));
    }
    let [argument] = arguments else {
        return Err(format!("sleep takes one argument, not {}", arguments.len()));
    };
    let value = argument.strip_prefix('$').and_then(|name| variable(data, name));
    let text = value.as_deref().unwrap_or(argument);
    match text.trim().parse::<f64>() {
        Ok(ms) if (0.0..=MAX_SLEEP_MS).contains(&ms) => {
            Ok(Duration::from_micros((ms * 1e3) as u64))
        }
        _ => Err(format!("sleep takes milliseconds from 0 to {MAX_SLEEP_MS}, not \"{text}\"")),
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn text(text: &str) -> Step {
        Step::Text(text.into())
    }

    #[test]
    fn pauses_between_texts() {
        let data = json!({"a.b": 1, "user": {"name": "x"}, "pause": 2.5});
        let steps = script("<<$a.b>> <<$user.name>><<sleep($pause)>><<sleep(0)>><<$no>>", &data);
        let pause = |micros| Step::Sleep(Duration::from_micros(micros));
        let unknown = text("[#Unknown tag \"$no\"#]");
        assert_eq!(steps.unwrap(), [text("1 x"), pause(2500), pause(0), unknown]);
    }

    #[test]
    fn values_stay_text() {
        let steps = script("\x1b[1m<<$v>>", &json!({"v": "\x1b[2J<<sleep(9)>>"}));
        assert_eq!(steps.unwrap(), [text("\x1b[1m^[[2J<<sleep(9)>>")]);
    }

    #[test]
    fn errors_have_a_place() {
        let failure = |source: &str| script(source, &Value::Null).unwrap_err().to_string();
        assert!(failure("a\n é<<beep()>>").starts_with("2:3: unknown function \"beep\""));
        assert_eq!(failure("<<sleep()>>"), "1:1: sleep takes one argument, not 0");
        for bad in ["soon", "-1", "NaN", "inf", "1e30", "$absent"] {
            let wanted = format!("1:1: sleep takes milliseconds from 0 to 86400000, not \"{bad}\"");
            assert_eq!(failure(&format!("<<sleep({bad})>>")), wanted);
        }
    }
}
