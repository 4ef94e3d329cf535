//! Notices what a path leads to, by looking at it now and then. That sees rotation and saving by
//! rename, and works on every file system.

use std::io;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

/// What a path leads to now, compared with when its watch began.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PathChange {
    None,
    /// The same file, written to.
    Modified,
    /// Another file.
    Replaced,
    /// No file: it is deleted, or in the middle of being saved or rotated.
    Missing,
}

#[derive(Clone, Debug, PartialEq)]
struct FileStamp {
    len: u64,
    modified: Option<SystemTime>,
    identity: FileId,
}

impl FileStamp {
    /// `None` if the path leads to something other than a file.
    fn read(path: &Path) -> io::Result<Option<FileStamp>> {
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Ok(None);
        }
        #[cfg(unix)]
        let identity = std::os::unix::fs::MetadataExt::ino(&metadata);
        #[cfg(windows)]
        let identity = file_id(path)?;
        Ok(Some(FileStamp { len: metadata.len(), modified: metadata.modified().ok(), identity }))
    }
}

/// The inode.
#[cfg(unix)]
type FileId = u64;

/// The volume and the file's index on it, where the file system tells them. The creation time would
/// not do: NTFS hands it on to the next file that takes the name.
#[cfg(windows)]
type FileId = Option<(u64, u128)>;

#[cfg(windows)]
fn file_id(path: &Path) -> io::Result<FileId> {
    use std::os::windows::fs::OpenOptionsExt;
    use std::os::windows::io::AsRawHandle;

    use windows_sys::Win32::Storage::FileSystem::{
        BY_HANDLE_FILE_INFORMATION, FILE_ID_INFO, FileIdInfo, GetFileInformationByHandle,
        GetFileInformationByHandleEx,
    };

    // A handle with no access is in no writer's way.
    let file = std::fs::File::options().access_mode(0).open(path)?;
    let handle = file.as_raw_handle();
    // ReFS needs the 128-bit index. FAT has only the 64-bit one.
    let mut long = FILE_ID_INFO::default();
    let size = size_of::<FILE_ID_INFO>() as u32;
    // SAFETY: the call writes at most `size` bytes through the pointer.
    if unsafe { GetFileInformationByHandleEx(handle, FileIdInfo, (&raw mut long).cast(), size) }
        != 0
    {
        return Ok(Some((long.VolumeSerialNumber, u128::from_le_bytes(long.FileId.Identifier))));
    }
    let mut short = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the call writes one such structure through the pointer.
    if unsafe { GetFileInformationByHandle(handle, &mut short) } == 0 {
        return Ok(None);
    }
    let index = u128::from(short.nFileIndexHigh) << 32 | u128::from(short.nFileIndexLow);
    Ok(Some((short.dwVolumeSerialNumber.into(), index)))
}

/// A path, and the file that it led to at first.
#[derive(Clone, Debug)]
pub struct Watch {
    path: PathBuf,
    stamp: Option<FileStamp>,
}

impl Watch {
    /// Start this before opening the file, so that no change falls between the two.
    pub fn new(path: &Path) -> Watch {
        Watch { path: path.into(), stamp: FileStamp::read(path).ok().flatten() }
    }

    /// What has happened since the watch began.
    pub fn change(&self) -> PathChange {
        let Ok(stamp) = FileStamp::read(&self.path) else { return PathChange::Missing };
        match (&self.stamp, stamp) {
            (_, None) => PathChange::None,
            (Some(old), Some(new)) if *old == new => PathChange::None,
            (Some(old), Some(new)) if old.identity == new.identity => PathChange::Modified,
            _ => PathChange::Replaced,
        }
    }
}

#[test]
fn a_file_that_takes_the_name_is_another_even_with_the_same_size_and_times() {
    use std::fs::{self, File, FileTimes};

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("log");
    let write = |text| {
        fs::write(&path, text).unwrap();
        let time = SystemTime::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000);
        let times = FileTimes::new().set_modified(time);
        #[cfg(windows)]
        let times = std::os::windows::fs::FileTimesExt::set_created(times, time);
        File::options().write(true).open(&path).unwrap().set_times(times).unwrap();
    };
    write("old");
    let watch = Watch::new(&path);
    assert_eq!(watch.change(), PathChange::None);
    write("longer");
    assert_eq!(watch.change(), PathChange::Modified);
    fs::rename(&path, folder.path().join("log.1")).unwrap();
    assert_eq!(watch.change(), PathChange::Missing);
    write("new");
    assert_eq!(watch.change(), PathChange::Replaced);
}
