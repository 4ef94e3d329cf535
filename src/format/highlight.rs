//! Syntax colours. They are laid over finished text and change no row, so they may come late.

use std::ops::Range;
use std::sync::LazyLock;

use syntect::easy::ScopeRangeIterator;
use syntect::parsing::{ParseState, Scope, ScopeStack};

use super::Language;
use super::language::GRAMMARS;
use crate::text::{Attribute, Color, Style, Tint};

/// Past this much of a printed document, code is plain.
pub const MAX_PRINTED_BYTES: usize = 1 << 20;
/// Grammars can take seconds over a longer line.
const MAX_LINE_BYTES: usize = 4 << 10;

const fn color(color: Color) -> Style {
    Style::PLAIN.fg(color)
}

/// The terminal's own colours suit its background, dark or light. The first fitting scope wins.
const THEME: [(&str, Style); 27] = [
    ("comment", Style::PLAIN.with(Attribute::Dim).with(Attribute::Italic)),
    ("meta.mapping.key", color(Color::BLUE)),
    ("string", color(Color::GREEN)),
    ("constant.other.placeholder", color(Color::CYAN)),
    ("constant.character.escape", color(Color::CYAN)),
    ("constant", color(Color::RED)),
    ("keyword.operator.word", color(Color::MAGENTA)),
    ("keyword.operator", Style::PLAIN),
    ("keyword", color(Color::MAGENTA)),
    ("storage", color(Color::MAGENTA)),
    ("entity.name.function", color(Color::BLUE)),
    ("entity.name.tag", color(Color::BLUE)),
    ("entity.name", color(Color::CYAN)),
    ("entity.other", color(Color::CYAN)),
    ("support.function", color(Color::BLUE)),
    ("support.macro", color(Color::BLUE)),
    ("support", color(Color::CYAN)),
    ("variable.function", color(Color::BLUE)),
    ("variable.language", color(Color::RED)),
    ("meta.interpolation", Style::PLAIN),
    ("meta.template.expression", Style::PLAIN),
    ("meta.diff", color(Color::CYAN)),
    ("markup.inserted", color(Color::GREEN)),
    ("markup.deleted", color(Color::RED)),
    ("markup.heading", color(Color::BLUE).with(Attribute::Bold)),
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

/// A grammar's state between two lines.
#[derive(Clone)]
pub struct Highlighter {
    state: ParseState,
    stack: ScopeStack,
}

impl Highlighter {
    pub fn new(language: Language) -> Highlighter {
        Highlighter { state: ParseState::new(language.0), stack: ScopeStack::new() }
    }

    /// Hands the tints of each line in `range` of `text` to `take`, with the offset reached.
    pub fn run(
        &mut self,
        text: &str,
        range: Range<usize>,
        mut take: impl FnMut(&mut Vec<Tint>, usize),
    ) {
        let mut tints = Vec::new();
        let mut start = range.start;
        for line in text[range].split_inclusive('\n') {
            if line.len() <= MAX_LINE_BYTES
                && let Ok(changes) = self.state.parse_line(line, &GRAMMARS)
            {
                let visible_len = line.trim_end_matches('\n').len();
                for (range, change) in ScopeRangeIterator::new(&changes, line) {
                    let range = start + range.start..start + range.end.min(visible_len);
                    if self.stack.apply(change).is_ok() && !range.is_empty() {
                        let style = style_of(&self.stack);
                        tints.extend((style != Style::PLAIN).then_some(Tint { range, style }));
                    }
                }
            }
            start += line.len();
            take(&mut tints, start);
            tints.clear();
        }
    }
}
