//! Seeded properties of the data formats.

use fastrand::Rng;

use super::*;
use crate::document::properties::for_seeds;

const JSON: &[&str] = &[
    "{",
    "}",
    "[",
    "]",
    ",",
    ",",
    ":",
    "\"key\":",
    "\"a b\"",
    "\"é\\n\\u0041\"",
    "\"",
    "\\",
    "12",
    "-1.5e3",
    "true",
    "nul",
    " ",
    "\n",
    "\n  ",
    "\r\n",
    "//",
    "/*",
    "*/",
    "界",
];
const LOG: &[&str] = &[
    "\n{\"level\":30,\"time\":1773480413589,\"msg\":\"up\"}\n",
    "\n{\"level\":\"warn\",\"err\":{\"stack\":\"one\\ntwo\\bthree\"}}\n",
    "\nweb | {\"msg\":\"caf\\u00e9 a\\u003cb\",\"a\":[1]}\r\n",
    "\n{\"msg\":\"x\\u0041y \\u212az\"}\n",
    "{\"a\":",
    "1}",
    "word",
    "\n",
    "\x1b[31m",
    "\r",
    "\x01",
    "\t",
];
const CSV: &[&str] = &[
    "a",
    "word",
    "12",
    "界",
    ",",
    ",",
    ",",
    "\n",
    "\n",
    "\r\n",
    "\"",
    "\"",
    "\"\"",
    "\"x,\ny\"",
    " ",
    "\x01",
    "\\\"",
    "\t",
    "\t",
];

fn compose(rng: &mut Rng, parts: &[&str], len: usize) -> String {
    (0..len).map(|_| parts[rng.usize(..parts.len())]).collect()
}

fn any_document(rng: &mut Rng) -> (Parser, String) {
    let (format, start, parts) = [
        ("json", "[", JSON),
        ("jsonl", "", LOG),
        ("csv", "a,b,c\n", CSV),
        ("tsv", "sep=\t\na\tb\n", CSV),
    ][rng.usize(..4)];
    let len = rng.usize(..40);
    let source = format!("{start}{}", compose(rng, parts, len));
    (parser_for(format, source.as_bytes()), source)
}

fn chunks(parser: &Parser, bytes: &[u8], target: usize) -> Vec<ParsedChunk> {
    let (mut start, mut chunks) = (Checkpoint::FIRST, Vec::new());
    loop {
        let rest = &bytes[start.offset as usize..];
        let end = parser.cut(&start, rest, target);
        let len = end
            .as_ref()
            .map_or(rest.len(), |end| (end.offset - start.offset) as usize + end.overlap as usize);
        chunks.push(parser.parse(&Chunk::new(&start, end.as_ref(), &rest[..len])));
        let Some(end) = end else { return chunks };
        start = end;
    }
}

/// The text, and where the records and the faults are.
fn digest(chunks: &[ParsedChunk]) -> (String, Vec<u64>, Vec<(u64, usize, DiagnosticKind)>) {
    let (mut text, mut records, mut faults) = (String::new(), Vec::new(), Vec::new());
    for parsed in chunks {
        let line = |line: usize| parsed.first_line.unwrap() + line as u64;
        text += &parsed.text.as_str()[..parsed.own_len];
        let is_record = |kind: &Kind| matches!(kind, Kind::Record | Kind::Cells { .. });
        records.extend(parsed.blocks.iter().filter(|b| is_record(&b.kind)).map(|b| line(b.line)));
        faults.extend(parsed.diagnostics.iter().map(|p| (line(p.line), p.column, p.kind.clone())));
    }
    // Where the blanks at the end begin depends on the chunk that has them.
    faults
        .iter_mut()
        .filter(|f| f.2 == DiagnosticKind::Json("it is cut off"))
        .for_each(|f| (f.0, f.1) = (0, 0));
    (text, records, faults)
}

#[test]
fn text_is_the_same_whole_and_from_checkpoints() {
    for_seeds(4000, |rng| {
        let (parser, source) = any_document(rng);
        let whole = digest(&chunks(&parser, source.as_bytes(), 1 << 20));
        assert!(!whole.0.contains(|c: char| c.is_control() && !"\n\t".contains(c)), "{source:?}");
        assert_eq!(
            digest(&chunks(&parser, source.as_bytes(), rng.usize(1..20))),
            whole,
            "{source:?}"
        );
    });
}

#[test]
fn rows_too_long_for_a_chunk_are_the_same_too() {
    let long = "wörd \\\" ".repeat(40_000);
    for (format, source) in [
        ("json", format!("{{\"a\":[1,\"{long}\",2],\"b\":\"{long}\"}}")),
        ("json", format!("{{\n \"a\":[{}1]\n}}", "123456,true,".repeat(30_000))),
        ("jsonl", format!("{{\"a\":1}}\n{{\"a\":\"{long}\"}}\n{{\"a\":2}}\n{long}")),
        ("csv", format!("a,b\n1,2\n{long},x\n3,4\n{long}")),
    ] {
        let parser = parser_for(format, source.as_bytes());
        let cut = chunks(&parser, source.as_bytes(), 32 << 10);
        assert!(cut.len() > 2);
        assert!(digest(&cut) == digest(&chunks(&parser, source.as_bytes(), 1 << 24)), "{format}");
    }
}

#[test]
fn json_loses_nothing_but_blanks_and_finds_the_faults_that_serde_does() {
    let ink = |text: &str| text.replace("^M", "").replace([' ', '\n', '\r'], "");
    let valid = std::cell::Cell::new(0);
    for_seeds(6000, |rng| {
        let (len, has_comments) = (rng.usize(..8), rng.bool());
        let source =
            format!("[{}]", compose(rng, if has_comments { JSON } else { &JSON[..20] }, len));
        let (text, _, faults) =
            digest(&chunks(&parser_for("json", source.as_bytes()), source.as_bytes(), 1 << 20));
        assert_eq!(ink(&text), ink(&source));
        let mut values =
            serde_json::Deserializer::from_str(&source).into_iter::<serde_json::Value>();
        if !has_comments {
            assert_eq!(faults.is_empty(), values.all(|value| value.is_ok()), "{source:?}");
            valid.set(valid.get() + usize::from(faults.is_empty()));
        }
    });
    assert!(valid.get() > 300);
}

#[test]
fn cells_are_those_that_the_csv_crate_wrote() {
    for_seeds(1000, |rng| {
        let (mut source, mut expected) = (b"sep=,\n".to_vec(), String::new());
        let (mut writer, mut out) = (csv_core::Writer::new(), [0; 100]);
        for _ in 0..rng.usize(1..6) {
            for column in 0..5 {
                let cell = compose(rng, &CSV[..14], 3);
                let (_, _, len) = writer.field(cell.as_bytes(), &mut out);
                let end = if column < 4 {
                    csv_core::Writer::delimiter
                } else {
                    csv_core::Writer::terminator
                };
                let (_, end_len) = end(&mut writer, &mut out[len..]);
                source.extend(&out[..len + end_len]);
                expected += &(cell.replace("\r\n", "\n") + "\n");
            }
        }
        let cut = chunks(&parser_for("csv", &source), &source, rng.usize(1..50));
        assert_eq!(digest(&cut).0, expected, "{:?}", String::from_utf8_lossy(&source));
    });
}

#[test]
fn a_word_on_screen_is_in_the_bytes_unless_it_is_said_to_be_made_up() {
    let promised = std::cell::Cell::new(0);
    for_seeds(4000, |rng| {
        let (parser, source) = any_document(rng);
        let chunk = Chunk::new(&Checkpoint::FIRST, None, source.as_bytes());
        let Fidelity::Reworded(may_be_added) = parser.fidelity(&chunk) else { return };
        promised.set(promised.get() + 1);
        let unescaped = formats::json::unescape(&source);
        for word in parser.parse(&chunk).text.as_str().split(|c: char| !c.is_alphanumeric()) {
            let is_there = source.contains(word) || !word.is_ascii() && unescaped.contains(word);
            assert!(is_there || may_be_added(word), "{word} of {source:?}");
        }
    });
    assert!(promised.get() > 1000);
}
