//! Times in every style, and text that only resembles one.

use chrono::Datelike;

use super::*;

fn utc(text: &str) -> i128 {
    let time = DateTime::parse_from_rfc3339(text).unwrap();
    time.timestamp_nanos_opt().unwrap().into()
}

#[test]
fn a_date_is_read_with_a_named_month_or_zone() {
    for text in [
        "2026-03-14T09:30:05Z",
        "2026-03-14 09:30:05 UTC",
        "2026-03-14 10:30:05 CET",
        "2026-03-14 10:30:05 +0100 CET",
        "2026/03/14 04:30:05-05",
        "2026-03-14T09:30:05:000Z",
        "2026-Mar-14 09:30:05 GMT",
        "14/Mar/2026:15:00:05 +0530",
        "Sat, 14 Mar 2026 09:30:05 GMT",
        "Sat Mar 14 09:30:05 UTC 2026",
        "Sat Mar 14 10:30:05 2026 +0100",
        "Sat Mar 14 2026 10:30:05 GMT+0100 (Central European Standard Time)",
        "March 14th, 2026 at 2:30:05\u{202f}AM PDT",
        "14-MAR-26 09.30.05 UTC",
    ] {
        let time = Time::parse(text).map(Time::in_nanoseconds);
        assert_eq!(time, Some(utc("2026-03-14T09:30:05Z")), "{text}");
    }
    for text in ["14 March 2026", "Mar 14, 2026", "Mar. 14 2026", "14-Mar-26", "14Mar2026"] {
        assert_eq!(Time::parse(text), Time::parse("2026-03-14"), "{text}");
    }
    for text in ["May", "May 5", "2026.3.14", "Marc 2026", "Marx 14 2026", "31 Feb 2026", "1 dec"] {
        assert_eq!(Time::parse(text), None, "{text}");
    }
}

#[test]
fn a_time_ends_where_the_text_goes_on() {
    for (style, time, rest) in [
        (TimeStyle::YearFirst, "2026-03-14 09:30:05", " amqp is up"),
        (TimeStyle::YearFirst, "2026-03-14 09:30:05", ", Info"),
        (TimeStyle::YearFirst, "2026-03-14 09:30:05,123", " - Zed"),
        (TimeStyle::YearFirst, "2026-03-14 09:30:05", " +12ms"),
        (TimeStyle::YearFirst, "2026-03-14 09:30:05", " TEST"),
        (TimeStyle::YearFirst, "2026/03/14 - 09:30:05", " | 200"),
        (TimeStyle::MonthName, "Mar  4 09:30:05", " 4127 up"),
        (TimeStyle::Compact, "260314 093005", " 148"),
        (TimeStyle::MonthAndDay, "0314 09:30:05.123456", "  1 a.go"),
        (TimeStyle::Epoch, "1773480605.123", " 5"),
        (TimeStyle::Clock, "9:30:05 PM", " up"),
    ] {
        let read = WrittenTime::read(format!("{time}{rest}").as_bytes(), style);
        assert_eq!(read.map(|(_, len)| len), Some(time.len()), "{time}{rest}");
    }
}

#[test]
fn a_date_with_no_year_is_in_the_last_twelve_months() {
    let now = chrono::Utc::now();
    for days in [2, 200, 360] {
        let then = now - chrono::Days::new(days);
        let text = format!("{:02}-{:02} 12:00:00Z", then.month(), then.day());
        let (time, _) = WrittenTime::read(text.as_bytes(), TimeStyle::MonthAndDay).unwrap();
        let seconds = time.resolve(&Calendar::default()).unwrap().seconds;
        assert_eq!(seconds / DAY_SECONDS, then.timestamp() / DAY_SECONDS, "{text}");
    }
}

#[test]
fn a_time_of_day_may_name_its_zone() {
    let wanted = TimeOfDay::parse("10:30 CET").unwrap();
    let time = Time::parse("2026-03-14T09:30:00Z").unwrap();
    assert_eq!(time.since_midnight(wanted.offset), wanted.start.into());
}
