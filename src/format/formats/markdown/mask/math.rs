//! Finds math, which is shown as typed: between dollar signs, or `\[ \]` and `\( \)`.

use std::ops::Range;

use super::{is_fence, is_in_address, is_prefix, line_at, may_end_html};

/// How far the end of a block is looked for once it has had a blank line.
const MAX_SPACED_BLOCK_BYTES: usize = 4 << 10;

/// Whether a line starts a block of math.
pub enum Block {
    Absent,
    /// This closing delimiter may still come in later input.
    Undecided(&'static str),
    /// Its lines without their indents, and its end. A blank line has an empty range.
    Present(Vec<Range<usize>>, usize),
}

/// Reads the block that the line at `start` may open.
pub fn block_at(source: &str, start: usize, follows_blank_line: bool) -> Block {
    let first = line_at(source, start);
    let content = first.trim_start_matches(|c| is_prefix(c) || "-*+.0123456789".contains(c));
    let indent = first.len() - content.len();
    let content = content.trim_ascii_end();
    let closer = match content.strip_prefix("$$") {
        Some(rest) if !rest.contains('$') => "$$",
        None if content == "\\[" => "\\]",
        _ => return Block::Absent,
    };
    if !first[..indent].chars().next_back().is_none_or(is_prefix) {
        return Block::Absent;
    }
    let mut lines = Vec::new();
    lines.push(start + indent..start + indent + content.len());
    let mut end = start + first.len();
    let mut has_blank_line = false;
    while end < source.len() {
        let line = line_at(source, end);
        let text = line.trim_start_matches(is_prefix).trim_ascii_end();
        has_blank_line |= text.is_empty();
        // A `$$` under text and above a blank line closes something rather than opens it.
        let is_closer =
            text.is_empty() && lines.len() == 1 && closer == "$$" && !follows_blank_line;
        let has_run_away = has_blank_line
            && (content != "$$" && content != "\\["
                || text.starts_with('#')
                || end - start > MAX_SPACED_BLOCK_BYTES);
        if is_closer
            || has_run_away
            || is_fence(text)
            || may_end_html(text)
            || text.ends_with("\\[")
        {
            return Block::Absent;
        }
        let own_indent = line.bytes().take(indent).take_while(|&b| is_prefix(b.into())).count();
        let range = end + own_indent..end + line.trim_ascii_end().len();
        lines.push(if text.is_empty() { end..end } else { range });
        end += line.len();
        if text.contains(closer) {
            return Block::Present(lines, end);
        }
    }
    Block::Undecided(closer)
}

/// Calls `cover` with the offset and the mask of each piece of math in `line`.
pub fn mask_inline(line: &str, mut cover: impl FnMut(usize, &str)) {
    // A bare bar still separates a table's cells.
    let is_mark = |c: char| c.is_ascii_punctuation() && c != '|';
    let mut mask = |range: Range<usize>| {
        cover(range.start, &line[range].replace("\\|", "xx").replace(is_mark, "x"))
    };
    between_dollars(line, &mut mask);
    between_brackets(line, &mut mask);
}

fn between_dollars(line: &str, found: &mut impl FnMut(Range<usize>)) {
    let mut from = 0;
    while let Some(open) = next_dollar(line, from) {
        let signs = if line[open..].starts_with("$$") { "$$" } else { "$" };
        let start = open + signs.len();
        let Some(end) = next_dollar(line, start) else { return };
        from = end;
        let Some(after) = line[end..].strip_prefix(signs) else { continue };
        if is_dollar_math(&line[..open], &line[start..end], after, signs == "$$") {
            found(start..end);
            from += signs.len();
        }
    }
}

fn next_dollar(line: &str, from: usize) -> Option<usize> {
    let dollars = memchr::memchr_iter(b'$', &line.as_bytes()[from..]);
    dollars.map(|at| from + at).find(|&at| !line[..at].ends_with('\\'))
}

/// Whether the text between two dollar signs is math, and not prices or shell variables. Math has
/// no space just inside its signs, and no letter just outside them.
fn is_dollar_math(before: &str, inside: &str, after: &str, is_display: bool) -> bool {
    let opens = !before.ends_with(|c: char| c.is_ascii_alphanumeric() || c == '$' || c == '`');
    let is_tight = !inside.is_empty() && inside.trim().len() == inside.len();
    opens
        && (is_tight || is_display)
        && !after.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '{' || c == '(')
        && may_be_masked(before, inside)
}

fn may_be_masked(before: &str, inside: &str) -> bool {
    !inside.contains('`')
        && !inside.contains("](")
        && !may_end_html(inside)
        && !is_in_address(before)
}

fn between_brackets(line: &str, found: &mut impl FnMut(Range<usize>)) {
    let mut open = None;
    let mut escaped = None;
    for at in memchr::memchr_iter(b'\\', line.as_bytes()) {
        if escaped == Some(at) {
            continue;
        }
        escaped = Some(at + 1);
        match (line.as_bytes().get(at + 1), open) {
            (Some(b'('), _) => open = Some((at, b')')),
            (Some(b'['), _) => open = Some((at, b']')),
            (Some(&bracket), Some((start, closer))) if bracket == closer => {
                open = None;
                let (before, inside) = (&line[..start], &line[start + 2..at]);
                if is_tex(before, inside, closer == b']') && may_be_masked(before, inside) {
                    found(start..at + 2);
                }
            }
            _ => {}
        }
    }
}

/// Whether the text between escaped brackets is math, and not an aside such as `\[optional\]`.
fn is_tex(before: &str, inside: &str, is_display: bool) -> bool {
    let has_command = inside.split('\\').skip(1).any(|rest| rest.starts_with(char::is_alphabetic));
    let text = inside.trim();
    let is_padded = inside.starts_with(' ') && inside.ends_with(' ') && !text.is_empty();
    if has_command || inside.contains('^') {
        return true;
    }
    if is_display {
        return is_padded && inside.contains('=');
    }
    let is_variable = text.len() == 1 && text.starts_with(char::is_alphabetic);
    // A program that escapes brackets escapes these signs too, or leaves words beside them.
    let is_formula = text.contains(['=', '+', '_', '(', '{'])
        && !text.contains('\\')
        && text.split(|c: char| !c.is_alphabetic()).all(|word| word.len() <= 3);
    is_padded || (is_variable || is_formula) && !before.ends_with(|c: char| c.is_ascii_alphabetic())
}
