//! The viewer driven by keys, and read from its frames.

mod changing;
mod counting;
mod cursor;
mod data;
mod folds;
mod help;
mod host;
mod json;
mod less;
mod links;
mod logs;
mod model;
mod pager;
mod tables;

use std::time::{Duration, Instant};

use super::*;
use crate::format::{FormatId, Parser};
use crate::open::Origin;
use crate::text::{Attribute, Color};

/// Beside the viewer stands its clock, which runs fast so that files are looked at in every turn.
struct Reader(Viewer, Instant);

fn origin(format: FormatId, text: &str) -> Origin {
    Origin::from_text("t".into(), text, format, Parser::new(format))
}

fn open_as(format: FormatId, text: &str) -> Reader {
    let mut reader = Reader::new(origin(format, text), Refresh::default());
    reader.settle();
    reader
}

fn open(text: &str) -> Reader {
    open_as(FormatId::DOKY, text)
}

fn numbered(count: usize) -> String {
    (1..=count).map(|n| format!("line {n}")).collect::<Vec<_>>().join("\n")
}

impl Reader {
    fn new(origin: Origin, refresh: Refresh) -> Reader {
        let (tabs, size) = (vec![Tab::new(origin, refresh, None)], Size { columns: 44, rows: 9 });
        Reader(Viewer::new(tabs, ViewOptions::default(), Keymap::Doku, size), Instant::now())
    }

    /// The pane on screen, up to date.
    fn pane(&mut self) -> &mut pane::Pane {
        self.0.tabs.update();
        self.0.tabs.pane_mut()
    }

    /// Presses each character, with `\n` for Enter and `~` for Esc, then waits for all work to end.
    fn keys(&mut self, keys: &str) -> &mut Reader {
        for c in keys.chars() {
            self.press(match c {
                '\n' => Key::Enter,
                '~' => Key::Esc,
                c => Key::Char(c),
            });
        }
        self.settle()
    }

    fn press(&mut self, key: Key) -> &mut Reader {
        self.0.press(key);
        self.settle()
    }

    /// Adds to a document that was given as text, as an embedding program does.
    fn append(&mut self, text: &str) -> &mut Reader {
        let opened = (self.0.tabs.current_file_mut().origin.open)().unwrap();
        opened.into_source().append(text).unwrap();
        self
    }

    fn settle(&mut self) -> &mut Reader {
        self.until(|_| true)
    }

    /// Waits until `holds`, and for all work to end.
    fn until(&mut self, holds: impl Fn(&mut Reader) -> bool) -> &mut Reader {
        let started = Instant::now();
        loop {
            let held = holds(self);
            self.1 += Duration::from_millis(100);
            let now = if self.0.slide.is_on() { Instant::now() } else { self.1 };
            let (tick_rate, frame) = (self.0.tick(now), self.0.frame());
            if tick_rate == TickRate::Idle && !frame.awaits_colors && held {
                return self;
            }
            assert!(
                started.elapsed().as_secs() < 90,
                "stuck at {:?} {}",
                self.text(),
                self.status()
            );
            std::thread::sleep(Duration::from_micros(500));
        }
    }

    fn resize(&mut self, columns: usize, rows: usize) -> &mut Reader {
        self.0.resize(Size { columns, rows });
        self.settle()
    }

    fn text(&mut self) -> Vec<String> {
        let frame = self.0.frame();
        let inside = |row: &crate::text::StyledText| {
            let row = row.as_str();
            row.strip_prefix("█ ").unwrap_or(row).trim_end_matches('█').trim_end().to_owned()
        };
        frame.rows[frame.text_rows.clone()].iter().map(inside).collect()
    }

    fn top(&mut self) -> String {
        self.text().remove(0)
    }

    /// The status row with single spaces, behind `!` if it is red.
    fn status(&mut self) -> String {
        let frame = self.0.frame();
        let is_framed = frame.text_rows.start > 0;
        let row =
            &frame.rows[if is_framed { frame.text_rows.end + 1 } else { frame.rows.len() - 1 }];
        let words = row.as_str().split_whitespace().collect::<Vec<_>>().join(" ");
        if row.style_at(0).fg == Color::RED { format!("!{words}") } else { words }
    }

    /// The text on screen that has `attribute`, run by run.
    fn marked(&mut self, attribute: Attribute) -> Vec<String> {
        let frame = self.0.frame();
        let runs =
            frame.rows[frame.text_rows.clone()].iter().flat_map(|row| row.runs(0..row.len()));
        runs.filter(|(_, style)| style.has(attribute)).map(|(text, _)| text.into()).collect()
    }
}

#[test]
fn jumps_reach_any_row_and_line_of_a_large_document() {
    let mut reader = open(&numbered(200_000));
    assert_eq!(reader.keys("e").status(), "100% ↔ [199995-199999]/199999");
    assert_eq!(reader.keys("123456\n").top(), "line 123457");
    assert_eq!(reader.keys(":line 77777\n").top(), "line 77777");
    assert!(reader.keys("200000\n").status().starts_with("!Row is"));
    assert!(reader.keys(":line 200001\n").status().starts_with("!Line is"));
    assert_eq!(reader.keys(" a").top(), "line 77781");
}

#[test]
fn the_count_shows_dots_until_it_is_known() {
    let mut reader = Reader::new(origin(FormatId::DOKY, &numbered(50_000)), Refresh::default());
    assert_eq!(reader.status(), "…% ↔ [0-4]/…");
    assert_eq!(reader.settle().status(), "0% ↔ [0-4]/49999");
}

#[test]
fn the_same_text_stays_on_top() {
    let words: String = (0..400).map(|n| format!("w{n:03} ")).collect();
    let mut reader = open(&format!("a ==> b\n{words}"));
    assert!(reader.keys("11\n").top().starts_with("w080"));
    assert!(reader.resize(19, 9).top().contains("w080"));
    assert!(reader.resize(1, 1).resize(44, 9).top().starts_with("w080"));
    assert!(reader.keys("hdddh#w#wwpp").top().starts_with("w080"));
}

#[test]
fn search_moves_as_you_type_and_esc_goes_back() {
    let mut reader = open(&numbered(99));
    assert_eq!(reader.keys("20\n/e 3").top(), "line 30");
    assert_eq!(reader.keys("7").top(), "line 37");
    assert!(reader.keys("x").status().starts_with("!/e 37x"));
    assert_eq!(reader.keys("~").top(), "line 21");
    assert!(reader.keys("?^line 1.$\n").status().starts_with("10/10 "));
    assert_eq!(reader.keys("n").top(), "line 18");
    assert_eq!(reader.keys("bb").top(), "line 10");
}

#[test]
fn search_has_smart_case_and_takes_a_bad_expression_as_text() {
    let mut reader = open("f(x\nF(X\nword Word");
    assert!(reader.keys("/f(x\n").status().starts_with("1/2 "));
    assert!(reader.keys("/Word\n").status().starts_with("1/1 "));
    assert_eq!(reader.keys("/word\n").marked(Attribute::Reverse), ["Word"]);
}

#[test]
fn a_match_crosses_styles_and_wraps() {
    let mut reader = open(&format!("{} né@{{c.fg.red}}@e ici", "x".repeat(35)));
    assert_eq!(reader.keys(":f née ici\n").marked(Attribute::Blink), ["née", "ici"]);
    assert!(reader.keys(":f\nn").status().starts_with("!No search"));
    assert!(reader.keys(":f c.fg\nnb").status().starts_with("!Not found"));
}

#[test]
fn a_match_deep_in_a_long_line_comes_into_view() {
    // The first cut of a long line falls within the needle.
    let text = format!(
        "{}needle{}needle{}",
        "x".repeat((128 << 10) - 5),
        "y".repeat(500_000),
        "z".repeat(900)
    );
    let mut reader = open(&text);
    assert_eq!(reader.keys("/needle\n").marked(Attribute::Blink).concat(), "needle");
    assert!(reader.keys("n").status().starts_with("2/2 "));
    assert_eq!(reader.marked(Attribute::Blink).concat(), "needle");
    assert!(reader.keys("ww:f yneedlez\n").text().concat().contains("yyneedlezz"));
}

#[test]
fn a_filter_shows_matching_lines_from_all_over() {
    let mut reader = open(&numbered(200_000));
    assert_eq!(
        reader.keys("&^line \\d0000$\n").text(),
        ["line 10000", "line 20000", "line 30000", "line 40000", "line 50000"]
    );
    assert_eq!(reader.keys("ea").top(), "line 40000");
    assert_eq!(reader.keys("&\nd").top(), "line 40001");
    assert_eq!(reader.keys("&nowhere\n").text(), [""]);
    assert_eq!(reader.keys("&\n").top(), "line 40001");
}

#[test]
fn the_outline_and_brackets_go_to_headings() {
    let filler = "text\n\n".repeat(40_000);
    let mut reader =
        open_as(FormatId::MARKDOWN, &format!("# One\n{filler}## Two\n{filler}### Three\n{filler}"));
    assert_eq!(reader.keys("o").text(), ["One", "  Two", "    Three"]);
    assert_eq!(reader.keys("dd\n").top(), "Three");
    assert_eq!(reader.keys("[").top(), "Two");
    assert_eq!(reader.keys("ddo").status(), "Outline 2/3");
    assert!(reader.keys("~]]").status().starts_with("!No head"));
    assert_eq!(open("@{c.header}@A@{c.reset}@\nx\nB\n---\n\n---").keys("o").text(), ["A", "  B"]);
    assert!(open("plain").keys("o").status().starts_with("!No headings"));
}

#[test]
fn unwrapped_lines_scroll_sideways_beside_their_numbers() {
    let mut reader = open(&format!("{}end\nb", "0123456789".repeat(5)));
    assert_eq!(
        reader.keys("#").text(),
        ["  1 012345678901234567890123456789012345", "    67890123456789end", "  2 b"]
    );
    assert_eq!(reader.keys("ww>>").text(), ["  1 789012345678901234567890123456789end", "  2"]);
    assert_eq!(reader.keys("<#:to frame\n").text()[1], "b");
}

#[test]
fn prompts_edit_recall_and_take_pastes() {
    let mut reader = open(&numbered(99));
    reader.keys(":line 50\n:").press(Key::Up).press(Key::Left).press(Key::Backspace);
    assert_eq!(reader.keys("7\n").top(), "line 70");
    reader.keys("/").0.paste("line 8\n");
    assert!(reader.settle().status().starts_with("/line 8 "));
    assert_eq!(reader.0.press(Key::Ctrl('c')), None);
    reader.0.paste("q");
    assert_eq!(reader.top(), "line 70");
}

#[test]
fn a_new_slide_interval_applies_at_once() {
    let mut reader = open(&numbered(99));
    reader.keys(":t 60000\nt").0.tick(Instant::now() + Duration::from_secs(150));
    assert_eq!(reader.top(), "line 3");
    reader.keys(":~").0.tick(Instant::now() + Duration::from_secs(900));
    assert_eq!(reader.top(), "line 3");
    for bad in ["0", "-1", "1e99", "NaN", ""] {
        assert!(reader.keys(&format!(":t {bad}\n")).status().starts_with('!'), "{bad}");
    }
}

#[test]
fn toggle_slide_turns_it_on_and_off() {
    let mut reader = open(&numbered(99));
    assert!(reader.keys(":t 60000\n:toggle slide\n").status().starts_with("Slide on"));
    assert!(reader.keys(":toggle slide\n").status().starts_with("Slide off"));
    reader.0.tick(Instant::now() + Duration::from_secs(150));
    assert_eq!(reader.top(), "line 1");
    // A command line that is cancelled has stopped it too.
    assert!(reader.keys("t:~:toggle slide\n").status().starts_with("Slide on"));
    assert!(reader.keys(":~t").status().starts_with("Slide on"));
}

/// One line of several chunks, in which no two rows are alike. Only a tick starts the row count.
fn uncounted_long_line(words: usize) -> Reader {
    let line: String = (0..words).map(|n| format!("{n:06},")).collect();
    Reader::new(origin(FormatId::TEXT, &line), Refresh::default())
}

#[test]
fn scrolling_up_from_the_end_of_a_long_line_outlasts_the_count() {
    for words in 100_000..100_006 {
        let mut counted = uncounted_long_line(words);
        counted.settle().press(Key::End).press(Key::Up);
        let mut early = uncounted_long_line(words);
        early.0.press(Key::End);
        early.0.press(Key::Up);
        assert!(!early.pane().viewport_mut().row_figures(0).is_counted);
        assert_eq!(early.settle().text(), counted.text(), "{words} words");
    }
}

#[test]
fn the_text_on_top_stays_there_when_the_count_rewraps_a_long_line() {
    for offset in (500_000..500_040).step_by(8) {
        let mut reader = uncounted_long_line(100_000);
        reader.pane().go_to(pane::Position::Offset(offset));
        let before = reader.pane().viewport_mut().top_text();
        assert!(!reader.pane().viewport_mut().pages_mut().is_settled(before.chunk));
        let after = reader.settle().pane().viewport_mut().top_text();
        assert_eq!(after.chunk, before.chunk);
        assert!((after.offset..after.offset + 40).contains(&before.offset), "at {offset}");
    }
}

#[test]
fn less_keys_replace_ours_and_the_help_says_so() {
    let mut reader = open(&numbered(99));
    reader.0.input = Input::new(Keymap::Less);
    assert_eq!(reader.keys("jjkd").top(), "line 5");
    assert_eq!(reader.keys("Gbu").top(), "line 87");
    assert_eq!(reader.keys("42g").top(), "line 42");
    assert_eq!(reader.keys("12j5k").top(), "line 49");
    assert_eq!(reader.keys("5/e 77\n").top(), "line 77");
    let help = reader.resize(80, 9).keys("h").text();
    assert!(help[0].starts_with("less's keys are active") && help[4].starts_with("  Space  b "));
}

#[test]
fn appended_and_replaced_text_keeps_the_place() {
    let mut reader = open(&numbered(20));
    reader.keys("ddd").append("\nmore");
    assert_eq!(reader.settle().status(), "18% ↔ [3-7]/20");
    reader.0.replace(origin(FormatId::DOKY, &numbered(90).replace("line", "new")));
    assert_eq!(reader.settle().top(), "new 4");
    reader.keys("f").append("\nlast");
    assert_eq!(reader.settle().text()[4], "last");
    assert_eq!(reader.resize(44, 6).text()[1], "last");
}

#[test]
fn a_line_within_a_paragraph_is_found_in_it() {
    let mut reader =
        open_as(FormatId::MARKDOWN, &format!("a\n\nb\nc\n\n{}y\nz", "x\n\n".repeat(9)));
    assert_eq!(reader.keys(":4\n").top(), "b c");
    assert_eq!(reader.keys(":25\n").text()[4], "y z");
    assert!(reader.keys(":26\n").status().starts_with('!'));
    assert_eq!(
        open_as(FormatId::MARKDOWN, "# a\n\nb").keys("o/b\n").marked(Attribute::Blink),
        ["b"]
    );
}

#[test]
fn a_search_goes_on_in_the_next_file() {
    let mut reader = open("a needle");
    reader.0.tabs.add_file(Tab::new(
        origin(FormatId::DOKY, &numbered(30).replace("e 20", " needle")),
        Refresh::default(),
        None,
    ));
    assert_eq!(reader.keys("/needle\n").press(Key::Tab).keys("n").top(), "lin needle");
}

#[test]
fn an_unclosed_command_is_named_once() {
    let mut reader = open("a\nb @{c\n@{d");
    assert!(reader.status().starts_with("!Unclosed @{ on line 2"));
    assert_eq!(reader.keys("d").status(), "100% ↔ [0-2]/2");
}

#[test]
fn any_keys_at_any_size_keep_the_frame_within_the_terminal() {
    let text =
        "@{c.header}@界 é\n@{begin-table}@\n|a 界|b|\n|1|2|3|\n@{end-table}@\n```js\nlet x\n```\n"
            .repeat(9);
    let keys: Vec<char> = "\n\n~~ dase<>/?nb&o][ftw#pclr:h19界x".chars().collect();
    for seed in 0..40 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut reader = open_as([FormatId::DOKY, FormatId::MARKDOWN][seed as usize % 2], &text);
        for _ in 0..120 {
            if rng.u8(..8) == 0 {
                reader.resize(rng.usize(1..30), rng.usize(1..12));
            }
            let frame = reader.keys(&keys[rng.usize(..keys.len())].to_string()).0.frame();
            let Size { columns, rows } = reader.0.tabs.size();
            assert!(
                frame.rows.len() == rows && frame.rows.iter().all(|row| row.width() <= columns),
                "seed {seed}"
            );
        }
    }
}
