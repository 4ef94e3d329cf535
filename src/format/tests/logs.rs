//! Logs of many producers: their records, times, levels and fields.

use super::*;
use crate::document::properties::for_seeds;
use crate::document::{Printer, ReadOptions, StreamPrinter};
use crate::layout::{Layout, Wrap};

fn detected(name: &str, content: &str) -> &'static str {
    let hint = if name.is_empty() { FormatHint::Content } else { FormatHint::Name(name.into()) };
    let options = options("", Some(true), &[]).parser().options;
    hint.detect(&options, &mut content.as_bytes()).format.name()
}

/// What a stream prints if it falls silent after each of its `pieces`.
fn streamed<'a>(condition: &str, pieces: impl IntoIterator<Item = &'a [u8]>) -> (String, String) {
    let options = options("", None, &[condition]);
    let reading = ReadOptions { hint: FormatHint::Content, parser: options.parser() };
    let layout = Layout { width: 80, wrap: Wrap::None };
    let mut printer = StreamPrinter::new(reading, move |_| Printer::new(layout, false, false));
    let mut out = Vec::new();
    for piece in pieces {
        printer.push(piece, &mut out).unwrap();
        printer.flush(&mut out).unwrap();
    }
    let before_the_end = String::from_utf8(out.clone()).unwrap();
    printer.finish(&mut out).unwrap();
    (before_the_end, String::from_utf8(out).unwrap())
}

/// What `condition` keeps of a file of no known name.
fn found(condition: &str, source: &str) -> String {
    kept("textlog", condition, source)
}

#[test]
fn a_layout_is_learned_from_any_common_way_to_write_a_record() {
    // `@` is the minute, and `#` the level.
    for (layout, info, error, day) in [
        ("2026-03-14 09:@:05,123 - api.error - # - text", "INFO", "ERROR", "2026-03-14"),
        ("2026/03/14 09:@:05 [#] 7#7: text", "notice", "crit", "2026-03-14"),
        ("[2026-03-14 09:@:05] production.#: text [] []", "INFO", "ERROR", "2026-03-14"),
        ("2026-03-14 09:@:05.1 [41] #:  text", "LOG", "FATAL", "2026-03-14"),
        ("[2026-03-14 09:@:05.123] [config] [#] text", "info", "error", "2026-03-14"),
        ("2026-03-14T09:@:05\t#\ta.go:1\ttext", "info", "error", "2026-03-14"),
        ("\x1b[2m2026-03-14T09:@:05\x1b[0m \x1b[32m#\x1b[0m text", "INF", "ERR", "2026-03-14"),
        ("#, [2026-03-14T09:@:05.123456 ]  -- : text", "I", "E", "2026-03-14"),
        ("# [2026-03-14 09:@:05,123] text", " INFO", "ERROR", "2026-03-14"),
        ("api-1  | 2026-03-14 09:@:05 # text", "INFO", "ERROR", "2026-03-14"),
        ("2026-03-14T09:@:05.1 stdout F # text", "INFO", "ERROR", "2026-03-14"),
        ("[Sat Mar 14 09:@:05.123 2026] [core:#] text", "notice", "error", "2026-03-14"),
        ("Mar 14, 2026 9:@:05 AM a.B run\n#: text", "INFO", "SEVERE", "2026-03-14"),
        ("14-Mar-2026 09:@:05.123 # [main] text", "FINE", "SEVERE", "2026-03-14"),
        ("::1 - - [14/Mar/2026:09:@:05] \"GET /text HTTP/1.1\" # 5", "200", "502", "2026-03-14"),
        ("17/06/09 09:@:05 # a.B: text", "INFO", "ERROR", "2017-06-09"),
        ("[Nest] 41  - 03/14/2026, 9:@:05 AM   # [App] text", "LOG", "ERROR", "2026-03-14"),
        ("14.03.2026 09:@:05 *#* text", "INFO", "ERROR", "2026-03-14"),
        ("260314 09@05 148 # a.B: text", "INFO", "ERROR", "2026-03-14"),
        ("ts=2026-03-14T09:@:05 lvl=# msg=\"a text\"", "info", "eror", "2026-03-14"),
        ("#: text {\"timestamp\":\"2026-03-14T09:@:05\"}", "info", "error", "2026-03-14"),
        ("<#>Mar 14 09:@:05 web app[41]: text", "14", "11", ""),
        ("Mar  4 09:@:05 web daemon.# app: text", "info", "err", ""),
        ("[2026-03-14 09:@:05,123: #/MainProcess] text", "INFO", "ERROR", "2026-03-14"),
        ("2026-03-14T09:@:05.1 stderr F #0314 09:@:05.1 1 a.go:9] text", "I", "E", "2026-03-14"),
        ("Mar 14 09:@:05 lb haproxy[1]: a b/c 0/0/-1/2/3 # 9 - \"GET /text\"", "200", "503", ""),
        ("#0314 09:@:05.123456   1 a.go:9] text", "I", "E", ""),
        ("03-14 09:@:05.123  1702  2395 # Tag: text", "D", "E", ""),
        ("09:@:05.123 [pool 1] # a.B - text", "INFO ", "ERROR", ""),
    ] {
        let record = |minute, level| layout.replace('@', minute).replacen('#', level, 1) + "\n";
        let failure = record("31", error) + "Traceback: an ERROR at 09:00:00\n  line 1\n";
        let log = [record("29", info), record("30", info), failure.clone(), record("32", info)];
        let log = log.concat();
        let failure = pretty("text", &failure);
        assert_eq!(detected("", &log), "textlog", "{layout}");
        assert_eq!(found("level>=error", &log), failure, "{layout}");
        assert_eq!(found("time=09:31", &log), failure, "{layout}");
        assert_eq!(found("msg~text", &log), pretty("text", &log), "{layout}");
        if !day.is_empty() {
            assert_eq!(found(&format!("time={day}T09:31"), &log), failure, "{layout}");
        }
    }
    let epoch = "1773480605.120 INFO up\n1773480665.120 ERROR down\n";
    assert_eq!(found("time=2026-03-14T09:31Z", epoch), "1773480665.120 ERROR down\n");
}

#[test]
fn a_level_may_follow_a_counter_or_a_thread_or_be_a_mark() {
    for (layout, info, warning) in [
        ("120 [main] # a.B - text", "INFO", "WARN"),
        ("[pool 1] # a.B - text", "INFO", "WARN"),
        ("9:30AM # text", "INF", "WRN"),
        ("1.773480605120456e+09\t#\ttext", "info", "warn"),
        ("41:M 14 Mar 2026 09:30:05.120 # text", "*", "#"),
    ] {
        let [info, warning] = [info, warning].map(|level| layout.replace('#', level) + "\n");
        let log = [&*info, &*warning, &*info].concat();
        assert_eq!(detected("", &log), "textlog", "{layout}");
        assert_eq!(found("level>=warn", &log), pretty("text", &warning), "{layout}");
    }
}

#[test]
fn the_lines_of_a_record_stay_with_it_though_each_has_a_time() {
    let python = ["INFO up", "ERROR down", "Traceback:", "  File x", "KeyError: 1"];
    let postgres = ["LOG:  up", "ERROR:  down", "DETAIL:  a", "HINT:  b", "STATEMENT:  c"];
    for (prefix, lines, most_calm) in [
        ("2026-03-14T09:30:05.1Z stderr F ", python, 500),
        ("2026-03-14T09:30:05.1Z ", python, 100),
        ("2026-03-14 09:30:05.120 UTC [41] ", postgres, 500),
    ] {
        let lines = lines.map(|line| format!("{prefix}{line}\n"));
        let failure = lines[1..].concat();
        for calm in [2, most_calm] {
            let log = lines[0].repeat(calm) + &failure + &lines[0];
            assert_eq!(found("level>=error", &log), failure, "{prefix} after {calm}");
        }
    }
}

#[test]
fn a_json_level_may_be_padded_nested_or_implied() {
    for (record, info, error) in [
        (r#"{"time":@,"level":#,"msg":"a"}"#, r#""INFO ""#, r#""ERROR ""#),
        (r#"{"data":{"time":@,"level":#,"msg":"a"}}"#, "30", "50"),
        (r#"{"date":@,"status":#,"message":"a"}"#, r#""info""#, r#""error""#),
        (r#"{"time":@,"request":"GET /","status":#}"#, "404", r#""503""#),
        (r#"{"TimeGenerated":@,"SeverityLevel":#,"Message":"a"}"#, "1", "3"),
        (r#"{"tm":@,"Level":4,"LevelDisplayName":#}"#, r#""Information""#, r#""Error""#),
    ] {
        let record = record.replace('@', r#""20260314T093005Z""#) + "\n";
        let log = record.replace('#', info) + &record.replace('#', error);
        let count = |condition| kept("jsonl", condition, &log).lines().count();
        assert_eq!((count("level=error"), count("level<error")), (1, 1), "{record}");
        assert_eq!(count("time=2026-03-14T09:30Z"), 2, "{record}");
    }
}

#[test]
fn a_word_of_the_message_is_no_level() {
    for log in [
        "Mar 14 09:30:05 web a: up\nMar 14 09:30:06 web a: ERROR x\nMar 14 09:30:07 web a: up\n",
        "2026-03-14T09:30:05Z stdout F up\n2026-03-14T09:30:06Z stderr F down\n",
        "2026-03-14 09:30:05 INFO an ERROR is fine\n2026-03-14 09:30:06 no ERROR\n2026-03-14 09:30:07 INFO x\n",
        "2026-03-14 09:30:05 job state=ERROR\n2026-03-14 09:30:06 job state=ERROR\n",
    ] {
        assert_eq!(detected("", log), "textlog", "{log}");
        assert_eq!(found("level>=error", log), "", "{log}");
    }
}

#[test]
fn other_text_is_no_log() {
    for text in [
        "We met on 2026-03-14 09:30:05 at the dock.\nIt rained.\nError is human.\n",
        "-rw-r--r-- 1 ann ann 12 Mar 14 09:30 a\n-rw-r--r-- 1 ann ann 12 Mar 14 09:31 b\n",
        "root 1 0 0 09:30 ? 00:00:01 init\nroot 2 0 0 09:30 ? 00:00:02 cron\n",
        "1\n00:00:01,000 --> 00:00:02,000\nHello\n\n2\n00:00:03,000 --> 00:00:04,000\nBye\n",
        "2026-03-14 09:30:05,a,1\n2026-03-14 09:30:06,b,2\n",
        "2026-03-14  Ann\n\n\t* a.c: Mend an error.\n\n2026-03-13  Bo\n",
        "A=1\nB=2\n",
        "log.info(1)\nerror(2)\nwarn(3)\n",
    ] {
        assert_ne!(detected("", text), "textlog", "{text}");
    }
}

#[test]
fn pairs_a_json_tail_and_a_request_are_fields() {
    let log = [
        "2026-03-14 09:30:05 INFO paid [id=a1, who=\"Ann \\\"B\\\"\"] url=/x?id=b2 took=12\n",
        "2026-03-14 09:30:06 WARN {slow} id=c3 {\"res\":{\"ms\":1840}}\n  more\n",
        "10.0.0.1 - ann [14/Mar/2026:09:30:07 +0000] \"POST /a?id=b2 HTTP/1.1\" 404 12 \"-\" \"curl/8\"\n",
    ];
    for (condition, index) in [
        ("id=a1", 0),
        ("who=Ann \"B\"", 0),
        ("took>9", 0),
        ("id=c3", 1),
        ("res.ms>1000", 1),
        ("msg~more", 1),
        ("client=10.0.0.1", 2),
        ("method=POST", 2),
        ("path=/a", 2),
        ("query=id=b2", 2),
        ("status>=400", 2),
        ("bytes=12", 2),
        ("agent~curl", 2),
    ] {
        assert_eq!(found(condition, &log.concat()), log[index], "{condition}");
    }
    assert_eq!(found("id=b2", &log.concat()), "");
    assert_eq!(found("level=warn", &log.concat()), log[1..].concat());
    let syslog = "Mar 14 09:30:05 web sshd[41]: hello\n";
    assert_eq!(found("program=sshd", syslog), syslog);
}

#[test]
fn a_stack_trace_stays_with_its_record_in_any_chunks() {
    for_seeds(6, |rng| {
        let is_docker = rng.get_seed() % 3 == 2;
        let wrap = |line: String| match is_docker {
            false => line + "\n",
            _ => format!("{{\"log\":\"{line}\\n\",\"time\":\"2026-03-14T09:30:05Z\"}}\n"),
        };
        let (mut log, mut errors) = (String::new(), String::new());
        for index in 0..400 {
            let level = if rng.bool() { "ERROR" } else { "INFO" };
            let mut record = wrap(format!("2026-03-14 09:30:05 {level} n={index}"));
            let is_huge = index > 300 && rng.u8(..40) == 0;
            for line in 0..if is_huge { 4000 } else { rng.usize(..20) } {
                record += &wrap(format!("    at line {line:<60}."));
            }
            log += &record;
            errors += if level == "ERROR" { &record } else { "" };
        }
        assert!(kept(if is_docker { "jsonl" } else { "textlog" }, "level>=error", &log) == errors);
        let pieces = log.as_bytes().chunks(rng.usize(2000..90_000));
        assert!(streamed("level>=error", pieces).1 == errors);
    });
}

#[test]
fn a_stream_prints_a_record_without_waiting_for_the_next() {
    let lines = [
        "banner\n",
        "2026-03-14 09:30:05 INFO up\n",
        "  a\n",
        "2026-03-14 09:30:06 ERROR x\n",
        "  b\n",
    ];
    for condition in ["level>=error", "msg~b$"] {
        assert_eq!(streamed(condition, lines.map(str::as_bytes)).0, lines[3..].concat());
    }
}

#[test]
fn roles_are_found_under_any_likely_key() {
    for record in [
        r#"{"Timestamp":"2026-03-14 09:30:05","Level":"Error","RenderedMessage":"down"}"#,
        r#"{"@t":"2026-03-14 09:30:05","@l":"Error","@mt":"down"}"#,
        r#"{"asctime":"2026-03-14 09:30:05,000","levelno":40,"event":"down"}"#,
        r#"{"t":{"$date":"2026-03-14 09:30:05"},"s":"E","msg":"down"}"#,
        r#"{"_ts":"14 Mar 2026 09:30:05","PRIORITY":"3","MESSAGE":"down"}"#,
        r#"{"record":{"time":{"repr":"2026-03-14 09:30:05"},"level":{"no":40,"name":"ERROR"},"message":"down"}}"#,
        r#"{"log":"{\"level\":50,\"msg\":\"down\"}\n","time":"2026-03-14 09:30:05"}"#,
        r#"{"log":"ERROR down\n","time":"2026-03-14 09:30:05"}"#,
    ] {
        assert_eq!(pretty("jsonl", record), "2026-03-14 09:30:05.000 ERROR down\n", "{record}");
        for condition in ["level=error", "time=2026-03-14T09:30", "msg=down"] {
            assert_eq!(kept("jsonl", condition, record), format!("{record}\n"), "{condition}");
        }
    }
    let data = r#"{"text":"hi","priority":1,"user":{"level":3,"message":"m"}}"#;
    assert_eq!(pretty("jsonl", data), "text=hi priority=1 user.level=3 user.message=m\n");
}

#[test]
fn a_name_wins_over_a_number_which_still_compares_as_written() {
    let log = [
        "{\"level\":100,\"level_name\":\"DEBUG\",\"message\":\"a\"}\n",
        "{\"level\":40,\"levelname\":\"ERROR\",\"message\":\"b\"}\n",
        "{\"level\":3,\"short_message\":\"c\"}\n",
    ];
    assert_eq!(kept("jsonl", "level>=error", &log.concat()), log[1..].concat());
    assert_eq!(kept("jsonl", "level>=100", &log.concat()), log[0]);
    assert_eq!(kept("jsonl", "level<=3", &log.concat()), log[2]);
}

#[test]
fn neither_rotation_nor_a_damaged_first_record_hides_a_log() {
    let json = "{\"level\":30,\"msg\":\"up\"}\n".repeat(3);
    let text = "2026-03-14 09:30:05 INFO up\n".repeat(3);
    let long = "x".repeat(300_000);
    for (name, content, format) in [
        ("app.jsonl.1", "{\"a\":1}\n".into(), "jsonl"),
        ("app.json-20260314.gz", json.clone(), "jsonl"),
        ("app.2.gz", json.clone(), "jsonl"),
        ("syslog.1", text.clone(), "textlog"),
        ("package.json.5", ".TH PACKAGE 5\n".into(), "code"),
        ("", format!("{{\"level\":30,\"ms\n{json}"), "jsonl"),
        ("a.json", format!("30,\"msg\":\"up\"}}\n{json}"), "jsonl"),
        ("a.json", format!("{{\"level\":30,\"msg\":\"{long}\"}}\n{json}"), "jsonl"),
        ("", format!("30:05 INFO up\n{text}"), "textlog"),
        ("", format!("2026-03-14 09:30:05 INFO {long}\n{text}"), "textlog"),
    ] {
        assert_eq!(detected(name, &content), format, "{name} {content:.40}");
    }
}

#[test]
fn only_a_screen_gets_the_colours_of_a_text_log() {
    let log = "2026-03-14 09:30:05 ERROR down\n  at 09:30:05 ERROR\n09:30:06\n";
    let colored = |is_on_screen| {
        let parser =
            parser_for("textlog", log.as_bytes()).with_options(|it| it.is_on_screen = is_on_screen);
        let mut parsed = parser.parse(&Chunk::new(&Checkpoint::FIRST, None, log.as_bytes()));
        parser.tint(&mut parsed);
        assert_eq!(parsed.text.as_str(), log);
        let runs = parsed.text.runs(0..log.len()).filter(|run| run.1 != crate::text::Style::PLAIN);
        runs.map(|(text, _)| text.to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(colored(true), ["2026-03-14 09:30:05", "ERROR"]);
    assert!(colored(false).is_empty());
}

#[test]
fn keys_that_the_user_names_come_first() {
    let keys = "time=when.0, level=kind,msg=what";
    for (format, log) in [
        ("jsonl", "{\"level\":30,\"kind\":\"E\",\"what\":\"x\",\"when\":{\"0\":1773480605}}\n"),
        ("textlog", "level=info kind=E what=x when.0=1773480605\n"),
    ] {
        let mut options =
            options(format, None, &["level=error", "msg=x", "time=2026-03-14T09:30Z"]);
        assert_eq!(rendered(&options, log).unwrap(), "");
        options.log_keys = keys.parse().unwrap();
        assert_eq!(rendered(&options, log).unwrap(), log);
    }
    for bad in ["", "time", "time=", "when=at", "time=a,,"] {
        assert!(bad.parse::<LogKeys>().unwrap_err().starts_with("expected time=KEY"), "{bad}");
    }
}
