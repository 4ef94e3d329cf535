//! What readers of less expect: its keys, filters, pinned lines, marks, sections and files.

use super::*;
use crate::document::Case;

fn text(content: &str) -> Reader {
    open_as(FormatId::TEXT, content)
}

/// Without a frame, so that eight rows are shown.
pub(super) fn in_less(content: &str) -> Reader {
    let mut reader = text(content);
    reader.0.input = input::Input::new(Keymap::Less);
    reader.0.tabs.options_mut().case = Case::Exact;
    reader.0.tabs.options_mut().frame = Some(false);
    reader.settle();
    reader
}

impl Reader {
    fn start_link_jump(&mut self) {
        self.0.jumps.start(&self.0.tabs, tabs::jumps::JumpKind::Link);
    }

    fn go_back(&mut self) -> bool {
        self.0.jumps.go_back(&mut self.0.tabs).is_ok()
    }
}

pub(super) fn add_tab(reader: &mut Reader, content: &str) {
    reader.0.tabs.add_file(Tab::new(origin(FormatId::TEXT, content), Refresh::default(), None));
}

#[test]
fn free_keys_are_less_s_but_for_k_in_doky() {
    let mut reader = text(&numbered(99));
    assert_eq!(reader.keys("jjjk").top(), "line 3");
    assert_eq!(reader.keys("Gu").top(), "line 92");
    assert_eq!(reader.keys("g").press(Key::Ctrl('f')).press(Key::Ctrl('d')).top(), "line 9");
    assert_eq!(reader.press(Key::Ctrl('b')).press(Key::Ctrl('u')).top(), "line 1");
    assert_eq!(reader.keys("40g5j").top(), "line 45");
    assert_eq!(reader.keys("7d\n").top(), "line 8", "doku's own keys take no count");
    assert!(open(&numbered(99)).keys("jk").status().starts_with("!Unknown key: k 1%"));
}

#[test]
fn less_s_keys_take_counts_and_remember_them() {
    let mut reader = in_less(&numbered(99));
    assert_eq!(reader.keys("eeey").top(), "line 3");
    assert_eq!(reader.keys("10\n").top(), "line 13");
    assert_eq!(reader.keys("z").top(), "line 21");
    assert_eq!(reader.keys("3z w").top(), "line 24");
    assert_eq!(reader.keys("2ddu").top(), "line 26");
    assert_eq!(reader.keys(">").top(), "line 92");
    assert_eq!(reader.keys("</e 1\n3n").top(), "line 12");
    assert_eq!(reader.keys("~v").top(), "line 9");
    assert_eq!(reader.keys("14P").top(), "line 3");
    assert_eq!(reader.keys("Z").0.press(Key::Char('Z')), Some(Request::Quit));
    assert_eq!(reader.keys("hq").top(), "line 3");
}

#[test]
fn a_count_reaches_past_a_prompt_or_the_first_key_of_two() {
    let mut reader = in_less(&numbered(99));
    reader.0.may_touch_files = true;
    assert_eq!(reader.keys("3/e 2\n").top(), "line 21");
    assert_eq!(reader.keys("4/\n").top(), "line 25");
    assert_eq!(reader.keys("/0\n").top(), "line 30", "the count is used up");
    assert_eq!(reader.keys("60g2?5$\n").top(), "line 55");
    assert_eq!(reader.keys("5~").0.press(Key::Char('v')), None, "it is not the editor's key");
    assert_eq!(reader.settle().top(), "line 50");
    assert_eq!(reader.keys("5~j").top(), "line 51");
    ["b", "c", "d"].iter().for_each(|content| add_tab(&mut reader, content));
    assert_eq!(reader.keys("3:n").top(), "d");
    assert_eq!(reader.keys("2:p").top(), "b");
    assert!(reader.keys("3:n").status().starts_with("!No next file that far"));
    assert_eq!(reader.top(), "b");
}

#[test]
fn a_count_repeats_a_recalled_search_and_a_step_to_a_heading() {
    let mut reader = in_less(&numbered(99));
    reader.0.input.remember_search("0$");
    assert_eq!(reader.keys("3n").top(), "line 30");
    let sections = ["NAME", "ONE", "TWO", "END"].map(|name| name.to_owned() + &"\n    a".repeat(9));
    let mut reader = in_less(&format!("Help on module a:\n\n{}", sections.join("\n")));
    assert_eq!(reader.keys("3]").top(), "TWO");
    assert_eq!(reader.keys("2[").top(), "NAME");
}

#[test]
fn a_percentage_may_have_a_fraction_with_less_s_keys() {
    let mut reader = in_less(&(0..1000).map(|n| format!("{n:03}\n")).collect::<String>());
    assert_eq!(reader.keys("33.5%").top(), "335");
    assert_eq!(reader.keys("2.9.9j").top(), "337");
}

#[test]
fn ctrl_c_only_stops_following_with_less_s_keys() {
    let mut reader = in_less(&numbered(99));
    assert!(reader.keys("FF").status().starts_with("Following"));
    assert_eq!([(); 2].map(|()| reader.0.press(Key::Ctrl('c'))), [None, None]);
    reader.append("\nmore");
    assert_eq!(reader.settle().top(), "line 92");
}

#[test]
fn less_s_toggles_keep_the_place() {
    let long = format!("{} Word\n", "wide ".repeat(12));
    let mut reader = in_less(&format!("{}{}", long.repeat(9), numbered(99)));
    assert_eq!(reader.keys("20g-S\n").top(), "line 11");
    assert_eq!(reader.keys("-N\n").top(), " 20 line 11");
    assert_eq!(reader.keys("-N-Sj").top(), "line 12");
    assert!(reader.keys("/word\n").status().starts_with("!Not found"));
    assert_eq!(reader.keys("-in").marked(Attribute::Blink), ["Word"]);
    assert!(reader.keys("~u").marked(Attribute::Blink).is_empty());
    assert_eq!(reader.keys("~u").marked(Attribute::Blink), ["Word"]);
    assert!(reader.keys("Zz").status().starts_with("!Unknown keys: Z z"));
}

#[test]
fn less_s_arrows_unwrap_lines_while_they_are_scrolled() {
    let mut reader = in_less(&format!("{}end\nb", "0123456789".repeat(5)));
    assert_eq!(reader.keys("4").press(Key::Right).text()[0][..3], *"456");
    assert_eq!(reader.text().len(), 2);
    assert_eq!(reader.press(Key::Left).text()[1..], ["456789end", "b"]);
}

#[test]
fn colon_n_and_p_need_no_enter_and_pin_still_works() {
    let mut reader = in_less(&numbered(99));
    add_tab(&mut reader, &numbered(99).replace("line", "next"));
    assert_eq!(reader.keys(":n").top(), "next 1");
    assert!(reader.keys(":n").status().starts_with("!No next file"));
    assert_eq!(reader.keys(":pin 1\nG").text()[..2], ["next 1", "next 93"]);
    assert_eq!(reader.keys(":pj").text()[..2], ["line 1", "line 3"]);
}

#[test]
fn filters_stack_negate_and_show_context() {
    let mut reader = text(&numbered(99));
    assert_eq!(reader.keys("&7\n&e [12]\n").text(), ["line 17", "line 27"]);
    assert_eq!(reader.keys("&!2\n").text(), ["line 17"]);
    assert_eq!(reader.keys(":context 1\n").text(), ["line 16", "line 17", "line 18"]);
    assert_eq!(reader.marked(Attribute::Dim), ["line 16", "line 18"]);
    assert!(reader.status().starts_with("&7 &e [12] &!2 ±1"));
    assert_eq!(reader.keys("/17\n&\n").top(), "line 16");
    assert!(reader.keys(":context x\n").status().starts_with('!'));
    assert_eq!(text("a\nb\nb\nb\n").keys(":context 1\n&!b\n").text(), ["a", "b"]);
}

#[test]
fn context_reaches_back_into_earlier_chunks_as_a_document_grows() {
    // Its last chunk holds two lines.
    let lines: String = (0..4098).map(|n| format!("line {n:010}\n")).collect();
    let mut reader = text(&lines);
    reader.keys(":context 4\n&needle\n").append("needle\n");
    let shown = reader.settle().keys("g").text();
    assert_eq!([&shown[0], &shown[4]], ["line 0000004094", "needle"]);
}

#[test]
fn pinned_lines_stay_and_scroll_sideways_with_the_rest() {
    let wide = "-".repeat(40);
    let rows: String = (1..=20_000).map(|n| format!("\nrow {n:05} {wide} {n}")).collect();
    let mut reader = text(&format!("head      {wide} tail{rows}"));
    let starts = |reader: &mut Reader| -> Vec<String> {
        reader.text().iter().map(|row| row[..9].trim().to_owned()).collect()
    };
    assert_eq!(starts(reader.keys("ww:pin 1\n"))[..2], ["head", "row 00001"]);
    assert_eq!(reader.keys("a").status(), "0% ↔ [1-4]/20000");
    assert_eq!(starts(reader.keys(" "))[..2], ["head", "row 00005"]);
    assert_eq!(reader.keys("e").status(), "100% ↔ [19997-20000]/20000");
    let panned = reader.keys(">").text();
    assert!(panned[0].ends_with("- tail") && panned[4].ends_with("- 20000"), "{panned:?}");
    assert_eq!(starts(reader.keys("</15000\n"))[..2], ["head", "row 15000"]);
    assert_eq!(starts(reader.keys("&1999[89]\n")), ["head", "row 19998", "row 19999"]);
    assert_eq!(starts(reader.keys("&\ns:pin 99\ne"))[..3], ["head", "row 00001", "row 19998"]);
    assert_eq!(starts(reader.keys("s:pin 0\n"))[0], "head");
    assert_eq!(text("a").keys(":pin 2\nde").text(), ["a"]);
}

#[test]
fn percent_goes_by_bytes_before_anything_is_counted() {
    let lines: String = (0..100_000).map(|n| format!("line {n:05}\n")).collect();
    let mut reader = Reader::new(origin(FormatId::TEXT, &lines), Refresh::default());
    "50%".chars().for_each(|key| _ = reader.0.press(Key::Char(key)));
    assert_eq!((reader.top(), reader.status()), ("line 50000".into(), "…% ↔ […]/…".into()));
    assert_eq!(reader.keys("999%").text()[3], "line 99999");
    assert_eq!(open(&lines).keys("25%").top(), "line 25000");
}

#[test]
fn marks_and_the_last_jump_outlive_layouts_and_reach_other_files() {
    let mut reader = text(&numbered(99));
    add_tab(&mut reader, "other");
    assert!(reader.keys("''").status().starts_with("!No jump"));
    assert_eq!(reader.keys("jjmaG''").top(), "line 3");
    assert_eq!(reader.keys("''").top(), "line 95");
    assert_eq!(reader.keys("/line 5\njj/nowhere\nj''").top(), "line 95");
    assert_eq!(reader.press(Key::Tab).resize(30, 9).keys("'a").top(), "line 3");
    assert_eq!(reader.keys("''").top(), "other");
    assert!(reader.keys("'z").status().starts_with("!No mark z"));
}

#[test]
fn going_back_undoes_links_and_passes_over_the_jumps_between_them() {
    let mut reader = text(&numbered(99));
    add_tab(&mut reader, &numbered(99).replace("line", "next"));
    reader.keys("jj").start_link_jump();
    reader.0.tabs.show(1);
    reader.keys("40g").start_link_jump();
    assert!(reader.keys("Gg").go_back());
    assert_eq!(reader.keys("").top(), "next 40");
    assert!(reader.go_back());
    assert_eq!((reader.keys("").top(), reader.go_back()), ("line 3".into(), false));
}

#[test]
fn equals_names_the_file_the_line_and_the_size() {
    assert_eq!(
        text(&(numbered(20) + "\n")).keys("jj=").status(),
        "t · line 3 of 20 · 151 bytes 12% ↔ [2-6]/20"
    );
}

#[test]
fn copy_takes_lines_whole() {
    let long = "word ".repeat(10) + &"x".repeat(50);
    let mut reader = text(&format!("a\n{long}\n"));
    for keys in ["#:copy", "ww:copy"] {
        assert_eq!(
            reader.keys(keys).0.press(Key::Enter),
            Some(Request::Copy(format!("a\n{long}\n")))
        );
    }
}

#[test]
fn copy_leaves_out_the_marks_of_wrapped_code() {
    let code = "run --flag ".repeat(5) + "end";
    let mut reader = open_as(FormatId::MARKDOWN, &format!("```\n{code}\n```"));
    let Some(Request::Copy(copied)) = reader.keys(":copy").0.press(Key::Enter) else { panic!() };
    assert!(copied.contains(&code), "{copied}");
}

#[test]
fn write_saves_the_source_of_what_passes_and_asks_before_overwriting() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out");
    let (command, saved) =
        (format!(":write {}\n", path.display()), || std::fs::read_to_string(&path).unwrap());
    let source = format!("\x1b[31ma\tkeep\x1b[m\r\n{}\nkeep", numbered(20_000));
    let mut reader = text(&source);
    assert!(reader.keys(&command).status().starts_with("!Unknown command"));
    assert!(reader.keys("v").status().starts_with("!Unknown key"));
    reader.0.may_touch_files = true;
    reader.keys("&keep|e 19999\n").keys(&command);
    assert_eq!(saved(), "\x1b[31ma\tkeep\x1b[m\r\nline 19999\nkeep");
    assert!(reader.keys("&\n").keys(&command).keys("n").status().starts_with("Nothing was"));
    assert!(saved().len() < 99);
    reader.keys(&command).keys("y");
    assert!(saved() == source);

    let mut reader = open_as(FormatId::MARKDOWN, "# a\n\none *b*\ntwo\n\nc\n");
    reader.0.may_touch_files = true;
    reader.keys("&two\n").keys(&command).keys("y");
    assert_eq!(saved(), "one *b*\ntwo\n");
}

#[test]
fn a_manual_page_has_sections() {
    let body = "       text\n".repeat(9);
    let mut reader = text(&format!(
        "LS(1)   User Commands   LS(1)\n\nN\x08NA\x08AME\n{body}\x1b[1mSEE ALSO\x1b[0m\n{body}   Exit status:\n{body}\nGNU 9.1    2022   LS(1)\n"
    ));
    assert_eq!(reader.keys("o").text(), ["NAME", "SEE ALSO", "  Exit status:"]);
    assert!(reader.keys("~]]jj").status().starts_with("SEE ALSO "));
    assert_eq!(
        text("Help on module a:\n\nNAME\n    a\n\nFILE\n").keys("o").text(),
        ["NAME", "FILE"]
    );
    assert!(text("NAME\n    a\n").keys("o").status().starts_with("!No headings"));
}

#[test]
fn a_log_has_commits_and_files_however_far_back_they_start() {
    let diff = "diff".parse().unwrap();
    let hunk =
        format!("@@ -1 +1 @@\n commit 0123abcd\n{}", "+a line that was added\n".repeat(20_000));
    let mut reader = open_as(
        diff,
        &format!(
            "\x1b[33mcommit 0123abcd99\x1b[m\nAuthor: A\n\n    Mend it\n\n    commit 0123abcd\n\n\
             \x1b[1mdiff --git a/a b/c.rs b/a b/c.rs\x1b[m\n--- a/a b/c.rs\n+++ b/a b/c.rs\n{hunk}\
             diff --git a/old b/src/new\n* commit fedcba987\n| Author: B\n|\n|     Begin\n|\n\
             | diff --git a/d b/d\n"
        ),
    );
    assert_eq!(reader.keys("50%").status().split("  ").next().unwrap()[..9], *"a b/c.rs ");
    assert_eq!(
        reader.keys("go").text(),
        ["0123abc Mend it", "  a b/c.rs", "  src/new", "fedcba9 Begin", "  d"]
    );
    let bare =
        "--- a\t2026-01-01 10:00\n+++ b c\t2026-01-01 10:00\n@@ -1 +1 @@\n--- x\n+++ y\n z\n";
    assert_eq!(open_as(diff, &bare.repeat(2)).keys("o").text(), ["  b c", "  b c"]);
}

#[test]
fn a_path_that_git_has_quoted_reads_as_it_is_named() {
    for (paths, title) in [
        (r#""a/\303\251 x" "b/\303\251 x""#, "é x"),
        (r#"a/old "b/\"\303\250\"""#, "\"è\""),
        (r#""a/\033c" "b/\033c""#, "^[c"),
        (r#""a/\351\t" "b/\351\t""#, r"\351\t"),
    ] {
        let mut reader = open_as("diff".parse().unwrap(), &format!("diff --git {paths}\n"));
        assert_eq!(reader.keys("o").text()[0].trim(), title);
    }
}

#[test]
fn a_pattern_that_matches_no_characters_finds_each_such_line_once() {
    let line = |n: usize| if n.is_multiple_of(20) { "\n".into() } else { format!("line {n}\n") };
    let text: String = (1..=99).map(line).collect();
    for (keys, count, below) in [
        ("/^$\n", "1/4", "line 21"),
        ("/^\\s*$\nnn", "3/4", "line 61"),
        ("/^$\nnnN", "2/4", "line 41"),
        ("/$\nn", "2/99", "line 3"),
        ("/(line 2)?\nnn", "3/99", "line 4"),
        ("&!2\n/^$\nn", "2/4", "line 41"),
    ] {
        let mut reader = in_less(&text);
        assert_eq!(reader.keys(keys).text()[1], below, "{keys}");
        assert!(reader.status().contains(count), "{keys}: {}", reader.status());
    }
}

#[test]
fn a_graph_s_first_commits_have_their_files() {
    let log = "* commit 0123abcd9\n| * commit fedcba987\n|   diff --git a/a b/a\n\
               |       diff --git a/quoted b/quoted\n* commit abcdef012\n  diff --git a/b b/b\n";
    let outline = open_as("diff".parse().unwrap(), log).keys("o").text();
    assert_eq!(
        outline.iter().filter(|title| title.starts_with("  ")).collect::<Vec<_>>(),
        ["  a", "  b"]
    );
}

#[test]
fn under_a_filter_a_heading_leads_to_the_first_row_that_is_left_of_its_section() {
    // The longer hunks put the headings in chunks of their own.
    for filler in [0, 9000] {
        let file = |name: &str| {
            let word = if "adf".contains(name) { "TODO" } else { "done" };
            let lines: String = (1..=9).map(|n| format!("+{word} {name}{n}\n")).collect();
            format!("diff --git a/{name} b/{name}\n{}{lines}", "+a line between\n".repeat(filler))
        };
        let mut reader =
            open_as("diff".parse().unwrap(), &["a", "b", "c", "d", "e", "f"].map(file).concat());
        reader.keys("&TODO\n");
        for (keys, name) in
            [("]", "d"), ("]", "f"), ("[", "d"), ("jj[", "d"), ("[", "a"), ("oj\n", "d")]
        {
            assert_eq!(reader.keys(keys).top(), format!("+TODO {name}1"), "{keys} {filler}");
            assert!(reader.status().contains(&format!("· {name} ")), "{}", reader.status());
        }
    }
}

#[test]
fn with_less_s_keys_a_repeated_search_starts_beside_the_top_row() {
    let mut reader = in_less(&numbered(99));
    assert_eq!(reader.keys("/[05]$\n30gn").top(), "line 35");
    assert_eq!(reader.keys("60gN").top(), "line 55");
    assert_eq!(reader.keys("7kn").top(), "line 50");
    assert_eq!(reader.keys("kN").top(), "line 45");
}

#[test]
fn without_a_frame_the_last_row_is_all_that_is_taken() {
    let mut reader = in_less(&format!("{}\n{} b\nc", "a".repeat(50), "a".repeat(44)));
    let frame = reader.keys("j").0.frame();
    assert_eq!(frame.runs_on, [true, false, false, false, false]);
    assert_eq!((frame.rows.len(), reader.status()), (9, "t 100% ↔ [0-4]/4".into()));
    assert_eq!(in_less(&numbered(99)).text().len(), 8);
}

#[test]
fn the_row_after_a_final_line_feed_has_no_number() {
    assert_eq!(open_as(FormatId::TEXT, "a\n\n").keys("#").text()[..3], ["  1 a", "  2", ""]);
}
