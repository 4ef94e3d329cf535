//! Where a document comes from, so that it can be opened when it is first shown and again when
//! it changes.

use std::io::Read;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use encoding_rs::Encoding;

use crate::document::ReadOptions;
use crate::format::{FormatHint, FormatId, Parser};
use crate::panics::lock;
use crate::source::{DetectedEncoding, Input, Opened, Source, Stream, StreamState, describe_error};

type Opener = dyn Fn() -> Result<Opened, String> + Send + Sync;

/// How a document depends on its files, which decides what a change to one of them does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OriginKind {
    /// A string, which opens at once.
    Text,
    /// The text of one file or stream, so that it grows when that does.
    Input,
    /// Made from its files, and made anew when any of them changes.
    Derived,
    /// Merged logs. Their source watches their files itself.
    Merged,
}

/// A document that can be opened: its title, its files, how to open it and how to read it.
#[derive(Clone)]
pub struct Origin {
    /// The header, which names the document in messages too.
    pub title: String,
    pub reading: ReadOptions,
    pub kind: OriginKind,
    /// The files whose changes change the document. Opening it may add to them.
    pub paths: Arc<Mutex<Vec<PathBuf>>>,
    /// The folder that its links start from, if not the current one.
    pub base: Option<PathBuf>,
    /// Opens the source. It may take long, and its errors say what they are about.
    pub open: Arc<Opener>,
    /// Why the viewer could not read all of it. Its clones share this, so the opener can ask.
    pub read_failure: Arc<Mutex<Option<String>>>,
}

impl Origin {
    pub fn from_input(
        input: Input,
        format: Option<FormatId>,
        parser: Parser,
        encoding: Option<&'static Encoding>,
    ) -> Origin {
        let title = input.name();
        // The host may change its folder while the document is open.
        let input = match input {
            Input::Path(path) => Input::Path(std::path::absolute(&path).unwrap_or(path)),
            Input::Stdin => Input::Stdin,
        };
        let (paths, hint) = match &input {
            Input::Path(path) if path.as_os_str() != "/dev/stdin" => {
                let name = path.file_name().unwrap_or_default().to_string_lossy();
                (vec![path.clone()], FormatHint::Name(name.into()))
            }
            _ => (Vec::new(), FormatHint::Content),
        };
        Origin {
            title: title.clone(),
            reading: ReadOptions { hint: format.map_or(hint, FormatHint::Given), parser },
            kind: OriginKind::Input,
            base: paths.first().and_then(|path| path.parent()).map(PathBuf::from),
            paths: Arc::new(Mutex::new(paths)),
            open: Arc::new(move || {
                input.open(encoding).map_err(|error| format!("{title}: {}", describe_error(&error)))
            }),
            read_failure: Arc::default(),
        }
    }

    /// This origin with `reader` as its input. It can be opened once, like a pipe.
    pub fn with_reader(
        self,
        title: String,
        reader: impl Read + Send + 'static,
        encoding: Option<&'static Encoding>,
    ) -> Origin {
        let detected = encoding.map_or(DetectedEncoding::Ascii, DetectedEncoding::Known);
        let stream = Mutex::new(Some(Stream::new(|| Ok(Box::new(reader)), detected)));
        let error = format!("{title}: a stream cannot be read twice");
        let open = move || lock(&stream).take().map(Opened::from).ok_or_else(|| error.clone());
        Origin { title, open: Arc::new(open), ..self }
    }

    /// A document that `open` builds from the files at `paths`, and builds again when one changes.
    pub(super) fn derived(
        title: String,
        reading: ReadOptions,
        paths: Vec<PathBuf>,
        open: impl Fn() -> Result<Source, String> + Send + Sync + 'static,
    ) -> Origin {
        Origin {
            title,
            reading,
            kind: OriginKind::Derived,
            base: None,
            paths: Arc::new(Mutex::new(paths)),
            open: Arc::new(move || Ok(Opened::InPlace(Arc::new(open()?)))),
            read_failure: Arc::default(),
        }
    }

    /// Opens the source, and waits until all of it has arrived.
    pub fn read_whole(&self) -> Result<Arc<Source>, String> {
        let source = (self.open)()?.into_source();
        source.want(u64::MAX);
        match source.wait_past(u64::MAX).state {
            StreamState::Failed(cause) => Err(format!("{}: {cause}", self.title)),
            _ => Ok(source),
        }
    }

    pub fn from_text(title: String, text: &str, format: FormatId, parser: Parser) -> Origin {
        let source = Arc::new(Source::from_text(text));
        Origin {
            title,
            reading: ReadOptions { hint: FormatHint::Given(format), parser },
            kind: OriginKind::Text,
            base: None,
            paths: Arc::default(),
            open: Arc::new(move || Ok(Opened::InPlace(source.clone()))),
            read_failure: Arc::default(),
        }
    }
}
