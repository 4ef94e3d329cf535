//! Where a document comes from, so that it can be opened when it is first shown and again when
//! it changes.

use std::path::PathBuf;
use std::sync::{Arc, Mutex};

use encoding_rs::Encoding;

use super::Reading;
use crate::format::{Format, Parser};
use crate::source::{Input, Opened, Source, describe_error};

type Opener = dyn Fn() -> Result<Opened, String> + Send + Sync;

#[derive(Clone)]
pub struct Origin {
    /// The header, which names the document in messages too.
    pub title: String,
    pub reading: Reading,
    /// The files whose changes change the document. Opening it may add to them.
    pub paths: Arc<Mutex<Vec<PathBuf>>>,
    /// Whether the document is its one file's text, so that it grows when the file does.
    pub is_file_text: bool,
    /// Its errors say what they are about.
    pub open: Arc<Opener>,
}

impl Origin {
    pub fn of_input(
        input: Input,
        format: Option<Format>,
        parser: Parser,
        encoding: Option<&'static Encoding>,
    ) -> Origin {
        let (paths, file_name, format) = match &input {
            Input::Path(path) if path.as_os_str() != "/dev/stdin" => {
                let file_name = path.file_name().unwrap_or_default().to_string_lossy().into();
                (vec![path.clone()], file_name, format)
            }
            _ => (Vec::new(), String::new(), format.or(Some(Format::Text))),
        };
        Origin {
            title: input.name(),
            reading: Reading { format, file_name, parser },
            is_file_text: !paths.is_empty(),
            paths: Arc::new(Mutex::new(paths)),
            open: Arc::new(move || {
                input
                    .open(encoding)
                    .map_err(|error| format!("{}: {}", input.name(), describe_error(&error)))
            }),
        }
    }

    pub fn of_text(title: String, text: &str, format: Format, parser: Parser) -> Origin {
        let source = Arc::new(Source::from_text(text));
        Origin {
            title,
            reading: Reading { format: Some(format), file_name: String::new(), parser },
            paths: Arc::default(),
            is_file_text: false,
            open: Arc::new(move || Ok(Opened::InPlace(source.clone()))),
        }
    }
}
