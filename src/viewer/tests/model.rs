//! After any mix of changes and keys, the screen is that of a fresh viewer at the same position.
//! It is checked for every format in the registry.

use std::fs;

use fastrand::Rng;

use super::changing::{FOLLOWS, Folder, Pipe, WATCHES};
use super::*;
use crate::document::properties::for_seeds;
use crate::text::{AnsiOut, Palette};

const KEYS: [&str; 16] = [
    "d", "aaa", " ", "e", "s", "w", "#", "p", ":40\n", "900\n", "&7\n", "&\n", "]", "[", "f",
    "/e 1\nn",
];

/// More keys for data, which change how it is parsed.
const DATA_KEYS: [&str; 5] = ["x", ":where n>5\n", ":where\n", ":hide level\n", ":hide\n"];

/// Random documents of one format.
#[derive(Clone, Copy)]
struct Sample(FormatId);

impl Sample {
    fn file_name(self) -> String {
        if self.0 == FormatId::TEXT { "a.log".into() } else { format!("a.{}", self.0.name()) }
    }

    fn origin(self, folder: &Folder) -> Origin {
        let mut origin = folder.origin(&self.file_name());
        if matches!(self.0.name(), "mdx" | "qmd") {
            origin.reading.parser.options.pretty = Some(true);
        }
        origin
    }

    fn is_data(self) -> bool {
        self.record(&mut Rng::with_seed(0)).is_some()
    }

    /// One record, if the format is for data. A table's headings are as wide as any of its values,
    /// because a column's width depends on which rows have been on screen.
    fn record(self, rng: &mut Rng) -> Option<String> {
        let n = rng.u16(..1000);
        let level = ["info", "warn", "error"][rng.usize(..3)];
        let is_odd = rng.u8(..20) == 0;
        Some(match self.0.name() {
            "json" if is_odd => {
                format!("\n  {{\"n\": {n}, \"tags\": [\"d\\u00e9j\\\"à\", [], null]}},\n")
            }
            "json" => format!("{{\"n\":{n},\"msg\":\"line {n}\"}},"),
            "jsonl" if is_odd => format!(
                "{{\"level\":50,\"n\":{n},\"msg\":\"déjà\",\"err\":{{\"stack\":\"one\\n at two\"}}}}\r\nno JSON\n"
            ),
            "jsonl" => format!(
                "{{\"time\":1773480413{n:03},\"level\":\"{level}\",\"n\":{n},\"msg\":\"line {n}\"}}\n"
            ),
            "textlog" if is_odd => {
                format!("2026-03-14 09:26:53,{n:03} ERROR déjà n={n}\r\nTraceback:\n\tline {n}\n")
            }
            "textlog" => format!("2026-03-14 09:26:53,{n:03} [{level}] line {n} n={n}\n"),
            "csv" if is_odd => format!("{},{level},\"a,\n\"\"é\"\"\"\r\n", n % 10),
            "csv" => format!("{},{level},line {n}\n", n % 10),
            "tsv" => format!("{}\t{level}\tline {n}\n", n % 10),
            _ => return None,
        })
    }

    /// The start of a document.
    fn start(self, rng: &mut Rng) -> String {
        let head = match self.0.name() {
            "json" => "{\"items\":[",
            "csv" => "n,level,the message\n",
            "tsv" => "n\tlevel\tthe message\n",
            _ => "",
        };
        format!("{head}{}{}", self.record(rng).unwrap_or_default(), self.more(rng))
    }

    /// What a writer adds next: often little, and now and then several chunks.
    fn more(self, rng: &mut Rng) -> String {
        if !self.is_data() {
            return text(rng);
        }
        let count = if rng.u8(..5) == 0 { rng.usize(..5000) } else { rng.usize(..30) };
        (0..count).filter_map(|_| self.record(rng)).collect()
    }
}

/// Some lines, which often end in the middle of one, and now and then run over several chunks.
fn text(rng: &mut Rng) -> String {
    let count = if rng.u8(..5) == 0 { rng.usize(..9000) } else { rng.usize(..30) };
    let mut text = String::new();
    for _ in 0..count {
        let number = rng.u16(..1000);
        text += &match rng.u16(..400) {
            0..8 => "\x1b[31mred from here ".into(),
            8..16 => "\x1b[0m\x1b]0;title\x07\n".into(),
            16..24 => format!("Title {number}\n==========\n"),
            24..32 => "10%\r20%\r".into(),
            32..40 => "a line\tof some length, long enough to wrap, déjà vu ==> là\r\n".into(),
            40 => "@{c.fg.blue}@```\n".into(),
            41 if rng.u8(..40) == 0 => "long ".repeat(rng.usize(..50_000)),
            _ => format!("line {number}\n"),
        };
    }
    text
}

impl Reader {
    fn act_at_random(&mut self, sample: Sample, rng: &mut Rng) {
        match rng.u8(..6) {
            0 => self.resize(rng.usize(30..70), rng.usize(6..20)),
            1 if sample.is_data() => self.keys(DATA_KEYS[rng.usize(..DATA_KEYS.len())]),
            _ => self.keys(KEYS[rng.usize(..KEYS.len())]),
        };
    }

    /// The text rows as a terminal would be sent them, and the figures of the status row.
    fn screen(&mut self) -> (Vec<String>, Option<u64>, u64) {
        let frame = self.0.frame();
        let encode = |row: &crate::text::StyledText| {
            let mut ansi = AnsiOut::new(String::new(), Palette::Full);
            ansi.write(row, 0..row.len());
            ansi.out
        };
        let figures = self.pane().viewport_mut().row_figures(0);
        (frame.rows[frame.text_rows].iter().map(encode).collect(), figures.first_row, figures.total)
    }

    fn assert_like_fresh(&mut self, mut origin: Origin) {
        origin.reading.parser.copy_choices_from(&self.0.tabs.tab().origin.reading.parser);
        let mut fresh = Reader::new(origin, Refresh::default());
        *fresh.0.tabs.options_mut() = self.0.tabs.options().clone();
        if self.pane().is_table() {
            let wrap = self.pane().viewport().pages().layout().wrap;
            fresh.0.tabs.tab_mut().set_table_wrap(wrap);
        }
        fresh.0.resize(self.0.tabs.size());
        fresh.until(|fresh| fresh.pane().document().source.status().state.has_ended());
        if self.pane().viewport().pages().filter().is_some() {
            fresh.keys("&7\n");
        }
        if let Some(count) = self.pane().match_count() {
            fresh.keys("/e 1\n");
            let total = |count: &str| count.split('/').nth(1).map(|n| n.replace('…', ""));
            assert_eq!(total(&count), fresh.pane().match_count().and_then(|count| total(&count)));
        }
        for reader in [&mut *self, &mut fresh] {
            reader.pane().clear_search();
            reader.pane().hide_cursor_row();
            reader.pane().pan(Direction::Backward, Some(usize::MAX));
            reader.settle();
        }
        let screen = self.screen();
        fresh.keys(&format!("{}\n", screen.1.expect("all is counted")));
        assert_eq!(screen, fresh.screen());
    }
}

/// Runs `check` for each seed and each format.
fn for_formats(seeds: u64, check: impl Fn(Sample, &mut Rng)) {
    for_seeds(seeds, |rng| {
        for format in FormatId::all() {
            if let Err(cause) = crate::panics::catch(|| check(Sample(format), rng)) {
                panic!("{}: {cause}", format.name());
            }
        }
    });
}

#[test]
fn a_file_that_changes() {
    for_formats(2, |sample, rng| {
        let folder = Folder::new();
        let name = &sample.file_name();
        let is_utf16 = rng.u8(..4) == 0;
        let encode = |text: String| {
            if is_utf16 {
                text.encode_utf16().flat_map(u16::to_le_bytes).collect()
            } else {
                text.into_bytes()
            }
        };
        let anew = |rng: &mut Rng| encode(format!("\u{feff}{}", sample.start(rng)));
        folder.write(name, anew(rng));
        let refresh = [Refresh::default(), FOLLOWS, WATCHES][rng.usize(..3)];
        let mut reader = Reader::new(sample.origin(&folder), refresh);
        reader.until(|reader| reader.pane().document().source.status().state.has_ended());
        assert_eq!(reader.pane().document().parser.format.name(), sample.0.name());
        // Bytes that the writer has yet to write.
        let mut rest = Vec::new();
        for _ in 0..16 {
            let mut key = Key::Ctrl('l');
            match rng.u8(..12) {
                0..4 => {
                    rest.extend(encode(sample.more(rng)));
                    let len = rest.len().saturating_sub(rng.usize(..4));
                    folder.append(name, rest.drain(..len).as_slice());
                }
                4 => {
                    let bytes = fs::read(folder.at(name)).unwrap();
                    rest.splice(0..0, folder.truncate(name, rng.usize(..=bytes.len())));
                }
                change @ (5 | 6) => {
                    if change == 6 {
                        fs::rename(folder.at(name), folder.at("rotated")).unwrap();
                        key = Key::End;
                    }
                    folder.write(name, anew(rng));
                    rest.clear();
                }
                _ => reader.act_at_random(sample, rng),
            }
            // Whoever follows or watches need press no key.
            if !refresh.watches && !reader.pane().navigation().is_following() {
                reader.press(key);
            }
            reader.until(|reader| reader.pane().document().source.status().state.has_ended());
            reader.assert_like_fresh(sample.origin(&folder));
        }
    });
}

#[test]
fn a_pipe_that_goes_on() {
    for_formats(1, |sample, rng| {
        let folder = Folder::new();
        let name = &sample.file_name();
        let (mut pipe, mut reader) = Pipe::view_as(
            sample.origin(&folder),
            if rng.bool() { FOLLOWS } else { Refresh::default() },
        );
        folder.write(name, "");
        let mut is_empty = true;
        for _ in 0..14 {
            if rng.bool() {
                let added = if is_empty { sample.start(rng) } else { sample.more(rng) };
                is_empty = false;
                folder.append(name, &added);
                pipe.write(&added, &mut reader);
            } else {
                reader.act_at_random(sample, rng);
            }
            reader.assert_like_fresh(sample.origin(&folder));
        }
    });
}
