//! Opens a path or standard input, and decides whether it can be read in place.

use std::fs::File;
use std::io::{self, Seek};
use std::path::PathBuf;
use std::sync::Arc;

use encoding_rs::{Encoding, UTF_8};

use super::archive::Archive;
use super::encoding::{self, Coding};
use super::{LineEnds, Source, Store, Stream, read_at};

/// A file's encoding is judged by all of it up to this size, and beyond by evenly spread samples.
const SAMPLE_BYTES: u64 = 512 << 10;
const SAMPLE_COUNT: u64 = 8;

#[derive(Clone, Debug, PartialEq)]
pub enum Input {
    Path(PathBuf),
    Stdin,
}

pub enum Opened {
    InPlace(Arc<Source>),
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
            Opened::InPlace(source) if source.size() > max_bytes as u64 => return Err(too_large()),
            Opened::InPlace(source) => {
                bytes.resize(source.size() as usize, 0);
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
        let coding = encoding.map_or(Coding::Ascii, Coding::Known);
        let mut file = match self {
            Input::Path(path) if path.is_file() => File::open(path)?,
            Input::Path(path) => {
                let path = path.clone();
                return Ok(Opened::from(Stream::new(|| Ok(Box::new(File::open(path)?)), coding)));
            }
            Input::Stdin => match stdin_file() {
                Some(file) => file,
                None => return Ok(Opened::from(Stream::new(|| Ok(Box::new(io::stdin())), coding))),
            },
        };
        let metadata = file.metadata()?;
        // Files under /proc and /sys have a size of 0, or one that their content does not reach.
        let is_sized = metadata.is_file() && metadata.len() > 0 && file.stream_position()? == 0;
        let sample = is_sized.then(|| sample(&file, metadata.len()).ok()).flatten();
        if is_sized {
            // A positioned read moves the cursor on Windows.
            file.rewind()?;
        }
        match sample.filter(|sample| Archive::detect(sample).is_none()) {
            Some(sample) => Ok(open_sized(file, metadata.len(), &sample, coding)),
            None => Ok(Opened::from(Stream::new(|| Ok(Box::new(file)), coding))),
        }
    }
}

fn open_sized(file: File, len: u64, sample: &[u8], given: Coding) -> Opened {
    let coding = match given {
        Coding::Ascii => {
            encoding::sniff_head(sample).unwrap_or_else(|| encoding::sniff_body(sample))
        }
        given => given,
    };
    // A stray byte or two is no reason to copy a large file.
    let is_damaged = matches!(coding, Coding::Mixed(_)) && len > 128 * SAMPLE_BYTES;
    let coding = if is_damaged { Coding::Known(UTF_8) } else { coding };
    if !coding.is_direct() {
        return Opened::from(Stream::of_file(|| Ok(Box::new(file)), coding, 0));
    }
    let start = if sample.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 };
    let mut line_ends = LineEnds::default();
    line_ends.observe(sample);
    let store = Store::File { file, start, len: (len - start).into(), coding, line_ends };
    Opened::InPlace(Arc::new(Source { store }))
}

fn sample(file: &File, len: u64) -> io::Result<Vec<u8>> {
    let mut sample =
        vec![0; if len <= SAMPLE_BYTES { len } else { SAMPLE_BYTES / SAMPLE_COUNT } as usize];
    read_at(file, 0, &mut sample)?;
    if len > SAMPLE_BYTES {
        let mut piece = vec![0; 16 << 10];
        sample.truncate(encoding::whole_len(&sample));
        for index in 1..=SAMPLE_COUNT {
            read_at(file, (len - piece.len() as u64) / SAMPLE_COUNT * index, &mut piece)?;
            // A piece starts anywhere, but in every encoding a character starts after a line feed.
            let start = memchr::memchr(b'\n', &piece).unwrap_or(piece.len());
            let lines = &piece[start..];
            if !lines.is_ascii() {
                sample.truncate(memchr::memrchr(b'\n', &sample).map_or(sample.len(), |at| at + 1));
                sample.extend(&lines[..encoding::whole_len(lines)]);
            }
        }
    }
    Ok(sample)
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
    letters.next().map_or_else(String::new, |first| first.to_lowercase().chain(letters).collect())
}
