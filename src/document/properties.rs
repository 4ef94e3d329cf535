//! Seeded properties of the whole pipeline, on documents made of awkward parts.

use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::format::{Checkpoint, Chunk, Format, Likeness, Passage, escape};
use crate::layout::{Counter, Layout, Part, Rows, Wrap, lay_out};
use crate::source::{Coding, Stream};
use crate::text::{AnsiOut, Palette, cells};

const PROSE: &[&str] = &[
    "word",
    "a",
    " ",
    " ",
    "  ",
    "\n",
    "\n",
    "\n\n",
    "\r\n",
    "\t",
    "界",
    "。",
    "é",
    "e\u{301}",
    "👩‍👩‍👧",
    "🇸🇪",
    "averyveryverylongwordindeed",
    "\x1b[31m",
    "\x1b[1;44m",
    "\x1b[0m",
    "\x1b]8;;http://a\x07",
];
const DOKY: &[&str] = &[
    "@{",
    "}@",
    "@{c.fg.red}@",
    "@{c.bg.blue, \"x, y\"}@",
    "@{c.reset}@",
    "@{c.header}@",
    "@{newline}@",
    "@{shrug}@",
    "\"",
    "__",
    "```",
    "\n```\n",
    "\n```js\n",
    "\n@{begin-table}@\n",
    "\n@{end-table}@\n",
    "|",
    " | ",
    "\n| a | b |\n",
    "\n|:-:|--:|\n",
    "\\|",
    "\n----------\n",
    "==>",
    "//",
];
const MARKDOWN: &[&str] = &[
    "\n# ",
    "\n> ",
    "\n- ",
    "\n1. ",
    "\n  - [x] ",
    "*",
    "**",
    "`",
    "\n```\n",
    "\n    ",
    "[t](u)",
    "[^1]",
    "\n---\n",
    "\n| a | b |\n|-|-:|\n",
    "|",
    "<b>",
    "</b>",
    "<a href=u>",
    "<br>",
    "<h2>",
    "<hr>",
    "<pre>",
    "&#10;",
    "http://a.b",
    "\n$$\n",
    "$",
    "\n:::tip T\n",
    "\n:::\n",
    "\n!!! note\n",
    "\n> [!info] ",
    "\n<table><tr><th>",
    "<td rowspan=2>",
    "<tr>",
    "</table>",
    "\n<ol><li>",
    "</ol>",
    "<sub>",
    "![](i)",
    "~~",
];
const HOSTILE: &[&[u8]] = &[
    b"\x1b",
    b"\x1b[",
    b"\x1b]0;",
    b"\x1bP",
    b"\x1b\\",
    b"\r",
    b"\x08",
    b"\0",
    b"\xff",
    b"\xe7\x95",
    b"\xc2\x9b",
    b"\x1b[K",
    "\u{202e}".as_bytes(),
];

fn compose(rng: &mut Rng, lists: &[&[&str]], len: usize) -> String {
    (0..len)
        .map(|_| lists[rng.usize(..lists.len())])
        .collect::<Vec<_>>()
        .iter()
        .map(|list| list[rng.usize(..list.len())])
        .collect()
}

fn any_document(rng: &mut Rng) -> (Parser, Vec<u8>) {
    let code = "rs".parse().unwrap();
    let diff = "diff".parse().unwrap();
    let formats = [Format::Doky, Format::Doky, Format::Markdown, Format::Text, code, diff];
    let format = formats[rng.usize(..formats.len())];
    let marks = if format == Format::Markdown { MARKDOWN } else { DOKY };
    let mut bytes = Vec::new();
    for _ in 0..rng.usize(..12) {
        bytes.extend(compose(rng, &[PROSE, marks], 6).bytes());
        match rng.u8(..8) {
            0 => bytes.extend(HOSTILE[rng.usize(..HOSTILE.len())]),
            1 => bytes.push(rng.u8(..)),
            _ => {}
        }
    }
    (Parser { patterns: rng.bool(), ..Parser::new(format) }, bytes)
}

fn any_layout(rng: &mut Rng) -> Layout {
    let width = if rng.bool() { rng.usize(2..12) } else { rng.usize(12..70) };
    Layout { width, wrap: [Wrap::Word, Wrap::Char][rng.usize(..2)] }
}

/// The passages of `bytes` cut every `target` bytes or so; one passage if `target` is `None`.
fn passages(parser: &Parser, bytes: &[u8], target: Option<usize>) -> Vec<Passage> {
    let (mut start, mut passages) = (Checkpoint::FIRST, Vec::new());
    loop {
        let rest = &bytes[start.offset as usize..];
        let end = target.and_then(|target| parser.cut(&start, rest, target));
        let len = end
            .as_ref()
            .map_or(rest.len(), |end| (end.offset - start.offset) as usize + end.overlap as usize);
        passages.push(parser.parse(&Chunk::new(&start, end.as_ref(), &rest[..len])));
        let Some(end) = end else { return passages };
        start = end;
    }
}

/// Each row as a terminal would be sent it, fill and source line included if there is colour.
fn rows(passages: &[Passage], layout: &Layout, palette: Palette) -> Vec<String> {
    let (mut all, mut skip) = (Vec::new(), 0);
    for passage in passages {
        let (mut rows, mut counter) = (Rows::default(), Counter::default());
        let counted_skip = lay_out(passage, layout, skip, &mut counter);
        skip = lay_out(passage, layout, skip, &mut rows);
        assert_eq!(
            (counter.rows as usize, counted_skip),
            (rows.count(), skip),
            "counting differs from drawing"
        );
        for row in 0..rows.count() {
            let mut ansi = AnsiOut::new(String::new(), palette);
            for part in rows.parts(row) {
                let (sign, times, style) = match part.clone() {
                    Part::Text(range) => {
                        (ansi.write(&passage.text, range), ("", 0, Default::default())).1
                    }
                    Part::Margin(range) => {
                        (ansi.write(&passage.margins, range), ("", 0, Default::default())).1
                    }
                    Part::Repeat(sign, times, style) => (sign, times, style),
                    Part::Pad(times, style) => (" ", times, style),
                };
                ansi.set_style(style, None);
                ansi.out.push_str(&sign.repeat(times));
            }
            let info = rows.info(row).unwrap();
            if palette == Palette::Full {
                ansi.set_style(
                    info.fill_from
                        .map_or_else(Default::default, |at| passage.text.style_at(at).linked(0)),
                    None,
                );
            }
            all.push(ansi.out);
        }
    }
    all
}

fn reading(parser: &Parser) -> Reading {
    Reading { clue: Clue::Given(parser.format), parser: parser.clone() }
}

fn document(parser: &Parser, bytes: &[u8]) -> Arc<Document> {
    let reader = std::io::Cursor::new(bytes.to_vec());
    let source = Source::from_stream(Stream::new(
        || Ok(Box::new(reader)),
        Coding::Known(encoding_rs::UTF_8),
    ));
    source.wait_past(u64::MAX);
    Arc::new(Document::new(Arc::new(source), &reading(parser)))
}

fn print(parser: &Parser, bytes: &[u8], layout: &Layout, has_color: bool) -> String {
    let mut out = Vec::new();
    Printer::new(*layout, has_color, false).print(&document(parser, bytes), &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

fn ink(text: &str) -> Vec<char> {
    text.chars().filter(|c| !matches!(c, ' ' | '\n')).collect()
}

pub fn for_seeds(count: u64, check: impl Fn(&mut Rng)) {
    let count = std::env::var("DOKU_SEEDS").map_or(1, |factor| factor.parse().unwrap()) * count;
    for seed in 0..count {
        if let Err(cause) = crate::panics::catch(|| check(&mut Rng::with_seed(seed))) {
            panic!("seed {seed}: {cause}");
        }
    }
}

#[test]
fn no_row_is_too_wide_or_holds_a_control() {
    for_seeds(1500, |rng| {
        let ((parser, bytes), layout) = (any_document(rng), any_layout(rng));
        for row in rows(&passages(&parser, &bytes, None), &layout, Palette::Bare) {
            assert!(
                cells::width(&row) <= layout.width && !row.contains(char::is_control),
                "{row:?} in {layout:?}"
            );
        }
    });
}

#[test]
fn layout_loses_no_visible_character() {
    for_seeds(1500, |rng| {
        let ((mut parser, bytes), layout) = (any_document(rng), any_layout(rng));
        // A rule is cut to one row on purpose.
        parser.patterns = false;
        let passages = passages(&parser, &bytes, None);
        let mut shown = ink(&rows(&passages, &layout, Palette::Bare).concat());
        for c in ink(passages[0].text.as_str()) {
            let at = shown.iter().position(|&shown| shown == c);
            shown.swap_remove(at.unwrap_or_else(|| {
                panic!("{c:?} of {:?} is lost", String::from_utf8_lossy(&bytes))
            }));
        }
    });
}

#[test]
fn text_without_marks_comes_back_in_order() {
    for_seeds(500, |rng| {
        let text = compose(rng, &[&PROSE[..17]], 60);
        let parser = Parser::new([Format::Doky, Format::Text][rng.usize(..2)]);
        let layout = Layout { width: rng.usize(1..30), ..any_layout(rng) };
        assert_eq!(
            ink(&print(&parser, text.as_bytes(), &layout, false)),
            ink(&text.replace(['\t', '\r'], ""))
        );
    });
}

#[test]
fn rows_are_the_same_whole_and_from_checkpoints() {
    for_seeds(2500, |rng| {
        let ((parser, bytes), layout) = (any_document(rng), any_layout(rng));
        let whole = rows(&passages(&parser, &bytes, None), &layout, Palette::Full);
        let cut = rows(&passages(&parser, &bytes, Some(rng.usize(1..40))), &layout, Palette::Full);
        assert_eq!(
            whole,
            cut,
            "{:?} as {:?}",
            String::from_utf8_lossy(&bytes),
            parser.format == Format::Markdown
        );
    });
}

#[test]
fn rows_are_the_same_whole_and_in_pieces() {
    for_seeds(800, |rng| {
        let ((parser, bytes), layout) = (any_document(rng), any_layout(rng));
        let printer = Printer::new(layout, false, false);
        let (mut feed, mut out) =
            (Feed::new(reading(&parser), move |_| printer.clone()), Vec::new());
        for piece in bytes.chunks(rng.usize(1..20)) {
            feed.push(piece, &mut out).and_then(|()| feed.settle(&mut out)).unwrap();
        }
        feed.finish(&mut out).unwrap();
        assert_eq!(
            String::from_utf8(out).unwrap(),
            print(&parser, &bytes, &layout, false),
            "{:?}",
            String::from_utf8_lossy(&bytes)
        );
    });
}

#[test]
fn a_cut_line_wraps_as_if_it_were_whole() {
    for_seeds(6, |rng| {
        let parts = [
            "word ",
            "x",
            "界",
            "e\u{301}",
            "👩‍👩‍👧",
            "\x1b[31m",
            "\x1b[0m",
            "@{c.fg.blue, \"b\"}@",
            " ```code``` ",
        ];
        let text = format!("first\n{}\nlast", compose(rng, &[&parts], 60_000));
        let parser = Parser::new([Format::Doky, Format::Text][rng.usize(..2)]);
        let layout = Layout { width: rng.usize(40..120), ..any_layout(rng) };
        let cut = passages(&parser, text.as_bytes(), Some(32 << 10));
        assert!(cut.len() > 3);
        let whole = rows(&passages(&parser, text.as_bytes(), None), &layout, Palette::Full);
        let cut = rows(&cut, &layout, Palette::Full);
        let difference =
            (0..whole.len().max(cut.len())).find(|&row| whole.get(row) != cut.get(row));
        assert_eq!(difference.map(|row| (whole.get(row), cut.get(row))), None);
        let unwrapped = Layout { wrap: Wrap::None, ..layout };
        assert_eq!(print(&parser, text.as_bytes(), &unwrapped, false).lines().count(), 3);
    });
}

#[test]
fn sweeps_on_all_cores_agree_with_one_plain_pass() {
    for_seeds(2, |rng| {
        let parser = Parser::new(if rng.get_seed() == 0 { Format::Doky } else { Format::Text });
        let text = compose(rng, &[PROSE, PROSE, DOKY], 300_000);
        let layout = Layout { width: 60, ..any_layout(rng) };
        let whole = passages(&parser, text.as_bytes(), None);
        let expected = rows(&whole, &layout, Palette::Bare);
        let printed = print(&parser, text.as_bytes(), &layout, false);
        assert!(printed.lines().map(str::trim_end).eq(expected.iter().map(|row| row.trim_end())));

        let mut pages = Pages::new(document(&parser, text.as_bytes()), false, None, layout);
        let mut search = Search::new(Finder::Text(smart_pattern(r"word\s*a", false).unwrap()));
        let course = Some((u64::MAX, Direction::Backward));
        while search.sweep(&mut pages, course) | pages.count_rows(false) {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        assert_eq!(
            pages.row_total(),
            (expected.len() as u64 + u64::from(text.ends_with('\n')), true)
        );
        let pattern = regex::Regex::new("word *a").unwrap();
        assert_eq!(
            search.count_before(&mut pages, Point::END),
            Some(pattern.find_iter(whole[0].text.as_str()).count() as u64)
        );
    });
}

#[test]
fn a_verbatim_chunk_is_what_the_parser_makes_of_it() {
    let verbatim = std::cell::Cell::new(0);
    for_seeds(3000, |rng| {
        let (parser, bytes) = any_document(rng);
        let start = Checkpoint::FIRST;
        let Some(end) = parser.cut(&start, &bytes, rng.usize(1..30)) else { return };
        let chunk = Chunk::new(&start, Some(&end), &bytes[..end.offset as usize]);
        let Likeness::Verbatim = parser.likeness(&chunk) else { return };
        verbatim.set(verbatim.get() + 1);
        // With a bell after it, the parser takes no short cut.
        let rung = [chunk.bytes, b"\x07"].concat();
        let parsed = parser.parse(&Chunk::new(&start, Some(&end), &rung));
        assert_eq!(
            parsed.text.as_str().trim_end_matches("^G"),
            String::from_utf8_lossy(chunk.bytes)
        );
    });
    assert!(verbatim.get() > 100);
}

/// Lines of every length around the limits, some underlined and some redrawn.
fn awkward_lines(rng: &mut Rng) -> String {
    let line = |_| match rng.u8(..12) {
        0 => "界 word ".repeat(rng.usize(..40_000)) + "\n",
        1 => (0..rng.usize(..30_000)).map(|n| format!("{n} of many\r")).collect::<String>() + "\n",
        2 => "Title\n=====\n".repeat(rng.usize(..9000)),
        _ => compose(rng, &[PROSE], 3000),
    };
    (0..16).map(line).collect()
}

#[test]
fn seeking_finds_the_chunks_that_reading_through_does() {
    for_seeds(6, |rng| {
        let (text, parser) = (awkward_lines(rng), Parser::new(Format::Text));
        let (read, sought) =
            (document(&parser, text.as_bytes()), document(&parser, text.as_bytes()));
        let bounds =
            |chunk: &Chunk| Ok((chunk.start.offset, chunk.start.overlap, chunk.bytes.len()));
        let (mut expected, scanned) = (Vec::new(), Mutex::new(Vec::new()));
        sweep::Sweep::of_all(&read).run(bounds, |chunk| {
            expected.push(chunk);
            std::ops::ControlFlow::Continue(())
        });
        sweep::Sweep::of_all(&sought).scan(bounds, |chunk| lock(&scanned).push(chunk));
        lock(&scanned).sort();
        assert_eq!(*lock(&scanned), expected);
        for _ in 0..20 {
            let (offset, arrived) = (rng.u64(..=text.len() as u64), text.len() as u64);
            let around = |d: &Document| d.start_around(offset, arrived).unwrap().unwrap().offset;
            assert_eq!(around(&sought), around(&read));
        }
        assert_eq!(sought.frontier().offset, 0, "seeking read through");
    });
}

#[test]
fn long_lines_are_shown_searched_and_filtered_as_short_ones_are() {
    for_seeds(2, |rng| {
        let (text, parser) = (awkward_lines(rng) + "\nend", Parser::new(Format::Text));
        let layout = Layout { width: 70, wrap: Wrap::Word };
        let whole = passages(&parser, text.as_bytes(), None);
        let printed = print(&parser, text.as_bytes(), &layout, false);
        let expected = rows(&whole, &layout, Palette::Bare);
        assert!(printed.lines().map(str::trim_end).eq(expected.iter().map(|row| row.trim_end())));

        for pattern in ["^界", r"\bord", "d $", "(界 word )+", "many$"] {
            let filter = Filter::of(&[pattern.into()], Case::Smart).unwrap();
            let pattern = smart_pattern(pattern, false).unwrap();
            let lines = whole[0].text.as_str().lines();
            let count = lines.clone().map(|line| pattern.find_iter(line).count() as u64).sum();
            let kept: String =
                lines.filter(|l| pattern.is_match(l)).flat_map(|l| [l, "\n"]).collect();
            let kept = rows(&passages(&parser, kept.as_bytes(), None), &layout, Palette::Bare);

            let mut pages = Pages::new(document(&parser, text.as_bytes()), false, filter, layout);
            let mut search = Search::new(Finder::Text(pattern.clone()));
            while search.sweep(&mut pages, None) || pages.count_rows(false) {
                std::thread::sleep(std::time::Duration::from_millis(1));
            }
            assert_eq!(search.count_before(&mut pages, Point::END), Some(count), "{pattern}");
            assert_eq!(pages.row_total(), (kept.len() as u64, true), "{pattern}");
        }
    });
}

#[test]
fn a_stray_control_elsewhere_changes_no_other_row() {
    // Without any control in a chunk, doky's text is copied instead of being looked through.
    for_seeds(500, |rng| {
        let text = compose(rng, &[&PROSE[..8], DOKY], 40);
        let (parser, layout) = (Parser::new(Format::Doky), any_layout(rng));
        let rows_after = |first: &str| {
            let passages = passages(&parser, format!("{first}\n{text}").as_bytes(), None);
            rows(&passages, &layout, Palette::Full)
        };
        assert_eq!(rows_after(""), rows_after("\x07"));
    });
}

#[test]
fn escaped_text_renders_as_itself() {
    let layout = Layout { width: 10_000, wrap: Wrap::None };
    for_seeds(1000, |rng| {
        let len = rng.usize(1..12);
        let text = compose(
            rng,
            &[
                &PROSE[..8],
                DOKY,
                MARKDOWN,
                &["@", "{", "\\", ":", "=", "-", "界", "\u{10ff41}", "\u{10ff80}"],
            ],
            len,
        );
        let doky = Parser { patterns: true, ..Parser::new(Format::Doky) };
        let shown = |parser: &Parser, source: String| {
            passages(parser, source.as_bytes(), None).remove(0).text.as_str().to_owned()
        };
        assert_eq!(
            print(&doky, format!("{}\n", escape::quote_for_doky(&text)).as_bytes(), &layout, false),
            format!("{text}\n")
        );
        assert_eq!(
            shown(&doky, format!("@{}{{\n", escape::quote_for_doky(&text))),
            format!("@{text}{{\n")
        );
        let table = format!(
            "@{{begin-table}}@\n| h |\n| {} |\n@{{end-table}}@",
            escape::quote_for_doky(&text)
        );
        assert_eq!(shown(&doky, table), format!("\nh\n{text}\n\n"));
        // A value's own stand-ins are left to be read as such.
        let text = text.replace(|c| c >= '\u{10ff00}', "x");
        for (format, template, expected) in [
            (Format::Doky, "a % b", "a % b\n"),
            (Format::Doky, "@{\"%\", __%__}@", "%%\n"),
            (Format::Doky, "```%```\n```\n.%\n```", "%\n\n.%\n\n"),
            (Format::Doky, "@{begin-table}@\n|h|\n|%|\n@{end-table}@", "\nh\n%\n\n"),
            (Format::Markdown, "| h |\n|-|\n| % |\n", "h\n%\n"),
            (Format::Markdown, "**%** `%`", "% %\n"),
        ] {
            let source = template.replace('%', &escape::for_values(format)(&text));
            assert_eq!(
                shown(&Parser { format, ..doky.clone() }, source),
                expected.replace('%', &text)
            );
        }
    });
}
