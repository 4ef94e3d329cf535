//! The languages that can be highlighted. Their grammars load on first use.

use std::fmt;
use std::sync::LazyLock;

use syntect::parsing::{SyntaxReference, SyntaxSet};

pub static GRAMMARS: LazyLock<SyntaxSet> = LazyLock::new(two_face::syntax::extra_newlines);

/// Names that people write after a fence and no grammar claims.
const ALIASES: [(&str, &str); 9] = [
    ("shell", "sh"),
    ("console", "sh"),
    ("shell-session", "sh"),
    ("node", "js"),
    ("csharp", "cs"),
    ("golang", "go"),
    ("docker", "dockerfile"),
    ("text", "txt"),
    ("plaintext", "txt"),
];

/// The name and file extensions of each grammar. The first screen needs only these, and loading the
/// grammars themselves would double the start-up time.
static CATALOGUE: LazyLock<Vec<Vec<&str>>> = LazyLock::new(|| {
    include_str!("languages.tsv").lines().map(|line| line.split('\t').collect()).collect()
});

/// A language that can be highlighted: an index into the catalogue and into the grammars.
#[derive(Clone, Copy, PartialEq)]
pub struct Language(usize);

impl fmt::Debug for Language {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.name())
    }
}

impl Language {
    pub fn name(self) -> &'static str {
        CATALOGUE[self.0][0]
    }

    pub fn grammar(self) -> &'static SyntaxReference {
        &GRAMMARS.syntaxes()[self.0]
    }

    /// Looks up a file extension. If several grammars claim it, the last wins.
    fn with_extension(wanted: &str) -> Option<Language> {
        let has_it =
            |entry: &Vec<&str>| entry[1..].iter().any(|it| it.eq_ignore_ascii_case(wanted));
        CATALOGUE.iter().rposition(has_it).map(Language)
    }

    fn with_name(wanted: &str) -> Option<Language> {
        CATALOGUE.iter().rposition(|entry| entry[0].eq_ignore_ascii_case(wanted)).map(Language)
    }

    /// Looks up a language's name, alias or file extension, ignoring case.
    pub fn named(name: &str) -> Option<Language> {
        if name.is_empty() || name.len() > 40 {
            return None;
        }
        let alias = ALIASES.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(name));
        let name = alias.map_or(name, |(_, known)| known);
        Language::with_extension(name).or_else(|| Language::with_name(name))
    }

    /// Looks up a whole file name such as `Makefile`, or else its extension.
    pub fn of_file(name: &str) -> Option<Language> {
        let extension = name.rsplit_once('.').map(|(_, extension)| extension);
        let is_json_lines = |last: &str| ["jsonl", "ndjson"].contains(&&*last.to_ascii_lowercase());
        if extension.is_some_and(is_json_lines) {
            return Language::named("json");
        }
        // Many words are some language's extension; as whole names they say nothing.
        let whole = (name.len() > 4 || name.contains('.')).then_some(name);
        let mut keys = whole.into_iter().chain(extension);
        keys.find_map(Language::with_extension)
    }

    pub fn of_shebang(line: &str) -> Option<Language> {
        let mut words = line.strip_prefix("#!")?.split_whitespace();
        let program = words.next()?.rsplit('/').next()?;
        let program = match program {
            "env" => words.find(|word| !word.starts_with('-') && !word.contains('='))?,
            _ => program,
        };
        Language::named(program.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.'))
            .or_else(|| Language::with_name(&GRAMMARS.find_syntax_by_first_line(line)?.name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_generated_catalogue_is_current() {
        let line = |grammar: &SyntaxReference| {
            let extensions =
                grammar.file_extensions.iter().map(|extension| format!("\t{extension}"));
            format!("{}{}\n", grammar.name, extensions.collect::<String>())
        };
        let catalogue: String = GRAMMARS.syntaxes().iter().map(line).collect();
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/src/format/highlight/languages.tsv");
        if std::env::var_os("DOKU_GENERATE").is_some() {
            std::fs::write(path, &catalogue).unwrap();
        }
        let kept = std::fs::read_to_string(path).unwrap();
        assert!(kept.lines().eq(catalogue.lines()), "languages.tsv is outdated: npm run generate");
    }
}
