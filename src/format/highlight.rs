//! Syntax colours. They are laid over finished text and change no row, so they may come late.

use std::ops::ControlFlow;
use std::sync::LazyLock;

use syntect::easy::ScopeRangeIterator;
use syntect::parsing::{ParseState, Scope, ScopeStack};

use super::CodeRange;
use super::language::GRAMMARS;
use crate::text::{Attribute, Color, Style, Tint};

/// Past this much of a source file, or of a printed document, code is plain.
pub const MAX_SOURCE_BYTES: usize = 1 << 20;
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

/// Hands the tints of each line of `code`, a range of `text`, to `take`, along with the offset
/// reached, until it says to stop.
pub fn highlight(
    text: &str,
    code: &CodeRange,
    mut take: impl FnMut(&mut Vec<Tint>, usize) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut state = ParseState::new(code.language.0);
    let mut stack = ScopeStack::new();
    let mut tints = Vec::new();
    let mut start = code.range.start;
    for line in text[code.range.clone()].split_inclusive('\n') {
        if line.len() <= MAX_LINE_BYTES
            && let Ok(changes) = state.parse_line(line, &GRAMMARS)
        {
            let visible_len = line.trim_end_matches('\n').len();
            for (range, change) in ScopeRangeIterator::new(&changes, line) {
                let range = start + range.start..start + range.end.min(visible_len);
                if stack.apply(change).is_ok() && !range.is_empty() {
                    let style = style_of(&stack);
                    tints.extend((style != Style::PLAIN).then_some(Tint { range, style }));
                }
            }
        }
        start += line.len();
        take(&mut tints, start)?;
        tints.clear();
    }
    ControlFlow::Continue(())
}
