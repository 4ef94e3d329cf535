//! Which format a document is in, by what it is called or what it holds.

use super::formats::{diff, doky};
use super::registry::{FORMATS, Format};
use super::{FormatId, Language, Parser, data};

const ARCHIVE_EXTENSIONS: [&str; 5] = ["gz", "zst", "zstd", "xz", "bz2"];
/// Like data, files with these extensions are source unless a rendering is asked for.
const MARKDOWN_DIALECTS: [&str; 3] = ["mdx", "qmd", "rmd"];
const SHEBANG_BYTES: usize = 256;

/// The two ends of a document that may still be arriving. Whoever offers one notes what was asked
/// for and not there, and asks again when there is more; so ask for no more than is needed.
pub trait Sample {
    /// Shorter than `len` if that is all there is so far.
    fn head(&mut self, len: usize) -> &[u8];

    /// Up to `len` bytes from the end, once it has come, of a document longer than `least_size`.
    fn tail(&mut self, len: usize, least_size: usize) -> Option<Vec<u8>>;
}

/// What decides a document's format.
#[derive(Clone, Debug, PartialEq)]
pub enum FormatHint {
    Given(FormatId),
    /// A file's name without its folder. Where it says nothing, the content decides.
    Name(String),
    /// For standard input, which is never doky unless it is said to be.
    Content,
}

impl FormatHint {
    /// The format that `parser`'s choices ask for: a rendering, or the source.
    pub fn shown_format(&self, parser: &Parser, sample: &mut dyn Sample) -> FormatId {
        let extension = match self {
            FormatHint::Name(name) if parser.is_pretty() => format_extension(name),
            _ => None,
        };
        let dialect = extension.filter(|extension| MARKDOWN_DIALECTS.contains(&&**extension));
        dialect
            .and_then(|name| name.parse().ok())
            .unwrap_or_else(|| data::shown_as(self, parser, sample))
    }

    pub fn format(&self, sample: &mut dyn Sample) -> FormatId {
        let format = match self {
            FormatHint::Given(format) => Some(*format),
            FormatHint::Name(name) => FormatId::by_name(name, sample)
                .or_else(|| diff::Diff.recognizes(sample).then_some(FormatId::of(&diff::Diff)))
                .or_else(|| doky::is_in(sample, is_txt(unpacked(name))).then_some(FormatId::DOKY)),
            FormatHint::Content => (FORMATS.into_iter().find(|syntax| syntax.recognizes(sample)))
                .map(FormatId::of)
                .or_else(|| by_shebang(sample)),
        };
        format.unwrap_or(FormatId::TEXT)
    }

    /// Whether `format`, which this clue led to, is only a guess from how the content starts. A
    /// file's shebang counts as its name.
    pub fn is_guess(&self, format: FormatId) -> bool {
        match self {
            FormatHint::Given(_) => false,
            FormatHint::Name(name) => {
                format == FormatId::of(&diff::Diff) && FormatId::by_name_alone(name).is_none()
            }
            FormatHint::Content => true,
        }
    }
}

impl FormatId {
    /// For a document whose content can have no say, as if `--format` had given it.
    pub fn by_name_alone(name: &str) -> Option<FormatId> {
        let format = FormatId::by_name(name, &mut &b""[..])?;
        Some(FormatId { shape: data::Shape::of_file(name), ..format })
    }

    /// `None` for `.txt`, and for an unknown name with no shebang.
    pub fn by_name(name: &str, sample: &mut dyn Sample) -> Option<FormatId> {
        let name = unpacked(name);
        if is_txt(name) {
            return None;
        }
        let by_extension = |name| {
            let extension = extension(name)?;
            let has_it = |known: &&str| known.eq_ignore_ascii_case(extension);
            let syntax = FORMATS.into_iter().find(|s| s.info().extensions.iter().any(has_it));
            syntax.map(FormatId::of)
        };
        // Rotated logs: `app.log.1`, `app.log-20260131`.
        let unrotated = name.trim_end_matches(|c: char| c.is_ascii_digit() || ".-_".contains(c));
        by_extension(name)
            .or_else(|| by_extension(unrotated).filter(|&format| format == FormatId::TEXT))
            .or_else(|| Language::of_file(name).map(FormatId::of_language))
            .or_else(|| by_shebang(sample))
    }
}

fn extension(name: &str) -> Option<&str> {
    name.rsplit_once('.').map(|(_, last)| last)
}

/// In lower case, and not an archive's.
pub(super) fn format_extension(name: &str) -> Option<String> {
    extension(unpacked(name)).map(str::to_ascii_lowercase)
}

fn is_txt(name: &str) -> bool {
    extension(name).is_some_and(|last| last.eq_ignore_ascii_case("txt")) && name != "CMakeLists.txt"
}

fn unpacked(name: &str) -> &str {
    let is_archive =
        |last: &str| ARCHIVE_EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(last));
    name.rsplit_once('.').filter(|(_, last)| is_archive(last)).map_or(name, |(stem, _)| stem)
}

fn by_shebang(sample: &mut dyn Sample) -> Option<FormatId> {
    if sample.head(2) != b"#!" {
        return None;
    }
    let first_line = sample.head(SHEBANG_BYTES).split(|&byte| byte == b'\n').next()?;
    Language::of_shebang(&String::from_utf8_lossy(first_line)).map(FormatId::of_language)
}

/// A whole document.
impl Sample for &[u8] {
    fn head(&mut self, len: usize) -> &[u8] {
        &self[..len.min(self.len())]
    }

    fn tail(&mut self, len: usize, least_size: usize) -> Option<Vec<u8>> {
        (self.len() > least_size).then(|| self[self.len().saturating_sub(len)..].into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(name: &str, content: &str) -> Result<FormatId, String> {
        Ok(FormatHint::Name(name.into()).format(&mut content.as_bytes()))
    }

    #[test]
    fn names_choose_the_format() {
        for (name, format) in [
            ("a.doky", "doky"),
            ("a.TXT", "text"),
            ("README", "text"),
            ("a.unheard-of", "text"),
            ("a.log", "text"),
            ("a.log-20260131", "text"),
            ("nohup.out", "text"),
            ("a.jsonl", "json"),
            ("a.log.2.gz", "text"),
            ("a.md.zst", "markdown"),
            ("a.rs", "rust"),
            ("a.mjs", "js"),
            ("a.patch", "diff"),
            ("Makefile", "make"),
        ] {
            assert_eq!(named(name, ""), format.parse(), "{name}");
        }
    }

    #[test]
    fn a_file_of_no_known_name_is_doky_only_with_a_mark() {
        let late = format!("{}@{{shrug}}@", "x\n".repeat(1 << 19));
        for (name, content, format) in [
            ("a", "tip@{1}@{2} @{ @{}@", "text"),
            ("a", "x @{C.Reset}@", "doky"),
            ("a", "@{\"quoted\"}@", "doky"),
            ("a.txt", "@{ begin-table }@", "doky"),
            ("a", "```\ncode\n```", "text"),
            ("a.txt.gz", "```\ncode\n```", "doky"),
            ("a.txt", "#!/bin/sh", "text"),
            ("a.log", "@{shrug}@", "text"),
            ("63", "diff --git a/a b/a\n+@{shrug}@", "diff"),
            ("a", &late[10..], "doky"),
            ("a", &late, "text"),
        ] {
            assert_eq!(named(name, content), format.parse(), "{name} {content:.30}");
        }
    }

    #[test]
    fn a_shebang_names_the_language() {
        assert_eq!(named("run", "#!/usr/bin/env -S python3 -u\nx"), "py".parse());
        assert_eq!(named("run", "#!/bin/sh\n"), "bash".parse());
    }

    #[test]
    fn standard_input_goes_by_how_it_starts() {
        for (content, format) in [
            ("@{shrug}@", "text"),
            ("#!/bin/sh\n", "bash"),
            ("diff --git a/x b/x\n", "diff"),
            ("\x1b[33mcommit 0123abcd0123\x1b[m\x1b[33m (HEAD)\n", "diff"),
            ("* commit 0123abcd\n", "diff"),
            ("--- a\t2026\n+++ b\n", "diff"),
            ("From 0123abcd0123 Mon Sep 17 00:00:00 2001\n", "diff"),
            ("0123abc Mend it\ndiff --git a/x b/x\n", "diff"),
            ("* 0123 Mend it\n|  a | 1 +\n| diff --git a/x b/x\n", "diff"),
            (" a | 1 +\n 1 file changed\n\ndiff --git a/x b/x\n", "diff"),
            ("tag v1\nTagger: A\n", "diff"),
            ("Only in a: x\ndiff -ru a/y b/y\n", "diff"),
            ("3,4c3\n< x\n", "diff"),
            ("0123abcd  a.tgz\n4567abcd  b.tgz\n", "text"),
            ("commit early, commit often\n", "text"),
            ("--- FAIL: TestA\nok\n", "text"),
            ("diff is a program\n", "text"),
        ] {
            assert_eq!(
                Ok(FormatHint::Content.format(&mut content.as_bytes())),
                format.parse(),
                "{content}"
            );
        }
    }
}
