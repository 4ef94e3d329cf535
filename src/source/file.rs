//! An open regular file: how its text is stored, and what has happened to it since the last look.

use std::fs::File;
use std::hash::Hasher;
use std::io::{self, Read};
use std::sync::Arc;
use std::time::{Duration, SystemTime};

use encoding_rs::UTF_8;

use super::compression::Compression;
use super::encoding::{self, DetectedEncoding};
use super::{LineEnds, Stream};

/// A file's encoding is judged by all of it up to this size, and beyond by evenly spread samples.
const SAMPLE_BYTES: u64 = 512 << 10;
const SAMPLE_COUNT: u64 = 8;
/// Past this much, more text changes no judgement that rests on the start of a file.
const HEAD_BYTES: u64 = SAMPLE_BYTES / SAMPLE_COUNT;
/// A file that is longer is taken to have only grown if so many probes, evenly spread, are unchanged.
const PROBE_COUNT: u64 = 16;
const PROBE_BYTES: u64 = 2 << 10;
/// Two writes this close together may leave the same time of change.
const MTIME_RESOLUTION: Duration = Duration::from_secs(2);

/// What has happened to an open file since it was last checked.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Change {
    None,
    /// It is longer, and what was there is still there.
    Grown,
    Rewritten,
}

/// How a file that is not compressed holds its text.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Storage {
    pub encoding: DetectedEncoding,
    /// The length of a UTF-8 byte-order mark.
    pub bom_len: u64,
    pub has_cr_line_ends: bool,
}

impl Storage {
    /// `None` for a compressed file, and for a file whose size says nothing, as under /proc and /sys.
    fn detect(file: &File, len: u64, given: DetectedEncoding) -> Option<Storage> {
        let sample = sample(file, len).ok()?;
        if len == 0 || Compression::detect(&sample).is_some() {
            return None;
        }
        let encoding = match given {
            DetectedEncoding::Ascii => {
                encoding::sniff_head(&sample).unwrap_or_else(|| encoding::sniff_body(&sample))
            }
            given => given,
        };
        // A stray byte or two is no reason to copy a large file.
        let is_damaged = matches!(encoding, DetectedEncoding::Mixed(_)) && len > 128 * SAMPLE_BYTES;
        let mut line_ends = LineEnds::default();
        line_ends.observe(&sample);
        Some(Storage {
            encoding: if is_damaged { DetectedEncoding::Known(UTF_8) } else { encoding },
            bom_len: if sample.starts_with("\u{feff}".as_bytes()) { 3 } else { 0 },
            has_cr_line_ends: line_ends.are_cr(),
        })
    }

    fn reads_like(self, other: Storage) -> bool {
        let utf8 = |storage: Storage| match storage.encoding {
            DetectedEncoding::Ascii => {
                Storage { encoding: DetectedEncoding::Known(UTF_8), ..storage }
            }
            _ => storage,
        };
        utf8(self) == utf8(other)
    }
}

/// An open file with its state at the last check, so that growth can be told from a rewrite.
pub struct TrackedFile {
    file: Arc<File>,
    storage: Option<Storage>,
    given: DetectedEncoding,
    state: FileState,
}

/// A file's length, time and content at one moment.
#[derive(Clone, Copy)]
struct FileState {
    len: u64,
    modified: Option<SystemTime>,
    /// Whether it could have changed again without its time changing.
    is_fresh: bool,
    digest: Option<u64>,
}

impl FileState {
    fn read(file: &File) -> io::Result<FileState> {
        let metadata = file.metadata()?;
        let modified = metadata.modified().ok();
        let age = modified.and_then(|time| time.elapsed().ok());
        let is_fresh = age.is_none_or(|age| age < MTIME_RESOLUTION);
        Ok(FileState { len: metadata.len(), modified, is_fresh, digest: None })
    }
}

impl TrackedFile {
    /// With [`DetectedEncoding::Ascii`] the encoding is detected.
    pub fn new(file: File, given: DetectedEncoding) -> io::Result<TrackedFile> {
        let state = FileState::read(&file)?;
        let state = FileState { digest: digest(&file, state.len), ..state };
        let storage = Storage::detect(&file, state.len, given);
        if let Some(storage) = storage {
            storage.encoding.log_choice(given);
        }
        Ok(TrackedFile { file: Arc::new(file), storage, given, state })
    }

    pub fn file(&self) -> &Arc<File> {
        &self.file
    }

    /// `None` if the file is compressed, or its size says nothing.
    pub fn storage(&self) -> Option<Storage> {
        self.storage
    }

    pub fn len(&self) -> u64 {
        self.state.len
    }

    /// The file's bytes from `offset` on, which is 0 unless they only need decoding.
    pub fn stream(&self, encoding: DetectedEncoding, offset: u64) -> Stream {
        let reader = FileReader { file: self.file.clone(), offset };
        match self.storage {
            Some(_) => Stream::from_text_file(Box::new(reader), encoding, offset),
            None => Stream::new(|| Ok(Box::new(reader)), encoding),
        }
    }

    pub fn check_for_change(&mut self) -> Change {
        let (old, Ok(mut new)) = (self.state, FileState::read(&self.file)) else {
            return Change::None;
        };
        let is_intact = || digest(&self.file, old.len) == old.digest;
        if (new.len, new.modified) == (old.len, old.modified) {
            if old.is_fresh && !is_intact() {
                return Change::Rewritten;
            }
            self.state.is_fresh = new.is_fresh;
            return Change::None;
        }
        // Taken first, so that no rewrite falls between the two digests unseen.
        new.digest = digest(&self.file, new.len);
        let storage = (new.len > old.len && is_intact()).then(|| self.grown_storage(new.len));
        match (self.storage, storage.flatten()) {
            (Some(before), Some(now)) if now.reads_like(before) => {
                self.state = new;
                self.storage = Some(now);
                Change::Grown
            }
            _ => Change::Rewritten,
        }
    }

    /// Judges the file anew where what it has gained could change the judgement.
    fn grown_storage(&self, len: u64) -> Option<Storage> {
        let (storage, old_len) = (self.storage?, self.state.len);
        let detect_again = || Storage::detect(&self.file, len, self.given);
        if old_len < HEAD_BYTES {
            return detect_again();
        }
        let is_sure = self.given != DetectedEncoding::Ascii
            || storage.bom_len > 0
            || storage.encoding == DetectedEncoding::Binary
            || matches!(storage.encoding, DetectedEncoding::Known(known) if known != UTF_8);
        if is_sure {
            return Some(storage);
        }
        if let DetectedEncoding::Guessed(_) = storage.encoding {
            return if len.ilog2() > old_len.ilog2() { detect_again() } else { Some(storage) };
        }
        let mut added = vec![0; (len - old_len).min(SAMPLE_BYTES) as usize];
        read_at(&self.file, old_len, &mut added).ok()?;
        // It may start with the rest of a character.
        let start = added.iter().take(3).take_while(|&&byte| byte & 0xc0 == 0x80).count();
        let rest = &added[if storage.encoding == DetectedEncoding::Ascii { 0 } else { start }..];
        match str::from_utf8(&rest[..encoding::whole_len(rest)]) {
            Ok(_) if storage.encoding == DetectedEncoding::Ascii && !rest.is_ascii() => {
                Some(Storage { encoding: DetectedEncoding::Known(UTF_8), ..storage })
            }
            Ok(_) => Some(storage),
            Err(_) => detect_again(),
        }
    }
}

/// A hash of the probes in the first `len` bytes, which are all of a small file.
fn digest(file: &File, len: u64) -> Option<u64> {
    let (count, probe_len) =
        if len <= PROBE_COUNT * PROBE_BYTES { (1, len) } else { (PROBE_COUNT, PROBE_BYTES) };
    let (mut probe, mut hasher) = (vec![0; probe_len as usize], rustc_hash::FxHasher::default());
    for index in 0..count {
        read_at(file, (len - probe_len) * index / (PROBE_COUNT - 1), &mut probe).ok()?;
        hasher.write(&probe);
    }
    Some(hasher.finish())
}

fn sample(file: &File, len: u64) -> io::Result<Vec<u8>> {
    let mut sample = vec![0; if len <= SAMPLE_BYTES { len } else { HEAD_BYTES } as usize];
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

/// A reader with its own offset, so that the file can be shared.
struct FileReader {
    file: Arc<File>,
    offset: u64,
}

impl Read for FileReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_some_at(&self.file, self.offset, buffer).inspect(|&len| self.offset += len as u64)
    }
}

fn read_some_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
    #[cfg(unix)]
    return std::os::unix::fs::FileExt::read_at(file, buffer, offset);
    #[cfg(windows)]
    return std::os::windows::fs::FileExt::seek_read(file, buffer, offset);
}

/// Positioned reads share a file between threads and, unlike a mapping, survive its truncation.
pub fn read_at(file: &File, mut offset: u64, mut buffer: &mut [u8]) -> io::Result<()> {
    while !buffer.is_empty() {
        match read_some_at(file, offset, buffer) {
            Ok(0) => {
                return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the file was truncated"));
            }
            Ok(len) => {
                offset += len as u64;
                buffer = &mut buffer[len..];
            }
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(())
}
