//! Text made safe to put into a document: rendering it gives the text back.

use crate::text::visible::defuse;

/// Safe anywhere in doky but inside code, table cells included.
pub fn doky(text: &str) -> String {
    let text = defuse(text);
    let in_pattern = |c: Option<char>| c.is_none_or(|c| "-_=<>:~!".contains(c));
    let mut out = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    let mut before = None;
    while let Some(c) = chars.next() {
        let after = chars.peek().copied();
        // The document around the text could complete a mark that starts at either end.
        let at_edge = before.is_none() || after.is_none();
        let is_quoted = match c {
            '`' | '|' | '\\' => true,
            '@' => after.is_none_or(|c| c == '{'),
            '{' | '/' | ':' | ' ' | '\t' => at_edge,
            '-' | '_' | '=' => in_pattern(before) || in_pattern(after),
            _ => false,
        };
        match c {
            '\n' => out.push_str("@{newline}@"),
            _ if is_quoted => out.extend(['@', '{', '"', c, '"', '}', '@']),
            _ => out.push(c),
        }
        before = Some(c);
    }
    out
}

/// Safe anywhere in Markdown but inside code, table cells included.
pub fn markdown(text: &str) -> String {
    let text = defuse(text);
    let mut out = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        let at_edge = at == 0 || at + 1 == text.len();
        match c {
            '\n' => out.push_str("&#10;"),
            '\t' => out.push_str("&#9;"),
            ' ' if at_edge => out.push_str("&#32;"),
            _ if c.is_ascii_punctuation() => out.extend(['\\', c]),
            _ => out.push(c),
        }
    }
    out
}

/// Safe in plain text and source code, where only control characters act.
pub fn text(text: &str) -> String {
    defuse(text).into_owned()
}
