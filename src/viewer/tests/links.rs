//! Selecting links, and following them within a document and among files.

use super::*;
use crate::source::Input;

fn paragraphs(word: &str, count: usize) -> String {
    (1..=count).map(|n| format!("{word} {n}\n\n")).collect()
}

#[test]
fn braces_select_from_the_screen_on() {
    let text = format!(
        "[a](x)\n\n{}[b](y) `no`\n\n```\nc\n```\n{}",
        paragraphs("p", 9),
        paragraphs("q", 9)
    );
    let mut reader = open_as(FormatId::MARKDOWN, &text);
    assert_eq!(reader.keys("dd}").marked(Attribute::Reverse), ["b"]);
    assert!(reader.status().starts_with("y "));
    assert_eq!(reader.keys("}").marked(Attribute::Reverse), ["c"]);
    assert!(reader.keys("}").status().starts_with("!No link"));
    assert_eq!(reader.0.press(Key::Enter), Some(Request::Copy("c".into())));
    assert_eq!(reader.keys("{{").marked(Attribute::Reverse), ["a"]);
    assert!(reader.keys("~").marked(Attribute::Reverse).is_empty());
    assert_eq!(reader.keys("\n\n").top(), "p 1");
    assert_eq!(reader.keys("e{").marked(Attribute::Reverse), ["c"]);
    assert_eq!(reader.keys("s\n\n").top(), "p 1", "a selection off the screen is none");
}

#[test]
fn anchors_and_footnotes_lead_there_and_back() {
    let text = format!(
        "intro\n\n[a](#no) [b](#far-away) c[^n]\n\n{0}### Far away\n\n{0}[^n]: note\n\n{0}",
        paragraphs("p", 9)
    );
    let mut reader = open_as(FormatId::MARKDOWN, &text);
    let start = reader.keys("d").text();
    assert!(reader.keys("}\n").status().starts_with("!t: no anchor #no"));
    assert_eq!(reader.text(), start);
    assert_eq!(reader.keys("}\n").top(), "Far away");
    assert_eq!(reader.keys("e").press(Key::Backspace).text(), start);
    assert_eq!(reader.keys("}\n").top(), "[n] note");
    assert_eq!(reader.press(Key::Backspace).text(), start);
    assert!(reader.press(Key::Backspace).status().starts_with("!No link"));
}

#[test]
fn a_link_and_its_anchor_may_be_chunks_away() {
    let far = format!("{}\n\n", "word ".repeat(400)).repeat(300);
    let text =
        format!("# Same\n\n{far}[a](#same-1)\n\n{far}# Same\n\nsecond\n\n{}", paragraphs("p", 9));
    let mut reader = open_as(FormatId::MARKDOWN, &text);
    assert_eq!(reader.keys("}\n").text()[3], "second");
}

#[test]
fn the_way_back_is_longer_than_the_tabs_kept_open() {
    let folder = tempfile::tempdir().unwrap();
    let path = |page: usize| folder.path().join(format!("{page}.md"));
    for page in 0..=40 {
        let (before, after) = (paragraphs("p", 5), paragraphs("q", 5));
        let text = format!("{before}[page {page}]({}.md)\n\n{after}", (page + 1) % 30);
        std::fs::write(path(page), text).unwrap();
    }
    let origin = Origin::from_input(Input::Path(path(0)), None, Parser::new(FormatId::DOKY), None);
    let mut reader = Reader::new(origin, Refresh::default());
    let mut screens = Vec::new();
    for _ in 0..40 {
        screens.push(reader.settle().keys("}").text());
        reader.keys("\n");
    }
    assert_eq!(reader.0.tabs.tab_count(), 31);
    assert!(reader.press(Key::Tab).status().starts_with("!No other file"));
    for screen in screens.iter().rev() {
        assert_eq!(&reader.press(Key::Backspace).text(), screen);
    }
}
