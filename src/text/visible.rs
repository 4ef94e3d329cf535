//! Control characters turned into text that a terminal shows instead of obeying.

use std::borrow::Cow;
use std::fmt::Write;

/// Appends the name of a control character: `^[` for ESC, `<U+009B>` for the C1 range.
pub fn push_control_name(control: char, out: &mut String) {
    if control.is_ascii() {
        out.push('^');
        out.push(char::from(control as u8 ^ 0x40));
    } else {
        let _ = write!(out, "<U+{:04X}>", u32::from(control));
    }
}

/// Makes control characters visible, except line ends and tabs. It is for values put into a
/// document.
pub fn defuse(text: &str) -> Cow<'_, str> {
    if text.contains("\r\n") {
        let unix = text.replace("\r\n", "\n");
        return name_controls(&unix, &['\n', '\t']).into_owned().into();
    }
    name_controls(text, &['\n', '\t'])
}

/// Makes every control character visible. It is for file names and messages.
pub fn one_line(text: &str) -> Cow<'_, str> {
    name_controls(text, &[])
}

fn name_controls<'a>(text: &'a str, kept: &[char]) -> Cow<'a, str> {
    let is_named = |c: char| c.is_control() && !kept.contains(&c);
    if !text.contains(is_named) {
        return text.into();
    }
    let mut out = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if is_named(c) { push_control_name(c, &mut out) } else { out.push(c) }
    }
    out.into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_controls() {
        assert_eq!(defuse("a\x1b[1m\tb\r\nc\r\u{9b}\x7f"), "a^[[1m\tb\nc^M<U+009B>^?");
        assert_eq!(one_line("a\nb"), "a^Jb");
    }
}
