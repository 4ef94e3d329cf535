//! Folded JSON is what a plain tree would show: printed or viewed, minified or indented, from a
//! file, a pipe or text that grows.

use std::collections::HashSet;
use std::sync::Arc;

use fastrand::Rng;
use serde_json::{Value, json};

use super::changing::{Folder, Pipe};
use super::*;
use crate::document::properties::for_seeds;
use crate::document::{Document, Printer, ReadOptions, RowPos, StreamPrinter};
use crate::format::{Folds, FormatHint};
use crate::layout::{Layout, Part, Wrap};
use crate::source::Source;

/// A value of about `size` members in all.
fn any_value(rng: &mut Rng, size: usize) -> Value {
    if size == 0 {
        return match rng.u16(..3000) {
            0 => json!("long ] ".repeat(rng.usize(..40_000))),
            1..300 => json!([]),
            300..600 => json!({}),
            600..1500 => json!(*rng.choice(&["", "é界", "a, \"b\"", "]}", "\\", "{[\n"]).unwrap()),
            _ => json!(rng.u32(..)),
        };
    }
    let most = if rng.bool() { size } else { size.min(4) };
    let len = rng.usize(1..=most);
    let is_object = rng.bool();
    let members = (0..len).map(|_| {
        let size = if rng.u8(..4) == 0 { 0 } else { (size - len) / len };
        any_value(rng, size)
    });
    if is_object {
        members.enumerate().map(|(index, member)| (format!("k {index:05}"), member)).collect()
    } else {
        members.collect()
    }
}

/// A document of one chunk or of several, and its source.
fn any_document(rng: &mut Rng) -> (Value, String) {
    let size = rng.choice([8, 60, 6000]).unwrap();
    let value = json!([any_value(rng, size), any_value(rng, size), any_value(rng, 0)]);
    let source = match rng.u8(..4) {
        0 => format!("{value:#}"),
        1 => format!("{value:#}").replace('\n', "\r\n"),
        _ => value.to_string(),
    };
    (value, source)
}

/// Each member with its path, and with what stands before it in its row.
fn members<'a>(value: &'a Value, path: &str) -> Vec<(String, String, &'a Value)> {
    match value {
        Value::Array(items) => {
            let member = |(index, item)| (format!("{path}[{index}]"), String::new(), item);
            items.iter().enumerate().map(member).collect()
        }
        Value::Object(entries) => {
            let member = |(key, item)| (format!("{path}[{key:?}]"), format!("{key:?}: "), item);
            entries.iter().map(member).collect()
        }
        _ => Vec::new(),
    }
}

/// The reference: a tree, and the paths that the user has folded or unfolded.
struct Tree<'a> {
    value: &'a Value,
    depth: usize,
    toggled: HashSet<String>,
}

impl Tree<'_> {
    fn is_folded(&self, path: &str, level: usize) -> bool {
        (level >= self.depth) != self.toggled.contains(path)
    }

    fn set_folded(&mut self, path: &str, level: usize, is_folded: bool) {
        if self.is_folded(path, level) != is_folded && !self.toggled.remove(path) {
            self.toggled.insert(path.into());
        }
    }

    fn text(&self) -> String {
        let mut text = String::new();
        self.write(self.value, ".", 0, "", &mut text);
        text
    }

    fn write(&self, value: &Value, path: &str, level: usize, comma: &str, text: &mut String) {
        let members = members(value, path);
        let (open, close, unit) =
            if value.is_object() { ('{', '}', "key") } else { ('[', ']', "item") };
        let count = members.len();
        if count == 0 {
            *text += &format!("{value}{comma}\n");
        } else if self.is_folded(path, level) {
            let number = match count {
                ..1000 => count.to_string(),
                _ => format!("{},{:03}", count / 1000, count % 1000),
            };
            *text +=
                &format!("{open}…{close} {number} {unit}{}\n", if count > 1 { "s" } else { "" });
        } else {
            *text += &format!("{open}\n");
            for (index, (path, name, member)) in members.iter().enumerate() {
                *text += &format!("{}{name}", "  ".repeat(level + 1));
                self.write(member, path, level + 1, if index + 1 < count { "," } else { "" }, text);
            }
            *text += &format!("{}{close}{comma}\n", "  ".repeat(level));
        }
    }
}

#[track_caller]
fn assert_same(actual: &str, expected: &str) {
    let pairs = actual.lines().zip(expected.lines());
    if let Some((row, (own, other))) = pairs.enumerate().find(|(_, (own, other))| own != other) {
        panic!("row {row} is {own:.200}, not {other:.200}");
    }
    assert_eq!(actual.len(), expected.len());
}

/// `source` in pieces of any length.
fn pieces<'a>(mut source: &'a str, longest: usize, rng: &mut Rng) -> Vec<&'a str> {
    let mut pieces = Vec::new();
    while !source.is_empty() {
        let mut len = rng.usize(1..=longest).min(source.len());
        while !source.is_char_boundary(len) {
            len += 1;
        }
        pieces.push(&source[..len]);
        source = &source[len..];
    }
    pieces
}

fn folded_to(depth: usize) -> ReadOptions {
    let parser = Parser::new(FormatId::TEXT).with_options(|options| {
        options.folds = Arc::new(Folds::from_depth(Some(depth)));
    });
    ReadOptions { hint: FormatHint::Given("json".parse().unwrap()), parser }
}

#[test]
fn printed_folds_are_those_of_a_tree() {
    for_seeds(40, |rng| {
        let (value, source) = any_document(rng);
        let depth = rng.usize(..5);
        let expected = Tree { value: &value, depth, toggled: HashSet::new() }.text();
        let reading = folded_to(depth);
        let printer = Printer::new(Layout { width: 80, wrap: Wrap::None }, false, false);

        let mut out = Vec::new();
        let document = Document::new(Arc::new(Source::from_text(&source)), &reading);
        printer.print(&document, &mut out).unwrap();
        assert_same(str::from_utf8(&out).unwrap(), &expected);

        let mut out = Vec::new();
        let mut stream = StreamPrinter::new(reading, move |_| printer.clone());
        // The first piece shows whether the source is indented.
        let (start, rest) = source.split_at(if source.as_bytes()[1] <= b' ' { 5 } else { 1 });
        stream.push(start.as_bytes(), &mut out).unwrap();
        for piece in pieces(rest, source.len() / 20 + 1, rng) {
            stream.push(piece.as_bytes(), &mut out).unwrap();
            stream.flush(&mut out).unwrap();
        }
        stream.finish(&mut out).unwrap();
        assert_same(str::from_utf8(&out).unwrap(), &expected);
    });
}

impl Reader {
    /// Every row of the document. It also checks them against their count.
    fn all_rows(&mut self) -> String {
        let pages = self.settle().pane().viewport_mut().pages_mut();
        let (total, is_counted) = pages.row_total();
        let (rows, is_end) = pages.rows_from(RowPos::default(), total as usize + 1);
        assert!(is_counted && is_end && rows.len() as u64 == total, "{} of {total}", rows.len());
        let mut text = String::new();
        for (page, row) in rows {
            let parsed = &page.cached.parsed;
            let info = page.rows.info(row).unwrap();
            for part in page.rows.parts(row) {
                if let Part::Text(range) = part {
                    text += &parsed.text.as_str()[range.clone()];
                }
            }
            if let Some(fold) = info.fold {
                text += &pages.fold_label(&parsed.folds[fold as usize]);
            }
            if !info.is_unfinished {
                text.push('\n');
            }
        }
        text
    }
}

/// Opens `source` in one of three ways. `keys` are pressed before all of it has arrived.
fn view(source: &str, keys: &str, folder: &Folder, rng: &mut Rng) -> (Reader, Option<Pipe>) {
    let mut pieces = pieces(&source[5..], source.len() / 3, rng).into_iter();
    match rng.u8(..3) {
        0 => {
            let mut reader = folder.write("a.json", source).view("a.json", Refresh::default());
            reader.keys(keys);
            (reader, None)
        }
        1 => {
            let mut reader =
                folder.write("a.json", &source[..5]).view("a.json", Refresh::default());
            reader.keys(keys);
            for piece in &mut pieces {
                folder.append("a.json", piece);
                reader.press(Key::Ctrl('l'));
            }
            (reader, None)
        }
        _ => {
            let (mut pipe, mut reader) = Pipe::view("a.json", Refresh::default());
            pipe.write(&source[..5], &mut reader);
            reader.keys(keys);
            for piece in &mut pieces {
                pipe.write(piece, &mut reader);
            }
            (reader, Some(pipe))
        }
    }
}

#[test]
fn viewed_folds_and_paths_are_those_of_a_tree() {
    for_seeds(16, |rng| {
        let (value, source) = any_document(rng);
        if !source.is_char_boundary(5) {
            return;
        }
        let mut tree = Tree { value: &value, depth: rng.usize(..5), toggled: HashSet::new() };
        let folder = Folder::new();
        let (mut reader, _pipe) =
            view(&source, &format!("ww:depth {}\n", tree.depth), &folder, rng);
        for _ in 0..5 {
            assert_same(&reader.all_rows(), &tree.text());
            let (mut path, mut value, mut level) = (String::from("."), &value, 0);
            let mut next = None;
            while rng.u8(..5) > 0 && !members(value, &path).is_empty() {
                tree.set_folded(&path, level, false);
                let members = members(value, &path);
                let index = rng.usize(..members.len());
                next = members.get(index + 1).map(|(path, ..)| path.clone());
                (path, _, value) = members[index].clone();
                level += 1;
            }
            reader.0.press(Key::Char(':'));
            reader.0.paste(&format!("path {path}"));
            assert_eq!(reader.keys("\n").pane().path().as_ref(), Some(&path));
            if next.is_some() {
                assert_eq!(reader.keys("]").pane().path(), next);
                assert_eq!(reader.keys("[").pane().path().as_ref(), Some(&path));
            }
            match value {
                Value::String(text) => assert!(reader.copied() == *text),
                _ if value.to_string().len() < 100_000 => {
                    assert!(serde_json::from_str::<Value>(&reader.copied()).unwrap() == *value)
                }
                _ => {}
            }
            if !members(value, &path).is_empty() {
                // Without the memory of the jump, the row alone must lead to the value.
                reader.pane().move_cursor(Direction::Forward, 0);
                reader.keys("\n");
                tree.set_folded(&path, level, !tree.is_folded(&path, level));
                assert_eq!(reader.pane().path(), Some(path));
            }
        }
        assert_same(&reader.all_rows(), &tree.text());
    });
}

/// A line that is too long for a chunk is cut anywhere, and the chunks on both sides see the overlap.
#[test]
fn folds_in_a_long_line_lose_and_repeat_nothing() {
    let tokens = |text: &str| text.replace([' ', ',', '\n'], "");
    for_seeds(6, |rng| {
        let item = |rng: &mut Rng| match rng.u8(..4) {
            0 => json!([rng.u8(..), [1, 2]]),
            1 => json!({ "a": (0..rng.u16(..300)).collect::<Vec<_>>() }),
            _ => json!("word ".repeat(rng.usize(..30))),
        };
        let value = json!([(0..3000).map(|_| item(rng)).collect::<Vec<_>>()]);
        let source = format!("[\n {}\n]", value[0]);
        let depth = rng.usize(1..4);
        let expected = tokens(&Tree { value: &value, depth, toggled: HashSet::new() }.text());
        let mut reader = open_as("json".parse().unwrap(), &source);
        reader.resize(rng.usize(20..200), 9).keys(&format!(":depth {depth}\n"));
        for wrap in Wrap::ALL {
            reader.0.tabs.options_mut().wrap = wrap;
            assert!(tokens(&reader.all_rows()) == expected, "viewed, {wrap:?}");
            let mut out = Vec::new();
            let document = Document::new(Arc::new(Source::from_text(&source)), &folded_to(depth));
            let printer = Printer::new(Layout { width: rng.usize(20..200), wrap }, false, false);
            printer.print(&document, &mut out).unwrap();
            assert!(tokens(str::from_utf8(&out).unwrap()) == expected, "printed, {wrap:?}");
        }
    });
}
