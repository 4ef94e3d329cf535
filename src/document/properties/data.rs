//! Documents that really are JSON, JSON logs or tables, with awkward text in their values.

use fastrand::Rng;
use serde_json::{Value, json};

use super::compose;
use super::parts::PROSE;

const KEYS: &[&str] = &["id", "name", "a b", "界", "err", "items", ""];

fn any_text(rng: &mut Rng) -> String {
    let len = rng.usize(..4);
    compose(rng, &[PROSE, &["\"", ",", ";", "\\", "{", "]", "12", "-0.5"]], len)
}

fn any_value(rng: &mut Rng, depth: usize) -> Value {
    let len = rng.usize(..4);
    match rng.u8(..if depth == 0 { 4 } else { 7 }) {
        0 => json!(rng.i32(-999..99_999)),
        1 => rng.choice([json!(null), json!(true), json!(1.5e30)]).unwrap(),
        2 | 3 => json!(any_text(rng)),
        4 => (0..len).map(|_| any_value(rng, depth - 1)).collect(),
        _ => (0..len).map(|_| (*rng.choice(KEYS).unwrap(), any_value(rng, depth - 1))).collect(),
    }
}

/// One value, minified or indented.
pub fn json(rng: &mut Rng) -> String {
    let value = json!([any_value(rng, 3), any_value(rng, 2)]);
    if rng.bool() { format!("{value:#}\n") } else { value.to_string() }
}

/// Records, and now and then a line of plain text.
pub fn log(rng: &mut Rng) -> String {
    let mut log = String::new();
    for index in 0..rng.u64(1..6) {
        let level = rng.choice([json!(30), json!(50), json!("warn"), json!("DEBUG")]).unwrap();
        let time = 1_773_480_413_589 + index * 977;
        let data = any_value(rng, 2);
        log += &json!({ "level": level, "time": time, "msg": any_text(rng), "data": data })
            .to_string();
        log += rng.choice(["\n", "\n", "\r\n", "\nplain text\n"]).unwrap();
    }
    log
}

/// A header and rows, with cells quoted where they need it.
pub fn table(rng: &mut Rng, delimiter: &str) -> String {
    let columns = rng.usize(2..5);
    let line_end = rng.choice(["\n", "\r\n"]).unwrap();
    let mut table = KEYS[..columns].join(delimiter) + line_end;
    for row in 0..rng.usize(..6) {
        table += &row.to_string();
        for _ in 1..columns {
            let text = any_text(rng);
            table += delimiter;
            if text.contains(['"', ',', ';', '\t', '\r', '\n']) {
                table += &format!("\"{}\"", text.replace('"', "\"\""));
            } else {
                table += &text;
            }
        }
        table += line_end;
    }
    table
}
