//! The options of less that the viewer obeys, and the commands of less that it lacks.

use super::pager::{add_tab, in_less};
use super::*;

fn with_options(content: &str, pager: PagerOptions) -> Reader {
    let mut reader = in_less(content);
    reader.0.tabs.options_mut().pager = pager;
    reader.settle();
    reader
}

#[test]
fn a_command_that_doku_lacks_takes_all_its_keys_and_says_so() {
    let typed = |keys: &str| -> Vec<Key> {
        let key = |c| match c {
            '\n' => Key::Enter,
            '~' => Key::Esc,
            '\x01'..='\x1a' => Key::Ctrl(char::from(c as u8 + 0x60)),
            _ => Key::Char(c),
        };
        keys.chars().map(key).collect()
    };
    for command in [
        "!ls -l\n",
        "#ls -l\n",
        "|$wc -l\n",
        "|\nwc -l\n",
        "+G\n",
        "Eq.js\n",
        "\x18\x16q.js\n",
        "_q",
        "__quiet\n",
        "--quiet\n",
        "-+q",
        "-!q",
        "-q",
        "-j5\n",
        "-Pquit\n",
        "~mq",
        "5~mq",
        "~\x06jq",
        "\x0fq",
        "3!q\n",
    ] {
        let mut reader = in_less(&numbered(99));
        reader.0.may_touch_files = true;
        for key in typed(command) {
            assert_eq!(reader.0.press(key), None, "{command:?}");
        }
        assert!(reader.status().contains("is not supported"), "{command:?}: {}", reader.status());
        assert_eq!(reader.keys("j").top(), "line 2", "{command:?}");
    }
}

#[test]
fn ctrl_x_stops_following_and_takes_no_other_key() {
    let mut reader = in_less(&numbered(99));
    assert_eq!(reader.keys("F").press(Key::Ctrl('x')).append("\nmore").settle().top(), "line 92");
    assert_eq!(reader.keys("k").top(), "line 91");
}

#[test]
fn the_jump_target_holds_for_matches_and_lines() {
    for (target, above) in [("3", 2), (".5", 4), ("-2", 6), ("99", 7), ("-99", 0)] {
        let pager = PagerOptions { jump_target: Extent::parse(target), ..Default::default() };
        let mut reader = with_options(&numbered(99), pager);
        assert_eq!(reader.keys("/[05]$\nnnn").text()[above], "line 20", "{target}");
        assert_eq!(reader.keys("N").text()[above], "line 15", "{target}");
        assert_eq!(reader.keys("42g").text()[above], "line 42", "{target}");
        assert_eq!(reader.keys("n").text()[above], "line 45", "{target}");
    }
}

#[test]
fn the_window_and_the_shift_set_how_far_keys_scroll() {
    let pager = PagerOptions {
        window: Extent::parse("-4"),
        shift: Extent::parse("3"),
        ..Default::default()
    };
    assert_eq!(with_options(&numbered(99), pager).keys("  b").top(), "line 6");
    assert!(
        with_options(&"0123456789".repeat(9), pager).press(Key::Right).top().starts_with("345")
    );
}

#[test]
fn the_end_of_the_last_file_quits_if_asked() {
    let quitting = |quit_at_end| PagerOptions { quit_at_end, ..Default::default() };
    let mut reader = with_options(&numbered(20), quitting(QuitAtEnd::OnScroll));
    add_tab(&mut reader, "second");
    assert_eq!(reader.keys("G ").top(), "second");
    assert_eq!(reader.0.take_request(), None);
    assert_eq!(reader.0.press(Key::Char(' ')), Some(Request::Quit));

    let mut reader = with_options(&numbered(20), quitting(QuitAtEnd::AtOnce));
    assert_eq!(reader.keys(" /line 20").0.take_request(), None, "a search is being typed");
    assert_eq!(reader.keys("~ ").0.take_request(), Some(Request::Quit));
}

#[test]
fn delta_s_files_and_mercurial_s_commits_are_headings() {
    let outline = |text: &str| {
        let mut origin = origin(FormatId::TEXT, text);
        origin.reading.hint = crate::format::FormatHint::Content;
        Reader::new(origin, Refresh::default()).settle().keys("o").text()
    };
    let rule = "─".repeat(40);
    let file = |name: &str, lines: usize| {
        let hunk = format!("{rule}┐\n1: a │\n{rule}┘\n{}", "code\n".repeat(lines));
        format!("\n\x1b[34m{name}\x1b[0m\n\x1b[34m{rule}\x1b[0m\n\n{hunk}")
    };
    // One of these lengths ends the first chunk at the second file's name.
    for lines in (13_020..13_028).chain([1]) {
        let delta = file("Δ a b.rs", lines) + &file("added: c", 1);
        assert_eq!(outline(&delta), ["  a b.rs", "  added: c"], "{lines}");
    }
    let plain = "changeset:   1:9a68bda0b401\nuser:        A\nsummary:     Two words\n\n\
                 diff -r c5452eb4e312 -r 9a68bda0b401 c d\n changeset:   7:9a68bda0b401\n";
    assert_eq!(outline(plain), ["1:9a68bda0b401 Two words", "  c d"]);
    let graph = "@  changeset:   1:9a68bda0b401\n|  description:\n|  Two\n|\n\
                 |  diff -r c5452eb4e312 -r 9a68bda0b401 a\no  changeset:   0:c5452eb4e312\n";
    assert_eq!(outline(graph), ["1:9a68bda0b401 Two", "  a", "0:c5452eb4e312"]);
}

#[test]
fn capital_i_ignores_the_case_of_capitals() {
    assert_eq!(in_less(&numbered(99)).keys("-I/LINE 7\n").top(), "line 7");
}

#[test]
fn a_document_opens_at_a_percentage_or_its_last_match() {
    for (start, top) in
        [(Start::Percent(50.0), "line 51"), (Start::LastMatch("e 3".into()), "line 39")]
    {
        let mut reader = in_less(&numbered(99));
        reader.0.go_to(start);
        assert_eq!(reader.settle().top(), top);
    }
}

#[test]
fn the_editor_waits_for_its_line_number() {
    let mut file = tempfile::Builder::new().suffix(".out").tempfile().unwrap();
    let lines: String = (0..100_000).map(|n| format!("line {n:05}\n")).collect();
    std::io::Write::write_all(&mut file, lines.as_bytes()).unwrap();
    let input = crate::source::Input::Path(file.path().into());
    let origin = Origin::from_input(input, None, Parser::new(FormatId::TEXT), None);
    let mut tab = Tab::new(origin, Refresh::default(), None);
    tab.open().unwrap();
    let size = Size { columns: 44, rows: 9 };
    let mut reader =
        Reader(Viewer::new(vec![tab], ViewOptions::default(), Keymap::Less, size), Instant::now());
    reader.0.may_touch_files = true;
    for key in "50%v".chars() {
        assert_eq!(reader.0.press(Key::Char(key)), None);
    }
    let Some(Request::Edit(words)) = reader.settle().0.take_request() else { panic!("no editor") };
    assert!(words.iter().any(|word| word.to_string_lossy().contains("50001")), "{words:?}");
    assert_eq!(reader.0.take_request(), None);
}
