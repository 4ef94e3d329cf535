//! Masking: syntax that pulldown-cmark does not know is overwritten with syntax that it does.
//!
//! A marked line becomes a heading, which is a block of its own wherever it stands; one that owns
//! the indented lines below it becomes a list item too. The marks within math become letters.
//! Every offset stays as it is, and text is always taken from the source. So this need not know
//! where code is: a line that was masked there is never seen as a heading, and shows as typed.

mod cjk;
mod math;

use std::borrow::Cow;
use std::ops::Range;

use pulldown_cmark::{Event, Parser, Tag};

use super::callout::{self, CalloutStart, CalloutSyntax};
use super::html::component_name;
use super::{EXTENSIONS, Markdown};

/// How far back from a mark the start of an address is looked for.
const MAX_ADDRESS_BYTES: usize = 256;
/// The tags that chat models put around their reasoning.
const REASONING_TAGS: [(&str, &str); 2] = [("<think>", "</think>"), ("<thinking>", "</thinking>")];

/// What a masked line really is.
#[derive(Debug, PartialEq)]
pub enum Mark<'a> {
    Callout(CalloutStart<'a>),
    CalloutEnd,
    /// A `<think>` tag. Its closing tag is a `CalloutEnd`.
    Reasoning,
    /// A line of a block of math.
    Math {
        follows_gap: bool,
    },
    /// The colon that starts a definition. It is masked as a list item only.
    Definition,
    /// A component's tag.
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
            Mark::Component
                | Mark::Definition
                | Mark::Callout(CalloutStart { syntax: CalloutSyntax::Indented, .. })
        )
    }

    /// Whether the line starts or ends a `:::` callout.
    pub fn is_callout_fence(&self) -> bool {
        matches!(
            self.mark,
            Mark::CalloutEnd | Mark::Callout(CalloutStart { syntax: CalloutSyntax::Fenced, .. })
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
    /// The blocks of math and of reasoning, whose lines are masked only if they are read together.
    /// One that may yet be closed has no end.
    wholes: Vec<Range<usize>>,
    open_math: Option<(usize, &'static str)>,
}

impl<'a> Masked<'a> {
    pub fn new(source: &'a str, dialect: Markdown) -> Masked<'a> {
        let mut masked = Masked {
            source,
            text: source.into(),
            lines: Vec::new(),
            wholes: Vec::new(),
            open_math: None,
        };
        let mut reader = LineReader { dialect, ..LineReader::START };
        let mut start = 0;
        while start < source.len() {
            start = reader.read(&mut masked, start);
        }
        if let Some((start, _)) = reader.reasoning {
            masked.wholes.push(start..usize::MAX);
        }
        masked.wholes.sort_by_key(|whole| whole.start);
        masked.wholes.dedup_by(|inner, outer| inner.end <= outer.end);
        masked.end_html_blocks(&reader.fences_after_html);
        masked
    }

    /// Whether the text before `offset` and the text after it are masked alike when read apart.
    pub fn may_split_at(&self, offset: usize) -> bool {
        let before = &self.wholes[..self.wholes.partition_point(|whole| whole.start < offset)];
        // A mask may have line feeds that the source has not.
        let starts_line = offset == 0 || self.source.as_bytes()[offset - 1] == b'\n';
        starts_line && before.last().is_none_or(|whole| whole.end <= offset)
    }

    /// The start of the block of math that the source ends in, and the delimiter that it lacks.
    pub fn open_math(&self) -> Option<(usize, &'static str)> {
        self.open_math
    }

    /// Whether a definition's colon is at `offset`, or after the indent there.
    pub fn is_definition_at(&self, offset: usize) -> bool {
        self.line_at(offset).is_some_and(|line| line.mark == Mark::Definition)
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
            Mark::Definition => "+",
            // The title of a tab starts after `=== "`.
            _ if line.is_item() && len == 5 => "+  # ",
            _ if line.is_item() => "+   # ",
            _ if len == 2 && filler == 'x' => "##",
            _ => "# ",
        };
        let mask: String = start.chars().chain(std::iter::repeat(filler)).take(len).collect();
        self.cover(line.range.start, &mask);
        self.lines.push(line);
    }

    /// Marks a tag that may stand anywhere in its line, with a mask that makes a line of it.
    fn mark_tag(&mut self, range: Range<usize>, start: &str, mark: Mark<'a>) {
        self.cover(range.start, &format!("{start:x<0$}\n", range.len() - 1));
        self.lines.push(MarkedLine { range, mark });
    }

    fn mark_math(&mut self, lines: Vec<Range<usize>>) {
        let mut follows_gap = true;
        for range in lines {
            let is_blank = range.is_empty();
            if !is_blank {
                self.mark(range, Mark::Math { follows_gap });
            }
            follows_gap = is_blank;
        }
    }

    fn mask_inline(&mut self, range: Range<usize>) {
        let line = &self.source[range.clone()];
        math::mask_inline(line, |at, mask| self.cover(range.start + at, mask));
        cjk::mask_emphasis(line, |at, mask| self.cover(range.start + at, mask));
    }

    /// A block of HTML takes in every line up to a blank one. So where it has taken one of
    /// `fences`, which are lines of `:::`, the mask moves right to make room for a blank line.
    fn end_html_blocks(&mut self, fences: &[Range<usize>]) {
        if fences.is_empty() {
            return;
        }
        let ends_at_blank_line = |html: &str| {
            !["<!", "<?", "<pre", "<script", "<style"].iter().any(|start| html.starts_with(start))
        };
        let blocks: Vec<Range<usize>> = (Parser::new_ext(&self.text, EXTENSIONS)
            .into_offset_iter())
        .filter(|(event, _)| *event == Event::Start(Tag::HtmlBlock))
        .map(|(_, range)| range)
        .filter(|range| ends_at_blank_line(self.text[range.clone()].trim_start()))
        .collect();
        for fence in fences {
            let block = blocks.get(blocks.partition_point(|block| block.end <= fence.start));
            if block.is_none_or(|block| block.start > fence.start) {
                continue;
            }
            let line = &self.text[fence.clone()];
            let Some((prefix, heading)) = line.split_once('#') else { continue };
            let blank = prefix.trim_end();
            let filler = heading.bytes().take_while(|byte| matches!(byte, b' ' | b'x')).count();
            if filler > blank.len() {
                let mask = format!("{blank}\n{prefix}#{}", &heading[..filler - blank.len() - 1]);
                self.cover(fence.start, &mask);
            }
        }
    }
}

/// The state of the loop that masks a source line by line.
struct LineReader {
    dialect: Markdown,
    /// How many quotes the last line was in.
    quotes: usize,
    is_after_blank_line: bool,
    /// Whether a line since the last blank one has started with a tag.
    may_be_in_html: bool,
    fences_after_html: Vec<Range<usize>>,
    /// Where the open reasoning starts, and the tag that closes it.
    reasoning: Option<(usize, &'static str)>,
}

impl LineReader {
    const START: LineReader = LineReader {
        dialect: Markdown::GitHub,
        quotes: 0,
        is_after_blank_line: true,
        may_be_in_html: false,
        fences_after_html: Vec::new(),
        reasoning: None,
    };

    /// Masks the line or the block at `start`, and returns where it ends.
    fn read(&mut self, masked: &mut Masked, start: usize) -> usize {
        let line = line_at(masked.source, start);
        let is_blank = line.trim_start_matches(is_prefix).trim_ascii_end().is_empty();
        let follows_blank_line = std::mem::replace(&mut self.is_after_blank_line, is_blank);
        self.may_be_in_html &= !is_blank;
        if let Some((opened_at, tag)) = self.reasoning {
            let mut tags = line.match_indices(tag).map(|(at, _)| at);
            if let Some(at) = tags.find(|&at| !line[..at].ends_with('`')) {
                let end = start + at + tag.len();
                self.mask_line(masked, start..start + at);
                masked.mark_tag(start + at..end, "\n# ", Mark::CalloutEnd);
                masked.wholes.push(opened_at..end);
                self.reasoning = None;
                return end;
            }
        } else if follows_blank_line
            && let Some((open, close)) = REASONING_TAGS.iter().find(|tags| line.starts_with(tags.0))
        {
            masked.mark_tag(start..start + open.len(), "# ", Mark::Reasoning);
            self.reasoning = Some((start, close));
            return start + open.len();
        }
        match math::block_at(masked.source, start, follows_blank_line) {
            math::Block::Present(lines, end) => {
                masked.mark_math(lines);
                masked.wholes.push(start..end);
                return end;
            }
            math::Block::Undecided(closer) => {
                masked.wholes.push(start..usize::MAX);
                masked.open_math.get_or_insert((start, closer));
            }
            math::Block::Absent => {}
        }
        self.mask_line(masked, start..start + line.len());
        start + line.len()
    }

    fn mask_line(&mut self, masked: &mut Masked, range: Range<usize>) {
        let source = masked.source;
        let content = source[range.clone()].trim_start_matches(is_prefix);
        let at = range.end - content.len();
        let quotes = source[range.start..at].bytes().filter(|&byte| byte == b'>').count();
        let opens_quote = std::mem::replace(&mut self.quotes, quotes) < quotes;
        let content = content.trim_ascii_end();
        let end = at + content.len();
        if let Some(mark) = mark_of(content, opens_quote, self.dialect) {
            masked.mark(at..end, mark);
            if self.may_be_in_html && masked.lines.last().is_some_and(MarkedLine::is_callout_fence)
            {
                self.fences_after_html.push(range.start..end);
            }
        } else if !is_fence(content) {
            if is_definition(content) {
                masked.mark(at..at + 1, Mark::Definition);
                let text = content[1..].trim_ascii_start();
                if let Some(mark @ Mark::Callout(_)) = mark_of(text, false, self.dialect) {
                    return masked.mark(end - text.len()..end, mark);
                }
            }
            masked.mask_inline(at..end);
            self.may_be_in_html |= content.trim_start_matches(['-', '*', ' ']).starts_with('<');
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
        // Outside MDX, `<T>` and `<BR>` are no components, and a tag must end on its line.
        let is_component = match dialect {
            Markdown::Mdx => line.ends_with('>') || !line.contains('>'),
            _ => line.find('>') == Some(line.len() - 1) && component_name(line).is_some(),
        };
        is_component && !line[1..].contains('<')
    };
    match line.as_bytes() {
        [b'<', b'A'..=b'Z', _, ..] if is_lone_tag() => Some(Mark::Component),
        [b'<', b'/', b'A'..=b'Z', .., b'>'] if is_lone_tag() => Some(Mark::ComponentEnd),
        _ if callout::is_end(line) => Some(Mark::CalloutEnd),
        _ => {
            let start = callout::parse_start(line, opens_quote)?;
            // A title is not masked, so it may have tags and comments.
            let covered = if start.title.is_empty() { line } else { &line[..start.title.start] };
            if may_end_html(covered) { None } else { Some(Mark::Callout(start)) }
        }
    }
}

/// Whether `line` is like `: text`, and no row of dashes under a table's header.
fn is_definition(line: &str) -> bool {
    line.strip_prefix(':').is_some_and(|rest| {
        rest.starts_with([' ', '\t']) && rest.contains(|c| !" \t-:|".contains(c))
    })
}

/// Whether `before` ends inside a URL. URLs come from the masked text, so they must stay unmasked.
fn is_in_address(before: &str) -> bool {
    let near = &before.as_bytes()[before.len().saturating_sub(MAX_ADDRESS_BYTES)..];
    let word = near.rsplit(|&byte| byte == b' ' || byte == b')').next().unwrap_or(near);
    word.windows(2).any(|pair| matches!(pair, b"](" | b"//" | b"=\"" | b"='"))
}
