//! Finding what happened in a log: by time, and from error to error.

use super::*;

/// A record a second from 09:00, of which every thousandth is an error.
fn log(count: usize) -> String {
    let record = |n: usize| {
        let time = format!("2026-03-14 {:02}:{:02}:{:02}", 9 + n / 3600, n / 60 % 60, n % 60);
        let level = if n % 1000 == 999 { "error" } else { "info" };
        format!("{{\"time\":\"{time}\",\"level\":\"{level}\",\"msg\":\"m{n}\"}}\n")
    };
    (0..count).map(record).collect()
}

fn open_log(count: usize) -> Reader {
    let mut reader = open_as("jsonl".parse().unwrap(), &log(count));
    reader.resize(90, 9);
    reader
}

#[test]
fn at_goes_to_a_time() {
    let mut reader = open_log(9000);
    assert_eq!(reader.keys(":at 9:30\n").top(), "2026-03-14 09:30:00.000 INFO  m1800");
    assert!(reader.keys(":at 2026-03-14 11:00:07\n").top().ends_with(" m7207"));
    assert!(reader.keys("x:at 10:00\n").top().ends_with("\"m3600\"}"));
    assert!(reader.keys("x:where level=error\n:at 09:20\n").top().ends_with(" m1999"));
    assert!(reader.keys(":where\n:at 08:00\n").top().ends_with(" m0"));
    assert!(reader.keys(":at 12:00\n").status().starts_with("!No record is that late"));
    assert!(reader.text().iter().any(|row| row.ends_with(" m8999")));
    assert!(reader.keys(":at\n").status().starts_with("!Expected a time"));
}
