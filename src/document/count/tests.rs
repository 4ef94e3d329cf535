//! Counts and warnings, each from a whole document and from a stream.

use std::collections::HashMap;
use std::sync::Arc;

use super::live::LiveCount;
use super::report::Choice;
use super::values::MAX_VALUES;
use super::{Counter, Detail};
use crate::document::properties::for_seeds;
use crate::document::{Case, Document, Filter, Printer, ReadOptions, StreamPrinter};
use crate::format::{Condition, FormatHint, Parser, RecordQuery};
use crate::layout::{Layout, Wrap};
use crate::source::Source;

/// What is asked of a document.
#[derive(Clone, Default)]
struct Request {
    format: &'static str,
    query: RecordQuery,
    patterns: Vec<String>,
    context: usize,
    is_pretty: bool,
}

fn count(format: &'static str, field: &str) -> Request {
    let query = RecordQuery { counted: Some(field.into()), ..RecordQuery::default() };
    Request { format, query, ..Request::default() }
}

fn keep(format: &'static str, condition: &str) -> Request {
    Request { format, ..Request::default() }.and(condition)
}

impl Request {
    fn and(mut self, condition: &str) -> Request {
        self.query.conditions.push(condition.parse().unwrap());
        self
    }

    fn pretty(self) -> Request {
        Request { is_pretty: true, ..self }
    }

    fn read_options(&self) -> ReadOptions {
        let format = self.format.parse().unwrap();
        let parser = Parser::new(format).with_options(|options| {
            options.query = self.query.clone().into();
            options.pretty = self.is_pretty.then_some(true);
        });
        ReadOptions { hint: FormatHint::Given(format), parser }
    }

    fn document(&self, text: &str) -> Document {
        Document::new(Arc::new(Source::from_text(text)), &self.read_options())
    }

    fn printer(&self) -> Printer {
        let mut printer = Printer::new(Layout { width: 60, wrap: Wrap::None }, false, false);
        let patterns = Filter::parse(&self.patterns, Case::Smart).unwrap();
        printer.filter =
            Filter::for_document(patterns, !self.query.conditions.is_empty(), self.context, None);
        printer.charts_counts = self.is_pretty;
        printer
    }

    /// The output and the warnings, which must be the same for a stream.
    #[track_caller]
    fn run(&self, text: &str) -> (String, Vec<String>) {
        let document = self.document(text);
        let mut whole = Vec::new();
        let warnings = self.printer().print(&document, &mut whole).unwrap();
        let request = self.clone();
        let mut stream = StreamPrinter::new(self.read_options(), move |_| request.printer());
        let mut streamed = Vec::new();
        for piece in text.as_bytes().chunks(50_000) {
            stream.push(piece, &mut streamed).unwrap();
            stream.flush(&mut streamed).unwrap();
        }
        assert_eq!(stream.finish(&mut streamed).unwrap().1, warnings);
        assert!(streamed == whole, "a stream prints something else");
        (String::from_utf8(whole).unwrap(), warnings)
    }

    #[track_caller]
    fn output(&self, text: &str) -> String {
        let (output, warnings) = self.run(text);
        assert_eq!(warnings, [""; 0]);
        output
    }

    #[track_caller]
    fn warning(&self, text: &str) -> String {
        self.run(text).1.join("\n")
    }
}

const LOG: &str = r#"starting
{"level":30,"time":"2026-03-14T09:30:05","msg":"user 7 logged in","user":"ann","took":"12ms"}
{"level":"info","time":"2026-03-14T09:31:00","msg":"user 12 logged in","user":"bo\tb\n\u001b[2J"}
{"level":50,"time":"2026-03-14T09:33:10","msg":"S3 gave 503 for 9b1deb4d-3b7d","user":"ann"}
{"level":50,"time":"2026-03-14T09:33:20","msg":"S3 gave 503 for 1b9d6bcd-bbfd\n  at get","res":{"statusCode":503}}
{"level":40,"time":"2026-03-14T10:02:00","msg":"user 7 logged in","user":""}
"#;

#[test]
fn values_are_counted_the_most_frequent_first_and_each_on_one_line() {
    assert_eq!(count("jsonl", "user").output(LOG), "2\tann\n1\t\n1\tbo^Ib^J\\u001b[2J\n");
    assert_eq!(count("jsonl", "level").output(LOG), "2\tERROR\n2\tINFO\n1\tWARN\n");
    assert_eq!(count("jsonl", "level").and("user=ann").output(LOG), "1\tERROR\n1\tINFO\n");
    assert_eq!(count("jsonl", "msg").output(LOG), "3\tuser * logged in\n2\tS3 gave 503 for *\n");
    let table = "Boats\n\nkind,day\n\"a\nb\",2026-01-02\nc,2026-01-02\nc,2026-05-01\n";
    assert_eq!(count("csv", "kind").output(table), "2\tc\n1\ta^Jb\n");
    assert_eq!(count("csv", "#2").output(table), "2\t2026-01-02\n1\t2026-05-01\n");
    assert_eq!(count("csv", "kind").output("kind,day\n"), "");
}

#[test]
fn a_pattern_counts_the_records_that_it_shows_a_line_of() {
    let with = |request, pattern: &str| Request { patterns: vec![pattern.into()], ..request };
    assert_eq!(with(count("jsonl", "level"), "ann").output(LOG), "1\tERROR\n1\tINFO\n");
    assert_eq!(
        with(count("jsonl", "level").and("level>30"), "!ann").output(LOG),
        "1\tERROR\n1\tWARN\n"
    );
    let table = "n,text\n1,\"x\nhere\"\n2,y\n3,here\n";
    assert_eq!(with(count("csv", "n"), "here").output(table), "1\t1\n1\t3\n");
}

#[test]
fn a_chart_has_bars_and_times() {
    assert_eq!(
        count("jsonl", "msg").pretty().output(LOG),
        "msg: 2 patterns in 5 records, on 2026-03-14
count  msg                                   first      last
    3  user * logged in   ██████████████  09:30:05  10:02:00
    2  S3 gave 503 for *  █████████▍      09:33:10  09:33:20
"
    );
}

#[test]
fn time_is_a_histogram_by_level_with_its_gaps() {
    let chart = count("jsonl", "time").and("time<10:00").pretty().output(LOG);
    let rows: Vec<_> =
        chart.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(rows[..2], ["time: 4 records, by 5 seconds", "count time errors warnings"]);
    assert_eq!(rows[2..4], ["1 2026-03-14 09:30:05 ░░░░░░░░░░░░ 0 0", "0 2026-03-14 09:30:10 0 0"]);
    assert_eq!(rows.last().unwrap(), "1 2026-03-14 09:33:20 ████████████ 1 0");
    assert_eq!(
        count("jsonl", "time").output(LOG),
        "2\t2026-03-14 09:33\n1\t2026-03-14 09:30\n1\t2026-03-14 09:31\n1\t2026-03-14 10:02\n"
    );
}

#[test]
fn numbers_have_a_summary_and_a_histogram() {
    let rows: String = (-10..90)
        .map(|n| format!("x;{}\n", format!("{:.1} €", n as f64 / 10.0).replace('.', ",")))
        .collect();
    let chart = count("csv", "fee").pretty().output(&format!("a;fee\n{rows}x;n/a\nx;\n"));
    let lines: Vec<_> = chart.lines().map(|line| line.trim_end_matches(['█', ' '])).collect();
    assert_eq!(
        lines[..2],
        ["fee: 102 values in 102 records", "least -1 · greatest 8.9 · mean 3.95 · sum 395"]
    );
    assert_eq!(lines[3..5], ["    5  -1 to <-0.5", "    5  -0.5 to <0"]);
    assert_eq!(lines[22..25], ["    5  8.5 to <9", "", "count  fee"]);
    let few = count("csv", "n").pretty().output("a,n\nx,14\nx,2\n");
    assert!(few.find("1  2 ").unwrap() < few.find("1  14").unwrap(), "{few}");
    let ids = count("csv", "n").pretty().output("a,n\nx,9007199254740993\nx,9007199254740993\n");
    assert!(ids.contains("sum 18014398509481986"), "{ids}");
}

#[test]
fn placeholders_do_not_count_against_a_column_of_numbers() {
    let chart = |rest| count("csv", "n").pretty().output(&format!("a,n\nx,1\nx,5\n{rest}"));
    let summary = "least 1 · greatest 5 · mean 3 · sum 6";
    assert!(chart("x,NA\nx,NA\nx,NaN\nx,#N/A\nx,-\n").contains(summary));
    assert!(!chart("x,Tern\n").contains("least"));
}

#[test]
fn a_sort_has_no_warning_for_a_title() {
    let query = RecordQuery { sort: Some("n".into()), ..RecordQuery::default() };
    let sort = Request { format: "csv", query, ..Request::default() };
    assert_eq!(sort.output("Harbour dues\nboat,n\nTern,1\nAuk,2\n"), "boat,n\nTern,1\nAuk,2\n");
}

#[test]
fn past_the_limit_only_a_histogram_is_left() {
    let table = |prefix: &str| {
        let rows = (0..=MAX_VALUES).map(|n| format!("{prefix}{n}\n"));
        ["n\n".to_owned()].into_iter().chain(rows).collect::<String>()
    };
    let print = |request: Request, text: &str| {
        let document = request.document(text);
        let mut out = Vec::new();
        let printed = request.printer().print(&document, &mut out);
        printed.map(|_| String::from_utf8(out).unwrap()).map_err(|error| format!("{error:?}"))
    };
    let chart = print(count("csv", "n").pretty(), &table("")).unwrap();
    assert!(chart.contains("least 0 · greatest 10000 · mean 5000 · sum 50005000"), "{chart}");
    assert!(chart.contains("1,000  9000 to <10000"), "{chart}");
    assert!(print(count("csv", "n"), &table("x")).unwrap_err().contains("10,000 different"));
}

#[test]
fn a_query_that_cannot_match_says_why() {
    let warning = |condition| keep("jsonl", condition).warning(LOG);
    assert_eq!(warning("lvel>=error"), r#"no record has a field "lvel"; did you mean level?"#);
    assert_eq!(
        warning("status!=200"),
        r#"no record has a field "status"; did you mean res.statusCode?"#
    );
    assert_eq!(
        warning("zebra=1"),
        r#"no record has a field "zebra"; the fields are level, msg, res.statusCode, time, took, user"#
    );
    assert_eq!(
        warning("took>5"),
        r#"no value of "took" can be compared with "5"; the first is "12ms""#
    );
    assert!(warning("res.statusCode>=5xx").contains("ordered as text"));
    assert_eq!(
        count("jsonl", "usr").warning(LOG),
        r#"no record has a field "usr"; did you mean user?"#
    );
    assert_eq!(keep("jsonl", "n=1").warning("plain text\n"), "no line could be read as a record");
    assert!(keep("csv", "b>1").warning("a,b\n1,x\n").starts_with(r#"no value of "b" can"#));
    assert_eq!(keep("csv", "b>1").warning("a,b\n1,\n"), r#"every value of "b" is empty"#);
}

#[test]
fn an_answer_of_none_has_no_warning() {
    for condition in ["user=zoe", "took>1s", "res.statusCode=200", "level>fatal", "msg~zebra"] {
        assert_eq!(keep("jsonl", condition).output(LOG), "", "{condition}");
    }
    let late = "{\"n\":1}\n".repeat(30_000) + "{\"rare\":1}\n";
    assert_eq!(keep("jsonl", "rare>1").output(&late), "");
    assert_eq!(keep("csv", "a>1").output("a,b\n"), "a,b\n");
}

/// A document with fields `n`, `kind` and `msg`: its header, and its records.
fn random_records(rng: &mut fastrand::Rng, format: &str) -> (&'static str, Vec<(u32, String)>) {
    let rarity = rng.choice([3, 50, 3000]).unwrap();
    let record = |_| {
        let kind = rng.u32(..rarity);
        let n = rng.i32(-500..500) as f64 / 10.0;
        let padding = "x".repeat(rng.usize(..200));
        let text = match format {
            "csv" => format!("{n},{kind},\"job {n}\n{padding}\"\n"),
            _ => format!("{{\"n\":{n},\"kind\":{kind},\"msg\":\"job {n}\\n{padding}\"}}\n"),
        };
        (kind, text)
    };
    (if format == "csv" { "n,kind,msg\n" } else { "" }, (0..1500).map(record).collect())
}

fn joined<'a>(header: &str, records: impl IntoIterator<Item = &'a (u32, String)>) -> String {
    records.into_iter().fold(header.to_owned(), |text, (_, record)| text + record)
}

#[test]
fn context_is_whole_records_across_chunks() {
    for_seeds(5, |rng| {
        let format = rng.choice(["jsonl", "csv"]).unwrap();
        let (header, records) = random_records(rng, format);
        let context = rng.choice([1, 2, 600]).unwrap();
        let is_near = |index: &usize| {
            let near = index.saturating_sub(context)..records.len().min(index + context + 1);
            records[near].iter().any(|(kind, _)| *kind == 1)
        };
        let expected =
            joined(header, (0..records.len()).filter(is_near).map(|index| &records[index]));
        let text = joined(header, &records);
        let request = Request { context, ..keep(format, "kind=1") };
        assert!(request.output(&text) == expected, "{format} ±{context}");
        if format == "jsonl" {
            assert!(
                request.pretty().output(&text)
                    == keep(format, "kind>=0").pretty().output(&expected)
            );
        }
    });
}

#[test]
fn a_count_that_grows_is_right_and_each_row_narrows_to_its_records() {
    for_seeds(4, |rng| {
        let format = rng.choice(["jsonl", "csv"]).unwrap();
        let (header, records) = random_records(rng, format);
        let text = joined(header, &records);
        let mut kinds = HashMap::new();
        for (kind, _) in &records {
            *kinds.entry(kind).or_insert(0) += 1;
        }
        let lines = count(format, "kind").output(&text);
        assert_eq!(lines.lines().count(), kinds.len());
        assert!(
            kinds.iter().all(|(kind, n)| lines.lines().any(|line| line == format!("{n}\t{kind}")))
        );

        let request = count(format, rng.choice(["n", "kind", "msg"]).unwrap());
        let (start, rest) = text.split_at(rng.usize(70_000..100_000));
        let document = Arc::new(request.document(start));
        let counter = Counter::new(&document.parser, None, Detail::Chart).unwrap();
        let mut live = LiveCount::new(document.clone(), counter, 60);
        for piece in ["", &rest[..100], &rest[100..]] {
            document.source.append(piece).unwrap();
            while !live.is_done() {
                live.resume();
                std::thread::yield_now();
            }
        }
        let report = live.totals().report.unwrap().unwrap();
        let chart = report.chart(60);
        let rows = chart.summary().into_iter().chain((0..).map_while(|index| chart.row(index)));
        let drawn: String = rows.map(|row| format!("{}\n", row.as_str())).collect();
        assert_eq!(drawn, request.clone().pretty().output(&text));

        for index in (0..3).map(|_| rng.usize(..report.row_count().min(30))) {
            let Some(Choice::Narrow(conditions)) = report.choice(index) else { continue };
            let row = chart.row(index).unwrap();
            let expected = row.as_str().split_whitespace().next().unwrap().replace(',', "");
            assert_eq!(
                matching(format, conditions, &text).to_string(),
                expected,
                "{}",
                row.as_str()
            );
        }
    });
}

fn matching(format: &'static str, conditions: Vec<Condition>, text: &str) -> usize {
    let query = RecordQuery { conditions, ..RecordQuery::default() };
    Request { format, query, ..Request::default() }.output(text).matches("job").count()
}
