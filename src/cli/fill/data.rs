//! A template's data: `--data` and `--var`.

use std::path::Path;

use serde_json::Value;

use super::read::Text;
use crate::cli::args::Args;
use crate::source::Input;

/// All templates of one command share this.
pub struct Data {
    file: Option<Text>,
    variables: Vec<(String, String)>,
}

impl Data {
    pub fn of(args: &Args) -> Data {
        let input = |path: &Path| {
            if path == Path::new("-") { Input::Stdin } else { Input::Path(path.into()) }
        };
        let file = args.data.as_deref().map(|path| Text::new(input(path), None));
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
            *slot.ok_or_else(|| format!("--var {name}: the data has no object there"))? =
                value.as_str().into();
        }
        Ok(data)
    }
}

/// The error is `line:column: message`, with the column in characters.
fn parse_json(text: &str) -> Result<Value, String> {
    serde_json::from_str(text).map_err(|error| {
        let line = text.lines().nth(error.line().saturating_sub(1)).unwrap_or_default();
        let column = line.char_indices().take_while(|(at, _)| *at < error.column()).count().max(1);
        let message = error.to_string();
        format!(
            "{}:{column}: bad JSON: {}",
            error.line(),
            message.split(" at line ").next().unwrap_or_default()
        )
    })
}
