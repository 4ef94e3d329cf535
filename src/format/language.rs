//! The languages that can be highlighted. Their grammars load on first use.

use std::fmt;
use std::sync::LazyLock;

use syntect::parsing::{SyntaxReference, SyntaxSet};

pub(super) static GRAMMARS: LazyLock<SyntaxSet> = LazyLock::new(two_face::syntax::extra_newlines);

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

#[derive(Clone, Copy)]
pub struct Language(pub(super) &'static SyntaxReference);

impl fmt::Debug for Language {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0.name)
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Language) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Language {
    pub fn name(self) -> &'static str {
        &self.0.name
    }

    /// By its name or a file extension, in either case.
    pub fn named(name: &str) -> Option<Language> {
        if name.is_empty() || name.len() > 40 {
            return None;
        }
        let alias = ALIASES.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(name));
        GRAMMARS.find_syntax_by_token(alias.map_or(name, |(_, known)| known)).map(Language)
    }

    /// By a whole file name such as `Makefile`, or by its extension.
    pub fn of_file(name: &str) -> Option<Language> {
        let extension = name.rsplit_once('.').map(|(_, extension)| extension);
        let is_json_lines = |last: &str| ["jsonl", "ndjson"].contains(&&*last.to_ascii_lowercase());
        if extension.is_some_and(is_json_lines) {
            return Language::named("json");
        }
        // Many words are some language's extension; as whole names they say nothing.
        let whole = (name.len() > 4 || name.contains('.')).then_some(name);
        let mut keys = whole.into_iter().chain(extension);
        keys.find_map(|key| GRAMMARS.find_syntax_by_extension(key)).map(Language)
    }

    pub fn of_shebang(line: &str) -> Option<Language> {
        let mut words = line.strip_prefix("#!")?.split_whitespace();
        let program = words.next()?.rsplit('/').next()?;
        let program = match program {
            "env" => words.find(|word| !word.starts_with('-') && !word.contains('='))?,
            _ => program,
        };
        Language::named(program.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.'))
            .or_else(|| GRAMMARS.find_syntax_by_first_line(line).map(Language))
    }
}
