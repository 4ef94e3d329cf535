//! The `patterns` option: ASCII arrows and rules are shown as the symbols that they imitate.

use std::borrow::Cow;

pub const SIGNS: [(&str, &str); 8] = [
    ("==>", "⇒"),
    ("<==", "⇐"),
    ("-->", "⟶"),
    ("<--", "⟵"),
    (":=", "≔"),
    ("=:", "≕"),
    ("~=", "≈"),
    ("!=", "≠"),
];
const MIN_RULE: usize = 10;
const MIN_RUN: usize = 8;

/// What a whole line becomes, if it is a rule.
pub fn rule(line: &str) -> Option<String> {
    let line = line.trim_end().as_bytes();
    let sign = match line.first()? {
        b'-' => "▔",
        b'_' => "▁",
        b'=' => "═",
        _ => return None,
    };
    (line.len() >= MIN_RULE && line.iter().all(|&b| b == line[0])).then(|| sign.repeat(line.len()))
}

/// Replaces the patterns in `text`. Escape sequences are left alone: a link's address may hold `!=`.
pub fn replace(text: &str) -> Cow<'_, str> {
    if memchr::memchr3(b'=', b'-', b'_', text.as_bytes()).is_none() {
        return text.into();
    }
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        let mut taken = first.len_utf8();
        if first == '\x1b' {
            taken = crate::text::sequence_len(rest.as_bytes()).unwrap_or(1);
            out.push_str(&rest[..taken]);
        } else if let Some((from, to)) = SIGNS.iter().find(|(from, _)| rest.starts_with(from)) {
            taken = from.len();
            out.push_str(to);
        } else if let Some((len, sign)) = run(rest) {
            taken = len;
            out.push_str(&sign.repeat(len));
        } else {
            out.push(first);
        }
        rest = &rest[taken..];
    }
    out.into()
}

fn run(text: &str) -> Option<(usize, &'static str)> {
    let (mark, sign) = [('-', "―"), ('_', "▁")].into_iter().find(|(c, _)| text.starts_with(*c))?;
    let after = text.trim_start_matches(mark);
    let arrow = if mark == '-' && after.starts_with('>') { 2 } else { 0 };
    let len = (text.len() - after.len()).saturating_sub(arrow);
    (len >= MIN_RUN).then_some((len, sign))
}
