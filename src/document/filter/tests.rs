//! Holds every way of filtering to one plain pass over the lines.

use std::sync::Arc;

use fastrand::Rng;

use crate::document::properties::for_seeds;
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
