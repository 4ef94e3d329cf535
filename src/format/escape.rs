//! Text made safe to put into a document: rendering it gives the text back.

use super::parser::FormatId;
use crate::text::stand_in;
use crate::text::visible::defuse;

/// Each character of `text`, and whether doky could take it for part of a mark.
fn doky_chars(text: &str) -> impl Iterator<Item = (char, bool)> {
    let in_pattern = |c: Option<char>| c.is_none_or(|c| "-_=<>:~!".contains(c));
    let mut chars = text.chars().peekable();
    let mut before = None;
    std::iter::from_fn(move || {
        let c = chars.next()?;
        let after = chars.peek().copied();
        // The document around the text could complete a mark that starts at either end.
        let at_edge = before.is_none() || after.is_none();
        let is_mark = match c {
            '`' | '|' | '\\' | '\n' => true,
            '@' => after.is_none_or(|c| c == '{'),
            '{' | '/' | ':' | ' ' | '\t' => at_edge,
            '-' | '_' | '=' => in_pattern(before) || in_pattern(after),
            _ => false,
        };
        before = Some(c);
        Some((c, is_mark))
    })
}

/// Escapes text with doky's own quotes, so the result is readable. Safe in prose and in table cells.
pub fn quote_for_doky(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for (c, is_mark) in doky_chars(&defuse(text)) {
        match c {
            '\n' => out.push_str("@{newline}@"),
            _ if is_mark => out.extend(['@', '{', '"', c, '"', '}', '@']),
            _ => stand_in::push_exactly(c, &mut out),
        }
    }
    out
}

/// The escape for a template's values. A template may put one anywhere, in code and in a doky
/// string too, so marks become stand-ins.
pub fn for_values(format: FormatId) -> fn(&str) -> String {
    format.value_escape()
}

/// Replaces doky's markup characters by stand-ins.
pub(super) fn hide_from_doky(text: &str) -> String {
    let hide = |(c, is_mark)| stand_in::hide(c, is_mark || matches!(c, '"' | '}'));
    doky_chars(&defuse(text)).map(hide).collect()
}

/// Replaces Markdown's markup characters by stand-ins.
pub(super) fn hide_from_markdown(text: &str) -> String {
    let text = defuse(text);
    let hide = |(at, c): (usize, char)| {
        let is_edge_space = c == ' ' && (at == 0 || at + 1 == text.len());
        stand_in::hide(c, is_edge_space || c.is_ascii_punctuation() || c.is_control())
    };
    text.char_indices().map(hide).collect()
}
