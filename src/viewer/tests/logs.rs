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

#[test]
fn merged_logs_are_searched_followed_and_traced_to_their_files() {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["api.jsonl", "db.jsonl"].map(|name| folder.path().join(name));
    let text = log(9000);
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let write = |count: usize| {
        for (index, path) in paths.iter().enumerate() {
            let own = lines[index..count].iter().step_by(2);
            let text: String = own.copied().collect();
            let len = path.metadata().map_or(0, |metadata| metadata.len() as usize);
            let mut file = std::fs::File::options().append(true).create(true).open(path).unwrap();
            std::io::Write::write_all(&mut file, &text.as_bytes()[len..]).unwrap();
        }
    };
    write(8000);
    let options = crate::app::Options::default();
    let origins =
        paths.clone().map(|path| options.origin_of_input(crate::source::Input::Path(path)));
    let mut reader = Reader::new(options.origin_of_logs(origins.into()), Refresh::default());
    reader.0.may_touch_files = true;
    let first =
        ["api | 2026-03-14 09:00:00.000 INFO  m0", "db  | 2026-03-14 09:00:01.000 INFO  m1"];
    assert_eq!(reader.resize(90, 9).text()[..2], first);
    assert_eq!(reader.keys(":at 10:00:01\n").top(), "db  | 2026-03-14 10:00:01.000 INFO  m3601");
    reader.until(|reader| reader.keys("=").status().contains("db.jsonl · line 1801 "));
    let Some(Request::Edit(words)) = reader.0.press(Key::Char('v')) else { panic!() };
    assert!(words.ends_with(&["+1801".into(), paths[1].clone().into()]), "{words:?}");
    assert!(reader.keys("x").top().starts_with("db  | {\"time\":\"2026-03-14 10:00:01\""));
    assert!(reader.keys("x/m7004$\n").top().starts_with("api | 2026-03-14 10:56:44"));
    assert!(reader.keys(":where level=error\ns").text()[1].ends_with("ERROR m1999"));
    assert_eq!(
        reader.resize(44, 9).text()[..2],
        ["db  | 2026-03-14 09:16:39.000 ERROR m999", "db  | 2026-03-14 09:33:19.000 ERROR",]
    );
    assert_eq!(reader.text()[2], "    | m1999");
    reader.resize(90, 9).keys("f");
    write(9000);
    reader.until(|reader| reader.text().iter().any(|row| row.ends_with("ERROR m8999")));
}

#[test]
fn brackets_and_the_outline_go_to_the_errors_that_are_shown() {
    let text = log(9000).replace("{\"time\":\"", "").replace("\",\"level\":\"", " ");
    let text = text.replace("\",\"msg\":\"", ": ").replace("\"}", "\n  detail");
    for mut reader in [open_log(9000), open_as("textlog".parse().unwrap(), &text)] {
        assert!(reader.resize(90, 9).keys("[").status().starts_with("!No error that way"));
        assert!(reader.keys("]").top().ends_with(" m999"));
        assert!(reader.keys("]]][").top().ends_with(" m2999"));
        assert!(reader.keys("o").status().ends_with("Error 3/9"));
        assert!(reader.text()[4].ends_with(" m4999"));
        assert!(reader.press(Key::Down).keys("\n").top().ends_with(" m3999"));
        assert!(reader.keys("&m[157]...$\ns]]").top().ends_with(" m5999"));
    }
    assert!(open_log(9).keys("o").status().starts_with("!No errors"));
}
