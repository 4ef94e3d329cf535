//! Diffs and git logs: source code that may come with colours of its own.

use super::diff_outline::{self, starts_with_hash};
use crate::format::model::chunk::{self, Chunk};
use crate::format::model::fidelity::Fidelity;
use crate::format::model::parsed_chunk::Builder;
use crate::format::parser::{Format, FormatInfo};
use crate::format::shared::lines;
use crate::format::shared::underlines::DELTA_RULE;
use crate::format::{Heading, Language, ParsedChunk, Parser, Sample};
use crate::text::{Controls, StyledText, Tabs, Writer};

/// Enough for two lines with long paths.
const FIRST_LINES_BYTES: usize = 1 << 10;
/// How much may come before the first file of a log in a short form, or of a diff with `--stat`.
const PREAMBLE_BYTES: usize = 32 << 10;
const MIN_HASH_DIGITS: usize = 4;

/// The format of diffs, patches and git logs.
pub struct Diff;

impl Format for Diff {
    fn info(&self) -> &FormatInfo {
        &FormatInfo {
            names: &["diff", "patch"],
            extensions: &["diff", "patch"],
            controls: Controls::ColoredSource,
            ..FormatInfo::LINES
        }
    }

    fn recognizes(&self, sample: &mut dyn Sample) -> bool {
        let is_colored = sample.head(FIRST_LINES_BYTES).starts_with(b"\x1b[");
        let starts_like_delta = sample.head(FIRST_LINES_BYTES).starts_with(b"\n\x1b[");
        let head = uncolored(sample.head(FIRST_LINES_BYTES));
        let mut lines = head.as_str().lines().map(without_graph);
        let first = lines.next().unwrap_or_default();
        let second = lines.next().unwrap_or_default();
        let hash_after = |word| first.strip_prefix(word).is_some_and(starts_with_hash);
        let is_sure = hash_after("commit ")
            || head.as_str().lines().next().and_then(diff_outline::changeset).is_some()
            || starts_like_delta && lines.next().is_some_and(|line| line.starts_with(DELTA_RULE))
            || hash_after("From ") && first.ends_with("Mon Sep 17 00:00:00 2001")
            || first.starts_with("tag ") && second.starts_with("Tagger: ")
            || first.starts_with("diff -")
            || first.starts_with("Index: ") && second.starts_with("====")
            || first.starts_with("--- ") && second.starts_with("+++ ")
            || first.starts_with("*** ") && second.starts_with("--- ")
            || is_edit(first) && second.starts_with(['<', '>']);
        // Other programs start their lines with a hash or a bar too.
        let word = first.trim_start_matches("commit ").split(' ').next().unwrap_or_default();
        let is_likely = word.len() >= MIN_HASH_DIGITS
            && word.bytes().all(|b| b.is_ascii_hexdigit())
            || first.starts_with("Only in ")
            || head.as_str().starts_with(' ') && first.contains(" | ");
        is_sure
            || is_likely
                && (uncolored(sample.head(PREAMBLE_BYTES)).as_str().lines()).any(|line| {
                    without_graph(line).starts_with("diff -")
                        || is_colored && diff_outline::is_delta_rule(line)
                })
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        lines::parse(chunk, builder, false);
        if !starts_a_line_in_color(chunk.bytes) {
            parser.highlight_as(builder, || Language::named("diff"));
        }
    }

    fn fidelity(&self, _: &Parser, chunk: &Chunk) -> Fidelity {
        lines::fidelity(chunk, Controls::ColoredSource)
    }

    fn headings(&self, _: &Parser, parsed: &ParsedChunk) -> Vec<Heading> {
        diff_outline::headings(parsed)
    }

    fn title(&self, text: &str) -> String {
        diff_outline::title(text)
    }

    fn has_sections(&self, _: &Parser) -> bool {
        true
    }
}

fn uncolored(bytes: &[u8]) -> StyledText {
    let mut writer = Writer::new(0, Tabs::Spaces(1), Controls::ColoredSource);
    writer.write(&chunk::decode(bytes));
    writer.into_text()
}

/// Without what `git log --graph` draws before it.
fn without_graph(line: &str) -> &str {
    if line.starts_with("* ") || line.starts_with('|') {
        line.trim_start_matches(['*', '|', ' '])
    } else {
        line
    }
}

/// Such as `3,4c3`, which starts a diff in its oldest form.
fn is_edit(line: &str) -> bool {
    let is_range = |range: &str| range.split(',').all(|number| number.parse::<u64>().is_ok());
    line.split_once(['a', 'c', 'd']).is_some_and(|(old, new)| is_range(old) && is_range(new))
}

/// A diff's own lines start with a sign, so an escape there is its producer's.
fn starts_a_line_in_color(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1b[") || memchr::memmem::find(bytes, b"\n\x1b[").is_some()
}
