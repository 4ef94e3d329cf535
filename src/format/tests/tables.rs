//! Tables as people save them, and what the user can say about one.

use super::*;
use crate::document::StreamPrinter;

fn with_table(delimiter: Option<u8>, header_row: Option<usize>, conditions: &[&str]) -> Options {
    let pretty = conditions.is_empty().then_some(true);
    Options { table: TableOptions { delimiter, header_row }, ..options("csv", pretty, conditions) }
}

/// What is printed when `source` comes through a pipe.
fn piped(options: &Options, source: &str) -> String {
    let reading = options.origin_of_text("t".into(), "").reading;
    let layout = crate::layout::Layout { width: 80, wrap: crate::layout::Wrap::None };
    let printer = move |_: &Parser| crate::document::Printer::new(layout, false, false);
    let mut printer = StreamPrinter::new(reading, printer);
    let mut out = Vec::new();
    for piece in source.as_bytes().chunks(source.len().div_ceil(9)) {
        printer.push(piece, &mut out).unwrap();
    }
    printer.finish(&mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn a_title_or_a_preamble_is_not_the_header() {
    let wide = "boat,port,fee\nTern,Oban,120\nSkua,Wick,95\n";
    let narrow = "boat,fee\nTern,120\nSkua,95\n";
    let words = "boat,port\nTern,Oban\nSkua,Wick\n";
    for (title, tables) in [
        (",Harbour dues,\n", &[wide, narrow][..]),
        ("# Source: office, March\n", &[wide, narrow, words]),
        ("# From: office, March, 2026, draft\n# by us\n", &[wide, narrow, words]),
        ("Details,,Values\n", &[wide]),
        ("Account,12345\n", &[wide, narrow]),
        ("Account,12345,\nHolder,Ann Lee,\nFrom,2026-03-01,\n", &[wide]),
        ("Harbour dues, March\n", &[wide, narrow]),
    ] {
        for table in tables {
            let header = table.lines().next().unwrap();
            let source = format!("{title}{table}");
            assert_eq!(kept("csv", "boat=Auk", &source), format!("{header}\n"), "{source}");
        }
    }
    assert!(pretty("csv", &format!(",Harbour dues,\n{wide}")).starts_with("Harbour dues\nboat  "));
}

#[test]
fn an_odd_header_is_still_the_header() {
    for source in [
        ",a\nx,1\ny,2\n",
        ",a,b\nx,NA,u\ny,1,v\nz,2,w\n",
        "# x,a\n1,2\n3,4\n",
        "#name,a\nAnn,Rome\nBo,Oslo\n",
        "a,2024\nx,n/a\ny,5\nz,6\n",
        "a,b\nr1,u,v\nr2,w,x\n",
        "a,speed,height\ns,m/s,m\n1,2,3\n",
    ] {
        let header = source.lines().next().unwrap();
        assert_eq!(kept("csv", "#1=none", source), format!("{header}\n"), "{source}");
    }
}

#[test]
fn rows_may_end_in_cr_beside_line_feeds() {
    for (source, table) in [
        ("a,b\r1,\"x\ny\"\r2,z\r", "a  b\n1  x\n   y\n2  z\n"),
        ("a,b\r1,x\r2,z\n", "a  b\n1  x\n2  z\n"),
        ("a,b\r1,x\r\n", "a  b\n1  x\n"),
        ("a,b\r\r\n1,x\r\r\n", "a  b\n1  x\n"),
        ("a,b\n1,\"x\ry\rz\rw\"\n", "a  b\n1  x^My^Mz^Mw\n"),
    ] {
        assert_eq!(pretty("csv", source), table, "{source:?}");
        assert_eq!(piped(&options("csv", Some(true), &[]), source), table, "{source:?}");
    }
}

#[test]
fn a_delimiter_is_judged_on_whole_records() {
    for (source, first) in [
        ("May 1, 2026;11;Tern;\nMay 2, 2026;12;Skua\nMay 3, 2026;9;Auk;\n", "May 1, 2026"),
        ("x;\"a, b\nc, d\ne, f\"\ny;\"g, h\ni, j\"\n", "x"),
        ("\"a;b\",1\n\"c;d\",2\n", "a;b"),
    ] {
        let options = with_table(None, Some(0), &[&format!("#1={first}")]);
        let found = rendered(&options, source).unwrap();
        assert!(!found.is_empty() && source.starts_with(&found) && found != source, "{source}");
    }
}

#[test]
fn a_backslash_may_escape_a_quote() {
    for (cell, value) in [
        (r#""a 6\" cleat, brass""#, r#"a 6" cleat, brass"#),
        (r#""6\", brass""#, r#"6", brass"#),
        (r#""brass, 6\"""#, r#"brass, 6""#),
        (r#""a \\ \"b\"\\""#, r#"a \ "b"\"#),
        (r#""C:\dir\""#, r"C:\dir\"),
        (r#""say \""hi""""#, r#"say \"hi""#),
    ] {
        let source = format!("item,n\n{cell},7\n\"rope\",2\n");
        assert_eq!(kept("csv", "n=7", &source), format!("item,n\n{cell},7\n"));
        assert_eq!(pretty("csv", &source).lines().nth(1).unwrap(), format!("{value}  7"));
    }
    let late = format!("item,n\n{}\"a 6\\\" cleat,\nbrass\",7\n", "rope,2\n".repeat(20_000));
    assert_eq!(kept("csv", "n=7", &late), "item,n\n\"a 6\\\" cleat,\nbrass\",7\n");
}

#[test]
fn quotes_on_different_rows_of_tsv_are_no_pair() {
    let source = "n\ttitle\tyear\n1\t\"Sails\t1990\n2\tTide\t1991\n3\tSingle 12\"\t1992\n";
    let table =
        "n  title       year\n1  \"Sails      1990\n2  Tide        1991\n3  Single 12\"  1992\n";
    assert_eq!(pretty("tsv", source), table);
    assert_eq!(pretty("tsv", "n\tt\n1\t\"Sails\n2\t12\"\n"), "n  t\n1  \"Sails\n2  12\"\n");
    let quoted = "n\tnote\tyear\n1\t\"two\nlines\"\t1990\n";
    assert_eq!(pretty("tsv", quoted), "n  note   year\n1  two    1990\n   lines\n");
}

#[test]
fn options_override_the_guesses() {
    let source = "a:b,c\n1:2,3\n4:5,6\n";
    let shown = |delimiter, row| rendered(&with_table(delimiter, row, &[]), source);
    assert_eq!(shown(Some(b':'), None).unwrap(), "a  b,c\n1  2,3\n4  5,6\n");
    assert_eq!(shown(None, Some(2)).unwrap(), "a:b,c\n1:2  3\n4:5  6\n");
    assert!(shown(None, Some(4)).unwrap_err().contains("no header on line 4: it is past the end"));
    let spaced = rendered(&with_table(Some(b' '), None, &[]), "  a   b\n\"x y\"  \"z\" \n");
    assert_eq!(spaced.unwrap(), "a    b\nx y  z\n");

    let kept = |condition| rendered(&with_table(None, Some(0), &[condition]), "1,9\n2,3\n");
    assert_eq!(kept("#2>5").unwrap(), "1,9\n");
    assert_eq!(kept("#2<5").unwrap(), "2,3\n");
    assert!(kept("#3>5").unwrap_err().contains("the columns are #1 to #2"));
}

#[test]
fn on_screen_what_is_plainly_a_table_needs_no_name() {
    let on_screen = ParseOptions { pretty: Some(true), is_on_screen: true, ..Default::default() };
    let piped = ParseOptions { is_on_screen: false, ..on_screen.clone() };
    for (content, format) in [
        ("boat,fee\nTern,120\n", "csv"),
        ("boat;port\nTern;Oban\nSkua;Wick\n", "csv"),
        ("\"boat\",\"note\"\n\"Tern\",\"a, b\nc\"\n\"Skua\",\"\"\n", "csv"),
        ("boat\tfee\nTern\t120\nSkua\t95\n", "tsv"),
        (",2024,2025\nTern,1,2\nSkua,3,4\n", "csv"),
        ("1,2.5,3\n4,5,6\n7,8,9\n", "csv"),
        ("boat,port,in,out,fee\nTern,Oban,2026-03-14\nAuk,Wick,2026-03-15,2026-03-16\n", "csv"),
        ("red,green,blue,grey\nash,elm,oak\ncod,eel,ray\n", "text"),
        ("Dear Ann, hello\nwe sail, at last\nyours, Bo\n", "text"),
        ("Hello,world\n", "text"),
        ("4\t./a\n12\t./b\n16\t.\n", "text"),
        ("A\tREADME\nM\tindex.js\nD\told.js\n", "text"),
        ("3\t1\ta.rs\n10\t0\tb.rs\n7\t2\tc.rs\n", "text"),
        ("origin\tx (fetch)\norigin\tx (push)\n", "text"),
        ("Name:\tcat\nPid:\t12\nPPid:\t1\n", "text"),
        (" id | name\n----+-----\n  1 | Ann\n", "text"),
        ("name    \tsize\nTern    \t12\nSkua    \t9\n", "text"),
        ("\x1b[1mboat\x1b[m,fee\nTern,120\nSkua,95\n", "text"),
        ("move(a,b);\nmove(c,d);\nmove(e,f);\n", "text"),
        ("a=1,b=2\na=3,b=4\na=5,b=6\n", "text"),
    ] {
        let detect = |options| FormatHint::Content.detect(options, &mut content.as_bytes()).format;
        assert_eq!(detect(&on_screen).name(), format, "{content}");
        assert_eq!(detect(&piped), FormatId::TEXT, "{content}");
    }
}

#[test]
fn columns_line_up_in_a_file_and_a_stream_repeats_its_header() {
    let rows = "1,a,x\n".repeat(30_000);
    let source = format!("Stock\nn,v,z\n{rows}12345,wider,x\n{rows}1,a,a longer last value\n");
    let distinct = |text: String| {
        let mut lines: Vec<String> = text.lines().map(String::from).collect();
        lines.dedup();
        lines
    };
    let wide = ["    n  v      z", "    1  a      x", "12345  wider  x", "    1  a      x"];
    let last = ["    1  a      a longer last value"];
    assert_eq!(distinct(pretty("csv", &source)), [&["Stock"][..], &wide, &last].concat());
    let streamed = piped(&options("csv", Some(true), &[]), &source);
    assert_eq!(streamed.lines().count(), source.lines().count() + 1);
    assert_eq!(distinct(streamed), [&["Stock", "n  v  z", "1  a  x"][..], &wide, &last].concat());
}

#[test]
fn the_quick_measure_misses_no_wider_value() {
    let parts = [
        "a", "bb", "界", "é", ",", ",", "\n", "\r\n", "\"", "\"\"", "\t", " ", "\r", "\x1b",
        "\u{202e}",
    ];
    let skipped = std::cell::Cell::new(0);
    crate::document::properties::for_seeds(3000, |rng| {
        let parser = parser_for("csv", b"a,b\nx,y\n");
        let text: String = (0..rng.usize(..9)).map(|_| rng.choice(parts).unwrap()).collect();
        let start = Checkpoint { offset: 8, ..Checkpoint::FIRST };
        let chunk = Chunk::new(&start, None, text.as_bytes());
        let widths = [rng.usize(1..6), rng.usize(1..6)];
        if !Table::from_parser(&parser).unwrap().may_exceed(&chunk, &widths) {
            skipped.set(skipped.get() + 1);
            for (column, need) in parser.parse(&chunk).columns.needs.into_iter().enumerate() {
                assert!(need <= widths.get(column).copied().unwrap_or(0), "{text:?} {widths:?}");
            }
        }
    });
    assert!(skipped.get() > 500);
}
