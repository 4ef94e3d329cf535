//! Diffs and git logs: source code that may come with colours of its own.

use super::changes::{self, starts_with_hash};
use super::chunk::{self, Checkpoint, Chunk, Cut};
use super::passage::Builder;
use super::syntax::{Likeness, Syntax, Traits};
use super::{Heading, Language, Parser, Passage, Sample, lines};
use crate::text::{Controls, Tabs, Writer};

/// Enough for two lines with long paths.
const RECOGNIZED_BYTES: usize = 1 << 10;

pub struct Diff;

impl Syntax for Diff {
    fn traits(&self) -> &Traits {
        &Traits {
            names: &["diff", "patch"],
            extensions: &["diff", "patch"],
            controls: Controls::ColoredSource,
            ..lines::TRAITS
        }
    }

    fn recognizes(&self, sample: &mut dyn Sample) -> bool {
        let mut writer = Writer::new(0, Tabs::Spaces(1), Controls::ColoredSource);
        writer.write(&chunk::decode(sample.head(RECOGNIZED_BYTES)));
        let head = writer.into_text();
        let mut lines = head.as_str().lines();
        let (first, second) = (lines.next().unwrap_or_default(), lines.next().unwrap_or_default());
        // `--graph` draws before the commit.
        let first = first.strip_prefix("* ").map_or(first, str::trim_start);
        let hash_after = |word| first.strip_prefix(word).is_some_and(starts_with_hash);
        hash_after("commit ")
            || hash_after("From ") && first.ends_with("Mon Sep 17 00:00:00 2001")
            || first.starts_with("diff -")
            || starts_with_hash(first) && second.starts_with("diff -")
            || first.starts_with("Index: ") && second.starts_with("====")
            || first.starts_with("--- ") && second.starts_with("+++ ")
            || first.starts_with("*** ") && second.starts_with("--- ")
    }

    fn cut(
        &self,
        parser: &Parser,
        at: &mut Checkpoint,
        bytes: &[u8],
        target: usize,
    ) -> Option<Cut> {
        lines::cut(parser, at, bytes, target)
    }

    fn parse(&self, parser: &Parser, chunk: &Chunk, builder: &mut Builder) {
        lines::parse(chunk, builder, false);
        if !starts_a_line_in_color(chunk.bytes) {
            parser.color_as(builder, || Language::named("diff"));
        }
    }

    fn likeness(&self, _: &Parser, chunk: &Chunk) -> Likeness {
        lines::likeness(chunk, Controls::ColoredSource)
    }

    fn headings(&self, passage: &Passage) -> Vec<Heading> {
        changes::headings(passage)
    }

    fn title(&self, text: &str) -> String {
        changes::title(text)
    }

    fn has_sections(&self, _: &Parser) -> bool {
        true
    }
}

/// A diff's own lines start with a sign, so an escape there is its producer's.
fn starts_a_line_in_color(bytes: &[u8]) -> bool {
    bytes.starts_with(b"\x1b[") || memchr::memmem::find(bytes, b"\n\x1b[").is_some()
}
