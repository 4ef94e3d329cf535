//! Documents that are templates, filled from `--data` and `--var` each time they are opened.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

use encoding_rs::{Encoding, UTF_8};
use serde_json::Value;

use super::args::{Args, Engine};
use crate::app::Options;
use crate::document::Origin;
use crate::format::{Format, escape};
use crate::panics::lock;
use crate::source::{Coding, Input, Opened, Source, Stream, describe_error};
use crate::template::termfx::Step;
use crate::template::{liquid, termfx, typo};
use crate::terminal::stdout_size;

const MAX_FILE_BYTES: usize = 256 << 20;

/// The document that `input` stands for: itself, or what it is filled to.
pub fn origin(input: Input, args: &Args, options: &Options) -> Result<Origin, String> {
    let mut origin = options.origin_of_input(input.clone());
    let has_data = args.data.is_some() || !args.variables.is_empty();
    let name = origin.reading.file_name.clone();
    let (inner_name, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    let engine = match (args.template, extension) {
        (Some(engine), _) => engine,
        (None, "liquid") if has_data || inner_name.contains('.') && options.format.is_none() => {
            Engine::Liquid
        }
        (None, "typo") if has_data => Engine::Typo,
        (None, "termfx") if has_data => Engine::Termfx,
        _ if has_data => return Err(format!("{}: --data and --var need --template", origin.title)),
        _ => return Ok(origin),
    };
    let format = options.format.unwrap_or_else(|| match (engine, &input) {
        (Engine::Liquid, Input::Path(_)) if extension == "liquid" => {
            Format::detect(inner_name, b"")
        }
        (Engine::Liquid, Input::Path(_)) => Format::detect(&name, b""),
        _ => Format::Text,
    });
    if format != Format::Text && engine != Engine::Liquid {
        return Err("typo and termfx templates are shown as text, so that values stay text".into());
    }
    if input != Input::Stdin {
        lock(&origin.paths).extend(args.data.clone());
    }
    let template = Template {
        input,
        engine,
        format,
        encoding: options.encoding,
        data: args.data.clone(),
        variables: args.variables.clone(),
        columns: options.text_width(stdout_size()),
        paths: origin.paths.clone(),
    };
    origin.reading.format = Some(format);
    origin.is_file_text = false;
    origin.open = Arc::new(move || template.fill());
    Ok(origin)
}

struct Template {
    input: Input,
    engine: Engine,
    format: Format,
    encoding: Option<&'static Encoding>,
    data: Option<PathBuf>,
    variables: Vec<(String, String)>,
    /// How wide an image may be.
    columns: usize,
    /// Included files join these, so that `--watch` sees them too.
    paths: Arc<Mutex<Vec<PathBuf>>>,
}

impl Template {
    fn fill(&self) -> Result<Opened, String> {
        let (source, data, name) =
            (read(&self.input, self.encoding)?, self.data()?, self.input.name());
        let text = match self.engine {
            Engine::Typo => typo::fill(&source, &data, self.columns)
                .map_err(|error| format!("{name}:{error}"))?,
            Engine::Termfx => {
                let steps =
                    termfx::script(&source, &data).map_err(|error| format!("{name}:{error}"))?;
                let player = Player { steps: steps.into(), text: VecDeque::new() };
                return Ok(Stream::new(|| Ok(Box::new(player)), Coding::Known(UTF_8)).into());
            }
            Engine::Liquid => {
                let escape = escape::for_values(self.format);
                liquid::fill(&source, &name, &data, escape, &mut |name| self.include(name))
                    .map_err(|error| error.to_string())?
            }
        };
        Ok(Opened::InPlace(Arc::new(Source::from_text(&text))))
    }

    fn data(&self) -> Result<Value, String> {
        let mut data = Value::Object(Default::default());
        if let Some(path) = &self.data {
            let input =
                if path == Path::new("-") { Input::Stdin } else { Input::Path(path.clone()) };
            data = parse_json(&read(&input, None)?)
                .map_err(|error| format!("{}:{error}", input.name()))?;
            let is_usable = data.is_object()
                || data.is_array() && self.engine == Engine::Typo && self.variables.is_empty();
            if !is_usable {
                return Err(format!("{}:1:1: the data must be a JSON object", input.name()));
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

    /// The name and text of a file in the template's folder.
    fn include(&self, name: &str) -> Result<(String, String), String> {
        let folder = match &self.input {
            Input::Path(path) => path.parent().unwrap_or(Path::new("")),
            Input::Stdin => Path::new(""),
        };
        let outside = || format!("{name:?} is outside the template's folder");
        if !Path::new(name)
            .components()
            .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
        {
            return Err(outside());
        }
        let candidates = [name.to_owned(), format!("{name}.liquid")].map(|name| folder.join(name));
        let path = candidates.into_iter().find(|path| path.is_file());
        let path = path.ok_or_else(|| {
            format!("no file {name:?} or \"{name}.liquid\" in the template's folder")
        })?;
        // A symbolic link may lead out too.
        let real = |path: &Path| {
            Path::new(".").join(path).canonicalize().map_err(|error| describe_error(&error))
        };
        if !real(&path)?.starts_with(real(folder)?) {
            return Err(outside());
        }
        let mut paths = lock(&self.paths);
        if self.input != Input::Stdin && !paths.contains(&path) {
            paths.push(path.clone());
        }
        let input = Input::Path(path);
        Ok((input.name(), read(&input, self.encoding)?))
    }
}

fn read(input: &Input, encoding: Option<&'static Encoding>) -> Result<String, String> {
    let opened = input.open(encoding).map_err(|error| describe_error(&error));
    opened
        .and_then(|opened| opened.into_string(MAX_FILE_BYTES))
        .map_err(|cause| format!("{}: {cause}", input.name()))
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

/// Plays a termfx script as a stream, which the viewer shows as it arrives.
struct Player {
    steps: VecDeque<Step>,
    text: VecDeque<u8>,
}

impl Read for Player {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.is_empty()
            && let Some(step) = self.steps.pop_front()
        {
            match step {
                Step::Text(text) => self.text = text.into_bytes().into(),
                Step::Sleep(time) => std::thread::sleep(time),
            }
        }
        self.text.read(buffer)
    }
}
