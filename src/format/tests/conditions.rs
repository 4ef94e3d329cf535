//! What conditions match, in logs and tables alike.

use super::*;

/// Asserts that of `values`, as field `v` of a log and of a table, `condition` keeps `expected`.
#[track_caller]
fn assert_keeps(values: &[&str], condition: &str, expected: &[&str]) {
    let log = |values: &[&str]| -> String {
        values.iter().map(|value| format!("{{\"n\":1,\"v\":\"{value}\"}}\n")).collect()
    };
    let table = |values: &[&str]| -> String {
        let rows = values.iter().map(|value| format!("1,\"{value}\"\n"));
        ["n,v\n".to_owned()].into_iter().chain(rows).collect()
    };
    assert_eq!(kept("jsonl", condition, &log(values)), log(expected), "{condition}");
    assert_eq!(kept("csv", condition, &table(values)), table(expected), "{condition}");
}

#[test]
fn a_year_a_month_and_an_hour_stand_for_all_of_themselves() {
    let days = ["2025-12-31", "2026-01-01", "2026-01-31 09:59", "2026-02-01", "2027-01-01"];
    assert_keeps(&days, "v>=2026", &days[1..]);
    assert_keeps(&days, "v=2026", &days[1..4]);
    assert_keeps(&days, "v>2026", &days[4..]);
    assert_keeps(&days, "v=2026-01", &days[1..3]);
    assert_keeps(&days, "v<=2025-12", &days[..1]);
    assert_keeps(&days, "v=2026-01-31T09", &days[2..3]);
    assert_keeps(&["2025-12", "2026-01", "2026-02"], "v>=2026", &["2026-01", "2026-02"]);
    assert_keeps(&["2025-12", "2026-01"], "v>=2026-01-01", &["2026-01"]);
    assert_keeps(&["1999", "2026", "1773480600"], "v=2026", &["2026"]);
}

#[test]
fn durations_and_sizes_compare_by_amount() {
    let took = ["80ms", "900µs", "500 ms", "1.2s", "1m30s", "600"];
    assert_keeps(&took, "v>500ms", &["1.2s", "1m30s"]);
    assert_keeps(&took, "v=0.5s", &["500 ms"]);
    assert_keeps(&took, "v<1ms", &["900µs"]);
    assert_keeps(&["900 kB", "1MiB", "2 GB", "5s"], "v>1MB", &["1MiB", "2 GB"]);
}

#[test]
fn an_id_that_looks_like_a_number_equals_only_itself() {
    let long = ["1".repeat(45), "1".repeat(44) + "2"];
    let ids = ["4512e871", "9034e555", "0e123456", "00e12345", "0", &long[0], &long[1]];
    for id in ids {
        assert_keeps(&ids, &format!("v={id}"), &[id]);
    }
    assert_keeps(&ids[..2], "v!=4512e871", &["9034e555"]);
    assert_keeps(&["1000", "1e3", "1000.0", "7"], "v=1e3", &["1000", "1e3", "1000.0"]);
}

#[test]
fn a_field_may_be_named_by_its_path() {
    let first = r#"{"n":1,"items":[{"m":1},[0,"x"]],"a=b":{"c d":1},".e":1}"#;
    let second = r#"{"n":3,"items":[ {"s":"],\"","m":3} , [0,"y\/"]],"a=b":{"c d":3},".e":3}"#;
    let log = format!("{first}\n{second}\n");
    for condition in
        [".n>2", "items[0].m>2", ".items[1][1]=y/", "items.0.m=3", r#".["a=b"]["c d"]>2"#, ".e>2"]
    {
        assert_eq!(kept("jsonl", condition, &log), format!("{second}\n"), "{condition}");
    }
    assert_eq!(kept("jsonl", "items[2]>0", &log), "");
    assert_eq!(kept("csv", ".n>2", "n,m\n1,1\n3,3\n"), "n,m\n3,3\n");
}

#[test]
fn a_date_may_name_its_month_and_a_time_its_zone() {
    let days = ["14 Mar 2026", "April 2, 2026", "9 Feb 2027"];
    assert_keeps(&days, "v>2026-03-14", &days[1..]);
    assert_keeps(&days, "v<1 Apr 2026", &days[..1]);
    assert_keeps(&days, "v=2026-04", &days[1..2]);
    let times = ["2026-03-14 09:29:59 UTC", "2026-03-14T11:30:05+02:00"];
    assert_keeps(&times, "v>=2026-03-14 09:30 UTC", &times[1..]);
    assert_keeps(&times, "v=09:29 UTC", &times[..1]);
}
