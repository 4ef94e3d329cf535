//! Sorted tables, held to a plain stable sort.

use super::*;
use crate::app::{Options, render};
use crate::document::properties::for_seeds;

fn options(order: &str, conditions: &[&str]) -> Options {
    let conditions = conditions.iter().map(|text| text.parse().unwrap()).collect();
    Options {
        format: "csv".parse().ok(),
        sort: Some(order.into()),
        conditions,
        ..Options::default()
    }
}

fn printed(options: &Options, table: &str) -> Result<String, String> {
    let mut out = Vec::new();
    let origin = options.origin_of_text("t".into(), table);
    render(&origin, options, false, &mut out).map_err(|failure| format!("{failure:?}"))?;
    Ok(String::from_utf8(out).unwrap())
}

fn sorted(
    order: &str,
    table: &str,
    sizes: Sizes,
    progress: &SortProgress,
) -> Result<Arc<Source>, String> {
    let origin = options(order, &[]).origin_of_text("t".into(), table);
    sort_in_sizes(origin.read_whole()?, &origin.reading, Keep::All, progress, sizes)
}

fn text_of(source: &Source) -> String {
    String::from_utf8(source.excerpt(0, usize::MAX)).unwrap()
}

#[test]
fn values_are_ordered_as_conditions_compare_them() {
    for (name, ascending, after) in [
        ("n", &["-$5", "-0.5", "0", "2", "10", "1,580.00", "1e4"][..], &["n/a", ""][..]),
        ("id", &["9007199254740992", "9007199254740993", "12345678901234567891"], &[]),
        ("due", &["12/31/2025", "1/5/2026", "2026-01-05T09:30", "2/1/2026"], &["soon", ""]),
        ("at", &["8:05", "10:00", "1:00 PM"], &[]),
        ("level", &["debug", "INFO", "warning", "error"], &[]),
        ("level", &["1", "7", "10", "25", "30", "101"], &[]),
        ("took", &["900ms", "2s", "1m"], &[]),
        ("boat", &["Tern", "a name that is long", "a name that is long too", "ø"], &[""]),
    ] {
        let table = |values: Vec<&&str>| {
            let rows: String = values.iter().map(|value| format!("x,\"{value}\"\n")).collect();
            format!("k,{name}\n{rows}")
        };
        let shuffled =
            table(after.iter().rev().chain(&ascending[1..]).chain(&ascending[..1]).collect());
        let up = printed(&options(name, &[]), &shuffled).unwrap();
        assert_eq!(up, table(ascending.iter().chain(after).collect()));
        let down = printed(&options(&format!("{name} desc"), &[]), &shuffled).unwrap();
        assert_eq!(down, table(ascending.iter().rev().chain(after).collect()));
    }
}

#[test]
fn runs_of_any_size_give_a_stable_sort() {
    for_seeds(300, |rng| {
        let mut records = Vec::new();
        let mut table = String::from("Title\nrow,key,note\n");
        for row in 0..rng.usize(3..60) {
            let key = (rng.u8(..8) > 0).then(|| rng.i32(-4..12));
            let note = rng.choice(["x", "\"a,\nb\"", "\"\"\"\"", "界"]).unwrap();
            let record =
                format!("{row},{},{note}\n", key.map_or(String::new(), |key| key.to_string()));
            records.push((key, table.lines().count() as u64, record.clone()));
            table += &record;
            table += if rng.u8(..9) == 0 { "\n" } else { "" };
        }
        let is_descending = rng.bool();
        let sign = if is_descending { -1 } else { 1 };
        records.sort_by_key(|(key, ..)| key.map_or(i32::MAX, |key| sign * key));
        let sizes = Sizes {
            block_bytes: rng.usize(1..300),
            run_records: rng.usize(1..9),
            memory_bytes: rng.usize(..900),
        };
        let order = if is_descending { "key desc" } else { "key" };
        let table = if rng.bool() { table.trim_end() } else { &table };
        let source = sorted(order, table, sizes, &SortProgress::default()).unwrap();

        let mut expected = String::from("Title\nrow,key,note\n");
        for (_, line, record) in records {
            assert_eq!(source.input_line(expected.lines().count() as u64), line);
            expected += &record;
        }
        assert_eq!(text_of(&source), expected);
    });
}

#[test]
fn records_too_long_to_have_cells_come_last_and_whole() {
    let long = |letter: &str| format!("0,{}\n", letter.repeat(300_000));
    let rows = "5,y\n".repeat(20_000);
    let table = format!("n,v\n{rows}{}1,z\n{}", long("a"), long("b").trim_end());
    for block_bytes in [1000, 1 << 20] {
        let source = sorted("n", &table, Sizes { block_bytes, ..SIZES }, &SortProgress::default());
        assert!(text_of(&source.unwrap()) == format!("n,v\n1,z\n{rows}{}{}", long("a"), long("b")));
    }
}

#[test]
fn printing_gives_the_header_and_the_records_that_match() {
    let table = "sep=;\nDues\n\nboat;fee\nTern;\"1,5\"\nSkua;20\n\nAuk;3";
    assert_eq!(
        printed(&options("fee desc", &["fee<10"]), table).unwrap(),
        "sep=;\nboat;fee\nAuk;3\nTern;\"1,5\"\n"
    );
    let pretty = Options { pretty: Some(true), ..options("#1", &[]) };
    assert_eq!(
        printed(&pretty, table).unwrap(),
        "Dues\nboat  fee\nAuk     3\nSkua   20\nTern  1,5\n"
    );
    assert_eq!(printed(&options("a", &[]), "").unwrap(), "");
    assert_eq!(printed(&options("a", &[]), "a,b").unwrap(), "a,b\n");
}

#[test]
fn the_sorted_text_is_read_in_the_dialect_of_the_original() {
    // Only the original's first 64 KiB show that the day comes first.
    let table = format!("due,n\n31/12/2026,1\n{}", "01/02/2026,2\n".repeat(6000));
    let kept = printed(&options("due", &["due>=2026-02-01"]), &table).unwrap();
    assert_eq!(kept.lines().count(), 6002);
}

#[test]
fn an_order_names_a_column_and_a_direction() {
    let table = "Item,Item Desc,unit price\nb,x,1\na,z,3\nc,y,2\n";
    for (order, first) in [
        ("item", "a"),
        ("Item desc", "c"),
        ("Item Desc", "b"),
        ("Item Desc desc", "a"),
        ("unit price DESC", "a"),
        ("'unit price' asc", "b"),
    ] {
        let text = printed(&options(order, &[]), table).unwrap();
        assert_eq!(&text.lines().nth(1).unwrap()[..1], first, "{order}");
    }
    let error = |options: &Options| printed(options, table).unwrap_err();
    assert!(error(&options("price desc", &[])).contains("the columns are Item, Item Desc"));
    assert!(error(&options("Item down", &[])).contains("asc or desc"));
    let text = Options { format: "text".parse().ok(), ..options("Item", &[]) };
    assert!(error(&text).contains("--format csv"));
}

#[test]
fn a_cancelled_sort_stops_at_the_next_block() {
    let progress = SortProgress::default();
    progress.cancel();
    let table = format!("n,v\n{}", "1,x\n".repeat(10_000));
    let outcome = sorted("n", &table, Sizes { block_bytes: 100, ..SIZES }, &progress);
    assert!(outcome.is_err() && progress.percent() == Some(0));
}
