//! Expands `*` and `?` in file names, which the shells of Windows leave to the program.

use std::path::PathBuf;

use glob::MatchOptions;

use crate::source::Input;

/// No Windows name holds either character. A pattern that matches nothing stays, to be reported.
pub fn expand(input: Input) -> Vec<Input> {
    let Input::Path(path) = &input else { return vec![input] };
    match path.to_str().filter(|name| name.contains(['*', '?'])).and_then(matches) {
        Some(paths) if !paths.is_empty() => paths.into_iter().map(Input::Path).collect(),
        _ => vec![input],
    }
}

fn matches(pattern: &str) -> Option<Vec<PathBuf>> {
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    // Brackets are ordinary characters there.
    Some(glob::glob_with(&pattern.replace('[', "[[]"), options).ok()?.flatten().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_pattern_becomes_its_matches_in_order() {
        let folder = tempfile::tempdir().unwrap();
        let at = |name: &str| Input::Path(folder.path().join(name));
        for name in ["b.MD", "a.md", "c.txt", "[a]1.log"] {
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        assert_eq!(expand(at("*.md")), [at("a.md"), at("b.MD")]);
        assert_eq!(expand(at("[a]?.log")), [at("[a]1.log")]);
        assert_eq!(expand(at("*.rs")), [at("*.rs")]);
        assert_eq!(expand(Input::Stdin), [Input::Stdin]);
    }
}
