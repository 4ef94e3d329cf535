//! Opens a path or standard input, and decides whether it can be read in place.

use std::fs::File;
use std::io::{self, Seek};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;

use super::file::TrackedFile;
use super::in_place::InPlaceFile;
#[cfg(unix)]
use super::piped::PipedStdin;
use super::spooled::Growth;
use super::{DetectedEncoding, LineEnds, Source, Stream};

/// A file or standard input, not yet opened.
#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    Path(PathBuf),
    Stdin,
}

/// An input that has been opened.
pub enum Opened {
    /// It can be read at any offset.
    InPlace(Arc<Source>),
    /// It can be read once, in order. Printing needs no more; the viewer spools it.
    Stream(Box<Stream>),
}

impl From<Stream> for Opened {
    fn from(stream: Stream) -> Opened {
        Opened::Stream(Box::new(stream))
    }
}

impl Opened {
    pub fn into_source(self) -> Arc<Source> {
        match self {
            Opened::InPlace(source) => source,
            Opened::Stream(stream) => Arc::new(Source::from_stream(*stream)),
        }
    }

    /// All of the text, for input that is needed whole. Fails past `max_bytes`.
    pub fn into_string(self, max_bytes: usize) -> Result<String, String> {
        let too_large = || format!("larger than the limit of {} MiB", max_bytes >> 20);
        let mut bytes = Vec::new();
        match self {
            Opened::InPlace(source) if source.status().arrived > max_bytes as u64 => {
                return Err(too_large());
            }
            Opened::InPlace(source) => {
                bytes.resize(source.status().arrived as usize, 0);
                source.read(0, &mut bytes).map_err(|error| describe_error(&error))?;
            }
            Opened::Stream(mut stream) => {
                while stream.read(&mut bytes)? {
                    if bytes.len() > max_bytes {
                        return Err(too_large());
                    }
                }
                let mut line_ends = LineEnds::default();
                line_ends.observe(&bytes);
                line_ends.normalize(&mut bytes);
            }
        }
        Ok(String::from_utf8(bytes)
            .unwrap_or_else(|bad| String::from_utf8_lossy(bad.as_bytes()).into()))
    }
}

impl Input {
    /// As the user typed it.
    pub fn name(&self) -> String {
        match self {
            Input::Path(path) => path.to_string_lossy().into(),
            Input::Stdin => "stdin".into(),
        }
    }

    /// Fails where [`Input::open`] would, but takes nothing from a FIFO.
    pub fn probe(&self) -> io::Result<()> {
        let Input::Path(path) = self else { return Ok(()) };
        match path.metadata()? {
            folder if folder.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
            file if file.is_file() => File::open(path).map(drop),
            _ => Ok(()),
        }
    }

    /// `encoding` overrides detection.
    pub fn open(&self, encoding: Option<&'static Encoding>) -> io::Result<Opened> {
        self.probe()?;
        let detected = encoding.map_or(DetectedEncoding::Ascii, DetectedEncoding::Known);
        let mut file = match self {
            Input::Path(path) if path.is_file() => File::open(path)?,
            Input::Path(path) => {
                let mut stream = Stream::from_path(path.clone(), detected);
                if is_named_pipe(path) {
                    stream.growth = Growth::NextWriter(path.clone());
                }
                return Ok(stream.into());
            }
            // Only on Linux does the command close it before it ends.
            #[cfg(unix)]
            Input::Stdin if cfg!(target_os = "linux") && PipedStdin::is_there() => {
                return Ok(Stream::new(|| Ok(Box::new(PipedStdin)), detected).into());
            }
            Input::Stdin => match stdin_file() {
                Some(file) => file,
                None => return Ok(Stream::new(|| Ok(Box::new(io::stdin())), detected).into()),
            },
        };
        // A few files under /proc cannot seek.
        if !file.metadata()?.is_file() || !matches!(file.stream_position(), Ok(0)) {
            return Ok(Stream::new(|| Ok(Box::new(file)), detected).into());
        }
        let tracked = TrackedFile::new(file, detected)?;
        Ok(match tracked.storage() {
            Some(storage) if storage.encoding.is_direct() => {
                Opened::InPlace(Arc::new(Source::new(InPlaceFile::new(tracked, storage))))
            }
            storage => {
                let mut stream =
                    tracked.stream(storage.map_or(detected, |known| known.encoding), 0);
                stream.growth = Growth::File(Box::new(tracked));
                stream.into()
            }
        })
    }
}

/// The path of `<(command)` leads to a pipe too, but to one that no second writer can open.
fn is_named_pipe(path: &Path) -> bool {
    #[cfg(unix)]
    let is_fifo = |real: PathBuf| {
        let kind = real.metadata().map(|metadata| metadata.file_type());
        kind.is_ok_and(|kind| std::os::unix::fs::FileTypeExt::is_fifo(&kind))
            && !real.starts_with("/dev/fd")
    };
    #[cfg(not(unix))]
    let is_fifo = |_| false;
    path.canonicalize().is_ok_and(is_fifo)
}

/// Standard input as a file of our own, which can be read in place if it is redirected from one.
fn stdin_file() -> Option<File> {
    #[cfg(unix)]
    return std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned().ok().map(File::from);
    #[cfg(not(unix))]
    None
}

/// An error's cause in lower case, without its number.
pub fn describe_error(error: &io::Error) -> String {
    let text = error.to_string();
    let cause = text.split(" (os error").next().unwrap_or_default();
    let mut letters = cause.chars();
    match letters.next() {
        // A word in capitals, such as Node's ENOENT, stays as it is.
        Some(first) if !letters.as_str().starts_with(char::is_uppercase) => {
            first.to_lowercase().chain(letters).collect()
        }
        _ => cause.into(),
    }
}
