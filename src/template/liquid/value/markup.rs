//! Text that remembers which of its parts came from data, so that only those are escaped, and only once.

use std::ops::Range;

use super::Value;
use crate::template::liquid::Result;

#[derive(Clone, Default)]
pub struct Markup {
    text: String,
    data: Vec<Range<usize>>,
}

impl Markup {
    pub fn with_capacity(bytes: usize) -> Self {
        String::with_capacity(bytes).into()
    }

    /// Both kinds of part, unescaped: what filters and comparisons see.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn into_text(self) -> String {
        self.text
    }

    pub fn has_data(&self) -> bool {
        !self.data.is_empty()
    }

    #[inline]
    pub fn push_markup(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn push_data(&mut self, text: &str) {
        let start = self.text.len();
        self.text.push_str(text);
        match self.data.last_mut() {
            Some(last) if last.end == start => last.end = self.text.len(),
            _ => self.data.push(start..self.text.len()),
        }
    }

    fn push(&mut self, text: &str, is_data: bool) {
        if is_data { self.push_data(text) } else { self.push_markup(text) }
    }

    pub fn push_value(&mut self, value: &Value) -> Result<()> {
        match value {
            Value::Markup(other) => {
                other.pieces().for_each(|(text, is_data)| self.push(text, is_data))
            }
            _ => self.push_data(&value.text()?),
        }
        Ok(())
    }

    fn spans(&self) -> impl Iterator<Item = (Range<usize>, bool)> {
        let mut at = 0;
        let tail = self.data.last().map_or(0, |last| last.end)..self.text.len();
        let pairs = self.data.iter().flat_map(move |data| {
            let markup = std::mem::replace(&mut at, data.end)..data.start;
            [(markup, false), (data.clone(), true)]
        });
        pairs.chain([(tail, false)])
    }

    /// Each part in order, and whether it is data.
    pub fn pieces(&self) -> impl Iterator<Item = (&str, bool)> {
        self.spans().map(|(span, is_data)| (&self.text[span], is_data))
    }

    /// Changes each part by itself.
    pub fn map(&self, change: fn(&str) -> String) -> Self {
        let mut changed = Self::default();
        self.pieces().for_each(|(text, is_data)| changed.push(&change(text), is_data));
        changed
    }

    pub fn slice(&self, kept: Range<usize>) -> Self {
        let clamp = |at: usize| at.clamp(kept.start, kept.end);
        let mut part = Self::default();
        self.spans().for_each(|(span, is_data)| {
            part.push(&self.text[clamp(span.start)..clamp(span.end)], is_data)
        });
        part
    }
}

impl From<String> for Markup {
    fn from(text: String) -> Self {
        Self { text, data: Vec::new() }
    }
}
