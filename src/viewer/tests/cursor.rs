//! The cursor row of tables and JSON, and the pages that Enter opens.

use super::*;

fn table(count: usize) -> Reader {
    let rows: String = (1..=count).map(|n| format!("{n},boat {n}\n")).collect();
    open_as("csv".parse().unwrap(), &format!("Stock\n\nid,the name\n{rows}"))
}

impl Reader {
    /// The text of the cursor row as it is drawn, with single spaces.
    pub(super) fn cursor(&mut self) -> String {
        let frame = self.0.frame();
        let mut rows = frame.rows[frame.text_rows.clone()].iter();
        let is_bar = |(text, style): (&str, crate::text::Style)| {
            style.has(Attribute::Reverse) && text.ends_with(' ')
        };
        let row = rows.find(|row| row.runs(0..row.len()).any(is_bar));
        let text = row.map_or("", |row| row.as_str()).trim_matches(['█', '│']);
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    /// What `:copy` puts on the clipboard.
    pub(super) fn copied(&mut self) -> String {
        match self.keys(":copy").0.press(Key::Enter) {
            Some(Request::Copy(text)) => text,
            _ => self.status(),
        }
    }
}

#[test]
fn the_movement_keys_move_the_cursor_over_the_records() {
    for keymap in Keymap::ALL {
        let mut reader = table(30_000);
        reader.0.input = Input::new(keymap);
        assert_eq!(reader.cursor(), "1 boat 1");
        assert_eq!(reader.keys("jjjk").cursor(), "3 boat 3");
        assert_eq!(reader.top(), "Stock");
        assert_eq!(reader.keys("20j").cursor(), "23 boat 23");
        assert_eq!(reader.text().last().unwrap().trim(), "23  boat 23");
        assert_eq!(reader.keys(" ").cursor(), "30 boat 30");
        assert_eq!(reader.keys("Gj").cursor(), "30000 boat 30000");
        assert_eq!(reader.keys("k").cursor(), "29999 boat 29999");
        assert_eq!(reader.keys("30001g").cursor(), "29998 boat 29998");
        assert_eq!(reader.keys("''").cursor(), "29999 boat 29999");
        assert_eq!(reader.keys("15g15k").cursor(), "1 boat 1");
        assert_eq!(reader.top(), "Stock");
    }
}

#[test]
fn the_cursor_stays_on_its_record() {
    let mut reader = table(99);
    assert_eq!(reader.resize(44, 30).keys("16j").cursor(), "17 boat 17");
    assert_eq!(reader.resize(20, 5).cursor(), "17 boat 17");
    assert_eq!(reader.resize(44, 9).keys("&7\n").cursor(), "17 boat 17");
    assert_eq!(reader.keys("jjj&\n").cursor(), "47 boat 47");
    assert_eq!(reader.keys(":where id>40\n#").cursor(), "50 47 boat 47");
    assert_eq!(reader.keys("#:where\nxx").cursor(), "47 boat 47");
    assert_eq!(reader.keys("/boat 9~").cursor(), "47 boat 47");
    assert_eq!(reader.append("100,boat 100\n").settle().cursor(), "47 boat 47");
    assert_eq!(reader.keys("f").append("101,boat 101\n").settle().cursor(), "101 boat 101");
}

#[test]
fn a_search_starts_at_the_cursor_and_takes_it_along() {
    let mut reader = table(5);
    assert_eq!(reader.keys("jj/boat\n").cursor(), "3 boat 3");
    assert_eq!(reader.keys("n").cursor(), "4 boat 4");
    assert_eq!(reader.keys("kkn").cursor(), "2 boat 2");
    assert_eq!(reader.keys("b").cursor(), "1 boat 1");
}

#[test]
fn a_line_taller_than_the_screen_is_passed_a_screen_at_a_time() {
    let words: String = (0..200).map(|n| format!("w{n:03} ")).collect();
    let mut reader = open_as("json".parse().unwrap(), &format!(r#"["{words}",2]"#));
    let mut seen = String::new();
    while reader.cursor() != "2" {
        seen += &reader.keys("j").text().concat();
    }
    assert!(words.split(' ').all(|word| seen.contains(word)), "{seen}");
}

#[test]
fn enter_opens_a_page_and_copy_takes_the_record() {
    let mut reader = open_as("csv".parse().unwrap(), "n,text\n1,\"a\nb\"\n2,\"c, d\"\n");
    assert_eq!(reader.copied(), "1,\"a\nb\"");
    assert_eq!(reader.keys("j").copied(), "2,\"c, d\"");
    let page = reader.keys("\n").text();
    assert!(page.concat().contains("c, d") && reader.0.tabs.has_overlay(), "{page:?}");
    assert_eq!(reader.keys("hh").text(), page);
    assert_eq!(reader.keys("~").cursor(), "2 c, d");
}
