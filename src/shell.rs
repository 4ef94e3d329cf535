//! Command lines from variables such as `EDITOR`: splitting them into words, and finding the program.
//!
//! Both follow the system's own shell, but nothing is expanded. Windows' rules are compiled
//! everywhere, so that every platform tests them.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

/// What Windows can start as a process, in its usual order. `PATHEXT` also lists scripts such as
/// `.js`, which only a file association opens.
const RUNNABLE_EXTENSIONS: &str = ".com;.exe;.bat;.cmd";

/// The words of `line`, or `None` if a quote is not closed.
pub fn split(line: &str) -> Option<Vec<String>> {
    if cfg!(windows) { split_for_windows(line) } else { shlex::split(line) }
}

/// A backslash is part of a path, and escapes nothing. A single quote opens only at the start of a
/// word or a flag's value, since a path may hold an apostrophe.
fn split_for_windows(line: &str) -> Option<Vec<String>> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut open_quote = None;
    for c in line.chars() {
        let is_at_start = word.as_ref().is_none_or(|word| word.ends_with('='));
        match open_quote {
            Some(quote) if c == quote => open_quote = None,
            None if c.is_ascii_whitespace() => words.extend(word.take()),
            None if c == '"' || c == '\'' && is_at_start => {
                open_quote = Some(c);
                word.get_or_insert_default();
            }
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    open_quote.is_none().then_some(words)
}

/// A command that runs `program`.
///
/// On Windows the standard library looks only for `.exe` files, but `code` and all that npm installs
/// are batch files. Given the full name of one, it starts `cmd` and quotes each argument for it.
pub fn command(program: impl AsRef<OsStr>) -> Command {
    if cfg!(windows) {
        let path = env::var_os("PATH").unwrap_or_default();
        let extensions = env::var("PATHEXT").unwrap_or_else(|_| RUNNABLE_EXTENSIONS.into());
        if let Some(found) = find_for_windows(Path::new(&program), &path, &extensions) {
            return Command::new(found);
        }
    }
    Command::new(program)
}

/// Searches as `cmd` does, except in the current folder, which may be anyone's download.
fn find_for_windows(program: &Path, path: &OsStr, pathext: &str) -> Option<PathBuf> {
    let is_runnable = |extension: &str| {
        RUNNABLE_EXTENSIONS.split(';').any(|known| known.eq_ignore_ascii_case(extension))
    };
    let extensions: Vec<&str> = match program.extension() {
        Some(own) if is_runnable(&format!(".{}", own.display())) => vec![""],
        _ => pathext.split(';').filter(|extension| is_runnable(extension)).collect(),
    };
    let stems: Vec<PathBuf> = if program.components().count() > 1 {
        vec![std::path::absolute(program).ok()?]
    } else {
        let folders = env::split_paths(path).filter(|folder| folder.is_absolute());
        folders.map(|folder| folder.join(program)).collect()
    };
    for stem in stems {
        for extension in &extensions {
            let mut file = stem.clone();
            file.as_mut_os_string().push(extension.to_ascii_lowercase());
            if file.is_file() {
                return Some(file);
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn windows_paths_keep_their_backslashes_and_apostrophes() {
        let cases: [(&str, &[&str]); 7] = [
            (r"C:\tools\vim.exe  -n", &[r"C:\tools\vim.exe", "-n"]),
            (r#""C:\Program Files\x.exe" -w"#, &[r"C:\Program Files\x.exe", "-w"]),
            (r"'C:\Program Files\x.exe' -w", &[r"C:\Program Files\x.exe", "-w"]),
            (r"\\host\O'Brien\x.exe #1", &[r"\\host\O'Brien\x.exe", "#1"]),
            (r#"--data="C:\a b\" --var='a="b c"'"#, &[r"--data=C:\a b\", r#"--var=a="b c""#]),
            (r#"--title "" '' "it's""#, &["--title", "", "", "it's"]),
            (" \t", &[]),
        ];
        for (line, words) in cases {
            assert_eq!(split_for_windows(line).unwrap(), words, "{line}");
        }
        assert_eq!(split_for_windows(r#"x "y"#), None);
        assert_eq!(split_for_windows("x 'y"), None);
    }

    #[test]
    fn windows_programs_are_found_by_folder_and_then_by_extension() {
        let root = tempfile::tempdir().unwrap();
        let at = |name: &str| root.path().join(name);
        for folder in ["a", "b"] {
            fs::create_dir(at(folder)).unwrap();
        }
        let files = "a/code a/code.js a/code.cmd b/code.exe b/ed.exe b/ed.bat b/vim9.1.exe";
        for name in files.split(' ') {
            fs::write(at(name), "").unwrap();
        }
        let path = env::join_paths([at("a"), at("b")]).unwrap();
        let find = |name: &str, pathext| find_for_windows(Path::new(name), &path, pathext);
        let usual = ".JS;.COM;.EXE;.BAT;.CMD";
        assert_eq!(find("code", usual), Some(at("a/code.cmd")));
        assert_eq!(find("code.exe", usual), Some(at("b/code.exe")));
        assert_eq!(find("ed", usual), Some(at("b/ed.exe")));
        assert_eq!(find("ed", ".BAT;.EXE"), Some(at("b/ed.bat")));
        assert_eq!(find("vim9.1", usual), Some(at("b/vim9.1.exe")));
        assert_eq!(find(at("a/code").to_str().unwrap(), usual), Some(at("a/code.cmd")));
        assert_eq!(find(at("a/ed").to_str().unwrap(), usual), None);
        assert_eq!(find("emacs", usual), None);
    }
}
