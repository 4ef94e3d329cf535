//! Tables in the viewer: one row for each record, the record's page and the list of columns.

use super::*;

fn open_table(text: &str) -> Reader {
    let mut reader = open_as("csv".parse().unwrap(), text);
    reader.resize(70, 9);
    reader
}

fn wide() -> Reader {
    let row =
        |cell: &dyn Fn(usize) -> String| (1..=40).map(cell).collect::<Vec<_>>().join(",") + "\n";
    let rows: String = (1..=3).map(|n| row(&|column| format!("r{n}c{column}"))).collect();
    open_table(&(row(&|column| format!("name{column}")) + &rows))
}

fn words(row: &str) -> String {
    row.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_record_is_one_row_until_w_wraps_it() {
    let long = "word ".repeat(30) + "needle";
    let mut reader = open_table(&format!("n,note\n1,{long}\n2,\"one\ntwo\"\n3,x\n"));
    let text = reader.text();
    assert!(text[1].ends_with('…'), "{text:?}");
    assert_eq!(text[2..4], ["2  one↵two", "3  x"]);
    assert_eq!(
        reader.keys("w").text()[3..6],
        ["   word word word word needle", "2  one", "   two"]
    );
    assert_eq!(reader.keys("w").text(), text);
    let found = reader.keys("/needle\n").text().remove(1);
    assert!(found.starts_with("1  …") && found.ends_with("needle"), "{found}");
}

#[test]
fn a_column_has_room_for_all_the_lines_of_a_value() {
    let mut reader = open_table("boat,\"port\nof call\",n\nTern,\"Quay 4\nOban\",1\nAuk,x,2\n");
    let rows = ["boat  port↵of call  n", "Tern  Quay 4↵Oban   1", "Auk   x             2"];
    assert_eq!(reader.text()[..3], rows);
}

#[test]
fn enter_shows_each_value_beside_its_name() {
    let long = "word ".repeat(12) + "end";
    let mut reader =
        open_table(&format!("n,m,note\n1,2,\"say \"\"a\"\"\n\x1b[2J\"\n30,4,{long},more\n"));
    let first = [
        "#   column  value",
        "#1  n       1",
        "#2  m       2",
        "#3  note    say \"a\"",
        "            ^[[2J",
    ];
    assert_eq!(reader.keys(":hide m\n\n").text()[..5], first);
    assert!(reader.status().contains("Record on line 2"), "{}", reader.status());
    assert_eq!(reader.keys("jj").copied(), "say \"a\"\n\x1b[2J");
    assert_eq!(reader.keys("]").text()[4..6], ["            word end", "#4          more"]);
    assert!(reader.cursor().starts_with("#3 note word"));
    assert!(reader.keys("~").copied().starts_with("30,4,word"));
    assert!(reader.keys("\nj\n").status().starts_with("!That column is hidden"));
}

#[test]
fn o_lists_the_columns_and_goes_to_one() {
    let mut reader = wide();
    assert_eq!(reader.keys("jo").cursor(), "#1 name1 r2c1");
    assert_eq!(reader.keys("/name31\n").cursor(), "#31 name31 r2c31");
    assert!(words(&reader.keys("\n").top()).starts_with("name1 name31 name32"));
    assert!(reader.cursor().starts_with("r2c1 r2c31"));
    assert_eq!(reader.keys("o").cursor(), "#31 name31 r2c31");
    assert!(words(&reader.keys("o:hide name2\no/name9\n\n").top()).starts_with("name1 name9"));
    assert_eq!(reader.keys("o").cursor(), "#9 name9 r2c9");
}

fn column(reader: &mut Reader) -> String {
    reader.text().iter().skip(1).filter_map(|row| row.split_whitespace().next()).collect()
}

#[test]
fn a_sort_goes_with_conditions_the_source_and_growth() {
    let mut reader = open_table("boat,fee\na,20\nb,\nc,3\nd,20\n");
    assert_eq!(column(reader.keys("jj:sort fee desc\n")), "adcb");
    assert_eq!(reader.cursor(), "a 20");
    assert!(reader.status().starts_with("sorted by fee desc"), "{}", reader.status());
    assert!(reader.keys("j=").status().contains("line 5 "), "{}", reader.status());
    assert_eq!(column(reader.keys("#")), "2543");
    assert_eq!(column(reader.keys("#:where fee>0\n:sort #2\n")), "cad");
    assert_eq!(reader.keys("xs").text()[..2], ["boat,fee", "c,3"]);
    assert_eq!(column(reader.keys("x:where\ns").append("e,7\n").settle()), "ceadb");
    assert!(reader.keys(":sort cost\n").status().starts_with("!no column \"cost\""));
    assert_eq!(column(&mut reader), "ceadb");
    assert_eq!(column(reader.keys(":sort\n")), "abcde");
    assert!(!reader.status().contains("sorted"));
    assert!(open("text").keys(":sort a\n").status().starts_with("!Only a table"));
}

#[test]
fn a_sorted_file_is_sorted_again_when_it_changes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.csv");
    std::fs::write(&path, "boat,fee\na,2\nb,1\n").unwrap();
    let options = crate::app::Options { sort: Some("fee".into()), ..Default::default() };
    let origin = options.origin_of_input(crate::source::Input::Path(path.clone()));
    let mut reader = Reader::new(origin, Refresh { watches: true, follows: false });
    assert_eq!(column(reader.settle()), "ba");
    std::fs::write(&path, "fee,boat\n9,x\n7,y\n8,z\n").unwrap();
    reader.until(|reader| column(reader) == "789");
}

/// A table that is still arriving, and so keeps a sort waiting.
struct Endless;

impl crate::source::Store for Endless {
    fn status(&self) -> crate::source::SourceStatus {
        let state = crate::source::StreamState::Arriving;
        crate::source::SourceStatus { arrived: 17, state, revision: 1 }
    }

    fn read(&self, offset: u64, buffer: &mut [u8]) -> std::io::Result<()> {
        buffer.copy_from_slice(&b"boat,fee\nb,2\na,1\n"[offset as usize..][..buffer.len()]);
        Ok(())
    }
}

#[test]
fn keys_work_during_a_sort_and_esc_stops_it() {
    let mut origin = origin("csv".parse().unwrap(), "");
    origin.open = std::sync::Arc::new(|| {
        Ok(crate::source::Opened::InPlace(crate::source::Source::new(Endless).into()))
    });
    let mut reader = Reader::new(origin, Refresh::default());
    reader.0.resize(Size { columns: 90, rows: 9 });
    let mut press = |keys: Vec<Key>| {
        for key in keys {
            reader.0.press(key);
            reader.0.tick(Instant::now());
        }
        (reader.status(), reader.cursor())
    };
    press(":sort fee".chars().map(Key::Char).collect());
    let (status, cursor) = press(vec![Key::Enter, Key::Down]);
    assert!(status.starts_with("Reading to sort") && cursor == "a 1", "{status} {cursor}");
    assert!(press(vec![Key::Esc]).0.starts_with("Sort stopped"));
    let (status, cursor) = press(vec![Key::Up]);
    assert!(!status.contains("sort") && cursor == "b 2", "{status} {cursor}");
}
