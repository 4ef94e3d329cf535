//! The viewer on input that changes, or has not all arrived.

use std::fs::{self, OpenOptions};
use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::mpsc::channel;
use std::sync::{Arc, Mutex};

use super::*;
use crate::open::OriginKind;
use crate::source::{DetectedEncoding, Input, Opened, Source, Stream};
use crate::text::theme;

pub const FOLLOWS: Refresh = Refresh { follows: true, watches: false };
pub const WATCHES: Refresh = Refresh { follows: false, watches: true };

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn at(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Folder {
        fs::write(self.at(name), bytes).unwrap();
        self
    }

    pub fn append(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let mut file = OpenOptions::new().append(true).open(self.at(name)).unwrap();
        file.write_all(bytes.as_ref()).unwrap();
    }

    /// Gives the bytes that were cut off.
    pub fn truncate(&self, name: &str, len: usize) -> Vec<u8> {
        let cut = fs::read(self.at(name)).unwrap().split_off(len);
        OpenOptions::new().write(true).open(self.at(name)).unwrap().set_len(len as u64).unwrap();
        cut
    }

    pub fn origin(&self, name: &str) -> Origin {
        let origin =
            Origin::from_input(Input::Path(self.at(name)), None, Parser::new(FormatId::TEXT), None);
        Origin { title: name.into(), ..origin }
    }

    pub fn view(&self, name: &str, refresh: Refresh) -> Reader {
        let mut reader = Reader::new(self.origin(name), refresh);
        reader.until(|reader| reader.pane().document().source.status().state.has_ended());
        reader
    }
}

pub struct Pipe {
    writer: io::PipeWriter,
    written: u64,
}

impl Pipe {
    /// A pipe that is read as a file of that name would be.
    pub fn view(name: &str, refresh: Refresh) -> (Pipe, Reader) {
        Pipe::view_as(Folder::new().origin(name), refresh)
    }

    /// A pipe that is read as `origin` would be.
    pub fn view_as(mut origin: Origin, refresh: Refresh) -> (Pipe, Reader) {
        let (reader, writer) = io::pipe().unwrap();
        let source = Arc::new(Source::from_stream(Stream::new(
            || Ok(Box::new(reader)),
            DetectedEncoding::Ascii,
        )));
        origin.paths = Arc::default();
        origin.open = Arc::new(move || Ok(Opened::InPlace(source.clone())));
        let mut reader = Reader::new(origin, refresh);
        reader.0.tabs.options_mut().frame = Some(true);
        (Pipe { writer, written: 0 }, reader)
    }

    pub fn write(&mut self, text: &str, reader: &mut Reader) {
        self.writer.write_all(text.as_bytes()).unwrap();
        self.written += text.len() as u64;
        reader.until(|reader| {
            let supply = reader.pane().document().source.status();
            supply.arrived == self.written && (self.written == 0 || !supply.state.has_more())
        });
    }
}

impl Reader {
    fn version(&mut self) -> crate::document::Version {
        self.pane().document().version
    }
}

#[test]
fn a_file_written_over_is_shown_anew_and_safely() {
    let folder = Folder::new();
    let mut reader = folder.write("a.log", numbered(20_000)).view("a.log", Refresh::default());
    let hostile: String =
        (1..=20_000).map(|n| format!("\x1b]0;x\x07a longer line {n}\n")).collect();
    let mut file = OpenOptions::new().write(true).open(folder.at("a.log")).unwrap();
    file.write_all(hostile.as_bytes()).unwrap();
    // With no key pressed, nothing has looked at the file but the chunks that are read.
    reader.pane().go_to(pane::Position::Row(15_000));
    assert!(!reader.text().concat().contains('\x1b'));
    assert_eq!(reader.settle().top(), "a longer line 15001");
    assert_eq!(reader.keys(":line 9000\n#").top(), " 9000 a longer line 9000");
}

#[test]
fn a_key_finds_the_reader_on_the_same_line_of_a_large_file_that_was_written_over() {
    let folder = Folder::new();
    let mut reader = folder.write("a.log", numbered(90_000)).view("a.log", Refresh::default());
    reader.keys(":80000\n");
    folder.write("a.log", numbered(90_000).replace("line", "other line"));
    assert_eq!(reader.keys("d").top(), "other line 80001");
}

#[test]
fn scrolling_and_searching_see_what_a_file_has_gained() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect();
    let encodings: [fn(&str) -> Vec<u8>; 3] = [|text| text.into(), utf16, latin1];
    for encode in encodings {
        let folder = Folder::new();
        folder.write("a.log", encode(&"déjà là, crème fraîche\n".repeat(9)));
        let mut reader = folder.view("a.log", Refresh::default());
        reader.keys("e");
        folder.append("a.log", encode("one\ntwo"));
        assert_eq!(reader.keys("d").text()[3..], ["one", "two"]);
        folder.append("a.log", encode("\nthé\n"));
        assert!(reader.keys("/thé\n").status().starts_with("1/1 "));
    }
}

#[test]
fn growth_is_decoded_by_itself_even_from_the_middle_of_a_character() {
    let (text, added) = ("こんにちは、世界\n".repeat(9000), "また会いましょう😀\n");
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let shift_jis = |text: &str| encoding_rs::SHIFT_JIS.encode(text).0.into_owned();
    for (start, added, bytes) in [
        (utf16(&format!("\u{feff}{text}")), added, utf16(added)),
        (shift_jis(&text), &added[..24], shift_jis(&added[..24])),
    ] {
        let folder = Folder::new();
        let mut reader = folder.write("a.log", start).view("a.log", FOLLOWS);
        let version = reader.version();
        for byte in bytes {
            folder.append("a.log", [byte]);
            reader.settle();
        }
        assert!(reader.text().contains(&added.trim_end().into()), "{:?}", reader.text());
        assert_eq!(reader.version(), version);
    }
}

#[test]
fn a_log_that_opens_with_a_progress_bar_is_followed_as_if_opened_afresh() {
    let folder = Folder::new();
    let mut reader = folder.write("a.log", "10%\r20%\r").view("a.log", FOLLOWS);
    folder.append("a.log", "done\r\none\r\ntwo");
    assert_eq!(reader.settle().text(), ["done", "one", "two"]);
}

#[test]
fn following_goes_on_after_a_search_that_came_to_nothing() {
    let folder = Folder::new();
    let mut reader = folder.write("a.log", numbered(50)).view("a.log", FOLLOWS);
    for keys in ["/line 7~", "?line 7~", "/absent\n", "&~", ":~", "]", "["] {
        reader.keys(keys);
        folder.append("a.log", format!("\nafter {}", keys.len()));
        assert_eq!(reader.settle().text()[4], format!("after {}", keys.len()), "{keys}");
    }
    assert!(reader.keys("~").status().starts_with("Follow off"));
    reader.keys("f?line 7\n");
    folder.append("a.log", "\nunseen");
    assert_eq!(reader.settle().top(), "line 7");
}

#[test]
fn a_followed_file_that_is_deleted_is_said_to_be_and_awaited() {
    let folder = Folder::new();
    let mut reader = folder.write("a.log", "old").view("a.log", FOLLOWS);
    fs::remove_file(folder.at("a.log")).unwrap();
    assert!(reader.resize(80, 9).status().contains("was deleted"));
    folder.write("a.log", "new");
    assert!(reader.settle().status().starts_with("Following 100%"));
    assert_eq!(reader.top(), "new");
}

#[test]
fn a_file_that_is_rotated_unasked_stays_until_the_end_is_wanted() {
    let folder = Folder::new();
    let mut reader = folder.write("a.log", numbered(9)).view("a.log", Refresh::default());
    fs::rename(folder.at("a.log"), folder.at("a.log.1")).unwrap();
    folder.write("a.log", "new");
    assert_eq!(reader.resize(80, 9).keys("d").top(), "line 2");
    assert!(reader.status().contains("was replaced"));
    assert_eq!(reader.keys("e").top(), "new");
}

#[test]
fn an_open_outline_lists_the_titles_of_a_reloaded_file() {
    let folder = Folder::new();
    let mut reader = folder.write("a.md", "# One\n# Two").view("a.md", WATCHES);
    assert_eq!(reader.keys("o").text(), ["One", "Two"]);
    folder.write("a.md", "");
    reader.until(|reader| {
        let status = reader.pane().document().source.status();
        status.arrived == 0 && status.state.has_ended()
    });
    folder.write("a.md", "# Uno\n# Dos");
    reader.until(|reader| reader.pane().document().source.status().arrived > 0);
    assert_eq!(reader.settle().text(), ["Uno", "Dos"]);
}

#[test]
fn answers_about_an_open_stream_say_so() {
    let (mut pipe, mut reader) = Pipe::view("a.log", FOLLOWS);
    pipe.write("needle\nhay\n", reader.resize(80, 9));
    assert!(reader.keys("?pin\n").status().starts_with("!Not found so far: pin"));
    assert!(reader.keys("&pin\n").status().contains("&pin (no lines yet)"));
    assert!(reader.keys("&\n/needle\n").status().starts_with("1/1… "));
    drop(pipe);
    reader.until(|reader| reader.status().starts_with("1/1 "));
    assert!(reader.keys("f&pin\n").status().starts_with("Input has ended · &pin (no lines) "));
}

#[test]
fn a_line_that_has_yet_to_arrive_is_awaited() {
    let (mut pipe, mut reader) = Pipe::view("a.log", Refresh::default());
    pipe.write(&numbered(20), reader.resize(80, 9));
    assert!(reader.keys(":22\n").status().starts_with("Reading… Esc stops"));
    pipe.write(&format!("\n{}", numbered(20)), &mut reader);
    assert_eq!(reader.top(), "line 2");
}

#[test]
fn the_end_and_a_match_are_awaited_through_a_pause_until_the_reader_moves() {
    let (mut pipe, mut reader) = Pipe::view("a.log", Refresh::default());
    pipe.write(&numbered(20), reader.resize(80, 9));
    pipe.write("\nlast", reader.keys("e"));
    assert_eq!(reader.text()[4], "last");
    assert!(reader.keys("s/late\n").status().starts_with("Not found so far… "));
    pipe.write(&format!("\nlate\n{}", numbered(20)), &mut reader);
    assert_eq!(reader.top(), "late");
    pipe.write("\nlater", reader.keys("s/later\nd"));
    assert_eq!(reader.top(), "line 2");
}

#[test]
fn a_guess_at_the_encoding_is_made_again_as_a_file_grows() {
    let russian = |text| encoding_rs::WINDOWS_1251.encode(text).0.into_owned();
    let sentence = "Привет мир, это обычный журнал событий";
    for (start, added, shown) in [
        (russian("да\n"), russian(sentence), sentence),
        ("é\n".into(), b"caf\xe9, th\xe9 et \xe9t\xe9".into(), "café, thé et été"),
    ] {
        let folder = Folder::new();
        folder.write("a.log", [start, "line\n".repeat(20_000).into()].concat());
        let mut reader = folder.view("a.log", FOLLOWS);
        folder.append("a.log", added);
        assert_eq!(reader.settle().text()[4], shown);
    }
}

#[test]
fn a_long_line_passes_a_filter_once_it_has_grown_a_match() {
    let (mut pipe, mut reader) = Pipe::view("a.log", Refresh::default());
    pipe.write(&format!("hay\nstart {}", "x ".repeat(200_000)), &mut reader);
    assert_eq!(reader.keys("&needle\n").text(), [""]);
    pipe.write("needle\n", &mut reader);
    assert!(reader.keys("s").top().starts_with("start x"));
}

#[test]
fn keys_work_while_a_document_opens() {
    let (gate, opened) = channel::<()>();
    let (mut slow, opened) = (origin(FormatId::TEXT, "filled"), Mutex::new(opened));
    let open = slow.open.clone();
    slow.kind = OriginKind::Derived;
    slow.open = Arc::new(move || {
        opened.lock().unwrap().recv().unwrap();
        open()
    });
    let mut reader = open_as(FormatId::TEXT, "first");
    reader.0.tabs.add_file(Tab::new(slow, Refresh::default(), None));
    reader.resize(80, 9).0.press(Key::Tab);
    assert!(reader.status().contains("Opening…"));
    assert_eq!(reader.press(Key::Tab).top(), "first");
    gate.send(()).unwrap();
    assert_eq!(reader.press(Key::Tab).top(), "filled");
}

#[test]
fn the_end_of_a_log_is_shown_and_searched_before_anything_is_counted() {
    let text = format!("\x1b[31m{}", numbered(300_000));
    let mut reader = Reader::new(origin(FormatId::TEXT, &text), Refresh::default());
    for key in "#ea".chars() {
        reader.0.press(Key::Char(key));
    }
    assert_eq!((reader.top(), reader.status()), ("   … line 299995".into(), "…% ↔ […]/…".into()));
    "?e 29900\\d".chars().for_each(|key| _ = reader.0.press(Key::Char(key)));
    assert_eq!(reader.top(), "   … line 299009");
    assert_eq!(reader.keys("\n").top(), "299009 line 299009");
    let frame = reader.0.frame();
    assert_eq!(frame.rows[2].style_at(20).fg, Color::RED);
}

#[test]
fn the_end_stays_on_screen_when_the_count_widens_the_line_numbers() {
    let text = format!("{}{}", "\n".repeat(1 << 18), format!("{}\n", "x".repeat(34)).repeat(9));
    let mut reader = Reader::new(origin(FormatId::TEXT, &(text + "last")), Refresh::default());
    "#e".chars().for_each(|key| _ = reader.0.press(Key::Char(key)));
    assert_eq!(reader.text().last().unwrap(), "    … last");
    assert_eq!(reader.settle().text().last().unwrap(), "262154 last");
}

#[test]
fn any_screen_of_a_source_file_gets_the_colours_that_its_start_calls_for() {
    let colored = |text: String| {
        let mut reader = open_as("py".parse().unwrap(), &text);
        let frame = reader.keys("e").0.frame();
        frame.rows[1].style_at("█ ".len()).fg
    };
    let blank = format!("{}\n", " ".repeat(5000));
    assert_eq!(
        colored(format!("x = '''\n{}{}", blank.repeat(40), "pass\n".repeat(9))),
        theme::STRING
    );
    assert_eq!(colored(format!("{}{}", blank.repeat(500), "pass\n".repeat(9))), theme::KEYWORD);
    // Read from within the string, its end would open one.
    let (far, near) = (blank.repeat(500), "pass\n".repeat(9));
    assert_eq!(colored(format!("'''\n{far}'''\n\ndef f():\n{near}")), theme::KEYWORD);
}

#[test]
fn a_long_line_of_code_is_coloured_through_its_cuts() {
    let blank = " ".repeat(150_000);
    let colored = |text: String| {
        let mut reader = open_as("py".parse().unwrap(), &text);
        let frame = reader.keys("e").0.frame();
        let row = frame.rows.iter().find(|row| row.as_str().contains("pass")).unwrap();
        row.style_at(row.as_str().find("pass").unwrap()).fg
    };
    assert_eq!(colored(format!("x = 1;{blank}pass")), theme::KEYWORD);
    // This quote opens within the overlap of the first cut.
    assert_eq!(colored(format!("x ={}'{blank}pass'", &blank[..70_000])), theme::STRING);
}
