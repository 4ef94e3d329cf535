//! After any mix of changes and keys, the screen is that of a fresh viewer at the same place.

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
    fn wander(&mut self, rng: &mut Rng) {
        match rng.u8(..6) {
            0 => self.resize(rng.usize(30..70), rng.usize(6..20)),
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

    fn assert_like_fresh(&mut self, origin: Origin) {
        let mut fresh = Reader::new(origin, Refresh::default());
        *fresh.0.tabs.options_mut() = self.0.tabs.options().clone();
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
            reader.pane().pan(Direction::Backward, None);
            reader.settle();
        }
        let screen = self.screen();
        fresh.keys(&format!("{}\n", screen.1.expect("all is counted")));
        assert_eq!(screen, fresh.screen());
    }
}

fn any_name(rng: &mut Rng) -> &'static str {
    ["a.log", "a.log", "a.txt", "a.doky", "a.md", "a.diff"][rng.usize(..6)]
}

#[test]
fn a_file_that_changes() {
    for_seeds(10, |rng| {
        let (folder, name) = (Folder::new(), any_name(rng));
        let is_utf16 = rng.u8(..4) == 0;
        let encode = |text: String| match is_utf16 {
            true => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            false => text.into_bytes(),
        };
        let anew = |rng: &mut Rng| encode(format!("\u{feff}{}", text(rng)));
        folder.write(name, anew(rng));
        let refresh = [Refresh::default(), FOLLOWS, WATCHES][rng.usize(..3)];
        let mut reader = folder.view(name, refresh);
        // Bytes that the writer has yet to write.
        let mut rest = Vec::new();
        for _ in 0..16 {
            let mut key = Key::Ctrl('l');
            match rng.u8(..12) {
                0..4 => {
                    rest.extend(encode(text(rng)));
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
                _ => reader.wander(rng),
            }
            // Whoever follows or watches need press no key.
            if !refresh.watches && !reader.pane().navigation().is_following() {
                reader.press(key);
            }
            reader.until(|reader| reader.pane().document().source.status().state.has_ended());
            reader.assert_like_fresh(folder.origin(name));
        }
    });
}

#[test]
fn a_pipe_that_goes_on() {
    for_seeds(4, |rng| {
        let (folder, name) = (Folder::new(), any_name(rng));
        let (mut pipe, mut reader) =
            Pipe::view(name, if rng.bool() { FOLLOWS } else { Refresh::default() });
        folder.write(name, "");
        for _ in 0..14 {
            if rng.bool() {
                let added = text(rng);
                folder.append(name, &added);
                pipe.write(&added, &mut reader);
            } else {
                reader.wander(rng);
            }
            reader.assert_like_fresh(folder.origin(name));
        }
    });
}
