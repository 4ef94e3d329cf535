//! Data formats, and the text that they render to.

use super::*;

#[test]
fn content_tells_a_log_from_json_and_from_text() {
    let record = r#"{"level":30,"msg":"up"}"#;
    let parser = options("", Some(true), &[]).parser();
    for (name, content, format) in [
        ("", format!("{record}\n"), "jsonl"),
        ("", format!("\n> app@1 start\n> node app.js\n\n{record}\n"), "jsonl"),
        ("", format!("web-1  | {record}\n"), "jsonl"),
        ("", "{\"a\":1}\n{\"a\":2}\n".into(), "jsonl"),
        ("", r#"{"message":"Not Found"}"#.into(), "json"),
        ("", "[1,2,3]\n".into(), "json"),
        ("", format!("[\n{record},\n{record}\n]\n"), "json"),
        ("", "{\n  \"a\": 1\n}\n{\n  \"a\": 2\n}\n".into(), "json"),
        ("", "{\"a\":1,,\"cut".into(), "json"),
        ("", "[1] 4242 started\n".into(), "text"),
        ("", "[INFO] got {\"a\":1}\n".into(), "text"),
        ("", format!("{}{record}\n", "prose\n".repeat(50)), "text"),
        ("", format!("> start\n{record}\n{}", "    at crash\n".repeat(50)), "jsonl"),
        ("a.log.2.gz", format!("{record}\n"), "jsonl"),
        ("a.json", format!("{record}\n{record}\n"), "jsonl"),
        ("a.json", r#"{"timestamp":"2026-03-14T09:30:00Z","message":"Gone"}"#.into(), "json"),
        ("a.js.map", r#"{"version":3,"sources":["a.js"]}"#.into(), "json"),
        ("a.map", "Memory map\n".into(), "text"),
        ("a.cpuprofile", r#"{"nodes":[]}"#.into(), "json"),
        ("output", format!("{record}\n"), "jsonl"),
        ("a.JSON", "oops".into(), "json"),
        ("a.Rmd", String::new(), "qmd"),
        ("a.txt", format!("{record}\n"), "text"),
        ("a.tsv.gz", String::new(), "tsv"),
    ] {
        let hint =
            if name.is_empty() { FormatHint::Content } else { FormatHint::Name(name.into()) };
        let shown = hint.detect(&parser.options, &mut content.as_bytes()).format;
        assert_eq!(shown.info().names[0], format, "{name} {content}");
    }
}

#[test]
fn a_record_is_a_row_whoever_logged_it() {
    for (record, row) in [
        (
            r#"{"level":30,"msg":"up","res":{"statusCode":200,"h":{}}}"#,
            "INFO  up res.statusCode=200 res.h={}",
        ),
        (
            r#"{"level":"warning","message":"a\tb","timestamp":"2026-03-14 09:26:53"}"#,
            "2026-03-14 09:26:53.000 WARNING a\tb",
        ),
        (
            r#"{"time":"2026-03-14T09:26:53.58979","level":"INFO+2","msg":"x"}"#,
            "2026-03-14 09:26:53.589 INFO+2 x",
        ),
        (r#"{"log.level":"error","message":"m","ecs":{"version":"8"}}"#, "ERROR m ecs.version=8"),
        (r#"{"log":{"level":"debug","logger":"a"},"message":"m"}"#, "DEBUG m log.logger=a"),
        (
            r#"{"level":3,"name":"a b","tags":[1,{"x":"y"}],"e":""}"#,
            r#"level=3 name="a b" tags=[1,{"x":"y"}] e="""#,
        ),
        (r#"{"time":1773480413589,"n":1.10}"#, "time=1773480413589 n=1.10"),
        (r#"{"msg":"a","time":12,"msg":"b"}"#, "b msg=a time=12"),
        (r#"{"message":"a","msg":"b","n":1}"#, "a msg=b n=1"),
        (
            r#"{"message":"a","time":35,"timestamp":"2026-03-14 09:26:53"}"#,
            "2026-03-14 09:26:53.000 a time=35",
        ),
        (
            r#"web-1  | {"level":40,"msg":"caf\u00e9 \ud83d\ude00 \ud83d"}"#,
            r"web-1  | WARN  café 😀 \ud83d",
        ),
        (
            r#"{"msg":"one\ntwo","err":{"stack":"E: x\n  at y"},"n":1}"#,
            "one n=1\n    two\n    err.stack:\n        E: x\n          at y",
        ),
        (r#"{"level":30,"msg":"cut o"#, r#"{"level":30,"msg":"cut o"#),
    ] {
        assert_eq!(pretty("jsonl", record), format!("{row}\n"));
    }
}

#[test]
fn stack_traces_in_an_array_follow_on_rows() {
    let record =
        r#"{"msg":"m","all":[{"code":7,"stack":"E\n at x","p":[1]},2],"dirs":["C:\\new"]}"#;
    let rows = "m all.0.code=7 all.0.p=[1] all.1=2 dirs=[\"C:\\\\new\"]\n    all.0.stack:\n        E\n         at x\n";
    assert_eq!(pretty("jsonl", record), rows);
    assert_eq!(kept("jsonl", "all.0.code=7", record), format!("{record}\n"));
    let long = format!(r#"["a\nb"{}]"#, r#",{"b":1}"#.repeat(100));
    assert_eq!(pretty("jsonl", &format!(r#"{{"a":{long}}}"#)), format!("a={long}\n"));
}

#[test]
fn a_coloured_level_is_a_level() {
    let log = r#"{"level":"\u001b[32minfo\u001b[39m","message":"a"}
{"level":"\u001b[33mwarn\u001b[39m","message":"b"}"#;
    assert_eq!(rendered(&options("jsonl", Some(true), &["level>info"]), log).unwrap(), "WARN  b\n");
}

#[test]
fn hours_and_amounts_compare_as_people_type_them() {
    let table = "at;amount\n8:05;64,00\n10:00;64,5\n";
    assert_eq!(kept("csv", "at>9:30", table), "at;amount\n10:00;64,5\n");
    assert_eq!(kept("csv", "at<09:30", table), "at;amount\n8:05;64,00\n");
    assert_eq!(kept("csv", "amount=64,50", table), "at;amount\n10:00;64,5\n");
    assert_eq!(kept("csv", "amount='64,50'", table), "at;amount\n");
}

#[test]
fn a_number_that_reads_only_one_way_is_read_so() {
    for (table, condition, row) in [
        ("a;kg\nx;0.125\ny;2\n", "kg<1", "x;0.125"),
        ("a,kg\nx,\"0,500\"\ny,200\n", "kg>100", "y,200"),
        ("a;kg\n1,5;3.25\n2,5;1\n", "kg>3", "1,5;3.25"),
    ] {
        assert_eq!(kept("csv", condition, table).lines().skip(1).collect::<Vec<_>>(), [row]);
    }
}

#[test]
fn dates_compare_in_the_order_that_the_table_has() {
    for (sign, early, late, wanted) in [
        (',', "12/31/2025", "1/5/2026", "1/2/2026"),
        (',', "31/12/2025", "05/01/2026", "2026-01-05"),
        (',', "1/2/2026", "2/1/2026", "2026-02-01"),
        (';', "2/1/2026", "1/2/2026", "2026-02-01"),
        (',', "02.01.2026", "1.2.2026 09:30", "1.2.2026"),
        (',', "12/31/99", "1/2/26", "1/1/26"),
        (';', "31.12.25", "02.01.26 noon", "2026-01-02"),
        (';', "2.1.2026, 00:30:00", "2.1.2026,  11:00pm", "2026-01-02T12:00"),
        (',', "1/2/2026 12:59 UTC", "1/2/2026 13:00 UTC", "2026-01-02T13:00Z"),
        (',', "1/5/2026 12:10 AM", "1/5/2026 1:00:30 PM", "2026-01-05T12:00"),
    ] {
        let table = format!("n{sign}due\n1{sign}{early}\n2{sign}{late}\n");
        let expected = format!("n{sign}due\n2{sign}{late}\n");
        assert_eq!(kept("csv", &format!("due>={wanted}"), &table), expected);
    }
}

#[test]
fn one_column_keeps_its_commas() {
    assert_eq!(pretty("csv", "amount\n1,50\n2,75\n"), "amount\n  1,50\n  2,75\n");
    assert_eq!(kept("csv", "amount>2", "amount\n1,50\n2,75\n"), "amount\n2,75\n");
    assert_eq!(kept("csv", "price>3", "price\n$1,234.50\n2.75\n"), "price\n$1,234.50\n");
    assert_eq!(pretty("csv", "name\nLee, Ann\nRoy, Bo\n"), "name\nLee, Ann\nRoy, Bo\n");
    assert_eq!(pretty("csv", "Ages\nname, n\nAnn, 3\n"), "Ages\nname  n\nAnn   3\n");
}

#[test]
fn the_last_of_repeated_keys_counts() {
    let record = "{\"user\":\"anon\",\"message\":\"up\",\"user\":\"ann\",\"msg\":\"paid\"}\n";
    for (condition, expected) in [("user=ann", record), ("user!=ann", ""), ("msg~paid", record)] {
        assert_eq!(kept("jsonl", condition, record), expected, "{condition}");
    }
}

#[test]
fn blanks_may_follow_a_quoted_cell() {
    let source = "a,b\n\"x, y\"  , \"z\" \r\n\"p\" \"q\",r\n";
    assert_eq!(pretty("csv", source), "a        b\nx, y     z\n\"p\" \"q\"  r\n");
}

#[test]
fn titles_and_comments_stand_above_the_header_as_typed() {
    let comments = format!("# Made by us, today\n{}", "# more\n".repeat(30));
    for title in ["Stock, March\n", &comments] {
        let source = format!("{title}\na,b,c\nx,y,z\n");
        assert_eq!(pretty("csv", &source), format!("{title}a  b  c\nx  y  z\n"));
    }
    assert_eq!(kept("csv", "#=2", "# runs\n#,v\n1,a\n2,b\n"), "#,v\n2,b\n");
    assert_eq!(kept("csv", "v=b", "#,v\n1,a,x\n2,b,x\n"), "#,v\n2,b,x\n");
}

#[test]
fn values_stay_text() {
    let record = "{\"msg\":\"\\u001b[2J\x1b[31m@{shrug}@\",\"\\u202e\\n\":\"\\u009b\\u202e\\r\"}";
    assert_eq!(
        pretty("jsonl", record),
        "\\u001b[2J^[[31m@{shrug}@ \\u202e\\n=\\u009b<U+202E>\\r\n"
    );
    assert_eq!(pretty("json", "[\"\x1b[2J\"]"), "[\n  \"^[[2J\"\n]\n");
    assert_eq!(pretty("csv", "\x1b[1m,b\n\x07,**x**\n"), "^[[1m  b\n^G     **x**\n");
}

#[test]
fn past_the_limits_the_source_is_shown() {
    let long = format!("{{\"level\":30,\"msg\":\"{}\"}}\n", "x".repeat(400_000));
    let deep = format!("{}1{}\n", "{\"a\":".repeat(101), "}".repeat(101));
    assert!(pretty("jsonl", &format!("{long}{deep}{{\"a\":1}}")) == format!("{long}{deep}a=1\n"));
    let wide = format!("{}\n", ["x"; 2001].join(","));
    assert!(
        pretty("csv", &format!("a,b\n1,2\n{wide}{long}3,4"))
            == format!("a  b\n1  2\n{wide}{long}3  4\n")
    );
    let nested = pretty("json", &format!("{}1,2{}", "[".repeat(103), "]".repeat(103)));
    assert_eq!(nested.lines().nth(100).unwrap(), format!("{}[[[1,2]]]", " ".repeat(200)));
}

#[test]
fn conditions_compare_by_what_a_value_is() {
    let log = [
        r#"{"level":30,"time":"2026-03-14T09:00:00","msg":"Timeout","res":{"code":200},"id":12345678901234567890}"#,
        r#"{"level":"warning","timestamp":"2026-03-15T10:30:00","message":"slow","res":{"code":"1000"}}"#,
        r#"{"log.level":"FATAL","res.code":500,"id":12345678901234567891}"#,
        "level=error no record",
    ];
    for (condition, indexes) in [
        ("level>=warn", &[1, 2][..]),
        ("level=40", &[1]),
        ("level<WARNING", &[0]),
        ("level~inf", &[0]),
        ("level=audit", &[]),
        ("level='wran'", &[]),
        ("res.code>=500", &[1, 2]),
        ("res.code != 200", &[1, 2]),
        ("id=12345678901234567891", &[2]),
        ("msg~timeout|SLOW", &[]),
        ("msg~timeout|slow", &[0, 1]),
        ("msg!=slow", &[0, 2]),
        ("time=2026-03-14", &[0]),
        ("time>2026-03-14", &[1]),
        ("time<=2026-03-15T10:30", &[0, 1]),
        ("time>=10:00", &[1]),
    ] {
        let expected: String = indexes.iter().map(|&index| format!("{}\n", log[index])).collect();
        assert_eq!(kept("jsonl", condition, &log.join("\n")), expected, "{condition}");
    }
    let instants = "{\"ts\":1773480413.5}\n{\"time\":1773480414000}\n{\"time\":\"2026-03-14T10:26:55+0100\"}\n";
    assert_eq!(kept("jsonl", "time=2026-03-14T09:26:54Z", instants), "{\"time\":1773480414000}\n");
    assert_eq!(kept("jsonl", "time>=1773480414", instants).lines().count(), 2);

    let table = "Report;\nname;amount\n\"a\nb\";1.234,50 €\nc;99,9\nd;\n";
    assert_eq!(kept("csv", "amount>100", table), "name;amount\n\"a\nb\";1.234,50 €\n");
    assert_eq!(kept("csv", "Amount<99,95", table), "name;amount\nc;99,9\n");
    for condition in ["name~^b", "name~a$"] {
        assert_eq!(kept("csv", condition, table), kept("csv", "amount>100", table));
    }
    assert_eq!(kept("csv", "amount=", table), "name;amount\nd;\n");
}

#[test]
fn a_bad_condition_is_named() {
    for text in ["level", "=5", "a>", "a=>5", "a!~b", "a=1 && b=2", "a~x or b>2"] {
        assert!(
            text.parse::<Condition>().unwrap_err().starts_with(&format!("bad condition {text:?}"))
        );
    }
    for (format, condition, cause) in [
        ("csv", "amout>1", "amout\\\"; the columns are a, amount"),
        ("jsonl", "level>loud", "is not a level"),
        ("jsonl", "level=warn,error", "use level~warn|error"),
        ("jsonl", "level=wran", "is not a level"),
        ("json", "a=1", "a JSON object on each line"),
        ("jsonl", "time>noon", "is not a time"),
        ("markdown", "a=1", "no records for"),
    ] {
        let error = rendered(&options(format, None, &[condition]), "a,amount\n").unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn json_is_indented_with_its_tokens_as_written() {
    let source = r#"{"b":12345678901234567890,"a":[1.10,{},[],"\u00e9\/"],"b":{"c":null}}"#;
    let indented = "{\n  \"b\": 12345678901234567890,\n  \"a\": [\n    1.10,\n    {},\n    [],\n    \"\\u00e9\\/\"\n  ],\n  \"b\": {\n    \"c\": null\n  }\n}\n";
    assert_eq!(pretty("json", source), indented);
    let by_hand = "{\n\t\"a\": [1, 2], // why\n\n    \"b\" : {\"c\":3}\n}\n";
    assert_eq!(pretty("json", by_hand), by_hand);
    assert_eq!(pretty("json", "[NaN 1]oops, {no}\n"), "[\n  NaN 1\n]\noops, {no}\n");
}

#[test]
fn the_first_fault_in_json_has_its_place() {
    for (source, fault) in [
        ("{\"é\":[1,2", Some((0, 9, "it is cut off"))),
        ("{\"a\":\"b", Some((0, 7, "it is cut off"))),
        ("[1,]", Some((0, 3, "expected a value"))),
        ("[01]", Some((0, 1, "expected a value"))),
        ("{\n  a: 1\n}", Some((1, 2, "expected a key in double quotes"))),
        ("{\"a\" 1}", Some((0, 5, "expected :"))),
        ("[1}", Some((0, 2, "expected , or ]"))),
        ("[\"\\x\"]", Some((0, 2, "a bad escape"))),
        ("{\n /* a\n b */ \"a\": 1 // c\n}\n[-0.5e+3]", None),
    ] {
        let parsed = parser_for("json", source.as_bytes()).parse(&Chunk::new(
            &Checkpoint::FIRST,
            None,
            source.as_bytes(),
        ));
        let found = parsed.diagnostics.first().map(|p| (p.line, p.column, p.kind.clone()));
        assert_eq!(
            found,
            fault.map(|(line, column, cause)| (line, column, DiagnosticKind::Json(cause))),
            "{source}"
        );
    }
}

#[test]
fn files_as_people_save_them_give_the_same_table() {
    let table = "item   price  note\nrope     1,5  \"long\"\n              coil\nsail  200,25\n";
    for source in [
        "item,price,note\nrope,\"1,5\",\"\"\"long\"\"\ncoil\"\nsail,\"200,25\",\n",
        "item;price;note\r\nrope;1,5;\"\"\"long\"\"\r\ncoil\"\r\nsail;200,25\r\n",
        "sep=;\nitem;price;note\n\nrope;1,5;\"\"\"long\"\"\ncoil\"\n;;\nsail;200,25;;;",
        "item , price , note\n   \nrope, \"1,5\", \"\"\"long\"\"\ncoil\"\n sail ,\"200,25\"\n",
        "\nitem\tprice\tnote\nrope\t1,5\t\"\"\"long\"\"\ncoil\"\nsail\t200,25\t\n",
        "item|price|note\nrope|1,5| \"\"\"long\"\"\ncoil\"\nsail|200,25|\n",
    ] {
        assert_eq!(pretty("csv", source), table, "{source}");
    }
    for title in ["Stock, March\n\n", "Stock, March;;\n;;\n", "Stock, March\n"] {
        let source = format!("{title}a;b;c\n1,5;x;y\n");
        assert_eq!(pretty("csv", &source), "Stock, March\n  a  b  c\n1,5  x  y\n", "{source}");
    }
    assert_eq!(kept("csv", "id=1", "id,v\n1,2,3,4,5\n2,2,3,4,5\n"), "id,v\n1,2,3,4,5\n");
    assert_eq!(kept("csv", "name=Bob", "name\nSmith, J\nBob\nAl\n"), "name\nBob\n");
    let described = "from,me\nto,you\n\na,b,c\nx\ty,z,w\nv,v,v\n";
    assert_eq!(pretty("csv", described), "from,me\nto,you\na    b  c\nx y  z  w\nv    v  v\n");
    assert_eq!(pretty("csv", "a,b\n007,x,more\n1e3\n"), "  a  b\n007  x  more\n1e3\n");
    assert_eq!(
        pretty("csv", "a,b\n\"x,y\nz,\"w\"\n5\" n,v\n"),
        "a     b\n\"x    y\nz     w\n5\" n  v\n"
    );
}

#[test]
fn a_table_and_a_log_refuse_the_same_conditions() {
    let table =
        "time,level,due\n2026-03-14T09:30:00Z,info,3/14/2026\n2026-03-14T09:31:00Z,error,\n";
    let log = r#"{"time":"2026-03-14T09:30:00Z","level":"info"}"#;
    let error = |format, condition, source| {
        rendered(&options(format, None, &[condition]), source).unwrap_err()
    };
    for condition in ["level>=wran", "level=wran", "level=warn,error", "time>yesterday"] {
        assert_eq!(error("csv", condition, table), error("jsonl", condition, log));
    }
    assert!(error("csv", "due<soon", table).contains("is not a time"));
}

#[test]
fn every_level_key_compares_by_rank_in_a_table() {
    for key in ["level", "Severity", "levelname", "lvl", "log.level"] {
        let table = format!("{key},n\nINFO,1\nERROR,2\nWARNING,3\n");
        for operand in ["warn", "40"] {
            let expected = format!("{key},n\nERROR,2\nWARNING,3\n");
            assert_eq!(kept("csv", &format!("{key}>={operand}"), &table), expected);
        }
    }
}

#[test]
fn a_column_is_not_held_to_the_type_that_its_name_suggests() {
    for (name, low, high, condition) in [
        ("level", "A", "C", "level>=B"),
        ("level", "2", "2.5", "level>2"),
        ("level", "10", "20", "level>12.5"),
        ("severity", "low", "Critical", "severity=critical"),
        ("time", "early", "late", "time>f"),
        ("time", "9", "10", "time>9"),
        ("day", "2026-01-31", "2026-02-01", "day>=2026-02"),
    ] {
        let table = format!("{name},n\n{low},1\n{high},2\n");
        assert_eq!(kept("csv", condition, &table), format!("{name},n\n{high},2\n"), "{condition}");
    }
}

#[test]
fn a_time_is_read_alike_after_any_date() {
    for time in ["2026-01-02 13:00 UTC", "2026-01-02 1:00 PM GMT", "1/2/2026 2:00 pm +0100"] {
        let table = format!("at,n\n{time},1\n");
        assert_eq!(kept("csv", "at=2026-01-02T13:00Z", &table), table);
    }
}

#[test]
fn a_pattern_has_the_case_rule_of_a_search() {
    let log = "{\"msg\":\"disk FULL\"}\n";
    assert_eq!(kept("jsonl", "msg~DISK", log), "");
    assert_eq!(kept("jsonl", r"msg~\p{L}+ full", log), log);
    let ignoring = Options { ignore_case: true, ..options("jsonl", None, &["msg~DISK"]) };
    assert_eq!(rendered(&ignoring, log).unwrap(), log);
    let mut filtering = options("text", None, &[]);
    filtering.add_filter(r"\p{L}+ full").unwrap();
    assert_eq!(rendered(&filtering, "Disk FULL\nfine\n").unwrap(), "Disk FULL\n");
}
