//! The built-in styles, and putting their codes around text.

use crate::text::{Attribute, Color, Layer, Style};

pub(super) const RESET: &str = "\x1b[0m";

/// What a helper was called for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Tag,
    Block,
}

/// A style that a helper applies.
#[derive(Clone, Copy, Debug)]
pub enum Paint {
    Builtin(Style),
    /// An entry of the 256-colour palette.
    Palette(Layer, u8),
}

impl Paint {
    pub fn builtin(name: &str) -> Option<Paint> {
        let color = |name| Color::NAMES.iter().position(|&n| n == name).map(|n| n as u8);
        let plain = Style::PLAIN;
        Some(Paint::Builtin(match name {
            "bold" => plain.with(Attribute::Bold),
            "italic" => plain.with(Attribute::Italic),
            "underline" => plain.with(Attribute::Underline),
            "inverse" => plain.with(Attribute::Reverse),
            "strikethrough" => plain.with(Attribute::Strike),
            "gray" => plain.fg(Color::GRAY),
            _ => match name.strip_prefix("bg.") {
                Some(name) => plain.bg(Color::basic(color(name)?)),
                None => plain.fg(Color::basic(color(name)?)),
            },
        }))
    }

    pub(super) fn open(self, out: &mut String) {
        match self {
            Paint::Builtin(style) => style.write_change(Style::PLAIN, out),
            Paint::Palette(layer, index) => {
                out.push_str("\x1b[");
                Color::indexed(index).write_sgr(layer, out);
                // typo-rgb writes at least two digits.
                if index < 10 {
                    out.insert(out.len() - 1, '0');
                }
                out.push('m');
            }
        }
    }

    pub fn apply(self, text: &str, scope: Scope) -> String {
        let mut out = String::with_capacity(text.len() + 16);
        self.open(&mut out);
        if scope == Scope::Tag {
            out.push_str(text);
            out.push_str(closing(text));
            return out;
        }
        // A style inside a block ends with a reset, which would end the block's style too.
        let resumed = format!("{RESET}{out}");
        out.push_str(&text.strip_suffix(RESET).unwrap_or(text).replace(RESET, &resumed));
        out.push_str(RESET);
        out
    }
}

/// What follows a styled tag's text: a reset, unless the text ends with a one-number code.
pub(super) fn closing(text: &str) -> &'static str {
    let ends_with_code = text.strip_suffix('m').is_some_and(|rest| {
        let before_digits = rest.trim_end_matches(|c: char| c.is_ascii_digit());
        before_digits.len() < rest.len() && before_digits.ends_with("\x1b[")
    });
    if ends_with_code { "" } else { RESET }
}

/// Removes each `ESC[`, numbers joined by `;`, `m`. Other sequences stay.
pub fn strip(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    let mut pieces = text.split('\x1b');
    out.extend(pieces.next());
    for piece in pieces {
        match after_code(piece) {
            Some(rest) => out.push_str(rest),
            None => out.extend(["\x1b", piece]),
        }
    }
    out
}

fn after_code(after_escape: &str) -> Option<&str> {
    let mut rest = after_escape.strip_prefix('[')?;
    loop {
        let after_digits = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        if after_digits.len() == rest.len() {
            return None;
        }
        match after_digits.strip_prefix(';') {
            Some(next) => rest = next,
            None => return after_digits.strip_prefix('m'),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_block_resumes_after_an_inner_reset() {
        let bold = Paint::builtin("bold").unwrap();
        let inside = "a \x1b[31mb\x1b[0m c";
        assert_eq!(bold.apply(inside, Scope::Block), "\x1b[1ma \x1b[31mb\x1b[0m\x1b[1m c\x1b[0m");
        assert_eq!(bold.apply(inside, Scope::Tag), "\x1b[1ma \x1b[31mb\x1b[0m c\x1b[0m");
        assert_eq!(bold.apply("\x1b[31mb\x1b[0m", Scope::Block), "\x1b[1m\x1b[31mb\x1b[0m");
    }

    #[test]
    fn recognises_codes_as_their_patterns_do() {
        let any_code = regex::Regex::new(r"\x1b\[([0-9]+;)*[0-9]+m").unwrap();
        let final_code = regex::Regex::new(r"\x1b\[[0-9]+m$").unwrap();
        let pieces = ["\x1b[", "\x1b", "[", "1", "38", ";", "m", "J", "é"];
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..50_000 {
            let text: String = (0..rng.usize(..10)).map(|_| pieces[rng.usize(..9)]).collect();
            assert_eq!(strip(&text), any_code.replace_all(&text, ""), "{text:?}");
            assert_eq!(closing(&text).is_empty(), final_code.is_match(&text), "{text:?}");
        }
    }
}
