//! The command line that opens a file in the reader's editor.

use std::ffi::OsString;
use std::path::Path;

use crate::shell;

const DEFAULT_EDITOR: &str = if cfg!(windows) { "notepad" } else { "vi" };

/// The words of `$VISUAL` or `$EDITOR`, and then those for the file. `path` is absolute, so it
/// cannot be taken for an option. `line` counts from 1.
pub fn command(path: &Path, line: u64) -> Result<Vec<OsString>, String> {
    let named = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
    let editor = named("VISUAL").or_else(|| named("EDITOR")).unwrap_or(DEFAULT_EDITOR.into());
    let words = if Path::new(&editor).is_absolute() && Path::new(&editor).is_file() {
        vec![editor.clone()]
    } else {
        shell::split(&editor).unwrap_or_default()
    };
    let program = words.first().ok_or_else(|| format!("Not an editor's command: {editor}"))?;
    let arguments = file_arguments(program, path, line);
    Ok(words.into_iter().map(OsString::from).chain(arguments).collect())
}

/// Most editors take `+LINE`. Those named here would take it for a file.
fn file_arguments(program: &str, path: &Path, line: u64) -> Vec<OsString> {
    let file_name = program.rsplit(['/', '\\']).next().unwrap_or(program).to_lowercase();
    match file_name.trim_end_matches(".exe").trim_end_matches(".cmd") {
        "notepad" => vec![path.into()],
        "notepad++" => vec![format!("-n{line}").into(), path.into()],
        "code" | "code-insiders" | "codium" => {
            let mut place = OsString::from(path);
            place.push(format!(":{line}"));
            vec!["--goto".into(), place]
        }
        _ => vec![format!("+{line}").into(), path.into()],
    }
}

#[test]
fn each_editor_is_given_the_line_in_its_own_way() {
    let cases: [(&str, &[&str]); 7] = [
        ("vi", &["+7", "/a b"]),
        ("/opt/notepad/ed", &["+7", "/a b"]),
        ("notepad", &["/a b"]),
        (r"C:\Windows\Notepad.EXE", &["/a b"]),
        ("C:/Program Files/Notepad++/notepad++.exe", &["-n7", "/a b"]),
        ("/usr/bin/code", &["--goto", "/a b:7"]),
        ("code.cmd", &["--goto", "/a b:7"]),
    ];
    for (program, arguments) in cases {
        assert_eq!(file_arguments(program, Path::new("/a b"), 7), arguments, "{program}");
    }
}
