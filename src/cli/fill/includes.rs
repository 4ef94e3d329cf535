//! Finds the files that a Liquid template includes, which cannot be outside its folder.

use std::path::{Component, Path, PathBuf};

use crate::source::describe_error;

fn outside(name: &str) -> String {
    format!("{name:?} is outside the template's folder")
}

/// The paths that the include `name` may refer to.
pub fn candidates(folder: &Path, name: &str) -> Result<[PathBuf; 2], String> {
    let stays_inside = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    if !Path::new(name).components().all(stays_inside) {
        return Err(outside(name));
    }
    Ok([name.to_owned(), format!("{name}.liquid")].map(|name| folder.join(name)))
}

/// The first candidate that exists, if it really is inside `folder`.
pub fn choose(folder: &Path, name: &str, candidates: [PathBuf; 2]) -> Result<PathBuf, String> {
    let path = candidates.into_iter().find(|path| path.is_file());
    let path = path
        .ok_or_else(|| format!("no file {name:?} or \"{name}.liquid\" in the template's folder"))?;
    // A symbolic link may lead out too.
    let real = |path: &Path| {
        Path::new(".").join(path).canonicalize().map_err(|error| describe_error(&error))
    };
    if !real(&path)?.starts_with(real(folder)?) {
        return Err(outside(name));
    }
    Ok(path)
}
