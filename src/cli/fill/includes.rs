//! Finds the files that a Liquid template includes, which cannot be outside its folder.

use std::path::{Component, Path, PathBuf};

use crate::source::describe_error;

pub fn find(folder: &Path, name: &str) -> Result<PathBuf, String> {
    let outside = || format!("{name:?} is outside the template's folder");
    if !Path::new(name)
        .components()
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
    {
        return Err(outside());
    }
    let candidates = [name.to_owned(), format!("{name}.liquid")].map(|name| folder.join(name));
    let path = candidates.into_iter().find(|path| path.is_file());
    let path = path
        .ok_or_else(|| format!("no file {name:?} or \"{name}.liquid\" in the template's folder"))?;
    // A symbolic link may lead out too.
    let real = |path: &Path| {
        Path::new(".").join(path).canonicalize().map_err(|error| describe_error(&error))
    };
    if !real(&path)?.starts_with(real(folder)?) {
        return Err(outside());
    }
    Ok(path)
}
