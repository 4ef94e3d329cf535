//! Which format a document is in, by what it is called or how it begins.

use std::str::FromStr;

use super::Language;

const ARCHIVE_EXTENSIONS: [&str; 5] = ["gz", "zst", "zstd", "xz", "bz2"];

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Format {
    Doky,
    Text,
    Markdown,
    Code(Language),
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Format, String> {
        match name.to_ascii_lowercase().as_str() {
            "doky" | "doxy" => Ok(Format::Doky),
            "text" => Ok(Format::Text),
            "markdown" | "md" => Ok(Format::Markdown),
            _ => Language::named(name).map(Format::Code).ok_or_else(|| {
                format!("unknown format {name:?}: use doky, text, markdown or a language name")
            }),
        }
    }
}

impl Format {
    /// `name` is a file's name without its folder, and `head` the start of its text.
    pub fn detect(name: &str, head: &[u8]) -> Format {
        let is_archive =
            |last: &str| ARCHIVE_EXTENSIONS.iter().any(|known| known.eq_ignore_ascii_case(last));
        let name = name
            .rsplit_once('.')
            .filter(|(_, last)| is_archive(last))
            .map_or(name, |(stem, _)| stem);
        // Rotated logs: `app.log.1`, `app.log-20260131`.
        let unrotated = name.trim_end_matches(|c: char| c.is_ascii_digit() || ".-_".contains(c));
        let extension =
            |name: &str| name.rsplit_once('.').map(|(_, last)| last.to_ascii_lowercase());
        match extension(name).as_deref() {
            Some("doky" | "doxy" | "txt") if name != "CMakeLists.txt" => Format::Doky,
            Some("md" | "markdown" | "mdown" | "mkd") => Format::Markdown,
            Some("jsonl" | "ndjson") => Language::named("json").map_or(Format::Text, Format::Code),
            _ if matches!(extension(unrotated).as_deref(), Some("log" | "out" | "err")) => {
                Format::Text
            }
            _ => {
                let first_line = head.split(|&byte| byte == b'\n').next().unwrap_or_default();
                Language::of_file(name)
                    .or_else(|| Language::of_shebang(&String::from_utf8_lossy(first_line)))
                    .map_or(Format::Doky, Format::Code)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_choose_the_format() {
        for (name, format) in [
            ("a.doky", "doky"),
            ("a.TXT", "doky"),
            ("README", "doky"),
            ("a.unheard-of", "doky"),
            ("a.log", "text"),
            ("a.log-20260131", "text"),
            ("nohup.out", "text"),
            ("a.jsonl", "json"),
            ("a.log.2.gz", "text"),
            ("a.md.zst", "markdown"),
            ("a.rs", "rust"),
            ("a.mjs", "js"),
            ("Makefile", "make"),
        ] {
            assert_eq!(Ok(Format::detect(name, b"")), format.parse(), "{name}");
        }
    }

    #[test]
    fn a_shebang_names_the_language() {
        assert_eq!(Ok(Format::detect("run", b"#!/usr/bin/env -S python3 -u\nx")), "py".parse());
        assert_eq!(Ok(Format::detect("run", b"#!/bin/sh\n")), "bash".parse());
    }
}
