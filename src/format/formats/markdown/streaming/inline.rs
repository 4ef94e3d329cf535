//! Closes the emphasis, code and links that an unfinished paragraph has opened.

use std::ops::Range;

use crate::format::model::streaming::Preview;

/// Closes a link whose address is not known yet.
const LINK_END: &str = "]()";

/// A mark that is open, and the text that closes it.
struct OpenMark<'a> {
    range: Range<usize>,
    closer: &'a str,
}

/// Completes `source`. `plain` has the ranges of its last block that were parsed as plain text, so
/// each mark in them has no partner yet. `masked` is what was parsed.
pub fn close_marks(source: &str, masked: &str, plain: &[Range<usize>]) -> Preview {
    let mut open: Vec<OpenMark> = Vec::new();
    let mut end = source.trim_end().len();
    let mut stable_len = source.len();
    let mut next = 0;
    for (at, plain_end) in plain.iter().flat_map(|range| range.clone().map(|at| (at, range.end))) {
        let sign = char::from(masked.as_bytes()[at]);
        if at < next || !"*_~`[]()$<\\".contains(sign) {
            continue;
        }
        let before = source[..at].chars().next_back().unwrap_or(' ');
        let is_run = "*_~`".contains(sign);
        next = if is_run {
            plain_end - masked[at..plain_end].trim_start_matches(sign).len()
        } else {
            at + 1
        };
        let after = source[next..].chars().next();
        let mark = OpenMark { range: at..next, closer: &masked[at..next] };
        let is_in_word = before.is_ascii_alphanumeric();
        match sign {
            '(' | '[' if before == '\\' => stable_len = stable_len.min(at - 1),
            _ if before == '\\' => {}
            '\\' if after.is_none() => end = at,
            '`' => {
                end = source[..end].trim_end_matches('`').len().max(next);
                open.push(mark);
                break;
            }
            '*' | '_' | '~' if after.is_none() => end = at,
            '*' | '_' | '~' if after.is_some_and(char::is_whitespace) => {}
            '_' if is_in_word => {}
            // In `2*3` and `~5`, a single sign is seldom a mark.
            '*' | '~' if mark.range.len() == 1 && (is_in_word || sign == '~') => {
                stable_len = stable_len.min(at)
            }
            '*' | '_' | '~' => open.push(mark),
            '[' if is_in_word || after == Some('^') => stable_len = stable_len.min(at),
            '[' => {
                let start = at - usize::from(before == '!');
                open.push(OpenMark { range: start..next, closer: LINK_END });
            }
            ']' => {
                let Some(depth) = open.iter().rposition(|mark| mark.closer == LINK_END) else {
                    continue;
                };
                stable_len = stable_len.min(open[depth].range.start);
                if is_unfinished_address(&source[next..]) {
                    open.truncate(depth + 1);
                    end = at;
                    break;
                }
                open.remove(depth);
            }
            '$' | '<' => stable_len = stable_len.min(at),
            _ => {}
        }
    }
    stable_len = stable_len.min(open.first().map_or(end, |mark| mark.range.start));
    if open.is_empty() && end == source.trim_end().len() {
        return Preview { text: source.into(), stable_len };
    }
    // A mark that has no text yet is left out.
    while let Some(mark) = open.pop_if(|mark| source[..end].trim_end().len() <= mark.range.end) {
        end = mark.range.start;
    }
    let mut text = source[..end].trim_end().to_owned();
    text.extend(open.iter().rev().map(|mark| mark.closer));
    Preview { text, stable_len }
}

/// Whether `text`, which follows a `]`, is or may become a link's `(address "title")`.
fn is_unfinished_address(text: &str) -> bool {
    let Some(address) = text.strip_prefix('(') else { return text.is_empty() };
    let title = address.split_once(' ').map_or("", |(_, title)| title);
    !address.contains('\n') && (title.is_empty() || title.starts_with(['"', '\'']))
}
