//! Decides which format a document is in, from `--format`, its name or its content.
//!
//! There are two steps. The first finds the format of the source, in which a data file is just
//! highlighted code. The second puts a rendering in its place if the options ask for one.

use super::formats::json::{self, Likelihood};
use super::formats::{csv, doky, log, text};
use super::highlight::language::Language;
use super::model::sample::{SAMPLE_BYTES, Sample};
use super::parser::{FormatId, ParseOptions, TableOptions};
use super::registry::Rendering;

const COMPRESSION_EXTENSIONS: [&str; 5] = ["gz", "zst", "zstd", "xz", "bz2"];
const SHEBANG_BYTES: usize = 256;

/// What is known about a document's format before its content is read.
#[derive(Clone, Debug, PartialEq)]
pub enum FormatHint {
    /// The user or the program has named the format.
    Given(FormatId),
    /// A file's name without its folder. Where the name says nothing, the content decides.
    Name(String),
    /// Only the content can tell, as for stdin. It is never taken for doky.
    Content,
}

/// A detected format, and the rule that chose it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Detected {
    pub format: FormatId,
    /// For the debug log.
    pub reason: &'static str,
}

fn because(reason: &'static str) -> impl Fn(FormatId) -> Detected {
    move |format| Detected { format, reason }
}

impl FormatHint {
    /// Finds the format to show the document in: a rendering or the source, as `options` ask.
    pub fn detect(&self, options: &ParseOptions, sample: &mut dyn Sample) -> Detected {
        let detected = self.detect_view(options, sample);
        let is_plain_log = detected.format == FormatId::TEXT_LOG && !options.query.needs_records();
        let is_guessed_text =
            *self == FormatHint::Content && (detected.format == FormatId::TEXT || is_plain_log);
        // `git help` shows a man page, whose backspaces must act.
        if options.is_file_content && is_guessed_text && !text::is_manual(sample) {
            return Detected { format: FormatId::FILE_TEXT, reason: "version control sent it" };
        }
        detected
    }

    fn detect_view(&self, options: &ParseOptions, sample: &mut dyn Sample) -> Detected {
        if let Some(unrotated) = self.unrotated(sample) {
            return unrotated.detect(options, sample);
        }
        let needs_records = options.query.needs_records();
        // A depth asks for JSON to be rendered, and says nothing of other formats.
        if options.pretty.is_none() && options.folds.depth().is_some() {
            let rendered =
                self.detect_view(&ParseOptions { pretty: Some(true), ..options.clone() }, sample);
            if rendered.format == FormatId::JSON {
                return rendered;
            }
        }
        let is_given_as_data = matches!(self, FormatHint::Given(format) if format.is_data());
        if is_given_as_data || options.pretty.is_none() && !needs_records {
            return self.detect_source(sample);
        }
        let declared = self.declared_rendering(options, sample);
        // Finding the source's format would load the languages, which a rendering does not need.
        if let Some(declared) = declared
            && options.is_pretty()
        {
            return declared;
        }
        let source = self.detect_source(sample);
        let data = declared
            .filter(|declared| declared.format.is_data())
            .or_else(|| self.undeclared_table(source.format, options, sample))
            .or_else(|| self.undeclared_data(source.format, options, sample));
        let Some(data) = data else {
            return if options.pretty == Some(false) { unrendered(source) } else { source };
        };
        let language = source.format.language();
        let format = if options.is_pretty() {
            data.format
        } else if needs_records && data.format.has_records() {
            // The data format picks the records, and shows each as its source.
            data.format.with_language(language)
        } else {
            source.format.with_language(language.or_else(|| data.format.source_language()))
        };
        Detected { format, ..data }
    }

    /// Finds the format that the document has when neither a rendering nor the source is asked for.
    fn detect_source(&self, sample: &mut dyn Sample) -> Detected {
        let detected = match self {
            FormatHint::Given(format) => Some(Detected { format: *format, reason: "it was given" }),
            FormatHint::Name(name) => detect_file(name, sample),
            FormatHint::Content => FormatId::all()
                .find(|format| format.recognizes(sample))
                .map(because("the content starts like it"))
                .or_else(|| from_shebang(sample).map(because("the shebang names it"))),
        };
        detected.unwrap_or(Detected { format: FormatId::TEXT, reason: "no other format fits" })
    }

    /// The format that `--format` or the extension names, if it is one that is not always rendered.
    fn declared_rendering(
        &self,
        options: &ParseOptions,
        sample: &mut dyn Sample,
    ) -> Option<Detected> {
        let name = match self {
            FormatHint::Given(format) => return format.data_format().map(because("it was given")),
            FormatHint::Name(name) => name,
            FormatHint::Content => return None,
        };
        let format =
            from_file_name(name).filter(|format| format.rendering() != Rendering::Always)?;
        // Many programs write a record on each line, and call the file `.json`.
        if format == FormatId::JSON
            && let Some(detected) = detect_json(options, sample)
        {
            return Some(detected);
        }
        Some(Detected { format, reason: "the extension names it" })
    }

    /// The data format of a document whose name does not give one. `source` is its source's format.
    fn undeclared_data(
        &self,
        source: FormatId,
        options: &ParseOptions,
        sample: &mut dyn Sample,
    ) -> Option<Detected> {
        if source.language().is_some_and(|language| language.name() == "JSON") {
            return Some(Detected { format: FormatId::JSON, reason: "the language is JSON" });
        }
        if source.name() != FormatId::TEXT.name() {
            return None;
        }
        let needs_records = options.query.needs_records();
        let (may_be_json, may_be_log) = match self {
            FormatHint::Given(_) => (false, needs_records),
            // In a pipe, a file such as `syslog` keeps the colours of its language.
            _ if source != FormatId::TEXT => (false, needs_records || options.is_on_screen),
            FormatHint::Name(name) => (!has_extension(strip_compression(name), "txt"), true),
            FormatHint::Content => (true, true),
        };
        let json = if may_be_json { detect_json(options, sample) } else { None };
        if !may_be_log || json.is_some_and(|json| json.format == FormatId::JSON) {
            return json;
        }
        let is_text_log = log::is_text_log(sample, options, json.is_some());
        let text_log =
            Detected { format: FormatId::TEXT_LOG, reason: "its lines have times or levels" };
        if is_text_log { Some(text_log) } else { json }
    }

    /// The hint for the file that a log was before it was rotated, if its name would mislead.
    fn unrotated(&self, sample: &mut dyn Sample) -> Option<FormatHint> {
        let FormatHint::Name(name) = self else { return None };
        let name = strip_compression(name);
        let stem = log::rotation::unrotated(name, sample)?;
        if from_file_name(stem).is_some_and(FormatId::is_data) {
            return Some(FormatHint::Name(stem.into()));
        }
        let is_section = matches!(name.as_bytes(), [.., b'.', b'1'..=b'9']);
        is_section.then(|| FormatHint::Name(format!("{stem}.log")))
    }

    /// CSV or TSV, for plain text that the options or its content show to be a table.
    fn undeclared_table(
        &self,
        source: FormatId,
        options: &ParseOptions,
        sample: &mut dyn Sample,
    ) -> Option<Detected> {
        if matches!(self, FormatHint::Given(_)) || source != FormatId::TEXT {
            return None;
        }
        if options.table != TableOptions::default() {
            return Some(Detected { format: FormatId::CSV, reason: "an option is for tables" });
        }
        let is_txt = matches!(self, FormatHint::Name(name) if is_txt(strip_compression(name)));
        if is_txt || !options.is_on_screen && !options.query.needs_records() {
            return None;
        }
        let delimiter = csv::plain_delimiter(sample.head(SAMPLE_BYTES))?;
        let format = if delimiter == b'\t' { FormatId::TSV } else { FormatId::CSV };
        Some(Detected { format, reason: "the content is plainly a table" })
    }

    /// Whether `format`, which this hint led to, is only a guess from how the content starts. A
    /// file's shebang counts as its name.
    pub fn is_guess(&self, format: FormatId) -> bool {
        match self {
            FormatHint::Given(_) => false,
            FormatHint::Name(name) => {
                format == FormatId::DIFF && FormatId::by_name_alone(name).is_none()
            }
            FormatHint::Content => true,
        }
    }
}

impl FormatId {
    /// The format for a file's name where the content has no say, as if `--format` had given it.
    pub fn by_name_alone(name: &str) -> Option<FormatId> {
        let source = FormatId::by_name(name, &mut &b""[..])?;
        Some(source.with_data_format(from_file_name(name).filter(|format| format.is_data())))
    }

    /// The format of a file's source. `None` for `.txt`, and for an unknown name with no shebang.
    pub fn by_name(name: &str, sample: &mut dyn Sample) -> Option<FormatId> {
        let name = strip_compression(name);
        if is_txt(name) {
            return None;
        }
        let by_extension = |name| {
            FormatId::from_extension(extension(name)?)
                .filter(|format| format.rendering() == Rendering::Always)
        };
        // Rotated logs: `app.log.1`, `app.log-20260131`.
        let unrotated = name.trim_end_matches(|c: char| c.is_ascii_digit() || ".-_".contains(c));
        by_extension(name)
            .or_else(|| by_extension(unrotated).filter(|&format| format == FormatId::TEXT))
            .or_else(|| Language::of_file(name).map(FormatId::from_language))
            .or_else(|| from_shebang(sample))
    }
}

fn detect_file(name: &str, sample: &mut dyn Sample) -> Option<Detected> {
    if let Some(format) = FormatId::by_name(name, sample) {
        return Some(Detected { format, reason: "the file name or the shebang names it" });
    }
    if FormatId::DIFF.recognizes(sample) {
        return Some(Detected { format: FormatId::DIFF, reason: "the content starts like it" });
    }
    if doky::is_in(sample, is_txt(strip_compression(name))) {
        return Some(Detected { format: FormatId::DOKY, reason: "the content has doky markup" });
    }
    None
}

/// Tells a JSON document from a JSON log, and both from other text.
fn detect_json(options: &ParseOptions, sample: &mut dyn Sample) -> Option<Detected> {
    let needs_records = options.query.needs_records();
    if !needs_records && json::is_reply(sample.head(SAMPLE_BYTES)) {
        return Some(Detected { format: FormatId::JSON, reason: "JSON follows HTTP headers" });
    }
    let after_long_line =
        log::LineCounts::new(log::sample::after_long_line(sample), &options.log_keys);
    if after_long_line.starts_with_record || after_long_line.suggest_a_log() {
        return Some(Detected { format: FormatId::JSON_LOG, reason: "records follow a long line" });
    }
    let head = sample.head(SAMPLE_BYTES);
    let lines = log::LineCounts::new(head, &options.log_keys);
    let (format, reason) = match json::likelihood(head) {
        // A reply from a web service may well have a time and a message, but no level.
        Likelihood::OneValue if lines.starts_with_record && (needs_records || lines.has_level) => {
            (FormatId::JSON_LOG, "the content is one record")
        }
        Likelihood::OneValue => (FormatId::JSON, "the content is one JSON value"),
        Likelihood::Likely if !lines.starts_with_record && !lines.start_with_a_cut_record() => {
            (FormatId::JSON, "the content starts like JSON")
        }
        _ if lines.suggest_a_log() || needs_records && lines.records > 0 => {
            (FormatId::JSON_LOG, "enough lines are JSON records")
        }
        Likelihood::Likely => (FormatId::JSON, "the content starts like JSON"),
        Likelihood::Unlikely => return None,
    };
    Some(Detected { format, reason })
}

/// Replaces doky or Markdown by the format that shows its source.
fn unrendered(detected: Detected) -> Detected {
    let language = if detected.format.info().is_reflowed {
        Language::named("markdown")
    } else if detected.format == FormatId::DOKY {
        None
    } else {
        return detected;
    };
    let format = FormatId::MARKUP_SOURCE.with_language(language);
    Detected { format, reason: "the source was asked for" }
}

fn from_file_name(name: &str) -> Option<FormatId> {
    FormatId::from_extension(extension(strip_compression(name))?)
}

fn from_shebang(sample: &mut dyn Sample) -> Option<FormatId> {
    if sample.head(2) != b"#!" {
        return None;
    }
    let first_line = sample.head(SHEBANG_BYTES).split(|&byte| byte == b'\n').next()?;
    Language::of_shebang(&String::from_utf8_lossy(first_line)).map(FormatId::from_language)
}

fn extension(name: &str) -> Option<&str> {
    name.rsplit_once('.').map(|(_, last)| last)
}

fn has_extension(name: &str, wanted: &str) -> bool {
    extension(name).is_some_and(|last| last.eq_ignore_ascii_case(wanted))
}

fn is_txt(name: &str) -> bool {
    has_extension(name, "txt") && name != "CMakeLists.txt"
}

/// The name without an extension such as `.gz`.
pub fn strip_compression(name: &str) -> &str {
    let is_compressed = COMPRESSION_EXTENSIONS.iter().any(|known| has_extension(name, known));
    match name.rsplit_once('.') {
        Some((stem, _)) if is_compressed => stem,
        _ => name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn named(name: &str, content: &str) -> Result<FormatId, String> {
        Ok(FormatHint::Name(name.into()).detect_source(&mut content.as_bytes()).format)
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
                Ok(FormatHint::Content.detect_source(&mut content.as_bytes()).format),
                format.parse(),
                "{content}"
            );
        }
    }
}
