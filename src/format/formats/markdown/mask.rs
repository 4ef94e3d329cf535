//! Masking: syntax that pulldown-cmark does not know is overwritten with syntax that it does.
//!
//! A marked line becomes a heading, which is a block of its own wherever it stands; one that owns
//! the indented lines below it becomes a list item too. The marks within math become letters.
//! Every offset stays as it is, and text is always taken from the source. So this need not know
//! where code is: a line that was masked there is never seen as a heading, and shows as typed.

use std::borrow::Cow;
use std::ops::Range;

use super::Markdown;
use super::callout::{self, CalloutStart, CalloutSyntax};

/// How far back from a `$` the start of an address is looked for.
const MAX_ADDRESS_BYTES: usize = 256;

/// What a masked line really is.
#[derive(Debug, PartialEq)]
pub enum Mark<'a> {
    Callout(CalloutStart<'a>),
    CalloutEnd,
    /// A line of a `$$` block.
    Math {
        is_first: bool,
    },
    /// An MDX component's tag.
    Component,
    ComponentEnd,
}

/// A line that has been masked as a heading.
pub struct MarkedLine<'a> {
    /// The line without its indent, its quote marks and its trailing white space.
    pub range: Range<usize>,
    pub mark: Mark<'a>,
}

impl MarkedLine<'_> {
    /// Whether the line is also masked as a list item, so that it owns the indented lines below it.
    pub fn is_item(&self) -> bool {
        matches!(
            self.mark,
            Mark::Component | Mark::Callout(CalloutStart { syntax: CalloutSyntax::Indented, .. })
        )
    }
}

/// A source text, and the masked copy that pulldown-cmark parses.
pub struct Masked<'a> {
    source: &'a str,
    /// The masked copy, which has the same length as the source.
    pub text: Cow<'a, str>,
    /// The masked lines, in source order.
    lines: Vec<MarkedLine<'a>>,
}

impl<'a> Masked<'a> {
    pub fn new(source: &'a str, dialect: Markdown) -> Masked<'a> {
        let mut masked = Masked { source, text: source.into(), lines: Vec::new() };
        let (mut start, mut quotes_before) = (0, 0);
        while start < source.len() {
            let line = line_at(source, start);
            let content = line.trim_start_matches(is_prefix);
            let at = start + line.len() - content.len();
            let quotes = source[start..at].bytes().filter(|&byte| byte == b'>').count();
            let opens_quote = std::mem::replace(&mut quotes_before, quotes) < quotes;
            if let Some(end) = masked.math_block(start) {
                start = end;
                continue;
            }
            let content = content.trim_ascii_end();
            if let Some(mark) = mark_of(content, opens_quote, dialect) {
                masked.mark(at..at + content.len(), mark);
            } else if !is_fence(content) {
                masked.inline_math(at..at + content.len());
            }
            start += line.len();
        }
        masked
    }

    /// The marked line that `offset` lies in, or in the indent of.
    pub fn line_at(&self, offset: usize) -> Option<&MarkedLine<'a>> {
        let line = self.lines.get(self.lines.partition_point(|line| line.range.end <= offset))?;
        let mut before =
            self.source.as_bytes()[offset.min(line.range.start)..line.range.start].iter();
        before.all(|byte| matches!(byte, b' ' | b'\t')).then_some(line)
    }

    /// What the source has for `text`, which was parsed from `range`, if the mask has changed it.
    pub fn unmasked(&self, text: &str, range: Range<usize>) -> Option<&'a str> {
        let Cow::Owned(masked) = &self.text else { return None };
        let (masked, source) = (masked.get(range.clone())?, self.source.get(range)?);
        if masked == source {
            return None;
        }
        let exact = masked.find(text).and_then(|at| source.get(at..at + text.len()));
        Some(exact.unwrap_or(source.trim_matches('`')))
    }

    fn cover(&mut self, start: usize, mask: &str) {
        self.text.to_mut().replace_range(start..start + mask.len(), mask);
    }

    fn mark(&mut self, range: Range<usize>, mark: Mark<'a>) {
        let (len, filler) = match &mark {
            Mark::Callout(CalloutStart { title, .. }) if !title.is_empty() => (title.start, ' '),
            _ => (range.len(), 'x'),
        };
        let line = MarkedLine { range, mark };
        let start = match &line.mark {
            Mark::Component => "+ # ",
            _ if line.is_item() => "+   # ",
            _ if len == 2 && filler == 'x' => "##",
            _ => "# ",
        };
        let mask: String = start.chars().chain(std::iter::repeat(filler)).take(len).collect();
        self.cover(line.range.start, &mask);
        self.lines.push(line);
    }

    /// Marks the lines from a `$$` that starts the one at `start` to the next `$$`, and gives
    /// their end. They hold no blank line, so no chunk is cut among them.
    fn math_block(&mut self, start: usize) -> Option<usize> {
        let first = line_at(self.source, start);
        let content = first.trim_start_matches(|c| is_prefix(c) || "-*+.0123456789".contains(c));
        content.strip_prefix("$$").filter(|rest| !rest.contains('$'))?;
        let indent = first.len() - content.len();
        if !first[..indent].chars().next_back().is_none_or(is_prefix) {
            return None;
        }
        let mut ranges = Vec::new();
        ranges.push(start + indent..start + first.trim_ascii_end().len());
        let mut end = start + first.len();
        loop {
            let line = line_at(self.source, end);
            let content = line.trim_start_matches(is_prefix).trim_ascii_end();
            if content.is_empty() || is_fence(content) || may_end_html(content) {
                return None;
            }
            let own_indent = line.bytes().take(indent).take_while(|&b| is_prefix(b.into())).count();
            ranges.push(end + own_indent..end + line.trim_ascii_end().len());
            end += line.len();
            if content.contains("$$") {
                break;
            }
        }
        for (index, range) in ranges.into_iter().enumerate() {
            self.mark(range, Mark::Math { is_first: index == 0 });
        }
        Some(end)
    }

    fn inline_math(&mut self, range: Range<usize>) {
        let line = &self.source[range.clone()];
        let mut from = 0;
        while let Some(open) = next_dollar(line, from) {
            let signs = if line[open..].starts_with("$$") { "$$" } else { "$" };
            let start = open + signs.len();
            let Some(end) = next_dollar(line, start) else { return };
            from = end;
            let Some(after) = line[end..].strip_prefix(signs) else { continue };
            if is_math(&line[..open], &line[start..end], after, signs == "$$") {
                // A bare bar still separates a table's cells.
                let is_mark = |c: char| c.is_ascii_punctuation() && c != '|';
                let mask = line[start..end].replace("\\|", "xx").replace(is_mark, "x");
                self.cover(range.start + start, &mask);
                from += signs.len();
            }
        }
    }
}

fn line_at(source: &str, start: usize) -> &str {
    let rest = &source[start..];
    &rest[..memchr::memchr(b'\n', rest.as_bytes()).map_or(rest.len(), |at| at + 1)]
}

fn is_prefix(c: char) -> bool {
    matches!(c, ' ' | '\t' | '>')
}

fn is_fence(line: &str) -> bool {
    line.starts_with("```") || line.starts_with("~~~")
}

/// Whether `text` may close a comment or a `<pre>`, which masking it would leave open.
fn may_end_html(text: &str) -> bool {
    text.contains("-->") || text.contains("</")
}

fn mark_of(line: &str, opens_quote: bool, dialect: Markdown) -> Option<Mark<'_>> {
    let is_lone_tag = || {
        dialect == Markdown::Mdx
            && !line[1..].contains('<')
            && (line.ends_with('>') || !line.contains('>'))
    };
    match line.as_bytes() {
        [b'<', b'A'..=b'Z', _, ..] if is_lone_tag() => Some(Mark::Component),
        [b'<', b'/', b'A'..=b'Z', .., b'>'] if is_lone_tag() => Some(Mark::ComponentEnd),
        _ if callout::is_end(line) => Some(Mark::CalloutEnd),
        _ => {
            let start = callout::parse_start(line, opens_quote)?;
            if may_end_html(line) { None } else { Some(Mark::Callout(start)) }
        }
    }
}

fn next_dollar(line: &str, from: usize) -> Option<usize> {
    let dollars = memchr::memchr_iter(b'$', &line.as_bytes()[from..]);
    dollars.map(|at| from + at).find(|&at| !line[..at].ends_with('\\'))
}

/// Whether the text between two dollar signs is math, and not prices or shell variables. Math has
/// no space just inside its signs, and no letter just outside them.
fn is_math(before: &str, inside: &str, after: &str, is_display: bool) -> bool {
    let opens = !before.ends_with(|c: char| c.is_ascii_alphanumeric() || c == '$' || c == '`');
    let is_tight = !inside.is_empty() && inside.trim().len() == inside.len();
    opens
        && (is_tight || is_display)
        && !after.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '{' || c == '(')
        && !inside.contains('`')
        && !inside.contains("](")
        && !may_end_html(inside)
        && !is_in_address(before)
}

/// Whether `before` ends inside a URL. URLs come from the masked text, so they must stay unmasked.
fn is_in_address(before: &str) -> bool {
    let near = &before.as_bytes()[before.len().saturating_sub(MAX_ADDRESS_BYTES)..];
    let word = near.rsplit(|&byte| byte == b' ' || byte == b')').next().unwrap_or(near);
    word.windows(2).any(|pair| matches!(pair, b"](" | b"//" | b"=\"" | b"='"))
}
