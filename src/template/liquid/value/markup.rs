//! Text that remembers which of its parts came from data, so that only those are escaped, and only once.

use std::ops::Range;
use std::rc::Rc;

use super::shared_vec::SharedVec;
use super::{Text, Value};
use crate::template::liquid::{Budget, Result};

/// A string that mixes a template's own text with data.
#[derive(Default)]
pub struct Markup {
    text: Text,
    /// For each byte, 1 if it is data. There is none until data is pushed, be it empty.
    mask: Option<SharedVec<u8>>,
}

impl Markup {
    /// Both kinds of part, unescaped: what filters and comparisons see.
    pub fn text(&self) -> &Text {
        &self.text
    }

    pub fn has_data(&self) -> bool {
        self.mask.is_some()
    }

    /// Where nothing is escaped, or all of it is data, a plain text will do.
    pub fn into_value(self, keeps_parts: bool) -> Value {
        if keeps_parts { Value::Markup(Rc::new(self)) } else { Value::Str(Rc::new(self.text)) }
    }

    pub fn push(&mut self, text: &str, is_data: bool, budget: &Budget) -> Result<()> {
        self.mark(text.len(), is_data, budget)?;
        self.text.push(text, budget)
    }

    /// A value that is markup keeps its own parts.
    pub fn push_value(&mut self, value: &Value, is_data: bool, budget: &Budget) -> Result<()> {
        let text = match value {
            Value::Markup(other) => {
                match &other.mask {
                    Some(mask) => self.mask(budget)?.join(mask, budget)?,
                    None => self.mark(other.text.len(), false, budget)?,
                }
                &other.text
            }
            Value::Str(text) => self.mark(text.len(), is_data, budget).map(|()| text)?,
            _ => return self.push(&value.text()?, is_data, budget),
        };
        self.text.join(text, budget)
    }

    fn mask(&mut self, budget: &Budget) -> Result<&mut SharedVec<u8>> {
        if self.mask.is_none() {
            budget.reserve(self.text.len())?;
        }
        Ok(self.mask.get_or_insert_with(|| vec![0; self.text.len()].into()))
    }

    /// Extends the mask for `length` bytes that are about to be added to the text.
    fn mark(&mut self, length: usize, is_data: bool, budget: &Budget) -> Result<()> {
        const RUN: usize = 4096;
        static RUNS: [[u8; RUN]; 2] = [[0; RUN], [1; RUN]];
        if !is_data && self.mask.is_none() {
            return Ok(());
        }
        let (mask, run) = (self.mask(budget)?, &RUNS[usize::from(is_data)]);
        (0..length)
            .step_by(RUN)
            .try_for_each(|done| mask.append(&run[..RUN.min(length - done)], budget))
    }

    /// Each part in order, and whether it is data.
    pub fn pieces(&self) -> impl Iterator<Item = (&str, bool)> {
        let mut range = 0..self.text.len();
        std::iter::from_fn(move || {
            let rest = Some(&self.text[range.clone()]).filter(|rest| !rest.is_empty())?;
            let mask = self.mask.as_ref().map_or(&[][..], |mask| &mask[range.clone()]);
            let is_data = mask.first() == Some(&1);
            let length = memchr::memchr(u8::from(!is_data), mask).unwrap_or(rest.len());
            range.start += length;
            Some((&rest[..length], is_data))
        })
    }

    /// Changes each part by itself.
    pub fn map(&self, change: fn(&str) -> String, budget: &Budget) -> Result<Self> {
        let mut changed = self.emptied();
        self.pieces()
            .try_for_each(|(text, is_data)| changed.push(&change(text), is_data, budget))?;
        Ok(changed)
    }

    pub fn slice(&self, kept: Range<usize>, budget: &Budget) -> Result<Self> {
        let mut part = self.emptied();
        if let Some((mask, whole)) = part.mask.as_mut().zip(self.mask.as_ref()) {
            mask.append(&whole[kept.clone()], budget)?;
        }
        part.text.push(&self.text[kept], budget).map(|()| part)
    }

    /// An empty string that counts as holding data if this one does.
    fn emptied(&self) -> Self {
        Self { text: Text::default(), mask: self.has_data().then(SharedVec::default) }
    }
}

impl From<Text> for Markup {
    fn from(text: Text) -> Self {
        Self { text, mask: None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slice_keeps_each_byte_data_or_markup() {
        let (mut markup, budget) = (Markup::default(), Budget::default());
        for _ in 0..300 {
            markup.push("**", false, &budget).unwrap();
            markup.push("é*", true, &budget).unwrap();
        }
        let short = markup.slice(1..7, &budget).unwrap();
        assert!(short.pieces().eq([("*", false), ("é*", true), ("**", false)]));
        let long = markup.slice(4..1500, &budget).unwrap();
        assert!(long.pieces().eq([("*", true)].into_iter().chain(markup.pieces().skip(2))));
        assert!(markup.slice(0..2, &budget).unwrap().has_data());
    }
}
