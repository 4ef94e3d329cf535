//! A template's data: `--data` and `--var`.

use std::path::Path;

use serde_json::Value;

use super::read::WholeInput;
use crate::cli::args::Args;
use crate::source::Input;

/// The data that all templates of one command share.
pub struct Data {
    file: Option<WholeInput>,
    variables: Vec<(String, String)>,
}

impl Data {
    pub fn from_args(args: &Args) -> Data {
        let input = |path: &Path| {
            if path == Path::new("-") { Input::Stdin } else { Input::Path(path.into()) }
        };
        let file = args.data.as_deref().map(|path| WholeInput::new(input(path), None));
        Data { file, variables: args.variables.clone() }
    }

    pub fn is_given(&self) -> bool {
        self.file.is_some() || !self.variables.is_empty()
    }

    pub fn path(&self) -> Option<&Path> {
        self.file.as_ref()?.path()
    }

    pub fn read(&self, may_be_array: bool) -> Result<Value, String> {
        let mut data = Value::Object(Default::default());
        if let Some(file) = &self.file {
            let name = file.input.name();
            data = parse_json(&file.read()?).map_err(|error| format!("{name}:{error}"))?;
            let is_usable =
                data.is_object() || data.is_array() && may_be_array && self.variables.is_empty();
            if !is_usable {
                return Err(format!("{name}:1:1: the data must be a JSON object"));
            }
        }
        for (name, value) in &self.variables {
            let slot = name.split('.').try_fold(&mut data, |slot, key| {
                (slot.is_object() || slot.is_null()).then(|| &mut slot[key])
            });
            *slot.ok_or_else(|| format!("--var {name}: part of that path is not an object"))? =
                value.as_str().into();
        }
        Ok(data)
    }
}

/// Parses JSON. An error is `line:column: message`, with the column in characters.
fn parse_json(text: &str) -> Result<Value, String> {
    serde_json::from_str(text).map_err(|error| {
        if text.trim().is_empty() {
            return "1:1: bad JSON: it is empty; write {} for no data".to_owned();
        }
        let message = error.to_string();
        let message = message.split(" at line ").next().unwrap_or_default();
        let lines_before = text.split_inclusive('\n').take(error.line().saturating_sub(1));
        let end = lines_before.map(str::len).sum::<usize>() + error.column();
        // The parser's column counts bytes, up to the last that it looked at.
        let at = (0..end.min(text.len())).rfind(|at| text.is_char_boundary(*at)).unwrap_or(0);
        let is_between_values = ["expected", "key must", "trailing char", "invalid number"]
            .iter()
            .any(|start| message.starts_with(start));
        let cause = if is_between_values { foreign_syntax(text, at) } else { None };
        let Some((at, cause)) = cause else {
            let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
            let column = line.char_indices().take_while(|(at, _)| *at < error.column()).count();
            return format!("{}:{}: bad JSON: {message}", error.line(), column.max(1));
        };
        let line = text[..at].split('\n').count();
        let column = text[..at].chars().rev().take_while(|c| *c != '\n').count() + 1;
        format!("{line}:{column}: bad JSON: {cause}")
    })
}

/// Recognises common non-JSON syntax at `at`, such as a comment. Returns its start and a
/// description.
fn foreign_syntax(text: &str, at: usize) -> Option<(usize, String)> {
    const FENCE: &str = "a Markdown code fence; keep only the JSON inside it";
    let (before, rest) = text.split_at(at);
    let starts_with = |starts: &[&str]| starts.iter().any(|start| rest.starts_with(start));
    // A fence may follow some words of introduction.
    let fence = ["\n```", "\n~~~"].iter().filter_map(|fence| rest.find(fence)).min();
    if starts_with(&["```", "~~~"]) {
        return Some((at, FENCE.to_owned()));
    } else if let Some(fence) = fence
        && !before.contains(['{', '['])
    {
        return Some((at + fence + 1, FENCE.to_owned()));
    } else if starts_with(&["//", "/*", "#"]) {
        return Some((at, "a comment, which JSON does not allow".to_owned()));
    } else if starts_with(&["'"]) {
        return Some((at, "a string in single quotes; JSON needs double quotes".to_owned()));
    }
    let is_in_word = |c: char| c.is_ascii_alphabetic() || matches!(c, '-' | '+');
    let start = before.trim_end_matches(is_in_word).len();
    let after = text[start..].trim_start_matches(is_in_word);
    let word = &text[start..text.len() - after.len()];
    let instead = match word.trim_start_matches(['-', '+']) {
        _ if after.trim_start().starts_with(':') => return None,
        "NaN" | "nan" | "Infinity" | "inf" => "null, or a quoted string",
        "undefined" | "None" | "nil" => "null",
        "True" => "true",
        "False" => "false",
        _ => return None,
    };
    Some((start, format!("{word} is not a JSON value; write {instead}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_error_names_its_cause() {
        for (text, place, cause) in [
            ("", "1:1", "it is empty"),
            (" \r\n\n", "1:1", "it is empty"),
            ("// note\n{}", "1:1", "a comment"),
            ("{\r\n  \"é\": 1, /* note */\r\n}", "2:11", "a comment"),
            ("{\"a\": 1 # note\n}", "1:9", "a comment"),
            ("{\"a\": [1// note\n]}", "1:9", "a comment"),
            ("{}\n// note", "2:1", "a comment"),
            ("```json\n{}\n```\n", "1:1", "a Markdown code fence"),
            ("the data:\n\n```\n{}\n```", "3:1", "a Markdown code fence"),
            ("{}\n```", "2:1", "a Markdown code fence"),
            ("{\"a\": NaN}", "1:7", "NaN is not a JSON value"),
            ("{\"a\": nan}", "1:7", "nan is not a JSON value"),
            ("{\"a\": [-Infinity]}", "1:8", "-Infinity is not a JSON value"),
            ("{\"a\": True}", "1:7", "True is not a JSON value; write true"),
            ("{'a': 1}", "1:2", "a string in single quotes"),
            ("{NaN: 1}", "1:2", "key must be a string"),
            ("{\"a\": \"\\# NaN\"}", "1:9", "invalid escape"),
            ("{\"a\": \"http://b\", \"c\": é}", "1:24", "expected value"),
            ("{\"a\": 1,}", "1:9", "trailing comma"),
        ] {
            let message = parse_json(text).unwrap_err();
            assert!(
                message.starts_with(&format!("{place}: bad JSON: {cause}")),
                "{text:?}: {message}"
            );
        }
    }

    #[test]
    fn no_text_panics_the_search_for_a_cause() {
        let parts = [
            "{", "}", "[", "\"a\"", "\"", ":", ",", "\n", "é", "日", "-", "n", "NaN", "/", "```",
            " ",
        ];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let text: String = (0..rng.usize(..8)).map(|_| rng.choice(parts).unwrap()).collect();
            assert!(parse_json(&text).err().is_none_or(|message| message.contains(": bad JSON: ")));
        }
    }
}
