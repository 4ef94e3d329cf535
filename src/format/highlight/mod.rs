//! Syntax highlighting. It restyles finished text and changes no row, so it can run after layout.

pub mod language;

use std::ops::Range;
use std::sync::LazyLock;

use syntect::easy::ScopeRangeIterator;
use syntect::parsing::{ParseState, Scope, ScopeStack};

use super::Language;
use crate::text::{Attribute, Color, Style, StyleSpan, theme};
use language::GRAMMARS;

/// Past this much of a printed document, code is plain.
pub const MAX_PRINTED_BYTES: usize = 1 << 20;
/// The longest text that a grammar is given at once. A longer line can take seconds.
const MAX_LINE_BYTES: usize = 4 << 10;
/// The length of the pieces that a long line is split into, at which grammars are fastest.
const PIECE_BYTES: usize = 512;

const fn color(color: Color) -> Style {
    Style::PLAIN.fg(color)
}

/// The style of each scope. The first match wins.
const THEME: [(&str, Style); 27] = [
    ("comment", theme::COMMENT),
    ("meta.mapping.key", color(theme::KEY)),
    ("string", color(theme::STRING)),
    ("constant.other.placeholder", color(theme::ESCAPE)),
    ("constant.character.escape", color(theme::ESCAPE)),
    ("constant", color(theme::CONSTANT)),
    ("keyword.operator.word", color(theme::KEYWORD)),
    ("keyword.operator", Style::PLAIN),
    ("keyword", color(theme::KEYWORD)),
    ("storage", color(theme::STORAGE)),
    ("entity.name.function", color(theme::FUNCTION)),
    ("entity.name.tag", color(theme::TAG)),
    ("entity.name", color(theme::TYPE)),
    ("entity.other", color(theme::ATTRIBUTE)),
    ("support.function", color(theme::FUNCTION)),
    ("support.macro", color(theme::FUNCTION)),
    ("support", color(theme::TYPE)),
    ("variable.function", color(theme::FUNCTION)),
    ("variable.language", color(theme::CONSTANT)),
    ("meta.interpolation", Style::PLAIN),
    ("meta.template.expression", Style::PLAIN),
    ("meta.diff", color(theme::CYAN)),
    ("markup.inserted", color(theme::GREEN)),
    ("markup.deleted", color(theme::RED)),
    ("markup.heading", color(theme::BLUE).with(Attribute::Bold)),
    ("markup.bold", Style::PLAIN.with(Attribute::Bold)),
    ("markup.italic", Style::PLAIN.with(Attribute::Italic)),
];

static SCOPES: LazyLock<Vec<(Scope, Style)>> = LazyLock::new(|| {
    THEME.iter().filter_map(|&(name, style)| Some((Scope::new(name).ok()?, style))).collect()
});

fn style_of(stack: &ScopeStack) -> Style {
    let themed = |&scope: &Scope| SCOPES.iter().position(|(known, _)| known.is_prefix_of(scope));
    let mut found = stack.as_slice().iter().rev().filter_map(themed);
    // A key is also a string, and should not look like its value.
    let key = found.clone().find(|&index| THEME[index].0 == "meta.mapping.key");
    key.or_else(|| found.next()).map_or(Style::PLAIN, |index| SCOPES[index].1)
}

/// A syntax highlighter, which keeps the grammar's state from line to line.
#[derive(Clone)]
pub struct Highlighter {
    state: ParseState,
    stack: ScopeStack,
    language: Language,
    colors_long_lines: bool,
    /// Whether it began in the middle of a file, and so may take code for a string's text.
    is_guessing: bool,
}

/// Whether a line that follows an empty one looks like the start of a definition.
fn starts_definition(line: &str) -> bool {
    let line = line.trim_end();
    let is_outermost = line.starts_with(|c: char| c.is_ascii_lowercase());
    line.trim_start().starts_with("def ")
        || is_outermost && (line.ends_with('{') || line.ends_with("):"))
}

/// The start of a long line, up to where a token of minified code is likely to end.
fn first_piece(line: &str) -> &str {
    let end_after = |sign| {
        let near = line.as_bytes().get(PIECE_BYTES..MAX_LINE_BYTES.min(line.len()))?;
        memchr::memchr(sign, near).map(|at| PIECE_BYTES + at + 1)
    };
    let anywhere = || (0..=MAX_LINE_BYTES.min(line.len())).rfind(|&at| line.is_char_boundary(at));
    &line[..b";,> ".iter().copied().find_map(end_after).or_else(anywhere).unwrap_or(0)]
}

impl Highlighter {
    pub fn new(language: Language) -> Highlighter {
        let state = ParseState::new(language.grammar());
        let stack = ScopeStack::new();
        Highlighter { state, stack, language, colors_long_lines: false, is_guessing: false }
    }

    /// A highlighter that also handles long lines, which is too slow for printing. With
    /// `is_guessing` it restarts at each definition, so that a wrong guess does not last.
    pub fn for_viewer(language: Language, is_guessing: bool) -> Highlighter {
        Highlighter { colors_long_lines: true, is_guessing, ..Highlighter::new(language) }
    }

    pub fn is_guessing(&self) -> bool {
        self.is_guessing
    }

    /// Highlights `range` of `text`, calling `on_line` with each line's spans and the offset reached.
    pub fn run(
        &mut self,
        text: &str,
        range: Range<usize>,
        mut on_line: impl FnMut(&mut Vec<StyleSpan>, usize),
    ) {
        let mut spans = Vec::new();
        let mut start = range.start;
        for mut line in text[range].split_inclusive('\n') {
            if self.is_guessing && text[..start].ends_with("\n\n") && starts_definition(line) {
                *self = Highlighter::for_viewer(self.language, true);
            }
            let is_split = self.colors_long_lines && line.len() > MAX_LINE_BYTES;
            while !line.is_empty() {
                let piece = if is_split { first_piece(line) } else { line };
                if piece.len() <= MAX_LINE_BYTES {
                    self.read(piece, start, &mut spans);
                }
                start += piece.len();
                line = &line[piece.len()..];
                on_line(&mut spans, start);
                spans.clear();
            }
        }
    }

    fn read(&mut self, line: &str, start: usize, spans: &mut Vec<StyleSpan>) {
        let Ok(changes) = self.state.parse_line(line, &GRAMMARS) else { return };
        let visible_len = line.trim_end_matches('\n').len();
        for (range, change) in ScopeRangeIterator::new(&changes, line) {
            let range = start + range.start..start + range.end.min(visible_len);
            if self.stack.apply(change).is_ok() && !range.is_empty() {
                let style = style_of(&self.stack);
                if style != Style::PLAIN {
                    spans.push(StyleSpan { range, style });
                }
            }
        }
    }
}
