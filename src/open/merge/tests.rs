//! Merged logs held to a plain merge: as files, compressed, and as they grow and are rotated.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use chrono::Datelike;
use fastrand::Rng;

use super::*;
use crate::app::{self, Options};
use crate::document::MergeMap;
use crate::document::properties::for_seeds;
use crate::format::{Checkpoint, Chunk};
use crate::source::{Change, Input, Opened, SourceStatus, Store, StreamState};

const START: i64 = 1_773_480_000;

/// A record with the lines that follow it, or the lines before a log's first record.
#[derive(Clone)]
struct Entry {
    seconds: Option<i64>,
    text: String,
}

/// How far a generated log is from being in order.
#[derive(Clone, Copy, PartialEq)]
enum Disorder {
    None,
    /// Some records are a few seconds late, and a few have a time long past.
    Slight,
    Total,
}

/// A record as JSON, as an ISO text log or as an access log.
fn record(style: usize, seconds: i64, message: &str, zone_hours: i32) -> String {
    let zone = chrono::FixedOffset::east_opt(zone_hours * 3600).unwrap();
    let time = chrono::DateTime::from_timestamp(seconds, 0).unwrap().with_timezone(&zone);
    let (level, status) = if seconds % 7 == 0 { ("ERROR", 500) } else { ("INFO", 200) };
    let iso = time.to_rfc3339();
    match style {
        0 => format!("{{\"time\":\"{iso}\",\"level\":\"{level}\",\"msg\":\"{message}\"}}\n"),
        1 => format!("{iso} {level} {message}\n"),
        _ => {
            let (date, clock) = (time.date_naive(), time.time());
            let month = &chrono::Month::try_from(date.month() as u8).unwrap().name()[..3];
            let time =
                format!("{:02}/{month}/{}:{clock} {zone_hours:+03}00", date.day(), date.year());
            format!("::1 - - [{time}] \"GET / HTTP/1.1\" {status} 9 \"{message}\"\n")
        }
    }
}

/// Every line starts a word with `name` and its own number, so no two are alike.
fn any_log(rng: &mut Rng, name: &str, disorder: Disorder) -> Vec<Entry> {
    let mut entries = Vec::new();
    if rng.usize(..4) == 0 {
        entries.push(Entry { seconds: None, text: format!("banner of {name}\n") });
    }
    let mut clock = START + rng.choice([0, 0, 0, 300, 9000]).unwrap();
    let pace = rng.choice([1, 2, 10, 400]).unwrap();
    let zone_hours = rng.i32(-8..9);
    let style = rng.usize(..3);
    let most = rng.choice([1, 30, 1500, 1500]).unwrap();
    for number in 0..rng.usize(1..=most) {
        clock += i64::from(rng.usize(..pace) == 0);
        let seconds = match disorder {
            Disorder::Slight if number % 150 == 149 => START / 2,
            Disorder::Slight if number % 9 < 2 => clock - rng.i64(0..4),
            Disorder::Total => START + rng.i64(0..500),
            _ => clock,
        };
        let message = format!("{name}{number} {}", "é".repeat(rng.usize(..30)));
        let mut text = record(style, seconds, &message, zone_hours);
        let may_be_long = disorder != Disorder::Slight && number > 700;
        match rng.usize(..700) {
            0 if may_be_long => text += &format!("{name}{number}{}\n", " long".repeat(60_000)),
            1 if may_be_long => {
                text.extend((0..9000).map(|n| format!("  at {name}{number}.{n}\n")));
            }
            2..50 => text += &format!("  at {name}{number}\n"),
            _ => {}
        }
        entries.push(Entry { seconds: Some(seconds), text });
    }
    entries
}

/// The plain merge: each entry with the index of its log.
fn merge_plainly(logs: &[Vec<Entry>]) -> Vec<(usize, &Entry)> {
    let mut next = vec![0; logs.len()];
    let mut merged = Vec::new();
    loop {
        let heads = (0..logs.len()).filter_map(|log| Some((log, logs[log].get(next[log])?)));
        let Some(head) = heads.min_by_key(|(log, entry)| (entry.seconds, *log)) else { break };
        next[head.0] += 1;
        merged.push(head);
    }
    merged
}

fn text_of(entries: &[Entry]) -> String {
    entries.iter().map(|entry| entry.text.as_str()).collect()
}

fn gzip(text: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(text.as_bytes()).unwrap();
    encoder.finish().unwrap()
}

fn origin_of(paths: &[PathBuf], options: &Options) -> Origin {
    let origin = |path: &PathBuf| options.origin_of_input(Input::Path(path.clone()));
    Origin::from_logs(paths.iter().map(origin).collect(), options.parser(), false)
}

/// Generated logs called `a`, `b` and so on. Some are compressed, and some lack their last line feed.
struct Sample {
    logs: Vec<Vec<Entry>>,
    paths: Vec<PathBuf>,
    _folder: tempfile::TempDir,
}

const NAMES: [&str; 4] = ["a", "b", "c", "d"];

impl Sample {
    fn new(rng: &mut Rng, disorder: Disorder) -> Sample {
        let folder = tempfile::tempdir().unwrap();
        let mut logs = Vec::new();
        let mut paths = Vec::new();
        for name in &NAMES[..rng.usize(1..=NAMES.len())] {
            let entries = any_log(rng, name, disorder);
            let mut text = text_of(&entries);
            text.truncate(text.len() - usize::from(rng.usize(..4) == 0));
            let is_compressed = rng.usize(..5) == 0;
            let path =
                folder.path().join(format!("{name}.log{}", ["", ".gz"][is_compressed as usize]));
            fs::write(&path, if is_compressed { gzip(&text) } else { text.into() }).unwrap();
            logs.push(entries);
            paths.push(path);
        }
        Sample { logs, paths, _folder: folder }
    }

    fn source(&self) -> Arc<Source> {
        origin_of(&self.paths, &Options::default()).read_whole().unwrap()
    }
}

fn whole_text(source: &Source) -> String {
    String::from_utf8(source.excerpt(0, source.status().arrived as usize)).unwrap()
}

fn assert_same_lines(actual: &str, expected: &str) {
    let mut pairs = actual.lines().zip(expected.lines()).enumerate();
    if let Some((number, (actual, expected))) = pairs.find(|(_, (a, b))| a != b) {
        panic!("line {number} is {actual:.200}\nand not {expected:.200}");
    }
    assert_eq!(actual.len(), expected.len());
}

#[test]
fn any_offset_holds_what_a_plain_merge_puts_there() {
    for_seeds(24, |rng| {
        let disorder = rng.choice([Disorder::None, Disorder::Slight]).unwrap();
        let sample = Sample::new(rng, disorder);
        let expected: String =
            merge_plainly(&sample.logs).iter().map(|(_, entry)| entry.text.as_str()).collect();
        let source = sample.source();
        for _ in 0..8 {
            let start = rng.usize(..expected.len());
            let end = expected.len().min(start + rng.usize(..50_000));
            let bytes = source.excerpt(start as u64, end - start);
            assert!(bytes == expected.as_bytes()[start..end], "at {start}");
        }
        assert_same_lines(&whole_text(&source), &expected);
    });
}

#[test]
fn logs_in_no_order_keep_their_own_and_lose_nothing() {
    for_seeds(12, |rng| {
        let sample = Sample::new(rng, Disorder::Total);
        let merged = whole_text(&sample.source());
        let mut rest = merged.as_str();
        let mut logs: Vec<_> = sample.logs.iter().map(|log| log.iter().peekable()).collect();
        while !rest.is_empty() {
            let is_next = |entry: &&Entry| rest.starts_with(&entry.text);
            let entry = logs.iter_mut().find_map(|log| log.next_if(is_next));
            rest = &rest[entry.expect("each entry is whole, and the next of its log").text.len()..];
        }
        assert!(logs.iter_mut().all(|log| log.peek().is_none()));
    });
}

fn render(origin: &Origin, options: &Options) -> String {
    let mut out = Vec::new();
    app::render(origin, options, false, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn what_is_printed_is_each_log_s_own_rows_behind_its_label() {
    for_seeds(16, |rng| {
        let sample = Sample::new(rng, Disorder::None);
        let mut options = Options { pretty: rng.bool().then_some(true), ..Options::default() };
        match rng.usize(..4) {
            0 => options.conditions.push("level>=error".parse().unwrap()),
            1 => options.add_filter("[ab]7").unwrap(),
            _ => {}
        }
        // Each line is known by its log's name and its number.
        let word = regex::Regex::new(r"\b[a-d]\d+(\.\d+)?( long)?|banner of .").unwrap();
        let key = |line: &str| word.find(line).unwrap().as_str().to_owned();
        let mut rows = std::collections::HashMap::new();
        for (path, log) in sample.paths.iter().zip(&sample.logs) {
            let is_json = log.last().unwrap().text.starts_with('{');
            let format = if is_json { "jsonl" } else { "textlog" }.parse().ok();
            let options = Options { format, ..options.clone() };
            let alone = render(&options.origin_of_input(Input::Path(path.clone())), &options);
            let is_tail = |row: &str| row.starts_with("  at");
            rows.extend(alone.lines().map(|row| ((key(row), is_tail(row)), row.to_owned())));
        }
        let mut expected = String::new();
        for (log, entry) in merge_plainly(&sample.logs) {
            for line in entry.text.lines() {
                if let Some(row) = rows.get(&(key(line), line.starts_with("  at"))) {
                    expected += &format!("{} | {row}\n", NAMES[log]);
                }
            }
        }
        assert_same_lines(&render(&origin_of(&sample.paths, &options), &options), &expected);
    });
}

#[test]
fn an_offset_leads_to_its_file_and_line() {
    for_seeds(6, |rng| {
        let sample = Sample::new(rng, Disorder::None);
        let source = sample.source();
        let map = MergeMap::from_source(&source).unwrap();
        let mut offset = 0;
        let mut lines = vec![0; sample.logs.len()];
        for (log, entry) in merge_plainly(&sample.logs) {
            if rng.usize(..100) == 0 {
                let mut places = std::iter::repeat_with(|| map.place(offset).unwrap());
                let place = places.find(|place| place.line.is_some()).unwrap();
                assert_eq!(place.name.file.unwrap().0, sample.paths[log]);
                assert_eq!(place.line, Some(lines[log]));
            }
            offset += entry.text.len() as u64;
            lines[log] += entry.text.lines().count() as u64;
        }
    });
}

/// A gigabyte of log, a record a second, that is made up where it is read and counts those bytes.
struct Huge(Arc<AtomicU64>);

impl Huge {
    const RECORD_BYTES: u64 = 128;

    fn record(number: u64) -> String {
        format!("{{\"time\":{},\"msg\":\"{number:0>99}\"}}\n", START as u64 + number)
    }
}

impl Store for Huge {
    fn status(&self) -> SourceStatus {
        SourceStatus { arrived: 1 << 30, state: StreamState::Ended, revision: 1 }
    }

    fn read(&self, offset: u64, buffer: &mut [u8]) -> std::io::Result<()> {
        self.0.fetch_add(buffer.len() as u64, Ordering::Relaxed);
        let records = (offset / Huge::RECORD_BYTES..).flat_map(|n| Huge::record(n).into_bytes());
        let bytes = records.skip((offset % Huge::RECORD_BYTES) as usize);
        buffer.iter_mut().zip(bytes).for_each(|(slot, byte)| *slot = byte);
        Ok(())
    }
}

#[test]
fn the_start_the_middle_and_the_end_of_huge_logs_need_little_of_them() {
    let read = Arc::new(AtomicU64::new(0));
    let options = Options { format: "jsonl".parse().ok(), ..Options::default() };
    let huge = |_| {
        let source = Arc::new(Source::new(Huge(read.clone())));
        let open = Arc::new(move || Ok(Opened::InPlace(source.clone())));
        Origin { open, ..options.origin_of_input(Input::Stdin) }
    };
    let origin = Origin::from_logs((0..3).map(huge).collect(), options.parser(), false);
    let source = origin.read_whole().unwrap();
    for number in [0, 3_456_789, (1 << 30) / Huge::RECORD_BYTES - 1] {
        let bytes = source.excerpt(3 * number * Huge::RECORD_BYTES, 3 * 128);
        assert_eq!(String::from_utf8(bytes).unwrap(), Huge::record(number).repeat(3));
    }
    assert!(read.load(Ordering::Relaxed) < 8 << 20, "{read:?}");
}

/// Two files that a test changes, and their merge as a viewer would hold it.
struct Live {
    folder: tempfile::TempDir,
    origin: Origin,
    source: Arc<Source>,
}

fn records(seconds: &[i64]) -> String {
    seconds.iter().map(|n| format!("{{\"time\":{},\"msg\":\"m{n}\"}}\n", START + n)).collect()
}

impl Live {
    fn new(files: [(&str, &str); 2]) -> Live {
        let folder = tempfile::tempdir().unwrap();
        let paths = files.map(|(name, _)| folder.path().join(name));
        for (path, (_, text)) in paths.iter().zip(files) {
            fs::write(path, text).unwrap();
        }
        let origin = origin_of(&paths, &Options::default());
        Live { source: origin.read_whole().unwrap(), folder, origin }
    }

    fn append(&self, name: &str, text: &str) {
        let path = self.folder.path().join(name);
        let mut file = fs::File::options().append(true).create(true).open(path).unwrap();
        file.write_all(text.as_bytes()).unwrap();
    }

    fn rename(&self, from: &str, to: &str) {
        let folder: &Path = self.folder.path();
        fs::rename(folder.join(from), folder.join(to)).unwrap();
    }

    fn expect(&mut self, change: Change, seconds: &[i64]) {
        assert_eq!(self.source.catch_up(), change);
        if change == Change::Rewritten {
            self.source = self.origin.read_whole().unwrap();
        }
        self.source.wait_past(u64::MAX);
        assert_eq!(whole_text(&self.source), records(seconds));
    }
}

#[test]
fn growth_is_merged_and_added_at_the_end() {
    let mut live = Live::new([("a.log", &records(&[1, 4])), ("b.log", "")]);
    live.expect(Change::None, &[1, 4]);
    live.append("b.log", &records(&[3, 6]));
    live.append("a.log", &records(&[5, 7]));
    live.expect(Change::Grown, &[1, 4, 3, 5, 6, 7]);
    let next = records(&[9]);
    live.append("a.log", &next[..10]);
    live.append("b.log", &records(&[8]));
    live.expect(Change::Grown, &[1, 4, 3, 5, 6, 7, 8]);
    live.append("a.log", &next[10..]);
    live.expect(Change::Grown, &[1, 4, 3, 5, 6, 7, 8, 9]);
}

#[test]
fn a_last_line_that_goes_on_is_made_whole() {
    let text = records(&[1, 3, 5]);
    let (first, rest) = text.split_at(text.len() / 2);
    let mut live = Live::new([("a.log", first), ("b.log", &records(&[2]))]);
    live.append("a.log", &rest[..rest.len() - 5]);
    live.expect(Change::Rewritten, &[1, 2, 3]);
    live.append("a.log", &rest[rest.len() - 5..]);
    live.expect(Change::Grown, &[1, 2, 3, 5]);
}

#[cfg(unix)]
#[test]
fn rotation_loses_no_record_and_repeats_none() {
    let mut live = Live::new([("a.log", &records(&[1])), ("b.log", &records(&[2]))]);
    live.rename("a.log", "a.log.1");
    live.append("a.log.1", &records(&[3]));
    live.expect(Change::Grown, &[1, 2, 3]);
    live.append("a.log", "");
    live.expect(Change::None, &[1, 2, 3]);
    live.append("a.log.1", &records(&[4]));
    live.append("a.log", &records(&[5]));
    live.expect(Change::Grown, &[1, 2, 3, 4, 5]);
    // Truncation takes the text away.
    fs::write(live.folder.path().join("b.log"), records(&[60])).unwrap();
    live.expect(Change::Rewritten, &[1, 3, 4, 5, 60]);
    live.append("copy", &records(&[60, 70]));
    live.rename("copy", "b.log");
    live.expect(Change::Rewritten, &[1, 3, 4, 5, 60, 70]);

    let mut live = Live::new([("a.log", &records(&[2])), ("a.log.1", &records(&[1]))]);
    live.rename("a.log", "a.log.1");
    live.expect(Change::Rewritten, &[2]);
    live.append("a.log", &records(&[3]));
    live.expect(Change::Grown, &[2, 3]);
}

#[test]
fn a_stream_is_merged_as_far_as_its_order_is_sure() {
    for is_live in [false, true] {
        let options = Options::default();
        let (reader, mut writer) = std::io::pipe().unwrap();
        let stream = options.origin_of_input(Input::Stdin).with_reader("s".into(), reader, None);
        let format = "jsonl".parse().unwrap();
        let file = Origin::from_text("f".into(), &records(&[1, 3, 5]), format, options.parser());
        let origin = Origin::from_logs(vec![stream, file], options.parser(), is_live);
        let mut source = (origin.open)().unwrap().into_source();
        writer.write_all(records(&[2, 4]).as_bytes()).unwrap();
        let shown = records(if is_live { &[1, 2, 3, 4, 5] } else { &[1, 2, 3] });
        assert_eq!(source.wait_past(shown.len() as u64 - 1).arrived, shown.len() as u64);
        writer.write_all(records(&[4]).as_bytes()).unwrap();
        drop(writer);
        source.wait_past(u64::MAX);
        assert_eq!(source.catch_up() == Change::Rewritten, is_live);
        if is_live {
            source = origin.read_whole().unwrap();
        }
        assert_eq!(whole_text(&source), records(&[1, 2, 3, 4, 4, 5]));
    }
}

#[test]
fn a_log_with_no_times_comes_first_and_is_named() {
    let live = Live::new([("a.log", &records(&[1])), ("notes.md", "# Notes\n")]);
    assert_eq!(whole_text(&live.source), format!("# Notes\n{}", records(&[1])));
    let warning = MergeMap::warnings_for(&live.source, &Default::default()).concat();
    assert!(warning.contains("notes.md") && !warning.contains("a.log"), "{warning}");
}

#[test]
fn a_time_with_no_year_or_no_date_takes_them_from_the_other_logs() {
    let dated = "2019-03-14 09:00:02 INFO second\n2019-03-14 09:00:04 INFO fourth\n";
    for time in ["Mar 14 09:00:0", "09:00:0"] {
        let other = format!("{time}1 host app: first\n{time}3 host app: third\n");
        let merged = whole_text(&Live::new([("a.log", &other), ("b.log", dated)]).source);
        let words: Vec<_> = merged.lines().filter_map(|line| line.rsplit(' ').next()).collect();
        assert_eq!(words, ["first", "second", "third", "fourth"], "{time}");
    }
}

#[test]
fn the_label_is_a_field() {
    let live = Live::new([("a.log", &records(&[1])), ("b.log", "2026-03-20 09:00:00 INFO up\n")]);
    let paths = ["a.log", "b.log"].map(|name| live.folder.path().join(name));
    for (condition, shown) in [
        ("@file=b", "b | 2026-03-20 09:00:00 INFO up\n".into()),
        ("@file=a", format!("a | {}", records(&[1]))),
    ] {
        let options =
            Options { conditions: vec![condition.parse().unwrap()], ..Options::default() };
        assert_eq!(render(&origin_of(&paths, &options), &options), shown);
    }
}

#[test]
fn a_walk_in_any_order_finds_the_same_records() {
    for_seeds(8, |rng| {
        let source = Sample::new(rng, Disorder::Slight).source();
        let parser = Options::default().parser().for_merge(MergeMap::from_source(&source).unwrap());
        let text = whole_text(&source);
        let chunk = Chunk::new(&Checkpoint::FIRST, None, text.as_bytes());
        let [mut ordered, mut unordered] = [Vec::new(), Vec::new()];
        let add = |records: &mut Vec<_>, entry: &crate::format::Entry| {
            records.extend(entry.time().map(|time| (entry.range.clone(), time)));
            std::ops::ControlFlow::Continue(())
        };
        parser.walk_records(&chunk, &[], |entry| add(&mut ordered, entry));
        parser.walk_records_unordered(&chunk, &[], |entry| add(&mut unordered, entry));
        unordered.sort_by_key(|(range, _)| range.start);
        assert!(!ordered.is_empty() && ordered == unordered);
    });
}
