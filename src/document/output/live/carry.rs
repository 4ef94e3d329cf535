//! What one rendering of unfinished text hands to the next, because it is slow to find again or its
//! source has been dropped: the colours of code, and the widths of a table.

use std::sync::Arc;

use crate::format::highlight::Highlighter;
use crate::format::{CodeRange, Language, ParsedChunk, TableShape};
use crate::text::StyleSpan;

/// A highlighted line, with spans that count from its start, and the grammar's state after it.
#[derive(Clone)]
struct Line {
    text: String,
    spans: Vec<StyleSpan>,
    after: Highlighter,
}

/// The lines of a code block, and the grammar's state before them.
#[derive(Clone)]
struct Code {
    language: Language,
    before: Highlighter,
    lines: Vec<Line>,
}

impl Code {
    fn new(language: Language) -> Code {
        Code { language, before: Highlighter::new(language), lines: Vec::new() }
    }

    /// Makes `text` the line at `index`, and highlights it unless it was that already.
    fn line(&mut self, index: usize, text: &str) -> &Line {
        if self.lines.get(index).is_none_or(|line| line.text != text) {
            self.lines.truncate(index);
            let mut after = self.lines.last().map_or(&self.before, |line| &line.after).clone();
            let mut spans = Vec::new();
            after.run(text, 0..text.len(), |found, _| spans.append(found));
            self.lines.push(Line { text: text.into(), spans, after });
        }
        &self.lines[index]
    }
}

/// The colours of a chunk's code blocks, and the least widths of its first table.
#[derive(Clone, Default)]
pub struct Carry {
    code: Vec<Code>,
    table: Option<Arc<TableShape>>,
}

impl Carry {
    /// Highlights the code of `parsed`.
    pub fn highlight(&mut self, parsed: &mut ParsedChunk) {
        let mut spans = Vec::new();
        for (index, CodeRange { range, language }) in parsed.code.iter().enumerate() {
            if self.code.get(index).is_none_or(|code| code.language != *language) {
                self.code.truncate(index);
                self.code.push(Code::new(*language));
            }
            let mut start = range.start;
            let lines = parsed.text.as_str()[range.clone()].split_inclusive('\n');
            for (number, text) in lines.enumerate() {
                for StyleSpan { range, style } in &self.code[index].line(number, text).spans {
                    spans.push(StyleSpan {
                        range: start + range.start..start + range.end,
                        style: *style,
                    });
                }
                start += text.len();
            }
        }
        parsed.text.tint(spans);
    }

    /// Makes room in the first table of `parsed` for its dropped rows.
    pub fn widen(&self, parsed: &mut ParsedChunk) {
        let (Some(dropped), Some(shape)) = (&self.table, parsed.tables.first_mut()) else { return };
        let shape = Arc::make_mut(shape);
        let needs = shape.needs.iter_mut().zip(&dropped.needs);
        for (width, least) in
            needs.chain(shape.longest_words.iter_mut().zip(&dropped.longest_words))
        {
            *width = (*width).max(*least);
        }
    }

    /// Forgets `chunk`, which has been printed.
    pub fn pass(&mut self, chunk: &ParsedChunk) {
        self.code.drain(..chunk.code.len().min(self.code.len()));
        if !chunk.tables.is_empty() {
            self.table = None;
        }
    }

    /// The carry for `short`, which is `long` with its start dropped.
    pub fn shortened(&self, long: &ParsedChunk, short: &ParsedChunk) -> Carry {
        let dropped = long.code.len().saturating_sub(short.code.len());
        let mut code = self.code.get(dropped..).unwrap_or_default().to_vec();
        if let (Some(first), Some(kept), Some(whole)) =
            (code.first_mut(), short.code.first(), long.code.get(dropped))
        {
            let count = |parsed: &ParsedChunk, code: &CodeRange| {
                parsed.text.as_str()[code.range.clone()].lines().count()
            };
            let lines =
                count(long, whole).saturating_sub(count(short, kept)).min(first.lines.len());
            if let Some(last) = first.lines.drain(..lines).next_back() {
                first.before = last.after;
            }
        }
        let table = long.tables.get(long.tables.len().saturating_sub(short.tables.len())).cloned();
        Carry { code, table }
    }
}
