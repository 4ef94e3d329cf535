//! Markdown streamed to a model of a terminal.

mod answers;
mod terminal;

use std::io::sink;

use fastrand::Rng;

use super::StreamPrinter;
use crate::document::properties::for_seeds;
use crate::document::{Printer, ReadOptions};
use crate::format::{FormatHint, FormatId, Parser};
use crate::layout::{Layout, Wrap};
use answers::Answer;
use terminal::Terminal;

/// A printer of Markdown that is as wide as `terminal`.
fn printer_for(terminal: &Terminal, has_color: bool) -> StreamPrinter {
    let parser =
        Parser::new(FormatId::MARKDOWN).with_options(|options| options.has_stable_lists = true);
    let terminal = terminal.clone();
    StreamPrinter::new(
        ReadOptions { hint: FormatHint::Given(FormatId::MARKDOWN), parser },
        move |_| {
            Printer::new(Layout { width: terminal.width(), wrap: Wrap::Word }, has_color, false)
        },
    )
}

fn live_printer(terminal: &Terminal, has_color: bool) -> StreamPrinter {
    let mut printer = printer_for(terminal, has_color);
    printer.set_screen(terminal.clone());
    printer
}

fn send(printer: &mut StreamPrinter, token: impl AsRef<[u8]>) {
    printer.push(token.as_ref(), &mut sink()).unwrap();
    printer.flush(&mut sink()).unwrap();
}

/// The styled rows of `source`, printed at once.
fn printed_whole(source: &str, width: usize, has_color: bool) -> Vec<String> {
    let terminal = Terminal::new(width, 2);
    let mut printer = printer_for(&terminal, has_color);
    let mut out = Vec::new();
    printer.push(source.as_bytes(), &mut out).unwrap();
    printer.finish(&mut out).unwrap();
    terminal.grid().write(&String::from_utf8(out).unwrap());
    terminal.grid().rows(true)
}

/// `source` in pieces, which may end within a character.
fn tokens<'a>(source: &'a str, rng: &mut Rng) -> Vec<&'a [u8]> {
    let longest = rng.choice([4, 12, 40, 200]).unwrap().max(source.len() / 150);
    let (mut rest, mut tokens) = (source.as_bytes(), Vec::new());
    while !rest.is_empty() {
        tokens.push(rest.split_off(..rng.usize(1..=longest).min(rest.len())).unwrap());
    }
    tokens
}

/// The letters and digits of `rows`, which are the same wherever those break.
fn letters(rows: &[String]) -> String {
    // A narrow table repeats its header in each record.
    let text = rows.concat().replace("first", "").replace("other", "");
    text.chars().filter(char::is_ascii_alphanumeric).collect()
}

#[track_caller]
fn assert_same_rows(shown: &[String], expected: &[String], source: &str) {
    let at = shown.iter().zip(expected).take_while(|(a, b)| a == b).count();
    let near = |rows: &[String]| rows[at.saturating_sub(3)..rows.len().min(at + 3)].join("\n");
    assert!(
        shown == expected,
        "{source:?}\nshown:\n{}\nexpected:\n{}",
        near(shown),
        near(expected)
    );
}

#[test]
fn any_split_into_tokens_leaves_what_printing_the_whole_would() {
    for_seeds(30, |rng| {
        let source = Answer::generate(rng);
        let (width, has_color) = (rng.usize(24..70), rng.u8(..4) > 0);
        let terminal = Terminal::new(width, rng.usize(1..16));
        let mut printer = live_printer(&terminal, has_color);
        for token in tokens(&source, rng) {
            send(&mut printer, token);
        }
        printer.finish(&mut sink()).unwrap();
        let shown = terminal.grid().rows(true);
        assert_same_rows(&shown, &printed_whole(&source, width, has_color), &source);
    });
}

#[test]
fn a_resize_neither_repeats_nor_loses_text() {
    for_seeds(30, |rng| {
        let source = Answer::generate(rng);
        let terminal = Terminal::new(rng.usize(30..70), rng.usize(16..30));
        let mut printer = live_printer(&terminal, true);
        let tokens = tokens(&source, rng);
        let (before, after) = tokens.split_at(rng.usize(..=tokens.len()));
        before.iter().for_each(|token| send(&mut printer, token));
        let width = rng.usize(30..70);
        terminal.grid().resize(width, rng.usize(16..30));
        after.iter().for_each(|token| send(&mut printer, token));
        send(&mut printer, "\n***\n");
        printer.finish(&mut sink()).unwrap();
        let whole = Terminal::new(width, 2);
        let mut printer = live_printer(&whole, true);
        printer.push(source.as_bytes(), &mut sink()).unwrap();
        printer.finish(&mut sink()).unwrap();
        let shown = terminal.grid().rows(false);
        assert_eq!(letters(&shown), letters(&whole.grid().rows(false)), "{source:?}");
        assert_eq!(shown.last(), Some(&"─".repeat(width)));
    });
}

#[test]
fn marks_in_any_order_are_right_in_the_end_while_they_fit_the_screen() {
    let parts: Vec<&str> = "a,b c,界, ,\n,\n\n,\r\n,\n> ,\n- ,\n1. ,\n    ,*,**,_,~~,`,\n```,$,\n$$\n,\\,\\[,\\],\
        \n\\[\n,[,],(,),!,<,>,<b>,</b>,|,\n|a|b|\n,|-|-|\n,\n# ,\n---,\n:::tip\n,\n:::\n,<think>,</think>,\n: ,<div>"
        .split(',')
        .collect();
    for_seeds(300, |rng| {
        let source: String = (0..rng.usize(..30)).map(|_| *rng.choice(&parts).unwrap()).collect();
        for height in [200, 3] {
            let terminal = Terminal::new(30, height);
            let mut printer = live_printer(&terminal, true);
            source.as_bytes().chunks(rng.usize(1..4)).for_each(|token| send(&mut printer, token));
            printer.finish(&mut sink()).unwrap();
            // On the small screen, the model still checks that nothing reaches above it.
            let shown = terminal.grid().rows(true);
            if height == 200 {
                assert_same_rows(&shown, &printed_whole(&source, 30, true), &source);
            }
        }
    });
}

#[test]
fn open_marks_do_not_show_raw() {
    for (source, rows) in [
        ("Hel", &["Hel"][..]),
        ("42", &["42"]),
        ("a **bo", &["a bo"]),
        ("a **bo*", &["a bo"]),
        ("a **b *c ", &["a b c"]),
        ("a **", &["a"]),
        ("a `", &["a"]),
        ("a `b *c", &["a b *c"]),
        ("a ~~b", &["a b"]),
        ("a [te", &["a te"]),
        ("a [text]", &["a text"]),
        ("a [text](htt", &["a text"]),
        ("a **[b](c) d", &["a b d"]),
        ("a <kb", &["a"]),
        ("2 * 3, a_b and c[0", &["2 * 3, a_b and c[0"]),
        ("a\n-", &["a"]),
        ("a\n\n##", &["a"]),
        ("- [x", &[]),
        ("<thi", &[]),
        ("```\na *b\n``", &["┌─", "  a *b", "└─"]),
        ("```\na\n}", &["┌─", "  a", "  }", "└─"]),
        ("\\[\nE\n=\n", &["  \\[", "  E", "  =", "  \\]"]),
        ("| a | **b", &["┌────┬────┐", "│ a  │ b  │", "└────┴────┘"]),
        ("| a |\n|-", &["┌────┐", "│ a  │", "└────┘"]),
        (
            "|a|b|\n|-|-|\n|`c",
            &["┌────┬────┐", "│ a  │ b  │", "├────┼────┤", "│ c  │    │", "└────┴────┘"],
        ),
    ] {
        let terminal = Terminal::new(30, 10);
        send(&mut live_printer(&terminal, true), source);
        assert_eq!(terminal.grid().rows(false), rows, "{source:?}");
    }
}

#[test]
fn a_finished_row_is_written_once() {
    let terminal = Terminal::new(30, 6);
    let mut printer = live_printer(&terminal, false);
    for number in 1..=20 {
        send(&mut printer, format!("{number}. item"));
        send(&mut printer, format!(" <{number}>\n"));
    }
    printer.finish(&mut sink()).unwrap();
    let output = &terminal.grid().output;
    assert!(
        (1..=20).all(|number| output.matches(&format!("<{number}>")).count() == 1),
        "{output:?}"
    );
}

#[test]
fn a_long_block_is_not_kept_and_parsed_whole() {
    for (start, piece) in [
        ("```c\n/*\n", "still the comment, line @\n"),
        ("", "1. item number @ of a list\n"),
        ("- outer\n", "  - item @\n\n    and its text\n"),
        ("| a number that is wide | b |\n|-|-|\n", "| @ | another |\n"),
        ("<think>\n", "Wait, let me check step @.\n\n"),
        ("> [!note]\n", "> **word** @ of one paragraph\n"),
        ("1. ", "word @ of one long line, "),
        ("", "界界界界界界@界界。"),
    ] {
        let terminal = Terminal::new(40, 6);
        let mut printer = live_printer(&terminal, true);
        let mut source = start.to_owned();
        send(&mut printer, start);
        for number in 0..200 {
            let piece = piece.replace('@', &number.to_string());
            send(&mut printer, &piece);
            source += &piece;
            assert!(printer.pending.len() < 2 << 10, "{start:?} {piece:?}");
        }
        printer.finish(&mut sink()).unwrap();
        assert_same_rows(&terminal.grid().rows(true), &printed_whole(&source, 40, true), piece);
    }
}

#[test]
fn a_table_that_widens_after_its_top_has_gone_keeps_every_row() {
    let terminal = Terminal::new(30, 4);
    let mut printer = live_printer(&terminal, true);
    for row in ["|a|\n|-|\n", "|b|\n", "|c|\n", "|d|\n", "|wider|\n"] {
        send(&mut printer, row);
    }
    printer.finish(&mut sink()).unwrap();
    let rows = [
        "┌────┐",
        "│ a  │",
        "├────┤",
        "│ b  │",
        "│ c     │",
        "│ d     │",
        "│ wider │",
        "└───────┘",
    ];
    assert_eq!(terminal.grid().rows(false), rows);
}

#[test]
fn a_definition_still_reaches_a_link_on_the_screen() {
    let terminal = Terminal::new(30, 10);
    let mut printer = live_printer(&terminal, true);
    for token in ["See [it][1].\n\n", "More.\n\n", "[1]: https://a.example\n"] {
        send(&mut printer, token);
    }
    printer.finish(&mut sink()).unwrap();
    assert_eq!(terminal.grid().rows(false), ["See it.", "", "More."]);
}

#[test]
fn other_output_keeps_its_place() {
    for (before, after, rows) in [
        ("one **tw", "o** three", &["one tw", "LOG", "o three"][..]),
        ("one\n\n", "two", &["one", "LOG", "", "two"]),
        ("- one", " two\n- three", &["• one", "LOG", "  two", "• three"]),
        ("```\na\n```\n", "b", &["┌─", "  a", "└─", "LOG", "", "b"]),
        ("```\na\n", "b\n```", &["┌─", "  a", "└─", "LOG", "  b", "└─"]),
        ("$$\na", "b\n$$", &["  $$", "  a", "  $$", "LOG", "  $$", "  ab", "  $$"]),
        ("# a\n", "", &["a", "━━━━━━━━━━━━", "LOG"]),
    ] {
        let terminal = Terminal::new(12, 10);
        let mut printer = live_printer(&terminal, true);
        terminal.grid().write_as_host("AI: ");
        send(&mut printer, before);
        terminal.grid().write_as_host("LOG\n");
        send(&mut printer, after);
        printer.finish(&mut sink()).unwrap();
        assert_eq!(terminal.grid().rows(false), [&["AI:"], rows].concat());
    }
}
