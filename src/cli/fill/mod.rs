//! Documents that are templates, filled from `--data` and `--var` each time they are opened.

mod data;
mod includes;
mod player;
mod read;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use encoding_rs::Encoding;

pub use data::Data;

use super::args::{Args, Engine};
use crate::app::Options;
use crate::format::{FormatHint, FormatId, escape};
use crate::open::{Origin, OriginKind};
use crate::panics::lock;
use crate::source::{Input, Opened, Source};
use crate::template::{liquid, termfx, typo};
use crate::terminal::stdout_size;
use read::WholeInput;

/// The document for `input`: the rendered template if it is one, or else the input itself.
pub fn origin(
    input: Input,
    args: &Args,
    data: &Arc<Data>,
    options: &Options,
) -> Result<Origin, String> {
    let mut origin = options.origin_of_input(input.clone());
    let name = match &input {
        Input::Path(path) => path.file_name().unwrap_or_default().to_string_lossy().into(),
        Input::Stdin => String::new(),
    };
    let (inner_name, extension) = name.rsplit_once('.').unwrap_or((&name, ""));
    let has_data = data.is_given();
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
    // The format cannot be detected from the output, because values are escaped for it first.
    let by_name = |name| FormatId::by_name_alone(name).unwrap_or(FormatId::DOKY);
    let format = options.format.unwrap_or_else(|| match (engine, &input) {
        (Engine::Liquid, Input::Path(_)) if extension == "liquid" => by_name(inner_name),
        (Engine::Liquid, Input::Path(_)) => by_name(&name),
        _ => FormatId::TEXT,
    });
    if format != FormatId::TEXT && engine != Engine::Liquid {
        return Err(
            "typo and termfx templates are shown as text, so that values cannot act as markup"
                .into(),
        );
    }
    lock(&origin.paths).extend(data.path().map(PathBuf::from));
    let template = Template {
        text: WholeInput::new(input, options.encoding),
        engine,
        format,
        encoding: options.encoding,
        data: data.clone(),
        columns: options.text_width(stdout_size()),
        paths: origin.paths.clone(),
    };
    origin.reading.hint = FormatHint::Given(format);
    origin.kind = OriginKind::Derived;
    origin.open = Arc::new(move || template.fill());
    Ok(origin)
}

/// A template file, with all that is needed to render it again.
struct Template {
    text: WholeInput,
    engine: Engine,
    format: FormatId,
    encoding: Option<&'static Encoding>,
    data: Arc<Data>,
    /// How wide an image may be.
    columns: usize,
    /// The paths that `--watch` watches. Included files are added to them.
    paths: Arc<Mutex<Vec<PathBuf>>>,
}

impl Template {
    fn fill(&self) -> Result<Opened, String> {
        let (source, name) = (self.text.read()?, self.text.input.name());
        let data = self.data.read(self.engine == Engine::Typo)?;
        let text = match self.engine {
            Engine::Typo => typo::fill(&source, &data, self.columns)
                .map_err(|error| format!("{name}:{error}"))?,
            Engine::Termfx => {
                let steps =
                    termfx::script(&source, &data).map_err(|error| format!("{name}:{error}"))?;
                return Ok(player::play(steps).into());
            }
            Engine::Liquid => {
                let escape = escape::for_values(self.format);
                liquid::fill(&source, &name, &data, escape, &mut |name| self.include(name))
                    .map_err(|error| error.to_string())?
            }
        };
        Ok(Opened::InPlace(Arc::new(Source::from_text(&text))))
    }

    /// The name and text of a file in the template's folder.
    fn include(&self, name: &str) -> Result<(String, String), String> {
        let folder = self.text.path().and_then(Path::parent).unwrap_or(Path::new(""));
        let candidates = includes::candidates(folder, name)?;
        // A missing file is watched too, since it may be created later.
        for path in &candidates {
            if !lock(&self.paths).contains(path) {
                lock(&self.paths).push(path.clone());
            }
        }
        let path = includes::choose(folder, name, candidates)?;
        let text = WholeInput::new(Input::Path(path), self.encoding);
        Ok((text.input.name(), text.read()?))
    }
}
