//! Holds every way of filtering to one plain pass over the lines.

use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;

use crate::document::properties::{document, for_seeds, read_options};
use crate::document::*;
use crate::format::FormatId;
use crate::layout::{Layout, Wrap};

const LAYOUT: Layout = Layout { width: 80, wrap: Wrap::None };

/// Chunks with no match, lines that are cut, and matches just beside a chunk's ends.
fn any_lines(rng: &mut Rng) -> Vec<String> {
    let rarity = [3, 40, 400][rng.usize(..3)];
    let line = |number| {
        let len = if rng.usize(..150) == 0 { rng.usize(..300_000) } else { rng.usize(..3000) };
        let [start, end] =
            ["red", "ripe"].map(|word| if rng.usize(..rarity) == 0 { word } else { "" });
        format!("{number} {start} {} {end}\n", "x".repeat(len))
    };
    (0..300).map(line).collect()
}

#[test]
fn viewing_printing_streaming_and_saving_show_the_same_lines() {
    for_seeds(12, |rng| {
        let lines = any_lines(rng);
        let terms: &[&str] =
            rng.choice([&["red"][..], &["ripe"], &["red", "!ripe"], &["!red", "0 "]]).unwrap();
        let (context, pin) = (rng.choice([0, 1, 3, 60]).unwrap(), rng.usize(..2));
        let meets = |line: &str, term: &str| {
            line.contains(term.trim_start_matches('!')) != term.starts_with('!')
        };
        let passes: Vec<bool> = lines.iter().map(|l| terms.iter().all(|t| meets(l, t))).collect();
        let is_near = |at: usize| {
            passes[at.saturating_sub(context)..]
                .iter()
                .take(at.min(context) + context + 1)
                .any(|p| *p)
        };
        let shown = (0..lines.len()).filter(|&at| at < pin || is_near(at));
        let expected: String = shown.map(|at| lines[at].as_str()).collect();

        let terms: Vec<String> = terms.iter().map(|&term| term.into()).collect();
        let filter =
            Filter::parse(&terms, Case::Exact).unwrap().map(|f| f.with_context(context, Some(pin)));
        let read_options = ReadOptions {
            hint: FormatHint::Given(FormatId::TEXT),
            parser: Parser::new(FormatId::TEXT),
        };
        let text = lines.concat();
        let document = Arc::new(Document::new(Arc::new(Source::from_text(&text)), &read_options));
        let mut printer = Printer::new(LAYOUT, false, false);
        printer.filter = filter.clone();

        let [mut printed, mut streamed, mut saved] = [const { Vec::new() }; 3];
        printer.print(&document, &mut printed).unwrap();
        let mut stream_printer = StreamPrinter::new(read_options, move |_| printer.clone());
        for piece in text.as_bytes().chunks(rng.usize(2000..200_000)) {
            stream_printer
                .push(piece, &mut streamed)
                .and_then(|()| stream_printer.flush(&mut streamed))
                .unwrap();
        }
        stream_printer.finish(&mut streamed).unwrap();
        let layout = Layout { wrap: Wrap::Char, ..LAYOUT };
        let mut pages = Pages::new(document, false, filter, layout);
        pages.export().write(&mut saved).unwrap();
        for (way, bytes) in [("printed", printed), ("streamed", streamed), ("saved", saved)] {
            assert!(bytes == expected.as_bytes(), "{way} {terms:?} {context} {pin}");
        }
        while pages.count_rows(false) {
            std::thread::yield_now();
        }
        let rows = expected.lines().map(|line| line.len().div_ceil(layout.width) as u64).sum();
        assert_eq!(pages.row_total(), (rows, true));
    });
}

/// The text that each way of reading gives for `text`. The viewer's rows are asked for from the end
/// first, so that it finds chunks by seeking.
fn outputs(rng: &mut Rng, text: &str, filter: Option<Filter>) -> [(&'static str, String); 3] {
    let parser = Parser::new(FormatId::TEXT);
    let mut printer = Printer::new(LAYOUT, false, false);
    printer.filter = filter.clone();
    let mut from_file = Vec::new();
    printer.print(&document(&parser, text.as_bytes()), &mut from_file).unwrap();

    let mut from_pipe = Vec::new();
    let mut stream_printer = StreamPrinter::new(read_options(&parser), move |_| printer.clone());
    for piece in text.as_bytes().chunks(rng.usize(1..=text.len()).max(text.len() / 40)) {
        stream_printer.push(piece, &mut from_pipe).unwrap();
        if rng.bool() {
            stream_printer.flush(&mut from_pipe).unwrap();
        }
    }
    stream_printer.finish(&mut from_pipe).unwrap();

    let mut pages = Pages::new(document(&parser, text.as_bytes()), false, filter, LAYOUT);
    let mut viewed = Vec::new();
    let mut chunk = pages.last_chunk();
    while let Some(start) = chunk {
        let page = pages.page(start);
        let parsed = &page.cached.parsed;
        let own_text = |range: &Range<usize>| {
            &parsed.text.as_str()[range.start.min(parsed.own_len)..range.end.min(parsed.own_len)]
        };
        viewed.push(parsed.shown.iter().flatten().map(own_text).collect::<String>());
        chunk = start.checked_sub(1).and_then(|before| pages.chunk_around(before));
    }
    viewed.reverse();
    let [from_file, from_pipe] = [from_file, from_pipe].map(|out| String::from_utf8(out).unwrap());
    [("file", from_file), ("pipe", from_pipe), ("viewer", viewed.concat())]
}

/// Lines of a small document, of one with many chunks, or of one whose lines are cut.
fn lines_for_anchors(rng: &mut Rng) -> Vec<String> {
    let (count, max_repeats) = rng.choice([(12, 2), (12, 2), (150, 1200), (5, 150_000)]).unwrap();
    let ends = ["", "", "", "7", "ab", "ab ", " ", "é"];
    let mut line = |_| {
        let filler = rng.choice(["xy", "x ", "ba"]).unwrap();
        let repeats = if rng.u8(..5) == 0 { 0 } else { rng.usize(..max_repeats) };
        [rng.choice(ends).unwrap(), &filler.repeat(repeats), rng.choice(ends).unwrap()].concat()
    };
    (0..count).map(&mut line).collect()
}

#[test]
fn anchors_and_pins_mean_the_same_for_a_file_a_pipe_and_the_viewer() {
    let starts = ["", "", "^", r"\A", r"\b", r"\B", "(?-m)^"];
    let middles = ["", "ab", "x", "y", "[a-x]", r"\d", r"\s", "[a-y]+7", "q*"];
    let ends = ["", "", "$", r"\z", r"\b", "(?-m:$)"];
    for_seeds(100, |rng| {
        let lines = lines_for_anchors(rng);
        let line_end = rng.choice(["\n", "\n", "\r\n"]).unwrap();
        let mut text = lines.join(line_end);
        if rng.bool() || lines.last().is_some_and(String::is_empty) {
            text += line_end;
        }
        let pattern = [&starts[..], &middles, &ends].map(|parts| *rng.choice(parts).unwrap());
        // A match that crosses a cut is found only if it is shorter than the overlap.
        if pattern[1].contains('+') && !pattern[0].is_empty() && text.len() > 128 << 10 {
            return;
        }
        let pattern = format!("(?:{})", pattern.concat());
        let is_negated = rng.u8(..4) == 0;
        let context = rng.choice([0, 0, 0, 1, 3]).unwrap();
        let pin = rng.choice([0, 0, 1, 3, MAX_PINNED_LINES]).unwrap();

        let regex = regex::Regex::new(&pattern).unwrap();
        let passes: Vec<bool> = lines.iter().map(|l| regex.is_match(l) != is_negated).collect();
        let mut expected = String::new();
        for (at, line) in lines.iter().enumerate() {
            let near = at.saturating_sub(context)..lines.len().min(at + context + 1);
            if at < pin || passes[near].contains(&true) {
                expected.extend([line, "\n"]);
            }
        }
        let term = if is_negated { format!("!{pattern}") } else { pattern };
        let filter = Filter::parse(std::slice::from_ref(&term), Case::Smart).unwrap();
        let filter = filter.map(|filter| filter.with_context(context, Some(pin)));
        for (way, output) in outputs(rng, &text, filter) {
            assert!(
                output == expected,
                "{way}: {} lines, not {}, of {} bytes for {term}, context {context}, pin {pin}",
                output.lines().count(),
                expected.lines().count(),
                text.len()
            );
        }
    });
}
