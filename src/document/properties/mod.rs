//! Seeded properties of the whole pipeline, on documents made of awkward parts.

mod data;
mod large;
mod parts;

use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::format::{Checkpoint, Chunk, Fidelity, FormatId, ParsedChunk, escape};
use crate::layout::columns::Sheet;
use crate::layout::{Counter, Layout, Part, Rows, Wrap, lay_out};
use crate::source::{DetectedEncoding, Stream};
use crate::text::{AnsiOut, Palette, cells};
use parts::{CONTROLS, DIFF, DOKY, MARKDOWN, MDX, PROSE, QUARTO};

fn compose(rng: &mut Rng, lists: &[&[&str]], len: usize) -> String {
    (0..len)
        .map(|_| lists[rng.usize(..lists.len())])
        .collect::<Vec<_>>()
        .iter()
        .map(|list| list[rng.usize(..list.len())])
        .collect()
}

/// Prose with marks, and some bytes that do not belong in it.
fn any_marked_text(rng: &mut Rng, marks: &[&[&str]]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for _ in 0..rng.usize(..12) {
        let marks = rng.choice(marks).unwrap();
        bytes.extend(compose(rng, &[PROSE, marks], 6).bytes());
        match rng.u8(..8) {
            0 => bytes.extend(*rng.choice(CONTROLS).unwrap()),
            1 => bytes.push(rng.u8(..)),
            _ => {}
        }
    }
    bytes
}

/// Most data stays whole. The rest is cut off, or gets a control somewhere.
fn sometimes_damaged(data: String, rng: &mut Rng) -> Vec<u8> {
    let mut bytes = data.into_bytes();
    let at = rng.usize(..=bytes.len());
    match rng.u8(..8) {
        0 => bytes.truncate(at),
        1 => drop(bytes.splice(at..at, rng.choice(CONTROLS).unwrap().iter().copied())),
        _ => {}
    }
    bytes
}

/// A document in any format of the registry, or in a programming language, with its parser.
fn any_document(rng: &mut Rng) -> (Parser, Vec<u8>) {
    let formats: Vec<FormatId> =
        FormatId::all().chain([FormatId::DOKY, "rs".parse().unwrap()]).collect();
    let format = *rng.choice(&formats).unwrap();
    let bytes = match format.name() {
        "markdown" => any_marked_text(rng, &[MARKDOWN]),
        "mdx" => any_marked_text(rng, &[MARKDOWN, MDX]),
        "qmd" => any_marked_text(rng, &[MARKDOWN, QUARTO]),
        "diff" => any_marked_text(rng, &[DOKY, DIFF]),
        "json" => sometimes_damaged(data::json(rng), rng),
        "jsonl" => sometimes_damaged(data::log(rng), rng),
        "csv" => sometimes_damaged(data::table(rng, ","), rng),
        "tsv" => sometimes_damaged(data::table(rng, "\t"), rng),
        _ => any_marked_text(rng, &[DOKY]),
    };
    let parser = Parser::new(format).with_options(|options| options.patterns = rng.bool());
    let options = read_options(&parser).on_screen();
    (options.parser(&mut &bytes[..], DetectedEncoding::default()), bytes)
}

fn any_layout(rng: &mut Rng) -> Layout {
    let width = if rng.bool() { rng.usize(2..12) } else { rng.usize(12..70) };
    Layout { width, wrap: [Wrap::Word, Wrap::Char][rng.usize(..2)] }
}

/// The chunks of `bytes` cut every `target` bytes or so; one chunk if `target` is `None`.
fn parse_chunks(parser: &Parser, bytes: &[u8], target: Option<usize>) -> Vec<ParsedChunk> {
    let (mut start, mut chunks) = (Checkpoint::FIRST, Vec::new());
    loop {
        let rest = &bytes[start.offset as usize..];
        let end = target.and_then(|target| parser.cut(&start, rest, target));
        let len = end
            .as_ref()
            .map_or(rest.len(), |end| (end.offset - start.offset) as usize + end.overlap as usize);
        chunks.push(parser.parse(&Chunk::new(&start, end.as_ref(), &rest[..len])));
        let Some(end) = end else { return chunks };
        start = end;
    }
}

/// Each row as a terminal would be sent it, fill and source line included if there is colour.
fn rows(chunks: &[ParsedChunk], layout: &Layout, palette: Palette) -> Vec<String> {
    let (mut all, mut skip) = (Vec::new(), 0);
    for parsed in chunks {
        let (mut rows, mut counter) = (Rows::default(), Counter::default());
        let counted_skip = lay_out(parsed, layout, skip, &mut counter);
        skip = lay_out(parsed, layout, skip, &mut rows);
        assert_eq!(
            (counter.rows as usize, counted_skip),
            (rows.count(), skip),
            "counting differs from drawing"
        );
        for row in 0..rows.count() {
            let mut ansi = AnsiOut::new(String::new(), palette);
            for part in rows.parts(row) {
                let (symbol, times, style) = match part.clone() {
                    Part::Text(range) => {
                        ansi.write(&parsed.text, range);
                        ("", 0, Default::default())
                    }
                    Part::Margin(range) => {
                        ansi.write(&parsed.margins, range);
                        ("", 0, Default::default())
                    }
                    Part::Repeat(symbol, times, style) => (symbol, times, style),
                    Part::Pad(times, style) => (" ", times, style),
                };
                ansi.set_style(style, None);
                ansi.out.push_str(&symbol.repeat(times));
            }
            let info = rows.info(row).unwrap();
            if palette == Palette::Full {
                ansi.set_style(
                    info.fill_from
                        .map_or_else(Default::default, |at| parsed.text.style_at(at).linked(0)),
                    None,
                );
            }
            all.push(ansi.out);
        }
    }
    all
}

pub(super) fn read_options(parser: &Parser) -> ReadOptions {
    ReadOptions { hint: FormatHint::Given(parser.format), parser: parser.clone() }
}

pub(super) fn document(parser: &Parser, bytes: &[u8]) -> Arc<Document> {
    let reader = std::io::Cursor::new(bytes.to_vec());
    let source = Source::from_stream(Stream::new(
        || Ok(Box::new(reader)),
        DetectedEncoding::Known(encoding_rs::UTF_8),
    ));
    source.wait_past(u64::MAX);
    Arc::new(Document::new(Arc::new(source), &read_options(parser)))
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
        let chunks = parse_chunks(&parser, &bytes, None);
        // A table that is too wide scrolls sideways.
        let max_width = layout.width.max(Sheet::new(&chunks[0].columns, &layout).width());
        for row in rows(&chunks, &layout, Palette::Bare) {
            assert!(
                cells::width(&row) <= max_width && !row.contains(char::is_control),
                "{row:?} in {layout:?} as {:?}",
                parser.format
            );
        }
    });
}

#[test]
fn layout_loses_no_visible_character() {
    for_seeds(1500, |rng| {
        let ((mut parser, bytes), layout) = (any_document(rng), any_layout(rng));
        // A rule is cut to one row on purpose.
        parser.options.patterns = false;
        let chunks = parse_chunks(&parser, &bytes, None);
        let mut shown = ink(&rows(&chunks, &layout, Palette::Bare).concat());
        for c in ink(chunks[0].text.as_str()) {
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
        let parser = Parser::new([FormatId::DOKY, FormatId::TEXT][rng.usize(..2)]);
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
        let whole = rows(&parse_chunks(&parser, &bytes, None), &layout, Palette::Full);
        let cut =
            rows(&parse_chunks(&parser, &bytes, Some(rng.usize(1..40))), &layout, Palette::Full);
        assert_eq!(whole, cut, "{:?} as {:?}", String::from_utf8_lossy(&bytes), parser.format);
    });
}

#[test]
fn rows_are_the_same_whole_and_in_pieces() {
    for_seeds(1500, |rng| {
        let ((parser, bytes), layout) = (any_document(rng), any_layout(rng));
        let printer = Printer::new(layout, false, false);
        let (mut stream_printer, mut out) =
            (StreamPrinter::new(read_options(&parser), move |_| printer.clone()), Vec::new());
        for piece in bytes.chunks(rng.usize(1..20)) {
            stream_printer
                .push(piece, &mut out)
                .and_then(|()| stream_printer.flush(&mut out))
                .unwrap();
        }
        stream_printer.finish(&mut out).unwrap();
        let streamed = String::from_utf8(out).unwrap();
        let whole = print(&parser, &bytes, &layout, false);
        // A stream's columns are measured on the rows so far, so its cells may wrap elsewhere, and
        // it may repeat its header.
        if parser.is_table() {
            let header = parser.pinned_lines();
            let lines = bytes.split_inclusive(|&byte| byte == b'\n');
            let header: Vec<u8> =
                lines.take(header.end).skip(header.start).flatten().copied().collect();
            let repeatable = print(&Parser::new(FormatId::BINARY), &header, &layout, false);
            let mut extra = ink(&streamed);
            for character in ink(&whole) {
                let at = extra.iter().position(|&other| other == character);
                extra.swap_remove(
                    at.unwrap_or_else(|| panic!("{streamed:?} lacks some of {whole:?}")),
                );
            }
            let is_repeated =
                |c: &char| repeatable.contains(*c) || whole.lines().next().unwrap().contains(*c);
            assert!(extra.iter().all(is_repeated), "{streamed:?} has more than {whole:?}");
            return;
        }
        assert_eq!(streamed, whole, "{:?} as {:?}", String::from_utf8_lossy(&bytes), parser.format);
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
        let Fidelity::Verbatim = parser.fidelity(&chunk) else { return };
        verbatim.set(verbatim.get() + 1);
        // With a bell after it, the parser takes no short cut.
        let rung = [chunk.bytes, b"\x07"].concat();
        let cached = parser.parse(&Chunk::new(&start, Some(&end), &rung));
        assert_eq!(
            cached.text.as_str().trim_end_matches("^G"),
            String::from_utf8_lossy(chunk.bytes)
        );
    });
    assert!(verbatim.get() > 100);
}

#[test]
fn a_stray_control_elsewhere_changes_no_other_row() {
    // Without any control in a chunk, doky's text is copied instead of being looked through.
    for_seeds(500, |rng| {
        let text = compose(rng, &[&PROSE[..8], DOKY], 40);
        let (parser, layout) = (Parser::new(FormatId::DOKY), any_layout(rng));
        let rows_after = |first: &str| {
            let chunks = parse_chunks(&parser, format!("{first}\n{text}").as_bytes(), None);
            rows(&chunks, &layout, Palette::Full)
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
        let doky = Parser::new(FormatId::DOKY).with_options(|options| options.patterns = true);
        let shown = |parser: &Parser, source: String| {
            parse_chunks(parser, source.as_bytes(), None).remove(0).text.as_str().to_owned()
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
            (FormatId::DOKY, "a % b", "a % b\n"),
            (FormatId::DOKY, "@{\"%\", __%__}@", "%%\n"),
            (FormatId::DOKY, "```%```\n```\n.%\n```", "%\n\n.%\n\n"),
            (FormatId::DOKY, "@{begin-table}@\n|h|\n|%|\n@{end-table}@", "\nh\n%\n\n"),
            (FormatId::MARKDOWN, "| h |\n|-|\n| % |\n", "h\n%\n"),
            (FormatId::MARKDOWN, "**%** `%`", "% %\n"),
        ] {
            let source = template.replace('%', &escape::for_values(format)(&text));
            assert_eq!(
                shown(&Parser { format, ..doky.clone() }, source),
                expected.replace('%', &text)
            );
        }
    });
}
