//! Callouts (admonitions): the lines that start and end one, as GitHub, Obsidian, Docusaurus,
//! Quarto and MkDocs write them. A tab is a callout whose type is not shown.

use std::ops::Range;

use crate::text::{Color, theme};

/// The type of a tab.
pub const TAB: &str = "tab";
/// The type of VitePress's callout whose code blocks are tabs.
pub const CODE_GROUP: &str = "code-group";

/// The syntax that a callout is written in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum CalloutSyntax {
    /// `:::tip Title` or `/// tip | Title`, up to a line of colons or slashes.
    Fenced,
    /// `> [!tip] Title`
    Quoted,
    /// `!!! tip "Title"` or `=== "Title"`, over indented lines.
    Indented,
}

/// The first line of a callout, parsed.
#[derive(Debug, PartialEq)]
pub struct CalloutStart<'a> {
    pub syntax: CalloutSyntax,
    /// The callout's type, such as `tip`. It is empty for a block that has only attributes, which
    /// are then its title.
    pub kind: &'a str,
    /// Where the title is in the line.
    pub title: Range<usize>,
}

/// Parses `line` as the start of a callout. `line` must be trimmed at both ends.
pub fn parse_start(line: &str, opens_quote: bool) -> Option<CalloutStart<'_>> {
    let (syntax, (kind, title)) = match line.as_bytes() {
        [b':', b':', b':', ..] => {
            (CalloutSyntax::Fenced, fenced(line.trim_start_matches(':').trim())?)
        }
        [b'/', b'/', b'/', ..] => (CalloutSyntax::Fenced, slashed(line.trim_start_matches('/'))?),
        [b'[', b'!', ..] if opens_quote => (CalloutSyntax::Quoted, quoted(&line[2..])?),
        [b'!', b'!', b'!', ..] | [b'?', b'?', b'?', ..] => {
            (CalloutSyntax::Indented, indented(&line[3..])?)
        }
        [b'=', b'=', b'=', ..] => (CalloutSyntax::Indented, (TAB, tab_title(&line[3..])?)),
        _ => return None,
    };
    let start = if title.is_empty() { 0 } else { title.as_ptr().addr() - line.as_ptr().addr() };
    Some(CalloutStart { syntax, kind, title: start..start + title.len() })
}

/// Whether `line` ends a fenced callout.
pub fn is_end(line: &str) -> bool {
    line.len() >= 3 && [':', '/'].iter().any(|&sign| line.trim_start_matches(sign).is_empty())
}

/// The colour of a callout type, if the type is a known one.
pub fn color(kind: &str) -> Option<Color> {
    Some(match &*kind.to_ascii_lowercase() {
        "note" | "info" | "todo" | "abstract" | "summary" | "seealso" => theme::BLUE,
        "tip" | "hint" | "success" | "check" | "done" => theme::GREEN,
        "important" | "example" | "question" | "help" | "faq" => theme::MAGENTA,
        "warning" | "attention" => theme::YELLOW,
        "caution" | "danger" | "error" | "failure" | "bug" => theme::RED,
        _ => return None,
    })
}

fn split_name(text: &str) -> Option<(&str, &str)> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || "-_".contains(c));
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        .then(|| text.split_at(text.len() - rest.len()))
}

fn after_space(text: &str) -> Option<&str> {
    (text.is_empty() || text.starts_with([' ', '\t'])).then(|| text.trim_start())
}

fn fenced(text: &str) -> Option<(&str, &str)> {
    if text.starts_with('{') && text.ends_with('}') {
        let Some((kind, _)) = text.split_once(".callout-").and_then(|(_, rest)| split_name(rest))
        else {
            return Some(("", text));
        };
        let title = text.split_once("title=\"").and_then(|(_, rest)| rest.split('"').next());
        return Some((kind, title.unwrap_or("")));
    }
    let (kind, rest) = split_name(text)?;
    let title = match rest.as_bytes() {
        [b'[', .., b']'] => &rest[1..rest.len() - 1],
        [b'[', .., b'}'] => rest[1..].rsplit_once("]{").map_or(rest, |(title, _attributes)| title),
        [b'[' | b'{', ..] => rest,
        _ => after_space(rest)?,
    };
    Some((kind.trim_start_matches("callout-"), title))
}

/// A comment such as `/// Adds one` starts alike, so a block needs a bar or a known type.
fn slashed(text: &str) -> Option<(&str, &str)> {
    let (kind, rest) = split_name(text.strip_prefix(' ')?)?;
    match rest.trim_start().strip_prefix('|') {
        Some(title) => Some((kind, title.trim_start())),
        None => (rest.is_empty() && (color(kind).is_some() || kind == "caption"))
            .then_some((kind, rest)),
    }
}

fn quoted(text: &str) -> Option<(&str, &str)> {
    let (kind, rest) = split_name(text)?;
    let rest = rest.strip_prefix(']')?;
    Some((kind, after_space(rest.strip_prefix(['+', '-']).unwrap_or(rest))?))
}

fn tab_title(text: &str) -> Option<&str> {
    let quoted = text.trim_start_matches(['+', '!']).strip_prefix(' ')?.trim_start();
    quoted.strip_prefix('"')?.strip_suffix('"').filter(|title| !title.is_empty())
}

fn indented(text: &str) -> Option<(&str, &str)> {
    let text = text.strip_prefix('+').unwrap_or(text);
    let (kind, rest) = split_name(text.trim_start_matches([' ', '\t']))?;
    let is_kind = if text.starts_with(kind) { color(kind).is_some() } else { kind.len() > 1 };
    if !is_kind {
        return None;
    }
    let rest = after_space(rest)?;
    match rest.strip_suffix('"').and_then(|rest| rest.split_once('"')) {
        Some((_, title)) => Some((kind, title)),
        // Unquoted text after an unknown type may be prose that starts with "!!!".
        None => (rest.is_empty() || color(kind).is_some()).then_some((kind, rest)),
    }
}
