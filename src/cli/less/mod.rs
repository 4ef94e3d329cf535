//! Compatibility with less: the environment variables and flags that programs expect of a pager.

mod table;
mod translate;

use std::path::PathBuf;

pub use translate::Translation;

use crate::format::ManStyles;
use crate::text::Pen;

/// The variables with which people choose a pager.
const PAGER_VARIABLES: [&str; 5] = ["PAGER", "MANPAGER", "GIT_PAGER", "PSQL_PAGER", "BAT_PAGER"];

/// Whether the user has made doku their pager, and so expects less's ways of it.
pub fn is_doku_the_pager() -> bool {
    PAGER_VARIABLES
        .iter()
        .filter_map(std::env::var_os)
        .any(|line| names_doku(&line.to_string_lossy()))
}

/// Whether a shell command runs doku, by any path and at any place in a pipeline.
fn names_doku(command: &str) -> bool {
    command.split(|c: char| c.is_whitespace() || "'\"|;&()".contains(c)).any(|word| {
        let file = word.rsplit(['/', '\\']).next().unwrap_or(word).to_ascii_lowercase();
        matches!(&*file, "doku" | "doku.js" | "doku.exe" | "doku.cmd")
    })
}

/// Whether git or Mercurial started the pager. Only git says so, but both give `LESS` this value.
pub fn is_behind_version_control() -> bool {
    std::env::var_os("GIT_EXEC_PATH").is_some()
        || std::env::var_os("LESS").is_some_and(|less| less == "FRX")
}

/// The styles that less would give to a man page's bold and underlined text.
pub fn man_styles() -> ManStyles {
    let style = |variable| {
        let sequences = std::env::var(variable).ok().filter(|value| value.contains('\x1b'))?;
        let mut pen = Pen::default();
        pen.skim(sequences.as_bytes());
        Some(pen.style)
    };
    ManStyles { bold: style("LESS_TERMCAP_md"), underline: style("LESS_TERMCAP_us") }
}

/// Whether `LESSSECURE` is set, which keeps the user from all files but those that are shown.
pub fn is_secure() -> bool {
    std::env::var_os("LESSSECURE").is_some_and(|value| !value.is_empty() && value != "0")
}

/// The file that keeps the search history, or `None` if it is not saved.
pub fn history_file() -> Option<PathBuf> {
    if let Some(named) = std::env::var_os("DOKU_HISTORY") {
        return (!named.is_empty()).then(|| named.into());
    }
    let variable = if cfg!(windows) { "LOCALAPPDATA" } else { "XDG_STATE_HOME" };
    let named = std::env::var_os(variable).map(PathBuf::from).filter(|path| path.is_absolute());
    let in_home = || Some(std::env::home_dir()?.join(".local/state")).filter(|p| p.is_absolute());
    Some(named.or_else(in_home)?.join("doku").join("history"))
}

#[test]
fn a_pager_s_command_names_doku_in_any_form() {
    for command in ["doku", "/opt/bin/doku -S", "sh -c 'col -bx|doku'", r#""C:\a b\Doku.exe""#] {
        assert!(names_doku(command), "{command}");
    }
    for command in ["", "less -R", "sudoku", "/home/doku/bin/less"] {
        assert!(!names_doku(command), "{command}");
    }
}
